"""NetCDF through xarray. Values are read only when they are asked for."""

import mmap
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.readers.decode.sources import Source

if TYPE_CHECKING:
    import netCDF4
    from xarray import DataArray, Dataset, Variable

_SMALL_BYTES = 4_000_000
_DAMAGE = (OSError, RuntimeError, ValueError, IndexError, TypeError, KeyError, AttributeError, OverflowError)


@contextmanager
def opened_netcdf(source: Source) -> Iterator["Dataset"]:
    import cf_xarray  # noqa: F401 (it gives every dataset its `cf`)
    import xarray

    with blaming_netcdf(), warnings.catch_warnings(), ExitStack() as stack:
        warnings.simplefilter("ignore")  # about attributes that are then ignored
        _require_whole(source)
        store = xarray.backends.NetCDF4DataStore(stack.enter_context(_file(source, stack)))
        raw = xarray.open_dataset(store, decode_cf=False, cache=False, create_default_indexes=False)
        for variable in raw.variables.values():
            _mend_fill_value(variable)
        yield xarray.decode_cf(raw, decode_times=False, decode_timedelta=False, decode_coords=False)


def merged_by_time(datasets: Mapping[Source, "Dataset"]) -> dict[Source, "Dataset"]:
    """Files with the same axes become one, under the first one's name."""
    import xarray

    groups: dict[tuple[object, ...], list[Source]] = {}
    for source, dataset in datasets.items():
        clocks = (
            v for v in dataset.variables.values() if " since " in str(v.attrs.get("units")) and v.ndim < 2
        )
        groups.setdefault(tuple((v.attrs["units"], v.values.tobytes()) for v in clocks), []).append(source)
    try:
        if min(map(len, groups.values())) < 2:
            raise ValueError
        return {
            group[0]: xarray.merge([datasets[source] for source in group], join="exact", compat="override")
            for group in groups.values()
        }
    except ValueError:
        raise InputError("no one file holds both components, and their grids or times differ") from None


@contextmanager
def blaming_netcdf() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"it is a damaged NetCDF file ({error!s:.80})") from None


def _file(source: Source, stack: ExitStack) -> "netCDF4.Dataset":
    import netCDF4

    try:
        return netCDF4.Dataset(source.path.resolve())  # a whole path, which is never taken for a URL
    except (OSError, UnicodeError):  # on Windows, the C library cannot open every name
        stream = stack.enter_context(source.path.open("rb"))
        if (
            source.path.stat().st_size < _SMALL_BYTES
        ):  # it reads a header in blocks, and so past a small file's end
            return netCDF4.Dataset("memory", memory=stream.read() + bytes(_SMALL_BYTES))
        return netCDF4.Dataset("memory", memory=mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))


def _require_whole(source: Source) -> None:
    """The C library reads zeros past the end of a classic file that is cut short. SciPy's reader objects."""
    from scipy.io import netcdf_file

    with source.path.open("rb") as stream:
        if stream.read(4) in (b"CDF\x01", b"CDF\x02"):
            stream.seek(0)
            try:
                netcdf_file(stream, mmap=True).close()
            except (*_DAMAGE, MemoryError):
                raise InputError("it is a damaged NetCDF file, or was cut short") from None


def _mend_fill_value(variable: "Variable") -> None:
    import netCDF4

    attributes = variable.attrs
    if variable.ndim <= 1 and np.array_equal(attributes.get("_FillValue", 1), 0):
        del attributes["_FillValue"]  # it would hide the first hour, and the surface
    elif "scale_factor" in attributes and variable.dtype.kind == "i" and variable.dtype.itemsize > 1:
        attributes.setdefault("_FillValue", netCDF4.default_fillvals[variable.dtype.str[1:]])


def attribute(variable: "DataArray | None", name: str) -> str:
    return "" if variable is None else str(variable.attrs.get(name, "")).strip()


def values_of(variable: "DataArray", *, in_range: bool = True) -> Floats:
    """With NaN for every kind of fill value and, with `in_range`, for what the file calls invalid."""
    limits.require_at_most(variable.size, limits.MAX_PATH_STEPS, f"values in {variable.name}")
    numbers = np.array(variable.values, float)
    attributes, packing = variable.attrs, variable.encoding
    valid = attributes.get("valid_range", (attributes.get("valid_min"), attributes.get("valid_max")))
    numbers[~(np.abs(numbers) < 1e30)] = np.nan
    for bound, side in zip(np.ravel(np.array(valid, object)), (-1, 1), strict=False) if in_range else ():
        if isinstance(bound, int | np.integer):
            bound = bound * packing.get("scale_factor", 1) + packing.get("add_offset", 0)
        if isinstance(bound, int | float | np.number):
            numbers[side * (numbers - float(bound)) > 1e-6] = np.nan
    return -numbers if re.fullmatch("degrees?_?(west|south|W|S)", attribute(variable, "units")) else numbers


def flagged(variable: "DataArray", meanings: str) -> Floats:
    """The codes whose meanings match this pattern. Codes differ from file to file."""
    names = attribute(variable, "flag_meanings").split()
    codes = variable.attrs.get("flag_values", range(len(names)))
    codes = re.findall(r"-?\d+", codes) if isinstance(codes, str) else np.atleast_1d(codes)
    pairs = zip(codes, names, strict=False)
    return np.array([code for code, name in pairs if re.search(meanings, name, re.I)], float)
