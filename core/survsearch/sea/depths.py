"""The depth of the sea, from NOAA's ETOPO5. It has one figure every 5′, and is not for navigation.

A depth is in metres, and positive. It is NaN on land, in lakes, and in inlets too narrow for the data.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats, Ints
from survsearch.sea.atlas import N_ROWS, PIXELS_PER_DEG, column_of, pixels_of, row_of
from survsearch.sea.shorelines import Bounds, Box


class DepthGrid(NamedTuple):
    """The depths over a box, at evenly spaced points."""

    latitude: Floats  # rising, (rows,)
    longitude: Floats  # rising, and past ±180 if the box is, (columns,)
    depth_m: Floats  # (rows, columns)


def depths_m(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Return the data's nearest depth to each position, in the shape that the arguments broadcast to."""
    is_located = np.isfinite(latitude) & np.isfinite(longitude)
    rows = row_of(np.where(is_located, latitude, 0))
    columns = column_of(np.where(is_located, longitude, 0))
    return np.where(is_located, _depths_of_pixels_m(rows, columns), np.nan)


def depths_in(bounds: Bounds, most_per_side: int = 600) -> DepthGrid:
    """Return depths that cover a box. A large box is thinned to about `most_per_side` points each way."""
    box = Box(*bounds)
    longer_side_deg = max(box.north - box.south, box.east - box.west)
    step = max(math.ceil(longer_side_deg * PIXELS_PER_DEG / most_per_side), 1)
    rows = np.arange(int(row_of(box.south)) - step, int(row_of(box.north)) + 2 * step, step)
    rows = rows[(rows >= 0) & (rows < N_ROWS)]
    columns = np.arange(int(column_of(box.west)) - step, int(column_of(box.east)) + 2 * step, step)
    return DepthGrid(
        latitude=rows / PIXELS_PER_DEG - 90,
        longitude=columns / PIXELS_PER_DEG - 180,
        depth_m=_depths_of_pixels_m(rows[:, None], columns),
    )


def _depths_of_pixels_m(rows: Ints, columns: Ints) -> Floats:
    pixels = pixels_of("depths", rows, columns)
    return np.where(pixels > 0, pixels, np.nan)
