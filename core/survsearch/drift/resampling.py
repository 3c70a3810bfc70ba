"""Standing in for many weighted points with fewer, or with copies of equal weight.

The method is systematic resampling, as particle filters use it (see the particle filter tutorial of
Dstl's Stone Soup). The weights are laid end to end, and a comb with evenly spaced teeth is laid over
them. A point is picked once for each tooth that falls on it.

Independent draws could miss a heavy point, or pick a light one many times. With the comb, each point
gets its fair number of copies, rounded up or down.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints

_HALF_WAY = 0.5  # of the gap between two teeth
_NEGLIGIBLE_SHARE = 1e-9  # a stratum with less of the weight than this could never be worth a search


class Thinned(NamedTuple):
    """The points that stand in for all the others."""

    chosen: Ints  # (chosen,): their indices, each once
    weight: Floats  # (chosen,): it has the same sum as the weight of all the points


def systematic_resample(weight: Floats, count: int, offset: float = _HALF_WAY) -> Ints:
    """Return `count` indices into `weight`, in rising order, each repeated in proportion to its weight.

    `offset`, from 0 to 1, is where the first tooth of the comb falls, as a share of the gap between teeth.

    >>> systematic_resample(np.array([3.0, 0.0, 1.0]), 4).tolist()
    [0, 0, 0, 2]
    """
    running_weight = weight.cumsum()
    teeth = (np.arange(count) + offset) / count * running_weight[-1]
    picks = np.searchsorted(running_weight, teeth)
    # Rounding can put the last tooth just past the end.
    return picks.clip(max=len(weight) - 1)


def thin(weight: Floats, most: int, offset: float = _HALF_WAY) -> Thinned:
    """Choose at most `most` of the points, and share the whole of `weight`, (points,), among them.

    If no more than that have any weight, they are all kept as they are.

    >>> thinned = thin(np.array([6.0, 0.5, 0.5, 0.5, 0.5]), 4)
    >>> thinned.chosen.tolist(), thinned.weight.tolist()
    ([0, 2], [6.0, 2.0])
    """
    if np.count_nonzero(weight) <= most:
        chosen = np.flatnonzero(weight)
        return Thinned(chosen, weight[chosen])

    chosen, n_copies = np.unique(systematic_resample(weight, most, offset), return_counts=True)
    whole_weight = weight.cumsum()[-1]  # the very length that the comb was laid over
    return Thinned(chosen, n_copies * whole_weight / most)


def thin_shuffled(weight: Floats, most: int) -> Thinned:
    """Thin the points as `thin` does, in a shuffled order that is the same on every call.

    Use it for paths. Objects and starts take turns along a list of paths, so an even comb over the list as
    it stands could pick the same object every time.
    """
    order = np.random.default_rng(0).permutation(len(weight))
    thinned = thin(weight[order], most)
    return Thinned(order[thinned.chosen], thinned.weight)


def favouring_small_strata(weight: Floats, stratum: Ints) -> Floats:
    """Return a factor on each point's weight, (points,), that keeps an unlikely stratum from being lost.

    Points that are picked by their weight times this factor go half in proportion to the strata's weights,
    and half equally to each stratum that has any. Dividing the picks' weights by it again leaves no bias.
    This is importance sampling. `stratum`, (points,), numbers each point's group from 0.

    >>> favouring_small_strata(np.array([0.9, 0.1]), np.array([0, 1])).round(2).tolist()
    [0.78, 3.0]
    """
    share = np.bincount(stratum, weight) / weight.sum()
    has_weight = share > _NEGLIGIBLE_SHARE
    factor = np.ones(len(share))
    factor[has_weight] = (1 + 1 / (has_weight.sum() * share[has_weight])) / 2
    return factor[stratum]


def effective_sample_size(weight: Floats) -> float:
    """Return how many points of equal weight would be as good a sample as these: (Σw)² / Σw².

    >>> effective_sample_size(np.array([0.5, 0.5, 0.0]))
    2.0
    """
    return float(weight.sum() ** 2 / (weight**2).sum())
