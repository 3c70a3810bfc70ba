"""The shores, lakes and wide rivers within a box: as outlines to draw, and as polygons of land.

They come from GSHHG at full resolution, in which each shore is a closed ring. The largest ring has over a
million points, and a search needs only a few miles of it. So the rings are thinned to what matters within
the box before any geometry is built from them.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.sea.gshhg import ANTARCTICA, ISLAND_IN_LAKE, LAKE, read_points, ring_index

Shapes = NDArray[np.object_]
"""An array of shapely geometries."""

Bounds = tuple[float, float, float, float]
"""A `Box`, or its four numbers as a plain tuple."""

COAST_NOTICE = "Coast: GSHHG, good to about 200 m. Not for navigation."

# A degree of latitude is never as short as this, so a box is always at least as large as was asked.
_LEAST_NM_PER_DEGREE = 59
# A box never quite circles the globe, even at a pole, where a parallel has no length.
_WIDEST_HALF_BOX_DEG = 179.9
_LEAST_COSINE = 1e-6

_FEWEST_RING_POINTS = 4  # three corners, and the first again to close the ring
# The next three are assumptions, which trade memory and time.
_POINTS_PER_BATCH = 50_000  # rings are read about this many points at a time
_SHORT_RING_POINTS = 1000  # a ring with fewer is not worth thinning
_THINNING_MARGIN_DEG = 0.01  # points this close outside the box are all kept
# A continent is thinned once to a box whose sides are multiples of this, and each small box starts from that.
_REGION_STEP_DEG = 2
_WIDEST_REGION_DEG = 20  # a wider one would keep too many points in memory

# The data has a thin dam across each river's mouth. The river is widened by this much there, to breach it.
_DAM_DEG = 1.5e-3


class Box(NamedTuple):
    """A box of the globe, in degrees. Its longitudes may run past ±180."""

    west: float
    south: float
    east: float
    north: float


def box_around(latitude: float, longitude: float, radius_nm: float) -> Box:
    """Return a box that holds everything within a radius of a position."""
    radius_deg = radius_nm / _LEAST_NM_PER_DEGREE
    south = max(latitude - radius_deg, -90)
    north = min(latitude + radius_deg, 90)

    # A degree of longitude is shortest on the side of the box that is nearer to a pole.
    highest_latitude = max(-south, north)
    cosine = max(math.cos(math.radians(highest_latitude)), _LEAST_COSINE)
    half_width_deg = min(radius_deg / cosine, _WIDEST_HALF_BOX_DEG)
    return Box(longitude - half_width_deg, south, longitude + half_width_deg, north)


class _Rings(NamedTuple):
    """A batch of rings, with their points end to end."""

    numbers: Ints  # each ring's place in the index, (rings,)
    points: Floats  # longitude and latitude, (points, 2)
    last_points: Ints  # where each ring's last point is in `points`, (rings,)


def _rings_near(box: Box, least_size_deg: float = 0) -> Iterator[_Rings]:
    """Yield, in batches, the thinned rings that may reach into a box and are at least of a given size."""
    index = ring_index()
    is_in_band = (index.north >= box.south) & (index.south <= box.north)
    candidates = np.flatnonzero(is_in_band & (index.n_points >= _FEWEST_RING_POINTS))

    west = index.west[candidates]
    east = index.east[candidates]
    height_deg = index.north[candidates] - index.south[candidates]
    is_large_enough = np.maximum(east - west, height_deg) >= least_size_deg

    # The box may run past ±180, so each ring is also tried one turn of the globe to each side.
    for shift_deg in (-360, 0, 360):
        unshifted_box = Box(box.west - shift_deg, box.south, box.east - shift_deg, box.north)
        overlaps = (east >= unshifted_box.west) & (west <= unshifted_box.east)
        for numbers in _in_batches(candidates[overlaps & is_large_enough]):
            rings = _read_thinned(numbers, unshifted_box)
            yield rings._replace(points=rings.points + np.array([shift_deg, 0.0]))


def _in_batches(numbers: Ints) -> list[Ints]:
    """Split some rings' numbers into runs that each have about `_POINTS_PER_BATCH` points."""
    if not len(numbers):
        return []
    batch = ring_index().n_points[numbers].cumsum() // _POINTS_PER_BATCH
    return np.split(numbers, np.flatnonzero(np.diff(batch)) + 1)


