"""This module reads dates, whose day, month and year come in any order.

A month's name, or a year of four digits at the front, fixes the order. A date such as 03/04/2026 does not.
For that, every order is tried, and each one that gives a real date is called a reading. If the readings
differ, the planner is asked which order is meant. In a table, the other dates of the column may settle it.
"""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.vocabulary import meaning

MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

# A year of two digits is taken to lie from 1970 to 2069.
_FIRST_SHORT_YEAR_OF_1900S = 70
_MIDDLE_DAY_OF_MONTH = 15

# 20260914
_COMPACT_DATE = re.compile(r"(?P<year>(?:19|20)\d\d) (?P<month>\d\d) (?P<day>\d\d)", re.VERBOSE)
# The ending of 14TH, or of the French 1ER.
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:ST|ND|RD|TH|ER)\b")
_NUMBER_OR_WORD = re.compile(r"\d+|[^\W\d_]+")
# 14/09/2026, 9-14-26 or 14.9.26, anywhere in a text
_NUMERIC_DATE = re.compile(
    r"""
    (?<![\d:])  # it is no part of a longer number, or of a time of day
    (?P<first>\d\d?) (?P<separator>[/.-]) (?P<second>\d\d?) (?P=separator) (?P<third>\d{4}|\d\d)
    (?![\d:])
    """,
    re.VERBOSE,
)


class _NumericDate(NamedTuple):
    """The groups of `_NUMERIC_DATE`: three numbers as they are written, whose order is not yet known."""

    first: str
    separator: str
    second: str
    third: str


def parse_date(text: str, order: str | None, around: datetime | None = None) -> date:
    """Read a date from text in upper case.

    order: a key of `DATE_ORDERS`, for a date that does not show its own. If it is needed and is None,
        `AmbiguousInput` is raised.
    around: a moment near the date. With it, a date that names its month may leave out its year.

    A day that does not exist raises `ValueError`.

    >>> parse_date("14TH SEPT 2026", None), parse_date("03/04/2026", "mdy")
    (datetime.date(2026, 9, 14), datetime.date(2026, 3, 4))
    """
    compact = _COMPACT_DATE.fullmatch(text)
    if compact:
        return date(int(compact["year"]), int(compact["month"]), int(compact["day"]))

    parts = _NUMBER_OR_WORD.findall(_ORDINAL_ENDING.sub("", text))
    if around and _is_day_and_month_name(parts):
        day, month = sorted(parts)  # digits sort before letters
        return _in_nearest_year(day, month, around)
    if not _is_whole_date(parts):
        raise InputError(f"'{text}' is not a day, a month and a year")

    is_dotted = "." in text
    known_order = _known_order(parts, order, is_dotted)
    if known_order:
        return _date_in_order(parts, known_order)
    return _only_reading(text, parts, is_dotted)


def _is_day_and_month_name(parts: Sequence[str]) -> bool:
    """Tell whether the parts are one number and one word, in either order."""
    if len(parts) != 2:
        return False
    first, second = parts
    return first.isalpha() != second.isalpha()


def _is_whole_date(parts: Sequence[str]) -> bool:
    """Tell whether the parts are three numbers, or two numbers and a word that does not come last."""
    if len(parts) != 3:
        return False
    first, second, third = parts
    return third.isdigit() and (first.isdigit() or second.isdigit())


def _in_nearest_year(day_text: str, month_text: str, around: datetime) -> date:
    """Return the date in whichever year puts its month nearest to `around`."""
    month = month_of(month_text)
    years = (around.year - 1, around.year, around.year + 1)
    nearest_year = min(years, key=lambda year: abs(date(year, month, _MIDDLE_DAY_OF_MONTH) - around.date()))
    return date(nearest_year, month, int(day_text))


def _known_order(parts: Sequence[str], given_order: str | None, is_dotted: bool) -> str | None:
    """Return the order that the date itself shows, or else the given one if the date can be in it."""
    first, second, third = parts
    if first.isalpha():
        return "mdy"  # SEP 14 2026
    if len(first) == 4:
        return "ymd"  # 2026-09-14
    if second.isalpha():
        return "dmy"  # 14 SEP 26

    if given_order == "ymd" and len(third) == 4:
        return None  # the year is plainly last
    if given_order == "mdy" and is_dotted:
        return None  # a date with dots is never read month first
    return given_order


