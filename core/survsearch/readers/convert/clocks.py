"""Any way of giving the time, as Unix seconds."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.dates import DATE_ORDERS, settle_date_order, year_of
from survsearch.notation.numbers import parse_number
from survsearch.notation.times import from_unix, parse_as_written
from survsearch.notation.zones import LOCAL, OFFSET, in_zone, parse_zone, zone_choices
from survsearch.readers.convert.time_of_day import as_clocks, hours_behind
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import Header
from survsearch.readers.identify.remarks import zone_in_cell, zones_in
from survsearch.readers.inquiry import Inquiry, same

_SINCE = re.compile(
    r"(?P<unit>\w+)\s+since\s+(?P<year>-?\d{1,4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)"
    r"(?:[T_ ]+(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d*)?))?)?)?\s*(?P<zone>.*)",
    re.I,
)
_SECONDS_IN = {"nano": 1e-9, "ns": 1e-9, "micro": 1e-6, "us": 1e-6, "milli": 1e-3, "ms": 1e-3,
               "s": 1, "min": 60, "h": 3600, "d": 86400}  # fmt: skip
_SPREADSHEET_DAYS = "days since 1899-12-30"
_OLDEST_LIKELY_S = 1.6e9  # 2020: seconds counted from 1980, 1990 or 2000 are still fewer


def seconds_since(values: Floats, units: str, calendar: str = "") -> Floats:
    """units: like "hours since 2026-01-01 06:00 +09:00". Libraries drop a zone or a lone hour unsaid."""
    import cftime

    calendar = calendar.lower() or "standard"
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"its calendar is '{calendar}', whose dates are not real ones")
    try:
        if not (since := _SINCE.fullmatch(units.strip())):
            raise InputError("it names no date")
        step_s = next((s for start, s in _SECONDS_IN.items() if since["unit"].lower().startswith(start)), 0)
        if not step_s:
            raise InputError("its step has no fixed length")
        year, month, day, hour, minute = (
            int(since[name] or 0) for name in ("year", "month", "day", "hour", "minute")
        )
        origin = cftime.datetime(year, month, day, hour, minute, calendar=calendar)
        origin_s = cftime.date2num(origin, "seconds since 1970-01-01")
        zone = since["zone"].strip()
        zone = "Z" if re.fullmatch(r"(0?0:?00)? ?(UTC)?", zone) else zone.removesuffix(" UTC")
        offset = parse_zone(zone).utcoffset(None)
        if offset is None:
            raise InputError("its zone has no one offset")
    except ValueError as error:
        raise InputError(f"its time units '{units:.60}' cannot be read: {error}") from None
    return np.round(values * step_s + origin_s + float(since["second"] or 0) - offset.total_seconds(), 3)


def times_s(columns: Columns, inquiry: Inquiry) -> Floats:
    role = next(role for role in ("time", "date", "year") if role in columns)
    place, header, texts = columns.places[role], columns.header(role), _joined(columns, inquiry)
    if units := header.first("since"):
        return seconds_since(np.array(columns.sheet.parsed(place, parse_number)), units)
    order = _date_order(columns, texts, inquiry)
    try:
        moments = columns.sheet.parsed(place, lambda text: _moment(text, order), texts)
    except AmbiguousInput as error:
        inquiry.decide("date_order", "Dates", error.choices, None, str(error))
        raise
    if "zone" in columns:
        zones = columns.sheet.parsed(columns.places["zone"], lambda text: _zone(text, columns.header("zone")))
    else:
        zones = [None] * len(moments)
    if any(not (moment.tzinfo or zone) for moment, zone in zip(moments, zones, strict=True)):
        stated = _stated_zone(columns, role, inquiry)
        zones = [zone or stated for zone in zones]
    time_s = _unix_s(moments, zones)
    if time_s.max() < _OLDEST_LIKELY_S and re.fullmatch(r"\d{9,10}", texts[0]):
        inquiry.note(
            f"The times were read as seconds since 1970, so it starts in {moments[0].year}. If they count "
            "from another date, name it in the header, like 'seconds since 1989-12-31' for a Garmin."
        )
    if (hours := hours_behind(time_s, moments, columns, inquiry)).any():
        return _unix_s(
            [moment + timedelta(hours=int(n)) for moment, n in zip(moments, hours, strict=True)], zones
        )
    return time_s


def _unix_s(moments: list[datetime], zones: list[tzinfo | None]) -> Floats:
    return np.array(
        [
            (m if m.tzinfo else in_zone(m, zone or UTC)).timestamp()
            for m, zone in zip(moments, zones, strict=True)
        ]
    )


def _joined(columns: Columns, inquiry: Inquiry) -> list[str]:
    """One text for each row, from however many columns give its parts."""
    clocks = None
    if "time" in columns:
        clocks = columns.texts("time")
        if len(clocks[0]) > 15 or re.match(
            r"\d{8}|\d{5}[.,]|\d+[-/]|\d+\.\d+\.\d{4}|\d{6}\w \w{3}", clocks[0]
        ):
            return _with_half(clocks, columns)
    elif "hour" in columns:
        parts = [columns.texts(role) for role in ("hour", "minute", "second") if role in columns]
        clocks = [":".join(part.zfill(2) for part in row) for row in zip(*parts, strict=True)]
    if "date" in columns:
        days = [
            day.removesuffix("T00:00:00").removesuffix(" 00:00:00") if clocks else day
            for day in _filled_down(columns.texts("date"))
        ]
        if clocks and re.search(r"\d:\d\d", days[0]):
            raise InputError(
                f"'{columns.name('date')}' and another column give different times of day: keep one"
            )
        if clocks:
            spelt = {day: _spelt_out(day) for day in set(days)}
            days = [spelt[day] for day in days]
    elif all(role in columns for role in ("year", "month", "day")):
        rows = zip(*map(columns.texts, ("year", "month", "day")), strict=True)
        days = [
            f"{year if len(year) != 2 or not year.isdigit() else year_of(year)}-{month}-{day}"
            for year, month, day in rows
        ]
    else:
        return _with_half(clocks or [], columns)
    if clocks:
        clocks = as_clocks(clocks, columns.name("time" if "time" in columns else "hour"), inquiry)
        days = [f"{day} {clock}" for day, clock in zip(days, clocks, strict=True)]
    return _with_half(days, columns)


def _spelt_out(day: str) -> str:
    """A spreadsheet's day number, or six digits in any order."""
    if re.fullmatch(r"4\d{4}", day):
        return f"{_moment(day, None):%Y-%m-%d}"
    return re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1/\2/\3", day)


