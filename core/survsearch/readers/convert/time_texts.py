"""Joins a table's columns of date and time into one text for each row, and parses such a text.

A table may give the time in one column, or a date and a time of day in two, or have a column for each of
year, month, day, hour, minute and second. A further column may say "am" or "pm".
"""

import re
from datetime import datetime

import numpy as np

from survsearch.errors import InputError
from survsearch.notation.dates import year_of
from survsearch.notation.numbers import parse_number
from survsearch.notation.times import from_unix, parse_as_written
from survsearch.readers.convert.clocks import seconds_since
from survsearch.readers.convert.time_of_day import as_clocks
from survsearch.readers.identify.columns import Columns
from survsearch.readers.inquiry import Inquiry

# A cell in a column of times holds its date too if it is longer than this, or if it starts with a date.
_LONGEST_TIME_OF_DAY = len("06:00:00.000000")
_STARTS_WITH_DATE = re.compile(
    r"""
      \d{8}                     # "20260914", or Unix seconds
    | \d{5} [.,]                # a spreadsheet's count of days: "46279.25"
    | \d+ [-/]                  # "2026-09-14", "14/9/26"
    | \d+ \. \d+ \. \d{4}       # "14.9.2026"
    | \d{6} \w [ ] \w{3}        # a date-time group: "140600Z SEP"
    """,
    re.VERBOSE,
)
_TIME_OF_DAY = re.compile(r"\d:\d\d")  # found in "6:00" or "2026-09-14 06:00"
_SIX_DIGIT_DATE = re.compile(r"^(\d\d)(\d\d)(\d\d)$")  # "140926", in any order

# A spreadsheet keeps a time as a count of days. Those from 40000 to 49999 are the years 2009 to 2036.
_SPREADSHEET_UNITS = "days since 1899-12-30"
_SPREADSHEET_DATE = re.compile(r"4\d{4}")  # "46279"
_SPREADSHEET_TIME = re.compile(r"4\d{4}([.,]\d+)?")  # "46279.25"

_DATE_AND_HOUR = re.compile(r"20[0-4]\d[01]\d[0-3]\d[0-2]\d")  # yyyymmddhh, such as "2026091406"
_UNIX_SECONDS = re.compile(r"\d{9,10}(\.\d+)?")  # "1789344000" or "1789344000.5"
# Unix milliseconds, such as "1789344000000". Microseconds have three more digits, and nanoseconds six.
_UNIX_MILLISECONDS = re.compile(r"(?P<milliseconds>1\d{12})(\d{3}){0,2}(\.0)?")


def time_texts(columns: Columns, inquiry: Inquiry) -> list[str]:
    """Return one text for each row that holds its date and time, such as "2026-09-14 06:00 pm"."""
    texts = _dates_with_clocks(columns, inquiry)
    if "half" in columns:
        return _side_by_side(texts, columns.texts("half"))
    return texts


def _dates_with_clocks(columns: Columns, inquiry: Inquiry) -> list[str]:
    """Return each row's date and time of day as one text, or whichever of them the table gives."""
    clocks = _times_of_day(columns)
    if "time" in columns and _holds_its_date(clocks[0]):
        return clocks

    if "date" in columns:
        dates = _filled_down(columns.texts("date"))
        if clocks:
            dates = _ready_for_a_clock(dates, columns.name("date"))
    elif "year" in columns and "month" in columns and "day" in columns:
        dates = _dates_from_parts(columns)
    else:
        return clocks

    if not clocks:
        return dates
    clock_role = "time" if "time" in columns else "hour"
    return _side_by_side(dates, as_clocks(clocks, columns.name(clock_role), inquiry))


def _times_of_day(columns: Columns) -> list[str]:
    """Return the column of times, or else the hours, minutes and seconds joined. With neither, return []."""
    if "time" in columns:
        return columns.texts("time")
    if "hour" not in columns:
        return []

    part_columns = [columns.texts(role) for role in ("hour", "minute", "second") if role in columns]
    clocks = []
    for parts in zip(*part_columns, strict=True):
        clocks.append(":".join(part.zfill(2) for part in parts))
    return clocks


def _holds_its_date(time: str) -> bool:
    """Return whether a cell in a column of times gives the date as well as the time of day."""
    return len(time) > _LONGEST_TIME_OF_DAY or bool(_STARTS_WITH_DATE.match(time))


def _filled_down(dates: list[str]) -> list[str]:
    """Fill each blank with the date above it, since a log gives the date once a day."""
    filled = []
    latest = ""
    for date in dates:
        if date:
            latest = date
        filled.append(latest)
    return filled


def _ready_for_a_clock(dates: list[str], header: str) -> list[str]:
    """Return dates in a form that can be parsed with a time of day after it."""
    # A spreadsheet writes a plain date as its midnight.
    dates = [date.removesuffix("T00:00:00").removesuffix(" 00:00:00") for date in dates]
    if _TIME_OF_DAY.search(dates[0]):
        raise InputError(f"'{header}' and another column give different times of day: keep one")

    spelt_out = {date: _spelt_out(date) for date in set(dates)}
    return [spelt_out[date] for date in dates]


def _spelt_out(date: str) -> str:
    """Rewrite a date that is only digits: "46279" as "2026-09-14", and "140926" as "14/09/26"."""
    if _SPREADSHEET_DATE.fullmatch(date):
        return f"{_from_spreadsheet_days(date):%Y-%m-%d}"
    return _SIX_DIGIT_DATE.sub(r"\1/\2/\3", date)


def _dates_from_parts(columns: Columns) -> list[str]:
    """Join the columns of year, month and day, and give a year of two digits its century."""
    dates = []
    for year, month, day in zip(
        columns.texts("year"), columns.texts("month"), columns.texts("day"), strict=True
    ):
        if len(year) == 2 and year.isdigit():
            year = str(year_of(year))
        dates.append(f"{year}-{month}-{day}")
    return dates


def _side_by_side(left: list[str], right: list[str]) -> list[str]:
    """Join two columns row by row, with a space between."""
    return [f"{first} {second}" for first, second in zip(left, right, strict=True)]


def is_unix_time(text: str) -> bool:
    """Tell whether a text counts seconds, or parts of them, since 1970."""
    if _DATE_AND_HOUR.fullmatch(text):
        return False
    return bool(_UNIX_SECONDS.fullmatch(text) or _UNIX_MILLISECONDS.fullmatch(text))


def parse_moment(text: str, date_order: str | None) -> datetime:
    """Parse a time as people write it, or as a program's count. It has a zone only if the text fixes one.

    date_order: such as "dmy", for a date like 03/04/2026.
    """
    # This has ten digits, as Unix seconds do, so it must be tried first.
    if _DATE_AND_HOUR.fullmatch(text):
        with_minutes = text + "00"
        return parse_as_written(with_minutes, date_order)

    if _UNIX_SECONDS.fullmatch(text):
        return from_unix(float(text))

    count = _UNIX_MILLISECONDS.fullmatch(text)
    if count:
        return from_unix(int(count["milliseconds"]) / 1000)

    if _SPREADSHEET_TIME.fullmatch(text):
        return _from_spreadsheet_days(text)
    return parse_as_written(text, date_order)


def _from_spreadsheet_days(text: str) -> datetime:
    """Return a spreadsheet's count of days as a moment, to the second and with no zone."""
    days = parse_number(text, comma=True)
    time_s = float(seconds_since(np.array(days), _SPREADSHEET_UNITS))
    return from_unix(round(time_s)).replace(tzinfo=None)
