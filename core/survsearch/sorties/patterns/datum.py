"""When a search starts from the datum: the rules that the expanding square and the sector share.

Both search the likeliest place first, so they suit the first unit on scene, while the cloud is still small.
The thresholds are assumptions (docs/orders/datum-searches.md).
"""

import math
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.units import Craft
from survsearch.notation.times import HOUR
from survsearch.sea.waterways import Coast
from survsearch.sorties.geometry import Outline, direction_of, probes_of
from survsearch.sorties.patterns.pattern import Situation
from survsearch.sorties.patterns.steered import HOUR_S, time_for_s

# No search from a marker is proposed for longer. A lifeboat runs two sectors of 2 NM in this time.
LONGEST_SEARCH_S = 2.25 * HOUR_S

# The first unit starts from the datum if that earns this share of what the best sweep would in the same time.
_OPENING_SHARE_NEEDED = 0.6
# For a person just overboard it does so unless that is nearly useless, as when land or a zone is in the way.
_OVERBOARD_SHARE_NEEDED = 0.1

_LATEST_START = 4 * HOUR  # after the incident
_LARGEST_CLOUD_NM = 3.0  # the radius that holds half of the probability
# A person is just overboard for this long, and while half of the probability is within this radius.
_OVERBOARD_FOR = 0.5 * HOUR
_OVERBOARD_WITHIN_NM = 0.25
_PERSON_KEYS_BEGIN = "piw"  # in the leeway table
_TIGHTEST_BOAT_NM = 0.1  # a vessel that can steer legs this close is a boat
_MOST_LAND_SHARE = 0.15  # of the outline: with more, too little of the pattern's shape is left
_NORTH = 1j


class Datum(NamedTuple):
    """Where the survivor is likeliest to be as a unit arrives."""

    point_nm: complex
    half_within_nm: float  # the radius about it that holds half of the probability
    is_person: bool  # whether a person in the water is sought
    is_just_overboard: bool  # whether it is a person who was lost minutes ago, at a place that is well known


def datum_on_arrival(situation: Situation) -> Datum | None:
    """Return the datum for a sortie's start, if it is the first on scene, early, and on a small cloud."""
    sortie = situation.sortie
    time_adrift = sortie.start - situation.incident_time
    if not situation.is_opener or time_adrift > _LATEST_START:
        return None

    # Nobody has searched yet, so the paths have the probabilities that they began with.
    case = sortie.water.case
    ensemble = case.ensemble
    cloud = ensemble.cloud
    start_s, _ = sortie.span_s
    [points_nm] = cloud.at([start_s])
    if case.stationary:
        points_nm = cloud.first_points_nm(np.arange(len(cloud.path)))
    weight = (ensemble.probability / np.bincount(cloud.path))[cloud.path]
    counts = np.isfinite(points_nm) & (weight > 0) & ensemble.sites.are_at(sortie.site, cloud, start_s)
    if not counts.any():
        return None
    points_nm = points_nm[counts]
    weight = weight[counts]

    # Medians keep the datum on the bulk of the cloud, whatever lies far off.
    point_nm = complex(_median(points_nm.real, weight), _median(points_nm.imag, weight))
    half_within_nm = _median(np.abs(points_nm - point_nm), weight)
    if half_within_nm > _LARGEST_CLOUD_NM:
        return None
    is_person = any(key.startswith(_PERSON_KEYS_BEGIN) for key in case.leeway_keys)
    is_fresh = time_adrift <= _OVERBOARD_FOR and half_within_nm <= _OVERBOARD_WITHIN_NM
    return Datum(point_nm, half_within_nm, is_person, is_just_overboard=is_person and is_fresh)


def _median(values: Floats, weight: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weight, method="inverted_cdf"))


def is_boat(craft: Craft) -> bool:
    """Return whether a unit is a vessel that is handy enough for legs of a cable."""
    return craft.is_vessel and craft.closest_legs_nm <= _TIGHTEST_BOAT_NM


def time_for_a_datum_search_s(situation: Situation) -> float:
    return min(time_for_s(situation.craft, situation.track_nm), LONGEST_SEARCH_S)


def share_needed(situation: Situation) -> float:
    """Return the share of the best sweep's gain that a search from the datum must earn.

    The sweep has the whole sortie, and its gain is taken to grow as the square root of its time.
    """
    datum = datum_on_arrival(situation)
    if datum and datum.is_just_overboard and is_boat(situation.craft):
        return _OVERBOARD_SHARE_NEEDED
    share_of_time = min(LONGEST_SEARCH_S / HOUR_S / situation.sortie.hours, 1)
    return _OPENING_SHARE_NEEDED * math.sqrt(share_of_time)


def down_drift(situation: Situation) -> complex:
    """Return the heading of the first leg: the way that the datum drifts, or north if it lies still."""
    return direction_of(situation.drift_nm or _NORTH)


def is_open_water(outline: Outline, coast: Coast) -> bool:
    """Return whether little enough of an outline is land."""
    probes_nm = probes_of(outline.centre_nm, outline.heading, outline.along_nm, outline.across_nm)
    land_share = coast.sheet_around(outline.corners_nm).on_land(probes_nm).mean()
    return bool(land_share < _MOST_LAND_SHARE)
