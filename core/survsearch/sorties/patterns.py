"""Search rectangles on the flat chart, and the routes that cover them."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.searches import Area, SortieKey
from survsearch.sea.projection import Projection
from survsearch.search.detection import Route

LEAST_SPACING_NM = 0.1  # closer legs cannot be steered
_MOST_LEGS = 200
# Clockwise, as along + i·left.
_CORNERS = np.array([-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j]) / 2


def corners_of(centre_nm: Any, heading: Any, along_nm: Any, across_nm: Any) -> np.ndarray:
    """(..., 4), for one rectangle or for arrays of them."""
    centre, heading, along, across = (
        np.asarray(each)[..., None] for each in (centre_nm, heading, along_nm, across_nm)
    )
    return centre + heading * (along * _CORNERS.real + 1j * across * _CORNERS.imag)


@dataclass(frozen=True)
class Rectangle:
    centre_nm: complex
    heading: complex  # of the first leg, as a unit vector
    along_nm: float
    across_nm: float
    pattern: Literal["sweep", "SS", "VS"] = "sweep"
    creeps_right: bool = True

    @property
    def corners_nm(self) -> np.ndarray:
        return corners_of(self.centre_nm, self.heading, self.along_nm, self.across_nm)

    @property
    def code(self) -> str:
        """A key of `PATTERNS`."""
        if self.pattern != "sweep":
            return self.pattern
        return "PS" if self.along_nm >= self.across_nm else "CS"

    def bearing_deg(self, direction: complex, projection: Projection) -> float:
        return math.degrees(cmath.phase(projection.true_north(self.centre_nm) / direction)) % 360

    def as_area(self, sortie: SortieKey, projection: Projection, locked: bool, name: str = "") -> Area:
        latitude, longitude = projection.locate(self.centre_nm)
        return Area(
            sortie=sortie,
            name=name,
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
    return sortie.unit.vehicle.useful_speed_kn * sortie.hours


def steerable(spacing_nm: Any) -> Any:
    """Twentieths of a mile up to one mile, and tenths above."""
    step = np.where(spacing_nm < 1, 0.05, 0.1)
    return np.maximum(np.round(spacing_nm / step) * step, LEAST_SPACING_NM)


def route_through(rectangle: Rectangle, sortie: Sortie) -> tuple[Route, bool]:
    """The closest pattern that fits the sortie's time, and whether even the widest had to be cut short."""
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
    return Route(time_s, points, spacing_nm), cut_short


def _most_that_fit(counts: np.ndarray, length_nm: np.ndarray, spacing_nm: np.ndarray, most_nm: float) -> int:
    fits = np.flatnonzero((length_nm <= most_nm) & (spacing_nm >= LEAST_SPACING_NM - 1e-9))
    return int(counts[fits[-1] if len(fits) else 0])


def _sweep(rectangle: Rectangle, most_nm: float) -> tuple[np.ndarray, float]:
    """Legs begin and end half a spacing inside the sides."""

    def leg_nm(spacing_nm: Any) -> Any:
        return rectangle.along_nm - np.minimum(spacing_nm, rectangle.along_nm / 2)

    counts = np.arange(1, _MOST_LEGS + 1)
    spacings = rectangle.across_nm / counts
    n_legs = _most_that_fit(counts, counts * leg_nm(spacings) + (counts - 1) * spacings, spacings, most_nm)
    spacing_nm = rectangle.across_nm / n_legs
    along = np.resize([-0.5, 0.5, 0.5, -0.5], 2 * n_legs) * leg_nm(spacing_nm)
    left = ((n_legs - 1) / 2 - np.arange(n_legs).repeat(2)) * spacing_nm
    return along + 1j * left, spacing_nm


def _expanding_square(rectangle: Rectangle, most_nm: float) -> tuple[np.ndarray, float]:
    """Legs of S, S, 2S, 2S and so on. The last closes the square, so it is no longer than the one before."""
    side_nm = min(rectangle.along_nm, rectangle.across_nm)
    counts = np.arange(2, _MOST_LEGS // 2)
    n_across = _most_that_fit(counts, (counts**2 - 1) * side_nm / counts, side_nm / counts, most_nm)
    lengths = np.append(np.arange(1, n_across).repeat(2), n_across - 1)
    points = np.append(0, (lengths * (-1j) ** (np.arange(len(lengths)) % 4)).cumsum())
    middle = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    return (points - middle) * side_nm / n_across, side_nm / n_across


def _sector(rectangle: Rectangle, most_nm: float) -> tuple[np.ndarray, float]:
    """Three equilateral triangles through the datum, and three more turned 30° if there is time.
    The spacing is the mean one: the circle's area over the track's length."""
    radius_nm = min(rectangle.along_nm, rectangle.across_nm) / 2
    tips = radius_nm * np.exp(-1j * np.radians([0, 60, 240, 300, 120, 180]))
    passes = [tips, tips * cmath.exp(-1j * math.pi / 6)][: 2 if 18 * radius_nm <= most_nm else 1]
    points = np.concatenate([[0], *(np.append(each, 0) for each in passes)])
    return points, math.pi * radius_nm / (9 * len(passes))
