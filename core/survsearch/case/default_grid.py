"""The grid that suits some paths: its centre, its extent, its cells and its periods."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from survsearch import limits
from survsearch.arrays import Points
from survsearch.case.cloud import sampled_cloud
from survsearch.case.grid import Chart, ChartGrid
from survsearch.case.paths import FEWEST_SAMPLED, SampledPaths
from survsearch.notation.positions import Position
from survsearch.notation.times import from_unix
from survsearch.sea.projection import centre_of, projection_at

_ROUND_CELLS_NM = (0.1, 0.2, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 50, 100, 200)
_ROUND_PERIODS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 10080, 43200)
_MARGIN_CELLS = 2
# Within this distance, lengths on the flat chart are true to 0.4 % wherever among the paths its centre is.
_WIDEST_CENTRED_ON_MEAN_NM = 600

# These counts are assumptions, which trade detail against the time to solve.
_MOST_PERIODS_UNDER_AN_HOUR = 20
_MOST_LONGER_PERIODS = 96
_MOST_PERIODS_AS_A_CASE_RUNS_ON = 240
_MOST_CELLS_ACROSS = 150
_CELLS_ACROSS_A_FEW_TRACKS = 30

# So many times, and so many points, are enough to measure a cloud by.
_TIMES_MEASURED = 200
_POINTS_MEASURED = 20_000
_POINTS_COUNTED = 2000

# A box leaves out this share of the points at each side, and then grows by this share of its size.
_STRAY_SHARE = 0.005
_BOX_GROWTH = 1 / 4


class Box(NamedTuple):
    """A box that is square to the axes, by its least and its greatest corner."""

    low: complex
    high: complex

    @classmethod
    def around(cls, points: Points) -> "Box":
        return cls(
            complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        )

    @property
    def size(self) -> complex:
        return self.high - self.low


def extent(points: Points) -> Box:
    """Return a box around finite points. A few far ones do not set it."""
    parts = np.array([points.real, points.imag])
    low, high = np.quantile(parts, [_STRAY_SHARE, 1 - _STRAY_SHARE], axis=1)
    growth = (high - low) * _BOX_GROWTH
    low = np.maximum(low - growth, parts.min(axis=1))
    high = np.minimum(high + growth, parts.max(axis=1))
    return Box(complex(*low), complex(*high))


def fills_cells(points: Points, side: float) -> bool:
    """Tell whether the typical one of n finite points shares its cell with √n others.

    Finer cells would fit the sample's noise. The rule is near Scott's rule on a normal cloud, and holds
    for a cloud in lumps too.
    """
    some = _spaced_out(points, _POINTS_COUNTED) / side
    more_than_any_row = 1e6
    cell = np.floor(some.real) * more_than_any_row + np.floor(some.imag)
    _, counts = np.unique(cell, return_counts=True)
    others_in_cell = np.median((counts - 1).repeat(counts)) * len(points) / len(some)
    return bool(others_in_cell >= math.sqrt(len(points)))


def _spaced_out(values: np.ndarray, about: int) -> np.ndarray:
    """Take about so many. The stride is odd, since starts and objects take turns along the paths."""
    return values[:: (len(values) // about) | 1]


def grid_for(
    sampled: SampledPaths,
    cell_size_nm: float | None = None,
    period_minutes: int | None = None,
    centre: Position | None = None,
) -> ChartGrid:
    """Return a grid that holds some paths from their first time to their last. What is None is chosen."""
    minutes = (sampled.time_s[-1] - sampled.time_s[0]) / 60
    period_minutes = period_minutes or _suited_period_minutes(minutes)
    latitude, longitude = centre or _middle_of(sampled)
    chart = Chart(
        latitude=latitude,
        longitude=longitude,
        west_nm=0,
        north_nm=0,
        cell_size_nm=1,
        start=from_unix(sampled.time_s[0]),
        period_minutes=period_minutes,
    )

    snapshots = _snapshots(sampled_cloud(sampled, chart).points_nm)
    box = Box.around(np.array([extent(_spaced_out(points, _POINTS_MEASURED)) for points in snapshots]))
    chart = chart.changed(cell_size_nm=cell_size_nm or _suited_cell_nm(snapshots, box))
    n_periods = max(round(minutes / period_minutes), 1)
    grid = ChartGrid.covering(chart, box.low, box.high, n_periods, _MARGIN_CELLS)
    return grid.changed(follows_cloud=cell_size_nm is None and len(sampled) >= FEWEST_SAMPLED)


def grown_for(first: ChartGrid, sampled: SampledPaths, until: datetime, keeps_cell_size: bool) -> ChartGrid:
    """Return the first grid of a case, grown to hold the paths as news has moved and lengthened them."""
    chart = first.chart
    minutes = (until - chart.start) / timedelta(minutes=1)
    most_periods = max(_MOST_PERIODS_AS_A_CASE_RUNS_ON, first.n_periods)
    period_minutes = chart.period_minutes * math.ceil(minutes / chart.period_minutes / most_periods)
    n_periods = math.ceil(minutes / period_minutes)

    # Only its cells and its extent are used, so its periods are long enough to break no limit.
    suited = grid_for(sampled, None, 24 * 60, (chart.latitude, chart.longitude))
    cell_size_nm = chart.cell_size_nm
    if n_periods != first.n_periods and not keeps_cell_size:
        cell_size_nm = suited.chart.cell_size_nm

    chart = chart.changed(cell_size_nm=cell_size_nm, period_minutes=period_minutes)
    grown = _covering_within_limits(chart, np.append(first.corners_nm, suited.corners_nm), n_periods)
    return grown.changed(follows_cloud=first.follows_cloud or not keeps_cell_size)


def grown_to_hold(grid: ChartGrid, points_nm: Points) -> ChartGrid:
    """Return a grid with more cells at its sides, if some finite points are outside it."""
    outside_nm = points_nm[grid.cell_under(points_nm) < 0]
    if not len(outside_nm):
        return grid
    # A point on the very edge of the box would still be outside the last cell.
    half_cell_nm = grid.chart.cell_size_nm * (1 + 1j) / 2
    wanted_nm = np.concatenate([grid.corners_nm, outside_nm - half_cell_nm, outside_nm + half_cell_nm])
    grown = _covering_within_limits(grid.chart, wanted_nm, grid.n_periods)
    return grown.changed(follows_cloud=grid.follows_cloud)


def _covering_within_limits(chart: Chart, points_nm: Points, n_periods: int) -> ChartGrid:
    """Return a grid around some points. Its cells are doubled until it is within half of the limits."""
    box = Box.around(points_nm)
    most_cells = min(limits.MAX_CELLS, limits.MAX_CELL_PERIODS / n_periods) / 2
    cell_size_nm = chart.cell_size_nm
    while box.size.real * box.size.imag / cell_size_nm**2 > most_cells:
        cell_size_nm *= 2
    return ChartGrid.covering(chart.changed(cell_size_nm=cell_size_nm), box.low, box.high, n_periods, 0)


def _suited_period_minutes(minutes: float) -> int:
    """Return the shortest round period that does not cut so many minutes into too many periods."""
    for period_minutes in _ROUND_PERIODS_MIN:
        most_periods = _MOST_LONGER_PERIODS if period_minutes >= 60 else _MOST_PERIODS_UNDER_AN_HOUR
        if minutes / period_minutes <= most_periods:
            return period_minutes
    return _ROUND_PERIODS_MIN[-1]


def _middle_of(sampled: SampledPaths) -> Position:
    """Return the middle of the paths over all their time, to a round figure."""

    def some(degrees: np.ndarray) -> np.ndarray:
        # The last positions are all taken, since every path has been released by then.
        return np.append(_spaced_out(degrees.ravel(), _POINTS_MEASURED), degrees[:, -1])

    latitude, longitude = centre_of(some(sampled.latitude), some(sampled.longitude))

    # The flat chart is less true the further from its centre. So where the paths end far apart, the centre
    # is half-way between the furthest of them, however few paths go to one side.
    projection = projection_at(latitude, longitude)
    ends_nm = projection.flatten(sampled.latitude[:, -1], sampled.longitude[:, -1])
    ends_nm = ends_nm[np.isfinite(ends_nm)]
    if len(ends_nm):
        box = extent(ends_nm)
        if abs(box.size) > _WIDEST_CENTRED_ON_MEAN_NM:
            latitude, longitude = projection.locate((box.low + box.high) / 2)
    return round(latitude, 2), round(longitude, 2)


def _snapshots(points_nm: Points) -> list[Points]:
    """Return the released points at some times, from the last to the first. points_nm: (times, points)."""
    stride = len(points_nm) // _TIMES_MEASURED + 1
    snapshots = [points[np.isfinite(points)] for points in (*points_nm[::-stride], points_nm[0])]
    return [points for points in snapshots if len(points)]


def _suited_cell_nm(snapshots: Sequence[Points], box: Box) -> float:
    """Return the smallest round cell that the cloud fills, even at its widest."""
    across_nm = max(box.size.real, box.size.imag)
    if len(snapshots[0]) < FEWEST_SAMPLED:
        wanted_nm = max(across_nm / _CELLS_ACROSS_A_FEW_TRACKS, 0.01)
        return min(_ROUND_CELLS_NM, key=lambda size_nm: abs(math.log(size_nm / wanted_nm)))

    each_quarter = snapshots[:: len(snapshots) // 4 + 1]
    tried = [points for points in each_quarter if len(points) >= FEWEST_SAMPLED]
    for size_nm in _ROUND_CELLS_NM:
        if size_nm >= across_nm / _MOST_CELLS_ACROSS and all(
            fills_cells(points, size_nm) for points in tried
        ):
            return size_nm
    return _ROUND_CELLS_NM[-1]
