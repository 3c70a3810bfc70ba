"""Work out which column of a table of fixes or of weather holds what, and read those columns.

`columns_of` is the way in. It finds the sheet and the header, gives each column the role that the planner
chose for it or else the likely one, and reads the data. A role is the part that a column plays, such as
"time" or "speed". The subject is what the table is read for: "tracks", "wind" or "current".
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import NoReturn

from survsearch.errors import AmbiguousInput, InputError, UnidentifiedInput
from survsearch.notation.numbers import shortened
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.candidates import (
    FLOW_FORMS,
    POSITION_FORMS,
    TIME_FORMS,
    Candidates,
    Form,
    candidates_of,
    chosen_column,
    is_about_another_subject,
    roles_offered,
)
from survsearch.readers.identify.headers import Header, header_of, role_of
from survsearch.readers.identify.roles import all_cells, is_missing, roles_of
from survsearch.readers.identify.row_kinds import has_no_data
from survsearch.readers.identify.sheet import Layout, Sheet, layouts_of, merged_headers, sheet_of
from survsearch.readers.identify.suggestions import Places, suggestions
from survsearch.readers.identify.unnamed_layouts import HEADER_ROW, unnamed_layout
from survsearch.readers.inquiry import Inquiry, same

UNREAD = "unread"  # the answer that gives a column no role
_COLUMNS = "columns"  # the question whose answer lists every column's role, as "time,unread,speed" does
UNREAD_NOTE = "These columns were not read:"

_MOST_SPARE_COLUMNS = 12  # an assumption: each one is held in memory for the whole table
_ROWS_SHOWN = 8  # to the planner, under the header
_MOST_CHARACTERS_OF_UNREAD_NAMES = 200  # to keep the note short

_SEVERAL_VALUES = re.compile(r"\d\d:\d\d\S*")  # the rest of a row, after a split at the space in its time
_DECIMAL_NUMBER = re.compile(r"-?\d*[.,]\d+")  # "4.1", "-0,5"


@dataclass(frozen=True, eq=False)
class Columns:
    """A table's data, with the role of each column that was read."""

    sheet: Sheet
    places: dict[str, int]  # for each role, the index of its column
    spare: list[int]  # columns with no role that might tell objects apart, or say what a row is

    def __contains__(self, role: str) -> bool:
        """Return whether some column has this role."""
        return role in self.places

    def texts(self, role: str) -> list[str]:
        """Return the cells of the column with this role, one for each row of data."""
        return self.sheet.columns[self.places[role]]

    def header(self, role: str) -> Header:
        """Return the header of the column with this role."""
        return header_of(self.sheet.layout.headers[self.places[role]])

    def name(self, role: str) -> str:
        """Return what a message calls the column with this role."""
        return self.sheet.name(self.places[role])

    def is_named(self, role: str) -> bool:
        """Return whether the table itself shows the role of this column, and not only the planner."""
        return roles_of(self.sheet.layout)[self.places[role]] == role

    def spare_headers(self) -> dict[int, Header]:
        """Return the header of each spare column, by its index."""
        return {column: header_of(self.sheet.layout.headers[column]) for column in self.spare}

    def remarks(self) -> list[list[str]]:
        """Return the sheet's name and the rows of words above and below the table, each as a row of cells."""
        layout = self.sheet.layout
        return [[layout.rows.sheet], *layout.titles, *self.sheet.footers]

    def without(self, unwanted: Sequence[bool], why: str, inquiry: Inquiry) -> "Columns":
        """Leave out the unwanted rows, with a note. `why` describes them, as "with no time" does."""
        return replace(self, sheet=self.sheet.without(unwanted, why, inquiry))

    def without_blanks(self, roles: Sequence[str], why: str, inquiry: Inquiry) -> "Columns":
        """Leave out the rows that lack a value for any of these roles. A role with no column is ignored."""
        present = [role for role in roles if role in self]

        # Each distinct text is tested only once, since long tables repeat themselves.
        blanks: set[str] = set()
        for role in present:
            distinct = set(self.texts(role))
            blanks.update(filter(is_missing, distinct))
            if distinct <= blanks:
                raise InputError(f"the column '{self.name(role)}' holds no value")

        rows = zip(*map(self.texts, present), strict=True)
        has_blank = [not blanks.isdisjoint(cells) for cells in rows]
        return self.without(has_blank, why, inquiry)


