"""Sweep width with its corrections (US National SAR Supplement, 2000, appendix G)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.objects import PERSON, SearchObject, targets
from survsearch.case.units import ALTITUDES_FT, Craft
from survsearch.search.scene import Weather
from survsearch.search.sensors import Sensed, by_instruments, by_night
from survsearch.search.width_table import table_width_nm

_SPEEDS_KN = {"fixed-wing": (150, 180, 210), "helicopter": (60, 90, 120, 140)}
# Table G-12: factors at those speeds, for the objects from the named one up to the next named one.
_SPEED_FACTORS = {
    PERSON: ((1.2, 1.0, 0.9), (1.5, 1.0, 0.8, 0.7)),
    "Raft 1 person": ((1.1, 1.0, 0.9), (1.3, 1.0, 0.9, 0.8)),
    "Raft 6 person": ((1.1, 1.0, 0.9), (1.2, 1.0, 0.9, 0.8)),
    "Power Boat 26-40 ft": ((1.1, 1.0, 0.9), (1.1, 1.0, 0.9, 0.9)),
    "Power Boat 41-65 ft": ((1.1, 1.0, 1.0), (1.1, 1.0, 0.9, 0.9)),
    "Power Boat 66-90 ft": ((1.1, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
    "Sail Boat 15 ft": ((1.1, 1.0, 0.9), (1.2, 1.0, 0.9, 0.9)),
    "Sail Boat 30 ft": ((1.1, 1.0, 1.0), (1.1, 1.0, 0.9, 0.9)),
    "Sail Boat 65-75 ft": ((1.1, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
    "Ship 90-150 ft": ((1.0, 1.0, 1.0), (1.1, 1.0, 1.0, 0.9)),
}
# The 26-40 ft class straddles the 30 ft line, and is given the cautious factor.
_UNDER_30_FT = (
    "Person",
    "Raft",
    "Power Boat <",
    "Power Boat 1",
    "Power Boat 2",
    "Sail Boat 1",
    "Sail Boat 2",
)


@dataclass(frozen=True)
class Width:
    nm: float
    working: str


def sweep_width(craft: Craft, search_object: SearchObject, weather: Weather) -> Width:
    """That of the best sensor. Sensors are not added together."""
    typed_nm = (craft.day_width_nm if weather.light == "day" else craft.night_width_nm).get(
        search_object.leeway
    )
    if typed_nm is not None:
        options = [Width(typed_nm, f"{typed_nm:g} NM, as typed")]
    elif weather.light == "day":
        sensors = _by_day(craft, search_object, weather), *by_instruments(craft, search_object, weather)
        options = [_worked(craft, *sensor) for sensor in sensors]
    else:
        options = [_worked(craft, *sensor) for sensor in by_night(craft, search_object, weather)]
    if weather.light == "twilight":
        by_day = sweep_width(craft, search_object, replace(weather, light="day"))
        options.append(Width(by_day.nm / 2, f"{by_day.nm / 2:.3g} NM in twilight, half of {by_day.working}"))
    return max(options, key=lambda width: width.nm)


def _worked(craft: Craft, base_nm: float, source: str, factors: Mapping[str, float]) -> Width:
    factors = {"fatigue": 0.9 if craft.fatigued else 1.0, **factors}
    width_nm = base_nm * math.prod(factors.values())
    steps = "".join(f" × {factor:.3g} ({why})" for why, factor in factors.items() if factor != 1 and base_nm)
    return Width(width_nm, f"{base_nm:.3g} NM ({source}){steps}" + (f" = {width_nm:.3g} NM" if steps else ""))


def widths_over(
    craft: Craft, search_object: SearchObject, weathers: Mapping[float, Weather], end_s: float
) -> tuple[Floats, Width]:
    """The width in NM under each of `Scene.weather_during`, and their mean over the time."""
    widths = [sweep_width(craft, search_object, weather) for weather in weathers.values()]
    widths_nm = np.array([width.nm for width in widths])
    least, most = widths[widths_nm.argmin()], widths[widths_nm.argmax()]
    if least.nm == most.nm:
        return widths_nm, widths[len(widths) // 2]
    mean_nm = float(np.average(widths_nm, weights=np.diff([*weathers, end_s])))
    working = f"{mean_nm:.3g} NM on average; at best {most.nm:.3g} NM, and at worst {least.working}"
    return widths_nm, Width(mean_nm, working)


def _by_day(craft: Craft, search_object: SearchObject, weather: Weather) -> Sensed:
    target, altitude_ft = search_object.target, None
    if craft.is_on_foot:
        return min(0.05 if target == PERSON else 0.2, weather.visibility_nm), "assumed, on foot", {}
    wind_and_sea = f"wind {weather.wind_kn:.0f} kn, sea {weather.sea_height_m:g} m"
    factors = {wind_and_sea: _weather_factor(target, weather)}
    if craft.is_aircraft:
        altitude_ft = min(ALTITUDES_FT, key=lambda tabled: (abs(tabled - craft.altitude_ft), -tabled))
        # The tables stop at 1,000 ft. Above it, the loss for each 500 ft is an assumption.
        above = max(craft.altitude_ft - ALTITUDES_FT[-1], 0) / 500
        factors[f"flying at {craft.altitude_ft} ft"] = (0.5 if target == PERSON else 0.9) ** above
        up_to_target = targets()[: targets().index(target) + 1]
        row = _SPEED_FACTORS[next(name for name in reversed(up_to_target) if name in _SPEED_FACTORS)]
        at_speed = np.interp(craft.speed_kn, _SPEEDS_KN[craft.platform], row[craft.platform == "helicopter"])
        factors[f"speed {craft.speed_kn:g} kn"] = float(at_speed)
        if target == PERSON and search_object.flotation == "lifejacket" and craft.altitude_ft <= 500:
            factors["lifejacket"] = 4.0
    height = f", {altitude_ft} ft" if altitude_ft else ""
    source = f"table: {target}, visibility {weather.visibility_nm:g} NM{height}"
    return table_width_nm(craft.platform, altitude_ft, target, weather.visibility_nm), source, factors


def _weather_factor(target: str, weather: Weather) -> float:
    if weather.wind_kn <= 15 and weather.sea_ft < 1.95:  # 0.6 m is typed for 2 ft
        return 1.0
    if not target.startswith(_UNDER_30_FT):
        return 0.9
    return 0.25 if weather.wind_kn > 25 or weather.sea_ft > 4 else 0.5
