"""This module turns the fixes in a GPS receiver's NMEA log, or a flight recorder's IGC file, into rows.

In both formats most fixes give only a time of day. The date is carried on from the last one that is known,
and moves on when the time of day passes midnight. In NMEA the next date is a check on that, since a log may
have a gap of whole days. Both formats mark positions that were not measured, and those are left out.
"""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.nmea import is_void_sentence
from survsearch.notation.numbers import counted
from survsearch.readers.decode.points import NO_TIMED_POSITION
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry

# An assumption: a fix may be out of order by this much (2.4 h). One that seems older is past midnight.
_MOST_DAYS_OUT_OF_ORDER = 0.1
# An assumption: beside a gap of whole days, a fix this near to a dated one by the clock shares its date.
# A longer time would keep more fixes, and put more of them on the wrong side of the gap.
_SAME_SPELL_OF_LOGGING = timedelta(minutes=10)

# $GPRMC,235900,A,4500.00,N,02000.00,W,0.6,0.0,150626,,*0B
_NMEA_SENTENCE = re.compile(
    r"""
    \$ [A-Z]{2}                 # the kind of receiver
    (?:RMC|GGA|GLL|GNS|ZDA) ,   # the sentences that give a position or a date
    [^$\r\n]{0,200}             # the fields, up to the next sentence or the end of the line
    """,
    re.VERBOSE,
)
_CHECKSUM_DIGITS = 2
_UNMEASURED = "void, estimated, typed in or simulated"

# HFDTE150626 or HFDTEDATE:150626
_IGC_DATE = re.compile(r"^HFDTE (?:DATE:)? \s* (?P<date>\d{6})", re.VERBOSE | re.MULTILINE)
# B1200004500123N02000456WA is 12:00:00 at 45°00.123'N 020°00.456'W.
_IGC_FIX = re.compile(
    r"""
    ^B (?P<clock>\d{6})
    (?P<latitude>\d{4}) (?P<latitude_decimals>\d{3}) (?P<north_or_south>[NS])
    (?P<longitude>\d{5}) (?P<longitude_decimals>\d{3}) (?P<east_or_west>[EW])
    (?P<void>V)?    # A is a fix in three dimensions, and V is one in two, or no fix at all
    """,
    re.VERBOSE | re.MULTILINE,
)


class _Sentence(NamedTuple):
    """What one NMEA sentence says. Each part that it leaves out is None."""

    name: str  # such as "$GPRMC"
    day: date | None
    clock: time | None
    position: tuple[float, float] | None  # latitude and longitude, in degrees
    is_void: bool  # the receiver says that the position is no measurement


@dataclass
class _Report:
    """The sentences that a receiver sends together about one second."""

    clock: time  # in whole seconds
    sentences: list[_Sentence] = field(default_factory=list)
    moment: datetime | None = None  # its date and time, once that is known

    @property
    def is_void(self) -> bool:
        """Tell whether any sentence is void. The others then repeat the same unmeasured position."""
        return any(sentence.is_void for sentence in self.sentences)

    def stated_moment(self) -> datetime | None:
        """Return the moment by the report's own date. A receiver with no fix may not know the date."""
        days = [sentence.day for sentence in self.sentences if sentence.day]
        if self.is_void or not days:
            return None
        return datetime.combine(days[0], self.clock)


def nmea_rows(text: str, inquiry: Inquiry) -> Rows:
    """Return a row for each measured and dated fix in an NMEA log. What is skipped is noted."""
    parsed = [_parse_sentence(sentence) for sentence in _NMEA_SENTENCE.findall(text)]
    sentences = [sentence for sentence in parsed if sentence]
    reports = _reports_of(sentences)
    _date_reports(reports)
    void_moments = {report.moment for report in reports if report.is_void}

    # A receiver repeats each fix in several kinds of sentence, so only one is kept for each moment.
    fixes: dict[datetime, NamedValues] = {}
    n_unmeasured = sum(1 for sentence in sentences if sentence.clock is None and sentence.is_void)
    n_undated = sum(1 for sentence in sentences if sentence.clock is None and not sentence.is_void)
    for report in reports:
        if report.is_void or (report.moment and report.moment in void_moments):
            n_unmeasured += len(report.sentences)
        elif report.moment is None:
            n_undated += len(report.sentences)
        else:
            fixes.update(_fixes_of(report, report.moment.date()))

    if not fixes and n_unmeasured and not n_undated:
        raise InputError(f"it is NMEA with no measured fix: its positions are {_UNMEASURED}")
    if not fixes:
        raise InputError("it is NMEA with no dated fix, which takes an RMC or a ZDA sentence")

    n_damaged = len(parsed) - len(sentences)
    if n_damaged:
        inquiry.note(f"Skipped {counted(n_damaged, 'damaged sentence')}.")
    if n_unmeasured:
        inquiry.note(f"Skipped {counted(n_unmeasured, 'sentence')} with no fix: {_UNMEASURED}.")
    if n_undated:
        inquiry.note(f"Skipped {counted(n_undated, 'sentence')} whose date is not known.")
    return Rows.of_records(list(fixes.values()), "fix", inquiry)


