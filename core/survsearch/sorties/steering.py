"""The record of a route that is drawn from its printed numbers, and the words that such routes share."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.units import Craft
from survsearch.sorties.spacing import ROUNDING_SLACK
from survsearch.sorties.turns import turn_diameter_nm

# A route that lacks less than this of its pattern, about 9 m, is whole as far as printed positions show.
_LEAST_CUT_NM = 0.005


@dataclass(frozen=True, eq=False)
class Steering:
    """How a sweep or a track line in open water is steered over the ground."""

    runs_nm: Points  # (turning points - 1,): from each point to the next, as true east + i·true north
    runs_s: Floats  # the time that each run takes
    gap_nm: float  # the least distance between two legs that are flown in turn; infinite with one leg
    terms: dict[str, str]  # the numbers that the runs come from, by their labels in an order

    def terms_as_flown(self, points_nm: Points, route_nm: Points) -> dict[str, str]:
        """Return the terms, and where to break off if the route has only the first turning points."""
        last = len(route_nm) - 1
        share_of_last_run = abs(route_nm[last] - points_nm[last - 1]) / abs(
            points_nm[last] - points_nm[last - 1]
        )
        lengths_nm = np.abs(self.runs_nm)
        flown_nm = lengths_nm[: last - 1].sum() + share_of_last_run * lengths_nm[last - 1]
        if lengths_nm.sum() - flown_nm < _LEAST_CUT_NM:
            return self.terms
        return self.terms | {"Break off": f"after {flown_nm:.1f} NM, when the time is up"}


def turns_text(craft: Craft, gap_nm: float) -> str:
    """Tell an aircraft how to turn between legs that lie so far apart. A lone leg needs no word."""
    if not craft.is_aircraft or not np.isfinite(gap_nm):
        return ""
    if gap_nm < turn_diameter_nm(craft) - ROUNDING_SLACK:
        return "loop beyond each leg's end, turning away first"
    return "standard rate, beyond each leg's end"
