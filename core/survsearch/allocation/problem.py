"""From a scenario to the solver's problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from survsearch.allocation.schedule import Sortie, hours_by_period, sorties_of
from survsearch.arrays import Floats
from survsearch.case.case import Scenario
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
    """The scenario lacks something. The message says what to do next."""


@dataclass(frozen=True, eq=False)
class Posed:
    problem: Problem  # given that the searches so far found nothing: Eq. (11)
    sorties: list[Sortie]
    found_so_far: Floats  # what each finished search added to the probability of success
    point_miss: Floats | None  # the chance that they missed each point of `whole_cloud`
    cost_scale: float


def pose(scenario: Scenario) -> Posed:
    if not scenario.n_paths:
        raise NotReady("There are no paths yet. Draw one on the grid, or import tracks.")
    if not scenario.shares().any():
        raise NotReady("Every path has a weight of 0. Give at least one some weight.")
    if not scenario.units:
        raise NotReady("There are no search units yet. Add one under Units.")
    grid, cells = scenario.grid, cells_by_period(scenario)
    unfound, found_so_far, point_miss = _after_searches(scenario, cells)
    cost_scale = _NEGLIGIBLE if scenario.whatever_the_cost else 1.0
    sorties = sorties_of(scenario) if grid.chart else []
    problem = Problem(
        paths=cells,
        n_cells=grid.n_cells,
        probability=unfound / unfound.sum(),
        initial_survival=1.0 if scenario.immortal else scenario.per_path("initial_survival"),
        value=1.0 if scenario.whatever_the_cost else scenario.value,
        start=scenario.first_period,
        search_object=scenario.per_path("search_object"),
        searchers=[_searcher(scenario, unit, sorties, cost_scale) for unit in scenario.units],
        **_mortality(scenario),
    )
    return Posed(problem, sorties, found_so_far, point_miss, cost_scale)


def _after_searches(scenario: Scenario, cells: np.ndarray) -> tuple[Floats, Floats, Floats | None]:
    unfound = prior = scenario.shares()
    left, point_miss = [1.0], None
    for searched in scenario.searched:
        miss = np.ones(scenario.grid.n_cells + 1)
        miss[searched.cells] = searched.miss
        unfound = unfound * miss[cells[:, searched.period - 1]]
        left.append(unfound.sum())
    if scenario.flown:
        cloud = whole_cloud(scenario)
        point_miss = np.ones(len(cloud.path))
        for flown in scenario.flown:
            point_miss = point_miss * miss_in_flown(scenario, flown, cloud)
            unfound = prior * np.bincount(cloud.path, point_miss) / np.bincount(cloud.path)
            left.append(unfound.sum())
    if not unfound.any():
        raise NotReady("The searches made so far rule out every path. Add paths, or doubt a search.")
    return unfound, -np.diff(left), point_miss


def _mortality(scenario: Scenario) -> dict[str, Any]:
    chart = scenario.grid.chart
    if scenario.immortal or not chart:
        return {"death_rate": 0.0 if scenario.immortal else scenario.cells.death}
    half_lives_h = np.array([survival_of(each, scenario.conditions).half_life_h for each in scenario.objects])
    exposure = (_REFERENCE_HALF_LIFE_H / half_lives_h)[scenario.per_path("search_object")]
    if scenario.sampled:
        edges_s = scenario.grid.edges_s()
        released_s = np.append(np.full(len(scenario.drawn), edges_s[0]), scenario.sampled.released_s())
        if released_s.max() > edges_s[0]:
            exposure = exposure[:, None] * ((edges_s[1:] - released_s[:, None]) / np.diff(edges_s)).clip(0, 1)
    periods_to_half = _REFERENCE_HALF_LIFE_H * 60 / chart.period_minutes
    return {
        "death_rate": -np.expm1(-np.log(2) * scenario.cells.death / periods_to_half),
        "exposure": exposure,
    }


def _searcher(scenario: Scenario, unit: Unit, sorties: list[Sortie], cost_scale: float) -> Searcher:
    grid, cells = scenario.grid, scenario.cells
    detection = cells.detection * ~cells.closed
    law: dict[str, Any] = {"law": unit.law, "ceiling": unit.ceiling, "effort_step": unit.effort_step}
    if not grid.chart:
        period = np.arange(1, grid.n_periods + 1)
        past = max((each.period for each in scenario.searched), default=0)
        limit = unit.limit * ((period > past) & (period <= (scenario.stop_after or grid.n_periods)))
        law |= {"budget": limit * cost_scale} if unit.limit_on == "cost" else {"capacity": limit}
        cost = cells.cost * unit.cost_factor * cost_scale
        return Searcher(detection_rate=detection * unit.detection_factor, cost=cost, **law)
    hours, swept = np.zeros(grid.n_periods), np.zeros((grid.n_periods, len(scenario.objects)))
    for sortie in sorties:
        if sortie.unit is unit and sortie.widths_nm.any():
            on_scene_h = hours_by_period(scenario, sortie.start, sortie.end)
            hours += on_scene_h
            swept += on_scene_h[:, None] * sortie.widths_nm
    return Searcher(
        detection_rate=detection * unit.vehicle.useful_speed_kn / grid.chart.cell_size_nm**2,
        object_factor=swept / np.where(hours > 0, hours, 1)[:, None],
        cost=cells.cost * unit.vehicle.risk_per_hour * cost_scale,
        capacity=hours,
        **law,
    )
