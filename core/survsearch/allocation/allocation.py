"""A case's plan, with what the window and the reports show of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survsearch.allocation.problem import Posed, pose
from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case
from survsearch.errors import Tick, no_tick
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.passes import Unfound
from survsearch.solver.plan import Plan, SparseEffort, sparse_effort
from survsearch.solver.solve import solve


@dataclass(frozen=True, eq=False)
class Allocation:
    case: Case
    posed: Posed
    plan: Plan
    layout: Layout
    entry_effort: Floats  # (searchers, entries)
    whereabouts: (
        Floats  # (entries,): where the survivor is on entering a period, if the plan has found nothing
    )
    alive: Floats  # (periods,): the chance that they are alive, searches aside
    ashore: Floats  # (periods,): the share of `whereabouts` that has stranded

    @property
    def effort(self) -> SparseEffort:
        return sparse_effort(self.plan)

    @cached_property
    def limit_used(self) -> Floats:
        """(searchers, periods), as a share of each limit."""
        used = self.layout.per_period(self.entry_effort * self.layout.use)
        return used / np.where(self.layout.limit > 0, self.layout.limit, 1)

    @cached_property
    def multiplier(self) -> Floats:
        """μ in the case's own units of cost, (searchers, periods)."""
        by_cost = [[each.budget is not None] for each in self.posed.problem.searchers]
        return self.plan.multiplier * np.where(by_cost, self.posed.cost_scale, 1.0)

    @property
    def found_so_far(self) -> float:
        return float(self.posed.found_so_far.sum())

    def effort_in(self, period: int) -> tuple[Ints, Floats]:
        """Searched cells, and all units' effort in each, for a 0-based period."""
        cells, amounts = self.effort.in_period(period)
        return cells, amounts.sum(axis=0)

    def whereabouts_in(self, period: int) -> tuple[Ints, Floats]:
        span = self.layout.spans[period]
        return self.layout.cell[span][1:], self.whereabouts[span][1:]


def allocate(case: Case, earlier: Allocation | None = None, tick: Tick = no_tick) -> Allocation:
    posed = pose(case)
    done = 0.1

    def progress(sweeps: int, reward: float) -> None:
        nonlocal done
        done = 1 - 0.9 * 0.9**sweeps

    def should_stop() -> bool:
        tick(done)
        return False

    warm_start = earlier.plan if earlier else None
    plan = solve(posed.problem, warm_start=warm_start, progress=progress, should_stop=should_stop)
    layout = lay_out(posed.problem)
    effort = sparse_effort(plan).at_entries(layout)
    miss, unfound = layout.miss(effort).prod(axis=0), Unfound(layout)
    whereabouts, ashore = np.empty(len(layout.cell)), np.zeros(layout.n_periods)
    for t, span in enumerate(layout.spans):
        whereabouts[span] = unfound.by_cell(t, np.ones(1)).sum(axis=0) / unfound.total
        if case.sampled:
            stranded = case.sampled.stranded_s <= case.grid.placed.time_at(t + 0.5).timestamp()
            ashore[t] = unfound.weight[len(case.drawn) :] @ stranded / unfound.total
        unfound.search(t, miss[:, span])
    alive = layout.alive @ layout.probability if layout.alive.shape[1] > 1 else layout.alive[:, 0]
    return Allocation(case, posed, plan, layout, effort, whereabouts, alive, ashore)
