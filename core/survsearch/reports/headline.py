"""The figures that lead a plan."""

from survsearch.allocation.allocation import Allocation
from survsearch.case.case import Case, ChartedCase
from survsearch.notation.numbers import figure, percent
from survsearch.sorties.tasking import Tasking

FIGURES = ("Expected reward (G)", "Pays until period (T*)", "Found alive", "Found", "Expected cost")


def headline(allocation: Allocation) -> dict[str, str]:
    plan, case = allocation.plan, allocation.case
    chances = map(percent, (plan.probability_found_alive, plan.probability_found))
    cost = "ignored" if case.whatever_the_cost else figure(plan.expected_cost)
    return dict(
        zip(FIGURES, (figure(plan.expected_reward), str(plan.stopping_time), *chances, cost), strict=True)
    )


def meaning_of_reward(case: Case) -> str:
    if isinstance(case, ChartedCase) and (case.value == 1).all() and not case.whatever_the_cost:
        return "G is the expected number of lives saved, less the expected loss of crew."
    return "G is the expected worth of a live find, less the expected cost of searching."


def against_pinned(allocation: Allocation, pinned: Allocation) -> str:
    gain = allocation.plan.expected_reward - pinned.plan.expected_reward
    later = allocation.plan.stopping_time - pinned.plan.stopping_time
    worth = (
        "the same" if figure(abs(gain)) == "0" else f"{figure(abs(gain))} {'higher' if gain > 0 else 'lower'}"
    )
    stop = f"{abs(later)} {'higher' if later > 0 else 'lower'}" if later else "the same"
    return f"Beside the pinned plan, G is {worth} and T* is {stop}."


def tasking_figures(tasking: Tasking) -> dict[str, str]:
    """The three figures that say what flyable areas cost."""
    free = tasking.allocation.plan.expected_reward

    def beside_free(reward: float) -> str:
        return f"{figure(reward)} ({100 * reward / free:.1f} %)" if free > 0 else f"{figure(reward)} (n/a)"

    return {
        "G with free effort": figure(free),
        "G with these areas": beside_free(tasking.score.expected_reward),
        "G with plain squares": beside_free(tasking.square_reward),
        "Cumulative POS": percent(tasking.cumulative_pos),
    }
