"""A start somewhere on the voyage of a craft that is overdue.

We know the waypoints, and roughly when the craft left and how fast it goes. As in SAROPS, a distress is as
likely in one hour under way as in another, except where the planner has marked a stretch or a time as 3, 10
or 100 times as dangerous. The drift begins where and when the distress does.

That is drawn by rejection sampling. A departure, a speed and a moment are each drawn evenly from their
ranges. The draw is dropped if the craft was not under way at that moment, and is otherwise kept with a chance
in proportion to the danger. So a slow passage, which is at risk for longer, is a little the likelier.

The craft does not pass exactly through the waypoints. It misses each by a circular normal error, and the
errors at the two ends of a leg are correlated across the track. Without that they would cancel, and the paths
would bunch in the middle of the leg.
"""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import SIGMAS_TO_HALF, Line, Releases, Sketch, circle_around
from survsearch.drift.starts.voyage import UnderWayStart
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_amount
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import HOUR, format_group
from survsearch.record import Moment, Record
from survsearch.sea.coast import nearest_water
from survsearch.sea.passages import (
    distances_along_nm,
    interpolated,
    moved_within_water,
    simplified,
    straight_way,
    way_by_sea,
)
from survsearch.sea.projection import offsets_nm

CROSS_TRACK_CORRELATION = 0.7  # between one waypoint's error and the next's; SAROPS's figure
DANGER_FACTORS = (1, 3, 10, 100)  # SAROPS's figures
DangerFactor = Literal[1, 3, 10, 100]

# These are assumptions, which only refuse a slip in typing.
_LEAST_SPEED_KN = 0.1
_MOST_SPEED_KN = 100
_SHORTEST_VOYAGE_NM = 0.01

_DRAWS_PER_BATCH = 50_000  # trades memory against the count of batches
_COURSE_PROBE_NM = 0.1  # the course at a place is measured over this distance to each side
_MOST_CIRCLES_DRAWN = 20  # an assumption: more would hide the route
_NOTED_DETOUR_NM = 1  # an assumption: a shorter way round land is not worth a remark
_HOUR_S = 3600


class Speed(Record):
    """The least and the most that a craft's mean speed over the ground may have been."""

    slowest_kn: float = Field(ge=_LEAST_SPEED_KN, le=_MOST_SPEED_KN)
    fastest_kn: float = Field(ge=_LEAST_SPEED_KN, le=_MOST_SPEED_KN)

    @model_validator(mode="after")
    def _require_order(self) -> Self:
        if self.fastest_kn < self.slowest_kn:
            raise ValueError("give the lower speed first")
        return self

    def __str__(self) -> str:
        if self.slowest_kn == self.fastest_kn:
            return f"{self.slowest_kn:g}"
        return f"{self.slowest_kn:g} to {self.fastest_kn:g}"


def parse_speed(text: str) -> Speed:
    """Read a speed in knots, such as "5", or a range, such as "4 to 6", "4..6" or "4-6"."""
    slowest = fastest = text
    for separator in ("..", " to ", "-", "–"):
        before, found, after = text.partition(separator)
        if found and before.strip():
            slowest = before
            fastest = after
            break
    return Speed(
        slowest_kn=parse_amount(slowest.strip(), _LEAST_SPEED_KN, _MOST_SPEED_KN, "kn"),
        fastest_kn=parse_amount(fastest.strip(), _LEAST_SPEED_KN, _MOST_SPEED_KN, "kn"),
    )


class DangerousTime(Record):
    """A span of time, such as a gale's, in which a distress was so many times as likely."""

    start: Moment
    end: Moment
    factor: DangerFactor

    @model_validator(mode="after")
    def _require_order(self) -> Self:
        if self.end <= self.start:
            raise ValueError("a dangerous time must end after it begins")
        return self


class Passage(NamedTuple):
    """The way through a voyage's waypoints, round any land."""

    positions: tuple[Position, ...]
    sailed_nm: Floats  # from the departure to each of those positions, (positions,)
    waypoints_nm: Floats  # from the departure to each waypoint, (waypoints,)
    blocked_legs: tuple[int, ...]  # those with no way by sea, which are taken straight; counted from 0

    @property
    def length_nm(self) -> float:
        return float(self.sailed_nm[-1])


@lru_cache(maxsize=32)
def passage_through(waypoints: tuple[Position, ...]) -> Passage:
    """Find the way through some waypoints. Move one that is just ashore, and refuse one that is inland."""
    afloat = []
    for number, waypoint in enumerate(waypoints, start=1):
        in_water = nearest_water(*waypoint)
        if in_water is None:
            raise InputError(f"waypoint {number}, {format_position(*waypoint)}, is inland: give one at sea")
        afloat.append(in_water)

    positions = [afloat[0]]
    places_of_waypoints = [0]
    blocked_legs = []
    for leg, (start, end) in enumerate(pairwise(afloat)):
        way = way_by_sea(start, end)
        if way is None:
            blocked_legs.append(leg)
            way = straight_way(start, end)
        positions.extend(way[1:])
        places_of_waypoints.append(len(positions) - 1)

    sailed_nm = distances_along_nm(positions)
    if sailed_nm[-1] < _SHORTEST_VOYAGE_NM:
        raise InputError("the waypoints are all in one place: add the one that the craft was going to")
    return Passage(tuple(positions), sailed_nm, sailed_nm[places_of_waypoints], tuple(blocked_legs))


