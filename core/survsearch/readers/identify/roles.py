"""Give each column of a table its role, by its header, its first cells and its neighbours.

A role is the part that a column plays, such as "time", "latitude_minutes" or "speed". The empty string means
none. The header alone suggests one, but short headers are ambiguous: "mm" is a month after a year, a minute
after an hour, and minutes of arc after a latitude. So the columns are read from left to right, and each
suggestion is checked against the column's cells and the role to its left. More passes then settle what
depends on the columns to the right.

Several columns may get the same role. The choice among them is made in `candidates`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from survsearch.notation.vocabulary import meaning, words_of
from survsearch.notation.zones import OFFSET, REGION
from survsearch.readers.identify.headers import header_of, names_only_a_medium, role_of
from survsearch.readers.identify.sheet import Layout

_CellTest = Callable[[str], object]  # its result is true for a cell that fits

_LONGEST_WORD_FOR_MISSING = 11  # characters; longer cells are not looked up, to save time
_LONGEST_COMPASS_POINT = 3  # letters, as in "NNE"

# The letters of each axis's hemispheres. O, V, Ø and Ö are east or west in other languages.
_HEMISPHERE_LETTERS = {"latitude": ("N", "S"), "longitude": ("E", "W", "O", "V", "Ø", "Ö")}
# Initials that mean something only side by side, with the roles that they then have.
_ROLES_OF_INITIALS = {
    ("f", "d"): ["speed", "direction"],
    ("s", "d"): ["speed", "direction"],
    ("ve", "vn"): ["east", "north"],
}

# Patterns of cells.
_ALL_NINES = re.compile(r"-?9{3,}([.,](0*|9+))?")  # a filler for no value: "-999", "9999.0", "999.9"
_TIME_OF_DAY = re.compile(
    r"\d\d?[:h]\d\d(:[\d.]+)?"  # "9:30", "16h30", "09:30:15.5"
    r"\s*([ap]\.?m?\.?|h|z|utc)?",  # and perhaps "p.m.", "h", "Z" or "UTC"
    re.I,
)
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")  # the start of "2026-09-14T10:30"
_DATE_AND_TIME = re.compile(
    r"\d+[-/. ]\w+[-/. ]\d+,?[T ]+\d\d?:\d\d"
)  # "14/09/2026 10:30", "14 Sep 26, 9:30"
_AM_OR_PM = re.compile(r"[ap]\.?m\.?", re.I)  # "am", "P.M."
_ZONE = re.compile(rf"(UTC|GMT) ?{OFFSET}|{REGION}")  # "UTC+2", "Europe/Oslo"
_YES_OR_NO = re.compile("true|false|yes|no", re.I)
_BELOW_SIXTY = re.compile(r"[0-5]?\d([.,]\d+)?")  # minutes or seconds: "7", "59.95"
_MEASUREMENT = re.compile(r"-\d+|\d{1,3}|-?\d{1,3}[.,]\d+")  # a negative or small number: "-3", "14.5"
_DIRECTION_OR_SPEED = re.compile(r"[\d.,]+|[NSEW]{1,3}|calm|vrb|var", re.I)  # one, not both: "12.5", "NNE"

# Patterns of headers.
_MINUTES_OR_SECONDS_MARK = re.compile(r"(^|[\W_])([ms]|['\"′″]+)[)\]]?$", re.I)  # "lat_m", "Lat (')"
_MINUTES_ABBREVIATION = re.compile("mi|mn", re.I)
_NUMBER_OF_HOURS = re.compile(r"\d ?h")  # the "1h" of "rain_1hr"
# Names of a time or a zone that also stand for a temperature, a height or a gust: "T", "z", "SST", "GST".
_TIME_OR_MEASUREMENT = re.compile(r"(t|ts|z|sst|gst|dt)(?![a-z])", re.I)


def is_missing(text: str) -> bool:
    """Return whether a cell stands for no value: it is blank, or like "-", "NaN", "n/a" or "-999"."""
    if text[-1:].isdigit():
        # Most cells are numbers, so the quick test comes first.
        return text.startswith(("-999", "999")) and bool(_ALL_NINES.fullmatch(text))
    if len(text) > _LONGEST_WORD_FOR_MISSING:
        return False
    return not words_of(text) or meaning(text, "cell") == "missing"


def all_cells(layout: Layout, column: int, fits: _CellTest) -> bool:
    """Return whether a column has values in the table's first rows, and all of them pass a test."""
    values = [cell for cell in layout.cells(column) if not is_missing(cell)]
    return bool(values) and all(map(fits, values))


