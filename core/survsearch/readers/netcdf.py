"""What the track and forecast readers share of NetCDF."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.errors import InputError

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable

_NAMES = {
    "latitude": ("lat", "latitude", "nav_lat", "lat_rho"),
    "longitude": ("lon", "longitude", "nav_lon", "lon_rho"),
}


def is_netcdf(content: bytes) -> bool:
    return content.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


@contextmanager
def opened(content: bytes) -> Iterator["Dataset"]:
    """From memory, since the C library cannot open every file name on Windows, and takes some for URLs."""
    import netCDF4

    try:
        with warnings.catch_warnings(), netCDF4.Dataset("memory", memory=content) as dataset:
            warnings.simplefilter("ignore")  # about attributes that it then ignores
            yield dataset
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, IndexError, TypeError, KeyError, AttributeError) as error:
        raise InputError(f"it is a damaged NetCDF file ({error!s:.80})") from None


def attribute(variable: "Variable | None", name: str) -> str:
    return str(getattr(variable, name, "")).strip()


def values(variable: "Variable", index: tuple[int | slice, ...] | None = None) -> Floats:
    """As floats, with NaN for every kind of fill value."""
    if index is None:
        size = float(np.prod(variable.shape, dtype=float))
        limits.require_at_most(size, limits.MAX_PATH_STEPS, f"values in {variable.name}")
    numbers = np.ma.filled(np.ma.asarray(variable[index or ...]).astype(float), np.nan)
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan)


def coordinate(dataset: "Dataset", axis: str) -> "Variable":
    """The "latitude" or "longitude" variable."""
    variables = list(dataset.variables.values())
    named = [v for v in variables if v.name.lower() in _NAMES[axis]]
    named += [v for v in variables if attribute(v, "standard_name") == axis]
    if not named:
        raise InputError(f"it has no {axis} variable")
    return named[0]


def is_time(variable: "Variable") -> bool:
    return " since " in attribute(variable, "units").lower()


def time_variable(dataset: "Dataset", dimensions: tuple[str, ...]) -> "Variable":
    """The time that varies along some of these dimensions, or else a single time."""
    times = [v for v in dataset.variables.values() if is_time(v) and set(v.dimensions) <= set(dimensions)]
    times = [v for v in times if "reference" not in attribute(v, "standard_name")]
    if not times:
        raise InputError("it has no time variable with units like 'hours since 2026-01-01'")
    return max(
        times, key=lambda v: (v.ndim > 0, attribute(v, "standard_name") == "time", v.name == "time", v.ndim)
    )


def unix_seconds(variable: "Variable") -> Floats:
    import netCDF4

    units = re.sub(r"^\S+ since", lambda match: match[0].lower(), attribute(variable, "units"), flags=re.I)
    calendar = attribute(variable, "calendar").lower() or "standard"
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"its calendar is '{calendar}', whose dates are not real ones")
    per_second = 1.0
    if units.startswith("nanosecond"):
        units, per_second = "seconds " + units.partition(" ")[2], 1e9
    try:
        # Two known moments fix the scale, which is quicker than converting each value.
        moments = netCDF4.num2date([0, 86400], "seconds since 1970-01-01", calendar)
        epoch, next_day = np.asarray(netCDF4.date2num(moments, units, calendar))
    except ValueError:
        raise InputError(f"its time units '{units}' cannot be read") from None
    return np.round((values(variable) / per_second - epoch) * 86400 / (next_day - epoch), 3)
