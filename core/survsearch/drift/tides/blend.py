"""How much each of some places where the stream is known counts at any other place.

Such a place is called a gauge here: it is a diamond or a current station. The stream elsewhere is a mean of
the nearest gauges' by inverse distance weighting (Shepard's method). A weight falls to nothing at the
distance of the first gauge that is left out, so the mean has no jump where the nearest ones change. The
whole mean then fades with the distance of the nearest gauge, since nothing is known far from any.

Distance is measured by water, or the stream on one side of a spit would be given to the other. It is found by
Dijkstra's algorithm on a raster, in which neighbouring cells are joined unless land lies between them.

A gauge's direction is that of its own place, and where a channel bends it would run the paths aground. Water
cannot flow through a shore, so beside one the part of the stream that lies across it is taken away.

The stream in an inlet is fast because the inlet is narrow, and slows as the water spreads outside it. So a
gauge's share may be cut where the water is far wider than its own channel, in proportion to the two widths.

All that is too slow to do at every step of a drift. So the globe is cut into tiles, each tile's weights are
worked out when a path first enters it, and a step only looks them up.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.notation.positions import Position
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import offsets_nm, wrap_longitude

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NM_PER_DEGREE = 60
_LEAST_COSINE = 0.05  # keeps a tile at a pole from having no width
# These are assumptions, which trade time for detail.
_CELLS_UP_A_TILE = 200
_MOST_BLENDED = 4
# A cell whose middle is on land is tried at these shares of a cell from it, to keep a narrow channel open.
_OTHER_SPOTS_IN_CELL = (0.3 + 0.3j, -0.3 - 0.3j, 0.3 - 0.3j, -0.3 + 0.3j)
# A gauge or a path may be this many cells from the raster's water, since the coast is not exact.
_MOST_CELLS_FROM_WATER = 3
# The shore's direction is that of the land blurred over this many cells. The stream follows it wholly where
# the blurred land is at least this share as steep as on a straight coast, which is about a cell offshore.
_SHORE_BLUR_CELLS = 1.2
_STEEPNESS_TO_FOLLOW = 0.6
# A channel's width is the shortest of this many lines across it, through its gauge.
_N_CROSSINGS = 12
_FAR_NM = 1e6  # stands for a gauge that is out of reach

# Each pair of slices lines every cell up with one neighbour: east, north, north-east and north-west.
_NEIGHBOURS = (
    (np.s_[:, :-1], np.s_[:, 1:]),
    (np.s_[:-1, :], np.s_[1:, :]),
    (np.s_[:-1, :-1], np.s_[1:, 1:]),
    (np.s_[:-1, 1:], np.s_[1:, :-1]),
)


class Reach(NamedTuple):
    """How far a kind of gauge is trusted."""

    full_nm: float  # the stream is whole this far from the nearest gauge
    gone_nm: float  # and has faded to nothing here
    tile_deg: float  # the side of a tile, which sets the size of a cell too; it must divide 180
    # The stream is whole in water up to this many times as wide as the gauge's channel, and slower in wider.
    most_widening: float = math.inf


class Shares(NamedTuple):
    """The gauges that count at those of some places that lie in one tile."""

    places: Ints  # (places in the tile,): which of the places these are
    gauges: tuple[int, ...]  # the numbers of all the gauges that are near the tile
    nearest: Ints  # (places in the tile, blended): indices into `gauges`, the nearest first
    weights: Floats  # (places in the tile, blended): each row sums to 1, or to less where the stream fades
    # (places in the tile,): a vector across the shore, east + i·north. Its squared length is the share of the
    # stream in that direction that is taken away: 1 beside a shore, and 0 in open water.
    across_shore: Points


class _Raster:
    """The water in one tile and a margin round it. A point is longitude + i·latitude."""

    def __init__(self, south_west: complex, reach: Reach) -> None:
        self.middle = south_west + reach.tile_deg * (0.5 + 0.5j)
        self._cosine = max(math.cos(math.radians(self.middle.imag)), _LEAST_COSINE)
        self._height_deg = reach.tile_deg / _CELLS_UP_A_TILE
        n_columns = round(_CELLS_UP_A_TILE * self._cosine)
        self._width_deg = reach.tile_deg / n_columns
        self.cell_nm = self._height_deg * _NM_PER_DEGREE

        margin = math.ceil(reach.gone_nm / self.cell_nm)
        self.tile = np.s_[margin:-margin, margin:-margin]
        row, column = np.mgrid[-margin : _CELLS_UP_A_TILE + margin, -margin : n_columns + margin]
        self._points = south_west + (column + 0.5) * self._width_deg + 1j * (row + 0.5) * self._height_deg
        self._land = LandTest(self.middle.imag, self.middle.real, with_lakes=True)
        self.is_water = self._find_water()

    def _is_afloat(self, points: Points) -> Bools:
        return ~self._land.on_land(points.imag, points.real)

    def _find_water(self) -> Bools:
        """Return which cells have water, (rows, columns), and move each one's point onto its water."""
        from scipy import ndimage

        is_water = self._is_afloat(self._points.ravel()).reshape(self._points.shape)
        is_near_water = ndimage.binary_dilation(is_water, iterations=_MOST_CELLS_FROM_WATER)
        for spot in _OTHER_SPOTS_IN_CELL:
            cells = np.flatnonzero(is_near_water & ~is_water)
            tried = self._points.flat[cells] + spot.real * self._width_deg + 1j * spot.imag * self._height_deg
            is_afloat = self._is_afloat(tried)
            self._points.flat[cells[is_afloat]] = tried[is_afloat]
            is_water.flat[cells[is_afloat]] = True
        return is_water

    def _lengths_nm(self, steps_deg: Points) -> Floats:
        return _NM_PER_DEGREE * np.hypot(steps_deg.real * self._cosine, steps_deg.imag)

    def graph(self) -> "csr_array":
        """Return the distance between neighbouring cells that no land parts, (cells, cells)."""
        from scipy.sparse import csr_array

        numbers = np.arange(self.is_water.size, dtype=np.int32).reshape(self.is_water.shape)
        firsts = []
        seconds = []
        for here, there in _NEIGHBOURS:
            are_water = self.is_water[here] & self.is_water[there]
            firsts.append(numbers[here][are_water])
            seconds.append(numbers[there][are_water])
        first = np.concatenate(firsts)
        second = np.concatenate(seconds)

        points = self._points.ravel()
        is_open = ~self._land.meets(points[first], points[second])
        first = first[is_open]
        second = second[is_open]
        lengths_nm = self._lengths_nm(points[second] - points[first])
        both_ways = (np.append(first, second), np.append(second, first))
        return csr_array((np.tile(lengths_nm, 2), both_ways), shape=(numbers.size, numbers.size))

    def across_shore(self) -> Points:
        """Return, for each cell of the tile, (rows, columns), the vector that `Shares` describes."""
        from scipy import ndimage

        blurred = ndimage.gaussian_filter(self.is_water.astype(float), _SHORE_BLUR_CELLS)
        northward, eastward = np.gradient(blurred)
        slope = (eastward + 1j * northward)[self.tile]
        straight_coast_slope = 1 / (_SHORE_BLUR_CELLS * math.sqrt(2 * math.pi))
        share = np.minimum(np.abs(slope) / (_STEEPNESS_TO_FOLLOW * straight_coast_slope), 1)
        return np.sqrt(share) * np.exp(1j * np.angle(slope))

    def least_widths_nm(self) -> Floats:
        """Return the least width of the water at each tile cell, (rows, columns): twice the way to land."""
        from scipy import ndimage

        if self.is_water.all():
            return np.full(self.is_water[self.tile].shape, _FAR_NM)
        return 2 * self.cell_nm * ndimage.distance_transform_edt(self.is_water)[self.tile]

    def channel_width_nm(self, cell: int, furthest_nm: float) -> float:
        """Return the shortest line from shore to shore through a water cell, which is given by flat index.

        It is infinite if no line meets land on both sides within `furthest_nm`, as off an open coast.
        """
        n_rows, n_columns = self.is_water.shape
        row, column = divmod(cell, n_columns)
        cells_away = np.arange(1, furthest_nm / self.cell_nm)
        directions = np.exp(1j * np.pi * np.arange(2 * _N_CROSSINGS) / _N_CROSSINGS)
        rays = column + 1j * row + directions[:, None] * cells_away
        rows = rays.imag.round().astype(int).clip(0, n_rows - 1)
        columns = rays.real.round().astype(int).clip(0, n_columns - 1)

        cells_to_land = np.where(self.is_water[rows, columns], np.inf, cells_away).min(axis=1)
        one_way, other_way = np.split(cells_to_land, 2)
        return float((one_way + other_way).min()) * self.cell_nm

    def cell_of(self, position: Position) -> int | None:
        """Return the flat index of the water cell that a gauge belongs to, or None if it is far inland."""
        latitude, longitude = position
        gauge = complex(wrap_longitude(longitude, self.middle.real), latitude)
        row = np.abs(self._points[:, 0].imag - gauge.imag).argmin()
        column = np.abs(self._points[0].real - gauge.real).argmin()
        most = _MOST_CELLS_FROM_WATER
        around = np.s_[max(row - most, 0) : row + most + 1, max(column - most, 0) : column + most + 1]
        is_candidate = np.zeros_like(self.is_water)
        is_candidate[around] = self.is_water[around]
        cells = np.flatnonzero(is_candidate)
        if not len(cells):
            return None

        # The nearest cell in sight of the gauge is best. One that the coast puts ashore has none in sight.
        points = self._points.flat[cells]
        distances_nm = self._lengths_nm(points - gauge)
        if distances_nm.min() > (most + 1) * self.cell_nm:
            return None
        is_hidden = self._land.meets(np.full(len(cells), gauge), points)
        return int(cells[np.lexsort((distances_nm, is_hidden))[0]])


