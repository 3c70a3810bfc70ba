"""Another grid for a case, and what that would cost it."""

import numpy as np

from survsearch.case.case import C, Case, ChartedCase, PaperCase
from survsearch.case.grid import ChartGrid, Grid
from survsearch.case.regrid import commonest, regridded
from survsearch.notation.numbers import counted
from survsearch.search.cloud import sampled_cloud


def resized(case: C, grid: Grid) -> C:
    """The planner's choice of cells and periods outlasts later news."""
    new = regridded(case, grid)
    if isinstance(case, ChartedCase) and case.before_news and isinstance(grid, ChartGrid):
        first = case.before_news.grid.rescaled(grid.chart.cell_size_nm, grid.chart.period_minutes)
        return new.changed(
            before_news=case.before_news.changed(grid=first.changed(follows_cloud=grid.follows_cloud))
        )
    return new


def losses(case: Case, grid: Grid) -> list[str]:
    """What `regridded` would cut, in words."""
    old, drawn = case.grid, case.drawn
    cut_cell = np.append(grid.cells_of(old, np.arange(old.n_cells)) < 0, False)
    n_kept = max(int((grid.periods_of(old) < grid.n_periods).sum()), 1)
    edited = np.any([values != commonest(values) for values in vars(case.cells).values()], axis=0)
    n_leaving, n_records, by_period, moves = cut_cell[drawn.cells].any(axis=1).sum(), 0, [case.value], False
    if isinstance(case, PaperCase):
        by_period += [unit.limit for unit in case.units]
        n_records = sum(past.period > n_kept or cut_cell[past.cells].any() for past in case.searched)
    elif isinstance(grid, ChartGrid):
        moves = not grid.chart.equals(
            case.grid.chart, {"latitude", "longitude", "west_nm", "north_nm", "start"}
        )
        if case.sampled:
            points_nm = sampled_cloud(case.sampled, case.grid.chart).points_nm
            n_leaving += (
                ((grid.cell_under(points_nm) < 0) & (case.grid.cell_under(points_nm) >= 0)).any(0).sum()
            )
    values = np.array(by_period)
    counts = [
        (n_leaving, "path", "would leave the grid"),
        ((drawn.length > n_kept).sum(), "path", "would be cut short"),
        ((edited & cut_cell[:-1]).sum(), "edited cell", "would go"),
        ((values[:, n_kept:] != values[:, n_kept - 1, None]).any(axis=0).sum(), "edited period", "would go"),
        (n_records, "recorded search period", "would be cut"),
    ]
    lost = [f"{counted(int(count), noun)} {fate}" for count, noun, fate in counts if count]
    if moves and (len(drawn) or edited.any()):
        lost.append("drawn paths and painted cells would move to the nearest new cell and period")
    return lost
