"""Tracks on one shared clock, and how loose fixes become them."""

from dataclasses import dataclass

import numpy as np

from survsearch import limits
from survsearch.arrays import Bools, Floats, Ints, Times
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.times import format_iso, from_unix
from survsearch.sea.projection import wrap_longitude

# A logger that has no fix yet stamps its first rows with a stale clock.
_FALSE_CLOCK_GAP_S = 90 * 86400
_MOST_SHARED_TIMES = 20_000


@dataclass(frozen=True, eq=False)
class Tracks:
    latitude: Floats  # (tracks, times), degrees; NaN only before a track's release
    longitude: Floats  # the same, from −180 to 180
    time: Times  # (times,), UTC, rising
    stranded: Times  # (tracks,): when each went ashore, or NaT
    notes: tuple[str, ...] = ()  # what was skipped or assumed
    names: tuple[str, ...] = ()  # of each track, where the file gives them

    def fixes(self, track: int) -> tuple[Floats, Floats, Floats]:
        """Unix seconds, latitude and longitude, from its release until it last moves."""
        columns = np.array([to_seconds(self.time), self.latitude[track], self.longitude[track]])
        columns = columns[:, np.isfinite(columns[1])]
        if len(self.latitude) > 1:  # one that ends before the others is held at its last position
            columns = columns[:, : np.flatnonzero(np.diff(columns[1:]).any(axis=0)).max(initial=-1) + 2]
        return columns[0], columns[1], columns[2]


def to_seconds(time: Times) -> Floats:
    """Unix seconds; NaT becomes NaN."""
    return (time - np.datetime64(0, "s")) / np.timedelta64(1, "s")


def from_seconds(seconds: Floats) -> Times:
    return np.round(seconds * 1000).astype("timedelta64[ms]") + np.datetime64(0, "ms")


def tracks_from_fixes(
    track: Ints,
    time_s: Floats,
    latitude: Floats,
    longitude: Floats,
    notes: list[str],
    ashore: Bools | None = None,
) -> Tracks:
    """Put fixes, (fixes,) each and in any order, on one clock. `ashore` marks where a track strands."""
    keep = _without_false_clock(np.lexsort((time_s, track)), time_s, notes)
    repeated = np.append(False, (np.diff(track[keep]) == 0) & (np.diff(time_s[keep]) == 0))
    if repeated.any():
        apart = np.hypot(np.diff(latitude[keep]), wrap_longitude(np.diff(longitude[keep])))[repeated[1:]]
        if apart.max() > 0.01:
            when = format_iso(from_unix(time_s[keep][repeated][apart.argmax()]))
            raise InputError(f"one track is in two places at {when}: give each track its own id")
        notes.append(f"Skipped {counted(repeated.sum(), 'position')} repeating the time of another.")
        keep = keep[~repeated]
    _, first, track = np.unique(track[keep], return_index=True, return_inverse=True)
    time_s, latitude, longitude = time_s[keep], latitude[keep], longitude[keep]
    clock = _shared_clock(time_s, len(first), notes)
    gaps_s = np.diff(time_s)[np.diff(track) == 0]
    if len(gaps_s) and gaps_s.max() > max(3600, 20 * np.median(gaps_s)):
        gap_h = gaps_s.max() / 3600
        notes.append(f"A gap of {gap_h:,.1f} hours between positions is bridged by a straight line.")
    stranded_s = np.full(len(first), np.nan)
    if ashore is not None:
        np.fmin.at(stranded_s, track[ashore[keep]], time_s[ashore[keep]])
    last = np.append(first[1:], len(track)) - 1
    if n_early := int(((time_s[last] < clock[-1]) & np.isnan(stranded_s)).sum()):
        notes.append(f"{counted(n_early, 'track')} ended early without stranding: held at the last position.")

    # Laying the tracks end to end on one time axis lets a single call interpolate them all.
    stride = clock[-1] - clock[0] + 1
    end_s = np.fmin(time_s[last], stranded_s)
    held_s = clock.clip(time_s[first, None], end_s[:, None])
    wanted = held_s - clock[0] + stride * np.arange(len(first))[:, None]
    known = time_s - clock[0] + stride * track
    unreleased = np.where(clock < time_s[first, None], np.nan, 0)
    return Tracks(
        latitude=np.interp(wanted, known, latitude) + unreleased,
        longitude=wrap_longitude(np.interp(wanted, known, np.unwrap(longitude, period=360))) + unreleased,
        time=from_seconds(clock),
        stranded=from_seconds(stranded_s),
        notes=tuple(notes),
    )


def _without_false_clock(keep: Ints, time_s: Floats, notes: list[str]) -> Ints:
    """Drop a few leading fixes that lie further before the rest than the rest lasts."""
    times = np.unique(time_s[keep])
    gaps = np.diff(times[: len(times) // 10 + 1])
    if not len(gaps):
        return keep
    resumes = times[gaps.argmax() + 1]
    if gaps.max() < max(_FALSE_CLOCK_GAP_S, times[-1] - resumes):
        return keep
    false = time_s[keep] < resumes
    notes.append(
        f"Skipped {counted(false.sum(), 'position')} from {format_iso(from_unix(times[0]))}, "
        f"{gaps.max() / 86400:,.0f} days before the rest: the clock looks wrong."
    )
    return _without_false_clock(keep[~false], time_s, notes)


def _shared_clock(time_s: Floats, n_tracks: int, notes: list[str]) -> Floats:
    limits.check_size(paths=n_tracks)
    clock = np.unique(time_s)
    most = min(_MOST_SHARED_TIMES, max(4 * len(time_s), 2_000_000) // n_tracks)
    if len(clock) > max(most, 2):
        clock = np.linspace(clock[0], clock[-1], max(most, 2))
        notes.append(f"Positions were interpolated to one every {(clock[1] - clock[0]) / 60:.3g} minutes.")
    limits.require_at_most(n_tracks * len(clock), limits.MAX_PATH_STEPS, "tracks × times")
    return clock
