"""The price of time: what one more hour of a unit would add to the chance of a live find, in each period.

The problem. A unit could be sent in any period, and making the orders again for each would take minutes.

The method. The multiplier μ of Theorem 1 in Iida et al. (1998) is the rise in G for one more unit of a
period's limit. The solver gives it only for the hours that units have. So the unit is added to the solved
problem as a searcher with a limit of 0 throughout. The plan is then still the best one, and that searcher's μ
is what its first hour would earn in each period's best cell, after all that the others do.

Why this one. It prices every period in one pass, with no solve. Later hours earn less than the first, so μ
times a whole sortie's hours is too high. It serves to choose what to try, and is never shown.
"""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.problem import craft_searcher, problem_of
from survsearch.allocation.schedule import sortie_of
from survsearch.arrays import Floats
from survsearch.case.units import CraftUnit, Trip, Window
from survsearch.search.scene import Scene
from survsearch.solver.layout import Layout, lay_out
from survsearch.solver.margins import optimality_of

_HOUR_S = 3600


@dataclass(frozen=True, eq=False)
class Prices:
    """What an hour of one unit's time would add to the chance of a live find."""

    edges_s: Floats  # the boundaries of the periods, (periods + 1,)
    per_hour: Floats  # (periods,)

    def estimate(self, start: datetime, end: datetime) -> float:
        """Return the first estimate of the gain from having the unit on scene between two times."""
        hours = np.diff(self.edges_s.clip(start.timestamp(), end.timestamp())) / _HOUR_S
        return float(hours @ self.per_hour)


def prices_of(allocation: ChartAllocation, unit: CraftUnit, span: Window) -> Prices:
    """Price a unit's time within a span. Outside the span its price is 0."""
    layout = with_idle_searcher(allocation, unit, span)
    no_effort = np.zeros(len(layout.cell))
    effort = np.vstack([allocation.entry_effort, no_effort])
    multiplier = optimality_of(layout, effort).multiplier[-1]

    # μ is in units of G. Dividing by the worth of a find turns it into a chance.
    worth = allocation.belief.value
    per_hour = np.divide(multiplier, worth, where=worth > 0, out=np.zeros(len(worth)))
    return Prices(allocation.case.grid.edges_s(), per_hour)


def with_idle_searcher(allocation: ChartAllocation, unit: CraftUnit, span: Window) -> Layout:
    """Return the problem with the unit as its last searcher, which could see within a span but has no hours.

    Its effort costs nothing, since the question is what it would find and not whether that pays.
    """
    case = allocation.case
    trip = Trip(start=span.start, end=span.end)
    throughout = sortie_of(unit, span.start, span.end, case.objects, Scene.of(case), trip)
    stranded_from = np.searchsorted(case.grid.midpoints_s(), case.ensemble.stranded_s)
    searcher = craft_searcher(unit, [throughout], allocation.belief, len(case.objects), stranded_from)

    searchers = [*allocation.problem.searchers, searcher]
    layout = lay_out(problem_of(allocation.belief, searchers, case.first_period))
    is_own = np.arange(len(searchers))[:, None] == len(searchers) - 1
    return replace(layout, limit=np.where(is_own, 0, layout.limit), cost=np.where(is_own, 0, layout.cost))
