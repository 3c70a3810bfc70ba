"""Times as planners type them, and as we print them. Everything inside is UTC."""

import re
from datetime import UTC, date, datetime, timedelta

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.dates import MONTH_NAMES, month_of, parse_date, year_of
from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import unaccented
from survsearch.notation.zones import OFFSET, REGION, in_zone, lettered_zone, parse_zone

HOUR = timedelta(hours=1)

_ZONE = rf"(?P<zone>(?:UTC|GMT)? ?{OFFSET}|[A-Z]{{1,4}})"
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ](?!24)\d\d:\d\d(:\d\d(\.\d+)?)?(Z|\+00:00)?")
_DATE_TIME_GROUP = re.compile(
    rf"(?P<day>\d\d) ?(?P<hour>\d\d)(?P<minute>\d\d) ?{_ZONE}?? ?"
    r"(?P<month>[A-Z]{3}|(?<= )(?!UTC|GMT)[A-Z]{4,9}|SEPT) ?(?P<year>\d\d|\d{4})"
)
_CLOCK = (
    r"(?:(?P<hour>\d\d?)(?:[:.]|H ?)(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?"
    r"|(?P<joined>\d{4}(?:\d\d(?:[.,]\d+)?)?)|(?P<whole>\d\d?)(?= ?[AP]M|H\b|Z))"
    rf"(?: ?(?:H|HRS?|HOURS|UHR)\b)? ?(?P<half>[AP]M\b|[AP]\b)? ?{_ZONE}?"
)
_DATE_AND_CLOCK = (
    re.compile(rf"(?P<date>.+?)(?:,? |,|T|_| - ){_CLOCK}"),
    re.compile(rf"{_CLOCK},? (?P<date>.+)"),
)
_IDLE_WORDS = re.compile(
    r"\b(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,?|AT|ON|OF|LE|DE|UM|KLO?\.?|A LAS)(?= |\d)|[À()\[\]]"
)
_EASTERN_MARKS = str.maketrans(
    {
        "年": "-",
        "月": "-",
        "日": " ",
        "時": ":",
        "时": ":",
        "分": ":",
        "秒": "",
        "년": "-",
        "월": "-",
        "일": " ",
    }
)
# Each pattern and what it stands for, over text in upper case.
_SPELLINGS = (
    (r"(?:오후|午後|下午) ?(\d[\d:]*)", r" \1 PM"),
    (r"(?:오전|午前|上午) ?(\d[\d:]*)", r" \1 AM"),
    (r"(?:12(?::00)? )?\bNOON\b", "12:00"),
    (r"(?<=[+-]\d{4}) (?:[A-Z]{3,4}|\([A-Z ]+\))$", ""),  # Go and JavaScript name the zone twice
    (r"^[A-Z]{3} ([A-Z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$", r"\1 \3 \2"),  # as C writes it
    (r"^((?:19|20)\d\d) (\d\d) (\d\d) (\d\d)$", r"\1-\2-\3 \4:00"),
    (r"^((?:19|20)\d\d) (\d\d) (\d\d) (\d\d) (\d\d)$", r"\1-\2-\3 \4:\5"),
    (r"^((?:19|20)\d{6}):(\d{4})$", r"\1T\2"),
    (r"([AP])\. ?M\b\.?", r"\1M"),
)
_RELATIVE = re.compile(
    r"(?:(?P<ahead>IN |\+)|(?P<back>- ?))?(?:(?P<hours>\d{1,3}(?:[.,]\d+)?) ?(?:H|HRS?|HOURS?),? ?(?:AND )?)?"
    r"(?:(?P<minutes>\d{1,4}) ?(?:M|MINS?|MINUTES?) ?)?(?P<ago>AGO)?"
)
_CLOCK_ALONE = re.compile(
    r"(?P<day>\d\d(?=\d{4} ?(?:Z|UTC)))?(?P<hour>\d\d|\d(?=:)):?(?P<minute>\d\d) ?(?:Z|UTC)?"
)
_EXAMPLE = "write it like 121830Z DEC 26 or 2026-12-12 18:30Z"