def columns_of(tables: Sequence[Rows], subject: str, inquiry: Inquiry) -> Columns:
    """Find the table of this subject, decide the role of each of its columns, and read it.

    The tables are a workbook's sheets, or the ways in which one text might be split into cells.
    """
    layout = _chosen_layout(tables, subject, inquiry)
    inquiry.record_headers(layout.headers)
    inquiry.first_rows = [layout.headers, *layout.sample[:_ROWS_SHOWN]]

    # What the planner says of one column outranks the planner's list of them all, which outranks the headers.
    answered = _roles_given_by_planner(layout, inquiry)
    listed = _listed_roles(layout, subject, inquiry)
    candidates = {role: [column] for role, column in listed.items()} or candidates_of(layout, subject)
    likely = {role: columns for role, columns in candidates.items() if role not in answered}
    places = _in_one_form(_decide_roles(layout, likely, subject, inquiry), answered, subject)

    # A legend's words may be enough, but only the planner can say that they belong to these columns.
    is_from_legend = layout.headers != merged_headers(layout.header_rows) and not listed and not answered
    if is_from_legend or not _is_enough(places, subject):
        _ask_for_columns(layout, places, subject, inquiry)

    # A role that the planner did not give may be in doubt. The questions come from left to right.
    for role in places:
        if role in likely and not listed:
            places[role] = chosen_column(layout, role, likely[role], subject, inquiry)

    spare = _spare_columns(layout, places, subject)
    sheet = sheet_of(layout, [*places.values(), *spare], inquiry)
    return Columns(sheet, places, spare)


def note_unread(layout: Layout, read: Iterable[int], inquiry: Inquiry) -> None:
    """Tell the planner which columns hold something and were not read."""
    names = [layout.headers[column] or f"column {column + 1}" for column in _unread_columns(layout, read)]
    if names:
        listed = shortened(", ".join(names), _MOST_CHARACTERS_OF_UNREAD_NAMES)
        inquiry.note(f"{UNREAD_NOTE} {listed}.")


def _unread_columns(layout: Layout, read: Iterable[int]) -> list[int]:
    """Return the columns that are not among those read, and are not empty in the first rows."""
    unread = set(range(len(layout.headers))) - set(read)
    return [column for column in sorted(unread) if layout.cells(column)]


def _chosen_layout(tables: Sequence[Rows], subject: str, inquiry: Inquiry) -> Layout:
    """Return the layout to read. If no header names enough, return a guess for the planner to correct."""
    if inquiry.answer(HEADER_ROW):
        return unnamed_layout(tables, inquiry)

    # The splits of one text all have the same, empty, sheet name. So the first split that works is kept.
    by_sheet: dict[str, Layout] = {}
    for rows in tables:
        if rows.sheet in by_sheet:
            continue
        layout = _first_usable_layout(rows, subject, inquiry)
        if layout:
            by_sheet[rows.sheet] = layout
    if not by_sheet:
        return unnamed_layout(tables, inquiry)

    has_several_sheets = len(tables) > 1 and tables[0].sheet
    if not has_several_sheets:
        _, only_layout = by_sheet.popitem()
        return only_layout

    names = list(by_sheet)
    doubt = f"several of its sheets could hold the {subject}"
    name = inquiry.decide("sheet", "Sheet", same(*names), _likely_sheet(names, subject), doubt)
    inquiry.note(f"Read the sheet '{name}' alone, of {len(tables)}.")
    return by_sheet[name]


def _first_usable_layout(rows: Rows, subject: str, inquiry: Inquiry) -> Layout | None:
    """Return the first layout of these rows whose header names enough for the subject, if any does."""
    usable = (layout for layout in layouts_of(rows) if _is_usable(layout, subject))
    first = next(usable, None)

    # A forecaster may put the present weather first, as a table of one row.
    if first and subject != "tracks" and len(first.sample) == 1:
        second = next(usable, None)
        if second:
            inquiry.note("Skipped its first table, which has one row.")
            return second
    return first


