"""Go between the globe and a flat chart in nautical miles.

Cells, areas and routes are all worked out on a plane. The chance of a find depends on the effort for each
unit of area, so the plane must keep areas true, wherever on the globe the incident is.

The chart is Lambert's azimuthal equal-area projection of the WGS 84 ellipsoid, centred on the incident and
computed by PROJ (its projection "laea"). Every cell has its true area, and lengths are true to 0.1 % within
300 NM of the centre. Each case has its own centre, so the 180th meridian and high latitudes need no special
treatment. The price is that north is straight up only on the centre's meridian: see `true_north`.

Drift takes short steps from many places, and needs no chart for them. `moved` and `offsets_nm` serve there,
and treat the Earth as flat close to each place.

A point on the chart is a complex number, east + i·north. A position is latitude and longitude in degrees.
"""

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

# The WGS 84 ellipsoid.
_EQUATORIAL_RADIUS_M = 6378137
_ECCENTRICITY_SQUARED = 0.00669438
# The sphere that serves for rough work.
_EARTH_RADIUS_NM = 3440
_NM_PER_DEGREE = 60

# North is found from two points this far (about 11 m) to each side along the meridian.
_NORTH_PROBE_DEG = 1e-4
# A degree of longitude is never taken as shorter than this share of the equator's, so that a step east
# stays finite at a pole.
_LEAST_COSINE = 0.01

# An arc of length L and curvature k lies L²k/8 from its chord. `bow_nm` errs on the wide side: it divides
# by less, and takes the curvature a little nearer the pole. Both margins are assumptions.
_BOW_DIVISOR = 6
_BOW_POLEWARD_DEG = 1
_BOW_HIGHEST_LATITUDE_DEG = 86  # the curvature has no limit at the pole itself


def wrap_longitude(degrees: _Degrees, around: float = 0.0) -> _Degrees:
    """Return the same meridian as a longitude within 180° of `around`."""
    whole_turns = np.round((degrees - around) / 360)
    return degrees - 360 * whole_turns


def centre_of(latitude: Floats, longitude: Floats) -> Position:
    """Return the middle of some positions, leaving out any whose latitude is NaN.

    It is their mean direction from the Earth's centre, which is right across the 180th meridian too.
    """
    is_known = np.isfinite(latitude)
    latitude_rad = np.radians(latitude[is_known].astype(float))
    longitude_rad = np.radians(longitude[is_known].astype(float))

    # Each direction has a part in the plane of the equator, held as a complex number, and a part along
    # the Earth's axis.
    mean_in_equator = (np.cos(latitude_rad) * np.exp(1j * longitude_rad)).mean()
    mean_along_axis = np.sin(latitude_rad).mean()

    centre_latitude = np.degrees(np.arctan2(mean_along_axis, abs(mean_in_equator)))
    centre_longitude = np.angle(mean_in_equator, deg=True)
    return float(centre_latitude), float(centre_longitude)


@lru_cache(maxsize=1)
def _ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


def course_and_distance(start: Position, end: Position) -> tuple[float, float]:
    """Return the true bearing at the start, in degrees, and the length in NM of the shortest line."""
    start_latitude, start_longitude = start
    end_latitude, end_longitude = end
    bearing_deg, _, distance_m = _ellipsoid().inv(
        start_longitude, start_latitude, end_longitude, end_latitude
    )
    return bearing_deg % 360, distance_m / METRES_PER_NM


