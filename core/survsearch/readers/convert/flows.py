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
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import (
    Header,
    component_sign,
    header_of,
    is_magnetic,
    is_prose,
    role_of,
)
from survsearch.readers.identify.remarks import convention_in, scales_in, units_in
from survsearch.readers.identify.roles import is_missing
from survsearch.readers.inquiry import Inquiry, same

SPEED_UNITS = same(*SIZES["speed"], BEAUFORT)
_VARIATIONS = same("0", *(f"{degrees}{side}" for degrees in range(1, 41) for side in "EW"))


def velocity_of(speed_m_s: Floats, direction_deg: Floats, convention: str) -> Points:
    return speed_m_s * 1j * np.exp(-1j * np.radians(direction_deg)) * (-1 if convention == "from" else 1)


def convention_of(
    header: Header, kind: Kind, inquiry: Inquiry, column: int | None = None, beside: Header | None = None
) -> str:
    """beside: words elsewhere in the file, which count if the header has none."""
    stated = beside if beside and not header.said("convention") else header
    said = stated.said("convention")
    doubt = ""
    if len(said) > 1:
        doubt = f"'{stated.text.strip():.60}' says both from and toward"
    elif header.doubtful:
        doubt = f"'{header.doubtful[0]}' in '{header.text}' is not understood, and may change its meaning"
    elif not said and "craft" in header.said("subject"):
        doubt = f"'{header.text}' may be where it goes, or where it comes from"
    elif said not in ([], [CONVENTION[kind]]) and is_prose(stated.text):
        doubt = f"'{stated.text.strip():.60}' may or may not say which way the directions point"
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
        east, north = (
            component_sign(columns.name(role), role) * _speeds_m_s(columns, role, kind, inquiry)
            for role in ("east", "north")
        )
        return east + 1j * north
    if "stream" in columns:
        along_m_s = _speeds_m_s(columns, "stream", kind, inquiry)
        flood_deg, ebb_deg = (_true_directions(columns, role, inquiry) for role in ("flood", "ebb"))
        return velocity_of(np.abs(along_m_s), np.where(along_m_s >= 0, flood_deg, ebb_deg), "toward")
    speed_m_s, header = _speeds_m_s(columns, "speed", kind, inquiry), columns.header("direction")
    in_rows = [text for text in _spare_words(columns) if meaning(text, "convention")]
    beside = header_of(", ".join(in_rows)) if in_rows else convention_in(columns.remarks(), kind)
    convention = convention_of(header, kind, inquiry, columns.places["direction"], beside)
    direction_deg = _true_directions(columns, "direction", inquiry)
    is_calm = np.array([meaning(text, "cell") == "calm" for text in columns.texts("direction")])
    return np.where(
        (speed_m_s == 0) | (is_calm & ~(speed_m_s > 1)), 0, velocity_of(speed_m_s, direction_deg, convention)
    )


def _spare_words(columns: Columns) -> list[str]:
    """What the rows say in columns of their own, such as "toward" or "M"."""
    return sorted(
        {
            text
            for place, header in columns.spare_headers().items()
            if not role_of(header)
            and not header.said("beside")
            and not header.said("aside")
            and not header.unknown
            for text in set(columns.sheet.columns[place])
        }
    )


def _scale(columns: Columns, role: str, inquiry: Inquiry) -> float:
    """Weather services give tens of degrees, and tenths of a metre a second."""
    header = columns.header(role)
    said, doubt = header.first("scale"), f"'{header.text}' gives a factor, and not which way it applies"
    if not said:
        clauses = [] if header.said("speed") else scales_in(columns.remarks(), role)
        # Tenths are counted in whole numbers.
        if not clauses or any(re.search(r"[.,]0*[1-9]", text) for text in columns.texts(role)):
            return 1
        legend = re.compile(rf"\W*{re.escape(header.text)}\s*[=:].*\bin (0|tenths|tens|hundredths)")
        said = next((clause.first("scale") for clause in clauses if legend.match(clause.text)), "")
        doubt = f"'{clauses[0].text.strip():.60}' may give a factor for '{header.text}'"
    choices = {factor: f"× {factor}" for factor in ("0.001", "0.01", "0.1", "1", "10", "100")}
    factor = inquiry.decide(
        f"{role}_scale", f"Multiply the {role}", choices, said if said in choices else None, doubt
    )
    inquiry.note(f"'{header.text}' was multiplied by {factor}.")
    return float(factor)


