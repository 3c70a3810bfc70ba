"""A proven limit on what any plan can earn.

Only −C(t)·B(t) keeps G from being concave. With C ≤ C0 and L ≤ B ≤ 1, for any θ in [0, 1],

    C·B ≥ θ (C0·B + C − C0) + (1 − θ) L·C,

and the right side is convex in φ. Putting it in G gives a concave problem that the same sweep solves.
Its value at any point, plus its Frank–Wolfe gap there, is at least the G of every plan.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.ascent import ascend
from survsearch.solver.laws import Law
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.margins import margins_of
from survsearch.solver.passes import Unfound
from survsearch.solver.problem import Problem
from survsearch.solver.sweep import LinearCost, Sweeper

_THETA_STEPS = 14
_CLOSE_ENOUGH = 1e-4
# Where all the spending is under this share of G, a rough L(t) loses nothing that shows.
_COST_MATTERS = 0.02
_MOST_HORIZONS = 24


def upper_bound(problem: Problem) -> float:
    """A number that the expected reward of no plan within the limits exceeds.

    Examples
    --------
    The bound meets the plan's reward here, which proves the plan optimal:

    >>> from survsearch import Problem, Searcher, solve, upper_bound
    >>> problem = Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                   death_rate=0.1, value=10, searchers=[Searcher(budget=1)])
    >>> round(upper_bound(problem), 3), round(solve(problem).expected_reward, 3)
    (5.645, 5.645)
    """
    return bound_of(lay_out(problem), lambda: False)


def bound_of(layout: Layout, should_stop: Callable[[], bool]) -> float:
    """Stopping early gives a looser bound, never a wrong one."""
    layout = _log_convex(layout)
    detects = layout.rate.max(axis=1) > 0
    # Effort that cannot detect only costs, so the best plan spends nothing there.
    dearest = layout.per_period(detects * layout.cost / layout.use, np.maximum)
    most_spend = (layout.limit * dearest).sum(axis=0)
    ascent = ascend(Sweeper(layout), layout.no_effort(), 1e-5, 30, lambda _: should_stop())
    least_unfound = _least_unfound(layout)
    if layout.spend(ascent.effort).sum() > _COST_MATTERS * ascent.reward:
        least_unfound = np.maximum(least_unfound, _least_unfound_by_search(layout, should_stop))
    sweeper, effort = Sweeper(layout), ascent.effort
    unfound = margins_of(layout, effort, layout.spend(effort)).unfound
    # This θ prices effort at the plan's own B(t).
    theta = ((unfound - least_unfound) / np.maximum(1 - least_unfound, 1e-12)).clip(0, 1)

    def relaxed(theta: Floats, guess: Floats, max_sweeps: int) -> tuple[float, Floats, Floats]:
        """The bound for this θ, the relaxed effort, and the bound's slope in θ."""
        linear = sweeper.linear_cost = LinearCost(theta * most_spend, theta + (1 - theta) * least_unfound)
        effort = ascend(sweeper, guess, 1e-12, max_sweeps, lambda _: should_stop()).effort
        margins, spend = margins_of(layout, effort, linear.fixed), layout.spend(effort)
        gradient = margins.gain - linear.price[layout.period] * layout.cost
        cost = linear.fixed @ (margins.unfound - 1) + linear.price @ spend
        slope = most_spend * (1 - margins.unfound) - spend * (1 - least_unfound)
        bound = _worth_of_finds(layout, effort) - cost + _frank_wolfe_gap(layout, gradient, effort)
        return float(bound), effort, slope

    best = (math.inf, theta, effort)
    for step in range(layout.affordable(_THETA_STEPS) if most_spend.any() else 1):
        bound, effort, slope = relaxed(theta, effort, 5)
        if bound < best[0]:
            best = (bound, theta, effort)
        if should_stop() or (step and bound <= (1 + _CLOSE_ENOUGH) * ascent.reward):
            break
        direction = slope / np.where(most_spend > 0, most_spend, 1)
        theta = np.clip(theta - 0.5 * 0.8**step * direction / (np.abs(direction).max() or 1.0), 0, 1)
    certain_find = float((layout.probability * layout.alive[layout.start]).sum() * layout.value[layout.start])
    bound = min(best[0], relaxed(best[1], best[2], 40)[0], certain_find)
    # Rounding must not put the bound a hair below the optimum that it has reached.
    return max(float(bound), 0.0) + 1e-12 * certain_find