def parse_time(text: str, date_order: str | None = None, around: datetime | None = None) -> datetime:
    """A moment in UTC; text that names no zone is UTC. With `around`, the year may be left out."""
    moment = parse_as_written(text, date_order, around)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def parse_as_written(text: str, date_order: str | None = None, around: datetime | None = None) -> datetime:
    """Like `parse_time`, but naive where the text names no zone."""
    try:
        if region := re.fullmatch(rf"(.*\d) \(?({REGION})\)?", text[:100]):
            return in_zone(_parse(_tidy(region[1]), date_order, around), parse_zone(region[2]))
        moment = (
            datetime.fromisoformat(text) if _ISO.fullmatch(text) else _parse(_tidy(text), date_order, around)
        )
        if not 1900 <= moment.year < 2200:
            raise InputError(f"the year {moment.year} is out of range")
        return moment
    except AmbiguousInput:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"time '{text:.60}': {error}") from None


def _tidy(text: str) -> str:
    text = plain(text[:100]).upper().translate(_EASTERN_MARKS)
    for pattern, plainly in _SPELLINGS:
        text = re.sub(pattern, plainly, text)
    text = unaccented(_IDLE_WORDS.sub(" ", text))
    return " ".join(re.sub(r"(?<=\d):(?!\d)", "", text).split()).removesuffix(".")


def _parse(text: str, date_order: str | None, around: datetime | None) -> datetime:
    if group := _DATE_TIME_GROUP.fullmatch(text):
        day, zone = date(year_of(group["year"]), month_of(group["month"]), int(group["day"])), group["zone"]
        clock = _on(day, int(group["hour"]), int(group["minute"]))
        if not zone:
            return clock
        return clock.replace(tzinfo=lettered_zone(zone) if len(zone) == 1 else parse_zone(zone))
    text = re.sub(r"^((?:19|20)\d{6})(\d{4}|\d{6})(Z?)$", r"\1T\2\3", text)
    faults = []
    for match in filter(None, (form.fullmatch(text) for form in _DATE_AND_CLOCK)):
        try:
            return _matched(match, date_order, around)
        except AmbiguousInput:
            raise
        except ValueError as error:
            faults.append(error)
    raise faults[0] if faults else InputError(f"it needs a date and a time of day; {_EXAMPLE}")


def _matched(match: re.Match[str], date_order: str | None, around: datetime | None) -> datetime:
    joined, half, zone = match.group("joined", "half", "zone")
    parts = (joined[:2], joined[2:4], joined[4:]) if joined else match.group("hour", "minute", "second")
    hour, minute = int(parts[0] or match["whole"]), int(parts[1] or 0)
    seconds = float((parts[2] or "0").replace(",", "."))
    if joined and not zone and joined.startswith(("19", "20")):
        around = None  # in "14 Sep 2026", the last part is no time of day
    day = parse_date(match["date"], date_order, around)
    if (joined and half in ("A", "P")) or (zone and len(zone) == 1 and zone != "Z"):
        raise InputError(
            f"'{zone or half}' is a zone only in a date-time group: write Z, or an offset like +01:00"
        )
    is_iso = re.match(r"\d{4}-\d\d-\d\d|\d{8}T", match.string)
    is_dashed = re.search(r"\d(-| ?- )\d\d:?\d\d$", match.string) and re.match(r" ?-", zone or "")
    if is_dashed and not parts[2] and (not is_iso or "- " in zone or (joined and "T" not in match.string)):
        raise InputError("it looks like a span: give one time")
    if half:
        if not 1 <= hour <= 12:
            raise InputError(f"{hour} is not an hour on a 12-hour clock")
        hour = hour % 12 + (12 if half[0] == "P" else 0)
    if seconds >= 60:
        raise InputError("seconds must be below 60")
    clock = _on(day, hour, minute) + timedelta(seconds=seconds)
    return clock.replace(tzinfo=parse_zone(zone)) if zone else clock