def _reports_of(sentences: list[_Sentence]) -> list[_Report]:
    """Group the sentences that follow one another with the same second. Those with no time are left out."""
    reports: list[_Report] = []
    for sentence in sentences:
        if sentence.clock is None:
            continue
        second = sentence.clock.replace(microsecond=0)
        if not reports or not _continues(reports[-1], sentence, second):
            reports.append(_Report(second))
        reports[-1].sentences.append(sentence)
    return reports


def _continues(report: _Report, sentence: _Sentence, second: time) -> bool:
    """Tell whether a sentence belongs to a report. A buoy that reports daily repeats the second."""
    if second != report.clock:
        return False
    for earlier in report.sentences:
        has_other_date = earlier.day and sentence.day and earlier.day != sentence.day
        if earlier.name == sentence.name or (has_other_date and not sentence.is_void):
            return False
    return True


def _date_reports(reports: list[_Report]) -> None:
    """Give each report its moment, by its own date or by the dates around it, if those settle it."""
    last_stated: datetime | None = None
    undated: list[_Report] = []
    for report in reports:
        report.moment = report.stated_moment()
        if report.moment is None:
            undated.append(report)
            continue
        if last_stated:
            _date_between(undated, last_stated, report.moment)
        last_stated = report.moment
        undated = []

    if last_stated:
        _date_between(undated, last_stated, after=None)


def _date_between(reports: list[_Report], before: datetime, after: datetime | None) -> None:
    """Date the reports that lie between two stated moments, or after the last one."""
    latest = before
    for report in reports:
        report.moment = _next_with_clock(report.clock, latest)
        # The clock of a receiver with no fix may be wrong, so it does not move the date on.
        if not report.is_void:
            latest = report.moment
    if after is None:
        return

    # If the clocks do not lead to the next date, whole days are missing somewhere among these reports.
    missing = after - _next_with_clock(after.time(), latest)
    if not missing:
        return
    for report in reports:
        report.moment = _beside_gap(report.moment or before, missing, before, after)


def _beside_gap(carried: datetime, missing: timedelta, before: datetime, after: datetime) -> datetime | None:
    """Return a moment that is plainly on one side of a gap in a log, or None if it may be on either.

    carried: the moment if it is before the gap.
    missing: the whole days to add to that if it is after the gap.
    """
    is_before = abs(carried - before) <= _SAME_SPELL_OF_LOGGING
    is_after = abs(carried + missing - after) <= _SAME_SPELL_OF_LOGGING
    if is_before == is_after:
        return None
    return carried if is_before else carried + missing


def _fixes_of(report: _Report, day: date) -> dict[datetime, NamedValues]:
    """Return the record of each position in a report, by its exact moment."""
    fixes = {}
    for sentence in report.sentences:
        if sentence.position and sentence.clock:
            moment = datetime.combine(day, sentence.clock)
            fixes[moment] = _fix(moment, *sentence.position)
    return fixes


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
    position = None
    if isinstance(fields.get("lat"), int | float) and isinstance(fields.get("lon"), int | float):
        position = (fields["lat"], fields["lon"])

    name, _, _ = body.partition(",")
    return _Sentence(
        name=name,
        day=day if isinstance(day, date) else None,
        clock=clock if isinstance(clock, time) else None,
        position=position,
        is_void=is_void_sentence(body),
    )


def igc_rows(text: str, inquiry: Inquiry) -> Rows:
    """Return a row for each valid fix in an IGC file. What is skipped is noted in the inquiry."""
    try:
        fixes = _igc_fixes(text)
    except ValueError:
        raise InputError("it is an IGC file with a damaged date or time") from None

    n_void = sum(1 for fix in _IGC_FIX.finditer(text) if fix["void"])
    if n_void and not fixes:
        raise InputError("it is an IGC file in which every position is marked V, as not a valid fix")
    if not fixes:
        raise InputError(NO_TIMED_POSITION)
    if n_void:
        inquiry.note(f"Skipped {counted(n_void, 'position')} marked V, as not a valid fix.")
    return Rows.of_records(fixes, "fix", inquiry)


def _igc_fixes(text: str) -> list[NamedValues]:
    """List the valid fixes. A missing or impossible date or time is a ValueError.

    The header gives the date of the first valid fix, so void ones before that may be of the day before.
    """
    header = _IGC_DATE.search(text)
    if not header:
        raise ValueError("the header gives no date")
    first_day = datetime.strptime(header["date"], "%d%m%y").date()

    fixes = []
    latest: datetime | None = None
    for fix in _IGC_FIX.finditer(text):
        if fix["void"] and latest is None:
            continue
        # A recorder's own clock runs on while it has no fix, so a void record still shows midnight passing.
        clock = datetime.strptime(fix["clock"], "%H%M%S").time()
        latest = _next_with_clock(clock, latest) if latest else datetime.combine(first_day, clock)
        if fix["void"]:
            continue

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
