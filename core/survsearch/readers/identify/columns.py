"""Which column of a table of fixes or of weather holds what."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from survsearch.errors import InputError
from survsearch.notation.numbers import shortened
from survsearch.notation.units import BEAUFORT
from survsearch.notation.vocabulary import meaning
from survsearch.notation.zones import LOCAL
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.headers import (
    USUAL_LEVEL,
    Header,
    header_of,
    numbered_off_level,
    off_level,
    role_of,
)
from survsearch.readers.identify.remarks import unfit_in
from survsearch.readers.identify.roles import all_cells, is_missing, is_whole_time, roles_of
from survsearch.readers.identify.sheet import Layout, Sheet, guessed_layout, layouts_of, sheet_of
from survsearch.readers.inquiry import Inquiry, same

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
_WHEN = (("time",), ("date",), ("year", "month", "day"))
_WHERE = (("latitude", "longitude"), ("position",))
_FLOWS = (("direction", "speed"), ("east", "north"), ("stream", "flood", "ebb"), ("flow",))
UNREAD = "unread"
UNREAD_NOTE = "These columns were not read:"
_MOST_SPARE = 12


@dataclass(frozen=True, eq=False)
class Columns:
    sheet: Sheet
    places: dict[str, int]  # by role
    spare: list[int]  # unread columns that might tell objects apart, or say what a row is

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def texts(self, role: str) -> list[str]:
        return self.sheet.columns[self.places[role]]

    def header(self, role: str) -> Header:
        return header_of(self.sheet.layout.headers[self.places[role]])

    def name(self, role: str) -> str:
        return self.sheet.name(self.places[role])

    def spare_headers(self) -> dict[int, Header]:
        return {place: header_of(self.sheet.layout.headers[place]) for place in self.spare}

    def remarks(self) -> list[list[str]]:
        """The rows of words above and below the table, and its sheet's name."""
        layout = self.sheet.layout
        return [[layout.rows.sheet], *layout.titles, *self.sheet.footers]

    def without(self, unwanted: Sequence[bool], why: str, inquiry: Inquiry) -> "Columns":
        return replace(self, sheet=self.sheet.without(unwanted, why, inquiry))

    def without_blanks(self, roles: Sequence[str], why: str, inquiry: Inquiry) -> "Columns":
        needed = [self.texts(role) for role in roles if role in self]
        blanks = {text for texts in needed for text in set(texts) if is_missing(text)}
        for role in roles:
            if role in self and blanks.issuperset(self.texts(role)):
                raise InputError(f"the column '{self.name(role)}' holds no value")
        return self.without(
            [not blanks.isdisjoint(cells) for cells in zip(*needed, strict=True)], why, inquiry
        )


def columns_of(tables: Sequence[Rows], subject: str, inquiry: Inquiry) -> Columns:
    """subject: "tracks", "wind" or "current"."""
    layout = _layout(tables, subject, inquiry)
    inquiry.first_rows = [layout.headers, *layout.sample[:8]]
    offered = _TIME_ROLES | (_TRACK_ROLES if subject == "tracks" else _FLOW_ROLES)
    rivals = _rivals(layout, subject)
    likely = {places[0]: role for role, places in rivals.items()}
    answered = {inquiry.answer(f"column_{place + 1}") for place in range(len(layout.headers))}
    places = {}
    for place, header in enumerate(layout.headers):
        usual = likely[place] if place in likely and likely[place] not in answered else UNREAD
        role = inquiry.decide(
            f"column_{place + 1}", header, {UNREAD: "Not read"} | offered, usual, column=place
        )
        if role in places:
            raise InputError(f"two columns are chosen as '{offered[role]}'")
        if role != UNREAD:
            places[role] = place
    if not _is_enough(places, subject):
        raise InputError(_what_is_lacking(layout, places, subject))
    for role in places.keys() & rivals.keys() - answered:
        places[role] = _sure_place(layout, role, rivals[role], subject, inquiry)
    unread = [
        place for place in range(len(layout.headers)) if place not in places.values() and layout.cells(place)
    ]
    may_matter = _may_name_objects if subject == "tracks" else _may_qualify
    spare = [place for place in unread if may_matter(layout, place)][:_MOST_SPARE]
    return Columns(sheet_of(layout, [*places.values(), *spare], inquiry), places, spare)


def note_unread(layout: Layout, read: Iterable[int], inquiry: Inquiry) -> None:
    unread = sorted(set(range(len(layout.headers))) - set(read))
    if names := [layout.headers[place] or f"column {place + 1}" for place in unread if layout.cells(place)]:
        inquiry.note(f"{UNREAD_NOTE} {shortened(', '.join(names), 200)}.")


