"""What an hour of each unit's time is worth in each period, according to FAB.

The problem. A unit with one short trip can make it at any hour. Light, weather, the growth of the cloud and
the falling chance of life all bear on which hour is best, and so do the other units.

The method. The paper's problem is solved with each such unit on scene throughout. Its hours are spread evenly
over that time, so that the plan has as much effort as there will really be. The multiplier μ of each
period's limit is then what one more hour there would add to the reward G. The plan's effort also says where
each period's search belongs, and the area search starts from that.

In a case with several sites, a unit is posed once at each, with an equal share of its hours.

The source. μ is that of Theorem 1 and Eq. (7) of Iida et al. (1998).

Why this one. One rough solve prices every period for a unit. It uses only the half of the paths that
areas are fitted to, so the figures that are shown owe nothing to the choice. It always starts from no effort,
so a case always gets the same answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.rules import TripRules
from survsearch.allocation.problem import craft_searcher, problem_of
from survsearch.allocation.schedule import Sortie, sortie_of
from survsearch.arrays import Floats, Ints, Points
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit, Trip, Window
from survsearch.notation.times import HOUR
from survsearch.search.belief import ChartBelief, Paths, Sample, chart_belief
from survsearch.search.scene import Spell
from survsearch.solver.plan import Plan, sparse_effort
from survsearch.solver.problem import Searcher
from survsearch.solver.solve import solve

# These are assumptions, which trade the precision of μ against the wait for orders.
_MOST_POINTS = 1000
_TOLERANCE = 3e-3  # as a share of G
_MOST_SWEEPS = 4
# No trip is put off further than this beyond the end of the rule's last one. It takes in one more daylight.
_LONGEST_WAIT = 36 * HOUR

# The worth of an hour does not depend on these fields of a case.
_FIELDS_NOT_WEIGHED = {"name", "notes", "briefing", "is_exercise", "areas", "required"}


class EffortMap(NamedTuple):
    """Where FAB searches in some periods."""

    centre_nm: Points  # of each searched cell, (cells,)
    hours: Floats  # (cells,)


class UnitHours(NamedTuple):
    """One unit as FAB saw it at one site."""

    name: str
    site: int
    sorties: list[Sortie]  # they cover all the time in which it might search
    searcher: Searcher


@dataclass(frozen=True, eq=False)
class WorthOfHours:
    """FAB's plan for units that are on scene throughout. It has each of the case's units at each site."""

    belief: ChartBelief
    sample: Sample  # the points that it was solved on
    units: list[UnitHours]
    first_period: int
    _plans: dict[int, Plan] = field(default_factory=dict)  # by the count of searchers

    def plan_of_first(self, n_searchers: int) -> Plan:
        """Return the plan for the first so many of `units`, which owes nothing to the rest."""
        if n_searchers not in self._plans:
            searchers = [unit.searcher for unit in self.units[:n_searchers]]
            problem = problem_of(_of_sample(self.belief, self.sample), searchers, self.first_period)
            self._plans[n_searchers] = solve(problem, tolerance=_TOLERANCE, max_sweeps=_MOST_SWEEPS)
        return self._plans[n_searchers]

    def number_of(self, unit_name: str, site: int) -> int:
        """Return the place among the searchers of a unit at a site."""
        return [(unit.name, unit.site) for unit in self.units].index((unit_name, site))

    def effort_map(self, sortie: Sortie) -> EffortMap:
        """Return where the effort of a sortie's unit goes during its time."""
        unit_number = self.number_of(sortie.unit.name, sortie.site)
        periods = self.belief.waters.grid.periods_between(*sortie.span_s)
        effort = sparse_effort(self.plan_of_first(len(self.units)))
        centres_nm = [np.empty(0, complex)]
        hours = [np.empty(0)]
        for period, frame in enumerate(self.belief.frames):
            if period in periods:
                searched = effort.in_period(period)
                centres_nm.append(frame.centres_nm(searched.cell))
                hours.append(searched.amount[unit_number])
        return EffortMap(np.concatenate(centres_nm), np.concatenate(hours))


