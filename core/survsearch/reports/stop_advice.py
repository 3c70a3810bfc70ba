"""How long searching pays, or why none does, in words.

T* is the last period of the best plan. Survival times are its least certain input, so it is given with what
it would be if they were shorter or longer.
"""

from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.analysis.checks import SURVIVAL_FACTOR, Checks
from survsearch.analysis.outlook import HELD_WHILE_ALIVE, Outlook
from survsearch.analysis.stop_curve import StopCurve
from survsearch.case.grid import Grid
from survsearch.case.units import CraftUnit
from survsearch.notation.numbers import chance, figure, percent
from survsearch.notation.times import format_day

# A stop that loses less than this share of G is as good as T*. An assumption: no input is known so well.
_SMALL_LOSS_SHARE = 0.01
SMALL_LOSS_TEXT = f"{100 * _SMALL_LOSS_SHARE:g} %"
# From this chance of life at T*, the planner is told that survival is not what sets it. An assumption.
_STILL_LIKELY_ALIVE = 0.2


def outlook_text(outlook: Outlook) -> str:
    """Say until when searching pays, on the survival curve that is planned on and on those beside it."""
    planned = _how_long(outlook, outlook.pays_until)
    likely = _how_long(outlook, outlook.earliest)
    hopeful = _how_long(outlook, outlook.latest)
    if outlook.by_cost_alone != outlook.pays_until:
        by_cost = _how_long(outlook, outlook.by_cost_alone)
        # The search does not pay for all of this time, so the words must not say that it does.
        return (
            f"To be safe, T* advises searching {planned}, while the chance that they are alive is over "
            f"{chance(HELD_WHILE_ALIVE)}. By its cost alone, searching pays {by_cost}, because these units "
            f"are unlikely to find anyone after that. The advice is to search {likely} on the likely "
            f"survival curve, and {hopeful} on the hopeful one."
        )

    text = (
        f"With the same units each day, searching pays {planned}. It pays {likely} on the likely survival "
        f"curve, and {hopeful} on the hopeful one."
    )
    if outlook.pays_until and outlook.alive_at_stop >= _STILL_LIKELY_ALIVE:
        text += (
            f" At T* the chance that they are alive is still {chance(outlook.alive_at_stop)}, but these "
            "units are unlikely to find anyone. With a better sensor, a datum buoy or a sighting, "
            "searching could pay for longer."
        )
    return text


def _how_long(outlook: Outlook, stop: datetime | None) -> str:
    """Finish "searching pays …" for one of the outlook's stopping times. None is beyond its end."""
    if stop is None:
        return f"for over {(outlook.end - outlook.start).days - 1} days"
    if stop > outlook.start:
        return f"until {format_day(stop)}"
    return "no further"


def stop_advice(allocation: Allocation) -> str:
    """Say until when searching pays within the plan's periods, and whether something else ends it then."""
    case = allocation.case
    last_period = allocation.plan.stopping_time
    if not last_period:
        return why_no_search(allocation)

    advice = f"Searching pays to the end of {case.grid.period_end(last_period)}."
    if case.stop_after:
        return f"A stop is forced after period {case.stop_after}. {advice}"
    if last_period == allocation.layout.n_periods:
        return f"{advice} It may pay for longer: the plan's periods end."
    later_limits = allocation.layout.limit[:, last_period:]
    if not later_limits.any():
        return f"{advice} It may pay for longer: no unit can search later."
    return advice


def why_no_search(allocation: Allocation) -> str:
    """Give the reason for an empty plan, trying the plainest reasons first."""
    layout = allocation.layout
    if not layout.limit.any():
        if isinstance(allocation, ChartAllocation):
            return _why_no_time_on_scene(allocation)
        return "No period is left with a limit above 0. Raise one under Periods."

    if (layout.cell < 0).all():
        return "Every path lies outside the grid, where nothing can be found."

    # Both are (units, entries), where an entry is a cell that holds a path in some period.
    best_rate = layout.rate.max(axis=1)
    limit = layout.limit[:, layout.period]
    if not (best_rate * limit).any():
        return (
            "Nothing can be detected: wherever the paths go, the cell is closed or its detection rate is 0."
        )

    return (
        "No search pays: anywhere and at any time, it would cost more than it could gain. "
        "That depends on the worth of a find, the costs and the survival time."
    )


