"""This module reads times as planners type them, and prints them. Every time inside the program is UTC.

There are three ways to read one. `parse_as_written` keeps the zone that the text names, or its lack of one.
`parse_time` returns UTC. `parse_near` also takes the short forms that make sense only beside a clock.
"""

import re
from datetime import UTC, datetime, timedelta

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.dates import MONTH_NAMES
from survsearch.notation.numbers import plain
from survsearch.notation.respelling import single_spaced
from survsearch.notation.time_forms import HOW_TO_WRITE, parse_tidy_time
from survsearch.notation.time_spellings import MOST_TIME_CHARACTERS, tidy_time
from survsearch.notation.vocabulary import meaning
from survsearch.notation.zones import LOCAL, REGION, agrees_with_zone, in_zone, parse_zone

HOUR = timedelta(hours=1)
_MINUTES_PER_DAY = 24 * 60
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# An assumption: a year outside these is a typing mistake, or a number that is no date.
_PLAUSIBLE_YEARS = range(1900, 2200)
# Half of the longest month, rounded up. A day of the month is looked for this far on either side.
_MOST_DAYS_AWAY = 16
# A lapse is printed in minutes while they have two digits, and then in hours until it reaches two days.
_LAPSE_IN_HOURS_FROM_MIN = 100
_LAPSE_IN_DAYS_FROM_MIN = 2 * _MINUTES_PER_DAY

# 2026-12-12T18:30:00Z. Most tables are written so, and Python reads this form much faster than our grammar.
_PLAIN_ISO = re.compile(
    r"""
    \d{4}-\d\d-\d\d [T ]
    (?!24) \d\d:\d\d (?: :\d\d (?:\.\d+)? )?    # 24:00 is left to the grammar
    (?: Z | \+00:00 )?
    """,
    re.VERBOSE,
)
# 2026-12-12 18:30 Europe/Oslo, with or without brackets round the region
_WITH_REGION = re.compile(rf"(?P<clock>.*\S) (?: [ ] [(\[]? | \[ ) (?P<region>{REGION}) [)\]]?", re.VERBOSE)
# Go and JavaScript name the zone again after its offset: +0200 CEST, or +0200 (Central European Summer Time).
_WITH_NAME_AFTER_OFFSET = re.compile(
    r"(?P<clock> .* [+-]\d\d:?\d\d ) [ ] (?P<name> (?!UHR|HRS) [A-Z]{3,4} | \( [A-Z ]+ \) )",
    re.VERBOSE | re.IGNORECASE,
)
# 40 MINUTES AGO, IN 1 H 30 MIN, +2H or -1.5 H
_RELATIVE_TIME = re.compile(
    r"""
    (?: (?P<ahead> IN[ ] | \+ ) | (?P<minus> -[ ]? ) )?
    (?: (?P<hours> \d{1,3} (?:[.,]\d+)? ) [ ]? (?:H|HRS?|HOURS?) ,? [ ]? (?:AND[ ])? )?
    (?: (?P<minutes> \d{1,4} ) [ ]? (?:M|MINS?|MINUTES?) [ ]? )?
    (?P<ago>AGO)?
    """,
    re.VERBOSE,
)
# 0610, 6:10 UTC or 140610Z
_TIME_WITHOUT_MONTH = re.compile(
    r"""
    (?P<day> \d\d (?= \d{4} [ ]? (?:Z|UTC) ) )?     # six digits begin with a day only if a zone follows
    (?P<hour> \d\d | \d(?=:) ) :? (?P<minute>\d\d)
    [ ]? (?:Z|UTC)?
    """,
    re.VERBOSE,
)


def parse_time(text: str, date_order: str | None = None, around: datetime | None = None) -> datetime:
    """Read a date and a time of day, and return the moment in UTC. Text that names no zone is UTC.

    date_order: "dmy", "mdy" or "ymd", for a date such as 03/04/2026. If it is needed and is None,
        `AmbiguousInput` is raised.
    around: a moment near the date. With it, a date that names its month may leave out its year.

    >>> format_iso(parse_time("12 Dec 2026 7:30 pm CET"))
    '2026-12-12T18:30:00Z'
    """
    moment = parse_as_written(text, date_order, around)
    if moment.tzinfo:
        return moment.astimezone(UTC)
    return moment.replace(tzinfo=UTC)


