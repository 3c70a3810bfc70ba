"""This module reads time zones as people name them: by offset, abbreviation, region or letter."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import meaning

# The vocabulary's value for a name that fixes no offset, such as "ship's time" or the ambiguous "CST".
LOCAL = "local"

# OFFSET and REGION are parts for larger patterns. They capture no group, and mean the same in a verbose one.
_SIGNED_HOURS = r"[+-][ ]?\d\d?"
_DECIMALS_OR_MINUTES = r"[.,]\d\d?|:?\d\d"
OFFSET = rf"{_SIGNED_HOURS}(?:{_DECIMALS_OR_MINUTES})?"
"""An offset from UTC, such as +1, -03:30, +0100 or +9.5."""

_AREAS = "Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc"
REGION = rf"(?:{_AREAS})/[A-Z][\w/+-]+"
"""The name of a zone in the tz database, such as Europe/Oslo."""

_REGION_NAME = re.compile(REGION)
# UTC+9.5, GMT -3, +01:00 or +0530
_OFFSET_IN_PARTS = re.compile(
    r"""
    (?:UTC|GMT)? [ ]?
    (?P<sign>[+-]) [ ]?
    (?P<hours>\d\d?)
    (?: [.,] (?P<decimals>\d\d?) | :? (?P<minutes>[0-5]\d) )?
    """,
    re.VERBOSE,
)

# The offsets that clocks keep somewhere. Any other is taken for a mistake.
_WHOLE_OFFSETS_H = range(-12, 15)
_BROKEN_OFFSETS_H = (-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)
_OFFSETS_IN_USE_H = (*_WHOLE_OFFSETS_H, *_BROKEN_OFFSETS_H)

# The zone letters of a date-time group, an hour apart. There is no zone J.
_LETTERS_EAST = "ABCDEFGHIKLM"
_LETTERS_WEST = "NOPQRSTUVWXY"
_OFFSET_H_OF_LETTER = {
    "Z": 0,
    **{letter: hours for hours, letter in enumerate(_LETTERS_EAST, start=1)},
    **{letter: -hours for hours, letter in enumerate(_LETTERS_WEST, start=1)},
}


def parse_zone(text: str) -> tzinfo:
    """Read a zone such as UTC, +01:00, UTC+9.5, CEST or Europe/Oslo.

    >>> str(parse_zone("CEST"))
    'UTC+02:00'
    """
    text = plain(text)
    if text in ("Z", "UTC"):
        return UTC
    if _REGION_NAME.fullmatch(text):
        return _zone_of_region(text)

    offset = _OFFSET_IN_PARTS.fullmatch(text.upper())
    if not offset:
        return _zone_of_abbreviation(text)
    offset_h = _offset_h(offset)
    if offset_h not in _OFFSETS_IN_USE_H:
        raise InputError(f"no zone is {text:.20} from UTC")
    return _fixed_zone(offset_h)


def _zone_of_region(name: str) -> tzinfo:
    """Look up a name such as Europe/Oslo in the tz database."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"the zone '{name:.40}' is not known") from None


def _zone_of_abbreviation(text: str) -> tzinfo:
    """Look up a name such as CEST in the vocabulary, which gives its offset as text."""
    offset_text = meaning(text, "zone")
    if offset_text in ("", LOCAL):
        raise InputError(f"the zone '{text:.40}' does not fix an offset from UTC: write Z or +01:00")
    return parse_zone(offset_text)


def _offset_h(offset: re.Match[str]) -> float:
    """Return the hours ahead of UTC that a match of `_OFFSET_IN_PARTS` stands for."""
    decimals = offset["decimals"] or "0"
    minutes = offset["minutes"] or "0"
    # People write +5.30 for +5:30, and no zone is 0.30 or 0.45 of an hour from a whole one.
    if decimals in ("30", "45"):
        minutes = decimals
        decimals = "0"

    hours = float(f"{offset['hours']}.{decimals}") + int(minutes) / 60
    if offset["sign"] == "-":
        return -hours
    return hours


def _fixed_zone(offset_h: float) -> tzinfo:
    """Return the zone that is this far ahead of UTC all year."""
    return timezone(timedelta(hours=offset_h))


def lettered_zone(letter: str) -> tzinfo:
    """Return the zone of the letter in a date-time group, such as the A of 121930A DEC 26.

    That is the only place where a letter is a zone. J and L are refused, as both are written for local time.
    """
    if letter not in _OFFSET_H_OF_LETTER or letter == "L":
        raise InputError(f"{letter} often means local time: give the offset in its place, like +11")
    return _fixed_zone(_OFFSET_H_OF_LETTER[letter])


def zone_choices() -> dict[str, str]:
    """List the zones to offer in a question: UTC, those east of it, and then those west of it.

    Each name, such as "UTC+01:00", is both the answer and its label.
    """
    eastward_h = sorted(hours for hours in _OFFSETS_IN_USE_H if hours >= 0)
    westward_h = sorted((hours for hours in _OFFSETS_IN_USE_H if hours < 0), reverse=True)
    names = [str(_fixed_zone(hours)) for hours in eastward_h + westward_h]
    return {name: name for name in names}


def agrees_with_zone(moment: datetime, zone: tzinfo) -> bool:
    """Tell whether a zone's clocks show the same time as a moment that has a zone of its own."""
    return moment.astimezone(zone).utcoffset() == moment.utcoffset()


def in_zone(clock: datetime, zone: tzinfo) -> datetime:
    """Return the moment at which the zone's clocks show this date and time.

    A time that the clocks skip or repeat, when summer time begins or ends, is refused.
    """
    moment = clock.replace(tzinfo=zone)
    # `fold` chooses between the offsets before and after a change. At any other time they are the same.
    other_reading = moment.replace(fold=1)
    if moment.utcoffset() != other_reading.utcoffset():
        raise InputError(f"the clocks of {zone} change at {clock:%Y-%m-%d %H:%M}: give the times in UTC")
    return moment
