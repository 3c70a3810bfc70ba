"""Trials: a case's orders made again after some change, and what the change gains.

Every gain is a rise in the chance of a live find as the headline counts it: real orders, scored on the paths
that were held out from choosing their areas.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie
from survsearch.errors import Tick
from survsearch.search.belief import Sample
from survsearch.search.score import score
from survsearch.sorties.order import Order
from survsearch.sorties.placement import routes_of
from survsearch.sorties.tasking import Tasking, assign_areas

# A smaller gain is not told from none. It is one point, the step in which the headline gives a chance.
LEAST_KNOWN_GAIN = 0.01


@dataclass(frozen=True)
class Help:
    """One change that a planner could ask for, and what it would gain."""

    change: str  # such as "One more boat"
    gain: float | None  # in the chance of a live find, from 0 to 1; None if the change does not apply
    detail: str  # when and where, or else why it does not apply


def with_proposals_free(tasking: Tasking, tick: Tick) -> Tasking:
    """Return the orders that each trial is compared with: those with no proposal held as it was seen.

    A held proposal would keep a new sortie out, and what is gained by letting it go is not a change's doing.
    Issued orders and locked areas stay.
    """
    allocation = tasking.allocation
    locked = [area for area in allocation.case.areas if area.locked]
    if len(locked) == len(allocation.case.areas):
        return tasking
    return assign_areas(replace(allocation, case=allocation.case.changed(areas=locked)), tick)


def tasked_with(allocation: ChartAllocation, sorties: Iterable[Sortie], tick: Tick) -> Tasking:
    """Make the orders again, for these sorties in place of the allocation's own."""
    in_order = sorted(sorties, key=lambda sortie: sortie.start)
    return assign_areas(replace(allocation, sorties=in_order), tick)


def found_alive(sample: Sample, orders: Iterable[Order]) -> float:
    """Return the chance of a live find if only these orders are flown."""
    routes = routes_of(order.placement for order in orders)
    return score(sample, routes).probability_found_alive


def open_from(allocation: ChartAllocation) -> datetime:
    """Return the earliest time at which the case may still be searched."""
    case = allocation.case
    return max(case.planned_from, case.grid.chart.time_at(case.first_period - 1))


def open_until(allocation: ChartAllocation) -> datetime:
    """Return the end of the plan, or the stop that the planner has forced."""
    case = allocation.case
    return case.grid.chart.time_at(case.stop_after or case.grid.n_periods)