class OverdueStart(UnderWayStart):
    """The drift began on a voyage through the waypoints `points`, which set out at `earliest` or later.

    `latest` is when the craft was reported overdue, if that is known. With no `speed`, the craft is taken to
    have been due in at that time.
    """

    kind: Literal["overdue"] = "overdue"
    departed_by: Moment | None = None  # the latest departure, or None if the time is known
    speed: Speed | None = None
    leg_dangers: tuple[DangerFactor, ...] = ()  # one for each leg, or none if no leg is marked
    dangerous_times: tuple[DangerousTime, ...] = Field((), max_length=50)
    told_at: Moment | None = None  # the time "now" when the voyage was entered; no distress is later

    @model_validator(mode="after")
    def _require_a_possible_voyage(self) -> Self:
        if len(self.points) < 2:
            raise ValueError("a route needs two or more positions")
        if len(self.leg_dangers) not in (0, len(self.points) - 1):
            raise ValueError("each leg needs one danger")
        if self._last_departure < self.earliest:
            raise ValueError("the latest departure is before the earliest")
        if self.latest and self.latest <= self._last_departure:
            raise ValueError("the craft cannot be overdue before it has left")
        if self.told_at and self.told_at <= self.earliest:
            raise ValueError("the departure must be before now")
        if self.speed is None and self.latest is None:
            raise ValueError("give the craft's speed, or the time at which it was overdue")
        return self

    @property
    def passage(self) -> Passage:
        return passage_through(self.points)

    @property
    def _last_departure(self) -> datetime:
        return self.departed_by or self.earliest

    @property
    def last_moment(self) -> datetime:
        """Return the last possible arrival, or the time at which we were told if that is sooner."""
        limits = [limit for limit in (self.latest, self.told_at) if limit]
        if self.speed:
            limits.append(self._last_departure + self.passage.length_nm / self.speed.slowest_kn * HOUR)
        return min(limits)

    def known_at(self, now: datetime) -> Self:
        """Return the voyage with no distress later than `now`."""
        return self.changed(told_at=min(now, self.told_at or now))

    def sample(self, count: int, rng: np.random.Generator) -> Releases:
        """Draw `count` distresses, by the method at the top of this module."""
        time_s = np.empty(0)
        sailed_nm = np.empty(0)
        while len(time_s) < count:
            more_time_s, more_sailed_nm = self._draw_distresses(rng)
            time_s = np.append(time_s, more_time_s)
            sailed_nm = np.append(sailed_nm, more_sailed_nm)

        sailed_nm = sailed_nm[:count]
        latitude, longitude = moved_within_water(
            *self._where(sailed_nm), self._draw_errors_nm(sailed_nm, rng)
        )
        return Releases(latitude, longitude, time_s[:count])

    def _draw_distresses(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Try one batch. Return the Unix time and the distance sailed of each draw that is kept."""
        first_s = self.earliest.timestamp()
        departure_s = rng.uniform(first_s, self._last_departure.timestamp(), _DRAWS_PER_BATCH)
        time_s = rng.uniform(first_s, self.last_moment.timestamp(), _DRAWS_PER_BATCH)
        speed_kn = self._speeds_kn(departure_s, share_of_range=rng.random(_DRAWS_PER_BATCH))
        sailed_nm = speed_kn * (time_s - departure_s) / _HOUR_S
        is_under_way = (sailed_nm >= 0) & (sailed_nm <= self.passage.length_nm)

        # Where a dangerous stretch meets a dangerous time, the greater factor counts. That is an assumption.
        leg_dangers = self.leg_dangers or (1,) * (len(self.points) - 1)
        danger = np.array(leg_dangers)[self._legs_at(sailed_nm)]
        for span in self.dangerous_times:
            is_during = (time_s >= span.start.timestamp()) & (time_s < span.end.timestamp())
            danger[is_during] = np.maximum(danger[is_during], span.factor)

        greatest_danger = max([*leg_dangers, *(span.factor for span in self.dangerous_times)])
        is_kept = is_under_way & (greatest_danger * rng.random(_DRAWS_PER_BATCH) < danger)
        return time_s[is_kept], sailed_nm[is_kept]

    def _speeds_kn(self, departure_s: Floats, share_of_range: Floats) -> Floats:
        """Return a speed for each departure, (draws,). A share of 0 is the slowest, and 1 the fastest."""
        if self.speed:
            return self.speed.slowest_kn + share_of_range * (self.speed.fastest_kn - self.speed.slowest_kn)
        assert self.latest  # the record is refused with neither
        return self.passage.length_nm * _HOUR_S / (self.latest.timestamp() - departure_s)

    def _legs_at(self, sailed_nm: Floats) -> np.ndarray:
        """Return the leg, counted from 0, that the craft is on after each distance."""
        return np.searchsorted(self.passage.waypoints_nm[1:-1], sailed_nm, side="right")

    def _where(self, sailed_nm: Floats) -> tuple[Floats, Floats]:
        """Return the latitude and the longitude on the way after each distance."""
        return interpolated(sailed_nm, self.passage.sailed_nm, self.passage.positions)

    def _draw_errors_nm(self, sailed_nm: Floats, rng: np.random.Generator) -> Points:
        """Draw how far the craft is from its way, east + i·north, after each distance, (paths,)."""
        count = len(sailed_nm)
        waypoints_nm = self.passage.waypoints_nm
        leg = self._legs_at(sailed_nm)
        share_of_leg = (sailed_nm - waypoints_nm[leg]) / np.diff(waypoints_nm)[leg]

        # These are the errors at the leg's two ends, in standard deviations: along the track + i·across it.
        at_start = rng.standard_normal(count) + 1j * rng.standard_normal(count)
        fresh_part = math.sqrt(1 - CROSS_TRACK_CORRELATION**2) * rng.standard_normal(count)
        across_at_end = CROSS_TRACK_CORRELATION * at_start.imag + fresh_part
        at_end = rng.standard_normal(count) + 1j * across_at_end
        error = at_start + share_of_leg * (at_end - at_start)

        behind = self._where(sailed_nm - _COURSE_PROBE_NM)
        ahead = self._where(sailed_nm + _COURSE_PROBE_NM)
        course = np.exp(1j * np.angle(offsets_nm(*ahead, behind)))
        return self.error_nm / SIGMAS_TO_HALF * error * course

    def _furthest_nm(self) -> float:
        """Return how far the craft can have got by the last possible distress."""
        [fastest_kn] = self._speeds_kn(np.array([self.earliest.timestamp()]), share_of_range=np.ones(1))
        return min(float(fastest_kn) * ((self.last_moment - self.earliest) / HOUR), self.passage.length_nm)

    def course(self) -> Line:
        """Return the way round land, as far as the craft can have got."""
        furthest_nm = self._furthest_nm()
        n_passed = int(np.searchsorted(self.passage.sailed_nm, furthest_nm))
        [latitude], [longitude] = self._where(np.array([furthest_nm]))
        return simplified([*self.passage.positions[:n_passed], (float(latitude), float(longitude))])

    def sketch(self) -> Sketch:
        """Return the way that the craft can have covered, with the whole of it as a guide."""
        guides: list[Line] = [self.passage.positions]
        if len(self.points) <= _MOST_CIRCLES_DRAWN:
            guides += [circle_around(point, self.error_nm) for point in self.points]
            return Sketch(outlines=[self.course()], guides=guides, crosses=self.points)
        return Sketch(outlines=[self.course()], guides=guides, crosses=[self.points[0], self.points[-1]])

    def advice(self) -> Sequence[str]:
        """Tell of legs with no way by sea, of the way round land, and of a voyage that may not be over."""
        passage = self.passage
        sentences = []
        for leg in passage.blocked_legs:
            sentences.append(
                f"No way by sea was found from waypoint {leg + 1} to waypoint {leg + 2}, so that leg is "
                "taken as straight. Unless it is a canal, add a waypoint in open water."
            )
        detour_nm = passage.length_nm - distances_along_nm(self.points)[-1]
        if detour_nm >= _NOTED_DETOUR_NM:
            sentences.append(f"The way round land adds {detour_nm:.0f} NM. It takes no account of depth.")
        if self._furthest_nm() < passage.length_nm - _NOTED_DETOUR_NM:
            sentences.append(
                f"By {format_group(self.last_moment)} the craft can have covered only "
                f"{self._furthest_nm():.0f} of the {passage.length_nm:.0f} NM, so it may still be under way."
            )
        return sentences

    def place_in_words(self) -> str:
        first = format_position(*self.points[0])
        last = format_position(*self.points[-1])
        words = f"a voyage of {self.passage.length_nm:.0f} NM from {first} to {last}"
        if self.speed:
            words += f" at {self.speed} kn"
        return words

    def account(self) -> str:
        departure = f"at {format_group(self.earliest)}"
        if self.departed_by:
            departure = f"between {format_group(self.earliest)} and {format_group(self.departed_by)}"
        words = (
            f"overdue on {self.place_in_words()} (± {self.error_nm:g} NM), which began {departure}, "
            f"with the distress by {format_group(self.last_moment)}"
        )
        for leg, factor in enumerate(self.leg_dangers, start=1):
            if factor > 1:
                words += f", {factor} times as likely on leg {leg}"
        for span in self.dangerous_times:
            words += f", {span.factor} times as likely from {format_group(span.start)}"
            words += f" to {format_group(span.end)}"
        return words
