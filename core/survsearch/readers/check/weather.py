"""Whether a wind or a current is fit to drift on."""

import numpy as np

from survsearch.arrays import Points
from survsearch.drift.forcing import FASTEST_KN, LIKELY_KN, Forcing, Kind
from survsearch.errors import InputError
from survsearch.notation.times import format_span, from_unix
from survsearch.notation.units import converted
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Inquiry

NO_TIDE = (
    "The current is given a day or half a day apart, so it holds no tidal stream. In tidal water, add "
    "one or use an hourly forecast."
)
_LEAST_HOLE_H = 6.5
_TIDELESS_STEP_H = 12


def require_possible(velocity_m_s: Points, kind: Kind) -> None:
    fastest_kn = converted(float(np.nanmax(np.abs(velocity_m_s))), "m/s", "knots")
    if fastest_kn > FASTEST_KN[kind]:
        raise InputError(
            f"it gives a {kind} of {fastest_kn:.0f} kn: its units or its fill value must be wrong"
        )


def check_weather(forcing: Forcing, usual_step_s: float, region: Region, inquiry: Inquiry) -> None:
    """usual_step_s: the shortest between the file's own times."""
    time_s = forcing.times_s()
    steps_s = np.diff(time_s)
    is_used = (time_s[1:] > region.start_s) & (time_s[:-1] < region.end_s)
    is_hole = is_used & (steps_s > max(_LEAST_HOLE_H * 3600, 3 * usual_step_s))
    for at in np.flatnonzero(is_hole)[:1]:
        span = format_span(from_unix(time_s[at]), from_unix(time_s[at + 1]))
        inquiry.warn(
            f"A gap of {steps_s[at] / 3600:.0f} hours in the {forcing.kind}, {span}, is bridged by a "
            "straight line."
        )
    if forcing.kind == "current" and _TIDELESS_STEP_H * 3600 <= usual_step_s < np.inf:
        inquiry.warn(NO_TIDE)
    if not (forecast := forcing.forecast):
        return
    speeds_m_s = np.hypot(forecast.east_m_s[:, forecast.covered], forecast.north_m_s[:, forecast.covered])
    if (
        speeds_m_s.size
        and (brisk_kn := converted(np.quantile(speeds_m_s, 0.9), "m/s", "knots")) > LIKELY_KN[forcing.kind]
    ):
        inquiry.warn(
            f"A {forcing.kind} of {brisk_kn:.0f} knots over so wide an area is unlikely: check its unit."
        )
    elif speeds_m_s.size and not speeds_m_s.max():
        inquiry.warn(f"The {forcing.kind} is nothing at every time and place: check the file.")
