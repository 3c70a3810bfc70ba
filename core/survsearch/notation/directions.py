"""This module reads a direction, and a direction with a speed, as forecasts and people write them."""

import re
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.numbers import parse_amount, parse_number, plain
from survsearch.notation.respelling import respell, respelling, single_spaced
from survsearch.notation.units import BEAUFORT, converted
from survsearch.notation.vocabulary import meaning

# An assumption: no wind or current takes more to write. It bounds the time that the patterns can take.
_MOST_CHARACTERS = 100
# A thousandth of a knot is finer than any wind or current is known.
_SPEED_DECIMALS = 3

_COMPASS_POINTS = (
    *("N", "NNE", "NE", "ENE"),
    *("E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW"),
    *("W", "WNW", "NW", "NNW"),
)
_DEG_BETWEEN_POINTS = 360 / len(_COMPASS_POINTS)
# Scandinavian vest and øst or öst, Dutch zuid, and the Japanese characters.
_TO_ENGLISH_INITIALS = str.maketrans(
    {"V": "W", "Ø": "E", "Ö": "E", "Z": "S", "北": "N", "南": "S", "東": "E", "西": "W"}
)

# All the patterns below are for text in upper case.
_WORDS_TO_SIGNS = (
    # NORTH-NORTH EAST becomes NNE.
    respelling(
        r"""
        (?=(?P<initial>[NSEW])) (?:NORTH|SOUTH|EAST|WEST)
        (?: [ -]? (?=NORTH|SOUTH|EAST|WEST) )?  # the gap before the next such word
        """,
        becomes=r"\g<initial>",
    ),
    # 270 DEGREES and 270DEG become 270°.
    respelling(r"[ ]? \b DEG (?:REES)? \b | (?<=\d) DEG", becomes="°"),
    # SWERLY, which is what the first rule leaves of SOUTHWESTERLY, and SW'LY become SW.
    respelling(r"(?<=[NSEW]) (?: ERLY | '?LY ) \b", becomes=""),
)
_MAGNETIC_ENDING = re.compile(r"\d ?°? ?M(?:AG\w*)?$")  # 270M or 270° MAGNETIC
_TRUE_ENDING = re.compile(r"\s*°?\s*(?:T|TRUE)?$")  # what follows the number in 270°, 270T or 270° TRUE

# A word that says which way the direction points. In "10 TO 15 KN", the TO is no such word.
_CONVENTION_WORD = re.compile(r"\b(?: FROM | TOWARDS? | TO(?![ ]\d+[ ]?K) | SETS? | SETTING )\b", re.VERBOSE)
# These leave only the mean direction and the mean speed.
_WITHOUT_EXTRAS = (
    respelling(
        r"""
          ^ (?: FROM | TOWARDS? | TO | SETS? | SETTING ) [ ]    # the first word of FROM 270 AT 15
        | (?<=\d) G \d+                                         # the gust in 27015G25KT
        | ,? [ ] GUST (?:S|ING)? (?:[ ]TO)? [ ] \d+             # the gust in W 15, GUSTING TO 25
        """,
        becomes="",
    ),
    # SEVERE GALE 9 becomes FORCE 9.
    respelling(r"\b (?:SEVERE[ ])? (?:GALE|STORM) (?:[ ]FORCE)? \b", becomes="FORCE"),
    # A METAR says between which directions the wind varies: 27015KT 240V300.
    respelling(r"(?<=[TS]) [ ] \d{3} V \d{3} $", becomes=""),
)

_DIRECTION = r"""
    (?P<direction>
        [NSEW]{1,3}                                 # WSW
      | \d [\d.,]* (?:[ ]?°)? (?:[ ]?[TM]\b)?       # 270, 270° or 270°T
    )
"""
_SPEED = r"""
    (?P<speed>
        (?:F|FORCE|BFT?) [ ]? \d+                   # F6 or FORCE 6
      | [\d.,]+ (?: [ ]? [A-Z] [A-Z/ ]* )?          # 15, 15 KN or 7,5 M/S
    )
"""
# 27015KT
_METAR_GROUP = r"(?P<direction>\d{3}) (?P<speed>\d{2,3} (?:KT|MPS|KMH))"
# 270/15, 090T DRIFT 1.5 KN or SW15
_DIRECTION_THEN_SPEED = rf"""
    {_DIRECTION}
    (?: [ ]? [/@ ] [ ]?
      | ,? [ ] (?:AT|DRIFT|RATE) [ ]
      | (?<=[NSEW])                                 # a point of the compass needs nothing after it
    )
    {_SPEED}
"""
# 15 KN FROM 270. Only the unit shows that the speed comes first.
_SPEED_THEN_DIRECTION = rf"""
    (?P<speed> [\d.,]+ [ ]? [A-Z/]{{2,}} ) [ ]
    (?: FROM[ ] | TOWARDS?[ ] | TO[ ] | AT[ ] | @[ ]? )?
    {_DIRECTION}
"""
# 15 SW
_SPEED_THEN_POINT = r"(?P<speed>[\d.,]+) [ ] (?P<direction>[NSEW]{1,3})"
# 270-15
_DASHED_PAIR = r"(?P<direction>\d{3}) - (?P<speed>\d\d?)"
# They are tried in this order.
_FLOW_FORMS = [
    re.compile(form, re.VERBOSE)
    for form in (_METAR_GROUP, _DIRECTION_THEN_SPEED, _SPEED_THEN_DIRECTION, _SPEED_THEN_POINT, _DASHED_PAIR)
]
_RANGE = re.compile(r"\d ?(?:-|TO|OR) ?\d")  # 15-20, or 5 OR 6
_BEAUFORT_FORCE = re.compile(r"[A-Z]+ ?(?P<force>\d+)")  # the only speed that begins with a letter


