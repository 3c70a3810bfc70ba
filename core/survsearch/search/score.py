"""The score: what flying some routes is worth.

The problem. The solver values effort that is spread freely over cells, but crews fly routes. The area search
must compare routes, and the planner must be told what the chosen ones will achieve.

The method. It is a Monte Carlo estimate of the expected reward G, over weighted points k and periods t:

    G = Σ_t [ Σ_k w(t,k) · (1 − e(t,k)) · Q(t,k) · R(t)  −  C(t) · Σ_k w(t,k) ]

    w(t,k)  the chance that the survivor is point k, and is still unfound as period t begins
    e(t,k)  the chance that all the routes miss point k in period t, from flying them past it
    Q(t,k)  the chance that the survivor is alive
    R(t)    the worth of a live find
    C(t)    the risk to the crews, which is run only if nobody has been found yet

`score` works forward through the periods. `Margin` works backward, which tells what one more route would add
without scoring the others again.

The source. G is Eq. (4) of Iida et al. (1998), and the backward recursion is their Eq. (6-5). Only e differs:
theirs comes from the effort in a cell.

Why this one. It is the very G that the solver maximises, so sorties and free effort can be compared. And
the area search and every figure that is shown use this one function, so they cannot disagree.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.search.belief import Sample
from survsearch.search.detection import Detection, Route


@dataclass(frozen=True, eq=False)
class Score:
    """What some routes achieve. It has the names of the solver's `Outcome`, and each array is (periods,)."""

    reward_by_period: Floats
    found_by_period: Floats  # alive or not
    found_alive_by_period: Floats
    expected_cost: float

    @property
    def expected_reward(self) -> float:
        """Return G."""
        return float(self.reward_by_period.sum())

    @property
    def probability_found(self) -> float:
        """Return the chance of a find, alive or not. Rounding is kept from taking it over 1."""
        return min(float(self.found_by_period.sum()), 1.0)

    @property
    def probability_found_alive(self) -> float:
        return min(float(self.found_alive_by_period.sum()), 1.0)


class PeriodSearch(NamedTuple):
    """What several routes do together in one period."""

    miss: Floats  # e, the chance that they all miss each point, (points,)
    cost: float  # C


class Tally:
    """Some routes' joint miss and cost in each period, kept up as routes come and go.

    Periods count from 0.
    """

    def __init__(self, sample: Sample, routes: Iterable[Route]) -> None:
        self.sample = sample
        self._detections_by_period: defaultdict[int, list[Detection]] = defaultdict(list)
        # A period is worked out when it is asked for, and forgotten when its routes change.
        self._search_by_period: dict[int, PeriodSearch] = {}
        for route in routes:
            self.add(route)

    def add(self, route: Route) -> None:
        detection = self.sample.detection_of(route)
        for period in detection.periods:
            self._detections_by_period[period].append(detection)
            self._search_by_period.pop(period, None)

    def remove(self, route: Route) -> None:
        detection = self.sample.detection_of(route)
        for period in detection.periods:
            self._detections_by_period[period].remove(detection)
            self._search_by_period.pop(period, None)

    @property
    def busy_periods(self) -> list[int]:
        """Return the grid's periods in which some route is flown, in order."""
        n_periods = len(self.sample.belief.value)
        return sorted(
            period
            for period, detections in self._detections_by_period.items()
            if detections and 0 <= period < n_periods
        )

    def in_period(self, period: int) -> PeriodSearch:
        """Return what the routes do in one period. Their misses are taken to be independent."""
        if period not in self._search_by_period:
            miss = np.ones(len(self.sample.weight))
            cost = 0.0
            for detection in self._detections_by_period[period]:
                row = period - detection.periods.start
                miss *= detection.miss[row]
                cost += detection.risk[row] * self.sample.belief.cost_scale
            self._search_by_period[period] = PeriodSearch(miss, cost)
        return self._search_by_period[period]


def score(sample: Sample, routes: Sequence[Route]) -> Score:
    """Return G, and the chances of a find in each period, for flying all these routes."""
    value = sample.belief.value
    found = np.zeros(len(value))
    found_alive = np.zeros(len(value))
    cost = np.zeros(len(value))

    tally = Tally(sample, routes)
    unfound = sample.weight
    for period in tally.busy_periods:
        search = tally.in_period(period)
        found_by_point = unfound * (1 - search.miss)
        found[period] = found_by_point.sum()
        found_alive[period] = (found_by_point * sample.point_alive[period]).sum()
        cost[period] = search.cost * unfound.sum()
        unfound = unfound * search.miss

    reward = found_alive * value - cost
    return Score(reward, found, found_alive, float(cost.sum()))


