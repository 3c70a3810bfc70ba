"""Check a whole placement against the zones: a proposal before it is offered, and an order once issued."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from survsearch.case.charted_zones import ChartedZone, binding
from survsearch.case.zones import Zone
from survsearch.sorties.order_times import rounded_up, time_step_s
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.placement import Placement
from survsearch.sorties.transits import BASE
from survsearch.sorties.zone_rules import TimedLine, why_no_way, zones_entered, zones_near
from survsearch.sorties.zone_words import KEEP_OUT, zone_for_crew


def with_zones_checked(placement: Placement, zones: Sequence[ChartedZone]) -> Placement:
    """Return a proposal with the zones that its crew must know of. Raise `Unroutable` if it enters one."""
    own = binding(zones, placement.sortie.unit.craft)
    if not own:
        return placement

    lines = _timed_lines(placement, own)
    entered = [each for line in lines for each in zones_entered(line, own)]
    if entered:
        transits = [transit for transit in (placement.approach, placement.onward) if transit]
        bases_nm = [complex(transit.points_nm[0]) for transit in transits if transit.place == BASE]
        raise Unroutable(why_no_way(dict.fromkeys(entered), bases_nm[0] if bases_nm else None))
    return replace(placement, zones=zones_near(lines, placement.sortie, own))


def zones_that_cut(placement: Placement, zones: Sequence[ChartedZone], now_s: float) -> list[Zone]:
    """Return the zones that an issued order would still enter from now on, on its route or in transit."""
    own = binding(zones, placement.sortie.unit.craft)
    entered = {each for line in _lines_to_come(placement, own, now_s) for each in zones_entered(line, own)}
    return [each.zone for each in own if each in entered]


def zone_warnings(placement: Placement, zones: Sequence[ChartedZone], now_s: float) -> Iterator[str]:
    """Yield what the crew of an issued order must be told of zones that were drawn or changed since."""
    sortie = placement.sortie
    if not (sortie.issued and zones):
        return
    cutting = zones_that_cut(placement, zones, now_s)
    for zone in cutting:
        yield f"This order enters a zone. Tell the crew at once to keep out of {zone_for_crew(zone)}."

    told = sortie.issued.entry.terms.get(KEEP_OUT, "")
    own = binding(zones, sortie.unit.craft)
    for zone in zones_near(_lines_to_come(placement, own, now_s), sortie, own):
        if zone not in cutting and zone_for_crew(zone) not in told:
            yield f"This order passes near a zone. Tell the crew to keep out of {zone_for_crew(zone)}."


def _lines_to_come(placement: Placement, zones: Sequence[ChartedZone], now_s: float) -> list[TimedLine]:
    """Return the parts of a placement's route and transits that are after a time."""
    parts = [line.during(now_s, line.time_s[-1]) for line in _timed_lines(placement, zones)]
    return [part for part in parts if part]


def _timed_lines(placement: Placement, zones: Sequence[ChartedZone]) -> list[TimedLine]:
    """Return a placement's route, and its transits at the times that its order gives for them."""
    route = placement.route
    lines = [TimedLine(route.time_s, route.points_nm)]
    if placement.sortie.unit.craft.is_on_foot:
        return lines  # it goes by road, and its way is not planned

    approach = placement.approach
    if approach:
        arrives_s = route.time_s[0]
        way_in = TimedLine.at_even_speed(approach.points_nm, arrives_s - approach.seconds, arrives_s)
        # A unit that a zone has closed in on must leave it, and its first leg is the shortest way out.
        is_leaving = approach.place != BASE and any(each.holds(way_in.points_nm[0]) for each in zones)
        if is_leaving and len(way_in.points_nm) > 2:
            way_in = TimedLine(way_in.time_s[1:], way_in.points_nm[1:])
        lines.append(way_in)

    onward = placement.onward
    if onward:
        leaves_s = rounded_up(route.time_s[-1], time_step_s(placement.sortie))
        lines.append(TimedLine.at_even_speed(onward.points_nm[::-1], leaves_s, leaves_s + onward.seconds))
    return lines
