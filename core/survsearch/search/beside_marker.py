"""Where each path lies for a unit that steers from a drifting marker.

The problem. A real marker drifts with the true current, and not with the forecast. So a pattern that is run
from it shares each path's own error in the current, and only leeway and the small eddies between them carry
the survivor away from it. But a path keeps only its places, and not how much of its motion was leeway.

The method is sampling-importance-resampling. Some leeways are drawn from the drift's own model. For each
path, one is picked by how likely the error in the current is that would then explain the rest of its motion.
That error, less a part that grows with the distance from the marker, is the marker's too. The path is moved
back by it, so that the route which is expected over the ground can be flown past it like any other.

Why this one. It needs nothing more to be saved with the paths, and so serves for a case from any file.
docs/orders/datum-searches.md compares it with a simulation in which every path has a marker of its own.
"""

import math

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.cloud import Cloud
from survsearch.case.derivation import latest_level
from survsearch.drift.flows.usual_winds import WIND_MEMORY_HALF_LIFE_H
from survsearch.drift.forecast_error import (
    DEGREES_OF_FREEDOM,
    FAST_ERROR_HALF_LIFE_H,
    SLOW_ERROR_HALF_LIFE_H,
    WIND_ERROR_HALF_LIFE_H,
    ForecastError,
    spread_h2,
)
from survsearch.drift.leeway import Leeway
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.simulation import STEP_S
from survsearch.sea.projection import M_S_PER_KN
from survsearch.search.detection import Route
from survsearch.search.water import Water

# The share of a path's error in the current that the marker does not have is the square root of its distance
# over this. An assumption: in the open sea, things a cable apart then part at 0.03 kn, and at 2 NM, 0.12 kn.
UNRELATED_BEYOND_NM = 20.0
# The leeways that are drawn for each object. An assumption, which trades noise against time.
_N_LEEWAYS = 48
# Multiples of this, less their whole parts, spread evenly from 0 to 1. They give each path its own draw.
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
_HOUR_S = 3600


def cloud_met_by(route: Route, cloud: Cloud, objects: ObjectsOverTime, water: Water) -> Cloud:
    """Return the cloud to fly a route past: itself, unless the route is steered from a marker.

    `objects` gives each point's search object. A path that was drawn or imported has no error to share.
    """
    if route.marker_nm is None or not water.case.incident or not water.current:
        return cloud
    start_s = route.time_s[0]
    end_s = route.time_s[-1]
    hours = (end_s - start_s) / _HOUR_S
    time_s = np.linspace(start_s, end_s, math.ceil((end_s - start_s) / STEP_S) + 1)

    # How far the marker goes as its order gave it, and by the current as it is now known: (times,).
    marker_nm = np.interp(time_s, route.time_s, route.marker_nm)
    ordered_nm = marker_nm - marker_nm[0]
    place_nm = complex(marker_nm.mean())
    forecast_nm = _run_nm(water.velocities_kn(place_nm, time_s), time_s)

    # What the forecast leaves of each path's motion is its leeway and its error: (times, points).
    points_nm = cloud.at(time_s)
    unexplained_nm = points_nm - points_nm[0] - forecast_nm[:, None]
    error_nm = np.zeros_like(unexplained_nm)
    level = latest_level(water.case)
    variance_nm2 = _variance_of_error_nm2(level, hours)
    if variance_nm2:
        search_object = objects.at_time((start_s + end_s) / 2)
        leeways_nm = _leeways_nm(water, place_nm, time_s, level)
        misfit_nm = unexplained_nm[-1, :, None] - leeways_nm[-1][search_object]
        picked = _picked(misfit_nm, variance_nm2, cloud.path)
        error_nm = unexplained_nm - leeways_nm[:, search_object, picked]

    unshared = np.sqrt(np.minimum(np.abs(points_nm[0] - marker_nm[0]) / UNRELATED_BEYOND_NM, 1))
    off_its_track_nm = (forecast_nm - ordered_nm)[:, None] + (1 - unshared) * error_nm

    # A path that goes ashore stops, and so tells nothing of the current. It is met where it lies.
    ensemble = water.case.ensemble
    is_ashore = ensemble.stranded_s[cloud.path] <= time_s[:, None]
    is_drawn = cloud.path < len(ensemble.drawn)
    off_its_track_nm[is_ashore | is_drawn | np.isnan(off_its_track_nm)] = 0
    return Cloud(time_s, (points_nm - off_its_track_nm).astype(np.complex64), cloud.path)


