"""A table's description, and how typed, pasted or imported text changes the case."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.case.case import Case
from survsearch.disk import PathLike, naming
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.numbers import counted, parse_amount, parse_number, parse_whole, uses_decimal_comma
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.readers.identify.columns import note_unread
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.parameters import Headings, Parameter, header_key, in_own_unit, read_parameters
from survsearch.reports.previews import Preview

Parse = Callable[[str, bool], object]
"""Reads a cell's text. The flag says that its column is known to use decimal commas."""
Write = Callable[..., Case]
"""Takes the case, some rows, and a list of what `Parse` gave for them."""
Block = tuple[int, Sequence[int], Sequence[str]]
"""A column, some of its rows, and a text for each."""
Faults = dict[tuple[int, int], tuple[str, str]]
"""The text and what is wrong with it, by row and column."""

_MOST_FAULTS = 1000


@dataclass(frozen=True)
class Column:
    title: str  # in words, with the paper's symbol in brackets
    unit: str
    tip: str
    read: Callable[[int], object]  # a row's str, bool, number or None
    parse: Parse | None = None  # None where it cannot be edited
    write: Write | None = None
    choices: tuple[str, ...] = ()
    stand_in: Callable[[int], str] | None = None  # shown faintly in place of a value that nobody entered
    synonyms: tuple[str, ...] = ()
    brief: Callable[[int], str] | None = None  # on screen, in place of a long value
    heading: str = ""  # on screen, in place of the title and the unit
    measure: str = ""  # the unit that a header's own is converted to, or "UTC"

    @property
    def parameter(self) -> Parameter:
        return Parameter((self.title, *self.synonyms), self.measure, self.unit)


@dataclass(frozen=True)
class Table:
    key: str  # the header of the row numbers
    n_rows: int
    columns: list[Column]
    resize: Callable[[Case, int], Case] | None = None  # where text can add rows
    replaced_by: str = ""  # a file with this column starts every row afresh


def amount(least: float = 0, most: float = 1e12, *, optional: bool = False, unit: str = "") -> Parse:
    return lambda text, comma: (
        None if optional and not text.strip() else parse_amount(text, least, most, unit, comma=comma)
    )


def share(most: float = 1e12) -> Parse:
    """Also as 1/3 or 30 %."""

    def parse(text: str, comma: bool) -> float:
        above, slash, below = re.sub(r"%\s*$", "/100", text).partition("/")
        if not slash:
            return parse_number(text, 0, most, comma=comma)
        divisor = parse_number(below, 1e-9, 1e12, comma=comma)
        return parse_number(above, 0, most * divisor, comma=comma) / divisor

    return parse


def words(text: str, comma: bool) -> str:
    if not 0 < len(text.strip()) <= 200:
        raise InputError("a name needs from 1 to 200 characters")
    return text.strip()


def yes_or_no(text: str, comma: bool) -> bool:
    said = text.strip().casefold()
    if said not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0", ""):
        raise InputError(f"'{text:.40}' is neither yes nor no")
    return said in ("yes", "y", "true", "1", "x")


def one_of(choices: Mapping[str, str] | Mapping[int, str]) -> Parse:
    def parse(text: str, comma: bool) -> object:
        for key, name in choices.items():
            if text.strip().casefold() in (name.casefold(), key):
                return key
        raise InputError(f"'{text:.40}' is not one of: {'; '.join(choices.values())}")

    return parse


def plain_value(value: object) -> object:
    """As a spreadsheet should get it."""
    value = value.item() if isinstance(value, np.generic) else value
    return "" if value is None else ("yes" if value else "no") if isinstance(value, bool) else value


def entered(
    case: Case, table_of: Callable[[Case], Table], blocks: Sequence[Block], tick: Tick = no_tick
) -> tuple[Case, Faults]:
    """Take the good values and report the bad, which never reach the case."""
    table, faults = table_of(case), Faults()
    n_rows = max((max(rows, default=-1) + 1 for _, rows, _ in blocks), default=0)
    if n_rows > table.n_rows:
        if not table.resize:
            raise InputError(f"there are only {table.n_rows:,} rows, and this needs {n_rows:,}")
        table = table_of(case := table.resize(case, n_rows))
    for number, (place, rows, texts) in enumerate(blocks):
        tick(number / len(blocks))
        column = table.columns[place]
        if not (column.parse and column.write):
            continue
        values, reasons = _parsed(column.parse, texts)
        good_rows = [row for row, text in zip(rows, texts, strict=True) if text in values]
        try:
            if good_rows:
                case = column.write(case, good_rows, [values[text] for text in texts if text in values])
        except InputError as error:
            reasons = dict.fromkeys(values, str(error)) | reasons
        for row, text in zip(rows, texts, strict=True) if reasons else ():
            if text in reasons and len(faults) < _MOST_FAULTS:
                faults[row, place] = text, reasons[text]
    return case, faults


