"""The sweep width of a unit for a search object, with its corrections and its working in words.

A sweep width is the area under the lateral range curve: a unit finds as much as if it saw everything in a
strip that wide and nothing outside it. The daylight figures, and their factors for weather, speed, fatigue
and lifejackets, are from the US National SAR Supplement (2000), appendix G. `sensors` has the night's.

The night's figures come from other trials than the day's, and some are larger. Darkness never helps a lookout
to see an unlit object, so the daylight width in the same weather is their upper limit.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.objects import PERSON, SearchObject, targets
from survsearch.case.units import ALTITUDES_FT, Craft
from survsearch.search.scene import Weather
from survsearch.search.sensors import Sensed, by_instruments, by_its_own_light, by_night_lookout
from survsearch.search.width_table import table_width_nm


class _BySpeed(NamedTuple):
    """One number for each of the speeds that table G-12 lists for each kind of aircraft."""

    fixed_wing: tuple[float, ...]
    helicopter: tuple[float, ...]

    def of(self, craft: Craft) -> tuple[float, ...]:
        """Return the numbers for this kind of aircraft."""
        return self.helicopter if craft.platform == "helicopter" else self.fixed_wing


_SPEEDS_KN = _BySpeed(fixed_wing=(150, 180, 210), helicopter=(60, 90, 120, 140))
# Table G-12: factors at those speeds, for the objects from the named one up to the next named one.
_SPEED_FACTORS = {
    PERSON: _BySpeed((1.2, 1.0, 0.9), (1.5, 1.0, 0.8, 0.7)),
    "Raft 1 person": _BySpeed((1.1, 1.0, 0.9), (1.3, 1.0, 0.9, 0.8)),
    "Raft 6 person": _BySpeed((1.1, 1.0, 0.9), (1.2, 1.0, 0.9, 0.8)),
    "Power Boat 26-40 ft": _BySpeed((1.1, 1.0, 0.9), (1.1, 1.0, 0.9, 0.9)),
    "Power Boat 41-65 ft": _BySpeed((1.1, 1.0, 1.0), (1.1, 1.0, 0.9, 0.9)),
    "Power Boat 66-90 ft": _BySpeed((1.1, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
    "Sail Boat 15 ft": _BySpeed((1.1, 1.0, 0.9), (1.2, 1.0, 0.9, 0.9)),
    "Sail Boat 30 ft": _BySpeed((1.1, 1.0, 1.0), (1.1, 1.0, 0.9, 0.9)),
    "Sail Boat 65-75 ft": _BySpeed((1.1, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
    "Ship 90-150 ft": _BySpeed((1.0, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
}

# The Supplement's weather factors. A large object has one for all weather that is not fair.
_FAIR_WIND_UP_TO_KN = 15
_FAIR_SEA_UNDER_FT = 1.95  # the table's 2 ft, which a planner types as 0.6 m
_HEAVY_WIND_OVER_KN = 25
_HEAVY_SEA_OVER_FT = 4
_LARGE_OBJECT_FACTOR = 0.9
_MODERATE_WEATHER_FACTOR = 0.5
_HEAVY_WEATHER_FACTOR = 0.25
# How the names of objects under 30 ft begin. The 26-40 ft class straddles the line, and is given the
# cautious factor.
_SMALL_OBJECTS = (
    "Person",
    "Raft",
    "Power Boat <",
    "Power Boat 1",
    "Power Boat 2",
    "Sail Boat 1",
    "Sail Boat 2",
)

# The Supplement's factors for a tired crew, and for a lifejacket that is seen from a low aircraft.
_FATIGUE_FACTOR = 0.9
_LIFEJACKET_FACTOR = 4.0
_LIFEJACKET_SEEN_UP_TO_FT = 500

# Assumptions. The tables stop at 1,000 ft, and each step above that multiplies the width by a factor.
_HEIGHT_STEP_FT = 500
_PERSON_FACTOR_PER_STEP = 0.5
_CRAFT_FACTOR_PER_STEP = 0.9
# Assumptions, for a party on foot by day.
_ON_FOOT_PERSON_NM = 0.05
_ON_FOOT_CRAFT_NM = 0.2


@dataclass(frozen=True)
class Width:
    """A sweep width, and how it was arrived at."""

    nm: float
    working: str  # in words, for the planner to check


class WidthsOverTime(NamedTuple):
    """The sweep width for one search object while the weather changes."""

    by_weather_nm: Floats  # (weathers,)
    mean: Width  # over the time


def sweep_width(craft: Craft, search_object: SearchObject, weather: Weather) -> Width:
    """Return the width that the planner typed, or else that of the best sensor. Sensors do not add up.

    Twilight has half the daylight width, or the night's if that is more.
    """
    options = _options(craft, search_object, weather)
    if weather.light == "twilight":
        by_day = sweep_width(craft, search_object, replace(weather, light="day"))
        half_nm = by_day.nm / 2
        options.append(Width(half_nm, f"{half_nm:.3g} NM in twilight, half of {by_day.working}"))
    return max(options, key=lambda width: width.nm)


def widths_over(
    craft: Craft, search_object: SearchObject, weathers: Mapping[float, Weather], end_s: float
) -> WidthsOverTime:
    """Return the width in each of some weathers, and its mean until `end_s`.

    The weathers are in order, each under the Unix second from which it holds.
    """
    widths = [sweep_width(craft, search_object, weather) for weather in weathers.values()]
    widths_nm = np.array([width.nm for width in widths])
    worst = widths[widths_nm.argmin()]
    best = widths[widths_nm.argmax()]
    if worst.nm == best.nm:
        # The workings may still differ in their words, and the middle one stands for all.
        return WidthsOverTime(widths_nm, widths[len(widths) // 2])

    durations_s = np.diff([*weathers, end_s])
    mean_nm = float(np.average(widths_nm, weights=durations_s))
    working = f"{mean_nm:.3g} NM on average; at best {best.nm:.3g} NM, and at worst {worst.working}"
    return WidthsOverTime(widths_nm, Width(mean_nm, working))


def _options(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Width]:
    """List each sensor's corrected width, or only the typed one. Twilight counts as night here."""
    is_day = weather.light == "day"
    typed_widths_nm = craft.day_width_nm if is_day else craft.night_width_nm
    typed_nm = typed_widths_nm.get(search_object.leeway)
    if typed_nm is not None:
        return [Width(typed_nm, f"{typed_nm:g} NM, as typed")]

    if not is_day:
        return _night_options(craft, search_object, weather)
    sensors = [_by_day(craft, search_object, weather), *by_instruments(craft, search_object, weather)]
    return [_corrected(sensed, craft) for sensed in sensors]


