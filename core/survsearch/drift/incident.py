"""What is known of an incident: where and when it began, and the weather since."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from survsearch import limits
from survsearch.drift.forcing import Forcing
from survsearch.drift.forecast_error import OPEN_SEA, ForecastError
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import HOUR, format_group
from survsearch.record import Latitude, Longitude, Moment, Record
from survsearch.sea.coast import is_inland

SHORES = {"sticky": "Sticky: what strands, stays", "slippery": "Slippery: it slides along, and can float off"}
_LEAST_POINTS = {"point": 1, "route": 2, "area": 3}


class Origin(Record):
    """One account of where the drift began. On a route, `earliest` and `latest` are the times at its ends."""

    shape: Literal["point", "route", "area"] = "point"
    points: tuple[tuple[Latitude, Longitude], ...] = Field(max_length=200)
    error_nm: float = Field(1.0, ge=0, le=200)  # the radius that holds half the probability
    earliest: Moment
    latest: Moment | None = None
    weight: float = Field(1.0, gt=0, le=1e6)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        least = _LEAST_POINTS[self.shape]
        if len(self.points) < least or (self.shape == "point" and len(self.points) > 1):
            raise ValueError("a point needs one position, a route two or more, and an area three or more")
        if any(abs(latitude) > 85 for latitude, _ in self.points):
            raise ValueError("drift cannot be computed beyond 85° of latitude")
        if self.latest and self.latest < self.earliest:
            raise ValueError("the latest time is before the earliest")
        return self

    def __str__(self) -> str:
        where = ", ".join(format_position(*point) for point in self.points)
        when = format_group(self.earliest) + (f" to {format_group(self.latest)}" if self.latest else "")
        return f"{'' if self.shape == 'point' else self.shape + ' '}{where} ± {self.error_nm:g} NM at {when}"


class Incident(Record):
    origins: tuple[Origin, ...] = Field(min_length=1, max_length=20)
    wind: Forcing
    current: Forcing
    hours: float = Field(48.0, ge=1, le=480)
    n_paths: int = Field(5000, ge=1, le=limits.MAX_PATHS)
    seed: int = Field(0, ge=0, lt=2**63)
    forecast_error: ForecastError = OPEN_SEA
    jibes_per_hour: float = Field(0.04, ge=0, le=0.99)
    shore: Literal["sticky", "slippery"] = "sticky"

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if (self.wind.kind, self.current.kind) != ("wind", "current"):
            raise ValueError("wind and current are the wrong way round")
        if any((origin.latest or origin.earliest) >= self.end for origin in self.origins):
            raise ValueError(f"a start lies beyond the {self.hours:g} hours of drift: compute more hours")
        return self

    @property
    def start(self) -> datetime:
        return min(origin.earliest for origin in self.origins)

    @property
    def end(self) -> datetime:
        return self.start + self.hours * HOUR

    @property
    def datum(self) -> Position:
        return self.origins[0].points[0]

    @property
    def is_inland(self) -> bool:
        return any(is_inland(*origin.points[0]) for origin in self.origins)
