"""Edits to a case's zones. Each returns a new case. A zone is known by its name, which no other may have."""

from itertools import count

from survsearch.case.case import ChartedCase
from survsearch.case.zones import Zone
from survsearch.errors import InputError


def with_zone(case: ChartedCase, zone: Zone, replacing: str | None = None) -> ChartedCase:
    """Add a zone, or put it in place of the one that is named `replacing`."""
    for other in case.zones:
        if other.name != replacing and other.name.casefold() == zone.name.casefold():
            raise InputError(f"there is a zone named '{other.name}' already: give this one another name")

    if replacing is None:
        return case.changed(zones=(*case.zones, zone))
    old = zone_named(case, replacing)
    return case.changed(zones=[zone if other is old else other for other in case.zones])


def without_zone(case: ChartedCase, name: str) -> ChartedCase:
    """Remove the zone that has a name."""
    old = zone_named(case, name)
    return case.changed(zones=[other for other in case.zones if other is not old])


def zone_named(case: ChartedCase, name: str) -> Zone:
    """Find a zone by its name, or raise `InputError`."""
    for zone in case.zones:
        if zone.name == name:
            return zone
    raise InputError(f"there is no zone named '{name}'")


def fresh_zone_name(case: ChartedCase) -> str:
    """Return "Zone 1", or the first such name that is not in use."""
    in_use = {zone.name.casefold() for zone in case.zones}
    names = (f"Zone {number}" for number in count(1))
    return next(name for name in names if name.casefold() not in in_use)