def _read_thinned(numbers: Ints, box: Box) -> _Rings:
    """Read some rings, and keep only the points that are needed to get them right within the box."""
    region = _region_around(box)

    # A ring with more points than a batch is always the first of its batch.
    is_first_huge = ring_index().n_points[numbers[0]] > _POINTS_PER_BATCH
    if not is_first_huge or region.east - region.west > _WIDEST_REGION_DEG:
        return _thinned(_read(numbers), box)

    first = _huge_ring_in(int(numbers[0]), region)
    others = _read(numbers[1:])
    points = np.concatenate([first.points, others.points])
    last_points = np.append(first.last_points, len(first.points) + others.last_points)
    return _thinned(_Rings(numbers, points, last_points), box)


def _region_around(box: Box) -> Box:
    """Return a box with round sides that holds another, and that nearby boxes will share."""
    step = _REGION_STEP_DEG
    return Box(
        west=step * math.floor(box.west / step),
        south=step * math.floor(box.south / step),
        east=step * math.ceil(box.east / step),
        north=step * math.ceil(box.north / step),
    )


@lru_cache(maxsize=16)
def _huge_ring_in(number: int, region: Box) -> _Rings:
    """Return one ring, thinned to a region."""
    return _thinned(_read(np.array([number])), region)


def _read(numbers: Ints) -> _Rings:
    """Read all the points of some rings."""
    index = ring_index()
    n_points = index.n_points[numbers]
    return _Rings(numbers, read_points(index.first_point[numbers], n_points), n_points.cumsum() - 1)


def _thinned(rings: _Rings, box: Box) -> _Rings:
    """Keep only the points of some rings that are needed to get them right within a box."""
    numbers, points, last_points = rings
    longitude, latitude = points.T.copy()

    # Of a run of points that are beyond the same sides of the box, only its two ends are needed, since
    # the line between them is beyond those sides too. That leaves little of a continent.
    outcode = _outcodes(longitude, latitude, box)
    is_needed = outcode == 0
    run_ends = np.flatnonzero(outcode[1:] != outcode[:-1])
    is_needed[run_ends] = True
    is_needed[run_ends + 1] = True

    first_points = np.append(0, last_points[:-1] + 1)
    for first, last in zip(first_points, last_points, strict=True):
        if last - first < _SHORT_RING_POINTS:
            is_needed[first : last + 1] = True
        else:
            is_needed[_points_that_orient(latitude, first, last)] = True

    kept = np.flatnonzero(is_needed)
    return _Rings(numbers, points[kept], np.searchsorted(kept, last_points))


def _outcodes(longitude: Floats, latitude: Floats, box: Box) -> Ints:
    """Return each point's Cohen–Sutherland outcode: one bit for each side of the box that it is beyond."""
    is_beyond_sides = (
        longitude < box.west - _THINNING_MARGIN_DEG,
        latitude < box.south - _THINNING_MARGIN_DEG,
        longitude > box.east + _THINNING_MARGIN_DEG,
        latitude > box.north + _THINNING_MARGIN_DEG,
    )
    outcode = np.zeros(len(longitude), np.uint8)
    for bit, is_beyond in enumerate(is_beyond_sides):
        outcode |= is_beyond.view(np.uint8) << bit
    return outcode


def _points_that_orient(latitude: Floats, first: int, last: int) -> Ints:
    """Return the points that the ring from `first` to `last` must keep, wherever the box is.

    Its two ends close it. Which way it runs is told from its northernmost points and their neighbours.
    """
    ring_latitude = latitude[first:last]
    northernmost = first + np.flatnonzero(ring_latitude == ring_latitude.max())
    with_neighbours = northernmost[:, None] + np.array([-2, -1, 0, 1, 2])
    return np.append(with_neighbours.clip(first, last), [first, first + 1, last - 1, last])


class Outlines(NamedTuple):
    """Some rings of one level, end to end, for drawing."""

    places: Points  # longitude + i·latitude, (points,)
    is_last: Bools  # whether each point ends its ring, (points,)
    is_water: bool  # whether water lies inside these rings, and not land