def _layout(tables: Sequence[Rows], subject: str, inquiry: Inquiry) -> Layout:
    found: dict[str, Layout] = {}
    for rows in tables:
        if rows.sheet not in found:
            fitting = (layout for layout in layouts_of(rows) if _is_enough(_rivals(layout, subject), subject))
            if layout := next(fitting, None):
                # A forecaster may put the present weather first, as a table of one row.
                found[rows.sheet] = layout if len(layout.sample) > 1 else next(fitting, layout)
    if not found:
        return guessed_layout(tables)
    if len(tables) == 1 or not tables[0].sheet:
        return found.popitem()[1]
    named = [name for name in found if subject in header_of(name).said("subject")]
    likely = (
        named or [name for name in found if not _is_about_another(header_of(name), subject)] or list(found)
    )
    doubt = f"several of its sheets could hold the {subject}"
    name = inquiry.decide("sheet", "Sheet", same(*found), likely[0] if len(likely) == 1 else None, doubt)
    inquiry.note(f"Read the sheet '{name}' alone, of {len(tables)}.")
    return found[name]


def _is_enough(roles: Iterable[str], subject: str) -> bool:
    held = set(roles)
    return all(
        any(held >= set(way) for way in ways) for ways in (_WHEN, _WHERE if subject == "tracks" else _FLOWS)
    )


def _what_is_lacking(layout: Layout, places: dict[str, int], subject: str) -> str:
    wanted = ["time", *(_WHERE if subject == "tracks" else _FLOWS)[0]]
    lacking = [role for role in wanted if role not in places and not (role == "time" and "date" in places)]
    row = ", ".join(filter(None, layout.headers or [])) or ", ".join(next(iter(layout.sample), []))
    of = "" if subject == "tracks" else f" of the {subject}"
    return f"no header row names the {' and '.join(lacking)}{of}; its columns are '{row:.100}'"


def _is_about_another(header: Header, subject: str) -> bool:
    subjects = header.said("subject")
    return subject != "tracks" and bool(subjects) and (subject not in subjects or "wave" in subjects)


def _rivals(layout: Layout, subject: str) -> dict[str, list[int]]:
    """For each role, the columns that could fill it, the best first."""
    offered = _TIME_ROLES | (_TRACK_ROLES if subject == "tracks" else _FLOW_ROLES)
    rivals: dict[str, list[int]] = {}
    for place, role in enumerate(roles_of(layout)):
        header = header_of(layout.headers[place])
        if role in offered and not (role in _FLOW_ROLES and _is_about_another(header, subject)):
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
    for ways in (_WHERE, _FLOWS):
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
    whole = [role for role in unlike if not unlike[role][0] and is_whole_time(layout, rivals[role][0], role)]
    if whole:
        return _TIME_ROLES.keys() - {"zone", "half", min(whole, key=unlike.__getitem__)}
    has_day = "date" in rivals or rivals.keys() >= {"year", "month", "day"}
    return {"time"} if has_day and unlike.get("time", ()) > unlike.get("hour", (2,)) else set()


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


def _sure_place(layout: Layout, role: str, places: list[int], subject: str, inquiry: Inquiry) -> int:
    """The best column, unless another is as good and says something else."""
    best, header = places[0], header_of(layout.headers[places[0]])
    demerits = _demerits(layout, best, role, subject)
    equals = [place for place in places if _demerits(layout, place, role, subject) == demerits]
    if role == "unit":
        speed = next(iter(_rivals(layout, subject).get("speed", [0])))
        return min(places, key=lambda place: (place < speed, abs(place - speed)))
    rivals = [
        place
        for place in equals[1:]
        if layout.cells(place) != layout.cells(best)
        and header_of(layout.headers[place]).said("speed") == header.said("speed")
        and not (role == "time" and (not demerits[4] or len(layout.cells(place)[0]) < 9))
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


def _may_be_anothers(layout: Layout, header: Header, subject: str) -> bool:
    """A bare speed may be the boat's in a log, or the wind's under a title that says so."""
    headers = [header_of(text) for text in layout.headers]
    titles = header_of(" ".join([layout.rows.sheet, *chain.from_iterable(layout.titles)])).said("subject")
    other = "wind" if subject == "current" else "current"
    is_log = any("craft" in beside.said("subject") and not role_of(beside) for beside in headers)
    return is_log or len(header.unknown) > len(header.doubtful) or (other in titles and subject not in titles)


def _may_name_objects(layout: Layout, place: int) -> bool:
    header = header_of(layout.headers[place])
    if role_of(header) in ("id", "label"):
        return True
    is_measure = role_of(header) or header.said("aside") or header.said("subject")
    return not is_measure and not any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in layout.cells(place))


def _may_qualify(layout: Layout, place: int) -> bool:
    header = header_of(layout.headers[place])
    return bool(
        header.said("beside")
        or role_of(header) in ("id", "label", "status", "latitude", "longitude")
        or all_cells(
            layout,
            place,
            lambda cell: (
                cell in ("T", "M")
                or meaning(cell, "convention")
                or meaning(cell, "north")
                or meaning(cell, "system")
            ),
        )
    )
