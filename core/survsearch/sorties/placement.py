"""A sortie in its area, with its route and its times."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.case.log import OrderIssued
from survsearch.case.zones import Zone
from survsearch.sea.projection import Projection
from survsearch.sea.waterways import length_nm
from survsearch.search.detection import Route
from survsearch.sorties.patterns.pattern import Legs, Task
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.spacing import LEAST_COVERAGE, ROUNDING_SLACK
from survsearch.sorties.transits import Transit

# An aircraft's standard rate: 30 s for 90° (US National Search and Rescue Supplement, appendix H).
_TURN_DEG_PER_S = 3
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

    @property
    def share_flown(self) -> float:
        """Return the share of the pattern's length that there is time for."""
        return length_nm(self.route.points_nm) / length_nm(self.legs.points_nm)

    @property
    def is_thin(self) -> bool:
        """Return whether the pattern covers its area, but at an unsatisfactory coverage for every object."""
        best_coverage = self.sortie.widths_nm.max() / self.spacing_nm
        return self.rectangle.fills_its_area and bool(best_coverage < LEAST_COVERAGE - ROUNDING_SLACK)


def timed(
    sortie: Sortie, points_nm: Points, start_s: float, end_s: float, *, is_twisting: bool = False
) -> Route:
    """Time some turning points from `start_s`, and return as much of the route as is flown by `end_s`.

    The unit's useful speed already pays for the turns of a regular pattern. It does not pay for those of an
    aircraft that twists among land, so on such a route a leg lasts at least as long as the turn into it.
    """
    is_new = np.append(True, np.abs(np.diff(points_nm)) > _SAME_POINT_NM)
    points_nm = points_nm[is_new]
    legs_nm = np.diff(points_nm)
    legs_s = 3600 * np.abs(legs_nm) / sortie.unit.craft.useful_speed_kn

    if is_twisting:
        turns_deg = np.abs(np.angle(legs_nm[1:] / legs_nm[:-1], deg=True))
        legs_s[1:] = np.maximum(legs_s[1:], turns_deg / _TURN_DEG_PER_S)

    time_s = start_s + np.append(0, legs_s.cumsum())
    return _route_of(sortie, time_s, points_nm).until(end_s)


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
    )


def place(sortie: Sortie, rectangle: Rectangle) -> Placement:
    """Place a sortie in a rectangle for the whole of its time, heedless of land and of transits."""
    legs = rectangle.pattern.in_open_water(Task.for_whole_sortie(sortie, rectangle))
    start_s, end_s = sortie.span_s
    if legs.from_marker:
        return Placement(sortie, rectangle, legs, timed_from_marker(sortie, legs, start_s, end_s))
    return Placement(sortie, rectangle, legs, timed(sortie, legs.points_nm, start_s, end_s))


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
