"""Between the globe and a flat chart in nautical miles."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats, Points
from survsearch.notation.positions import Position

if TYPE_CHECKING:
    from pyproj import Geod

_Degrees = TypeVar("_Degrees", float, Floats)
METRES_PER_NM = 1852.0
M_S_PER_KN = METRES_PER_NM / 3600


def wrap_longitude(degrees: _Degrees, around: float = 0.0) -> _Degrees:
    """The same meridian, within 180° of `around`."""
    return degrees - 360 * np.round((degrees - around) / 360)


def centre_of(latitude: Floats, longitude: Floats) -> Position:
    """The mean direction from the Earth's centre, which is right across the 180th meridian."""
    known = np.isfinite(latitude)
    north, east = np.radians(latitude[known].astype(float)), np.radians(longitude[known].astype(float))
    equatorial = (np.cos(north) * np.exp(1j * east)).mean()
    mean_north = np.arctan2(np.sin(north).mean(), abs(equatorial))
    return float(np.degrees(mean_north)), float(np.angle(equatorial, deg=True))


@lru_cache(maxsize=1)
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


def course_and_distance(start: Position, end: Position) -> tuple[float, float]:
    """True bearing in degrees, and distance in NM."""
    bearing_deg, _, distance_m = _ellipsoid().inv(start[1], start[0], end[1], end[0])
    return bearing_deg % 360, distance_m / METRES_PER_NM


class Projection:
    """Lambert's azimuthal equal-area on WGS 84: every cell has its true area, and lengths are
    true to 0.1 % within 300 NM of the centre. Points are complex: east + i·north, in NM."""

    def __init__(self, latitude: float, longitude: float) -> None:
        from pyproj import Proj

        self._proj = Proj(proj="laea", lat_0=latitude, lon_0=longitude, ellps="WGS84", units="kmi")

    @overload
    def flatten(self, latitude: float, longitude: float) -> complex: ...
    @overload
    def flatten(self, latitude: Floats | Sequence[float], longitude: Floats | Sequence[float]) -> Points: ...
    def flatten(self, latitude: ArrayLike, longitude: ArrayLike) -> complex | Points:
        east, north = self._proj(np.asarray(longitude, float), np.asarray(latitude, float))
        known = np.isfinite(east)
        return np.where(known, east, np.nan) + 1j * np.where(known, north, np.nan)

    @overload
    def locate(self, points_nm: complex) -> Position: ...
    @overload
    def locate(self, points_nm: Points) -> tuple[Floats, Floats]: ...
    def locate(self, points_nm: complex | Points) -> Position | tuple[Floats, Floats]:
        """Latitude and longitude."""
        longitude, latitude = self._proj(np.real(points_nm), np.imag(points_nm), inverse=True)
        return latitude, longitude

    def positions(self, points_nm: complex | Sequence[complex] | Points) -> list[Position]:
        latitude, longitude = self.locate(np.atleast_1d(points_nm))
        return [(float(north), float(east)) for north, east in zip(latitude, longitude, strict=True)]

    def true_north(self, point_nm: complex) -> complex:
        """The unit vector that points north at a point."""
        latitude, longitude = self.locate(point_nm)
        ahead, behind = min(latitude + 1e-4, 90), latitude - 1e-4
        step = complex(self.flatten(ahead, longitude) - self.flatten(behind, longitude))
        return step / abs(step)


@lru_cache(maxsize=16)
def projection_at(latitude: float, longitude: float) -> Projection:
    return Projection(latitude, longitude)


def offsets_nm(latitude: Floats, longitude: Floats, origin: tuple[_Degrees, _Degrees]) -> Points:
    """East + i·north from a place nearby. It is quick, and good to about 1 % within 100 NM."""
    squeeze = np.cos(np.radians((latitude + origin[0]) / 2))
    return np.asarray(
        60 * (wrap_longitude(longitude - origin[1]) * squeeze + 1j * (latitude - origin[0])), complex
    )


def degrees_per_metre(latitude: Floats) -> tuple[Floats, Floats]:
    """North and east, on the WGS 84 ellipsoid."""
    cosine, eccentricity2 = np.cos(np.radians(latitude)), 0.00669438
    flattened = 1 - eccentricity2 * (1 - cosine**2)
    per_normal_radius = math.degrees(1) * np.sqrt(flattened) / 6378137
    return per_normal_radius * flattened / (1 - eccentricity2), per_normal_radius / np.maximum(cosine, 0.01)


def moved(latitude: Floats, longitude: Floats, step_m: complex | Points) -> tuple[Floats, Floats]:
    """By a short step, east + i·north."""
    north_deg_per_m, east_deg_per_m = degrees_per_metre(latitude)
    step = np.asarray(step_m)
    return latitude + step.imag * north_deg_per_m, longitude + step.real * east_deg_per_m


def bow_nm(length_nm: float, latitude: float) -> float:
    """How far a line that is straight on a plotter can lie from one that is straight on the flat chart."""
    return length_nm**2 * math.tan(math.radians(min(abs(latitude) + 1, 86))) / (6 * 3440)
