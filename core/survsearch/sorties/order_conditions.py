"""What an order says of the conditions at its own place and time, and of what the crew is to look for.

The wind, the stream and the sun are those at the middle of the order's area. The sea and the visibility are
those from which its sweep width was worked out. Directions are given to 5°, and times to five minutes.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import compress

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.case import ChartedCase
from survsearch.case.objects import LIGHTS
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.flow import Flow
from survsearch.notation.numbers import counted, shortened
from survsearch.notation.positions import Position, format_bearing
from survsearch.notation.times import HOUR, from_unix
from survsearch.sea.daylight import light_at
from survsearch.sea.projection import M_S_PER_KN
from survsearch.search.scene import Scene
from survsearch.search.vessel_limits import FOG_VISIBILITY_NM
from survsearch.sorties.order_times import rounded_down

CONDITION_LABELS = ("Wind", "Sea", "Visibility", "Stream", "Sun")

_STEP_S = 300
_DAY_S = 24 * 3600
_DIRECTION_STEP_DEG = 5
# A tidal stream turns about every 6.2 hours, so its next turn is within this time.
_TURN_SOUGHT_WITHIN = 6.5 * HOUR
# Anything slower would be printed as nothing.
_CALM_KN = 0.5
_SLACK_KN = 0.05

# These are assumptions, which trade detail for a short order.
# A wind or a stream is given again for the end of the search if its velocity has changed by this much.
_NOTABLE_WIND_CHANGE_KN = 5
_NOTABLE_STREAM_CHANGE_KN = 0.5
_SUNSET_TOLD_FOR = HOUR  # a crew that arrives at dusk is told when the sun went down
_MOST_TYPED_CHARACTERS = 200
_MOST_OBJECTS_CHARACTERS = 400

_YOURS_TO_DECIDE = ", which may be beyond your limits: you decide whether to go on"

# What a change of light is called, by the light before it and the light after it.
_CHANGES_OF_LIGHT = {
    ("day", "twilight"): "sunset",
    ("twilight", "night"): "dark",
    ("night", "twilight"): "first light",
    ("twilight", "day"): "sunrise",
}


def condition_terms(
    case: ChartedCase, sortie: Sortie, position: Position, start: datetime, end: datetime
) -> dict[str, str]:
    """Word the conditions of a search at a position, by the labels in `CONDITION_LABELS`."""
    weathers = Scene.of(case).at_site(sortie.site).weather_during(start, end).values()
    sea = _range_text([round(weather.sea_height_m, 1) for weather in weathers], "m")
    visibility = _range_text([round(weather.visibility_nm, 1) for weather in weathers], "NM")
    if not _was_entered(case, "sea_height_m", start):
        sea = f"about {sea}"
    if not _was_entered(case, "visibility_nm", start):
        visibility += ", assumed"

    # The planner knows no unit's own limits, so an order must not seem to override them.
    if sortie.limits.is_heavy_sea:
        sea += _YOURS_TO_DECIDE
    is_foggy = min(weather.visibility_nm for weather in weathers) <= FOG_VISIBILITY_NM
    if is_foggy and sortie.unit.craft.is_aircraft:
        visibility += _YOURS_TO_DECIDE

    wind = _range_text([round(weather.wind_kn) for weather in weathers], "kn")
    stream = "not known"
    if case.flows:
        wind = _wind_text(case.flows.wind, position, start, end)
        current = case.flows.current.at(start.timestamp())
        if current.is_known_at(position):
            stream = _stream_text(case.flows.current, position, start, end)
    elif not _was_entered(case, "wind_kn", start):
        wind += ", assumed"

    sun = _sun_text(position, start, end)
    return {"Wind": wind, "Sea": sea, "Visibility": visibility, "Stream": stream, "Sun": sun}


def _was_entered(case: ChartedCase, field: str, moment: datetime) -> bool:
    """Tell whether the planner or a file has given one of the conditions for this time."""
    return case.logged_conditions.is_given(field, moment.timestamp())


def _range_text(values: Sequence[float], unit: str) -> str:
    if min(values) == max(values):
        return f"{values[0]:g} {unit}"
    return f"{min(values):g} to {max(values):g} {unit}"


def _velocity_kn(flow: Flow, position: Position, time_s: float) -> complex:
    """Return a flow's velocity at one place and time, as east + i·north."""
    latitude, longitude = position
    velocity_m_s = flow.sample(time_s, np.array([latitude]), np.array([longitude]))
    return complex(np.mean(velocity_m_s)) / M_S_PER_KN


def _direction_text(velocity: complex) -> str:
    degrees = math.degrees(math.atan2(velocity.real, velocity.imag))
    return format_bearing(_DIRECTION_STEP_DEG * round(degrees / _DIRECTION_STEP_DEG))


