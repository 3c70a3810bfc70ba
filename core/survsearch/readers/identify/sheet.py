"""Find a table's header among its rows, and collect the data below it.

A file does not say where its header is. So `layouts_of` reads only the first rows, and offers each likely one
as the header in turn. The caller takes the first `Layout` whose headers name what it needs. Then `sheet_of`
reads the whole table once into a `Sheet`, which keeps only the columns that are wanted.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice, zip_longest
from typing import NamedTuple, TypeVar

from survsearch import limits
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.units import unit_named
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.headers import header_of, role_of
from survsearch.readers.identify.row_kinds import (
    continues_header,
    has_no_data,
    is_another_header,
    is_comment,
    is_mostly_data,
    is_remark,
    is_row_of_groups,
    is_title,
    labels_a_total,
)
from survsearch.readers.inquiry import Inquiry

_Value = TypeVar("_Value")

# These limits are assumptions. Larger ones would allow odder tables, and make every file slower to open.
_HEADER_WITHIN_ROWS = 150
_MOST_HEADER_ROWS = 3  # the names and the rows of units under them; a row of groups above is extra
_SAMPLE_ROWS = 50
_MOST_COLUMNS = 1000
_MOST_FOOTERS = 20
_ROWS_BETWEEN_SIZE_CHECKS = 10_000

# Where the header must be guessed, these are assumptions too.
_ROWS_TO_MEASURE_WIDTH = 5
_FEWEST_ROWS_UNDER_GUESSED_HEADER = 2

# In a narrower table, a row of data in words would look just like a remark.
_FEWEST_COLUMNS_TO_SKIP_REMARKS = 3

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d")  # "9:30"
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+")  # "2026-09-14", "14/Sep/26"


@dataclass(frozen=True, eq=False)
class Layout:
    """One way to see a table, with certain rows as its header. Only its first rows have been read."""

    rows: Rows
    titles: list[list[str]]  # the rows above the header
    headers: list[str]  # for each column, joined with any units below it and any group above it
    header_rows: list[list[str]]  # as they are written
    sample: list[list[str]]  # the first rows of data
    n_rows_before_data: int

    def cells(self, column: int) -> list[str]:
        """Return the column's cells in the sample, without the blank ones."""
        return [cells[column] for cells in self.sample if column < len(cells) and cells[column]]


def layouts_of(rows: Rows, *, may_merge: bool = True) -> Iterator[Layout]:
    """Yield a layout for each row that could be the header, from the top down.

    With `may_merge`, a header takes in rows of units below it, and a row of groups above it.
    """
    head = _first_rows(rows, _HEADER_WITHIN_ROWS + _SAMPLE_ROWS)
    for at, cells in enumerate(head[:_HEADER_WITHIN_ROWS]):
        if is_mostly_data(cells):
            continue

        end = at + 1
        if may_merge and _is_written_as_table(rows):
            end = _end_of_header(head, at)
        if end > at + 1 and is_title(cells, head[at + 1]):
            continue

        top = at
        if may_merge and at > 0 and is_row_of_groups(head[at - 1], cells):
            top = at - 1

        header_rows = head[top:end]
        yield Layout(
            rows=rows,
            titles=head[:top],
            headers=merged_headers(header_rows),
            header_rows=header_rows,
            sample=_until_another_table(head[end : end + _SAMPLE_ROWS], header_rows),
            n_rows_before_data=end,
        )


def _first_rows(rows: Rows, n_rows: int) -> list[list[str]]:
    """Read the cells of a table's first rows."""
    return [cells[:_MOST_COLUMNS] for _, cells in islice(rows.read(), n_rows)]


def _is_written_as_table(rows: Rows) -> bool:
    """Return whether the file itself has rows. Those made from records hold no units, totals or remarks."""
    return rows.noun == "row"


def _end_of_header(head: list[list[str]], at: int) -> int:
    """Return the index of the first row below a header that starts in row `at`."""
    latest = min(at + _MOST_HEADER_ROWS, len(head))
    end = at + 1
    while end < latest and continues_header(head[end]):
        end += 1
    return end


def _until_another_table(rows: list[list[str]], header_rows: list[list[str]]) -> list[list[str]]:
    """Return the rows that come before any other table's header."""
    for at, cells in enumerate(rows):
        if is_another_header(cells, header_rows):
            return rows[:at]
    return rows


def merged_headers(header_rows: list[list[str]]) -> list[str]:
    """Join the rows of a header into one text for each column, such as "Speed (kn)".

    A merged cell is written only in its first column, but it names all the columns under it.
    """
    headers = []
    name = ""
    for top, *below in zip_longest(*header_rows, fillvalue=""):
        detail = " ".join(cell for cell in below if cell)
        is_under_merged_cell = detail and not top
        if not is_under_merged_cell:
            name = top
        if name and detail:
            headers.append(f"{name} ({detail})")
        else:
            headers.append(name or detail)
    return headers


