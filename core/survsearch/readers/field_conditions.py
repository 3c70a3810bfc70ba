"""Reads the water temperature, the wave height and the visibility from forecasts in NetCDF or GRIB.

Each is read at one node: the nearest to the drift's start that has a value. The file was given for its wind
or its current, so a fault in one of these is only noted, and never refuses the file.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.condition_series import CONDITION_WORDS, ConditionName, ConditionSeries
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.readers.check.readings import STATION_REACH_NM
from survsearch.readers.convert.condition_values import in_case_units, series_of, span_needed
from survsearch.readers.convert.grids import glance
from survsearch.readers.decode.field import Field, Region, newest_at_each_time
from survsearch.readers.decode.grib import GribRecord, grib_records
from survsearch.readers.decode.netcdf import attribute, blaming_netcdf, opened_netcdf
from survsearch.readers.decode.sources import Source
from survsearch.readers.identify.condition_names import condition_named, unit_in
from survsearch.readers.identify.grib_field import surface_fields
from survsearch.readers.identify.netcdf_field import surface_field
from survsearch.readers.inquiry import Inquiry
from survsearch.sea.projection import offsets_nm

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_GRIB_UNITS = {"water_temperature_c": "K", "sea_height_m": "m", "visibility_nm": "m"}
# Weather models fill the land in their water temperature with these, in kelvin.
_LAND_FILLS_K = (273.15, 273.16)
_LAND_FILL_TOLERANCE_K = 0.001

# A model's coast is rough, so a start may lie on its land. These assumptions say how far to look for its
# water: further would find a value more often, and more often in another sea.
_NODES_SEARCHED = 4  # each way
_REACH_IN_CELLS = 1.5
_LEAST_REACH_NM = 10
_NODES_AROUND_A_NODE = 4

_OCEAN_MODEL_TEMPERATURE = re.compile(r"temp(erature|_sur)?", re.I)
_NOT_SURFACE_WATER = re.compile(r"\bair\b|bottom|floor|snow|\bice\b|anomal|error|swell(?<!and swell)", re.I)


class _Candidate(NamedTuple):
    """One condition on one grid of a file."""

    name: ConditionName
    unit: str
    open_field: Callable[[], Field]


def field_conditions(
    sources: Sequence[Source], kind: Kind, region: Region, inquiry: Inquiry
) -> list[ConditionSeries]:
    """Return the conditions in some forecasts, with those of the newest run last."""
    by_run: list[tuple[float, ConditionSeries]] = []
    faults: dict[ConditionName, InputError] = {}
    for source in sources:
        for candidate in _candidates_in(source, kind):
            try:
                with blaming_netcdf():
                    field = candidate.open_field()
                    by_run.append((field.run_s.max(), _series_near(field, candidate, source.name, region)))
            except InputError as fault:
                faults[candidate.name] = fault

    found = [series for _, series in sorted(by_run, key=lambda run_and_series: run_and_series[0])]
    for name, cause in faults.items():
        if all(series.name != name for series in found):
            inquiry.note(f"Its {CONDITION_WORDS[name]} was not used: {cause}.")
    return found


def holds_conditions(dataset: "Dataset", kind: Kind) -> bool:
    """Return whether a NetCDF file holds any of the conditions."""
    return any(_condition_of(variable, kind) for variable in dataset.data_vars.values())


def _candidates_in(source: Source, kind: Kind) -> Iterator[_Candidate]:
    """Yield the conditions that a file holds. Each can be read until the next is asked for."""
    if source.format == "grib":
        yield from _grib_candidates(source)
        return
    with opened_netcdf(source) as dataset:
        for variable in dataset.data_vars.values():
            name = _condition_of(variable, kind)
            if name:
                unit = unit_in(attribute(variable, "units"))
                yield _Candidate(name, unit, partial(surface_field, dataset, variable))


def _grib_candidates(source: Source) -> Iterator[_Candidate]:
    try:
        records: list[GribRecord] = grib_records(source, "condition", Inquiry())
    except InputError:
        return  # the file's damage was reported when its flow was read
    for name, words in CONDITION_WORDS.items():
        of_name = [record for record in records if record.quantity == f"condition {words}"]
        for open_field in surface_fields(of_name):
            yield _Candidate(name, _GRIB_UNITS[name], open_field)


def _condition_of(variable: "DataArray", kind: Kind) -> ConditionName | None:
    """Return the condition that a variable holds. A standard name, if it has one, has the last word."""
    long_name = attribute(variable, "long_name")
    standard_name = attribute(variable, "standard_name")
    if variable.ndim == 0 or variable.dtype.kind not in "fiu":
        return None
    if standard_name and standard_name != "unknown":
        return condition_named(standard_name)
    if _NOT_SURFACE_WATER.search(long_name):
        return None
    if kind == "current" and _OCEAN_MODEL_TEMPERATURE.fullmatch(str(variable.name)):
        return "water_temperature_c"
    return condition_named(str(variable.name)) or condition_named(long_name.partition("@")[0])


def _series_near(field: Field, candidate: _Candidate, source: str, region: Region) -> ConditionSeries:
    """Read a field over time at the node nearest to the region's middle that has a value."""
    steps = newest_at_each_time(field.time_s, field.run_s)
    steps = steps[span_needed(field.time_s[steps], region)]

    def read(step: int, rows: slice, columns: slice) -> Floats:
        values = np.array(field.read(step, rows, columns).real, float)
        for fill_k in _LAND_FILLS_K:
            if candidate.name == "water_temperature_c":
                values[np.abs(values - fill_k) < _LAND_FILL_TOLERANCE_K] = np.nan
        return in_case_units(candidate.name, values, candidate.unit)

    rows, columns = _block_around(field, region)
    nodes_nm = _offsets_nm(*field.locate(rows, columns), region)

    # A model's first step may lack a quantity that the later ones have.
    first_values = read(int(steps[0]), rows, columns)
    last_values = read(int(steps[-1]), rows, columns)
    has_value = np.isfinite(first_values) | np.isfinite(last_values)
    distances_nm = np.where(has_value, _lengths_nm(nodes_nm), np.inf)
    if distances_nm.min() > _reach_nm(nodes_nm):
        raise InputError("it has no value near the start")

    row, column = np.unravel_index(distances_nm.argmin(), distances_nm.shape)
    one_row = slice(rows.start + row, rows.start + row + 1)
    one_column = slice(columns.start + column, columns.start + column + 1)
    values = np.array([read(step, one_row, one_column).item() for step in steps.tolist()])
    return series_of(candidate.name, source, field.time_s[steps], values, region)


