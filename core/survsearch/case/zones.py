"""Zones: named water that some units must keep out of, such as a firing range, a wind farm or surf.

A zone is a polygon or a circle in latitude and longitude, so it stays where it was put whatever happens to
the paths. It binds all units, or only aircraft, or only vessels, and it may have a start and an end.
The survivor drifts through a zone as through any other water.
"""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.case.units import Craft
from survsearch.notation.positions import Position
from survsearch.record import Latitude, Longitude, Moment, Name, Record
from survsearch.sea.projection import (
    courses_and_distances,
    destinations,
    projection_at,
    wrap_longitude,
)

# The words for the units that a zone binds, by their key.
CLOSED_TO = {"all": "all units", "aircraft": "aircraft", "vessels": "vessels"}

# These limits are assumptions. They refuse a slip in typing, and keep the ways round the zones quick to find.
MOST_ZONES = 50
MOST_CORNERS = 100
LEAST_RADIUS_NM = 0.02
MOST_RADIUS_NM = 300
_LEAST_AREA_NM2 = 1e-4

LEAST_CORNERS = 3
# A circle is drawn as a polygon that just holds it. With this many sides it is at most 0.4 % too wide.
_SIDES_OF_A_CIRCLE = 36
# A side is straight in degrees, as a map program draws it. It gets a point this often, so that it keeps that
# course on our flat chart too.
_LONGEST_SIDE_DEG = 0.05


class Zone(Record):
    """Some water that is closed to some units. It has either `corners`, or a `centre` and a radius."""

    name: Name
    closed_to: Literal["all", "aircraft", "vessels"] = "all"
    corners: tuple[tuple[Latitude, Longitude], ...] = Field((), max_length=MOST_CORNERS)  # in order round it
    centre: tuple[Latitude, Longitude] | None = None
    radius_nm: float | None = Field(None, ge=LEAST_RADIUS_NM, le=MOST_RADIUS_NM)
    start: Moment | None = None  # with none, it is in force already
    end: Moment | None = None  # with none, it stays in force

    @model_validator(mode="after")
    def _require_sense(self) -> Self:
        if not self.name.strip():
            raise ValueError("a zone needs a name, by which the crews are told of it")
        if self.start and self.end and self.end <= self.start:
            raise ValueError("a zone must end after it starts")

        if self.centre is None and self.radius_nm is None:
            _require_an_outline(self.corners)
        elif self.centre is None or self.radius_nm is None or self.corners:
            raise ValueError("a zone has either corners, or a centre and a radius")
        return self

    @property
    def start_s(self) -> float:
        """Return when it comes into force, in Unix seconds, or −∞."""
        return self.start.timestamp() if self.start else -math.inf

    @property
    def end_s(self) -> float:
        """Return when it is lifted, in Unix seconds, or ∞."""
        return self.end.timestamp() if self.end else math.inf

    def binds(self, craft: Craft) -> bool:
        """Tell whether a craft must keep out of it. A party on foot is bound only by a zone for all units."""
        if self.closed_to == "aircraft":
            return craft.is_aircraft
        if self.closed_to == "vessels":
            return craft.is_vessel
        return True

    def is_in_force(self, start_s: float, end_s: float) -> bool:
        """Tell whether it is in force at any moment between two times."""
        return self.start_s < end_s and start_s < self.end_s

    def outline(self) -> list[Position]:
        """Return the corners of its polygon, or of the polygon that just holds its circle."""
        if self.centre is None or self.radius_nm is None:
            return list(self.corners)
        bearings_deg = np.linspace(0, 360, _SIDES_OF_A_CIRCLE, endpoint=False)
        to_corner_nm = self.radius_nm / math.cos(math.pi / _SIDES_OF_A_CIRCLE)
        latitude, longitude = destinations(
            self.centre, bearings_deg, np.full(len(bearings_deg), to_corner_nm)
        )
        return list(zip(latitude.tolist(), longitude.tolist(), strict=True))

    def close_outline(self) -> list[Position]:
        """Return its outline with points along each long side, for drawing on any flat chart."""
        import shapely

        latitude, longitude = np.transpose(self.outline())
        ring = shapely.linearrings(np.unwrap(longitude, period=360), latitude)
        longitude, latitude = shapely.get_coordinates(shapely.segmentize(ring, _LONGEST_SIDE_DEG))[:-1].T
        return list(zip(latitude.tolist(), wrap_longitude(longitude).tolist(), strict=True))


def _require_an_outline(corners: tuple[Position, ...]) -> None:
    """Raise `ValueError` unless some corners go once round a piece of water."""
    import shapely

    if len(set(corners)) < LEAST_CORNERS:
        raise ValueError("a zone needs at least three different corners")

    latitude, longitude = np.transpose(corners)
    _, distances_nm = courses_and_distances(corners[0], latitude, longitude)
    if distances_nm.max() > 2 * MOST_RADIUS_NM:
        raise ValueError(
            f"corner {distances_nm.argmax() + 1} is {distances_nm.max():,.0f} NM from the first: check it"
        )

    corners_nm = projection_at(*corners[0]).flatten(latitude, longitude)
    polygon = shapely.Polygon(np.column_stack([corners_nm.real, corners_nm.imag]))
    if polygon.convex_hull.area < _LEAST_AREA_NM2:
        raise ValueError("the zone's corners are in a line, or too close together")
    if not polygon.is_valid:
        raise ValueError("the zone's sides cross: give its corners in order round it")
