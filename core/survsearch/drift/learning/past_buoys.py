"""The station's past buoys: their stretches of free drift, each kept once.

Names cannot tell whether a buoy is known already, since files rename and reuse them. So a track is known
wherever a kept one was in the same place at the same time. That holds across formats, rates of fixes and
files that overlap.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.drift.learning.free_drift import days_of, free_drift_of, long_stretches, part_of
from survsearch.record import EARLIEST_UNIX_S, LATEST_UNIX_S, Packed, Record, require_lengths
from survsearch.sea.projection import offsets_nm
from survsearch.sea.tracks import Fixes

# Two tracks are one buoy's if they are usually this close. It is an assumption, which allows for rounded
# positions. Two buoys that stay so close are one measurement anyway.
_SAME_BUOY_NM = 0.1
_SAME_BUOY_DEG = _SAME_BUOY_NM / 60

_MOST_FIXES = limits.MAX_PATH_STEPS


class PastBuoys(Record):
    """Stretches of free drift, laid end to end. The first three arrays are (fixes,)."""

    time_s: Annotated[np.ndarray, Packed("<f8", 1, EARLIEST_UNIX_S, LATEST_UNIX_S, _MOST_FIXES)]
    latitude: Annotated[np.ndarray, Packed("<f4", 1, -90, 90, _MOST_FIXES)]
    longitude: Annotated[np.ndarray, Packed("<f4", 1, -180, 180, _MOST_FIXES)]
    n_fixes: Annotated[np.ndarray, Packed("<i4", 1, 2, _MOST_FIXES, _MOST_FIXES)]  # (stretches,)

    @model_validator(mode="after")
    def _require_whole_stretches(self) -> Self:
        require_lengths(self, int(self.n_fixes.sum()), "time_s", "latitude", "longitude")
        legs_between_stretches = np.cumsum(self.n_fixes)[:-1] - 1
        if (np.delete(np.diff(self.time_s), legs_between_stretches) <= 0).any():
            raise ValueError("the times of a stretch must rise")
        return self

    @classmethod
    def of(cls, stretches: Sequence[Fixes] = ()) -> Self:
        """Make the record of some stretches, or an empty one."""
        nothing = np.empty(0)
        return cls(
            time_s=np.concatenate([nothing, *(stretch.time_s for stretch in stretches)]),
            latitude=np.concatenate([nothing, *(stretch.latitude for stretch in stretches)]),
            longitude=np.concatenate([nothing, *(stretch.longitude for stretch in stretches)]),
            n_fixes=np.array([len(stretch.time_s) for stretch in stretches], int),
        )

    def stretches(self) -> list[Fixes]:
        """Return each stretch by itself."""
        fixes = Fixes(self.time_s, self.latitude.astype(float), self.longitude.astype(float))
        ends = np.cumsum(self.n_fixes)
        starts = ends - self.n_fixes
        return [part_of(fixes, slice(start, end)) for start, end in zip(starts, ends, strict=True)]


@dataclass
class Tally:
    """What became of some tracks that were offered, in buoy-days."""

    kept_days: float = 0
    known_days: float = 0  # kept before
    carried_days: float = 0
    still_days: float = 0
    broken_days: float = 0  # in stretches that are too short


class Addition(NamedTuple):
    """The past buoys with some tracks added, and what became of those."""

    buoys: PastBuoys
    tally: Tally


def with_tracks(buoys: PastBuoys, tracks: Iterable[Fixes]) -> Addition:
    """Add the free drift of some tracks, except what is there already. Each is in order of time."""
    tally = Tally()
    offered: list[Fixes] = []
    for track in tracks:
        free_drift = free_drift_of(track)
        offered += free_drift.stretches
        tally.carried_days += free_drift.carried_days
        tally.still_days += free_drift.still_days
        tally.broken_days += free_drift.broken_days

    # Each offered stretch is compared with those before it, whether they were kept earlier or offered too.
    kept = buoys.stretches()
    stretches = [*kept, *offered]
    extents = _Extents(stretches)
    for number in range(len(kept), len(stretches)):
        stretch = stretches[number]
        nearby = [stretches[other] for other in extents.earlier_that_meet(number)]
        new_parts = _unknown_parts(stretch, nearby)
        new_days = sum(days_of(part) for part in new_parts)
        kept += new_parts
        tally.kept_days += new_days
        tally.known_days += days_of(stretch) - new_days
    return Addition(PastBuoys.of(kept), tally)


class _Extents:
    """The span of each stretch in time and in latitude, which rules out most pairs at once."""

    def __init__(self, stretches: Sequence[Fixes]) -> None:
        self._first_s = np.array([stretch.time_s[0] for stretch in stretches])
        self._last_s = np.array([stretch.time_s[-1] for stretch in stretches])
        self._south = np.array([stretch.latitude.min() - _SAME_BUOY_DEG for stretch in stretches])
        self._north = np.array([stretch.latitude.max() + _SAME_BUOY_DEG for stretch in stretches])

    def earlier_that_meet(self, number: int) -> list[int]:
        """Return the numbers of the stretches before this one whose spans overlap its own."""
        shares_time = (self._first_s < self._last_s[number]) & (self._last_s > self._first_s[number])
        shares_latitude = (self._south < self._north[number]) & (self._north > self._south[number])
        return np.flatnonzero((shares_time & shares_latitude)[:number]).tolist()


def _unknown_parts(stretch: Fixes, others: Iterable[Fixes]) -> list[Fixes]:
    """Return the parts of a stretch that none of the others has recorded."""
    leg_middles_s = (stretch.time_s[:-1] + stretch.time_s[1:]) / 2
    is_new = np.ones(len(leg_middles_s), bool)
    for other in others:
        # The track with more fixes is the better one to interpolate, and either may be that one.
        if _follows(stretch, other) or _follows(other, stretch):
            is_new &= (leg_middles_s < other.time_s[0]) | (leg_middles_s > other.time_s[-1])
    return long_stretches(stretch, is_new)


def _follows(track: Fixes, other: Fixes) -> bool:
    """Say whether most of a track's fixes lie on another track, while that one lasts."""
    shared = part_of(track, (track.time_s >= other.time_s[0]) & (track.time_s <= other.time_s[-1]))
    latitude: Floats = np.interp(shared.time_s, other.time_s, other.latitude)
    if not (np.abs(latitude - shared.latitude) <= _SAME_BUOY_DEG).any():
        return False  # which settles most pairs quickly

    longitude = np.interp(shared.time_s, other.time_s, np.unwrap(other.longitude, period=360))
    apart_nm = np.abs(offsets_nm(latitude, longitude, (shared.latitude, shared.longitude)))
    return bool(np.median(apart_nm) <= _SAME_BUOY_NM)
