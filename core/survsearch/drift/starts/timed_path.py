"""A start that is the planner's own idea of the drift: timed points, with a spread round them.

The form calls it "A drawn path". This record says where the line runs, and releases paths round its first
point. `drift/steering.py` then leads them along it.
"""

from datetime import datetime
from itertools import pairwise
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import Line, Sketch, Start, circle_around
from survsearch.errors import InputError
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_group, format_time
from survsearch.record import Moment
from survsearch.sea.coast import LandTest, is_inland
from survsearch.sea.projection import course_and_distance, wrap_longitude

# With no spread every path would be the same line, and one pass over it would seem to find all.
LEAST_SPREAD_NM = 0.1
MOST_SPREAD_NM = 200
# Both speeds are assumptions. The first leaves room for a tidal race, and refuses most slips of an hour or
# a degree. The second is faster than most drifts, and only earns a remark.
_IMPOSSIBLE_SPEED_KN = 10
_UNUSUAL_SPEED_KN = 4
# A leg is straight in latitude and longitude, and so is slightly curved on the chart.
_PIECES_IN_A_LEG = 8


class Waypoints(NamedTuple):
    """The points of a timed path. Each array is (points,)."""

    latitude: Floats
    longitude: Floats  # continuous along the path, so it may pass ±180
    time_s: Floats  # Unix seconds; the first is the earliest time of leaving
    spread_nm: Floats  # the radius that holds half the probability


class TimedPathStart(Start):
    """The drift began near the first of `points`, and passes near each of the others at its own time.

    `earliest` and `latest` are the time of the first point, and `error_nm` is the spread there.
    """

    kind: Literal["timed_path"] = "timed_path"
    error_nm: float = Field(1.0, ge=LEAST_SPREAD_NM, le=MOST_SPREAD_NM)
    times: tuple[Moment, ...]  # one for each point after the first
    last_spread_nm: float | None = Field(None, le=MOST_SPREAD_NM)  # at the last point; None is no growth

    @model_validator(mode="after")
    def _require_a_possible_drift(self) -> Self:
        if len(self.points) < 2:
            raise ValueError("a drawn path needs two or more points")
        if len(self.times) != len(self.points) - 1:
            raise ValueError("each point of a drawn path needs one time")
        self._require_times_in_order()
        self._require_possible_speeds()
        self._require_possible_growth()
        return self

    def _require_times_in_order(self) -> None:
        for number, (earlier, later) in enumerate(pairwise(self._latest_times()), 1):
            if later <= earlier:
                raise ValueError(
                    f"the times are out of order: point {number + 1} at {format_time(later)} must be "
                    f"later than point {number}, which is as late as {format_time(earlier)}"
                )

    def _require_possible_speeds(self) -> None:
        for number, speed_kn in enumerate(self._speeds_kn(), 1):
            if speed_kn > _IMPOSSIBLE_SPEED_KN:
                raise ValueError(
                    f"from point {number} to point {number + 1} is {speed_kn:.1f} kn, and a drift of over "
                    f"{_IMPOSSIBLE_SPEED_KN} kn is not possible: check their positions and times"
                )

    def _require_possible_growth(self) -> None:
        if self.last_spread_nm is None:
            return
        growth_nm = self.last_spread_nm - self.error_nm
        if growth_nm < 0:
            raise ValueError("the spread at the last point is less than at the first: it can only grow")
        hours = (self.times[-1] - self.last_moment) / HOUR
        if growth_nm / hours > _IMPOSSIBLE_SPEED_KN:
            raise ValueError(f"the spread grows at {growth_nm / hours:.1f} kn, faster than anything drifts")

    def _latest_times(self) -> list[datetime]:
        """Return the time of each point, for a path that leaves as late as it may."""
        return [self.last_moment, *self.times]

    def _speeds_kn(self) -> list[float]:
        """Return the speed on each leg, for a path that leaves as late as it may."""
        speeds_kn = []
        for leg, (earlier, later) in zip(pairwise(self.points), pairwise(self._latest_times()), strict=True):
            _, distance_nm = course_and_distance(*leg)
            speeds_kn.append(distance_nm / ((later - earlier) / HOUR))
        return speeds_kn

    def waypoints(self) -> Waypoints:
        """Return the points as arrays. The spread grows evenly with time, from the first to the last."""
        latitude, longitude = np.transpose(self.points)
        time_s = np.array([moment.timestamp() for moment in (self.earliest, *self.times)])
        end_spreads_nm = [self.error_nm, self.last_spread_nm or self.error_nm]
        spread_nm = np.interp(time_s, [time_s[0], time_s[-1]], end_spreads_nm)
        return Waypoints(latitude, np.unwrap(longitude, period=360), time_s, spread_nm)

    def require_afloat(self) -> None:
        """Refuse a point on land, or a leg across it. This reads the coast, so no validator does it."""
        waypoints = self.waypoints()
        land = LandTest(*self.points[0], with_lakes=is_inland(*self.points[0]))

        ashore = np.flatnonzero(land.on_land(waypoints.latitude, waypoints.longitude))
        if len(ashore):
            raise InputError(f"point {ashore[0] + 1} of the drawn path is on land: move it onto the water")

        points = waypoints.longitude + 1j * waypoints.latitude
        blocked = np.flatnonzero(land.meets(points[:-1], points[1:]))
        if len(blocked):
            number = blocked[0] + 1
            raise InputError(
                f"the drawn path crosses land from point {number} to point {number + 1}: "
                "add a point that takes it round"
            )

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Put every path on the first point, whenever it begins."""
        return np.full(len(share_of_window), points_nm[0])

    def sketch(self) -> Sketch:
        """Return the line, with each point in a circle of the spread there."""
        spreads_nm = self.waypoints().spread_nm
        circles = [circle_around(*circle) for circle in zip(self.points, spreads_nm, strict=True)]
        return Sketch(outlines=[self._line()], guides=circles, crosses=self.points)

    def _line(self) -> Line:
        """Return the line that the paths follow, in pieces short enough to draw straight."""
        waypoints = self.waypoints()
        places = np.arange(len(self.points))
        fine_places = np.linspace(0, places[-1], places[-1] * _PIECES_IN_A_LEG + 1)
        latitude = np.interp(fine_places, places, waypoints.latitude)
        longitude = wrap_longitude(np.interp(fine_places, places, waypoints.longitude))
        return list(zip(latitude.tolist(), longitude.tolist(), strict=True))

    def advice(self) -> list[str]:
        """Point out the fastest leg, if it is unusually fast."""
        speeds_kn = self._speeds_kn()
        if max(speeds_kn) <= _UNUSUAL_SPEED_KN:
            return []
        number = int(np.argmax(speeds_kn)) + 1
        return [
            f"The drawn path makes {max(speeds_kn):.1f} kn from point {number} to point {number + 1}, "
            "which is fast for a drift. Check their times."
        ]

    def place_in_words(self) -> str:
        return f"a path drawn from {format_position(*self.points[0])}"

    def __str__(self) -> str:
        words = f"{self.place_in_words()} at {format_group(self.earliest)}"
        if self.latest:
            words += f" to {format_group(self.latest)}"
        n_between = len(self.points) - 2
        if n_between:
            words += f", by way of {n_between} more of its points,"
        words += f" to {format_position(*self.points[-1])} at {format_group(self.times[-1])}"

        words += f", with a spread of {self.error_nm:g} NM"
        if self.last_spread_nm and self.last_spread_nm > self.error_nm:
            words += f" that grows to {self.last_spread_nm:g} NM"
        return self._with_name_and_survival(words)
