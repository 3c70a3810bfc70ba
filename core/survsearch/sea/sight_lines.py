"""Whether land lies between a lookout and an object. Points are complex, east + i·north, in NM.

The problem. One route among islands needs tens of thousands of lines of sight tested, against a coast with
as many corners. An exact test of each line against the polygons takes too long.

The method is ray marching on a distance field, also called sphere tracing. The land is drawn on a fine
raster, and each cell of water holds a distance within which there is no land. A ray steps on by that
distance until it lands or arrives. So it crosses open water in a few steps, and slows only near a shore.

Why this one. Its time does not depend on how many corners the coast has, and all rays step together as
arrays. Land that is narrower than a cell may be missed, but a cell is far smaller than the coast's own error.
"""

from functools import lru_cache

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.sea.waterways import CoastSheet

# The size of the raster. Both are assumptions, which trade detail for time and memory.
_FINEST_CELL_NM = 0.01
_MOST_CELLS_ACROSS = 2048
# The distance field stops at this, and must fit in a byte.
_LONGEST_STEP_CELLS = 64
# This much of each end of a line is not tested. What has stranded may lie in a cell that is drawn as land.
_UNTESTED_END_CELLS = 1.5
# The coast is good to about 200 m. A lookout or an object that it puts so far inland may be on the beach.
_COAST_ERROR_NM = 0.11
_RASTERS_KEPT = 8


class SightLines:
    """The land of one sheet of the coast, ready for many lines of sight."""

    def __init__(self, sheet: CoastSheet) -> None:
        west, south, east, _north = sheet.frame.bounds
        self._n_across = min(round((east - west) / _FINEST_CELL_NM), _MOST_CELLS_ACROSS)
        self._cell_nm = (east - west) / self._n_across
        self._south_west_nm = complex(west, south)
        self._step_by_cell = _safe_steps(self._land_cells(sheet)).ravel()

    def are_clear(self, from_nm: Points, to_nm: Points) -> Bools:
        """Tell which lines have no land on them, (lines,). Both ends of each must be inside the sheet."""
        start = ((from_nm - self._south_west_nm) / self._cell_nm).astype(np.complex64)
        end = ((to_nm - self._south_west_nm) / self._cell_nm).astype(np.complex64)
        length = np.abs(end - start)
        direction = (end - start) / np.maximum(length, _UNTESTED_END_CELLS)

        untested_at_start = self._untested_cells(start, direction)
        untested_at_end = self._untested_cells(end, -direction)
        cells_left = length - untested_at_start - untested_at_end
        return self._march(start + untested_at_start * direction, direction, cells_left)

    def _march(self, place: Points, direction: Points, cells_left: Floats) -> Bools:
        """Step each ray on from its place, and tell which go their whole way without landing, (rays,)."""
        is_clear = np.ones(len(place), bool)
        rays = np.arange(len(place))
        going = np.flatnonzero(cells_left > 0)
        while len(going):
            rays = rays[going]
            place = place[going]
            direction = direction[going]
            cells_left = cells_left[going]

            step = self._step_at(place)
            has_landed = step == 0
            is_clear[rays[has_landed]] = False
            place += step * direction
            cells_left -= step
            going = np.flatnonzero((cells_left > 0) & ~has_landed)
        return is_clear

    def _untested_cells(self, end: Points, direction: Points) -> Floats:
        """Return how much of each line is passed over at one end: a little, or the beach that it is on."""
        untested = np.full(len(end), _UNTESTED_END_CELLS, np.float32)
        ashore = np.flatnonzero(self._step_at(end) == 0)
        for _ in range(int(_COAST_ERROR_NM / self._cell_nm)):
            reached = end[ashore] + untested[ashore] * direction[ashore]
            ashore = ashore[self._step_at(reached) == 0]
            untested[ashore] += 1
        return untested

    def _step_at(self, place: Points) -> Ints:
        """Return the safe step at each place, which is column + i·row. It is 0 on land."""
        cell = place.imag.astype(np.int32) * self._n_across + place.real.astype(np.int32)
        return self._step_by_cell.take(cell, mode="clip")

    def _land_cells(self, sheet: CoastSheet) -> Bools:
        """Tell which cells have their centres on land, (rows, columns), by a scanline fill.

        A centre is on land if the shore crosses its row an odd number of times to the west of it.
        """
        import shapely

        coordinates, ring = shapely.get_coordinates(shapely.get_rings(sheet.islands), return_index=True)
        # These are measured from the centre of the first cell, so that each centre has whole numbers.
        corners = (coordinates.view(complex).ravel() - self._south_west_nm) / self._cell_nm - (0.5 + 0.5j)
        is_edge = ring[:-1] == ring[1:]
        start = corners[:-1][is_edge]
        end = corners[1:][is_edge]

        # List each row that each edge crosses.
        first_row = self._next_centre(np.minimum(start.imag, end.imag))
        n_rows = self._next_centre(np.maximum(start.imag, end.imag)) - first_row
        edge = np.repeat(np.arange(len(start)), n_rows)
        row = first_row[edge] + np.arange(len(edge)) - (n_rows.cumsum() - n_rows)[edge]

        run = (end - start)[edge]
        crosses_at = start.real[edge] + (row - start.imag[edge]) * run.real / run.imag
        # The spare column takes the crossings that are east of every centre.
        flips = np.zeros((self._n_across, self._n_across + 1), bool)
        np.logical_xor.at(flips, (row, self._next_centre(crosses_at)), True)
        return np.logical_xor.accumulate(flips[:, :-1], axis=1)

    def _next_centre(self, place: Floats) -> Ints:
        """Return the first row or column at or beyond each place, or the count of them if there is none."""
        return np.ceil(place).clip(0, self._n_across).astype(int)


def _safe_steps(is_land: Bools) -> Ints:
    """Return how many cells a ray may go on from each cell without passing over land. It is 0 on land.

    The land is widened again and again, to twice as far each time. What it has not reached is that far off.
    """
    steps = (~is_land).astype(np.uint8)
    is_near_land = _widened(is_land, 1)
    reach = 1
    while reach < _LONGEST_STEP_CELLS:
        is_near_land = _widened(is_near_land, reach)
        steps += (~is_near_land).view(np.uint8) * np.uint8(reach)
        reach *= 2
    return steps


def _widened(is_marked: Bools, n_cells: int) -> Bools:
    """Mark also the cells that are so many rows, columns or both from a marked one."""
    taller = is_marked.copy()
    taller[n_cells:] |= is_marked[:-n_cells]
    taller[:-n_cells] |= is_marked[n_cells:]

    wider = taller.copy()
    wider[:, n_cells:] |= taller[:, :-n_cells]
    wider[:, :-n_cells] |= taller[:, n_cells:]
    return wider


@lru_cache(maxsize=_RASTERS_KEPT)
def sight_lines_on(sheet: CoastSheet) -> SightLines:
    """Return a sheet's raster, and keep it for the next route."""
    return SightLines(sheet)