def _why_no_time_on_scene(allocation: ChartAllocation) -> str:
    """Say why no unit on a chart has any hours to search with."""
    case = allocation.case
    if case.log.found:
        return "The case is closed."

    # A sortie has no hours only if it can see nothing.
    if allocation.sorties:
        sortie = allocation.sorties[0]
        working = sortie.widths[0].working
        return f"Nothing can be detected: the sweep width of {sortie.unit.name} is {working}."

    for unit in case.units:
        if unit.craft.base and not Availability(case).trips(unit):
            return out_of_range(unit)
    return "No unit is on scene in the time that is left. Give one more time under Units."


def out_of_range(unit: CraftUnit) -> str:
    """Say that a unit's base is too far away for it."""
    return (
        f"{unit.name} cannot get there and back with its reserve. It needs a nearer base, or more endurance."
    )


def stop_range(grid: Grid, stop: int, checks: Checks) -> str:
    """Say how T*, which is `stop` as entered, moves with shorter and longer survival."""
    if checks.pessimistic_stop == stop == checks.optimistic_stop:
        return f"T* stays {stop} if survival is {SURVIVAL_FACTOR} times shorter, or that much longer."
    if_shorter = _stop_name(grid, checks.pessimistic_stop)
    if_longer = _stop_name(grid, checks.optimistic_stop)
    return (
        f"T* ranges from {if_shorter} if survival is {SURVIVAL_FACTOR} times shorter, "
        f"through {stop} as entered, to {if_longer} if it is {SURVIVAL_FACTOR} times longer."
    )


def _stop_name(grid: Grid, stop: int) -> str:
    """Name a stopping time, which counts periods from 1 and is 0 if no search pays."""
    return grid.period_end(stop) if stop else "no period"


def earliest_good_stop(curve: StopCurve) -> int | None:
    """Find the first stopping period from which every stop loses next to nothing. None if no search pays."""
    if not curve.best_period or curve.best_reward <= 0:
        return None
    loses_much = curve.expected_reward <= (1 - _SMALL_LOSS_SHARE) * curve.best_reward
    last_bad_stop = curve.period[loses_much].max(initial=0)
    return int(curve.period[curve.period > last_bad_stop].min(initial=curve.best_period))


def loss_text(reward: float, curve: StopCurve) -> str:
    """Say how far a reward falls short of the best, as an amount and as a share of G."""
    loss = curve.best_reward - reward
    if curve.best_reward <= 0:
        return figure(loss)
    return f"{figure(loss)} ({percent(loss / curve.best_reward)})"


def stopping_text(allocation: Allocation, curve: StopCurve) -> str:
    """Say how much the choice of T* matters: which stops are nearly as good, and T*'s lead."""
    earliest = earliest_good_stop(curve)
    if earliest is None:
        return "No search pays, whenever it stops."

    first_good = allocation.case.grid.period_end(earliest)
    good_stops = f"Stopping after {first_good} or later loses under {SMALL_LOSS_TEXT} of G."
    if earliest == allocation.layout.n_periods:
        good_stops = "G still rises in the last period, so searching may pay for longer."
    if allocation.case.stop_after:
        loss = max(curve.best_reward - allocation.plan.expected_reward, 0)
        return f"{good_stops} The forced stop loses {figure(loss)}."
    if curve.best_period == curve.period[0]:
        return good_stops
    return f"{good_stops} {_lead_text(allocation, curve, is_near_tie=earliest < curve.best_period)}"


def _lead_text(allocation: Allocation, curve: StopCurve, *, is_near_tie: bool) -> str:
    """Say by how much T* beats the stop before it. In a long case, the curve has only some of those stops."""
    grid = allocation.case.grid
    runner_up = np.flatnonzero(curve.period < curve.best_period)[-1]
    runner_up_name = grid.period_end(int(curve.period[runner_up]))

    # On a chart, the headline's T* looks further ahead, and so is not this one.
    best_name = f"T* = {curve.best_period}"
    if isinstance(allocation, ChartAllocation):
        best_name = grid.period_end(curve.best_period)

    lead = figure(max(curve.best_reward - curve.expected_reward[runner_up], 0))
    if lead == "0":
        return f"{best_name} is no better than {runner_up_name}, except for rounding."
    if is_near_tie:
        lead = f"only {lead}"
    return f"{best_name} beats {runner_up_name} by {lead}."
