"""Positions as planners type them, and as we print them."""

import re

from survsearch.errors import InputError
from survsearch.notation.numbers import plain

Position = tuple[float, float]

# Applied before Unicode normalisation, which would turn some of these into letters.
_MARKS = str.maketrans(
    dict.fromkeys("º˚*゜度", "°")
    | dict.fromkeys("′’‘´`ʹ分", "'")
    | dict.fromkeys("″”“ʺ秒", '"')
    | {"ー": "-"}
)
# Each pattern and what it stands for, in order, over text in upper case.
_SPELLINGS = tuple(
    (re.compile(pattern), plainly)
    for pattern, plainly in (
        (
            r"\(?WGS[ -]?84\)?|\b(?:LAT(?:ITUDE)?|LONG?(?:ITUDE)?|LNG|PSN|POSN?|POSITION)(?![A-Z])\.? ?[:=]?",
            " ",
        ),
        (r"NORTH|NORD|北緯|北纬", "N"),
        (r"SOUTH|SUD|南緯|南纬", "S"),
        (r"OUEST|WEST|VEST|西経|西经|(?<![A-Z])V(?![A-Z])", "W"),
        (r"EAST|\b[OØÖ]ST\b|\bEST\b|東経|东经|[ØÖ]", "E"),
        (r"(?<=\d) ?(?:DEG(?:REES?|S)?\.?|D|O(?= ?\d+(?:[.,]\d+)? ?'))(?![A-Z]{2})", "°"),
        (r"(?<=\d) ?(?:MIN(?:UTES?|S)?\.?|M)(?![A-Z]{2})", "'"),
        (r"(?<=\d) ?(?:SEC(?:ONDS?|S)?\.?|S(?= ?[NSEW](?![A-Z]|\s?\d+[.,]?\d*°[^NSEW]*$)))|''", '"'),
        (r"(?<=\d)(['\"])([.,]\d+)", r"\2\1"),
        (r"(?<![\d.,])(\d{1,3})\.([0-5]\d\.\d) ?(?=[NSEW])", r"\1 \2"),
        (r"(?<=[NSEW])\.(?!\d)|(?<=\d),(?=[NSEW](?:,|$))", ""),
    )
)
_MAP_LINK = re.compile(r"(?:@|GEO:|[?&](?:Q|LL|QUERY)=)([+-]?[\d.]+)(?:,|%2C)[ +]?(-?[\d.]+)")
_PIN = re.compile(r"!3D(-?[\d.]+)!4D(-?[\d.]+)")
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
        first, second = _from_program(text.upper()) or _halves(_tidy(text).strip("()[] "))
        has_letters = re.search("[NSEW]", first)
        if re.search("[EW]", first) or (not has_letters and re.match(r"\W*(LON|LNG)", text.upper())):
            first, second = second, first
        if re.fullmatch(r"\d{4}[NS]", first) and re.fullmatch(r"\d{3}[EW]", second):
            raise InputError(f"'{second}' may be degrees, or degrees and minutes; {_EXAMPLE}")
        return parse_coordinate(first, "latitude"), parse_coordinate(second, "longitude")
    except InputError as error:
        raise InputError(f"position '{text:.60}': {error}") from None


