"""Reads a wind or a current from forecasts in NetCDF or GRIB.

The files are first opened as fields. A field is a forecast on its model's own grid, with no values read
yet. Only the part of each field that the drift needs is then read, and the parts are joined into one.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import chain

import numpy as np

from survsearch.disk import naming
from survsearch.drift.flows.forecast import Forecast
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing, Kind
from survsearch.errors import InputError
from survsearch.notation.positions import format_position
from survsearch.readers.check.readings import STATION_REACH_NM
from survsearch.readers.check.weather import require_possible_speeds
from survsearch.readers.convert.forecasts import forecast_of, joined, steps_needed
from survsearch.readers.convert.grids import ElsewhereError, glance, too_far
from survsearch.readers.convert.series import newest_readings, readings_of
from survsearch.readers.decode.field import Field, Region
from survsearch.readers.decode.grib import grib_records
from survsearch.readers.decode.netcdf import blaming_netcdf, merged_by_time, opened_netcdf
from survsearch.readers.decode.sources import Source
from survsearch.readers.downloads import read_each
from survsearch.readers.field_conditions import holds_conditions
from survsearch.readers.identify.grib_field import grib_fields
from survsearch.readers.identify.named_pairs import VARIABLES
from survsearch.readers.identify.netcdf_field import netcdf_field
from survsearch.readers.identify.pairs import has_flow
from survsearch.readers.identify.unnamed_grib import unnamed_grib_fields
from survsearch.readers.inquiry import Inquiry
from survsearch.sea.projection import course_and_distance, wrap_longitude

# How much of a forecast is read for a first look. Assumptions: enough to judge it by, and quick to read.
_FIRST_LOOK_RADIUS_NM = 300
_FIRST_LOOK_S = 48 * 3600
_FIRST_LOOK_HIGHEST_LATITUDE = 80  # keeps that radius clear of the poles

_CELL_SIZE_DECIMALS = 4  # of a degree, so that rounding noise does not rank two like grids
_ALL = slice(None)


def open_fields(
    sources: Sequence[Source], kind: Kind, open_files: ExitStack, n_given: int, inquiry: Inquiry
) -> list[Field]:
    """Open the fields of a wind or a current in GRIB and NetCDF files.

    open_files: keeps the files open. The fields can be read until it closes.
    n_given: how many files the planner named. Any more came out of an archive, and may be skipped.
    """
    gribs = [source for source in sources if source.format == "grib"]
    netcdfs = [source for source in sources if source.format == "netcdf"]
    fields = []
    if gribs:
        fields += _open_gribs(gribs, kind, n_given, inquiry)
    if netcdfs:
        fields += _open_netcdfs(netcdfs, kind, open_files, n_given, inquiry)
    return fields


def _open_gribs(sources: Sequence[Source], kind: Kind, n_given: int, inquiry: Inquiry) -> list[Field]:
    """Open the fields in GRIB files. Their records are pooled, since a file may hold just one component."""
    records_by_file = read_each(sources, lambda source: grib_records(source, kind, inquiry), n_given, inquiry)
    records = list(chain.from_iterable(records_by_file))
    if records and not inquiry.answer(VARIABLES):
        with naming(sources[0].name):
            return grib_fields(records, kind, inquiry)

    # No code is known to be the flow's, so the planner chooses among all the messages.
    records_by_file = read_each(sources, lambda source: grib_records(source, "", inquiry), n_given, inquiry)
    with naming(sources[0].name):
        return unnamed_grib_fields(list(chain.from_iterable(records_by_file)), kind, inquiry)


def _open_netcdfs(
    sources: Sequence[Source], kind: Kind, open_files: ExitStack, n_given: int, inquiry: Inquiry
) -> list[Field]:
    """Open the field in each NetCDF file, or in each set of files that share one between them."""
    datasets = {}
    for source in sources:
        with naming(source.name):
            datasets[source] = open_files.enter_context(opened_netcdf(source))

    # One file may hold the eastward component, and another the northward.
    if len(datasets) > 1 and not any(has_flow(dataset) for dataset in datasets.values()):
        with naming(sources[0].name):
            datasets = merged_by_time(datasets)

    # A service may send the water's temperature or the waves in a file of their own, beside the flow's.
    if any(has_flow(dataset) for dataset in datasets.values()):
        datasets = {
            source: dataset
            for source, dataset in datasets.items()
            if has_flow(dataset) or not holds_conditions(dataset, kind)
        }

    def field_in(source: Source) -> Field:
        with blaming_netcdf():
            return netcdf_field(datasets[source], kind, inquiry)

    return read_each(list(datasets), field_in, n_given, inquiry)


def middle_of(field: Field) -> Region:
    """Return a region for a first look at a field: around the middle of its grid, from its first time."""
    seen = glance(field)

    # The very middle may have no position, so take the nearest node that has one.
    is_located = np.isfinite(seen.latitude + seen.longitude)
    middle_index = np.array(is_located.shape) // 2
    nodes_from_middle = np.abs(np.argwhere(is_located) - middle_index).sum(axis=1)
    nearest = nodes_from_middle.argmin()
    middle_latitude = seen.latitude[is_located][nearest]
    middle_longitude = seen.longitude[is_located][nearest]

    first_s = float(np.nanmin(field.time_s))
    return Region(
        latitude=float(middle_latitude.clip(-_FIRST_LOOK_HIGHEST_LATITUDE, _FIRST_LOOK_HIGHEST_LATITUDE)),
        longitude=float(wrap_longitude(middle_longitude)),
        radius_nm=_FIRST_LOOK_RADIUS_NM,
        start_s=first_s,
        end_s=first_s + _FIRST_LOOK_S,
    )


def forcing_from_fields(
    fields: Sequence[Field], kind: Kind, region: Region, name: str, inquiry: Inquiry
) -> Forcing:
    """Read the region's part of the fields as one wind or current. `name` says which files it came from."""
    # A grid of one point is a station's record, and is kept as a table would be.
    if all(field.shape == (1, 1) for field in fields):
        tables = [_station_readings(field, kind, region, inquiry) for field in fields]
        return Forcing(kind=kind, readings=newest_readings(tables, inquiry))

    forecasts = _forecasts_near(sorted(fields, key=_precedence), kind, region, name, inquiry)
    if len(forecasts) == 1:
        return Forcing(kind=kind, forecast=forecasts[0])
    return Forcing(kind=kind, forecast=joined(forecasts, region, name, inquiry))


