"""Sweep widths at night and by instruments. docs/sources.md says where each comes from."""

import re
from bisect import bisect_left

from survsearch.case.objects import LIGHTS, PERSON, SearchObject
from survsearch.case.units import Craft
from survsearch.search.scene import Weather

Sensed = tuple[float, str, dict[str, float]]
"""A width in NM, its source, and the factors on it."""

_SIGNAL_NM = {"strobe": 0.5, "chemical-light": 1.0, "torch": 3.0, "pen-flare": 8, "parachute-flare": 10}
# A helicopter with goggles, with its light on and off: from this many persons, or feet of length, upward.
_GOGGLES_NM = {
    "Raft": {0: (0.7, 0.6), 4: (0.9, 0.8), 6: (1.0, 0.9), 10: (1.2, 1.1), 25: (1.7, 1.5)},
    "Boat": {0: (0.4, 0.4), 13: (0.8, 0.8), 20: (1.2, 1.1), 26: (1.8, 1.6), 36: (2.2, 2.1), 46: (2.5, 2.3)},
}
# Better and worse than usual: moon, visibility (under 2 NM, and to 0.5), seas, whitecaps.
_GOGGLES_FACTORS = {
    "person, light on": ((1.1, 0.9), (0.8, 0.6), (1.2, 0.8), (1.1, 0.9)),
    "person, no light": ((1.4, 0.7), (0.7, 0.3), (1.7, 0.5), (1.3, 0.8)),
    "craft, light on": ((1.15, 0.88), (0.83, 0.57), (1.28, 0.74), (1.13, 0.87)),
    "craft, no light": ((1.32, 0.76), (0.83, 0.57), (1.28, 0.74), (1.13, 0.87)),
}
_RADAR_WINDS_KN = (5, 10, 15, 20)
_AIRBORNE_RADAR_NM = {"Raft": (12.1, 8.6, 3.1, 0, 0), "Boat": (13.6, 11.9, 8.2, 2.8, 0)}


def _kind_and_size(target: str) -> tuple[str, int]:
    """In persons or feet, at the small end of its class."""
    number = re.search(r"\d+", target)
    size = int(number[0]) if number and "<" not in target else 0
    return "Person" if target == PERSON else "Raft" if target.startswith("Raft") else "Boat", size


def _reflects(search_object: SearchObject) -> bool:
    return search_object.flotation in ("lifejacket", "suit")


def by_night(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Sensed]:
    is_person = search_object.target == PERSON
    rough = {"rough water": 0.5 if weather.wind_kn > 15 or weather.sea_ft > 3 else 1.0}
    seen: list[Sensed] = [(0.002 if is_person else 0.02, "night: unaided eyes, assumed", rough)]
    if craft.searchlight:
        lit_nm = (0.1 if _reflects(search_object) else 0.03) if is_person else 0.2
        seen.append((lit_nm, "night: searchlight, assumed", rough))
    if craft.goggles and craft.is_aircraft:
        seen.append(_by_goggles(craft, search_object, weather))
    if search_object.light != "none":
        seen.append((_SIGNAL_NM[search_object.light], f"night: {LIGHTS[search_object.light].lower()}", {}))
    most_nm = 2 * weather.visibility_nm
    cut = [
        (most_nm, f"{source}, cut to twice the visibility", factors)
        if nm > most_nm
        else (nm, source, factors)
        for nm, source, factors in seen
    ]
    return [*cut, *by_instruments(craft, search_object, weather)]


def _by_goggles(craft: Craft, search_object: SearchObject, weather: Weather) -> Sensed:
    (kind, size), is_lit = (
        _kind_and_size(search_object.target),
        craft.searchlight and craft.platform == "helicopter",
    )
    if kind == "Person":
        widths_nm = (0.6, 0.1) if _reflects(search_object) else (0.05, 0.01)
    else:
        widths_nm = _GOGGLES_NM[kind][max(least for least in _GOGGLES_NM[kind] if least <= size)]
    lamp = "light on" if is_lit else "no light"
    moon, haze, seas, whitecaps = _GOGGLES_FACTORS[f"{'person' if kind == 'Person' else 'craft'}, {lamp}"]
    factors = {
        "moon" if weather.moon == "bright" else "no moon": {"bright": moon[0], "half": 1, "none": moon[1]}[
            weather.moon
        ],
        "visibility": haze[1]
        if weather.visibility_nm <= 0.5
        else haze[0]
        if weather.visibility_nm < 2
        else 1,
        f"sea {weather.sea_height_m:g} m": seas[0] if weather.sea_ft < 3 else seas[1],
        "beyond the table's 6 ft, assumed": 0.5 if weather.sea_ft > 6 else 1,
        # Whitecaps begin at force 3, and are many at force 5.
        f"wind {weather.wind_kn:.0f} kn": whitecaps[0]
        if weather.wind_kn < 7
        else whitecaps[1]
        if weather.wind_kn > 16
        else 1,
    }
    return widths_nm[not is_lit], f"night: goggles, {lamp}", factors


def by_instruments(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Sensed]:
    """Infrared and radar, which work by day too."""
    seen = _by_radar(craft, search_object, weather)
    if craft.infrared and weather.sea_ft <= 3 and weather.wind_kn <= 15:  # whitecaps hide what it would see
        calm_nm, slight_nm = (0.3, 0.0) if search_object.target == PERSON else (1.5, 0.5)
        seen.append(
            (min(calm_nm if weather.sea_ft <= 1 else slight_nm, 2 * weather.visibility_nm), "infrared", {})
        )
    return seen


def _by_radar(craft: Craft, search_object: SearchObject, weather: Weather) -> list[Sensed]:
    """A craft that is larger than any in the tables takes their largest figure."""
    kind, size = _kind_and_size(search_object.target)
    if not craft.radar or kind == "Person":
        return []
    if craft.is_aircraft:
        is_tabled = size >= (4 if kind == "Raft" else 16)
        return (
            [(_AIRBORNE_RADAR_NM[kind][bisect_left(_RADAR_WINDS_KN, weather.wind_kn)], "radar", {})]
            if is_tabled
            else []
        )
    if kind == "Raft" or weather.sea_ft > 5:
        return []
    has_engine, is_calm = not search_object.target.startswith("Sail"), weather.sea_ft <= 1
    better_nm, poorer_nm = (
        ((5.0, 2.0) if is_calm else (1.6, 0.4)) if has_engine else ((1.4, 0.8) if is_calm else (1.1, 0))
    )
    return [(better_nm if craft.platform == "patrol-vessel" else poorer_nm, "radar", {})]
