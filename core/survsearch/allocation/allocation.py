"""The allocation: the best spread of free effort over cells and periods.

`allocate` takes a case to its belief, poses that to the solver, and keeps the plan together with what the
window and the reports show of it. Effort is *free* in that it may be put in any cell, with no thought of
how a crew would fly there.

Most arrays are by *entry*: a pair of a period and a cell that some path occupies. Periods count from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survsearch.allocation.availability import Availability
from survsearch.allocation.problem import craft_searcher, paper_searcher, problem_of
from survsearch.allocation.schedule import Sortie, sorties_of
from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.errors import Tick, no_tick
from survsearch.search.belief import Belief, ChartBelief, chart_belief, paper_belief
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.passes import Unfound
from survsearch.solver.plan import Plan, SparseEffort, sparse_effort
from survsearch.solver.problem import Problem, Searcher
from survsearch.solver.solve import solve

# Many craft that are much alike settle slowly, in digits that a chart never shows. With more than this
# many, the solver's tolerance grows with their count.
_MOST_CRAFT_AT_FULL_PRECISION = 4
_TOLERANCE_PER_CRAFT = 1e-6

# Nobody knows how many sweeps a solve will take. So its progress starts here, and each sweep is shown as
# leaving this share of the work that was left.
_SHARE_DONE_AT_FIRST = 0.1
_SHARE_LEFT_BY_A_SWEEP = 0.9


@dataclass(frozen=True, eq=False)
class Allocation:
    """A case's solved plan. Cells are numbered on each period's frame, which is in `belief.frames`."""

    case: Case
    belief: Belief
    problem: Problem
    plan: Plan
    layout: Layout  # the problem by entry
    entry_effort: Floats  # (searchers, entries)
    # The chance that the survivor is in each entry as its period begins, given no find by then, (entries,).
    whereabouts: Floats
    alive: Floats  # (periods,): the chance that they are alive, searches aside
    ashore: Floats  # (periods,): the share of `whereabouts` that has stranded

    @property
    def effort(self) -> SparseEffort:
        return sparse_effort(self.plan)

    @cached_property
    def limit_used(self) -> Floats:
        """Return the share of each limit that the plan uses, (searchers, periods). It is 0 with no limit."""
        limit = self.layout.limit
        return self.layout.limit_used(self.entry_effort) / np.where(limit > 0, limit, 1)

    @cached_property
    def multiplier(self) -> Floats:
        """Return μ, what one more unit of each limit would add to G, (searchers, periods).

        The solver saw budgets that were multiplied by `cost_scale`. This is in the case's own units.
        It is 0 in a period that is shut to a unit, as after a forced stop.
        """
        has_budget = np.array([searcher.budget is not None for searcher in self.problem.searchers])
        scale = np.where(has_budget, self.belief.cost_scale, 1.0)
        return self.plan.multiplier * scale[:, None] * (self.layout.limit > 0)

    def on_the_grid(self, period: Ints, cell: Ints) -> Ints:
        """Return the case's own cell that holds each of some cells, each on the frame of its own period."""
        grid_cell = cell.copy()
        for own_period in np.unique(period):
            is_own = period == own_period
            centres = self.belief.frames[own_period].centres_on(self.case.grid, cell[is_own])
            grid_cell[is_own] = self.case.grid.cell_at(centres)
        return grid_cell

    def effort_in(self, period: int) -> tuple[Ints, Floats]:
        """Return the cells that are searched in a period, and the sum of all units' effort in each."""
        searched = self.effort.in_period(period)
        return searched.cell, searched.amount.sum(axis=0)

    def whereabouts_in(self, period: int) -> tuple[Ints, Floats]:
        """Return the cells that hold a path in a period, and the chance that the survivor is in each."""
        entries = self.layout.spans[period]
        # A period's first entry stands for all that is outside the grid.
        on_grid = slice(entries.start + 1, entries.stop)
        return self.layout.cell[on_grid], self.whereabouts[on_grid]


@dataclass(frozen=True, eq=False)
class ChartAllocation(Allocation):
    """The allocation of a charted case, with the sorties whose hours it spreads."""

    case: ChartedCase
    belief: ChartBelief
    sorties: list[Sortie]


