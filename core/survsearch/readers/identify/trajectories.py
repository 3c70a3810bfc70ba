"""The fixes in a NetCDF file of tracks, in each of the layouts that CF and drift models use."""

import re
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Ints
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.check.fixes import Fixes
from survsearch.readers.decode.netcdf import attribute, flagged, values_of
from survsearch.readers.identify.headers import header_of, role_of
from survsearch.readers.identify.variables import place_pairs, time_variable, unix_seconds, variables_of
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

GRID_NOT_TRACKS = "it holds a forecast, not tracks; a forecast is loaded from the incident form"


def trajectory_fixes(dataset: "Dataset", inquiry: Inquiry) -> Fixes:
    pairs = place_pairs(dataset)
    if not pairs:
        raise InputError("it has no latitude variable, or no longitude")
    north, east = pairs[0]
    if north.dims != east.dims or north.ndim not in (1, 2):
        raise InputError(GRID_NOT_TRACKS)
    per_time = dataset.get("particle_count") if north.ndim == 1 else None
    if any(
        set(north.dims) < set(variable.dims) and variable.dtype.kind == "f" and variable.ndim > 2
        for variable in dataset.variables.values()
    ):
        raise InputError(GRID_NOT_TRACKS)
    clock = time_variable(dataset, north.dims if per_time is None else per_time.dims, inquiry)
    if not clock.ndim:
        raise InputError("its positions have no times, so it holds no tracks")
    latitude, longitude, time_s = values_of(north), values_of(east), unix_seconds(clock)
    ashore = _with_flag(dataset, north, "strand|land|beach|ground")
    if per_time is not None:
        time_s = np.repeat(time_s, _counts(per_time, north))
    if north.ndim == 1:
        track = _ragged_tracks(dataset, north)
    elif clock.ndim == 1:
        across = 1 - north.dims.index(clock.dims[0])
        track, time_s = np.indices(latitude.shape, sparse=True)[across], np.expand_dims(time_s, across)
    else:
        track = np.indices(latitude.shape, sparse=True)[_track_axis(dataset, north)]
        time_s = time_s if clock.dims == north.dims else time_s.T
    if clock.ndim == 1 and north.ndim == 2 and time_s.size > 1 and (np.diff(time_s.ravel()) < 0).all():
        inquiry.note("The run goes backward in time: each track was turned to end where it was seeded.")
        ashore[...] = False  # it came from the shore, and did not go there
    track, time_s = np.broadcast_to(track, latitude.shape), np.broadcast_to(time_s, latitude.shape)
    # Older files fill with −999 and do not declare it.
    known = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & np.isfinite(time_s)
    if (is_bad := known & _with_flag(dataset, north, r"^(fail|bad(_data)?)$")).any():
        inquiry.note(f"Skipped {counted(is_bad.sum(), 'position')} flagged as bad.")
        known &= ~is_bad
    if n_empty := len(np.unique(track)) - len(np.unique(track[known])):
        inquiry.note(f"Skipped {counted(n_empty, 'track')} with no position at all.")
    return Fixes(track[known], time_s[known], latitude[known], longitude[known], ashore[known])


def _with_flag(dataset: "Dataset", north: "DataArray", meanings: str) -> Bools:
    found = np.zeros(north.shape, bool)
    for name, variable in variables_of(dataset).items():
        is_about_position = re.search("status|pos|loc|lat|lon|gps", name, re.I)
        if is_about_position and variable.dims == north.dims and len(codes := flagged(variable, meanings)):
            # Its declared valid range can leave out codes that are in use.
            found |= np.isin(values_of(variable, in_range=False), codes)
    return found


def _track_axis(dataset: "Dataset", north: "DataArray") -> int:
    ids = [v for v in variables_of(dataset).values() if attribute(v, "cf_role") == "trajectory_id" and v.ndim]
    return int(north.dims[1] == (ids[0].dims[0] if ids else "trajectory") or north.dims[0] in ("obs", "time"))


def _counts(variable: "DataArray", north: "DataArray") -> Ints:
    counts = values_of(variable)
    if counts.sum() != north.size or counts.min() < 0:
        raise InputError(f"its {variable.name} does not add up to the count of positions")
    return counts.astype(int)


def _ragged_tracks(dataset: "Dataset", north: "DataArray") -> Ints:
    """Which track each sample belongs to."""
    listed = {name: variable for name, variable in variables_of(dataset).items() if variable.ndim == 1}
    for name, variable in listed.items():
        counted_along = attribute(variable, "sample_dimension")
        # Some files name the count's own dimension by mistake.
        if counted_along in (north.dims[0], variable.dims[0]) or re.fullmatch("row_?size", name, re.I):
            return np.repeat(np.arange(variable.size), _counts(variable, north))
    for name, variable in listed.items():
        is_id = attribute(variable, "instance_dimension") or attribute(variable, "cf_role") == "trajectory_id"
        if variable.dims == north.dims and (is_id or role_of(header_of(name)) == "id"):
            ids, track = np.unique(variable.values, return_inverse=True)
            if len(ids) < north.size:
                return track
    return np.zeros(north.size, int)
