"""The paths as points that move over the flat chart."""

from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case
from survsearch.case.grid import Chart
from survsearch.case.paths import SampledPaths

# Projecting is the slowest part of posing a problem, and most edits leave the tracks alone.
_recently_flattened: deque[tuple[np.ndarray, tuple[float, float], np.ndarray]] = deque(maxlen=2)


@dataclass(frozen=True, eq=False)
class Cloud:
    time_s: Floats  # (times,)
    points_nm: np.ndarray  # (times, points), complex; NaN before release
    path: Ints  # (points,): the path that each point belongs to

    def at(self, time_s: Any) -> np.ndarray:
        """(len(time_s), points): linear between the times, and held before the first and after the last."""
        place = np.interp(time_s, self.time_s, np.arange(len(self.time_s)))
        earlier = self.points_nm[np.floor(place).astype(int)]
        later = self.points_nm[np.ceil(place).astype(int)]
        later -= earlier
        later *= (place % 1).astype(np.float32)[:, None]
        later += earlier
        return later

    def part(self, points: Ints, start_s: float, end_s: float) -> "Cloud":
        first, last = np.searchsorted(self.time_s, [start_s, end_s])
        times = slice(max(first - 1, 0), last + 1)
        return Cloud(self.time_s[times], self.points_nm[times].take(points, axis=1), self.path[points])


def sampled_cloud(sampled: SampledPaths, chart: Chart) -> Cloud:
    centre = (chart.latitude, chart.longitude)
    points = next(
        (p for lat, at, p in list(_recently_flattened) if lat is sampled.latitude and at == centre), None
    )
    if points is None:
        points = np.empty(sampled.latitude.T.shape, np.complex64)
        # In pieces, so that the window's thread gets its turn.
        for piece in np.array_split(np.arange(len(points)), points.size // 50_000 + 1):
            points[piece] = chart.projection.flatten(sampled.latitude.T[piece], sampled.longitude.T[piece])
        _recently_flattened.append((sampled.latitude, centre, points))
    return Cloud(sampled.time_s, points, np.arange(len(sampled)))


def midpoints_s(case: Case) -> Floats:
    edges_s = case.grid.edges_s()
    return (edges_s[:-1] + edges_s[1:]) / 2


def cells_by_period(case: Case) -> Ints:
    """(paths, periods), with sampled paths binned at each period's midpoint."""
    cells, grid = case.drawn.cells, case.grid
    if case.sampled:
        cloud = sampled_cloud(case.sampled, grid.placed)
        binned = np.array(
            [grid.cell_at(grid.placed.to_grid(cloud.at([each])[0])) for each in midpoints_s(case)]
        )
        cells = np.vstack([cells, binned.T]) if len(cells) else binned.T
    if case.stationary:
        first_inside = np.take_along_axis(cells, (cells >= 0).argmax(axis=1)[:, None], axis=1)
        cells = np.where(np.maximum.accumulate(cells >= 0, axis=1), first_inside, -1)
    return cells


def whole_cloud(case: Case) -> Cloud:
    """Every path. A drawn path says only which cell, so it becomes a lattice that fills the cell."""
    grid, clouds = case.grid, []
    if n_drawn := len(case.drawn):
        side = int(np.clip(np.sqrt(4000 / n_drawn), 1, 20))
        steps = (np.arange(side) + 0.5) / side - 0.5
        lattice = (steps + 1j * steps[:, None]).ravel()
        points = grid.placed.from_grid(grid.centres(case.drawn.cells.T)[:, :, None] + lattice)
        path = np.arange(n_drawn).repeat(len(lattice))
        clouds.append(Cloud(midpoints_s(case), points.reshape(grid.n_periods, -1).astype(np.complex64), path))
    if case.sampled:
        clouds.append(sampled_cloud(case.sampled, grid.placed))
    cloud = clouds[0]
    if len(clouds) == 2:
        time_s = np.union1d(cloud.time_s, clouds[1].time_s)
        points = np.hstack([each.at(time_s) for each in clouds])
        cloud = Cloud(time_s, points, np.append(cloud.path, clouds[1].path + n_drawn))
    if case.stationary:
        points = cloud.at(midpoints_s(case))
        first = np.take_along_axis(points, np.isfinite(points).argmax(axis=0)[None], axis=0)
        cloud = Cloud(midpoints_s(case), np.where(np.isfinite(points), first, points), cloud.path)
    return cloud
