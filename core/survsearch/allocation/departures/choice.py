"""Choose when each unit leaves, for the same reward G that the solver maximises.

The problem. A unit with few hours may see ten times as much by day as by night, but while it waits the cloud
grows and the survivor may die. Typed times and issued orders are facts. All other departures are open, within
the rules for notice, endurance, turnaround and rest.

The method is greedy. The units are timed in the order of the case's list, each beside only those before it,
so a unit that is added moves no other. Each trip starts at the time that the rules give, and is tried at a
shortlist of departures. The list has the soonest departure, and those at which FAB's multiplier μ, summed
over the time on scene, is at a peak. The best is then moved by small steps while it gains. A quick estimate
of G judges each trial. `score` has the last word: a unit's times stand only if simple routes flown at them
earn more than at the rule's.

With several sites, a unit may be the only one that can reach a site, so each is timed beside all the others,
by block coordinate ascent. The site of each trip is chosen with its departure, typed trips too. The units
are first dealt out, each to the site where it adds most beside those before it. Each trip is then tried at
every site. A unit with no base changes site only if it has the time to get there between its trips.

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
from survsearch.allocation.departures.rules import Departures, Itinerary, Outing, TripRules, Visit
from survsearch.allocation.departures.stand_ins import stand_ins
from survsearch.allocation.departures.trial import Sea, Spell, Stakes, UnitTrials
from survsearch.allocation.departures.worth_of_hours import open_span, weighed_inputs, worth_of_hours
from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit
from survsearch.notation.times import from_unix
from survsearch.search.belief import NotReady
from survsearch.search.detection import Route
from survsearch.search.score import score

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


class _Choice(NamedTuple):
    """What is asked of each unit, by its name."""

    departures: dict[str, Departures]
    sites: dict[str, Itinerary]


def chosen_departures(case: ChartedCase) -> dict[str, Departures]:
    """Return the departures to ask of each unit, by its name."""
    return _choice(case).departures


def chosen_sites(case: ChartedCase) -> dict[str, Itinerary]:
    """Return the sites to ask of each unit, by its name. A unit that has no choice to make is left out."""
    return _choice(case).sites


def _choice(case: ChartedCase) -> _Choice:
    """Choose the departures and the sites, unless the case remembers them."""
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
    """One unit's departures and sites while they are being chosen."""

    def __init__(self, sea: Sea, rules: TripRules, unit: CraftUnit, kept: Departures) -> None:
        self.unit = unit
        self.sea = sea
        numbers = [sea.hours.number_of(unit.name, site) for site in range(rules.n_sites)]
        self.trials = [UnitTrials(sea, unit, number) for number in numbers]  # at each site
        self.asked = kept
        self.itinerary: Itinerary = ()
        self.n_fixed = len(kept)  # so many of its next trips may not be moved in time
        self.spells: list[Spell] = []  # what the estimate has it do
        self._rules = rules
        self._kept = kept
        self._numbers = numbers
        self._stand_ins: list[Route] | None = None  # for its spells, once they have been asked for

    @property
    def _multiplier(self) -> Floats:
        """Return μ, (sites, periods). With one site it owes nothing to the units after this one."""
        hours = self.sea.hours
        n_searchers = self._numbers[0] + 1 if self._rules.n_sites == 1 else len(hours.units)
        return hours.plan_of_first(n_searchers).multiplier[self._numbers]

    def stand_ins(self) -> list[Route]:
        """Return simple routes for what the unit does. The sample remembers what each of them detects."""
        if self._stand_ins is None:
            self._stand_ins = stand_ins(self.unit, self.spells, self.sea.sample)
        return self._stand_ins

    def keep_only_if_it_scores(self, others: list["_Timetable"]) -> None:
        """Go back to the rule's times unless `score` prefers the chosen ones, beside some other units."""
        if self.asked == self._kept:
            return
        by_rule = self._tried(self._kept, self.itinerary, _stakes_beside(self.sea, others))
        if not np.isfinite(by_rule.gain):
            return

        sample = self.sea.sample
        beside = [route for other in others for route in other.stand_ins()]
        chosen_reward = score(sample, [*beside, *self.stand_ins()]).expected_reward
        rule_reward = score(sample, [*beside, *stand_ins(self.unit, by_rule.spells, sample)]).expected_reward
        if chosen_reward <= rule_reward:
            self._adopt(by_rule)

    def place(self, stakes: Stakes) -> None:
        """Work out what the unit does with its departures as they stand."""
        self._adopt(self._tried(self.asked, self.itinerary, stakes))

    def send_to_best_site(self, stakes: Stakes) -> None:
        """Send all the unit's trips to the one site where they add most. The rule's site wins a tie."""
        itineraries: list[Itinerary] = [(), *((site,) for site in range(self._rules.n_sites))]
        tried = [self._tried(self.asked, itinerary, stakes) for itinerary in itineraries]
        self._adopt(max(tried, key=lambda one: one.gain))

    def _adopt(self, tried: "_Tried") -> None:
        self.asked = tried.asked
        self.itinerary = tried.itinerary
        self.spells = tried.spells
        self._stand_ins = None

    def _tried(self, asked: Departures, itinerary: Itinerary, stakes: Stakes) -> "_Tried":
        """Estimate what some departures and sites would gain. Sites that cannot be got to gain −∞."""
        outings = self._rules.outings(self.unit, asked, itinerary)
        visits = self._rules.visits_with(self.unit, outings, itinerary)
        if itinerary and not self._rules.has_time_to_move(self.unit, visits):
            return _Tried(asked, itinerary, outings, -np.inf, [])

        gain = 0.0
        spells = []
        for site, trials in enumerate(self.trials):
            trial = trials.trial([visit.trip for visit in visits if visit.site == site], stakes)
            gain += trial.gain
            spells += trial.spells
        return _Tried(asked, itinerary, outings, gain, spells)

    def improve(self, stakes: Stakes, closes: datetime) -> bool:
        """Place and time each trip in turn, beside what the others leave. Return whether any was moved."""
        current = self._tried(self.asked, self.itinerary, stakes)
        reward = abs(stakes.reward + current.gain)
        has_moved = False
        for number in range(_MOST_TRIPS_TIMED):
            for option in self._at_each_site(number, current, stakes):
                best = option
                if self.n_fixed <= number < len(option.outings) and np.isfinite(option.gain):
                    best = self._best_for_trip(number, option, stakes, closes)
                if best.gain > current.gain + _SHARE_THAT_MATTERS * reward:
                    current = best
                    has_moved = True
        self._adopt(current)
        return has_moved

    def _at_each_site(self, number: int, current: "_Tried", stakes: Stakes) -> list["_Tried"]:
        """Return the timetable as it is, and with one trip, or all from it on, at each other site."""
        if self._rules.n_sites == 1:
            return [current]
        sites = [outing.site for outing in current.outings]
        if self._rules.has_typed_times(self.unit):
            open_windows = self._rules.open_windows(self.unit)
            visits = self._rules.visits_with(self.unit, current.outings, current.itinerary)
            sites = [visit.site for visit in visits if visit.trip in open_windows]
        if number >= len(sites):
            return []

        options = [current]
        for site in range(self._rules.n_sites):
            if site != sites[number]:
                from_then_on = (*sites[:number], site)
                only_then = (*from_then_on, *sites[number + 1 :])
                tried = [self._tried(current.asked, asked, stakes) for asked in (only_then, from_then_on)]
                options.append(max(tried, key=lambda one: one.gain))
        return options

    def _best_for_trip(self, number: int, current: "_Tried", stakes: Stakes, closes: datetime) -> "_Tried":
        """Try one trip at its shortlist and around the best of that. The trips after it follow the rule."""
        outing = current.outings[number]
        before = (*current.asked, *[None] * number)[:number]
        tried = {outing.departure: current}

        def gain_at(departure: datetime) -> float:
            if departure not in tried:
                tried[departure] = self._tried((*before, departure), current.itinerary, stakes)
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
        worth_so_far = np.append(0, (self._multiplier[outing.site] * np.diff(edges_s)).cumsum())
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
    itinerary: Itinerary
    outings: list[Outing]
    gain: float
    spells: list[Spell]


