"""One forward-and-backward sweep, in O(paths × periods)."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.blocks import Block, LoneBlock, blocks_by_period
from survsearch.solver.layout import Layout
from survsearch.solver.passes import Unfound, gain_from_find


@dataclass(frozen=True, eq=False)
class LinearCost:
    """Stands in for C(t)·B(t) with `fixed`·B(t) + `price`·C(t), which makes G concave. Each (periods,)."""

    fixed: Floats
    price: Floats


class Sweeper:
    """Holds the blocks and the work array that every sweep of one problem reuses."""

    def __init__(self, layout: Layout, linear_cost: LinearCost | None = None) -> None:
        self.layout = layout
        self.linear_cost = linear_cost
        self.blocks = blocks_by_period(layout)
        self._periods = list(self.blocks)
        self._gain = np.empty((len(self._periods), len(layout.probability)))

    def sweep(self, guess: Floats) -> tuple[Floats, float]:
        """Give each block its best effort in time order, taking later effort from `guess`.

        guess: (searchers, entries), at least 0; it may break the limits. Returns the new effort and its G.
        """
        layout, linear = self.layout, self.linear_cost
        miss = layout.miss(guess)
        spend = layout.spend(guess) if linear is None else linear.fixed
        gain = gain_from_find(layout, self._periods, miss.prod(axis=0), spend, self._gain)
        effort, unfound = layout.no_effort(), Unfound(layout)
        chance, found_alive = np.zeros((2, layout.n_periods))
        for gain_by_path, (t, blocks) in zip(gain, self.blocks.items(), strict=True):
            span, mass = layout.spans[t], unfound.by_cell(t, gain_by_path)
            chance[t] = unfound.chance
            price = unfound.total if linear is None else linear.price[t] / max(unfound.scale, 1e-200)
            if isinstance(blocks, LoneBlock):
                all_miss = blocks.fill(mass, price, effort[blocks.searcher, span])
            else:
                all_miss = _take_turns(blocks, mass, price, miss[:, :, span], effort[:, span])
            found_alive[t] = unfound.search(t, all_miss)[1]
        effort += 0.0  # turns −0 into 0
        spend = layout.spend(effort)
        cost = spend @ chance if linear is None else linear.fixed @ chance + linear.price @ spend
        return effort, float(found_alive @ layout.value - cost)


def _take_turns(blocks: list[Block], mass: Floats, price: float, miss: Floats, effort: Floats) -> Floats:
    """Within one period. Updates each searcher's `miss` and `effort`, and returns their joint miss."""
    for block in blocks:
        left = mass
        for other in blocks:
            if other is not block:
                left = left * miss[other.searcher]
        best = block.best(left[:, block.local], price)
        effort[block.searcher][block.local] = best
        miss[block.searcher][:, block.local] = block.law.miss(block.rate * best)
    all_miss = miss[blocks[0].searcher]
    for other in blocks[1:]:
        all_miss = all_miss * miss[other.searcher]
    return all_miss
