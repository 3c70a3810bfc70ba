"""A case on another grid of its kind, with what was entered kept."""

import numpy as np

from survsearch.arrays import Ints
from survsearch.case.case import C, PaperCase
from survsearch.case.grid import CellTables, Grid
from survsearch.case.searches import SearchedPeriod


def regridded(case: C, grid: Grid) -> C:
    """New cells get the commonest values, new periods the last period's, and cut steps fall outside."""
    old: Grid = case.grid
    source_cell = old.cells_of(grid, np.arange(grid.n_cells))
    new_cell = np.append(grid.cells_of(old, np.arange(old.n_cells)), -1)
    source_period = old.periods_of(grid).clip(0, old.n_periods - 1)
    tables = {
        name: np.append(values, commonest(values))[source_cell] for name, values in vars(case.cells).items()
    }
    # A closed cell stays closed when it is smaller than the new cell that it falls in.
    tables["closed"] &= source_cell >= 0
    closed = new_cell[:-1][case.cells.closed]
    tables["closed"][closed[closed >= 0]] = True
    length = np.searchsorted(source_period, case.drawn.length - 1).clip(0, grid.n_periods - 1) + 1
    first_period = int(np.searchsorted(source_period, case.first_period - 1)) + 1
    stop_after = int(np.searchsorted(source_period, case.stop_after or 0).clip(1, grid.n_periods))
    on_paper: dict[str, object] = {}
    if isinstance(case, PaperCase):
        on_paper["units"] = [unit.changed(limit=unit.limit[source_period]) for unit in case.units]
        on_paper["searched"] = [
            _moved(past, new_cell) for past in case.searched if past.period <= grid.n_periods
        ]
    return case.changed(
        grid=grid,
        cells=CellTables(**tables),
        drawn=case.drawn.changed(cells=new_cell[case.drawn.cells[:, source_period]], length=length),
        value=case.value[source_period],
        first_period=min(first_period, grid.n_periods),
        stop_after=stop_after if case.stop_after else None,
        **on_paper,
    )


def _moved(search: SearchedPeriod, new_cell: Ints) -> SearchedPeriod:
    kept = new_cell[search.cells] >= 0
    return search.changed(
        cells=new_cell[search.cells][kept], effort=search.effort[kept], miss=search.miss[kept]
    )


def commonest(values: np.ndarray) -> np.ndarray:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]
