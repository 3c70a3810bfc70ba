"""The fixes in a GPS receiver's NMEA sentences, and in a flight recorder's IGC file."""

import re
from datetime import date, datetime, time, timedelta

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.decode.markup import Point
from survsearch.readers.decode.rows import Rows
from survsearch.readers.inquiry import Inquiry

_SENTENCE = re.compile(r"\$[A-Z]{2}(?:RMC|GGA|GLL|ZDA),[^$\r\n]{0,200}")
_IGC_FIX = re.compile(r"^B(\d{6})(\d{4})(\d{3})([NS])(\d{5})(\d{3})([EW])", re.M)


def nmea_rows(text: str, inquiry: Inquiry) -> Rows:
    from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError

    fixes: dict[datetime, Point] = {}
    last: datetime | None = None
    n_damaged = n_void = 0
    for sentence in _SENTENCE.findall(text):
        body, star, rest = sentence.partition("*")
        try:
            message = vars(NMEAReader.parse(f"{body}*{rest[:2] or '00'}".encode(), validate=int(bool(star))))
            day = (
                date(message["year"], message["month"], message["day"])
                if "year" in message
                else message.get("date")
            )
        except (NMEAMessageError, NMEAParseError, NMEATypeError, ValueError, TypeError, KeyError):
            n_damaged += 1
            continue
        clock = message.get("time")
        is_void = message.get("status") == "V" or message.get("quality") == 0
        if isinstance(clock, time) and not is_void:
            last = datetime.combine(day, clock) if isinstance(day, date) else last and _next_at(clock, last)
        if is_void or not (last and isinstance(clock, time)):
            n_void += 1
        elif "lat" in message:
            fixes[last] = {"time (UTC)": last, "latitude": message["lat"], "longitude": message.get("lon")}
    if not fixes:
        raise InputError(
            "it is NMEA with no dated fix, which takes an RMC or a ZDA sentence; raw AIS is not read"
        )
    if n_damaged:
        inquiry.note(f"Skipped {counted(n_damaged, 'damaged sentence')}.")
    if n_void:
        inquiry.note(f"Skipped {counted(n_void, 'sentence')} with no fix, or before the first date.")
    return Rows.of_records(list(fixes.values()), "fix")


def igc_rows(text: str) -> Rows:
    dated = re.search(r"^HFDTE(?:DATE:)?\s*(\d{6})", text, re.M)
    fixes: list[Point] = []
    try:
        last = datetime.strptime(dated[1] if dated else "", "%d%m%y")
        for clock, *parts in _IGC_FIX.findall(text):
            moment = datetime.strptime(clock, "%H%M%S").time()
            last = _next_at(moment, last) if fixes else datetime.combine(last, moment)
            north, east = "{}.{}{}".format(*parts[:3]), "{}.{}{}".format(*parts[3:])
            fixes.append({"time (UTC)": last, "latitude": north, "longitude": east})
    except ValueError:
        raise InputError("it is an IGC file with a damaged date or time") from None
    if not fixes:
        raise InputError("it holds no position with a time")
    return Rows.of_records(fixes, "fix")


def _next_at(clock: time, last: datetime) -> datetime:
    """A fix that has no date may be past midnight."""
    moment = datetime.combine(last, clock)
    return moment + timedelta(days=round((last - moment) / timedelta(days=1) + 0.4))
