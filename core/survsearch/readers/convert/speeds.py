"""Converts a table's column of speeds, or of one component of a velocity, to m/s.

A cell's unit comes from the cell itself, or else from a column of units, or else from the header, or else
from the remarks around the table. Where nothing names it, a table in our own plain layout is in knots. A
table that looks like another program's is not taken to be, and the planner is asked.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.forcing import FASTEST_KN, LIKELY_KN, Kind
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number, plain
from survsearch.notation.units import BEAUFORT, SIZES, converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.convert.qualifiers import scale_factor, words_in_rows
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.remarks import units_in
from survsearch.readers.identify.roles import is_missing
from survsearch.readers.inquiry import Inquiry, same

SPEED_UNITS = same(*SIZES["speed"], BEAUFORT)
_HIGHEST_FORCE = 12

# Bounds on what is parsed at all. A speed that is merely too fast is refused later, once its unit is known.
_LONGEST_CELL = 100
_LARGEST_NUMBER = 1e4

_NO_SPEED = re.compile(r"99[.,](0|9+)|M")  # as weather services write a missing value: "99.0", "99.9", "M"
_DOUBTFUL_FILL_VALUE = 99  # with no decimals, it may be a speed or a missing value
_FAR_BELOW_FILL_VALUE = 50  # an assumption: 99 is missing if all the lower speeds are below this

_FORCE = re.compile(r"(?:F|Force|Bft?) ?(?P<force>\d\d?)", re.I)  # "F6", "Force 6" or "Bft 6"
_GUSTS = re.compile(r"(?<=\d) ?G ?\d+")  # the "G35" of "22G35KT"
# Parts "12 km/h" into "12" and "km/h". It matches any one line, since both parts may be empty.
_NUMBER_AND_UNIT = re.compile(r"^(?P<number>.*?) ?(?P<unit>[A-Za-z][A-Za-z/ ]*)?$")

_UNIX_TIME = re.compile(r"1\d{9,12}")  # in seconds or milliseconds: "1789344000"
# A name as a programmer would write it: "windSpeed", "wind_speed", "speed10" or "windspeed".
_PROGRAMMERS_NAME = re.compile(r"[a-z]([A-Z_#\d]|speed)")
_MOST_COLUMNS_TYPED_BY_HAND = 5  # an assumption: under such a name, a wider table is a program's


class _WrittenSpeed(NamedTuple):
    """A speed as one cell gives it."""

    number: float  # NaN if it is missing
    unit: str  # nothing if the number is bare


def speeds_m_s(columns: Columns, role: str, kind: Kind, inquiry: Inquiry) -> Floats:
    """Return a column's speeds, (rows,), with NaN where one is missing. An impossible one is refused.

    role: "speed", or one whose values may be negative: "east", "north" or a tide table's "stream".
    """
    written = _written_speeds(columns, role, inquiry)

    # Zero is the same in every unit, so the column's unit matters only for other bare numbers.
    column_unit = "knots"
    bare_sizes = [abs(number) for number, unit in written if not unit and abs(number) > 0]
    if bare_sizes:
        column_unit = _unit_of_column(columns, role, kind, max(bare_sizes), inquiry)

    in_m_s = []
    for row, (number, unit) in enumerate(written):
        if math.isnan(number):
            in_m_s.append(np.nan)
            continue
        speed_kn = converted(number, unit or column_unit, "knots")
        if abs(speed_kn) > FASTEST_KN[kind]:
            where = columns.sheet.where(row, columns.places[role])
            raise InputError(f"{where}: a {kind} of {abs(speed_kn):.0f} knots is impossible")
        in_m_s.append(converted(speed_kn, "knots", "m/s"))
    return np.array(in_m_s)


def _written_speeds(columns: Columns, role: str, inquiry: Inquiry) -> list[_WrittenSpeed]:
    """Return each row's number, with the unit that its own cell or a column of units gives."""
    scale = scale_factor(columns, role, inquiry)
    least = 0 if role == "speed" else -_LARGEST_NUMBER
    speeds = columns.sheet.parsed(columns.places[role], lambda text: _parse_speed(text, scale, least))
    speeds = _without_fill_values(speeds)
    if "unit" not in columns:
        return speeds

    return [
        _WrittenSpeed(speed.number, speed.unit or meaning(unit_cell, "speed"))
        for speed, unit_cell in zip(speeds, columns.texts("unit"), strict=True)
    ]


def _parse_speed(text: str, scale: float, least: float) -> _WrittenSpeed:
    """Parse a cell such as "12", "6 m/s", "22G35KT", "F6" or "calm". Gusts are left out.

    scale: what a number is multiplied by.
    least: the lowest number that is allowed.
    """
    if is_missing(text) or _NO_SPEED.fullmatch(text):
        return _WrittenSpeed(np.nan, "")
    if meaning(text, "cell") == "calm":
        return _WrittenSpeed(0, "knots")
    beaufort = _FORCE.fullmatch(text)
    if beaufort:
        return _WrittenSpeed(int(beaufort["force"]), BEAUFORT)

    one_line = " ".join(plain(text[:_LONGEST_CELL]).split())
    steady = _GUSTS.sub("", one_line)
    number_text, unit_text = _NUMBER_AND_UNIT.findall(steady)[0]
    unit = meaning(unit_text, "speed")
    if unit_text and not unit:
        raise InputError(f"'{steady:.40}' is not a speed")
    return _WrittenSpeed(scale * parse_number(number_text, least, _LARGEST_NUMBER, comma=True), unit)


