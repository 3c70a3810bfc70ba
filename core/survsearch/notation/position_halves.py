"""This module cuts the text of a position into its latitude and its longitude, without reading either.

Text from a program, such as a link to a map, has them in fixed places. Typed text is cut at its hemisphere
letters if it has any, and otherwise at a separator that leaves exactly two pieces.
"""

import re
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.nmea import is_void_sentence
from survsearch.notation.numbers import plain
from survsearch.notation.position_spellings import tidy_position

HOW_TO_WRITE = "write it like 36-18.1N/075-39.9W or 36.3017, -75.665"

# An assumption: a link gives its position within this length. It bounds the time that the patterns take.
_MOST_LINK_CHARACTERS = 2000

# All the patterns are for text in upper case. These first ones are for text from programs.
# !3D57.9!4D-9.6 is the pin in a link to Google Maps.
_MAP_PIN = re.compile(r"!3D (?P<latitude>-?[\d.]+) !4D (?P<longitude>-?[\d.]+)", re.VERBOSE)
# /PLACE/57°54'N+9°36'W/@ holds what was searched for, if that has a digit in it.
_MAP_SEARCH = re.compile(r"/ (?:PLACE|SEARCH) / (?P<position> [^/@]* \d [^/@]* ) /@", re.VERBOSE)
# @57.9,-9.6 or GEO:57.9,-9.6 or ?Q=57.9%2C-9.6
_MAP_LINK = re.compile(
    r"""
    (?: @ | GEO: | [?&] (?:Q|LL|QUERY) = )
    (?P<latitude>[+-]?[\d.]+)
    (?:,|%2C) [ +]?
    (?P<longitude>-?[\d.]+)
    """,
    re.VERBOSE,
)
_LINK_ESCAPES = {"%C2%B0": "°", "%22": '"', "%2C": ",", "+": " "}
# POINT (-9.6 57.9) is well-known text (WKT), which puts the longitude first.
_WKT_POINT = re.compile(
    r"POINT [ ]? \( [ ]? (?P<longitude>[+-]?[\d.]+) [ ] (?P<latitude>[+-]?[\d.]+) [ ]? \)", re.VERBOSE
)
# $GPRMC,120000,A,5754.00,N,00936.00,W
_NMEA_SENTENCE = re.compile(
    r"""
    \$ [A-Z]{5} ,
    (?: [^,]* , ){0,2}  # a time and a status may come first
    (?P<latitude>[\d.]+) , (?P<north_or_south>[NS]) ,
    (?P<longitude>[\d.]+) , (?P<east_or_west>[EW])
    """,
    re.VERBOSE,
)

# These are for typed text, once `tidy_position` has reduced it to numbers, marks and hemisphere letters.
_HEMISPHERE_LETTER = re.compile("[NSEW]")
_EAST_OR_WEST = re.compile("[EW]")
_LONE_LETTER_O = re.compile(r"(?<![A-Z])O(?![A-Z])")
# 57N54 009W36
_LETTERS_INSIDE = re.compile(
    r"""
    (?P<latitude> \d+ °? [ ]? [NS] [ ]? \d [\d.,'" ]*? )
    [ ,;/]+
    (?P<longitude> \d+ °? [ ]? [EW] [ ]? \d .* )
    """,
    re.VERBOSE,
)
# A dash at the start of the second half is no minus sign, if one of these things follows it.
_SEPARATING_DASH = re.compile(
    r"""
      - [ ]                     # a space: 57.9N - 9.6E
    | - \d+ [-° ]+ \d           # degrees and minutes: 57-54N-009-36E
    | - \d{5}                   # the same, run together: 5754N-00936E
    """,
    re.VERBOSE,
)
# In 57.9N-9.6W the longitude is west, whether the dash is a separator or a minus sign.
_DASH_BEFORE_WEST = re.compile(r"[NS]-[\d.,]+°?W")
_ONE_COMMA_ONLY = re.compile(r"[+-]?\d+,\d+")  # 60,5
_ONE_ANGLE_ONLY = re.compile(r"[+-]?\d+° ?[\d.,]+'?")  # 57° 54.0'
# 57 54.0 -9 36.0. The decimals show where each coordinate ends.
_TWO_WITH_DECIMAL_MINUTES = re.compile(
    r"(?P<first> [+-]? \d+ [ ] \d+[.,]\d+ ) [ ] (?P<second> [+-]? \d+ [ ] \d+[.,]\d+ )", re.VERBOSE
)
# The surest separator comes first. A bare comma comes last, since it may be a decimal mark.
_SEPARATORS = (
    re.compile(r"\s*[;/]\s*"),  # 57,9; -9,6
    re.compile(r"\s*,\s+|\s+,"),  # 57,9, -9,6
    re.compile(r"\s+(?=[+-]?[\d.,]+\s*°)"),  # 57° 54' -9° 36'
    re.compile(r"\s+"),  # 57,9 -9,6
    re.compile(","),  # 57.9,-9.6
)

