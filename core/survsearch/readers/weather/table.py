"""A table of wind or current over time."""

import re
from collections.abc import Mapping
from itertools import product

from survsearch.drift.forcing import FASTEST_KN, Kind, Reading, parse_direction
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.times import from_unix
from survsearch.readers.sheet import Sheet, read_sheet
from survsearch.readers.sheet_times import TIME_HEADERS, times_s
from survsearch.readers.weather.field import M_S_PER_UNIT
from survsearch.sea.projection import M_S_PER_KN

_NEEDS = [(when, "direction", "speed") for when in ("time", "date")]
_UNIT_MARKS = {"cm/s": r"cm[/ _]?s", "m/s": r"(?<![a-z])m[/ _]?p?s", "km/h": r"km[/ _]?h|kph"}
_TOWARD = ("toward", "towards", "to", "set")
_HEADER_WORDS = {
    "direction": ["direction", "dir", "from", *_TOWARD, "direction from", "direction to", "direction toward",
                  "bearing"],
    "speed": ["speed", "spd", "rate", "drift", "velocity", "knots", "kn", "kts"],
}  # fmt: skip
_HEADER_UNITS = {
    "direction": ["", " deg", " true"],
    "speed": ["", " kn", " kt", " kts", " knots", " m/s", " cm/s", " km/h"],
}


def read_readings(content: bytes, kind: Kind, answers: Mapping[str, str]) -> tuple[Reading, ...]:
    """Knots, wind from and current toward, unless a header says otherwise."""
    synonyms = {
        field: ["".join(parts) for parts in product((f"{kind} ", ""), words, _HEADER_UNITS[field])]
        for field, words in _HEADER_WORDS.items()
    }
    sheet = read_sheet(content, TIME_HEADERS | synonyms, _NEEDS)
    said = set(re.findall(r"[a-z]+", sheet.headers["direction"].lower()))
    is_reversed = bool(said & set(_TOWARD)) if kind == "wind" else "from" in said
    turn_deg = 180 if is_reversed else 0
    directions = [(written + turn_deg) % 360 for written in sheet.parsed("direction", parse_direction)]
    per_unit = _knots_per_unit(sheet)
    fastest = FASTEST_KN[kind] / per_unit
    speeds = sheet.parsed("speed", lambda text: round(per_unit * parse_number(text, 0, fastest), 3))
    times = times_s(sheet, answers.get("date_order")).tolist()
    rows = sorted(set(zip(times, directions, speeds, strict=True)))
    if len({row[0] for row in rows}) < len(rows):
        raise InputError(f"two rows give a different {kind} for the same time")
    return tuple(Reading(time=from_unix(time_s), direction_deg=deg, speed_kn=kn) for time_s, deg, kn in rows)


def _knots_per_unit(sheet: Sheet) -> float:
    header = sheet.headers["speed"].lower()
    unit = next((unit for unit, mark in _UNIT_MARKS.items() if re.search(mark, header)), "knots")
    bracketed = re.search(r"[(\[](.+)[)\]]", header)
    if unit == "knots" and bracketed and not re.fullmatch(r"\s*(knots?|kts?|kn)\s*", bracketed[1]):
        raise InputError(f"the speed is in '{bracketed[1]:.20}': give it in knots, m/s, cm/s or km/h")
    return M_S_PER_UNIT[unit] / M_S_PER_KN
