"""This module is the grammar of a date with a time of day, once the text has been tidied.

Tidy text is in upper case and single-spaced, with no weekdays or idle words. Three forms are tried in turn:
the date-time group of messages (121830Z DEC 26), a date and then a time of day, and a time of day and then
a date. The patterns only find where the date is. `parse_date` reads it.
"""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.dates import month_of, parse_date, year_of
from survsearch.notation.zones import OFFSET, lettered_zone, parse_zone

HOW_TO_WRITE = "write it like 121830Z DEC 26 or 2026-12-12 18:30Z"

# +01:00, UTC+1, Z or CEST
_ZONE = rf"(?P<zone> (?:UTC|GMT)? [ ]? {OFFSET} | [A-Z]{{1,4}} )"

# 121830Z DEC 26, 121830ZDEC26 or 12 1830 UTC DECEMBER 2026
_DATE_TIME_GROUP = re.compile(
    rf"""
    (?P<day>\d\d) [ ]? (?P<hour>\d\d) (?P<minute>\d\d) [ ]?
    {_ZONE}?? [ ]?                              # letters are a zone only if the month cannot take them
    (?P<month>
        [A-Z]{{3}}
      | (?<=[ ]) (?!UTC|GMT) [A-Z]{{4,9}}       # a longer name must stand apart from the zone
      | SEPT
    )
    [ ]? (?P<year> \d\d | \d{{4}} )
    """,
    re.VERBOSE,
)

_TIME_OF_DAY = rf"""
    (?:
        # 18:30, 18.30, 18H30 or 18:30:15.5
        (?P<hour>\d\d?) (?: [:.] | H[ ]? ) (?P<minute>\d\d) (?: [:.] (?P<second> \d\d (?:[.,]\d+)? ) )?
        # 1830 or 183015.5
      | (?P<run_together> \d{{4}} (?: \d\d (?:[.,]\d+)? )? )
        # The number in 6 PM, 18H or 18Z
      | (?P<hour_alone>\d\d?) (?= [ ]?[AP]M | H\b | Z )
    )
    (?: [ ]? (?:H|HRS?|HOURS|UHR) \b )?
    [ ]? (?P<half_of_day> [AP]M\b | [AP]\b )?
    [ ]? {_ZONE}?
"""
# 2026-12-12T18:30Z or DEC 12, 2026 6:30 PM
_DATE_FIRST = re.compile(rf"(?P<date>.+?) (?: ,?[ ] | , | T | _ | [ ]-[ ] ) {_TIME_OF_DAY}", re.VERBOSE)
# 18:30 UTC, 12 DEC 2026
_DATE_LAST = re.compile(rf"{_TIME_OF_DAY} ,? [ ] (?P<date>.+)", re.VERBOSE)

# 202612121830 or 20261212183000Z
_ALL_RUN_TOGETHER = re.compile(r"(?P<date> (?:19|20)\d{6} ) (?P<rest> (?:\d{4}|\d{6}) Z? )", re.VERBOSE)
# The beginning of 2026-12-12 18:30 or of 20261212T1830
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d{8}T")
# The end of 10:00-11:00 or of 1000-1100
_DASH_AND_FOUR_DIGITS = re.compile(r"- \d\d [:.]? \d\d", re.VERBOSE)


class _ClockDigits(NamedTuple):
    """The numbers of a time of day, as they are written. One that is left out is ""."""

    hour: str
    minute: str
    second: str


def parse_tidy_time(text: str, date_order: str | None, around: datetime | None) -> datetime:
    """Read a date and a time of day from tidy text. The result is naive if the text names no zone.

    date_order: "dmy", "mdy" or "ymd", for a date such as 03/04/2026 that does not show its own.
    around: a moment near the date. With it, a date that names its month may leave out its year.

    Text that cannot be read raises `ValueError`, or one of its subclasses.
    """
    group = _DATE_TIME_GROUP.fullmatch(text)
    if group:
        return _read_date_time_group(group)

    digits = _ALL_RUN_TOGETHER.fullmatch(text)
    if digits:
        text = f"{digits['date']}T{digits['rest']}"

    # A year looks like a time of day, so 1830 12 DEC 2026 fits both forms. Only one of them can be read.
    faults = []
    for form in (_DATE_FIRST, _DATE_LAST):
        match = form.fullmatch(text)
        if not match:
            continue
        try:
            return _read_date_and_time_of_day(match, date_order, around)
        except AmbiguousInput:
            raise
        except ValueError as fault:
            faults.append(fault)

    if faults:
        raise faults[0]
    raise InputError(f"it needs a date and a time of day; {HOW_TO_WRITE}")