def parse_as_written(text: str, date_order: str | None = None, around: datetime | None = None) -> datetime:
    """Read a time as `parse_time` does, but keep its own zone, and leave it naive if it names none."""
    try:
        if _PLAIN_ISO.fullmatch(text):
            return _in_plausible_year(datetime.fromisoformat(text))
        return _parse_with_zones(text[:MOST_TIME_CHARACTERS].strip(), date_order, around)
    except AmbiguousInput:
        raise  # it is a question for the planner, and must keep its choices
    except (ValueError, OverflowError) as error:
        raise InputError(f"time '{text:.60}': {error}") from None


def _parse_with_zones(text: str, date_order: str | None, around: datetime | None) -> datetime:
    """Read a time that may end with a region or a zone's name, which must agree with any zone before it."""
    # A region is taken off first, since its name would not survive being tidied into upper case.
    regional = _WITH_REGION.fullmatch(text)
    if regional:
        moment = _parse_with_zones(regional["clock"], date_order, around)
        return _also_in_zone(moment, regional["region"])

    named = _WITH_NAME_AFTER_OFFSET.fullmatch(plain(text))
    if not named:
        return _in_plausible_year(parse_tidy_time(tidy_time(text), date_order, around))

    moment = _parse_with_zones(named["clock"], date_order, around)
    name = named["name"].strip("()")
    # Programs have more names for zones than the vocabulary has, and their offset is enough.
    if moment.tzinfo and meaning(name, "zone") in ("", LOCAL):
        return moment
    return _also_in_zone(moment, name)


def _also_in_zone(moment: datetime, name: str) -> datetime:
    """Put a naive moment in the named zone. Refuse a moment whose own zone disagrees with that one."""
    zone = parse_zone(name)
    if not moment.tzinfo:
        return in_zone(moment, zone)
    if not agrees_with_zone(moment, zone):
        raise InputError(f"it names two zones that disagree, {moment.tzinfo} and {name}: keep one")
    return moment


def _in_plausible_year(moment: datetime) -> datetime:
    """Return the moment, unless its year must be a mistake."""
    if moment.year not in _PLAUSIBLE_YEARS:
        raise InputError(f"the year {moment.year} is out of range")
    return moment


def parse_near(
    text: str, now: datetime, around: datetime | None = None, date_order: str | None = None
) -> datetime:
    """Read what `parse_time` reads, and also "now", "40 minutes ago", "in 2 h", "0610" and "140610Z".

    A time that leaves out its date, month or year is the one nearest to `around`, or else to `now`.

    >>> format_iso(parse_near("2350", now=parse_time("2026-06-10 00:30Z")))
    '2026-06-09T23:50:00Z'
    """
    words = single_spaced(plain(text[:MOST_TIME_CHARACTERS]).upper())
    if words == "NOW":
        return now

    lapse = _lapse_from_now(words)
    if lapse is not None:
        return to_minute(now + lapse)

    around = around or now
    clock = _TIME_WITHOUT_MONTH.fullmatch(words)
    if not clock:
        return parse_time(text, date_order, around)
    try:
        return _nearest_with_clock(clock, around)
    except InputError as error:
        raise InputError(f"time '{text:.60}': {error}") from None


def _lapse_from_now(words: str) -> timedelta | None:
    """Read a time such as "IN 2 H" as a lapse, which is negative for the past. Return None for any other."""
    relative = _RELATIVE_TIME.fullmatch(words)
    if not relative:
        return None

    hours_text = relative["hours"] or "0"
    minutes = 60 * float(hours_text.replace(",", ".")) + int(relative["minutes"] or "0")
    is_future = bool(relative["ahead"])
    is_past = bool(relative["ago"] or relative["minus"])
    # "2 H" does not say which way it goes, and "IN 2 H AGO" says both.
    if not minutes or is_future == is_past:
        return None

    if is_past:
        return timedelta(minutes=-minutes)
    return timedelta(minutes=minutes)


