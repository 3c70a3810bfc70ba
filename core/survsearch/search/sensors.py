"""Sweep widths at night, and by the instruments that also work by day.

Each function lists what the unit's sensors would see of one search object. The caller takes the best.

Waves and whitecaps hide an unlit object at night at least as well as by day. So a lookout at night takes the
daylight table's factor for wind and sea, or the night table's own if that is harsher, but never both.

The widths for lights, infrared and radar are from the US National SAR Supplement (2000), tables G-15 to
G-23. Those for goggles are from a US Coast Guard worksheet for its Addendum's table H-34. The rest are
assumptions, and say so in the working that the planner sees. docs/sources.md lists them all.
"""

import math
import re
from bisect import bisect_left
from typing import Literal, NamedTuple

from survsearch.case.objects import LIGHTS, PERSON, SearchObject
from survsearch.case.units import Craft
from survsearch.search.scene import Weather


class Sensed(NamedTuple):
    """One sensor's sweep width, before its corrections."""

    base_nm: float
    source: str  # where the figure comes from, in words for the planner
    factors: dict[str, float]  # the corrections to multiply it by, each under its reason


class _ByLamp(NamedTuple):
    """A width through goggles, with the helicopter's searchlight on and off."""

    light_on_nm: float
    no_light_nm: float


class _Factors(NamedTuple):
    """Two corrections for one part of the weather: in the better case, and in the worse."""

    better: float
    worse: float


class _GogglesFactors(NamedTuple):
    """The worksheet's corrections for one kind of object, with the searchlight on or off."""

    moon: _Factors  # bright, and none
    visibility: _Factors  # haze, and fog
    sea: _Factors  # slight, and higher
    whitecaps: _Factors  # none, and many


# A sweep width counts both sides of the track, so it cannot pass this many times the visibility.
_MOST_WIDTH_PER_VISIBILITY = 2
# The tables' calm sea is no higher than this.
_CALM_SEA_FT = 1
# Above either of these the water is rough. Whitecaps then hide what infrared would see.
_ROUGH_WIND_KN = 15
_ROUGH_SEA_FT = 3

# Assumptions, for eyes alone and for a searchlight. A "craft" here is a raft or a boat.
_UNAIDED_PERSON_NM = 0.002
_UNAIDED_CRAFT_NM = 0.02
_SEARCHLIGHT_PERSON_NM = 0.03
_SEARCHLIGHT_REFLECTIVE_PERSON_NM = 0.1
_SEARCHLIGHT_CRAFT_NM = 0.2
_ROUGH_WATER_FACTOR = 0.5

# The survivor's own light.
_SIGNAL_NM = {"strobe": 0.5, "chemical-light": 1.0, "torch": 3.0, "pen-flare": 8, "parachute-flare": 10}

_GOGGLES_PERSON = _ByLamp(0.05, 0.01)
_GOGGLES_REFLECTIVE_PERSON = _ByLamp(0.6, 0.1)
# Each row holds from its size upward: persons for a raft, and feet of length for a boat.
_GOGGLES_BY_SIZE = {
    "Raft": {
        0: _ByLamp(0.7, 0.6),
        4: _ByLamp(0.9, 0.8),
        6: _ByLamp(1.0, 0.9),
        10: _ByLamp(1.2, 1.1),
        25: _ByLamp(1.7, 1.5),
    },
    "Boat": {
        0: _ByLamp(0.4, 0.4),
        13: _ByLamp(0.8, 0.8),
        20: _ByLamp(1.2, 1.1),
        26: _ByLamp(1.8, 1.6),
        36: _ByLamp(2.2, 2.1),
        46: _ByLamp(2.5, 2.3),
    },
}
_GOGGLES_FACTORS = {
    ("person", "light on"): _GogglesFactors(
        moon=_Factors(1.1, 0.9),
        visibility=_Factors(0.8, 0.6),
        sea=_Factors(1.2, 0.8),
        whitecaps=_Factors(1.1, 0.9),
    ),
    ("person", "no light"): _GogglesFactors(
        moon=_Factors(1.4, 0.7),
        visibility=_Factors(0.7, 0.3),
        sea=_Factors(1.7, 0.5),
        whitecaps=_Factors(1.3, 0.8),
    ),
    ("craft", "light on"): _GogglesFactors(
        moon=_Factors(1.15, 0.88),
        visibility=_Factors(0.83, 0.57),
        sea=_Factors(1.28, 0.74),
        whitecaps=_Factors(1.13, 0.87),
    ),
    ("craft", "no light"): _GogglesFactors(
        moon=_Factors(1.32, 0.76),
        visibility=_Factors(0.83, 0.57),
        sea=_Factors(1.28, 0.74),
        whitecaps=_Factors(1.13, 0.87),
    ),
}
# Where those factors begin.
_HAZE_UNDER_NM = 2
_FOG_UP_TO_NM = 0.5
_SLIGHT_SEA_UNDER_FT = 3
_NO_WHITECAPS_UNDER_KN = 7  # they begin at force 3
_MANY_WHITECAPS_OVER_KN = 16  # and are many at force 5
# The worksheet stops at this sea. The factor beyond it is an assumption.
_GOGGLES_HIGHEST_SEA_FT = 6
_GOGGLES_BEYOND_TABLE_FACTOR = 0.5

