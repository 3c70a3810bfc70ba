"""What is on land, and where a drifting point meets it.

A drift moves thousands of points through hundreds of steps, and none may cross land. To test only where a
step ends would let a fast one jump over a spit or a barrier island. So each step is tested as a line
against the polygons of the land, which come from GSHHG (Wessel and Smith).

That exact test is slow, and most steps are nowhere near a shore. So a quick test comes first. The shore is
marked on a grid, which is kept as a summed-area table (Crow, "Summed-area tables for texture mapping",
1984, as scikit-image's `integral_image` gives it). Four look-ups in such a table count the marked cells in
a rectangle of any size, and so long steps cost no more than short ones. Only a step with some shore in its
rectangle gets the exact test.

A step that meets land either stops just short of it, at a point found by bisection, or slides along it.
"""

import cmath
import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.notation.positions import Position
from survsearch.sea.projection import METRES_PER_NM, moved, wrap_longitude
from survsearch.sea.shorelines import Box, Shapes, box_around, land_in

if TYPE_CHECKING:
    from shapely import MultiPolygon

# Water is looked for on circles around a position on land, out to the furthest that a start may be moved.
# The counts are assumptions, which trade time for finding a narrow channel.
_FIRST_CIRCLE_NM = 0.02
_LAST_CIRCLE_NM = 2
_N_CIRCLES = 60
_N_BEARINGS = 72
_SEA_ROOM_NM = 0.025  # the water must reach this far to each side, so that a start is not left in a crack
_NEARBY_COAST_NM = 3  # how much coast is read around one position: enough for the last circle

# How much coast a `LandTest` reads at first, and how many cells its grid has along the longer side. Both
# are assumptions, which trade the time to prepare for the time of each step.
_FIRST_COAST_NM = 25
_GRID_CELLS_ACROSS = 1000
_WIDEST_HALF_BOX_DEG = 179  # the coast that is read never quite circles the globe

# Bisection finds where a step meets land to 1/32 of its length.
_BISECTIONS = 5
# A stranded point lies this far (about 11 m) short of that, so that its rounded position is still afloat.
_OFF_SHORE_DEG = 1e-4
_SHORTEST_STEP_DEG = 1e-12  # a step of no length is not divided by

# A blocked step is tried again turned by each of these in order, until one is clear.
_SLIDE_ANGLES_RAD = np.radians([25, -25, 50, -50, 75, -75])
# It must be clear for this multiple of its length, so that it does not end on the shore. It is an assumption.
_SLIDE_LOOK_AHEAD = 1.2


def as_one_shape(polygons: Shapes) -> "MultiPolygon":
    """Return the polygons as one geometry, which is prepared so that many tests against it are quick."""
    import shapely

    shape = shapely.multipolygons(polygons) if len(polygons) else shapely.MultiPolygon()
    shapely.prepare(shape)
    return shape


def segments_of(start: complex | Points, end: Points) -> Shapes:
    """Return the straight line to each end, (lines,), from its own start or from one start for all."""
    import shapely

    ends = np.empty((len(end), 2), complex)
    ends[:, 0] = start
    ends[:, 1] = end
    coordinates = ends.view(float).reshape(-1, 2, 2)  # by line, by end, and then x and y
    return shapely.linestrings(coordinates)


def is_on_land(latitude: float, longitude: float, *, with_lakes: bool = True) -> bool:
    """Return whether a position is on land. Without `with_lakes`, a lake counts as land."""
    import shapely

    land = land_in(box_around(latitude, longitude, _NEARBY_COAST_NM), with_lakes)
    return bool(shapely.intersects_xy(land, longitude, latitude).any())


@lru_cache(maxsize=64)
def is_inland(latitude: float, longitude: float) -> bool:
    """Return whether lakes matter to an incident here: it is in a lake, beside one, or far from any water."""
    afloat = nearest_water(latitude, longitude)
    if afloat is not None:
        latitude, longitude = afloat
    return is_on_land(latitude, longitude, with_lakes=False)


