"""A zone in words, as the chart, the orders and the papers all give it."""

from survsearch.case.zones import CLOSED_TO, Zone
from survsearch.notation.times import format_span, format_time
from survsearch.sorties.printed_positions import printed

KEEP_OUT = "Keep out"  # the label of the order's term that gives the zones


def zone_times(zone: Zone) -> str:
    """Say when a zone is in force, or nothing if it always is."""
    if zone.start and zone.end:
        return format_span(zone.start, zone.end)
    if zone.start:
        return f"from {format_time(zone.start)}"
    if zone.end:
        return f"until {format_time(zone.end)}"
    return ""


def zone_place(zone: Zone) -> str:
    """Say where a zone is, in figures that a crew can plot."""
    if zone.centre:
        return f"within {zone.radius_nm:g} NM of {printed(zone.centre)}"
    return "bounded by " + ", ".join(printed(corner) for corner in zone.corners)


def zone_for_crew(zone: Zone) -> str:
    """Give a zone's name, its times and its place, for a unit that it binds."""
    parts = [zone.name, zone_times(zone), zone_place(zone)]
    return ", ".join(part for part in parts if part)


def zone_terms(zone: Zone) -> str:
    """Say whom a zone binds, when and where, without its name."""
    parts = [f"closed to {CLOSED_TO[zone.closed_to]}", zone_times(zone), zone_place(zone)]
    return ", ".join(part for part in parts if part)
