"""Wind and current from a file: a forecast in NetCDF or GRIB, or a table over time."""

from collections.abc import Mapping
from pathlib import Path

from survsearch.disk import PathLike, naming, read_bytes
from survsearch.drift.ensemble import reach_nm
from survsearch.drift.forcing import Forcing, Kind, parse_reading
from survsearch.drift.incident import Incident
from survsearch.readers.netcdf import is_netcdf, opened
from survsearch.readers.weather.field import Region, regular_forecast
from survsearch.readers.weather.grib import grib_field
from survsearch.readers.weather.gridded_netcdf import netcdf_field
from survsearch.readers.weather.table import read_readings

# Forecasts are kept out to where a path could get at this mean speed. One that goes further is reported.
_FAST_DRIFT_KN = 4


def with_forcing_files(
    incident: Incident, paths: Mapping[Kind, PathLike], answers: Mapping[str, str]
) -> Incident:
    """The incident with its wind or current read from files, and the planner's choices about gaps."""
    radius_nm = reach_nm(incident, _FAST_DRIFT_KN)
    region = Region(*incident.datum, radius_nm, incident.start.timestamp(), incident.end.timestamp())
    forcings: dict[str, Forcing] = {}
    for forcing in (incident.wind, incident.current):
        kind = forcing.kind
        if kind in paths:
            forcing = read_forcing(paths[kind], kind, region, answers).changed(tide=forcing.tide)
        forcings[kind] = forcing.changed(hold_beyond=answers.get(f"{kind}_beyond") == "hold")
    return incident.changed(**forcings)


def read_forcing(path: PathLike, kind: Kind, region: Region, answers: Mapping[str, str]) -> Forcing:
    """answers: the choices made after earlier tries raised `AmbiguousInput`, by option."""
    with naming(path):
        content, source = read_bytes(path), Path(path).name
        if is_netcdf(content):
            with opened(content) as dataset:
                forecast = regular_forecast(netcdf_field(dataset, kind, answers), region, source)
                return Forcing(kind=kind, forecast=forecast)
        if b"GRIB" in content[:2000] and b"7777" in content[-2000:] and b"\0" in content[:2000]:
            forecast = regular_forecast(grib_field(content, kind, answers), region, source)
            return Forcing(kind=kind, forecast=forecast)
        return Forcing(kind=kind, readings=read_readings(content, kind, answers))


def constant_or_file(text: str, kind: Kind) -> Forcing | Path:
    if Path(text).is_file() or Path(text).suffix[1:2].isalpha():
        return Path(text)
    return Forcing(kind=kind, readings=(parse_reading(text, kind),))
