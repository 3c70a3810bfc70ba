"""The land on a flat chart, and a vessel's way round it. Points are complex, in NM."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.sea.coast import segments_of
from survsearch.sea.projection import Projection, wrap_longitude
from survsearch.sea.shorelines import Shapes, land_in

if TYPE_CHECKING:
    from shapely import Geometry

# The water that a vessel may use ends this far off the coast, give or take its smoothing.
_OFF_LAND_NM, _SMOOTHED_NM = 0.05, 0.013
# No part of its route comes nearer than this, which is several times the rounding of a printed position.
NEAREST_NM = 0.025
_SMALLEST_SHEET_NM, _WIDEST_SEARCHED_NM = 16, 130
# The coast leaves out locks and narrow entrances, so a harbour this near the sea is taken to open on it.
_HARBOUR_NM = 3
_LONGEST_LEG_NM = 6


def as_points(shape: "Geometry") -> Points:
    import shapely

    return shapely.get_coordinates(shape).view(complex).ravel()


def length_nm(points_nm: Points) -> float:
    return float(np.abs(np.diff(points_nm)).sum())


def in_short_legs(points_nm: Points) -> Points:
    """Near land, a long leg must not bow on a plotter's chart."""
    counts = np.maximum(np.ceil(np.abs(np.diff(points_nm)) / _LONGEST_LEG_NM), 1).astype(int)
    legs = (
        np.linspace(start, end, count, endpoint=False)
        for (start, end), count in zip(pairwise(points_nm), counts, strict=True)
    )
    return np.concatenate([*legs, points_nm[-1:]])


class CoastSheet:
    """A square of the chart."""

    def __init__(self, projection: Projection, centre_nm: complex, side_nm: float, with_lakes: bool) -> None:
        import shapely

        half = side_nm / 2 * (1 + 1j)
        low, high = centre_nm - half, centre_nm + half
        self.frame = shapely.box(low.real, low.imag, high.real, high.imag)
        north, east = projection.locate(
            centre_nm + 1.03 * (as_points(self.frame.segmentize(side_nm / 8)) - centre_nm)
        )
        east = wrap_longitude(east, projection.locate(centre_nm)[1])

        def flatten(degrees: Floats) -> Floats:
            return projection.flatten(degrees[:, 1], degrees[:, 0]).view(float).reshape(-1, 2)

        # The cut edges are straight in degrees, and must bend with the graticule.
        polygons = land_in((east.min(), north.min(), east.max(), north.max()), with_lakes)
        self.islands: Shapes = shapely.transform(shapely.segmentize(polygons, 0.1), flatten)
        self.land = shapely.multipolygons(self.islands) if len(polygons) else shapely.MultiPolygon()
        shapely.prepare(self.land)
        self._edges: dict[int, tuple[Points, Ints]] = {}

    def on_land(self, points_nm: Points) -> Bools:
        import shapely

        return shapely.contains_xy(self.land, points_nm.real, points_nm.imag)

    def is_clear(self, start_nm: complex | Points, end_nm: Points) -> Bools:
        """Whether a vessel can go straight along each."""
        import shapely

        lines = segments_of(start_nm, end_nm)
        is_clear = ~shapely.intersects(self.land, lines)
        is_clear[is_clear] = ~shapely.dwithin(self.land, lines[is_clear], NEAREST_NM)
        return is_clear

    @cached_property
    def waters(self) -> Shapes:
        """Each stretch of water that a vessel can get about in without leaving the sheet."""
        import shapely

        smooth = shapely.simplify(self.islands, _SMOOTHED_NM)
        widened = shapely.buffer(smooth, _OFF_LAND_NM, join_style="mitre", mitre_limit=1.5)
        waters = shapely.get_parts(shapely.difference(self.frame, shapely.union_all(widened)))
        waters = waters[shapely.area(waters) > 0.002]
        shapely.prepare(waters)
        return waters

    def holds(self, point_nm: complex) -> bool:
        west, south, east, north = self.frame.bounds
        return bool(west < point_nm.real < east and south < point_nm.imag < north)

    def is_shut_in(self, water: int) -> bool:
        return bool(self.frame.contains_properly(self.waters[water].envelope))

    def water_of(self, points_nm: Points) -> Ints:
        """Which of `waters` each point is in, or nearest to."""
        import shapely

        tree, points = shapely.STRtree(self.waters), shapely.points(points_nm.real, points_nm.imag)
        which = np.full(len(points_nm), -1)
        for within_nm in (2 * _OFF_LAND_NM, 0):
            point, water = tree.query(shapely.buffer(points, 2 * _OFF_LAND_NM, quad_segs=1))
            is_in = shapely.dwithin(self.waters[water], points[point], within_nm)
            which[point[is_in]] = water[is_in]
        for point in np.flatnonzero(which < 0)[:1]:
            which[which < 0] = tree.nearest(points[point])
        return which

    def afloat(self, water: int, point_nm: complex) -> complex:
        """The nearest point that is inside that water, and not on its edge."""
        import shapely

        near_nm = point_nm + 1e-4 * np.array([1, 1j, -1, -1j])
        if shapely.contains_xy(self.waters[water], near_nm.real, near_nm.imag).all():
            return point_nm
        nearest_nm = as_points(
            shapely.shortest_line(self.waters[water], shapely.Point(point_nm.real, point_nm.imag))
        )[0]
        around_nm = nearest_nm + 1e-3 * np.exp(2j * np.pi * np.arange(24) / 24)
        return complex(
            around_nm[shapely.contains_xy(self.waters[water], around_nm.real, around_nm.imag).argmax()]
        )

    def way(self, water: int, start_nm: complex, end_nm: complex) -> Points:
        """Straight on, along each shore that is met by its shorter side, and then drawn taut."""
        import shapely

        if water not in self._edges:
            corners, ring = shapely.get_coordinates(shapely.get_rings(self.waters[water]), return_index=True)
            self._edges[water] = corners.view(complex).ravel(), ring
        corners_nm, ring = self._edges[water]
        start_nm, end_nm = self.afloat(water, start_nm), self.afloat(water, end_nm)
        local = (corners_nm - start_nm) / ((end_nm - start_nm) or 1e-9)
        edges = np.flatnonzero(np.diff(local.imag > 0) & (ring[:-1] == ring[1:]))
        one, other = local[edges], local[edges + 1]
        shares = one.real + (other - one).real * one.imag / (one - other).imag
        crossings = sorted(
            (share, edge) for share, edge in zip(shares, edges, strict=True) if 0 <= share <= 1
        )
        parts = [np.array([start_nm])]
        while crossings:
            first = crossings[0]
            last = next(crossing for crossing in reversed(crossings) if ring[crossing[1]] == ring[first[1]])
            low, high = np.searchsorted(ring, [ring[first[1]], ring[first[1]] + 1])
            shore, n_on = (
                np.roll(corners_nm[low : high - 1], low - first[1] - 1),
                (last[1] - first[1]) % (high - 1 - low),
            )
            meets, leaves = ([start_nm + share * (end_nm - start_nm)] for share in (first[0], last[0]))
            sides = (np.concatenate([meets, side, leaves]) for side in (shore[:n_on], shore[n_on:][::-1]))
            parts.append(min(sides, key=length_nm))
            crossings = crossings[crossings.index(last) + 1 :]
        return self.taut(self.taut(np.concatenate([*parts, [end_nm]]))[::-1])[::-1]

    def taut(self, points_nm: Points) -> Points:
        """From each turning point, go straight to the furthest one that is in sight."""
        kept, last = [0], len(points_nm) - 1
        while kept[-1] < last:
            ahead = kept[-1] + np.unique(
                np.ceil((last - kept[-1]) ** np.linspace(0, 1, 14) - 1e-9).astype(int)
            )
            kept.append(
                int(ahead[self.is_clear(points_nm[kept[-1]], points_nm[ahead])].max(initial=kept[-1] + 1))
            )
        return points_nm[kept]


