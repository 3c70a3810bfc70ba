"""A raster of the land in a square, for testing many points quickly. Points are east + i·north, in NM.

To test a point against polygons is slow among thousands of islands. So the square is cut into cells. A cell
that the coast passes through or beside is in doubt, and a point in it still needs the exact test. The other
cells fall into connected regions, each of which is all land or all water, so that one test settles it.
"""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points

if TYPE_CHECKING:
    from shapely import Geometry

# An assumption: more cells leave fewer points in doubt, and take longer to make.
_CELLS_PER_SIDE = 768
_CELLS_PER_DISTANCE_CELL = 3  # distances are kept on a coarser raster


class Verdicts(NamedTuple):
    """What the raster says of some points. Each field has the points' shape."""

    is_land: Bools  # meaningless where it is in doubt
    is_in_doubt: Bools


class _Cells(NamedTuple):
    """The cells that some points are in. A point outside the square gets the nearest."""

    row: Ints
    column: Ints


class LandRaster:
    """The land in a square, by cell."""

    def __init__(self, land: "Geometry", south_west_nm: complex, side_nm: float) -> None:
        import shapely
        from scipy import ndimage

        self._south_west_nm = south_west_nm
        self._cell_nm = side_nm / _CELLS_PER_SIDE

        # With a point in every cell's length of coast, the coast is never more than a cell from a marked one.
        coast = shapely.segmentize(shapely.boundary(land), self._cell_nm)
        coast_nm = shapely.get_coordinates(coast).view(complex).ravel()
        self._has_coast = np.zeros((_CELLS_PER_SIDE, _CELLS_PER_SIDE), bool)
        self._has_coast[self._cells_of(coast_nm)] = True
        self._is_in_doubt = ndimage.maximum_filter(self._has_coast, size=3)

        # The rim is in doubt too, since it stands for all that is outside the square.
        self._is_in_doubt[[0, -1], :] = True
        self._is_in_doubt[:, [0, -1]] = True

        # Any one cell of a region will do to test it. Region 0 is the cells in doubt.
        regions, n_regions = ndimage.label(~self._is_in_doubt)
        one_cell = np.zeros(n_regions + 1, int)
        one_cell[regions.ravel()] = np.arange(regions.size)
        row, column = np.divmod(one_cell, _CELLS_PER_SIDE)
        centres_nm = south_west_nm + self._cell_nm * (column + 0.5 + 1j * (row + 0.5))
        is_region_land = shapely.contains_xy(land, centres_nm.real, centres_nm.imag)
        is_region_land[0] = False
        self._is_land = is_region_land[regions]

        # Whether each cell's centre is land. A cell that is in doubt is tested when it is first asked for.
        self._is_centre_land = self._is_land.copy()
        # The rim counts as water, as all that is outside the square does.
        self._is_centre_known = np.ones_like(self._is_in_doubt)
        self._is_centre_known[1:-1, 1:-1] = ~self._is_in_doubt[1:-1, 1:-1]

    def _cells_of(self, points_nm: Points) -> _Cells:
        """Return the cell that each point is in."""
        places = np.nan_to_num((points_nm - self._south_west_nm) / self._cell_nm)
        last = _CELLS_PER_SIDE - 1
        return _Cells(places.imag.clip(0, last).astype(int), places.real.clip(0, last).astype(int))

    def verdicts(self, points_nm: Points) -> Verdicts:
        """Say which points are on land, and which need the exact test."""
        cells = self._cells_of(points_nm)
        return Verdicts(self._is_land[cells], self._is_in_doubt[cells])

    def is_roughly_land(self, points_nm: Points, land: "Geometry") -> Bools:
        """Return whether the centre of each point's cell is on land. `land` is the calling thread's copy."""
        import shapely

        cells = self._cells_of(points_nm)
        is_new = ~self._is_centre_known[cells]
        row = cells.row[is_new]
        column = cells.column[is_new]
        centres_nm = self._south_west_nm + self._cell_nm * (column + 0.5 + 1j * (row + 0.5))
        self._is_centre_land[row, column] = shapely.contains_xy(land, centres_nm.real, centres_nm.imag)
        self._is_centre_known[row, column] = True

        return self._is_centre_land[cells]

    def rough_distances_nm(self, points_nm: Points) -> Floats:
        """Return each point's distance from land, to about a two-hundredth of the square's side."""
        cells = self._cells_of(points_nm)
        step = _CELLS_PER_DISTANCE_CELL
        return self._distances_nm[cells.row // step, cells.column // step]

    @cached_property
    def _distances_nm(self) -> Floats:
        """Return the distance from land of each cell of the coarser raster."""
        from scipy import ndimage

        step = _CELLS_PER_DISTANCE_CELL
        n_cells = _CELLS_PER_SIDE // step
        has_land = (self._is_land | self._has_coast).reshape(n_cells, step, n_cells, step).any(axis=(1, 3))
        return np.asarray(ndimage.distance_transform_edt(~has_land)) * step * self._cell_nm
