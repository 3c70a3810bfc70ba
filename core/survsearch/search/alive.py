"""Each path's chance of life in each period."""

from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.frame import Frame
from survsearch.case.grid import ChartGrid
from survsearch.case.marks import Waters
from survsearch.search.survival_lives import Lives


def on_each_path(rate: Floats, cells: Ints) -> Floats:
    """Look up a rate along each path: (periods, paths), or (periods, 1) where it is the same for all.

    The rate is one number, (cells,) or (periods, cells). A path in no cell gets the lowest, which is
    the hopeful choice.
    """
    n_periods = cells.shape[1]
    rate = np.atleast_2d(rate)
    lowest = rate.min(axis=1, keepdims=True)
    if (rate == lowest).all():
        return np.broadcast_to(lowest, (n_periods, 1))
    with_outside = np.broadcast_to(np.hstack([rate, lowest]), (n_periods, rate.shape[1] + 1))
    return np.take_along_axis(with_outside, cells.T, axis=1)


def alive_on_chart(case: ChartedCase, frames: Sequence[Frame[ChartGrid]], cells: Ints) -> Floats:
    """Return the chance of life at each period's end, for someone who was alive at first.

    The shape is (periods, paths), or (periods, 1) where all fare alike.
    """
    alive = Lives.of(case).alive_if_at_first(case.grid.edges_s()[1:])
    return with_painted_death(alive, case.ensemble.waters, frames, cells)


def with_painted_death(
    alive: Floats, waters: Waters, frames: Sequence[Frame[ChartGrid]], cells: Ints
) -> Floats:
    """Apply the chart's death factors to chances of life that are shaped as `alive_on_chart` gives them."""
    if not waters.has("death"):
        return alive

    # A painted factor of 2 doubles the death rate, which squares the chance of living through a period.
    before = np.vstack([np.ones_like(alive[:1]), alive[:-1]])
    lives_through = np.divide(alive, before, where=before > 0, out=np.zeros(alive.shape))
    factor = on_each_path(waters.in_frames("death", frames), cells)
    return np.cumprod(lives_through**factor, axis=0)
