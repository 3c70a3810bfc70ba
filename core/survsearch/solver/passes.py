"""The two passes over the paths that sweeps, scores and bounds share."""

from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.layout import Layout


def gain_from_find(
    layout: Layout, periods: Sequence[int], miss: Floats, spend: Floats, out: Floats | None = None
) -> Floats:
    """The backward pass: R_t(k) of Eq. (6-5), what a find gains over a miss, (len(periods), paths).

    miss: (objects, entries), all searchers together. spend: C(t), (periods,).
    Nothing may be searched or spent outside `periods`. With W(t) = V − e R_t − C(t),
    R_t = V(t) − W(t+1) = V(t) − V(t+1) + C(t+1) + e(t+1) R_{t+1}.
    """
    gain = np.empty((len(periods), len(layout.probability))) if out is None else out
    alive = layout.alive[:, 0] if layout.alive.shape[1] == 1 else layout.alive
    later, later_worth = -1, 0.0
    for row in reversed(range(len(periods))):
        t, here = periods[row], gain[row]
        worth = alive[t] * layout.value[t]
        if later < 0:
            here[:] = worth
        else:
            miss[:, layout.spans[later]].take(layout.slot[later], out=here, mode="wrap")
            here *= gain[row + 1]
            here += worth - later_worth + spend[later]
        later, later_worth = t, worth
    return gain


class Unfound:
    """The forward pass: w(t,k) = `scale` · `weight`, rescaled before it can underflow."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._ones = np.ones(len(layout.probability))
        self.weight = layout.probability.copy()
        self.total = float(self.weight.sum())
        self.scale = 1.0

    @property
    def chance(self) -> float:
        """B(t)."""
        return self.scale * self.total

    def by_cell(self, t: int, per_path: Floats) -> Floats:
        """Σ weight · per_path over each entry's paths, (objects, entries of the period)."""
        span, n_objects = self._layout.spans[t], self._layout.rate.shape[1]
        size = n_objects * (span.stop - span.start)
        sums: np.ndarray = np.bincount(self._layout.slot[t], self.weight * per_path, size)
        return sums.reshape(n_objects, -1)

    def search(self, t: int, miss: Floats) -> tuple[float, float]:
        """Apply a period's misses, (objects, entries). Returns P(found) and P(found alive) in it."""
        alive, before, scale = self._layout.alive[t], self.total, self.scale
        alive_before = float(self.weight @ alive) if len(alive) > 1 else 0.0
        self.weight *= miss.take(self._layout.slot[t], mode="wrap")
        self.total = float(self.weight.dot(self._ones))
        found = max(before - self.total, 0.0)
        found_alive = alive_before - float(self.weight @ alive) if len(alive) > 1 else found * alive[0]
        if 0 < self.total < 1e-30:
            self.weight /= self.total
            self.scale, self.total = scale * self.total, 1.0
        return scale * found, scale * max(found_alive, 0.0)
