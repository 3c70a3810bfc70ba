"""Sectors of a ring on the ellipsoid, which flares and radio bearings both give, and what they overlap in."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import Line, Releases, Start
from survsearch.notation.positions import Position
from survsearch.record import Latitude, Longitude
from survsearch.sea.coast import as_one_shape
from survsearch.sea.projection import (
    Projection,
    centre_of,
    courses_and_distances,
    destinations,
    wrap_longitude,
)
from survsearch.sea.shorelines import box_around, land_in

if TYPE_CHECKING:
    from shapely import Geometry

_POINTS_IN_A_SIDE = (
    61  # of an outline; an arc of 30° then lies within 0.001 % of its radius from the true one
)
_DRAWS_FOR_DATUM = 1000  # enough to give a start's spread to a few per cent
_ERRORS_THAT_HOLD_ALL = 4  # as `Start` promises
_LARGEST_ERROR_NM = 200  # that a start may have
_DATUM_DECIMALS = 4  # about 11 m

DrawPositions = Callable[[int, np.random.Generator], tuple[Floats, Floats]]
"""Draws so many positions, and returns their latitudes and longitudes."""


class Sector(NamedTuple):
    """All that lies between two true bearings and two ranges from one position."""

    origin: Position
    bearing_deg: float  # of its middle
    half_width_deg: float
    near_nm: float
    far_nm: float

    def outline(self) -> Line:
        """Return the closed line round it: out one side, along the far arc, in, and along the near arc."""
        across = np.linspace(-self.half_width_deg, self.half_width_deg, _POINTS_IN_A_SIDE)
        outward = np.linspace(self.near_nm, self.far_nm, _POINTS_IN_A_SIDE)
        same = np.ones(_POINTS_IN_A_SIDE)
        offsets_deg = np.concatenate([across[0] * same, across, across[-1] * same, across[::-1]])
        ranges_nm = np.concatenate([outward, self.far_nm * same, outward[::-1], self.near_nm * same])
        return _as_line(*destinations(self.origin, self.bearing_deg + offsets_deg, ranges_nm))

    def sight_line(self) -> Line:
        """Return the line of its middle bearing, from the origin to the far edge."""
        ranges_nm = np.linspace(0, self.far_nm, _POINTS_IN_A_SIDE)
        return _as_line(*destinations(self.origin, np.full(_POINTS_IN_A_SIDE, self.bearing_deg), ranges_nm))

    def offsets_and_ranges(self, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        """Return the degrees clockwise from its middle bearing, and the range in NM, of each position."""
        bearings_deg, ranges_nm = courses_and_distances(self.origin, latitude, longitude)
        return wrap_longitude(bearings_deg - self.bearing_deg), ranges_nm


def _as_line(latitude: Floats, longitude: Floats) -> Line:
    return list(zip(latitude.tolist(), longitude.tolist(), strict=True))


def overlap_of(sectors: Sequence[Sector], chart: Projection) -> "Geometry":
    """Return the part of a flat chart that is in every sector. Its area is 0 if they do not meet."""
    import shapely

    polygons = []
    for sector in sectors:
        outline_nm = chart.flatten(*np.transpose(sector.outline()))
        if not np.isfinite(outline_nm).all():
            return shapely.Polygon()  # it is on the far side of the globe
        polygon = shapely.polygons(np.column_stack([outline_nm.real, outline_nm.imag]))
        polygons.append(polygon.buffer(0))  # which drops the repeated corners
    return shapely.intersection_all(polygons)


def corners_of(shape: "Geometry") -> Points:
    """Return all the corners of a shape on a flat chart, (corners,)."""
    import shapely

    east_nm, north_nm = shapely.get_coordinates(shape).T
    return np.asarray(east_nm + 1j * north_nm)


def outlines_of(shape: "Geometry", chart: Projection) -> list[Line]:
    """Return the closed line round each part of a shape on a flat chart."""
    import shapely

    parts = [part for part in shapely.get_parts(shape) if part.area > 0]
    return [chart.positions(corners_of(part.exterior)) for part in parts]


class Datum(NamedTuple):
    """One position and one error that stand for a start of any shape."""

    position: Position
    error_nm: float


def datum_of(draw: DrawPositions) -> Datum:
    """Find the middle of a start's part at sea, and the radius that holds half of that part.

    The radius is widened if four times it would not hold all the rest. The draws are seeded.
    """
    import shapely

    latitude, longitude = draw(_DRAWS_FOR_DATUM, np.random.default_rng(0))
    centre = centre_of(latitude, longitude)
    chart = Projection(*centre)
    places_nm = chart.flatten(latitude, longitude)

    land = as_one_shape(land_in(box_around(*centre, math.ceil(np.abs(places_nm).max()))))
    is_at_sea = ~shapely.contains_xy(land, wrap_longitude(longitude, centre[1]), latitude)
    if is_at_sea.any():
        places_nm = places_nm[is_at_sea]

    # The mean itself may be on an island, so the draw that is nearest to it is taken.
    middle_nm = complex(places_nm[np.abs(places_nm - places_nm.mean()).argmin()])
    distances_nm = np.abs(places_nm - middle_nm)
    error_nm = max(float(np.median(distances_nm)), distances_nm.max() / _ERRORS_THAT_HOLD_ALL)

    middle_latitude, middle_longitude = chart.locate(middle_nm)
    position = (round(middle_latitude, _DATUM_DECIMALS), round(middle_longitude, _DATUM_DECIMALS))
    return Datum(position, min(float(f"{error_nm:.2g}"), _LARGEST_ERROR_NM))


class SightedStart(Start):
    """A start whose shape comes from lines of sight. Its one point and its error are that shape's `Datum`."""

    points: tuple[tuple[Latitude, Longitude], ...] = Field(min_length=1, max_length=1)

    def sample(self, count: int, rng: np.random.Generator) -> Releases:
        """Draw `count` places and times. No circular error is added, since the shape holds all of it."""
        return Start.sample(self.model_copy(update={"error_nm": 0}), count, rng)
