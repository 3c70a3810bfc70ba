"""The files of the atlas, which `tools/cut_atlas.py` cuts from NOAA's data.

Two are maps of the globe with a pixel every 5′. Row 0 is centred on the South Pole, and column 0 on 180° W.
"depths" has metres, and "squares" has the number of the 2° square whose climate applies. In both, 0 means
none. A map is stored in bands of rows, so that only a band need be unpacked, and each pixel is stored as its
difference from the one to its west, which packs smaller. The third file, "months", has tables by square.
"""

from functools import cache, lru_cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Ints

ATLAS_NOTICE = "Depths: ETOPO5. Usual water and wind: COADS and the World Ocean Atlas. From NOAA/PMEL/TMAP."

PIXELS_PER_DEG = 12
N_ROWS = 180 * PIXELS_PER_DEG + 1
N_COLUMNS = 360 * PIXELS_PER_DEG
ROWS_PER_BAND = 60


def _unpacked(file_name: str, array_name: str) -> np.ndarray:
    path = files("survsearch_resources").joinpath(f"atlas/{file_name}.npz")
    with path.open("rb") as stream, np.load(stream) as arrays:
        return arrays[array_name]


@cache
def table_by_square(name: str) -> np.ndarray:
    """Return one table: (squares, months) with NaN for no data, or (squares,) for "is_lake"."""
    return _unpacked("months", name)


@lru_cache(maxsize=16)
def _band(map_name: str, number: int) -> np.ndarray:
    """Return one band of a map, (rows, columns)."""
    return _unpacked(map_name, f"arr_{number}").cumsum(axis=1, dtype=np.int16)


def row_of(latitude: ArrayLike) -> Ints:
    """Return the row that is nearest to each latitude."""
    return np.rint((np.asarray(latitude) + 90) * PIXELS_PER_DEG).astype(int)


def column_of(longitude: ArrayLike) -> Ints:
    """Return the column that is nearest to each longitude. Past ±180° it runs off the map, and on."""
    return np.rint((np.asarray(longitude) + 180) * PIXELS_PER_DEG).astype(int)


def pixels_of(map_name: str, rows: Ints, columns: Ints) -> Ints:
    """Return a map's pixels, in the shape that `rows` and `columns` broadcast to.

    Columns wrap round the globe, and rows stop at the poles.
    """
    rows, columns = np.broadcast_arrays(np.clip(rows, 0, N_ROWS - 1), columns % N_COLUMNS)
    bands = rows // ROWS_PER_BAND
    pixels = np.zeros(rows.shape, int)
    for number in np.unique(bands).tolist():
        is_in_band = bands == number
        pixels[is_in_band] = _band(map_name, number)[rows[is_in_band] % ROWS_PER_BAND, columns[is_in_band]]
    return pixels