def weighed_inputs(case: ChartedCase) -> dict[str, object]:
    """Return all of a case that the worth of its units' hours depends on."""
    inputs = {
        name: getattr(case, name) for name in type(case).model_fields if name not in _FIELDS_NOT_WEIGHED
    }
    inputs["timing"] = case.timing.changed(sends_first_at_once=True, kept_departures=())
    return inputs


def worth_of_hours(case: ChartedCase, rules: TripRules) -> WorthOfHours:
    """Pose a case with its units on scene throughout, unless the case remembers the answer."""
    return case.memo.recall("worth of hours", weighed_inputs(case), lambda: _posed(case, rules))


def open_span(case: ChartedCase) -> tuple[datetime, datetime]:
    """Return the first and the last time at which a search may be planned."""
    chart = case.grid.chart
    opens = max(chart.time_at(case.first_period - 1), case.planned_from)
    return opens, chart.time_at(case.stop_after or case.grid.n_periods)


def _posed(case: ChartedCase, rules: TripRules) -> WorthOfHours:
    belief = chart_belief(case)
    sample = belief.fitted.thinned(_MOST_POINTS)
    # A path that never strands has a time of NaN, which sorts after every period.
    stranded_from = np.searchsorted(case.grid.midpoints_s(), case.ensemble.stranded_s)

    # Held areas are not among the inputs that the answer is remembered under, so they must not move trips.
    if rules.n_sites > 1:
        rules = TripRules(case.changed(areas=()))
    units = [
        _hours_of(unit, site, case, rules, belief, stranded_from)
        for unit in case.units
        for site in range(rules.n_sites)
    ]
    return WorthOfHours(belief, sample, units, case.first_period)


def _hours_of(
    unit: CraftUnit, site: int, case: ChartedCase, rules: TripRules, belief: ChartBelief, stranded_from: Ints
) -> UnitHours:
    """Pose a unit as a searcher at a site. With trips to time, its hours are spread over all the time."""
    opens, closes = open_span(case)
    scene = rules.scene.at_site(site)
    outings = rules.outings(unit, itinerary=(site,))
    if rules.has_typed_times(unit):
        trips = rules.trips(unit)
    else:
        trips = [*rules.trips_sent_on(unit), *(outing.trip for outing in outings)]
    windows = _within(trips, opens, closes)
    own_hours = sum((window.end - window.start) / HOUR for window in windows) / rules.n_sites

    if outings:
        first = min(trip.start for trip in trips)
        last = max(trip.end for trip in trips) + _LONGEST_WAIT
        # An hour costs more at night, and a sortie has only one cost.
        spells = scene.light_and_dark(first, min(last, max(closes, first + HOUR)))
        windows = _within(spells, opens, closes)
    sorties = [sortie_of(unit, trip.start, trip.end, case.objects, scene, trip) for trip in windows]

    # Free effort with the exponential law has one optimum, and so needs no restarts.
    smooth_unit = unit.changed(law="exponential", effort_step=None)
    searcher = craft_searcher(smooth_unit, sorties, belief, len(case.objects), stranded_from)
    if sorties and searcher.capacity is not None:
        searcher.capacity = searcher.capacity * own_hours / sum(sortie.hours for sortie in sorties)
    return UnitHours(unit.name, site, sorties, searcher)


def _within(windows: Sequence[Window | Spell], opens: datetime, closes: datetime) -> list[Trip]:
    """Return the parts of some windows that lie between two times."""
    parts = []
    for window in windows:
        start = max(window.start, opens)
        end = min(window.end, closes)
        if start < end:
            parts.append(Trip(start=start, end=end))
    return parts


def _of_sample(belief: ChartBelief, sample: Sample) -> ChartBelief:
    """Return a belief whose paths are only those of a sample's points, with the points' weights."""
    paths = belief.paths
    chosen = sample.cloud.path
    alive = paths.alive_if_at_first
    if alive.shape[1] > 1:
        alive = alive[:, chosen]
    few: Paths = replace(
        paths,
        cells=paths.cells[chosen],
        search_object=paths.search_object[chosen],
        initial_survival=paths.initial_survival[chosen],
        alive_if_at_first=alive,
    )
    return replace(belief, paths=few, probability=sample.weight)
