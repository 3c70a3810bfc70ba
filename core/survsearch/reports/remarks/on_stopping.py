"""Remarks on how long searching pays (T*), and on how far T* and the reward (G) can be trusted."""

import math
from collections.abc import Iterator

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.analysis.checks import Checks
from survsearch.analysis.results import Results
from survsearch.notation.numbers import figure
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.reports.stop_advice import outlook_text, stop_advice, stop_range, why_no_search

STOP_IS_ADVICE = note(
    "advice",
    "T* is advice, not an order to stop: it depends on survival times, "
    "and those of some sources are 20 times as long as those of others.",
    remedy="analysis",
)

# If G falls short of its upper bound by more than this share, the bound proves little. It is an assumption.
_LOOSE_BOUND_SHORTFALL = 0.05
_LEAST_BOUND = 1e-9  # a smaller one is 0 but for rounding


def remarks_on_stop(results: Results) -> Iterator[Remark]:
    """Yield how long searching pays, or a warning that says why the plan is empty."""
    allocation = results.allocation
    is_empty = allocation.plan.stopping_time == 0
    if not isinstance(allocation, ChartAllocation):
        yield Remark("stop", stop_advice(allocation), is_warning=is_empty, remedy="tables")
        return

    if allocation.case.log.found:
        return
    if is_empty:
        yield warning("stop", why_no_search(allocation), remedy="units")
    if results.outlook and results.outlook.can_search:
        yield note("stop", outlook_text(results.outlook), remedy="units")


def remarks_on_trust(allocation: Allocation, checks: Checks) -> Iterator[Remark]:
    """Yield how T* hangs on survival, what a forced stop loses, and how near G is to the best possible.

    A chart gets only the second. Its outlook gives the range of T*, and its bound is for free effort, so that
    is shown in the study of free effort.
    """
    case = allocation.case
    plan = allocation.plan
    is_plain_grid = not isinstance(allocation, ChartAllocation)

    if is_plain_grid and not case.immortal:
        yield note("trust", stop_range(case.grid, plan.stopping_time, checks), remedy="analysis")

    if case.stop_after:
        curve = checks.stop_curve
        loss = figure(max(curve.best_reward - plan.expected_reward, 0))
        yield warning(
            "trust",
            f"The forced stop loses {loss} of G. Without it, T* is {curve.best_period}.",
            remedy="analysis",
        )

    if is_plain_grid:
        yield from _on_bound(plan.expected_reward, checks.upper_bound)


def _on_bound(reward: float, upper_bound: float) -> Iterator[Remark]:
    """Yield what the upper bound on any plan's reward proves about this plan's."""
    shortfall = 0.0
    if upper_bound > _LEAST_BOUND:
        shortfall = max(1 - reward / upper_bound, 0)

    if shortfall > _LOOSE_BOUND_SHORTFALL:
        yield note(
            "trust",
            f"No plan can earn more than {figure(upper_bound)}. That limit is far above G "
            "whenever cost matters much: it does not mean that a better plan exists.",
            remedy="analysis",
        )
    elif reward > 0:
        # Rounded up, and never to 0, so that no more is claimed than is proven.
        hundredths_of_a_percent = max(math.ceil(shortfall * 10_000), 1)
        within_pct = hundredths_of_a_percent / 100
        yield note(
            "trust", f"G is proven to be within {within_pct:g} % of the best possible.", remedy="analysis"
        )
