"""How much room and time an aircraft needs to turn.

The problem. A route is a list of sharp corners, and an aircraft cannot fly those. Its turn is often several
times as wide as the gap between two legs, so a pattern of short, close legs may be more turning than search.

The method. Every turn is at the standard rate. It takes 30 s for 90°, and is (knots + 10) / 100 NM across
(US National Search and Rescue Supplement, appendix H). From one leg to the next, the aircraft flies on past
the leg's end, reverses outside the area, and is straight again at the start of the next. That reversal is the
shortest path of limited curvature: a half circle with a straight part in its middle or, if the legs are
closer than the turn is wide, a loop that begins by turning away.

The useful share of speed (0.85 in SAROPS) already pays for manoeuvring and for checking sightings. So that
turns are not paid for twice, half of what it takes off is counted as an allowance for turns, and a route
takes longer only by what its turns need beyond that. The even split is an assumption.

Vessels and parties on foot turn on the spot, as far as a search is concerned.
"""

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.case.units import Craft
from survsearch.search.reversals import are_reversals, standard_turn_nm, turn_away_rad

TURN_DEG_PER_S = 3

# An assumption: this part of the time that the useful share takes off is for turns, the rest for sightings.
_PART_OF_ALLOWANCE_FOR_TURNS = 0.5

# These sort the corners, and are assumptions. A corner up to the first angle is cut, at no cost in time.
# A sharper one is flown over and turned beyond. One past the second angle needs a whole loop.
_SHARPEST_CUT_CORNER_DEG = 100
_DOUBLES_BACK_FROM_DEG = 150


def turn_diameter_nm(craft: Craft) -> float:
    """Return how wide a unit's turn through 180° is. It is 0 for any but an aircraft."""
    return standard_turn_nm(craft.speed_kn) if craft.is_aircraft else 0.0


def reversal_s(craft: Craft, gap_nm: float | Floats) -> Floats:
    """Return an aircraft's time from the end of a leg to the start of one that runs back, `gap_nm` aside."""
    diameter_nm = turn_diameter_nm(craft)
    turned_deg = 180 + 4 * np.degrees(turn_away_rad(diameter_nm, gap_nm))
    straight_nm = np.maximum(gap_nm - diameter_nm, 0)
    return turned_deg / TURN_DEG_PER_S + 3600 * straight_nm / craft.speed_kn


def turning_room_nm(craft: Craft, gap_nm: float | Floats) -> Floats:
    """Return how far an aircraft goes past a leg's end, to reverse onto a leg that is `gap_nm` aside."""
    diameter_nm = turn_diameter_nm(craft)
    return diameter_nm / 2 + diameter_nm * np.sin(turn_away_rad(diameter_nm, gap_nm))


def straight_speed_kn(craft: Craft) -> float:
    """Return the speed that an aircraft makes good on a straight leg, once sightings are checked."""
    lost_share = (1 - craft.useful_share) * (1 - _PART_OF_ALLOWANCE_FOR_TURNS)
    return craft.speed_kn * (1 - lost_share)


def leg_times_s(craft: Craft, points_nm: Points, is_reversal: Bools | None = None) -> Floats:
    """Return the time from each turning point to the next, (points - 1,), with an aircraft's turns.

    No two points in a row may be the same. The whole is never quicker than at the unit's useful speed.
    `is_reversal` says which parts only join two opposite legs. Without it, that is told from their shape.
    """
    legs_nm = np.diff(points_nm)
    at_useful_speed_s = 3600 * np.abs(legs_nm) / craft.useful_speed_kn
    if not craft.is_aircraft or len(legs_nm) < 2:
        return at_useful_speed_s

    times_s = 3600 * np.abs(legs_nm) / straight_speed_kn(craft)
    if is_reversal is None:
        is_reversal = are_reversals(legs_nm)
    times_s[is_reversal] = reversal_s(craft, np.abs(legs_nm[is_reversal]))

    # Any other corner is charged to the leg that follows it.
    corners_deg = np.abs(np.angle(legs_nm[1:] / legs_nm[:-1], deg=True))
    corners_deg[is_reversal[1:] | is_reversal[:-1]] = 0
    corners_s = corners_deg / TURN_DEG_PER_S
    corners_s[corners_deg > _DOUBLES_BACK_FROM_DEG] = reversal_s(craft, 0.0)
    is_cut = corners_deg <= _SHARPEST_CUT_CORNER_DEG
    times_s[1:] = np.where(is_cut, np.maximum(times_s[1:], corners_s), times_s[1:] + corners_s)

    # What the turns leave of their allowance is spread over the route.
    return times_s * max(at_useful_speed_s.sum() / times_s.sum(), 1)


def longest_leg_nm(craft: Craft, track_nm: float, n_legs: Floats, gap_nm: Floats) -> Floats:
    """Return the longest leg that each of some sweeps can have, in the time of a track at the useful speed.

    `gap_nm` is the mean distance from one leg to the next. Arrays are (sweeps,).
    """
    searching_nm = track_nm - (n_legs - 1) * gap_nm
    if craft.is_aircraft:
        hours = track_nm / craft.useful_speed_kn - (n_legs - 1) * reversal_s(craft, gap_nm) / 3600
        searching_nm = np.minimum(searching_nm, hours * straight_speed_kn(craft))
    return searching_nm / n_legs


def reversal_in_track_nm(craft: Craft, gap_nm: Floats) -> Floats:
    """Return roughly how much track a unit gives up to get from one leg to another, `gap_nm` aside."""
    if not craft.is_aircraft:
        return gap_nm
    return craft.useful_speed_kn * reversal_s(craft, gap_nm) / 3600
