"""The checks that accompany every plan."""

from dataclasses import dataclass

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.outlook import SURVIVAL_FACTOR
from survsearch.analysis.stop_curve import StopCurve, stop_curve
from survsearch.analysis.variants import best_outcome, scaled
from survsearch.errors import Tick, no_tick, part_of
from survsearch.solver.bound import bound_of


@dataclass(frozen=True, eq=False)
class Checks:
    upper_bound: float
    pessimistic_stop: int  # T* with survival times divided by SURVIVAL_FACTOR
    optimistic_stop: int
    stop_curve: StopCurve


def check_plan(allocation: Allocation, tick: Tick = no_tick) -> Checks:
    def should_stop() -> bool:
        tick(0.1)
        return False

    plan = allocation.plan
    bound = bound_of(allocation.layout, should_stop) if plan.gap is None else plan.expected_reward + plan.gap
    pessimistic, optimistic = (
        best_outcome(scaled(allocation, "q", factor), allocation, tick, 0.25).stopping_time
        for factor in (SURVIVAL_FACTOR, 1 / SURVIVAL_FACTOR)
    )
    return Checks(bound, pessimistic, optimistic, stop_curve(allocation, part_of(tick, 0.3, 1)))