class WrittenFlow(NamedTuple):
    """A wind or a current as someone wrote it."""

    direction_deg: float  # true
    speed_kn: float
    convention: str  # "from" or "toward" if the text says which way the direction points, or else ""


def parse_direction(text: str) -> float:
    """Read degrees true, or a point of the compass, and return degrees. A magnetic direction is refused.

    >>> parse_direction("west-southwest"), parse_direction("090°T")
    (247.5, 90.0)
    """
    text = respell(_plain_upper_case(text), _WORDS_TO_SIGNS)
    point = text.translate(_TO_ENGLISH_INITIALS)
    if point in _COMPASS_POINTS:
        return _DEG_BETWEEN_POINTS * _COMPASS_POINTS.index(point)

    if _MAGNETIC_ENDING.search(text):
        raise InputError(f"'{text:.20}' is magnetic: give it in degrees true")
    return parse_number(_TRUE_ENDING.sub("", text), 0, 360)


def parse_flow(text: str, most_kn: float, example: str, bare_unit: str = "knots") -> WrittenFlow:
    """Read the direction and the speed of a wind or a current. Gusts are ignored.

    most_kn: the highest speed that is accepted.
    example: a well written flow, to show in a refusal.
    bare_unit: the unit of a speed that names none.

    >>> parse_flow("from SW at 15 kn, gusting 25", 100, "270/15")
    WrittenFlow(direction_deg=225.0, speed_kn=15.0, convention='from')
    """
    text = single_spaced(_plain_upper_case(text[:_MOST_CHARACTERS]))
    text = respell(text, _WORDS_TO_SIGNS)
    convention = stated_convention(text)

    parts = _direction_and_speed(respell(text, _WITHOUT_EXTRAS), example)
    speed_kn = _parse_speed_kn(parts["speed"], most_kn, bare_unit)
    direction_deg = parse_direction(parts["direction"])
    return WrittenFlow(direction_deg, round(speed_kn, _SPEED_DECIMALS), convention)


def _plain_upper_case(text: str) -> str:
    """Return the text in plain characters and upper case, with its degree signs kept."""
    # The ordinal sign º is often typed for degrees, and `plain` would turn it into the letter o.
    return plain(text.replace("º", "°")).upper()


def stated_convention(text: str) -> str:
    """Return "from" or "toward" if a word in the text says so, or else ""."""
    word = _CONVENTION_WORD.search(text.upper())
    if not word:
        return ""
    return meaning(word.group(), "convention")


def _direction_and_speed(text: str, example: str) -> re.Match[str]:
    """Split the text into the groups "direction" and "speed" by the first form that fits, or refuse it."""
    for form in _FLOW_FORMS:
        parts = form.fullmatch(text)
        if parts:
            return parts

    if _RANGE.search(text):
        raise InputError(f"it gives a range: choose one speed, like {example}")
    raise InputError(f"write the direction in degrees true and the speed in knots, like {example}")


def _parse_speed_kn(text: str, most_kn: float, bare_unit: str) -> float:
    """Read a Beaufort force, or a speed that is in `bare_unit` unless it names another."""
    is_bare = not any(character.isalpha() for character in text)
    beaufort = _BEAUFORT_FORCE.fullmatch(text)
    if beaufort:
        force = float(beaufort["force"])
    elif is_bare and bare_unit == BEAUFORT:
        force = parse_number(text)
    elif is_bare and bare_unit != "knots":
        return parse_amount(f"{text} {bare_unit}", 0, most_kn, "knots")
    else:
        return parse_amount(text, 0, most_kn, "knots")

    speed_kn = converted(force, BEAUFORT, "knots")
    if speed_kn > most_kn:
        raise InputError(f"force {force:g} is {speed_kn:.0f} knots, and the most is {most_kn:g}")
    return speed_kn
