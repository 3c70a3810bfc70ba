"""What one more unit of effort would gain and cost, and whether a plan has these in balance.

Theorem 1 of the paper (Eqs. 7 and 8) gives the Karush–Kuhn–Tucker conditions of a best plan. For each
searcher and period there is a multiplier μ ≥ 0, which is 0 unless the limit is used up. In every searched
cell, the marginal gain less the marginal cost equals μ, counted for each unit of the limit. In every other
cell it is at most μ.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats
from survsearch.solver.layout import Layout
from survsearch.solver.passes import Unfound, gain_from_find

# A limit counts as used up if no more than this share of it is left, which allows for rounding.
_UNUSED_SHARE = 1e-7


@dataclass(frozen=True, eq=False)
class Margins:
    """The two sides of Theorem 1. One more unit of effort adds `gain` − `unfound` × its cost to G."""

    gain: Floats  # the first term of Eq. (7), before its division by c, (searchers, entries)
    unfound: Floats  # B(t), the chance that the survivor is still unfound when a period begins, (periods,)


class Optimality(NamedTuple):
    """How a plan stands against the conditions of Theorem 1."""

    multiplier: Floats  # μ, (searchers, periods)
    exhaustive: Bools  # whether there is a limit above 0 and all of it is used, (searchers, periods)
    residual: float  # the worst breach of the conditions, as a share of the highest price


def margins_of(layout: Layout, effort: Floats, spend: Floats) -> Margins:
    """Return what one more unit of effort would gain in each entry, and the chance that it must be paid for.

    effort: (searchers, entries).
    spend: the cost of each period that an earlier find would save, (periods,).

    Examples
    --------
    Before any search, the gain in a cell is its probability times the worth of a find. The entries are
    "outside", cell 0 and cell 1:

    >>> from survsearch import Problem, Searcher
    >>> from survsearch.solver.layout import lay_out
    >>> layout = lay_out(Problem(paths=[[0], [1]], n_cells=2, probability=[0.75, 0.25],
    ...                          death_rate=0, value=10, searchers=[Searcher(budget=1)]))
    >>> effort = layout.no_effort()
    >>> margins = margins_of(layout, effort, layout.spend(effort))
    >>> margins.gain.tolist(), margins.unfound.tolist()
    ([[0.0, 7.5, 2.5]], [1.0])
    """
    miss = layout.miss(effort)
    joint_miss = miss.prod(axis=0)
    gain_by_path = gain_from_find(layout, range(layout.n_periods), joint_miss, spend)

    # An entry's stake is what a certain find there would gain, given that the earlier searches missed.
    unfound = Unfound(layout)
    stake = np.empty(joint_miss.shape)
    chance_unfound = np.empty(layout.n_periods)
    for period, span in enumerate(layout.spans):
        stake[:, span] = unfound.scale * unfound.by_cell(period, gain_by_path[period])
        chance_unfound[period] = unfound.chance
        unfound.search(period, joint_miss[:, span])

    # A searcher gains only from what the others miss.
    gain = np.empty(effort.shape)
    for searcher, law in enumerate(layout.laws):
        others_miss = np.delete(miss, searcher, axis=0).prod(axis=0)
        rate = layout.rate[searcher]
        gain_by_object = stake * others_miss * rate * law.slope(rate * effort[searcher])
        gain[searcher] = gain_by_object.sum(axis=0)
    return Margins(gain, chance_unfound)


def optimality_of(layout: Layout, effort: Floats) -> Optimality:
    """Return the multipliers of a plan's effort, (searchers, entries), and its worst breach of Theorem 1.

    Examples
    --------
    One more unit of a budget that is used up would earn 10 · e⁻¹, and cost 1:

    >>> from survsearch import Problem, Searcher
    >>> from survsearch.solver.layout import lay_out
    >>> layout = lay_out(Problem(paths=[[0]], n_cells=1, probability=[1], death_rate=0, value=10,
    ...                          searchers=[Searcher(budget=1)]))
    >>> optimality_of(layout, np.array([[0.0, 1.0]])).multiplier.round(2).tolist()
    [[2.68]]
    """
    margins = margins_of(layout, effort, layout.spend(effort))

    # Both are counted for each unit of the limit, and are (searchers, entries).
    marginal_cost = margins.unfound[layout.period] * layout.cost / layout.use
    net_gain = margins.gain / layout.use - marginal_cost

    used = layout.limit_used(effort)
    is_used_up = used >= layout.limit * (1 - _UNUSED_SHARE)
    level = _level_of_net_gain(layout, effort, net_gain, used)
    multiplier = np.where(is_used_up, np.maximum(level, 0), 0.0)
    multiplier[:, : layout.start] = 0

    # A searched cell should net exactly μ, and any other at most μ. Where the limit is 0, anything goes.
    multiplier_by_entry = multiplier[:, layout.period]
    is_allowed = layout.limit[:, layout.period] > 0
    surplus = net_gain - multiplier_by_entry
    breach = np.where(effort > 0, np.abs(surplus), np.maximum(surplus, 0))
    worst_breach = np.where(is_allowed, breach, 0.0).max()
    highest_price = np.where(is_allowed, marginal_cost + multiplier_by_entry, 0.0).max()

    return Optimality(
        multiplier=multiplier,
        exhaustive=is_used_up & (layout.limit > 0),
        residual=float(worst_breach / (highest_price or 1.0)),
    )


def _level_of_net_gain(layout: Layout, effort: Floats, net_gain: Floats, used: Floats) -> Floats:
    """Return what one more unit of each limit would net, (searchers, periods).

    That is the mean net gain of the searched cells, weighted by their use of the limit. If none is
    searched, as when the limit is 0, it is what the first unit would net in the best cell.
    """
    is_searching = used > 0
    total_net_gain = layout.per_period(net_gain * effort * layout.use)
    mean_net_gain = total_net_gain / np.where(is_searching, used, 1)
    best_net_gain = layout.per_period(net_gain, np.maximum)
    return np.where(is_searching, mean_net_gain, best_net_gain)
