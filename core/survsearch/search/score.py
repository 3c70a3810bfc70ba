"""Eq. (4) for routes that are flown past the drifting paths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.search.belief import ChartBelief
from survsearch.search.detection import Route


@dataclass(frozen=True)
class Score:
    expected_reward: float
    probability_found: float
    probability_found_alive: float
    expected_cost: float


def score(belief: ChartBelief, routes: Sequence[Route]) -> Score:
    """G = Σ_t [ Σ_k w(t,k) (1 − e(t,k)) Q(t,k) R(t) − C(t) B(t) ], with e from flying the routes."""
    unfound = belief.weight
    worth = found_alive = cost = 0.0
    for t in _busy_periods(belief, routes):
        miss, spend = _in_period(belief, routes, t)
        cost += spend * float(unfound.sum())
        alive_finds = float((unfound * (1 - miss) * belief.point_alive[t]).sum())
        found_alive += alive_finds
        worth += alive_finds * float(belief.value[t])
        unfound = unfound * miss
    return Score(worth - cost, max(1 - float(unfound.sum()), 0.0), found_alive, cost)


@dataclass(frozen=True)
class RouteChances:
    """POC and POS are shares of the probability that the finished searches left, so POS adds up.
    The cumulative POS counts those searches too."""

    poc: float
    pos: float
    cumulative_pos: float

    @property
    def pod(self) -> float:
        return self.pos / self.poc if self.poc else 0.0


def chances_in_turn(belief: ChartBelief, routes: Sequence[Route]) -> Iterator[RouteChances]:
    """Each route's, should those before it find nothing."""
    unfound = belief.weight
    for route in routes:
        found = 1 - belief.flight_of(route).whole_miss
        usual_pod = 1 - route.law.miss(route.widths_nm[route.time_s[0]] / route.spacing_nm)
        # A path that drifts in or out counts as contained by the share of a full search that it gets.
        contained = np.minimum(found / np.maximum(usual_pod, 1e-12)[belief.point_object], 1)
        poc, pos = float(unfound @ contained), float(unfound @ found)
        unfound = unfound * (1 - found)
        yield RouteChances(poc, pos, 1 - (1 - belief.found_so_far) * float(unfound.sum()))


def worth_of_find(belief: ChartBelief, routes: Sequence[Route], t: int) -> tuple[Floats, float]:
    """What a sure find of each point in period t would add to G, w·e·R_t of Eq. (6-5); and B(t)."""
    busy, alive, value = _busy_periods(belief, routes), belief.point_alive, belief.value
    unfound, later = belief.weight, np.zeros(len(belief.weight))
    for earlier in (period for period in busy if period < t):
        unfound = unfound * _in_period(belief, routes, earlier)[0]
    for h in (period for period in reversed(busy) if period > t):
        miss, spend = _in_period(belief, routes, h)
        later = (1 - miss) * alive[h] * value[h] + miss * later - spend
    return unfound * _in_period(belief, routes, t)[0] * (alive[t] * value[t] - later), float(unfound.sum())


def _busy_periods(belief: ChartBelief, routes: Sequence[Route]) -> list[int]:
    return sorted({t for route in routes for t in belief.flight_of(route).periods})


def _in_period(belief: ChartBelief, routes: Sequence[Route], t: int) -> tuple[Floats, float]:
    """All the routes' miss, (points,), and their cost."""
    miss, spend = np.ones(len(belief.weight)), 0.0
    for flight in map(belief.flight_of, routes):
        if t in flight.periods:
            miss *= flight.miss[t - flight.periods.start]
            spend += flight.risk[t - flight.periods.start] * belief.cost_scale
    return miss, spend
