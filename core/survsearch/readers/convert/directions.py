"""Converts a table's column of directions to degrees clockwise from true north.

They may be in degrees, tens of degrees, radians or points of the compass, and may be true or magnetic.
"""

import re

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import parse_number
from survsearch.notation.vocabulary import meaning
from survsearch.readers.convert.qualifiers import scale_factor, words_in_rows
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import is_magnetic
from survsearch.readers.identify.roles import is_missing
from survsearch.readers.inquiry import Inquiry, same

_NO_DIRECTION = ("990", "M")  # as weather services write a variable wind, and a missing value
_LONGEST_COMPASS_POINT = len("NNE")

# A header of angles that do not start at north, such as "degrees anticlockwise from east".
_NOT_FROM_NORTH = re.compile(r"(from|of|to) (east|west|south)", re.I)
_FRENCH_OR_SPANISH = re.compile("vent|vien|direcc", re.I)  # "direction du vent", "viento", "dirección"

_MOST_RADIANS = 7  # a full turn, rounded up
_NUMBER_BELOW_SEVEN = re.compile(r"-?[0-6]([.,]\d+)?")  # "3.1416" or "-0,52"
_SHORTEST_RADIANS = len("3.14")  # an assumption: radians with fewer decimals would be too coarse to log

_SAYS_MAGNETIC = re.compile(r"magn[eé]ti|°M\b", re.I)  # "magnetic", "magnétique" or "270°M"
_VARIATION = re.compile(r"(?P<degrees>[\d.,]+) ?°? ?(?P<side>[EW])")  # "3W" or "4.5° E"
_MOST_VARIATION_OFFERED_DEG = 40  # an assumption, which keeps the list short: a larger one is accepted
_VARIATIONS = same(
    "0", *(f"{degrees}{side}" for degrees in range(1, _MOST_VARIATION_OFFERED_DEG + 1) for side in "EW")
)


def true_directions_deg(columns: Columns, role: str, inquiry: Inquiry) -> Floats:
    """Return a column's directions in degrees true, (rows,). A missing, calm or variable one is NaN.

    role: "direction", or a tide table's "flood" or "ebb".
    """
    direction_deg = _written_directions_deg(columns, role, inquiry)
    if not are_magnetic(columns, role):
        return direction_deg

    if "variation" in columns:
        inquiry.note(f"The magnetic directions were made true by '{columns.name('variation')}'.")
        return direction_deg + columns.sheet.parsed(columns.places["variation"], _variation_east_deg)

    variation = _ask_variation(columns.header(role).text, inquiry)
    inquiry.note(f"The magnetic directions were made true by a variation of {variation}.")
    return direction_deg + _variation_east_deg(variation)


def _written_directions_deg(columns: Columns, role: str, inquiry: Inquiry) -> Floats:
    """Return a column's directions in degrees from its own north, be that true or magnetic, (rows,)."""
    header = columns.header(role)
    scale = scale_factor(columns, role, inquiry)
    if _NOT_FROM_NORTH.search(header.text):
        raise InputError(f"'{header.text}' is not measured from north: give it in degrees true")
    english_for_o = _english_for_o(header.text)
    is_radians = _are_radians(columns, role, inquiry)

    def parse(text: str) -> float:
        if text.isalpha() and len(text) <= _LONGEST_COMPASS_POINT:
            text = text.replace("O", english_for_o)
        if text in _NO_DIRECTION or is_missing(text) or meaning(text, "cell") in ("calm", "variable"):
            return np.nan
        if is_radians:
            return float(np.degrees(parse_number(text, -_MOST_RADIANS, _MOST_RADIANS)))
        if scale != 1:
            text = f"{scale * parse_number(text):g}"
        return parse_direction(text)

    return np.array(columns.sheet.parsed(columns.places[role], parse))


def _english_for_o(header: str) -> str:
    """Return what the O of a compass point stands for, by the header's language. If unsure, leave it "O".

    O is east in German and Dutch, and west in French and Spanish.
    """
    is_german_or_dutch = "richt" in header.lower()  # "Richtung", "richting"
    if is_german_or_dutch:
        return "E"
    if _FRENCH_OR_SPANISH.search(header):
        return "W"
    return "O"


def _are_radians(columns: Columns, role: str, inquiry: Inquiry) -> bool:
    """Return whether the directions are in radians. Ask if they look so, and the header names no unit.

    Boats' instruments log radians, and do not say so.
    """
    stated_units = columns.header(role).said("angle")
    if stated_units:
        return "radians" in stated_units

    texts = {text for text in columns.texts(role) if not is_missing(text)}
    are_small = all(_NUMBER_BELOW_SEVEN.fullmatch(text) for text in texts)
    are_precise = any(len(text) >= _SHORTEST_RADIANS for text in texts)
    if not (are_small and are_precise):
        return False

    doubt = f"'{columns.name(role)}' is never above {_MOST_RADIANS}, and may be in radians"
    unit = inquiry.decide("angles", "Directions in", same("degrees", "radians"), likely=None, doubt=doubt)
    return unit == "radians"


def are_magnetic(columns: Columns, role: str) -> bool:
    """Return whether the directions are magnetic: by the header, or else the rows, or else the remarks."""
    norths_in_rows = _norths_in_rows(columns)
    if len(norths_in_rows) > 1:
        raise InputError("some of its directions are true and some magnetic: give them all in degrees true")

    header = columns.header(role)
    if is_magnetic(header.text):
        return True
    stated_norths = header.said("north") or norths_in_rows
    if stated_norths:
        return "magnetic" in stated_norths
    return any(_SAYS_MAGNETIC.search(" ".join(cells)) for cells in columns.remarks())


def _norths_in_rows(columns: Columns) -> set[str]:
    """Return which of "true" and "magnetic" the rows say, in a column of marks such as T and M."""
    norths = set()
    for word in words_in_rows(columns):
        north = "magnetic" if word == "M" else meaning(word, "north")
        if north:
            norths.add(north)
    return norths


def _ask_variation(header: str, inquiry: Inquiry) -> str:
    """Return the planner's answer for the magnetic variation, such as "3W". It is never assumed."""
    # The planner may give any variation, and not only one that is offered.
    choices = dict(_VARIATIONS)
    answer = inquiry.answer("variation")
    if answer:
        choices |= same(answer)

    doubt = f"'{header}' is magnetic, and the variation is not given"
    return inquiry.decide("variation", "Variation, °", choices, likely=None, doubt=doubt)


def _variation_east_deg(text: str) -> float:
    """Parse a variation such as "3W" as degrees east. Adding them to a magnetic bearing makes it true."""
    variation = _VARIATION.fullmatch(text.upper())
    if variation:
        degrees = parse_number(variation["degrees"], 0, 180)
        return degrees if variation["side"] == "E" else -degrees

    is_zero_or_blank = not text.strip("0.,")
    if is_zero_or_blank:
        return 0
    raise InputError(f"the variation '{text:.20}' needs its E or W")