# This one is for the text as it was typed, with its labels: LON -9.6 LAT 57.9.
_LONGITUDE_LABEL = re.compile(r"\W*(?:LON|LNG)")


class Halves(NamedTuple):
    """The texts of a position's two coordinates."""

    first: str
    second: str


def latitude_and_longitude_texts(text: str) -> Halves:
    """Cut a position in two, and return the latitude's text first, however they were written.

    >>> latitude_and_longitude_texts("009-36W 57-54N")
    Halves(first='57-54N', second='009-36W')
    """
    upper_case = text.upper()
    halves = _halves_from_program(upper_case)
    if halves is None:
        halves = _typed_halves(tidy_position(text).strip("()[] "))

    if _HEMISPHERE_LETTER.search(halves.first):
        is_longitude_first = _EAST_OR_WEST.search(halves.first)
    else:
        is_longitude_first = _LONGITUDE_LABEL.match(upper_case)
    if is_longitude_first:
        return Halves(halves.second, halves.first)
    return halves


def _halves_from_program(text: str) -> Halves | None:
    """Find the coordinates in a link to a map, a WKT point or an NMEA sentence, if the text is one."""
    text = plain(text[:_MOST_LINK_CHARACTERS])

    # What follows the @ in a link is only the middle of the view, so a pin or a search comes before it.
    pin = _MAP_PIN.search(text)
    search = _MAP_SEARCH.search(text)
    if search and not pin:
        return _typed_halves(tidy_position(_unescaped(search["position"])))

    point = pin or _MAP_LINK.search(text) or _WKT_POINT.fullmatch(text)
    if point:
        return Halves(point["latitude"], point["longitude"])

    fix = _NMEA_SENTENCE.match(text)
    if fix and is_void_sentence(text):
        raise InputError("the sentence says that its position was not measured")
    if fix:
        return Halves(fix["latitude"] + fix["north_or_south"], fix["longitude"] + fix["east_or_west"])
    return None


def _unescaped(part_of_link: str) -> str:
    """Put back the characters of a position that a link cannot hold."""
    for escape, character in _LINK_ESCAPES.items():
        part_of_link = part_of_link.replace(escape, character)
    return part_of_link


def _typed_halves(text: str) -> Halves:
    """Cut tidy text into its two coordinates, in the order in which they were typed."""
    if _LONE_LETTER_O.search(text):
        raise InputError("O is west in French and Spanish, and east in German: write W or E")

    inside = _LETTERS_INSIDE.fullmatch(text)
    if inside:
        return Halves(inside["latitude"], inside["longitude"])

    letter_indices = [letter.start() for letter in _HEMISPHERE_LETTER.finditer(text)]
    if not letter_indices:
        return _cut_at_separator(text)
    if len(letter_indices) != 2:
        raise InputError(f"give one of N or S and one of E or W, or no letters at all; {HOW_TO_WRITE}")
    return _cut_at_letters(text, *letter_indices)


def _cut_at_letters(text: str, first_letter_at: int, second_letter_at: int) -> Halves:
    """Cut tidy text that has hemisphere letters at these two indices."""
    # The letters come either before their numbers, as in N57-54 W009-36, or after, as in 57-54N 009-36W.
    letters_come_first = first_letter_at == 0
    cut = second_letter_at if letters_come_first else first_letter_at + 1

    first = text[:cut].strip(" ")
    if cut == second_letter_at:
        # Cutting just before a letter leaves the separator at the end of the first half.
        first = first.lstrip(",;/ ").rstrip(" ,;/-")

    # A dash that may be a minus sign stays. The coordinate is then refused for having a sign and a letter.
    second = text[cut:].strip(" ,;/")
    if _SEPARATING_DASH.match(second) or _DASH_BEFORE_WEST.search(text):
        second = second[1:].strip()
    return Halves(first, second)


def _cut_at_separator(text: str) -> Halves:
    """Cut tidy text that has no hemisphere letters, and refuse it if it may be a single coordinate."""
    if _ONE_COMMA_ONLY.fullmatch(text):
        raise InputError("this may be one number or two: put a space between latitude and longitude")
    if _ONE_ANGLE_ONLY.fullmatch(text):
        raise InputError(f"it looks like a latitude alone; {HOW_TO_WRITE}")

    both = _TWO_WITH_DECIMAL_MINUTES.fullmatch(text)
    if both:
        return Halves(both["first"], both["second"])

    for separator in _SEPARATORS:
        pieces = separator.split(text)
        if len(pieces) == 2:
            return Halves(*pieces)
    raise InputError(f"it is not clear where the latitude ends; {HOW_TO_WRITE}")
