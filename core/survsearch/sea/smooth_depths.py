"""Depths that vary smoothly between the data's points, for shading a chart. They are not for navigation.

Straight interpolation between points 5′ apart gives contours with corners, which look like surveyed detail.
So each depth is a mean of the nine nearest points, with the weights of a quadratic B-spline. That never
overshoots the data. Points with no depth are left out of the mean, so a shore makes no false shoal.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.sea.depths import depths_in

_MARGIN_DEG = 0.25  # three of the data's points, so that a position at the edge has all its neighbours
_LEAST_KNOWN_SHARE = 1e-9  # only to keep from dividing by zero on land


class SmoothDepths(NamedTuple):
    """The depths at some positions. Both arrays have the positions' shape."""

    depth_m: Floats  # 0 where no point nearby has one
    known_share: (
        Floats  # of the weight, on points that have a depth: 1 in open sea, and 0 inland or in a lake
    )


class _Neighbour(NamedTuple):
    """One of the three nearest points along an axis, for each of some positions."""

    node: Ints  # its place along the axis
    weight: Floats


def smooth_depths(latitude: Floats, longitude: Floats) -> SmoothDepths:
    """Return the depths at finite positions. Their longitudes must be continuous, and may run past ±180."""
    south = max(latitude.min() - _MARGIN_DEG, -90)
    north = min(latitude.max() + _MARGIN_DEG, 90)
    grid = depths_in((longitude.min() - _MARGIN_DEG, south, longitude.max() + _MARGIN_DEG, north))
    is_known = np.isfinite(grid.depth_m)
    known_depth_m = np.nan_to_num(grid.depth_m)

    weighted_m = np.zeros(latitude.shape)
    known_share = np.zeros(latitude.shape)
    columns = _neighbours(grid.longitude, longitude)
    for row in _neighbours(grid.latitude, latitude):
        for column in columns:
            weight = row.weight * column.weight
            weighted_m += weight * known_depth_m[row.node, column.node]
            known_share += weight * is_known[row.node, column.node]
    return SmoothDepths(weighted_m / np.maximum(known_share, _LEAST_KNOWN_SHARE), known_share)


def _neighbours(axis: Floats, values: Floats) -> list[_Neighbour]:
    """Find the three nearest points of a rising axis to each value, with their B-spline weights."""
    place = np.interp(values, axis, np.arange(len(axis)))
    nearest = place.round().astype(int)
    beyond = place - nearest
    return [
        _Neighbour(np.maximum(nearest - 1, 0), (0.5 - beyond) ** 2 / 2),
        _Neighbour(nearest, 0.75 - beyond**2),
        _Neighbour(np.minimum(nearest + 1, len(axis) - 1), (0.5 + beyond) ** 2 / 2),
    ]