def _is_usable(layout: Layout, subject: str) -> bool:
    """Return whether a header names enough for the subject, and the rows below it are split as it is.

    A sentence above a table may name all of its columns, and still be no header.
    """
    candidates = candidates_of(layout, subject)
    if not _is_enough(candidates, subject):
        return False
    if not layout.sample:
        return True

    # A label, such as "Fields:", would shift each name after it by one column.
    first, *others = layout.headers
    if first.endswith(":") and any(header.endswith(",") for header in others):
        return False

    width = max(map(len, layout.sample))
    reached = [role for role, columns in candidates.items() if min(columns) < width]
    is_wrongly_split = any(
        separator in "".join(layout.headers) and cell.count(separator) > 1
        for separator in ",;"
        for cell in layout.sample[0]
        if _SEVERAL_VALUES.fullmatch(cell)
    )
    return _is_enough(reached, subject) and not is_wrongly_split


def _likely_sheet(names: list[str], subject: str) -> str | None:
    """Return the one sheet that is named for the subject, or else the one that is named for no other."""
    likely = [name for name in names if subject in header_of(name).said("subject")]
    if not likely:
        likely = [name for name in names if not is_about_another_subject(header_of(name), subject)]
    if not likely:
        likely = names
    return likely[0] if len(likely) == 1 else None


def _option_for(column: int) -> str:
    """Return the name under which the planner answers what a column holds."""
    return f"column_{column + 1}"


def _roles_given_by_planner(layout: Layout, inquiry: Inquiry) -> set[str]:
    """Return the roles for which the planner has already named a column."""
    answers = [inquiry.answer(_option_for(column)) for column in range(len(layout.headers))]
    return {answer for answer in answers if answer}


def _decide_roles(layout: Layout, likely: Candidates, subject: str, inquiry: Inquiry) -> dict[str, int]:
    """Return the column of each role: the one that the planner named, or else the best candidate.

    A decision is recorded for every column, so that the planner can see and change each of them.
    """
    offered = roles_offered(subject)
    choices = {UNREAD: "Not read"} | offered
    likely_roles = {columns[0]: role for role, columns in likely.items()}

    places = {}
    for column, header in enumerate(layout.headers):
        likely_role = likely_roles.get(column, UNREAD)
        role = inquiry.decide(_option_for(column), header, choices, likely_role, column=column)
        if role in places:
            raise InputError(f"two columns are chosen as '{offered[role]}'")
        if role != UNREAD:
            places[role] = column
    return places


def _listed_roles(layout: Layout, subject: str, inquiry: Inquiry) -> Places:
    """Return the column of each role in the planner's list of all the columns, if there is such a list."""
    answer = inquiry.answer(_COLUMNS)
    if not answer:
        return {}
    roles = [role.strip() or UNREAD for role in answer.split(",")]
    if len(roles) > len(layout.headers):
        raise InputError(f"{len(roles)} columns are listed, and it has {len(layout.headers)}")

    offered = roles_offered(subject)
    places = {}
    for column, role in enumerate(roles):
        if role == UNREAD:
            continue
        if role not in offered:
            raise InputError(f"'{role:.40}' is none of {UNREAD}, {', '.join(offered)}")
        if role in places:
            raise InputError(f"two columns are chosen as '{offered[role]}'")
        places[role] = column

    inquiry.decide(_COLUMNS, "Columns", {answer: _in_words(places)}, likely=None)
    return places


def _in_one_form(places: Places, answered: set[str], subject: str) -> Places:
    """Return the places without the roles of other forms than the one in which the values will be read.

    That is a form that the planner has begun to name, even if it is not complete yet.
    """
    forms = _forms_of_values(subject)
    begun = [form for form in forms if answered & places.keys() & set(form)]
    complete = [form for form in begun or forms if places.keys() >= set(form)]
    if not complete and not begun:
        return places
    chosen = (complete or begun)[0]
    unwanted = set(chain.from_iterable(forms)) - set(chosen)
    return {role: column for role, column in places.items() if role not in unwanted}


