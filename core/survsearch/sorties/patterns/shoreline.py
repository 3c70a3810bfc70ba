"""The shoreline search (SL): along one stretch of shore on which paths have stranded.

A vessel follows the edge of the water that its stand-off leaves it. A helicopter and a party on foot follow
the coast itself. The crew is told it in words: from where to where, which way, how far, and on which side the
land is. So the search keeps to one unbroken stretch, with few waypoints, and that route is what is scored.

No published geometry was found for it, so its rules and its numbers are all assumptions.
"""

import cmath
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.sea.waterways import CoastSheet, as_points, in_short_legs, length_nm, water_edge_nm
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.geometry import Outline, corners_of, outline_around, polygons_of
from survsearch.sorties.inshore import Inshore, to_and_fro
from survsearch.sorties.patterns.pattern import (
    FIRST_OF_ITS_KIND_SHARE_NEEDED,
    USUAL_SHARE_NEEDED,
    Legs,
    Pattern,
    Situation,
    Task,
    Unroutable,
)
from survsearch.sorties.patterns.shore_words import ShoreLegs, shore_terms
from survsearch.sorties.spacing import one_width_spacing_nm

if TYPE_CHECKING:
    from shapely import LineString

    from survsearch.sea.shorelines import Shapes

MOST_WAYPOINTS = 20

# When it applies.
_STRANDED_TRAVEL_NM = 0.02  # a point that moves less during the sortie is taken to be ashore
_SOME_ASHORE = 0.05  # the share of the worth that must be ashore for a boat or a helicopter to try it
_MANY_ASHORE = 0.25  # the share from which the plan's first search of the shore is favoured
_CLEAR_SQUARE_NM = 0.5  # a stranded point is free if an area of this side is allowed around it
_MOST_CENTRES_TRIED = 100  # to try every stranded point as the centre of an outline would be slow
# The radii that are tried are the track over these. A ragged shore needs more track for its radius.
_TRACK_IN_RADII = np.array([3, 8, 20])
_LEAST_RADIUS_NM = 0.3
_MARGIN_NM = 0.2  # between the outline and the stranded points, or the water that a vessel may use

# Its route.
_SMALLEST_ISLAND_WITH_ROADS_NM2 = 5
_SHORTEST_STRETCH_NM = 0.05
_NEAR_SHORE_NM = 0.3  # a path that is further than this from a stretch, beyond any stand-off, is not on it
_PATHS_PER_NM = 1e-3  # what length counts for beside paths: so little that it only breaks a tie
# How far a leg may lie from the shore that it stands for. Each is tried in turn, until few legs are left.
_TOLERANCES_ON_FOOT_NM = (0.011, 0.025, 0.05)
_TOLERANCES_OF_VESSELS_NM = (0.04, 0.12, 0.3)
_TOLERANCES_OF_HELICOPTERS_NM = (0.12, 0.25)
_MOST_PASSES = 10  # a short stretch is searched again and again, since more may drift on to it
_RAGGED_FROM_CORNERS = 60  # with more, a vessel's finest tolerance seldom leaves few legs, and is not tried
_MOST_CORNERS_SKIPPED = 30  # by one leg of a vessel: to look further ahead would be slow
_SIDE_PROBE_NM = 1e-3  # land is looked for this far to the left of the shore


def _is_stranded(estimate: SweepEstimate) -> Bools:
    return np.abs(estimate.travel_nm) < _STRANDED_TRAVEL_NM


def _share_ashore(estimate: SweepEstimate) -> float:
    """Return the share of what a find is worth that lies on stranded points."""
    return float(estimate.worth @ _is_stranded(estimate)) / estimate.whole_worth


def _share_needed(situation: Situation) -> float:
    """Favour the plan's first search of the shore, if much of the cloud is ashore."""
    if SHORELINE.key not in situation.keys_in_use and _share_ashore(situation.estimate) >= _MANY_ASHORE:
        return FIRST_OF_ITS_KIND_SHARE_NEEDED
    return USUAL_SHARE_NEEDED