def _on(day: date, hour: int, minute: int) -> datetime:
    if (hour, minute) == (24, 0):
        return _on(day + timedelta(days=1), 0, 0)
    return datetime(day.year, day.month, day.day, hour, minute)


def from_unix(seconds: float) -> datetime:
    # Not datetime.fromtimestamp, which fails before 1970 on Windows.
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(seconds))


def to_minute(moment: datetime) -> datetime:
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)


def format_time(moment: datetime) -> str:
    """For people: 12 Dec 18:30 UTC."""
    moment = to_minute(moment)
    return f"{moment.day} {MONTH_NAMES[moment.month - 1][:3]} {moment:%H:%M} UTC"


def format_span(start: datetime, end: datetime) -> str:
    start, end = to_minute(start), to_minute(end)
    ending = f"{end:%H:%M} UTC" if end.date() == start.date() else format_time(end)
    return f"{format_time(start).removesuffix(' UTC')} to {ending}"


def format_group(moment: datetime) -> str:
    """For messages: 121830Z DEC 26."""
    moment = to_minute(moment)
    return f"{moment:%d%H%M}Z {MONTH_NAMES[moment.month - 1][:3].upper()} {moment:%y}"


def format_iso(moment: datetime) -> str:
    return f"{moment + timedelta(seconds=0.5):%Y-%m-%dT%H:%M:%S}Z"


def utc_now() -> datetime:
    """The computer's clock, to the minute."""
    return datetime.now(UTC).replace(second=0, microsecond=0)


def parse_near(
    text: str, now: datetime, around: datetime | None = None, date_order: str | None = None
) -> datetime:
    """Like `parse_time`, and also "now", "40 minutes ago", "in 2 h", "0610" and "140610Z". A time with no
    date is the one nearest to `around`, or else to now."""
    words = " ".join(plain(text[:100]).upper().split())
    if words == "NOW":
        return now
    if relative := _RELATIVE.fullmatch(words):
        minutes = 60 * float((relative["hours"] or "0").replace(",", ".")) + int(relative["minutes"] or 0)
        if minutes and bool(relative["ahead"]) != bool(relative["ago"] or relative["back"]):
            return to_minute(now + timedelta(minutes=minutes if relative["ahead"] else -minutes))
    clock = _CLOCK_ALONE.fullmatch(words)
    if not clock:
        return parse_time(text, date_order, around or now)
    hour, minute = int(clock["hour"]), int(clock["minute"])
    if minute > 59 or 60 * hour + minute > 24 * 60:
        raise InputError(f"time '{text:.60}': {hour:02}:{minute:02} is not a time of day")
    around = around or now
    midnight = around.replace(hour=0, minute=0, second=0, microsecond=0)
    on_each_day = [midnight + timedelta(days=days, hours=hour, minutes=minute) for days in range(-16, 17)]
    if not clock["day"]:
        return max(moment for moment in on_each_day if moment <= around + 12 * HOUR)
    dated = [moment for moment in on_each_day if (moment - hour * HOUR).day == int(clock["day"])]
    if not dated:
        raise InputError(f"time '{text:.60}': it needs its month; {_EXAMPLE}")
    return min(dated, key=lambda moment: abs(moment - around))


def format_day(moment: datetime) -> str:
    """For a headline: Tue 15 Sep 16:00Z."""
    day = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")[to_minute(moment).weekday()]
    return f"{day} {format_time(moment).removesuffix(' UTC')}Z"


def format_lapse(lapse: timedelta) -> str:
    minutes = round(abs(lapse) / timedelta(minutes=1))
    if minutes < 100:
        return f"{minutes} min"
    return f"{minutes / 60:.0f} h" if minutes < 48 * 60 else f"{minutes / 1440:.0f} days"
