"""Why a unit leaves later than it could."""

from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.allocation.departures.rules import Outing, TripRules
from survsearch.allocation.schedule import sortie_of
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit, Trip

# These are assumptions, which only choose the words.
_SHORTEST_WAIT_TOLD = timedelta(minutes=15)
_NEAR_FIRST_LIGHT = timedelta(minutes=30)
_CLEARLY_WIDER = 1.1  # times the sweep width


class Wait(NamedTuple):
    """A trip that leaves later than it could."""

    trip: Trip
    earliest: datetime  # when it could have left
    awaited: str  # words that follow "waits for"
    is_next_trip: bool


def waits_of(case: ChartedCase, available: TripRules, unit: CraftUnit) -> list[Wait]:
    """Return those of a unit's trips to come that are held back, in order."""
    waits = []
    for number, outing in enumerate(available.outings(unit, available.departures(unit))):
        if outing.departure - outing.earliest >= _SHORTEST_WAIT_TOLD:
            awaited = _awaited(case, available, unit, outing)
            waits.append(Wait(outing.trip, outing.earliest, awaited, is_next_trip=number == 0))
    return waits


def _awaited(case: ChartedCase, available: TripRules, unit: CraftUnit, outing: Outing) -> str:
    """Name what a trip waits for, by setting it beside the same trip made as soon as it could be."""
    scene = available.scene.at_site(outing.site)
    trip = outing.trip
    delay = outing.departure - outing.earliest
    later = sortie_of(unit, trip.start, trip.end, case.objects, scene, trip)
    sooner = sortie_of(unit, trip.start - delay, trip.end - delay, case.objects, scene, trip)
    if later.widths_nm.max() <= _CLEARLY_WIDER * sooner.widths_nm.max():
        return "a time when its hours add more"
    if sooner.lights == {"day"} or later.is_dark:
        return "better conditions"

    spells = scene.light_and_dark(sooner.start, trip.end)
    dawns = [spell.start for spell in spells[1:] if spell.is_lit]
    if any(abs(dawn - trip.start) <= _NEAR_FIRST_LIGHT for dawn in dawns):
        return "first light"
    return "daylight"