_INFRARED_PERSON_NM = {"calm": 0.3, "slight": 0.0}
_INFRARED_CRAFT_NM = {"calm": 1.5, "slight": 0.5}

# An aircraft's radar has one width for a wind up to each of these, and a last one for any stronger wind.
_AIRBORNE_RADAR_WINDS_KN = (5, 10, 15, 20)
_AIRBORNE_RADAR_NM = {"Raft": (12.1, 8.6, 3.1, 0, 0), "Boat": (13.6, 11.9, 8.2, 2.8, 0)}
_AIRBORNE_RADAR_LEAST_SIZE = {"Raft": 4, "Boat": 16}  # persons, and feet
# A vessel's radar, by the boat that is sought and the sea. A patrol vessel is given the better of two sets.
_PATROL_RADAR_NM = {"power": {"calm": 5.0, "slight": 1.6}, "sail": {"calm": 1.4, "slight": 1.1}}
_OTHER_RADAR_NM = {"power": {"calm": 2.0, "slight": 0.4}, "sail": {"calm": 0.8, "slight": 0.0}}
_VESSEL_RADAR_HIGHEST_SEA_FT = 5


def by_night_lookout(
    craft: Craft, search_object: SearchObject, weather: Weather, day_penalty: dict[str, float]
) -> list[Sensed]:
    """List the ways in which a lookout could see the object itself in the dark.

    `day_penalty` is the daylight table's factor for this wind and sea, under its reason.
    """
    penalty = _harsher(_rough_water_factors(weather), day_penalty)
    by_eye = [_by_unaided_eyes(search_object, penalty)]
    if craft.searchlight:
        by_eye.append(_by_searchlight(search_object, penalty))
    if craft.goggles and craft.is_aircraft:
        by_eye.append(_by_goggles(craft, search_object, weather, day_penalty))
    return [_cut_to_visibility(sensed, weather) for sensed in by_eye]


def by_its_own_light(search_object: SearchObject, weather: Weather) -> list[Sensed]:
    """List what is seen of the survivor's light in the dark. The list is empty for an unlit object."""
    if search_object.light == "none":
        return []
    signal_name = LIGHTS[search_object.light].lower()
    signal = Sensed(_SIGNAL_NM[search_object.light], f"night: {signal_name}", {})
    return [_cut_to_visibility(signal, weather)]


def by_instruments(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Sensed]:
    """List what the unit's radar and infrared would see, by day or night. The list may be empty."""
    sensors = []
    radar_nm = _radar_width_nm(craft, search_object, weather)
    if radar_nm is not None:
        sensors.append(Sensed(radar_nm, "radar", {}))
    if craft.infrared and not _is_rough(weather):
        sensors.append(_by_infrared(search_object, weather))
    return sensors


class _SizeClass(NamedTuple):
    """A row of the daylight table, as the night tables class it."""

    kind: Literal["Person", "Raft", "Boat"]
    size: int  # at the small end of the class: persons for a raft, and feet for a boat


def _size_class(target: str) -> _SizeClass:
    """Read the name of a row of the daylight table, such as "Raft 6 person" or "Power Boat 16-25 ft"."""
    if target == PERSON:
        return _SizeClass("Person", 0)
    first_number = re.search(r"\d+", target)
    size = 0
    if first_number and "<" not in target:
        size = int(first_number.group())
    if target.startswith("Raft"):
        return _SizeClass("Raft", size)
    return _SizeClass("Boat", size)


def _is_reflective(search_object: SearchObject) -> bool:
    """Tell whether a person wears something that is taken to have reflective tape."""
    return search_object.flotation in ("lifejacket", "suit")


def _is_rough(weather: Weather) -> bool:
    return weather.wind_kn > _ROUGH_WIND_KN or weather.sea_ft > _ROUGH_SEA_FT


def _sea_column(weather: Weather) -> str:
    """Return the column of the infrared and the vessels' radar tables, for a sea that they cover."""
    return "calm" if weather.sea_ft <= _CALM_SEA_FT else "slight"


def _rough_water_factors(weather: Weather) -> dict[str, float]:
    if _is_rough(weather):
        return {"rough water": _ROUGH_WATER_FACTOR}
    return {}


def _harsher(night_factors: dict[str, float], day_penalty: dict[str, float]) -> dict[str, float]:
    """Choose between the night's factors for wind and sea and the day's. In fair weather, the night's."""
    by_day = math.prod(day_penalty.values())
    if by_day < min(1, math.prod(night_factors.values())):
        return day_penalty
    return night_factors


def _cut_to_visibility(sensed: Sensed, weather: Weather) -> Sensed:
    """Limit a width to what the visibility allows, and say so in its source."""
    most_nm = _MOST_WIDTH_PER_VISIBILITY * weather.visibility_nm
    if sensed.base_nm > most_nm:
        return Sensed(most_nm, f"{sensed.source}, cut to twice the visibility", sensed.factors)
    return sensed


