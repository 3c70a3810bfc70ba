"""Studies that the planner asks for. Each gives a table, with a remark that says how to read it.

G is the expected reward, and T* is the last period that the best plan searches in. "The paper" is Iida et
al. (1998). Free effort is effort that may be put in any cell, with no thought of how a crew would fly there.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation, allocate
from survsearch.analysis.held_out import held_out
from survsearch.analysis.results import Results
from survsearch.analysis.stop_curve import StopCurve
from survsearch.analysis.variants import INPUTS, best_effort, best_outcome, favoured_paths, scaled
from survsearch.arrays import Floats, Ints
from survsearch.case.case import PaperCase
from survsearch.errors import InputError, Tick, part_of
from survsearch.notation.numbers import chance, lives
from survsearch.search.score import Score
from survsearch.solver.outcome import score_entries
from survsearch.solver.plan import Plan
from survsearch.solver.sweep import Sweeper

# An input is tried at these multiples, which are about √2 apart.
_SWEEP_FACTORS = (0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0)
# Cells and periods are tried at these multiples of the case's own, the coarsest first.
_GRID_FACTORS = (4, 2, 1, 0.5, 0.25)

_Row = tuple[str | int | float, ...]


@dataclass(frozen=True)
class Study:
    """A table of results."""

    header: tuple[str, ...]
    rows: Sequence[_Row]
    remark: str
    best_period: int = 0  # T*, where the rows are stopping times


def stopping_times(curve: StopCurve) -> Study:
    """List what is lost by each forced stop, with the gain and the cost of its last period."""
    lost = np.maximum(curve.best_reward - curve.expected_reward, 0)
    header = ("T", "Best G", "Lost by stopping", "Gain of period T", "Its cost")
    rows = _rows_of(curve.period, curve.expected_reward, lost, curve.gain, curve.cost)
    remark = (
        "Gain and cost are those of period T, given that nothing was found before (the paper's Eq. 12). "
        "Where nothing is searched, they are at the first effort's rates."
    )
    return Study(header, rows, remark, curve.best_period)


def ceiling(results: Results, tick: Tick) -> Study:
    """Set the sorties as ordered between the best spread of free effort and the manual method."""
    allocation = results.allocation
    tasking = results.tasking
    if not tasking:
        raise InputError("a plain grid has no sorties: its plan is the free effort itself")

    def row_of(name: str, plan: Plan | Score) -> _Row:
        found_alive = chance(plan.probability_found_alive)
        return name, found_alive, chance(plan.probability_found), lives(plan.expected_reward)

    rows = [
        row_of("Free effort, cell by cell", allocation.plan),
        row_of("The sorties as ordered", tasking.score),
        row_of("The same sorties by the manual method", tasking.manual_score),
    ]

    sentences = ["No crew can fly free effort."]
    if tasking.score.expected_reward > allocation.plan.expected_reward:
        sentences.append("Here the sorties earn more, because free effort fills whole cells and periods.")
        sentences.append("Finer ones would make it the ceiling.")
    else:
        sentences.append("It is the ceiling on what these hours on scene could earn.")
    on_fresh_paths = held_out(allocation, tick)
    if on_fresh_paths:
        fresh_reward = lives(on_fresh_paths.expected_reward)
        sentences.append(f"On paths that it was not fitted to, its G is {fresh_reward}.")
    if results.checks:
        bound = lives(results.checks.upper_bound)
        sentences.append(f"No spread of effort over these cells earns more than {bound}.")
    return Study(("Plan", "Found alive", "Found", "G"), rows, " ".join(sentences))


def after_a_miss(allocation: Allocation) -> Study:
    """List how misses move each path's probability, by Bayes' rule: the paper's Eq. (11)."""
    case = allocation.case
    n_sampled = case.n_paths - len(case.drawn)
    names = [*case.drawn.names, *(f"Track {number}" for number in range(1, n_sampled + 1))]
    probabilities = _rows_of(case.shares(), allocation.layout.probability, allocation.plan.posterior)
    rows = [(name, *own) for name, own in zip(names, probabilities, strict=True)]
    remark = (
        "Each path's probability as entered, after the searches so far, "
        "and should this plan find nothing too."
    )
    return Study(("Path", "As entered", "Now", "After this plan"), rows, remark)


def sweep_input(allocation: Allocation, symbol: str, chosen: tuple[int, ...], tick: Tick) -> Study:
    """Solve again for several multiples of one input, as in the paper's section 5.

    `symbol` is a key of `INPUTS`, and `chosen` are the paths that the planner has selected.
    """
    rows = []
    for number, factor in enumerate(_SWEEP_FACTORS):
        layout = scaled(allocation, symbol, factor, chosen)
        outcome = best_outcome(layout, allocation, tick, number / len(_SWEEP_FACTORS))
        rows.append((factor, outcome.expected_reward, outcome.stopping_time, outcome.probability_found_alive))
    remark = f"The best plan for each multiple of this input. {_scaling_remark(allocation, [symbol], chosen)}"
    return Study((f"{INPUTS[symbol]} ×", "G", "T*", "Found alive"), rows, remark)


class _Swing(NamedTuple):
    """What halving and doubling one input does."""

    name: str
    reward_if_halved: float
    reward_if_doubled: float
    stop_if_halved: int
    stop_if_doubled: int


