"""Reads a table of the case's own parameters: of its paths, cells, periods or units.

The caller says which parameters there are. This module finds the column of each, and what unit or time
zone that column is in. The cells stay as text, for the caller to parse as if they had been typed. So a
column in another unit is converted by writing the unit after each number: "5" becomes "5 km".
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, tzinfo

from survsearch.disk import PathLike, naming
from survsearch.errors import InputError
from survsearch.notation.numbers import plain
from survsearch.notation.times import format_iso, parse_as_written
from survsearch.notation.units import SIZES, kind_of, unit_named
from survsearch.notation.vocabulary import words_of
from survsearch.notation.zones import LOCAL, in_zone, parse_zone, zone_choices
from survsearch.readers.decode.rows import Rows
from survsearch.readers.decode.sources import unpacked
from survsearch.readers.decode.tables import tables_in
from survsearch.readers.identify.columns import UNREAD
from survsearch.readers.identify.headers import Header, header_of
from survsearch.readers.identify.remarks import Remarks, units_in, zones_in
from survsearch.readers.identify.sheet import (
    Layout,
    Sheet,
    guessed_layout,
    layouts_of,
    sheet_of,
    with_units_row,
)
from survsearch.readers.inquiry import Inquiry, same

# The keys of two parameters that are treated apart: the one that numbers the rows, and their names.
_ROW_NUMBER_KEY = "key"
_NAME_KEY = "name"

_LONGEST_HEADER = 200  # characters that are looked at, so that a huge cell takes no time
_N_ROWS_SHOWN = 8  # under the header, when the planner is shown what was understood
_N_TITLES_SUGGESTED = 3  # in the error for a table with no header that we know

_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")  # "(kn)" or "[km]"
_NOT_LETTER_OR_DIGIT = re.compile(r"[\W_]+")
_BETWEEN_WORDS = re.compile(r"[\s_,]+")
_HEADER_WORD = re.compile(r"[^\s()\[\]_,]+")  # "speed" and "km/h" in "speed_(km/h)"
_LONE_CAPITAL_M = re.compile(r"\bM\b")  # as in "Sweep width (M)"
# What parts the times in one cell, as in "… 10:00 to … 12:00; … 15:00 to … 17:00".
_BETWEEN_TIMES = re.compile("( to |;)")


@dataclass(frozen=True)
class Parameter:
    """A quantity that a table may have a column for."""

    names: Sequence[str]  # what a header may call it: its title first, then any synonyms
    unit: str = ""  # one of `SIZES`, "UTC" for times, or nothing
    caption: str = ""  # the words that we ourselves show under the title

    @property
    def title(self) -> str:
        return self.names[0]

    @property
    def own_words(self) -> set[str]:
        """Return the words of its names and caption. In a header, these are no unit and no time zone."""
        return set(words_of(" ".join((*self.names, self.caption))))


def header_key(text: str) -> str:
    """Return a header without its case, spacing, punctuation or brackets, so that spellings compare equal.

    "Sweep width (NM)" becomes "sweepwidth". A header that is all in brackets keeps what is inside them.
    """
    text = plain(text[:_LONGEST_HEADER]).casefold()
    outside_brackets = _BRACKETED.sub("", text)
    return _NOT_LETTER_OR_DIGIT.sub("", outside_brackets) or _NOT_LETTER_OR_DIGIT.sub("", text)


class Headings:
    """Finds the parameter that a header names, with or without a unit after it."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._key_by_name: dict[str, str] = {}
        for key, parameter in parameters.items():
            for name in parameter.names:
                self._key_by_name[header_key(name)] = key

    def key_of(self, header: str) -> str | None:
        """Return the key of the parameter that a header names, or None if it names none."""
        key = self._key_by_name.get(header_key(header))
        if key is not None:
            return key

        # A unit may follow the name without brackets, as in "sweep width km". Try the longest name first.
        words = _BETWEEN_WORDS.split(header.strip())
        for n_name_words in reversed(range(1, len(words))):
            name = " ".join(words[:n_name_words])
            ending = " ".join(words[n_name_words:])
            key = self._key_by_name.get(header_key(name))
            if key is not None and _is_unit_or_zone(ending):
                return key
        return None


def _is_unit_or_zone(text: str) -> bool:
    """Return whether a text names a unit or a time zone, and has no word that is not understood."""
    understood = header_of(text)
    return not understood.unknown and any(understood.said(kind) for kind in (*SIZES, "zone"))


