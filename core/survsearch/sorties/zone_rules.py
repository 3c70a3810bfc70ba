"""The rules that keep a sortie's route and its transits out of the zones.

The area search keeps each area clear of the zones, with room for turns. But a route may leave its area, as
one that drifts with the water does, and the planner may lock an area anywhere. So every route is also
tested here, as a timed line against each zone's water and hours, and is ended before it would enter one.
Every transit is led round the zones that are in force at about its time, and is then tested in the same
way.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Floats, Points
from survsearch.case.charted_zones import ChartedZone, Span, barring_search, binding
from survsearch.case.units import Craft
from survsearch.case.zones import Zone
from survsearch.sea.coast import segments_of
from survsearch.sea.waterways import Coast, as_points
from survsearch.search.detection import Route
from survsearch.sorties.geometry import polygons_of
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.turns import turn_diameter_nm, turning_room_nm
from survsearch.sorties.zone_ways import crossed, way_round

# No route or transit comes nearer to a zone than this. It is more than printing a position moves it.
LEAST_OFF_ZONE_NM = 0.02
# A proposed area keeps this much further off, so that rounding does not bring it too near.
SPARE_NM = 0.06
_REVERSES_FROM_DEG = 100  # an aircraft cuts a corner that is less sharp, and flies past any other
# A transit's times shift a little as its order is rounded. An assumption, which errs on the safe side.
_TRANSIT_SLACK_S = 600
# A route that meets a zone ends this long before it, so that the unit has room to turn away: an assumption.
_TURNING_AWAY_S = 60
# A crew is told of a zone that is this near its route or a transit, in minutes at its speed, and in any case
# within this distance. Both are assumptions: about as far as a unit strays to look at something.
_NEAR_IN_MINUTES = 3
_NEAR_NM = 2
_NEAR_IN_TIME_S = 3600  # or that is in force within this time of its work


class TimedLine(NamedTuple):
    """Where a unit is over some time. Both arrays are (points,)."""

    time_s: Floats
    points_nm: Points

    @classmethod
    def at_even_speed(cls, points_nm: Points, start_s: float, end_s: float) -> "TimedLine":
        """Time a way that is run at one speed."""
        run_nm = np.append(0, np.abs(np.diff(points_nm)).cumsum())
        return cls(np.interp(run_nm, [0, run_nm[-1]], [start_s, end_s]), points_nm)

    def during(self, start_s: float, end_s: float) -> "TimedLine | None":
        """Return the part that is run between two times, or None if there is none."""
        start_s = max(start_s, self.time_s[0])
        end_s = min(end_s, self.time_s[-1])
        if start_s >= end_s:
            return None
        is_within = (start_s < self.time_s) & (self.time_s < end_s)
        time_s = np.concatenate([[start_s], self.time_s[is_within], [end_s]])
        return TimedLine(time_s, np.interp(time_s, self.time_s, self.points_nm))


def time_of_entry_s(line: TimedLine, zone: ChartedZone, closed: Span, off_nm: float) -> float:
    """Return when a line first comes within a distance of a zone during a span, or ∞ if it never does."""
    import shapely

    part = line.during(*closed)
    if part is None:
        return math.inf
    legs = segments_of(part.points_nm[:-1], part.points_nm[1:])
    near_legs = np.flatnonzero(shapely.dwithin(zone.shape, legs, off_nm))
    if not len(near_legs):
        return math.inf

    leg = near_legs[0]
    start_nm, end_nm = part.points_nm[leg : leg + 2]
    inside_nm = as_points(legs[leg].intersection(zone.shape.buffer(off_nm)))
    if not len(inside_nm):
        return float(part.time_s[leg])
    run_nm = np.abs(inside_nm - start_nm).min()
    return float(np.interp(run_nm, [0, abs(end_nm - start_nm)], part.time_s[leg : leg + 2]))


def zones_entered(line: TimedLine, zones: Iterable[ChartedZone]) -> Iterator[ChartedZone]:
    """Yield the zones that a line is inside at some moment while they are in force."""
    for each in zones:
        in_force = Span(each.zone.start_s, each.zone.end_s)
        if math.isfinite(time_of_entry_s(line, each, in_force, off_nm=0)):
            yield each


def _off_zone_nm(craft: Craft) -> float:
    """Return how far a craft's route keeps from a zone: for an aircraft, the radius of its turn."""
    return LEAST_OFF_ZONE_NM + turn_diameter_nm(craft) / 2


