"""Converts a table's times to Unix seconds, however they are written.

Each row's columns of date and time are joined into one text, which is parsed as a moment on some clock.
The moment gets its time zone. Last, the date is moved on where a log has passed midnight without saying so.
"""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.dates import DATE_ORDERS, settle_date_order
from survsearch.notation.numbers import parse_number
from survsearch.notation.times import from_unix
from survsearch.notation.zones import in_zone
from survsearch.readers.convert.clocks import seconds_since, zone_of_origin
from survsearch.readers.convert.midnight import hours_behind
from survsearch.readers.convert.time_texts import is_unix_time, parse_moment, time_texts
from survsearch.readers.convert.time_zones import require_agreeing_zones, zones_of_rows
from survsearch.readers.identify.columns import Columns
from survsearch.readers.inquiry import Inquiry

# A date that does not begin with a year of four digits, so that the order of its parts may be in doubt.
_SHORT_NUMERIC_DATE = re.compile(
    r"""
      \D* \d\d? [/.-] \d                        # first in the text: "03/04/2026 10:00", "Fri 3.4.26"
    | .* [ ] \d\d? [/.-] \d\d? [/.-] \d         # after a time of day: "10:00 03/04/2026"
    """,
    re.VERBOSE,
)
# A header that gives the order of a date of six digits, such as "date (ddmmyy)".
_SIX_DIGIT_FORM = re.compile(r"\b(yymmdd|ddmmyy)\b")
_ORDER_BY_SIX_DIGIT_FORM = {"yymmdd": "ymd", "ddmmyy": "dmy"}

_COUNT_OF_SECONDS = re.compile(r"\d{9,10}")  # such as "1789344000"
_OLDEST_LIKELY_S = 1.6e9  # 2020: seconds counted from 1980, 1990 or 2000 are still fewer


def times_s(columns: Columns, inquiry: Inquiry) -> Floats:
    """Return the time of each row in Unix seconds, (rows,)."""
    # Errors and questions about the time point to the first of these columns that the table has.
    main_role = next(role for role in ("time", "date", "year") if role in columns)
    main_place = columns.places[main_role]
    texts = time_texts(columns, inquiry)

    counted_units = columns.header(main_role).first("since")
    if counted_units:
        return _counted_times_s(counted_units, columns, main_role, inquiry)

    moments = _parse_moments(texts, columns, main_place, inquiry)
    # Unix time is the same in every zone, so no zone can disagree with it.
    if not is_unix_time(texts[0]):
        require_agreeing_zones(moments, columns, main_role, inquiry)
    zones = zones_of_rows(moments, columns, main_role, inquiry)
    time_s = _unix_s(moments, zones)
    if time_s.max() < _OLDEST_LIKELY_S and _COUNT_OF_SECONDS.fullmatch(texts[0]):
        inquiry.note(
            f"The times were read as seconds since 1970, so it starts in {moments[0].year}. If they count "
            "from another date, name it in the header, like 'seconds since 1989-12-31' for a Garmin."
        )

    # The hours are added on the log's own clock, since its zone may change to summer time overnight.
    lags_h = hours_behind(time_s, moments, columns, inquiry)
    if not lags_h.any():
        return time_s
    mended = [moment + timedelta(hours=int(lag_h)) for moment, lag_h in zip(moments, lags_h, strict=True)]
    return _unix_s(mended, zones)


def _counted_times_s(units: str, columns: Columns, main_role: str, inquiry: Inquiry) -> Floats:
    """Return the Unix times, (rows,), under a header such as "time (hours since 2026-01-01)".

    If the origin names no zone, it is in the table's zone.
    """
    counts = columns.sheet.parsed(columns.places[main_role], parse_number)
    time_s = seconds_since(np.array(counts), units)
    origin_s = float(seconds_since(np.array(0.0), units))
    is_unix_count = origin_s == 0
    if is_unix_count and not columns.header(main_role).said("zone"):
        return time_s

    try:
        moments = [from_unix(seconds) for seconds in time_s]
    except OverflowError:
        raise InputError(f"'{columns.name(main_role)}' counts to a time that is out of range") from None

    own_zone = zone_of_origin(units)
    if own_zone:
        in_own_zone = [moment.astimezone(own_zone) for moment in moments]
        require_agreeing_zones(in_own_zone, columns, main_role, inquiry)
        return time_s

    clocks = [moment.replace(tzinfo=None) for moment in moments]
    require_agreeing_zones(clocks, columns, main_role, inquiry)
    zones = zones_of_rows(clocks, columns, main_role, inquiry)
    zoned_s = _unix_s(clocks, zones)

    # Across a change to summer time, the count may be of hours that passed, or of hours on the clock.
    for zone in set(zones):
        if isinstance(zone, ZoneInfo):
            at_origin = zone.utcoffset(from_unix(max(origin_s, 0)))
            if any(zone.utcoffset(clock) != at_origin for clock in clocks):
                raise InputError(
                    f"the clocks of {zone} change during '{units}': give its offset, like +01:00"
                )
    return zoned_s


def _parse_moments(texts: list[str], columns: Columns, place: int, inquiry: Inquiry) -> list[datetime]:
    """Parse each row's text as a moment, with a zone only if it gives one. A fault names column `place`."""
    date_order = _date_order(texts, columns, inquiry)
    try:
        return columns.sheet.parsed(place, lambda text: parse_moment(text, date_order), texts)
    except AmbiguousInput as question:
        # The parser knows nothing of the inquiry, so its question must be recorded here.
        inquiry.decide("date_order", "Dates", question.choices, likely=None, doubt=str(question))
        raise


def _date_order(texts: list[str], columns: Columns, inquiry: Inquiry) -> str | None:
    """Return the order of day, month and year, such as "dmy", or None if nothing settles it.

    The planner's answer comes first, then the header, and then the one order that fits all the dates.
    """
    order = inquiry.answer("date_order") or _date_order_in_headers(columns)
    if not _SHORT_NUMERIC_DATE.match(texts[0]):
        return order

    if not order:
        order = settle_date_order(set(texts))
        if order == "ymd":
            inquiry.note("The dates were read as year, month, day.")
    if not order:
        return None
    return inquiry.decide("date_order", "Dates", DATE_ORDERS, likely=order)


def _date_order_in_headers(columns: Columns) -> str | None:
    """Return the order that a header such as "date (dd/mm/yyyy)" gives, or None if none does."""
    if "date" in columns:
        form = _SIX_DIGIT_FORM.search(columns.name("date").lower())
        if form:
            return _ORDER_BY_SIX_DIGIT_FORM[form.group()]

    for role in ("date", "time"):
        if role in columns:
            order = columns.header(role).first("order")
            if order in DATE_ORDERS:
                return order
    return None


def _unix_s(moments: Sequence[datetime], zones: Sequence[tzinfo | None]) -> Floats:
    """Return moments as Unix seconds, (rows,). A row's zone counts only if its moment has none."""
    time_s = []
    for moment, zone in zip(moments, zones, strict=True):
        if not moment.tzinfo:
            moment = in_zone(moment, zone or UTC)
        time_s.append(moment.timestamp())
    return np.array(time_s)
