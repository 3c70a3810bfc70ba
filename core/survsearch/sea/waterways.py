"""The land on a flat chart, and a vessel's way round it. Points are complex, east + i·north, in NM.

A vessel must get from its base to its area, and from one leg to the next, without touching land. The way
is needed many times for each plan, and among islands the coast may have many thousands of corners.

First the land is widened by a clearance, and what is left is the water that a vessel may use. A way
through it is then found by the Bug2 algorithm of robot motion planning (as in the notes of Northeastern
University's course CS 4610, lecture 5). It heads straight for the goal, and follows any shore that blocks
it until it is back on the straight line. A robot must guess which way to turn, but we have the chart and
take the shorter side. Last, the way is drawn taut by string pulling: it skips the corners that it can see
past.

Bug2 takes one pass over the corners, and always finds a way if both ends are in the same stretch of water.
A visibility graph would give the shortest way, but must test pairs of corners. Bug2's way may be far from
the shortest, so a long detour is then shortened by `short_ways`.

The coast knows nothing of depths or dangers, so no way that is found here is fit for navigation.
"""

import math
import threading
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.sea.coast import as_one_shape, segments_of
from survsearch.sea.land_raster import LandRaster
from survsearch.sea.projection import Projection, wrap_longitude
from survsearch.sea.shore_following import Shores, detours
from survsearch.sea.shorelines import Box, Shapes, land_in
from survsearch.sea.short_ways import shortened_way

if TYPE_CHECKING:
    from shapely import Geometry

# The least clearance from land, which is several times the rounding of a printed position.
NEAREST_NM = 0.025
# The coast is smoothed by this share of the clearance, or by this distance if that is more. The water ends
# further out than the clearance by the smoothing and some slack. All three are assumptions: more of any
# gives fewer corners, and keeps a vessel further out than it need be.
_SMOOTHING_SHARE = 0.2
_LEAST_SMOOTHING_NM = 0.013
_SLACK_NM = 0.012
# The coast leaves out locks and narrow entrances, so a harbour this near the sea is taken to open on it.
_HARBOUR_NM = 3
# A leg near land is no longer than this, so that it bows little on a plotter's chart.
_LONGEST_LEG_NM = 6

# The numbers below are assumptions, which trade time for detail.
#
# A sheet's side is this times a power of two, and its centre lies on a lattice of quarters of that side.
_SMALLEST_SHEET_NM = 16
_LATTICE_STEPS_PER_SIDE = 4
# The box of the globe that is read for a sheet is found from points along its frame, a little enlarged.
_FRAME_POINTS_PER_SIDE = 8
_FRAME_ENLARGEMENT = 1.03
_LONGEST_EDGE_DEG = 0.1  # a longer edge of the land is split before it is projected, so that it can bend

_MITRE_LIMIT = 1.5  # a sharp headland is widened by at most this multiple of what a straight coast is
_SMALLEST_WATER_IN_CLEARANCES = 1.8  # a pool that is smaller than a square of this side is of no use
_LEAST_POINTS_FOR_RASTER = 200  # fewer points are tested for land one by one
_NEARLY_STRAIGHT = 1.01  # a way this many times as long as the straight line is not worth shortening

# A point is well inside a water if it has this much room to each side. If not, it is moved to a point that
# lies a nudge away from the water's nearest edge, in one of these many directions.
_ROOM_NM = 1e-4
_NUDGE_NM = 1e-3
_NUDGE_DIRECTIONS = 24

_SIGHT_LINES = 14  # string pulling tries at most this many of the turning points that lie ahead
_ROUNDING = 1e-9  # keeps a whole number from being rounded up to the next

_PROBE_STEP_NM = 2  # a straight line is tested in steps of at most this, to find the part that is blocked
_SEARCH_MARGINS_NM = (3, 15, 50, 130)  # a way is looked for within each of these of that part, in turn


def as_points(shape: "Geometry") -> Points:
    """Return the corners of a shapely geometry as complex points, (points,)."""
    import shapely

    return shapely.get_coordinates(shape).view(complex).ravel()


def length_nm(points_nm: Points) -> float:
    """Return the length of the line through some points."""
    return float(np.abs(np.diff(points_nm)).sum())


def in_short_legs(points_nm: Points) -> Points:
    """Return the same line with each long leg cut into equal short ones, which bow little on a plotter."""
    leg_lengths_nm = np.abs(np.diff(points_nm))
    piece_counts = np.maximum(np.ceil(leg_lengths_nm / _LONGEST_LEG_NM), 1).astype(int)

    pieces_nm = []
    for (start_nm, end_nm), n_pieces in zip(pairwise(points_nm), piece_counts, strict=True):
        pieces_nm.append(np.linspace(start_nm, end_nm, n_pieces, endpoint=False))
    return np.concatenate([*pieces_nm, points_nm[-1:]])