def roles_of(layout: Layout) -> list[str]:
    """Return the role of each column, with "" for a column that has none."""
    roles = []
    role_on_left = ""
    for index, text in enumerate(layout.headers):
        column = _Column(layout, index, text, role_of(header_of(text)), role_on_left)
        role = _hemisphere_role(column) or _minutes_or_seconds_role(column) or _checked_role(column)
        roles.append(role)
        role_on_left = role

    _settle_times(layout, roles)
    _settle_initials(layout, roles)
    _settle_place_names(layout, roles)
    _settle_bare_flows(layout, roles)
    return roles


@dataclass(frozen=True, eq=False)
class _Column:
    """A column whose role is being worked out, with what is known of it so far."""

    layout: Layout
    index: int
    text: str  # its header
    suggested: str  # the role that its header alone gives
    role_on_left: str

    def holds(self, fits: _CellTest) -> bool:
        """Return whether it has values, and all of them pass a test."""
        return all_cells(self.layout, self.index, fits)

    def left_holds(self, fits: _CellTest) -> bool:
        """Return whether the column on its left has values, and all of them pass a test."""
        return all_cells(self.layout, self.index - 1, fits)


def _hemisphere_role(column: _Column) -> str:
    """Return "latitude_side" for a column of N and S, "longitude_side" for one of E and W, or else ""."""
    # Such letters may be a wind's directions too. So they must follow a position, or be headed like "N/S".
    if column.suggested not in ("", "direction", "north", "latitude", "longitude"):
        return ""
    follows_position = column.role_on_left.startswith(("latitude", "longitude"))
    is_expected = follows_position or header_of(column.text).said("side")

    for axis, letters in _HEMISPHERE_LETTERS.items():
        if (is_expected or column.suggested == axis) and column.holds(partial(_is_hemisphere, letters)):
            return f"{axis}_side"
    return ""


def _is_hemisphere(letters: tuple[str, ...], cell: str) -> bool:
    """Return whether a cell is one of these letters, or a word for one of them, such as "North"."""
    return cell.upper() in letters or (cell[0].isalpha() and meaning(cell, "side") in letters)


def _minutes_or_seconds_role(column: _Column) -> str:
    """Return the role of minutes that follow an axis's degrees, or of seconds that follow those; or ""."""
    if column.role_on_left in ("latitude", "longitude"):
        role = f"{column.role_on_left}_minutes"
    elif column.role_on_left in ("latitude_minutes", "longitude_minutes"):
        role = column.role_on_left.replace("minutes", "seconds")
    else:
        return ""

    # A mere "m" or "s" could be a height or a speed, so it counts only after whole numbers.
    is_marked = _MINUTES_OR_SECONDS_MARK.search(column.text) or _MINUTES_ABBREVIATION.fullmatch(column.text)
    is_part = (
        column.suggested in ("minute", "second")
        or not column.text
        or (is_marked and column.left_holds(_is_whole_number))
    )
    if is_part and column.holds(_BELOW_SIXTY.fullmatch):
        return role
    return ""


def _is_whole_number(cell: str) -> bool:
    return cell.lstrip("+-").isdigit()


def _is_one_or_two_digits(cell: str) -> bool:
    return cell.isdigit() and len(cell) <= 2


def _is_unit_of_speed(cell: str) -> bool:
    return not cell[0].isdigit() and bool(meaning(cell, "speed"))


def _checked_role(column: _Column) -> str:
    """Return the role that the header suggests, unless the cells or the column on the left show another."""
    role = _role_shown_by_cells(column)
    if role:
        return role
    if _only_looks_like_time(column):
        return ""
    return _next_part_of_time(column) or _role_of_ambiguous_header(column)


