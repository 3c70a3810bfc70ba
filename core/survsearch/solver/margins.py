"""What one more unit of effort would gain and cost: the two sides of Theorem 1."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.layout import Layout
from survsearch.solver.passes import Unfound, gain_from_find


@dataclass(frozen=True, eq=False)
class Margins:
    gain: Floats  # (searchers, entries): the first term of Eq. (7), before division by c
    unfound: Floats  # B(t), (periods,)


def margins_of(layout: Layout, effort: Floats, spend: Floats) -> Margins:
    """effort: (searchers, entries). spend: the cost that a find in an earlier period saves, (periods,)."""
    miss = layout.miss(effort)
    all_miss = miss.prod(axis=0)
    gain_by_path = gain_from_find(layout, range(layout.n_periods), all_miss, spend)
    unfound = Unfound(layout)
    mass, chance = np.empty(all_miss.shape), np.empty(layout.n_periods)
    for t, span in enumerate(layout.spans):
        mass[:, span] = unfound.scale * unfound.by_cell(t, gain_by_path[t])
        chance[t] = unfound.chance
        unfound.search(t, all_miss[:, span])
    gain = np.empty(effort.shape)
    for s, law in enumerate(layout.laws):
        others_miss = np.delete(miss, s, axis=0).prod(axis=0)
        gain[s] = (mass * others_miss * layout.rate[s] * law.slope(layout.rate[s] * effort[s])).sum(axis=0)
    return Margins(gain, chance)


def multiplier_and_residual(layout: Layout, effort: Floats, margins: Margins) -> tuple[Floats, float]:
    """μ, (searchers, periods), and the worst breach of Eqs. (7) and (8) as a share of the largest price.

    Where the limit is 0, μ is what its first unit would earn.
    """
    price = margins.unfound[layout.period] * layout.cost / layout.use
    net = margins.gain / layout.use - price
    used = layout.per_period(effort * layout.use)
    mean_net = layout.per_period(net * effort * layout.use) / np.where(used > 0, used, 1)
    level = np.where(used > 0, mean_net, layout.per_period(net, np.maximum))
    multiplier = np.where(used >= layout.limit * (1 - 1e-7), np.maximum(level, 0), 0.0)
    multiplier[:, : layout.start] = 0
    level_here = multiplier[:, layout.period]
    allowed = layout.limit[:, layout.period] > 0
    breach = np.where(effort > 0, np.abs(net - level_here), np.maximum(net - level_here, 0)) * allowed
    return multiplier, float(breach.max() / (((price + level_here) * allowed).max() or 1.0))
