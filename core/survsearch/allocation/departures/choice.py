"""Choose when each unit leaves, for the same reward G that the solver maximises.

The problem. A unit with few hours may see ten times as much by day as by night, but while it waits the cloud
grows and the survivor may die. Typed times and issued orders are facts. All other departures are open, within
the rules for notice, endurance, turnaround and rest.

The method is block coordinate ascent, from the timetable that the rules give. Each trip in turn is tried at a
shortlist of departures, with the other units' trips held. The list has the soonest departure, and those at
which FAB's multiplier μ, summed over the time on scene, is at a peak. The best is then moved by small steps
while it gains. A quick estimate of G judges each trial.

A departure is changed only for a gain that matters, and the earliest of those that are about as good is
taken. Trial departures lie on fixed clock times. So a small edit, or a tick of the clock, seldom moves one.

Doctrine sends the first unit at once, since a unit on scene can answer a signal and hearten survivors, which
G does not count. That departure is left alone unless the planner has said otherwise.

The source. μ is that of Iida et al. (1998). Every number below is an assumption.

Why this one. Its time grows in step with the count of units. It finds a good timetable, not surely the best:
docs/method.md measures it against a brute-force search.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.kept import kept_departures
from survsearch.allocation.departures.rules import Departures, Outing, TripRules
from survsearch.allocation.departures.trial import Sea, Spell, Stakes, UnitTrials
from survsearch.allocation.departures.worth_of_hours import open_span, weighed_inputs, worth_of_hours
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit
from survsearch.notation.times import from_unix
from survsearch.search.belief import NotReady

# Trial departures are on the hour and the half hour.
_LATTICE_S = 1800
_STEPS = (timedelta(hours=2), timedelta(hours=1), timedelta(minutes=30))

# A gain matters if it is this share of G. Less is within the error of the estimate.
_SHARE_THAT_MATTERS = 0.012
# A later departure must beat an earlier one by this share of G.
_SHARE_TO_WAIT_LONGER = 0.003

# These trade the gain that is found against the wait for orders.
_PEAKS_TRIED = 3
_MOST_MOVES_BY_A_STEP = 3
_MOST_TRIPS_TIMED = 4  # of each unit; its later ones follow the rule, until their turn comes
_MOST_ROUNDS = 2


def chosen_departures(case: ChartedCase) -> dict[str, Departures]:
    """Return the departures to ask of each unit, by its name. The case remembers them."""
    inputs = (weighed_inputs(case), case.timing, case.areas)
    return case.memo.recall("departures", inputs, lambda: _chosen(case))


def unit_sent_at_once(case: ChartedCase) -> CraftUnit | None:
    """Return the unit that leaves at once only because doctrine says so, if there is one."""
    rules = TripRules(case)
    kept = {unit.name: kept_departures(case, rules, unit) for unit in case.units}
    if not (case.timing.sends_first_at_once and _has_trips_to_time(case, rules)):
        return None
    first = _first_unit(case, rules, _timetables(case, rules, kept))
    return first.unit if first else None


class _Timetable:
    """One unit's departures while they are being chosen."""

    def __init__(self, sea: Sea, rules: TripRules, unit: CraftUnit, number: int, kept: Departures) -> None:
        self.unit = unit
        self.sea = sea
        self.trials = UnitTrials(sea, unit, number)
        self.asked = kept
        self.n_fixed = len(kept)  # so many of its next trips may not be moved
        self.spells: list[Spell] = []  # what the estimate has it do
        self._rules = rules
        self._multiplier = sea.hours.plan.multiplier[number]  # μ, (periods,)
        if rules.has_typed_times(unit):
            self.facts = rules.trips(unit)
        else:
            self.facts = rules.trips_sent_on(unit)

    def outings(self, asked: Departures) -> list[Outing]:
        return self._rules.outings(self.unit, asked)

    def place(self, stakes: Stakes) -> None:
        """Work out what the unit does with its departures as they stand."""
        self.spells = self._tried(self.asked, stakes).spells

    def _tried(self, asked: Departures, stakes: Stakes) -> "_Tried":
        outings = self.outings(asked)
        trips = sorted([*self.facts, *(outing.trip for outing in outings)], key=lambda trip: trip.start)
        trial = self.trials.trial(trips, stakes)
        return _Tried(asked, outings, trial.gain, trial.spells)

    def improve(self, stakes: Stakes, closes: datetime) -> bool:
        """Time each trip in turn, beside what the others leave. Return whether any was moved."""
        current = self._tried(self.asked, stakes)
        reward = abs(stakes.reward + current.gain)
        has_moved = False
        for number in range(self.n_fixed, _MOST_TRIPS_TIMED):
            if number >= len(current.outings):
                break
            best = self._best_for_trip(number, current, stakes, closes)
            if best.gain > current.gain + _SHARE_THAT_MATTERS * reward:
                current = best
                has_moved = True
        self.asked = current.asked
        self.spells = current.spells
        return has_moved

    def _best_for_trip(self, number: int, current: "_Tried", stakes: Stakes, closes: datetime) -> "_Tried":
        """Try one trip at its shortlist and around the best of that. The trips after it follow the rule."""
        outing = current.outings[number]
        before = (*current.asked, *[None] * number)[:number]
        tried = {outing.departure: current}

        def gain_at(departure: datetime) -> float:
            if departure not in tried:
                tried[departure] = self._tried((*before, departure), stakes)
            return tried[departure].gain

        best = max([outing.departure, outing.earliest, *self._peaks(outing, closes)], key=gain_at)
        for step in _STEPS:
            for _ in range(_MOST_MOVES_BY_A_STEP):
                beside = [_on_lattice(best - step), _on_lattice(best + step)]
                allowed = [departure for departure in beside if outing.earliest < departure < closes]
                better = max([best, *allowed], key=gain_at)
                if better == best:
                    break
                best = better

        good_enough = gain_at(best) - _SHARE_TO_WAIT_LONGER * abs(stakes.reward + gain_at(best))
        return tried[min(departure for departure in tried if gain_at(departure) >= good_enough)]

    def _peaks(self, outing: Outing, closes: datetime) -> list[datetime]:
        """Return the departures at which the trip's hours on scene are worth most by μ, the best first."""
        first_s = (outing.earliest.timestamp() // _LATTICE_S + 1) * _LATTICE_S
        departures_s = np.arange(first_s, closes.timestamp(), _LATTICE_S)
        edges_s = self.sea.edges_s
        worth_so_far = np.append(0, (self._multiplier * np.diff(edges_s)).cumsum())
        arrivals_s = departures_s + (outing.trip.start - outing.departure).total_seconds()
        ends_s = departures_s + (outing.trip.end - outing.departure).total_seconds()
        worth = np.interp(ends_s, edges_s, worth_so_far) - np.interp(arrivals_s, edges_s, worth_so_far)

        # μ is rough, so a peak hides all the lesser ones that would share its time on scene.
        peaks: list[datetime] = []
        while len(peaks) < _PEAKS_TRIED and worth.max(initial=0) > 0:
            peak = worth.argmax()
            peaks.append(from_unix(departures_s[peak]))
            worth[(arrivals_s < ends_s[peak]) & (ends_s > arrivals_s[peak])] = 0
        return peaks


class _Tried(NamedTuple):
    """Some departures for one unit, and what would come of them."""

    asked: Departures
    outings: list[Outing]
    gain: float
    spells: list[Spell]


def _on_lattice(moment: datetime) -> datetime:
    """Return the nearest hour or half hour."""
    return from_unix(round(moment.timestamp() / _LATTICE_S) * _LATTICE_S)


def _has_trips_to_time(case: ChartedCase, rules: TripRules) -> bool:
    opens, closes = open_span(case)
    return not case.log.found and opens < closes and any(rules.outings(unit) for unit in case.units)


def _chosen(case: ChartedCase) -> dict[str, Departures]:
    rules = TripRules(case)
    kept = {unit.name: kept_departures(case, rules, unit) for unit in case.units}
    is_all_kept = all(
        len(rules.outings(unit, kept[unit.name])) <= len(kept[unit.name]) for unit in case.units
    )
    if is_all_kept or not _has_trips_to_time(case, rules):
        return kept
    try:
        timetables = _timetables(case, rules, kept)
    except NotReady:
        # With no paths there is nothing to weigh, but the units' times must still be shown.
        return kept

    first = _first_unit(case, rules, timetables)
    if first and case.timing.sends_first_at_once:
        first.n_fixed = max(first.n_fixed, 1)
    _ascend(timetables, closes=open_span(case)[1])
    return {timetable.unit.name: timetable.asked for timetable in timetables}


def _timetables(case: ChartedCase, rules: TripRules, kept: dict[str, Departures]) -> list[_Timetable]:
    """Return each unit's timetable as the rules and the `kept` departures give it."""
    sea = Sea(worth_of_hours(case, rules))
    return [_Timetable(sea, rules, unit, number, kept[unit.name]) for number, unit in enumerate(case.units)]


def _first_unit(case: ChartedCase, rules: TripRules, timetables: list[_Timetable]) -> _Timetable | None:
    """Find the unit at sea or in the air that could be first on scene and see anything there.

    Return None if someone has searched, or if that first trip is typed or ordered and so is not ours to time.
    """
    if case.flown:
        return None
    first = None
    soonest = None
    for timetable in timetables:
        if timetable.unit.craft.is_on_foot:
            continue
        next_trips = [outing.trip for outing in rules.outings(timetable.unit)[:1]]
        for trip in [*timetable.facts, *next_trips]:
            if timetable.trials.can_see_in(trip) and (soonest is None or trip.start < soonest):
                soonest = trip.start
                first = timetable if trip in next_trips else None
    return first


def _ascend(timetables: list[_Timetable], closes: datetime) -> None:
    """Improve each unit's departures in turn, until none moves or the rounds are used up."""

    def stakes_for(own: _Timetable) -> Stakes:
        return own.sea.stakes(spell for other in timetables if other is not own for spell in other.spells)

    for timetable in timetables:
        timetable.place(stakes_for(timetable))

    # A unit is looked at again only if some unit has moved since its turn.
    n_settled = 0
    for timetable in timetables * _MOST_ROUNDS:
        has_moved = timetable.improve(stakes_for(timetable), closes)
        n_settled = 0 if has_moved else n_settled + 1
        if n_settled == len(timetables):
            return
