"""Read tracks from any file that holds them."""

import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, Literal

from survsearch.disk import PathLike, naming, open_zip, read_bytes
from survsearch.errors import InputError
from survsearch.notation.encodings import decode, parse_json, parse_xml
from survsearch.readers.netcdf import is_netcdf
from survsearch.readers.tracks.markup import read_geojson_tracks, read_xml_tracks
from survsearch.readers.tracks.table import read_table_tracks
from survsearch.readers.tracks.trajectories import read_netcdf_tracks
from survsearch.sea.tracks import Tracks


def read_tracks(
    path: PathLike,
    *,
    date_order: Literal["dmy", "mdy"] | None = None,
    coordinates: Literal["swapped"] | None = None,
) -> Tracks:
    """Read CF trajectory NetCDF, CSV, xlsx, GPX, KML, KMZ or GeoJSON. The content decides, not the name.

    The result has `latitude` and `longitude`, (tracks, times) in degrees and NaN only before a track's
    release; `time`, UTC datetime64; and `notes`, which say what was skipped or assumed. A track that
    strands or ends stays at its last position.

    date_order: how to read a table's dates like 03/04/2026, if none of them settles it.
    coordinates: "swapped" if a table's latitude column holds the longitudes.

    Examples
    --------
    >>> from pathlib import Path
    >>> from survsearch import read_tracks
    >>> rows = ["time,lat,lon", "2026-04-13 10:00Z,60.5,-4.25", "2026-04-13 11:00Z,60.75,-4.5"]
    >>> _ = Path("buoy.csv").write_text("\\n".join(rows))
    >>> read_tracks("buoy.csv").latitude.tolist()
    [[60.5, 60.75]]
    """
    if date_order not in (None, "dmy", "mdy") or coordinates not in (None, "swapped"):
        raise InputError("date_order may be 'dmy' or 'mdy', and coordinates may be 'swapped'")
    with naming(path):
        content = read_bytes(path)
        if is_netcdf(content):
            return read_netcdf_tracks(content)
        if content.startswith(b"PK"):
            content = _kml_inside(content) or content
        if not content.startswith(b"PK"):
            text = decode(content, []).lstrip()
            if text.startswith("<"):
                return read_xml_tracks(parse_xml(text))
            if text.startswith(("{", "[[")):
                return read_geojson_tracks(parse_json(text))
        return read_table_tracks(content, date_order, coordinates)


def _kml_inside(content: bytes) -> bytes | None:
    archive = open_zip(content)
    name = next((name for name in archive.namelist() if name.lower().endswith(".kml")), None)
    try:
        return archive.read(name) if name else None
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError("it is a damaged KMZ file") from None


def tracks_as_answered(path: PathLike, answers: Mapping[str, str]) -> Tracks:
    """answers: the choices made after earlier tries raised `AmbiguousInput`, by option."""
    options: dict[str, Any] = {option: answers.get(option) for option in ("date_order", "coordinates")}
    return read_tracks(path, **options)
