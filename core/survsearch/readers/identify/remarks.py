"""What the lines above and below a table say of its values.

They are free text, so a clause counts only if it names what it is about. One that is not wholly
understood gives a doubt, never a meaning."""

import re
from collections.abc import Iterator
from itertools import pairwise

from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import meaning
from survsearch.notation.zones import LOCAL, OFFSET, REGION, parse_zone
from survsearch.readers.identify.headers import Header, header_of, is_prose, off_level, role_of

Remarks = list[list[str]]
_ZONE_KEY = re.compile(r"(time.?zone|\btz|(?:utc|gmt).?offset)\b\W*?[:= ]\s*(\S.*)", re.I)
_PRECISION = re.compile(r"resolution|precision|accura|nearest|rounded|and tenths|±", re.I)
_ABOUT_TIME = re.compile(r"time|zeit|heure|\btid|hora|zone", re.I)


def clauses(remarks: Remarks, subject: str = "") -> Iterator[Header]:
    """With a subject, those that are about no other."""
    for cells in remarks:
        for text in re.split(r";|(?<!\b0),|,(?!\d)|\. ", " ".join(cells)):
            subjects = header_of(text).said("subject")
            if text.strip() and (not subject or not subjects or subject in subjects):
                yield header_of(text)


def convention_in(remarks: Remarks, subject: str) -> Header | None:
    """The clause that says whether directions are from or toward."""
    for clause in clauses(remarks, subject):
        is_named = "direction" in clause.said("quantity") or "convention" in clause.text.lower()
        if clause.said("convention") and (is_named or (clause.said("subject") and not is_prose(clause.text))):
            return clause
    return None


def sides_in(remarks: Remarks, axis: str) -> Header | None:
    """The clause that gives this axis a hemisphere. One with a figure gives a place."""
    letters = {"N", "S"} if axis == "latitude" else {"E", "W"}
    for clause in clauses(remarks):
        is_named = (
            {axis, "position"} & set(clause.said("quantity")) or clause.said("sign") or clause.said("angle")
        )
        if is_named and letters & set(clause.said("side")) and not re.search(r"\d|'s\b|/s\b", clause.text):
            return clause
    return None


def unfit_in(remarks: Remarks, subject: str) -> str:
    """The clause that says that this wind or current is not the one at the surface."""
    for clause in clauses(remarks, subject):
        is_level = re.search(r"\bat \d+ ?(m|h?pa|mb|ft)\b", clause.text, re.I) and off_level(clause, subject)
        is_apparent = re.search("apparent|relative wind", clause.text, re.I) and not clause.said("north")
        if clause.said("subject") and (is_level or is_apparent):
            return clause.text.strip()
    return ""


def scales_in(remarks: Remarks, role: str) -> list[Header]:
    """The clauses that give a direction or a speed in tenths, or the like."""
    scaled = [
        clause for clause in clauses(remarks) if clause.said("scale") and not _PRECISION.search(clause.text)
    ]
    if role in ("direction", "flood", "ebb"):
        return [clause for clause in scaled if "direction" in clause.said("quantity")]
    return [clause for clause in scaled if clause.said("speed") or "speed" in clause.said("quantity")]


def units_in(remarks: Remarks, kind: str, subject: str = "") -> list[str]:
    without_ships = [
        [re.sub(r"\bM/?S(?= +[A-Z])", "", cell) for cell in cells] for cells in remarks
    ]  # M/S Name
    return list({unit: None for clause in clauses(without_ships, subject) for unit in clause.said(kind)})


def zone_in_cell(text: str, header: Header) -> str:
    """As `parse_zone` reads it. Nothing if it is blank or local."""
    if not text or meaning(text, "zone") == LOCAL:
        return ""
    if not re.fullmatch(r"[+-]?\d+([.,]\d+)?", text) or (
        re.fullmatch(r"[+-]\d{4}", text) and not header.said("angle")
    ):
        return text
    number = float(text.replace(",", "."))
    if number and "offset" not in header.text.lower():
        return ""  # a navigator's zone +5 is five hours behind UTC, and a computer's is ahead
    return f"{number / {'seconds': 3600, 'minutes': 60}.get(header.first('angle'), 1):+g}"


def zones_in(remarks: Remarks) -> list[str]:
    """With `LOCAL` for one that is named but not understood."""
    for keys, values in pairwise(remarks):
        for key, value in zip(keys, values, strict=True) if len(keys) == len(values) > 2 else ():
            if role_of(header_of(key)) == "zone" and (zone := zone_in_cell(value, header_of(key))):
                return [zone]
    return [zone for cells in remarks for zone in _zones_in_line(plain(" ".join(cells)))]


def _zones_in_line(line: str) -> list[str]:
    said = re.findall(rf"(?i:UTC|GMT) ?{OFFSET}|{REGION}", line)
    if not said and (keyed := _ZONE_KEY.search(line)):
        try:
            return [str(parse_zone(zone_in_cell(keyed[2].strip(), header_of(keyed[1]))))]
        except InputError:
            said = []
    is_about_time = _ABOUT_TIME.search(line)
    for word, next_word in () if said else re.findall(r"\b([A-Z]{3,4}|LT)\b(?=( ?[A-Za-z]?))", line):
        if zone := meaning(word, "zone"):
            said.append(
                zone if is_about_time or zone == "+0" or not (next_word.strip() or word == "EST") else LOCAL
            )
    if said and re.search(r"\d:?\d\d ?(?!UTC\b(?! ?[+-])|GMT\b(?! ?[+-]))[A-Z]{3}", line):
        return [LOCAL]  # when the file was made says little about its rows
    words = header_of(line)
    is_stated = re.search(
        r"\b(times|zeiten|tider|heures) (are|in|i|en|zone)\b|time.?zone|utc.?offset", line, re.I
    )
    if not said and is_about_time:
        return words.said("zone") or ([LOCAL] if is_stated else [])
    return said
