"""Finding the DSC and AIS sentences of NMEA 0183 in a text, and checking them.

A sentence may be quoted in an e-mail, wrapped over lines, or set among a log's time stamps and tag blocks.
Its checksum is the exclusive-or of the characters between its first mark and the star.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import reduce
from operator import xor
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.times import from_unix, parse_near

_BEGINNING = re.compile(r"[$!] [A-Z]{2} (?P<kind>DSC|DSE|VDM|VDO) ,", re.VERBOSE | re.IGNORECASE)
_TO_CHECKSUM = re.compile(r"(?P<body>[^*$!]*) \* [\s>|]* (?P<sum>[0-9A-F] [\s>|]* [0-9A-F])", re.X | re.I)
QUOTING = re.compile(r"^[ \t>|]*", re.MULTILINE)  # what an e-mail's reply puts before each line
_TAG_BLOCK = re.compile(r"\\(?P<body>[^\\*]*)(?:\*(?P<sum>[0-9A-Fa-f]{2}))?\\")
# Unix seconds from 2001 to 2065, perhaps with milliseconds after them.
_UNIX_STAMP = re.compile(r"(?<![\d.]) (?P<seconds>[12]\d{9}) (?:\d{3}|\.\d+)? (?!\d)", re.VERBOSE)
_WRITTEN_STAMP = re.compile(
    r"""
    (?: (?: \d{1,4} [-/. ] (?:\d\d?|[A-Z]{3}) [-/. ] \d{1,4} | \d{8} ) [T ,;_]+ )?  # the date
    \d\d? : \d\d (?: :\d\d (?:\.\d+)? )? (?: [ ]? [AP]M )?
    (?: [ ]? (?: Z | UTC | [+-]\d\d:?\d\d | [A-Z]{1,3}T\b ) )?  # the zone
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Sentence(NamedTuple):
    """A sentence whose checksum is right."""

    kind: str  # DSC, DSE, VDM or VDO
    text: str  # whole, on one line
    line_number: int
    stamp: datetime | None  # when a log says that it was received

    @property
    def fields(self) -> list[str]:
        """Return what stands between its commas, without its name and its checksum."""
        body, _, _ = self.text.partition("*")
        return body.split(",")[1:]


def sentences_in(text: str, around: datetime, notes: list[str]) -> Iterator[Sentence]:
    """Yield the DSC and AIS sentences in order, and refuse one that is damaged.

    A stamp with no date is read as the time nearest to `around`.
    """
    line_number = 1
    counted_until = 0
    for beginning in _BEGINNING.finditer(text):
        line_number += text.count("\n", counted_until, beginning.start())
        counted_until = beginning.start()

        rest = _TO_CHECKSUM.match(text, beginning.start() + 1)
        if rest is None:
            raise InputError(
                f"the sentence on line {line_number} has no checksum: it may have been cut short"
            )

        line_start = text.rfind("\n", 0, beginning.start()) + 1
        before = text[line_start : beginning.start()]
        after, _, _ = text[rest.end() :].partition("\n")
        kind = beginning["kind"].upper()
        body = _checked_body(kind, rest, before, line_number)
        whole = f"{text[beginning.start()]}{body}*{_checksum(body)}"

        # Where sentences share a line, their own digits must not be taken for a stamp.
        surroundings = f"{before} {after}"
        stamp = None
        if not _BEGINNING.search(surroundings):
            stamp = _stamp_in(surroundings, around, line_number, notes)
        yield Sentence(kind, whole, line_number, stamp)


def _checksum(body: str) -> str:
    return f"{reduce(xor, body.encode(), 0):02X}"


def _checked_body(kind: str, found: re.Match[str], before: str, line_number: int) -> str:
    """Return a sentence's body on one line and in its proper case, or refuse it if its checksum is wrong."""
    stated = re.sub(r"[\s>|]", "", found["sum"]).upper()

    # A ">" is also a character of AIS data. So first remove only the quoting that the first line has.
    quoting = "".join(QUOTING.findall(before)[:1]).rstrip()
    unquoted = [found["body"].replace(f"\n{quoting}", ""), QUOTING.sub("", found["body"])]
    bodies = [_in_proper_case(kind, "".join(body.split()), line_number) for body in unquoted]
    for body in bodies:
        if _checksum(body) == stated:
            return body
    raise InputError(
        f"the sentence on line {line_number} has a bad checksum: it ends in *{stated}, but its characters "
        f"give *{_checksum(bodies[0])}. It was damaged or mistyped: copy it again, or delete that line"
    )


def _in_proper_case(kind: str, body: str, line_number: int) -> str:
    """Put a sentence in capitals, but for the data of AIS, in which a small letter is another value."""
    if kind in ("DSC", "DSE"):
        return body.upper()
    if body.islower():
        raise InputError(
            f"the AIS sentence on line {line_number} has been put into small letters, which changes its "
            "meaning: copy it again from the receiver"
        )
    name, comma, rest = body.partition(",")
    return name.upper() + comma + rest


def _stamp_in(surroundings: str, around: datetime, line_number: int, notes: list[str]) -> datetime | None:
    """Read the time in a tag block, or else a log's stamp, from what shares a line with a sentence."""
    for tag_block in _TAG_BLOCK.finditer(surroundings):
        if tag_block["sum"] and tag_block["sum"].upper() != _checksum(tag_block["body"]):
            raise InputError(f"the tag block on line {line_number} has a bad checksum: copy it again")
        for tag in tag_block["body"].split(","):
            if tag.startswith("c:") and (unix := _UNIX_STAMP.search(tag)):
                return from_unix(int(unix["seconds"]))

    surroundings = _TAG_BLOCK.sub(" ", surroundings)
    written = _WRITTEN_STAMP.search(surroundings)
    if written:
        words = re.sub(r"[,;_ ]+", " ", written[0])
        words = re.sub(r"^(\d\d?:\d\d):[\d.]+", r"\1", words)  # a time with no date is read to the minute
        try:
            return parse_near(words, around)
        except InputError as error:
            if not notes:
                notes.append(f"The stamp on line {line_number} is not used, nor are any like it: {error}.")
            return None

    unix = _UNIX_STAMP.search(surroundings)
    if unix:
        return from_unix(int(unix["seconds"]))
    return None
