"""What the lines above and below a table say of its values: their units, time zone, signs and conventions.

These remarks are free text. So they are split into clauses, and a clause counts only if it names what it is
about. One that is not wholly understood gives a doubt, never a meaning. Each clause is read as a `Header`,
whose `said(kind)` lists its terms of one kind. The subject is the flow that is wanted: "wind" or "current".
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import meaning
from survsearch.notation.zones import LOCAL, OFFSET, REGION, parse_zone
from survsearch.readers.identify.headers import Header, header_of, is_prose, names_unusual_level, role_of

Remarks = list[list[str]]  # rows of cells

# An assumption: two rows of fewer cells are two lines of "key, value", and not keys over their values.
_FEWEST_KEYS_IN_ROW = 3
_UNITS_PER_HOUR = {"seconds": 3600, "minutes": 60}

# The start of a line that explains a column by its number: "Col 4 =", "# Field 4:", "4.", "(4)".
NUMBERED_LEGEND = re.compile(
    r"[#*\s(]*(?P<word>(?:col(?:umn|onne|umna)?|field|spalte)\.? ?)?(?P<number>\d{1,3})"
    r"(?(word)\s*[-=:.)]?|\s*(?:[=:.)]|- ))\s*(?=[^\W\d_]{2})",
    re.I,
)
_END_OF_CLAUSE = re.compile(
    r";"
    r"|(?<!\b0),|,(?!\d)"  # any comma but the decimal one in "0,1"
    r"|\. "  # a full stop
)
# Signs that N, S, E or W is no rule for a column: a figure ("60N 4W"), a possessive ("ship's"), or "m/s".
_NO_HEMISPHERE = re.compile(r"\d|'s\b|/s\b")
_NAMES_A_SIGN = re.compile("positi[vf]|negati[vf]", re.I)
_AT_LEVEL = re.compile(r"\bat \d+ ?(m|h?pa|mb|ft)\b", re.I)  # "at 50 m", "at 850 hPa"
_APPARENT = re.compile("apparent|relative wind", re.I)
# Words that make "0.1 m/s" or "tenths" a precision, and not a scale: "to the nearest 0.1 m/s".
_PRECISION = re.compile(r"resolution|precision|accura|nearest|rounded|and tenths|±", re.I)
_MOTOR_SHIP = re.compile(r"\bM/?S(?= +[A-Z])")  # the start of "M/S Fulmar", which is no unit

_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")  # "2", "-3.5"
_HOURS_AND_MINUTES = re.compile(r"[+-]\d{4}")  # "+0530"
_EXPLICIT_ZONE = re.compile(rf"(?i:UTC|GMT) ?{OFFSET}|{REGION}")  # "UTC+2", "Europe/Oslo"
# A key and its value: "Time zone: CET", "tz=UTC", "utc_offset 2".
_KEYED_ZONE = re.compile(r"(?P<key>time.?zone|\btz|(?:utc|gmt).?offset)\b\W*?[:= ]\s*(?P<value>\S.*)", re.I)
# Capitals that may be a zone, and the start of any word after them: "CEST", or "PST" and " b" in "PST buoy".
_ABBREVIATION = re.compile(r"\b(?P<letters>[A-Z]{3,4}|LT)\b(?=(?P<after> ?[A-Za-z]?))")
# A word for time in one of several languages.
_ABOUT_TIME = re.compile(r"time|zeit|heure|\btid|hora|zone", re.I)
# A time of day in a zone other than plain UTC or GMT: "14:05 CEST", "1405 UTC+2".
_LOCAL_TIME_OF_DAY = re.compile(r"\d:?\d\d ?(?!UTC\b(?! ?[+-])|GMT\b(?! ?[+-]))[A-Z]{3}")
# Words that announce a zone: "times are", "Zeiten in", "heures en", "time zone", "UTC offset".
_ANNOUNCES_ZONE = re.compile(
    r"\b(times|zeiten|tider|heures) (are|in|i|en|zone)\b|time.?zone|utc.?offset", re.I
)


def _clauses(remarks: Remarks, subject: str = "") -> Iterator[Header]:
    """Yield each clause of the remarks. With a subject, leave out those that name only other subjects."""
    for cells in remarks:
        for text in _END_OF_CLAUSE.split(" ".join(cells)):
            if not text.strip():
                continue
            clause = header_of(text)
            named = clause.said("subject")
            if not subject or not named or subject in named:
                yield clause


def convention_in(remarks: Remarks, subject: str) -> Header | None:
    """Find the clause that says whether directions are from or toward."""
    for clause in _clauses(remarks, subject):
        if not clause.said("convention"):
            continue
        if "direction" in clause.said("quantity") or "convention" in clause.text.lower():
            return clause
        # "Wind blowing to" counts, and "Wind from the buoy" does not.
        if clause.said("subject") and not is_prose(clause.text):
            return clause
    return None


def sides_in(remarks: Remarks, axis: str) -> Header | None:
    """Find the clause that gives the "latitude" or the "longitude" a hemisphere, as "degrees west" does."""
    letters = {"N", "S"} if axis == "latitude" else {"E", "W"}
    for clause in _clauses(remarks):
        names_axis = {axis, "position"}.intersection(clause.said("quantity"))
        is_about_positions = names_axis or clause.said("sign") or clause.said("angle")
        names_hemisphere = letters.intersection(clause.said("side"))
        # A figure does not make a place of a clause that speaks of signs, or that only numbers a column.
        legend = NUMBERED_LEGEND.match(clause.text)
        words = clause.text[legend.end() :] if legend else clause.text
        is_rule = _NAMES_A_SIGN.search(words) or not _NO_HEMISPHERE.search(words)
        if is_about_positions and names_hemisphere and is_rule:
            return clause
    return None


def unfit_flow_in(remarks: Remarks, subject: str) -> str:
    """Return the clause that says that this flow is apparent, or is not the one at the surface; or ""."""
    for clause in _clauses(remarks, subject):
        is_at_unusual_level = _AT_LEVEL.search(clause.text) and names_unusual_level(clause, subject)
        # A clause that also says "true" is likely to say which of the two the table has.
        is_apparent = _APPARENT.search(clause.text) and not clause.said("north")
        if clause.said("subject") and (is_at_unusual_level or is_apparent):
            return clause.text.strip()
    return ""


def scales_in(remarks: Remarks, role: str) -> list[Header]:
    """Return the clauses that give a scale, such as tenths, to directions or to speeds, as the role is."""
    scaled = [
        clause for clause in _clauses(remarks) if clause.said("scale") and not _PRECISION.search(clause.text)
    ]
    if role in ("direction", "flood", "ebb"):
        return [clause for clause in scaled if "direction" in clause.said("quantity")]
    return [clause for clause in scaled if clause.said("speed") or "speed" in clause.said("quantity")]


def units_in(remarks: Remarks, kind: str, subject: str = "") -> list[str]:
    """Return the units of one kind, such as "speed", that the remarks name: each once, in their order."""
    without_ships = [[_MOTOR_SHIP.sub("", cell) for cell in cells] for cells in remarks]
    units = []
    for clause in _clauses(without_ships, subject):
        units += clause.said(kind)
    return list(dict.fromkeys(units))


def zone_in_cell(text: str, header: Header) -> str:
    """Return the zone in a cell under this header, as `parse_zone` reads it, or "" if it fixes no offset."""
    if not text or meaning(text, "zone") == LOCAL:
        return ""
    if not _NUMBER.fullmatch(text):
        return text
    # The vocabulary files minutes and seconds under angles. "+3600" under "offset (seconds)" is one hour.
    unit = header.first("angle")
    if not unit and _HOURS_AND_MINUTES.fullmatch(text):
        return text

    # A navigator's zone +5 is five hours behind UTC, and a computer's is ahead. Only an offset is clear.
    number = float(text.replace(",", "."))
    if number != 0 and "offset" not in header.text.lower():
        return ""
    hours = number / _UNITS_PER_HOUR.get(unit, 1)
    return f"{hours:+g}"


def zones_in(remarks: Remarks) -> list[str]:
    """Return the time zones that the remarks state, with `LOCAL` for one that is named but not understood."""
    zone = _zone_under_key(remarks)
    if zone:
        return [zone]

    zones = []
    for cells in remarks:
        zones += _zones_in_line(plain(" ".join(cells)))
    return zones


def _zone_under_key(remarks: Remarks) -> str:
    """Return the zone in a small table above the main one, with a row of keys and a row of values; or ""."""
    for keys, values in pairwise(remarks):
        if len(keys) != len(values) or len(keys) < _FEWEST_KEYS_IN_ROW:
            continue
        for key, value in zip(keys, values, strict=True):
            header = header_of(key)
            if role_of(header) != "zone":
                continue
            zone = zone_in_cell(value, header)
            if zone:
                return zone
    return ""


def _zones_in_line(line: str) -> list[str]:
    """Return the zones in one line of text, by the clearest kind of statement that it has."""
    zones = _EXPLICIT_ZONE.findall(line)
    if zones:
        # An abbreviation beside it must agree, as in "CEST (UTC+2)". UTC may only be what it is counted from.
        abbreviated = _abbreviated_zones(_EXPLICIT_ZONE.sub(" ", line))
        zones += [zone for zone in abbreviated if zone not in (LOCAL, "+0")]
    else:
        keyed_zone = _keyed_zone(line)
        if keyed_zone:
            return [keyed_zone]
        zones = _abbreviated_zones(line)
    if not zones:
        return _zones_in_words(line)

    # "Created 14:05 CEST" says when the file was made. Its rows may or may not be in that zone.
    if _LOCAL_TIME_OF_DAY.search(line):
        return [LOCAL]
    return zones


def _keyed_zone(line: str) -> str:
    """Return the zone in a line such as "Time zone: CET", or "" if it has none that is understood."""
    keyed = _KEYED_ZONE.search(line)
    if keyed:
        with suppress(InputError):
            zone = zone_in_cell(keyed["value"].strip(), header_of(keyed["key"]))
            return str(parse_zone(zone))
    return ""


def _abbreviated_zones(line: str) -> list[str]:
    """Return the zones that a line gives in capitals, with `LOCAL` for capitals that may mean another thing.

    In a line that does not speak of time, they may begin a name, and "EST" may be an ordinary word.
    """
    zones = []
    for found in _ABBREVIATION.finditer(line):
        zone = meaning(found["letters"], "zone")
        if not zone:
            continue
        may_be_another_word = found["after"].strip() or found["letters"] == "EST"
        is_utc = zone == "+0"
        if may_be_another_word and not is_utc and not _ABOUT_TIME.search(line):
            zones.append(LOCAL)
        else:
            zones.append(zone)
    return zones


def _zones_in_words(line: str) -> list[str]:
    """Return the zones in a line about time, such as "Times are local". One not understood is `LOCAL`."""
    if not _ABOUT_TIME.search(line):
        return []
    zones = header_of(line).said("zone")
    if not zones and _ANNOUNCES_ZONE.search(line):
        return [LOCAL]
    return zones
