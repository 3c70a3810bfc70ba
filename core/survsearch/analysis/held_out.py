"""What a plan earns on paths that it was not fitted to."""

from dataclasses import dataclass, replace

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.variants import best_effort
from survsearch.arrays import Floats
from survsearch.case.paths import FEWEST_SAMPLED
from survsearch.errors import Tick
from survsearch.solver.layout import Layout

_FOLDS = 5


@dataclass(frozen=True)
class HeldOut:
    expected_reward: float
    reward_error: float  # standard errors, from the count of paths
    probability_found: float
    found_error: float


def held_out(allocation: Allocation, tick: Tick) -> HeldOut | None:
    """Five-fold cross-validation over the sampled paths. None where there are too few to tell."""
    layout, n_drawn = allocation.layout, len(allocation.case.drawn)
    sampled = n_drawn + np.flatnonzero(layout.probability[n_drawn:])
    if len(sampled) < FEWEST_SAMPLED:
        return None
    by_path = worth_by_path(layout, allocation.entry_effort)
    for number, fold in enumerate(np.array_split(np.random.default_rng(0).permutation(sampled), _FOLDS)):
        weight = layout.probability.copy()
        weight[fold] = 0
        weight[sampled] *= layout.probability[sampled].sum() / weight[sampled].sum()
        # From zero: a warm start would carry the fold's own paths into the fit.
        effort = best_effort(replace(layout, probability=weight), None, tick, number / _FOLDS)
        by_path[:, fold] = worth_by_path(layout, effort)[:, fold]
    reward, found = by_path @ layout.probability
    weight = layout.probability[sampled]
    spread = by_path[:, sampled] - np.average(by_path[:, sampled], axis=1, weights=weight)[:, None]
    reward_error, found_error = np.linalg.norm(spread * weight, axis=1)
    return HeldOut(float(reward), float(reward_error), float(found), float(found_error))


def worth_by_path(layout: Layout, effort: Floats) -> Floats:
    """The reward and the chance of a find, were each path the true one: (2, paths)."""
    miss, spend = layout.miss(effort).prod(axis=0), layout.spend(effort)
    reward, unfound = np.zeros(len(layout.probability)), np.ones(len(layout.probability))
    for t in np.flatnonzero(layout.per_period(effort).any(axis=0)):
        missed = miss[:, layout.spans[t]].take(layout.slot[t])
        reward += unfound * ((1 - missed) * layout.alive[t] * layout.value[t] - spend[t])
        unfound *= missed
    return np.array([reward, 1 - unfound])
