"""The modified FAB algorithm of the paper's section 3."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.solver.ascent import Ascent, Watch, ascend
from survsearch.solver.bound import bound_of
from survsearch.solver.checks import whole_number
from survsearch.solver.laws import Law
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.margins import margins_of, multiplier_and_residual
from survsearch.solver.outcome import dense_effort, score_entries
from survsearch.solver.plan import Plan, SparseEffort, sparse_effort
from survsearch.solver.problem import Problem
from survsearch.solver.sweep import Sweeper
from survsearch.solver.threads import one_blas_thread
from survsearch.solver.whole_units import branch_and_bound

# Up to this many path steps, more digits and more restarts cost a few milliseconds.
_SMALL = 1000


def solve(
    problem: Problem,
    *,
    warm_start: Plan | ArrayLike | None = None,
    tolerance: float | None = None,
    max_sweeps: int = 2000,
    time_limit_s: float = 10.0,
    progress: Callable[[int, float], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Maximise G of Eq. (4) within the limits of Eq. (5).

    It solves once, to the last period: zero effort is always allowed, so T* falls out of the answer.

    warm_start: an earlier plan, or effort of shape (searchers, periods, cells). A plan of another shape
        is ignored.
    tolerance: stop when the G still to be gained is estimated at this share of G. The default is 5e-7,
        or 1e-12 for a small problem.
    time_limit_s: how long to search for a proof when effort comes in whole units.
    progress: called with the count of sweeps and G so far.
    should_stop: once it returns True, the best plan so far comes back with stop_reason "cancelled".

    Examples
    --------
    >>> from survsearch import Problem, Searcher, solve
    >>> problem = Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                   death_rate=0.1, value=10, searchers=[Searcher(budget=1)])
    >>> plan = solve(problem)
    >>> round(plan.expected_reward, 3), plan.stopping_time
    (5.645, 2)
    >>> plan.effort[0].round(2).tolist()
    [[1.0, 0.0], [0.92, 0.08]]
    """
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError(f"tolerance is {tolerance}, but it must be at least 0 and below 1")
    if not time_limit_s >= 0:
        raise InputError(f"time_limit_s is {time_limit_s}, but it must be 0 or more")
    max_sweeps = whole_number(max_sweeps, "max_sweeps", 1)
    layout = lay_out(problem)
    if warm_start is None:
        guess = None
    elif isinstance(warm_start, Plan):
        guess = sparse_effort(warm_start).at_entries(layout)
    else:
        guess = layout.gather(dense_effort(problem, warm_start, "warm_start"))
    sweeps = 0

    def watch(reward: float) -> bool:
        nonlocal sweeps
        sweeps += 1
        if progress:
            progress(sweeps, reward)
        return bool(should_stop and should_stop())

    deadline = time.monotonic() + time_limit_s
    with one_blas_thread():
        best, gap = best_ascent(layout, guess, watch, tolerance, max_sweeps), None
        if any(layout.steps) and best.stop_reason != "cancelled":
            best, gap = _prove(layout, best, deadline, should_stop or (lambda: False))
        return _plan(layout, best, sweeps + (best.stop_reason == "converged"), gap)


def best_ascent(
    layout: Layout, guess: Floats | None, watch: Watch, tolerance: float | None = None, max_sweeps: int = 2000
) -> Ascent:
    """One ascent, or the best of several where local optima are known to occur."""
    if tolerance is None:
        tolerance = 1e-12 if layout.slot.size <= _SMALL else 5e-7
    sweeper = Sweeper(layout)
    best = ascend(sweeper, layout.no_effort() if guess is None else guess, tolerance, max_sweeps, watch)
    if best.stop_reason == "cancelled":
        return best
    # A warm start can settle on a plan that is worse than staying at home.
    for restart in _restarts(layout, watch, from_zero=guess is not None and best.reward < 0):
        other = ascend(sweeper, restart, tolerance, max_sweeps, watch)
        best = other if other.reward > best.reward else best
        if other.stop_reason == "cancelled":
            return replace(best, stop_reason="cancelled")
    return best


def _restarts(layout: Layout, watch: Watch, from_zero: bool) -> Iterator[Floats]:
    if from_zero:
        yield layout.no_effort()
    if not any(layout.steps) and all(law.power == 1 for law in layout.laws):
        return
    laws = tuple(Law(ceiling=law.ceiling) for law in layout.laws)
    smooth = replace(layout, steps=(None,) * len(laws), laws=laws)
    yield ascend(Sweeper(smooth), layout.no_effort(), 1e-5, 50, watch).effort
    rng = np.random.default_rng(0)
    for _ in range(6 if layout.slot.size <= _SMALL else 0):
        shares = rng.random(layout.cost.shape) ** 4 * (layout.cell >= 0) + 1e-12
        yield shares * (layout.limit / layout.per_period(shares * layout.use))[:, layout.period]


def _prove(
    layout: Layout, best: Ascent, deadline: float, should_stop: Callable[[], bool]
) -> tuple[Ascent, float | None]:
    def out_of_time() -> bool:
        return time.monotonic() > deadline or should_stop()

    best = branch_and_bound(layout, best, out_of_time)
    if best.stop_reason == "proven-optimal":
        return best, 0.0
    if should_stop():
        return replace(best, stop_reason="cancelled"), None
    gap = max(bound_of(layout, out_of_time) - best.reward, 0.0)
    return (replace(best, stop_reason="proven-optimal") if math.isclose(gap, 0, abs_tol=1e-12) else best), gap


def _plan(layout: Layout, best: Ascent, sweeps: int, gap: float | None) -> Plan:
    effort = best.effort
    margins = margins_of(layout, effort, layout.spend(effort))
    multiplier, residual = multiplier_and_residual(layout, effort, margins)
    return Plan(
        **vars(score_entries(layout, effort)),
        multiplier=multiplier,
        exhaustive=(layout.per_period(effort * layout.use) >= layout.limit * (1 - 1e-7)) & (layout.limit > 0),
        residual=residual,
        stop_reason=best.stop_reason,
        sweeps=sweeps,
        gap=gap,
        _sparse=SparseEffort.of(layout, effort),
    )
