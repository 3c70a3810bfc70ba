"""What every kind of start has, and how places and times are drawn from one."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, NonNegativeInt, model_validator

from survsearch.arrays import Floats, Points
from survsearch.notation.numbers import chance
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import format_group
from survsearch.record import Latitude, Longitude, Moment, Name, Record
from survsearch.sea.projection import projection_at

# A circle of this many standard deviations, √(2·ln 2), holds half of a circular normal law.
SIGMAS_TO_HALF = 1.1774
_HIGHEST_LATITUDE_DEG = 85
_POINTS_IN_A_CIRCLE = 73


class Releases(NamedTuple):
    """Where and when some paths begin. Each array is (paths,)."""

    latitude: Floats
    longitude: Floats
    time_s: Floats  # Unix seconds


Line = Sequence[Position]


class Sketch(NamedTuple):
    """How a start is shown on a chart."""

    outlines: Sequence[Line] = ()  # solid: where the drift may have begun
    guides: Sequence[Line] = ()  # dashed, such as an error circle or a line of bearing
    crosses: Sequence[Position] = ()


class Start(Record):
    """One account of where and when the drift began.

    Whatever its kind, `points` and `error_nm` stand for where that was: nearly all of it lies within four
    errors of the line through them. So a flare's points are where it rose, and not where it was seen from.
    """

    kind: str  # saved, to tell the kinds apart
    name: Name = ""
    weight: float = Field(1.0, gt=0, le=1e6)  # how likely it is, beside the incident's other starts
    initial_survival: float = Field(1.0, ge=0, le=1)  # the chance that the survivor was alive at first
    points: tuple[tuple[Latitude, Longitude], ...] = Field(max_length=200)
    error_nm: float = Field(1.0, ge=0, le=200)  # the radius that holds half the probability
    earliest: Moment
    latest: Moment | None = None  # None if the time is known
    # The first objects that it may have, as places in the case's list. If it names none, it may have any.
    objects: tuple[NonNegativeInt, ...] = ()

    @model_validator(mode="after")
    def _require_possible_place_and_time(self) -> Self:
        if any(abs(latitude) > _HIGHEST_LATITUDE_DEG for latitude, _ in self.points):
            raise ValueError(f"drift cannot be computed beyond {_HIGHEST_LATITUDE_DEG}° of latitude")
        if self.latest and self.latest < self.earliest:
            raise ValueError("the latest time is before the earliest")
        return self

    @property
    def last_moment(self) -> datetime:
        """Return the last time at which the drift may have begun."""
        return self.latest or self.earliest

    def sample(self, count: int, rng: np.random.Generator) -> Releases:
        """Draw `count` places and times, heedless of land.

        Each time is uniform from `earliest` to `latest`. Each place is the kind's own choice, moved by a
        circular normal error.
        """
        share_of_window = rng.random(count)
        window_s = (self.last_moment - self.earliest).total_seconds()
        time_s = self.earliest.timestamp() + share_of_window * window_s

        projection = projection_at(*self.points[0])
        points_nm = projection.flatten(*np.transpose(self.points))
        places_nm = self._draw_places_nm(points_nm, share_of_window, rng)

        east_error = rng.standard_normal(count)
        north_error = rng.standard_normal(count)
        sigma_nm = self.error_nm / SIGMAS_TO_HALF
        latitude, longitude = projection.locate(places_nm + sigma_nm * (east_error + 1j * north_error))
        return Releases(latitude, longitude, time_s)

    @abstractmethod
    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Draw a place for each path, (paths,), before its error is added.

        `points_nm` are the start's points on a flat chart. `share_of_window`, (paths,), says when each
        path begins: 0 is `earliest` and 1 is `latest`.
        """

    def moved_to_water(self) -> Self:
        """Return the start to release paths from. It is this one, unless its kind can be moved off land."""
        return self

    def sketch(self) -> Sketch:
        """Return its points, joined by a line and each in a circle of its error."""
        circles = [circle_around(point, self.error_nm) for point in self.points]
        return Sketch(outlines=[self.points], guides=circles, crosses=self.points)

    def advice(self) -> Sequence[str]:
        """Return what the planner should be told of this start, in whole sentences."""
        return ()

    @property
    def usual_object(self) -> str | None:
        """Return the leeway key to offer while the planner has chosen no object, if the kind suggests one."""
        return None

    @abstractmethod
    def place_in_words(self) -> str:
        """Say where the drift began, leaving out the error and the time."""

    def _points_in_words(self) -> str:
        return ", ".join(format_position(*point) for point in self.points)

    def __str__(self) -> str:
        words = f"{self.place_in_words()} ± {self.error_nm:g} NM at {format_group(self.earliest)}"
        if self.latest:
            words += f" to {format_group(self.latest)}"
        return self._with_name_and_survival(words)

    def _with_name_and_survival(self, words: str) -> str:
        """Add to a start's words its name and its chance of life at first, where those are given."""
        if self.initial_survival < 1:
            words += f" (alive at first {chance(self.initial_survival)})"
        if self.name:
            return f"{self.name}: {words}"
        return words


def circle_around(centre: Position, radius_nm: float) -> Line:
    """Return a closed line at one distance from a position."""
    directions = np.exp(2j * np.pi * np.linspace(0, 1, _POINTS_IN_A_CIRCLE))
    return projection_at(*centre).positions(radius_nm * directions)
