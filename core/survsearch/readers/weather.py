"""Reads a wind or a current from files: forecasts in NetCDF or GRIB, or tables over time."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

from survsearch.arrays import Floats
from survsearch.disk import PathLike, naming
from survsearch.drift.flows.readings import times_of
from survsearch.drift.forcing import Forcing, Kind, parse_constant
from survsearch.drift.incident import Incident
from survsearch.drift.simulation import reach_nm
from survsearch.errors import InputError
from survsearch.notation.folding import folded
from survsearch.notation.numbers import shortened
from survsearch.readers.check.weather import warn_if_unfit
from survsearch.readers.convert.series import newest_readings
from survsearch.readers.decode.field import Region
from survsearch.readers.decode.sources import Source, unpacked
from survsearch.readers.downloads import read_each
from survsearch.readers.field_conditions import field_conditions
from survsearch.readers.inquiry import Files, Inquiry
from survsearch.readers.weather_fields import forcing_from_fields, middle_of, open_fields
from survsearch.readers.weather_tables import read_weather_table

# Forecasts are kept out to where a path could get at this mean speed. One that goes further is reported.
_FAST_DRIFT_KN = 4
_FORECAST_FORMATS = ("netcdf", "grib")
_FEWEST_STEPS_FOR_A_MEDIAN = 3  # of two steps, one may be a gap, and the median would be halfway to it

# The most characters of the files' names that go before an error, and before each note.
_LONGEST_NAME_IN_ERROR = 100
_LONGEST_NAME_IN_NOTE = 60

# The end of a file's name, such as ".nc" or ".grb2". It does not match the decimals of "270/1.5".
_FILE_EXTENSION = re.compile(r"\.[A-Za-z]\w*$")


def with_forcing_files(
    incident: Incident, files: Mapping[Kind, Files], answers: Mapping[str, str]
) -> Incident:
    """Return the incident with its wind, its current or both read from files.

    answers: the planner's, which overrule those that came with the files. "wind_beyond" or
        "current_beyond" may be "hold", to use the nearest value where there is none.
    """
    region = Region(
        *incident.datum,
        radius_nm=reach_nm(incident, _FAST_DRIFT_KN),
        start_s=incident.start.timestamp(),
        end_s=incident.end.timestamp(),
        far_starts=incident.far_starts,
    )
    forcings: dict[str, Forcing] = {}
    for forcing in (incident.wind, incident.current):
        kind = forcing.kind
        if kind in files:
            inquiry = Inquiry({**files[kind].answers, **answers}, prefix=kind)
            from_files = read_forcing(files[kind].paths, kind, region, inquiry)
            # A tidal stream is typed in apart from the files, so it stays.
            forcing = from_files.with_tide_of(forcing)
        hold_beyond = answers.get(f"{kind}_beyond") == "hold"
        forcings[kind] = forcing.changed(hold_beyond=hold_beyond)
    return incident.changed(**forcings)


def constant_or_files(texts: Sequence[str], kind: Kind) -> Forcing | Files:
    """Return what a row of arguments gives, each of which is a file's name or a constant like "270/15".

    A constant overrides whatever came before it, and is overridden by any files that come after it.
    """
    if texts and not _names_a_file(texts[-1]):
        return parse_constant(texts[-1], kind)

    paths_since_last_constant: list[Path] = []
    for text in texts:
        if _names_a_file(text):
            paths_since_last_constant.append(Path(text))
        else:
            paths_since_last_constant.clear()
    return Files(paths_since_last_constant)


def _names_a_file(text: str) -> bool:
    """Return whether a text is the name of a file that exists, or looks like a file's name."""
    exists = os.path.exists(text)  # noqa: PTH110 (Path raises on a long name)
    return exists or bool(_FILE_EXTENSION.search(text))


def read_forcing(paths: Sequence[PathLike], kind: Kind, region: Region | None, inquiry: Inquiry) -> Forcing:
    """Read one wind or current from files, which are all forecasts or all tables. The newer file wins.

    region: the area and the hours that are needed. With none, a forecast is sampled around its own
        middle, for a first look.
    """
    name = ", ".join(Path(path).name for path in paths)
    n_given = len(paths)
    with unpacked(paths) as sources, ExitStack() as open_files:
        forecasts = _forecasts_among(sources, n_given, name)
        if forecasts:
            fields = open_fields(forecasts, kind, open_files, n_given, inquiry)
            with naming(shortened(name, _LONGEST_NAME_IN_ERROR)):
                region = region or middle_of(fields[0])
                forcing = forcing_from_fields(fields, kind, region, name, inquiry)
            conditions = field_conditions(forecasts, kind, region, inquiry)
            file_times_s = np.unique(np.concatenate([field.time_s for field in fields]))
        else:
            read_table = partial(read_weather_table, kind=kind, region=region, inquiry=inquiry)
            tables = read_each(sources, read_table, n_given, inquiry)
            readings = newest_readings([table.readings for table in tables], inquiry)
            forcing = Forcing(kind=kind, readings=readings)
            # The table that begins last is the newest.
            tables.sort(key=lambda table: min(times_of(table.readings), default=0))
            conditions = [series for table in tables for series in table.conditions]
            file_times_s = forcing.times_s()

    warn_if_unfit(forcing, _usual_step_s(file_times_s, forcing), region, inquiry)
    return _with_notes(forcing.changed(conditions=conditions), name, inquiry)


def _forecasts_among(sources: Sequence[Source], n_given: int, name: str) -> list[Source]:
    """Return the files that are forecasts, and refuse a mixture of forecasts and tables.

    n_given: how many files the planner named. If there are more, they came out of an archive, and any
        text that was packed beside a forecast is ignored.
    """
    forecasts = [source for source in sources if source.format in _FORECAST_FORMATS]
    is_mixture = 0 < len(forecasts) < len(sources)
    if is_mixture and len(sources) == n_given:
        raise InputError(f"{name}: give either forecasts or tables, not both at once")
    return forecasts


def _usual_step_s(file_times_s: Floats, forcing: Forcing) -> float:
    """Return the usual interval between the files' own rising times, or infinity if there is only one.

    A model's steps are regular, so the shortest is the usual one. A log's are not, so it takes the median.
    """
    steps_s = np.diff(file_times_s)
    if forcing.forecast or len(steps_s) < _FEWEST_STEPS_FOR_A_MEDIAN:
        return float(np.nanmin(steps_s, initial=np.inf))
    return float(np.median(steps_s))


def _with_notes(forcing: Forcing, name: str, inquiry: Inquiry) -> Forcing:
    """Return the forcing with the inquiry's doubts and its other notes, each after the files' name."""
    short_name = shortened(name, _LONGEST_NAME_IN_NOTE)
    distinct_doubts = dict.fromkeys(inquiry.doubts)
    doubts = tuple(f"{short_name}: {doubt}" for doubt in distinct_doubts)
    other_notes = folded(note for note in inquiry.notes if note not in distinct_doubts)
    notes = tuple(f"{short_name}: {note}" for note in other_notes)
    return forcing.changed(notes=notes, doubts=doubts)
