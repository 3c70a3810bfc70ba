"""How much of the probability lies where no unit can go: in zones, or beyond every unit's range.

A unit can reach a point unless a zone or a closed cell keeps it out, or it could not go straight there from
its base and back with its reserve. One with no base is taken to have the range. A party on foot reaches
only paths that are ashore. The range is the best case, so the figure errs on the low side.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Points
from survsearch.case.case import ChartedCase
from survsearch.case.charted_zones import binding
from survsearch.case.units import Craft
from survsearch.notation.numbers import chance
from survsearch.sea.projection import Projection, courses_and_distances
from survsearch.search.belief import ChartBelief

_LEAST_SHOWN = 0.005  # less would round to 0 %
_MOST_POINTS = 2000  # which gives a share to about one point


class Unreachable(NamedTuple):
    """The probability that no unit can reach at one moment, given the finished searches."""

    in_zones: float  # some unit has the range, but each that has is kept out
    out_of_range: float

    def in_words(self) -> str:
        """Give the whole and its causes, or nothing if it is too small to show."""
        whole = self.in_zones + self.out_of_range
        if whole < _LEAST_SHOWN:
            return ""
        if self.out_of_range < _LEAST_SHOWN:
            cause = "in zones"
        elif self.in_zones < _LEAST_SHOWN:
            cause = "out of range"
        else:
            cause = "in zones or out of range"
        return f"No unit can reach {chance(whole)}: {cause}"


def unreachable_at(case: ChartedCase, belief: ChartBelief, time_s: float) -> Unreachable:
    """Work out the probability that no unit can reach at a moment."""
    waters = belief.waters
    crafts = [unit.craft for unit in case.units]
    has_limits = waters.zones or waters.has("closed") or any(craft.base for craft in crafts)
    if not (crafts and has_limits):
        return Unreachable(in_zones=0, out_of_range=0)

    sample = belief.held_out.thinned(_MOST_POINTS)
    [points_nm] = sample.cloud.at([time_s]).astype(complex)
    is_adrift = np.isfinite(points_nm)
    points_nm = points_nm[is_adrift]
    weight = sample.weight[is_adrift]
    is_ashore = case.ensemble.stranded_s[sample.cloud.path[is_adrift]] <= time_s
    is_in_closed_cell = waters.values_at("closed", points_nm, time_s) > 0

    is_in_any_range = np.zeros(len(points_nm), bool)
    is_reached = np.zeros(len(points_nm), bool)
    for craft in crafts:
        is_in_range = _is_in_range(craft, points_nm, waters.grid.chart.projection)
        if craft.is_on_foot:
            is_in_range &= is_ashore
        is_open = ~is_in_closed_cell
        for each in binding(waters.zones, craft):
            if each.zone.start_s <= time_s < each.zone.end_s:
                is_open &= ~each.holds(points_nm)
        is_in_any_range |= is_in_range
        is_reached |= is_in_range & is_open

    return Unreachable(
        in_zones=float(weight @ (is_in_any_range & ~is_reached)),
        out_of_range=float(weight @ ~is_in_any_range),
    )


def _is_in_range(craft: Craft, points_nm: Points, projection: Projection) -> Bools:
    """Tell whether a craft can go straight to each point and back, (points,)."""
    base = craft.base
    if base is None or not len(points_nm):
        return np.ones(len(points_nm), bool)
    _, distances_nm = courses_and_distances((base.latitude, base.longitude), *projection.locate(points_nm))
    there_and_back_min = 2 * 60 * distances_nm / base.transit_speed_kn
    return there_and_back_min < craft.usable_endurance_min(base)