def _smoothing_nm(clearance_nm: float) -> float:
    """Return how far the coast may be smoothed for a vessel that keeps this clearance from it."""
    return max(_SMOOTHING_SHARE * clearance_nm, _LEAST_SMOOTHING_NM)


def water_edge_nm(clearance_nm: float) -> float:
    """Return how far off a straight coast the water ends, for a vessel that keeps this clearance."""
    return clearance_nm + _smoothing_nm(clearance_nm) + _SLACK_NM


class _LandInSquare:
    """The land in a square of the chart, which the sheets for every clearance share."""

    def __init__(self, projection: Projection, centre_nm: complex, side_nm: float, with_lakes: bool) -> None:
        import shapely

        half_diagonal_nm = side_nm / 2 * (1 + 1j)
        self._side_nm = side_nm
        self._south_west_nm = centre_nm - half_diagonal_nm
        north_east_nm = centre_nm + half_diagonal_nm
        self.frame = shapely.box(
            self._south_west_nm.real, self._south_west_nm.imag, north_east_nm.real, north_east_nm.imag
        )

        outline_nm = as_points(self.frame.segmentize(side_nm / _FRAME_POINTS_PER_SIDE))
        box = _box_that_holds(outline_nm, centre_nm, projection)
        self.islands: Shapes = _flattened(land_in(box, with_lakes), projection)
        self._shape_by_thread: dict[int, Geometry] = {}

    @property
    def shape(self) -> "Geometry":
        """Return the calling thread's own copy of all the land, prepared for quick tests."""
        thread = threading.get_ident()
        if thread not in self._shape_by_thread:
            self._shape_by_thread[thread] = as_one_shape(self.islands)
        return self._shape_by_thread[thread]

    def with_more(self, land: "Geometry") -> "_LandInSquare":
        """Return the same square with some more land, which is joined to any that it overlaps."""
        import shapely

        is_apart = ~shapely.intersects(land, self.islands)
        joined = shapely.union_all([land, *shapely.make_valid(self.islands[~is_apart])])
        polygons = [part for part in shapely.get_parts(joined) if part.geom_type == "Polygon"]

        square = copy(self)
        square.islands = np.concatenate([self.islands[is_apart], polygons])
        square._shape_by_thread = {}
        vars(square).pop("raster", None)
        return square

    @cached_property
    def raster(self) -> LandRaster:
        return LandRaster(self.shape, self._south_west_nm, self._side_nm)


