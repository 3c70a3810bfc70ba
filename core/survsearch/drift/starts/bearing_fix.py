"""Where a radio call came from, given its bearings from one or more direction finders.

Each bearing has a normal error, and each station hears only between two ranges. One bearing alone is
uniform in range, as in SAROPS. For several, every place within all the ranges is equally likely beforehand,
and Bayes' rule multiplies the bearings' likelihoods. SAROPS fits an ellipse instead, which is poor where
the lines cross finely or a range cuts the fix short.

The product is tabulated on a polar grid round one station, with bearings and ranges measured on the
ellipsoid. The grid covers only where all the stations' wedges overlap, so a small fix gets small cells.

The misfit of a place is χ², the sum of the squares of its bearings' errors in standard deviations. The
bearings are taken not to meet if even the best place fails a χ² test.
"""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.starts.sectors import Sector, corners_of, overlap_of
from survsearch.drift.starts.start import Line
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.sea.projection import destinations, projection_at

_WEDGE_SIGMAS = 5  # fewer than one bearing in a million is further out
_GRID_CELLS = 160  # each way, which gives about 16 to a standard deviation
_LEAST_OVERLAP_NM2 = 1e-9  # wedges that share less only touch
_OUTLINED_SHARE = 0.95
_DIRECTION_PROBE_NM = 1.0  # a bearing's direction on a flat chart is taken over this length
_PARALLEL_SINE = 1e-6  # lines that cross more finely never meet

# The normal deviates that are passed one time in 1,000, and one in 20. Bearings that agree worse than the
# first are refused, and worse than the second are doubted. Both levels are assumptions.
_REFUSED_DEVIATE = 3.09
_DOUBTED_DEVIATE = 1.645


class Beam(NamedTuple):
    """One station's bearing, its standard deviation, and the ranges between which the call may be."""

    station: Position
    bearing_deg: float
    sigma_deg: float
    least_nm: float
    greatest_nm: float

    def sector(self, sigmas: float = _WEDGE_SIGMAS) -> Sector:
        """Return the wedge that reaches so many standard deviations to each side."""
        return Sector(
            self.station, self.bearing_deg, sigmas * self.sigma_deg, self.least_nm, self.greatest_nm
        )


