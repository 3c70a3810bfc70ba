"""Keep a vessel off the coast and slow near it: in its area, on its way there, and in the words of its order.

`search/vessel_limits.py` says how far off and how slow. A harbour is always closer to land than that. So a
transit is first found through any water that the coast shows. From where it first reaches the open water of
its area, it is then laid again at the stand-off. The order says how much of it is left closer in.

Points are complex, east + i·north, in NM. All the numbers here are assumptions.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.sea.waterways import NEAREST_NM, Coast, CoastSheet, in_short_legs, length_nm, water_edge_nm
from survsearch.search.vessel_limits import VesselLimits
from survsearch.sorties.geometry import Outline, polygons_of
from survsearch.sorties.patterns.pattern import Legs

_STEP_NM = 0.2  # a way is tested for nearby land at points this far apart
_TOLERATED_DETOUR_NM = 10  # to shorten a way is slow, so only a longer detour is worth it
_ROOM_TO_GO_ROUND_NM = 2  # the coast is read this far around the part of a way that is too close to it
# A way at the stand-off is taken unless it is longer than this multiple of the closer way, plus this much.
_MOST_LENGTHENING = 1.5
_MOST_EXTRA_NM = 2
_LEAST_CLOSE_NM_TOLD = 0.1

NOT_FOR_NAVIGATION = "Not for navigation: depths, rocks and surf are not known"


class Passage(NamedTuple):
    """How a vessel makes its way between two points."""

    mean_speed_kn: float
    words: str  # its speeds, and any part that is inside the stand-off


def slowed_near_land(sortie: Sortie, outline: Outline, coast: Coast) -> Sortie:
    """Return a sortie at the speed that its unit makes in an outline, which is lower if that is near land."""
    import shapely

    limits = sortie.limits
    if limits.near_land_kn >= sortie.unit.craft.speed_kn:
        return sortie
    sheet = coast.sheet_around(outline.corners_nm, limits.near_land_nm)
    if shapely.dwithin(sheet.land, polygons_of(outline.corners_nm), limits.near_land_nm):
        return sortie.at_speed(limits.near_land_kn)
    return sortie


def has_water_in(outline: Outline, sheet: CoastSheet) -> bool:
    """Return whether any of an outline is as far from land as a sheet's clearance."""
    import shapely

    return bool(shapely.intersects(sheet.waters, polygons_of(outline.corners_nm)).any())


@lru_cache(maxsize=500)
def way_standing_off(
    coast: Coast, start_nm: complex, end_nm: complex, from_harbour: bool, clearance_nm: float
) -> Points | None:
    """Return the turning points of a way that keeps a clearance where it can, or None if there is no way."""
    close_way_nm = coast.way(start_nm, end_nm, from_harbour, _TOLERATED_DETOUR_NM)
    if close_way_nm is None:
        return None

    wide_coast = coast.with_clearance(clearance_nm)
    whole_sheet = wide_coast.sheet_around(close_way_nm)
    if whole_sheet.is_clear(close_way_nm[:-1], close_way_nm[1:]).all():
        return close_way_nm
    return _laid_further_off(close_way_nm, wide_coast)


def _laid_further_off(close_way_nm: Points, wide_coast: Coast) -> Points:
    """Lay a way again at a coast's clearance, from where it first enters the water in which it ends."""
    import shapely

    steps = _steps_along(close_way_nm)
    whole_sheet = wide_coast.sheet_around(close_way_nm)
    too_near_nm = water_edge_nm(wide_coast.clearance_nm) + _STEP_NM
    near = np.flatnonzero(whole_sheet.is_near_land(steps.points_nm, too_near_nm))
    if not len(near):
        return close_way_nm
    sheet = wide_coast.sheet_around(steps.points_nm[near], _ROOM_TO_GO_ROUND_NM)
    if not len(sheet.waters):
        return close_way_nm

    # The new part runs from the first step in that water to the last one that is near land.
    last = near[-1]
    water = sheet.water_of(steps.points_nm[[last]]).item()
    before_nm = steps.points_nm[:last]
    in_water = np.flatnonzero(shapely.contains_xy(sheet.waters[water], before_nm.real, before_nm.imag))
    if not len(in_water):
        return close_way_nm
    first = in_water[0]

    wide_part_nm = sheet.way(water, complex(steps.points_nm[first]), complex(steps.points_nm[last]))
    close_part_nm = steps.run_nm[last] - steps.run_nm[first]
    if length_nm(wide_part_nm) > _MOST_LENGTHENING * close_part_nm + _MOST_EXTRA_NM:
        return close_way_nm

    # The wide part ends just inside its water, which may be a little way from the step that it rejoins.
    run_to_turns_nm = _run_nm(close_way_nm)
    head_nm = close_way_nm[run_to_turns_nm < steps.run_nm[first]]
    tail_nm = close_way_nm[run_to_turns_nm > steps.run_nm[last]]
    way_nm = np.concatenate([head_nm, wide_part_nm, steps.points_nm[[last]], tail_nm])
    close_sheet = wide_coast.with_clearance(NEAREST_NM).sheet_around(close_way_nm)
    if not close_sheet.is_clear(wide_part_nm[-1], steps.points_nm[[last]]).all():
        return close_way_nm
    is_new_point = np.append(True, np.diff(way_nm) != 0)
    return in_short_legs(wide_coast.sheet_around(way_nm).taut(way_nm[is_new_point]))