def read_parameters(
    path: PathLike, parameters: Mapping[str, Parameter], inquiry: Inquiry
) -> tuple[Sheet, dict[str, int]]:
    """Read a file's table of parameters. Return its cells, and the column of each parameter that it has.

    parameters: by any keys. One keyed "key" numbers the rows, and is not enough by itself.
    """
    headings = Headings(parameters)
    with unpacked([path]) as sources, naming(path):
        if len(sources) > 1:
            raise InputError("it holds several files: unpack it")
        tables = tables_in(sources[0], inquiry)

    with naming(path):
        layout = _choose_layout(tables, headings, inquiry)
        inquiry.record_headers(layout.headers)
        inquiry.first_rows = [layout.headers, *layout.sample[:_N_ROWS_SHOWN]]
        places = _choose_columns(layout, parameters, headings, inquiry)
        sheet = sheet_of(layout, places.values(), inquiry)

        remarks = [*layout.titles, *sheet.footers, *_units_in_cells(layout, places)]
        for key, place in places.items():
            texts = sheet.columns[place]
            header = layout.headers[place]
            sheet.columns[place] = in_own_unit(texts, header, parameters[key], inquiry, place, remarks)
    return sheet, places


def _choose_layout(tables: Sequence[Rows], headings: Headings, inquiry: Inquiry) -> Layout:
    """Find the header row that names our parameters, and ask which sheet if several have one."""
    by_sheet: dict[str, Layout] = {}
    for rows in tables:
        if rows.sheet in by_sheet:
            continue
        for layout in layouts_of(rows, may_merge=False):
            if _names_a_parameter(layout, headings):
                by_sheet[rows.sheet] = with_units_row(layout)
                break

    if not by_sheet:
        return guessed_layout(tables)
    if len(by_sheet) == 1:
        return next(iter(by_sheet.values()))
    doubt = "several of its sheets could hold this table"
    chosen = inquiry.decide("sheet", "Sheet", same(*by_sheet), likely=None, doubt=doubt)
    return by_sheet[chosen]


def _names_a_parameter(layout: Layout, headings: Headings) -> bool:
    """Return whether a layout's header names any parameter but the row number."""
    return any(headings.key_of(header) not in (None, _ROW_NUMBER_KEY) for header in layout.headers)


def _choose_columns(
    layout: Layout, parameters: Mapping[str, Parameter], headings: Headings, inquiry: Inquiry
) -> dict[str, int]:
    """Return the column of each parameter that the table has, by its header or the planner's answer."""
    choices = {UNREAD: "Not read"} | {key: parameter.title for key, parameter in parameters.items()}
    places: dict[str, int] = {}
    for place, header in enumerate(layout.headers):
        likely = headings.key_of(header) or UNREAD
        key = inquiry.decide(f"column_{place + 1}", header, choices, likely, column=place)
        if key in places:
            raise InputError(f"two columns are headed '{header}': remove or rename one")
        if key != UNREAD:
            places[key] = place

    if places.keys() <= {_ROW_NUMBER_KEY}:
        titles = [parameter.title for parameter in parameters.values()]
        wanted = ", ".join(titles[:_N_TITLES_SUGGESTED])
        found = ", ".join(layout.headers)
        raise InputError(f"no header row names the columns {wanted}; its columns are '{found:.80}'")
    return places


def _units_in_cells(layout: Layout, places: Mapping[str, int]) -> Remarks:
    """Return, as remarks on the table, the first cells of each column that holds nothing but units."""
    remarks = []
    for place in range(len(layout.headers)):
        cells = layout.cells(place)
        # A name may look like a unit by chance.
        if place != places.get(_NAME_KEY) and all(unit_named(cell) for cell in cells):
            remarks += [[cell] for cell in cells]
    return remarks


def in_own_unit(
    texts: Sequence[str],
    header: str,
    parameter: Parameter,
    inquiry: Inquiry,
    column: int,
    remarks: Remarks | None = None,
) -> list[str]:
    """Return a column's cells, rewritten so that each can be parsed without its header.

    A bare number gets the header's unit after it, if that is not the parameter's own. A time becomes UTC.

    column: its place in the table, from 0.
    remarks: the rows of words around the table, which may speak of a unit or a time zone.
    """
    remarks = remarks or []
    if parameter.unit == "UTC":
        zone = _choose_zone(header_of(header), parameter, remarks, column, inquiry)
        return [_with_times_in_utc(text, zone) for text in texts]

    if not kind_of(parameter.unit):
        _confirm_no_unit(header, parameter, column, inquiry)
        return list(texts)

    unit = _choose_unit(texts, header, parameter, remarks, column, inquiry)
    if unit == parameter.unit:
        return list(texts)
    inquiry.note(f"'{header}' was converted from {unit}.")
    return [f"{text} {unit}" if _is_bare(text) else text for text in texts]


