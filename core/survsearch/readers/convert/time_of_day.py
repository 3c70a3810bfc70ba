"""A log's column of times of day, as people keep it."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.notation.numbers import parse_number
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import role_of
from survsearch.readers.inquiry import Inquiry

_DAY_S = 86400
_ROUND_HUNDREDTHS = {"00", "17", "25", "33", "50", "67", "75", "83"}  # each ten minutes, or quarter hour


def as_clocks(texts: list[str], header: str, inquiry: Inquiry) -> list[str]:
    """A spreadsheet drops the zeros before 0600, and may show 06:00 as 0.25."""
    if "hhmm" in header.lower() and all(text.isdigit() for text in texts):
        return [text.zfill(6 if "hhmmss" in header.lower() else 4) for text in texts]
    if all(re.fullmatch(r"[012]?\d([.,]\d+)?", text) for text in texts):
        if re.search(r"\bdec", header, re.I):
            return _from_hours(texts)
        if all(re.fullmatch(r"0([.,]\d+)?", text) for text in texts):
            return [str(timedelta(seconds=round(_DAY_S * parse_number(text)))) for text in texts]
        if not all(map(str.isdigit, texts)):
            return _with_a_point(texts, header, inquiry)
    if not all(text.isascii() and text.isdigit() for text in texts):
        return texts
    n_digits = max(map(len, texts))
    if n_digits <= 2 and max(map(int, texts)) <= 24:
        return [f"{text}:00" for text in texts]
    return [text.zfill(6 if n_digits > 4 else 4) for text in texts]


def _from_hours(texts: list[str]) -> list[str]:
    return [
        str(timedelta(seconds=round(3600 * parse_number(text, 0, 23.9998, comma=True)))) for text in texts
    ]


def _with_a_point(texts: list[str], header: str, inquiry: Inquiry) -> list[str]:
    """6.25 may be 06:25 or 06:15, and a spreadsheet shows 06.30 as 6.3."""
    hours, _, fractions = zip(*(text.replace(",", ".").partition(".") for text in texts), strict=True)
    hundredths = {fraction.ljust(2, "0") for fraction in fractions}
    could_be_minutes = all(len(digits) == 2 and digits < "60" for digits in hundredths)
    is_round = hundredths <= _ROUND_HUNDREDTHS
    likely = None
    if hundredths == {"00"} or re.search(r"h[.,]?mm", header, re.I):
        likely = "minutes"
    elif not could_be_minutes:
        likely = "decimal" if is_round else None  # else one clock time may be mistyped
    elif not is_round and min(map(len, fractions)) == 2:
        likely = "minutes"
    choices = {"minutes": "6.25 is 06:25", "decimal": "6.25 is 06:15"}
    doubt = f"its times of day, in '{header}', may be hours and minutes, or decimal hours"
    if inquiry.decide("clock", "Times of day", choices, likely, doubt) == "decimal":
        inquiry.note("The times of day were read as decimal hours.")
        return _from_hours(texts)
    return [f"{hour}:{fraction.ljust(2, '0')}" for hour, fraction in zip(hours, fractions, strict=True)]


def days_behind(time_s: Floats, moments: Sequence[datetime], columns: Columns, inquiry: Inquiry) -> Ints:
    """For each row, the midnights that its log passed without changing the date."""
    days = np.zeros(len(time_s), int)
    rows = _rows_after_midnight(time_s, moments, columns)
    if not rows:
        return days
    where = columns.sheet.where(rows[0], columns.places["time" if "time" in columns else "hour"])
    choices = {"next": "The next day", "same": "The date as written"}
    doubt = f"{where}: the time passes midnight, but the date does not change"
    likely = "next" if all(_is_undated(row, columns) for row in rows) else None
    if inquiry.decide("midnight", "After midnight", choices, likely, doubt) == "next":
        inquiry.note(f"The date was put on by a day at midnight, from {where}.")
        for first in rows:
            later = range(first, len(days))
            end = next((row for row in later if moments[row].date() != moments[first].date()), len(days))
            days[first:end] += 1
    return days


def _is_undated(row: int, columns: Columns) -> bool:
    return "date" in columns and not columns.texts("date")[row]


def _rows_after_midnight(time_s: Floats, moments: Sequence[datetime], columns: Columns) -> list[int]:
    """Where one object's rows, otherwise in order, go back by half a day or more within one date."""
    sheet, steps_s = columns.sheet, np.diff(time_s)
    if not ("time" in columns or "hour" in columns) or sheet.layout.rows.noun == "point":
        return []
    naming = [place for place, header in columns.spare_headers().items() if role_of(header) == "label"]
    naming += [columns.places["id"]] if "id" in columns else []
    names = [texts for place in naming if len(set(texts := sheet.columns[place])) < len(texts)]
    table = np.searchsorted(sheet.later_tables, sheet.row_numbers)
    rows: list[int] = []
    for row in (np.flatnonzero(steps_s < 0) + 1).tolist():
        if table[row] != table[row - 1] or any(texts[row] != texts[row - 1] for texts in names):
            continue
        if steps_s[row - 1] > -_DAY_S / 2 or moments[row].date() != moments[row - 1].date():
            return []
        # A time that comes twice is a second object or a second forecast, and is dealt with as that.
        if _is_undated(row, columns) or rows or time_s[row] not in time_s[:row]:
            rows.append(row)
    return rows if rows and (_is_undated(rows[0], columns) or (steps_s > 0).any()) else []