def _block_around(field: Field, region: Region) -> tuple[slice, slice]:
    """Return the rows and the columns around the region's middle. A mesh has no order, so all is taken."""
    n_rows, n_columns = field.shape
    if field.form == "mesh":
        return slice(0, n_rows), slice(0, n_columns)

    seen = glance(field)
    distances_nm = _lengths_nm(_offsets_nm(seen.latitude, seen.longitude, region))
    row, column = np.unravel_index(distances_nm.argmin(), distances_nm.shape)
    return _around(int(row), seen.row_stride, n_rows), _around(int(column), seen.column_stride, n_columns)


def _around(glanced_index: int, stride: int, n_nodes: int) -> slice:
    """Return the nodes along one axis that lie around one of those that a glance chose."""
    middle = glanced_index * stride
    margin = stride + _NODES_SEARCHED
    return slice(max(middle - margin, 0), min(middle + margin + 1, n_nodes))


def _offsets_nm(latitude: Floats, longitude: Floats, region: Region) -> Points:
    """Return where some nodes are from the region's middle, (rows, columns)."""
    latitude, longitude = np.broadcast_arrays(latitude, longitude)
    return offsets_nm(latitude, longitude, (region.latitude, region.longitude))


def _lengths_nm(nodes_nm: Points) -> Floats:
    """Return the length of each offset. That of a node with no position is infinite."""
    return np.nan_to_num(np.abs(nodes_nm), nan=math.inf, posinf=math.inf)


def _reach_nm(nodes_nm: Points) -> float:
    """Return how far away a node may be and still serve: about a cell, or as far as a station may."""
    if nodes_nm.size == 1:
        return STATION_REACH_NM
    nearest_nm = nodes_nm.flat[_lengths_nm(nodes_nm).argmin()]
    from_nearest_nm = np.sort(_lengths_nm(nodes_nm - nearest_nm), axis=None)
    cell_nm = from_nearest_nm[: _NODES_AROUND_A_NODE + 1].max()
    return float(np.clip(_REACH_IN_CELLS * cell_nm, _LEAST_REACH_NM, STATION_REACH_NM))
