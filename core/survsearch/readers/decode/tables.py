"""Rows of text from a workbook, from delimited text, or from any format that lists fixes."""

import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from survsearch import limits
from survsearch.errors import InputError
from survsearch.notation.encodings import decode, parse_xml
from survsearch.notation.spreadsheet import NumberedRows, split_rows
from survsearch.notation.units import unit_named
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.json_records import json_rows
from survsearch.readers.decode.loggers import igc_rows, nmea_rows
from survsearch.readers.decode.markup import xml_rows
from survsearch.readers.decode.rows import Rows
from survsearch.readers.decode.sources import Source
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet


def tables_in(source: Source, inquiry: Inquiry) -> list[Rows]:
    """A workbook's sheets, or the ways in which a text might be split."""
    if source.format in ("netcdf", "grib"):
        raise InputError(
            f"it is {'GRIB' if source.format == 'grib' else 'NetCDF'}, and a table is needed here"
        )
    limits.require_at_most(source.path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    if source.format == "workbook":
        return _sheets(source)
    _require_few_lines(source)
    text = decode(source.path.read_bytes(), inquiry.notes)
    start = text[:2000].lstrip()
    if start.startswith("<"):
        return [xml_rows(parse_xml(text.lstrip()), inquiry)]
    if re.match(r"\{|\[\s*[\[{]", start):
        return [json_rows(text, inquiry)]
    if len(re.findall(r"\$[A-Z]{5},", text[:20_000])) > text.count("\n", 0, 20_000) / 4 or "!AIVD" in start:
        return [nmea_rows(text, inquiry)]
    if start.startswith("A") and re.search(r"^HFDTE", start, re.M):
        return [igc_rows(text)]
    marks = [mark for mark in "\t;,|" if mark in text[:50_000] or mark == ","]
    return [*(Rows(partial(_delimited, text, mark)) for mark in marks), Rows(partial(_spaced, text))]


def _require_few_lines(source: Source) -> None:
    n_feeds = n_returns = 0
    with source.path.open("rb") as stream:
        is_markup = stream.read(100).lstrip(b"\xef\xbb\xbf \r\n").startswith((b"<", b"{", b"["))
        stream.seek(0)
        while not is_markup and (piece := stream.read(1 << 22)):
            n_feeds, n_returns = n_feeds + piece.count(b"\n"), n_returns + piece.count(b"\r")
    limits.require_at_most(max(n_feeds, n_returns) - 1, limits.MAX_TABLE_ROWS, "rows")


def _delimited(text: str, separator: str) -> NumberedRows:
    return ((number, cells) for number, cells in split_rows(text, separator) if any(cells))


def _spaced(text: str) -> NumberedRows:
    """Columns set apart by spaces. A bracket stays with the word before it."""
    for number, line in enumerate(text.splitlines(), 1):
        if cells := re.findall(
            r"[(\[][^)\]]{0,40}[)\]](?!\S)|\S+(?: [(\[][^)\]]{0,40}[)\]])?", line.removeprefix("#")
        ):
            yield number, cells


def _sheets(source: Source) -> list[Rows]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(
                io.BytesIO(source.path.read_bytes()), read_only=True, data_only=True
            )
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"it is not a readable xlsx workbook ({error!s:.80})") from None
    return [Rows(partial(_sheet_rows, sheet), sheet=sheet.title) for sheet in shown or book.worksheets]


def _sheet_rows(sheet: "ReadOnlyWorksheet") -> NumberedRows:
    sheet.reset_dimensions()  # some programs write a wrong size
    try:
        for number, row in enumerate(islice(sheet.iter_rows(), 1_048_576), 1):
            if any(cells := [_as_shown(cell.value, cell.number_format) for cell in row]):
                yield number, cells
    except Exception as error:
        raise InputError(f"its sheet '{sheet.title}' is damaged ({error!s:.80})") from None


def _as_shown(value: object, number_format: str | None) -> str:
    """A cell's format may hold its unit or its hemisphere, as 0.0"°W" does."""
    if isinstance(value, int | float) and number_format and '"' in number_format:
        sections = number_format.split(";")
        has_own = value < 0 and len(sections) > 1
        words = "".join(re.findall(r'"([^"]*)"', sections[has_own])).strip()
        if unit_named(words) or meaning(words.strip("° "), "side"):
            return f"{abs(value) if has_own and '-' not in sections[1] else value} {words}"
    return _cell_text(value)


def _cell_text(value: object) -> str:
    if isinstance(value, datetime) and value.year <= 1900:  # a time of day, on the spreadsheet's day zero
        value = value.time()
    if isinstance(value, timedelta) and value < timedelta(days=1):
        value = (datetime.min + abs(value)).time()
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
