"""A table's positions, as degrees north and east."""

import re

import numpy as np

from survsearch.arrays import Bools, Floats
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.positions import format_position, parse_coordinate, parse_position
from survsearch.notation.vocabulary import meaning
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import header_of
from survsearch.readers.identify.remarks import sides_in
from survsearch.readers.inquiry import Inquiry

_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?")
_FORMS = {
    "degrees": "Degrees",
    "ddmm": "Degrees and minutes, as 5754.0",
    "dd.mm": "Degrees and minutes, as 57.54",
    "ddmmss": "Degrees, minutes and seconds, as 575400",
    "radians": "Radians",
    "e7": "Degrees × 10⁷",
}
_SIDES = {"latitude": ("N", "S", "south"), "longitude": ("E", "W", "west")}


def positions(columns: Columns, inquiry: Inquiry) -> tuple[Floats, Floats]:
    """They may still be impossible: a receiver with no fix reports 91 and 181."""
    if "latitude" not in columns or "longitude" not in columns:
        is_reversed = [word for word in columns.header("position").said("quantity") if "itude" in word][
            :1
        ] == ["longitude"]
        if not is_reversed and columns.texts("position")[0].startswith("["):
            orders = {"plain": "Latitude first", "swapped": "Longitude first"}
            doubt = "programs write a position in square brackets in either order"
            is_reversed = inquiry.decide("coordinates", "Order", orders, None, doubt) == "swapped"
        lead = "Lon " if is_reversed else ""
        pairs = columns.sheet.parsed(
            columns.places["position"], lambda text: parse_position(lead + text.strip("[]"))
        )
        return np.array(pairs)[:, 0], np.array(pairs)[:, 1]
    if inquiry.answer("coordinates") == "swapped":
        return _degrees(columns, "longitude", "latitude", inquiry), _degrees(
            columns, "latitude", "longitude", inquiry
        )
    latitude, longitude = (_degrees(columns, axis, axis, inquiry) for axis in _SIDES)
    is_impossible = (np.abs(latitude) > 90) & ~is_no_fix(latitude, longitude)
    if is_impossible.any():
        worst = int(is_impossible.argmax())
        fault = (
            f"{columns.sheet.where(worst, columns.places['latitude'])}: a latitude of "
            f"{latitude[worst]:g}° is impossible"
        )
        if np.abs(longitude).max() > 90 or is_impossible.mean() < 0.1 or abs(latitude[worst]) > 360:
            raise InputError(fault)
        choices = {"swapped": f"Swap them, so that it starts at {format_position(longitude[0], latitude[0])}"}
        inquiry.decide(
            "coordinates",
            "Latitude and longitude",
            choices,
            None,
            f"{fault}; latitude and longitude may be swapped",
        )
    return latitude, longitude


def is_no_fix(latitude: Floats, longitude: Floats) -> Bools:
    return (latitude == 91) & (longitude == 181) | (np.abs(latitude) >= 99) & (latitude == longitude)


def _degrees(columns: Columns, role: str, axis: str, inquiry: Inquiry) -> Floats:
    def parse(text: str) -> float:
        return parse_number(text, comma=True) if _NUMBER.fullmatch(text) else parse_coordinate(text, axis)

    values = np.array(columns.sheet.parsed(columns.places[role], parse))
    is_bare = np.array([not re.search("[A-Za-z]", text.replace("e-", "")) for text in columns.texts(role)])
    if is_bare.any():
        values[is_bare] = _in_degrees(values[is_bare], columns, role, inquiry)
    for part, per_degree in (("minutes", 60), ("seconds", 3600)):
        if (name := f"{role}_{part}") in columns:
            more = np.array(
                columns.sheet.parsed(columns.places[name], lambda text: parse_number(text or "0", 0, 60))
            )
            if part == "minutes" and (values % 1).any():
                raise InputError(
                    f"'{columns.name(role)}' has decimals, and minutes beside it in '{columns.name(name)}'"
                )
            values += np.copysign(more / per_degree, values)
    if f"{role}_side" in columns:
        return _on_their_sides(values, columns, f"{role}_side", axis)
    if is_bare.any():
        is_led = bool((values[~is_bare] < 0).any() and (values[is_bare] > 0).all())
        values[is_bare] *= _sign(values[is_bare], columns, role, axis, inquiry, is_led=is_led)
    return values


