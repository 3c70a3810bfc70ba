"""A smooth map of where the survivor may be, and the outlines that hold most of it."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.grid import ChartGrid

_FINE = 3  # the map's pixels across one of the frame's cells
_BLUR_CELLS, _MARGIN_CELLS = 0.7, 3


@dataclass(frozen=True, eq=False)
class ProbabilityMap:
    """A pixel's rank is the probability of all likelier places: the 50 % outline is where it is 0.5."""

    rank: Floats  # (rows, columns), from the north-west
    corner_nm: complex
    pixel_nm: float

    def _to_chart(self, places: Points) -> Points:
        return self.corner_nm + self.pixel_nm * places.conj()

    @property
    def corners_nm(self) -> Points:
        """The north-west one and the south-east one."""
        return self._to_chart(np.array([0, complex(*self.rank.shape[::-1])]))

    @property
    def likeliest_nm(self) -> complex:
        row, column = np.unravel_index(self.rank.argmin(), self.rank.shape)
        return complex(self._to_chart(np.array(complex(column + 0.5, row + 0.5))))

    def rank_at(self, point_nm: complex) -> float:
        place = (point_nm - self.corner_nm).conjugate() / self.pixel_nm
        is_inside = 0 <= place.imag < len(self.rank) and 0 <= place.real < self.rank.shape[1]
        return float(self.rank[int(place.imag), int(place.real)]) if is_inside else 1.0

    def area_nm2(self, share: float) -> float:
        return float((self.rank <= share).sum() * self.pixel_nm**2)

    def outline_nm(self, share: float) -> Points:
        """(segments, 2), by marching squares."""
        level = self.rank - share
        around = np.array([level[:-1, :-1], level[:-1, 1:], level[1:, 1:], level[1:, :-1]])
        row, column, side = np.nonzero(((around > 0) != np.roll(around > 0, -1, axis=0)).transpose(1, 2, 0))
        one, other, corners = (
            around[side, row, column],
            around[(side + 1) % 4, row, column],
            np.array([0, 1, 1 + 1j, 1j, 0]),
        )
        crossing = corners[side] + (corners[side + 1] - corners[side]) * one / (one - other)
        return self._to_chart(column + 0.5 + 1j * (row + 0.5) + crossing).reshape(-1, 2)


def probability_map(points_nm: Points, weight: Floats, frame: ChartGrid) -> ProbabilityMap:
    """frame: cells that suit the points. The weights sum to 1; a NaN point is not yet adrift."""
    is_adrift, fine = np.isfinite(points_nm), _FINE if frame.n_cells <= 12_000 else 1
    weight = weight[is_adrift] / (weight[is_adrift].sum() or 1)
    places = (frame.chart.to_grid(points_nm[is_adrift]) + _MARGIN_CELLS * (1 + 1j)) * fine
    n_rows, n_columns = ((size + 2 * _MARGIN_CELLS) * fine for size in (frame.rows, frame.columns))
    is_inside = (places.real >= 0) & (places.real < n_columns) & (places.imag >= 0) & (places.imag < n_rows)
    pixel = places.imag[is_inside].astype(int) * n_columns + places.real[is_inside].astype(int)
    chances = np.bincount(pixel, weight[is_inside], n_rows * n_columns)

    def blur(size: int) -> Floats:
        apart = (np.arange(size) - np.arange(size)[:, None]) / (_BLUR_CELLS * fine)
        return np.exp(-(apart**2) / 2, where=np.abs(apart) < 4, out=np.zeros((size, size))).astype(np.float32)

    density = (blur(n_rows) @ chances.reshape(n_rows, n_columns).astype(np.float32) @ blur(n_columns)).ravel()
    # The outlines hold their share of the points themselves, which the blur would have widened.
    held = np.flatnonzero(chances)
    held = held[np.argsort(density[held])]
    likelier = chances[held][::-1].cumsum()[::-1] - chances[held] / 2
    rank = np.interp(density, np.append(0, density[held]), np.append(1, likelier))
    corner_nm = frame.chart.from_grid(-_MARGIN_CELLS * (1 + 1j))
    return ProbabilityMap(rank.reshape(n_rows, n_columns), corner_nm, frame.chart.cell_size_nm / fine)
