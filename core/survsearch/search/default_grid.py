"""The grid that suits some tracks."""

import math
from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Points
from survsearch.case.grid import Chart, ChartGrid
from survsearch.case.paths import FEWEST_SAMPLED, SampledPaths
from survsearch.notation.positions import Position
from survsearch.notation.times import from_unix
from survsearch.sea.projection import centre_of
from survsearch.search.cloud import sampled_cloud
from survsearch.search.frames import extent, fills_cells

_ROUND_CELLS_NM = (0.1, 0.2, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 50, 100, 200)
_ROUND_PERIODS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 10080, 43200)
_MARGIN_CELLS = 2


def grid_for(
    sampled: SampledPaths,
    cell_size_nm: float | None = None,
    period_minutes: int | None = None,
    centre: Position | None = None,
) -> ChartGrid:
    """A grid that holds the tracks, from their first time to their last."""
    minutes = (sampled.time_s[-1] - sampled.time_s[0]) / 60
    if period_minutes is None:
        usual = (length for length in _ROUND_PERIODS_MIN if minutes / length <= (96 if length >= 60 else 20))
        period_minutes = next(usual, _ROUND_PERIODS_MIN[-1])
    centre = centre or _middle_of(sampled)
    chart = Chart(
        latitude=centre[0], longitude=centre[1], west_nm=0, north_nm=0, cell_size_nm=1,
        start=from_unix(sampled.time_s[0]), period_minutes=period_minutes,
    )  # fmt: skip
    points_nm = sampled_cloud(sampled, chart).points_nm
    clouds = [cloud[np.isfinite(cloud)] for cloud in points_nm[:: -(len(points_nm) // 200 + 1)]]
    clouds = [cloud for cloud in (*clouds, points_nm[0][np.isfinite(points_nm[0])]) if len(cloud)]
    corners = np.array([extent(cloud[:: (len(cloud) // 20_000) | 1]) for cloud in clouds])
    low, high = (
        complex(corners.real.min(), corners.imag.min()),
        complex(corners.real.max(), corners.imag.max()),
    )
    size_nm = cell_size_nm or _suited_cell_nm(clouds, max((high - low).real, (high - low).imag))
    n_periods = max(round(minutes / period_minutes), 1)
    grid = ChartGrid.covering(chart.changed(cell_size_nm=size_nm), low, high, n_periods, _MARGIN_CELLS)
    return grid.changed(follows_cloud=cell_size_nm is None and len(sampled) >= FEWEST_SAMPLED)


def _middle_of(sampled: SampledPaths) -> Position:
    every = max(sampled.latitude.size // 20_000, 1) | 1
    latitude, longitude = centre_of(
        *(
            np.append(degrees.ravel()[::every], degrees[:, -1])
            for degrees in (sampled.latitude, sampled.longitude)
        )
    )
    return round(latitude, 2), round(longitude, 2)


def _suited_cell_nm(clouds: Sequence[Points], extent_nm: float) -> float:
    """For the cloud at its widest. clouds: the finite points at each time."""
    if len(clouds[0]) < FEWEST_SAMPLED:
        return min(_ROUND_CELLS_NM, key=lambda size: abs(math.log(size / max(extent_nm / 30, 0.01))))
    late = [cloud for cloud in clouds[:: len(clouds) // 4 + 1] if len(cloud) >= FEWEST_SAMPLED]
    fitting = (
        size
        for size in _ROUND_CELLS_NM
        if size >= extent_nm / 150 and all(fills_cells(c, size) for c in late)
    )
    return next(fitting, _ROUND_CELLS_NM[-1])
