"""A smooth map of where the survivor may be, and the outlines that hold most of the probability.

The weighted points are counted in pixels and blurred, which is a binned kernel density estimate. Each pixel
is then given a rank: the probability of all the places that are likelier than it. So the 90 % outline is
the contour where the rank is 0.9, and it encloses the smallest area that holds that much.

Positions are complex numbers, east + i·north, in NM. A *place* is column + i·row, counted in pixels from
the map's north-west corner.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.frame import Frame
from survsearch.case.grid import ChartGrid
from survsearch.sea.contours import zero_contour

# These are assumptions, which trade a smooth outline against detail and time.
_PIXELS_ACROSS_A_CELL = 3
_MOST_CELLS_TO_CUT = 12_000  # a larger frame has one pixel for each cell
_BLUR_SIGMA_CELLS = 0.7
_BLUR_REACH_SIGMAS = 4
# The map reaches this far beyond its frame, which is beyond the blur, so that the outlines close.
_MARGIN_CELLS = 3


@dataclass(frozen=True, eq=False)
class PaneMap:
    """The rank of each pixel of one pane, from near 0 at the likeliest place to 1 far outside the cloud."""

    rank: Floats  # (rows, columns), from the north-west
    chance: Floats  # of being in each pixel, after the blur
    corner_nm: complex  # the north-west one
    pixel_nm: float

    def _to_chart(self, places: Points) -> Points:
        """Return the positions of some places. Rows count southward, hence the conjugate."""
        return self.corner_nm + self.pixel_nm * places.conj()

    @property
    def corners_nm(self) -> Points:
        """Return the map's north-west corner and its south-east one."""
        n_rows, n_columns = self.rank.shape
        return self._to_chart(np.array([0, complex(n_columns, n_rows)]))

    @property
    def likeliest_nm(self) -> complex:
        """Return the centre of the likeliest pixel."""
        row, column = np.unravel_index(self.rank.argmin(), self.rank.shape)
        centre = complex(column + 0.5, row + 0.5)
        return complex(self._to_chart(np.array(centre)))

    def rank_at(self, point_nm: complex) -> float:
        """Return the probability of all the places that are likelier than this one. Off the map it is 1."""
        n_rows, n_columns = self.rank.shape
        place = (point_nm - self.corner_nm).conjugate() / self.pixel_nm
        if 0 <= place.imag < n_rows and 0 <= place.real < n_columns:
            return float(self.rank[int(place.imag), int(place.real)])
        return 1.0

    def area_nm2(self, share: float) -> float:
        """Return the area inside the outline that holds a share of the probability."""
        n_pixels = np.count_nonzero(self.rank <= share)
        return float(n_pixels * self.pixel_nm**2)

    def outline_nm(self, share: float) -> Points:
        """Return the outline that holds a share of the probability, as loose segments, (segments, 2)."""
        first_centre = 0.5 + 0.5j
        return self._to_chart(first_centre + zero_contour(self.rank - share))


@dataclass(frozen=True, eq=False)
class ProbabilityMap:
    """The maps of all a frame's panes. They are ranked together, so an outline may lie on several."""

    frame: Frame[ChartGrid]
    panes: list[PaneMap]

    @property
    def is_empty(self) -> bool:
        """Tell whether nothing is adrift on it."""
        return all(pane.rank.min() == 1 for pane in self.panes)

    @property
    def likeliest_nm(self) -> complex:
        """Return the centre of the likeliest pixel."""
        return min(self.panes, key=lambda pane: pane.rank.min()).likeliest_nm

    def at_site(self, site: int) -> PaneMap:
        """Return the map of the pane that holds a site."""
        return self.panes[self.frame.panes.index(self.frame.pane_at(site))]

    def rank_at(self, point_nm: complex) -> float:
        """Return the probability of all the places that are likelier than this one. Off the map it is 1."""
        return min(pane.rank_at(point_nm) for pane in self.panes)

    def area_nm2(self, share: float) -> float:
        """Return the area inside the outline that holds a share of the probability."""
        return sum(pane.area_nm2(share) for pane in self.panes)


class _Pixels(NamedTuple):
    """One pane's pixels before they are ranked. Both arrays are (rows, columns)."""

    chances: Floats
    density: Floats  # blurred, and in proportion to the probability in a square mile
    corner_nm: complex
    pixel_nm: float

    @property
    def blurred_chances(self) -> Floats:
        """Return the density, scaled to the same sum as the chances."""
        return self.density * (self.chances.sum() / (self.density.sum() or 1))