def _filled_down(days: list[str]) -> list[str]:
    """A log gives the date once a day."""
    filled: list[str] = []
    for day in days:
        filled.append(day or (filled[-1] if filled else ""))
    return filled


def _with_half(texts: list[str], columns: Columns) -> list[str]:
    if "half" not in columns:
        return texts
    return [f"{text} {half}" for text, half in zip(texts, columns.texts("half"), strict=True)]


def _date_order(columns: Columns, texts: list[str], inquiry: Inquiry) -> str | None:
    stated = [columns.header(role).first("order") for role in ("date", "time") if role in columns]
    if "date" in columns and (joined := re.search(r"\b(yymmdd|ddmmyy)\b", columns.name("date").lower())):
        stated = [joined[0][::2]]
    order = inquiry.answer("date_order") or next((order for order in stated if order in DATE_ORDERS), None)
    if not re.match(r"\D*\d\d?[/.-]\d|.* \d\d?[/.-]\d\d?[/.-]\d", texts[0]):
        return order
    if not order and (order := settle_date_order(set(texts))) == "ymd":
        inquiry.note("The dates were read as year, month, day.")
    return order and inquiry.decide("date_order", "Dates", DATE_ORDERS, order)


def _moment(text: str, date_order: str | None) -> datetime:
    if re.fullmatch(r"20[0-4]\d[01]\d[0-3]\d[0-2]\d", text):
        text += "00"
    elif unix := re.fullmatch(r"(\d{9,10}(?:\.\d+)?)|(1\d{12}(?:\d{3}){0,2})(?:\.0)?", text):
        return from_unix(float(unix[1]) if unix[1] else int(unix[2][:13]) / 1000)
    elif re.fullmatch(r"4\d{4}([.,]\d+)?", text):
        seconds = seconds_since(np.array(parse_number(text, comma=True)), _SPREADSHEET_DAYS)
        return from_unix(round(float(seconds))).replace(tzinfo=None)
    return parse_as_written(text, date_order)


def _zone(text: str, header: Header) -> tzinfo | None:
    return parse_zone(zone) if (zone := zone_in_cell(text, header)) else None


def _stated_zone(columns: Columns, role: str, inquiry: Inquiry) -> tzinfo:
    headers = [columns.header(part) for part in ("time", "date", "hour", "minute") if part in columns]
    said = [zone for header in headers for zone in header.said("zone")]
    unknown = [word for header in headers for word in (header.doubtful if said else header.unknown)]
    for header in headers if not said else ():
        said += re.findall(rf"(?<=[ (\[]){OFFSET}(?=h?[)\]]|$)", header.text)
        unknown += re.findall(r"[(\[]([A-GI-RT-Y])[)\]]", header.text)
    said = said or zones_in(columns.remarks())
    fixed = {str(zone): zone for zone in (parse_zone(text) for text in said if text != LOCAL)}
    doubt = ""
    if len(fixed) > 1:
        doubt = f"it names several zones: {', '.join(fixed)}"
    elif (LOCAL in said or "zone" in columns) and fixed.keys() <= {"UTC"}:
        doubt = "it says that its times are local, and not how far from UTC"
    elif unknown:
        doubt = (
            f"'{unknown[0]}' in the header '{columns.name(role)}' is not understood, and may be a time zone"
        )
    elif "stream" in columns and not fixed:
        doubt = "it names no zone, and tide tables are often in local time"
    if answer := inquiry.answer("zone"):
        fixed = {answer: parse_zone(answer)}
    choices = zone_choices() | same(*fixed)
    name = inquiry.decide(
        "zone", "Time zone", choices, None if doubt else next(iter(fixed), "UTC"), doubt, columns.places[role]
    )
    if not fixed:
        inquiry.note("The times name no zone, and were read as UTC.")
    elif str(fixed[name]) != "UTC":
        inquiry.note(f"The times were read as {fixed[name]}.")
    return fixed.get(name, UTC)
