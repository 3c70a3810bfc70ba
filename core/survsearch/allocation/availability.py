"""Availability: when each unit is on scene, with the departures that were chosen for it.

All that shows or plans on a unit's times asks here, so that it all agrees.
"""

from survsearch.allocation.departures.choice import chosen_departures, chosen_sites
from survsearch.allocation.departures.rules import Departures, Itinerary, TripRules
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit


class Availability(TripRules):
    """The times on scene of a case's units. The choice is made when first needed, and then remembered."""

    def __init__(self, case: ChartedCase) -> None:
        super().__init__(case)
        self._case = case

    def departures(self, unit: CraftUnit) -> Departures:
        """Return the unit's chosen departures. One that is not yet in the case, as in a form, has none."""
        if unit not in self._case.units:
            return ()
        return chosen_departures(self._case).get(unit.name, ())

    def itinerary(self, unit: CraftUnit) -> Itinerary:
        """Return the sites that were chosen for the unit's trips."""
        if self.n_sites == 1 or unit not in self._case.units:
            return ()
        return chosen_sites(self._case).get(unit.name, ())
