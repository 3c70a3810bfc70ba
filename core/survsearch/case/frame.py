"""A frame: the cells on which one period's effort is planned."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.grid import ChartGrid, Grid

KindOfGrid_co = TypeVar("KindOfGrid_co", bound=Grid, covariant=True)


class PaneCells(NamedTuple):
    """Those of some cells of a frame that lie in one of its panes."""

    pane: Grid
    chosen: Ints  # their indices among the cells that were asked about
    cells: Ints  # their numbers on the pane


@dataclass(frozen=True, eq=False)
class Frame(Generic[KindOfGrid_co]):
    """One grid, or one for each site of a case whose starts are far apart.

    Each grid is a *pane*, and no two overlap. Cells are numbered through the first pane and then on through
    the next. A *place* is column + i·row on a grid, and a *point* is east + i·north in NM.
    """

    panes: tuple[KindOfGrid_co, ...]
    # Sites that have drifted together share a pane. With one pane this may be empty.
    pane_of_site: tuple[int, ...] = ()

    @cached_property
    def _first_cells(self) -> list[int]:
        """Return the number of each pane's first cell, and last the count of all the cells."""
        return np.cumsum([0, *(pane.n_cells for pane in self.panes)]).tolist()

    @property
    def n_cells(self) -> int:
        return self._first_cells[-1]

    def is_just(self, grid: Grid) -> bool:
        """Tell whether its cells are those of this very grid."""
        return self.panes[0] is grid

    def pane_at(self, site: int) -> KindOfGrid_co:
        """Return the pane that holds a site."""
        return self.panes[self.pane_of_site[site] if self.pane_of_site else 0]

    def by_pane(self, cells: Ints) -> Iterator[PaneCells]:
        """Yield each pane, with those of some cells, (cells,), that lie in it."""
        for pane, first in zip(self.panes, self._first_cells, strict=False):
            chosen = np.flatnonzero((cells >= first) & (cells < first + pane.n_cells))
            yield PaneCells(pane, chosen, cells[chosen] - first)

    def cell_at(self, grid: Grid, places: complex | Points) -> Ints:
        """Return the cell under each of some places on a case's grid, in the same shape, or −1 for none."""
        panes: tuple[Grid, ...] = self.panes
        cells = np.full(np.shape(places), -1, np.int32)
        for pane, first in zip(panes, self._first_cells, strict=False):
            own = pane.cell_at(pane.places_of(grid, np.asarray(places)))
            cells = np.where(own >= 0, own + first, cells)
        return cells

    def centres_on(self, grid: Grid, cells: Ints) -> Points:
        """Return the place on a case's grid of the centre of each of some cells, (cells,)."""
        places = np.full(len(cells), complex(np.nan, np.nan))
        for part in self.by_pane(cells):
            places[part.chosen] = grid.places_of(part.pane, part.pane.centres(part.cells))
        return places

    def cell_under(self: "Frame[ChartGrid]", points_nm: Points) -> Ints:
        """Return the cell under each point of the flat chart, in the same shape, or −1 for none."""
        cells = self.panes[0].cell_under(points_nm)
        for pane, first in zip(self.panes[1:], self._first_cells[1:], strict=False):
            own = pane.cell_under(points_nm)
            cells = np.where(own >= 0, own + first, cells)
        return cells

    def centres_nm(self: "Frame[ChartGrid]", cells: Ints) -> Points:
        """Return the point at the centre of each of some cells, (cells,)."""
        centres_nm = np.full(len(cells), complex(np.nan, np.nan))
        for pane, part in zip(self.panes, self.by_pane(cells), strict=True):
            centres_nm[part.chosen] = pane.chart.from_grid(pane.centres(part.cells))
        return centres_nm

    def cell_sizes_nm(self: "Frame[ChartGrid]", cells: Ints) -> Floats:
        """Return the side of each of some cells, (cells,)."""
        sizes_nm = np.array([pane.chart.cell_size_nm for pane in self.panes])
        return sizes_nm[np.searchsorted(self._first_cells, cells, "right") - 1]


def plain_frames(grid: KindOfGrid_co) -> list[Frame[KindOfGrid_co]]:  # type: ignore[misc]
    """Return a frame for each period that is just the grid itself."""
    return [Frame((grid,))] * grid.n_periods
