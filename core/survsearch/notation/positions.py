"""Positions as planners type them, and as we print them."""

import re

from survsearch.errors import InputError
from survsearch.notation.numbers import plain

Position = tuple[float, float]

# Applied before Unicode normalisation, which would turn some of these into letters.
_MARKS = str.maketrans(dict.fromkeys("º˚*", "°") | dict.fromkeys("′’‘´`ʹ", "'") | dict.fromkeys("″”“ʺ", '"'))
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_PARTS = re.compile(
    rf"""(?P<degrees>{_DECIMAL})\s*°?
    (?:(?:(?<=°)\s*|\s*[-:]\s*|\s+)(?P<minutes>{_DECIMAL})\s*'?
    (?:(?:(?<=')\s*|\s*[-:]\s*|\s+)(?P<seconds>{_DECIMAL})\s*"?)?)?""",
    re.VERBOSE,
)
_EXAMPLE = "write it like 36-18.1N/075-39.9W or 36.3017, -75.665"


def parse_position(text: str) -> Position:
    """(latitude, longitude) in degrees, north and east positive.

    Reads degrees, degrees and minutes, or degrees, minutes and seconds, with either decimal mark.
    Without hemisphere letters the latitude comes first. What is ambiguous or impossible is refused.

    Examples
    --------
    >>> from survsearch import parse_position
    >>> parse_position("60-30.0N/004-45.0W")
    (60.5, -4.75)
    """
    try:
        first, second = _halves(_tidy(text.strip().strip("()[]")))
        if re.search("[EW]", first):
            first, second = second, first
        return parse_coordinate(first, "latitude"), parse_coordinate(second, "longitude")
    except InputError as error:
        raise InputError(f"position '{text:.60}': {error}") from None


def parse_coordinate(text: str, axis: str) -> float:
    """One "latitude" or "longitude"."""
    letters, most, degree_digits = ("NS", 90, 2) if axis == "latitude" else ("EW", 180, 3)
    match = re.fullmatch(r"([NSEW+-]?)\s*([^NSEW]*?)\s*([NSEW]?)", _tidy(text))
    if not match or (match[1] and match[3]):
        raise InputError(f"'{text:.40}' must have one sign or one hemisphere letter, not more")
    side, body = match[1] or match[3], match[2]
    if side not in ("", "+", "-", *letters):
        raise InputError(f"a {axis} is {letters[0]} or {letters[1]}, not {side}")
    # The run-together form of messages, 3618.1N or 0753954W, has a fixed count of degree digits.
    joined = re.fullmatch(rf"(\d{{{degree_digits}}})(\d\d)(\d\d)?([.,]\d+)?", body)
    if joined and side.isalpha():
        body = " ".join(filter(None, joined.groups()[:3])) + (joined[4] or "")
    parts = _PARTS.fullmatch(body)
    if not parts:
        raise InputError(f"'{text:.40}' is not a {axis} in degrees, minutes and seconds; {_EXAMPLE}")
    texts = [part.replace(",", ".") for part in parts.groups() if part]
    if any("." in part for part in texts[:-1]):
        raise InputError(f"in '{text:.40}', only the last part may have decimals")
    if len(texts[0].partition(".")[0]) > 3:
        raise InputError(f"'{text:.40}' has too many digits for degrees; {_EXAMPLE}")
    for name, part in zip(("minutes", "seconds"), texts[1:], strict=False):
        if float(part) >= 60:
            raise InputError(f"{part} {name} is impossible: they must be below 60")
    degrees = sum(float(part) / 60**place for place, part in enumerate(texts))
    if degrees > most:
        hint = "; are latitude and longitude swapped?" if axis == "latitude" and degrees <= 180 else ""
        raise InputError(f"a {axis} of {degrees:g}° is impossible: the most is {most}°{hint}")
    return -degrees if side in ("-", "S", "W") else degrees


def _tidy(text: str) -> str:
    if len(text) > 200:
        raise InputError("it is too long")
    return " ".join(plain(text.translate(_MARKS)).upper().replace("''", '"').split())


def _halves(text: str) -> tuple[str, str]:
    letters = list(re.finditer("[NSEW]", text))
    if len(letters) == 2:
        cut = letters[1].start() if letters[0].start() == 0 else letters[0].end()
        return text[:cut].strip(" ,;/"), text[cut:].strip(" ,;/")
    if letters:
        raise InputError(f"give one of N or S and one of E or W, or no letters at all; {_EXAMPLE}")
    if re.fullmatch(r"[+-]?\d+,\d+", text):
        raise InputError("this may be one number or two: put a space between latitude and longitude")
    for separator in (r"\s*[;/]\s*", r"\s*,\s+|\s+,", r"\s+(?=[+-]?[\d.,]+\s*°)", r"\s+", ","):
        halves = re.split(separator, text)
        if len(halves) == 2:
            return halves[0], halves[1]
    raise InputError(f"it is not clear where the latitude ends; {_EXAMPLE}")


def format_coordinate(degrees: float, axis: str, decimals: int = 1) -> str:
    """Degrees and minutes. The whole angle is rounded at once, so minutes never print as 60."""
    if axis == "longitude" and abs(degrees) > 180:
        degrees = (degrees + 180) % 360 - 180
    per_minute = 10**decimals
    whole, rest = divmod(round(abs(degrees) * 60 * per_minute), 60 * per_minute)
    letters, digits = ("NS", 2) if axis == "latitude" else ("EW", 3)
    minutes = f"{rest / per_minute:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{whole:0{digits}d}-{minutes}{letters[int(degrees < 0 and whole + rest > 0)]}"


def format_position(latitude: float, longitude: float, decimals: int = 1) -> str:
    north = format_coordinate(latitude, "latitude", decimals)
    return f"{north}/{format_coordinate(longitude, 'longitude', decimals)}"


def format_bearing(degrees: float) -> str:
    return f"{round(degrees) % 360:03d}T"