def _propose(situation: Situation) -> Iterator[Outline]:
    """Propose outlines of up to three sizes, around the thickest of the stranded points that are free."""
    estimate = situation.estimate
    if not situation.craft.can_follow_shore:
        return
    if not situation.craft.is_on_foot and _share_ashore(estimate) < _SOME_ASHORE:
        return

    # Leave out the points in closed water, and in other units' areas.
    stranded = np.flatnonzero(_is_stranded(estimate))
    squares_nm = corners_of(estimate.middle_nm[stranded], 1, _CLEAR_SQUARE_NM, _CLEAR_SQUARE_NM)
    free = stranded[situation.allows(squares_nm)]
    if not len(free):
        return
    points_nm = estimate.middle_nm[free].astype(complex)
    worth = estimate.worth[free]

    margin_nm = _MARGIN_NM
    if situation.craft.is_vessel:
        margin_nm += water_edge_nm(situation.sortie.limits.clearance_nm)

    stride = len(points_nm) // _MOST_CENTRES_TRIED + 1
    distances_nm = np.abs(points_nm[::stride, None] - points_nm)  # (centres, points)
    counts_proposed = set()
    for radius_nm in situation.track_nm / _TRACK_IN_RADII:
        is_near = distances_nm <= max(radius_nm, _LEAST_RADIUS_NM)
        best_centre = (is_near @ worth).argmax()
        cluster_nm = points_nm[is_near[best_centre]]

        # A smaller circle that holds as many points is taken to hold the same ones.
        if len(cluster_nm) not in counts_proposed:
            counts_proposed.add(len(cluster_nm))
            yield outline_around(cluster_nm, _principal_axis(cluster_nm), margin_nm)


def _principal_axis(points_nm: Points) -> complex:
    """Return the unit vector along which points are most spread.

    To square an offset doubles its angle, so that opposite offsets add up and do not cancel.
    """
    squares = (points_nm - points_nm.mean()) ** 2
    return cmath.exp(0.5j * cmath.phase(squares.sum()))


def _in_open_water(task: Task) -> Legs:
    """Give the outline's corners in place of legs, which have no shape until the coast there is read."""
    if not task.craft.can_follow_shore:
        raise Unroutable("only a boat, a helicopter or a party on foot can follow the shore")
    return Legs(task.outline.corners_nm, one_width_spacing_nm(task.sortie))


def _near_land(task: Task, legs: Legs, inshore: Inshore) -> Legs:
    """Follow the stretch that most paths lie on, from one end to the other, and back if there is time."""
    lines = _shore_in_outline(task, inshore)
    if not len(lines):
        return Legs(np.empty(0, complex), legs.spacing_nm)

    stretch = _best_stretch(lines, task, inshore)
    shore_nm = _part_with_most_paths(stretch, task.track_nm)
    if _progress_nm(shore_nm[0], task.outline) > _progress_nm(shore_nm[-1], task.outline):
        shore_nm = shore_nm[::-1]

    waypoints_nm = _best_waypoints(_straightened(shore_nm, task, inshore), stretch.paths_nm)
    passes = to_and_fro(waypoints_nm, task.track_nm, MOST_WAYPOINTS, _MOST_PASSES)
    return ShoreLegs(
        passes.points_nm,
        legs.spacing_nm,
        stretches_nm=[waypoints_nm],
        n_passes=passes.n_passes,
        land_side=_land_side(shore_nm, task, inshore),
    )


def _shore_in_outline(task: Task, inshore: Inshore) -> "Shapes":
    """Return each unbroken line of shore inside the outline that the unit can get to."""
    water = inshore.water if task.craft.is_vessel else None
    corners_nm = tuple(task.outline.corners_nm.tolist())
    return _shore_between(corners_nm, inshore.sheet, water, task.craft.is_on_foot)