class Fix:
    """The probability of each cell of a polar grid. Its arrays are (bearings, ranges)."""

    def __init__(self, beams: Sequence[Beam], grid: Sector) -> None:
        self._grid = grid
        self._step_deg = 2 * grid.half_width_deg / _GRID_CELLS
        self._step_nm = (grid.far_nm - grid.near_nm) / _GRID_CELLS

        bearing_cell, range_cell = np.indices((_GRID_CELLS, _GRID_CELLS)) + 0.5
        latitude, longitude = self._locate(bearing_cell, range_cell)
        misfit = np.zeros(latitude.shape)
        for beam in beams:
            errors_deg, ranges_nm = beam.sector().offsets_and_ranges(latitude, longitude)
            misfit += (errors_deg / beam.sigma_deg) ** 2
            misfit[(ranges_nm < beam.least_nm) | (ranges_nm > beam.greatest_nm)] = np.inf
        self.least_misfit = float(misfit.min())

        cell_range_nm = grid.near_nm + range_cell * self._step_nm
        self._area_nm2 = cell_range_nm * math.radians(self._step_deg) * self._step_nm
        self._weight = np.exp(-misfit / 2)
        if len(beams) > 1:
            self._weight *= self._area_nm2

    def _locate(self, bearing_cell: Floats, range_cell: Floats) -> tuple[Floats, Floats]:
        """Return the latitudes and longitudes of places that are counted in cells from the grid's corner."""
        grid = self._grid
        bearings_deg = grid.bearing_deg - grid.half_width_deg + bearing_cell * self._step_deg
        return destinations(grid.origin, bearings_deg, grid.near_nm + range_cell * self._step_nm)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Draw latitudes and longitudes, each (count,): first a cell, and then a place in it."""
        cells = rng.choice(self._weight.size, count, p=self._weight.ravel() / self._weight.sum())
        bearing_cell, range_cell = np.divmod(cells, _GRID_CELLS)
        return self._locate(bearing_cell + rng.random(count), range_cell + rng.random(count))

    def _likeliest_cells(self) -> np.ndarray:
        """Mark the cells of the smallest area that holds 95 % of the probability."""
        density = self._weight / self._area_nm2
        densest_first = np.argsort(-density, axis=None)
        held = self._weight.ravel()[densest_first].cumsum()
        last_cell = densest_first[np.searchsorted(held, _OUTLINED_SHARE * held[-1])]
        return np.asarray(density >= density.ravel()[last_cell])

    def area_nm2(self) -> float:
        """Return the size of the smallest area that holds 95 % of the probability."""
        return float(self._area_nm2[self._likeliest_cells()].sum())

    def outline(self) -> Line:
        """Return a closed line round that area, through the ends of its span of bearings at each range."""
        is_in = self._likeliest_cells()
        range_cells = np.flatnonzero(is_in.any(axis=0))
        left_cells = is_in.argmax(axis=0)[range_cells]
        right_cells = _GRID_CELLS - is_in[::-1].argmax(axis=0)[range_cells]

        # The far end is followed cell by cell, since a range may cut the area off along an arc.
        far_cells = np.arange(left_cells[-1], right_cells[-1])
        bearing_cell = np.concatenate([left_cells, far_cells, right_cells[::-1], left_cells[:1]])
        far_range = np.full(len(far_cells), range_cells[-1])
        range_cell = np.concatenate([range_cells, far_range, range_cells[::-1], range_cells[:1]])
        latitude, longitude = self._locate(bearing_cell, range_cell + 0.5)
        return list(zip(latitude.tolist(), longitude.tolist(), strict=True))


@lru_cache(maxsize=24)
def fix_of(beams: tuple[Beam, ...]) -> Fix:
    """Return the fix that some bearings give, or raise `InputError` with the reason why they do not meet."""
    fix = _fix_if_they_meet(beams)
    if fix:
        return fix

    remedy = "If all stand, they may be of different calls, so enter each as a start of its own"
    for one, other in combinations(range(len(beams)), 2):
        if not _fix_if_they_meet((beams[one], beams[other])):
            cause = (
                why_lines_miss(beams, one, other) or "they touch only at a station or at the end of a range"
            )
            raise InputError(f"bearings {one + 1} and {other + 1} do not meet: {cause}. {remedy}")
    raise InputError(
        "the bearings do not meet in one place, though each pair does: one is wrong by more than its error. "
        f"Check each, and widen the error of a doubtful one or leave it out. {remedy}"
    )


def agree_poorly(beams: tuple[Beam, ...]) -> bool:
    """Say whether sound bearings would agree as badly as these less than one time in 20."""
    return fix_of(beams).least_misfit > _misfit_limit(len(beams), _DOUBTED_DEVIATE)


def _fix_if_they_meet(beams: Sequence[Beam]) -> Fix | None:
    wedges = [beam.sector() for beam in beams]
    chart = projection_at(*beams[0].station)
    overlap = overlap_of(wedges, chart)
    if overlap.area < _LEAST_OVERLAP_NM2:
        return None

    # The grid is laid round whichever station gives it the smallest cells.
    latitude, longitude = chart.locate(corners_of(overlap))
    grids = [_narrowed(wedge, latitude, longitude) for wedge in wedges]
    fix = Fix(beams, min(grids, key=lambda grid: grid.half_width_deg * (grid.far_nm**2 - grid.near_nm**2)))
    if fix.least_misfit > _misfit_limit(len(beams), _REFUSED_DEVIATE):
        return None
    return fix


def _narrowed(wedge: Sector, latitude: Floats, longitude: Floats) -> Sector:
    """Return the least part of a wedge, between two bearings and two ranges, that holds some positions."""
    offsets_deg, ranges_nm = wedge.offsets_and_ranges(latitude, longitude)
    # The station itself has no bearing, and may seem to be outside its own wedge.
    offsets_deg = offsets_deg.clip(-wedge.half_width_deg, wedge.half_width_deg)
    return wedge._replace(
        bearing_deg=wedge.bearing_deg + (offsets_deg.max() + offsets_deg.min()) / 2,
        half_width_deg=float(np.ptp(offsets_deg)) / 2,
        near_nm=max(ranges_nm.min(), wedge.near_nm),
        far_nm=min(ranges_nm.max(), wedge.far_nm),
    )


def _misfit_limit(n_beams: int, deviate: float) -> float:
    """Return the χ² that is as rare as a normal deviate, by the Wilson–Hilferty approximation."""
    freedom = max(n_beams - 2, 1)  # a position uses up two bearings
    variance = 2 / (9 * freedom)
    return freedom * (1 - variance + deviate * math.sqrt(variance)) ** 3


class _Ray(NamedTuple):
    """A bearing as a straight line on a flat chart."""

    station_nm: complex
    direction: complex  # of length 1


def _rays_of(beams: Sequence[Beam]) -> list[_Ray]:
    """Lay the bearings on the chart that is centred on the first station."""
    chart = projection_at(*beams[0].station)
    rays = []
    for beam in beams:
        probe = destinations(beam.station, np.full(2, beam.bearing_deg), np.array([0, _DIRECTION_PROBE_NM]))
        station_nm, ahead_nm = chart.flatten(*probe)
        rays.append(_Ray(station_nm, cmath.rect(1, cmath.phase(ahead_nm - station_nm))))
    return rays


def _cross(one: complex, other: complex) -> float:
    """Return the cross product of two vectors on a flat chart."""
    return (one.conjugate() * other).imag


def widest_crossing_deg(beams: Sequence[Beam]) -> float:
    """Return the widest angle, from 0° to 90°, at which any two of the lines cross."""
    sines = [abs(_cross(one.direction, other.direction)) for one, other in combinations(_rays_of(beams), 2)]
    return math.degrees(math.asin(min(max(sines), 1)))


def why_lines_miss(beams: Sequence[Beam], one: int, other: int) -> str | None:
    """Say why two bearings, by their places in the list, do not cross in range. None means they do."""
    first, second = _rays_of((beams[one], beams[other]))
    sine = _cross(first.direction, second.direction)
    if not abs(sine) > _PARALLEL_SINE:
        return "their lines are parallel, so check the bearings and the stations"

    between_nm = second.station_nm - first.station_nm
    along_nm = {
        one: _cross(between_nm, second.direction) / sine,
        other: _cross(between_nm, first.direction) / sine,
    }
    for place, range_nm in along_nm.items():
        if range_nm < 0:
            return f"their lines cross behind station {place + 1}, so check for a reciprocal bearing"
    for place, range_nm in along_nm.items():
        beam = beams[place]
        if not beam.least_nm <= range_nm <= beam.greatest_nm:
            return (
                f"their lines cross {range_nm:.0f} NM from station {place + 1}, out of its range of "
                f"{beam.least_nm:g} to {beam.greatest_nm:g} NM, so check the bearings or widen the range"
            )
    return None
