"""The checks that accompany every plan: how much better any plan could be, and how firm its stop is.

G is the expected reward, and T*, the stopping time, is the last period that the best plan searches in.
"""

from dataclasses import dataclass

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.stop_curve import StopCurve, stop_curve
from survsearch.analysis.variants import best_outcome, with_death_rate_scaled
from survsearch.errors import Tick, no_tick, part_of
from survsearch.solver.bound import bound_of

# A plain grid has no survival curves. Published survival times differ twentyfold, and dividing and
# multiplying by this spans most of that.
SURVIVAL_FACTOR = 4

# The share of the work that is shown as done during each step.
_DONE_AT_BOUND = 0.1
_DONE_AT_STOP_RANGE = 0.25
_DONE_AT_STOP_CURVE = 0.3


@dataclass(frozen=True, eq=False)
class Checks:
    """The results of the checks on one allocation."""

    upper_bound: float  # no spread of effort over its cells has a higher G
    pessimistic_stop: int  # T* with survival times divided by SURVIVAL_FACTOR
    optimistic_stop: int  # and multiplied by it
    stop_curve: StopCurve


def check_plan(allocation: Allocation, tick: Tick = no_tick) -> Checks:
    """Run all the checks. Most of them solve the problem again."""
    return Checks(
        upper_bound=_upper_bound(allocation, tick),
        pessimistic_stop=_stop_with_death_rate_scaled(allocation, SURVIVAL_FACTOR, tick),
        optimistic_stop=_stop_with_death_rate_scaled(allocation, 1 / SURVIVAL_FACTOR, tick),
        stop_curve=stop_curve(allocation, part_of(tick, _DONE_AT_STOP_CURVE, 1)),
    )


def _upper_bound(allocation: Allocation, tick: Tick) -> float:
    """Return a G that no plan can beat. A plan in whole units of effort comes with its own gap to that."""
    plan = allocation.plan
    if plan.gap is not None:
        return plan.expected_reward + plan.gap

    def should_stop() -> bool:
        # A tick cancels the work by raising.
        tick(_DONE_AT_BOUND)
        return False

    return bound_of(allocation.layout, should_stop)


def _stop_with_death_rate_scaled(allocation: Allocation, factor: float, tick: Tick) -> int:
    """Return T* if people died so many times as fast."""
    layout = with_death_rate_scaled(allocation, factor)
    return best_outcome(layout, allocation, tick, _DONE_AT_STOP_RANGE).stopping_time
