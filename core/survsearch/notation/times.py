"""Times as planners type them, and as we print them. Everything inside is UTC."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone

from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.numbers import plain

HOUR = timedelta(hours=1)

_MONTH_NAMES = ("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE",
                "JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER")  # fmt: skip
_ZONE_HOURS = (
    {letter: hours for hours, letter in enumerate("ZABCDEFGHIKLM")}
    | {letter: -hours for hours, letter in enumerate("NOPQRSTUVWXY", 1)}
    | {"UTC": 0, "GMT": 0, "UT": 0}
)
_ZONE = r"(?P<zone>(?:UTC|GMT)? ?[+-]\d\d?(?::?\d\d)?|[A-Z]{1,4})?"
_DATE_TIME_GROUP = re.compile(
    rf"(?P<day>\d\d) ?(?P<hour>\d\d)(?P<minute>\d\d) ?{_ZONE}? ?(?P<month>[A-Z]{{3}}) ?(?P<year>\d\d|\d{{4}})"
)
_DATE_AND_CLOCK = re.compile(
    r"(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? )?(?P<date>.+?)(?:,? (?:AT )?|T|_)"
    r"(?:(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?P<joined>\d{4}))"
    rf" ?(?P<half>[AP]M)? ?{_ZONE}"
)
_NUMERIC_DATE = re.compile(r"(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)\b")
_RELATIVE = re.compile(
    r"(?:(?P<ahead>IN |\+)|(?P<back>- ?))?(?:(?P<hours>\d{1,3}(?:[.,]\d+)?) ?(?:H|HRS?|HOURS?),? ?(?:AND )?)?"
    r"(?:(?P<minutes>\d{1,4}) ?(?:M|MINS?|MINUTES?) ?)?(?P<ago>AGO)?"
)
_CLOCK_ALONE = re.compile(
    r"(?P<day>\d\d(?=\d{4} ?(?:Z|UTC)))?(?P<hour>\d\d|\d(?=:)):?(?P<minute>\d\d) ?(?:Z|UTC)?"
)
_EXAMPLE = "write it like 121830Z DEC 26 or 2026-12-12 18:30Z"


def parse_time(text: str, date_order: str | None = None) -> datetime:
    """A moment in UTC; text that names no zone is UTC. `date_order` is "dmy" or "mdy"."""
    moment = parse_as_written(text, date_order)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def parse_as_written(text: str, date_order: str | None = None) -> datetime:
    """Like `parse_time`, but naive where the text names no zone."""
    try:
        moment = _parse(" ".join(plain(text[:100]).upper().split()), date_order)
        if not 1900 <= moment.year < 2200:
            raise InputError(f"the year {moment.year} is out of range")
        return moment
    except AmbiguousInput:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"time '{text:.60}': {error}") from None


def settle_date_order(texts: Iterable[str]) -> str | None:
    """The order of day and month that some date in a column proves."""
    for text in texts:
        if (date := _NUMERIC_DATE.match(text.strip())) and max(int(date[1]), int(date[3])) > 12:
            return "dmy" if int(date[1]) > 12 else "mdy"
    return None


def _parse(text: str, date_order: str | None) -> datetime:
    if re.fullmatch(r"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d(:?\d\d([.,]\d+)?)?(Z|[+-]\d\d(:?[0-5]\d)?)?", text):
        return datetime.fromisoformat(text)
    if group := _DATE_TIME_GROUP.fullmatch(text):
        date = (_year(group["year"]), _month(group["month"]), int(group["day"]))
        return _moment(date, int(group["hour"]), int(group["minute"]), group["zone"])
    match = _DATE_AND_CLOCK.fullmatch(text)
    if not match:
        raise InputError(f"it needs a date and a time of day; {_EXAMPLE}")
    joined = match["joined"]
    hour, minute = divmod(int(joined), 100) if joined else map(int, match.group("hour", "minute"))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise InputError(f"{hour} is not an hour on a 12-hour clock")
        hour = hour % 12 + (12 if match["half"] == "PM" else 0)
    seconds = float((match["second"] or "0").replace(",", "."))
    if seconds >= 60:
        raise InputError("seconds must be below 60")
    return _moment(_date(match["date"], date_order), hour, minute, match["zone"]) + timedelta(seconds=seconds)


def _moment(date: tuple[int, int, int], hour: int, minute: int, zone: str | None) -> datetime:
    if (hour, minute) == (24, 0):
        return datetime(*date, tzinfo=_zone(zone)) + timedelta(days=1)
    return datetime(*date, hour, minute, tzinfo=_zone(zone))


def _date(text: str, date_order: str | None) -> tuple[int, int, int]:
    parts = re.findall(r"\d+|[A-Z]+", re.sub(r"(?<=\d)(ST|ND|RD|TH)\b", "", text))
    if len(parts) != 3 or not parts[2].isdigit():
        raise InputError(f"'{text}' is not a day, a month and a year; {_EXAMPLE}")
    first, second, third = parts
    if first.isalpha():
        return _year(third), _month(first), int(second)
    if len(first) == 4:
        return int(first), _month(second), int(third)
    if second.isalpha() or "." in text or int(first) == int(second):
        return _year(third), _month(second), int(first)
    date_order = date_order or settle_date_order([text])
    if date_order is None:
        readings = {"dmy": (first, second), "mdy": (second, first)}
        choices = {
            order: f"{int(day)} {_MONTH_NAMES[int(month) - 1].title()} {_year(third)}"
            for order, (day, month) in readings.items()
            if 1 <= int(month) <= 12
        }
        question = f"the date '{text}' may be {' or '.join(choices.values())}"
        raise AmbiguousInput(question, "date_order", choices)
    day, month = (first, second) if date_order == "dmy" else (second, first)
    return _year(third), int(month), int(day)


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise InputError(f"'{text}' is not a year")
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    for number, name in enumerate(_MONTH_NAMES, 1):
        if len(text) >= 3 and name.startswith(text):
            return number
    raise InputError(f"'{text}' is not a month")


def _zone(text: str | None) -> timezone | None:
    if not text:
        return None
    if text in _ZONE_HOURS:
        return timezone(_ZONE_HOURS[text] * HOUR)
    offset = re.search(r"([+-])(\d\d?):?([0-5]\d)?$", text)
    if not offset or int(offset[2]) > 14:
        raise InputError(f"the zone '{text}' does not fix an offset from UTC: use Z, a zone letter or +01:00")
    return timezone(int(offset[1] + "1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))


def from_unix(seconds: float) -> datetime:
    # Not datetime.fromtimestamp, which fails before 1970 on Windows.
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(seconds))


def to_minute(moment: datetime) -> datetime:
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)


def format_time(moment: datetime) -> str:
    """For people: 12 Dec 18:30 UTC."""
    moment = to_minute(moment)
    return f"{moment.day} {_MONTH_NAMES[moment.month - 1][:3].title()} {moment:%H:%M} UTC"


def format_span(start: datetime, end: datetime) -> str:
    start, end = to_minute(start), to_minute(end)
    ending = f"{end:%H:%M} UTC" if end.date() == start.date() else format_time(end)
    return f"{format_time(start).removesuffix(' UTC')} to {ending}"


def format_group(moment: datetime) -> str:
    """For messages: 121830Z DEC 26."""
    moment = to_minute(moment)
    return f"{moment:%d%H%M}Z {_MONTH_NAMES[moment.month - 1][:3]} {moment:%y}"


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
        return parse_time(text, date_order)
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
