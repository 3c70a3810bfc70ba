"""Where the survivor may be: weighted paths with their survival. Every fact of a case acts here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.grid import ChartGrid, Grid
from survsearch.case.paths import FEWEST_SAMPLED
from survsearch.errors import InputError
from survsearch.search.cloud import Cloud, drawn_cloud, joined, sampled_cloud, systematic_sample
from survsearch.search.detection import Flight, Route, Waters, flown_route, fly
from survsearch.search.frames import frame_around, frames_and_cells
from survsearch.search.probability_map import ProbabilityMap, probability_map
from survsearch.search.scene import Scene
from survsearch.search.survival import halvings
from survsearch.solver.layout import survival

# On a chart the cells' death rate is for this 50 % survival time, and each path's exposure scales it.
_REFERENCE_HALF_LIFE_H = 1000.0
# "Whatever the cost" is the paper's R ≫ C. Shrinking costs and budgets alike keeps the limits as they are.
_NEGLIGIBLE = 1e-12
_MOST_FITTED = 4000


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
    frames: Sequence[Grid]  # the grid that each period's cells are numbered on
    probability: Floats  # (paths,), given that the searches so far found nothing: Eq. (11)
    found_by_search: Floats  # what each of those added to the probability of success
    value: Floats  # R, (periods,)
    cost_scale: float

    @property
    def found_so_far(self) -> float:
        return float(self.found_by_search.sum())


@dataclass(frozen=True, eq=False)
class Sample:
    """The belief as weighted points that routes can be flown past."""

    belief: Belief
    waters: Waters
    cloud: Cloud
    weight: Floats  # (points,), summing to 1
    # The optimiser scores the same routes many times over.
    flights: "WeakKeyDictionary[Route, Flight]" = field(default_factory=WeakKeyDictionary, init=False)

    @cached_property
    def point_object(self) -> Ints:
        return self.belief.paths.search_object[self.cloud.path]

    @cached_property
    def point_alive(self) -> Floats:
        alive = self.belief.paths.alive
        return alive if alive.shape[1] == 1 else alive.take(self.cloud.path, axis=1)

    def flight_of(self, route: Route) -> Flight:
        if route not in self.flights:
            self.flights[route] = fly(route, self.cloud, self.point_object, self.waters)
        return self.flights[route]

    def thinned(self, most_points: int) -> "Sample":
        # Shuffled, since objects and starts take turns along the list of paths.
        order = np.random.default_rng(0).permutation(len(self.weight))
        chosen, weight = systematic_sample(self.weight[order], most_points, 0.5)
        cloud = self.cloud.part(order[chosen], -np.inf, np.inf)
        return replace(self, cloud=cloud, weight=weight / weight.sum())


@dataclass(frozen=True, eq=False)
class ChartBelief(Belief):
    """Areas are fitted to half of the sampled paths, and every figure shown comes from the other half."""

    frames: Sequence[ChartGrid]
    waters: Waters
    cloud: Cloud
    fitted_weight: Floats  # (points,)
    held_out_weight: Floats

    @cached_property
    def fitted(self) -> Sample:
        return Sample(self, self.waters, self.cloud, self.fitted_weight).thinned(_MOST_FITTED)

    @cached_property
    def held_out(self) -> Sample:
        return Sample(self, self.waters, self.cloud, self.held_out_weight).thinned(len(self.cloud.path))

    def map_at(self, time_s: float) -> ProbabilityMap:
        """Given all that has been learnt, and none of the searches to come."""
        grid, weight = self.waters.grid, self.fitted_weight + self.held_out_weight
        period = int(np.clip(grid.periods_between(time_s, time_s).start, 0, grid.n_periods - 1))
        points_nm, frame = self.cloud.at([time_s])[0], self.frames[period]
        if frame is grid and len(self.probability) == len(weight) >= FEWEST_SAMPLED:
            frame = frame_around(points_nm, grid)
        return probability_map(points_nm, weight, frame)


def paper_belief(case: PaperCase) -> Belief:
    paths = _paths(case, case.drawn.cells, case.cells.death, np.array(1.0))
    unfound = [case.shares()]
    for search in case.searched:
        miss = np.ones(case.grid.n_cells + 1)
        miss[search.cells] = search.miss
        unfound.append(unfound[-1] * miss[paths.cells[:, search.period - 1]])
    return _after_misses(
        case, paths, [case.grid] * case.grid.n_periods, unfound[-1], [left.sum() for left in unfound[1:]]
    )


def chart_belief(case: ChartedCase) -> ChartBelief:
    grid, cells, clouds = case.grid, case.drawn.cells, []
    frames, waters = [grid] * grid.n_periods, Waters(grid, case.cells)
    if len(cells):
        clouds.append(drawn_cloud(cells, grid))
    if case.sampled:
        clouds.append(sampled_cloud(case.sampled, grid.chart))
        # A drawn path, or one held still, keeps to the grid's own cells.
        if grid.follows_cloud and not (len(cells) or case.stationary):
            frames, cells = frames_and_cells(clouds[0], grid)
        else:
            cells = np.vstack([cells, clouds[-1].cells_in(grid)])
    periods_to_half = _REFERENCE_HALF_LIFE_H * 60 / grid.chart.period_minutes
    death_rate = -np.expm1(-np.log(2) * waters.in_frames(case.cells.death, frames) / periods_to_half)
    paths = _paths(case, cells, death_rate, periods_to_half * _halvings_by_period(case))
    cloud = joined(clouds).held_still(grid.midpoints_s()) if case.stationary else joined(clouds)
    prior, n_points = case.shares(), np.bincount(cloud.path)
    fitted, held_out = (_halves(prior, paths.search_object, len(case.drawn)) / n_points)[:, cloud.path]
    missed, left, scene = np.ones(len(cloud.path)), [], Scene.of(case)
    for search in case.flown:
        route = flown_route(search, scene, case.objects)
        missed = missed * fly(route, cloud, paths.search_object[cloud.path], waters).whole_miss
        left.append(float(held_out @ missed))
    belief = _after_misses(case, paths, frames, prior * np.bincount(cloud.path, missed) / n_points, left)
    return ChartBelief(
        **vars(belief),
        waters=waters,
        cloud=cloud,
        fitted_weight=fitted * missed,
        held_out_weight=held_out * missed,
    )


def _halves(prior: Floats, search_object: Ints, n_drawn: int) -> Floats:
    """Two weightings, (2, paths), that share no sampled path. A few paths, or drawn ones, are in both."""
    halves, sampled = np.array([prior, prior]), n_drawn + np.flatnonzero(prior[n_drawn:])
    # Paths of one start and object have one weight, so dealing them out in order gives each half its share.
    order = np.random.default_rng(0).permutation(sampled)
    order = order[np.lexsort((prior[order], search_object[order]))]
    if len(sampled) and prior[sampled].max() * FEWEST_SAMPLED <= prior[sampled].sum() * (1 + 1e-9):
        for half, left_out in zip(halves, (order[::2], order[1::2]), strict=True):
            half[left_out] = 0
            half[sampled] *= prior[sampled].sum() / half[sampled].sum()
    return halves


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


def _after_misses(
    case: Case, paths: Paths, frames: Sequence[Grid], unfound: Floats, left: Sequence[float]
) -> Belief:
    """left: the probability that is unfound after each search."""
    if not unfound.any():
        raise NotReady("The searches made so far rule out every path. Add paths, or doubt a search.")
    value, cost_scale = (
        (np.ones(len(case.value)), _NEGLIGIBLE) if case.whatever_the_cost else (case.value, 1.0)
    )
    return Belief(paths, frames, unfound / unfound.sum(), -np.diff([1.0, *left]), value, cost_scale)


def _halvings_by_period(case: ChartedCase) -> Floats:
    """How many times each path's chance of life halves in each period, (paths, periods)."""
    edges_s, search_object = case.grid.edges_s(), case.per_path("search_object")
    adrift_s = np.append(
        np.full(len(case.drawn), edges_s[0]), case.sampled.released_s() if case.sampled else []
    )
    starts_s, start = np.unique(np.append(adrift_s, edges_s[0]).clip(edges_s[0]), return_inverse=True)
    by_kind = np.diff(
        [halvings(adrift, case.logged_conditions, edges_s, starts_s) for adrift in case.objects]
    ).clip(0)
    if by_kind.shape[:2] == (1, 1):
        return np.broadcast_to(by_kind[0], (case.n_paths, case.grid.n_periods))
    return by_kind[search_object, start[:-1]]
