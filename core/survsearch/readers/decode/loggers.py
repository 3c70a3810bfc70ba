"""This module turns the fixes in a GPS receiver's NMEA log, or a flight recorder's IGC file, into rows.

In both formats most fixes give only a time of day. The date is carried on from the last one that is known,
and moves on when the time of day passes midnight.
"""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.decode.points import NO_TIMED_POSITION
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry

# An assumption: a fix may be out of order by this much (2.4 h). One that seems older is past midnight.
_MOST_DAYS_OUT_OF_ORDER = 0.1

# $GPRMC,235900,A,4500.00,N,02000.00,W,0.6,0.0,150626,,*0B
_NMEA_SENTENCE = re.compile(
    r"""
    \$ [A-Z]{2}                 # the kind of receiver
    (?:RMC|GGA|GLL|ZDA) ,       # the sentences that give a position or a date
    [^$\r\n]{0,200}             # the fields, up to the next sentence or the end of the line
    """,
    re.VERBOSE,
)
_CHECKSUM_DIGITS = 2

# HFDTE150626 or HFDTEDATE:150626
_IGC_DATE = re.compile(r"^HFDTE (?:DATE:)? \s* (?P<date>\d{6})", re.VERBOSE | re.MULTILINE)
# B1200004500123N02000456W is 12:00:00 at 45°00.123'N 020°00.456'W.
_IGC_FIX = re.compile(
    r"""
    ^B (?P<clock>\d{6})
    (?P<latitude>\d{4}) (?P<latitude_decimals>\d{3}) (?P<north_or_south>[NS])
    (?P<longitude>\d{5}) (?P<longitude_decimals>\d{3}) (?P<east_or_west>[EW])
    """,
    re.VERBOSE | re.MULTILINE,
)


class _Sentence(NamedTuple):
    """What one NMEA sentence says. Each part that it leaves out is None."""

    day: date | None
    clock: time | None
    position: tuple[object, object] | None  # latitude and longitude, in degrees
    is_void: bool  # the receiver says that it has no fix


def nmea_rows(text: str, inquiry: Inquiry) -> Rows:
    """Return a row for each dated fix in an NMEA log. What is skipped is noted in the inquiry."""
    # A receiver repeats each fix in several kinds of sentence, so only one is kept for each moment.
    fixes: dict[datetime, NamedValues] = {}
    latest: datetime | None = None
    n_damaged = 0
    n_unusable = 0
    for sentence in map(_parse_sentence, _NMEA_SENTENCE.findall(text)):
        if sentence is None:
            n_damaged += 1
            continue
        moment = _moment_of(sentence, latest)
        if moment is None:
            n_unusable += 1
            continue
        latest = moment
        if sentence.position:
            fixes[moment] = _fix(moment, *sentence.position)

    if not fixes:
        raise InputError("it is NMEA with no dated fix, which takes an RMC or a ZDA sentence")
    if n_damaged:
        inquiry.note(f"Skipped {counted(n_damaged, 'damaged sentence')}.")
    if n_unusable:
        inquiry.note(f"Skipped {counted(n_unusable, 'sentence')} with no fix, or before the first date.")
    return Rows.of_records(list(fixes.values()), "fix")


def _parse_sentence(text: str) -> _Sentence | None:
    """Parse one NMEA sentence, or return None if it is damaged."""
    import pynmeagps

    # The parser needs a checksum to be there. A sentence that has none gets a dummy, which is not checked.
    body, star, after_star = text.partition("*")
    checksum = after_star[:_CHECKSUM_DIGITS] or "00"
    validation = pynmeagps.VALCKSUM if star else pynmeagps.VALNONE

    try:
        message = pynmeagps.NMEAReader.parse(f"{body}*{checksum}".encode(), validate=validation)
        fields = vars(message)
        day = fields.get("date")
        if "year" in fields:  # ZDA gives its date in three fields
            day = date(fields["year"], fields["month"], fields["day"])
    except (pynmeagps.NMEAMessageError, pynmeagps.NMEAParseError, pynmeagps.NMEATypeError):
        return None
    except (ValueError, TypeError, KeyError):
        return None

    # The parser gives "" for a field that is empty.
    clock = fields.get("time")
    return _Sentence(
        day=day if isinstance(day, date) else None,
        clock=clock if isinstance(clock, time) else None,
        position=(fields["lat"], fields.get("lon")) if "lat" in fields else None,
        is_void=fields.get("status") == "V" or fields.get("quality") == 0,
    )


def _moment_of(sentence: _Sentence, latest: datetime | None) -> datetime | None:
    """Date a sentence, by itself or by the latest moment before it. Return None if it cannot be used."""
    if sentence.is_void or sentence.clock is None:
        return None
    if sentence.day:
        return datetime.combine(sentence.day, sentence.clock)
    if latest:
        return _next_with_clock(sentence.clock, latest)
    return None


def igc_rows(text: str) -> Rows:
    """Return a row for each fix in an IGC file."""
    try:
        fixes = _igc_fixes(text)
    except ValueError:
        raise InputError("it is an IGC file with a damaged date or time") from None
    if not fixes:
        raise InputError(NO_TIMED_POSITION)
    return Rows.of_records(fixes, "fix")


def _igc_fixes(text: str) -> list[NamedValues]:
    """List the fixes, dated from the file's header. A missing or impossible date or time is a ValueError."""
    header = _IGC_DATE.search(text)
    if not header:
        raise ValueError("the header gives no date")
    first_day = datetime.strptime(header["date"], "%d%m%y").date()

    fixes = []
    latest: datetime | None = None
    for fix in _IGC_FIX.finditer(text):
        clock = datetime.strptime(fix["clock"], "%H%M%S").time()
        latest = _next_with_clock(clock, latest) if latest else datetime.combine(first_day, clock)
        # With their decimal points put in, these are in the form that messages use: 4500.123N.
        latitude = f"{fix['latitude']}.{fix['latitude_decimals']}{fix['north_or_south']}"
        longitude = f"{fix['longitude']}.{fix['longitude_decimals']}{fix['east_or_west']}"
        fixes.append(_fix(latest, latitude, longitude))
    return fixes


def _fix(moment: datetime, latitude: object, longitude: object) -> NamedValues:
    """Return the record of one fix. The name of its time column tells the later stages the zone."""
    return {"time (UTC)": moment, "latitude": latitude, "longitude": longitude}


def _next_with_clock(clock: time, latest: datetime) -> datetime:
    """Find the first moment with this time of day that is after the latest one, or only just before it."""
    on_same_day = datetime.combine(latest, clock)
    days_behind = (latest - on_same_day) / timedelta(days=1)
    # Adding a half makes `round` go up to the next whole day.
    days_to_add = round(days_behind + (0.5 - _MOST_DAYS_OUT_OF_ORDER))
    return on_same_day + timedelta(days=days_to_add)
