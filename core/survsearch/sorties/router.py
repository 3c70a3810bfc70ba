"""Turn a sortie's area into a timed route that its unit can really follow.

The problem. A unit's day is one chain: base, transit, area, transit, area, home. A route may start only
once the unit can be at its first point, and must end in time for the unit's next stop. So the time for
searching depends on where the route starts and ends, and those depend on how much time the pattern is given.

The method is fixed-point iteration. Guess the hours, lay out the pattern for them, find the transits to its
two ends, and lay it out again for the hours that those leave. Then time the route, and cut it back a few
minutes at a time until the unit can reach its next stop from where it breaks off. Where land is in the way,
the pattern is fitted to the coast, and a vessel's transits go round it.

The source. The speed in a pattern is the useful share of the unit's speed, as in SAROPS (Kratzke, Stone and
Frost, 2010). The iteration is this project's own, and docs/method.md, "Orders", lists the rules it keeps.

Why this one. The pattern's ends jump when a leg is added or meets land, so there is no formula to solve, and
the iteration need not settle. It is therefore stopped after a few rounds. The cutting back then makes the
times safe in every case, and the route is scored as it stands, so a poor fit only loses a little search.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.case.cloud import Cloud
from survsearch.case.units import Craft
from survsearch.drift.starts.voyage import UnderWayStart, VoyageStart
from survsearch.sea.coast import is_inland
from survsearch.sea.projection import bow_nm
from survsearch.sea.waterways import Coast, CoastSheet, in_short_legs, length_nm
from survsearch.search.belief import Sample
from survsearch.search.detection import Route
from survsearch.sorties.absence import is_away_between
from survsearch.sorties.geometry import polygons_of
from survsearch.sorties.inshore import Inshore
from survsearch.sorties.order_times import is_hurrying, latest_end_s, rounded_up, time_step_s
from survsearch.sorties.patterns import pattern_followed
from survsearch.sorties.patterns.pattern import Legs, Task, Unroutable
from survsearch.sorties.place_in_line import place_in_line
from survsearch.sorties.placement import Placement, timed
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.stand_off import has_water_in, slowed_near_land
from survsearch.sorties.transits import (
    BASE,
    ITS_POSITION,
    Stop,
    Stops,
    Transit,
    hours_free_at,
    span_between_s,
    speed_between_areas_kn,
    transit_between,
)
from survsearch.sorties.zone_checks import with_zones_checked
from survsearch.sorties.zone_rules import ZonesOnTheWay, ended_before_zones

# All of these are assumptions.
# The paths only tell which water or shore to search, so a few are enough.
_MOST_PATHS = 400
_MOST_ROUNDS = 2
# A pattern from a marker is ordered whole, so it gets further rounds while it is too long for its time.
_MOST_ROUNDS_FROM_A_MARKER = 4
# The hours have settled once a round changes them by less than this share. A round near land is slow, and
# fits the time only roughly in any case.
_SETTLED_IN_OPEN_WATER = 1e-6
_SETTLED_INSHORE = 0.1
# A round is never given less time than this, so that there is a pattern to lay out.
_LEAST_TRIED_S = 60
# A search that is shorter than either is not worth an order.
_LEAST_SEARCH_S = 240
_LEAST_ROUTE_NM = 0.1
# An area with no room for a vessel is said to be on land if this share of it is.
_SHARE_ON_LAND = 0.9


class Chain(NamedTuple):
    """Placements that follow on from each other, and why any area could not be reached."""

    placements: list[Placement]
    reasons: dict[Sortie, str]


@dataclass(frozen=True, eq=False)
class _TimeOnScene:
    """When a unit can search, between the transits that bound that time."""

    start_s: float
    end_s: float
    approach: Transit | None
    onward: Transit | None

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def hours_to_try(self) -> float:
        """Return the hours to lay a pattern out for, which are positive even if the transits leave none."""
        return max(self.length_s, _LEAST_TRIED_S) / 3600

    def why_too_short(self) -> str:
        """Say that the transits leave no time, and what would help."""
        ways = []
        if self.approach:
            ways.append(f"{self.approach.minutes} min from {self.approach.place}")
        if self.onward:
            ways.append(f"{self.onward.minutes} min to {self.onward.place}")
        transits = " and ".join(ways)
        return f"the transit ({transits}) leaves no time to search. It needs longer, or a nearer base"


class Router:
    """The maker of routes for one case."""

    def __init__(self, case: ChartedCase, sample: Sample) -> None:
        self._case = case
        self._projection = case.grid.chart.projection
        self._flown = case.flown
        self._zones = sample.waters.zones
        self._cloud = sample.thinned(_MOST_PATHS).cloud
        self.coast = Coast(self._projection, _is_on_a_lake(case, self._cloud))
        self.voyage_nm = _likeliest_voyage_nm(case)
        # An area is asked for again in each round of the arrangement, and each time another is dragged.
        self.place = cache(self._place)

    def stops(self, sortie: Sortie, placements: Iterable[Placement]) -> Stops:
        """Find where a unit comes from before a sortie, and where it must be after it.

        Only base and an issued order bind it afterwards. A later proposal pays for its own transit.
        """
        own = [placement for placement in placements if _is_same_unit(sortie, placement.sortie)]
        before = list(self._ends_of_earlier_areas(sortie, own))
        after = list(_starts_of_later_orders(sortie, own))

        base = sortie.unit.craft.base
        away = sortie.trip.away
        if base and away:
            base_nm = complex(self._projection.flatten(base.latitude, base.longitude))
            before.append(Stop(base_nm, away.start.timestamp(), BASE, base.transit_speed_kn))
            after.append(Stop(base_nm, away.end.timestamp(), BASE, base.transit_speed_kn))

        latest = max(before, key=lambda stop: stop.time_s, default=None)
        earliest = min(after, key=lambda stop: stop.time_s, default=None)

        # A unit that is away between two areas has no transit from one to the other.
        craft = sortie.unit.craft
        start_s, end_s = sortie.span_s
        if latest and is_away_between(craft, latest.time_s, start_s, latest.point_nm, self._cloud):
            latest = None
        if earliest and is_away_between(craft, end_s, earliest.time_s, earliest.point_nm, self._cloud):
            earliest = None

        if craft.passing and not before:
            reported_nm = complex(self._projection.flatten(craft.passing.latitude, craft.passing.longitude))
            latest = Stop(reported_nm, craft.passing.time.timestamp(), ITS_POSITION, craft.speed_kn)
        if earliest:
            earliest = earliest.under(sortie.limits)
        if latest:
            latest = latest.under(sortie.limits)
            # The unit cannot set out on an order before the order is made.
            latest = replace(latest, time_s=max(latest.time_s, self._case.planned_from.timestamp()))
        if latest and self._zones:
            latest = replace(latest, zones=ZonesOnTheWay.of(self._zones, sortie, is_inward=True))
        if earliest and self._zones:
            earliest = replace(earliest, zones=ZonesOnTheWay.of(self._zones, sortie, is_inward=False))
        is_arriving = latest is None or latest.name == BASE
        hurries = is_arriving and is_hurrying(sortie, self._case.planned_from)
        return Stops(before=latest, after=earliest, hurries=hurries)

    def _ends_of_earlier_areas(self, sortie: Sortie, own: Iterable[Placement]) -> Iterator[Stop]:
        """Yield where and when the unit ends each route before this sortie, planned or already flown."""
        speed_kn = speed_between_areas_kn(sortie.unit.craft)
        for placement in own:
            if placement.sortie.start < sortie.start:
                route = placement.route
                yield Stop(complex(route.points_nm[-1]), route.time_s[-1], "its last area", speed_kn)
        for search in self._flown:
            if sortie.unit.answers_to(search.unit.name) and search.start < sortie.start:
                end_nm = complex(self._projection.flatten(search.latitude[-1], search.longitude[-1]))
                yield Stop(end_nm, search.time_s[-1], "its last area", speed_kn)

    def chained(self, issued: Iterable[Placement], areas: Mapping[Sortie, Rectangle]) -> Chain:
        """Route some areas in order of time, each from the unit's one before, around the issued orders."""
        placements = list(issued)
        reasons = {}
        for sortie in sorted(areas, key=lambda sortie: sortie.start):
            try:
                placements.append(self.place(sortie, areas[sortie], self.stops(sortie, placements)))
            except Unroutable as error:
                reasons[sortie] = str(error)
        return Chain(placements, reasons)

    def why_out_of_reach(self, sortie: Sortie, point_nm: complex, stops: Stops) -> str:
        """Say why a unit could not search at a place at all, or return an empty string if it could."""
        if not (stops.before or stops.after):
            return ""
        try:
            on_scene = self._time_on_scene(sortie, stops, point_nm, point_nm)
        except Unroutable as error:
            return str(error)
        if on_scene.length_s < _LEAST_SEARCH_S:
            return on_scene.why_too_short()
        return ""

    def _place(self, sortie: Sortie, rectangle: Rectangle, stops: Stops) -> Placement:
        """Route a sortie in a rectangle, between its stops. Raise `Unroutable` if that cannot be done."""
        pattern = pattern_followed(sortie.unit.craft, rectangle.pattern)
        rectangle = replace(rectangle.snapped(), pattern=pattern)
        if rectangle.abreast:
            return place_in_line(sortie, rectangle, stops, self._place)

        paced = slowed_near_land(sortie, rectangle, self.coast)
        legs, on_scene = self._legs_that_fit_the_time(paced, rectangle, stops)
        route, onward = self._route_that_ends_in_time(paced, rectangle, legs, on_scene, stops.after)
        placement = Placement(
            sortie=sortie,
            rectangle=rectangle,
            legs=legs,
            route=route,
            hours_free=on_scene.hours_to_try,
            approach=on_scene.approach,
            onward=onward,
            own_speed_kn=paced.unit.craft.speed_kn,
        )
        return with_zones_checked(placement, self._zones)

    def _legs_that_fit_the_time(
        self, sortie: Sortie, rectangle: Rectangle, stops: Stops
    ) -> tuple[Legs, _TimeOnScene]:
        """Lay out the pattern for the time that its own transits leave, and return that time with it."""
        # Only the area search sets a widest spacing, and it sized its rectangle for this estimate.
        start_s, end_s = span_between_s(sortie, stops, approach_s=0, onward_s=0)
        hours = max(end_s - start_s, _LEAST_TRIED_S) / 3600
        if rectangle.widest_spacing_nm:
            hours = hours_free_at(rectangle.centre_nm, sortie, stops)

        late_s = 0.0
        for n_rounds in range(1, _MOST_ROUNDS_FROM_A_MARKER + 1):
            track_nm = hours * sortie.unit.craft.useful_speed_kn
            legs = self._legs(sortie, rectangle, track_nm, stops.before, late_s)
            first_nm = complex(legs.points_nm[0])
            last_nm = complex(legs.points_nm[-1])
            on_scene = self._time_on_scene(sortie, stops, first_nm, last_nm)

            tolerance = _SETTLED_INSHORE if legs.is_inshore else _SETTLED_IN_OPEN_WATER
            if abs(on_scene.hours_to_try / hours - 1) < tolerance:
                break
            overruns = legs.from_marker and legs.from_marker.elapsed_s[-1] > on_scene.length_s
            if n_rounds >= _MOST_ROUNDS and (legs.is_inshore or not overruns):
                break
            hours = on_scene.hours_to_try
            late_s = on_scene.start_s - sortie.start.timestamp()
        return legs, on_scene

    def _time_on_scene(
        self, sortie: Sortie, stops: Stops, first_nm: complex, last_nm: complex
    ) -> _TimeOnScene:
        """Return the part of a sortie that is left for a route between two points, after its transits."""
        craft = sortie.unit.craft

        approach = None
        if stops.before:
            approach = transit_between(stops.before, first_nm, craft, self.coast)

        onward = None
        if stops.after:
            onward = transit_between(stops.after, last_nm, craft, self.coast)

        approach_s = approach.seconds if approach else 0
        onward_s = onward.seconds if onward else 0
        start_s, end_s = span_between_s(sortie, stops, approach_s, onward_s)
        return _TimeOnScene(start_s, end_s, approach, onward)

    def _route_that_ends_in_time(
        self, sortie: Sortie, rectangle: Rectangle, legs: Legs, on_scene: _TimeOnScene, after: Stop | None
    ) -> tuple[Route, Transit | None]:
        """Time the legs, and cut them back until the next stop can be reached. Return the way there too.

        A route that is cut short breaks off at another place, which may be further from that stop.
        """
        craft = sortie.unit.craft
        least_search_s = min(_LEAST_SEARCH_S, 3600 * sortie.hours / 2)

        while on_scene.length_s >= least_search_s:
            route = timed(sortie, rectangle, legs, on_scene.start_s, on_scene.end_s)
            route = ended_before_zones(route, sortie, self._zones, least_search_s)
            if not after:
                return route, None

            onward = transit_between(after, complex(route.points_nm[-1]), craft, self.coast)
            step_s = time_step_s(sortie)
            leaves_s = rounded_up(route.time_s[-1], step_s)
            late_s = leaves_s - latest_end_s(sortie, after.time_s, onward.seconds)
            if late_s <= 0:
                return route, onward

            # Cut only half of the lateness, since to break off earlier may also shorten the way.
            cut_s = rounded_up(late_s / 2, step_s)
            on_scene = replace(on_scene, end_s=leaves_s - cut_s, onward=onward)
        raise Unroutable(on_scene.why_too_short())

    def _legs(
        self, sortie: Sortie, rectangle: Rectangle, track_nm: float, before: Stop | None, late_s: float
    ) -> Legs:
        """Lay out a rectangle's pattern for a length of track, fitted to the coast where it meets that."""
        craft = sortie.unit.craft
        pattern = rectangle.pattern
        task = Task(sortie, rectangle, track_nm, self.voyage_nm, late_s)

        legs = pattern.in_open_water(task)
        coast = self.coast.with_clearance(sortie.limits.clearance_nm)
        sheet = coast.sheet_around(np.append(legs.points_nm, rectangle.corners_nm))
        if not (pattern.needs_land or self._meets_land(legs.points_nm, craft, sheet)):
            return legs

        legs = pattern.near_land(task, legs, self._inshore(task, sheet, before))
        if length_nm(legs.points_nm) < _LEAST_ROUTE_NM:
            raise Unroutable(pattern.why_no_legs)
        if legs.from_marker:
            return replace(legs, is_inshore=True)
        points_nm = in_short_legs(legs.points_nm) if craft.is_vessel else legs.points_nm
        return replace(legs, points_nm=points_nm, is_inshore=True)

    def _meets_land(self, points_nm: Points, craft: Craft, sheet: CoastSheet) -> bool:
        """Return whether a route crosses land or, for a vessel, comes too near to it."""
        import shapely

        clearance_nm = 0.0
        if craft.is_vessel:
            # A long leg bows on a plotter's chart, and must be clear there too.
            longest_leg_nm = np.abs(np.diff(points_nm)).max()
            clearance_nm = sheet.clearance_nm + bow_nm(longest_leg_nm, self._case.grid.chart.latitude)
        line = shapely.linestrings(points_nm.real, points_nm.imag)
        return bool(shapely.dwithin(sheet.land, line, clearance_nm))

    def _inshore(self, task: Task, sheet: CoastSheet, before: Stop | None) -> Inshore:
        """Return what fits a task's legs to the coast. Raise `Unroutable` if a vessel has no water there."""
        import shapely

        stand_off = task.sortie.limits.stand_off_text
        too_narrow = (
            f"the water there is too narrow for it to keep {stand_off} off the coast. "
            "Send a smaller boat, an aircraft or a party on foot"
        )
        if task.craft.is_vessel and not has_water_in(task.outline, sheet):
            area = polygons_of(task.outline.corners_nm)
            is_on_land = shapely.intersection(sheet.land, area).area >= _SHARE_ON_LAND * area.area
            raise Unroutable("the area is on land" if is_on_land else too_narrow)
        middle_s = sum(task.sortie.span_s) / 2
        [paths_nm] = self._cloud.at([middle_s]).astype(complex)
        from_nm = before.point_nm if before else None
        inshore = Inshore(sheet, task.craft, task.outline, paths_nm, from_nm)
        if not inshore.has_room:
            raise Unroutable(too_narrow)
        return inshore


