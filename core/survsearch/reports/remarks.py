"""A plan in words, for the screen and the reports alike. T* is advice: nothing here says to stop."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.checks import SURVIVAL_FACTOR, Checks
from survsearch.case.case import Case
from survsearch.case.objects import survival_of
from survsearch.notation.numbers import counted, figure, percent
from survsearch.notation.times import format_time
from survsearch.sorties.tasking import Tasking

NOT_AN_ORDER = (
    "T* is advice, not an order to stop: it rests on survival times whose sources differ twentyfold."
)
FIGURES = ("Expected reward (G)", "Pays until period (T*)", "Found alive", "Found", "Expected cost")
_LOOSE = 0.05
_TOO_SURE = 0.99


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool = False


def headline(allocation: Allocation) -> dict[str, str]:
    plan, case = allocation.plan, allocation.case
    chances = map(percent, (plan.probability_found_alive, plan.probability_found))
    cost = "ignored" if case.whatever_the_cost else figure(plan.expected_cost)
    return dict(
        zip(FIGURES, (figure(plan.expected_reward), str(plan.stopping_time), *chances, cost), strict=True)
    )


def meaning_of_reward(case: Case) -> str:
    if case.grid.chart and (case.value == 1).all() and not case.whatever_the_cost:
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


def _until(case: Case, period: int) -> str:
    if not period:
        return "no period"
    chart = case.grid.chart
    return f"period {period}" + (f" ({format_time(chart.time_at(period))})" if chart else "")


def stop_advice(allocation: Allocation) -> str:
    last = allocation.plan.stopping_time
    if not last:
        return _why_no_search(allocation)
    text = f"Searching pays to the end of {_until(allocation.case, last)}."
    if allocation.case.stop_after:
        return f"A stop is forced after period {allocation.case.stop_after}. {text}"
    if not allocation.layout.limit[:, last:].any():
        ends = "the plan's periods end" if last == allocation.layout.n_periods else "no unit can search later"
        text += f" It may pay for longer: {ends}."
    return text


def _why_no_search(allocation: Allocation) -> str:
    layout, case = allocation.layout, allocation.case
    if not layout.limit.any():
        if blind := next(iter(allocation.posed.sorties), None):
            return (
                f"Nothing can be detected: the sweep width of {blind.unit.name} is {blind.widths[0].working}."
            )
        if case.grid.chart:
            return "No unit is on scene in the time that is left. Give one a window under Units."
        return "No period is left with a limit above 0. Raise one under Periods."
    if (layout.cell < 0).all():
        return "Every path lies outside the grid, where nothing can be found."
    if not (layout.rate.max(axis=1) * layout.limit[:, layout.period]).any():
        return (
            "Nothing can be detected: wherever the paths go, the cell is closed or its detection rate is 0."
        )
    return (
        "No search pays: in every cell and period, the first effort would cost more than it could gain. "
        "Check the worth of a find, the costs and the survival time."
    )


def plan_remarks(allocation: Allocation) -> Iterator[Remark]:
    case, plan, layout = allocation.case, allocation.plan, allocation.layout
    yield Remark(stop_advice(allocation), not plan.stopping_time)
    if plan.stop_reason == "proven-optimal":
        yield Remark("In whole units of effort, this plan is proven to be the best.")
    elif plan.gap is not None:
        gap = figure(plan.gap)
        yield Remark(
            f"This is the best whole-unit plan found, not a proven one. None earns over {gap} more.", True
        )
    elif not plan.converged:
        yield Remark(f"The solver stopped after {plan.sweeps} sweeps, before G had settled.", True)
    if n_searches := len(case.flown) + len(case.searched):
        done = counted(n_searches, "finished sortie" if case.flown else "searched period")
        yield Remark(
            f"{done} found nothing, for a cumulative POS so far of {percent(allocation.found_so_far)}. "
            "G and the chances shown are for the search still to come."
        )
    if case.grid.chart and plan.probability_found > _TOO_SURE:
        yield Remark(
            "A chance of a find this high holds only if the start, the drift and the sweep widths are right. "
            "If the first sorties find nothing, doubt those before you trust the rest of this plan.",
            True,
        )
    special = {
        "the survivor cannot die": case.immortal,
        "every path stays where it starts": case.stationary,
        "cost is ignored, so G is the chance of a live find": case.whatever_the_cost,
    }
    yield from (Remark(f"Special case: {case}.", True) for case, chosen in special.items() if chosen)
    unseen = float((allocation.posed.problem.paths[:, -1] < 0) @ layout.probability)
    if unseen > 0.005:
        yield Remark(
            f"{percent(unseen)} of the probability ends outside the grid, and is not searched there.", True
        )
    if case.sampled:
        if n_drawn := len(case.drawn):
            share = percent(case.shares()[:n_drawn].sum())
            yield Remark(f"Drawn paths hold {share} of the probability. Their weights are under Paths.", True)
        last_s = case.sampled.time_s[-1]
        if case.grid.edges_s()[-2] >= last_s:
            yield Remark("The tracks end before the last period, and are held at their last positions.", True)
        if ashore := float(case.shares()[len(case.drawn) :] @ np.isfinite(case.sampled.stranded_s)):
            yield Remark(
                f"{percent(ashore)} of the paths strand. Consider a search of the shore.", ashore > 0.05
            )
        yield from (Remark(note, True) for note in case.sampled.notes)
    if not case.immortal:
        warnings = (survival_of(each, case.conditions).warning for each in case.objects)
        yield from (Remark(warning, True) for warning in dict.fromkeys(warnings) if warning)


def stop_range(allocation: Allocation, checks: Checks) -> str:
    stops = (checks.pessimistic_stop, allocation.plan.stopping_time, checks.optimistic_stop)
    if len(set(stops)) == 1:
        return f"T* stays {stops[0]} if survival is {SURVIVAL_FACTOR} times shorter, or that much longer."
    shorter, longer = (_until(allocation.case, each) for each in stops[::2])
    return (
        f"T* ranges from {shorter} if survival is {SURVIVAL_FACTOR} times shorter, "
        f"through {stops[1]} as entered, to {longer} if it is {SURVIVAL_FACTOR} times longer."
    )


def trust_remarks(allocation: Allocation, checks: Checks) -> Iterator[Remark]:
    case, plan = allocation.case, allocation.plan
    reward, curve = plan.expected_reward, checks.stop_curve
    if not case.immortal:
        yield Remark(stop_range(allocation, checks))
    if case.stop_after:
        loss = figure(max(curve.best_reward - reward, 0))
        yield Remark(f"The forced stop loses {loss} of G. Left free, T* is {curve.best_period}.", True)
    if fresh := checks.held_out:
        # Rounded up, so that a tiny error never reads as none.
        reward_error, found_error = (
            np.ceil(1000 * each + 1e-9) for each in (fresh.reward_error, fresh.found_error)
        )
        yield Remark(
            "On paths that the plan was not fitted to, "
            f"expect a G of {figure(fresh.expected_reward)} ± {reward_error / 1000:g} "
            f"and a POS of {percent(fresh.probability_found)} ± {found_error / 10:g} % (one standard error)."
        )
        if fresh.cells_too_fine:
            yield Remark(
                "The cells are too fine for this many paths, so G is flattered. Use larger cells.",
                True,
            )
    shortfall = max(1 - reward / checks.upper_bound, 0) if checks.upper_bound > 1e-9 else 0.0
    on_grid = " with these cells and periods" if case.grid.chart else ""
    if shortfall > _LOOSE:
        yield Remark(
            f"No plan can earn more than {figure(checks.upper_bound)}. That proof is loose, as it is "
            "whenever cost matters much: it does not mean that a better plan exists."
        )
    elif reward > 0:
        yield Remark(
            f"G is proven to be within {max(np.ceil(shortfall * 1e4), 1) / 100:g} % of the best "
            f"possible{on_grid}."
        )


def tasking_remarks(tasking: Tasking) -> Iterator[Remark]:
    if tasking.score.expected_reward > 1.02 * tasking.allocation.plan.expected_reward > 0:
        yield Remark(
            "The areas earn more than free effort, which is tied to whole cells. Smaller cells would raise G."
        )
    if warned := [order.name for order in tasking.orders if order.warnings]:
        yield Remark(f"See the warnings on the orders for {', '.join(warned)}.", True)
    keys = [order.sortie.key for order in tasking.orders]
    for area in tasking.allocation.case.areas:
        if area.locked and area.sortie not in keys:
            sortie = f"{area.sortie.unit} at {format_time(area.sortie.start)}"
            yield Remark(f"The locked area for {sortie} is not in use: no sortie starts then.", True)
    if tasking.left_out:
        yield Remark(
            f"Not tasked: {counted(len(tasking.left_out), 'sortie')}, for the reasons given with the orders."
        )


def tasking_figures(tasking: Tasking) -> dict[str, str]:
    """The three figures that say what flyable areas cost."""
    areas, squares = tasking.score.expected_reward, tasking.square_reward
    return {
        "G with free effort": figure(tasking.allocation.plan.expected_reward),
        "G with these areas": f"{figure(areas)} ({tasking.share_of_free(areas)})",
        "G with plain squares": f"{figure(squares)} ({tasking.share_of_free(squares)})",
        "Cumulative POS": percent(tasking.cumulative_pos),
    }