def _read_date_time_group(group: re.Match[str]) -> datetime:
    """Return the moment that a match of `_DATE_TIME_GROUP` stands for."""
    day = date(year_of(group["year"]), month_of(group["month"]), int(group["day"]))
    moment = _on_day(day, int(group["hour"]), int(group["minute"]))

    zone = group["zone"]
    if not zone:
        return moment
    if len(zone) == 1:
        return moment.replace(tzinfo=lettered_zone(zone))
    return moment.replace(tzinfo=parse_zone(zone))


def _read_date_and_time_of_day(
    match: re.Match[str], date_order: str | None, around: datetime | None
) -> datetime:
    """Return the moment that a match of `_DATE_FIRST` or `_DATE_LAST` stands for."""
    # 14 SEP 2026 must not be read as 20:26 on a date that leaves out its year.
    if _time_of_day_may_be_year(match):
        around = None
    day = parse_date(match["date"], date_order, around)

    digits = _clock_digits(match)
    _refuse_zone_letter(match)
    if _looks_like_span(match, digits):
        raise InputError("it looks like a span: give one time")

    hour = _hour_of_day(int(digits.hour), match["half_of_day"])
    minute = int(digits.minute or "0")
    seconds = float(digits.second.replace(",", ".") or "0")
    if seconds >= 60:
        raise InputError("seconds must be below 60")

    moment = _on_day(day, hour, minute) + timedelta(seconds=seconds)
    if not match["zone"]:
        return moment
    return moment.replace(tzinfo=parse_zone(match["zone"]))


def _time_of_day_may_be_year(match: re.Match[str]) -> bool:
    """Tell whether the time of day is bare digits that begin as a year does, with no zone after them."""
    digits = match["run_together"] or ""
    return digits.startswith(("19", "20")) and not match["zone"]


def _clock_digits(match: re.Match[str]) -> _ClockDigits:
    """Take the numbers from whichever form of `_TIME_OF_DAY` matched."""
    if match["hour"]:
        return _ClockDigits(match["hour"], match["minute"], match["second"] or "")
    if match["hour_alone"]:
        return _ClockDigits(match["hour_alone"], minute="", second="")
    digits = match["run_together"]
    return _ClockDigits(hour=digits[:2], minute=digits[2:4], second=digits[4:])


def _refuse_zone_letter(match: re.Match[str]) -> None:
    """Refuse a single letter other than Z as a zone. The A or P of 0630A may be one too, or AM or PM."""
    zone = match["zone"]
    half_of_day = match["half_of_day"]
    is_zone_letter = zone and len(zone) == 1 and zone != "Z"
    may_be_zone_letter = match["run_together"] and half_of_day in ("A", "P")
    if is_zone_letter or may_be_zone_letter:
        letter = zone or half_of_day
        raise InputError(f"'{letter}' is a zone only in a date-time group: write Z, or an offset like +01:00")


def _looks_like_span(match: re.Match[str], digits: _ClockDigits) -> bool:
    """Tell whether what was matched as a zone west of Greenwich may be a second time, as in 10:00-11:00."""
    text = match.string
    zone = (match["zone"] or "").strip()
    if not zone.startswith("-"):
        return False

    # An offset's sign stands against its digits. With a space only before it, it is plainly a sign.
    if zone.startswith("- "):
        return True
    dash_at = text.index("-", match.start("zone"))
    if text[dash_at - 1] == " ":
        return False

    # A time with seconds is taken to come from a program, which means an offset.
    if digits.second:
        return False
    if match["half_of_day"]:
        return True
    if not _DASH_AND_FOUR_DIGITS.fullmatch(zone):
        return False

    # So is one in the manner of ISO 8601, which has a T before bare digits.
    has_digits_without_t = bool(match["run_together"]) and "T" not in text
    return not _ISO_DATE.match(text) or has_digits_without_t


def _hour_of_day(hour: int, half_of_day: str | None) -> int:
    """Return the hour on a 24-hour clock. `half_of_day` is the AM, PM, A or P after it, if there is one."""
    if not half_of_day:
        return hour
    if not 1 <= hour <= 12:
        raise InputError(f"{hour} is not an hour on a 12-hour clock")
    hours_into_half = hour % 12
    if half_of_day.startswith("P"):
        return 12 + hours_into_half
    return hours_into_half


def _on_day(day: date, hour: int, minute: int) -> datetime:
    """Return a time of day on this date. 24:00 is the midnight at its end."""
    if hour == 24 and minute == 0:
        day += timedelta(days=1)
        hour = 0
    return datetime(day.year, day.month, day.day, hour, minute)