def outlines_in(bounds: Bounds, detail_deg: float) -> list[Outlines]:
    """Return the shores in a box, in the order to paint them: land, then lakes, then islands in lakes.

    Nothing finer than `detail_deg` is kept. Points beyond the box are pressed onto its sides.
    """
    box = Box(*bounds)
    by_level: dict[int, list[Outlines]] = {ANTARCTICA: []}
    for rings in _rings_near(box, least_size_deg=detail_deg):
        in_box = rings.points.clip((box.west, box.south), (box.east, box.north))
        places = in_box.view(complex).ravel()
        kept = _points_to_draw(places, rings.last_points, detail_deg)

        ring_of_point = np.searchsorted(rings.last_points, kept)
        level_of_point = ring_index().level[rings.numbers][ring_of_point]
        for level in np.unique(level_of_point).tolist():
            points = kept[level_of_point == level]
            outlines = Outlines(places[points], np.isin(points, rings.last_points), level == LAKE)
            by_level.setdefault(level, []).append(outlines)

    # Each level lies inside the one below it. Antarctica has the highest number, but lies inside nothing.
    painting_order = by_level.pop(ANTARCTICA)
    for level in sorted(by_level):
        painting_order += by_level[level]
    return painting_order


def _points_to_draw(places: Points, last_points: Ints, detail_deg: float) -> Ints:
    """Return each ring's two ends, and every point that enters a new square of side `detail_deg`."""
    square = (places / detail_deg).round()
    is_kept = np.diff(square, prepend=np.nan) != 0
    is_kept[last_points] = True
    is_kept[last_points[:-1] + 1] = True
    return np.flatnonzero(is_kept)


class _Shores(NamedTuple):
    """Rings that have been cut to a box, as polygons. Each array is (polygons,)."""

    polygons: Shapes
    level: Ints
    is_river: Bools


def _shores_in(box: Box) -> _Shores:
    """Return the rings as polygons that are cut to a box. One ring may fall into several."""
    import shapely

    # Each list starts with an empty array, so that the open sea needs no case of its own.
    polygons = [np.zeros(0, object)]
    numbers = [np.zeros(0, int)]
    for rings in _rings_near(box):
        ring_of_point = np.searchsorted(rings.last_points, np.arange(len(rings.points)))
        whole = shapely.polygons(shapely.linearrings(rings.points, indices=ring_of_point))
        parts, ring_of_part = shapely.get_parts(shapely.clip_by_rect(whole, *box), return_index=True)
        has_area = shapely.area(parts) > 0
        polygons.append(parts[has_area])
        numbers.append(rings.numbers[ring_of_part[has_area]])

    index = ring_index()
    number = np.concatenate(numbers)
    return _Shores(np.concatenate(polygons), index.level[number], index.is_river[number])


@lru_cache(maxsize=8)
def land_in(bounds: Bounds, with_lakes: bool = True) -> Shapes:
    """Return the land in a box, as polygons in longitude and latitude.

    Wide rivers are always water, and open onto the sea. Lakes are water only `with_lakes`: nothing at sea
    can reach a lake, so a case at sea can leave them filled in.
    """
    import shapely

    box = Box(*bounds)
    shores = _shores_in(box)
    land = shores.polygons[~np.isin(shores.level, (LAKE, ISLAND_IN_LAKE))]

    is_inland_water = shores.is_river
    if with_lakes:
        is_inland_water = is_inland_water | (shores.level == LAKE)
    if not is_inland_water.any():
        return land

    inland_waters = shapely.make_valid(shores.polygons[is_inland_water])
    mouths = _river_mouths(shores.polygons[shores.is_river], land, box)
    water = shapely.union_all([*inland_waters, *mouths])
    shapely.prepare(water)

    # Cut the water out of the land, and then put back the islands that stand in it.
    is_flooded = shapely.intersects(water, land)
    land[is_flooded] = shapely.difference(shapely.make_valid(land[is_flooded]), water)
    islands = shores.polygons[shores.level == ISLAND_IN_LAKE]
    land = np.append(land, islands[shapely.intersects(water, islands)])

    # A cut can leave a collection that holds multipolygons and stray lines, so it is taken apart twice.
    parts = shapely.get_parts(shapely.get_parts(land))
    return parts[shapely.area(parts) > 0]


def _river_mouths(rivers: Shapes, land: Shapes, box: Box) -> list[object]:
    """Return a patch of water for each place where a river comes within a dam's width of the sea."""
    import shapely

    mouths = []
    for river in rivers:
        # Where the land was cut off by the box, its edge is not a shore.
        edges = shapely.boundary(land[shapely.intersects(land, river)])
        for sea_shore in shapely.difference(edges, shapely.box(*box).boundary):
            dam = shapely.intersection(shapely.buffer(river, _DAM_DEG), sea_shore)
            mouths.append(shapely.buffer(dam, _DAM_DEG))
    return mouths
