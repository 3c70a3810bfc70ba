"""This module describes a forecast on its own grid, whatever its format, and the part of it that is wanted.

A forecast file may be far larger than the search. So a `Field` holds no values, only the means to read them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.notation.positions import Position

# A first look is taken before the drift is known. An assumption: this shows enough, and is quick to read.
_FIRST_LOOK_RADIUS_NM = 100
_FIRST_LOOK_DURATION_S = 48 * 3600


@dataclass(frozen=True, eq=False)
class Field:
    """A wind or a current at each point of a grid, at several times. The grid's rows run along its x axis."""

    # The rows of a plain grid run along parallels, and its columns along meridians. A curved grid has rows
    # and columns that do not. A mesh has neither, and all its points are given as one row.
    form: Literal["plain", "curved", "mesh"]
    # The numbers of rows and of columns.
    shape: tuple[int, int]
    # Given some rows and columns, it returns their latitudes and longitudes, which broadcast together.
    locate: Callable[[slice, slice], tuple[Floats, Floats]]
    # The Unix time for which each step is valid, (times,).
    time_s: Floats
    # The Unix time of the model run that made each step, (times,).
    run_s: Floats
    # Given a step's index and some rows and columns, it returns x + i·y in m/s, (rows, columns).
    read: Callable[[int, slice, slice], Points]
    # Whether the components follow the grid's axes, and not east and north.
    along_grid: bool = False
    # Whether x gets smaller along a row.
    x_falls: bool = False


@dataclass(frozen=True)
class Region:
    """The part of a forecast that is wanted: a circle on the chart, from one Unix time to another."""

    latitude: float
    longitude: float
    radius_nm: float
    start_s: float
    end_s: float
    far_starts: tuple[Position, ...] = ()  # where else paths begin, and detail is wanted as at its middle

    @classmethod
    def around(cls, place: Position, start: datetime) -> "Region":
        """Return a region that is large enough for a first look at a forecast."""
        latitude, longitude = place
        start_s = start.timestamp()
        return cls(latitude, longitude, _FIRST_LOOK_RADIUS_NM, start_s, start_s + _FIRST_LOOK_DURATION_S)


def newest_at_each_time(time_s: Floats, run_s: Floats) -> Ints:
    """Choose among the steps of overlapping model runs, and return the chosen indices in order of time.

    `time_s` and `run_s`, both (steps,), say when each step is valid and when its model was run. An older run
    keeps only the steps outside the span of every newer one, so that the result never alternates between
    runs. A step whose time is not finite is dropped.
    """
    has_time = np.isfinite(time_s)
    is_kept = np.zeros(len(time_s), bool)
    is_in_newer_span = np.zeros(len(time_s), bool)

    newest_run_first = np.unique(run_s)[::-1]
    for run in newest_run_first:
        is_of_run = (run_s == run) & has_time
        if not is_of_run.any():
            continue
        is_kept |= is_of_run & ~is_in_newer_span
        run_times_s = time_s[is_of_run]
        is_in_newer_span |= (time_s >= run_times_s.min()) & (time_s <= run_times_s.max())

    # If one run gives a time twice, the later step wins. `np.unique` finds the first, so go backwards.
    kept_backwards = np.flatnonzero(is_kept)[::-1]
    _, first_with_each_time = np.unique(time_s[kept_backwards], return_index=True)
    return kept_backwards[first_with_each_time]
