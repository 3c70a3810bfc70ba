"""A wind or a current in any units and by any convention, as east + i·north in m/s."""

import re

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import CONVENTION, FASTEST_KN, LIKELY_KN, Kind, parse_reading
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import parse_number, plain
from survsearch.notation.units import BEAUFORT, SIZES, converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.identify.columns import Columns, is_missing
from survsearch.readers.identify.headers import Header, header_of
from survsearch.readers.inquiry import Inquiry, same

SPEED_UNITS = same(*SIZES["speed"], BEAUFORT)
_VARIATIONS = same("0", *(f"{degrees}{side}" for degrees in range(1, 41) for side in "EW"))


def velocity_of(speed_m_s: Floats, direction_deg: Floats, convention: str) -> Points:
    return speed_m_s * 1j * np.exp(-1j * np.radians(direction_deg)) * (-1 if convention == "from" else 1)


def convention_of(header: Header, kind: Kind, inquiry: Inquiry, column: int | None = None) -> str:
    said = header.said("convention")
    doubt = ""
    if len(said) > 1:
        doubt = f"'{header.text}' says both from and toward"
    elif header.doubtful:
        doubt = f"'{header.doubtful[0]}' in '{header.text}' is not understood, and may change its meaning"
    choices = {"from": "Where it comes from", "toward": "Where it goes"}
    likely = None if doubt else said[0] if said else CONVENTION[kind]
    convention = inquiry.decide("convention", "The direction is", choices, likely, doubt, column)
    if convention != CONVENTION[kind]:
        inquiry.note(f"The {kind}'s direction was read as {choices[convention].lower()}.")
    return convention