def _on_lattice(moment: datetime) -> datetime:
    """Return the nearest hour or half hour."""
    return from_unix(round(moment.timestamp() / _LATTICE_S) * _LATTICE_S)


def _has_trips_to_time(case: ChartedCase, rules: TripRules) -> bool:
    opens, closes = open_span(case)
    return not case.log.found and opens < closes and any(rules.outings(unit) for unit in case.units)


def _has_sites_to_choose(case: ChartedCase, rules: TripRules) -> bool:
    """Tell whether there are several sites, and some trip that is not yet bound to one of them."""
    opens, closes = open_span(case)
    if rules.n_sites == 1 or case.log.found or opens >= closes:
        return False
    for unit in case.units:
        if not rules.has_typed_times(unit):
            return True
        if any(rules.site_held(unit, trip) is None for trip in rules.open_windows(unit)):
            return True
    return False


def _chosen(case: ChartedCase) -> _Choice:
    rules = TripRules(case)
    kept = {unit.name: kept_departures(case, rules, unit) for unit in case.units}
    is_all_kept = all(
        len(rules.outings(unit, kept[unit.name])) <= len(kept[unit.name]) for unit in case.units
    )
    if (is_all_kept or not _has_trips_to_time(case, rules)) and not _has_sites_to_choose(case, rules):
        return _Choice(kept, {})
    try:
        timetables = _timetables(case, rules, kept)
    except NotReady:
        # With no paths there is nothing to weigh, but the units' times must still be shown.
        return _Choice(kept, {})

    first = _first_unit(case, rules, timetables)
    if first and case.timing.sends_first_at_once:
        first.n_fixed = max(first.n_fixed, 1)
    _, closes = open_span(case)
    if rules.n_sites == 1:
        _time_in_turn(timetables, closes)
    else:
        _ascend(timetables, closes)
        for timetable in timetables:
            timetable.keep_only_if_it_scores([other for other in timetables if other is not timetable])
    return _Choice(
        departures={timetable.unit.name: timetable.asked for timetable in timetables},
        sites={timetable.unit.name: timetable.itinerary for timetable in timetables},
    )