@lru_cache(maxsize=64)
def nearest_water(latitude: float, longitude: float) -> Position | None:
    """Return the position itself if it is afloat, or else the nearest water. None if over 2 NM inland."""
    import shapely

    if not is_on_land(latitude, longitude):
        return latitude, longitude

    # The candidates lie on ever wider circles, so the first one that is afloat is the nearest.
    radii_nm = np.geomspace(_FIRST_CIRCLE_NM, _LAST_CIRCLE_NM, _N_CIRCLES)
    directions = np.exp(2j * np.pi * np.arange(_N_BEARINGS) / _N_BEARINGS)
    candidates_nm = (radii_nm[:, None] * directions).ravel()

    # Each is probed at five points: itself first, and then a little to each side.
    probes_nm = candidates_nm[:, None] + _SEA_ROOM_NM * np.array([0, 1, 1j, -1, -1j])
    latitudes, longitudes = moved(np.array(latitude), np.array(longitude), probes_nm * METRES_PER_NM)
    land = as_one_shape(land_in(box_around(latitude, longitude, _NEARBY_COAST_NM)))
    has_sea_room = ~shapely.contains_xy(land, longitudes, latitudes).any(axis=1)
    if not has_sea_room.any():
        return None

    nearest = has_sea_room.argmax()
    return float(latitudes[nearest, 0]), float(wrap_longitude(longitudes[nearest, 0]))


class _ShoreGrid:
    """The cells of a box that have some shore in them, kept as a summed-area table."""

    # The table begins with this many empty cells, and ends with as many. One is for the margin around a
    # step. The other is because a sum over a rectangle looks up the cell before it.
    _PADDING = 2

    def __init__(self, land: "MultiPolygon", box: Box) -> None:
        import shapely

        self._origin = complex(box.west, box.south)
        self._cell_deg = max(box.east - box.west, box.north - box.south) / _GRID_CELLS_ACROSS

        # With its points at most a cell apart, the shore is never more than one cell from a marked one.
        shore = shapely.segmentize(shapely.boundary(land), self._cell_deg)
        from_origin_deg = shapely.get_coordinates(shore) - (box.west, box.south)
        column, row = (from_origin_deg / self._cell_deg).astype(int).T

        n_columns = column.max(initial=0) + 1 + 2 * self._PADDING
        n_rows = row.max(initial=0) + 1 + 2 * self._PADDING
        marks = np.zeros((n_columns, n_rows), np.int32)
        marks[column + self._PADDING, row + self._PADDING] = 1
        self._marks_up_to = marks.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)

    def steps_near_shore(self, start: Points, end: Points) -> Ints:
        """Return the indices of the steps that have a marked cell in or beside their bounding rectangle."""
        start_cell = (start - self._origin) / self._cell_deg
        end_cell = (end - self._origin) / self._cell_deg
        table = self._marks_up_to
        n_columns, n_rows = table.shape
        left, right = self._limits(start_cell.real, end_cell.real, n_columns)
        bottom, top = self._limits(start_cell.imag, end_cell.imag, n_rows)

        n_marks = table[right, top] - table[left, top] - table[right, bottom] + table[left, bottom]
        return np.flatnonzero(n_marks)

    def _limits(self, start: Floats, end: Floats, size: int) -> tuple[Ints, Ints]:
        """Return, along one axis of the table, the index just before each step's rectangle and its last.

        The rectangle has a margin of one cell. On the low side, that and the one before cancel the padding.
        """
        before = np.minimum(start, end).astype(np.intp)
        last = np.maximum(start, end).astype(np.intp) + (self._PADDING + 1)
        return before.clip(0, size - 1), last.clip(0, size - 1)


