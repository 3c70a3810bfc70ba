"""Tracks in a CSV file or a workbook: a row for each position."""

import re
from dataclasses import replace

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.numbers import counted, parse_number
from survsearch.notation.positions import format_position, parse_coordinate, parse_position
from survsearch.readers.sheet import Sheet, read_sheet
from survsearch.readers.sheet_times import TIME_HEADERS, times_s
from survsearch.sea.tracks import Tracks, tracks_from_fixes

_MISSING = {"", "nan", "na", "n/a", "null", "none", "-", "--", "#n/a", "-999", "-9999", "-999.0"}
_HEADERS = TIME_HEADERS | {
    "id": ["id", "track id", "trajectory", "trajectory id", "track", "path", "path id", "particle",
           "particle id", "device", "device id", "buoy", "buoy id", "drifter", "drifter id", "mmsi",
           "member", "name"],
    "latitude": ["latitude", "lat", "lat deg", "latitude deg", "lat dd", "gps latitude", "decimal latitude",
                 "y"],
    "longitude": ["longitude", "lon", "long", "lng", "lon deg", "longitude deg", "lon dd", "gps longitude",
                  "decimal longitude", "x"],
    "position": ["position", "pos", "lat lon", "lat long", "location"],
}  # fmt: skip
_NEEDS = [(when, *where) for where in (("latitude", "longitude"), ("position",)) for when in ("time", "date")]


def read_table_tracks(content: bytes, date_order: str | None, coordinates: str | None) -> Tracks:
    sheet = read_sheet(content, _HEADERS, _NEEDS)
    needed = [sheet.columns[field] for field in next(n for n in _NEEDS if set(n) <= set(sheet.columns))]
    whole = [_MISSING.isdisjoint(map(str.lower, cells)) for cells in zip(*needed, strict=True)]
    if not all(whole):
        skipped, first = counted(whole.count(False), "row"), sheet.row_numbers[whole.index(False)]
        sheet.notes.append(f"Skipped {skipped} with no time or position, from row {first}.")
        sheet = sheet.only_rows(whole)
    if not sheet.row_numbers:
        raise InputError("no row has both a time and a position")
    latitude, longitude = _positions(sheet, coordinates)
    numbers: dict[str, int] = {}
    names = sheet.columns.get("id", [""] * len(latitude))
    if "" in names and any(names):
        row = sheet.row_numbers[names.index("")]
        raise InputError(f"row {row}, {sheet.headers['id']}: it does not say which track")
    track = np.array([numbers.setdefault(name, len(numbers)) for name in names])
    if len(numbers) == len(track) > 1 and len(np.unique(seconds := times_s(sheet, date_order))) > 1:
        header = sheet.headers["id"]
        sheet.notes.append(f"Every row has its own '{header}', so the rows were read as one track.")
        return tracks_from_fixes(np.zeros_like(track), seconds, latitude, longitude, sheet.notes)
    tracks = tracks_from_fixes(track, times_s(sheet, date_order), latitude, longitude, sheet.notes)
    return replace(tracks, names=tuple(numbers)) if len(numbers) == len(tracks.latitude) else tracks


def _positions(sheet: Sheet, coordinates: str | None) -> tuple[Floats, Floats]:
    if "latitude" not in sheet.columns or "longitude" not in sheet.columns:
        latitude, longitude = np.array(sheet.parsed("position", parse_position)).T
        return latitude, longitude
    fields = ("longitude", "latitude") if coordinates == "swapped" else ("latitude", "longitude")
    latitude, longitude = _degrees(sheet, fields[0], "latitude"), _degrees(sheet, fields[1], "longitude")
    if np.abs(latitude).max() > 90:
        worst = int(np.abs(latitude).argmax())
        place = f"row {sheet.row_numbers[worst]}, {sheet.headers[fields[0]]}"
        fault = f"{place}: a latitude of {latitude[worst]:g}° is impossible"
        if coordinates or np.abs(longitude).max() > 90 or (np.abs(latitude) > 90).mean() < 0.1:
            raise InputError(fault)
        choices = {"swapped": f"Swap them, so that it starts at {format_position(longitude[0], latitude[0])}"}
        raise AmbiguousInput(f"{fault}; latitude and longitude may be swapped", "coordinates", choices)
    return latitude, longitude


def _degrees(sheet: Sheet, field: str, axis: str) -> Floats:
    # Some logs count longitude west as positive, and say so only in the header.
    sign = -1 if re.search(r"[(\[ _°](W|S|WEST|SOUTH)[)\]]?$", sheet.headers[field].upper()) else 1

    def parse(text: str) -> float:
        if re.fullmatch(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?", text):
            return sign * parse_number(text, -360, 360)
        return parse_coordinate(text, axis)

    return np.array(sheet.parsed(field, parse))