def courses_and_distances(origin: Position, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """Return the true bearing in degrees and the distance in NM of many positions, in their own shape."""
    origin_latitude, origin_longitude = np.multiply.outer(origin, np.ones(latitude.shape))
    bearing_deg, _, distance_m = _ellipsoid().inv(origin_longitude, origin_latitude, longitude, latitude)
    return bearing_deg % 360, distance_m / METRES_PER_NM


def destinations(origin: Position, bearing_deg: Floats, distance_nm: Floats) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes at some true bearings and distances, which have one shape."""
    origin_latitude, origin_longitude = np.multiply.outer(origin, np.ones(bearing_deg.shape))
    longitude, latitude, _ = _ellipsoid().fwd(
        origin_longitude, origin_latitude, bearing_deg, distance_nm * METRES_PER_NM
    )
    return latitude, longitude


class Projection:
    """The flat, equal-area chart that is centred on one position. Its points are east + i·north, in NM."""

    def __init__(self, latitude: float, longitude: float) -> None:
        from pyproj import Proj

        # "kmi" is PROJ's name for the nautical mile.
        self._proj = Proj(proj="laea", lat_0=latitude, lon_0=longitude, ellps="WGS84", units="kmi")

    @overload
    def flatten(self, latitude: float, longitude: float) -> complex: ...
    @overload
    def flatten(self, latitude: Floats | Sequence[float], longitude: Floats | Sequence[float]) -> Points: ...
    def flatten(self, latitude: ArrayLike, longitude: ArrayLike) -> complex | Points:
        """Return the point on the chart of each position. One that cannot be projected becomes NaN."""
        east_nm, north_nm = self._proj(np.asarray(longitude, float), np.asarray(latitude, float))
        is_projected = np.isfinite(east_nm)
        east_nm = np.where(is_projected, east_nm, np.nan)
        north_nm = np.where(is_projected, north_nm, np.nan)
        return east_nm + 1j * north_nm

    @overload
    def locate(self, points_nm: complex) -> Position: ...
    @overload
    def locate(self, points_nm: Points) -> tuple[Floats, Floats]: ...
    def locate(self, points_nm: complex | Points) -> Position | tuple[Floats, Floats]:
        """Return the latitude and the longitude of points on the chart, each in the points' own shape."""
        longitude, latitude = self._proj(np.real(points_nm), np.imag(points_nm), inverse=True)
        return latitude, longitude

    def positions(self, points_nm: complex | Sequence[complex] | Points) -> list[Position]:
        """Return a list with the position of each point on the chart."""
        latitudes, longitudes = self.locate(np.atleast_1d(points_nm))
        return list(zip(latitudes.tolist(), longitudes.tolist(), strict=True))

    def true_north(self, point_nm: complex) -> complex:
        """Return the unit vector on the chart that points to true north from a point."""
        latitude, longitude = self.locate(point_nm)
        to_the_north_nm = self.flatten(min(latitude + _NORTH_PROBE_DEG, 90), longitude)
        to_the_south_nm = self.flatten(latitude - _NORTH_PROBE_DEG, longitude)
        northward_nm = complex(to_the_north_nm - to_the_south_nm)
        return northward_nm / abs(northward_nm)


@lru_cache(maxsize=16)
def projection_at(latitude: float, longitude: float) -> Projection:
    """Return the chart that is centred on a position. It is reused, so other caches can be keyed by it."""
    return Projection(latitude, longitude)


def offsets_nm(latitude: Floats, longitude: Floats, origin: tuple[_Degrees, _Degrees]) -> Points:
    """Return how far east + i·north each position is from an origin nearby, by mid-latitude sailing.

    `origin` is a latitude and a longitude, or an array of each. This is quick, and good to about 1 %
    within 100 NM.
    """
    origin_latitude, origin_longitude = origin
    middle_latitude = (latitude + origin_latitude) / 2
    east_deg = wrap_longitude(longitude - origin_longitude) * np.cos(np.radians(middle_latitude))
    north_deg = latitude - origin_latitude
    return np.asarray(_NM_PER_DEGREE * (east_deg + 1j * north_deg), complex)


def degrees_per_metre(latitude: Floats) -> tuple[Floats, Floats]:
    """Return the degrees of latitude in a metre north, and of longitude in a metre east, on WGS 84."""
    # With W² = 1 − e² sin²(latitude), the ellipsoid's radius of curvature is N = a / W from east to west,
    # and N (1 − e²) / W² along the meridian. A parallel's own radius is N cos(latitude).
    cosine = np.cos(np.radians(latitude))
    w_squared = 1 - _ECCENTRICITY_SQUARED * (1 - cosine**2)
    deg_per_m_at_radius_n = math.degrees(1) * np.sqrt(w_squared) / _EQUATORIAL_RADIUS_M

    north_deg_per_m = deg_per_m_at_radius_n * w_squared / (1 - _ECCENTRICITY_SQUARED)
    east_deg_per_m = deg_per_m_at_radius_n / np.maximum(cosine, _LEAST_COSINE)
    return north_deg_per_m, east_deg_per_m


def moved(latitude: Floats, longitude: Floats, step_m: complex | Points) -> tuple[Floats, Floats]:
    """Return the latitude and longitude after a short step, east + i·north. Longitudes are not wrapped."""
    north_deg_per_m, east_deg_per_m = degrees_per_metre(latitude)
    steps_m = np.asarray(step_m)
    new_latitude = latitude + steps_m.imag * north_deg_per_m
    new_longitude = longitude + steps_m.real * east_deg_per_m
    return new_latitude, new_longitude


def bow_nm(length_nm: float, latitude: float) -> float:
    """Return how far a leg that is straight on a plotter can lie from one that is straight on our chart.

    A plotter's straight line is a rhumb line. It curves most when it runs along a parallel, where its
    curvature is tan(latitude) over the Earth's radius.
    """
    worst_latitude = min(abs(latitude) + _BOW_POLEWARD_DEG, _BOW_HIGHEST_LATITUDE_DEG)
    return length_nm**2 * math.tan(math.radians(worst_latitude)) / (_BOW_DIVISOR * _EARTH_RADIUS_NM)
