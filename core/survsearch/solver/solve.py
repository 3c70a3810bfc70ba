"""Find the allocation of effort that has the greatest expected reward G.

The method is the forward-and-backward (FAB) algorithm of Iida et al. (1998), section 3: sweeps through the
periods, repeated until G settles. This module chooses where those sweeps start, and builds the result.

The paper solves for one stopping time after another, until its Eq. (12) fails. That stops too early when
paths meet later, or when the search pauses overnight. So we solve once, to the last period. Zero effort is
always allowed, and the stopping time T* is then simply the last period that has any.

G is not concave, so an ascent may end at a local optimum. With the exponential law and continuous effort,
restarts have not been seen to beat an ascent from zero, and none are paid for. The inverse-cube law and
whole units of effort do have local optima, and get restarts. Whole units then get a branch and bound too.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.solver.ascent import Ascent, Watch, ascend
from survsearch.solver.bound import bound_of
from survsearch.solver.checks import checked_integer
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.margins import optimality_of
from survsearch.solver.outcome import checked_effort, score_entries
from survsearch.solver.plan import Plan, SparseEffort, sparse_effort
from survsearch.solver.problem import OUTSIDE_GRID, Problem
from survsearch.solver.sweep import Sweeper
from survsearch.solver.threads import one_blas_thread
from survsearch.solver.whole_units import branch_and_bound

# The G that may be left ungained, as a share of G. This default keeps the plan within a millionth.
_TOLERANCE = 5e-7
_MAX_SWEEPS = 2000  # only a guard against an ascent that never settles

# Up to this many paths × periods, more digits and some random restarts cost a few milliseconds.
_SMALL_PATH_STEPS = 1000
_SMALL_TOLERANCE = 1e-12
_RANDOM_RESTARTS = 6
# Random numbers are raised to this power, so that each restart favours a few cells. It is an assumption.
_RESTART_UNEVENNESS = 4
# Every entry gets at least this share, so that a period with no path on the grid does not divide by 0.
_LEAST_RANDOM_SHARE = 1e-12

# The smoothed problem only supplies a starting point, so it is solved roughly.
_ROUGH_TOLERANCE = 1e-5
_ROUGH_SWEEPS = 50

# A plan that is this close to the upper bound has reached it, but for rounding.
_CLOSED_GAP = 1e-12


def solve(
    problem: Problem,
    *,
    warm_start: Plan | ArrayLike | None = None,
    tolerance: float | None = None,
    max_sweeps: int = _MAX_SWEEPS,
    time_limit_s: float = 10.0,
    progress: Callable[[int, float], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Maximise the expected reward G of Eq. (4), within the limits of Eq. (5).

    It solves once, to the last period: zero effort is always allowed, so T* falls out of the answer.

    warm_start: an earlier plan, or effort of shape (searchers, periods, cells). A plan of another shape
        is ignored.
    tolerance: stop when the G still to be gained is estimated at this share of G. The default is 5e-7,
        or 1e-12 for a small problem.
    max_sweeps: the most sweeps to take from any one starting point.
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
    for name, given in (("tolerance", 0 if tolerance is None else tolerance), ("time_limit_s", time_limit_s)):
        if not isinstance(given, Real):
            raise InputError(f"{name} must be a number, not {given!r:.60}")
    for name, callback in (("progress", progress), ("should_stop", should_stop)):
        if callback is not None and not callable(callback):
            raise InputError(f"{name} must be a function, not {callback!r:.60}")

    # The comparisons are written so that NaN fails them.
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError(f"tolerance is {tolerance}, but it must be at least 0 and below 1")
    if not time_limit_s >= 0:
        raise InputError(f"time_limit_s is {time_limit_s}, but it must be 0 or more")
    max_sweeps = checked_integer(max_sweeps, "max_sweeps", least=1)

    layout = lay_out(problem)
    guess = _guess_from(warm_start, problem, layout)
    monitor = _Monitor(progress, should_stop, time_limit_s)

    with one_blas_thread():
        best = best_ascent(layout, guess, monitor.after_sweep, tolerance, max_sweeps)
        gap = None
        if any(layout.steps) and best.stop_reason != "cancelled":
            best, gap = _prove_whole_units(layout, best, monitor)

        n_sweeps = monitor.n_sweeps
        if best.stop_reason == "converged":
            n_sweeps += 1  # the monitor is not told of the sweep that converges
        return _build_plan(layout, best, n_sweeps, gap)


def _guess_from(warm_start: Plan | ArrayLike | None, problem: Problem, layout: Layout) -> Floats | None:
    """Return a caller's warm start as effort, (searchers, entries), or None if there is none."""
    if warm_start is None:
        return None
    if isinstance(warm_start, Plan):
        return sparse_effort(warm_start).at_entries(layout)
    return layout.gather(checked_effort(problem, warm_start, "warm_start"))