class CoastSheet:
    """A square of the chart, with its land, and the stretches of water that keep a clearance from that.

    A method that takes `water` takes the index of one of `waters`.

    Threads may share a sheet. A prepared geometry builds its index as it is used, and crashes the program if
    two threads use it at once, so `land` and `waters` give each thread a copy of its own. Ask the sheet for
    them each time, and do not keep them.
    """

    def __init__(self, square: _LandInSquare, clearance_nm: float) -> None:
        self._square = square
        self.clearance_nm = clearance_nm
        self.frame = square.frame
        self.islands = square.islands  # the mainland too
        self._waters_by_thread: dict[int, Shapes] = {}
        self._shores_by_water: dict[int, Shores] = {}

    @property
    def land(self) -> "Geometry":
        """Return all the land as one geometry."""
        return self._square.shape

    def with_more_land(self, land: "Geometry") -> "CoastSheet":
        """Return a sheet on which a vessel keeps off some more polygons, as it does off the land."""
        return CoastSheet(self._square.with_more(land), self.clearance_nm)

    def holds(self, point_nm: complex) -> bool:
        """Return whether a point is inside the sheet's frame."""
        west, south, east, north = self.frame.bounds
        return bool(west < point_nm.real < east and south < point_nm.imag < north)

    def on_land(self, points_nm: Points) -> Bools:
        """Return whether each point is on land."""
        import shapely

        if points_nm.size < _LEAST_POINTS_FOR_RASTER or not len(self.islands):
            return shapely.contains_xy(self.land, points_nm.real, points_nm.imag)

        is_land, is_in_doubt = self._square.raster.verdicts(points_nm)
        doubtful_nm = points_nm[is_in_doubt]
        is_land[is_in_doubt] = shapely.contains_xy(self.land, doubtful_nm.real, doubtful_nm.imag)
        return is_land

    def is_roughly_land(self, points_nm: Points) -> Bools:
        """Estimate quickly whether each of many points is on land. The sheet must have some."""
        return self._square.raster.is_roughly_land(points_nm, self.land)

    def is_near_land(self, points_nm: Points, distance_nm: float) -> Bools:
        """Return whether each point is on land or within a distance of it."""
        import shapely

        return shapely.dwithin(self.land, shapely.points(points_nm.real, points_nm.imag), distance_nm)

    def rough_distances_from_land_nm(self, points_nm: Points) -> Floats:
        """Estimate quickly how far each of many points is from land. The sheet must have some."""
        return self._square.raster.rough_distances_nm(points_nm)

    def is_clear(self, start_nm: complex | Points, end_nm: Points) -> Bools:
        """Return whether a vessel can go straight to each end, and keep its clearance from land."""
        import shapely

        # The test for crossing is the quicker one, so distances are measured only for lines that pass it.
        lines = segments_of(start_nm, end_nm)
        is_clear = ~shapely.intersects(self.land, lines)
        is_clear[is_clear] = ~shapely.dwithin(self.land, lines[is_clear], self.clearance_nm)
        return is_clear

    @property
    def waters(self) -> Shapes:
        """Return a polygon for each stretch of water that a vessel can get about in within the sheet."""
        import shapely

        thread = threading.get_ident()
        if thread not in self._waters_by_thread:
            own_copies = shapely.from_wkb(self._waters_as_bytes)
            shapely.prepare(own_copies)
            self._waters_by_thread[thread] = own_copies
        return self._waters_by_thread[thread]

    @cached_property
    def _waters_as_bytes(self) -> Shapes:
        """Work out the stretches of water, and return each as well-known binary, to make copies from."""
        import shapely

        # Smoothing and mitred corners both keep the count of corners down.
        smooth_land = shapely.simplify(self.islands, _smoothing_nm(self.clearance_nm))
        widening_nm = water_edge_nm(self.clearance_nm)
        wide_land = shapely.buffer(smooth_land, widening_nm, join_style="mitre", mitre_limit=_MITRE_LIMIT)
        all_water = shapely.difference(self.frame, shapely.union_all(wide_land))

        waters = shapely.get_parts(all_water)
        smallest_nm2 = (_SMALLEST_WATER_IN_CLEARANCES * self.clearance_nm) ** 2
        return shapely.to_wkb(waters[shapely.area(waters) > smallest_nm2])

    def is_shut_in(self, water: int) -> bool:
        """Return whether a water has land all round it, so that no larger sheet could show a way out."""
        return bool(self.frame.contains_properly(self.waters[water].envelope))

    def water_of(self, points_nm: Points) -> Ints:
        """Return the index of the water that each point is in, or else of the nearest, (points,)."""
        if len(self.waters) == 1:
            return np.zeros(len(points_nm), int)
        return np.array([self._water_at(point_nm) for point_nm in points_nm.tolist()], int)

    @lru_cache(maxsize=20_000)  # noqa: B019 (the same paths are asked about for every trial area)
    def _water_at(self, point_nm: complex) -> int:
        """Return the index of the water that a point is in, or else of the nearest."""
        import shapely

        waters = self.waters
        is_inside = shapely.intersects_xy(waters, point_nm.real, point_nm.imag)
        if is_inside.any():
            return int(is_inside.argmax())

        # A shortest line uses a prepared polygon's index, where a distance would go through all its edges.
        point = shapely.Point(point_nm.real, point_nm.imag)
        box_distances_nm = shapely.distance(self._boxes_of_waters, point)
        nearest = 0
        least_nm = math.inf
        for water in box_distances_nm.argsort().tolist():
            if box_distances_nm[water] > least_nm:
                break
            distance_nm = shapely.shortest_line(waters[water], point).length
            if distance_nm < least_nm:
                nearest = water
                least_nm = distance_nm
        return nearest

    @cached_property
    def _boxes_of_waters(self) -> Shapes:
        import shapely

        return shapely.envelope(self.waters)

    @lru_cache(maxsize=5000)  # noqa: B019 (a route's points are asked about again in each round)
    def afloat(self, water: int, point_nm: complex) -> complex:
        """Return the point itself if it is well inside a water, or else one just inside the nearest edge."""
        import shapely

        polygon = self.waters[water]
        sides_nm = point_nm + _ROOM_NM * np.array([1, 1j, -1, -1j])
        if shapely.contains_xy(polygon, sides_nm.real, sides_nm.imag).all():
            return point_nm

        from_water = shapely.shortest_line(polygon, shapely.Point(point_nm.real, point_nm.imag))
        nearest_nm, _ = as_points(from_water)
        directions = np.exp(2j * np.pi * np.arange(_NUDGE_DIRECTIONS) / _NUDGE_DIRECTIONS)
        nudged_nm = nearest_nm + _NUDGE_NM * directions
        is_inside = shapely.contains_xy(polygon, nudged_nm.real, nudged_nm.imag)
        return complex(nudged_nm[is_inside.argmax()])

    @lru_cache(maxsize=2000)  # noqa: B019 (so are the ways between them)
    def way(self, water: int, start_nm: complex, end_nm: complex) -> Points:
        """Return the turning points of a way through one water. An end that is outside is moved into it."""
        if water not in self._shores_by_water:
            self._shores_by_water[water] = Shores.of(self.waters[water])
        start_nm = self.afloat(water, start_nm)
        end_nm = self.afloat(water, end_nm)

        # Go straight on, and take the shorter side of each shore that is met.
        shorter_sides_nm = [
            min(detour.forward_nm, detour.backward_nm, key=length_nm)
            for detour in detours(self._shores_by_water[water], start_nm, end_nm)
        ]
        way_nm = np.concatenate([[start_nm], *shorter_sides_nm, [end_nm]])

        # Pulling from each end in turn cuts corners that one pull leaves.
        pulled_from_start_nm = self.taut(way_nm)
        pulled_from_end_nm = self.taut(pulled_from_start_nm[::-1])
        return pulled_from_end_nm[::-1]

    def taut(self, points_nm: Points) -> Points:
        """Shorten a way by string pulling: from each turning point, go straight to the furthest in sight."""
        last = len(points_nm) - 1
        here = 0
        kept = [here]
        while here < last:
            ahead = here + _jumps_to_try(last - here)
            in_sight = ahead[self.is_clear(points_nm[here], points_nm[ahead])]
            here = int(in_sight.max(initial=here + 1))
            kept.append(here)
        return points_nm[kept]


