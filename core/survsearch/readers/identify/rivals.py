"""Which of several columns fills a role best, and when that is in doubt."""

import re
from itertools import chain

from survsearch.notation.units import BEAUFORT
from survsearch.notation.zones import LOCAL
from survsearch.readers.identify.headers import (
    USUAL_LEVEL,
    Header,
    header_of,
    numbered_off_level,
    off_level,
    role_of,
)
from survsearch.readers.identify.remarks import unfit_in
from survsearch.readers.identify.roles import all_cells, is_missing, is_whole_time, roles_of, shows_same_clock
from survsearch.readers.identify.sheet import Layout
from survsearch.readers.inquiry import Inquiry

_TIME_ROLES = {
    "time": "Time", "date": "Date", "zone": "Time zone", "half": "am or pm", "year": "Year", "month": "Month",
    "day": "Day", "hour": "Hour", "minute": "Minute", "second": "Second",
}  # fmt: skip
_TRACK_ROLES = {
    "latitude": "Latitude", "longitude": "Longitude", "position": "Position", "id": "Which object",
    "status": "Status", "latitude_side": "N or S", "longitude_side": "E or W",
    "latitude_minutes": "Latitude, minutes", "latitude_seconds": "Latitude, seconds",
    "longitude_minutes": "Longitude, minutes", "longitude_seconds": "Longitude, seconds",
}  # fmt: skip
_FLOW_ROLES = {
    "direction": "Direction", "speed": "Speed", "flow": "Direction and speed", "east": "Eastward part",
    "north": "Northward part", "stream": "Flood (+) and ebb (−)", "flood": "Flood's direction",
    "ebb": "Ebb's direction", "unit": "Unit of speed", "variation": "Magnetic variation",
}  # fmt: skip
_PARTS_OF_TIME = {"year", "month", "day", "hour", "minute", "second"}
WHEN = (("time",), ("date",), ("year", "month", "day"))
WHERE = (("latitude", "longitude"), ("position",))
FLOWS = (("direction", "speed"), ("east", "north"), ("stream", "flood", "ebb"), ("flow",))


def roles_offered(subject: str) -> dict[str, str]:
    return _TIME_ROLES | (_TRACK_ROLES if subject == "tracks" else _FLOW_ROLES)


def is_about_another(header: Header, subject: str) -> bool:
    subjects = header.said("subject")
    return subject != "tracks" and bool(subjects) and (subject not in subjects or "wave" in subjects)


def rivals_of(layout: Layout, subject: str) -> dict[str, list[int]]:
    """For each role, the columns that could fill it, the best first."""
    offered = roles_offered(subject)
    rivals: dict[str, list[int]] = {}
    for place, role in enumerate(roles_of(layout)):
        header = header_of(layout.headers[place])
        if role in offered and not (role in _FLOW_ROLES and is_about_another(header, subject)):
            rivals.setdefault(role, []).append(place)
    if "day" in rivals and "month" not in rivals:
        days = [
            place
            for place in rivals.pop("day")
            if all_cells(layout, place, lambda cell: len(cell) > 5 and not cell.isalpha())
        ]
        rivals |= {"date": days} if days and "date" not in rivals else {}
    for role, places in rivals.items():
        places.sort(key=lambda place: _demerits(layout, place, role, subject))
    for role in _needless_time_roles(layout, rivals, subject):
        rivals.pop(role, None)
    for ways in (WHERE, FLOWS):
        whole = [way for way in ways if rivals.keys() >= set(way)]
        best = min(
            whole, key=lambda way: _demerits(layout, rivals[way[0]][0], way[0], subject)[:2], default=None
        )
        for role in {role for way in ways for role in way} - set(best) if best else ():
            rivals.pop(role, None)
    return rivals


def _needless_time_roles(layout: Layout, rivals: dict[str, list[int]], subject: str) -> set[str]:
    """A table may give the time in several ways, and other times beside it, such as a gust's."""
    unlike = {
        role: _demerits(layout, rivals[role][0], role, subject)[:2]
        for role in ("time", "date", "hour")
        if role in rivals
    }
    whole = {role for role in unlike if is_whole_time(layout, rivals[role][0], role)}
    has_day = "date" in rivals or rivals.keys() >= {"year", "month", "day"}
    if has_day and unlike.get("time", ()) > unlike.get("hour", (2,)) and "date" not in whole:
        return {"time"}
    if "time" in whole and unlike["time"] <= unlike.get("date", unlike["time"]):
        return _PARTS_OF_TIME | ({"date"} if any(unlike.get("date", ())) else set())
    if "date" not in whole:
        return set()
    is_utc = header_of(layout.headers[rivals["date"][0]]).said("zone") == ["+0"]
    is_spare = "time" in unlike and (
        is_utc
        or unlike["time"] > unlike["date"]
        or shows_same_clock(layout, rivals["time"][0], rivals["date"][0])
    )
    return _PARTS_OF_TIME | ({"time"} if is_spare else set())