def _ask_for_columns(layout: Layout, places: Places, subject: str, inquiry: Inquiry) -> NoReturn:
    """Raise the question of which column is which, with the likeliest answer first."""
    fault = _what_is_lacking(layout, places, subject)
    if all(map(has_no_data, layout.sample)):
        raise InputError(fault)

    all_columns = range(len(layout.headers))
    barred = {column for column in all_columns if inquiry.answer(_option_for(column)) == UNREAD}
    ways = [way for way in suggestions(layout, places, barred, subject) if _is_enough(way, subject)]
    if not ways:
        # A header may have been misunderstood, so the values are looked for afresh.
        answered = _roles_given_by_planner(layout, inquiry)
        doubted = set(chain.from_iterable(_forms_of_values(subject))) - answered
        sure = {role: column for role, column in places.items() if role not in doubted}
        ways = [way for way in suggestions(layout, sure, barred, subject) if _is_enough(way, subject)]
    if not ways:
        # Nothing looks likely, so the planner is shown how to name any column.
        unread = _unread_columns(layout, places.values())
        if not unread:
            raise InputError(fault)
        lacking = {role: words for role, words in roles_offered(subject).items() if role not in places}
        raise UnidentifiedInput(fault, inquiry.option(_option_for(unread[0])), lacking)

    # The likeliest roles are recorded, so that the planner sees each over its column and can change it.
    _decide_roles(layout, {role: [column] for role, column in ways[0].items()}, subject, inquiry)
    choices = {_as_list(way): _in_words(way) for way in ways}
    with suppress(AmbiguousInput):
        inquiry.decide(_COLUMNS, "Columns", choices, likely=None)
    raise UnidentifiedInput(fault, inquiry.option(_COLUMNS), choices)


def _as_list(places: Places) -> str:
    """Return the answer that gives these roles, such as "unread,time,latitude,longitude"."""
    roles = {column: role for role, column in places.items()}
    return ",".join(roles.get(column, UNREAD) for column in range(max(roles) + 1))


def _in_words(places: Places) -> str:
    """Return roles as the planner sees them, such as "2 time, 3 latitude, 4 longitude"."""
    from_left = sorted(places, key=lambda role: places[role])
    return ", ".join(f"{places[role] + 1} {role.replace('_', ' ')}" for role in from_left)


def _forms_of_values(subject: str) -> tuple[Form, ...]:
    """Return the sets of roles that can give a row's position or its flow, with the usual one first."""
    return POSITION_FORMS if subject == "tracks" else FLOW_FORMS


def _is_enough(roles: Iterable[str], subject: str) -> bool:
    """Return whether these roles give both a time and a position or a flow, each in some complete form."""
    held = set(roles)
    has_time = any(held.issuperset(form) for form in TIME_FORMS)
    has_values = any(held.issuperset(form) for form in _forms_of_values(subject))
    return has_time and has_values


def _what_is_lacking(layout: Layout, places: dict[str, int], subject: str) -> str:
    """Return the message for a table that lacks some of the usual roles. It quotes the table's first row."""
    usual_form = _forms_of_values(subject)[0]
    usual_form = next((form for form in _forms_of_values(subject) if places.keys() & set(form)), usual_form)
    lacking = [role for role in usual_form if role not in places]
    if "time" not in places and "date" not in places:
        lacking.insert(0, "time")
    if not lacking or _is_enough(places, subject):
        return "its columns are described above the data, and not in a header row: check which is which"
    what = " and ".join(lacking)
    if subject != "tracks":
        what += f" of the {subject}"

    first_row = [header for header in layout.headers if header]
    if not first_row and layout.sample:
        first_row = layout.sample[0]
    return f"no header row names the {what}; its columns are '{', '.join(first_row):.100}'"


def _spare_columns(layout: Layout, places: dict[str, int], subject: str) -> list[int]:
    """Return the columns that have no role, but that the later stages may need to look at."""
    may_matter = _may_name_objects if subject == "tracks" else _may_qualify_flow
    spare = [column for column in _unread_columns(layout, places.values()) if may_matter(layout, column)]
    return spare[:_MOST_SPARE_COLUMNS]


def _may_name_objects(layout: Layout, column: int) -> bool:
    """Return whether a column could say which object each fix is of: it is a name, or no measurement."""
    header = header_of(layout.headers[column])
    role = role_of(header)
    if role in ("id", "label"):
        return True
    if role or header.said("aside") or header.said("subject"):
        return False
    return not any(map(_DECIMAL_NUMBER.fullmatch, layout.cells(column)))


def _may_qualify_flow(layout: Layout, column: int) -> bool:
    """Return whether a column could say where a row's flow is from, how good it is, or how to read it."""
    header = header_of(layout.headers[column])
    if header.said("beside"):  # a level, or a forecast's lead time
        return True
    if role_of(header) in ("id", "label", "status", "latitude", "longitude"):
        return True
    return all_cells(layout, column, _is_qualifier)


def _is_qualifier(cell: str) -> bool:
    """Return whether a cell says how to read its row, as "from", "magnetic", "M" and "metric" do."""
    return cell in ("T", "M") or any(meaning(cell, kind) for kind in ("convention", "north", "system"))
