"""From a belief and the units to the solver's problem.

The solver knows only the paper's terms: a searcher has a detection rate a and a cost c in each cell, and a
limit in each period. A paper case gives those as they are. On a chart, effort is hours on scene, a is sweep
width × useful speed ÷ cell area, and c is the cost of an hour, in lives. Periods count from 0.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Floats, Ints
from survsearch.case.charted_zones import binding, closed_in_frames
from survsearch.case.grid import CellTables
from survsearch.case.units import CraftUnit, PaperUnit
from survsearch.search.belief import Belief, ChartBelief, NotReady, Paths
from survsearch.search.detection import SIGHTING_PER_COVERAGE
from survsearch.solver.problem import Problem, Searcher

_HOUR_S = 3600


def problem_of(belief: Belief, searchers: Sequence[Searcher], first_period: int) -> Problem:
    """Pose the solver's problem. `first_period`, the first that may be searched, counts from 1."""
    if not searchers:
        raise NotReady("There are no search units yet. Add one under Units.")
    paths = belief.paths
    return Problem(
        paths=paths.cells,
        n_cells=max(frame.n_cells for frame in belief.frames),
        probability=belief.probability,
        initial_survival=paths.initial_survival,
        # The solver raises 1 − q to each path's exposure. With q = ½, that is a count of halvings.
        death_rate=0.5,
        exposure=_halvings_by_period(paths),
        search_object=paths.search_object,
        value=belief.value,
        start=first_period,
        searchers=searchers,
    )


def _halvings_by_period(paths: Paths) -> Floats:
    """Return how many times each path's chance of life halves in each period, (paths, periods)."""
    # Below the smallest float, a chance is as good as none and its logarithm is still finite.
    halvings = -np.log2(np.maximum(paths.alive_if_at_first, np.finfo(float).tiny))
    by_period = np.diff(halvings, axis=0, prepend=0).clip(0)
    return np.broadcast_to(by_period.T, paths.cells.shape)


def paper_searcher(unit: PaperUnit, cells: CellTables, is_open: Bools, cost_scale: float) -> Searcher:
    """Return a paper case's unit as a searcher. `is_open`, (periods,), says when it may search."""
    limit = np.where(is_open, unit.limit, 0)
    budget = None
    capacity = None
    if unit.limit_on == "cost":
        budget = limit * cost_scale
    else:
        capacity = limit

    detection_rate = np.where(cells.closed, 0, cells.detection)
    return Searcher(
        detection_rate=detection_rate * unit.detection_factor,
        cost=cells.cost * unit.cost_factor * cost_scale,
        budget=budget,
        capacity=capacity,
        law=unit.law,
        ceiling=unit.ceiling,
        effort_step=unit.effort_step,
    )


def craft_searcher(
    unit: CraftUnit, sorties: Sequence[Sortie], belief: ChartBelief, n_objects: int, stranded_from: Ints
) -> Searcher:
    """Return a charted case's unit as a searcher, which has the hours of its own sorties.

    `stranded_from`, (paths,), is each path's first period ashore. The solver multiplies two parts to get a:
    `detection_rate`, which varies by cell, and `object_factor`, which varies by search object.
    """
    craft = unit.craft
    detection_rate = _cell_factor(unit, belief, stranded_from) * craft.useful_speed_kn
    if unit.law == "exponential":
        # Close legs see a little more than their coverage under the lateral range curve. Free effort is
        # given as much, so that it stays a ceiling on what routes can do.
        detection_rate = detection_rate * SIGHTING_PER_COVERAGE

    # The factor is the mean sweep width over the hours on scene, divided by a cell's area.
    on_scene = _time_on_scene(unit, sorties, belief.waters.grid.edges_s(), n_objects)
    hours_or_one = np.where(on_scene.hours > 0, on_scene.hours, 1)
    panes = [frame.pane_at(site) for frame, site in zip(belief.frames, on_scene.site, strict=True)]
    cell_area_nm2 = np.array([pane.chart.cell_size_nm**2 for pane in panes])
    object_factor = on_scene.width_hours / (hours_or_one * cell_area_nm2)[:, None]

    # A unit sees nothing at any site but the one that it has gone to.
    if belief.sites.are_several:
        detection_rate = detection_rate * belief.cells_at_site[on_scene.site, np.arange(len(panes))]

    # A period with no hours gets no effort, and keeps the fair cost only so that it has one.
    cost_per_hour = np.where(on_scene.hours > 0, on_scene.cost / hours_or_one, craft.risk_per_hour)
    danger = belief.waters.in_frames("cost", belief.frames)
    return Searcher(
        detection_rate=detection_rate,
        object_factor=object_factor,
        cost=danger * cost_per_hour[:, None] * belief.cost_scale,
        capacity=on_scene.hours,
        law=unit.law,
        ceiling=unit.ceiling,
        effort_step=unit.effort_step,
    )


