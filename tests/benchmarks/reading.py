"""Large inputs, from the command line. It writes 2 GB to the temporary folder."""

import tempfile
from pathlib import Path

import netCDF4
import numpy as np

from tests.benchmarks.timing import command, seconds, shown

LATITUDE, LONGITUDE = np.linspace(90, -90, 721), np.arange(1440) / 4
N_HOURS = 245


def _field(hour):
    return (5 + np.sin(LATITUDE[:, None] + LONGITUDE + hour)).astype("f4")


def _write_netcdf(path):
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("time", np.arange(N_HOURS)), ("lat", LATITUDE), ("lon", LONGITUDE)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 2026-06-10 00:00"
        for name in ("u10", "v10"):
            file.createVariable(name, "f4", ("time", "lat", "lon")).units = "m s-1"
            for hour in range(N_HOURS):
                file[name][hour] = _field(hour)


def _write_grib(path):
    import eccodes

    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    keys = {"Ni": 1440, "Nj": 721, "dataDate": 20260610, "dataTime": 0, "bitsPerValue": 32}
    corners = {"latitudeOfFirst": 90, "longitudeOfFirst": 0, "latitudeOfLast": -90, "longitudeOfLast": 359.75}
    keys |= {f"{corner}GridPointInDegrees": degrees for corner, degrees in corners.items()}
    eccodes.codes_set_key_vals(message, keys | {f"{axis}DirectionIncrementInDegrees": 0.25 for axis in "ij"})
    with path.open("wb") as file:
        for hour in range(N_HOURS):
            eccodes.codes_set_values(message, _field(hour).astype(float).ravel())
            for name in ("10u", "10v"):
                eccodes.codes_set_key_vals(message, {"shortName": name, "step": hour})
                eccodes.codes_write(message, file)


def _write_long_table(path):
    path.write_text("id,time,lat,lon\n" + "1,2026-06-10 06:00,45.0000,-20.0000\n" * 3_000_001)


def _read_through(path):
    with path.open("rb") as file:
        while file.read(1 << 20):
            pass


def large_files():
    yield "Input", "Size", "Time", "Peak memory", "Reading every byte"
    with tempfile.TemporaryDirectory() as name:
        path, output = Path(name) / "input", ("-o", Path(name) / "case")
        drift = (
            "drift",
            "--position",
            "45N/20W",
            "--time",
            "2026-06-12 06:00",
            "--object",
            "piw",
            "--hours",
            48,
            *output,
            "--wind",
        )
        time_s, peak_mb = command(*drift, "270/10")
        yield "A 48 h drift in a constant wind", "", shown(time_s), f"{peak_mb:.0f} MB", ""
        for title, write, words, status in (
            ("The same in a global NetCDF wind", _write_netcdf, drift, 0),
            ("The same in a global GRIB wind", _write_grib, drift, 0),
            ("Refusing 3,000,001 rows", _write_long_table, ("import", *output), 2),
        ):
            write(path)
            time_s, peak_mb = command(*words, path, status=status)
            whole_s = seconds(lambda: _read_through(path), 1)
            yield (
                title,
                f"{path.stat().st_size / 1e6:,.0f} MB",
                shown(time_s),
                f"{peak_mb:.0f} MB",
                shown(whole_s),
            )