def _night_options(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Width]:
    """List each sensor's corrected width in the dark. Only the survivor's own light may beat the day's."""
    day_penalty = _wind_and_sea_factor(search_object.target, weather)
    by_lookout = by_night_lookout(craft, search_object, weather, day_penalty)
    instruments = by_instruments(craft, search_object, weather)

    # A typed width stands for all the unit's sensors, and so limits its instruments too.
    typed_nm = craft.day_width_nm.get(search_object.leeway)
    if typed_nm is None:
        by_day_nm = _corrected(_by_day(craft, search_object, weather), craft).nm
        limited = by_lookout
        unlimited = instruments
    else:
        by_day_nm = typed_nm
        limited = by_lookout + instruments
        unlimited = []
    unlimited += by_its_own_light(search_object, weather)

    best_limited = max((_corrected(sensed, craft) for sensed in limited), key=lambda width: width.nm)
    if best_limited.nm > by_day_nm:
        best_limited = Width(by_day_nm, f"{best_limited.working}, cut to the {by_day_nm:.3g} NM of daylight")
    return [best_limited, *(_corrected(sensed, craft) for sensed in unlimited)]


def _corrected(sensed: Sensed, craft: Craft) -> Width:
    """Multiply a sensor's width by its factors and the crew's fatigue, and write out the sum."""
    fatigue = _FATIGUE_FACTOR if craft.fatigued else 1.0
    factors = {"fatigue": fatigue, **sensed.factors}
    width_nm = sensed.base_nm * math.prod(factors.values())

    working = f"{sensed.base_nm:.3g} NM ({sensed.source})"
    steps = [f" × {factor:.3g} ({reason})" for reason, factor in factors.items() if factor != 1]
    if steps and sensed.base_nm:
        working += "".join(steps) + f" = {width_nm:.3g} NM"
    return Width(width_nm, working)