@lru_cache(maxsize=200)
def _shore_between(
    corners_nm: tuple[complex, ...], sheet: CoastSheet, water: int | None, needs_roads: bool
) -> "Shapes":
    """Return the lines of shore within some corners: the edge of a water, or with None the coast itself."""
    import shapely

    if needs_roads:
        polygons = sheet.islands[shapely.area(sheet.islands) > _SMALLEST_ISLAND_WITH_ROADS_NM2]
    elif water is not None:
        polygons = sheet.waters[[water]]
    else:
        polygons = sheet.islands

    # An upright box clips quickly, and leaves little for the exact cut.
    area = polygons_of(np.array(corners_nm))
    near_polygons = polygons[shapely.intersects(shapely.envelope(polygons), area)]
    nearby = shapely.clip_by_rect(shapely.boundary(near_polygons), *area.bounds)
    parts = shapely.get_parts(shapely.intersection(nearby, area))
    parts = parts[shapely.length(parts) > _SHORTEST_STRETCH_NM]
    if not len(parts):
        return parts
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))


class _Stretch(NamedTuple):
    """An unbroken line of shore, and the paths that lie on it."""

    line: "LineString"
    paths_nm: Points


def _best_stretch(lines: "Shapes", task: Task, inshore: Inshore) -> _Stretch:
    """Return the line that most paths lie on or, if none lies on any, the longest."""
    import shapely

    reach_nm = _NEAR_SHORE_NM + task.sortie.limits.stand_off_nm
    points = shapely.points(inshore.paths_nm.real, inshore.paths_nm.imag)
    paths, nearest = shapely.STRtree(lines).query_nearest(points, max_distance=reach_nm, all_matches=False)
    n_paths = np.bincount(nearest, minlength=len(lines))
    best = (n_paths + _PATHS_PER_NM * shapely.length(lines)).argmax()
    return _Stretch(lines[best], inshore.paths_nm[paths[nearest == best]])


def _part_with_most_paths(stretch: _Stretch, track_nm: float) -> Points:
    """Return the corners of as much of a stretch as there is time for, where the paths are thickest."""
    import shapely
    from shapely.ops import substring

    line = stretch.line
    if line.length <= track_nm:
        return as_points(line)

    middle_nm = line.length / 2
    if len(stretch.paths_nm):
        points = shapely.points(stretch.paths_nm.real, stretch.paths_nm.imag)
        along_nm = np.sort(shapely.line_locate_point(line, points))
        ends = np.searchsorted(along_nm, along_nm + track_nm, side="right")
        first = (ends - np.arange(len(along_nm))).argmax()
        middle_nm = (along_nm[first] + along_nm[ends[first] - 1]) / 2
    start_nm = np.clip(middle_nm - track_nm / 2, 0, line.length - track_nm)
    return as_points(substring(line, start_nm, start_nm + track_nm))


def _straightened(shore_nm: Points, task: Task, inshore: Inshore) -> Points:
    """Return a line of few straight legs along a shore. On a ragged one they may still be too many."""
    import shapely

    craft = task.craft
    tolerances_nm: tuple[float, ...] = _TOLERANCES_OF_VESSELS_NM
    if craft.is_on_foot:
        tolerances_nm = _TOLERANCES_ON_FOOT_NM
    elif craft.is_aircraft:
        tolerances_nm = _TOLERANCES_OF_HELICOPTERS_NM
    elif len(shore_nm) > _RAGGED_FROM_CORNERS:
        tolerances_nm = tolerances_nm[1:]

    # The finest tolerance is kept only if it leaves waypoints for all the passes that there is time for.
    n_passes = min(task.track_nm / length_nm(shore_nm), _MOST_PASSES)
    most_legs = (MOST_WAYPOINTS - 1) / max(n_passes, 1)
    for tolerance_nm in tolerances_nm:
        if craft.is_vessel:
            shore_nm = _with_corners_skipped(tuple(shore_nm.tolist()), tolerance_nm, inshore.sheet)
            points_nm = shore_nm
        else:
            line = shapely.linestrings(shore_nm.real, shore_nm.imag)
            points_nm = as_points(shapely.simplify(line, tolerance_nm))
        if len(points_nm) - 1 <= most_legs:
            break
        most_legs = MOST_WAYPOINTS - 1
    return in_short_legs(points_nm) if craft.is_vessel else points_nm


