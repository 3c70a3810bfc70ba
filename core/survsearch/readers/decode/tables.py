"""This module turns any file that is not NetCDF or GRIB into rows of text.

A text file's format is told from how it begins. Plain text does not say what separates its columns, so each
possible way of splitting it is offered as a table, and a later stage picks the one that makes sense.
"""

import re
from functools import partial

from survsearch import limits
from survsearch.errors import InputError
from survsearch.notation.encodings import decode, parse_xml
from survsearch.notation.spreadsheet import NumberedRows, split_rows
from survsearch.readers.decode.ais_logs import ais_rows, has_ais_sentences
from survsearch.readers.decode.json_records import json_rows
from survsearch.readers.decode.loggers import igc_rows, nmea_rows
from survsearch.readers.decode.markup import xml_rows
from survsearch.readers.decode.rows import Rows
from survsearch.readers.decode.sources import Source
from survsearch.readers.decode.workbooks import workbook_sheets
from survsearch.readers.inquiry import Inquiry

_ARRAY_FORMAT_NAMES = {"netcdf": "NetCDF", "grib": "GRIB"}
_SEPARATORS = "\t;,|"

# How much of a file each test looks at. These are assumptions: more would be surer, and slower.
_MARKUP_TEST_BYTES = 100
_OPENING_CHARACTERS = 2000
_NMEA_TEST_CHARACTERS = 20_000
_SEPARATOR_TEST_CHARACTERS = 50_000
# Lines are counted in pieces of this size, so that a file too large to read is never held in memory.
_PIECE_BYTES = 4 * 1024 * 1024
# An assumption: an NMEA log may have other lines among its sentences, but more than this share are sentences.
_LEAST_SENTENCES_PER_LINE = 0.25

_UTF8_MARK_AND_BLANKS = b"\xef\xbb\xbf \r\n"
# An object, or a list of objects or of lists. A table may begin with a bracket too, as in "[UTC] time".
_JSON_OPENING = re.compile(r"\{ | \[ \s* [\[{]", re.VERBOSE)
_NMEA_SENTENCE_OPENING = re.compile(r"\$[A-Z]{5},")  # $GPRMC,
_GPS_FIX_OPENING = re.compile(r"\$[A-Z]{2}(RMC|GGA|GLL|GNS),")
_AIS_SENTENCE_OPENING = "!AIVD"
_IGC_DATE_LINE = re.compile(r"^HFDTE", re.MULTILINE)

# (m/s) or [deg true]
_BRACKETED = r"[(\[] [^)\]]{0,40} [)\]]"
_CELL_BETWEEN_SPACES = re.compile(
    rf"""
      {_BRACKETED} (?!\S)               # a bracket by itself, which may have spaces in it
    | \S+ (?: [ ] {_BRACKETED} )?       # a word, with any bracket after it: speed (m/s)
    """,
    re.VERBOSE,
)


def tables_in(source: Source, inquiry: Inquiry) -> list[Rows]:
    """List the tables that a file may hold: a workbook's sheets, or the ways in which a text may be split.

    A format that lists fixes or records, such as GPX or JSON, gives one table.
    """
    if source.format in _ARRAY_FORMAT_NAMES:
        raise InputError(f"it is {_ARRAY_FORMAT_NAMES[source.format]}, and a table is needed here")
    limits.require_at_most(source.path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    if source.format == "workbook":
        return workbook_sheets(source.path)

    _refuse_too_many_lines(source)
    text = decode(source.path.read_bytes(), inquiry.notes)
    opening = text[:_OPENING_CHARACTERS].lstrip()
    if opening.startswith("<"):
        return [xml_rows(parse_xml(text.lstrip()), inquiry)]
    if _JSON_OPENING.match(opening):
        return [json_rows(text, inquiry)]
    has_ais = _AIS_SENTENCE_OPENING in opening or has_ais_sentences(opening)
    if has_ais or _has_many_nmea_sentences(text):
        return [_logged_rows(text, inquiry)]
    # An IGC file begins with the recorder's A record, and has its date in the header.
    if opening.startswith("A") and _IGC_DATE_LINE.search(opening):
        return [igc_rows(text, inquiry)]
    return _ways_to_split(text)


def _logged_rows(text: str, inquiry: Inquiry) -> Rows:
    """Read a receiver's own GPS fixes, or the AIS reports that it heard. With both, prefer its own."""
    if not has_ais_sentences(text):
        return nmea_rows(text, inquiry)
    if not _GPS_FIX_OPENING.search(text):
        return ais_rows(text, inquiry)

    choices = {"gps": "The receiver's own GPS fixes", "ais": "The ships in its AIS reports"}
    if inquiry.decide("sentences", "Read", choices, likely="gps") == "ais":
        return ais_rows(text, inquiry)
    inquiry.note("Read the receiver's own GPS fixes, and not the AIS reports among them.")
    return nmea_rows(text, inquiry)


def _refuse_too_many_lines(source: Source) -> None:
    """Refuse a text with more rows than the limit, before any of it is decoded."""
    with source.path.open("rb") as stream:
        # In XML and JSON, a line is not a row. Their records are counted once they are parsed.
        head = stream.read(_MARKUP_TEST_BYTES).lstrip(_UTF8_MARK_AND_BLANKS)
        if head.startswith((b"<", b"{", b"[")):
            return

        stream.seek(0)
        n_line_feeds = 0
        n_carriage_returns = 0
        while piece := stream.read(_PIECE_BYTES):
            n_line_feeds += piece.count(b"\n")
            n_carriage_returns += piece.count(b"\r")

    # A line may end with either mark, or with both. One of the lines is the header.
    n_rows = max(n_line_feeds, n_carriage_returns) - 1
    limits.require_at_most(n_rows, limits.MAX_TABLE_ROWS, "rows")


def _has_many_nmea_sentences(text: str) -> bool:
    """Tell whether enough of the text's first lines are NMEA sentences for it to be a receiver's log."""
    head = text[:_NMEA_TEST_CHARACTERS]
    n_sentences = len(_NMEA_SENTENCE_OPENING.findall(head))
    return n_sentences > _LEAST_SENTENCES_PER_LINE * head.count("\n")


def _ways_to_split(text: str) -> list[Rows]:
    """Offer the text split at each separator that it has, and last of all at its spaces."""
    head = text[:_SEPARATOR_TEST_CHARACTERS]
    # The comma is always offered, so that a table of one column is read as that.
    separators = [separator for separator in _SEPARATORS if separator in head or separator == ","]
    tables = [Rows(partial(_delimited_rows, text, separator)) for separator in separators]
    tables.append(Rows(partial(_spaced_rows, text)))
    return tables


def _delimited_rows(text: str, separator: str) -> NumberedRows:
    """Yield the rows that are not blank, split at this separator."""
    for number, cells in split_rows(text, separator):
        if any(cells):
            yield number, cells


def _spaced_rows(text: str) -> NumberedRows:
    """Yield the rows that are not blank, split at their spaces. A bracket stays with the word before it."""
    for number, line in enumerate(text.splitlines(), start=1):
        # A weather buoy's record marks its header and its units with a #.
        cells = _CELL_BETWEEN_SPACES.findall(line.removeprefix("#"))
        if cells:
            yield number, cells
