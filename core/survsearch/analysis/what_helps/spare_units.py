"""Spare units: the helicopter or the boat that a planner might ask for, and how soon it could be on scene.

A spare is like the case's own unit of that kind. It stays as long as that one does on a trip, and it cannot
come sooner. If the case has none, it is the usual one, and comes from the nearest coastal town. That is the
best case, since the town may have no station.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit, Trip
from survsearch.notation.times import HOUR, to_minute
from survsearch.sea.places import nearest_town
from survsearch.sea.projection import course_and_distance

# From the call until a spare leaves the shore. An assumption, the same as for a unit at its base.
_NOTICE_ASHORE = timedelta(minutes=30)


class Usual(NamedTuple):
    """The unit that is assumed where a case has none of its kind. The figures are assumptions."""

    platform: str
    transit_speed_kn: float
    reach_nm: float  # the furthest from the shore that it can go and still search
    stay_h: float  # on scene


HELICOPTERS = (Usual("helicopter", transit_speed_kn=120, reach_nm=200, stay_h=2.5),)
# The first that can reach the scene is sent.
BOATS = (
    Usual("small-boat", transit_speed_kn=20, reach_nm=50, stay_h=8),
    Usual("patrol-vessel", transit_speed_kn=15, reach_nm=float("inf"), stay_h=12),
)


class Spare(NamedTuple):
    """A unit that is not in the plan, for one trip."""

    unit: CraftUnit
    soonest: datetime  # on scene
    stay: timedelta  # on scene
    origin: str  # what it is taken to be, such as "like Rescue 912"


def spare_of(case: ChartedCase, kinds: tuple[Usual, ...]) -> Spare | None:
    """Return a spare of one of these kinds, or None if none could reach the scene."""
    available = Availability(case)
    platforms = [usual.platform for usual in kinds]
    own_units = [
        unit for unit in case.units if unit.craft.platform in platforms and _trips_to_copy(unit, available)
    ]
    if own_units:
        spares = [_like(unit, case, available) for unit in own_units]
        return min(spares, key=lambda spare: spare.soonest)
    return _from_the_shore(kinds, case, available)


def _trips_to_copy(unit: CraftUnit, available: Availability) -> list[Trip]:
    """Return a unit's trips to the likeliest site, which is where a spare is priced."""
    return [visit.trip for visit in available.visits(unit) if visit.site == 0]


def _like(unit: CraftUnit, case: ChartedCase, available: Availability) -> Spare:
    """Return a spare like one of the case's units. It must be called now, and cannot beat that one there."""
    craft = unit.craft
    trips = _trips_to_copy(unit, available)
    soonest = case.planned_from + available.commitments.notice(craft)
    if craft.base:
        soonest += available.transit(craft, craft.base, soonest)
    first_arrival = trips[0].start
    stay = max(trip.end - trip.start for trip in trips)
    return Spare(unit, to_minute(max(soonest, first_arrival)), stay, f"like {unit.name}")


def _from_the_shore(kinds: tuple[Usual, ...], case: ChartedCase, available: Availability) -> Spare | None:
    """Return the first of the usual units that can reach the datum from the nearest town."""
    now = case.planned_from
    datum = available.scene.datum_at(now)
    town = nearest_town(datum)
    _, distance_nm = course_and_distance(town.position, datum)

    for usual in kinds:
        if distance_nm > usual.reach_nm:
            continue
        unit = CraftUnit.preset(usual.platform)
        under_way = _NOTICE_ASHORE + distance_nm / usual.transit_speed_kn * HOUR
        # It is never sooner than the same unit would be if the planner added it to the case.
        soonest = now + max(under_way, available.commitments.notice(unit.craft))
        origin = f"the usual {unit.name.lower()}, assumed to come from {town.name}"
        return Spare(unit, to_minute(soonest), usual.stay_h * HOUR, origin)
    return None