def _precedence(field: Field) -> tuple[float, float]:
    """Return a key that sorts the best field last: the newest run and, of its nested grids, the finest."""
    latitude = glance(field).latitude
    span_deg = float(np.nanmax(latitude) - np.nanmin(latitude))
    nodes_along_a_side = np.sqrt(np.prod(field.shape))
    cell_deg = round(span_deg / nodes_along_a_side, _CELL_SIZE_DECIMALS)
    return field.run_s.max(), -cell_deg


def _forecasts_near(
    fields: Sequence[Field], kind: Kind, region: Region, name: str, inquiry: Inquiry
) -> list[Forecast]:
    """Read the region's part of each field. One of another sea is skipped, unless they all are."""
    forecasts = []
    faults = []
    for field in fields:
        try:
            forecasts.append(forecast_of(field, kind, region, name, inquiry))
        except ElsewhereError as fault:
            faults.append(fault)

    if not forecasts:
        raise faults[0]
    for skipped in faults:
        # After its colon, the message advises another file. That is not needed here.
        cause, _, _ = str(skipped).partition(":")
        inquiry.note(f"One of its grids was skipped: {cause}.")
    return forecasts


def _station_readings(field: Field, kind: Kind, region: Region, inquiry: Inquiry) -> list[Reading]:
    """Read a field of one point as readings over time, if that point is near enough to be of use."""
    latitudes, longitudes = field.locate(_ALL, _ALL)
    latitude = float(latitudes.item())
    longitude = float(longitudes.item())
    _, apart_nm = course_and_distance((region.latitude, region.longitude), (latitude, longitude))
    if np.isnan(apart_nm) or apart_nm > STATION_REACH_NM:
        raise too_far(field, region)
    inquiry.note(f"It is for the one point {format_position(latitude, longitude)}, and was used everywhere.")

    steps = steps_needed(field, region, inquiry)
    velocity_m_s = np.array([field.read(step, _ALL, _ALL).item() for step in steps.tolist()])
    is_known = np.isfinite(velocity_m_s)
    if not is_known.any():
        raise InputError(f"it has no {kind} at the times that are needed")
    require_possible_speeds(velocity_m_s, kind)
    return readings_of(field.time_s[steps][is_known], velocity_m_s[is_known], kind)
