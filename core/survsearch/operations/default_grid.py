"""The grid that suits some tracks."""

import math

import numpy as np

from survsearch.arrays import Points
from survsearch.case.grid import Chart, ChartGrid
from survsearch.case.paths import SampledPaths
from survsearch.notation.times import from_unix
from survsearch.sea.projection import centre_of
from survsearch.search.cloud import sampled_cloud

_ROUND_CELLS_NM = (0.1, 0.2, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 50, 100, 200)
_ROUND_PERIODS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 10080, 43200)
_MARGIN_CELLS = 2


def grid_for(
    sampled: SampledPaths, cell_size_nm: float | None = None, period_minutes: int | None = None
) -> ChartGrid:
    """A grid that holds the tracks, from their first time to their last."""
    minutes = (sampled.time_s[-1] - sampled.time_s[0]) / 60
    if period_minutes is None:
        usual = (length for length in _ROUND_PERIODS_MIN if minutes / length <= (96 if length >= 60 else 20))
        period_minutes = next(usual, _ROUND_PERIODS_MIN[-1])
    every = max(sampled.latitude.size // 20_000, 1) | 1
    latitude, longitude = (
        np.append(v.ravel()[::every], v[:, -1]) for v in (sampled.latitude, sampled.longitude)
    )
    centre = [round(degrees, 2) for degrees in centre_of(latitude, longitude)]
    chart = Chart(
        latitude=centre[0], longitude=centre[1], west_nm=0, north_nm=0, cell_size_nm=1,
        start=from_unix(sampled.time_s[0]), period_minutes=period_minutes,
    )  # fmt: skip
    points = sampled_cloud(sampled, chart).points_nm
    low = complex(np.nanmin(points.real), np.nanmin(points.imag))
    high = complex(np.nanmax(points.real), np.nanmax(points.imag))
    if cell_size_nm is None:
        extent_nm = max((high - low).real, (high - low).imag)
        cell_size_nm = _suited_cell_nm(points, extent_nm)
    n_periods = max(round(minutes / period_minutes), 1)
    return ChartGrid.covering(chart.changed(cell_size_nm=cell_size_nm), low, high, n_periods, _MARGIN_CELLS)


def _suited_cell_nm(points: Points, extent_nm: float) -> float:
    """Finer cells fit the sample's noise, and promise more than they deliver. This is Scott's rule for
    a two-dimensional histogram, 3.5 σ n^(−1/4), on the cloud as it stands a third of the way through; and
    half as much again, which scores better on held-out paths, since a plan is fitted in many periods."""
    afloat = points[len(points) // 3 :]
    cloud = afloat[np.isfinite(afloat).sum(axis=1).argmax()]
    cloud = cloud[np.isfinite(cloud)]
    wanted_nm = extent_nm / 30
    if len(cloud) >= 10:
        sigma_nm = abs(np.linalg.det(np.cov(cloud.real, cloud.imag))) ** 0.25
        wanted_nm = max(1.5 * 3.5 * sigma_nm * len(cloud) ** -0.25, extent_nm / 300)
    return min(_ROUND_CELLS_NM, key=lambda size: abs(math.log(size / max(wanted_nm, 0.01))))