def table_velocities(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    """NaN where a row gives none."""
    if "flow" in columns and "speed" not in columns:
        return _written_together(columns, kind, inquiry)
    if "east" in columns and "north" in columns:
        east, north = (_speeds_m_s(columns, role, kind, inquiry) for role in ("east", "north"))
        return east + 1j * north
    if "stream" in columns:
        along_m_s = _speeds_m_s(columns, "stream", kind, inquiry)
        flood_deg, ebb_deg = (_true_directions(columns, role, inquiry) for role in ("flood", "ebb"))
        return velocity_of(np.abs(along_m_s), np.where(along_m_s >= 0, flood_deg, ebb_deg), "toward")
    speed_m_s, header = _speeds_m_s(columns, "speed", kind, inquiry), columns.header("direction")
    if not header.said("convention"):
        stated = (
            re.search(r"(blow|flow|go|com)(ing|s|es) (to|towards?|from)\b", " ".join(cells), re.I)
            for cells in columns.remarks()
        )
        header = next((header_of(f"{header.text} {found[3]}") for found in stated if found), header)
    convention = convention_of(header, kind, inquiry, columns.places["direction"])
    direction_deg = _true_directions(columns, "direction", inquiry)
    is_calm = np.array([meaning(text, "cell") == "calm" for text in columns.texts("direction")])
    return np.where(
        (speed_m_s == 0) | (is_calm & ~(speed_m_s > 1)), 0, velocity_of(speed_m_s, direction_deg, convention)
    )


def _written_together(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    header = columns.header("flow")
    if header.said("north") == ["magnetic"]:
        raise InputError(f"'{header.text}' is magnetic: give it in degrees true")

    def parse(text: str) -> tuple[float, float]:
        if is_missing(text):
            return np.nan, np.nan
        reading = parse_reading(f"{text} {header.first('speed')}" if text[-1].isdigit() else text, kind)
        return converted(reading.speed_kn, "knots", "m/s"), reading.direction_deg

    speed_m_s, direction_deg = np.transpose(columns.sheet.parsed(columns.places["flow"], parse))
    return velocity_of(speed_m_s, direction_deg, convention_of(header, kind, inquiry))


def _true_directions(columns: Columns, role: str, inquiry: Inquiry) -> Floats:
    header = columns.header(role)

    def parse(text: str) -> float:
        if is_missing(text) or meaning(text, "cell") in ("calm", "variable"):
            return np.nan
        return (
            float(np.degrees(parse_number(text, -7, 7)))
            if "radians" in header.said("angle")
            else parse_direction(text)
        )

    direction_deg = np.array(columns.sheet.parsed(columns.places[role], parse))
    north = header.said("north") or (["magnetic"] if re.search(r"[(\[]M[)\]]", header.text) else [])
    in_titles = any(re.search(r"magn[eé]ti|°M\b", " ".join(cells), re.I) for cells in columns.remarks())
    if "magnetic" not in north and (north or not in_titles):
        return direction_deg
    if "variation" in columns:
        inquiry.note(f"The magnetic directions were made true by '{columns.name('variation')}'.")
        return direction_deg + columns.sheet.parsed(columns.places["variation"], _east_deg)
    answer = inquiry.answer("variation")
    doubt = f"'{header.text}' is magnetic, and the variation is not given"
    variation = inquiry.decide(
        "variation", "Variation, °", _VARIATIONS | same(*filter(None, [answer])), None, doubt
    )
    inquiry.note(f"The magnetic directions were made true by a variation of {variation}.")
    return direction_deg + _east_deg(variation)


def _east_deg(text: str) -> float:
    found = re.fullmatch(r"([\d.,]+) ?°? ?([EW])", text.upper())
    if not found and text.strip("0.,"):
        raise InputError(f"the variation '{text:.20}' needs its E or W")
    return parse_number(found[1], 0, 180) * (1 if found[2] == "E" else -1) if found else 0


def _speeds_m_s(columns: Columns, role: str, kind: Kind, inquiry: Inquiry) -> Floats:
    def split(text: str) -> tuple[float, str]:
        if is_missing(text) or text == "99.0":
            return np.nan, ""
        if meaning(text, "cell") == "calm":
            return 0, "knots"
        number, unit = re.findall(r"^(.*?) ?([A-Za-z][A-Za-z/ ]*)?$", " ".join(plain(text[:100]).split()))[0]
        if unit and not meaning(unit, "speed"):
            raise InputError(f"'{text:.40}' is not a speed")
        return parse_number(number, 0 if role == "speed" else -1e4, 1e4, comma=True), meaning(unit, "speed")

    place = columns.places[role]
    numbers, units = zip(*columns.sheet.parsed(place, split), strict=True)
    if "unit" in columns:
        units = tuple(
            own or meaning(text, "speed") for own, text in zip(units, columns.texts("unit"), strict=True)
        )
    bare = [
        abs(number)
        for number, unit in zip(numbers, units, strict=True)
        if number and not unit and number == number
    ]
    usual = _unit_of_column(columns, role, kind, max(bare), inquiry) if bare else "knots"
    speeds_m_s = []
    for row, (number, unit) in enumerate(zip(numbers, units, strict=True)):
        speed_kn = number if np.isnan(number) else converted(number, unit or usual, "knots")
        if abs(speed_kn) > FASTEST_KN[kind]:
            raise InputError(
                f"{columns.sheet.where(row, place)}: a {kind} of {abs(speed_kn):.0f} knots is impossible"
            )
        speeds_m_s.append(converted(speed_kn, "knots", "m/s"))
    return np.array(speeds_m_s)


def _unit_of_column(columns: Columns, role: str, kind: Kind, fastest: float, inquiry: Inquiry) -> str:
    """Our own plain layout is in knots. Another program's is not taken to be."""
    header, headers = columns.header(role), columns.sheet.layout.headers
    said = header.said("speed") or ([BEAUFORT] if header.said("force") and fastest <= 12 else [])
    said = said or list({unit for cells in columns.remarks() for unit in _units_in(" ".join(cells))})
    is_foreign = (
        role != "speed" or header.said("foreign") or header.said("force") or len(set(headers)) < len(headers)
    )
    odd = [*header.doubtful, *(() if header.said("speed") else header.said("length"))]
    doubt = ""
    if odd:
        doubt = f"'{odd[0]}' in the header '{header.text}' is not understood, and may be a unit"
    elif len(said) > 1:
        doubt = f"it names several units of speed: {', '.join(said)}"
    elif not said and is_foreign:
        doubt = f"the unit of '{header.text}' is not given"
    elif not said and fastest > LIKELY_KN[kind]:
        doubt = f"the unit of '{header.text}' is not given, and a {kind} of {fastest:g} knots is unlikely"
    likely = None if doubt else next(iter(said), "knots")
    unit = inquiry.decide("units", "Unit of speed", SPEED_UNITS, likely, doubt, columns.places[role])
    if not said and not inquiry.answer("units"):
        inquiry.note("The speeds name no unit, and were read as knots.")
    elif unit == BEAUFORT or not header.said("speed"):
        inquiry.note(f"The speeds were read as {unit}.")
    return unit


def _units_in(title: str) -> list[str]:
    return header_of(re.sub(r"\bM/?S(?= +[A-Z])", "", title)).said("speed")  # M/S Name is a ship
