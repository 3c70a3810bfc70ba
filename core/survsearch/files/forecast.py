"""Wind and current from a file: a forecast in NetCDF or GRIB, or a table over time."""

from collections.abc import Mapping
from pathlib import Path

from survsearch.files.disk import PathLike, naming, read_bytes
from survsearch.files.forcing_table import read_readings
from survsearch.files.forecast_grib import grib_field
from survsearch.files.forecast_grid import Region, regular_forecast
from survsearch.files.forecast_netcdf import netcdf_field
from survsearch.files.netcdf import is_netcdf, opened
from survsearch.sea.forcing import Forcing, Kind


def read_forcing(path: PathLike, kind: Kind, region: Region, answers: Mapping[str, str]) -> Forcing:
    """answers: the choices made after earlier tries raised `AmbiguousInput`, by option."""
    with naming(path):
        content, source = read_bytes(path), Path(path).name
        if is_netcdf(content):
            with opened(content) as dataset:
                return Forcing(
                    kind=kind, forecast=regular_forecast(netcdf_field(dataset, kind, answers), region, source)
                )
        if b"GRIB" in content[:2000] and b"7777" in content[-2000:] and b"\0" in content[:2000]:
            return Forcing(
                kind=kind, forecast=regular_forecast(grib_field(content, kind, answers), region, source)
            )
        return Forcing(kind=kind, readings=read_readings(content, kind, answers))