def _is_bare(text: str) -> bool:
    """Return whether a cell ends in a digit, and so gives no unit of its own."""
    return text[-1:].isdigit()


def _confirm_no_unit(header: str, parameter: Parameter, column: int, inquiry: Inquiry) -> None:
    """Ask the planner if the header of a parameter that has no unit seems to give one."""
    extra = _extra_words(header, parameter)
    doubt = _doubt_about_words(header, extra, has_fitting_unit=False)
    if doubt:
        choices = {"own": f"As {parameter.title}"}
        inquiry.decide(f"units_{column + 1}", header, choices, likely=None, doubt=doubt, column=column)


def _choose_unit(
    texts: Sequence[str], header: str, parameter: Parameter, remarks: Remarks, column: int, inquiry: Inquiry
) -> str:
    """Return the unit of a column's bare numbers: the header's, or else the parameter's own.

    The planner is asked if the header is not understood, or if only the remarks give another unit.
    """
    kind = kind_of(parameter.unit)
    extra = _extra_words(header, parameter)
    stated_unit = extra.first(kind)
    if parameter.unit == "NM" and _LONE_CAPITAL_M.search(header):
        # On a chart, M is a nautical mile. In a header that is all capitals, it may as well be a metre.
        stated_unit = "" if header.isupper() else "NM"
    doubt = _doubt_about_words(header, extra, has_fitting_unit=bool(stated_unit))

    is_header_silent = not (stated_unit or doubt or header_of(header).said(kind))
    if is_header_silent and any(_is_bare(text) for text in texts):
        other_units = [unit for unit in units_in(remarks, kind) if unit != parameter.unit]
        if other_units:
            doubt = f"'{header}' names no unit, and the table speaks of {other_units[0]}"

    likely = None if doubt else (stated_unit or parameter.unit)
    return inquiry.decide(f"units_{column + 1}", header, same(*SIZES[kind]), likely, doubt, column)


def _extra_words(header: str, parameter: Parameter) -> Header:
    """Return what a header says besides the parameter's own name and caption."""
    own_words = parameter.own_words
    if own_words.issuperset(words_of(header)):
        return header_of("")
    extra = [word for word in _HEADER_WORD.findall(header) if not own_words.issuperset(words_of(word))]
    return header_of(" ".join(extra))


def _doubt_about_words(header: str, extra: Header, *, has_fitting_unit: bool) -> str:
    """Return a doubt about the first extra word that is unknown or is a unit that does not fit; or ""."""
    odd_words = list(extra.unknown)
    if not has_fitting_unit:
        for kind in SIZES:
            odd_words += extra.said(kind)
    if not odd_words:
        return ""
    return f"'{odd_words[0]}' in the header '{header}' is not understood here"


def _choose_zone(
    header: Header, parameter: Parameter, remarks: Remarks, column: int, inquiry: Inquiry
) -> tzinfo:
    """Return the zone of a column's times: the header's, or else the remarks', or else UTC.

    The planner is asked if the times are said to be local, or if the header is not understood.
    """
    zones_in_remarks = zones_in(remarks)
    stated_zones = header.said("zone") or zones_in_remarks or ["Z"]
    is_understood = parameter.own_words.issuperset(header.unknown)

    choices = zone_choices()
    likely = None
    if is_understood and LOCAL not in stated_zones:
        likely = str(parse_zone(stated_zones[0]))
        choices |= same(likely)

    # The planner may name any zone, such as Europe/Oslo, and not only one that is offered.
    answer = inquiry.answer("zone")
    if answer:
        choices |= same(answer)

    doubt = f"'{header.text}' may be in local time, and does not say how far from UTC"
    return parse_zone(inquiry.decide("zone", "Time zone", choices, likely, doubt, column))


def _with_times_in_utc(cell: str, zone: tzinfo) -> str:
    """Return a cell with each of its times in UTC. `zone` is for those that give none of their own."""
    # The pieces are times and separators by turns.
    pieces = _BETWEEN_TIMES.split(cell)
    pieces[::2] = [_in_utc(time, zone) for time in pieces[::2]]
    return "".join(pieces)


def _in_utc(text: str, zone: tzinfo) -> str:
    """Return one time in UTC. Other text is left as it is, for the cell's parser to say what is wrong."""
    try:
        moment = parse_as_written(text.strip())
    except InputError:
        return text
    if not moment.tzinfo:
        moment = in_zone(moment, zone)
    return format_iso(moment.astimezone(UTC))