def rank_inputs(allocation: Allocation, chosen: tuple[int, ...], tick: Tick) -> Study:
    """Halve and double each input in turn, and list the inputs by how far that moves G."""
    swings = []
    for number, (symbol, name) in enumerate(INPUTS.items()):
        share_done = number / len(INPUTS)
        halved = best_outcome(scaled(allocation, symbol, 0.5, chosen), allocation, tick, share_done)
        doubled = best_outcome(scaled(allocation, symbol, 2, chosen), allocation, tick, share_done)
        swing = _Swing(
            name,
            reward_if_halved=halved.expected_reward,
            reward_if_doubled=doubled.expected_reward,
            stop_if_halved=halved.stopping_time,
            stop_if_doubled=doubled.stopping_time,
        )
        swings.append(swing)
    swings.sort(key=lambda swing: abs(swing.reward_if_doubled - swing.reward_if_halved), reverse=True)

    header = ("Input", "G if halved", "G if doubled", "T* if halved", "T* if doubled")
    remark = f"The input that moves G most comes first. {_scaling_remark(allocation, list(INPUTS), chosen)}"
    return Study(header, swings, remark)


class _UnitWorth(NamedTuple):
    """What a little more of one unit would add to G."""

    name: str
    at_best: float
    when_best: str
    on_average: float  # over its periods, weighted by its limit in each


def worth_of_more(allocation: Allocation) -> Study:
    """List a plain grid's units by their multiplier μ: what one more unit of their limit would add to G."""
    case = allocation.case
    worths = []
    for unit, multiplier, limit in zip(
        case.units, allocation.multiplier, allocation.layout.limit, strict=True
    ):
        when_best = "No period"
        if multiplier.any():
            when_best = case.grid.period_name(int(multiplier.argmax()))
        on_average = float(multiplier @ limit / (limit.sum() or 1.0))
        worths.append(_UnitWorth(unit.name, float(multiplier.max()), when_best, on_average))
    worths.sort(key=lambda worth: worth.at_best, reverse=True)

    remark = (
        "What one more unit of its limit would add to G at the margin (μ), in the periods when it searches."
    )
    return Study(("Unit", "At best (μ)", "When", "On average (μ)"), worths, remark)


def rival_plans(allocation: Allocation, tick: Tick) -> Study:
    """Compare the plan with two simpler ones: one that never looks ahead, and one that ignores death."""
    layout = allocation.layout
    # With no later effort to allow for, the solver's first sweep gives each period what is best for itself.
    myopic_effort = Sweeper(layout).sweep(layout.no_effort()).effort
    deathless = replace(layout, alive=np.ones((layout.n_periods, 1)))
    deathless_effort = best_effort(deathless, allocation.entry_effort, tick, share_done=0.5)

    def row_of(name: str, effort: Floats) -> _Row:
        plan = score_entries(layout, effort)
        return (
            name,
            plan.expected_reward,
            plan.stopping_time,
            plan.probability_found_alive,
            plan.expected_cost,
        )

    header = ("Plan", "G", "Last period searched", "Found alive", "Expected cost")
    rows = [
        row_of("This plan", allocation.entry_effort),
        row_of("Myopic: each period for itself", myopic_effort),
        row_of("Planned as if nobody could die", deathless_effort),
    ]
    return Study(header, rows, "Each plan is scored with the survival that was entered.")


def refine(allocation: Allocation, tick: Tick) -> Study:
    """Solve on coarser and finer grids, toward the continuous space and time of the paper's section 6.2.1."""
    case = allocation.case
    if isinstance(case, PaperCase) or not case.sampled:
        raise InputError("refining needs sampled tracks: a drawn path says nothing finer than its cells")
    chart = case.grid.chart

    rows = []
    left_out = ""
    for number, factor in enumerate(_GRID_FACTORS):
        step_tick = part_of(tick, number / len(_GRID_FACTORS), (number + 1) / len(_GRID_FACTORS))
        cell_size_nm = factor * chart.cell_size_nm
        period_minutes = max(round(factor * chart.period_minutes), 1)
        try:
            # Cells that followed the cloud would not have the size that is being tried.
            grid = case.grid.rescaled(cell_size_nm, period_minutes).changed(follows_cloud=False)
            # The step's progress is all shown by its held-out check, which takes most of the time.
            regridded = allocate(case.on_grid(grid), None, part_of(step_tick, 0, 0))
        except InputError as error:
            left_out = f" A step is left out: {error}."
            continue
        assert isinstance(regridded, ChartAllocation)
        rows.append(_refined_row(regridded, period_minutes, step_tick))

    header = ("Cell (NM)", "Period (minutes)", "G", "G on fresh paths", "Standard error", "T* (hours)")
    remark = (
        "Finer cells always promise more. Past the best G on fresh paths, they only fit the sample's noise."
    )
    return Study(header, rows, remark + left_out)


def _refined_row(allocation: ChartAllocation, period_minutes: int, tick: Tick) -> _Row:
    """Return one grid's row of `refine`. With too few paths to hold some out, those figures are NaN."""
    fresh_reward = np.nan
    fresh_error = np.nan
    on_fresh_paths = held_out(allocation, tick)
    if on_fresh_paths:
        fresh_reward = on_fresh_paths.expected_reward
        fresh_error = on_fresh_paths.reward_error

    plan = allocation.plan
    cell_size_nm = allocation.belief.frames[0].pane_at(0).chart.cell_size_nm
    stop_h = plan.stopping_time * period_minutes / 60
    return cell_size_nm, period_minutes, plan.expected_reward, fresh_reward, fresh_error, stop_h


def _scaling_remark(allocation: Allocation, symbols: Sequence[str], chosen: tuple[int, ...]) -> str:
    """Say what scaling means, for those of these inputs where it is not plain."""
    sentences = []
    if "q" in symbols:
        sentences.append("Twice the death rate means half the 50 % survival time.")
    if "p" in symbols:
        sentences.append(f"Path weights: those of {favoured_paths(allocation.case, chosen).name} are scaled.")
    return " ".join(sentences)


def _rows_of(*columns: Floats | Ints) -> list[_Row]:
    """Turn some columns of one length into rows of plain numbers."""
    return list(zip(*(column.tolist() for column in columns), strict=True))
