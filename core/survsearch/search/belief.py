"""The belief: where the survivor may be, and their chance of life there, after the searches so far.

It begins from the case's paths and their prior probabilities. Each search that found nothing then
multiplies a path's probability by the chance that the search would have missed a survivor on it. That is
Bayes' rule, and Eq. (11) of Iida et al. (1998). The paths themselves never move here.

A paper case has cells and periods only, and gives a `Belief`. A charted case gives a `ChartBelief`, which
also has the paths as a cloud of moving points, so that real routes can be flown past them.

A *sampled* path was drifted by the model or imported, and is one point of the cloud. A *drawn* path was put
in by hand, only to the nearest cell, so it is a lattice of points that fills that cell.

A plan that is fitted to some sampled paths scores better on them than on fresh ones, since it chases their
noise. So a chart's paths are split in two, as in hold-out validation: areas are chosen on one half, and
every figure that is shown comes from the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.cloud import Cloud
from survsearch.case.frame import Frame, plain_frames
from survsearch.case.grid import ChartGrid, Grid
from survsearch.case.marks import Waters
from survsearch.case.paths import FEWEST_SAMPLED
from survsearch.case.sites import Sites
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.resampling import favouring_small_strata, thin_shuffled
from survsearch.errors import InputError
from survsearch.search.alive import alive_on_chart, on_each_path
from survsearch.search.beside_marker import cloud_met_by
from survsearch.search.detection import Detection, Route, detect, flown_route
from survsearch.search.frames import frame_around, frames_and_cells
from survsearch.search.probability_map import ProbabilityMap, probability_map
from survsearch.search.scene import Scene
from survsearch.search.survival_lives import Lives
from survsearch.search.water import Water

# In the special case "whatever the cost", a find is worth far more than any search costs. Shrinking costs
# and budgets alike gives that, and keeps each period's limit on effort as it is.
_NEGLIGIBLE_COST_SCALE = 1e-12
# Areas are fitted to at most this many points. An assumption, which trades their fit against the wait.
_MOST_FITTED_POINTS = 4000


class NotReady(InputError):
    """The case lacks something. The message says what to do next."""


@dataclass(frozen=True, eq=False)
class Paths:
    """The paths as the solver takes them: a cell in each period, and a chance of life."""

    cells: Ints  # (paths, periods); −1 is outside the grid, or not yet adrift
    search_object: Ints  # (paths,), or (paths, periods) where objects change
    initial_survival: Floats  # the chance of being alive at first, the paper's Q0: (paths,)
    # The chance of being alive at the end of each period, for someone who was alive at first.
    alive_if_at_first: Floats  # (periods, paths), or (periods, 1) where all fare alike

    @cached_property
    def alive(self) -> Floats:
        """Return the chance of life at each period's end, in the shape of `alive_if_at_first`."""
        return self.alive_if_at_first * _one_if_alike(self.initial_survival)


@dataclass(frozen=True, eq=False)
class Belief:
    """The paths, and how likely each is now."""

    paths: Paths
    frames: Sequence[Frame[Grid]]  # each period's cells
    probability: Floats  # (paths,), given that the searches so far found nothing
    found_by_search: Floats  # (searches,): what each of those added to the probability of success
    value: Floats  # the paper's R: the worth of a live find of all who are missing, (periods,)
    cost_scale: float  # every cost is multiplied by this

    @property
    def found_so_far(self) -> float:
        """Return the chance that the finished searches had of a find."""
        return float(self.found_by_search.sum())