def probability_map(points_nm: Points, weight: Floats, frame: Frame[ChartGrid]) -> ProbabilityMap:
    """Map some weighted points, (points,), on a frame whose cells suit them.

    A point that is NaN is not yet adrift, and the others share the whole probability.
    """
    is_adrift = np.isfinite(points_nm)
    shares = weight[is_adrift] / (weight[is_adrift].sum() or 1)
    by_pane = [_pixels_of(points_nm[is_adrift], shares, pane) for pane in frame.panes]

    density = np.concatenate([pixels.density.ravel() for pixels in by_pane])
    chances = np.concatenate([pixels.chances.ravel() for pixels in by_pane])
    # A point near two panes is in the margin of both, and must not count twice.
    chances /= max(chances.sum(), 1)
    ends = np.cumsum([pixels.chances.size for pixels in by_pane])
    ranks = np.split(_ranks(density, chances), ends[:-1])
    maps = [
        PaneMap(rank.reshape(pixels.chances.shape), pixels.blurred_chances, pixels.corner_nm, pixels.pixel_nm)
        for rank, pixels in zip(ranks, by_pane, strict=True)
    ]
    return ProbabilityMap(frame, maps)


def _pixels_of(points_nm: Points, shares: Floats, pane: ChartGrid) -> _Pixels:
    """Count the shares of some finite points, (points,), in a pane's pixels, and blur them."""
    pixels_across = _PIXELS_ACROSS_A_CELL if pane.n_cells <= _MOST_CELLS_TO_CUT else 1
    n_rows = (pane.rows + 2 * _MARGIN_CELLS) * pixels_across
    n_columns = (pane.columns + 2 * _MARGIN_CELLS) * pixels_across
    margin = _MARGIN_CELLS * (1 + 1j)

    places = (pane.chart.to_grid(points_nm) + margin) * pixels_across
    chances = _chances_by_pixel(places, shares, n_rows, n_columns)

    # The blur gathers from an area in proportion to a cell's, which differs from pane to pane.
    sigma_pixels = _BLUR_SIGMA_CELLS * pixels_across
    blurred = _blur(n_rows, sigma_pixels) @ chances.astype(np.float32) @ _blur(n_columns, sigma_pixels)
    density = blurred / pane.chart.cell_size_nm**2
    return _Pixels(chances, density, pane.chart.from_grid(-margin), pane.chart.cell_size_nm / pixels_across)


def _chances_by_pixel(places: Points, shares: Floats, n_rows: int, n_columns: int) -> Floats:
    """Add up the points' shares in each pixel, (rows, columns). Points off the map are left out."""
    column = places.real
    row = places.imag
    is_on_map = (column >= 0) & (column < n_columns) & (row >= 0) & (row < n_rows)
    pixel = row[is_on_map].astype(int) * n_columns + column[is_on_map].astype(int)
    chances = np.bincount(pixel, shares[is_on_map], n_rows * n_columns).astype(float, copy=False)
    return chances.reshape(n_rows, n_columns)


def _blur(n_pixels: int, sigma_pixels: float) -> Floats:
    """Return the matrix of a Gaussian blur along one axis, (pixels, pixels). Its scale does not matter."""
    sigmas_apart = (np.arange(n_pixels) - np.arange(n_pixels)[:, None]) / sigma_pixels
    is_in_reach = np.abs(sigmas_apart) < _BLUR_REACH_SIGMAS
    kernel = np.exp(-(sigmas_apart**2) / 2, where=is_in_reach, out=np.zeros((n_pixels, n_pixels)))
    return kernel.astype(np.float32)


def _ranks(density: Floats, chances: Floats) -> Floats:
    """Return, for each pixel, the probability of those that are denser. All three arrays are (pixels,).

    The blurred density only puts the pixels in order. What is added up is the points' own probability, so
    an outline holds its share of the points themselves, and is not widened by the blur.
    """
    occupied = np.flatnonzero(chances)
    thinnest_first = occupied[np.argsort(density[occupied])]
    own = chances[thinnest_first]
    own_and_denser = own[::-1].cumsum()[::-1]
    # Half of a pixel's own probability counts as likelier, and a density of 0 has the rank 1.
    rank_of_occupied = own_and_denser - own / 2
    return np.interp(density, np.append(0, density[thinnest_first]), np.append(1, rank_of_occupied))
