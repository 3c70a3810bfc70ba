"""Eq. (4) for routes that are flown past the drifting paths."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Ints
from survsearch.search.cloud import whole_cloud
from survsearch.search.detection import Route, local_coverage, local_factor
from survsearch.solver.laws import Law
from survsearch.sorties.patterns import Rectangle, route_through


@dataclass(frozen=True, eq=False)
class Flight:
    sortie: Sortie
    rectangle: Rectangle
    route: Route
    cut_short: bool
    periods: range
    miss: Floats  # (periods, points): given a miss in the sortie's earlier periods
    spend: Floats  # (periods,)


@dataclass(frozen=True)
class Score:
    expected_reward: float
    probability_found: float
    probability_found_alive: float
    expected_cost: float


def systematic_sample(weight: Floats, count: int, offset: float) -> tuple[Ints, Floats]:
    """At most `count` indices, and weights for them with the same sum."""
    if np.count_nonzero(weight) <= count:
        return np.flatnonzero(weight), weight[weight != 0]
    running = weight.cumsum()
    picks = np.searchsorted(running, (np.arange(count) + offset) / count * running[-1])
    chosen, copies = np.unique(picks.clip(max=len(weight) - 1), return_counts=True)
    return chosen, copies * running[-1] / count


class Scorer:
    """The paths as weighted points, given that the finished searches found nothing."""

    def __init__(self, allocation: Allocation, most_points: int | None = None) -> None:
        self.case = case = allocation.case
        self.cost_scale = allocation.posed.cost_scale
        cloud = whole_cloud(case)
        weight: np.ndarray = (case.shares() / np.bincount(cloud.path))[cloud.path]
        if allocation.posed.point_miss is not None:
            weight = weight * allocation.posed.point_miss
        points = np.arange(len(weight))
        if most_points and len(points) > most_points:
            # Shuffled, since objects and starts take turns along the list of paths.
            points = np.random.default_rng(0).permutation(points)
            chosen, weight = systematic_sample(weight[points], most_points, 0.5)
            cloud = cloud.part(points[chosen], -np.inf, np.inf)
        self.cloud, self.weight = cloud, weight / weight.sum()
        self.search_object = case.per_path("search_object")[cloud.path]
        self._edges_s = case.grid.edges_s()
        alive = allocation.layout.alive
        self._alive = alive if alive.shape[1] == 1 else alive.take(cloud.path, axis=1)
        self._value = allocation.layout.value

    def periods_of(self, sortie: Sortie) -> range:
        first = int(np.searchsorted(self._edges_s, sortie.start.timestamp(), side="right")) - 1
        return range(first, int(np.searchsorted(self._edges_s, sortie.end.timestamp())))

    def fly(self, sortie: Sortie, rectangle: Rectangle) -> Flight:
        route, cut_short = route_through(rectangle, sortie)
        periods = self.periods_of(sortie)
        edges_s = self._edges_s[periods.start : periods.stop + 1].clip(route.time_s[0], route.time_s[-1])
        widths_nm = sortie.widths_nm[self.search_object]
        coverage = local_coverage(self.case, route, self.cloud, widths_nm, edges_s)
        # A law that is not exponential rewards coverage laid down in one go, so it gets the running total.
        miss = Law(sortie.unit.law, sortie.unit.ceiling).miss(coverage.cumsum(axis=0, dtype=float))
        miss[1:] /= miss[:-1]
        moments_s = edges_s[:-1, None] + np.diff(edges_s)[:, None] * np.linspace(0.01, 0.99, 50)
        unit_nm = np.interp(moments_s, route.time_s, route.points_nm)
        danger = local_factor(self.case, self.case.cells.cost, unit_nm).mean(axis=1)
        spend = np.diff(edges_s) / 3600 * danger * sortie.unit.vehicle.risk_per_hour * self.cost_scale
        return Flight(sortie, rectangle, route, cut_short, periods, miss, spend)

    def _by_period(
        self, flights: Sequence[Flight], periods: Iterable[int]
    ) -> Iterator[tuple[int, Floats, float]]:
        """Each period with all its flights' miss, (points,), and cost."""
        for t in periods:
            miss, spend = np.ones(len(self.weight)), 0.0
            for flight in flights:
                if t in flight.periods:
                    miss *= flight.miss[t - flight.periods.start]
                    spend += flight.spend[t - flight.periods.start]
            yield t, miss, spend

    def score(self, flights: Sequence[Flight]) -> Score:
        unfound = self.weight
        worth = found_alive = cost = 0.0
        for t, miss, spend in self._by_period(flights, _busy(flights)):
            cost += spend * float(unfound.sum())
            alive_finds = float((unfound * (1 - miss) * self._alive[t]).sum())
            found_alive += alive_finds
            worth += alive_finds * float(self._value[t])
            unfound = unfound * miss
        return Score(worth - cost, max(1 - float(unfound.sum()), 0.0), found_alive, cost)

    def worth_of_find(self, others: Sequence[Flight], t: int) -> tuple[Floats, float]:
        """What a sure find of each point in period t would add to G, w·e·R_t of Eq. (6-5); and B(t)."""
        busy = _busy(others)
        unfound, later = self.weight, np.zeros(len(self.weight))
        for _, miss, _ in self._by_period(others, (each for each in busy if each < t)):
            unfound = unfound * miss
        for h, miss, spend in self._by_period(others, (each for each in reversed(busy) if each > t)):
            later = (1 - miss) * self._alive[h] * self._value[h] + miss * later - spend
        _, miss, _ = next(self._by_period(others, [t]))
        return unfound * miss * (self._alive[t] * self._value[t] - later), float(unfound.sum())


def _busy(flights: Sequence[Flight]) -> list[int]:
    return sorted({t for flight in flights for t in flight.periods})
