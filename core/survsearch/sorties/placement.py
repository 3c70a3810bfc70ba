"""A sortie in its area, with its route and its times."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.case.log import OrderIssued
from survsearch.sea.projection import Projection
from survsearch.search.detection import Route
from survsearch.sorties.patterns import Rectangle, drawn


@dataclass(frozen=True, eq=False)
class Transit:
    """To an area, or on from it."""

    points_nm: Points
    minutes: int
    place: str  # at its other end


@dataclass(frozen=True, eq=False)
class Placement:
    sortie: Sortie
    rectangle: Rectangle
    route: Route
    spacing_nm: float
    share_flown: float = 1.0  # of the pattern, in the time that there is
    hours_free: float = 0.0  # of the sortie's, once the transits are paid for
    is_inshore: bool = False  # land has changed the pattern
    approach: Transit | None = None
    onward: Transit | None = None


def track_length_nm(sortie: Sortie) -> float:
    return sortie.unit.craft.useful_speed_kn * sortie.hours


def timed(sortie: Sortie, points_nm: Points, start_s: float, end_s: float) -> Route:
    """As much of a route as fits between two times."""
    unit, points_nm = sortie.unit, points_nm[np.append(True, np.abs(np.diff(points_nm)) > 1e-6)]
    time_s = start_s + 3600 * np.append(0, np.abs(np.diff(points_nm)).cumsum()) / unit.craft.useful_speed_kn
    return Route(
        time_s, points_nm, sortie.widths_by_time, unit.detection_law, unit.craft.risk_per_hour
    ).until(end_s)


def place(sortie: Sortie, rectangle: Rectangle) -> Placement:
    """Heedless of land and of transits."""
    points_nm, spacing_nm = drawn(rectangle, track_length_nm(sortie), sortie.unit.craft.closest_legs_nm)
    return Placement(sortie, rectangle, timed(sortie, points_nm, *sortie.span_s), spacing_nm)


def as_issued(sortie: Sortie, order: OrderIssued, projection: Projection) -> Placement:
    """The route that the crew was given, with the sweep widths that are now expected."""
    points_nm, unit = projection.flatten(order.latitude, order.longitude), order.unit
    route = Route(
        order.time_s, points_nm, sortie.widths_by_time, unit.detection_law, unit.craft.risk_per_hour
    )
    return Placement(sortie, Rectangle.of_area(order.area, projection), route, order.spacing_nm)


def routes_of(placements: Iterable[Placement]) -> list[Route]:
    return [placement.route for placement in placements]
