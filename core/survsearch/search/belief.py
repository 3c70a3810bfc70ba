"""Where the survivor may be: weighted paths with their survival. Every fact of a case acts here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.errors import InputError
from survsearch.search.cloud import Cloud, drawn_cloud, joined, sampled_cloud, systematic_sample
from survsearch.search.detection import Flight, Route, Waters, flown_route, fly
from survsearch.search.survival import survival_of
from survsearch.solver.layout import survival

# On a chart the cells' death rate is for this 50 % survival time, and each path's exposure scales it.
_REFERENCE_HALF_LIFE_H = 1000.0
# "Whatever the cost" is the paper's R ≫ C. Shrinking costs and budgets alike keeps the limits as they are.
_NEGLIGIBLE = 1e-12


class NotReady(InputError):
    """The case lacks something. The message says what to do next."""


@dataclass(frozen=True, eq=False)
class Paths:
    """The paths as the solver takes them, before any search. The fields are those of `Problem`."""

    cells: Ints  # (paths, periods)
    search_object: Ints
    initial_survival: Floats
    death_rate: Floats
    exposure: Floats

    @cached_property
    def alive(self) -> Floats:
        """(periods, paths), or (periods, 1) where all fare alike."""
        return survival(self.cells, self.death_rate, self.exposure, self.initial_survival)


@dataclass(frozen=True, eq=False)
class Belief:
    paths: Paths
    probability: Floats  # (paths,), given that the searches so far found nothing: Eq. (11)
    found_by_search: Floats  # what each of those added to the probability of success
    value: Floats  # R, (periods,)
    cost_scale: float

    @property
    def found_so_far(self) -> float:
        return float(self.found_by_search.sum())


@dataclass(frozen=True, eq=False)
class ChartBelief(Belief):
    """The same paths as weighted points that routes can be flown past."""

    cloud: Cloud
    weight: Floats  # (points,), summing to 1
    waters: Waters
    # The optimiser scores the same routes many times over.
    flights: "WeakKeyDictionary[Route, Flight]" = field(default_factory=WeakKeyDictionary, init=False)

    @cached_property
    def point_object(self) -> Ints:
        return self.paths.search_object[self.cloud.path]

    @cached_property
    def point_alive(self) -> Floats:
        alive = self.paths.alive
        return alive if alive.shape[1] == 1 else alive.take(self.cloud.path, axis=1)

    def flight_of(self, route: Route) -> Flight:
        if route not in self.flights:
            self.flights[route] = fly(route, self.cloud, self.point_object, self.waters)
        return self.flights[route]

    def thinned(self, most_points: int) -> "ChartBelief":
        if len(self.weight) <= most_points:
            return self
        # Shuffled, since objects and starts take turns along the list of paths.
        order = np.random.default_rng(0).permutation(len(self.weight))
        chosen, weight = systematic_sample(self.weight[order], most_points, 0.5)
        cloud = self.cloud.part(order[chosen], -np.inf, np.inf)
        return replace(self, cloud=cloud, weight=weight / weight.sum())


def paper_belief(case: PaperCase) -> Belief:
    paths = _paths(case, case.drawn.cells, case.cells.death, np.array(1.0))
    unfound = [case.shares()]
    for search in case.searched:
        miss = np.ones(case.grid.n_cells + 1)
        miss[search.cells] = search.miss
        unfound.append(unfound[-1] * miss[paths.cells[:, search.period - 1]])
    return _after_misses(case, paths, unfound[-1], [left.sum() for left in unfound[1:]])


def chart_belief(case: ChartedCase) -> ChartBelief:
    grid, cells, clouds = case.grid, case.drawn.cells, []
    if len(cells):
        clouds.append(drawn_cloud(cells, grid))
    if case.sampled:
        clouds.append(sampled_cloud(case.sampled, grid.chart))
        cells = np.vstack([cells, clouds[-1].cells_in(grid)]) if len(cells) else clouds[-1].cells_in(grid)
    paths = _paths(case, cells, *_mortality(case))
    cloud = joined(clouds).held_still(grid.midpoints_s()) if case.stationary else joined(clouds)
    waters, n_points = Waters(grid, case.cells), np.bincount(cloud.path)
    unfound = prior = case.shares()
    missed, left = np.ones(len(cloud.path)), []
    for search in case.flown:
        route = flown_route(search, grid.chart, case.objects)
        missed = missed * fly(route, cloud, paths.search_object[cloud.path], waters).whole_miss
        unfound = prior * np.bincount(cloud.path, missed) / n_points
        left.append(unfound.sum())
    belief, weight = _after_misses(case, paths, unfound, left), (prior / n_points)[cloud.path] * missed
    return ChartBelief(**vars(belief), cloud=cloud, weight=weight / weight.sum(), waters=waters)


def _paths(case: Case, cells: Ints, death_rate: Floats, exposure: Floats) -> Paths:
    if not case.n_paths:
        raise NotReady("There are no paths yet. Draw one on the grid, or import tracks.")
    if not case.shares().any():
        raise NotReady("Every path has a weight of 0. Give at least one some weight.")
    if case.stationary:
        first_inside = np.take_along_axis(cells, (cells >= 0).argmax(axis=1)[:, None], axis=1)
        cells = np.where(np.maximum.accumulate(cells >= 0, axis=1), first_inside, -1)
    if case.immortal:
        return Paths(cells, case.per_path("search_object"), np.array(1.0), np.array(0.0), np.array(1.0))
    return Paths(
        cells, case.per_path("search_object"), case.per_path("initial_survival"), death_rate, exposure
    )


def _after_misses(case: Case, paths: Paths, unfound: Floats, left: Sequence[float]) -> Belief:
    """left: the probability that is unfound after each search."""
    if not unfound.any():
        raise NotReady("The searches made so far rule out every path. Add paths, or doubt a search.")
    value, cost_scale = (
        (np.ones(len(case.value)), _NEGLIGIBLE) if case.whatever_the_cost else (case.value, 1.0)
    )
    return Belief(paths, unfound / unfound.sum(), -np.diff([1.0, *left]), value, cost_scale)


def _mortality(case: ChartedCase) -> tuple[Floats, Floats]:
    """The cells' death rate, and each path's exposure to it."""
    water_c, edges_s = case.conditions.water_temperature_c, case.grid.edges_s()
    half_lives_h = np.array([survival_of(adrift, water_c).half_life_h for adrift in case.objects])
    exposure = (_REFERENCE_HALF_LIFE_H / half_lives_h)[case.per_path("search_object")]
    if case.sampled:
        released_s = np.append(np.full(len(case.drawn), edges_s[0]), case.sampled.released_s())
        if released_s.max() > edges_s[0]:
            exposure = exposure[:, None] * ((edges_s[1:] - released_s[:, None]) / np.diff(edges_s)).clip(0, 1)
    periods_to_half = _REFERENCE_HALF_LIFE_H * 60 / case.grid.chart.period_minutes
    return -np.expm1(-np.log(2) * case.cells.death / periods_to_half), exposure
