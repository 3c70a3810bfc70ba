"""What land hides from a lookout on a vessel or on foot.

The problem. A point's *sighting*, −ln(chance of a miss), builds up all along a route. Among islands, it
should build up only while the point is in view.

The method is stratified sampling. Each point's sighting is cut into equal parts, in order of time. One line
of sight is tested for each part, at the moment when half of that part has been earned. A part whose line
crosses land is lost.

Why this one. The tests go where the sighting is earned, so a few for each point are enough, however many
legs the route has. A point that is never hidden keeps exactly the sighting that it has in open water.

Positions are complex numbers, east + i·north, in NM on the flat chart. Times are Unix seconds.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.cloud import Cloud
from survsearch.sea.projection import Projection
from survsearch.sea.sight_lines import sight_lines_on
from survsearch.sea.waterways import Coast

# How finely a point's sighting is cut. These are assumptions, which trade time for the error at each point.
_SIGHTING_IN_A_PART = 0.15
_FEWEST_PARTS = 4
_MOST_PARTS = 24


class Looks(NamedTuple):
    """The lines of sight that stand for the parts of some points' sightings. Each field is (looks,)."""

    during: Ints  # the pass in which it is tested
    share_earned: Floats  # how much of that pass's sighting has been earned by then, from 0 to 1
    sighting: Floats  # of the part that it stands for


def _coast_of(projection: Projection) -> Coast:
    """Return the coast that blocks the view. A lake blocks none, whether or not the search is on one."""
    return Coast(projection, with_lakes=True)


def may_hide(projection: Projection, route_nm: Points, paths_nm: Points, reach_nm: float) -> bool:
    """Tell whether any land is in the box round a route and the paths that are within reach of it.

    `paths_nm` is (times, points), and is NaN where a point is not yet adrift.
    """
    import shapely

    lows_nm = []
    highs_nm = []
    for axis_of in (np.real, np.imag):
        along_route_nm = axis_of(route_nm)
        lowest_path_nm = np.fmin.reduce(axis_of(paths_nm), axis=None)
        highest_path_nm = np.fmax.reduce(axis_of(paths_nm), axis=None)
        lows_nm.append(np.clip(lowest_path_nm, along_route_nm.min() - reach_nm, along_route_nm.min()))
        highs_nm.append(np.clip(highest_path_nm, along_route_nm.max(), along_route_nm.max() + reach_nm))

    sheet = _coast_of(projection).sheet_around(np.array([complex(*lows_nm), complex(*highs_nm)]))
    return bool(sheet.land.intersects(shapely.box(*lows_nm, *highs_nm)))


def looks_for(point: Ints, sighting: Floats) -> Looks:
    """Choose the lines of sight for some passes, given the point and the sighting of each, (passes,).

    Each point's passes must be in order of time.
    """
    # Sorting is far quicker on the smallest type of integer that will do.
    by_point = np.argsort(point.astype(np.min_scalar_type(point.max())), kind="stable")
    earned_after_pass = sighting[by_point].cumsum(dtype=float)
    whole = np.bincount(point, sighting)
    n_parts = np.ceil(whole / _SIGHTING_IN_A_PART).clip(_FEWEST_PARTS, _MOST_PARTS).astype(int)
    n_parts[whole == 0] = 0

    # The parts lie end to end, point after point, just as the sorted passes do.
    part = np.repeat(whole / np.maximum(n_parts, 1), n_parts)
    earned_at_look = part.cumsum() - part / 2
    place = np.searchsorted(earned_after_pass, earned_at_look)
    during = by_point[place]
    share_to_come = (earned_after_pass[place] - earned_at_look) / sighting[during]
    return Looks(during, (1 - share_to_come).clip(0, 1), part)


def are_in_view(projection: Projection, unit_nm: Points, cloud: Cloud, point: Ints, time_s: Floats) -> Bools:
    """Tell whether the unit sees past the land to a point of the cloud at each time. All are (looks,)."""
    place = np.interp(time_s, cloud.time_s, np.arange(len(cloud.time_s)))
    earlier_nm = cloud.points_nm[np.floor(place).astype(int), point]
    later_nm = cloud.points_nm[np.ceil(place).astype(int), point]
    point_nm = earlier_nm + (place % 1) * (later_nm - earlier_nm)

    sheet = _coast_of(projection).sheet_around(np.append(unit_nm, point_nm))
    return sight_lines_on(sheet).are_clear(unit_nm, point_nm)