def parse_coordinate(text: str, axis: str) -> float:
    """One "latitude" or "longitude"."""
    letters, most, degree_digits = ("NS", 90, 2) if axis == "latitude" else ("EW", 180, 3)
    # 57N54 has its letter in place of the degree mark.
    tidy = re.sub(r"^(\d+)°? ?([NSEW]) ?(\d.*)", r"\1°\3\2", _tidy(text))
    match = re.fullmatch(r"([NSEW+-]?)\s*([^NSEW]*?)\s*([NSEW]?)", tidy)
    if not match or (match[1] and match[3]):
        raise InputError(f"'{text:.40}' must have one sign or one hemisphere letter, not more")
    side, body = match[1] or match[3], match[2]
    if side not in ("", "+", "-", *letters):
        raise InputError(f"a {axis} is {letters[0]} or {letters[1]}, not {side}")
    # The run-together form of messages, 3618.1N or 0753954W, has a fixed count of degree digits.
    joined = re.fullmatch(rf"(\d{{{degree_digits}}})(\d\d)(\d\d)?([.,]\d+)?", body)
    joined = joined or re.fullmatch(r"(\d\d)(\d\d)()([.,]\d+)?", body)
    if joined and side.isalpha():
        body = " ".join(filter(None, joined.groups()[:3])) + (joined[4] or "")
    parts = _PARTS.fullmatch(body)
    if not parts:
        raise InputError(f"'{text:.40}' is not a {axis} in degrees, minutes and seconds; {_EXAMPLE}")
    texts = [part.replace(",", ".") for part in parts.groups() if part]
    # Seconds never have three digits: these are a plotter's thousandths of a minute.
    if len(texts) == 3 and re.fullmatch(r"\d{3,4}", texts[2]) and '"' not in body and "." not in texts[1]:
        texts[1:] = [f"{texts[1]}.{texts[2]}"]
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


def _from_program(text: str) -> tuple[str, str] | None:
    """A link to a map, a WKT point, or an NMEA sentence."""
    text = plain(text[:2000])
    place = re.search(r"/(?:PLACE|SEARCH)/([^/@]*\d[^/@]*)/@", text)
    if place and not _PIN.search(text):  # what follows the @ is only the middle of the view
        return _halves(
            _tidy(place[1].replace("%C2%B0", "°").replace("%22", '"').replace("%2C", ",").replace("+", " "))
        )
    if link := _PIN.search(text) or _MAP_LINK.search(text):
        return link[1], link[2]
    if point := re.fullmatch(r"POINT ?\( ?([+-]?[\d.]+) ([+-]?[\d.]+) ?\)", text):
        return point[2], point[1]
    if fix := re.match(r"\$[A-Z]{5},(?:[^,]*,){0,2}([\d.]+),([NS]),([\d.]+),([EW])", text):
        return fix[1] + fix[2], fix[3] + fix[4]
    return None


def _tidy(text: str) -> str:
    if len(text) > 200:
        raise InputError("it is too long")
    text = " ".join(plain(text.translate(_MARKS)).upper().split())
    for spelling, plainly in _SPELLINGS:
        text = spelling.sub(plainly, text)
    return " ".join(text.split())


def _halves(text: str) -> tuple[str, str]:
    if re.search(r"(?<![A-Z])O(?![A-Z])", text):
        raise InputError("O is west in French and Spanish, and east in German: write W or E")
    if inside := re.fullmatch(r"(\d+°? ?[NS] ?\d[\d.,'\" ]*?)[ ,;/]+(\d+°? ?[EW] ?\d.*)", text):
        return inside[1], inside[2]
    letters = list(re.finditer("[NSEW]", text))
    if len(letters) == 2:
        cut = letters[1].start() if letters[0].start() == 0 else letters[0].end()
        first, second = (
            text[:cut].strip(" ,;/-" if cut == letters[1].start() else " "),
            text[cut:].strip(" ,;/"),
        )
        # A dash between degrees and minutes is no minus sign.
        is_dash = re.match(r"- |-\d+[-° ]+\d|-\d{5}", second) or re.search(r"[NS]-[\d.,]+°?W", text)
        return first, second[1:].strip() if is_dash else second
    if letters:
        raise InputError(f"give one of N or S and one of E or W, or no letters at all; {_EXAMPLE}")
    if re.fullmatch(r"[+-]?\d+,\d+", text):
        raise InputError("this may be one number or two: put a space between latitude and longitude")
    if both := re.fullmatch(r"([+-]?\d+ \d+[.,]\d+) ([+-]?\d+ \d+[.,]\d+)", text):
        return both[1], both[2]
    if re.fullmatch(r"[+-]?\d+° ?[\d.,]+'?", text):
        raise InputError(f"it looks like a latitude alone; {_EXAMPLE}")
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
