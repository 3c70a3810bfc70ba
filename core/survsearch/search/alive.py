"""Each path's chance of life in each period."""

from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.grid import ChartGrid
from survsearch.search.survival import chance_alive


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


def alive_on_chart(case: ChartedCase, frames: Sequence[ChartGrid], cells: Ints) -> Floats:
    """Return the chance of life at each period's end, from each path's object and when it went adrift.

    The shape is (periods, paths), or (periods, 1) where all fare alike.
    """
    ensemble = case.ensemble
    ends_s = case.grid.edges_s()[1:]
    conditions = case.logged_conditions

    # Many paths go adrift at the same time, so each distinct time is worked out once.
    released_s = np.maximum(ensemble.released_s, case.began.timestamp())
    adrift_s, which_time = np.unique(released_s, return_inverse=True)
    # Its shape is (objects, times of going adrift, periods).
    by_object = np.array([chance_alive(own, conditions, ends_s, adrift_s) for own in case.objects])
    if by_object.shape[:2] == (1, 1):
        alive = by_object[0].T
    else:
        alive = by_object[ensemble.search_object, which_time].T
    if not ensemble.waters.has("death"):
        return alive

    # A painted factor of 2 doubles the death rate, which squares the chance of living through a period.
    before = np.vstack([np.ones_like(alive[:1]), alive[:-1]])
    lives_through = np.divide(alive, before, where=before > 0, out=np.zeros(alive.shape))
    factor = on_each_path(ensemble.waters.in_frames("death", frames), cells)
    return np.cumprod(lives_through**factor, axis=0)
