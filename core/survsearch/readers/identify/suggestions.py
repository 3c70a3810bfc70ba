"""Suggest what each column of a table holds, where its headers do not say enough.

A suggestion goes by the look of the cells and by the usual order of columns. That is too weak to act on, so
it is only ever offered to the planner. It gives roles to some columns, as {"time": 0, "speed": 2} does.
"""

import re

from survsearch.readers.identify.candidates import TIME_FORMS, is_about_another_subject
from survsearch.readers.identify.headers import header_of
from survsearch.readers.identify.roles import all_cells, is_missing, roles_of
from survsearch.readers.identify.sheet import Layout

Places = dict[str, int]  # for each role, the index of its column

_WHOLE_TIME = re.compile(
    r".*\d[-/. ].*\d[T ,]+\d\d?[:h]\d\d.*"  # "2026-09-14 10:30", "14 Sep 26, 9:30"
    r"|\d{4}-?\d\d-?\d\dT\d\d.*"  # "20260914T1030Z"
    r"|\d{6}Z.+"  # "141030Z SEP 26"
    r"|\d{10,14}(\.\d+)?"  # Unix seconds, or "202609141030"
)
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+|(19|20)\d{6}")  # "14/09/2026", "20260914"
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d.*|[012]\d[0-5]\d([0-5]\d)?Z?")  # "9:30", "0930"
_YEAR = re.compile(r"(19|20)\d\d")
_TWO_DIGITS = re.compile(r"\d\d?")
_MINUTE = re.compile(r"[0-5]\d|0")
_PARTS_AFTER_YEAR = {"month": _TWO_DIGITS, "day": _TWO_DIGITS, "hour": _TWO_DIGITS, "minute": _MINUTE}

_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+")
# By role, the cells that show it by their letters or their punctuation.
_TRACK_CELLS = {
    "latitude": re.compile(r"\d[^A-Z]*[NS]|[NS] ?\d[^A-Z]*"),  # "45-00.4N"
    "longitude": re.compile(r"\d[^A-Z]*[EW]|[EW] ?\d[^A-Z]*"),
    "position": re.compile(r"\d[^A-Z]*[NS][^A-Z]+[EW]"),  # "45-00.4N/020-00.0W"
    "latitude_side": re.compile("[NS]"),
    "longitude_side": re.compile("[EW]"),
}
_FLOW_CELLS = {
    "direction": re.compile("[NSEW]{1,3}"),
    "flow": re.compile(r"\d{1,3}T?/[\d.]+ ?[A-Za-z/]*"),  # "270/15"
}
_FEWEST_COLUMNS_IN_PAIR = 2


def suggestions(layout: Layout, known: Places, barred: set[int], subject: str) -> list[Places]:
    """Return ways to add to the known roles, with the likeliest first. Some may still be incomplete.

    barred: the columns that the planner has said are not to be read.
    """
    free = [
        column
        for column, header in enumerate(layout.headers)
        if column not in barred and not is_about_another_subject(header_of(header), subject)
    ]
    places = dict(known)
    if not any(places.keys() >= set(form) for form in TIME_FORMS):
        _add_time(layout, free, places)
    elif "date" in places and "hour" not in places:
        _add_if_fits(layout, places["date"] + 1, "time", _TIME_OF_DAY, free, places)

    patterns = _TRACK_CELLS if subject == "tracks" else _FLOW_CELLS
    for role, pattern in patterns.items():
        for column in free:
            _add_if_fits(layout, column, role, pattern, free, places)

    numeric = [
        column
        for column in free
        if column not in places.values() and all_cells(layout, column, _NUMBER.fullmatch)
    ]
    if subject == "tracks":
        return _with_positions(layout, numeric, places)
    return _with_flows(layout, numeric, places)


def _add_if_fits(
    layout: Layout, column: int, role: str, pattern: re.Pattern[str], free: list[int], places: Places
) -> bool:
    """Give a column a role in `places` if both are free and its cells fit. Return whether it did."""
    is_free = column in free and column not in places.values() and role not in places
    if not is_free or not all_cells(layout, column, pattern.fullmatch):
        return False
    places[role] = column
    return True


def _add_time(layout: Layout, free: list[int], places: Places) -> None:
    """Put in `places` the first columns that look like a time: whole, as a date and a time, or in parts."""
    for column in free:
        if _add_if_fits(layout, column, "time", _WHOLE_TIME, free, places):
            return
        if _add_if_fits(layout, column, "date", _DATE, free, places):
            for beside in (column + 1, column - 1):
                _add_if_fits(layout, beside, "time", _TIME_OF_DAY, free, places)
            return

    for column in free:
        is_before_month = all_cells(layout, column + 1, _TWO_DIGITS.fullmatch)
        if is_before_month and _add_if_fits(layout, column, "year", _YEAR, free, places):
            for later, (role, pattern) in enumerate(_PARTS_AFTER_YEAR.items(), column + 1):
                if not _add_if_fits(layout, later, role, pattern, free, places):
                    break
            return


def _numbers(layout: Layout, column: int) -> list[float]:
    """Return the first values of a column of numbers."""
    return [float(cell.replace(",", ".")) for cell in layout.cells(column) if not is_missing(cell)]


def _largest(layout: Layout, column: int) -> float:
    """Return the greatest size among the first values of a column of numbers."""
    return max(map(abs, _numbers(layout, column)))


def _with_positions(layout: Layout, numeric: list[int], places: Places) -> list[Places]:
    """Return the ways to take the latitude and the longitude from the columns of numbers."""
    if "position" in places:
        return [places]

    # Whole numbers are more likely to count or to name something.
    with_decimals = [column for column in numeric if not all_cells(layout, column, str.isdigit)]
    ranked = list(dict.fromkeys(with_decimals + numeric))
    lacking = [axis for axis in ("latitude", "longitude") if axis not in places]
    ways = _filled(places, lacking, ranked)

    def has_impossible_latitude(way: Places) -> bool:
        return way.get("latitude") in numeric and _largest(layout, way["latitude"]) > 90

    return sorted(ways, key=has_impossible_latitude)


def _with_flows(layout: Layout, numeric: list[int], places: Places) -> list[Places]:
    """Return the ways to take a wind or a current from the columns of numbers."""
    # A header may name a column that was passed over for one of another form.
    named = {role: column for column, role in enumerate(roles_of(layout)) if column in numeric}
    for form in (("direction", "speed"), ("east", "north"), ("stream", "flood", "ebb")):
        if places.keys() & set(form):
            known = {role: named[role] for role in form if role in named} | places
            lacking = [role for role in form if role not in known]
            return _filled(known, lacking, [column for column in numeric if column not in known.values()])
    if "flow" in places or len(numeric) < _FEWEST_COLUMNS_IN_PAIR:
        return [places]

    # A station's number comes before the time, and the values come after it.
    last_known = max(places.values(), default=0)
    pair = sorted(numeric, key=lambda column: column < last_known)[:_FEWEST_COLUMNS_IN_PAIR]
    components = _filled(places, ["east", "north"], pair)
    if any(min(_numbers(layout, column)) < 0 for column in pair):
        return components

    # Directions run up to 360, so they are usually the larger numbers.
    larger_first = sorted(pair, key=lambda column: -_largest(layout, column))
    return _filled(places, ["direction", "speed"], larger_first) + components


def _filled(places: Places, roles: list[str], columns: list[int]) -> list[Places]:
    """Return the places with these roles given to the first of the columns: in order, and then reversed."""
    in_order = places | dict(zip(roles, columns, strict=False))
    reversed_order = places | dict(zip(reversed(roles), columns, strict=False))
    return [in_order, reversed_order]