def _in_degrees(values: Floats, columns: Columns, role: str, inquiry: Inquiry) -> Floats:
    header = columns.header(role)
    form = next((form for form in header.said("angle") if form in _FORMS and form != "degrees"), "degrees")
    if form == "degrees" and _is_ddmm(columns):
        form = "ddmm"
        inquiry.note(
            "The positions were read as degrees and minutes run together, as a GPS receiver writes them."
        )
    doubt = header.doubtful and f"'{header.doubtful[0]}' in the header '{header.text}' is not understood"
    if header.said("scale") or re.search(r"\bd{2,3}[.,]mm", header.text, re.I):
        doubt = f"'{header.text}' may not be in decimal degrees"
    form = inquiry.decide(
        f"{role}_units", header.text, _FORMS, None if doubt else form, doubt or "", columns.places[role]
    )
    if form.startswith("dd"):
        size = np.round(np.abs(values) * (100 if form == "dd.mm" else 1), 8)
        ddmm = size // 100 + size % 100 / 60 if form == "ddmmss" else size
        if (ddmm % 100 >= 60).any():
            raise InputError(f"'{header.text}' cannot be degrees and minutes: its minutes pass 60")
        return np.sign(values) * (ddmm // 100 + ddmm % 100 / 60)
    return values * {"degrees": 1, "radians": 180 / np.pi, "e7": 1e-7}[form]


def _is_ddmm(columns: Columns) -> bool:
    """Too large for degrees, or padded as they never are; and with no minutes past 60."""
    north, east = columns.texts("latitude")[:200], columns.texts("longitude")[:200]
    fits = all(re.fullmatch(r"[+-]?(\d{0,3}[0-5])?\d([.,]\d+)?", text) for text in north + east)
    is_long = sum(bool(re.match(r"[+-]?\d{4}\b|[+-]?[4-9]\d\d\b", text)) for text in north) > len(north) / 2
    return fits and is_long and not re.fullmatch("[xy]", columns.name("latitude"), re.I)


def _on_their_sides(values: Floats, columns: Columns, role: str, axis: str) -> Floats:
    positive, negative, _ = _SIDES[axis]

    def sign(text: str) -> int:
        side = {"V": "W", "Ø": "E", "Ö": "E"}.get(text.upper()) or meaning(text, "side")
        if side not in (positive, negative):
            raise InputError(f"'{text:.20}' is neither {positive} nor {negative}")
        return 1 if side == positive else -1

    signs = np.array(columns.sheet.parsed(columns.places[role], sign))
    if (is_contrary := (values < 0) & (signs > 0)).any():
        place = columns.sheet.where(int(is_contrary.argmax()), columns.places[role])
        raise InputError(f"{place}: it says {positive}, but the {axis} is negative")
    return signs * np.abs(values)


def _sign(values: Floats, columns: Columns, role: str, axis: str, inquiry: Inquiry, *, is_led: bool) -> int:
    """Some logs count west as positive, and say so only in words. is_led: other rows have the letter."""
    header, (positive, negative, word) = columns.header(role), _SIDES[axis]
    is_in_header = bool({positive, negative} & set(header.said("side")))
    stated = header if is_in_header else sides_in(columns.remarks(), axis) or header
    sides = [1 if side == positive else -1 for side in stated.said("side") if side in (positive, negative)]
    polarities = [int(f"{sign}1") for sign in stated.said("sign")]
    signs = {side * polarity for side, polarity in zip(sides, polarities, strict=False)} or set(
        sides[:1] if len(sides) == 1 else [1]
    )
    has_negatives, headers = (values < 0).any(), columns.sheet.layout.headers
    unread = [text for place, text in enumerate(headers) if place not in columns.places.values()]
    doubt = ""
    if len(signs) > 1 or (signs == {-1} and not polarities and has_negatives and is_in_header):
        doubt = f"'{stated.text}' says {word}, but has negative values"
    elif signs == {-1} and not is_in_header and has_negatives and not polarities:
        signs = {1}
    elif signs == {-1} and not is_in_header and stated.unknown and not polarities:
        doubt = f"it says '{stated.text.strip():.60}', and no {axis} is negative"
    elif is_led and not sides:
        doubt = f"only some of '{header.text}' say {word}"
    elif not (sides or has_negatives) and any("either" in header_of(text).said("side") for text in unread):
        doubt = "it has a column for the hemisphere, which is not understood"
    if signs == {1} and has_negatives and not inquiry.answer(f"{role}_sign"):
        return 1
    choices = {"signed": f"{word.title()} is negative", word: f"{word.title()} is positive"}
    likely = None if doubt else "signed" if signs == {1} else word
    if inquiry.decide(f"{role}_sign", f"Sign of {axis}", choices, likely, doubt) == "signed":
        return 1
    inquiry.note(f"'{header.text}' was read with {word} as positive.")
    return -1
