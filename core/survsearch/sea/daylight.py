"""When the sun is up."""

from datetime import datetime
from functools import lru_cache
from itertools import groupby

from survsearch.notation.times import from_unix

_STEP_S = 300
_SUNSET_ELEVATION_DEG = -0.833


@lru_cache(maxsize=20_000)
def _is_day(latitude: float, longitude: float, step: int) -> bool:
    from astral import Observer, sun

    moment = from_unix(step * _STEP_S)
    return sun.elevation(Observer(latitude, longitude), moment, with_refraction=False) > _SUNSET_ELEVATION_DEG


def day_and_night(
    latitude: float, longitude: float, start: datetime, end: datetime
) -> list[tuple[datetime, datetime, bool]]:
    """A span cut at sunrise and sunset, as (start, end, is daylight). Five minutes count as daylight
    only if the sun is up at both their ends, so twilight is night."""
    steps = range(int(start.timestamp() // _STEP_S), -int(-end.timestamp() // _STEP_S))
    runs = groupby(steps, lambda n: _is_day(latitude, longitude, n) and _is_day(latitude, longitude, n + 1))
    spans = []
    for daylight, run in runs:
        members = list(run)
        begins, ends = from_unix(members[0] * _STEP_S), from_unix((members[-1] + 1) * _STEP_S)
        spans.append((max(begins, start), min(ends, end), daylight))
    return spans