class _Monitor:
    """Counts the sweeps of one solve, reports them to the caller, and knows when to stop."""

    def __init__(
        self,
        progress: Callable[[int, float], object] | None,
        should_stop: Callable[[], bool] | None,
        time_limit_s: float,
    ) -> None:
        self._progress = progress
        self._should_stop = should_stop
        self._deadline_s = time.monotonic() + time_limit_s
        self.n_sweeps = 0

    def after_sweep(self, reward: float) -> bool:
        """Count and report a sweep, and return whether the caller has cancelled."""
        self.n_sweeps += 1
        if self._progress:
            self._progress(self.n_sweeps, reward)
        return self.is_cancelled()

    def is_cancelled(self) -> bool:
        return bool(self._should_stop and self._should_stop())

    def must_give_up_proof(self) -> bool:
        """Return whether the time for a proof has run out, or the caller has cancelled."""
        return time.monotonic() > self._deadline_s or self.is_cancelled()


def best_ascent(
    layout: Layout,
    guess: Floats | None,
    watch: Watch,
    tolerance: float | None = None,
    max_sweeps: int = _MAX_SWEEPS,
) -> Ascent:
    """Sweep until G settles, restart where local optima are known to occur, and return the best result.

    guess: the effort to start from, (searchers, entries), or None to start from zero.
    watch: told G after each sweep. It returns True to cancel.
    tolerance, max_sweeps: as in `solve`.

    Examples
    --------
    >>> from survsearch import Problem, Searcher
    >>> layout = lay_out(Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                          death_rate=0.1, value=10, searchers=[Searcher(budget=1)]))
    >>> ascent = best_ascent(layout, guess=None, watch=lambda reward: False)
    >>> round(ascent.reward, 3), ascent.stop_reason
    (5.645, 'converged')
    """
    if tolerance is None:
        tolerance = _SMALL_TOLERANCE if _is_small(layout) else _TOLERANCE
    sweeper = Sweeper(layout)

    first_guess = layout.no_effort() if guess is None else guess
    best = ascend(sweeper, first_guess, tolerance=tolerance, max_sweeps=max_sweeps, watch=watch)
    if best.stop_reason == "cancelled":
        return best

    # A warm start can settle on a plan that is worse than staying at home.
    must_restart_from_zero = guess is not None and best.reward < 0
    for restart in _restarts(layout, watch, must_restart_from_zero):
        other = ascend(sweeper, restart, tolerance=tolerance, max_sweeps=max_sweeps, watch=watch)
        if other.reward > best.reward:
            best = other
        if other.stop_reason == "cancelled":
            return replace(best, stop_reason="cancelled")
    return best


def _is_small(layout: Layout) -> bool:
    return layout.n_path_steps <= _SMALL_PATH_STEPS


def _restarts(layout: Layout, watch: Watch, from_zero: bool) -> Iterator[Floats]:
    """Yield the further starting points that are worth an ascent, each (searchers, entries)."""
    if from_zero:
        yield layout.no_effort()

    has_local_optima = any(layout.steps) or not all(law.is_exponential for law in layout.laws)
    if not has_local_optima:
        return

    # The best plan for the exponential law and continuous effort is a good place to start from.
    smoothed = Sweeper(layout.smoothed())
    rough = ascend(
        smoothed, layout.no_effort(), tolerance=_ROUGH_TOLERANCE, max_sweeps=_ROUGH_SWEEPS, watch=watch
    )
    yield rough.effort

    if _is_small(layout):
        rng = np.random.default_rng(0)  # seeded, so that a problem always has the same answer
        for _ in range(_RANDOM_RESTARTS):
            yield _random_effort(layout, rng)


def _random_effort(layout: Layout, rng: np.random.Generator) -> Floats:
    """Return effort, (searchers, entries), that spreads every limit unevenly over the cells at random."""
    uneven_shares = rng.random(layout.cost.shape) ** _RESTART_UNEVENNESS
    shares = np.where(layout.cell != OUTSIDE_GRID, uneven_shares, 0.0) + _LEAST_RANDOM_SHARE
    effort_per_share = layout.limit / layout.limit_used(shares)
    return shares * effort_per_share[:, layout.period]


class _Proof(NamedTuple):
    """The best plan in whole units, and how far from the optimum it can be."""

    best: Ascent
    gap: float | None  # no plan earns more than this above it; None if the caller cancelled


def _prove_whole_units(layout: Layout, incumbent: Ascent, monitor: _Monitor) -> _Proof:
    """Improve on a plan in whole units and prove the result best. Failing that, bound what it may lose."""
    best = branch_and_bound(layout, incumbent, monitor.must_give_up_proof)
    if best.stop_reason == "proven-optimal":
        return _Proof(best, gap=0.0)
    if monitor.is_cancelled():
        return _Proof(replace(best, stop_reason="cancelled"), gap=None)

    bound = bound_of(layout, monitor.must_give_up_proof)
    gap = max(bound - best.reward, 0.0)
    if gap <= _CLOSED_GAP:
        best = replace(best, stop_reason="proven-optimal")
    return _Proof(best, gap)


def _build_plan(layout: Layout, best: Ascent, n_sweeps: int, gap: float | None) -> Plan:
    """Work out the figures of the best effort, and put them together as the caller's result."""
    optimality = optimality_of(layout, best.effort)
    outcome = score_entries(layout, best.effort)
    return Plan(
        **vars(outcome),
        multiplier=optimality.multiplier,
        exhaustive=optimality.exhaustive,
        residual=optimality.residual,
        stop_reason=best.stop_reason,
        sweeps=n_sweeps,
        gap=gap,
        _sparse=SparseEffort.of(layout, best.effort),
    )
