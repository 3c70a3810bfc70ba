"""What a datum buoy would gain: the value of its information to the sorties that are planned after it.

The problem. A buoy finds nobody. It tells where the current has taken the survivor, so that later areas can
be put there. What it will report is not known yet, so the gain is a mean over all that it might report.

The method is preposterior analysis. Each path is taken in turn as the truth, and `buoy_reports` draws how far
the buoy would then move each later area. To move the areas one way is to move the path the other way. So
every path is moved back by its own correction, which gives one narrower cloud, as the areas would meet it.
The orders are made again on one half of that cloud, and scored on the other half.

Why this one. To simulate a report, drift again and plan again takes a second for each truth, and it needs
dozens of them. This averages over thousands with one area search. It leans low, since the later areas only
move with the report and do not change their shape for it. It ignores the chance that the buoy strands.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from survsearch.analysis.what_helps.buoy_reports import Drop, best_drop, corrected_cloud
from survsearch.analysis.what_helps.trials import Help, found_alive
from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.log import BuoyFixed
from survsearch.errors import Tick, part_of
from survsearch.notation.positions import format_position
from survsearch.notation.times import format_time
from survsearch.search.belief import ChartBelief
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking, assign_areas

DATUM_BUOY = "A datum buoy"

# An order is made this long before its sortie begins, on the fixes until then. An assumption.
_ORDERED_AHEAD_S = 1800
# A buoy corrects nothing until it has drifted for one leg of half an hour.
_FIRST_LEG_S = 1800
# The reports drawn for each path. Four halve the noise of one, and each costs a scoring of the orders.
_N_DRAWS = 4


def datum_buoy(baseline: Tasking, tick: Tick) -> Help:
    """Find where to drop a buoy as soon as a unit is there to do it, and what it would gain on average."""
    allocation = baseline.allocation
    case = allocation.case
    refusal = _why_no_buoy_helps(case)
    if refusal:
        return Help(DATUM_BUOY, None, refusal)

    arrivals = [order.sortie.start for order in baseline.orders if not order.sortie.unit.craft.is_on_foot]
    if not arrivals:
        return Help(DATUM_BUOY, None, "No unit is going out that could drop it")
    dropped = max(min(arrivals), case.planned_from)

    informed_from_s = dropped.timestamp() + _FIRST_LEG_S + _ORDERED_AHEAD_S
    later = [order for order in baseline.orders if _is_free_after(order, informed_from_s)]
    if not later:
        return Help(DATUM_BUOY, None, "No later sortie is left to plan on what it would report")

    belief = allocation.belief
    drop = best_drop(case, belief, dropped.timestamp(), _time_that_matters_s(later))
    if drop is None:
        return Help(DATUM_BUOY, None, "No path is adrift while it would report")
    known_until_s = _known_until_s(baseline.orders, later, belief.cloud.time_s)
    gain = _mean_gain(baseline, drop, known_until_s, tick)

    position = format_position(*case.grid.chart.projection.locate(drop.point_nm))
    when = "now" if dropped == case.planned_from else f"on first arrival, {format_time(dropped)}"
    detail = f"Drop at {position} {when}"
    if case.log.standing(BuoyFixed):
        detail += ". New fixes from a logged buoy near there would do as well"
    return Help(DATUM_BUOY, gain, detail)


def _mean_gain(baseline: Tasking, drop: Drop, known_until_s: Floats, tick: Tick) -> float:
    """Make the orders for one draw of the buoy's reports, and return their mean gain over several draws."""
    allocation = baseline.allocation
    belief = allocation.belief

    def informed(seed: int) -> ChartBelief:
        cloud = corrected_cloud(allocation.case, belief, drop, known_until_s, seed, part_of(tick, 0, 0))
        return replace(belief, cloud=cloud)

    trial = assign_areas(replace(allocation, belief=informed(0)), tick)
    chances = [trial.score.probability_found_alive]
    chances += [found_alive(informed(seed).held_out, trial.orders) for seed in range(1, _N_DRAWS)]

    # If the new orders are better even with no buoy, that is the area search's luck.
    without_buoy = max(baseline.score.probability_found_alive, found_alive(belief.held_out, trial.orders))
    return max(float(np.mean(chances)) - without_buoy, 0)


def _why_no_buoy_helps(case: ChartedCase) -> str:
    """Say why a buoy could not move this case's paths. Return no words if it could."""
    if case.tracks or not case.incident:
        return "A buoy cannot correct paths that were imported or drawn"
    error = case.incident.forecast_error
    if case.stationary or not (error.fast_current_kn or error.slow_current_kn):
        return "The case takes the current as known, so a buoy has nothing to correct"
    return ""


def _is_free_after(order: Order, time_s: float) -> bool:
    """Tell whether an order begins at a time or later, and its area may still be moved."""
    return order.sortie.start.timestamp() >= time_s and not (order.issued or order.locked)


def _time_that_matters_s(later: Sequence[Order]) -> float:
    """Return the mean start of the later sorties, with each weighted by its chance of a find."""
    starts_s = [order.sortie.start.timestamp() for order in later]
    weights = np.array([order.chances.pos for order in later])
    return float(np.average(starts_s, weights=weights if weights.any() else None))


def _known_until_s(orders: Sequence[Order], later: Sequence[Order], time_s: Floats) -> Floats:
    """Return the last moment of the buoy's track that the areas allow for, at each time, (times,).

    One cloud serves all the sorties on scene, so it knows only what the first of them knew. That is nothing,
    or −∞, until every sortie that cannot use the buoy is over. With nobody on scene, the next sortie counts.
    """
    last_start_s = max(order.sortie.start.timestamp() for order in later)
    known_until_s = np.full(len(time_s), last_start_s - _ORDERED_AHEAD_S)
    for order in sorted(orders, key=lambda order: order.sortie.start, reverse=True):
        start_s, end_s = order.sortie.span_s
        can_use_buoy = any(order is other for other in later)
        known_until_s[time_s < end_s] = start_s - _ORDERED_AHEAD_S if can_use_buoy else -np.inf
    return known_until_s