def _written_together(columns: Columns, kind: Kind, inquiry: Inquiry) -> Points:
    header = columns.header("flow")
    if header.said("north") == ["magnetic"]:
        raise InputError(f"'{header.text}' is magnetic: give it in degrees true")

    def parse(text: str) -> tuple[float, float]:
        if is_missing(text) or text.upper().startswith("VRB"):
            return np.nan, np.nan
        reading = parse_reading(f"{text} {header.first('speed')}" if text[-1].isdigit() else text, kind)
        return converted(reading.speed_kn, "knots", "m/s"), reading.direction_deg

    speed_m_s, direction_deg = np.transpose(columns.sheet.parsed(columns.places["flow"], parse))
    return velocity_of(speed_m_s, direction_deg, convention_of(header, kind, inquiry))


def _true_directions(columns: Columns, role: str, inquiry: Inquiry) -> Floats:
    header, scale = columns.header(role), _scale(columns, role, inquiry)
    if re.search(r"(from|of|to) (east|west|south)", header.text, re.I):
        raise InputError(f"'{header.text}' is not measured from north: give it in degrees true")
    # O is east in German and Dutch, and west in French and Spanish.
    side_of_o = (
        "E"
        if "richt" in header.text.lower()
        else "W"
        if re.search("vent|vien|direcc", header.text, re.I)
        else "O"
    )

    is_radians = "radians" in header.said("angle") or _may_be_radians(columns, role, inquiry)

    def parse(text: str) -> float:
        text = text.replace("O", side_of_o) if text.isalpha() and len(text) < 4 else text
        if text in ("990", "M") or is_missing(text) or meaning(text, "cell") in ("calm", "variable"):
            return np.nan
        return (
            float(np.degrees(parse_number(text, -7, 7)))
            if is_radians
            else parse_direction(text if scale == 1 else f"{scale * parse_number(text):g}")
        )

    direction_deg = np.array(columns.sheet.parsed(columns.places[role], parse))
    in_rows = {"magnetic" if text == "M" else meaning(text, "north") for text in _spare_words(columns)} - {""}
    if len(in_rows) > 1:
        raise InputError("some of its directions are true and some magnetic: give them all in degrees true")
    north = ["magnetic"] if is_magnetic(header.text) else header.said("north") or list(in_rows)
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


def _may_be_radians(columns: Columns, role: str, inquiry: Inquiry) -> bool:
    """Boats' instruments log them, and do not say so."""
    texts = {text for text in columns.texts(role) if not is_missing(text)}
    is_small = all(re.fullmatch(r"-?[0-6]([.,]\d+)?", text) for text in texts)
    if columns.header(role).said("angle") or not is_small or max(map(len, texts), default=0) < 4:
        return False
    doubt = f"'{columns.name(role)}' is never above 7, and may be in radians"
    return inquiry.decide("angles", "Directions in", same("degrees", "radians"), None, doubt) == "radians"


def _east_deg(text: str) -> float:
    found = re.fullmatch(r"([\d.,]+) ?°? ?([EW])", text.upper())
    if not found and text.strip("0.,"):
        raise InputError(f"the variation '{text:.20}' needs its E or W")
    return parse_number(found[1], 0, 180) * (1 if found[2] == "E" else -1) if found else 0


def _speeds_m_s(columns: Columns, role: str, kind: Kind, inquiry: Inquiry) -> Floats:
    def split(text: str) -> tuple[float, str]:
        if is_missing(text) or re.fullmatch(r"99[.,](0|9+)|M", text):
            return np.nan, ""
        if meaning(text, "cell") == "calm":
            return 0, "knots"
        if force := re.fullmatch(r"(?:F|Force|Bft?) ?(\d\d?)", text, re.I):
            return int(force[1]), BEAUFORT
        text = re.sub(r"(?<=\d) ?G ?\d+", "", " ".join(plain(text[:100]).split()))  # its gusts
        number, unit = re.findall(r"^(.*?) ?([A-Za-z][A-Za-z/ ]*)?$", text)[0]
        if unit and not meaning(unit, "speed"):
            raise InputError(f"'{text:.40}' is not a speed")
        return scale * parse_number(number, 0 if role == "speed" else -1e4, 1e4, comma=True), meaning(
            unit, "speed"
        )

    place, scale = columns.places[role], _scale(columns, role, inquiry)
    numbers, units = zip(*columns.sheet.parsed(place, split), strict=True)
    if 0 < max((number for number in numbers if number < 99), default=0) < 50:  # then 99 is a fill value
        numbers = tuple(np.nan if number == 99 else number for number in numbers)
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
    said = said or units_in(columns.remarks(), "speed", kind)
    times = columns.texts("time") if "time" in columns else [""]
    is_machines = columns.sheet.layout.rows.noun != "row" or re.fullmatch(r"1\d{9,12}", times[0])
    has_system = units_in([*columns.remarks(), _spare_words(columns)], "system")
    is_foreign = (
        role != "speed"
        or has_system
        or is_machines
        or header.said("foreign")
        or header.said("force")
        or len(set(headers)) < len(headers)
        or (len(headers) > 5 and re.search(r"[a-z]([A-Z_#\d]|speed)", header.text))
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