class _TimeOnScene(NamedTuple):
    """One unit's searching time in each period."""

    hours: Floats  # (periods,)
    # (periods, objects): the sum of sweep width in NM × the hours for which it holds. An hour at a reduced
    # speed counts for its share of the unit's full speed.
    width_hours: Floats
    cost: Floats  # (periods,): of all those hours
    site: Ints  # (periods,): that of the sortie which has most of those hours


def _time_on_scene(
    unit: CraftUnit, sorties: Sequence[Sortie], edges_s: Floats, n_objects: int
) -> _TimeOnScene:
    """Share out a unit's sorties among the periods between `edges_s`. One that sees nothing is left out."""
    n_periods = len(edges_s) - 1
    hours = np.zeros(n_periods)
    width_hours = np.zeros((n_periods, n_objects))
    cost = np.zeros(n_periods)
    site = np.zeros(n_periods, int)
    longest_stay_s = np.zeros(n_periods)
    for sortie in sorties:
        if not (unit.answers_to(sortie.unit.name) and sortie.widths_nm.any()):
            continue
        stay_s = np.diff(edges_s.clip(*sortie.span_s))
        site[stay_s > longest_stay_s] = sortie.site
        longest_stay_s = np.maximum(longest_stay_s, stay_s)
        share_of_speed = sortie.unit.craft.speed_kn / unit.craft.speed_kn
        for from_s, until_s in pairwise([*sortie.widths_by_time, sortie.end.timestamp()]):
            hours_by_period = np.diff(edges_s.clip(from_s, until_s)) / _HOUR_S
            hours += hours_by_period
            width_hours += share_of_speed * hours_by_period[:, None] * sortie.widths_by_time[from_s]
            cost += hours_by_period * sortie.cost_per_hour
    return _TimeOnScene(hours, width_hours, cost, site)


def _cell_factor(unit: CraftUnit, belief: ChartBelief, stranded_from: Ints) -> Floats:
    """Return each cell's painted detection factor, or 0 where the unit cannot search.

    It is one number, (cells,) or (periods, cells).
    """
    is_open = belief.waters.in_frames("closed", belief.frames) == 0
    zones = binding(belief.waters.zones, unit.craft)
    if zones:
        is_open = is_open & ~closed_in_frames(zones, belief.frames, belief.waters.grid.edges_s())
    factor = np.where(is_open, belief.waters.in_frames("detection", belief.frames), 0)
    if unit.craft.is_on_foot:
        return np.where(_holds_stranded_path(belief, stranded_from), factor, 0)
    return factor


def _holds_stranded_path(belief: ChartBelief, stranded_from: Ints) -> Bools:
    """Tell which cells have a path ashore in them, (periods, cells). A party on foot searches no others."""
    n_periods = len(belief.frames)
    n_cells = max(frame.n_cells for frame in belief.frames)
    # The spare column at the end takes cell −1, which is outside the frame.
    holds = np.zeros((n_periods, n_cells + 1), bool)
    for period in range(n_periods):
        is_ashore = stranded_from <= period
        holds[period, belief.paths.cells[is_ashore, period]] = True
    return holds[:, :-1]