def with_units_row(layout: Layout) -> Layout:
    """Move the first row of data into the header, if it holds nothing but units and zones.

    This is stricter than the merging in `layouts_of`, and is for tables whose data may be words too.
    """
    if not layout.sample:
        return layout
    first_row = layout.sample[0]
    filled = [cell for cell in first_row if cell]
    if not filled or not all(unit_named(cell) or meaning(cell, "zone") for cell in filled):
        return layout

    header_rows = [*layout.header_rows, first_row]
    return replace(
        layout,
        headers=merged_headers(header_rows),
        header_rows=header_rows,
        sample=layout.sample[1:],
        n_rows_before_data=layout.n_rows_before_data + 1,
    )


def guessed_layout(tables: Sequence[Rows]) -> Layout:
    """Guess a layout where no header is understood, so that the planner can say which column is which.

    The tables are a workbook's sheets, or the ways to split a text. The first with several columns is used.
    """
    heads = [_first_rows(rows, _SAMPLE_ROWS) for rows in tables]
    chosen = next((number for number, head in enumerate(heads) if _width_of_data(head) > 1), 0)
    head = heads[chosen]
    top = _guessed_top(head)

    if head and has_no_data(head[top]):
        headers = head[top]
        header_rows = [headers]
    else:
        headers = [""] * max(map(len, head), default=0)
        header_rows = []
    end = top + len(header_rows)
    return Layout(
        rows=tables[chosen],
        titles=head[:top],
        headers=headers,
        header_rows=header_rows,
        sample=head[end:],
        n_rows_before_data=end,
    )


def _width_of_data(head: list[list[str]]) -> int:
    """Return the fewest cells in any of some middle rows, which are likely to be past the titles."""
    middle = len(head) // 2
    return min(map(len, head[middle : middle + _ROWS_TO_MEASURE_WIDTH]), default=0)


def _guessed_top(head: list[list[str]]) -> int:
    """Return where the table starts: at a row of words as wide as the data, or else at any row that wide."""
    width = _width_of_data(head)
    for at, cells in enumerate(head[:-_FEWEST_ROWS_UNDER_GUESSED_HEADER]):
        if len(cells) == width and has_no_data(cells):
            return at
    for at, cells in enumerate(head):
        if len(cells) >= width:
            return at
    return 0


@dataclass(frozen=True, eq=False)
class Sheet:
    """The data of a whole table, in the columns that are needed."""

    layout: Layout
    columns: dict[int, list[str]]  # by the column's index, its cell in each row of data
    row_numbers: list[int]  # for each row of data, its number in the file
    footers: list[list[str]]  # the first rows of words that were found among or below the data
    later_tables: list[int]  # the numbers of the rows where the header comes again, under a new title

    def name(self, column: int) -> str:
        """Return what a message calls a column: its header, or else its number."""
        return self.layout.headers[column] or f"column {column + 1}"

    def where(self, row: int, column: int) -> str:
        """Return what a message calls a cell, such as "row 12, Speed". `row` counts rows of data from 0."""
        return f"{self.layout.rows.noun} {self.row_numbers[row]}, {self.name(column)}"

    def parsed(
        self, column: int, parse: Callable[[str], _Value], texts: list[str] | None = None
    ) -> list[_Value]:
        """Parse a column's cells, or the `texts` given in their place. An error names its row and column.

        Each distinct text is parsed only once, since long tables repeat themselves.
        """
        if texts is None:
            texts = self.columns[column]
        values: dict[str, _Value] = {}
        for row, text in enumerate(texts):
            if text in values:
                continue
            try:
                values[text] = parse(text)
            except InputError as error:
                # The same error goes on, so that a question keeps its choices.
                error.args = (f"{self.where(row, column)}: {error}",)
                raise
        return [values[text] for text in texts]

    def without(self, unwanted: Sequence[bool], why: str, inquiry: Inquiry) -> "Sheet":
        """Leave out the unwanted rows, with a note. `why` describes them, as "with no time" does."""
        if not any(unwanted):
            return self
        noun = self.layout.rows.noun
        if all(unwanted):
            raise InputError(f"every {noun} is one {why}")

        skipped = list(compress(self.row_numbers, unwanted))
        inquiry.note(f"Skipped {counted(len(skipped), noun)} {why}, from {noun} {skipped[0]}.")

        wanted = [not is_unwanted for is_unwanted in unwanted]
        columns = {column: list(compress(texts, wanted)) for column, texts in self.columns.items()}
        return replace(self, columns=columns, row_numbers=list(compress(self.row_numbers, wanted)))


