"""The departures that are not chosen afresh, because the planner has acted on them.

When an area is locked or moved, or an order is issued, the case saves every departure as it was on show. All
of them hold while the other proposals are held still. After that, a unit keeps those up to its last locked
area.
"""

from datetime import datetime

from survsearch.allocation.departures.rules import Departures, TripRules, departure_of
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit
from survsearch.notation.times import HOUR

# A departure that was missed by more than this is no longer the one that the planner meant. An assumption.
_MOST_SLIP = 3 * HOUR


def kept_departures(case: ChartedCase, rules: TripRules, unit: CraftUnit) -> Departures:
    """Return the departures of those of a unit's next trips that may not be moved."""
    holds_proposals = any(not area.locked and area.log_mark == case.log.revision for area in case.areas)
    saved = _saved_and_still_to_come(case, rules, unit)
    locked_starts = [
        area.sortie.start for area in case.areas if area.locked and area.sortie.unit == unit.name
    ]
    if not (holds_proposals or locked_starts):
        return ()

    # An earlier release saved no departures. Its areas were made for the rule's.
    if not case.timing.kept_departures:
        outings = rules.outings(unit)
        return tuple(None for outing in outings if holds_proposals or outing.departure <= max(locked_starts))
    return tuple(departure for departure in saved if holds_proposals or departure <= max(locked_starts))


def _saved_and_still_to_come(case: ChartedCase, rules: TripRules, unit: CraftUnit) -> list[datetime]:
    """Return a unit's saved departures, other than those that it was sent on or has long missed."""
    sent = {departure_of(trip) for trip in rules.trips_sent_on(unit)}
    own = [key.start for key in case.timing.kept_departures if key.unit == unit.name]
    return [start for start in own if start not in sent and start >= case.planned_from - _MOST_SLIP]