@dataclass(frozen=True, eq=False)
class Sample:
    """Some weighted points of a belief, which routes can be flown past and scored on."""

    belief: "ChartBelief"
    waters: Waters  # the marks on the chart, such as a fog bank
    cloud: Cloud  # where each point is over time, and which path it belongs to
    weight: Floats  # (points,), summing to 1
    # The area search scores the same routes many times over, so each is flown only once.
    _detections: "WeakKeyDictionary[Route, Detection]" = field(default_factory=WeakKeyDictionary, init=False)

    @cached_property
    def objects(self) -> ObjectsOverTime:
        """Return each point's search object over time."""
        return self.belief.objects.taken(self.cloud.path)

    @cached_property
    def point_alive(self) -> Floats:
        """Return each point's chance of life: (periods, points), or (periods, 1) where all fare alike."""
        alive = self.belief.paths.alive
        return alive if alive.shape[1] == 1 else alive.take(self.cloud.path, axis=1)

    def cloud_for(self, route: Route) -> Cloud:
        """Return the points as a route meets them, which differs if it is steered from a marker."""
        return cloud_met_by(route, self.cloud, self.objects, self.belief.water)

    def detection_of(self, route: Route) -> Detection:
        """Return what a route would see of each point, and the risk to its crew."""
        if route not in self._detections:
            self._detections[route] = detect(route, self.cloud_for(route), self.objects, self.waters)
        return self._detections[route]

    def thinned(self, most_points: int) -> "Sample":
        """Return at most so many points of each site that stand for all. None has a weight of 0."""
        sites = self.belief.sites
        site_of_point = sites.of_path[self.cloud.path]
        by_site = [
            thin_shuffled(np.where(site_of_point == site, self.weight, 0), most_points)
            for site in range(sites.count)
        ]
        chosen = np.concatenate([thinned.chosen for thinned in by_site])
        weight = np.concatenate([thinned.weight for thinned in by_site])
        cloud = self.cloud.part(chosen, start_s=-np.inf, end_s=np.inf)  # over all its time
        return replace(self, cloud=cloud, weight=weight / weight.sum())


@dataclass(frozen=True, eq=False)
class ChartBelief(Belief):
    """A belief on a chart, with its paths as a cloud of points that is split into two halves."""

    frames: Sequence[Frame[ChartGrid]]
    sites: Sites
    waters: Waters
    water: Water  # the current, which carries markers
    cloud: Cloud
    objects: ObjectsOverTime  # of each path
    fitted_weight: Floats  # (points,): 0 for a point of the other half
    held_out_weight: Floats
    # For each path, (paths,): 0 if it is drawn, and otherwise the number of its start, counted from 1.
    stratum: Ints
    unfound_after_each: Sequence[Floats]  # for each search: each path's probability left, (paths,)

    @cached_property
    def fitted(self) -> Sample:
        """Return the points that areas are chosen on. An unlikely start keeps more than its share of them."""
        favour: Floats = np.ones(len(self.stratum))
        if np.count_nonzero(self.fitted_weight) > _MOST_FITTED_POINTS:
            favour = favouring_small_strata(self.probability, self.stratum)
        favoured = Sample(self, self.waters, self.cloud, self.fitted_weight * favour[self.cloud.path])
        thinned = favoured.thinned(_MOST_FITTED_POINTS)

        weight = thinned.weight / favour[thinned.cloud.path]
        return replace(thinned, weight=weight / weight.sum())

    @cached_property
    def held_out(self) -> Sample:
        """Return the points that the figures come from."""
        # With no limit on the count, thinning only drops the other half's points, which have no weight.
        n_points = len(self.cloud.path)
        return Sample(self, self.waters, self.cloud, self.held_out_weight).thinned(n_points)

    @cached_property
    def cells_at_site(self) -> Bools:
        """Tell which cells a unit at each site can search, (sites, periods, cells)."""
        n_cells = max(frame.n_cells for frame in self.frames)
        # The spare column at the end takes cell −1, which is outside the frame.
        is_at_site = np.zeros((self.sites.count, len(self.frames), n_cells + 1), bool)
        for period, time_s in enumerate(self.waters.grid.midpoints_s()):
            for site in range(self.sites.count):
                paths = self.cloud.path[self.sites.are_at(site, self.cloud, time_s)]
                is_at_site[site, period, self.paths.cells[paths, period]] = True
        return is_at_site[:, :, :-1]

    def map_at(self, time_s: float) -> ProbabilityMap:
        """Return a smooth map for one moment, given the finished searches and none of those to come."""
        grid = self.waters.grid
        period_under_way = int(np.searchsorted(grid.edges_s(), time_s, "right")) - 1
        period = min(max(period_under_way, 0), grid.n_periods - 1)
        points_nm = self.cloud.at([time_s])[0]
        weight = self.fitted_weight + self.held_out_weight

        # A sampled cloud is mapped on cells that suit it, even where the plan keeps to the grid's own.
        frame = self.frames[period]
        has_drawn_paths = len(self.cloud.path) > len(self.probability)  # each of those is many points
        is_sampled = not has_drawn_paths and len(self.probability) >= FEWEST_SAMPLED
        if frame.is_just(grid) and is_sampled:
            frame = frame_around(points_nm, self.sites.of_point, self.sites.count, grid)
        return probability_map(points_nm, weight, frame)