def _only_reading(text: str, parts: Sequence[str], is_dotted: bool) -> date:
    """Return the date on which all the readings agree, or else ask which order is meant."""
    readings = _readings(parts, is_dotted)
    if not readings:
        # No order gives a real date. Reading it day first raises the error that says what is wrong.
        return _date_in_order(parts, "dmy")

    different_dates = set(readings.values())
    if len(different_dates) == 1:
        return different_dates.pop()

    choices = {order: _date_in_words(reading) for order, reading in readings.items()}
    alternatives = " or ".join(choices.values())
    raise AmbiguousInput(f"the date '{text}' may be {alternatives}", "date_order", choices)


def _date_in_words(day: date) -> str:
    return f"{day.day} {MONTH_NAMES[day.month - 1]} {day.year}"


def settle_date_order(texts: Collection[str]) -> str | None:
    """Find the one order that fits all the dates of a column, or return None if there is not just one.

    >>> settle_date_order(["12/09/2026 23:00", "13/09/2026 00:00"])
    'dmy'
    """
    dates = _distinct_numeric_dates(texts)
    if _only_last_number_changes(dates):
        return "ymd"  # what changes within one log is the day, not the year

    fitting_orders = set(DATE_ORDERS)
    for written in dates:
        parts = (written.first, written.second, written.third)
        readings = _readings(parts, is_dotted=written.separator == ".")
        # A date that fits no order says nothing about the others. It is refused when its row is read.
        if readings:
            fitting_orders.intersection_update(readings)

    if len(fitting_orders) == 1:
        return fitting_orders.pop()
    return None


def _distinct_numeric_dates(texts: Collection[str]) -> list[_NumericDate]:
    """Find the first date in each text that is all numbers, and list each such date once."""
    matches = map(_NUMERIC_DATE.search, texts)
    distinct_groups = {match.groups() for match in matches if match}
    return [_NumericDate(*groups) for groups in distinct_groups]


def _only_last_number_changes(dates: Sequence[_NumericDate]) -> bool:
    """Tell whether the dates differ only in a last number of two digits, as 26/09/14 and 26/09/15 do."""
    if len(dates) < 2:
        return False
    beginnings = {(written.first, written.separator, written.second) for written in dates}
    return len(beginnings) == 1 and all(len(written.third) == 2 for written in dates)


def _readings(parts: Sequence[str], is_dotted: bool) -> dict[str, date]:
    """Return the date that three numbers give in each order, leaving out the impossible and the unlikely."""
    readings = {}
    for order in DATE_ORDERS:
        try:
            readings[order] = _date_in_order(parts, order)
        except ValueError:
            continue

    # Those who write a date with dots do not put the month first.
    if is_dotted:
        readings.pop("mdy", None)

    # Where there is a choice, the year comes first only if that puts the date no further from today.
    if "ymd" in readings and len(readings) > 1:
        this_year = datetime.now(UTC).year
        years_away_if_first = abs(readings["ymd"].year - this_year)
        years_away_if_last = abs(year_of(parts[-1]) - this_year)
        if years_away_if_first > years_away_if_last:
            del readings["ymd"]
    return readings


def _date_in_order(parts: Sequence[str], order: str) -> date:
    """Make a date of three parts. The letters of `order`, such as "dmy", say which part is which."""
    year = parts[order.index("y")]
    month = parts[order.index("m")]
    day = parts[order.index("d")]
    return date(year_of(year), month_of(month), int(day))


def year_of(text: str) -> int:
    """Read a year of two digits or of four."""
    if len(text) not in (2, 4):
        raise InputError(f"'{text}' is not a year")
    year = int(text)
    if len(text) == 4:
        return year
    if year < _FIRST_SHORT_YEAR_OF_1900S:
        return 2000 + year
    return 1900 + year


def month_of(text: str) -> int:
    """Read a month's number, or its name in any language of the vocabulary."""
    if text.isdigit():
        return int(text)
    number = meaning(text, "month")
    if not number:
        raise InputError(f"'{text}' is not a month")
    return int(number)
