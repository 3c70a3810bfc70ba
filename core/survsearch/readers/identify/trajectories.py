"""Read the fixes in a NetCDF file of tracks, in each of the layouts that drift models and buoys use.

The layouts are those of the CF (Climate and Forecast) conventions for trajectories, and one more:

    multidimensional   Positions are arrays of (track, time), or the reverse. The times are one list for all
                       the tracks, or an array like the positions.
    contiguous ragged  Positions are one list, track after track. Another variable counts each track's fixes.
    indexed ragged     Positions are one list in any order. Another variable gives each one's track.
    by time step       Positions are one list, time after time, and "particle_count" counts those of each
                       time. GNOME writes this.

Each is brought to the same form: a track's number and a time for every position.
"""

import re
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.check.fixes import Fixes
from survsearch.readers.decode.netcdf import attribute, flagged, values_of
from survsearch.readers.identify.headers import header_of, role_of
from survsearch.readers.identify.unnamed_axes import with_named_axes
from survsearch.readers.identify.variable_titles import variable_titles
from survsearch.readers.identify.variables import (
    Coordinates,
    coordinates_in,
    time_variable,
    unix_seconds,
    variables_of,
)
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

GRID_NOT_TRACKS = "it holds a forecast, not tracks; a forecast is loaded from the incident form"

# The meanings of flags, as patterns: "stranded" or "on_land"; and just "fail", "bad" or "bad_data".
_ASHORE_MEANINGS = "strand|land|beach|ground"
_BAD_MEANINGS = r"^(fail|bad(_data)?)$"
# The names of flags that are about the position, and not about some sensor: "status", "position_qc".
_POSITION_FLAG = re.compile("status|pos|loc|lat|lon|gps", re.I)
_ROW_SIZE = re.compile("row_?size", re.I)  # the usual name of the count of each track's fixes


def trajectory_fixes(dataset: "Dataset", inquiry: Inquiry) -> Fixes:
    """Return the usable fixes of all the tracks as flat arrays, with notes on those that were skipped."""
    inquiry.record_headers(variable_titles(dataset))
    dataset = with_named_axes(dataset, inquiry)
    coordinates = _coordinates_of_tracks(dataset)
    positions = coordinates.latitude  # its dimensions are those of every variable that is given for each fix

    count_per_time = dataset.get("particle_count") if positions.ndim == 1 else None
    time_dimensions = positions.dims if count_per_time is None else count_per_time.dims
    clock = time_variable(dataset, time_dimensions, inquiry)
    if clock.ndim == 0:
        raise InputError("its positions have no times, so it holds no tracks")

    latitude = values_of(coordinates.latitude)
    longitude = values_of(coordinates.longitude)
    clock_s = unix_seconds(clock)
    ashore = _is_flagged(dataset, positions, _ASHORE_MEANINGS)
    time_s = _time_of_each_fix(positions, clock, clock_s, count_per_time)
    track = _track_of_each_fix(dataset, positions, clock)

    if positions.ndim == 2 and _runs_backward(clock_s):
        inquiry.note("The run goes backward in time: each track was turned to end where it was seeded.")
        ashore[...] = False  # it came from the shore, and did not go there

    # Older files fill with −999 and do not declare it.
    usable = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & np.isfinite(time_s)
    is_bad = usable & _is_flagged(dataset, positions, _BAD_MEANINGS)
    if is_bad.any():
        inquiry.note(f"Skipped {counted(is_bad.sum(), 'position')} flagged as bad.")
        usable &= ~is_bad

    n_empty_tracks = len(np.unique(track)) - len(np.unique(track[usable]))
    if n_empty_tracks:
        inquiry.note(f"Skipped {counted(n_empty_tracks, 'track')} with no position at all.")
    return Fixes(track[usable], time_s[usable], latitude[usable], longitude[usable], ashore[usable])


def _coordinates_of_tracks(dataset: "Dataset") -> Coordinates:
    """Return the variables of the positions, and refuse them if they are a forecast's grid."""
    in_file = coordinates_in(dataset)
    if not in_file:
        raise InputError("it has no latitude variable, or no longitude")
    coordinates = in_file[0]
    latitude = coordinates.latitude
    if latitude.dims != coordinates.longitude.dims or latitude.ndim not in (1, 2):
        raise InputError(GRID_NOT_TRACKS)

    # A curved grid or a mesh has positions like those of tracks. But it has values over more dimensions.
    for variable in dataset.variables.values():
        has_more_dimensions = variable.ndim > 2 and set(latitude.dims) < set(variable.dims)
        if has_more_dimensions and variable.dtype.kind == "f":
            raise InputError(GRID_NOT_TRACKS)
    return coordinates