def _role_shown_by_cells(column: _Column) -> str:
    """Return the role of a column whose cells speak for themselves, as "pm" and "knots" do; or ""."""
    if column.holds(_AM_OR_PM.fullmatch):
        return "half"
    if column.suggested in ("", "unit") and column.holds(_is_unit_of_speed):
        return "unit"
    if column.suggested:
        return ""
    if column.holds(_ZONE.fullmatch):
        return "zone"

    # "Valid" heads either the time that a row is for, or whether the row is good.
    if "valid" in words_of(column.text):
        if column.holds(_ISO_TIME.match):
            return "time"
        if column.holds(_YES_OR_NO.fullmatch):
            return "status"
    return ""


def _only_looks_like_time(column: _Column) -> bool:
    """Return whether a header's role is false: T and SST may be temperatures, and "rain_1hr" is no hour."""
    header = header_of(column.text)
    if column.suggested == "zone":
        return column.holds(_ISO_TIME.match)
    if column.suggested == "hour":
        return bool(header.unknown and _NUMBER_OF_HOURS.search(column.text))
    if column.suggested != "time" or header.said("since") or not _TIME_OR_MEASUREMENT.match(column.text):
        return False

    # "Z" over small whole numbers is the hour in UTC, if no other column gives the hour.
    has_hours = any(role_of(header_of(text)) == "hour" for text in column.layout.headers)
    if header.said("zone") == ["+0"] and not has_hours and column.holds(_is_one_or_two_digits):
        return False
    return column.holds(_MEASUREMENT.fullmatch)


def _next_part_of_time(column: _Column) -> str:
    """Return the role of a column that carries on the date or the time on its left; or ""."""
    left = column.role_on_left
    text = column.text.lower()
    if left == "year" and text == "m" and column.holds(_is_one_or_two_digits):
        return "month"
    if left == "month" and text == "d" and column.holds(_is_one_or_two_digits):
        return "day"

    follows_date = left in ("date", "day", "time")
    if follows_date and column.suggested in ("", "hour") and column.holds(_TIME_OF_DAY.fullmatch):
        return "time"

    follows_hour = left == "hour" or (left == "time" and column.left_holds(_is_one_or_two_digits))
    if follows_hour:
        if column.suggested == "minute" or text == "mi":
            return "minute"
        if column.suggested == "time" and column.holds(_is_one_or_two_digits):
            return "minute"
    return ""


def _role_of_ambiguous_header(column: _Column) -> str:
    """Settle headers such as "MM" and "DD" by their neighbours. Any other keeps its suggested role."""
    role = column.suggested
    left = column.role_on_left

    # Minutes that follow no hour are either a month, written "mm", or nothing.
    if role == "minute":
        is_month = left in ("year", "day") or column.text.startswith("MM")
        return "month" if is_month else ""

    # "DD" is a day after a month. In weather reports it is the wind's direction, and "FF" is its speed.
    if not role and _first_word(column.text) == "dd":
        if left == "month":
            return "day"
        has_speed = any(_first_word(text) == "ff" for text in column.layout.headers)
        return "direction" if has_speed else ""

    if role == "date" and left == "month" and column.holds(_is_one_or_two_digits):
        return "day"
    if role == "second" and left != "minute":
        return ""
    if role == "unit":  # a column of units of speed has been found by its cells, so this is of other units
        return ""
    return role


def _first_word(text: str) -> str:
    """Return the first word of a header in lower case, or "" if it has none."""
    return next(iter(words_of(text)), "")


def _settle_times(layout: Layout, roles: list[str]) -> None:
    """Change a "time" in `roles` to an hour if minutes follow it, or to a date if a time of day does."""
    for column in range(len(roles) - 1):
        if roles[column] != "time":
            continue
        role_on_right = roles[column + 1]
        if role_on_right == "minute":
            roles[column] = "hour"
        elif role_on_right == "time" and all_cells(layout, column + 1, _TIME_OF_DAY.fullmatch):
            has_own_time_of_day = all_cells(layout, column, _TIME_OF_DAY.search)
            if not has_own_time_of_day:
                roles[column] = "date"


