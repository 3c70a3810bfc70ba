"""A start at which a person fell from a ship, between being last seen and being missed.

The fall is as likely at one moment as at another, and happens where the ship then was. So the water where the
ship slowed or stopped gets more of the paths.

A log may hold thousands of fixes. It is cut to the two times, and simplified by the Douglas–Peucker
algorithm. The distance that is kept small is that between the two tracks at the same moment, so a stop stays
a stop.
"""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import SIGMAS_TO_HALF, Line, Releases, Sketch, circle_around
from survsearch.drift.starts.voyage import UnderWayStart
from survsearch.errors import InputError
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import format_group, format_lapse, from_unix
from survsearch.record import Moment, Prose
from survsearch.sea.coast import LandTest, is_inland
from survsearch.sea.passages import (
    chart_for,
    distances_along_nm,
    interpolated,
    moved_within_water,
    simplified,
    way_by_sea,
)
from survsearch.sea.projection import wrap_longitude
from survsearch.sea.tracks import Fixes

GPS_ERROR_NM = 0.1  # IAMSAR's figure for a position by satellite
MOST_POINTS = 200  # that a start can hold

# The rest are assumptions.
_TOLERANCE_NM = 0.02  # of the simplified track: well within a fix's error, but above a receiver's noise
_SHORTEST_GAP_NM = 1  # fixes closer than this are believed, even where our coast shows land between them
_NOTED_GAP_S = 1800  # a longer time between fixes could hide a turn or a stop
_FASTEST_SHIP_KN = 60  # a faster leg of over `_SHORTEST_GAP_NM` is a slip in a time or a position
_HOUR_S = 3600


class OverboardStart(UnderWayStart):
    """A person fell from a ship between `earliest` and `latest`. The ship was at `points` at `times`."""

    kind: Literal["overboard"] = "overboard"
    times: tuple[Moment, ...] = Field(min_length=1, max_length=MOST_POINTS)
    remarks: tuple[Prose, ...] = Field((), max_length=10)  # on the log, of which only these points are kept

    @model_validator(mode="after")
    def _require_a_timed_track(self) -> Self:
        if len(self.times) != len(self.points):
            raise ValueError("each of the ship's positions needs one time")
        if any(later <= earlier for earlier, later in pairwise(self.times)):
            raise ValueError("the times of the ship's positions must rise")
        if self.earliest < self.times[0] or self.last_moment > self.times[-1]:
            raise ValueError("the ship's track must cover the time from last seen to missed")
        return self

    @property
    def usual_object(self) -> str:
        return "piw"

    def sample(self, count: int, rng: np.random.Generator) -> Releases:
        """Draw `count` times evenly, and put each fall where the ship then was, give or take the error."""
        time_s = rng.uniform(self.earliest.timestamp(), self.last_moment.timestamp(), count)
        known_s = np.array([time.timestamp() for time in self.times])
        on_track = interpolated(time_s, known_s, self.points)
        error = np.asarray(rng.standard_normal(count) + 1j * rng.standard_normal(count), complex)
        latitude, longitude = moved_within_water(*on_track, self.error_nm / SIGMAS_TO_HALF * error)
        return Releases(latitude, longitude, time_s)

    def course(self) -> Line:
        """Return the track without the small turns that a searcher need not follow."""
        return simplified(self.points)

    def sketch(self) -> Sketch:
        """Return the track, with a cross and a circle where the person was last seen and was missed."""
        ends = [self.points[0], self.points[-1]]
        circles = [circle_around(end, self.error_nm) for end in ends]
        return Sketch(outlines=[self.points], guides=circles, crosses=ends)

    def advice(self) -> Sequence[str]:
        return self.remarks

    def place_in_words(self) -> str:
        length_nm = distances_along_nm(self.points)[-1]
        first = format_position(*self.points[0])
        last = format_position(*self.points[-1])
        return f"{length_nm:.1f} NM of a ship's track from {first} to {last}"

    def account(self) -> str:
        return (
            f"overboard on {self.place_in_words()} (± {self.error_nm:g} NM), "
            f"last seen at {format_group(self.earliest)} and missed at {format_group(self.last_moment)}"
        )


def overboard_from(fixes: Fixes, last_seen: datetime, missed: datetime, error_nm: float) -> OverboardStart:
    """Return the start for a ship's fixes, in order of time. Refuse times that they do not cover."""
    _require_covered(fixes, last_seen, missed)

    # Keep the fixes between the two times, and the nearest one outside at each end.
    first = np.searchsorted(fixes.time_s, last_seen.timestamp(), side="right") - 1
    last = np.searchsorted(fixes.time_s, missed.timestamp())
    fixes = Fixes(*(values[first : last + 1] for values in fixes))
    remarks = _remarks_on_gaps(fixes.time_s)
    known_s, positions = _round_land(fixes, remarks)

    time_s = np.unique(known_s.clip(last_seen.timestamp(), missed.timestamp()))
    latitude, longitude = interpolated(time_s, known_s, positions)
    kept = turning_points(time_s, chart_for(positions).flatten(latitude, longitude))
    return OverboardStart(
        points=list(zip(latitude[kept].tolist(), longitude[kept].tolist(), strict=True)),
        times=[from_unix(seconds) for seconds in time_s[kept]],
        error_nm=error_nm,
        earliest=last_seen,
        latest=missed,
        remarks=remarks,
    )


