"""A forecast on its own grid, whatever its format, with nothing read yet."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.notation.positions import Position


@dataclass(frozen=True, eq=False)
class Field:
    """Vectors in rows along x. A mesh is one row. A plain grid's rows run along parallels."""

    form: Literal["plain", "curved", "mesh"]
    shape: tuple[int, int]
    locate: Callable[[slice, slice], tuple[Floats, Floats]]  # of rows and columns; they broadcast together
    time_s: Floats
    run_s: Floats  # for each time, when its model was run
    read: Callable[[int, slice, slice], Points]  # a time, rows and columns, to x + i·y in m/s
    along_grid: bool = False  # the components follow the grid's axes, not east and north
    x_falls: bool = False  # x gets smaller along a row


@dataclass(frozen=True)
class Region:
    """The part of a forecast that is wanted."""

    latitude: float
    longitude: float
    radius_nm: float
    start_s: float
    end_s: float

    @classmethod
    def around(cls, place: Position, start: datetime) -> "Region":
        """Enough for a first look."""
        return cls(*place, 100, start.timestamp(), start.timestamp() + 48 * 3600)


def newest_at_each_time(time_s: Floats, run_s: Floats) -> Ints:
    """In order of time. An older run keeps only the times outside a newer one's span."""
    kept = np.zeros(len(time_s), bool)
    taken = ~np.isfinite(time_s)
    for run in np.unique(run_s)[::-1]:
        own = (run_s == run) & np.isfinite(time_s)
        kept |= own & ~taken
        if own.any():
            taken |= (time_s >= time_s[own].min()) & (time_s <= time_s[own].max())
    later_first = np.flatnonzero(kept)[::-1]
    return later_first[np.unique(time_s[later_first], return_index=True)[1]]