def _demerits(layout: Layout, place: int, role: str, subject: str) -> tuple[int, ...]:
    """The first two say how unlike the wanted thing it is; the rest, only how inconvenient."""
    header, cells = header_of(layout.headers[place]), layout.cells(place)
    is_elsewhere = bool(header.said("second_best") or header.said("deep"))
    is_unnamed = role in _FLOW_ROLES and subject not in header.said("subject")
    is_row_number = role == "id" and len(set(cells)) == len(cells) > 1
    return (
        not cells
        or is_elsewhere
        or is_row_number
        or (role == "id" and any(map(is_missing, cells)))
        or bool(header.said("aside"))
        or off_level(header, subject)
        or (role in _FLOW_ROLES and numbered_off_level(header, subject))
        or (role == "time" and not any(character.isdigit() for character in cells[0])),
        is_unnamed
        + (2 * bool(header.doubtful) + bool(header.unknown) if role != "id" else len(set(cells)) == 1),
        header.first("part") != "total",
        role in ("time", "date") and header.first("zone") == LOCAL,
        role == "time"
        and not header.said("zone")
        and not any(re.search(r"Z$|^\d{10}", cell) for cell in cells[:1]),
        role == "zone" and "offset" not in header.text.lower(),
        "magnetic" in header.said("north"),
        BEAUFORT in header.said("speed") or bool(header.said("force")),
        role == "speed" and not header.said("speed"),
        role == "direction" and not all(cell[0].isdigit() for cell in cells),
    )


def sure_place(layout: Layout, role: str, places: list[int], subject: str, inquiry: Inquiry) -> int:
    """The best column, unless another is as good and says something else."""
    best, header = places[0], header_of(layout.headers[places[0]])
    demerits = _demerits(layout, best, role, subject)
    equals = [place for place in places if _demerits(layout, place, role, subject) == demerits]
    if role == "unit":
        speed = next(iter(rivals_of(layout, subject).get("speed", [0])))
        return min(places, key=lambda place: (place < speed, abs(place - speed)))
    rivals = [
        place
        for place in equals[1:]
        if layout.cells(place) != layout.cells(best)
        and header_of(layout.headers[place]).said("speed") == header.said("speed")
        and not (role == "time" and (not demerits[4] or _adds_nothing(layout, place, best)))
    ]
    doubt = ""
    if rivals and role not in ("id", "status"):
        doubt = f"several columns could be the {role}"
    elif role in ("speed", "east", "flow") and (
        off_level(header, subject) or numbered_off_level(header, subject)
    ):
        doubt = f"'{header.text}' is not {USUAL_LEVEL[subject]}"
    elif role in ("speed", "east", "flow") and (unfit := unfit_in(layout.titles, subject)):
        doubt = f"it says '{unfit:.60}', and the true {subject} {USUAL_LEVEL[subject]} is needed"
    elif (
        role == "speed"
        and subject not in header.said("subject")
        and _may_be_anothers(layout, header, subject)
    ):
        doubt = f"'{header.text}' may not be the {subject}'s"
    if not doubt:
        return best
    choices = {str(place + 1): f"Column {place + 1}, {layout.headers[place]}" for place in places}
    return int(inquiry.decide(f"{role}_column", f"The {role} is in", choices, None, doubt)) - 1


def _adds_nothing(layout: Layout, place: int, best: int) -> bool:
    is_clock = all(len(cell) < 9 for cell in layout.cells(place)[:1])
    return is_clock and (not is_whole_time(layout, best, "time") or shows_same_clock(layout, place, best))


def _may_be_anothers(layout: Layout, header: Header, subject: str) -> bool:
    """A bare speed may be the boat's in a log, or the wind's under a title that says so."""
    headers = [header_of(text) for text in layout.headers]
    titles = header_of(" ".join([layout.rows.sheet, *chain.from_iterable(layout.titles)])).said("subject")
    other = "wind" if subject == "current" else "current"
    is_log = any("craft" in beside.said("subject") and not role_of(beside) for beside in headers)
    return is_log or len(header.unknown) > len(header.doubtful) or (other in titles and subject not in titles)
