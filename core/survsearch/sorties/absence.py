"""Tell whether a unit goes straight from one area to another, or is away in between.

A unit with a base goes home between its trips, and its orders say so. One with no base is only known to be on
scene at certain times. After a long break it may come from anywhere, so it has no transit from its last area.
"""

import numpy as np

from survsearch.case.cloud import Cloud
from survsearch.case.units import Craft
from survsearch.sorties.transits import speed_between_areas_kn

# These are assumptions. They keep the transit wherever the break may be too short to make it.
_SHORTEST_ABSENCE_H = 1.0
_WAY_IN_STRAIGHT_LINES = 1.5  # for a way round land, and an area that reaches beyond the cloud
_FURTHEST_NEXT_AREA_NM = 40  # paths beyond this are at another site, and a change of site is timed apart


def is_away_between(craft: Craft, end_s: float, start_s: float, point_nm: complex, cloud: Cloud) -> bool:
    """Tell whether a break is long enough to leave the scene, and to reach any part of the cloud.

    The break lasts from `end_s` to `start_s`. `point_nm` is where the unit is known to be at one end of it.
    """
    break_h = (start_s - end_s) / 3600
    if craft.base or break_h < _SHORTEST_ABSENCE_H:
        return False

    reach_nm = break_h * speed_between_areas_kn(craft) / _WAY_IN_STRAIGHT_LINES
    if reach_nm >= _FURTHEST_NEXT_AREA_NM:
        return True
    [paths_nm] = cloud.at([start_s])
    return not np.any(np.abs(paths_nm - point_nm) > reach_nm)
