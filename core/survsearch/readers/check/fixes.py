"""Whether fixes can be the tracks of real objects."""

from dataclasses import dataclass, replace

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.positions import format_position
from survsearch.notation.times import format_iso, from_unix
from survsearch.readers.inquiry import Inquiry
from survsearch.sea.projection import wrap_longitude

_FASTEST_KN = 700  # of any aircraft that searches
_LEAST_JUMP_NM = 1
_LEAST_JUMP_KN = 15


@dataclass(frozen=True, eq=False)
class Fixes:
    """(fixes,) each, in any order."""

    track: Ints
    time_s: Floats
    latitude: Floats
    longitude: Floats
    ashore: Bools
    names: tuple[str, ...] = ()  # by track number

    def taken(self, which: Ints | Bools) -> "Fixes":
        arrays = ("track", "time_s", "latitude", "longitude", "ashore")
        return replace(self, **{name: getattr(self, name)[which] for name in arrays})

    def in_order(self) -> "Fixes":
        return self.taken(np.lexsort((self.time_s, self.track)))

    def legs(self, stride: int = 1) -> tuple[Floats, Floats]:
        """NM and knots to each later fix, once in order. NaN from one track to the next."""
        early, late = slice(None, -stride), slice(stride, None)
        north, east = (
            self.latitude[late] - self.latitude[early],
            wrap_longitude(self.longitude[late] - self.longitude[early]),
        )
        squeeze = np.cos(np.radians(self.latitude[late])) * np.cos(np.radians(self.latitude[early]))
        length_nm = np.where(
            self.track[late] == self.track[early], 60 * np.sqrt(north**2 + east**2 * squeeze.clip(0)), np.nan
        )
        return length_nm, length_nm * 3600 / np.maximum(self.time_s[late] - self.time_s[early], 1)


def without_null_island(fixes: Fixes, inquiry: Inquiry) -> Fixes:
    """A receiver with no fix writes 0N 0E. Only a track that passes close by is believed."""
    is_zero = (fixes.latitude == 0) & (fixes.longitude == 0)
    is_close = np.hypot(fixes.latitude, wrap_longitude(fixes.longitude)) < 0.5
    if not is_zero.any() or (is_close & ~is_zero).any():
        return fixes
    if is_zero.all():
        raise InputError("every position is 0N 0E, which a receiver writes when it has no fix")
    inquiry.note(f"Skipped {counted(is_zero.sum(), 'position')} at 0N 0E, which means no fix.")
    return fixes.taken(~is_zero)


def untangles(whole: Fixes, split: Fixes) -> bool:
    """Whether `split` parts objects that run at the same time, which `whole` joins in a zigzag."""
    whole, split = whole.in_order(), split.in_order()
    whole_nm, split_nm = whole.legs()[0], split.legs()[0]
    n_legs = np.isfinite(split_nm).sum()
    if n_legs < len(split.track) / 2 or n_legs == np.isfinite(whole_nm).sum():
        return False
    return bool(np.nanmean(split_nm) < 0.6 * np.nanmean(whole_nm) and np.nanmean(whole_nm) > 0.05)


def plausible(fixes: Fixes, inquiry: Inquiry) -> Fixes:
    """Lone wild fixes are dropped. What cannot be mended is remarked on, or refused."""
    fixes = fixes.in_order()
    if len(fixes.track) > 3:
        is_wild = _wild(fixes)
        for first in np.flatnonzero(is_wild)[:1]:
            where = format_position(fixes.latitude[first], fixes.longitude[first])
            inquiry.note(
                f"Skipped {counted(is_wild.sum(), 'position')} impossibly far from the others, from "
                f"{where} at {_when(fixes, first)}."
            )
            fixes = fixes.taken(~is_wild)
    length_nm, speed_kn = fixes.legs()
    is_leg = np.isfinite(length_nm) & (np.diff(fixes.time_s) > 0)
    if not is_leg.any():
        return fixes
    if (usual_kn := np.median(speed_kn[is_leg])) > _FASTEST_KN:
        cause = "it is a route, whose times are when its points were made, or several objects with no id"
        raise InputError(f"it moves at {usual_kn:,.0f} knots, which is impossible: {cause}")
    hop_nm = fixes.legs(2)[0]
    is_back = (hop_nm < np.fmin(length_nm[:-1], length_nm[1:]) / 3) & (length_nm[1:] > _LEAST_JUMP_NM / 2)
    brisk_kn = np.quantile(speed_kn[is_leg], 0.75, method="lower")
    is_jump = (
        is_leg
        & (length_nm > _LEAST_JUMP_NM)
        & (speed_kn > np.clip(10 * brisk_kn, _LEAST_JUMP_KN, _FASTEST_KN))
    )
    if is_back.sum() > max(1, is_leg.sum() / 3):
        inquiry.note(
            f"The track jumps {np.median(length_nm[1:][is_back]):.1f} NM to and fro, at up to "
            f"{speed_kn[is_leg].max():,.0f} knots. "
            "If it is several objects, give each its own id."
        )
    elif is_jump.any():
        worst = int(np.where(is_jump, speed_kn, 0).argmax())
        inquiry.note(
            f"A track jumps {length_nm[worst]:,.0f} NM at {speed_kn[worst]:,.0f} knots after "
            f"{_when(fixes, worst)}: "
            "check for a wrong fix, a second object, or a buoy on a ship's deck."
        )
    return fixes


def _when(fixes: Fixes, fix: int) -> str:
    return format_iso(from_unix(fixes.time_s[fix]))


def _wild(fixes: Fixes) -> Bools:
    """Out and straight back, far faster than the legs on either side; or an end that nothing could reach."""
    length_nm, speed_kn = (np.pad(values, 2, constant_values=np.nan) for values in fixes.legs())
    before, into, out_of, after = (speed_kn[shift : shift + len(fixes.track)] for shift in range(4))
    past_kn = np.pad(fixes.legs(2)[1], 1, constant_values=np.nan)
    is_far = np.fmin(length_nm[1:-2], length_nm[2:-1]) > _LEAST_JUMP_NM
    beside_kn = np.fmax(before, after)
    is_spike = np.minimum(into, out_of) > np.maximum(6 * np.maximum(beside_kn, past_kn), _LEAST_JUMP_KN)
    is_end = np.isnan(into) != np.isnan(out_of)
    next_kn = np.where(np.isnan(into), after, before)
    is_wild_end = is_end & (np.fmax(into, out_of) > np.maximum(100 * next_kn, 200))
    is_timed = np.isin(
        np.arange(len(is_far)), np.flatnonzero(np.diff(fixes.time_s) == 0)[:, None] + [0, 1], invert=True
    )
    return is_far & is_timed & (is_spike | is_wild_end)


def require_on_earth(time_s: Floats, latitude: Floats, longitude: Floats) -> None:
    if not len(time_s):
        raise InputError("it holds no position with a time")
    for values, axis, most in (
        (latitude, "latitude", 90),
        (longitude, "longitude", 360),
        (time_s, "time", 7e9),
    ):
        if not np.abs(values).max() <= most:
            raise InputError(f"it holds a {axis} of {values[np.abs(values).argmax()]:g}, which is impossible")
