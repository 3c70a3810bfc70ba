"""Search rectangles on the flat chart, and the routes that cover them."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.log import OrderIssued
from survsearch.case.searches import Area, SortieKey
from survsearch.sea.projection import Projection
from survsearch.search.detection import Route

LEAST_SPACING_NM = 0.1  # closer legs cannot be steered
_MOST_LEGS = 200
# Clockwise, as along + i·left.
_CORNERS = np.array([-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j]) / 2


def corners_of(
    centre_nm: complex | Points,
    heading: complex | Points,
    along_nm: float | Floats,
    across_nm: float | Floats,
) -> Points:
    """(..., 4), for one rectangle or for arrays of them."""
    parts = (centre_nm, heading, along_nm, across_nm)
    centre, ahead, along, across = (np.asarray(part)[..., None] for part in parts)
    return centre + ahead * (along * _CORNERS.real + 1j * across * _CORNERS.imag)


@dataclass(frozen=True)
class Rectangle:
    centre_nm: complex
    heading: complex  # of the first leg, as a unit vector
    along_nm: float
    across_nm: float
    pattern: Literal["sweep", "SS", "VS"] = "sweep"
    creeps_right: bool = True

    @property
    def corners_nm(self) -> Points:
        return corners_of(self.centre_nm, self.heading, self.along_nm, self.across_nm)

    @property
    def code(self) -> str:
        """A key of `PATTERNS`."""
        if self.pattern != "sweep":
            return self.pattern
        return "PS" if self.along_nm >= self.across_nm else "CS"

    def fitting_its_pattern(self) -> "Rectangle":
        """A square or a sector takes the shorter side."""
        side_nm = min(self.along_nm, self.across_nm)
        return self if self.pattern == "sweep" else replace(self, along_nm=side_nm, across_nm=side_nm)

    def holds(self, points_nm: complex | Points) -> Bools:
        local = (np.asarray(points_nm) - self.centre_nm) / self.heading
        return (np.abs(local.real) <= self.along_nm / 2) & (np.abs(local.imag) <= self.across_nm / 2)

    def bearing_deg(self, direction: complex, projection: Projection) -> float:
        return math.degrees(cmath.phase(projection.true_north(self.centre_nm) / direction)) % 360

    def as_area(self, sortie: SortieKey, projection: Projection, locked: bool) -> Area:
        latitude, longitude = projection.locate(self.centre_nm)
        return Area(
            sortie=sortie,
            latitude=latitude,
            longitude=longitude,
            first_leg_deg=self.bearing_deg(self.heading, projection),
            along_nm=self.along_nm,
            across_nm=self.across_nm,
            pattern=self.pattern,
            creeps_right=self.creeps_right,
            locked=locked,
        )

    @classmethod
    def of_area(cls, area: Area, projection: Projection) -> "Rectangle":
        centre = complex(projection.flatten(area.latitude, area.longitude))
        heading = projection.true_north(centre) * cmath.exp(-1j * math.radians(area.first_leg_deg))
        return cls(centre, heading, area.along_nm, area.across_nm, area.pattern, area.creeps_right)


def track_length_nm(sortie: Sortie) -> float:
    return sortie.unit.craft.useful_speed_kn * sortie.hours


def steerable(spacing_nm: Floats) -> Floats:
    """Twentieths of a mile up to one mile, and tenths above."""
    step = np.where(spacing_nm < 1, 0.05, 0.1)
    return np.maximum(np.round(spacing_nm / step) * step, LEAST_SPACING_NM)


@dataclass(frozen=True, eq=False)
class Placement:
    """A sortie in its area."""

    sortie: Sortie
    rectangle: Rectangle
    route: Route
    spacing_nm: float
    cut_short: bool  # even the widest pattern does not fit the time on scene


def place(sortie: Sortie, rectangle: Rectangle) -> Placement:
    """The closest pattern that fits the sortie's time."""
    most_nm = track_length_nm(sortie)
    draw = {"sweep": _sweep, "SS": _expanding_square, "VS": _sector}[rectangle.pattern]
    local, spacing_nm = draw(rectangle, most_nm * (1 + 1e-9))
    points = rectangle.centre_nm + rectangle.heading * (local if rectangle.creeps_right else local.conj())
    run_nm = np.append(0, np.abs(np.diff(points)).cumsum())
    cut_short = bool(run_nm[-1] > most_nm * (1 + 1e-6))
    if cut_short:
        kept_nm = np.append(run_nm[run_nm < most_nm], most_nm)
        points, run_nm = np.interp(kept_nm, run_nm, points), kept_nm
    time_s = sortie.start.timestamp() + 3600 * sortie.hours * np.minimum(run_nm / most_nm, 1)
    route = Route(
        time_s, points, sortie.widths_by_time, sortie.unit.detection_law, sortie.unit.craft.risk_per_hour
    )
    return Placement(sortie, rectangle, route, spacing_nm, cut_short)


