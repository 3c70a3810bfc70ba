"""Reads tracks from any file that holds them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from survsearch.disk import PathLike, naming
from survsearch.errors import InputError
from survsearch.notation.dates import DATE_ORDERS
from survsearch.readers.check.fixes import Fixes, require_on_earth, without_null_island
from survsearch.readers.check.jumps import plausible_fixes
from survsearch.readers.decode.netcdf import opened_netcdf
from survsearch.readers.decode.sources import Source, unpacked
from survsearch.readers.identify.trajectories import GRID_NOT_TRACKS, trajectory_fixes
from survsearch.readers.inquiry import Inquiry, same
from survsearch.readers.track_tables import table_fixes
from survsearch.sea.tracks import Tracks, tracks_from_fixes

_KMZ_MAIN_FILE = "doc.kml"


def read_tracks(
    path: PathLike,
    *,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    coordinates: Literal["swapped"] | None = None,
    answers: Mapping[str, str] | None = None,
) -> Tracks:
    """Read NetCDF, CSV, xlsx, GPX, KML, JSON, NMEA or IGC, packed or not. The content decides, not the name.

    The result has `latitude` and `longitude`, (tracks, times) in degrees and NaN only before a track's
    release; `time`, UTC datetime64; and `notes`, which say what was skipped or assumed. A track that
    strands or ends stays at its last position.

    date_order: how to read a table's dates like 03/04/2026, if none of them settles it.
    coordinates: "swapped" if a table's latitude column holds the longitudes.
    answers: to any other question, such as {"zone": "UTC+10"}. A question is an `InputError` with an
        `option` and its `choices`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from survsearch import read_tracks
    >>> rows = ["time,lat,lon", "2026-04-13 10:00Z,60.5,-4.25", "2026-04-13 11:00Z,60.75,-4.5"]
    >>> _ = Path("buoy.csv").write_text("\\n".join(rows))
    >>> read_tracks("buoy.csv").latitude.tolist()
    [[60.5, 60.75]]
    """
    if date_order not in (None, *DATE_ORDERS) or coordinates not in (None, "swapped"):
        raise InputError("date_order may be 'dmy', 'mdy' or 'ymd', and coordinates may be 'swapped'")

    all_answers: dict[str, str] = {}
    if date_order:
        all_answers["date_order"] = date_order
    if coordinates:
        all_answers["coordinates"] = coordinates
    all_answers.update(answers or {})
    return tracks_in(path, Inquiry(all_answers))


def tracks_in(path: PathLike, inquiry: Inquiry) -> Tracks:
    """Read a file's tracks as `read_tracks` does, and leave each decision and note in the inquiry."""
    with unpacked([path]) as sources:
        source = choose_source(sources, path, inquiry)
        with naming(source.name):
            fixes = read_fixes(source, inquiry)
            require_on_earth(fixes)
            fixes = plausible_fixes(fixes, inquiry)
            tracks = tracks_from_fixes(
                fixes.track, fixes.time_s, fixes.latitude, fixes.longitude, inquiry.notes, fixes.ashore
            )
    return replace(tracks, names=_track_names(fixes, n_tracks=len(tracks.latitude)))


def choose_source(sources: list[Source], path: PathLike, inquiry: Inquiry) -> Source:
    """Return the one file to read, and ask which if an archive holds several."""
    if len(sources) == 1:
        return sources[0]

    # A member of an archive is named like "buoy.csv in download.zip".
    by_own_name = {}
    for source in sources:
        own_name, _, _ = source.name.rpartition(" in ")
        by_own_name[own_name] = source

    likely = _KMZ_MAIN_FILE if _KMZ_MAIN_FILE in by_own_name else None
    with naming(path):
        chosen = inquiry.decide("file", "File", same(*by_own_name), likely, "it holds several files")
    return by_own_name[chosen]


def read_fixes(source: Source, inquiry: Inquiry) -> Fixes:
    """Read a file's timed positions. Every format but NetCDF and GRIB is read as a table."""
    if source.format == "grib":
        raise InputError(GRID_NOT_TRACKS)
    if source.format == "netcdf":
        with opened_netcdf(source) as dataset:
            fixes = trajectory_fixes(dataset, inquiry)
            return without_null_island(fixes, inquiry)
    return table_fixes(source, inquiry)


def _track_names(fixes: Fixes, n_tracks: int) -> tuple[str, ...]:
    """Return each track's name. There are none if the file gives none, or a track has been dropped."""
    if not fixes.names:
        return ()
    names = tuple(fixes.names[number] for number in np.unique(fixes.track))
    if len(names) != n_tracks:
        return ()
    return names