def _run_nm(velocities_kn: Points, time_s: Floats) -> Points:
    """Add up velocities, (times − 1, ...), into the distances run by evenly spaced times, (times, ...)."""
    step_h = (time_s[1] - time_s[0]) / _HOUR_S
    return np.insert(velocities_kn.cumsum(axis=0) * step_h, 0, 0, axis=0)


def _variance_of_error_nm2(error: ForecastError, hours: float) -> float:
    """Return the variance of how far east, or north, the current's error carries a path in some hours."""
    fast_nm2 = error.fast_current_kn**2 * spread_h2(hours, FAST_ERROR_HALF_LIFE_H)
    slow_nm2 = error.slow_current_kn**2 * spread_h2(hours, SLOW_ERROR_HALF_LIFE_H)
    return max(fast_nm2 + slow_nm2, 0)


def _leeways_nm(water: Water, place_nm: complex, time_s: Floats, error: ForecastError) -> Points:
    """Draw how far leeway may carry each object from the first of some times: (times, objects, draws)."""
    flows = water.case.flows
    assert flows
    keys = water.case.leeway_keys
    # Seeded, so that a route always has the same score.
    rng = np.random.default_rng(0)
    leeway = Leeway(keys, np.arange(len(keys)).repeat(_N_LEEWAYS), rng)

    # Each draw has one error in the wind, which is as large as the mean of a changing one over this time.
    hours = (time_s[-1] - time_s[0]) / _HOUR_S
    sigma_kn = error.wind_kn * math.sqrt(max(spread_h2(hours, WIND_ERROR_HALF_LIFE_H), 0)) / hours
    # A wind that is not known adds its spread to that.
    lasting_share = math.sqrt(max(spread_h2(hours, WIND_MEMORY_HALF_LIFE_H), 0)) / hours
    sigma_kn = math.hypot(sigma_kn, lasting_share * flows.wind.spread_kn(time_s.mean()))
    wind_error_m_s = sigma_kn * M_S_PER_KN * rng.standard_normal(2 * len(keys) * _N_LEEWAYS).view(complex)

    latitude, longitude = water.projection.locate(np.array([place_nm]))
    east_and_north_m_s = [
        leeway.velocity(flows.wind.sample(middle_s, latitude, longitude) + wind_error_m_s)
        for middle_s in (time_s[:-1] + time_s[1:]) / 2
    ]
    east = -1j * water.projection.true_north(place_nm)
    velocities_kn: Points = east * np.array(east_and_north_m_s, complex) / M_S_PER_KN
    return _run_nm(velocities_kn, time_s).reshape(len(time_s), len(keys), _N_LEEWAYS)


def _picked(misfit_nm: Points, variance_nm2: float, path: Ints) -> Ints:
    """Pick one of each point's leeways, (points,), by the likelihood of the error that each leaves.

    `misfit_nm`, (points, draws), is that error. It follows Student's law in two dimensions.
    """
    squared_nm2 = misfit_nm.real**2 + misfit_nm.imag**2
    likelihood = (1 + squared_nm2 / (DEGREES_OF_FREEDOM * variance_nm2)) ** -(DEGREES_OF_FREEDOM / 2 + 1)
    running_total = likelihood.cumsum(axis=1)
    drawn = (path * _GOLDEN_RATIO % 1) * running_total[:, -1]
    return (running_total < drawn[:, None]).sum(axis=1)
