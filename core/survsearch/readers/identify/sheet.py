"""Find a table's header among its rows, and the rows that are data below it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain, compress, islice, takewhile, zip_longest
from typing import TypeVar

from survsearch import limits
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.units import unit_named
from survsearch.notation.vocabulary import meaning
from survsearch.notation.zones import OFFSET
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.headers import RANGE, Header, header_of, role_of
from survsearch.readers.inquiry import Inquiry

_Value = TypeVar("_Value")
_HEADER_WITHIN_ROWS = 150
_SAMPLE_ROWS = 50
_MOST_COLUMNS = 1000
_OF_TIME = {"time", "date", "year", "month", "day", "hour", "zone", "half"}
_DATA = re.compile(r"[+-]?[.,]?\d[^A-Za-z]*$|\d{4}-\d\d|\d.*\d:\d\d|\d{6}Z")
_NO_UNIT = re.compile(r"1(e-\d)?")  # as the CF conventions write it
_CLOCK = re.compile(r"\d\d?:\d\d")


@dataclass(frozen=True, eq=False)
class Layout:
    """One way to see a table. Only its first rows have been read."""

    rows: Rows
    titles: list[list[str]]  # the rows above the header
    headers: list[str]  # with any row of units below, and of groups above
    written: list[list[str]]  # the header's rows
    sample: list[list[str]]
    n_above: int  # rows before the data

    def cells(self, column: int) -> list[str]:
        """Those of the sample that are not blank."""
        return [cells[column] for cells in self.sample if column < len(cells) and cells[column]]


def _is_words(cells: Sequence[str]) -> bool:
    return not any(_DATA.match(cell) for cell in cells)


def _is_known(cells: Sequence[str]) -> bool:
    """Whether a row has no values, and is mostly names and units, or gives a speed's unit."""
    headers = [header_of(cell) for cell in cells if cell and not _NO_UNIT.fullmatch(cell)]
    n_known = sum(bool(header.terms) and not header.unknown for header in headers)
    has_speed_unit = any(meaning(header.text, "speed") for header in headers)
    return (
        n_known > 0 and not any(map(_is_value, headers)) and (2 * n_known >= len(headers) or has_speed_unit)
    )


def _is_value(cell: Header) -> bool:
    if cell.said("since") or cell.said("level"):
        return False
    return bool(
        re.search(
            r"^[+-]?[.,]?\d|\d\d", re.sub(rf"(UTC|GMT) ?{OFFSET}|WGS ?84|8601", "", RANGE.sub("", cell.text))
        )
    )


def layouts_of(rows: Rows, *, may_merge: bool = True) -> Iterator[Layout]:
    """With each likely row as the header in turn."""
    head = [cells[:_MOST_COLUMNS] for _, cells in islice(rows.read(), _HEADER_WITHIN_ROWS + _SAMPLE_ROWS)]
    for at, cells in enumerate(head[:_HEADER_WITHIN_ROWS]):
        if 2 * sum(bool(_DATA.match(cell)) for cell in cells) >= sum(map(bool, cells)):
            continue
        top, end = at, at + 1
        while may_merge and rows.noun == "row" and end < min(at + 3, len(head)) and _is_known(head[end]):
            end += 1
        if end > at + 1 and _is_title(cells, head[at + 1]):
            continue
        if may_merge and at and _is_grouping(head[at - 1], cells):
            top = at - 1
        written = head[top:end]
        sample = takewhile(partial(_is_of_table, written), head[end : end + _SAMPLE_ROWS])
        yield Layout(rows, head[:top], _merged(written), written, list(sample), end)


def _is_of_table(written: list[list[str]], cells: list[str]) -> bool:
    """Another table's header begins as this one's does, and goes on otherwise."""
    return cells[0] != written[0][0] or not all(cells[:3]) or cells in written or not _is_words(cells)


def _goes_on(layout: Layout, places: Collection[int], cells: list[str], number: int) -> bool:
    """Whether the table under a second header continues the first, or else is of other things."""
    needed = {place: header for place in places if role_of(header := header_of(layout.headers[place]))}
    again = [header_of(cell) for cell in cells]
    if all(place < len(again) and again[place].terms == header.terms for place, header in needed.items()):
        return True
    if {*map(role_of, needed.values())} <= {*map(role_of, again)}:
        raise InputError(
            f"row {number} starts a table with other columns or units: give it a file of its own"
        )
    return False