def _timetables(case: ChartedCase, rules: TripRules, kept: dict[str, Departures]) -> list[_Timetable]:
    """Return each unit's timetable as the rules and the `kept` departures give it."""
    sea = Sea(worth_of_hours(case, rules))
    if rules.n_sites == 1:
        return [_Timetable(sea, rules, unit, kept[unit.name]) for unit in case.units]

    # The first to be dealt takes the best site, which may be the only one that another can search. So the
    # units are dealt in both orders.
    forward = _dealt_to_sites(sea, [_Timetable(sea, rules, unit, kept[unit.name]) for unit in case.units])
    backward = _dealt_to_sites(
        sea, [_Timetable(sea, rules, unit, kept[unit.name]) for unit in case.units[::-1]]
    )
    return max(forward, backward[::-1], key=lambda timetables: _stakes_beside(sea, timetables).reward)


def _dealt_to_sites(sea: Sea, timetables: list[_Timetable]) -> list[_Timetable]:
    """Send each unit in turn to its best site, beside those before it, and return the timetables."""
    for timetable in timetables:
        timetable.send_to_best_site(_stakes_beside(sea, timetables))
    return timetables


def _stakes_beside(sea: Sea, timetables: list[_Timetable]) -> Stakes:
    """Return what is left to gain beside all that some units do."""
    return sea.stakes(spell for timetable in timetables for spell in timetable.spells)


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
        outings = rules.outings(timetable.unit, (), timetable.itinerary)
        to_come = [Visit(outing.trip, outing.site) for outing in outings]
        facts = [
            visit
            for visit in rules.visits_with(timetable.unit, outings, timetable.itinerary)
            if visit not in to_come
        ]
        for visit in [*facts, *to_come[:1]]:
            is_sooner = soonest is None or visit.trip.start < soonest
            if is_sooner and timetable.trials[visit.site].can_see_in(visit.trip):
                soonest = visit.trip.start
                first = timetable if visit in to_come else None
    return first


def _time_in_turn(timetables: list[_Timetable], closes: datetime) -> None:
    """Choose each unit's departures beside those of the units before it."""
    for number, timetable in enumerate(timetables):
        earlier = timetables[:number]
        stakes = _stakes_beside(timetable.sea, earlier)
        for _ in range(_MOST_ROUNDS):
            if not timetable.improve(stakes, closes):
                break
        timetable.keep_only_if_it_scores(earlier)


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