def sheet_of(layout: Layout, places: Collection[int], inquiry: Inquiry) -> Sheet:
    """Read all the data in the columns with these indices. Totals and remarks are skipped, with a note."""
    collector = _Collector(layout, places)
    may_have_totals = _is_written_as_table(layout.rows)
    for number, cells in islice(layout.rows.read(), layout.n_rows_before_data, None):
        if may_have_totals and labels_a_total(cells[0]):
            collector.totals.append(number)
        elif collector.row_numbers and is_another_header(cells, layout.header_rows):
            if not _continues_first_table(layout, places, cells, number):
                inquiry.warn(f"Skipped the table from row {number}, which has other columns.")
                break
            collector.add_repeated_header(number)
        elif cells in layout.header_rows:
            collector.add_repeated_header(number)
        elif is_comment(cells):
            collector.remarks.append(_Remark(number, cells))
        else:
            collector.add_data_or_remark(number, cells)
    return collector.finish(inquiry)


class _Remark(NamedTuple):
    """A row of words among or below the data."""

    number: int
    cells: list[str]


class _Collector:
    """The rows below a header, sorted by kind as they are read."""

    def __init__(self, layout: Layout, wanted_columns: Collection[int]) -> None:
        self._layout = layout
        self._width = len(layout.headers)
        self._may_have_remarks = (
            _is_written_as_table(layout.rows) and self._width >= _FEWEST_COLUMNS_TO_SKIP_REMARKS
        )
        self._n_wanted = len(wanted_columns)
        self._columns: dict[int, list[str]] = {column: [] for column in wanted_columns}
        self._later_tables: list[int] = []
        self.row_numbers: list[int] = []  # of the rows of data
        self.totals: list[int] = []  # the numbers of the rows that sum up others
        self.remarks: list[_Remark] = []

    def add_data_or_remark(self, number: int, cells: list[str]) -> None:
        """Keep the wanted cells of a row, unless it is a sentence below some data."""
        n_rows = len(self.row_numbers)
        if n_rows % _ROWS_BETWEEN_SIZE_CHECKS == 0:
            limits.require_at_most(n_rows * self._n_wanted, limits.MAX_PATH_STEPS, "values")
        if n_rows and self._may_have_remarks and is_remark(cells):
            self.remarks.append(_Remark(number, cells))
            return

        if len(cells) > self._width and any(cells[self._width :]):
            cells = _with_date_and_time_joined(cells, self._width, number)
        self.row_numbers.append(number)
        n_cells = len(cells)
        for column, texts in self._columns.items():
            texts.append(cells[column] if column < n_cells else "")

    def add_repeated_header(self, number: int) -> None:
        """Record that a new table starts here, if a new title stands between the last data and this row.

        A header under the first title again, or under "Page 2", only starts a new page of the same table.
        """
        if not self.remarks or not self.row_numbers:
            return
        title = self.remarks[-1]
        if title.number <= self.row_numbers[-1]:
            return
        if title.cells not in self._layout.titles and "page" not in title.cells[0].lower():
            self._later_tables.append(number)

    def finish(self, inquiry: Inquiry) -> Sheet:
        """Return the sheet, and note the rows that were skipped."""
        if not self.row_numbers:
            raise InputError("it has a header, but no rows below it")
        if self.remarks:
            first = self.remarks[0]
            how_many = counted(len(self.remarks), "row")
            words = " ".join(first.cells)
            inquiry.note(f"Skipped {how_many} of words, from row {first.number}: '{words:.60}'.")
        if self.totals:
            inquiry.note(f"Skipped row {self.totals[0]}, which sums up the others.")

        footers = [remark.cells for remark in self.remarks[:_MOST_FOOTERS]]
        return Sheet(self._layout, self._columns, self.row_numbers, footers, self._later_tables)


def _continues_first_table(
    layout: Layout, wanted_columns: Collection[int], cells: list[str], number: int
) -> bool:
    """Return whether the rows under a second header continue the first table, or else are of other things.

    A table of the same things in other columns or units is an error: it can be neither joined nor ignored.
    """
    wanted = {column: header_of(layout.headers[column]) for column in wanted_columns}
    first = {column: header for column, header in wanted.items() if role_of(header)}
    second = [header_of(cell) for cell in cells]
    if all(column < len(second) and second[column].terms == first[column].terms for column in first):
        return True

    first_roles = {role_of(header) for header in first.values()}
    second_roles = {role_of(header) for header in second}
    if first_roles <= second_roles:
        raise InputError(
            f"row {number} starts a table with other columns or units: give it a file of its own"
        )
    return False


def _with_date_and_time_joined(cells: list[str], width: int, number: int) -> list[str]:
    """Mend a row that is wider than its header by joining a date to its time of day, or else refuse it.

    Where spaces set the columns apart, they also split "2026-09-14 10:30" in two.
    """
    time_at = next((at for at in range(1, len(cells)) if _TIME_OF_DAY.match(cells[at])), None)
    if time_at is None or len(cells) != width + 1 or not _DATE.fullmatch(cells[time_at - 1]):
        raise InputError(
            f"row {number} has more values than the header; is a decimal comma also the separator?"
        )
    date_at = time_at - 1
    return [*cells[:date_at], f"{cells[date_at]} {cells[time_at]}", *cells[time_at + 1 :]]