@dataclass(frozen=True)
class RouteChances:
    """One route's probabilities of containment (POC), detection (POD) and success (POS).

    POC and POS are shares of the probability that the finished searches left, so the routes' POS add up.
    POS is exactly POC × POD.
    """

    poc: float  # the survivor is still unfound, and is in the area or passes within the route's reach
    pod: float  # the route finds such a survivor
    pos: float  # the route makes the find
    cumulative_pos: float  # this route, one before it or a finished search makes the find
    # The POS if the survivor is each search object, by the object's name. It is empty with only one object.
    pos_if_object: Mapping[str, float] = field(default_factory=dict)


def chances_in_turn(
    sample: Sample, routes: Sequence[Route], areas: Sequence[Callable[[Points], Bools]]
) -> Iterator[RouteChances]:
    """Yield each route's chances, after those before it have searched.

    For each route, `areas` has a function that tells which points are inside its area.
    """
    left_by_finished_searches = 1 - sample.belief.found_so_far
    unfound = sample.weight
    for route, is_inside in zip(routes, areas, strict=True):
        chance_seen = 1 - sample.detection_of(route).whole_miss
        middle_s = (route.time_s[0] + route.time_s[-1]) / 2
        [points_nm] = sample.cloud_for(route).at([middle_s])
        contained = _share_contained(is_inside(points_nm), chance_seen, unfound)

        # Rounding is kept from taking a certainty over 1.
        poc = min(float(unfound @ contained), 1.0)
        pos = min(float(unfound @ chance_seen), poc)
        pod = pos / poc if poc else 0.0

        unfound = unfound * (1 - chance_seen)
        cumulative_pos = 1 - left_by_finished_searches * float(unfound.sum())
        yield RouteChances(poc, pod, pos, cumulative_pos)


def _share_contained(is_inside: Bools, chance_seen: Floats, unfound: Floats) -> Floats:
    """Return how much each point counts toward a route's POC, from 0 to 1. All arrays are (points,).

    One that is inside the area half-way through counts in full. Another may drift through, or be seen from
    the edge. It counts by how well it is searched, beside those inside, and at most in full.
    """
    chance_inside = float(unfound[is_inside].sum())
    seen_inside = float(unfound[is_inside] @ chance_seen[is_inside])
    full_search = seen_inside / chance_inside if seen_inside else float(chance_seen.max())
    if not full_search:
        return is_inside.astype(float)
    return np.where(is_inside, 1, np.minimum(chance_seen / full_search, 1))


class Margin:
    """What one more route, flown within some periods, would add to the G of a tally's routes.

    Such a route changes neither who is unfound before its periods, nor what an unfound point earns after
    them. Both are worked out once, so each trial route costs only its own periods.
    """

    def __init__(self, tally: Tally, periods: range) -> None:
        self._tally = tally
        self._sample = tally.sample
        self.periods = periods

        # This is each point's w as the first of the periods begins, (points,).
        self.unfound = self._sample.weight
        for period in tally.busy_periods:
            if period < periods.start:
                self.unfound = self.unfound * tally.in_period(period).miss

        later_periods = [period for period in tally.busy_periods if period >= periods.stop]
        self._earned_later = self._earned_from(later_periods, np.zeros(len(self.unfound)))
        self._earned_without = self._earned_from(periods, self._earned_later)

    def gain(self, route: Route) -> float:
        """Return what the route would add to G."""
        earned_with = self._earned_from(self.periods, self._earned_later, self._sample.detection_of(route))
        return float(self.unfound @ (earned_with - self._earned_without))

    def worth_of_find(self, period: int) -> Floats:
        """Return what a sure find of each point in one of the periods would add to G, (points,).

        It counts only where the other routes have missed so far, and it forgoes what they would earn later.
        """
        unfound = self.unfound
        for earlier in range(self.periods.start, period + 1):
            unfound = unfound * self._tally.in_period(earlier).miss
        forgone = self._earned_from(range(period + 1, self.periods.stop), self._earned_later)
        live_worth = self._sample.point_alive[period] * self._sample.belief.value[period]
        return unfound * (live_worth - forgone)

    def _earned_from(
        self, periods: Sequence[int], earned_after: Floats, extra: Detection | None = None
    ) -> Floats:
        """Return what each point, if unfound, earns from the first of these periods on, (points,).

        This is the backward recursion. It begins from what is earned after the last of the periods, and
        counts the tally's routes and, if given, one extra.
        """
        belief = self._sample.belief
        earned = earned_after
        for period in reversed(periods):
            miss, cost = self._tally.in_period(period)
            if extra and period in extra.periods:
                row = period - extra.periods.start
                miss = miss * extra.miss[row]
                cost += extra.risk[row] * belief.cost_scale
            earned_by_find = (1 - miss) * self._sample.point_alive[period] * belief.value[period]
            earned = earned_by_find + miss * earned - cost
        return earned
