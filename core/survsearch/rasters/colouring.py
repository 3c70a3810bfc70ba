"""Turn the bands of a GeoTIFF or a KAP into colours: a palette, a grey or RGB, less what has no data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from survsearch.rasters.chart_file import lattice_over

Dataset = Any
"""An open file of rasterio's, which is optional and has no types."""

_OPAQUE = 255
_PROBE_PX = 64  # the side of the windows in which the range of a file's values is sought


class Colouring:
    """How the values of one file stand for colours."""

    def __init__(self, dataset: Dataset) -> None:
        meanings = [meaning.name for meaning in dataset.colorinterp]
        self._no_data = dataset.nodata
        self._palette = _palette_of(dataset) if meanings[0] == "palette" else None

        # The bands to read, counted from 1: the colours, and then the opacity if there is one.
        if {"red", "green", "blue"} <= set(meanings):
            self.bands = [meanings.index(name) + 1 for name in ("red", "green", "blue")]
        elif len(meanings) >= 3 and self._palette is None:
            self.bands = [1, 2, 3]
        else:
            self.bands = [1]
        self._n_colours = len(self.bands)
        if "alpha" in meanings:
            self.bands.append(meanings.index("alpha") + 1)

        # A file may instead keep its blank parts in a mask, apart from its bands.
        self.has_mask = [flag.name for flag in dataset.mask_flag_enums[0]] == ["per_dataset"]

        self._black = 0.0
        self._white = float(2 ** int(dataset.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", 8)) - 1)
        if self._palette is None and dataset.dtypes[0] != "uint8":
            self._find_range(dataset)

    def _find_range(self, dataset: Dataset) -> None:
        """Take black and white from the least and the greatest values in some windows all over the file."""
        last_corner = complex(max(dataset.width - _PROBE_PX, 0), max(dataset.height - _PROBE_PX, 0))
        probes = []
        for corner in lattice_over(0j, last_corner):
            rows = (int(corner.imag), int(corner.imag) + _PROBE_PX)
            columns = (int(corner.real), int(corner.real) + _PROBE_PX)
            values = dataset.read(self.bands[: self._n_colours], window=(rows, columns))
            probes.append(values[:, ~self._is_blank(values)].ravel())
        seen = np.concatenate(probes)
        if len(seen) and seen.max() > seen.min():
            self._black = min(float(seen.min()), 0.0)
            self._white = float(seen.max())

    def _is_blank(self, colours: NDArray) -> NDArray[np.bool_]:
        """Return which pixels of (bands, rows, columns) have no data. All their bands must say so."""
        is_blank = np.zeros(colours.shape[1:], bool)
        if self._no_data is not None:
            is_blank |= (colours == self._no_data).all(axis=0)
        if colours.dtype.kind == "f":
            is_blank |= ~np.isfinite(colours).all(axis=0)
        return is_blank

    def to_rgba(self, values: NDArray) -> NDArray[np.uint8]:
        """Return the colours, (rows, columns, 4), of the values in `bands`, (bands, rows, columns)."""
        colours = values[: self._n_colours]
        if self._palette is not None:
            rgba = self._palette.take(colours[0], axis=0, mode="clip")
        else:
            rgba = np.full((*values.shape[1:], 4), _OPAQUE, np.uint8)
            rgba[..., :3] = np.moveaxis(self._as_bytes(colours), 0, -1)

        if len(values) > self._n_colours:
            rgba[..., 3] = values[-1].clip(0, _OPAQUE)
        rgba[self._is_blank(colours), 3] = 0
        return rgba

    def _as_bytes(self, colours: NDArray) -> NDArray[np.uint8]:
        """Stretch values so that black is 0 and white is 255."""
        if colours.dtype == np.uint8 and self._white == _OPAQUE:
            return colours
        within = np.nan_to_num(colours.astype(float)).clip(self._black, self._white)
        return ((within - self._black) * (_OPAQUE / (self._white - self._black))).astype(np.uint8)


def _palette_of(dataset: Dataset) -> NDArray[np.uint8]:
    """Return a file's table of colours, (entries, 4)."""
    colour_of_entry = dataset.colormap(1)
    return np.array([colour_of_entry[entry] for entry in sorted(colour_of_entry)], np.uint8)
