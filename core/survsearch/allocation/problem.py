"""From a case to the solver's problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from survsearch.allocation.schedule import Sortie, hours_by_period, sorties_of
from survsearch.arrays import Floats
from survsearch.case.case import Case
from survsearch.case.objects import survival_of
from survsearch.case.units import Unit
from survsearch.errors import InputError
from survsearch.search.cloud import cells_by_period, whole_cloud
from survsearch.search.detection import miss_in_flown
from survsearch.solver.problem import Problem, Searcher

# On a chart the cells' death rate is for this 50 % survival time, and each path's exposure scales it.
_REFERENCE_HALF_LIFE_H = 1000.0
# "Whatever the cost" is the paper's R ≫ C. Shrinking costs and budgets alike keeps the limits as they are.
_NEGLIGIBLE = 1e-12


class NotReady(InputError):
    """The case lacks something. The message says what to do next."""


@dataclass(frozen=True, eq=False)
class Posed:
    problem: Problem  # given that the searches so far found nothing: Eq. (11)
    sorties: list[Sortie]
    found_so_far: Floats  # what each finished search added to the probability of success
    point_miss: Floats | None  # the chance that they missed each point of `whole_cloud`
    cost_scale: float


def pose(case: Case) -> Posed:
    if not case.n_paths:
        raise NotReady("There are no paths yet. Draw one on the grid, or import tracks.")
    if not case.shares().any():
        raise NotReady("Every path has a weight of 0. Give at least one some weight.")
    if not case.units:
        raise NotReady("There are no search units yet. Add one under Units.")
    grid, cells = case.grid, cells_by_period(case)
    unfound, found_so_far, point_miss = _after_searches(case, cells)
    cost_scale = _NEGLIGIBLE if case.whatever_the_cost else 1.0
    sorties = sorties_of(case) if grid.chart else []
    problem = Problem(
        paths=cells,
        n_cells=grid.n_cells,
        probability=unfound / unfound.sum(),
        initial_survival=1.0 if case.immortal else case.per_path("initial_survival"),
        value=1.0 if case.whatever_the_cost else case.value,
        start=case.first_period,
        search_object=case.per_path("search_object"),
        searchers=[_searcher(case, unit, sorties, cost_scale) for unit in case.units],
        **_mortality(case),
    )
    return Posed(problem, sorties, found_so_far, point_miss, cost_scale)


def _after_searches(case: Case, cells: np.ndarray) -> tuple[Floats, Floats, Floats | None]:
    unfound = prior = case.shares()
    left, point_miss = [1.0], None
    for searched in case.searched:
        miss = np.ones(case.grid.n_cells + 1)
        miss[searched.cells] = searched.miss
        unfound = unfound * miss[cells[:, searched.period - 1]]
        left.append(unfound.sum())
    if case.flown:
        cloud = whole_cloud(case)
        point_miss = np.ones(len(cloud.path))
        for flown in case.flown:
            point_miss = point_miss * miss_in_flown(case, flown, cloud)
            unfound = prior * np.bincount(cloud.path, point_miss) / np.bincount(cloud.path)
            left.append(unfound.sum())
    if not unfound.any():
        raise NotReady("The searches made so far rule out every path. Add paths, or doubt a search.")
    return unfound, -np.diff(left), point_miss


def _mortality(case: Case) -> dict[str, Any]:
    chart = case.grid.chart
    if case.immortal or not chart:
        return {"death_rate": 0.0 if case.immortal else case.cells.death}
    half_lives_h = np.array([survival_of(each, case.conditions).half_life_h for each in case.objects])
    exposure = (_REFERENCE_HALF_LIFE_H / half_lives_h)[case.per_path("search_object")]
    if case.sampled:
        edges_s = case.grid.edges_s()
        released_s = np.append(np.full(len(case.drawn), edges_s[0]), case.sampled.released_s())
        if released_s.max() > edges_s[0]:
            exposure = exposure[:, None] * ((edges_s[1:] - released_s[:, None]) / np.diff(edges_s)).clip(0, 1)
    periods_to_half = _REFERENCE_HALF_LIFE_H * 60 / chart.period_minutes
    return {
        "death_rate": -np.expm1(-np.log(2) * case.cells.death / periods_to_half),
        "exposure": exposure,
    }


def _searcher(case: Case, unit: Unit, sorties: list[Sortie], cost_scale: float) -> Searcher:
    grid, cells = case.grid, case.cells
    detection = cells.detection * ~cells.closed
    law: dict[str, Any] = {"law": unit.law, "ceiling": unit.ceiling, "effort_step": unit.effort_step}
    if not grid.chart:
        period = np.arange(1, grid.n_periods + 1)
        past = max((each.period for each in case.searched), default=0)
        limit = unit.limit * ((period > past) & (period <= (case.stop_after or grid.n_periods)))
        law |= {"budget": limit * cost_scale} if unit.limit_on == "cost" else {"capacity": limit}
        cost = cells.cost * unit.cost_factor * cost_scale
        return Searcher(detection_rate=detection * unit.detection_factor, cost=cost, **law)
    hours, swept = np.zeros(grid.n_periods), np.zeros((grid.n_periods, len(case.objects)))
    for sortie in sorties:
        if sortie.unit is unit and sortie.widths_nm.any():
            on_scene_h = hours_by_period(case, sortie.start, sortie.end)
            hours += on_scene_h
            swept += on_scene_h[:, None] * sortie.widths_nm
    return Searcher(
        detection_rate=detection * unit.vehicle.useful_speed_kn / grid.chart.cell_size_nm**2,
        object_factor=swept / np.where(hours > 0, hours, 1)[:, None],
        cost=cells.cost * unit.vehicle.risk_per_hour * cost_scale,
        capacity=hours,
        **law,
    )
