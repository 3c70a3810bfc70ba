"""The paths as points that move over the flat chart."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.grid import Chart, ChartGrid
from survsearch.case.paths import SampledPaths
from survsearch.notation.positions import Position

# Projecting is the slowest part of posing a problem, and most edits leave the tracks alone.
_recently_flattened: deque[tuple[Floats, Position, "Cloud"]] = deque(maxlen=2)


@dataclass(frozen=True, eq=False)
class Cloud:
    time_s: Floats  # (times,)
    points_nm: Points  # (times, points); NaN before release
    path: Ints  # (points,): the path that each point belongs to

    def at(self, time_s: Sequence[float] | Floats) -> Points:
        """(len(time_s), points): linear between the times, and held before the first and after the last."""
        place = np.interp(time_s, self.time_s, np.arange(len(self.time_s)))
        earlier = self.points_nm[np.floor(place).astype(int)]
        later = self.points_nm[np.ceil(place).astype(int)]
        later -= earlier
        later *= (place % 1).astype(np.float32)[:, None]
        later += earlier
        return later

    def cells_in(self, grid: ChartGrid) -> Ints:
        """(points, periods), at each period's midpoint."""
        return np.array([grid.cell_under(self.at([time_s])[0]) for time_s in grid.midpoints_s()]).T

    def held_still(self, time_s: Floats) -> "Cloud":
        """With each point staying where it first is at these times."""
        points_nm = self.at(time_s)
        first_nm = np.take_along_axis(points_nm, np.isfinite(points_nm).argmax(axis=0)[None], axis=0)
        return Cloud(time_s, np.where(np.isfinite(points_nm), first_nm, points_nm), self.path)

    def _around(self, start_s: float, end_s: float) -> slice:
        first, last = np.searchsorted(self.time_s, [start_s, end_s])
        return slice(max(first - 1, 0), last + 1)

    def between(self, start_s: float, end_s: float) -> Points:
        return self.points_nm[self._around(start_s, end_s)]

    def part(self, points: Ints, start_s: float, end_s: float) -> "Cloud":
        times = self._around(start_s, end_s)
        return Cloud(self.time_s[times], self.points_nm[times].take(points, axis=1), self.path[points])


def sampled_cloud(sampled: SampledPaths, chart: Chart) -> Cloud:
    centre = (chart.latitude, chart.longitude)
    for latitude, at, cloud in list(_recently_flattened):
        if latitude is sampled.latitude and at == centre and cloud.time_s is sampled.time_s:
            return cloud
    points = np.empty(sampled.latitude.T.shape, np.complex64)
    # In pieces, so that the window's thread gets its turn.
    for piece in np.array_split(np.arange(len(points)), points.size // 50_000 + 1):
        points[piece] = chart.projection.flatten(sampled.latitude.T[piece], sampled.longitude.T[piece])
    cloud = Cloud(sampled.time_s, points, np.arange(len(sampled)))
    _recently_flattened.append((sampled.latitude, centre, cloud))
    return cloud


def drawn_cloud(cells: Ints, grid: ChartGrid) -> Cloud:
    """A drawn path says only which cell, so it becomes a lattice that fills the cell."""
    side = int(np.clip(np.sqrt(4000 / len(cells)), 1, 20))
    steps = (np.arange(side) + 0.5) / side - 0.5
    lattice = (steps + 1j * steps[:, None]).ravel()
    points_nm = grid.chart.from_grid(grid.centres(cells.T)[:, :, None] + lattice).astype(np.complex64)
    path = np.arange(len(cells)).repeat(len(lattice))
    return Cloud(grid.midpoints_s(), points_nm.reshape(grid.n_periods, -1), path)


def joined(clouds: Sequence[Cloud]) -> Cloud:
    """One cloud or two as one, with the second's paths numbered after the first's."""
    if len(clouds) == 1:
        return clouds[0]
    first, second = clouds
    time_s = np.union1d(first.time_s, second.time_s)
    path = np.append(first.path, second.path + first.path[-1] + 1)
    return Cloud(time_s, np.hstack([first.at(time_s), second.at(time_s)]), path)


def systematic_sample(weight: Floats, count: int, offset: float) -> tuple[Ints, Floats]:
    """At most `count` indices, and weights for them with the same sum."""
    if np.count_nonzero(weight) <= count:
        return np.flatnonzero(weight), weight[weight != 0]
    running = weight.cumsum()
    picks = np.searchsorted(running, (np.arange(count) + offset) / count * running[-1])
    chosen, copies = np.unique(picks.clip(max=len(weight) - 1), return_counts=True)
    return chosen, copies * running[-1] / count