class _Tile(NamedTuple):
    """The weights in one tile. The fields are those of `Shares`, by row and column in place of by place."""

    gauges: tuple[int, ...]
    nearest: Ints
    weights: Floats
    across_shore: Points


class Blend:
    """The weights of some gauges, anywhere on the globe. A gauge's number is its place in `positions`."""

    def __init__(self, positions: Sequence[Position], reach: Reach) -> None:
        self._positions = positions
        self._latitude, self._longitude = np.transpose(positions)
        self._reach = reach
        self._tiles: dict[complex, _Tile | None] = {}  # by the south-west corner, counted in tiles

    def shares(self, latitude: Floats, longitude: Floats) -> Iterator[Shares]:
        """Yield the weights at some places, (places,), tile by tile. Those far from any gauge have none."""
        east = (longitude + 180) % 360 - 180
        in_tiles = (east + 1j * latitude) / self._reach.tile_deg
        corners = np.floor(in_tiles.real) + 1j * np.floor(in_tiles.imag)

        is_left = np.isfinite(corners)
        while is_left.any():
            corner = complex(corners[is_left.argmax()])
            places = np.flatnonzero(corners == corner)
            is_left[places] = False
            if corner not in self._tiles:
                self._tiles[corner] = self._make_tile(corner * self._reach.tile_deg)
            tile = self._tiles[corner]
            if tile is None:
                continue

            n_rows, n_columns, _ = tile.weights.shape
            within = in_tiles[places] - corner
            row = np.minimum((within.imag * n_rows).astype(int), n_rows - 1)
            column = np.minimum((within.real * n_columns).astype(int), n_columns - 1)
            cells = (row, column)
            yield Shares(
                places, tile.gauges, tile.nearest[cells], tile.weights[cells], tile.across_shore[cells]
            )

    def gauges_at(self, position: Position) -> list[int]:
        """Return the numbers of the gauges that count at a position, the nearest by water first."""
        # A quick look first, so that a position far from every gauge costs no tile.
        if np.abs(offsets_nm(self._latitude, self._longitude, position)).min() > self._reach.gone_nm:
            return []
        latitude, longitude = position
        for shares in self.shares(np.array([latitude]), np.array([longitude])):
            return [shares.gauges[index] for index in shares.nearest[shares.weights > 0]]
        return []

    def _gauges_near(self, south_west: complex) -> list[int]:
        """Return the numbers of the gauges that are within reach of a tile, in a straight line."""
        side_deg = self._reach.tile_deg
        longitude = wrap_longitude(self._longitude, south_west.real)
        closest_latitude = self._latitude.clip(south_west.imag, south_west.imag + side_deg)
        closest_longitude = longitude.clip(south_west.real, south_west.real + side_deg)
        distances_nm = np.abs(offsets_nm(self._latitude, longitude, (closest_latitude, closest_longitude)))
        return np.flatnonzero(distances_nm < self._reach.gone_nm).tolist()

    def _make_tile(self, south_west: complex) -> _Tile | None:
        """Work out the weights in the tile with this corner, or return None if no gauge is near it."""
        gauges = self._gauges_near(south_west)
        if not gauges:
            return None

        raster = _Raster(south_west, self._reach)
        if not raster.is_water.any():
            return None
        cells = [raster.cell_of(self._positions[gauge]) for gauge in gauges]
        distances_nm = self._distances_nm(raster, cells)
        nearest = np.argsort(distances_nm, axis=-1, kind="stable")[..., : _MOST_BLENDED + 1]
        nearest_nm = np.take_along_axis(distances_nm, nearest, axis=-1)
        weights = _weights(np.maximum(nearest_nm, raster.cell_nm / 2), self._reach)
        # The padding has no weight, so any gauge's index will do for it.
        blended = nearest[..., :_MOST_BLENDED].clip(max=len(gauges) - 1)
        weights = _slowed(weights, self._left_after_widening(raster, cells, blended))

        # Within a cell of a gauge, its own direction is better than the coast's.
        away_from_gauge = (nearest_nm[..., 0] / raster.cell_nm - 1).clip(0, 1)
        across_shore = (raster.across_shore() * away_from_gauge).astype(np.complex64)
        return _Tile(tuple(gauges), blended.astype(np.int16), weights, across_shore)

    def _left_after_widening(self, raster: _Raster, cells: Sequence[int | None], blended: Ints) -> Floats:
        """Return the share of each blended gauge's stream that the water's width leaves.

        `cells` has each gauge's own. `blended` indexes them, and it and the result are (rows, columns, 4).
        """
        channels_nm = np.full(len(cells), np.inf)
        for index, cell in enumerate(cells):
            if cell is not None:
                channels_nm[index] = raster.channel_width_nm(cell, self._reach.gone_nm)
        widths_nm = np.maximum(raster.least_widths_nm(), raster.cell_nm)
        left = self._reach.most_widening * channels_nm[blended] / widths_nm[..., None]
        return left.clip(max=1).astype(np.float32)

    def _distances_nm(self, raster: _Raster, cells: Sequence[int | None]) -> Floats:
        """Return each gauge's distance by water from each cell of the tile, (rows, columns, gauges + 4).

        `cells` has each gauge's own, or None for one that is far inland.
        The last columns are padding that is out of reach, so that there are always enough to choose from.
        """
        from scipy import ndimage
        from scipy.sparse.csgraph import dijkstra

        # A path can be afloat in a cell that counts as land. Such a cell borrows from the nearest water.
        cells_from_water, nearest_water = ndimage.distance_transform_edt(
            ~raster.is_water, return_indices=True
        )
        borrowed = np.ravel_multi_index(nearest_water, raster.is_water.shape)[raster.tile]

        graph = raster.graph()
        distances_nm = np.full((*borrowed.shape, len(cells) + _MOST_BLENDED), _FAR_NM, np.float32)
        for index, cell in enumerate(cells):
            if cell is not None:
                by_water_nm = dijkstra(graph, indices=cell, limit=self._reach.gone_nm)
                distances_nm[..., index] = np.minimum(by_water_nm[borrowed], _FAR_NM)
        distances_nm[cells_from_water[raster.tile] > _MOST_CELLS_FROM_WATER] = _FAR_NM
        return distances_nm


def _weights(nearest_nm: Floats, reach: Reach) -> Floats:
    """Return the weights, (..., blended), from the rising distances of one gauge more, (..., blended + 1)."""
    # The hair's breadth leaves some weight where all the gauges are equally far.
    hair_nm = 1e-3
    radius_nm = np.minimum(nearest_nm[..., -1:] + hair_nm, reach.gone_nm)
    closeness = (1 / nearest_nm[..., :-1] - 1 / radius_nm).clip(min=0) ** 2
    total = closeness.sum(axis=-1, keepdims=True)
    shares = closeness / np.where(total > 0, total, 1)

    fade = (reach.gone_nm - nearest_nm[..., :1]) / (reach.gone_nm - reach.full_nm)
    return shares * fade.clip(0, 1)


def _slowed(weights: Floats, left: Floats) -> Floats:
    """Return the weights, (..., blended), with only the share `left` of each gauge's stream.

    A gauge that is slowed also counts for that much less, so one in the open water is preferred to it.
    """
    preferred = weights * left
    total = preferred.sum(axis=-1, keepdims=True)
    shares = preferred / np.where(total > 0, total, 1)
    return shares * left * weights.sum(axis=-1, keepdims=True)