def _by_unaided_eyes(search_object: SearchObject, penalty: dict[str, float]) -> Sensed:
    width_nm = _UNAIDED_PERSON_NM if search_object.target == PERSON else _UNAIDED_CRAFT_NM
    return Sensed(width_nm, "night: unaided eyes, assumed", penalty)


def _by_searchlight(search_object: SearchObject, penalty: dict[str, float]) -> Sensed:
    if search_object.target != PERSON:
        width_nm = _SEARCHLIGHT_CRAFT_NM
    elif _is_reflective(search_object):
        width_nm = _SEARCHLIGHT_REFLECTIVE_PERSON_NM
    else:
        width_nm = _SEARCHLIGHT_PERSON_NM
    return Sensed(width_nm, "night: searchlight, assumed", penalty)


def _by_goggles(
    craft: Craft, search_object: SearchObject, weather: Weather, day_penalty: dict[str, float]
) -> Sensed:
    """Return an aircraft's width through night-vision goggles. Only a helicopter's searchlight helps."""
    widths = _goggles_widths(search_object)
    if craft.searchlight and craft.platform == "helicopter":
        lamp = "light on"
        width_nm = widths.light_on_nm
    else:
        lamp = "no light"
        width_nm = widths.no_light_nm

    sought = "person" if search_object.target == PERSON else "craft"
    table = _GOGGLES_FACTORS[sought, lamp]
    for_wind_and_sea = _harsher(_goggles_sea_factors(table, weather), day_penalty)
    factors = _goggles_sky_factors(table, weather) | for_wind_and_sea
    return Sensed(width_nm, f"night: goggles, {lamp}", factors)


def _goggles_widths(search_object: SearchObject) -> _ByLamp:
    """Return the object's row of the goggles' table."""
    kind, size = _size_class(search_object.target)
    if kind == "Person":
        return _GOGGLES_REFLECTIVE_PERSON if _is_reflective(search_object) else _GOGGLES_PERSON
    rows = _GOGGLES_BY_SIZE[kind]
    row_size = max(least_size for least_size in rows if least_size <= size)
    return rows[row_size]


def _goggles_sky_factors(table: _GogglesFactors, weather: Weather) -> dict[str, float]:
    """Pick the factors for the moon and the visibility, each under its reason."""
    factors = {}
    if weather.moon == "bright":
        factors["moon"] = table.moon.better
    elif weather.moon == "none":
        factors["no moon"] = table.moon.worse

    if weather.visibility_nm <= _FOG_UP_TO_NM:
        factors["visibility"] = table.visibility.worse
    elif weather.visibility_nm < _HAZE_UNDER_NM:
        factors["visibility"] = table.visibility.better
    return factors


def _goggles_sea_factors(table: _GogglesFactors, weather: Weather) -> dict[str, float]:
    """Pick the factors for the sea and its whitecaps, each under its reason."""
    factors = {}
    sea = f"sea {weather.sea_height_m:g} m"
    factors[sea] = table.sea.better if weather.sea_ft < _SLIGHT_SEA_UNDER_FT else table.sea.worse
    if weather.sea_ft > _GOGGLES_HIGHEST_SEA_FT:
        factors[f"beyond the table's {_GOGGLES_HIGHEST_SEA_FT} ft, assumed"] = _GOGGLES_BEYOND_TABLE_FACTOR

    wind = f"wind {weather.wind_kn:.0f} kn"
    if weather.wind_kn < _NO_WHITECAPS_UNDER_KN:
        factors[wind] = table.whitecaps.better
    elif weather.wind_kn > _MANY_WHITECAPS_OVER_KN:
        factors[wind] = table.whitecaps.worse
    return factors


def _by_infrared(search_object: SearchObject, weather: Weather) -> Sensed:
    """Return the width by infrared, in water that is not rough. Like the eye, it is limited by fog."""
    by_sea_nm = _INFRARED_PERSON_NM if search_object.target == PERSON else _INFRARED_CRAFT_NM
    most_nm = _MOST_WIDTH_PER_VISIBILITY * weather.visibility_nm
    return Sensed(min(by_sea_nm[_sea_column(weather)], most_nm), "infrared", {})


def _radar_width_nm(craft: Craft, search_object: SearchObject, weather: Weather) -> float | None:
    """Return the width by radar, or None if the unit has none or the tables do not cover the object.

    An object that is larger than any in the tables takes their largest figure.
    """
    kind, size = _size_class(search_object.target)
    if not craft.radar or kind == "Person":
        return None

    if craft.is_aircraft:
        if size < _AIRBORNE_RADAR_LEAST_SIZE[kind]:
            return None
        wind_column = bisect_left(_AIRBORNE_RADAR_WINDS_KN, weather.wind_kn)
        return _AIRBORNE_RADAR_NM[kind][wind_column]

    if kind == "Raft" or weather.sea_ft > _VESSEL_RADAR_HIGHEST_SEA_FT:
        return None
    table_nm = _PATROL_RADAR_NM if craft.platform == "patrol-vessel" else _OTHER_RADAR_NM
    boat = "sail" if search_object.target.startswith("Sail") else "power"
    return table_nm[boat][_sea_column(weather)]
