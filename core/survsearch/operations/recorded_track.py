"""From a unit's GPS log to the track that it searched."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.buoy import spaced
from survsearch.errors import InputError
from survsearch.notation.times import format_group, from_unix
from survsearch.sea.tracks import Tracks
from survsearch.sorties.order import Order

# A vessel that lies still wanders less than this in its log, and earns nothing for it.
_NOISE_NM = 0.08
_CLOSE_ENOUGH_NM = 0.015
_MOST_DISTANCE_NM = 100


def searched_track(
    tracks: Tracks, order: Order, start: datetime, end: datetime
) -> tuple[Floats, Floats, Floats]:
    """Unix seconds, latitudes and longitudes, from `start` to `end` at most."""
    time_s, points_nm = _one_track(tracks, order)
    first_s, last_s = max(time_s[0], start.timestamp()), min(time_s[-1], end.timestamp())
    if last_s - first_s < 60:
        raise InputError(
            f"the track runs from {format_group(from_unix(time_s[0]))} "
            f"to {format_group(from_unix(time_s[-1]))}, "
            f"but {order.name} was from {format_group(start)} to {format_group(end)}"
        )
    minutes = spaced(time_s, 60)
    speed_kn = np.median(np.abs(np.diff(points_nm[minutes])) * 3600 / np.diff(time_s[minutes]))
    if speed_kn > 2 * order.sortie.unit.craft.speed_kn + 20:
        raise InputError(
            f"the track makes {speed_kn:.0f} knots, which is too fast for {order.sortie.unit.name}"
        )
    time_s, points_nm = _without_spikes(time_s, points_nm, 2.5 * order.sortie.unit.craft.speed_kn + 30)
    during_s = np.unique(time_s.clip(first_s, last_s))
    points_nm = np.interp(during_s, time_s, points_nm)
    apart_nm = np.fmin.reduce(np.abs(points_nm - order.placement.rectangle.centre_nm))
    if not (
        np.isfinite(points_nm).all() and apart_nm <= _MOST_DISTANCE_NM + order.placement.rectangle.along_nm
    ):
        raise InputError(f"the track comes no nearer than {apart_nm:,.0f} NM to area {order.name}")
    points_nm = _without_noise(points_nm)
    kept = _turning_points(during_s, points_nm)
    return during_s[kept], *order.projection.locate(points_nm[kept])


def lateness(tracks: Tracks, order: Order) -> timedelta:
    """How long after its time the unit came to the area, if that is more than a few minutes."""
    time_s, points_nm = _one_track(tracks, order)
    rectangle = order.placement.rectangle
    about = replace(rectangle, along_nm=rectangle.along_nm + 1, across_nm=rectangle.across_nm + 1)
    moments_s = order.start.timestamp() + 60 * np.arange(6 * 60)
    is_there = about.holds(np.interp(moments_s, time_s, points_nm, left=np.nan, right=np.nan))
    return timedelta(minutes=int(is_there.argmax()) if is_there.argmax() > 10 else 0)


def _one_track(tracks: Tracks, order: Order) -> tuple[Floats, Points]:
    """A logger starts a new track after each pause. Tracks that run at the same time are other units'."""
    pieces = sorted(
        (tracks.fixes(track) for track in range(len(tracks.latitude))), key=lambda piece: piece[0][0]
    )
    start_s, end_s = order.sortie.span_s
    during = [time_s for time_s, _, _ in pieces if time_s[0] < end_s and time_s[-1] > start_s]
    if any(later[0] < earlier[-1] - 300 for earlier, later in pairwise(during)):
        raise InputError(
            f"the file holds {len(during)} tracks at the same time: "
            f"give only that of {order.sortie.unit.name}"
        )
    time_s, latitude, longitude = np.hstack(pieces)
    time_s, first = np.unique(time_s, return_index=True)
    return time_s, order.projection.flatten(latitude[first], longitude[first])


def _without_spikes(time_s: Floats, points_nm: Points, fastest_kn: float) -> tuple[Floats, Points]:
    is_jump = np.abs(np.diff(points_nm)) > _NOISE_NM + fastest_kn * np.diff(time_s) / 3600
    is_spike = np.append(False, is_jump) & np.append(is_jump, False)
    return time_s[~is_spike], points_nm[~is_spike]


def _without_noise(points_nm: Points) -> Points:
    """The unit stays where it was until it has really moved."""
    held = points_nm.tolist()
    for fix in range(1, len(held)):
        if abs(held[fix] - held[fix - 1]) < _NOISE_NM:
            held[fix] = held[fix - 1]
    return np.array(held)


def _turning_points(time_s: Floats, points_nm: Points) -> Ints:
    """The fewest fixes that say where the unit was at each time, after Douglas and Peucker."""
    kept, spans = [0, len(time_s) - 1], [(0, len(time_s) - 1)]
    has_moved = np.append(True, np.diff(points_nm) != 0)
    while spans:
        first, last = spans.pop()
        part, ends = slice(first, last + 1), [first, last]
        off_nm = np.abs(points_nm[part] - np.interp(time_s[part], time_s[ends], points_nm[ends]))
        # A fix that was held lags the unit by up to the noise.
        excess_nm = off_nm - np.where(has_moved[part], _CLOSE_ENOUGH_NM, _CLOSE_ENOUGH_NM + _NOISE_NM)
        if excess_nm.max() > 0:
            kept.append(worst := first + int(excess_nm.argmax()))
            spans += [(first, worst), (worst, last)]
    return np.sort(kept)