def _nearest_with_clock(clock: re.Match[str], around: datetime) -> datetime:
    """Find the moment nearest to `around` that fits a match of `_TIME_WITHOUT_MONTH`."""
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    if minute > 59 or 60 * hour + minute > _MINUTES_PER_DAY:
        raise InputError(f"{hour:02}:{minute:02} is not a time of day")

    midnight = around.replace(hour=0, minute=0, second=0, microsecond=0)
    on_each_day = [
        midnight + timedelta(days=days_away, hours=hour, minutes=minute)
        for days_away in range(-_MOST_DAYS_AWAY, _MOST_DAYS_AWAY + 1)
    ]
    if not clock["day"]:
        # The last one within half a day ahead is the nearest. Of two that are as near, it is the later.
        half_a_day_ahead = around + 12 * HOUR
        return max(moment for moment in on_each_day if moment <= half_a_day_ahead)

    # The hours are taken off again so that 2400 counts for the day that it ends.
    day_of_month = int(clock["day"])
    on_that_day = [moment for moment in on_each_day if (moment - hour * HOUR).day == day_of_month]
    if not on_that_day:
        raise InputError(f"it needs its month; {HOW_TO_WRITE}")
    return min(on_that_day, key=lambda moment: abs(moment - around))


def utc_now() -> datetime:
    """Read the computer's clock, and drop the seconds."""
    return datetime.now(UTC).replace(second=0, microsecond=0)


def from_unix(seconds: float) -> datetime:
    """Return the moment that is this many seconds after the start of 1970, in UTC."""
    # `datetime.fromtimestamp` would fail before 1970 on Windows.
    return _UNIX_EPOCH + timedelta(seconds=float(seconds))


def to_minute(moment: datetime) -> datetime:
    """Round a moment to the nearest minute."""
    half_a_minute_later = moment + timedelta(seconds=30)
    return half_a_minute_later.replace(second=0, microsecond=0)


def format_time(moment: datetime) -> str:
    """Print a moment for people: 12 Dec 18:30 UTC."""
    return f"{_date_and_clock(to_minute(moment))} UTC"


def format_span(start: datetime, end: datetime) -> str:
    """Print a span for people: 12 Dec 18:30 to 21:00 UTC. The end has its date only if that differs."""
    start = to_minute(start)
    end = to_minute(end)
    if end.date() == start.date():
        return f"{_date_and_clock(start)} to {end:%H:%M} UTC"
    return f"{_date_and_clock(start)} to {_date_and_clock(end)} UTC"


def format_day(moment: datetime) -> str:
    """Print a moment with its weekday, for a headline: Tue 15 Sep 16:00Z."""
    moment = to_minute(moment)
    return f"{_WEEKDAYS[moment.weekday()]} {_date_and_clock(moment)}Z"


def format_weekday(moment: datetime) -> str:
    """Print the day of the week, in English whatever the computer's language: Tue."""
    return _WEEKDAYS[moment.weekday()]


def format_date(moment: datetime) -> str:
    """Print a moment's day, for a heading: Tue 15 Sep 2026."""
    return f"{format_weekday(moment)} {moment.day} {_short_month(moment)} {moment.year}"


def format_group(moment: datetime) -> str:
    """Print a moment as a date-time group, for messages: 121830Z DEC 26."""
    moment = to_minute(moment)
    return f"{moment:%d%H%M}Z {_short_month(moment).upper()} {moment:%y}"


def format_iso(moment: datetime) -> str:
    """Print a moment to the nearest second, for programs: 2026-12-12T18:30:00Z."""
    half_a_second_later = moment + timedelta(seconds=0.5)
    return f"{half_a_second_later:%Y-%m-%dT%H:%M:%S}Z"


def format_lapse(lapse: timedelta) -> str:
    """Print the length of a lapse, without its sign, in one round unit: 40 min, 5 h or 3 days."""
    minutes = round(abs(lapse) / timedelta(minutes=1))
    if minutes < _LAPSE_IN_HOURS_FROM_MIN:
        return f"{minutes} min"
    if minutes < _LAPSE_IN_DAYS_FROM_MIN:
        return f"{minutes / 60:.0f} h"
    return f"{minutes / _MINUTES_PER_DAY:.0f} days"


def _date_and_clock(moment: datetime) -> str:
    """Print a moment that is already rounded, with no zone: 12 Dec 18:30."""
    return f"{moment.day} {_short_month(moment)} {moment:%H:%M}"


def _short_month(moment: datetime) -> str:
    """Return the first three letters of the month's English name, whatever the computer's language."""
    return MONTH_NAMES[moment.month - 1][:3]