def allocate(case: Case, earlier: Allocation | None = None, tick: Tick = no_tick) -> Allocation:
    """Solve a case, starting from an earlier allocation's plan if one is given.

    A charted case gives a `ChartAllocation`, so that the sorties need never ask which kind they have.
    """
    if isinstance(case, PaperCase):
        return _allocate_on_paper(case, earlier, tick)
    return _allocate_on_chart(case, earlier, tick)


def _allocate_on_paper(case: PaperCase, earlier: Allocation | None, tick: Tick) -> Allocation:
    belief = paper_belief(case)

    # The case counts its periods from 1. Those already searched, and those after a forced stop, are shut.
    period_number = np.arange(1, case.grid.n_periods + 1)
    last_open = case.stop_after or case.grid.n_periods
    is_open = (period_number > case.last_searched) & (period_number <= last_open)

    searchers = [paper_searcher(unit, case.cells, is_open, belief.cost_scale) for unit in case.units]
    return _solved(case, belief, searchers, None, earlier, tick)


def _allocate_on_chart(case: ChartedCase, earlier: Allocation | None, tick: Tick) -> ChartAllocation:
    belief = chart_belief(case)
    sorties = sorties_of(case, Availability(case))
    # A path that never strands has a time of NaN, which sorts after every period.
    stranded_from = np.searchsorted(case.grid.midpoints_s(), case.ensemble.stranded_s)

    n_objects = len(case.objects)
    searchers = [craft_searcher(unit, sorties, belief, n_objects, stranded_from) for unit in case.units]
    allocation = _solved(case, belief, searchers, stranded_from, earlier, tick)
    return ChartAllocation(**vars(allocation), sorties=sorties)


def _solved(
    case: Case,
    belief: Belief,
    searchers: Sequence[Searcher],
    stranded_from: Ints | None,
    earlier: Allocation | None,
    tick: Tick,
) -> Allocation:
    """Solve, and follow the plan through. `stranded_from`, (paths,), is each path's first period ashore."""
    problem = problem_of(belief, searchers, case.first_period)
    tolerance = None
    if isinstance(case, ChartedCase) and len(searchers) > _MOST_CRAFT_AT_FULL_PRECISION:
        tolerance = _TOLERANCE_PER_CRAFT * len(searchers)
    warm_start = earlier.plan if earlier else None
    plan = _solve_with_progress(problem, tolerance, warm_start, tick)

    layout = lay_out(problem)
    effort = sparse_effort(plan).at_entries(layout)
    whereabouts, ashore = _whereabouts_and_share_ashore(layout, effort, stranded_from)
    return Allocation(case, belief, problem, plan, layout, effort, whereabouts, _chance_alive(layout), ashore)


def _solve_with_progress(
    problem: Problem, tolerance: float | None, warm_start: Plan | None, tick: Tick
) -> Plan:
    """Run the solver, and tell `tick` roughly how far it has got."""
    share_done = _SHARE_DONE_AT_FIRST

    def note_progress(n_sweeps: int, reward: float) -> None:
        nonlocal share_done
        share_done = 1 - (1 - _SHARE_DONE_AT_FIRST) * _SHARE_LEFT_BY_A_SWEEP**n_sweeps

    def should_stop() -> bool:
        # A tick cancels the work by raising, so there is never a half-finished plan to return.
        tick(share_done)
        return False

    return solve(
        problem, tolerance=tolerance, warm_start=warm_start, progress=note_progress, should_stop=should_stop
    )


def _whereabouts_and_share_ashore(
    layout: Layout, effort: Floats, stranded_from: Ints | None
) -> tuple[Floats, Floats]:
    """Return each entry's chance, (entries,), and the share ashore, (periods,), given no find until then."""
    whereabouts = np.empty(len(layout.cell))
    ashore = np.zeros(layout.n_periods)
    every_path_alike = np.ones(1)

    miss = layout.joint_miss(effort)
    unfound = Unfound(layout)
    for period, entries in enumerate(layout.spans):
        by_object_and_cell = unfound.by_cell(period, every_path_alike)
        whereabouts[entries] = by_object_and_cell.sum(axis=0) / unfound.total
        if stranded_from is not None:
            is_ashore = stranded_from <= period
            ashore[period] = unfound.weight @ is_ashore / unfound.total
        unfound.search(period, miss[:, entries])
    return whereabouts, ashore


def _chance_alive(layout: Layout) -> Floats:
    """Return the chance of life at each period's end, averaged over the paths, (periods,)."""
    if layout.paths_fare_alike:
        return layout.alive[:, 0]
    return layout.alive @ layout.probability
