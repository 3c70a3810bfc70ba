"""Lay out a table whose header is not understood, or that has none, as the planner says or as is likely.

The data is found by its shape: it is the first run of rows with numbers in them that are as wide as most
such rows. A row of words just above it is likely to be the header. Lines further up may be a legend, such as
"Col 4 = Longitude (positive west)". A legend's words become the columns' headers, so that the units and the
signs in them are heeded.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.remarks import NUMBERED_LEGEND
from survsearch.readers.identify.row_kinds import continues_header, has_no_data
from survsearch.readers.identify.sheet import Layout, guessed_layout, merged_headers
from survsearch.readers.inquiry import Inquiry, same

HEADER_ROW = "header_row"  # the question's name
_NO_HEADER = "none"

# These limits are assumptions. Larger ones would allow odder tables, and make every such file slower to open.
_ROWS_READ = 200
_MOST_COLUMNS = 1000
_SAMPLE_ROWS = 50
_MOST_CHARACTERS_SHOWN = 40  # of a row that is offered as the header

# A line that explains a short header: "X2 = longitude", "# FF: wind speed".
_NAMED_LEGEND = re.compile(r"\W*(?P<key>\w+)\s*[=:]\s*(?P<words>\S.*)")


def unnamed_layout(tables: Sequence[Rows], inquiry: Inquiry) -> Layout:
    """Return the layout with the header that the planner chose, or else the likely one.

    The tables are a workbook's sheets, or the ways in which one text might be split into cells.
    """
    with_data = [rows for rows in tables if _width_of_data(_first_rows(rows)) > 1]
    if not with_data or with_data[0].noun != "row":  # records, as in JSON, have their keys for a header
        return guessed_layout(tables)

    rows = _chosen_table(with_data, inquiry)
    numbered = _first_rows(rows)
    head = list(numbered.values())
    width = _width_of_data(numbered)
    first_data = next(at for at, cells in enumerate(head) if len(cells) == width and _is_data(cells))

    top = _chosen_header(numbered, first_data, width, inquiry)
    if top is None:
        top = first_data
        header_rows = []
    elif top + 1 < first_data and _is_row_of_units(head[top + 1], head[top]):
        header_rows = head[top : top + 2]
    else:
        header_rows = [head[top]]

    end = max(top + len(header_rows), first_data)
    titles = head[:top] + head[top + len(header_rows) : end]
    headers = merged_headers(header_rows) or [""] * width
    return Layout(
        rows=rows,
        titles=titles,
        headers=_explained(headers, titles),
        header_rows=header_rows,
        sample=head[end : end + _SAMPLE_ROWS],
        n_rows_before_data=end,
    )


def _first_rows(rows: Rows) -> dict[int, list[str]]:
    """Read the cells of a table's first rows, by their numbers in the file."""
    return {number: cells[:_MOST_COLUMNS] for number, cells in islice(rows.read(), _ROWS_READ)}


def _is_data(cells: list[str]) -> bool:
    """Return whether a row has a number or a time in it, and is no line of a legend."""
    is_comment = cells[0] == "#" or cells[0].startswith("# ")
    return not has_no_data(cells) and not is_comment and not NUMBERED_LEGEND.match(" ".join(cells))


def _width_of_data(numbered: dict[int, list[str]]) -> int:
    """Return the commonest number of cells in the rows of data, or 0 if there are no such rows."""
    widths = Counter(len(cells) for cells in numbered.values() if _is_data(cells))
    return max(widths, key=lambda width: widths[width], default=0)


def _chosen_table(tables: Sequence[Rows], inquiry: Inquiry) -> Rows:
    """Return the sheet that the planner chose, or else the first. Of a text's splits, return the first."""
    by_sheet = {rows.sheet: rows for rows in tables if rows.sheet}
    if len(by_sheet) <= 1:
        return tables[0]
    return by_sheet[inquiry.decide("sheet", "Sheet", same(*by_sheet), likely=tables[0].sheet)]


def _is_row_of_units(cells: list[str], above: list[str]) -> bool:
    """Return whether a row gives the units of the header above it."""
    return len(cells) == len(above) and continues_header(cells)


def _chosen_header(
    numbered: dict[int, list[str]], first_data: int, width: int, inquiry: Inquiry
) -> int | None:
    """Return the index of the header among the first rows, or None if the table has none.

    first_data: the index of the first row of data. It is offered too, since a header may be of numbers.
    width: the number of cells in a row of data.
    """
    numbers = [str(number) for number in numbered]
    head = list(numbered.values())

    likely_at = None
    for at, cells in enumerate(head[:first_data]):
        is_as_wide = len(cells) == width and bool(cells[1])
        line = " ".join(cells)
        is_legend = NUMBERED_LEGEND.match(line) or _NAMED_LEGEND.match(line)
        is_units = likely_at == at - 1 and _is_row_of_units(cells, head[at - 1])
        if is_as_wide and not is_legend and not is_units:
            likely_at = at

    choices = {_NO_HEADER: "There is none"}
    for at, cells in enumerate(head):
        if at <= first_data or numbers[at] == inquiry.answer(HEADER_ROW):
            choices[numbers[at]] = f"Row {numbers[at]}: {', '.join(cells):.{_MOST_CHARACTERS_SHOWN}}"

    likely = _NO_HEADER if likely_at is None else numbers[likely_at]
    chosen = inquiry.decide(HEADER_ROW, "Header", choices, likely)
    return None if chosen == _NO_HEADER else numbers.index(chosen)


def _explained(headers: list[str], titles: list[list[str]]) -> list[str]:
    """Return the headers with the words that a legend gives for each, by its number or by its name."""
    by_number = {}
    by_name = {}
    for cells in titles:
        line = " ".join(cells)
        numbered = NUMBERED_LEGEND.match(line)
        named = _NAMED_LEGEND.match(line)
        if numbered:
            by_number[int(numbered["number"])] = line[numbered.end() :].strip()
        if named:
            by_name[named["key"]] = named["words"].strip()

    # A programmer's legend counts from 0.
    first_number = 0 if 0 in by_number else 1
    explained = []
    for number, header in enumerate(headers, first_number):
        words = by_name.get(header) or by_number.get(number, "")
        explained.append(f"{header} {words}".strip())
    return explained
