"""Frames: for each period, a grid whose cells suit the cloud as it then is.

A cloud may be a cable across in its first hour and tens of miles after two days. No one size of cell serves
for both: coarse cells hide where to look at first, and fine ones later fit the sample's noise. So each
period gets the part of the case's grid that the cloud is in, with the cells cut finer. A frame's cell
always lies within one cell of the grid.

Sites that are far apart each get a pane of their own, with no cells in the empty sea between them.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.cloud import Cloud
from survsearch.case.default_grid import Box, extent, fills_cells
from survsearch.case.frame import Frame
from survsearch.case.grid import ChartGrid
from survsearch.case.sites import Sites

# A frame's cells are the grid's own, cut this many times each way.
_CUTS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
# Both limits are assumptions, which trade detail for the solver's time and memory.
_FINEST_CELL_NM = 0.05
_MOST_CELLS = 10_000


def pane_around(points_nm: Points, grid: ChartGrid) -> ChartGrid:
    """Return the part of the grid that some points are in, with cells as fine as their count supports."""
    is_on_grid = grid.cell_under(points_nm) >= 0
    # A place is column + i·row, counted in the grid's cells from its north-west corner.
    places = grid.chart.to_grid(points_nm[is_on_grid].astype(complex))
    if not len(places):
        return grid
    box = extent(places)
    cuts = _most_cuts(places, box.high - box.low, grid.chart.cell_size_nm)
    return _pane_over(box, cuts, grid)


def _pane_over(box: Box, cuts: int, grid: ChartGrid) -> ChartGrid:
    """Return the part of the grid that holds a box of its places, with each cell cut so often each way."""
    # These count the finer cells.
    left = math.floor(cuts * box.low.real)
    top = math.floor(cuts * box.low.imag)
    right = math.floor(cuts * box.high.real)
    bottom = math.floor(cuts * box.high.imag)

    corner_nm = grid.chart.from_grid(complex(left, top) / cuts)
    chart = grid.chart.changed(
        west_nm=corner_nm.real, north_nm=corner_nm.imag, cell_size_nm=grid.chart.cell_size_nm / cuts
    )
    return ChartGrid(rows=bottom - top + 1, columns=right - left + 1, n_periods=grid.n_periods, chart=chart)


def _most_cuts(places: Points, box_size: complex, cell_size_nm: float) -> int:
    """Return how many times each way the grid's cells can be cut. `box_size` is columns + i·rows."""
    cuts = 1
    for finer in _CUTS:
        # The box may reach into one more cell on each side.
        n_cells = (box_size.real * finer + 2) * (box_size.imag * finer + 2)
        is_too_fine = cell_size_nm < finer * _FINEST_CELL_NM
        if n_cells > _MOST_CELLS or is_too_fine or not fills_cells(places, 1 / finer):
            break
        cuts = finer
    return cuts


def frame_around(points_nm: Points, site_of_point: Ints, n_sites: int, grid: ChartGrid) -> Frame[ChartGrid]:
    """Return a frame with a pane around each site's points. Both arrays are (points,)."""
    if n_sites == 1:
        return Frame((pane_around(points_nm, grid),))
    is_on_grid = grid.cell_under(points_nm) >= 0
    site_if_on_grid = np.where(is_on_grid, site_of_point, -1)
    return _frame_of_sites(site_if_on_grid, n_sites, lambda is_own: pane_around(points_nm[is_own], grid))


def frame_holding(
    centres_nm: Points, sizes_nm: Floats, site_of_cell: Ints, n_sites: int, grid: ChartGrid
) -> Frame[ChartGrid]:
    """Return one frame for cells of several periods, as fine as each site's coarsest. Arrays are (cells,)."""

    def pane_for(is_own: Bools) -> ChartGrid:
        if not is_own.any():
            return grid
        cuts = round(grid.chart.cell_size_nm / sizes_nm[is_own].max())
        return _pane_over(Box.around(grid.chart.to_grid(centres_nm[is_own])), cuts, grid)

    return _frame_of_sites(site_of_cell, n_sites, pane_for)


def _frame_of_sites(
    site_of_point: Ints, n_sites: int, pane_for: Callable[[Bools], ChartGrid]
) -> Frame[ChartGrid]:
    """Give each site that has points a pane, and join the sites whose panes would overlap.

    `site_of_point`, (points,), is −1 for a point to leave out. `pane_for` makes the pane of some points.
    """
    groups = [[site] for site in range(n_sites) if (site_of_point == site).any()] or [[0]]
    while True:
        panes = [pane_for(np.isin(site_of_point, group)) for group in groups]
        pairs = combinations(range(len(panes)), 2)
        overlapping = [(one, other) for one, other in pairs if _overlap(panes[one], panes[other])]
        if not overlapping:
            break
        one, other = overlapping[0]
        groups[one].extend(groups.pop(other))

    pane_of_site = np.zeros(n_sites, int)
    for number, group in enumerate(groups):
        pane_of_site[group] = number
    return Frame(tuple(panes), tuple(pane_of_site.tolist()))


def _overlap(one: ChartGrid, other: ChartGrid) -> bool:
    """Tell whether two grids on one flat chart share any sea."""
    ours = Box.around(one.corners_nm)
    theirs = Box.around(other.corners_nm)
    meet_east_west = ours.low.real < theirs.high.real and theirs.low.real < ours.high.real
    meet_north_south = ours.low.imag < theirs.high.imag and theirs.low.imag < ours.high.imag
    return meet_east_west and meet_north_south


def frames_and_cells(cloud: Cloud, sites: Sites, grid: ChartGrid) -> tuple[list[Frame[ChartGrid]], Ints]:
    """Return each period's frame, and each point's cell in it, (points, periods)."""
    site_bytes = sites.of_point.astype(np.int32).tobytes() if sites.are_several else b""
    return _remembered_frames_and_cells(cloud, site_bytes, sites.count, grid.model_dump_json())


# Most edits change neither the cloud nor the grid. One answer is kept for the plan, and one for its outlook.
@lru_cache(maxsize=2)
def _remembered_frames_and_cells(
    cloud: Cloud, site_bytes: bytes, n_sites: int, grid_json: str
) -> tuple[list[Frame[ChartGrid]], Ints]:
    """Frame the cloud at the middle of each period. The sites and the grid come in a form that is a key."""
    grid = ChartGrid.model_validate_json(grid_json)
    site_of_point = np.frombuffer(site_bytes, np.int32)
    frames = []
    cells_by_period = []
    for time_s in grid.midpoints_s():
        points_nm = cloud.at([time_s])[0]
        frame = frame_around(points_nm, site_of_point, n_sites, grid)
        frames.append(frame)
        cells_by_period.append(frame.cell_under(points_nm))
    return frames, np.array(cells_by_period).T
