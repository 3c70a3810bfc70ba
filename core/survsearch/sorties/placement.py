"""A sortie in its area, with its route and its times."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.case.log import OrderIssued
from survsearch.case.units import Craft
from survsearch.case.zones import Zone
from survsearch.sea.projection import Projection
from survsearch.sea.waterways import length_nm
from survsearch.search.detection import Route
from survsearch.sorties.patterns.pattern import Legs, Task
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.spacing import LEAST_COVERAGE, ROUNDING_SLACK
from survsearch.sorties.transits import Transit
from survsearch.sorties.turning_room import airspace_round_nm
from survsearch.sorties.turns import TURN_DEG_PER_S, leg_times_s, turn_diameter_nm

# Turning points that are nearer than this, about 2 mm, are one point: the leg between has no direction.
_SAME_POINT_NM = 1e-6


@dataclass(frozen=True, eq=False)
class Placement:
    """A sortie with a trial area, and its route there."""

    sortie: Sortie
    rectangle: Rectangle
    legs: Legs  # the whole pattern
    route: Route  # as much of it as there is time for, with its times
    hours_free: float = 0.0  # of the sortie's, once the router has paid for the transits
    approach: Transit | None = None  # to the route's start, from base or from the unit's last area
    onward: Transit | None = None  # from its end, to base or to an area that has been issued
    zones: tuple[Zone, ...] = ()  # those near a proposal, which its crew is told of
    # If it is not the sortie's speed: land near this area may hold a vessel below that.
    own_speed_kn: float | None = None

    @property
    def speed_kn(self) -> float:
        """Return the speed at which the route is searched."""
        if self.legs.from_marker:
            return self.legs.from_marker.speed_kn
        return self.own_speed_kn or self.sortie.unit.craft.speed_kn

    @property
    def spacing_nm(self) -> float:
        return self.legs.spacing_nm

    @cached_property
    def airspace_nm(self) -> Points:
        """Return the corners, (4,), of the area with the room for an aircraft's turns beyond it."""
        craft = self.sortie.unit.craft
        area = self.rectangle
        if not craft.is_aircraft:
            return area.corners_nm
        return airspace_round_nm(craft, area, self.route)

    @property
    def share_flown(self) -> float:
        """Return the share of the pattern's length that there is time for."""
        return length_nm(self.route.points_nm) / length_nm(self.legs.points_nm)

    @property
    def is_thin(self) -> bool:
        """Return whether the pattern covers its area, but at an unsatisfactory coverage for every object."""
        best_coverage = self.sortie.widths_nm.max() / self.spacing_nm
        return self.rectangle.fills_its_area and bool(best_coverage < LEAST_COVERAGE - ROUNDING_SLACK)


def timed(sortie: Sortie, rectangle: Rectangle, legs: Legs, start_s: float, end_s: float) -> Route:
    """Time a rectangle's legs from `start_s`, and return as much of the route as is flown by `end_s`."""
    if legs.from_marker:
        return timed_from_marker(sortie, legs, start_s, end_s)

    craft = sortie.unit.craft
    is_new = np.append(True, np.abs(np.diff(legs.points_nm)) > _SAME_POINT_NM)
    points_nm = legs.points_nm[is_new]
    if legs.steering and not legs.is_inshore:
        legs_s = legs.steering.runs_s
    elif rectangle.is_rounded:
        legs_s = leg_times_s(craft, points_nm)
    else:
        legs_s = _released_leg_times_s(craft, points_nm, legs.is_inshore)

    time_s = start_s + np.append(0, legs_s.cumsum())
    return _route_of(sortie, time_s, points_nm).until(end_s)


def _released_leg_times_s(craft: Craft, points_nm: Points, is_inshore: bool) -> Floats:
    """Time the legs of an area from a file of version 1 or 2, so that it keeps its route.

    Only an aircraft among land pays for its turns there: a leg lasts at least as long as the turn into it.
    """
    legs_nm = np.diff(points_nm)
    legs_s = 3600 * np.abs(legs_nm) / craft.useful_speed_kn
    if is_inshore and craft.is_aircraft:
        turns_deg = np.abs(np.angle(legs_nm[1:] / legs_nm[:-1], deg=True))
        legs_s[1:] = np.maximum(legs_s[1:], turns_deg / TURN_DEG_PER_S)
    return legs_s


def timed_from_marker(sortie: Sortie, legs: Legs, start_s: float, end_s: float) -> Route:
    """Return as much as is flown by `end_s` of legs that have their own times, from a marker's drop."""
    assert legs.from_marker
    route = _route_of(sortie, start_s + legs.from_marker.elapsed_s, legs.points_nm)
    return replace(route, marker_nm=legs.from_marker.marker_nm).until(end_s)


def _route_of(sortie: Sortie, time_s: Floats, points_nm: Points) -> Route:
    """Return a route with the sortie's sweep widths and cost, and its unit's detection law."""
    unit = sortie.unit
    return Route(
        time_s,
        points_nm,
        sortie.widths_by_time,
        unit.detection_law,
        sortie.cost_per_hour,
        sees_over_land=unit.craft.is_aircraft,
        turn_diameter_nm=turn_diameter_nm(unit.craft),
    )


def place(sortie: Sortie, rectangle: Rectangle) -> Placement:
    """Place a sortie in a rectangle for the whole of its time, heedless of land and of transits."""
    legs = rectangle.pattern.in_open_water(Task.for_whole_sortie(sortie, rectangle))
    start_s, end_s = sortie.span_s
    return Placement(sortie, rectangle, legs, timed(sortie, rectangle, legs, start_s, end_s))


def as_issued(sortie: Sortie, order: OrderIssued, projection: Projection) -> Placement:
    """Place a sortie on the route that its crew was given, with the sweep widths that are now expected."""
    points_nm = projection.flatten(order.latitude, order.longitude)
    route = _route_of(sortie, order.time_s, points_nm)
    if order.marker:
        route = replace(route, marker_nm=order.marker.on_chart(projection))
    return Placement(
        sortie=sortie,
        rectangle=Rectangle.of_area(order.area, projection),
        legs=Legs(points_nm, order.spacing_nm),
        route=route,
        approach=Transit.of_given(order.approach, projection),
        onward=Transit.of_given(order.onward, projection),
        own_speed_kn=order.speed_kn,
    )


def routes_of(placements: Iterable[Placement]) -> list[Route]:
    return [placement.route for placement in placements]


def areas_of(placements: Iterable[Placement]) -> dict[Sortie, Rectangle]:
    return {placement.sortie: placement.rectangle for placement in placements}
