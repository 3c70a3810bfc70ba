"""A log's column of times of day, as people keep it."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.notation.numbers import parse_number
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import role_of
from survsearch.readers.inquiry import Inquiry

_DAY_S = 86400
_MINUTES_FORM = re.compile(r"h[.,]?mm", re.I)
_ROUND_HUNDREDTHS = {"00", "17", "25", "33", "50", "67", "75", "83"}  # each ten minutes, or quarter hour


def as_clocks(texts: list[str], header: str, inquiry: Inquiry) -> list[str]:
    """A spreadsheet drops the zeros before 0600, and may show 06:00 as 0.25."""
    if "hhmm" in header.lower() and all(text.isdigit() for text in texts):
        return [text.zfill(6 if "hhmmss" in header.lower() else 4) for text in texts]
    if all(re.fullmatch(r"[012]?\d([.,]\d+)?", text) for text in texts):
        if re.search(r"\bdec", header, re.I):
            return _from_hours(texts)
        if not _MINUTES_FORM.search(header) and _are_parts_of_a_day(texts, inquiry):
            return [_clock(24 * parse_number(text, comma=True)) for text in texts]
        if not all(map(str.isdigit, texts)):
            return _with_a_point(texts, header, inquiry)
    if not all(text.isascii() and text.isdigit() for text in texts):
        return texts
    n_digits = max(map(len, texts))
    if n_digits <= 2 and max(map(int, texts)) <= 24:
        return [f"{text}:00" for text in texts]
    return [text.zfill(6 if n_digits > 4 else 4) for text in texts]


def _are_parts_of_a_day(texts: list[str], inquiry: Inquiry) -> bool:
    """0.25 and 0.2917 are, but 0.10 may be ten past midnight."""
    if not all(re.fullmatch(r"0([.,]\d+)?", text) for text in texts):
        return False
    may_be_minutes = all(re.fullmatch(r"0[.,][0-5]\d", text) for text in texts)
    if not may_be_minutes or {text[2:] for text in texts} <= {"00", "25", "50"}:
        return True
    choices = {"minutes": "0.10 is 00:10", "day": "0.10 is 02:24"}
    doubt = "its times of day may be minutes after midnight, or parts of a day"
    return inquiry.decide("clock", "Times of day", choices, None, doubt) == "day"


def _clock(hours: float) -> str:
    minutes, seconds = divmod(round(3600 * hours), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _from_hours(texts: list[str]) -> list[str]:
    return [_clock(parse_number(text, 0, 24, comma=True)) for text in texts]


def _with_a_point(texts: list[str], header: str, inquiry: Inquiry) -> list[str]:
    """6.25 may be 06:25 or 06:15, and a spreadsheet shows 06.30 as 6.3."""
    hours, _, fractions = zip(*(text.replace(",", ".").partition(".") for text in texts), strict=True)
    hundredths = {fraction.ljust(2, "0") for fraction in fractions}
    n_not_minutes = sum(len(digits) > 2 or digits >= "60" for digits in hundredths)
    is_round = hundredths <= _ROUND_HUNDREDTHS
    likely = None
    if hundredths == {"00"} or _MINUTES_FORM.search(header):
        likely = "minutes"
    elif n_not_minutes:
        is_usual = is_round or n_not_minutes > max(1, len(hundredths) / 4)  # or else a time may be mistyped
        likely = "decimal" if is_usual else None
    elif not is_round and min(map(len, fractions)) == 2:
        likely = "minutes"
    choices = {"minutes": "6.25 is 06:25", "decimal": "6.25 is 06:15"}
    doubt = f"its times of day, in '{header}', may be hours and minutes, or decimal hours"
    if inquiry.decide("clock", "Times of day", choices, likely, doubt) == "decimal":
        inquiry.note("The times of day were read as decimal hours.")
        return _from_hours(texts)
    return [f"{hour}:{fraction.ljust(2, '0')}" for hour, fraction in zip(hours, fractions, strict=True)]


def hours_behind(time_s: Floats, moments: Sequence[datetime], columns: Columns, inquiry: Inquiry) -> Ints:
    """What to add to each row, where a log passes midnight with no new date, or noon with no "pm"."""
    hours, steps_s = np.zeros(len(time_s), int), np.diff(time_s)
    is_newest_first = len(steps_s) > 1 and (-steps_s % _DAY_S).sum() < (steps_s % _DAY_S).sum() / 2
    rows = _rows_out_of_turn(-time_s if is_newest_first else time_s, moments, columns)
    if not rows:
        return hours
    is_undated = all(_is_undated(row, columns) for row in rows)
    is_long = all(abs(steps_s[row - 1]) >= _DAY_S / 2 for row in rows)
    choices = {"next": "The next day"} if is_long or is_undated else {}
    if not is_newest_first and _may_be_noon(rows, moments):
        choices["afternoon"] = "The afternoon"
    if not choices or not (is_undated or len(rows) < len(steps_s)):
        return hours
    where = columns.sheet.where(rows[0], columns.places["time" if "time" in columns else "hour"])
    doubt = f"{where}: the clock goes back, but the date does not change"
    likely = "next" if is_undated and is_long else None
    chosen = inquiry.decide(
        "midnight", "Later rows are of", choices | {"same": "The time as written"}, likely, doubt
    )
    if chosen == "same":
        return hours
    inquiry.note(f"The clock was taken to pass {'midnight' if chosen == 'next' else 'noon'} at {where}.")
    shift_h = 12 if chosen == "afternoon" else 24
    if is_newest_first and is_undated:
        shift_h = -24  # a date that is given once belongs to its own row, even if that is the newest
    is_upward = is_newest_first and not is_undated
    for row in rows:
        onward = range(row - 1, -1, -1) if is_upward else range(row, len(hours))
        same_date = list(next(groupby(onward, key=lambda at: moments[at].date()))[1])
        hours[same_date] += shift_h
    return hours


def _may_be_noon(rows: list[int], moments: Sequence[datetime]) -> bool:
    is_turn = all(moments[row - 1].hour >= 10 and moments[row].hour <= 4 for row in rows)
    return is_turn and all(1 <= moment.hour <= 12 for moment in moments)


def _is_undated(row: int, columns: Columns) -> bool:
    return "date" in columns and not columns.texts("date")[row]


def _rows_out_of_turn(rising: Floats, moments: Sequence[datetime], columns: Columns) -> list[int]:
    """Where one object's rows break their order within one date. None if they are in no order at all."""
    sheet, after_drops = columns.sheet, (np.flatnonzero(np.diff(rising) < 0) + 1).tolist()
    if not after_drops or not ("time" in columns or "hour" in columns) or sheet.layout.rows.noun != "row":
        return []
    naming = [place for place, header in columns.spare_headers().items() if role_of(header) == "label"]
    naming += [columns.places["id"]] if "id" in columns else []
    names = [texts for place in naming if len(set(texts := sheet.columns[place])) < len(texts)]
    table = np.searchsorted(sheet.later_tables, sheet.row_numbers)
    first_at = np.unique(rising, return_index=True)[1]
    is_new = np.isin(np.arange(len(rising)), first_at)
    rows: list[int] = []
    for row in after_drops:
        if table[row] != table[row - 1] or any(texts[row] != texts[row - 1] for texts in names):
            continue
        if moments[row].date() != moments[row - 1].date():
            return []
        # A time that comes twice is a second object or a second forecast, and is dealt with as that.
        if _is_undated(row, columns) or rows or is_new[row]:
            rows.append(row)
    return rows