def with_units_row(layout: Layout) -> Layout:
    """For tables whose data may be words too, so that only plain units count."""
    below = layout.sample[0] if layout.sample else []
    if not any(below) or not all(not cell or unit_named(cell) or meaning(cell, "zone") for cell in below):
        return layout
    written = [*layout.written, below]
    return replace(
        layout,
        headers=_merged(written),
        written=written,
        sample=layout.sample[1:],
        n_above=layout.n_above + 1,
    )


def _is_title(cells: list[str], below: list[str]) -> bool:
    """Over a row that is a whole header by itself. A spreadsheet pads a title with blank cells."""
    if len(below) > 1 == len(cells):
        return True
    lower = [header_of(cell) for cell in below]
    if sum(bool(header.said("quantity")) for header in lower) < 2 or not any(map(_names_a_value, lower)):
        return False
    named = [header_of(cell) for cell in cells if cell]
    is_covered = all(under for cell, under in zip(cells, below, strict=False) if cell)
    is_prose = 2 * sum(bool(header.unknown) or not role_of(header) for header in named) > len(named)
    is_of_flows = not all(cells) and any(
        {"wind", "current"} & set(header.said("subject")) for header in named
    )
    return is_covered and ((len(named) == 1 and bool(cells[0])) or (is_prose and not is_of_flows))


def _names_a_value(header: Header) -> bool:
    """A row of units may name the parts of a time too, as "yr mo dy" does."""
    return bool({*header.said("quantity"), *header.said("short"), *header.said("subject")} - _OF_TIME)


def _is_grouping(above: list[str], cells: list[str]) -> bool:
    named = [header_of(cell) for cell in above if cell]
    is_spread = len(above) > 1 and len(above) <= len(cells) and (len(named) > 1 or not above[0])
    return is_spread and all(role_of(header) and not header.unknown for header in named)


def _merged(written: list[list[str]]) -> list[str]:
    """A merged cell names all the columns below it."""
    headers, over = [], ""
    for top, *below in zip_longest(*written, fillvalue=""):
        lower = " ".join(filter(None, below))
        over = top or (over if lower else "")
        headers.append(f"{over} ({lower})" if over and lower else over or lower)
    return headers


