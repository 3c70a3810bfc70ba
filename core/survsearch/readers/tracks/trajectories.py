"""CF trajectory files, as OpenDrift and others write them."""

from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Ints
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers import netcdf
from survsearch.sea.tracks import Tracks, tracks_from_fixes

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable


def read_netcdf_tracks(content: bytes) -> Tracks:
    with netcdf.opened(content) as dataset:
        north, east = netcdf.coordinate(dataset, "latitude"), netcdf.coordinate(dataset, "longitude")
        if north.dimensions != east.dimensions or north.ndim not in (1, 2):
            raise InputError("it holds a grid, not tracks; a forecast is loaded from the incident form")
        clock = netcdf.time_variable(dataset, north.dimensions)
        if not clock.ndim:
            raise InputError("its positions have no times, so it holds no tracks")
        latitude, longitude, time_s = netcdf.values(north), netcdf.values(east), netcdf.unix_seconds(clock)
        ashore = _ashore(dataset, north)
        if north.ndim == 1:
            track = _ragged_tracks(dataset, north)
        elif clock.ndim == 1:
            across = 1 - north.dimensions.index(clock.dimensions[0])
            track, time_s = np.indices(latitude.shape, sparse=True)[across], np.expand_dims(time_s, across)
        else:
            track = np.indices(latitude.shape, sparse=True)[1 - _sample_axis(dataset, north)]
    track, time_s = np.broadcast_to(track, latitude.shape), np.broadcast_to(time_s, latitude.shape)
    # Older files fill with −999 and do not declare it.
    known = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & np.isfinite(time_s)
    notes = []
    if n_empty := len(np.unique(track)) - len(np.unique(track[known])):
        notes.append(f"Skipped {counted(n_empty, 'track')} with no position at all.")
    fixes = track[known], time_s[known], latitude[known], longitude[known]
    return tracks_from_fixes(*fixes, notes, ashore[known])


def _ashore(dataset: "Dataset", north: "Variable") -> Bools:
    """Status codes differ from file to file, so they are looked up by their meanings."""
    status = dataset.variables.get("status")
    if status is None or status.dimensions != north.dimensions:
        return np.zeros(north.shape, bool)
    meanings = netcdf.attribute(status, "flag_meanings").split()
    codes = np.atleast_1d(getattr(status, "flag_values", range(len(meanings))))
    flags = zip(codes, meanings, strict=False)
    stranded = [code for code, meaning in flags if "strand" in meaning or "land" in meaning]
    status.set_auto_mask(False)  # its declared valid range can leave out codes that are in use
    return np.isin(netcdf.values(status), stranded)


def _sample_axis(dataset: "Dataset", north: "Variable") -> int:
    ids = [v for v in dataset.variables.values() if netcdf.attribute(v, "cf_role") == "trajectory_id"]
    by_track = ids[0].dimensions[0] if ids and ids[0].ndim else "trajectory"
    return 0 if north.dimensions[1] == by_track else 1


def _ragged_tracks(dataset: "Dataset", north: "Variable") -> Ints:
    """Which track each sample belongs to, in CF's two ragged layouts or a file of one track."""
    for variable in dataset.variables.values():
        if netcdf.attribute(variable, "sample_dimension") == north.dimensions[0]:
            counts = netcdf.values(variable)
            if counts.sum() != north.size or counts.min() < 0:
                raise InputError(f"its {variable.name} does not add up to the count of positions")
            return np.repeat(np.arange(len(counts)), counts.astype(int))
        if netcdf.attribute(variable, "instance_dimension") and variable.dimensions == north.dimensions:
            return np.nan_to_num(netcdf.values(variable)).astype(int)
    return np.zeros(north.size, int)