def _overshoot_nm(craft: Craft, gap_nm: float | Floats) -> Floats:
    """Return how far past a leg's end an aircraft has the centre of its turn onto a leg `gap_nm` aside."""
    return turning_room_nm(craft, gap_nm) - turn_diameter_nm(craft) / 2


def are_clear_of_zone(corners_nm: Points, craft: Craft, zone: ChartedZone, spare_nm: float = 0) -> Bools:
    """Tell which rectangles, (n, 4), leave a craft room beside a zone for its legs and its turns.

    Their corners are in the order of `Outline.corners_nm`, so the legs run from the first toward the second.
    """
    import shapely

    if craft.is_aircraft:
        along_nm = corners_nm[:, 1] - corners_nm[:, 0]
        ahead_nm = _overshoot_nm(craft, craft.closest_legs_nm) * along_nm / np.abs(along_nm)
        corners_nm = corners_nm + ahead_nm[:, None] * np.array([-1, 1, 1, -1])
    return ~shapely.dwithin(zone.shape, polygons_of(corners_nm), _off_zone_nm(craft) + spare_nm)


def _time_of_turn_into_s(line: TimedLine, craft: Craft, zone: ChartedZone, closed: Span) -> float:
    """Return when an aircraft first reverses so near a zone that its turn would enter it, or ∞."""
    import shapely

    legs_nm = np.diff(line.points_nm)
    if not craft.is_aircraft or len(legs_nm) < 2:
        return math.inf

    # It reverses at once onto the next leg, or else by way of a cross leg onto the one after that.
    directions = np.exp(1j * np.angle(legs_nm))
    incoming = directions[:-1]
    after_next = np.append(directions[2:], incoming[-1])
    is_sharp = np.abs(np.angle(directions[1:] / incoming, deg=True)) > _REVERSES_FROM_DEG
    runs_back = np.abs(np.angle(after_next / incoming, deg=True)) > _REVERSES_FROM_DEG
    gaps_nm = np.abs((legs_nm[1:] / incoming).imag)

    turns_nm = line.points_nm[1:-1]
    turns_s = line.time_s[1:-1]
    centres_nm = turns_nm + incoming * _overshoot_nm(craft, gaps_nm)
    is_near = shapely.dwithin(
        zone.shape, shapely.points(centres_nm.real, centres_nm.imag), _off_zone_nm(craft)
    )
    is_closed = (closed.start_s < turns_s) & (turns_s < closed.end_s)
    return float(turns_s[(is_sharp | runs_back) & is_near & is_closed].min(initial=math.inf))


def ended_before_zones(route: Route, sortie: Sortie, zones: Iterable[ChartedZone], least_s: float) -> Route:
    """Return a route as far as it keeps out of the zones. Raise `Unroutable` if under `least_s` is left."""
    craft = sortie.unit.craft
    for each in barring_search(zones, craft, *sortie.span_s):
        line = TimedLine(route.time_s, route.points_nm)
        closed = each.closed_to_search(craft)
        on_a_leg_s = time_of_entry_s(line, each, closed, _off_zone_nm(craft))
        entry_s = min(on_a_leg_s, _time_of_turn_into_s(line, craft, each, closed))
        if math.isinf(entry_s):
            continue
        end_s = entry_s - _TURNING_AWAY_S
        if end_s - route.time_s[0] < least_s:
            raise Unroutable(f"its route would enter the zone {each.zone.name}. Move its area, or the zone")
        route = route.until(end_s)
    return route


