"""What each column of a table holds, by its header, its first cells and its neighbours."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from survsearch.notation.vocabulary import meaning, words_of
from survsearch.notation.zones import OFFSET, REGION
from survsearch.readers.identify.headers import header_of, names_only_a_medium, role_of
from survsearch.readers.identify.sheet import Layout

_CLOCK = re.compile(r"\d\d?[:h]\d\d(:[\d.]+)?\s*([ap]\.?m?\.?|h|z|utc)?", re.I)
_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")
_DATE_AND_CLOCK = re.compile(r"\d+[-/. ]\w+[-/. ]\d+,?[T ]+\d\d?:\d\d")
_SIXTIETHS = re.compile(r"[0-5]?\d([.,]\d+)?")
_PART_MARK = re.compile(r"(^|[\W_])([ms]|['\"′″]+)[)\]]?$", re.I)
_ONE_VALUE = re.compile(r"[\d.,]+|[NSEW]{1,3}|calm|vrb|var", re.I)
_MAY_BE_MEASURE = re.compile(r"(t|ts|z|sst|gst|dt)(?![a-z])", re.I)  # a temperature, a height or a gust
_MEASURE = re.compile(r"-\d+|\d{1,3}|-?\d{1,3}[.,]\d+")
_SIDES = {"latitude": ("N", "S"), "longitude": ("E", "W", "O", "V", "Ø", "Ö")}


def is_missing(text: str) -> bool:
    if text[-1:].isdigit():
        return text.startswith(("-999", "999")) and bool(re.fullmatch(r"-?9{3,}([.,](0*|9+))?", text))
    return len(text) < 12 and (not words_of(text) or meaning(text, "cell") == "missing")


def all_cells(layout: Layout, place: int, fits: Callable[[str], object]) -> bool:
    cells = [cell for cell in layout.cells(place) if not is_missing(cell)]
    return bool(cells) and all(map(fits, cells))


def roles_of(layout: Layout) -> list[str]:
    roles: list[str] = []
    for place in range(len(layout.headers)):
        before = roles[-1] if roles else ""
        role = role_of(header_of(layout.headers[place]))
        roles.append(_of_position(layout, place, role, before) or _by_cells(layout, place, role, before))
    _mend_times(layout, roles)
    _name_initials(layout, roles)
    for place, role in enumerate(roles):
        # A column headed "Wind" holds whichever half the others lack.
        if role == "flow" and all_cells(layout, place, _ONE_VALUE.fullmatch):
            if names_only_a_medium(header_of(layout.headers[place])):
                roles[place] = ""
                continue
            is_point = not all_cells(layout, place, lambda cell: cell[0].isdigit() or len(cell) > 3)
            roles[place] = "direction" if is_point or "direction" not in roles else "speed"
    return roles


def _of_position(layout: Layout, place: int, role: str, before: str) -> str:
    """A hemisphere, minutes or seconds, beside the degrees."""
    text, cells_are = layout.headers[place], partial(all_cells, layout, place)
    axis = before.partition("_")[0] if before.startswith(tuple(_SIDES)) else ""
    for own, letters in _SIDES.items():
        is_placed = (
            role in ("", "direction", "north", *_SIDES) and (axis or header_of(text).said("side"))
        ) or role == own
        if is_placed and cells_are(partial(_is_side, letters)):
            return f"{own}_side"
    is_marked = _PART_MARK.search(text) or re.fullmatch("mi|mn", text, re.I)
    is_part = (
        role in ("minute", "second") or not text or (is_marked and all_cells(layout, place - 1, _is_whole))
    )
    if axis and is_part and cells_are(_SIXTIETHS.fullmatch):
        return {axis: f"{axis}_minutes", f"{axis}_minutes": f"{axis}_seconds"}.get(before, "")
    return ""


def _is_side(letters: tuple[str, ...], cell: str) -> bool:
    return cell.upper() in letters or (cell[0].isalpha() and meaning(cell, "side") in letters)


def _is_whole(cell: str) -> bool:
    return cell.lstrip("+-").isdigit()


def _by_cells(layout: Layout, place: int, role: str, before: str) -> str:
    text, cells_are = layout.headers[place], partial(all_cells, layout, place)
    if cells_are(re.compile(r"[ap]\.?m\.?", re.I).fullmatch):
        return "half"
    if role in ("", "unit") and cells_are(lambda cell: not cell[0].isdigit() and meaning(cell, "speed")):
        return "unit"
    if not role and cells_are(re.compile(rf"(UTC|GMT) ?{OFFSET}|{REGION}").fullmatch):
        return "zone"
    if not role and "valid" in words_of(text):
        if cells_are(_STAMP.match):
            return "time"
        if cells_are(re.compile("true|false|yes|no", re.I).fullmatch):
            return "status"
    if _is_no_time(layout, place, role):
        return ""
    if (before, text.lower()) in (("year", "m"), ("month", "d")) and cells_are(_is_small):
        return "month" if before == "year" else "day"
    if role in ("", "hour") and before in ("date", "day", "time") and cells_are(_CLOCK.fullmatch):
        return "time"
    is_hour = before == "hour" or (before == "time" and all_cells(layout, place - 1, _is_small))
    if is_hour and (role == "minute" or text.lower() == "mi" or (role == "time" and cells_are(_is_small))):
        return "minute"
    if role == "minute":
        return "month" if before in ("year", "day") or text[:2] == "MM" else ""
    if words_of(text)[:1] == ["dd"] and not role:
        has_speed = any(words_of(header)[:1] == ["ff"] for header in layout.headers)
        return "day" if before == "month" else "direction" if has_speed else ""
    if role == "date" and before == "month" and cells_are(_is_small):
        return "day"
    return "" if role == "unit" or (role == "second" and before != "minute") else role


def _is_no_time(layout: Layout, place: int, role: str) -> bool:
    """Despite its header: T and SST are temperatures, and rain_1hr is no hour."""
    header = header_of(layout.headers[place])
    if role == "zone":
        return all_cells(layout, place, _STAMP.match)
    if role == "hour":
        return bool(header.unknown and re.search(r"\d ?h", header.text))
    if role != "time" or header.said("since") or not _MAY_BE_MEASURE.match(header.text):
        return False
    has_hours = any(role_of(header_of(text)) == "hour" for text in layout.headers)
    if header.said("zone") == ["+0"] and not has_hours and all_cells(layout, place, _is_small):
        return False
    return all_cells(layout, place, _MEASURE.fullmatch)


def _is_small(cell: str) -> bool:
    return cell.isdigit() and len(cell) < 3


def _mend_times(layout: Layout, roles: list[str]) -> None:
    """One word may mean a date, a time of day or an hour, by what follows it."""
    for place, (role, after) in enumerate(pairwise(roles)):
        if (role, after) == ("time", "minute"):
            roles[place] = "hour"
        elif role == after == "time" and all_cells(layout, place + 1, _CLOCK.fullmatch):
            roles[place] = "time" if all_cells(layout, place, _CLOCK.search) else "date"


def _name_initials(layout: Layout, roles: list[str]) -> None:
    """Some services head their columns with initials, which mean something only as a pair."""
    pairs = {
        ("f", "d"): ["speed", "direction"],
        ("s", "d"): ["speed", "direction"],
        ("ve", "vn"): ["east", "north"],
    }
    for place, names in enumerate(pairwise("".join(words_of(text)[:1]) for text in layout.headers)):
        others = {*roles[:place], *roles[place + 2 :]}
        is_free = {*roles[place : place + 2]} <= {"", "speed", "north"}
        if names in pairs and is_free and not others & {"speed", "east", "flow"}:
            roles[place : place + 2] = pairs[names]


def is_whole_time(layout: Layout, place: int, role: str) -> bool:
    """With both its date and its time of day. A spreadsheet's dates may all show one time of day."""
    clocks = {found[0] for cell in layout.cells(place) if (found := _CLOCK.search(cell))}
    return all_cells(layout, place, _DATE_AND_CLOCK.match) and (role == "time" or len(clocks) > 1)


def shows_same_clock(layout: Layout, clocks: int, stamps: int) -> bool:
    """Whether one column only repeats the other's time of day."""
    digits = [[re.sub(r"\D", "", cell) for cell in layout.cells(place)] for place in (clocks, stamps)]
    return all(
        clock[:4] in stamp[-6:] or clock[:4] in stamp[8:] for clock, stamp in zip(*digits, strict=False)
    )
