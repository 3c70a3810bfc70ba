"""Eq. (4) for routes that are flown past the drifting paths."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.search.belief import Sample
from survsearch.search.detection import Flight, Route


@dataclass(frozen=True, eq=False)
class Score:
    """With the names and shapes of the solver's `Outcome`."""

    reward_by_period: Floats
    found_by_period: Floats
    found_alive_by_period: Floats
    expected_cost: float

    @property
    def expected_reward(self) -> float:
        return float(self.reward_by_period.sum())

    @property
    def probability_found(self) -> float:
        return min(float(self.found_by_period.sum()), 1.0)

    @property
    def probability_found_alive(self) -> float:
        return min(float(self.found_alive_by_period.sum()), 1.0)


class Tally:
    """Some routes' joint miss and cost in each period, kept up as routes come and go."""

    def __init__(self, sample: Sample, routes: Iterable[Route]) -> None:
        self.sample = sample
        self._flights: defaultdict[int, list[Flight]] = defaultdict(list)
        self._joint: dict[int, tuple[Floats, float]] = {}
        for route in routes:
            self.add(route)

    def add(self, route: Route) -> None:
        for t in (flight := self.sample.flight_of(route)).periods:
            self._flights[t].append(flight)
            self._joint.pop(t, None)

    def remove(self, route: Route) -> None:
        for t in (flight := self.sample.flight_of(route)).periods:
            self._flights[t].remove(flight)
            self._joint.pop(t, None)

    @property
    def busy_periods(self) -> list[int]:
        return sorted(
            t for t, flights in self._flights.items() if flights and 0 <= t < len(self.sample.belief.value)
        )

    def in_period(self, t: int) -> tuple[Floats, float]:
        """The miss, (points,), and the cost."""
        if t not in self._joint:
            miss, spend = np.ones(len(self.sample.weight)), 0.0
            for flight in self._flights[t]:
                miss *= flight.miss[t - flight.periods.start]
                spend += flight.risk[t - flight.periods.start] * self.sample.belief.cost_scale
            self._joint[t] = miss, spend
        return self._joint[t]


def score(sample: Sample, routes: Sequence[Route]) -> Score:
    """G = Σ_t [ Σ_k w(t,k) (1 − e(t,k)) Q(t,k) R(t) − C(t) B(t) ], with e from flying the routes."""
    unfound, value = sample.weight, sample.belief.value
    found, found_alive, cost = np.zeros((3, len(value)))
    tally = Tally(sample, routes)
    for t in tally.busy_periods:
        miss, spend = tally.in_period(t)
        finds = unfound * (1 - miss)
        found[t], found_alive[t], cost[t] = (
            finds.sum(),
            (finds * sample.point_alive[t]).sum(),
            spend * unfound.sum(),
        )
        unfound = unfound * miss
    return Score(found_alive * value - cost, found, found_alive, float(cost.sum()))


@dataclass(frozen=True)
class RouteChances:
    """POC and POS are shares of the probability that the finished searches left, so POS adds up.
    The cumulative POS counts those searches too."""

    poc: float  # still unfound, and inside the area half-way through the route
    pod: float  # of those
    pos: float  # with any that drift in, or are seen from its edge
    cumulative_pos: float


def chances_in_turn(
    sample: Sample, routes: Sequence[Route], areas: Sequence[Callable[[Points], Bools]]
) -> Iterator[RouteChances]:
    """Each route's, should those before it find nothing. areas: which points each one's area holds."""
    unfound = sample.weight
    for route, holds in zip(routes, areas, strict=True):
        found = 1 - sample.flight_of(route).whole_miss
        inside = unfound * holds(sample.cloud.at([route.time_s[[0, -1]].mean()])[0])
        poc, pos = float(inside.sum()), float(unfound @ found)
        unfound = unfound * (1 - found)
        cumulative = 1 - (1 - sample.belief.found_so_far) * float(unfound.sum())
        yield RouteChances(poc, float(inside @ found) / poc if poc else 0.0, pos, cumulative)


class Margin:
    """What one more route within some periods would add to `score`'s G, beside a tally's routes."""

    def __init__(self, tally: Tally, periods: range) -> None:
        self._tally, self._sample, self.periods = tally, tally.sample, periods
        self.unfound = self._sample.weight
        self._later: Floats = np.zeros(len(self.unfound))
        for t in (t for t in tally.busy_periods if t < periods.start):
            self.unfound = self.unfound * tally.in_period(t)[0]
        self._later = self._back_through([t for t in tally.busy_periods if t >= periods.stop], None)
        self._without = self._back_through(periods, None)

    def _back_through(self, periods: Sequence[int], extra: Flight | None) -> Floats:
        """What each point, if still unfound, will earn from the first of these periods on: Eq. (6-5)."""
        later, belief = self._later, self._sample.belief
        for t in reversed(periods):
            miss, spend = self._tally.in_period(t)
            if extra and t in extra.periods:
                miss = miss * extra.miss[t - extra.periods.start]
                spend += extra.risk[t - extra.periods.start] * belief.cost_scale
            later = (1 - miss) * self._sample.point_alive[t] * belief.value[t] + miss * later - spend
        return later

    def gain(self, route: Route) -> float:
        return float(
            self.unfound @ (self._back_through(self.periods, self._sample.flight_of(route)) - self._without)
        )

    def worth_of_find(self, t: int) -> Floats:
        """What a sure find of each point in period t would add to G, w·e·R_t of Eq. (6-5)."""
        unfound = self.unfound
        for period in range(self.periods.start, t + 1):
            unfound = unfound * self._tally.in_period(period)[0]
        later = self._back_through(range(t + 1, self.periods.stop), None)
        return unfound * (self._sample.point_alive[t] * self._sample.belief.value[t] - later)