@dataclass(frozen=True)
class ZonesOnTheWay:
    """The zones that bind a unit between one of its stops and a sortie's area."""

    zones: tuple[ChartedZone, ...]
    on_scene: Span  # of the sortie
    is_inward: bool  # whether the unit goes from the stop to the area

    @classmethod
    def of(cls, zones: Iterable[ChartedZone], sortie: Sortie, *, is_inward: bool) -> "ZonesOnTheWay":
        """Pick the zones that bind a sortie's unit. A party on foot goes by road, so none binds its way."""
        craft = sortie.unit.craft
        own = () if craft.is_on_foot else binding(zones, craft)
        return cls(own, Span(*sortie.span_s), is_inward)

    def led_round(
        self, way_nm: Points, stop_s: float, speed_kn: float, coast: Coast | None, *, is_base: bool
    ) -> Points:
        """Return a way from the stop to the area, changed as needed to keep out. It may raise `Unroutable`.

        `stop_s` is when the unit may leave the stop, or must be at it. `coast` is None for an aircraft.
        A way round takes longer, and may then meet more zones, so zones are added until it meets none.
        """
        stop_nm = complex(way_nm[0])
        area_nm = complex(way_nm[-1])
        avoided: tuple[ChartedZone, ...] = ()
        while True:
            under_way = self._time_under_way(stop_s, 3600 * np.abs(np.diff(way_nm)).sum() / speed_kn)
            in_force = [each for each in self.zones if each.zone.is_in_force(*under_way)]
            met = [each for each in crossed(in_force, way_nm, LEAST_OFF_ZONE_NM) if each not in avoided]
            if not met:
                return way_nm

            avoided = tuple(each for each in self.zones if each in avoided or each in met)
            round_nm = way_round(avoided, stop_nm, area_nm, coast, is_base)
            if round_nm is None:
                raise Unroutable(why_no_way(avoided, stop_nm if is_base else None))
            way_nm = round_nm

    def _time_under_way(self, stop_s: float, transit_s: float) -> Span:
        """Return a span that holds a transit of some length, whenever the route starts or ends."""
        if self.is_inward:
            arrives_s = max(self.on_scene.start_s, stop_s + transit_s)
            return Span(arrives_s - transit_s - _TRANSIT_SLACK_S, arrives_s + _TRANSIT_SLACK_S)
        return Span(self.on_scene.start_s, min(self.on_scene.end_s + transit_s, stop_s) + _TRANSIT_SLACK_S)


def why_no_way(zones: Iterable[ChartedZone], base_nm: complex | None) -> str:
    """Say why some zones stop a transit, and what would help. `base_nm` is None unless it is from base."""
    names = []
    for each in zones:
        if base_nm is not None and each.holds(base_nm):
            return (
                f"its base is inside the zone {each.zone.name}. "
                "Redraw the zone to leave a way out, or change whom it binds or when"
            )
        names.append(each.zone.name)
    return f"it has no way round the zone {' and '.join(names)}. Redraw the zone, or send another unit"


def zones_near(lines: Iterable[TimedLine], sortie: Sortie, zones: Iterable[ChartedZone]) -> tuple[Zone, ...]:
    """Return the zones that a sortie's crew must be told of, given its route and its transits."""
    craft = sortie.unit.craft
    near_nm = max(_NEAR_NM, craft.speed_kn * _NEAR_IN_MINUTES / 60)
    own = binding(zones, craft)
    near = set()
    for line in lines:
        start_s = line.time_s[0] - _NEAR_IN_TIME_S
        end_s = line.time_s[-1] + _NEAR_IN_TIME_S
        in_force = [each for each in own if each.zone.is_in_force(start_s, end_s)]
        near.update(crossed(in_force, line.points_nm, near_nm))
    return tuple(each.zone for each in own if each in near)