def _wind_text(wind: FirstAvailable, position: Position, start: datetime, end: datetime) -> str:
    """Word the wind at the start, and at the end if it is clearly different."""
    first_s = start.timestamp()
    last_s = end.timestamp()
    first = _one_wind_text(wind, position, first_s)
    last = _one_wind_text(wind, position, last_s)
    if wind.at(first_s).is_unknown != wind.at(last_s).is_unknown:
        return f"{first}, later {last}"

    change_kn = _velocity_kn(wind, position, last_s) - _velocity_kn(wind, position, first_s)
    if abs(change_kn) < _NOTABLE_WIND_CHANGE_KN or wind.at(first_s).is_unknown:
        return first
    return f"{first}, becoming {last}"


def _one_wind_text(wind: FirstAvailable, position: Position, time_s: float) -> str:
    """Word the wind at one Unix second. One that is not known has a speed, and no direction."""
    if wind.at(time_s).is_unknown:
        speed_kn = wind.speeds_kn(np.array([time_s]), position).item()
        return f"not known, {speed_kn:.0f} kn assumed"

    velocity_kn = _velocity_kn(wind, position, time_s)
    if abs(velocity_kn) <= _CALM_KN:
        return "calm"
    return f"from {_direction_text(-velocity_kn)} at {abs(velocity_kn):.0f} kn"


def _stream_text(current: Flow, position: Position, start: datetime, end: datetime) -> str:
    """Word the set and the rate at the start, any clear change by the end, and the next turn."""
    first_kn = _velocity_kn(current, position, start.timestamp())
    last_kn = _velocity_kn(current, position, end.timestamp())
    text = _one_stream_text(first_kn)

    turn = _next_turn(current, position, start, max(end, start + _TURN_SOUGHT_WITHIN))
    if turn and turn <= end:
        text += f", turns at {turn:%H:%M}"
    if abs(last_kn - first_kn) >= _NOTABLE_STREAM_CHANGE_KN:
        text += f", {_one_stream_text(last_kn)} by {end:%H:%M}"
    if turn and turn > end:
        text += f", turns at {turn:%H:%M}"
    return text


def _one_stream_text(velocity_kn: complex) -> str:
    if abs(velocity_kn) < _SLACK_KN:
        return "slack"
    return f"sets {_direction_text(velocity_kn)} at {abs(velocity_kn):.1f} kn"


def _next_turn(current: Flow, position: Position, start: datetime, until: datetime) -> datetime | None:
    """Find when the stream first runs against the way that it ran at first, or None if it does not.

    It is sampled half-way between round times, so the answer is the round time nearest to the turn.
    """
    first_kn = 0j
    for time_s in range(rounded_down(start.timestamp(), _STEP_S), int(until.timestamp()), _STEP_S):
        velocity_kn = _velocity_kn(current, position, time_s + _STEP_S / 2)
        if abs(first_kn) < _SLACK_KN:
            first_kn = velocity_kn
        elif (velocity_kn * first_kn.conjugate()).real < 0:
            return from_unix(time_s)
    return None


def _sun_text(position: Position, start: datetime, end: datetime) -> str:
    """Give each change of light during a search, and on to the next sunset or sunrise if it has neither."""
    texts = []
    has_sun = False
    for name, moment in _changes_of_light(position, start - _SUNSET_TOLD_FOR):
        if moment < start and name != "sunset":
            continue
        if has_sun and moment > end:
            break
        texts.append(f"{name} {moment:%H:%M}")
        has_sun = has_sun or name in ("sunset", "sunrise")

    if not has_sun:
        is_up = light_at(*position, start.timestamp()) == "day"
        texts.append("no sunset" if is_up else "no sunrise")
    return ", ".join(texts)


def _changes_of_light(position: Position, start: datetime) -> Iterator[tuple[str, datetime]]:
    """Yield the name and the time of each change of light in the day after `start`."""
    first_s = rounded_down(start.timestamp(), _STEP_S)
    before = light_at(*position, first_s)
    for time_s in range(first_s, first_s + _DAY_S, _STEP_S):
        light = light_at(*position, time_s)
        if light != before:
            yield _CHANGES_OF_LIGHT[before, light], from_unix(time_s)
        before = light


def look_for_text(case: ChartedCase, sortie: Sortie) -> str:
    """Name the objects that may be adrift during a sortie, the persons, any lights, and the craft."""
    sought = list(compress(case.objects, sortie.is_sought))
    names = dict.fromkeys(_within_a_sentence(adrift.name) for adrift in sought)
    parts = [shortened(", or ".join(names), _MOST_OBJECTS_CHARACTERS)]

    if case.n_persons is not None:
        parts.append(f"{counted(case.n_missing, 'person')} missing")
    parts.append(shortened(case.briefing.persons, _MOST_TYPED_CHARACTERS))

    lights = dict.fromkeys(LIGHTS[adrift.light].lower() for adrift in sought if adrift.light != "none")
    if lights:
        parts.append(f"may show {' or '.join(lights)}")
    elif "night" in sortie.lights:
        parts.append("no light known")

    if case.briefing.craft:
        parts.append(f"craft in distress: {shortened(case.briefing.craft, _MOST_TYPED_CHARACTERS)}")
    return "; ".join(part for part in parts if part)


def _within_a_sentence(name: str) -> str:
    """Return a name without the capital that only opens it. An abbreviation keeps its capitals."""
    if name[1:2].islower():
        return name[0].lower() + name[1:]
    return name
