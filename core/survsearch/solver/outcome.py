"""What a given allocation of effort is worth: Eq. (4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats
from survsearch.solver.checks import numbers, require_shape
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.passes import Unfound
from survsearch.solver.problem import Problem

# Effort below this share of a period's limit is rounding, not a search.
_TRACE = 1e-6


@dataclass(frozen=True, eq=False)
class Outcome:
    """The worth of a plan. Each `..._by_period` is (periods,), and sums to its total."""

    expected_reward: float  # G
    stopping_time: int  # T*: the last period with effort, from 1; 0 if there is none
    probability_found: float
    probability_found_alive: float
    expected_cost: float
    posterior: Floats  # (paths,): Eq. (11), should the whole search find nothing
    reward_by_period: Floats
    found_by_period: Floats
    found_alive_by_period: Floats
    cost_by_period: Floats


def evaluate(problem: Problem, effort: ArrayLike) -> Outcome:
    """Score `effort`, (searchers, periods, cells), by Eq. (4). Limits are not enforced.

    G = Σ_t [ Σ_k w(t,k) (1 − e(t,k)) Q(t,k) R(t) − C(t) B(t) ]

    Examples
    --------
    One unit of effort in cell 0 in the first period earns (1 − 1/e) × 0.9 × 10 − 1:

    >>> from survsearch import Problem, Searcher, evaluate
    >>> problem = Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                   death_rate=0.1, value=10, searchers=[Searcher(budget=1)])
    >>> round(evaluate(problem, [[[1, 0], [0, 0]]]).expected_reward, 3)
    4.689
    """
    dense = dense_effort(problem, effort, "effort")
    layout = lay_out(problem)
    # Effort where no path goes finds nothing, but is paid for.
    cost = np.stack([(dense[s] * searcher.cost).sum(axis=1) for s, searcher in enumerate(problem.searchers)])
    used = np.where([[searcher.budget is None] for searcher in problem.searchers], dense.sum(axis=2), cost)
    return score(layout, layout.miss(layout.gather(dense)).prod(axis=0), cost.sum(axis=0), used)


def dense_effort(problem: Problem, effort: ArrayLike, field: str) -> Floats:
    dense = numbers(effort, field)
    shape = (len(problem.searchers), problem.paths.shape[1], problem.n_cells)
    if shape[0] == 1 and dense.shape == shape[1:]:
        dense = dense[None]
    require_shape(dense, field, {"(searchers, periods, cells)": shape})
    return dense


def score_entries(layout: Layout, effort: Floats) -> Outcome:
    """effort: (searchers, entries)."""
    used = layout.per_period(effort * layout.use)
    return score(layout, layout.miss(effort).prod(axis=0), layout.spend(effort), used)


def score(layout: Layout, miss: Floats, spend: Floats, used: Floats) -> Outcome:
    """miss: (objects, entries). spend: (periods,). used: of each limit, (searchers, periods)."""
    unfound = Unfound(layout)
    found, found_alive, cost = np.zeros((3, layout.n_periods))
    for t in np.flatnonzero(used.any(axis=0)).tolist():
        cost[t] = spend[t] * unfound.chance
        found[t], found_alive[t] = unfound.search(t, miss[:, layout.spans[t]])
    searched = np.flatnonzero((used > _TRACE * layout.limit).any(axis=0))
    reward = found_alive * layout.value - cost
    return Outcome(
        expected_reward=float(reward.sum()),
        stopping_time=int(searched[-1]) + 1 if len(searched) else 0,
        probability_found=min(float(found.sum()), 1.0),
        probability_found_alive=min(float(found_alive.sum()), 1.0),
        expected_cost=float(cost.sum()),
        posterior=unfound.weight / (unfound.total or 1.0),
        reward_by_period=reward,
        found_by_period=found,
        found_alive_by_period=found_alive,
        cost_by_period=cost,
    )