def paper_belief(case: PaperCase) -> Belief:
    """Return the belief of a plain grid, after its searched periods."""
    _require_paths(case)
    cells = _as_searched(case.drawn.cells, case)
    # To be alive at the end of a period is to have lived through it and all before it: Eq. (2).
    alive = np.cumprod(1 - on_each_path(case.cells.death, cells), axis=0)
    paths = _paths(case, cells, case.drawn.search_object, case.drawn.initial_survival, alive)

    unfound = case.shares()
    left_after_each = []
    for search in case.searched:
        # The place at the end is for cell −1, where nobody is found.
        miss = np.ones(case.grid.n_cells + 1)
        miss[search.cells] = search.miss
        unfound = unfound * miss[cells[:, search.period - 1]]
        left_after_each.append(unfound.sum())
    return _after_misses(case, paths, plain_frames(case.grid), unfound, left_after_each)


def chart_belief(case: ChartedCase) -> ChartBelief:
    """Return the belief of a charted case, after flying each finished search past its paths."""
    _require_paths(case)
    ensemble = case.ensemble
    frames, cells = _frames_and_cells(case)
    cells = _as_searched(cells, case)
    alive = alive_on_chart(case, frames, cells)
    objects = ensemble.objects_over_time
    search_object = objects.first
    if objects.has_changes:
        search_object = objects.at(case.grid.midpoints_s()).T
    paths = _paths(case, cells, search_object, Lives.of(case).alive_at_first(), alive)

    cloud = ensemble.cloud
    if case.stationary:
        cloud = cloud.held_still(case.grid.midpoints_s())
    # A drawn path is many points, which share its probability.
    n_points = np.bincount(cloud.path)
    stratum = np.zeros(len(ensemble), int)
    if ensemble.sampled:
        stratum[len(ensemble.drawn) :] = 1 + ensemble.sampled.start_of_each
    halves = _halves(ensemble.probability, objects, stratum, len(ensemble.drawn))
    fitted = (halves.fitted / n_points)[cloud.path]
    held_out = (halves.held_out / n_points)[cloud.path]

    scene = Scene.of(case)
    missed = np.ones(len(cloud.path))
    left_after_each = []
    unfound = ensemble.probability
    unfound_after_each = []
    for search in case.flown:
        route = flown_route(search, scene, case.objects)
        objects_of_points = objects.taken(cloud.path)
        met = cloud_met_by(route, cloud, objects_of_points, scene.water)
        missed = missed * detect(route, met, objects_of_points, ensemble.waters).whole_miss
        # This is a figure that is shown, so it comes from the half that the search was not fitted to.
        left_after_each.append(float(held_out @ missed))
        # Bayes' rule itself applies to every path, in both halves.
        unfound = ensemble.probability * np.bincount(cloud.path, missed) / n_points
        unfound_after_each.append(unfound)

    return ChartBelief(
        **vars(_after_misses(case, paths, frames, unfound, left_after_each)),
        sites=ensemble.sites,
        waters=ensemble.waters,
        water=scene.water,
        cloud=cloud,
        objects=objects,
        fitted_weight=fitted * missed,
        held_out_weight=held_out * missed,
        stratum=stratum,
        unfound_after_each=unfound_after_each,
    )


def _require_paths(case: Case) -> None:
    if not case.n_paths:
        raise NotReady("There are no paths yet. Draw one on the grid, or import tracks.")
    if not case.shares().any():
        raise NotReady("Every path has a weight of 0. Give at least one some weight.")