class _Steps(NamedTuple):
    """Points at even steps along a way, from its start to its end. Each field is (points,)."""

    points_nm: Points
    run_nm: Floats  # from the start


def _run_nm(way_nm: Points) -> Floats:
    """Return how far along a way each of its turning points is."""
    return np.append(0, np.abs(np.diff(way_nm)).cumsum())


def _steps_along(way_nm: Points) -> _Steps:
    """Divide a way into short, equal steps."""
    run_to_turns_nm = _run_nm(way_nm)
    whole_nm = run_to_turns_nm[-1]
    run_nm = np.linspace(0, whole_nm, int(whole_nm / _STEP_NM) + 2)
    return _Steps(np.interp(run_nm, run_to_turns_nm, way_nm), run_nm)


def passage_along(way_nm: Points, speed_kn: float, limits: VesselLimits, coast: Coast) -> Passage:
    """Return how a vessel goes along a way: at `speed_kn` in open water, and slower near land."""
    return _passage_by(tuple(way_nm.tolist()), speed_kn, limits, coast)


@lru_cache(maxsize=1000)
def _passage_by(
    turns_nm: tuple[complex, ...], speed_kn: float, limits: VesselLimits, coast: Coast
) -> Passage:
    """Work out the passage by some turning points. The router asks for the same one in each round."""
    way_nm = np.array(turns_nm)
    sheet = coast.sheet_around(way_nm, limits.near_land_nm)
    points_nm = _steps_along(way_nm).points_nm
    near_nm = points_nm[sheet.is_near_land(points_nm, limits.near_land_nm)]
    share_near = len(near_nm) / len(points_nm)
    near_land_kn = min(speed_kn, limits.near_land_kn)
    hours_per_nm = share_near / near_land_kn + (1 - share_near) / speed_kn

    if share_near == 1:
        words = f"at {near_land_kn:g} kn"
    elif share_near and near_land_kn < speed_kn:
        words = f"at {speed_kn:g} kn ({near_land_kn:g} near land)"
    else:
        words = f"at {speed_kn:g} kn"

    close_nm = length_nm(way_nm) * sheet.is_near_land(near_nm, limits.stand_off_nm).sum() / len(points_nm)
    if close_nm >= _LEAST_CLOSE_NM_TOLD:
        words += f", with {close_nm:.1f} NM of own pilotage within {limits.stand_off_text} of land"
    return Passage(1 / hours_per_nm, words)


def inshore_text(sortie: Sortie, legs: Legs) -> str:
    """Tell a crew what land has done to its route, and what is left to its own judgement."""
    craft = sortie.unit.craft
    if not legs.is_inshore:
        return ""
    if craft.is_on_foot:
        return "keep to safe ground: paths, cliffs, rivers and the tide are not known"
    if craft.is_aircraft:
        lead = "the waypoints cut the coast's corners" if legs.stretches_nm else "the legs stop at the coast"
        return f"{lead}. Heights and obstacles are not known: the safe height is the pilot's choice"

    commander = "coxswain" if craft.platform == "small-boat" else "master"
    return (
        f"the route keeps {sortie.limits.stand_off_text} off the charted coast, and leaves out narrower "
        f"water. To go closer is the {commander}'s choice. {NOT_FOR_NAVIGATION}"
    )
