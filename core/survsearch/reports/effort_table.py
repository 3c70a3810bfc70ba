"""The effort laid out as in the paper: a row for each cell, a column for each period, and μ below."""

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.notation.numbers import figure, percent

_EVERY_CELL_UP_TO = 30
_MOST_ROWS = 120


def _shown(amount: float) -> str:
    return f"{amount:.2f}" if amount else "0"


def effort_rows(allocation: Allocation) -> list[list[str]] | None:
    """With the header first. None if it would be too large to read."""
    case, plan, effort = allocation.case, allocation.plan, allocation.effort
    grid, units = case.grid, case.units
    searched = allocation.on_the_grid(effort.period, effort.cell)
    cells = np.arange(grid.n_cells) if grid.n_cells <= _EVERY_CELL_UP_TO else np.unique(searched)
    if len(cells) * len(units) > _MOST_ROWS:
        return None
    rows = [["Period", *(str(period + 1) for period in range(grid.n_periods))]]
    for s, unit in enumerate(units):
        whose = f"{unit.name}: " if len(units) > 1 else ""
        amounts = np.zeros((len(cells), grid.n_periods))
        np.add.at(amounts, (np.searchsorted(cells, searched), effort.period), effort.amount[s])
        for cell, own in zip(cells, amounts, strict=True):
            rows.append([f"{whose}Cell {cell + 1}", *map(_shown, own)])
        kinds = np.where(plan.exhaustive[s], "all", np.where(amounts.any(axis=0), "part", "none"))
        rows.append([f"{whose}μ(t)", *map(_shown, allocation.multiplier[s])])
        rows.append([f"{whose}Limit used", *kinds.tolist()])
    return rows


def period_rows(allocation: Allocation) -> list[list[str]]:
    """Each searched period, with the header first."""
    plan, effort = allocation.plan, allocation.layout.per_period(allocation.entry_effort.sum(axis=0))
    reward, alive, found = np.cumsum(
        [plan.reward_by_period, plan.found_alive_by_period, plan.found_by_period], axis=1
    )
    rows = [
        [
            f"{t + 1}",
            *map(figure, (effort[t], allocation.multiplier[:, t].max(), reward[t])),
            percent(alive[t]),
            percent(found[t]),
        ]
        for t in np.flatnonzero(effort).tolist()
    ]
    return [["Period", "Effort", "Largest μ", "G so far", "Found alive", "Found"], *rows]
