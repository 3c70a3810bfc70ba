"""Converts times that are counted from an origin, such as "hours since 2026-01-01", to Unix seconds.

This is how NetCDF files give their times, and some tables. The units are parsed here, because libraries
drop a time zone or a lone hour without saying so.
"""

import re
from datetime import timedelta, timezone, tzinfo

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.zones import parse_zone

# Matches "days since 1950-01-01", "hours since 2026/1/1 6" or "seconds since 2026-01-01T06:00:00.0 +09:00".
_TIME_UNITS = re.compile(
    r"""
    (?P<step>\w+) \s+ since \s+
    (?P<year>-?\d{1,4}) [-/] (?P<month>\d\d?) [-/] (?P<day>\d\d?)
    (?:                                         # a time of day, which may stop after any part
        [T_ ]+ (?P<hour>\d\d?)
        (?:
            : (?P<minute>\d\d?)
            (?: : (?P<second>\d\d?(?:\.\d*)?) )?
        )?
    )?
    \s* (?P<zone>.*)
    """,
    re.I | re.VERBOSE,
)
# The ways in which files write UTC after the origin: nothing at all, "UTC", "0:00" or "0000 UTC".
_ZERO_OFFSET = re.compile(r"(0?0:?00)? ?(UTC)?")

# The length of a step, by the start of its name. Months and years are left out, since their lengths vary.
_STEP_S_BY_PREFIX = {
    "nano": 1e-9,
    "ns": 1e-9,
    "micro": 1e-6,
    "us": 1e-6,
    "milli": 1e-3,
    "ms": 1e-3,
    "s": 1,
    "min": 60,
    "h": 3600,
    "d": 86400,
}
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_MILLISECOND_DECIMALS = 3


def seconds_since(values: Floats, units: str, calendar: str = "") -> Floats:
    """Return counts of steps from an origin as Unix seconds, to the millisecond and in the same shape.

    units: like "hours since 2026-01-01 06:00 +09:00".
    calendar: as a NetCDF file names it. A model's own, such as "360_day", is refused.
    """
    calendar = calendar.lower() or "standard"
    if calendar not in _REAL_CALENDARS:
        raise InputError(f"its calendar is '{calendar}', whose dates are not real ones")

    # An `InputError` is a `ValueError`, so our own causes get the same opening as the library's.
    try:
        parts = _TIME_UNITS.fullmatch(units.strip())
        if not parts:
            raise InputError("it names no date")
        step_s = _step_s(parts["step"])
        origin_minute_s = _origin_minute_s(parts, calendar)
        zone_offset_s = _zone_offset_s(parts["zone"].strip())
    except ValueError as error:
        raise InputError(f"its time units '{units:.60}' cannot be read: {error}") from None

    in_own_zone_s = values * step_s + origin_minute_s + float(parts["second"] or 0)
    return np.round(in_own_zone_s - zone_offset_s, _MILLISECOND_DECIMALS)


def zone_of_origin(units: str) -> tzinfo | None:
    """Return the zone that units such as "hours since 2026-01-01 06:00 +09:00" name, or None."""
    parts = _TIME_UNITS.fullmatch(units.strip())
    if not parts or not parts["zone"].strip():
        return None
    return timezone(timedelta(seconds=_zone_offset_s(parts["zone"].strip())))


def _step_s(name: str) -> float:
    """Return the length of a step that is named like "hours", "hr" or "msec"."""
    for prefix, step_s in _STEP_S_BY_PREFIX.items():
        if name.lower().startswith(prefix):
            return step_s
    raise InputError("its step has no fixed length")


def _origin_minute_s(parts: re.Match[str], calendar: str) -> float:
    """Return the start of the origin's minute in Unix seconds, as if its zone were UTC."""
    # An origin may be as early as the year 1, where the standard calendar is Julian and `datetime` is not.
    import cftime

    origin = cftime.datetime(
        int(parts["year"]),
        int(parts["month"]),
        int(parts["day"]),
        int(parts["hour"] or 0),
        int(parts["minute"] or 0),
        calendar=calendar,
    )
    return float(cftime.date2num(origin, "seconds since 1970-01-01"))


def _zone_offset_s(zone: str) -> float:
    """Return how far the origin's zone is ahead of UTC. One with summer time is refused."""
    if _ZERO_OFFSET.fullmatch(zone):
        return 0.0
    offset = parse_zone(zone.removesuffix(" UTC")).utcoffset(None)
    if offset is None:
        raise InputError("its zone has no one offset")
    return offset.total_seconds()
