"""The sorties that open a search: those that go to the datum, and the one that goes even in the dark."""

from datetime import timedelta

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie

# Any unit that is on scene this soon after the first will do as the one that goes at once. An assumption.
_AS_GOOD_AS_FIRST = timedelta(minutes=15)


def openers_of(allocation: ChartAllocation) -> list[Sortie]:
    """Return the first vessel's and the first aircraft's sortie, but none of a kind that has searched."""
    searched = [search.unit.craft for search in allocation.case.flown]
    able = _able_at_sea(allocation)
    openers = []
    if not any(craft.is_vessel for craft in searched):
        openers += [sortie for sortie in able if sortie.unit.craft.is_vessel][:1]
    if not any(craft.is_aircraft for craft in searched):
        openers += [sortie for sortie in able if sortie.unit.craft.is_aircraft][:1]
    return openers


def sent_at_once_in_the_dark(allocation: ChartAllocation) -> list[Sortie]:
    """Return the one sortie, if any, that goes however little it can see: to look for signals, and be seen.

    Of those that arrive at about the same time it is the first in the case's list, so that a unit which is
    added is not sent at a loss only to be a few minutes ahead.
    """
    case = allocation.case
    able = _able_at_sea(allocation)
    if case.flown or not (able and case.timing.sends_first_at_once):
        return []
    earliest = [sortie for sortie in able if sortie.start - able[0].start <= _AS_GOOD_AS_FIRST]
    if any(sortie.issued for sortie in earliest):
        return []
    for unit in case.units:
        for sortie in earliest:
            if unit.answers_to(sortie.unit.name):
                return [sortie] if sortie.is_dark else []
    return []


def _able_at_sea(allocation: ChartAllocation) -> list[Sortie]:
    """Return the sorties of vessels and aircraft that have any sweep width, in order of time."""
    return [
        sortie for sortie in allocation.sorties if sortie.widths_nm.any() and not sortie.unit.craft.is_on_foot
    ]
