"""The one reader of tables: delimited text, xlsx, or cells pasted from a spreadsheet."""

import io
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from survsearch import limits
from survsearch.disk import PathLike, open_zip, read_bytes
from survsearch.errors import InputError
from survsearch.notation.encodings import decode
from survsearch.notation.numbers import plain
from survsearch.notation.spreadsheet import NumberedRows, split_rows

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_Value = TypeVar("_Value")
_HEADER_WITHIN_ROWS = 50


@dataclass(frozen=True, eq=False)
class Sheet:
    columns: dict[str, list[str]]  # by field, for the fields that the header names
    headers: dict[str, str]  # as written
    row_numbers: list[int]
    notes: list[str]
    unread: tuple[str, ...] = ()  # the other columns' headers

    def parsed(self, field: str, parse: Callable[[str], _Value]) -> list[_Value]:
        """Each distinct text is parsed once. A fault names its row and column."""
        values: dict[str, _Value] = {}
        for row, text in zip(self.row_numbers, self.columns[field], strict=True):
            if text not in values:
                try:
                    values[text] = parse(text)
                except InputError as error:
                    error.args = (f"row {row}, {self.headers[field]}: {error}",)
                    raise
        return [values[text] for text in self.columns[field]]

    def only_rows(self, keep: Sequence[bool]) -> "Sheet":
        def kept(values: list[_Value]) -> list[_Value]:
            return [value for value, wanted in zip(values, keep, strict=True) if wanted]

        columns = {field: kept(texts) for field, texts in self.columns.items()}
        return Sheet(columns, self.headers, kept(self.row_numbers), self.notes)


def header_key(text: str) -> str:
    """A header without its case, spacing, punctuation or bracketed unit."""
    text = plain(text[:200]).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"\(.*?\)|\[.*?\]", "", text)) or re.sub(r"[\W_]+", "", text)


def read_sheet(
    content: bytes,
    synonyms: Mapping[str, Iterable[str]],
    needs: Sequence[Collection[str]],
    wanted: Sequence[str] = (),
) -> Sheet:
    """Find the first row that names all the fields of one of `needs`, and read the rows below it.

    synonyms: each field's usual headers, the best first.
    wanted: the headers to ask for when none is found, if not the first of `needs`.
    """
    notes: list[str] = []
    keys = {field: [header_key(name) for name in names] for field, names in synonyms.items()}
    first_row: list[str] = []
    is_workbook = content.startswith(b"PK")
    for rows in _xlsx_tables(content, notes) if is_workbook else _text_tables(decode(content, notes)):
        for _, cells in islice(rows, _HEADER_WITHIN_ROWS):
            first_row = max(first_row, cells, key=len)
            places = _places(cells, keys)
            if any(all(field in places for field in fields) for fields in needs):
                return _below(cells, places, rows, notes)
    missing, found = ", ".join(wanted or needs[0]), ", ".join(filter(None, first_row))
    raise InputError(f"no header row names the columns {missing}; the widest row has '{found:.80}'")


def first_rows(path: PathLike, count: int = 8) -> list[str]:
    """For a preview."""
    content = read_bytes(path)
    if content.startswith(b"PK"):
        rows = next(_xlsx_tables(content, []), iter(()))
        return [" | ".join(cells)[:300] for _, cells in islice(rows, count)]
    head = content if len(content) < 200_000 else content[: content.rfind(b"\n", 0, 200_000) // 2 * 2]
    return [line[:300] for line in decode(head, []).splitlines() if line.strip()][:count]


def _places(cells: list[str], keys: Mapping[str, list[str]]) -> dict[str, int]:
    written = [header_key(cell) for cell in cells[:1000]]
    places = {}
    for field, names in keys.items():
        if name := next((name for name in names if name in written), None):
            places[field] = written.index(name)
    return places


def _below(header: list[str], places: dict[str, int], rows: NumberedRows, notes: list[str]) -> Sheet:
    written = [header_key(cell) for cell in header]
    for place in places.values():
        if written.count(written[place]) > 1:
            raise InputError(f"two columns are headed '{header[place]}': remove or rename one")
    columns: dict[str, list[str]] = {field: [] for field in places}
    row_numbers: list[int] = []
    for number, cells in rows:
        if cells == header or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        if any(cells[len(header) :]):
            hint = "is a decimal comma also the separator?"
            raise InputError(f"row {number} has more values than the header; {hint}")
        if len(row_numbers) % 10_000 == 0:
            limits.require_at_most(len(row_numbers) + 1, limits.MAX_TABLE_ROWS, "rows")
            limits.require_at_most(len(row_numbers) * len(places), limits.MAX_PATH_STEPS, "values")
        row_numbers.append(number)
        for field, place in places.items():
            columns[field].append(cells[place] if place < len(cells) else "")
    if not row_numbers:
        raise InputError("it has a header, but no rows below it")
    unread = tuple(text for place, text in enumerate(header[:1000]) if text and place not in places.values())
    headers = {field: header[place] for field, place in places.items()}
    return Sheet(columns, headers, row_numbers, notes, unread)


def _text_tables(text: str) -> Iterator[NumberedRows]:
    """The text split by each separator in turn; the one that yields the header wins."""
    for separator in "\t;,|":
        if separator in text[:20_000] or separator == ",":
            yield ((number, cells) for number, cells in split_rows(text, separator) if any(cells))


def _xlsx_tables(content: bytes, notes: list[str]) -> Iterator[NumberedRows]:
    import openpyxl

    open_zip(content)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"it is not a readable xlsx workbook ({error!s:.80})") from None
    for sheet in book.worksheets:
        if len(book.worksheets) > 1:
            notes[:] = [f"Read the sheet '{sheet.title}' alone, of {len(book.worksheets)}."]
        yield _xlsx_rows(sheet)


def _xlsx_rows(sheet: "ReadOnlyWorksheet") -> NumberedRows:
    sheet.reset_dimensions()  # some programs write a wrong size
    try:
        for number, values in enumerate(islice(sheet.iter_rows(values_only=True), 1_048_576), 1):
            if any(cells := [_cell_text(value) for value in values]):
                yield number, cells
    except Exception as error:
        raise InputError(f"its sheet '{sheet.title}' is damaged ({error!s:.80})") from None


def _cell_text(value: object) -> str:
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