def _without_fill_values(speeds: list[_WrittenSpeed]) -> list[_WrittenSpeed]:
    """Mark each 99 as missing, if the column's other speeds show that it cannot be a real one."""
    fastest_below = max((speed.number for speed in speeds if speed.number < _DOUBTFUL_FILL_VALUE), default=0)
    if not 0 < fastest_below < _FAR_BELOW_FILL_VALUE:
        return speeds
    missing = _WrittenSpeed(np.nan, "")
    return [missing if speed.number == _DOUBTFUL_FILL_VALUE else speed for speed in speeds]


def _unit_of_column(columns: Columns, role: str, kind: Kind, fastest: float, inquiry: Inquiry) -> str:
    """Decide the unit of a column's bare numbers, of which `fastest` is the largest."""
    stated_units = _stated_units(columns, role, kind, fastest)
    doubt = _doubt_about_unit(stated_units, columns, role, kind, fastest)
    likely = None if doubt else next(iter(stated_units), "knots")
    unfit = _unfit_units(stated_units, kind, fastest)
    unit = inquiry.decide("units", "Unit of speed", SPEED_UNITS, likely, doubt, columns.places[role], unfit)

    # Note the unit wherever the header does not show it. A Beaufort force, being rough, is always noted.
    if not stated_units and not inquiry.answer("units"):
        inquiry.note("The speeds name no unit, and were read as knots.")
    elif unit == BEAUFORT or not columns.header(role).said("speed"):
        inquiry.note(f"The speeds were read as {unit}.")
    return unit


def _unfit_units(stated_units: list[str], kind: Kind, fastest: float) -> list[str]:
    """Return the units that a table speaks against: by naming others, or else by an unlikely speed."""
    if stated_units:
        return [unit for unit in SPEED_UNITS if unit not in stated_units]
    sizes = SIZES["speed"]
    return [unit for unit, size in sizes.items() if fastest * size / sizes["knots"] > LIKELY_KN[kind]]


def _stated_units(columns: Columns, role: str, kind: Kind, fastest: float) -> list[str]:
    """Return the units of speed that the header names or, failing that, the remarks around the table."""
    header = columns.header(role)
    if header.said("speed"):
        return header.said("speed")
    if header.said("force") and fastest <= _HIGHEST_FORCE:
        return [BEAUFORT]
    return units_in(columns.remarks(), "speed", kind)


def _doubt_about_unit(
    stated_units: list[str], columns: Columns, role: str, kind: Kind, fastest: float
) -> str:
    """Return why the planner must be asked for the unit, or "" if there is no need."""
    # A unit of length with no unit of speed, as in "speed (km)", may be half of one.
    header = columns.header(role)
    odd_words = list(header.doubtful)
    if not header.said("speed"):
        odd_words += header.said("length")
    if odd_words:
        return f"'{odd_words[0]}' in the header '{header.text}' is not understood, and may be a unit"

    if len(stated_units) > 1:
        return f"it names several units of speed: {', '.join(stated_units)}"
    if stated_units:
        return ""

    if (
        not columns.is_named(role)
        or _may_not_be_knots(columns, role)
        or _is_written_by_a_program(columns, role)
    ):
        return f"the unit of '{columns.name(role)}' is not given"
    if fastest > LIKELY_KN[kind]:
        return f"the unit of '{header.text}' is not given, and a {kind} of {fastest:g} knots is unlikely"
    return ""


def _may_not_be_knots(columns: Columns, role: str) -> bool:
    """Return whether a table's words hint at another unit, as "metric", "force" or "vitesse" do."""
    header = columns.header(role)
    all_remarks = [*columns.remarks(), words_in_rows(columns)]
    names_a_system = units_in(all_remarks, "system")
    return bool(names_a_system or header.said("foreign") or header.said("force"))


def _is_written_by_a_program(columns: Columns, role: str) -> bool:
    """Return whether a table has any mark of a program's output, which a typed table would not have."""
    layout = columns.sheet.layout
    has_components = role != "speed"
    has_records = layout.rows.noun != "row"  # as JSON has
    has_unix_times = "time" in columns and _UNIX_TIME.fullmatch(columns.texts("time")[0])
    repeats_a_header = len(set(layout.headers)) < len(layout.headers)
    is_wide = len(layout.headers) > _MOST_COLUMNS_TYPED_BY_HAND
    has_programmers_name = is_wide and _PROGRAMMERS_NAME.search(columns.header(role).text)
    return bool(has_components or has_records or has_unix_times or repeats_a_header or has_programmers_name)
