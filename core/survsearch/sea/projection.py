"""Between the globe and a flat chart in nautical miles."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats
from survsearch.notation.positions import Position

METRES_PER_NM = 1852.0
M_S_PER_KN = METRES_PER_NM / 3600


def wrap_longitude(degrees: Any, around: float = 0.0) -> Any:
    """The same meridian, within 180° of `around`."""
    return degrees - 360 * np.round((degrees - around) / 360)


def centre_of(latitude: Floats, longitude: Floats) -> Position:
    """The mean direction from the Earth's centre, which is right across the 180th meridian."""
    known = np.isfinite(latitude)
    north, east = np.radians(latitude[known].astype(float)), np.radians(longitude[known].astype(float))
    equatorial = (np.cos(north) * np.exp(1j * east)).mean()
    return float(np.degrees(np.arctan2(np.sin(north).mean(), abs(equatorial)))), float(
        np.angle(equatorial, True)
    )


@lru_cache(maxsize=1)
def _ellipsoid() -> Any:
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

    def flatten(self, latitude: ArrayLike, longitude: ArrayLike) -> Any:
        east, north = self._proj(np.asarray(longitude, float), np.asarray(latitude, float))
        known = np.isfinite(east)
        return np.where(known, east, np.nan) + 1j * np.where(known, north, np.nan)

    def locate(self, points_nm: Any) -> tuple[Any, Any]:
        """Latitude and longitude."""
        longitude, latitude = self._proj(np.real(points_nm), np.imag(points_nm), inverse=True)
        return latitude, longitude

    def positions(self, points_nm: Any) -> list[Position]:
        return [(float(north), float(east)) for north, east in zip(*self.locate(points_nm), strict=True)]

    def true_north(self, point_nm: complex) -> complex:
        """The unit vector that points north at a point."""
        latitude, longitude = self.locate(point_nm)
        step = complex(
            self.flatten(min(latitude + 1e-4, 90), longitude) - self.flatten(latitude - 1e-4, longitude)
        )
        return step / abs(step)


@lru_cache(maxsize=16)
def projection_at(latitude: float, longitude: float) -> Projection:
    return Projection(latitude, longitude)
