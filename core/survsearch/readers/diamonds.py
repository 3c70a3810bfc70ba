"""Reads a tidal diamond as a chart prints it, and high waters as a planner copies them from a tide table."""

import re
from collections.abc import Sequence
from datetime import datetime

from survsearch.disk import PathLike, naming, read_bytes
from survsearch.drift.tides.diamond import (
    FASTEST_RATE_KN,
    GREATEST_RANGE_M,
    HOURS_EACH_SIDE,
    N_ROWS,
    Diamond,
    DiamondRow,
    HighWater,
    ReferencePort,
)
from survsearch.errors import InputError
from survsearch.notation.encodings import decode
from survsearch.notation.numbers import parse_amount, parse_number, plain
from survsearch.notation.positions import parse_position
from survsearch.notation.times import format_group, parse_near, parse_time

_NUMBER = re.compile(r"[-+]?\d*\.?\d+")
_HOUR = re.compile(r"[-+]?0?[0-6]")
_SLACK = re.compile(r"\bS ?L ?A ?C ?K\b|\bSLK\b")  # charts space the word across the columns
_ROW_WORDS = re.compile(r"BEFORE|AFTER|HIGH|WATER|HW|HOURS?|HRS?|KNOTS?|KTS?|KN|H|T")
_MOST_SLACK_KN = 0.2  # an assumption: a row that says "slack" may still print a rate this small
_TIME_AND_RANGE = re.compile(
    r"(?:HW\b[: ]*)?(?P<time>.+?)[\s;,]+(?P<range>\d\d?(?:[.,]\d+)?)\s*(?P<unit>m|ft)?", re.IGNORECASE
)
_HEADINGS = ("name", "position", "port", "spring range", "neap range")


def parse_rows(text: str) -> tuple[DiamondRow, ...]:
    """Read a diamond's 13 rows in their printed order. Lines of headings are passed over.

    A row is a set, a spring rate and a neap rate, or the word "slack". Its hour may come first, as in "-6",
    "6 before", "HW-6" or "HW", and is then checked against the row's place.
    """
    lines = [_tidied(line) for line in text.splitlines()]
    lines = [line for line in lines if _NUMBER.search(line) or _SLACK.search(line)]
    if len(lines) != N_ROWS:
        raise InputError(
            f"a diamond has {N_ROWS} rows, from 6 hours before high water to 6 after; this has {len(lines)}"
        )

    rows = []
    for place, line in enumerate(lines):
        try:
            rows.append(_parse_row(line, hour=place - HOURS_EACH_SIDE))
        except InputError as error:
            raise InputError(f"row {place + 1}, '{line:.40}': {error}") from None
    return tuple(rows)


def _tidied(line: str) -> str:
    """Return a line in capitals, with decimal points, single spaces, and each sign against its number."""
    line = " ".join(plain(line.replace("·", ".")).upper().split())
    has_decimal_commas = "." not in line and re.search("[ ;]", line)
    if has_decimal_commas:
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    line = re.sub(r"([-+]) (?=\d)", r"\1", line)
    return " ".join(re.sub("[,;|]", " ", line).split())


def _parse_row(line: str, hour: int) -> DiamondRow:
    """Read the tidied row that belongs `hour` hours after high water."""
    for word in re.findall("[A-Z]+", _SLACK.sub("", line)):
        if not _ROW_WORDS.fullmatch(word):
            raise InputError(f"'{word:.20}' is not understood")
    numbers = _NUMBER.findall(line)

    if _SLACK.search(line):
        if numbers and _HOUR.fullmatch(numbers[0]) and int(numbers[0]):
            _require_hour(numbers.pop(0), line, hour)
        if any(float(number) > _MOST_SLACK_KN for number in numbers if "." in number):
            raise InputError("it says slack, but has a rate")
        return DiamondRow(set_deg=0, spring_kn=0, neap_kn=0)

    if len(numbers) == len(DiamondRow.model_fields) + 1:
        _require_hour(numbers.pop(0), line, hour)
    if len(numbers) != len(DiamondRow.model_fields):
        raise InputError("give one diamond's set, spring rate and neap rate, like -6 201 1.0 0.5")
    set_text, spring_text, neap_text = numbers
    if "." in set_text:
        raise InputError("the set comes first, in whole degrees, like -6 201 1.0 0.5")
    if len(set_text) == 1 and int(set_text) == abs(hour) and float(spring_text) > 0:
        raise InputError("a column seems to be missing: write the set with three figures")
    return DiamondRow(
        set_deg=parse_number(set_text, 0, 360),
        spring_kn=_parse_rate_kn(spring_text),
        neap_kn=_parse_rate_kn(neap_text),
    )


