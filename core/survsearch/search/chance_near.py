"""The chance that the survivor is within a round distance of a point, at one moment.

It is the weight of the paths in that circle, given the searches that are finished. The distance grows with
the cloud, so that the circle holds enough paths for a steady figure and is small enough to tell places apart.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.search.belief import ChartBelief

_ROUND_RADII_NM = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)
# An assumption: the circle covers at least this share of the area inside the 50 % outline.
_LEAST_SHARE_OF_LIKELIEST_HALF = 0.1


class ChanceNear(NamedTuple):
    """The chance in a circle."""

    chance: float
    radius_nm: float


class _Adrift(NamedTuple):
    """The points that are adrift at one moment, and the radius that suits them."""

    points_nm: Points  # (points,)
    shares: Floats  # which add up to 1, (points,)
    radius_nm: float


def chance_near(belief: ChartBelief, time_s: float, point_nm: complex) -> ChanceNear | None:
    """Return the chance around a point of the flat chart, or None if nothing is adrift yet."""
    adrift = _adrift_at(belief, time_s)
    if not len(adrift.points_nm):
        return None
    is_near = np.abs(adrift.points_nm - point_nm) <= adrift.radius_nm
    return ChanceNear(float(adrift.shares[is_near].sum()), adrift.radius_nm)


@lru_cache(maxsize=1)  # it is asked for at each move of the pointer
def _adrift_at(belief: ChartBelief, time_s: float) -> _Adrift:
    points_nm = belief.cloud.at([time_s])[0]
    is_adrift = np.isfinite(points_nm)
    weight = (belief.fitted_weight + belief.held_out_weight)[is_adrift]

    least_area_nm2 = _LEAST_SHARE_OF_LIKELIEST_HALF * belief.map_at(time_s).area_nm2(0.5)
    wide_enough_nm = [radius for radius in _ROUND_RADII_NM if math.pi * radius**2 >= least_area_nm2]
    radius_nm = min(wide_enough_nm, default=max(_ROUND_RADII_NM))
    return _Adrift(points_nm[is_adrift], weight / (weight.sum() or 1), radius_nm)
