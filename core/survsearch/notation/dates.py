"""Dates, whose day, month and year come in any order."""

import re
from collections.abc import Collection
from datetime import UTC, date, datetime

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.vocabulary import meaning

MONTH_NAMES = ("January", "February", "March", "April", "May", "June",
               "July", "August", "September", "October", "November", "December")  # fmt: skip
DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

_NUMERIC_DATE = re.compile(r"(?<![\d:])(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?![\d:])")


def parse_date(text: str, order: str | None, around: datetime | None = None) -> date:
    """With `around`, a date that names its month may leave out its year."""
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return date(*map(int, compact.groups()))
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(ST|ND|RD|TH|ER)\b", "", text))
    if around and len(parts) == 2 and parts[0].isalpha() != parts[1].isalpha():
        day, month = sorted(parts)
        years = (around.year + step for step in (-1, 0, 1))
        year = min(years, key=lambda year: abs(date(year, month_of(month), 15) - around.date()))
        return date(year, month_of(month), int(day))
    if len(parts) != 3 or not parts[2].isdigit() or not (parts[0].isdigit() or parts[1].isdigit()):
        raise InputError(f"'{text}' is not a day, a month and a year")
    first, second, third = parts
    if first.isalpha():
        return _ordered(parts, "mdy")
    if len(first) == 4 or second.isalpha():
        return _ordered(parts, "ymd" if len(first) == 4 else "dmy")
    if order == "ymd" and len(third) == 4:
        order = None
    if order and not (order == "mdy" and "." in text):
        return _ordered(parts, order)
    readings = _readings(parts, "." in text)
    if len(set(readings.values())) > 1:
        choices = {key: f"{day.day} {MONTH_NAMES[day.month - 1]} {day.year}" for key, day in readings.items()}
        raise AmbiguousInput(
            f"the date '{text}' may be {' or '.join(choices.values())}", "date_order", choices
        )
    return _ordered(parts, next(iter(readings), "dmy"))


def settle_date_order(texts: Collection[str]) -> str | None:
    """The one order that fits all the dates of a column."""
    dates = {found.groups() for text in texts if (found := _NUMERIC_DATE.search(text))}
    fitting = set(DATE_ORDERS)
    for first, mark, second, third in dates:
        fitting &= _readings([first, second, third], mark == ".").keys() or fitting
    if len(dates) > 1 and len({parts[:3] for parts in dates}) == 1 and len(next(iter(dates))[3]) == 2:
        return "ymd"  # only the last part changes, so it is the day
    return fitting.pop() if len(fitting) == 1 else None


def _readings(parts: list[str], is_dotted: bool) -> dict[str, date]:
    readings = {}
    for order in DATE_ORDERS:
        try:
            readings[order] = _ordered(parts, order)
        except ValueError:
            continue
    if is_dotted:
        readings.pop("mdy", None)
    # The year comes first only if that puts the date no further from today.
    if (year_first := readings.get("ymd")) and len(readings) > 1:
        this_year = datetime.now(UTC).year
        if abs(year_first.year - this_year) > abs(year_of(parts[2]) - this_year):
            del readings["ymd"]
    return readings


def _ordered(parts: list[str], order: str) -> date:
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    return date(year_of(year), month_of(month), int(day))


def year_of(text: str) -> int:
    if len(text) not in (2, 4):
        raise InputError(f"'{text}' is not a year")
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def month_of(text: str) -> int:
    if not (number := text if text.isdigit() else meaning(text, "month")):
        raise InputError(f"'{text}' is not a month")
    return int(number)
