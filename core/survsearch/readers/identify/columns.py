"""Which column of a table of fixes or of weather holds what."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from survsearch.errors import InputError
from survsearch.notation.numbers import shortened
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.headers import (
    Header,
    header_of,
    role_of,
)
from survsearch.readers.identify.rivals import (
    FLOWS,
    WHEN,
    WHERE,
    is_about_another,
    rivals_of,
    roles_offered,
    sure_place,
)
from survsearch.readers.identify.roles import all_cells, is_missing
from survsearch.readers.identify.sheet import Layout, Sheet, guessed_layout, layouts_of, sheet_of
from survsearch.readers.inquiry import Inquiry, same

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
    offered = roles_offered(subject)
    rivals = rivals_of(layout, subject)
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
        places[role] = sure_place(layout, role, rivals[role], subject, inquiry)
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
            fitting = (
                layout for layout in layouts_of(rows) if _is_enough(rivals_of(layout, subject), subject)
            )
            if layout := next(fitting, None):
                # A forecaster may put the present weather first, as a table of one row.
                if subject != "tracks" and len(layout.sample) == 1 and (later := next(fitting, None)):
                    inquiry.note("Skipped its first table, which has one row.")
                    layout = later
                found[rows.sheet] = layout
    if not found:
        return guessed_layout(tables)
    if len(tables) == 1 or not tables[0].sheet:
        return found.popitem()[1]
    named = [name for name in found if subject in header_of(name).said("subject")]
    likely = (
        named or [name for name in found if not is_about_another(header_of(name), subject)] or list(found)
    )
    doubt = f"several of its sheets could hold the {subject}"
    name = inquiry.decide("sheet", "Sheet", same(*found), likely[0] if len(likely) == 1 else None, doubt)
    inquiry.note(f"Read the sheet '{name}' alone, of {len(tables)}.")
    return found[name]


def _is_enough(roles: Iterable[str], subject: str) -> bool:
    held = set(roles)
    return all(
        any(held >= set(way) for way in ways) for ways in (WHEN, WHERE if subject == "tracks" else FLOWS)
    )


def _what_is_lacking(layout: Layout, places: dict[str, int], subject: str) -> str:
    wanted = ["time", *(WHERE if subject == "tracks" else FLOWS)[0]]
    lacking = [role for role in wanted if role not in places and not (role == "time" and "date" in places)]
    row = ", ".join(filter(None, layout.headers or [])) or ", ".join(next(iter(layout.sample), []))
    of = "" if subject == "tracks" else f" of the {subject}"
    return f"no header row names the {' and '.join(lacking)}{of}; its columns are '{row:.100}'"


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