def pasted_blocks(
    table: Table, cells: Sequence[Sequence[str]], top: int, left: int
) -> tuple[list[Block], bool]:
    """Under a header row, each column goes where its header says. Also whether there was one."""
    headings = Headings({str(place): column.parameter for place, column in enumerate(table.columns)})
    keys = (headings.key_of(text) if re.search("[A-Za-z]", text) else None for text in cells[0])
    named = [None if key is None else int(key) for key in keys]
    has_header, width = (
        len(cells) > 1 and 2 * sum(place is not None for place in named) >= len(named),
        max(map(len, cells)),
    )
    if not has_header and left + width > len(table.columns):
        raise InputError(f"it has {width} columns, and there are {len(table.columns) - left} from here")
    for text, place in zip(cells[0], named, strict=True) if has_header else ():
        if place is None and header_key(text) != header_key(table.key):
            raise InputError(f"no column is called '{text:.40}'")
    lines, blocks = cells[has_header:], list[Block]()
    for across, place in enumerate(named if has_header else range(left, left + width)):
        if place is not None:
            rows = [down for down, line in enumerate(lines) if across < len(line)]
            texts = [lines[down][across] for down in rows]
            if has_header and table.columns[place].parse:
                texts = in_own_unit(
                    texts, cells[0][across], table.columns[place].parameter, Inquiry(), across
                )
            blocks.append((place, [top + down for down in rows], texts))
    return blocks, has_header


def _parsed(parse: Parse, texts: Iterable[str]) -> tuple[dict[str, object], dict[str, str]]:
    distinct, values, reasons = set(texts), {}, {}
    comma = uses_decimal_comma(distinct)
    for text in distinct:
        try:
            values[text] = parse(text, comma)
        except InputError as error:
            reasons[text] = str(error)
    return values, reasons


def table_csv(table: Table, semicolons: bool = False, tick: Tick = no_tick) -> bytes:
    def cells(row: int) -> list[object]:
        tick(row / table.n_rows)
        return [row + 1, *(plain_value(column.read(row)) for column in table.columns)]

    return csv_bytes(
        [table.key, *(column.title for column in table.columns)], map(cells, range(table.n_rows)), semicolons
    )


def imported(
    case: Case, table_of: Callable[[Case], Table], path: PathLike, inquiry: Inquiry, tick: Tick = no_tick
) -> Case:
    """All of a file or none of it. A table that can grow takes the file's count of rows."""
    table = table_of(case)
    editable = {str(place): column for place, column in enumerate(table.columns) if column.parse}
    if not editable:
        raise InputError("this table has nothing that can be changed")
    parameters = {key: column.parameter for key, column in editable.items()} | {"key": Parameter([table.key])}
    sheet, places = read_parameters(path, parameters, inquiry)
    with naming(path):
        rows: Sequence[int] = range(len(sheet.row_numbers))
        if table.resize:
            if any(editable[key].title == table.replaced_by for key in editable.keys() & places):
                case = table.resize(case, 0)
            case = table.resize(case, len(rows))
        elif "key" in places:
            rows = sheet.parsed(places["key"], lambda text: parse_whole(text, 1, table.n_rows) - 1)
            if len(set(rows)) < len(rows):
                raise InputError(f"two rows have the same '{sheet.name(places['key'])}'")
        elif len(rows) != table.n_rows:
            raise InputError(
                f"it has {len(rows):,} rows for {table.n_rows:,}: "
                f"add a column '{table.key}' that says which is which"
            )
        blocks = [(int(key), rows, sheet.columns[places[key]]) for key in editable if key in places]
        case, faults = entered(case, table_of, blocks, tick)
        for (row, place), (_, reason) in faults.items():
            raise InputError(f"{sheet.where(rows.index(row), places[str(place)])}: {reason}")
    titles = {column.title for column in table.columns}
    our_own = [place for place, header in enumerate(sheet.layout.headers) if header in titles]
    note_unread(sheet.layout, [*places.values(), *our_own], inquiry)
    return case


def table_preview(table: Table) -> Preview:
    columns = [column for column in table.columns if column.parse][:12]
    header = [f"{column.title}\n{column.unit}".strip() for column in columns]
    rows = [[str(plain_value(column.read(row))) for column in columns] for row in range(min(table.n_rows, 8))]
    return Preview(counted(table.n_rows, table.key.lower()), header, rows)