@lru_cache(maxsize=200)
def _sheet(projection: Projection, centre_nm: complex, side_nm: float, with_lakes: bool) -> CoastSheet:
    return CoastSheet(projection, centre_nm, side_nm, with_lakes)


@dataclass(frozen=True)
class Coast:
    """Sheets are read as they are needed. They lie on a lattice, so that most are used again."""

    projection: Projection
    with_lakes: bool

    def sheet_around(self, points_nm: Points, margin_nm: float = 1) -> CoastSheet:
        low = complex(points_nm.real.min(), points_nm.imag.min())
        size = complex(points_nm.real.max(), points_nm.imag.max()) - low
        needed_nm = (max(size.real, size.imag) + 2 * margin_nm) * 4 / 3
        side_nm = _SMALLEST_SHEET_NM * 2 ** math.ceil(math.log2(max(needed_nm / _SMALLEST_SHEET_NM, 1)))
        centre_nm = complex(np.round((low + size / 2) / (side_nm / 4))) * side_nm / 4
        return _sheet(self.projection, centre_nm, side_nm, self.with_lakes)

    @lru_cache(maxsize=500)  # noqa: B019
    def way(self, start_nm: complex, end_nm: complex, from_harbour: bool) -> Points | None:
        """A vessel's, to a point afloat; None if there is none."""
        ends = np.array([start_nm, end_nm])
        whole = self.sheet_around(ends)
        steps = np.linspace(start_nm, end_nm, int(abs(end_nm - start_nm) / 2) + 2)
        blocked = np.flatnonzero(~whole.is_clear(steps[:-1], steps[1:]))
        if not len(blocked):
            return ends
        near = steps[[max(blocked[0] - 1, 0), min(blocked[-1] + 2, len(steps) - 1)]]
        for margin_nm in (3, 15, 50, _WIDEST_SEARCHED_NM):
            sheet = self.sheet_around(near, margin_nm)
            if not len(sheet.waters):
                continue
            own, water = (int(sheet.water_of(near[[end]])[0]) for end in (0, 1))
            first, last = (sheet.afloat(water, complex(point)) for point in near)
            is_shut_in = sheet.is_shut_in(own), sheet.is_shut_in(water)
            if abs(sheet.afloat(own, complex(near[0])) - near[0]) > _HARBOUR_NM:
                break
            if own == water or (from_harbour and is_shut_in[0] and abs(first - near[0]) <= _HARBOUR_NM):
                way = np.concatenate([ends[:1], near[:1], sheet.way(water, first, last), near[1:], ends[1:]])
                return in_short_legs(self.sheet_around(way).taut(way[np.append(True, np.diff(way) != 0)]))
            if any(is_shut_in):
                break
        return None