class LandTest:
    """Tests many points and steps near one place against the land. It reads more coast as they spread.

    A point is longitude + i·latitude. Longitudes must be continuous around the place, and so may pass ±180.
    Arrays of points are (points,), and a step must start afloat.
    """

    def __init__(self, latitude: float, longitude: float, *, with_lakes: bool) -> None:
        self._longitude = longitude
        self._with_lakes = with_lakes
        self._read_coast(box_around(latitude, longitude, _FIRST_COAST_NM))

    def _read_coast(self, box: Box) -> None:
        self._box = box
        self._land = as_one_shape(land_in(box, self._with_lakes))
        self._shore_grid = None if self._land.is_empty else _ShoreGrid(self._land, box)

    def _cover(self, points: Points) -> None:
        """Read more coast if any of the points is outside the box that has been read."""
        box = self._box
        # With no points, the initial values leave the box as it is.
        west = points.real.min(initial=box.east)
        south = points.imag.min(initial=box.north)
        east = points.real.max(initial=box.west)
        north = points.imag.max(initial=box.south)
        is_outside = west <= box.west or south <= box.south or east >= box.east or north >= box.north
        if not is_outside:
            return

        # Reach half the box's size beyond the points, so that the coast is seldom read again.
        spare_width = (box.east - box.west) / 2
        spare_height = (box.north - box.south) / 2
        wanted_west = min(box.west, west - spare_width)
        wanted_south = min(box.south, south - spare_height)
        wanted_east = max(box.east, east + spare_width)
        wanted_north = max(box.north, north + spare_height)
        larger_box = Box(
            west=max(wanted_west, self._longitude - _WIDEST_HALF_BOX_DEG),
            south=max(wanted_south, -90),
            east=min(wanted_east, self._longitude + _WIDEST_HALF_BOX_DEG),
            north=min(wanted_north, 90),
        )
        self._read_coast(larger_box)

    def on_land(self, latitude: Floats, longitude: Floats) -> Bools:
        """Return whether each position is on land. Here the longitudes need not be continuous."""
        import shapely

        points = wrap_longitude(longitude, around=self._longitude) + 1j * latitude
        self._cover(points)
        return shapely.contains_xy(self._land, points.real, points.imag)

    def meets(self, start: Points, end: Points) -> Bools:
        """Return whether each straight step touches land."""
        import shapely

        self._cover(end)
        meets_land = np.zeros(len(start), bool)
        if self._shore_grid is None:
            return meets_land

        near = self._shore_grid.steps_near_shore(start, end)
        if len(near):
            meets_land[near] = shapely.intersects(self._land, segments_of(start[near], end[near]))
        return meets_land

    def stopped(self, start: Points, end: Points) -> Points:
        """Return where steps that meet land come to rest, just short of the shore."""
        step = end - start

        # Bisect for the share of each step that is clear of land.
        clear_share = np.zeros(len(start))
        for bisection in range(1, _BISECTIONS + 1):
            trial_share = clear_share + 0.5**bisection
            is_blocked = self.meets(start, start + trial_share * step)
            clear_share = np.where(is_blocked, clear_share, trial_share)

        off_shore_share = _OFF_SHORE_DEG / np.maximum(np.abs(step), _SHORTEST_STEP_DEG)
        return start + np.maximum(clear_share - off_shore_share, 0) * step

    def slid(self, start: Points, end: Points) -> Points:
        """Return where steps that meet land get to by sliding along the shore. One that is boxed in stays."""
        # A turn keeps its angle only if east and north have one scale, so shrink the degrees of longitude.
        longitude_scale = np.cos(np.radians(start.imag))
        step = end - start
        true_step = step.real * longitude_scale + 1j * step.imag

        reached = start.copy()
        blocked = np.arange(len(start))
        for angle in _SLIDE_ANGLES_RAD:
            # Keep only the part of the step that lies in the turned direction.
            true_slide = true_step[blocked] * math.cos(angle) * cmath.exp(1j * angle)
            slide = true_slide.real / longitude_scale[blocked] + 1j * true_slide.imag

            is_clear = ~self.meets(start[blocked], start[blocked] + _SLIDE_LOOK_AHEAD * slide)
            reached[blocked[is_clear]] += slide[is_clear]
            blocked = blocked[~is_clear]
        return reached