@cache
def _jumps_to_try(longest: int) -> Ints:
    """Return a few whole numbers from 1 to `longest`, rising about geometrically."""
    jumps = longest ** np.linspace(0, 1, _SIGHT_LINES)
    return np.unique(np.ceil(jumps - _ROUNDING).astype(int))


def _box_that_holds(outline_nm: Points, centre_nm: complex, projection: Projection) -> Box:
    """Return a box of the globe that holds an outline on the chart, with a little to spare."""
    enlarged_nm = centre_nm + _FRAME_ENLARGEMENT * (outline_nm - centre_nm)
    latitude, longitude = projection.locate(enlarged_nm)
    _, centre_longitude = projection.locate(centre_nm)
    longitude = wrap_longitude(longitude, around=centre_longitude)
    return Box(longitude.min(), latitude.min(), longitude.max(), latitude.max())


def _flattened(polygons: Shapes, projection: Projection) -> Shapes:
    """Return polygons in longitude and latitude as polygons on the chart."""
    import shapely

    def flatten(coordinates: Floats) -> Floats:
        longitude, latitude = coordinates.T
        return projection.flatten(latitude, longitude).view(float).reshape(-1, 2)

    # Where the land was cut to a box its edges are straight in degrees, and must bend with the graticule.
    return shapely.transform(shapely.segmentize(polygons, _LONGEST_EDGE_DEG), flatten)


_land_in_square = lru_cache(maxsize=200)(_LandInSquare)


@lru_cache(maxsize=300)
def _sheet(coast: "Coast", centre_nm: complex, side_nm: float) -> CoastSheet:
    """Return a sheet, and keep it for the next time that it is wanted."""
    square = _land_in_square(coast.projection, centre_nm, side_nm, coast.with_lakes)
    return CoastSheet(square, coast.clearance_nm)