def _is_flagged(dataset: "Dataset", positions: "DataArray", meanings: str) -> Bools:
    """Return which positions have a flag whose meaning matches a pattern, with the positions' shape."""
    is_flagged = np.zeros(positions.shape, bool)
    for name, variable in variables_of(dataset).items():
        if variable.dims != positions.dims or not _POSITION_FLAG.search(name):
            continue
        codes = flagged(variable, meanings)
        if len(codes):
            # Its declared valid range can leave out codes that are in use.
            is_flagged |= np.isin(values_of(variable, in_range=False), codes)
    return is_flagged


def _runs_backward(clock_s: Floats) -> bool:
    """Return whether the times are one list that falls at every step, as those of a backward drift do."""
    return clock_s.ndim == 1 and clock_s.size > 1 and bool((np.diff(clock_s) < 0).all())


def _time_of_each_fix(
    positions: "DataArray", clock: "DataArray", clock_s: Floats, count_per_time: "DataArray | None"
) -> Floats:
    """Spread the clock's times, which are given in seconds as `clock_s`, over the shape of the positions."""
    if count_per_time is not None:
        time_s = np.repeat(clock_s, _checked_counts(count_per_time, positions))
    elif clock.dims == positions.dims:
        time_s = clock_s
    elif clock.ndim == 1:
        time_s = np.expand_dims(clock_s, _axis_across_time(positions, clock))
    else:
        time_s = clock_s.T
    return np.broadcast_to(time_s, positions.shape)


def _track_of_each_fix(dataset: "Dataset", positions: "DataArray", clock: "DataArray") -> Ints:
    """Return the number of the track that each position belongs to, with the positions' shape."""
    if positions.ndim == 1:
        return _ragged_tracks(dataset, positions)
    if clock.ndim == 1:
        axis = _axis_across_time(positions, clock)
    else:
        axis = _axis_named_for_tracks(dataset, positions)
    numbers = np.indices(positions.shape, sparse=True)[axis]
    return np.broadcast_to(numbers, positions.shape)


def _axis_across_time(positions: "DataArray", clock: "DataArray") -> int:
    """Return which of the positions' two axes counts the tracks: the one that the times do not run along."""
    time_axis = positions.dims.index(clock.dims[0])
    return 1 - time_axis


def _axis_named_for_tracks(dataset: "Dataset", positions: "DataArray") -> int:
    """Return which of the positions' two axes counts the tracks: the first, unless the names say not."""
    ids = [
        variable for variable in variables_of(dataset).values() if _is_track_id(variable) and variable.ndim
    ]
    track_dimension = ids[0].dims[0] if ids else "trajectory"
    first, second = positions.dims
    if second == track_dimension or first in ("obs", "time"):
        return 1
    return 0


def _is_track_id(variable: "DataArray") -> bool:
    """Return whether the CF conventions mark a variable as naming the tracks."""
    return attribute(variable, "cf_role") == "trajectory_id"


def _checked_counts(variable: "DataArray", positions: "DataArray") -> Ints:
    """Return a variable's counts of fixes, which must add up to the number of positions."""
    counts = values_of(variable)
    if counts.sum() != positions.size or counts.min() < 0:
        raise InputError(f"its {variable.name} does not add up to the count of positions")
    return counts.astype(int)


def _ragged_tracks(dataset: "Dataset", positions: "DataArray") -> Ints:
    """Return the track of each position in one long list. If nothing tells tracks apart, all are track 0."""
    lists = {name: variable for name, variable in variables_of(dataset).items() if variable.ndim == 1}

    # In a contiguous ragged array, a count names the positions' dimension. Some name their own by mistake.
    for name, variable in lists.items():
        counted_along = attribute(variable, "sample_dimension")
        if counted_along in (*positions.dims, *variable.dims) or _ROW_SIZE.fullmatch(name):
            return np.repeat(np.arange(variable.size), _checked_counts(variable, positions))

    # In an indexed ragged array, each position has an id. One that never repeats only numbers the fixes.
    for name, variable in lists.items():
        if variable.dims != positions.dims:
            continue
        is_marked = attribute(variable, "instance_dimension") or _is_track_id(variable)
        if is_marked or role_of(header_of(name)) == "id":
            ids, track = np.unique(variable.values, return_inverse=True)
            if len(ids) < positions.size:
                return track

    return np.zeros(positions.size, int)
