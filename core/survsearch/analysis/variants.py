"""Variants of a solved problem: the same one with one input scaled, to be solved again.

They change the solver's arrays, its `Layout`, and not the case. So nothing is drifted or scheduled again.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Bools, Floats
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.cloud import sampled_cloud
from survsearch.case.later_objects import first_objects
from survsearch.errors import Tick
from survsearch.solver.layout import Layout
from survsearch.solver.outcome import Outcome, score_entries
from survsearch.solver.solve import best_ascent

# The inputs that can be scaled, by the paper's symbols.
INPUTS = {
    "a": "Detection rate (a)",
    "q": "Death rate (q)",
    "c": "Cost of effort (c)",
    "R": "Worth of a find (R)",
    "C0": "Limit per period (C0)",
    "p": "Path weights (p)",
}

# The studies show four digits, so a problem with more paths × periods than this need not be solved to seven.
_MOST_PATH_STEPS_AT_FULL_PRECISION = 10_000
_LOOSER_TOLERANCE = 1e-5
# The chance of being alive at first is divided by, so it is never taken as less than this.
_LEAST_CHANCE = 1e-300


class FavouredPaths(NamedTuple):
    """The paths whose weight is scaled when p is."""

    is_favoured: Bools  # (paths,)
    name: str  # for the planner, such as "the selected paths"


def best_effort(layout: Layout, guess: Floats | None, tick: Tick, share_done: float) -> Floats:
    """Solve a variant, from a guess if there is one. The guess and the result are (searchers, entries).

    All the while, `tick` is told that `share_done` of the caller's work is done.
    """

    def should_stop(reward: float) -> bool:
        # A tick cancels the work by raising.
        tick(share_done)
        return False

    tick(share_done)
    tolerance = None
    if layout.n_path_steps > _MOST_PATH_STEPS_AT_FULL_PRECISION:
        tolerance = _LOOSER_TOLERANCE
    return best_ascent(layout, guess, should_stop, tolerance).effort


def best_outcome(layout: Layout, allocation: Allocation, tick: Tick, share_done: float) -> Outcome:
    """Solve a variant from the allocation's own effort, and return what its best plan achieves."""
    effort = best_effort(layout, allocation.entry_effort, tick, share_done)
    return score_entries(layout, effort)


def scaled(allocation: Allocation, symbol: str, factor: float, chosen: tuple[int, ...] = ()) -> Layout:
    """Return the problem with one of `INPUTS` multiplied. `chosen` are the planner's selected paths."""
    layout = allocation.layout
    match symbol:
        case "a":
            return replace(layout, rate=layout.rate * factor)
        case "q":
            return with_death_rate_scaled(allocation, factor)
        case "c":
            return _with_cost_scaled(allocation, factor)
        case "R":
            return replace(layout, value=layout.value * factor)
        case "C0":
            return replace(layout, limit=layout.limit * factor)
        case _:
            return _with_path_weights_scaled(allocation, factor, chosen)


def with_death_rate_scaled(allocation: Allocation, factor: float) -> Layout:
    """Return the problem with the hazard, −ln(1 − q), multiplied. A factor of 2 halves survival times.

    The chance of being alive at first stays as it is.
    """
    layout = allocation.layout
    at_first = allocation.problem.initial_survival
    if layout.paths_fare_alike:
        at_first = at_first.max()
    alive_if_at_first = layout.alive / np.maximum(at_first, _LEAST_CHANCE)
    return replace(layout, alive=at_first * alive_if_at_first**factor)


def _with_cost_scaled(allocation: Allocation, factor: float) -> Layout:
    """Return the problem with costs multiplied. Effort then uses more of a budget, but not of a capacity."""
    layout = allocation.layout
    has_budget = np.array([searcher.budget is not None for searcher in allocation.problem.searchers])
    use_factor = np.where(has_budget, factor, 1.0)
    return replace(layout, cost=layout.cost * factor, use=layout.use * use_factor[:, None])


def _with_path_weights_scaled(allocation: Allocation, factor: float, chosen: tuple[int, ...]) -> Layout:
    """Return the problem with the favoured paths made so many times as likely, against the others."""
    layout = allocation.layout
    is_favoured = favoured_paths(allocation.case, chosen).is_favoured
    weight = layout.probability * np.where(is_favoured, factor, 1.0)
    return replace(layout, probability=weight / weight.sum())


def favoured_paths(case: Case, chosen: tuple[int, ...] = ()) -> FavouredPaths:
    """Pick the paths whose weight to scale, since scaling them all would change nothing.

    They are the `chosen` ones if there are any, and otherwise a group that suits the case.
    """
    path = np.arange(case.n_paths)
    if chosen:
        return FavouredPaths(np.isin(path, chosen), "the selected paths")
    if isinstance(case, ChartedCase) and len(first_objects(case.objects)) > 1:
        return FavouredPaths(case.ensemble.search_object == 0, "the first search object")
    if isinstance(case, ChartedCase):
        has_changed = case.ensemble.objects_over_time.ever_changes
        if has_changed.any() and not has_changed.all():
            return FavouredPaths(has_changed, "the paths whose object changes")
    if isinstance(case, PaperCase) or not case.sampled:
        return FavouredPaths(path == 0, case.drawn.names[0])

    points_nm = sampled_cloud(case.sampled, case.grid.chart).points_nm
    first_datum_nm = np.nanmean(points_nm[0])
    drifted_nm = np.abs(points_nm[-1] - first_datum_nm)
    is_far = drifted_nm > np.nanmedian(drifted_nm)
    # The drawn paths come first, and none of them is favoured.
    is_favoured = np.append(np.zeros(len(case.drawn), bool), is_far)
    return FavouredPaths(is_favoured, "the half that drifts furthest")
