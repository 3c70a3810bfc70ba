"""What it costs to send the first unit at once.

The case is planned again with that setting off, right through to its orders. So the figure that is offered is
the very one that the planner will see after accepting it.
"""

from typing import NamedTuple

from survsearch.allocation.allocation import ChartAllocation, allocate
from survsearch.allocation.availability import Availability
from survsearch.allocation.departures.choice import unit_sent_at_once
from survsearch.allocation.departures.reasons import Wait, waits_of
from survsearch.allocation.departures.rules import TripRules
from survsearch.allocation.departures.worth_of_hours import weighed_inputs
from survsearch.allocation.schedule import sorties_of
from survsearch.case.case import ChartedCase
from survsearch.errors import Tick, no_tick
from survsearch.sorties.tasking import Tasking, assign_areas

# Waiting is offered if it adds this much to the chance of a live find, or this share of that chance and at
# least the lesser amount. They are assumptions: a smaller gain is no reason to question doctrine.
_GAIN_THAT_MATTERS = 0.03
_SHARE_THAT_MATTERS = 0.15
_LEAST_GAIN = 0.01


class Offer(NamedTuple):
    """What would come of letting the first unit wait."""

    wait: Wait
    found_alive: float


class Waiting(NamedTuple):
    """The answer to whether the first unit had better wait."""

    offer: Offer | None  # None if waiting gains nothing that matters


def with_first_at_once(case: ChartedCase, is_on: bool) -> ChartedCase:
    """Set whether the first unit is sent at once. Proposals that were only being held still are let go."""
    timing = case.timing.changed(sends_first_at_once=is_on)
    return case.changed(timing=timing, areas=[area for area in case.areas if area.locked])


def may_first_unit_wait(case: ChartedCase) -> bool:
    """Tell whether sending the first unit at once is still a choice that could change the orders.

    It is if that unit's time is open. It also is if its typed time is in the dark, since the sortie is then
    flown even if it does not pay. Nothing is solved, so the window may ask.
    """

    def find_out() -> bool:
        rules = TripRules(case)
        for sortie in sorties_of(case, rules):
            if not sortie.unit.craft.is_on_foot and sortie.widths_nm.any():
                return not sortie.issued and (sortie.is_dark or not rules.has_typed_times(sortie.unit))
        return False

    if case.flown or not case.n_paths:
        return False
    return case.memo.recall("may wait", weighed_inputs(case), find_out)


def weigh_waiting(tasking: Tasking, tick: Tick = no_tick) -> Waiting:
    """Find what the first unit would gain by waiting."""
    case = tasking.allocation.case
    unit = unit_sent_at_once(case)
    if unit is None:
        return Waiting(None)

    patient_case = with_first_at_once(case, is_on=False)
    waits = waits_of(patient_case, Availability(patient_case), unit)
    if not waits or not waits[0].is_next_trip:
        return Waiting(None)

    allocation = allocate(patient_case, tasking.allocation, tick)
    assert isinstance(allocation, ChartAllocation)
    patient = assign_areas(allocation, tick).score
    found_alive = tasking.score.probability_found_alive
    gain = patient.probability_found_alive - found_alive
    needed = max(min(_GAIN_THAT_MATTERS, _SHARE_THAT_MATTERS * found_alive), _LEAST_GAIN)
    if gain < needed or patient.expected_reward <= tasking.score.expected_reward:
        return Waiting(None)
    return Waiting(Offer(waits[0], patient.probability_found_alive))