@lru_cache(maxsize=500)
def _with_corners_skipped(corners_nm: tuple[complex, ...], tolerance_nm: float, sheet: CoastSheet) -> Points:
    """Go each time to the furthest corner that a vessel can reach in one leg.

    The leg must keep the stand-off, and pass within the tolerance of each corner that it skips.
    """
    shore_nm = np.array(corners_nm)
    kept = [0]
    while kept[-1] < len(shore_nm) - 1:
        here = kept[-1]
        ahead_nm = shore_nm[here + 1 : here + 1 + _MOST_CORNERS_SKIPPED]
        close = np.flatnonzero(_furthest_skipped_nm(ahead_nm - shore_nm[here]) <= tolerance_nm)
        reachable = close[sheet.is_clear(shore_nm[here], ahead_nm[close])]
        kept.append(here + 1 + int(reachable.max(initial=0)))
    return shore_nm[kept]


def _furthest_skipped_nm(corners_nm: Points) -> Floats:
    """Return, for a leg from 0 to each corner, how far from it the furthest earlier corner is, (corners,)."""
    legs_nm = np.where(corners_nm == 0, _SIDE_PROBE_NM, corners_nm)[:, None]
    shares_along = (corners_nm / legs_nm).real.clip(0, 1)  # (legs, corners)
    distances_nm = np.abs(corners_nm - shares_along * legs_nm)
    return np.maximum.accumulate(distances_nm, axis=1).diagonal()


def _best_waypoints(points_nm: Points, paths_nm: Points) -> Points:
    """Return the run of at most `MOST_WAYPOINTS` of a line's points that is nearest to most of the paths."""
    if len(points_nm) <= MOST_WAYPOINTS:
        return points_nm
    nearest_points = np.abs(paths_nm[:, None] - points_nm).argmin(axis=1)
    n_paths = np.bincount(nearest_points, minlength=len(points_nm))
    first = np.convolve(n_paths, np.ones(MOST_WAYPOINTS), mode="valid").argmax()
    return points_nm[first : first + MOST_WAYPOINTS]


def _land_side(shore_nm: Points, task: Task, inshore: Inshore) -> str:
    """Return "left" or "right": the side on which the land is, for a unit that follows these corners."""
    import shapely

    edges_nm = np.diff(shore_nm)
    longest = np.abs(edges_nm).argmax()
    to_the_left = 1j * edges_nm[longest] / abs(edges_nm[longest])
    probe_nm = shore_nm[longest] + edges_nm[longest] / 2 + _SIDE_PROBE_NM * to_the_left

    if task.craft.is_vessel:
        water = inshore.sheet.waters[inshore.water]
        is_land_on_left = not shapely.contains_xy(water, probe_nm.real, probe_nm.imag)
    else:
        is_land_on_left = inshore.sheet.on_land(np.array([probe_nm])).item()
    return "left" if is_land_on_left else "right"


def _progress_nm(point_nm: complex, outline: Outline) -> float:
    """Return how far a point lies along the outline's heading, or against it for a first turn to the left."""
    ahead_nm = ((point_nm - outline.centre_nm) / outline.heading).real
    return ahead_nm if outline.creeps_right else -ahead_nm


SHORELINE = Pattern(
    key="SL",
    propose=_propose,
    share_needed=_share_needed,
    in_open_water=_in_open_water,
    near_land=_near_land,
    needs_land=True,
    follows="ground",
    fills_its_area=False,
    terms=shore_terms,
    why_no_legs="there is no shore in it to search",
)