def _frank_wolfe_gap(layout: Layout, gradient: Floats, effort: Floats) -> float:
    """The most that a linear function, (searchers, entries), can rise from `effort` within the limits."""
    best_vertex = np.maximum(layout.per_period(gradient / layout.use, np.maximum), 0) * layout.limit
    return max(float(best_vertex.sum() - (gradient * effort).sum()), 0.0)


def _worth_of_finds(layout: Layout, effort: Floats) -> float:
    miss, unfound = layout.miss(effort).prod(axis=0), Unfound(layout)
    found_alive = [unfound.search(t, miss[:, span])[1] for t, span in enumerate(layout.spans)]
    return float(layout.value @ found_alive)


def _log_convex(layout: Layout) -> Layout:
    """Drop whole units, and replace the inverse-cube law by the exponential that meets it at the
    largest feasible effort. That one detects at least as well, and G never falls with better detection."""
    rate = layout.rate.copy()
    for s, law in enumerate(layout.laws):
        if law.power == 2:
            from scipy.special import log_ndtr

            most_effort = np.maximum(layout.limit[s, layout.period] / layout.use[s], 1e-9)
            log_miss = math.log(2) + log_ndtr(-math.sqrt(math.pi / 2) * rate[s] * most_effort)
            rate[s] = np.where(rate[s] > 0, np.maximum(-log_miss / most_effort, rate[s]), 0)
    laws = tuple(Law(ceiling=law.ceiling) for law in layout.laws)
    return replace(layout, rate=rate, laws=laws, steps=(None,) * len(laws))


def _least_unfound(layout: Layout) -> Floats:
    """L(t) ≤ B(t) for every plan, by Jensen's inequality: B ≥ exp(−mean coverage so far)."""
    prior = Unfound(layout)
    mass = np.hstack([prior.by_cell(t, np.ones(1)) for t in range(layout.n_periods)])
    best_rate = layout.per_period((layout.rate * mass).sum(axis=1) / layout.use, np.maximum)
    most_coverage = best_rate * layout.limit
    return np.exp(-np.concatenate([[0.0], most_coverage.sum(axis=0).cumsum()[:-1]]))


def _least_unfound_by_search(layout: Layout, should_stop: Callable[[], bool]) -> Floats:
    """A tighter L(t), (periods,), from plans that only try to find by period t.

    ln B is convex in φ, so its tangent at any plan lies below it, and B ≥ B(φ)·exp(−gap / B(φ)).
    B never rises, so the limit for one horizon serves for the periods before it.
    """
    ones = np.ones(layout.n_periods)
    finding = replace(layout, alive=ones[:, None], value=ones, cost=np.zeros(layout.cost.shape))
    horizons = np.flatnonzero(layout.limit.any(axis=0))[1:]
    least, effort = np.zeros(layout.n_periods), layout.no_effort()
    for horizon in horizons[:: -(len(horizons) // layout.affordable(_MOST_HORIZONS) + 1)][::-1].tolist():
        if should_stop():
            break
        early = finding.stopped_after(horizon)
        effort = ascend(Sweeper(early), effort, 1e-9, 6, lambda _: should_stop()).effort
        margins = margins_of(early, effort, 0 * ones)
        if (unfound := margins.unfound[horizon]) > 1e-12:
            limit = unfound * math.exp(-_frank_wolfe_gap(early, margins.gain, effort) / unfound)
            least[: horizon + 1] = np.maximum(least[: horizon + 1], limit)
    return least
