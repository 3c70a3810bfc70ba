"""This module reads a bearing and a distance from a place, such as "3 NM SW of Falmouth"."""

import re
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import parse_amount

_MOST_CHARACTERS = 120  # an assumption: no offset takes more. It bounds the time that the patterns can take.
_MOST_DISTANCE_NM = 300  # as far as the flat chart's lengths are true to 0.1 %
_EXAMPLE = "3 NM SW of Falmouth"

_DISTANCE = r"""
    (?P<distance> \d[\d.,]* (?: [ ]? (?: nautical[ ]miles? | miles? | nmi? | km | kilomet(?:er|re)s?
                                       | m | met(?:er|re)s? | cables? | yds? | yards? ) \b )? )
"""
_DEGREES = r"\d[\d.]* (?: [ ]? (?:°|deg(?:rees)?\b) )? (?: [ ]? (?:true|t|magnetic|mag|m) \b )?"
_COMPASS_POINT = r"(?: [NSEW]{1,3} | (?: (?:north|south|east|west) [ -]? ){0,2} (?:north|south|east|west) )"
_BEARING = rf"(?P<bearing> {_DEGREES} | {_COMPASS_POINT} )"
_FORMS = [
    re.compile(form, re.VERBOSE | re.IGNORECASE)
    for form in (
        # 225/3 Falmouth
        rf"{_BEARING} [ ]?/[ ]? {_DISTANCE} [ ] (?: (?:of|from|off) [ ] )? (?P<place>\D.*)",
        # 3 NM SW of Falmouth. Two bare numbers are not taken, since either could be the bearing.
        rf"""(?! [\d.,]+ [ ] \d ) {_DISTANCE} [ ] (?:bearing[ ]|due[ ])? {_BEARING}
             [ ] (?:of|from|off) [ ] (?P<place>.+)""",
        # 3 NM SW Falmouth
        rf"{_DISTANCE} [ ] (?P<bearing>[NSEW]{{1,3}}) [ ] (?P<place>[^\W\d]{{2}}.*)",
        # Falmouth 225/3
        rf"(?P<place>[^\W\d]{{2}}.*?) ,? [ ] {_BEARING} [ ]?/[ ]? {_DISTANCE}",
    )
]
_WITHOUT_BEARING = re.compile(rf"{_DISTANCE} [ ] (?:off|from|of) [ ] .+", re.VERBOSE | re.IGNORECASE)
_MILES = re.compile(r"(?:nautical )?miles?$", re.IGNORECASE)
# On a chart M is the nautical mile. So only a small m after 100 or more is taken for metres.
_MILES_OR_METRES = re.compile(r"\d\d?(?:[.,]\d+)? ?[mM]|[\d.,]+ ?M")


class Offset(NamedTuple):
    """Where something lies from a place."""

    bearing_deg: float  # true, from the place
    distance_nm: float
    place: str  # as it was written


def parse_offset(text: str) -> Offset | None:
    """Read a bearing and a distance from a place, or return None if the text is no such thing.

    A distance with no unit, or in miles, is in nautical miles. One with no bearing is refused.

    >>> parse_offset("3 NM SW of Falmouth")
    Offset(bearing_deg=225.0, distance_nm=3.0, place='Falmouth')
    """
    text = " ".join(text.split())
    if len(text) > _MOST_CHARACTERS:
        return None
    for form in _FORMS:
        parts = form.fullmatch(text)
        if parts:
            return Offset(parse_direction(parts["bearing"]), _distance_nm(parts["distance"]), parts["place"])

    if _WITHOUT_BEARING.fullmatch(text):
        raise InputError(f"'{text:.40}' has no bearing: write it like {_EXAMPLE}")
    return None


def _distance_nm(text: str) -> float:
    if _MILES_OR_METRES.fullmatch(text):
        raise InputError(f"'{text}' may be miles or metres: write NM or metres")
    return parse_amount(_MILES.sub("NM", text), 0, _MOST_DISTANCE_NM, "NM")