def as_issued(sortie: Sortie, order: OrderIssued, projection: Projection) -> Placement:
    """The route that the crew was given, with the sweep widths that are now expected."""
    points_nm, unit = projection.flatten(order.latitude, order.longitude), order.unit
    route = Route(
        order.time_s, points_nm, sortie.widths_by_time, unit.detection_law, unit.craft.risk_per_hour
    )
    return Placement(sortie, Rectangle.of_area(order.area, projection), route, order.spacing_nm, False)


def routes_of(placements: Iterable[Placement]) -> list[Route]:
    return [placement.route for placement in placements]


def _most_that_fit(counts: Ints, length_nm: Floats, spacing_nm: Floats, most_nm: float) -> int:
    fits = np.flatnonzero((length_nm <= most_nm) & (spacing_nm >= LEAST_SPACING_NM - 1e-9))
    return int(counts[fits[-1] if len(fits) else 0])


def _sweep(rectangle: Rectangle, most_nm: float) -> tuple[Points, float]:
    """Legs begin and end half a spacing inside the sides."""

    counts = np.arange(1, _MOST_LEGS + 1)
    spacings = rectangle.across_nm / counts
    legs_nm = rectangle.along_nm - np.minimum(spacings, rectangle.along_nm / 2)
    n_legs = _most_that_fit(counts, counts * legs_nm + (counts - 1) * spacings, spacings, most_nm)
    spacing_nm = rectangle.across_nm / n_legs
    along = np.resize([-0.5, 0.5, 0.5, -0.5], 2 * n_legs) * legs_nm[n_legs - 1]
    left = ((n_legs - 1) / 2 - np.arange(n_legs).repeat(2)) * spacing_nm
    return along + 1j * left, spacing_nm


def _expanding_square(rectangle: Rectangle, most_nm: float) -> tuple[Points, float]:
    """Legs of S, S, 2S, 2S and so on. The last closes the square, so it is no longer than the one before."""
    side_nm = min(rectangle.along_nm, rectangle.across_nm)
    counts = np.arange(2, _MOST_LEGS // 2)
    n_across = _most_that_fit(counts, (counts**2 - 1) * side_nm / counts, side_nm / counts, most_nm)
    lengths = np.append(np.arange(1, n_across).repeat(2), n_across - 1)
    points = np.append(0, (lengths * (-1j) ** (np.arange(len(lengths)) % 4)).cumsum())
    middle = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    return (points - middle) * side_nm / n_across, side_nm / n_across


def _sector(rectangle: Rectangle, most_nm: float) -> tuple[Points, float]:
    """Three equilateral triangles through the datum, and three more turned 30° if there is time.
    The spacing is the mean one: the circle's area over the track's length."""
    radius_nm = min(rectangle.along_nm, rectangle.across_nm) / 2
    tips = radius_nm * np.exp(-1j * np.radians([0, 60, 240, 300, 120, 180]))
    passes = [tips, tips * cmath.exp(-1j * math.pi / 6)][: 2 if 18 * radius_nm <= most_nm else 1]
    points = np.concatenate([[0], *(np.append(tour, 0) for tour in passes)])
    return points, math.pi * radius_nm / (9 * len(passes))