def guessed_layout(tables: Sequence[Rows]) -> Layout:
    """Where no header is understood: the widest split, for the planner to say which column is which."""
    heads = [[cells[:_MOST_COLUMNS] for _, cells in islice(rows.read(), _SAMPLE_ROWS)] for rows in tables]
    widths = [min(map(len, head[len(head) // 2 :][:5]), default=0) for head in heads]
    best = next((at for at, width in enumerate(widths) if width > 1), 0)
    head, width = heads[best], widths[best]
    fitting = (at for at, cells in enumerate(head[:-2]) if len(cells) == width and _is_words(cells))
    at = next(chain(fitting, (at for at, cells in enumerate(head) if len(cells) >= width)), 0)
    if head and _is_words(head[at]):
        return Layout(tables[best], head[:at], head[at], [head[at]], head[at + 1 :], at + 1)
    return Layout(tables[best], head[:at], [""] * max(map(len, head), default=0), [], head[at:], at)


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells of the columns that are needed, by place."""

    layout: Layout
    columns: dict[int, list[str]]
    row_numbers: list[int]
    footers: list[list[str]]
    later_tables: list[int]  # the rows where the header comes again, under a new title

    def name(self, column: int) -> str:
        return self.layout.headers[column] or f"column {column + 1}"

    def where(self, row: int, column: int) -> str:
        return f"{self.layout.rows.noun} {self.row_numbers[row]}, {self.name(column)}"

    def parsed(
        self, column: int, parse: Callable[[str], _Value], texts: list[str] | None = None
    ) -> list[_Value]:
        """Each distinct text is parsed once. A fault names its row and column."""
        texts = self.columns[column] if texts is None else texts
        values: dict[str, _Value] = {}
        for row, text in enumerate(texts):
            if text not in values:
                try:
                    values[text] = parse(text)
                except InputError as error:
                    error.args = (f"{self.where(row, column)}: {error}",)
                    raise
        return [values[text] for text in texts]

    def without(self, unwanted: Sequence[bool], why: str, inquiry: Inquiry) -> "Sheet":
        if not any(unwanted):
            return self
        noun, first = self.layout.rows.noun, self.row_numbers[list(unwanted).index(True)]
        if all(unwanted):
            raise InputError(f"every {noun} is one {why}")
        inquiry.note(f"Skipped {counted(sum(unwanted), noun)} {why}, from {noun} {first}.")
        wanted = [not is_unwanted for is_unwanted in unwanted]
        columns = {place: list(compress(texts, wanted)) for place, texts in self.columns.items()}
        return replace(self, columns=columns, row_numbers=list(compress(self.row_numbers, wanted)))


def sheet_of(layout: Layout, places: Collection[int], inquiry: Inquiry) -> Sheet:
    """Comments, totals and the remarks below a table are no data."""
    width = len(layout.headers)
    columns: dict[int, list[str]] = {place: [] for place in places}
    row_numbers: list[int] = []
    remarks: list[tuple[int, list[str]]] = []
    totals, later_tables = [], []
    for number, cells in islice(layout.rows.read(), layout.n_above, None):
        if layout.rows.noun == "row" and _is_total(cells[0]):
            totals.append(number)
            continue
        is_reworded = row_numbers and layout.written and not _is_of_table(layout.written, cells)
        if is_reworded and not _goes_on(layout, places, cells, number):
            inquiry.warn(f"Skipped the table from row {number}, which has other columns.")
            break
        if is_reworded or cells in layout.written:
            titles = [title for at, title in remarks[-1:] if row_numbers and at > row_numbers[-1]]
            if titles and titles[0] not in layout.titles and "page" not in titles[0][0].lower():
                later_tables.append(number)
            continue
        if cells[0].startswith("#") and (not any(cells[1:]) or _is_words(cells)):
            remarks.append((number, cells))
            continue
        if len(row_numbers) % 10_000 == 0:
            limits.require_at_most(len(row_numbers) * len(places), limits.MAX_PATH_STEPS, "values")
        if width > 2 and row_numbers and layout.rows.noun == "row" and _is_remark(cells):
            remarks.append((number, cells))
            continue
        if any(cells[width:]):
            cells = _with_clock_joined(cells, width, number)
        row_numbers.append(number)
        for place, texts in columns.items():
            texts.append(cells[place] if place < len(cells) else "")
    if not row_numbers:
        raise InputError("it has a header, but no rows below it")
    for number, cells in remarks[:1]:
        inquiry.note(
            f"Skipped {counted(len(remarks), 'row')} of words, from row {number}: '{' '.join(cells):.60}'."
        )
    if totals:
        inquiry.note(f"Skipped row {totals[0]}, which sums up the others.")
    return Sheet(layout, columns, row_numbers, [cells for _, cells in remarks[:20]], later_tables)


def _is_remark(cells: list[str]) -> bool:
    """A sentence in the first cell, and no figures beside it."""
    return (
        cells[0][:1].isalpha()
        and (" " in cells[0] or ":" in cells[0])
        and _is_words(cells[1:])
        and (not any(cells[1:]) or len(cells) < 3)
    )


def _with_clock_joined(cells: list[str], width: int, number: int) -> list[str]:
    """Where spaces set columns apart, they also split a date from its time of day."""
    at = next((at for at in range(1, len(cells)) if _CLOCK.match(cells[at])), 0)
    if not at or len(cells) != width + 1 or not re.fullmatch(r"\d+[-/.]\w+[-/.]\d+", cells[at - 1]):
        raise InputError(
            f"row {number} has more values than the header; is a decimal comma also the separator?"
        )
    return [*cells[: at - 1], f"{cells[at - 1]} {cells[at]}", *cells[at + 1 :]]


@lru_cache(maxsize=1000)
def _is_total(cell: str) -> bool:
    return cell[:1].isalpha() and meaning(cell, "cell") == "total"