def _by_day(craft: Craft, search_object: SearchObject, weather: Weather) -> Sensed:
    """Return what a lookout sees by daylight."""
    target = search_object.target
    if craft.is_on_foot:
        assumed_nm = _ON_FOOT_PERSON_NM if target == PERSON else _ON_FOOT_CRAFT_NM
        return Sensed(min(assumed_nm, weather.visibility_nm), "assumed, on foot", {})

    source = f"table: {target}, visibility {weather.visibility_nm:g} NM"
    factors = _wind_and_sea_factor(target, weather)
    altitude_ft = None
    if craft.is_aircraft:
        altitude_ft = _tabled_altitude_ft(craft.altitude_ft)
        source += f", {altitude_ft} ft"
        factors |= _aircraft_factors(craft, search_object)

    base_nm = table_width_nm(craft.platform, altitude_ft, target, weather.visibility_nm)
    return Sensed(base_nm, source, factors)


def _tabled_altitude_ft(altitude_ft: int) -> int:
    """Return the nearest altitude that the tables have. Of two that are as near, take the higher."""
    return min(ALTITUDES_FT, key=lambda tabled_ft: (abs(tabled_ft - altitude_ft), -tabled_ft))


def _aircraft_factors(craft: Craft, search_object: SearchObject) -> dict[str, float]:
    """Return the corrections for an aircraft's height and speed and for a lifejacket, under their reasons."""
    is_person = search_object.target == PERSON
    steps_above_tables = max(craft.altitude_ft - max(ALTITUDES_FT), 0) / _HEIGHT_STEP_FT
    factor_per_step = _PERSON_FACTOR_PER_STEP if is_person else _CRAFT_FACTOR_PER_STEP
    factors = {
        f"flying at {craft.altitude_ft} ft": factor_per_step**steps_above_tables,
        f"speed {craft.speed_kn:g} kn": _speed_factor(craft, search_object.target),
    }
    is_low = craft.altitude_ft <= _LIFEJACKET_SEEN_UP_TO_FT
    if is_person and search_object.flotation == "lifejacket" and is_low:
        factors["lifejacket"] = _LIFEJACKET_FACTOR
    return factors


def _speed_factor(craft: Craft, target: str) -> float:
    """Interpolate in table G-12, on the row of this object or of the last one before it that has a row."""
    up_to_target = targets()[: targets().index(target) + 1]
    row_name = next(name for name in reversed(up_to_target) if name in _SPEED_FACTORS)
    return float(np.interp(craft.speed_kn, _SPEEDS_KN.of(craft), _SPEED_FACTORS[row_name].of(craft)))


def _wind_and_sea_factor(target: str, weather: Weather) -> dict[str, float]:
    """Return the daylight table's correction for the weather, under its reason."""
    reason = f"wind {weather.wind_kn:.0f} kn, sea {weather.sea_height_m:g} m"
    return {reason: _weather_factor(target, weather)}


def _weather_factor(target: str, weather: Weather) -> float:
    """Return the correction for wind and sea. The worse of the two decides."""
    if weather.wind_kn <= _FAIR_WIND_UP_TO_KN and weather.sea_ft < _FAIR_SEA_UNDER_FT:
        return 1.0
    if not target.startswith(_SMALL_OBJECTS):
        return _LARGE_OBJECT_FACTOR
    if weather.wind_kn > _HEAVY_WIND_OVER_KN or weather.sea_ft > _HEAVY_SEA_OVER_FT:
        return _HEAVY_WEATHER_FACTOR
    return _MODERATE_WEATHER_FACTOR
