"""Checks that a wind or a current is fit to drift on: refuses the impossible, and warns of the unlikely."""

import numpy as np

from survsearch.arrays import Points
from survsearch.drift.flows.forecast import Forecast
from survsearch.drift.forcing import FASTEST_KN, LIKELY_KN, TIDELESS_STEP_H, Forcing, Kind
from survsearch.errors import InputError
from survsearch.notation.times import format_span, from_unix
from survsearch.notation.units import converted
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Inquiry

NO_TIDE = (
    "The current is given a day or half a day apart, so it holds no tidal stream. In tidal water, add "
    "one or use an hourly forecast."
)

_HOUR_S = 3600

# A step between two times is a gap if it is longer than both of these. They are assumptions, which let
# pass six-hourly values, and a forecast whose steps lengthen toward its end.
_LEAST_GAP_H = 6.5
_LEAST_GAP_IN_USUAL_STEPS = 3

# A forecast is judged by this quantile of its speeds. An assumption: a storm or a tidal race is fast
# in a small part of the grid, but a wrong unit makes all of it fast.
_BRISK_QUANTILE = 0.9


def require_possible_speeds(velocity_m_s: Points, kind: Kind) -> None:
    """Raise an `InputError` if any velocity is faster than a wind or a current can be. NaN is ignored."""
    fastest_m_s = float(np.nanmax(np.abs(velocity_m_s)))
    fastest_kn = converted(fastest_m_s, "m/s", "knots")
    if fastest_kn > FASTEST_KN[kind]:
        raise InputError(
            f"it gives a {kind} of {fastest_kn:.0f} kn: its units or its fill value must be wrong"
        )


def warn_if_unfit(forcing: Forcing, usual_step_s: float, region: Region | None, inquiry: Inquiry) -> None:
    """Warn of a gap in time, of a current that holds no tide, and of a forecast's unlikely speeds.

    usual_step_s: the usual interval between the file's own times, or infinity if it has only one.
    region: gives the hours that the drift needs. Without it, all of the file's hours matter.
    """
    _warn_of_first_gap(forcing, usual_step_s, region, inquiry)
    if forcing.kind == "current" and TIDELESS_STEP_H * _HOUR_S <= usual_step_s < np.inf:
        inquiry.warn(NO_TIDE)
    if forcing.forecast:
        _warn_of_unlikely_speeds(forcing.forecast, forcing.kind, inquiry)


def _warn_of_first_gap(
    forcing: Forcing, usual_step_s: float, region: Region | None, inquiry: Inquiry
) -> None:
    """Warn of the first unusually long step between two times, among those that the drift will use."""
    time_s = forcing.times_s()
    steps_s = np.diff(time_s)
    least_gap_s = max(_LEAST_GAP_H * _HOUR_S, _LEAST_GAP_IN_USUAL_STEPS * usual_step_s)
    is_gap = steps_s > least_gap_s
    if region:
        is_used = (time_s[1:] > region.start_s) & (time_s[:-1] < region.end_s)
        is_gap &= is_used
    if not is_gap.any():
        return

    first = int(is_gap.argmax())
    gap_h = steps_s[first] / _HOUR_S
    span = format_span(from_unix(time_s[first]), from_unix(time_s[first + 1]))
    inquiry.warn(f"A gap of {gap_h:.0f} hours in the {forcing.kind}, {span}, is bridged by a straight line.")


def _warn_of_unlikely_speeds(forecast: Forecast, kind: Kind, inquiry: Inquiry) -> None:
    """Warn if a forecast is very fast over much of the area that it covers, or is zero throughout."""
    speeds_m_s = np.hypot(forecast.east_m_s[:, forecast.covered], forecast.north_m_s[:, forecast.covered])
    if not speeds_m_s.size:
        return

    brisk_kn = converted(np.quantile(speeds_m_s, _BRISK_QUANTILE), "m/s", "knots")
    if brisk_kn > LIKELY_KN[kind]:
        inquiry.warn(f"A {kind} of {brisk_kn:.0f} knots over so wide an area is unlikely: check its unit.")
    elif speeds_m_s.max() == 0:
        inquiry.warn(f"The {kind} is nothing at every time and place: check the file.")
