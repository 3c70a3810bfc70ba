"""The sun and the moon."""

import math
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from typing import Literal

from survsearch.notation.times import from_unix

Light = Literal["day", "twilight", "night"]
Moon = Literal["bright", "half", "none"]
_STEP_S = 300
_SUNSET_DEG, _CIVIL_DUSK_DEG = -0.833, -6.0


@lru_cache(maxsize=20_000)
def _sun_deg(latitude: float, longitude: float, step: int) -> float:
    from astral import Observer, sun

    return sun.elevation(Observer(latitude, longitude), from_unix(step * _STEP_S), with_refraction=False)


def light_at(latitude: float, longitude: float, time_s: float) -> Light:
    """Each five minutes take the darker of their two ends. Twilight is civil twilight."""
    step = int(time_s // _STEP_S)
    lowest_deg = min(_sun_deg(latitude, longitude, step), _sun_deg(latitude, longitude, step + 1))
    return "day" if lowest_deg > _SUNSET_DEG else "twilight" if lowest_deg > _CIVIL_DUSK_DEG else "night"


@lru_cache(maxsize=2000)
def moon_at(latitude: float, longitude: float, hour: int) -> Moon:
    """In an hour counted from 1970: bright if over 75 % is lit, and none if under 25 % or it is down."""
    from astral import Observer, moon

    moment = from_unix(3600 * hour + 1800)
    lit = (1 - math.cos(2 * math.pi * moon.phase(moment) / 28)) / 2
    if lit < 0.25 or moon.elevation(Observer(latitude, longitude), moment) < 0:
        return "none"
    return "bright" if lit > 0.75 else "half"


def light_spans(
    latitude: float, longitude: float, start: datetime, end: datetime
) -> list[tuple[datetime, datetime, Light]]:
    steps = range(int(start.timestamp() // _STEP_S), -int(-end.timestamp() // _STEP_S))
    spans = []
    for light, run in groupby(steps, lambda step: light_at(latitude, longitude, step * _STEP_S)):
        members = list(run)
        begins, ends = from_unix(members[0] * _STEP_S), from_unix((members[-1] + 1) * _STEP_S)
        spans.append((max(begins, start), min(ends, end), light))
    return spans
