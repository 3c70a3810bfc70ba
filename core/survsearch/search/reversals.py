"""Where an aircraft really goes between two opposite legs.

A route gives only the ends of the legs, with a straight step between them. The aircraft flies on past the end
and turns outside the area, so that is where its lookouts are scored. `sorties/turns.py` times those turns.
"""

import math
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points

# The width of a standard-rate turn (US National Search and Rescue Supplement, appendix H).
_ADDED_TO_SPEED_KN = 10
_KN_PER_NM_OF_DIAMETER = 100
# Two legs count as opposite within this angle, since those of a skewed sweep are not quite so. An assumption.
_OPPOSITE_WITHIN_DEG = 20
# A half circle at the standard rate takes a minute. A step that was much quicker was not flown as one.
_QUICKEST_REVERSAL_S = 55
# A half circle is drawn through its points at 60° and 120°, which lie this many radii ahead of its centre.
_AHEAD_IN_RADII = math.sin(math.radians(60))


class TimedPoints(NamedTuple):
    """Places on the flat chart, and when a unit is at each. Both fields are (points,)."""

    time_s: Floats
    points_nm: Points


def standard_turn_nm(speed_kn: float) -> float:
    """Return how wide an aircraft's turn through 180° is, at the standard rate."""
    return (speed_kn + _ADDED_TO_SPEED_KN) / _KN_PER_NM_OF_DIAMETER


def are_reversals(legs_nm: Points) -> Bools:
    """Return which of a route's straight parts, (legs,), are only the step between two opposite legs."""
    before_nm = legs_nm[:-2]
    after_nm = legs_nm[2:]
    run_opposite_ways = np.abs(np.angle(-after_nm * before_nm.conj(), deg=True)) < _OPPOSITE_WITHIN_DEG
    is_shorter = np.abs(legs_nm[1:-1]) < np.minimum(np.abs(before_nm), np.abs(after_nm))

    is_reversal = np.zeros(len(legs_nm), bool)
    is_reversal[1:-1] = run_opposite_ways & is_shorter
    return is_reversal


def turn_away_rad(diameter_nm: float, gap_nm: float | Floats) -> Floats:
    """Return the angle by which a reversal first turns away from the next leg: 0 for a wide gap."""
    return np.arccos(np.minimum((gap_nm + diameter_nm) / (2 * diameter_nm), 1))


def with_reversals(time_s: Floats, points_nm: Points, diameter_nm: float) -> TimedPoints:
    """Add two points to each reversal of a route, on the turn that is flown beyond the ends of the legs."""
    if not diameter_nm:
        return TimedPoints(time_s, points_nm)
    legs_nm = np.diff(points_nm)
    legs_s = np.diff(time_s)
    steps = np.flatnonzero(are_reversals(legs_nm) & (legs_s >= _QUICKEST_REVERSAL_S) & (legs_nm != 0))

    radius_nm = diameter_nm / 2
    gap_nm = np.abs(legs_nm[steps])
    outward = legs_nm[steps - 1] / np.abs(legs_nm[steps - 1])
    ahead_nm = outward * (
        diameter_nm * np.sin(turn_away_rad(diameter_nm, gap_nm)) + _AHEAD_IN_RADII * radius_nm
    )
    aside_nm = legs_nm[steps] / gap_nm * (np.minimum(radius_nm, gap_nm / 2) - radius_nm / 2)

    added_nm = np.append(points_nm[steps] + aside_nm + ahead_nm, points_nm[steps + 1] - aside_nm + ahead_nm)
    added_s = np.append(time_s[steps] + legs_s[steps] / 3, time_s[steps + 1] - legs_s[steps] / 3)
    all_s = np.append(time_s, added_s)
    in_order = all_s.argsort(kind="stable")
    return TimedPoints(all_s[in_order], np.append(points_nm, added_nm)[in_order])
