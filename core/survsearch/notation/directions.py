"""Directions, and a direction with a speed, as forecasts and people write them."""

import re

from survsearch.errors import InputError
from survsearch.notation.numbers import parse_amount, parse_number, plain
from survsearch.notation.units import BEAUFORT, converted
from survsearch.notation.vocabulary import meaning

_COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
            "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")  # fmt: skip
_OTHER_POINTS = str.maketrans("VØÖZ北南東西", "WEESNSEW")
_DIRECTION = r"(?P<direction>[NSEW]{1,3}|\d[\d.,]*(?: ?°)?(?: ?[TM]\b)?)"
_SPEED = r"(?P<speed>(?:F|FORCE|BFT?) ?\d+|[\d.,]+(?: ?[A-Z][A-Z/ ]*)?)"
_FORMS = (
    re.compile(r"(?P<direction>\d{3})(?P<speed>\d{2,3}(?:KT|MPS|KMH))"),  # a METAR's group
    re.compile(rf"{_DIRECTION}(?: ?[/@ ] ?|,? (?:AT|DRIFT|RATE) |(?<=[NSEW])){_SPEED}"),
    re.compile(rf"(?P<speed>[\d.,]+ ?[A-Z/]{{2,}}) (?:FROM |TOWARDS? |TO |AT |@ ?)?{_DIRECTION}"),
    re.compile(r"(?P<speed>[\d.,]+) (?P<direction>[NSEW]{1,3})"),
    re.compile(r"(?P<direction>\d{3})-(?P<speed>\d\d?)"),
)
_CONVENTION = re.compile(r"\b(FROM|TOWARDS?|TO(?! \d+ ?K)|SETS?|SETTING)\b")


def _with_initials(text: str) -> str:
    text = re.sub(
        r"(NORTH|SOUTH|EAST|WEST)(?:[ -]?(?=NORTH|SOUTH|EAST|WEST))?", lambda word: word[1][0], text
    )
    return re.sub(r"(?<=[NSEW])(?:ERLY|'?LY)\b", "", re.sub(r" ?\bDEG(?:REES)?\b|(?<=\d)DEG", "°", text))


def parse_direction(text: str) -> float:
    """Degrees true, or a point of the compass."""
    text = _with_initials(plain(text.replace("º", "°")).upper())
    if (point := text.translate(_OTHER_POINTS)) in _COMPASS:
        return 22.5 * _COMPASS.index(point)
    if re.search(r"\d ?°? ?M(AG\w*)?$", text):
        raise InputError(f"'{text:.20}' is magnetic: give it in degrees true")
    return parse_number(re.sub(r"\s*°?\s*(T|TRUE)?$", "", text), 0, 360)


def parse_flow(text: str, most_kn: float, example: str) -> tuple[float, float, str]:
    """Degrees true, knots, and "from" or "toward" if it says which."""
    text = _with_initials(" ".join(plain(text[:100].replace("º", "°")).upper().split()))
    said = _CONVENTION.search(text)
    text = re.sub(r"^(?:FROM|TOWARDS?|TO|SETS?|SETTING) |(?<=\d)G\d+|,? GUST(?:S|ING)?(?: TO)? \d+", "", text)
    text = re.sub(
        r"(?<=[TS]) \d{3}V\d{3}$", "", re.sub(r"\b(?:SEVERE )?(?:GALE|STORM)(?: FORCE)?\b", "FORCE", text)
    )
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not match and re.search(r"\d ?(-|TO|OR) ?\d", text):
        raise InputError(f"it gives a range: choose one speed, like {example}")
    if not match:
        raise InputError(f"write the direction in degrees true and the speed in knots, like {example}")
    if force := re.fullmatch(r"[A-Z]+ ?(\d+)", match["speed"]):
        speed_kn = converted(int(force[1]), BEAUFORT, "knots")
    else:
        speed_kn = parse_amount(match["speed"], 0, most_kn, "knots")
    return (
        parse_direction(match["direction"]),
        round(speed_kn, 3),
        meaning(said[1], "convention") if said else "",
    )