def _frames_and_cells(case: ChartedCase) -> tuple[list[Frame[ChartGrid]], Ints]:
    """Return each period's frame, and each path's cell in it, (paths, periods).

    A frame is the grid itself, or a finer part of it while the cloud is small. A drawn path says nothing
    finer than a cell, and a path that is held still must keep its cell, so both need the grid itself.
    """
    grid = case.grid
    sampled_cloud = case.ensemble.sampled_cloud
    if sampled_cloud and grid.follows_cloud and not (len(case.drawn) or case.stationary):
        return frames_and_cells(sampled_cloud, case.ensemble.sites, grid)
    cells = case.drawn.cells
    if sampled_cloud:
        cells = np.vstack([cells, sampled_cloud.cells_in(grid)])
    return plain_frames(grid), cells


def _as_searched(cells: Ints, case: Case) -> Ints:
    """Apply the paper's special case of a stationary target: each path stays in its first cell."""
    if not case.stationary:
        return cells
    is_inside = cells >= 0
    first_cell = np.take_along_axis(cells, is_inside.argmax(axis=1)[:, None], axis=1)
    has_entered = np.maximum.accumulate(is_inside, axis=1)
    return np.where(has_entered, first_cell, -1)


def _paths(case: Case, cells: Ints, search_object: Ints, initial_survival: Floats, alive: Floats) -> Paths:
    """Gather the paths, applying the paper's special case of a target that cannot die."""
    if case.immortal:
        return Paths(cells, search_object, np.ones(len(cells)), np.ones((cells.shape[1], 1)))
    return Paths(cells, search_object, initial_survival, _one_if_alike(alive))


def _one_if_alike(by_path: Floats) -> Floats:
    """Return (..., paths) as (..., 1) if all paths are alike, which saves the solver time and memory."""
    return by_path[..., :1] if (by_path == by_path[..., :1]).all() else by_path


class _Halves(NamedTuple):
    """Two weightings of the paths, (paths,) each, which both sum to 1."""

    fitted: Floats
    held_out: Floats


def _halves(prior: Floats, objects: ObjectsOverTime, stratum: Ints, n_drawn: int) -> _Halves:
    """Split the sampled paths into two halves that share none.

    Drawn paths are the very paths to plan on and no sample, so they are in both halves. So are sampled
    ones, if a few of them carry all the weight.
    """
    halves = _Halves(prior.copy(), prior.copy())
    sampled = n_drawn + np.flatnonzero(prior[n_drawn:])
    sampled_share = prior[sampled].sum()
    if not len(sampled):
        return halves

    # If one path outweighs one of `FEWEST_SAMPLED` equal ones, halves would differ too much to compare.
    rounding = 1 + 1e-9
    if prior[sampled].max() > sampled_share / FEWEST_SAMPLED * rounding:
        return halves

    # Paths that begin alike and have the same object have one weight. Sorting by start, object, weight and
    # times of change, and dealing them out in turn, gives each half its share of each kind.
    order = np.random.default_rng(0).permutation(sampled)
    order = order[
        np.lexsort((*objects.changed_s[order].T, prior[order], objects.first[order], stratum[order]))
    ]
    halves.fitted[order[::2]] = 0
    halves.held_out[order[1::2]] = 0
    for half in halves:
        half[sampled] *= sampled_share / half[sampled].sum()
    return halves


def _after_misses(
    case: Case, paths: Paths, frames: Sequence[Frame[Grid]], unfound: Floats, left_after_each: Sequence[float]
) -> Belief:
    """Finish Bayes' rule.

    unfound: each path's prior times the chance that all the searches missed it, (paths,).
    left_after_each: the whole probability that was still unfound after each search.
    """
    if not unfound.any():
        raise NotReady("The searches made so far rule out every path. Add paths, or doubt a search.")
    value = case.value
    if isinstance(case, ChartedCase):
        value = value * case.n_missing
    cost_scale = 1.0
    if case.whatever_the_cost:
        value = np.ones(len(value))
        cost_scale = _NEGLIGIBLE_COST_SCALE
    found_by_search = -np.diff([1.0, *left_after_each])
    return Belief(paths, frames, unfound / unfound.sum(), found_by_search, value, cost_scale)
