"""From a belief and the units to the solver's problem."""

from collections.abc import Sequence

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools
from survsearch.case.grid import CellTables
from survsearch.case.units import CraftUnit, PaperUnit
from survsearch.search.belief import Belief, ChartBelief, NotReady
from survsearch.solver.problem import Problem, Searcher


def problem_of(belief: Belief, searchers: Sequence[Searcher], n_cells: int, first_period: int) -> Problem:
    if not searchers:
        raise NotReady("There are no search units yet. Add one under Units.")
    paths = belief.paths
    return Problem(
        paths=paths.cells,
        n_cells=n_cells,
        probability=belief.probability,
        initial_survival=paths.initial_survival,
        death_rate=paths.death_rate,
        exposure=paths.exposure,
        search_object=paths.search_object,
        value=belief.value,
        start=first_period,
        searchers=searchers,
    )


def paper_searcher(unit: PaperUnit, cells: CellTables, is_open: Bools, cost_scale: float) -> Searcher:
    """is_open: whether each period may be searched."""
    limit = unit.limit * is_open
    return Searcher(
        detection_rate=cells.detection * ~cells.closed * unit.detection_factor,
        cost=cells.cost * unit.cost_factor * cost_scale,
        budget=limit * cost_scale if unit.limit_on == "cost" else None,
        capacity=limit if unit.limit_on == "effort" else None,
        law=unit.law,
        ceiling=unit.ceiling,
        effort_step=unit.effort_step,
    )


def craft_searcher(
    unit: CraftUnit, sorties: Sequence[Sortie], belief: ChartBelief, n_objects: int
) -> Searcher:
    """Effort is hours, and a is sweep width × useful speed ÷ cell area."""
    grid, cells = belief.waters.grid, belief.waters.cells
    hours, swept = np.zeros(grid.n_periods), np.zeros((grid.n_periods, n_objects))
    for sortie in sorties:
        if sortie.unit is unit and sortie.widths_nm.any():
            on_scene_h = np.diff(grid.edges_s().clip(*sortie.span_s)) / 3600
            hours += on_scene_h
            swept += on_scene_h[:, None] * sortie.widths_nm
    return Searcher(
        detection_rate=cells.detection
        * ~cells.closed
        * unit.craft.useful_speed_kn
        / grid.chart.cell_size_nm**2,
        object_factor=swept / np.where(hours > 0, hours, 1)[:, None],
        cost=cells.cost * unit.craft.risk_per_hour * belief.cost_scale,
        capacity=hours,
        law=unit.law,
        ceiling=unit.ceiling,
        effort_step=unit.effort_step,
    )
