"""Rows of cells as spreadsheets copy and open them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from survsearch.errors import InputError

NumberedRows = Iterator[tuple[int, list[str]]]
"""Row numbers from 1, and their cells."""

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_SEMICOLON_ROW = re.compile(r"^[^;\n]*;[^;\n]*;|^[\d.,]+;[\d.,]+$", re.M)


def split_rows(text: str, separator: str) -> NumberedRows:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [_unguarded(cell.strip()) for cell in cells]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be read ({error})") from None


def pasted_cells(text: str) -> list[list[str]]:
    """A spreadsheet's clipboard: tabs between cells. Other separators count only if a tab is not used."""
    separator = ";" if "\t" not in text and _SEMICOLON_ROW.search(text) else "\t"
    return [cells or [""] for _, cells in split_rows(text.rstrip("\r\n"), separator)]


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_START) else text


def delimited(rows: Iterable[Sequence[object]], separator: str = ",", decimal: str = ".") -> str:
    """Text that a spreadsheet could take for a formula gets a leading apostrophe."""

    def written(value: object) -> object:
        if isinstance(value, float):
            return repr(float(value)).removesuffix(".0").replace(".", decimal)
        if isinstance(value, str) and value.lstrip("'").startswith(_FORMULA_START):
            return "'" + value
        return value

    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([written(value) for value in row] for row in rows)
    return text.getvalue()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], semicolons: bool = False) -> bytes:
    """With `semicolons`, decimal commas too. Excel needs the byte-order mark to read other scripts,
    but other readers stumble on it, so plain ASCII goes without."""
    text = delimited(chain([header], rows), *((";", ",") if semicolons else (",", ".")))
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