@dataclass(frozen=True)
class Coast:
    """All the coast of one chart. Its sheets are read as they are needed."""

    projection: Projection
    with_lakes: bool  # whether lakes are water, or are left filled in
    clearance_nm: float = NEAREST_NM  # no way comes nearer to land than this

    def with_clearance(self, clearance_nm: float) -> "Coast":
        """Return the same coast, for a vessel that keeps another distance from it."""
        return replace(self, clearance_nm=max(clearance_nm, NEAREST_NM))

    def sheet_around(self, points_nm: Points, margin_nm: float = 1) -> CoastSheet:
        """Return a sheet that holds the points and a margin around them.

        Sheets come in a few sizes and lie on a lattice, so that most are used again.
        """
        south_west_nm = complex(points_nm.real.min(), points_nm.imag.min())
        north_east_nm = complex(points_nm.real.max(), points_nm.imag.max())
        diagonal_nm = north_east_nm - south_west_nm
        middle_nm = south_west_nm + diagonal_nm / 2
        extent_nm = max(diagonal_nm.real, diagonal_nm.imag) + 2 * max(margin_nm, self.clearance_nm)

        # The centre may move half a step of the lattice either way, so one step of the side is not counted.
        least_side_nm = extent_nm * _LATTICE_STEPS_PER_SIDE / (_LATTICE_STEPS_PER_SIDE - 1)
        n_doublings = math.ceil(math.log2(max(least_side_nm / _SMALLEST_SHEET_NM, 1)))
        side_nm = _SMALLEST_SHEET_NM * 2**n_doublings

        lattice_step_nm = side_nm / _LATTICE_STEPS_PER_SIDE
        centre_nm = complex(np.round(middle_nm / lattice_step_nm)) * lattice_step_nm
        return _sheet(self, centre_nm, side_nm)

    @lru_cache(maxsize=500)  # noqa: B019 (a `Coast` is small, and equal ones should share their ways)
    def way(
        self, start_nm: complex, end_nm: complex, from_harbour: bool, tolerated_detour_nm: float = 0
    ) -> Points | None:
        """Return the turning points of a vessel's way to a point afloat, or None if there is no way.

        With `from_harbour`, a start in water that the coast shuts in is taken to open on the sea nearby.
        To save time, a way whose detour is under `tolerated_detour_nm` is not shortened.
        """
        blocked_part = self._blocked_part(start_nm, end_nm)
        if blocked_part is None:
            return np.array([start_nm, end_nm])

        # Only the blocked part needs a way round, which keeps the sheets small on a long passage.
        before_nm, beyond_nm = blocked_part
        way_round_nm = self._way_round(before_nm, beyond_nm, from_harbour)
        if way_round_nm is None:
            return None

        way_nm = np.concatenate([[start_nm, before_nm], way_round_nm, [beyond_nm, end_nm]])
        is_new_point = np.append(True, np.diff(way_nm) != 0)
        taut_nm = self.sheet_around(way_nm).taut(way_nm[is_new_point])

        straight_nm = abs(end_nm - start_nm)
        if length_nm(taut_nm) > max(_NEARLY_STRAIGHT * straight_nm, straight_nm + tolerated_detour_nm):
            return in_short_legs(shortened_way(taut_nm, self.sheet_around(taut_nm)))
        return in_short_legs(taut_nm)

    def _blocked_part(self, start_nm: complex, end_nm: complex) -> tuple[complex, complex] | None:
        """Return points on a straight line before and beyond all that blocks it, or None if it is clear."""
        sheet = self.sheet_around(np.array([start_nm, end_nm]))
        n_steps = int(abs(end_nm - start_nm) / _PROBE_STEP_NM) + 1
        points_nm = np.linspace(start_nm, end_nm, n_steps + 1)
        blocked_steps = np.flatnonzero(~sheet.is_clear(points_nm[:-1], points_nm[1:]))
        if not len(blocked_steps):
            return None

        # Take in one clear step at each end, where there is one.
        first_step = max(blocked_steps[0] - 1, 0)
        last_step = min(blocked_steps[-1] + 1, n_steps - 1)
        return complex(points_nm[first_step]), complex(points_nm[last_step + 1])

    def _way_round(self, start_nm: complex, end_nm: complex, from_harbour: bool) -> Points | None:
        """Look on ever larger sheets for a water that joins two points, and return the way through it."""
        for margin_nm in _SEARCH_MARGINS_NM:
            sheet = self.sheet_around(np.array([start_nm, end_nm]), margin_nm)
            if not len(sheet.waters):
                continue
            start_water = sheet.water_of(np.array([start_nm])).item()
            end_water = sheet.water_of(np.array([end_nm])).item()

            is_far_inland = abs(sheet.afloat(start_water, start_nm) - start_nm) > _HARBOUR_NM
            if is_far_inland:
                return None

            entry_nm = sheet.afloat(end_water, start_nm)
            is_start_shut_in = sheet.is_shut_in(start_water)
            harbour_opens = from_harbour and is_start_shut_in and abs(entry_nm - start_nm) <= _HARBOUR_NM
            if start_water == end_water or harbour_opens:
                return sheet.way(end_water, entry_nm, sheet.afloat(end_water, end_nm))

            # A larger sheet can join the two waters only if both run off the edge of this one.
            if is_start_shut_in or sheet.is_shut_in(end_water):
                return None
        return None
