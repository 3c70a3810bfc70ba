"""What is on land, and where a drifting point meets it."""

import cmath
import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.notation.positions import Position
from survsearch.sea.projection import METRES_PER_NM, moved, wrap_longitude
from survsearch.sea.shorelines import Box, Shapes, box_around, land_in

if TYPE_CHECKING:
    from shapely import MultiPolygon

_MOST_CELLS_ACROSS = 1000
# In degrees of latitude. A stranded path lies this far off, so that its rounded position is still afloat.
_OFF_SHORE_DEG = 1e-4
# A blocked step is tried again turned by each of these, and shortened to its part in that direction.
_SLIDES = np.radians([25, -25, 50, -50, 75, -75])


def _as_one(polygons: Shapes) -> "MultiPolygon":
    import shapely

    land = shapely.multipolygons(polygons) if len(polygons) else shapely.MultiPolygon()
    shapely.prepare(land)
    return land


def is_on_land(latitude: float, longitude: float, *, with_lakes: bool = True) -> bool:
    import shapely

    land = land_in(box_around(latitude, longitude, 3), with_lakes)
    return bool(shapely.intersects_xy(land, longitude, latitude).any())


def is_inland(latitude: float, longitude: float) -> bool:
    """In a lake, or on land beside one: whether lakes matter to an incident here."""
    return is_on_land(*(nearest_water(latitude, longitude) or (latitude, longitude)), with_lakes=False)


@lru_cache(maxsize=64)
def nearest_water(latitude: float, longitude: float) -> Position | None:
    """The place itself if it is afloat. None if it is more than 2 NM inland."""
    import shapely

    if not is_on_land(latitude, longitude):
        return latitude, longitude
    land = _as_one(land_in(box_around(latitude, longitude, 3)))
    around_nm = np.geomspace(0.02, 2, 60)[:, None] * np.exp(2j * np.pi * np.arange(72) / 72)
    # With a little room all round, so that it is not left in a crack.
    trials_nm = around_nm.reshape(-1, 1) + 0.025 * np.array([0, 1, 1j, -1, -1j])
    north, east = moved(np.array(latitude), np.array(longitude), trials_nm * METRES_PER_NM)
    afloat = np.flatnonzero(~shapely.contains_xy(land, east, north).any(axis=1))
    return (float(north[afloat[0], 0]), float(wrap_longitude(east[afloat[0], 0]))) if len(afloat) else None


class LandTest:
    """For many points near one place, with longitudes continuous around it. It reads more coast as they
    spread. Points are longitude + i·latitude."""

    def __init__(self, latitude: float, longitude: float, *, with_lakes: bool) -> None:
        self._longitude, self._with_lakes = longitude, with_lakes
        self._load(box_around(latitude, longitude, 25))

    def _load(self, box: Box) -> None:
        import shapely

        self._box, self._land = box, _as_one(land_in(box, self._with_lakes))
        self._low, size = complex(*box[:2]), complex(*box[2:]) - complex(*box[:2])
        self._cell_deg = max(size.real, size.imag) / _MOST_CELLS_ACROSS
        if self._land.is_empty:
            return
        shore = shapely.get_coordinates(shapely.segmentize(shapely.boundary(self._land), self._cell_deg))
        column, row = ((shore - box[:2]) / self._cell_deg).astype(int).T
        marked = np.zeros((column.max(initial=0) + 5, row.max(initial=0) + 5), np.int32)
        marked[column + 2, row + 2] = 1
        self._shore_before = marked.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)

    def _reach(self, points: Points) -> None:
        west, south, east, north = self._box
        low = points.real.min(initial=east), points.imag.min(initial=north)
        high = points.real.max(initial=west), points.imag.max(initial=south)
        if low[0] <= west or low[1] <= south or high[0] >= east or high[1] >= north:
            across, up = (east - west) / 2, (north - south) / 2
            self._load((
                max(min(west, low[0] - across), self._longitude - 179), max(min(south, low[1] - up), -90),
                min(max(east, high[0] + across), self._longitude + 179), min(max(north, high[1] + up), 90),
            ))  # fmt: skip

    def on_land(self, latitude: Floats, longitude: Floats) -> Bools:
        import shapely

        points = wrap_longitude(longitude, self._longitude) + 1j * latitude
        self._reach(points)
        return shapely.contains_xy(self._land, points.real, points.imag)

    def meets(self, start: Points, end: Points) -> Bools:
        """Whether each straight step touches land. Only those near a shore get the exact test."""
        import shapely

        self._reach(end)
        met = np.zeros(len(start), bool)
        if self._land.is_empty:
            return met
        one, other = (start - self._low) / self._cell_deg, (end - self._low) / self._cell_deg
        (left, right), (low, high) = (
            (
                np.minimum(a, b).astype(np.intp).clip(0, size - 1),
                (np.maximum(a, b).astype(np.intp) + 3).clip(0, size - 1),
            )
            for a, b, size in zip(
                (one.real, one.imag), (other.real, other.imag), self._shore_before.shape, strict=True
            )
        )
        total = self._shore_before
        near = np.flatnonzero(total[right, high] - total[left, high] - total[right, low] + total[left, low])
        if len(near):
            met[near] = shapely.intersects(self._land, segments_of(start[near], end[near]))
        return met

    def stopped(self, start: Points, end: Points) -> Points:
        """Where steps that meet land come to rest."""
        afloat, step = np.zeros(len(start)), end - start
        for share in 0.5 ** np.arange(1, 6):
            afloat += share * ~self.meets(start, start + (afloat + share) * step)
        return start + np.maximum(afloat - _OFF_SHORE_DEG / np.maximum(np.abs(step), 1e-12), 0) * step

    def slid(self, start: Points, end: Points) -> Points:
        """Where steps that meet land get to along the shore. One that is boxed in stays."""
        squeeze, reached = np.cos(np.radians(start.imag)), start.copy()
        step, blocked = (end - start).real * squeeze + 1j * (end - start).imag, np.arange(len(start))
        for angle in _SLIDES:
            turned = step[blocked] * math.cos(angle) * cmath.exp(1j * angle)
            turned = turned.real / squeeze[blocked] + 1j * turned.imag
            is_free = ~self.meets(start[blocked], start[blocked] + 1.2 * turned)
            reached[blocked[is_free]] += turned[is_free]
            blocked = blocked[~is_free]
        return reached


def segments_of(start: complex | Points, end: Points) -> Shapes:
    import shapely

    ends = np.empty((len(end), 2), complex)
    ends[:, 0], ends[:, 1] = start, end
    return shapely.linestrings(ends.view(float).reshape(-1, 2, 2))
