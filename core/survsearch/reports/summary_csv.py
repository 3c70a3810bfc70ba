"""The plan's summary as CSV: a row for each period, with G and T* in each. Programs rely on its columns.

G is the expected reward, and T* the time until which searching pays. The figures are those of the headline:
on a plain grid the best spread of effort, and on a chart the sorties as ordered. Chances are shares of 1.
"""

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.outlook import Outlook
from survsearch.analysis.results import Results
from survsearch.arrays import Floats
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.notation.times import format_iso
from survsearch.search.score import Score
from survsearch.solver.plan import Plan
from survsearch.sorties.tasking import Tasking

_SECONDS_IN_AN_HOUR = 3600
_SIGNIFICANT_DIGITS = 12  # the last few of a float's 16 hold only the rounding of the arithmetic

_Columns = dict[str, list[object]]
"""A value for each period, by the name of the column."""


def summary_csv(results: Results, semicolons: bool = False) -> bytes:
    """Return the summary of a plan. On a chart, its results must have their tasking and their outlook."""
    if results.tasking is None:
        columns = _grid_columns(results.allocation)
    else:
        assert results.outlook is not None
        columns = _chart_columns(results.tasking, results.outlook)
    rows = [[_rounded(value) for value in row] for row in zip(*columns.values(), strict=True)]
    return csv_bytes(list(columns), rows, semicolons)


def _rounded(value: object) -> object:
    """Round a figure, so that 0.9999999999999999 prints as 1. Whole numbers and text stay as they are."""
    if isinstance(value, float):
        return float(f"{value:.{_SIGNIFICANT_DIGITS}g}")
    return value


def _grid_columns(allocation: Allocation) -> _Columns:
    """Return a plain grid's columns, where T* is the number of the last period with effort."""
    n_periods = allocation.layout.n_periods
    effort = allocation.layout.per_period(allocation.entry_effort.sum(axis=0))
    return {
        "period": list(range(1, n_periods + 1)),
        "effort": effort.tolist(),
        **_outcome_columns(allocation.plan, allocation),
        "stopping_time": [allocation.plan.stopping_time] * n_periods,
    }


def _chart_columns(tasking: Tasking, outlook: Outlook) -> _Columns:
    """Return a chart's columns, where T* is a time. It is blank if searching pays past the outlook."""
    grid = tasking.allocation.case.grid
    pays_until = format_iso(outlook.pays_until) if outlook.pays_until else ""
    return {
        "period": list(range(1, grid.n_periods + 1)),
        "time": [format_iso(grid.chart.time_at(period)) for period in range(grid.n_periods)],
        "search_hours": _search_hours(tasking).tolist(),
        **_outcome_columns(tasking.score, tasking.allocation),
        "pays_until": [pays_until] * grid.n_periods,
    }


def _outcome_columns(outcome: Plan | Score, allocation: Allocation) -> _Columns:
    """Return what each period adds, the totals to its end, the chance of being alive in it, and G."""
    by_period = {
        "reward": outcome.reward_by_period,
        "found": outcome.found_by_period,
        "found_alive": outcome.found_alive_by_period,
    }
    columns: _Columns = {f"{name}_in_period": values.tolist() for name, values in by_period.items()}
    columns |= {f"cumulative_{name}": values.cumsum().tolist() for name, values in by_period.items()}
    columns["alive"] = allocation.alive.tolist()
    columns["expected_reward"] = [outcome.expected_reward] * len(allocation.alive)
    return columns


def _search_hours(tasking: Tasking) -> Floats:
    """Return the hours that all units together are ordered to search in each period, (periods,)."""
    edges_s = tasking.allocation.case.grid.edges_s()
    searched_s = np.zeros(len(edges_s) - 1)
    for order in tasking.orders:
        searched_s += np.diff(edges_s.clip(order.start.timestamp(), order.end.timestamp()))
    return searched_s / _SECONDS_IN_AN_HOUR
