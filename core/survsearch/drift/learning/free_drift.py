"""Finds the stretches of a buoy's track on which it drifted freely.

A real log begins in a drawer, goes to sea on a deck, and may end on a beach. Only the part between says
anything of the current. A leg, from one fix to the next, is judged by movement alone. So the same rules
serve in lakes, and where the coastline is poor.

All the limits here are assumptions. Each trades losing real drift against learning from a ship or a beach.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.drift.buoy import spaced
from survsearch.sea.great_currents import great_current_at
from survsearch.sea.projection import offsets_nm, wrap_longitude
from survsearch.sea.tracks import Fixes

HOUR_S = 3600
DAY_S = 86400
SHORTEST_STRETCH_S = 6 * HOUR_S  # a shorter one shows the tide more than a day's drift

_LEAST_LEG_S = 3300  # fixes are thinned to about one an hour, so that their own error adds little speed
_CARRIED_KN = 5.0  # faster than this, a buoy is on board a craft
# So is one that makes good this speed for a whole tide, which no tidal race does, outside the great currents.
_PASSAGE_KN = 3.0
_PASSAGE_S = 12 * HOUR_S

# In a silence a buoy may have been lifted and laid again, so a long one ends a stretch. A buoy that seldom
# reports is allowed a few of its usual gaps, up to a little over a day.
_SILENCE_ALWAYS_ALLOWED_S = 12 * HOUR_S
_USUAL_GAPS_ALLOWED = 3
_LONGEST_SILENCE_S = 30 * HOUR_S


class _Stillness(NamedTuple):
    """A buoy lies still if it stays within this distance for this long."""

    radius_nm: float
    duration_s: float


# The first suits a good receiver. The second catches a mooring, and the wandering fixes of a buoy indoors.
_STILLNESS = (_Stillness(0.1, 6 * HOUR_S), _Stillness(0.6, DAY_S))
# The distance is checked at these shares of the time, since a tide can bring a free buoy back to its start.
_SHARES_CHECKED = (0.25, 0.5, 0.75, 1.0)


class FreeDrift(NamedTuple):
    """What is kept of one track, and how many days of it were dropped for each reason."""

    stretches: list[Fixes]
    carried_days: float
    still_days: float
    broken_days: float  # in stretches that are too short


def days_of(stretch: Fixes) -> float:
    """Return how many days a stretch lasts."""
    return float(stretch.time_s[-1] - stretch.time_s[0]) / DAY_S


def part_of(track: Fixes, which: Ints | Bools | slice) -> Fixes:
    """Return the fixes that some indices, a mask or a slice pick out."""
    return Fixes(track.time_s[which], track.latitude[which], track.longitude[which])


def distances_nm(track: Fixes, first: Ints, second: Ints) -> Floats:
    """Return the distance between each pair of a track's fixes, (pairs,). The pairs are given by index."""
    origin = (track.latitude[first], track.longitude[first])
    return np.abs(offsets_nm(track.latitude[second], track.longitude[second], origin))


def free_drift_of(track: Fixes) -> FreeDrift:
    """Cut a track, whose fixes are in order of time, into its stretches of free drift."""
    track = part_of(track, spaced(track.time_s, _LEAST_LEG_S))
    track = track._replace(longitude=wrap_longitude(track.longitude))
    leg_s = np.diff(track.time_s)
    if not len(leg_s):
        return FreeDrift([], carried_days=0, still_days=0, broken_days=0)

    allowed_s = np.clip(_USUAL_GAPS_ALLOWED * np.median(leg_s), _SILENCE_ALWAYS_ALLOWED_S, _LONGEST_SILENCE_S)
    is_heard = leg_s <= allowed_s
    is_still = is_heard & _lies_still(track)
    is_carried = is_heard & ~is_still & _may_be_carried(track)
    is_free = is_heard & ~is_still & ~is_carried

    stretches = long_stretches(track, is_free)
    free_days = float(leg_s[is_free].sum()) / DAY_S
    return FreeDrift(
        stretches,
        carried_days=float(leg_s[is_carried].sum()) / DAY_S,
        still_days=float(leg_s[is_still].sum()) / DAY_S,
        broken_days=max(free_days - sum(days_of(stretch) for stretch in stretches), 0),
    )


def long_stretches(track: Fixes, is_kept: Bools) -> list[Fixes]:
    """Return each unbroken run of the legs that are kept, (fixes − 1,), unless it is too short to use."""
    edges = np.diff(is_kept.astype(int), prepend=0, append=0)
    first_fixes = np.flatnonzero(edges > 0)
    last_fixes = np.flatnonzero(edges < 0)

    stretches = []
    for first, last in zip(first_fixes, last_fixes, strict=True):
        if track.time_s[last] - track.time_s[first] >= SHORTEST_STRETCH_S:
            stretches.append(part_of(track, slice(first, last + 1)))
    return stretches


def _may_be_carried(track: Fixes) -> Bools:
    """Say for each leg whether it or a neighbour is too fast. The buoy was on board for part of those."""
    legs = np.arange(len(track.time_s) - 1)
    speed_kn = distances_nm(track, legs, legs + 1) * HOUR_S / np.diff(track.time_s)
    is_too_fast = speed_kn > _CARRIED_KN
    is_too_fast |= (speed_kn > _PASSAGE_KN) & _is_on_passage(track)

    may_be_carried = is_too_fast.copy()
    may_be_carried[1:] |= is_too_fast[:-1]
    may_be_carried[:-1] |= is_too_fast[1:]
    return may_be_carried


def _is_on_passage(track: Fixes) -> Bools:
    """Say for each leg whether it is part of a spell that only a slow ship or a great current explains."""
    first_fixes = np.flatnonzero(track.time_s + _PASSAGE_S <= track.time_s[-1])
    last_fixes = np.searchsorted(track.time_s, track.time_s[first_fixes] + _PASSAGE_S)
    hours = (track.time_s[last_fixes] - track.time_s[first_fixes]) / HOUR_S
    is_fast = distances_nm(track, first_fixes, last_fixes) > _PASSAGE_KN * hours

    is_on_passage = np.zeros(len(track.time_s) - 1, bool)
    for first, last in zip(first_fixes[is_fast], last_fixes[is_fast], strict=True):
        if not great_current_at((float(track.latitude[first]), float(track.longitude[first]))):
            is_on_passage[first:last] = True
    return is_on_passage


def _lies_still(track: Fixes) -> Bools:
    """Say for each leg whether it is part of a spell in which the buoy went nowhere."""
    n_fixes = len(track.time_s)
    spells_begun_less_ended = np.zeros(n_fixes, int)
    for stillness in _STILLNESS:
        # Try a spell from each fix that has enough of the track after it.
        first = np.flatnonzero(track.time_s + stillness.duration_s <= track.time_s[-1])
        for share in _SHARES_CHECKED:
            later = np.searchsorted(track.time_s, track.time_s[first] + share * stillness.duration_s)
            first = first[distances_nm(track, first, later) <= stillness.radius_nm]

        last = np.searchsorted(track.time_s, track.time_s[first] + stillness.duration_s)
        spells_begun_less_ended += np.bincount(first, minlength=n_fixes)
        spells_begun_less_ended -= np.bincount(last, minlength=n_fixes)
    return np.cumsum(spells_begun_less_ended)[:-1] > 0
