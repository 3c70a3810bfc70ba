"""Find a unit's way round the zones. Points are complex, east + i·north, in NM.

The problem. A transit that would cross a zone must go round it, and a vessel must still keep off the land.

The method. The zones are widened by a margin. An aircraft then takes the shortest way in the visibility graph
of their corners, by Dijkstra's algorithm: the shortest way among polygons turns only at their corners. For a
vessel the zones are added to the land as islands, and its way is found as any other way round land is.

Why these. Zones have few corners, so the exact method is cheap in the air. A coast has far too many for it.

An end of the way may lie in a zone, as an area does that is searched just before the zone comes into force.
The way then joins that end to the zone's nearest edge. Whether that is in time is checked by the router.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Points
from survsearch.case.charted_zones import ChartedZone
from survsearch.sea.coast import segments_of
from survsearch.sea.waterways import NEAREST_NM, Coast, CoastSheet, as_points
from survsearch.sorties.stand_off import way_standing_off

if TYPE_CHECKING:
    from shapely import Geometry

# A transit passes at least this far off a zone. These are assumptions: room to turn and for a crew's error.
_AIRCRAFT_OFF_ZONE_NM = 0.3
_VESSEL_OFF_ZONE_NM = 0.1
# A way round has corners no closer to the true outline than this allows, so that it has few turning points.
_SMOOTHING_SHARE = 0.03  # of the zone's depth
_MITRE_LIMIT = 2
_NUDGE_NM = 0.08  # a turning point lies this far outside the widened zones, so that lines from it are clear
_EXITS_TRIED = 200  # a vessel's way out of a zone is sought among about this many points round its edge


def way_round(
    zones: tuple[ChartedZone, ...],
    start_nm: complex,
    end_nm: complex,
    coast: Coast | None,
    from_harbour: bool,
) -> Points | None:
    """Return the turning points of a way that keeps out of some zones, or None if there is none.

    `coast` has a vessel's stand-off as its clearance, and is None for an aircraft.
    `from_harbour` is as in `Coast.way`.
    """
    off_nm = _VESSEL_OFF_ZONE_NM if coast else _AIRCRAFT_OFF_ZONE_NM
    barred = _widened(zones, off_nm)
    first_nm = _way_out(barred, zones, start_nm, coast)
    last_nm = _way_out(barred, zones, end_nm, coast)
    if first_nm is None or last_nm is None:
        return None

    if coast:
        with_zones = _CoastWithZones(coast.projection, coast.with_lakes, barred=barred)
        is_in_harbour = from_harbour and first_nm == start_nm
        between_nm = way_standing_off(with_zones, first_nm, last_nm, is_in_harbour, coast.clearance_nm)
    else:
        between_nm = _shortest_way(barred, first_nm, last_nm)
    # A harbour that is shut in is taken to open on the sea nearby, but it must not do so through a zone.
    if between_nm is None or crossed(zones, np.concatenate([[first_nm], between_nm, [last_nm]])):
        return None

    way_nm = np.concatenate([[start_nm], between_nm, [end_nm]])
    return way_nm[np.append(True, np.diff(way_nm) != 0)]


def crossed(zones: Sequence[ChartedZone], points_nm: Points, within_nm: float = 0) -> list[ChartedZone]:
    """Return the zones that a line through some points enters, or comes within a distance of."""
    import shapely

    line = shapely.linestrings(points_nm.real, points_nm.imag)
    return [each for each in zones if shapely.dwithin(each.shape, line, within_nm)]


@lru_cache(maxsize=32)
def _widened(zones: tuple[ChartedZone, ...], off_nm: float) -> "Geometry":
    """Return a shape with few corners that holds the zones and a margin round them."""
    import shapely

    parts = []
    for each in zones:
        smoothing_nm = _SMOOTHING_SHARE * each.depth_nm
        smooth = each.shape.simplify(smoothing_nm)
        lost_nm = shapely.hausdorff_distance(each.shape, smooth)
        parts.append(smooth.buffer(off_nm + lost_nm, join_style="mitre", mitre_limit=_MITRE_LIMIT))
    # Threads share it, so it is not prepared.
    return shapely.union_all(parts)


@lru_cache(maxsize=32)
def _just_outside(barred: "Geometry") -> "Geometry":
    """Return the outline on which a way round a shape has its turning points."""
    return barred.buffer(_NUDGE_NM, join_style="mitre", mitre_limit=_MITRE_LIMIT).boundary


def _way_out(
    barred: "Geometry", zones: Sequence[ChartedZone], point_nm: complex, coast: Coast | None
) -> complex | None:
    """Return a point itself if it is clear of the barred water, or else the nearest that is.

    The unit must be able to go straight there: over no land if it is a vessel, and through no other zone.
    """
    import shapely

    point = shapely.Point(point_nm.real, point_nm.imag)
    if not shapely.dwithin(barred, point, _NUDGE_NM / 2):
        return point_nm

    edge = _just_outside(barred)
    nearest_nm = as_points(shapely.shortest_line(edge, point))[0]
    exits_nm = np.append(nearest_nm, as_points(edge.segmentize(edge.length / _EXITS_TRIED)))
    for each in zones:
        if not each.holds(point_nm):
            exits_nm = exits_nm[~shapely.intersects(each.shape, segments_of(point_nm, exits_nm))]
    if coast and len(exits_nm):
        sheet = coast.with_clearance(NEAREST_NM).sheet_around(np.array([point_nm, nearest_nm]))
        exits_nm = exits_nm[np.array([sheet.holds(exit_nm) for exit_nm in exits_nm])]
        exits_nm = exits_nm[sheet.is_clear(point_nm, exits_nm)]

    if not len(exits_nm):
        return None
    return complex(exits_nm[np.abs(exits_nm - point_nm).argmin()])


def _shortest_way(barred: "Geometry", start_nm: complex, end_nm: complex) -> Points | None:
    """Return the shortest way round a shape between two points outside it, or None if it parts them."""
    from scipy.sparse.csgraph import dijkstra

    corners_nm, between_corners_nm = _visibility_graph(barred)
    points_nm = np.concatenate([[start_nm, end_nm], corners_nm])
    lengths_nm = np.zeros((len(points_nm), len(points_nm)))  # 0 where there is no edge
    lengths_nm[2:, 2:] = between_corners_nm
    lengths_nm[0] = _clear_lengths_nm(barred, start_nm, points_nm)
    lengths_nm[1] = _clear_lengths_nm(barred, end_nm, points_nm)

    to_end_nm, next_toward_end = dijkstra(lengths_nm, directed=False, indices=1, return_predecessors=True)
    if not np.isfinite(to_end_nm[0]):
        return None
    way = [0]
    while way[-1] != 1:
        way.append(int(next_toward_end[way[-1]]))
    return points_nm[way]


@lru_cache(maxsize=32)
def _visibility_graph(barred: "Geometry") -> tuple[Points, np.ndarray]:
    """Return the turning points round a shape, (n,), and the clear lines' lengths between them, (n, n)."""
    corners_nm = np.unique(as_points(_just_outside(barred)))
    lengths_nm = np.array([_clear_lengths_nm(barred, corner_nm, corners_nm) for corner_nm in corners_nm])
    return corners_nm, lengths_nm


def _clear_lengths_nm(barred: "Geometry", start_nm: complex, ends_nm: Points) -> np.ndarray:
    """Return the length of the line to each end, (ends,), or 0 where a shape blocks it."""
    import shapely

    is_blocked = shapely.intersects(barred, segments_of(start_nm, ends_nm))
    return np.where(is_blocked, 0, np.abs(ends_nm - start_nm))


@dataclass(frozen=True, kw_only=True)
class _CoastWithZones(Coast):
    """A coast that has some barred water among its islands."""

    barred: "Geometry"

    def sheet_around(self, points_nm: Points, margin_nm: float = 1) -> CoastSheet:
        return _sheet_with(super().sheet_around(points_nm, margin_nm), self.barred)


@lru_cache(maxsize=50)
def _sheet_with(sheet: CoastSheet, barred: "Geometry") -> CoastSheet:
    """Return a sheet with some barred water added to its land, and keep it for the next time."""
    return sheet.with_more_land(barred)
