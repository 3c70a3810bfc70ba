"""Eq. (4) for routes that are flown past the drifting paths."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.search.belief import Sample
from survsearch.search.detection import Route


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


def score(sample: Sample, routes: Sequence[Route]) -> Score:
    """G = Σ_t [ Σ_k w(t,k) (1 − e(t,k)) Q(t,k) R(t) − C(t) B(t) ], with e from flying the routes."""
    unfound, value = sample.weight, sample.belief.value
    found, found_alive, cost = np.zeros((3, len(value)))
    for t in _busy_periods(sample, routes):
        miss, spend = _in_period(sample, routes, t)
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


def worth_of_find(sample: Sample, routes: Sequence[Route], t: int) -> tuple[Floats, float]:
    """What a sure find of each point in period t would add to G, w·e·R_t of Eq. (6-5); and B(t)."""
    busy, alive, value = _busy_periods(sample, routes), sample.point_alive, sample.belief.value
    unfound, later = sample.weight, np.zeros(len(sample.weight))
    for earlier in (period for period in busy if period < t):
        unfound = unfound * _in_period(sample, routes, earlier)[0]
    for h in (period for period in reversed(busy) if period > t):
        miss, spend = _in_period(sample, routes, h)
        later = (1 - miss) * alive[h] * value[h] + miss * later - spend
    return unfound * _in_period(sample, routes, t)[0] * (alive[t] * value[t] - later), float(unfound.sum())


def _busy_periods(sample: Sample, routes: Sequence[Route]) -> list[int]:
    return sorted({t for route in routes for t in sample.flight_of(route).periods})


def _in_period(sample: Sample, routes: Sequence[Route], t: int) -> tuple[Floats, float]:
    """All the routes' miss, (points,), and their cost."""
    miss, spend = np.ones(len(sample.weight)), 0.0
    for flight in map(sample.flight_of, routes):
        if t in flight.periods:
            miss *= flight.miss[t - flight.periods.start]
            spend += flight.risk[t - flight.periods.start] * sample.belief.cost_scale
    return miss, spend