def _is_same_unit(one: Sortie, other: Sortie) -> bool:
    """Return whether two sorties are one unit's. An issued order may know the unit by a former name."""
    return one.unit.answers_to(other.unit.name) or other.unit.answers_to(one.unit.name)


def _starts_of_later_orders(sortie: Sortie, own: Iterable[Placement]) -> Iterator[Stop]:
    """Yield where and when the unit must start each order that it has been issued for after this sortie."""
    speed_kn = speed_between_areas_kn(sortie.unit.craft)
    for placement in own:
        if placement.sortie.issued and placement.sortie.start >= sortie.start:
            route = placement.route
            yield Stop(complex(route.points_nm[0]), route.time_s[0], "its next area", speed_kn)


def _is_on_a_lake(case: ChartedCase, cloud: Cloud) -> bool:
    """Return whether the case is on inland water. With no incident, go by where one of the paths ends."""
    if incident := case.known_incident:
        return incident.is_inland
    ends_nm = cloud.points_nm[-1]
    known_nm = ends_nm[np.isfinite(ends_nm)]
    if not len(known_nm):
        return False
    [position] = case.grid.chart.projection.positions(known_nm[:1])
    return is_inland(*position)


def _likeliest_voyage_nm(case: ChartedCase) -> Points | None:
    """Return the missing craft's route, from the likeliest start that has one, or None if none has."""
    incident = case.known_incident
    if not incident:
        return None
    voyages = [start for start in incident.starts if isinstance(start, UnderWayStart | VoyageStart)]
    if not voyages:
        return None
    likeliest = max(voyages, key=lambda start: start.weight)
    voyage_nm = case.grid.chart.projection.flatten(*np.transpose(likeliest.course()))
    return voyage_nm if length_nm(voyage_nm) else None