def _require_covered(fixes: Fixes, last_seen: datetime, missed: datetime) -> None:
    """Refuse two times that are the wrong way round, or that lie outside the track's."""
    seen_words = f"last seen at {format_group(last_seen)}"
    missed_words = f"missed at {format_group(missed)}"
    if missed < last_seen:
        raise InputError(f"the person was {missed_words}, which is before being {seen_words}")

    begins = from_unix(fixes.time_s[0])
    ends = from_unix(fixes.time_s[-1])
    covered = f"the ship's track covers only {format_group(begins)} to {format_group(ends)}"
    if last_seen < begins:
        raise InputError(f"{covered}, but the person was {seen_words}")
    if missed > ends:
        raise InputError(f"{covered}, but the person was {missed_words}")


def _remarks_on_gaps(time_s: Floats) -> list[str]:
    """Return a sentence on the longest time between fixes, if that is long."""
    gaps_s = np.diff(time_s)
    if gaps_s.max(initial=0) <= _NOTED_GAP_S:
        return []
    longest = int(gaps_s.argmax())
    start = from_unix(time_s[longest])
    lapse = format_lapse(from_unix(time_s[longest + 1]) - start)
    return [f"The ship has no position for {lapse} after {format_group(start)}: a steady run is assumed."]


def _round_land(fixes: Fixes, remarks: list[str]) -> tuple[Floats, list[Position]]:
    """Return the ship's Unix times and positions, with each gap that crosses land taken round it.

    Add to `remarks` if that is done or cannot be done. Refuse a gap that no ship could cross in the time.
    """
    positions = list(zip(fixes.latitude.tolist(), fixes.longitude.tolist(), strict=True))
    time_s = fixes.time_s.tolist()
    legs_nm = np.abs(np.diff(chart_for(positions).flatten(fixes.latitude, fixes.longitude)))
    gaps = np.flatnonzero(legs_nm > _SHORTEST_GAP_NM)
    if not len(gaps):
        return fixes.time_s, positions

    speeds_kn = legs_nm[gaps] * _HOUR_S / np.diff(fixes.time_s)[gaps]
    if speeds_kn.max() > _FASTEST_SHIP_KN:
        when = format_group(from_unix(time_s[gaps[speeds_kn.argmax()]]))
        raise InputError(f"the ship makes {speeds_kn.max():,.0f} knots after {when}: check its track there")

    land = LandTest(*positions[0], with_lakes=is_inland(*positions[0]))
    points = wrap_longitude(fixes.longitude, around=fixes.longitude[0]) + 1j * fixes.latitude
    is_afloat = ~land.on_land(fixes.latitude, fixes.longitude)
    gaps = gaps[is_afloat[gaps] & is_afloat[gaps + 1]]
    if len(gaps):
        gaps = gaps[land.meets(points[gaps], points[gaps + 1])]

    # Going backward keeps the places of the earlier gaps in the lists.
    for gap in gaps[::-1]:
        way = way_by_sea(positions[gap], positions[gap + 1])
        remark = "The track crosses land where no way round was found. Only its part at sea is used."
        if way:
            remark = "Where the line between two positions crosses land, the ship is taken round it."
            sailed_nm = distances_along_nm(way)
            passed_s = np.interp(sailed_nm, [0, sailed_nm[-1]], time_s[gap : gap + 2])
            positions[gap + 1 : gap + 1] = way[1:-1]
            time_s[gap + 1 : gap + 1] = passed_s[1:-1].tolist()
        if remark not in remarks:
            remarks.append(remark)
    return np.array(time_s), positions


def turning_points(progress: Floats, points_nm: Points) -> list[int]:
    """Return the indices of few enough points for a start to hold, which say where a craft was throughout.

    `progress` is the time or the distance sailed at each point, (points,). This is the Douglas–Peucker
    algorithm: keep adding the point that a steady run between those kept so far misses by the most.
    """
    kept = sorted({0, len(progress) - 1})
    while len(kept) < MOST_POINTS:
        missed_by_nm = np.abs(points_nm - np.interp(progress, progress[kept], points_nm[kept]))
        if missed_by_nm.max() <= _TOLERANCE_NM:
            break
        kept = sorted([*kept, int(missed_by_nm.argmax())])
    return kept