def _parse_rate_kn(text: str) -> float:
    """Read a rate. Two bare figures are refused, since some charts print tenths of a knot that way."""
    if re.fullmatch(r"\d\d", text) and int(text):
        raise InputError(f"write the rate {text} in knots, with its decimal point")
    return parse_number(text, 0, FASTEST_RATE_KN)


def _require_hour(label: str, line: str, hour: int) -> None:
    """Raise `InputError` unless a row's own hour, with any sign or word, agrees with its place."""
    if _HOUR.fullmatch(label) and abs(int(label)) == abs(hour):
        says_before = label.startswith("-") or "BEFORE" in line
        says_after = label.startswith("+") or "AFTER" in line
        is_on_wrong_side = (says_before and hour > 0) or (says_after and hour < 0)
        if not is_on_wrong_side:
            return
    raise InputError(f"the row for {_hour_label(hour)} belongs here")


def _hour_label(hour: int) -> str:
    if hour == 0:
        return "HW"
    return f"{hour:+d}"


def write_rows(rows: Sequence[DiamondRow]) -> str:
    """Write a diamond's rows as `parse_rows` reads them."""
    lines = []
    for hour, row in enumerate(rows, start=-HOURS_EACH_SIDE):
        lines.append(f"{_hour_label(hour)}\t{row.set_deg:03.0f}\t{row.spring_kn}\t{row.neap_kn}")
    return "\n".join(lines)


def parse_high_waters(lines: Sequence[str], around: datetime | None = None) -> tuple[HighWater, ...]:
    """Read lines that each give a time and then a range, and return them in order of time.

    With `around`, a time may leave out its month and year. It must always give its day.
    """
    high_waters = []
    for line in filter(str.strip, lines):
        parts = _TIME_AND_RANGE.fullmatch(plain(line).strip())
        if not parts or re.fullmatch(r"\d\d?[:.]?\d\d ?[A-Za-z]*", parts["time"]):
            raise InputError(
                f"write high water '{line:.40}' as a day, a time and a range: 100712Z JUN 26 4.8"
            )
        if around:
            time = parse_near(parts["time"], around)
        else:
            time = parse_time(parts["time"])
        range_text = f"{parts['range'].replace(',', '.')} {parts['unit'] or 'm'}"
        high_waters.append(HighWater(time=time, range_m=_parse_range_m(range_text)))
    return tuple(sorted(high_waters, key=lambda high_water: high_water.time))


def write_high_waters(high_waters: Sequence[HighWater]) -> str:
    """Write high waters, one to a line, as `parse_high_waters` reads them."""
    return "\n".join(f"{format_group(each.time)}  {each.range_m:g}" for each in high_waters)


def _parse_range_m(text: str) -> float:
    return parse_amount(text, 0, GREATEST_RANGE_M, "m")


def read_diamond(path: PathLike) -> Diamond:
    """Read a text file with five lines such as "port: Dover", the 13 rows, and any "high water:" lines."""
    with naming(path):
        given = {}
        high_waters = []
        rows = []
        for line in decode(read_bytes(path), []).splitlines():
            heading, _, value = line.partition(":")
            heading = heading.strip().lower()
            if heading in _HEADINGS:
                if heading in given:
                    raise InputError(f"it gives '{heading}' twice: put each diamond in a file of its own")
                given[heading] = value.strip()
            elif heading == "high water":
                high_waters.append(value)
            else:
                rows.append(line)

        for heading in _HEADINGS:
            if not given.get(heading):
                raise InputError(f"it needs a line that begins '{heading}:'")
        port = ReferencePort(
            name=given["port"],
            spring_range_m=_parse_range_m(given["spring range"]),
            neap_range_m=_parse_range_m(given["neap range"]),
            high_waters=parse_high_waters(high_waters),
        )
        position = parse_position(given["position"])
        return Diamond(name=given["name"], position=position, rows=parse_rows("\n".join(rows)), port=port)