def _settle_initials(layout: Layout, roles: list[str]) -> None:
    """Put in `roles` the meaning of paired initials, such as "F" and "D", if no other column has a speed."""
    first_words = [_first_word(text) for text in layout.headers]
    for column, initials in enumerate(pairwise(first_words)):
        if initials not in _ROLES_OF_INITIALS:
            continue
        pair = slice(column, column + 2)
        other_roles = {*roles[: pair.start], *roles[pair.stop :]}
        # Read alone, one of the two may have been taken for a speed or for a northward component.
        is_free = set(roles[pair]) <= {"", "speed", "north"}
        if is_free and not other_roles & {"speed", "east", "flow"}:
            roles[pair] = _ROLES_OF_INITIALS[initials]


def _settle_place_names(layout: Layout, roles: list[str]) -> None:
    """Change a component in `roles` to a speed, if its point of the compass is only part of a place's name.

    "South Stack wind speed" is no component. True components come in twos under the same name, and a place
    has a direction of its own, as "North Pier" and "East Pier" may each have.
    """
    headers = [header_of(text) for text in layout.headers]
    components = [column for column, role in enumerate(roles) if role in ("east", "north")]
    directions = [header for header, role in zip(headers, roles, strict=True) if role == "direction"]

    def has_own_direction(column: int) -> bool:
        name = headers[column]
        return any(
            direction.unknown == name.unknown and direction.first("side") == name.first("side")
            for direction in directions
        )

    speeds = []
    for column in components:
        header = headers[column]
        is_called_component = {"east", "north"} & set(header.said("quantity"))
        is_speed = "speed" in header.said("quantity") or header.said("speed")
        has_negatives = any(cell.startswith("-") and not is_missing(cell) for cell in layout.cells(column))
        if is_called_component or has_negatives or not is_speed or not header.unknown:
            continue
        partners = [
            other
            for other in components
            if roles[other] != roles[column]
            and (headers[other].unknown == header.unknown or not headers[other].unknown)
        ]
        if not partners or all(map(has_own_direction, [column, *partners])):
            speeds.append(column)
    for column in speeds:
        roles[column] = "speed"


def _settle_bare_flows(layout: Layout, roles: list[str]) -> None:
    """Change a "flow" in `roles` to a direction or a speed, if its cells hold only one of the two.

    A column of numbers that is headed just "Wind" holds whichever of them the other columns lack.
    """
    for column, role in enumerate(roles):
        if role != "flow" or not all_cells(layout, column, _DIRECTION_OR_SPEED.fullmatch):
            continue
        if names_only_a_medium(header_of(layout.headers[column])):
            roles[column] = ""
        elif "direction" in roles and all_cells(layout, column, _could_be_speed):
            roles[column] = "speed"
        else:
            roles[column] = "direction"


def _could_be_speed(cell: str) -> bool:
    """Return whether a cell is a number or a word such as "calm", and so no point of the compass."""
    return cell[0].isdigit() or len(cell) > _LONGEST_COMPASS_POINT


def is_whole_time(layout: Layout, column: int, role: str) -> bool:
    """Return whether a column with this role gives both a date and a time of day in each cell.

    A spreadsheet may show every date with the same time of day, such as 00:00. So a column that is not
    headed as a time counts only if its time of day varies.
    """
    if not all_cells(layout, column, _DATE_AND_TIME.match):
        return False
    if role == "time":
        return True
    matches = map(_TIME_OF_DAY.search, layout.cells(column))
    times_of_day = {found.group() for found in matches if found}
    return len(times_of_day) > 1


def repeats_time_of_day(layout: Layout, column: int, whole_column: int) -> bool:
    """Return whether a column only repeats the time of day in another, which has dates and times."""
    for cell, whole_cell in zip(layout.cells(column), layout.cells(whole_column), strict=False):
        hour_and_minute = _digits(cell)[: len("HHMM")]
        whole = _digits(whole_cell)
        # The date may have a short year, and the time may have a fraction or an offset after it.
        at_end = whole[-len("HHMMSS") :]
        after_date = whole[len("YYYYMMDD") :]
        if hour_and_minute not in at_end and hour_and_minute not in after_date:
            return False
    return True


def _digits(cell: str) -> str:
    """Return the cell with everything but its digits left out."""
    return re.sub(r"\D", "", cell)
