"""How far away a flare was, from its angle above the horizon.

A flare at height H, seen from a height of eye h (both in feet) at an angle α above the sea horizon, is at
the range d (in NM) that solves

    H − h = 6076·d·tan(α − 0.97′·√h) + (d / 1.17)².

The term 0.97′·√h is the dip of the horizon, and the last term is the Earth's curvature, with refraction.
Neither H nor α is known well, so the answer is the least and the greatest range that any H and α allow.

The method, the heights and the ranges in poor visibility are those of the US Coast Guard Addendum
(M16130.2), appendix I. It gives tables. The equation is solved here so that any height of eye will do.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from survsearch.errors import InputError

FlareKind = Literal["unknown", "meteor", "parachute", "hand"]


class Span(NamedTuple):
    """The least and the most of a quantity."""

    least: float
    most: float


FLARE_NAMES: dict[FlareKind, str] = {
    "unknown": "flare",
    "meteor": "meteor flare",
    "parachute": "parachute flare",
    "hand": "hand flare",
}
# How high each kind is at its peak.
_PEAK_FT: dict[FlareKind, Span] = {
    "unknown": Span(250, 1200),
    "meteor": Span(250, 500),
    "parachute": Span(250, 1200),
    "hand": Span(10, 10),
}

_FEET_PER_NM = 6076
_DIP_DEG_PER_ROOT_FT = 0.97 / 60
_HORIZON_NM_PER_ROOT_FT = 1.17

# How far a flare can be seen in each visibility. The first pair, and the last, which carries on the slope
# before it, are assumptions.
_VISIBILITIES_NM = (0, 1, 2, 5, 10, 100)
_SEEN_TO_NM = (0, 3.5, 6, 12, 20, 164)

# These are assumptions, which trade refusing a true report against planning on a slip.
_HIGHEST_BEACH_EYE_FT = 30  # from no higher, nobody can judge an angle below the horizon
_LEAST_FAR_EDGE_NM = 0.1  # anything nearer is in plain sight, and needs no search
_OVERHEAD_DEG = 45  # but a flare that is this high in the sky may truly have been fired so near
_CLEARLY_BELOW_EYE_FT = 50  # a light that is looked down on is at least this far below a high observer

_THINNEST_RING_NM = 0.05  # so that one exact angle and one exact height still give an area
_ROUNDING_FT = 1e-6


def seen_to_nm(visibility_nm: float) -> float:
    """Return how far a flare can be seen in this visibility."""
    return float(np.interp(visibility_nm, _VISIBILITIES_NM, _SEEN_TO_NM))


def flare_ranges_nm(eye_ft: float, angle_deg: Span, kind: FlareKind, visibility_nm: float) -> Span:
    """Return the least and the greatest range of a flare, or raise `InputError` if it cannot be right."""
    is_from_beach = eye_ft <= _HIGHEST_BEACH_EYE_FT
    if is_from_beach and angle_deg.least < 0 and angle_deg.most <= 0:
        raise InputError(
            f"a flare cannot be seen below the horizon from a height of eye of {eye_ft:g} ft: "
            "check the angle, or give the height of the cliff or the bridge"
        )

    report = f"a {FLARE_NAMES[kind]} at {angle_deg.least:g}° to {angle_deg.most:g}°"
    in_clear_air_nm = _edges_nm(eye_ft, angle_deg, kind, _SEEN_TO_NM[-1])
    if max(in_clear_air_nm, default=0) < _LEAST_FAR_EDGE_NM and angle_deg.least < _OVERHEAD_DEG:
        raise InputError(
            f"{report} cannot be right from a height of eye of {eye_ft:g} ft, unless it was within "
            f"{_LEAST_FAR_EDGE_NM:g} NM: check the angle, the height of eye and the kind of flare"
        )

    limit_nm = seen_to_nm(visibility_nm)
    edges_nm = _edges_nm(eye_ft, angle_deg, kind, limit_nm)
    if max(edges_nm, default=0) <= 0:
        raise InputError(
            f"{report} is too far off to be seen in a visibility of {visibility_nm:g} NM, which hides a "
            f"flare beyond {limit_nm:.1f} NM: check the angle and the visibility"
        )
    return Span(min(edges_nm), max(*edges_nm, min(edges_nm) + _THINNEST_RING_NM))


def _edges_nm(eye_ft: float, angle_deg: Span, kind: FlareKind, limit_nm: float) -> list[float]:
    """Return the ranges that bound where the flare may be, above the horizon and below it."""
    edges_nm = []
    if angle_deg.most >= 0:
        above = Span(max(angle_deg.least, 0), angle_deg.most)
        edges_nm += _edges_in_band_nm(eye_ft, above, _PEAK_FT[kind], limit_nm)

    if angle_deg.least < 0 and eye_ft > _HIGHEST_BEACH_EYE_FT:
        # What shows against the sea is nearer than the horizon.
        below = Span(angle_deg.least, min(angle_deg.most, 0))
        horizon_nm = _HORIZON_NM_PER_ROOT_FT * math.sqrt(eye_ft)
        edges_nm += _edges_in_band_nm(
            eye_ft, below, _heights_below_ft(eye_ft, kind), min(limit_nm, horizon_nm)
        )
    return edges_nm


def _heights_below_ft(eye_ft: float, kind: FlareKind) -> Span:
    """Return how high a flare may be that shows below the horizon. An unknown one may be on the water."""
    peak_ft = _PEAK_FT[kind]
    if kind != "unknown":
        return peak_ft
    return Span(0, float(np.clip(eye_ft - _CLEARLY_BELOW_EYE_FT, peak_ft.least, peak_ft.most)))


def _edges_in_band_nm(eye_ft: float, angle_deg: Span, height_ft: Span, limit_nm: float) -> list[float]:
    """Return the ranges up to a limit that bound where some of these angles meet some of these heights.

    Such a bound is at no range, at the limit, or where an extreme angle meets an extreme height.
    """
    dip_deg = _DIP_DEG_PER_ROOT_FT * math.sqrt(eye_ft)
    curvature = 1 / _HORIZON_NM_PER_ROOT_FT**2
    low_slope = _FEET_PER_NM * math.tan(math.radians(angle_deg.least - dip_deg))
    high_slope = _FEET_PER_NM * math.tan(math.radians(angle_deg.most - dip_deg))

    candidates_nm = [0.0, limit_nm]
    for slope, height in ((low_slope, height_ft.most), (high_slope, height_ft.least)):
        roots = np.roots([curvature, slope, eye_ft - height])
        candidates_nm += roots[np.isreal(roots)].real.tolist()

    def is_possible(range_nm: float) -> bool:
        level_ft = eye_ft + curvature * range_nm**2
        is_low_enough = level_ft + low_slope * range_nm <= height_ft.most + _ROUNDING_FT
        is_high_enough = level_ft + high_slope * range_nm >= height_ft.least - _ROUNDING_FT
        return 0 <= range_nm <= limit_nm and is_low_enough and is_high_enough

    return [range_nm for range_nm in candidates_nm if is_possible(range_nm)]
