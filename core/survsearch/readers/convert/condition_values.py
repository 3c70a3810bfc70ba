"""Turn a file's water temperatures, wave heights or visibilities into a series in the case's units."""

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.condition_series import CONDITION_RANGES, ConditionName, ConditionSeries
from survsearch.errors import InputError
from survsearch.notation.units import converted
from survsearch.readers.decode.field import Region
from survsearch.readers.identify.condition_names import STATUTE_MILES
from survsearch.record import MAX_NAME_LENGTH

_ZERO_C_IN_K = 273.15
_ZERO_C_IN_F = 32
_F_PER_C = 1.8
_METRES_PER_STATUTE_MILE = 1609.344
_LEAST_KELVIN = 200  # no water is this warm on another scale
_TEMPERATURE_UNITS = ("°C", "°F", "K")

_KEPT_AFTER_DRIFT_S = 8 * 24 * 3600  # the outlook runs on beyond the drift
_DECIMALS = 2


def in_case_units(name: ConditionName, values: Floats, unit: str) -> Floats:
    """Return values in °C, metres or NM, with NaN for impossible ones. A doubtful unit is refused."""
    least, most = CONDITION_RANGES[name]
    if name == "water_temperature_c":
        values = _in_celsius(values, unit)
    elif name == "sea_height_m":
        values = _in_metres(values, unit)
    else:
        # Some models give hundreds of kilometres for clear air.
        values = np.minimum(converted(1, "m", "NM") * _in_metres(values, unit), most)
    return np.where((values >= least) & (values <= most), values, np.nan)


def _in_celsius(values: Floats, unit: str) -> Floats:
    """Convert temperatures. With no unit, they are taken only if just one scale is possible."""
    known = values[np.isfinite(values)]
    if unit == "K" or (not unit and (known > _LEAST_KELVIN).all()):
        return values - _ZERO_C_IN_K
    if unit == "°F":
        return (values - _ZERO_C_IN_F) / _F_PER_C
    if unit == "°C" or (not unit and (known < _ZERO_C_IN_F).all()):
        return values
    raise InputError("its unit is not clear")


def _in_metres(values: Floats, unit: str) -> Floats:
    if not unit or unit in _TEMPERATURE_UNITS:
        raise InputError("its unit is not clear")
    if unit == STATUTE_MILES:
        return values * _METRES_PER_STATUTE_MILE
    return values * converted(1, unit, "m")


def span_needed(time_s: Floats, region: Region | None) -> slice:
    """Return the part of some rising times that a drift needs, with one more at each end."""
    if region is None:
        return slice(None)
    first, last = np.searchsorted(time_s, [region.start_s, region.end_s + _KEPT_AFTER_DRIFT_S])
    return slice(max(first - 1, 0), last + 1)


def series_of(
    name: ConditionName, source: str, time_s: Floats, values: Floats, region: Region | None
) -> ConditionSeries:
    """Return the known values, which are in the case's units, in order of time. None at all is refused."""
    is_known = np.isfinite(values) & np.isfinite(time_s)
    if not is_known.any():
        raise InputError("it has no possible value here")

    # Of two values for one time, the later in the file wins.
    rising_s, first_from_end = np.unique(time_s[is_known][::-1], return_index=True)
    rising_values = values[is_known][::-1][first_from_end].round(_DECIMALS)
    needed = span_needed(rising_s, region)
    return ConditionSeries(
        name=name, source=source[:MAX_NAME_LENGTH], time_s=rising_s[needed], values=rising_values[needed]
    )
