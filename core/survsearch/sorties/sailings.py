"""Courses and distances as a crew steers them, and where they lead.

A crew holds a true course, and so follows a rhumb line, which is not straight on the flat chart. A route that
is given by a few printed numbers is therefore worked out from those numbers, on the globe, by mid-latitude
sailing on the WGS 84 ellipsoid. Only then is it put on the chart.

A *run* is one straight part of a route, as a complex number: NM true east + i·NM true north.
"""

import cmath
import math

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.sea.projection import METRES_PER_NM, Projection, degrees_per_metre, wrap_longitude
from survsearch.search.water import HEADING_STEP_DEG
from survsearch.sorties.printed_positions import as_printed
from survsearch.sorties.spacing import ROUNDING_SLACK

LENGTH_STEP_NM = 0.1
# A held course winds round a pole without end. Beyond this latitude a route is laid on the flat chart.
_HIGHEST_LATITUDE_DEG = 89


def run_of(course_deg: float, length_nm: float) -> complex:
    """Return the run of a true course and a distance."""
    return 1j * cmath.rect(length_nm, -math.radians(course_deg))


def course_of(run_nm: complex) -> float:
    """Return a run's true course in degrees, from 0 to 360."""
    return math.degrees(math.atan2(run_nm.real, run_nm.imag)) % 360


def rounded_course_deg(run_nm: complex, most_error_nm: float) -> int:
    """Round a run's course to 5°, or to 1° if that would move its end by more than a given distance."""
    course_deg = course_of(run_nm)
    coarse_deg = HEADING_STEP_DEG * round(course_deg / HEADING_STEP_DEG)
    if abs(run_nm) * math.radians(abs(coarse_deg - course_deg)) <= most_error_nm:
        return coarse_deg % 360
    return round(course_deg) % 360


def rounded_down_nm(length_nm: float | Floats) -> Floats:
    """Round lengths down to what an order gives, but never to zero."""
    return np.maximum(np.floor(length_nm / LENGTH_STEP_NM + ROUNDING_SLACK), 1) * LENGTH_STEP_NM


def offsets_of(runs_nm: Points) -> Points:
    """Return how far each turning point is from the first, (runs + 1,), as if the Earth were flat."""
    return np.append(0, runs_nm.cumsum()).astype(complex)


def runs_along(points_nm: Points, projection: Projection) -> Points:
    """Return the runs that lead from each of some points on the chart to the next, (points - 1,)."""
    latitude, longitude = projection.locate(points_nm)
    north_deg_per_m, east_deg_per_m = degrees_per_metre((latitude[:-1] + latitude[1:]) / 2)
    east_m = wrap_longitude(np.diff(longitude)) / east_deg_per_m
    north_m = np.diff(latitude) / north_deg_per_m
    return np.asarray(east_m + 1j * north_m, complex) / METRES_PER_NM


def sailed_about(mean_nm: complex, runs_nm: Points, projection: Projection) -> Points:
    """Return the turning points of some runs on the chart, (runs + 1,), placed to have a given mean.

    The first is moved to the nearest position that an order can print.
    """
    east = -1j * projection.true_north(mean_nm)
    offsets_nm = east * offsets_of(runs_nm)
    flat_nm = mean_nm + offsets_nm - offsets_nm.mean()
    latitude, _ = projection.locate(flat_nm)
    if np.abs(latitude).max() > _HIGHEST_LATITUDE_DEG:
        return flat_nm

    # The meridians draw together, so a first try lands a little to one side.
    missed_by_nm = _sailed_from(flat_nm[0], runs_nm, projection).mean() - mean_nm
    return _sailed_from(flat_nm[0] - missed_by_nm, runs_nm, projection)


def _sailed_from(start_nm: complex, runs_nm: Points, projection: Projection) -> Points:
    """Return the turning points of some runs on the chart, from the printed position nearest to a point."""
    [(start_latitude, start_longitude)] = as_printed([projection.locate(start_nm)])

    # A degree of latitude has nearly the same length everywhere, so its length half-way is exact enough.
    north_m = offsets_of(runs_nm).imag * METRES_PER_NM
    at_start_deg_per_m, _ = degrees_per_metre(np.array(start_latitude))
    half_way_deg_per_m, _ = degrees_per_metre(start_latitude + north_m * at_start_deg_per_m / 2)
    latitude = start_latitude + north_m * half_way_deg_per_m

    # A degree of longitude has not, so it is averaged along each run by Simpson's rule.
    _, at_ends_deg_per_m = degrees_per_metre(latitude)
    _, at_middles_deg_per_m = degrees_per_metre((latitude[:-1] + latitude[1:]) / 2)
    mean_deg_per_m = (at_ends_deg_per_m[:-1] + 4 * at_middles_deg_per_m + at_ends_deg_per_m[1:]) / 6
    east_deg = np.append(0, np.cumsum(runs_nm.real * METRES_PER_NM * mean_deg_per_m))
    return projection.flatten(latitude, start_longitude + east_deg)
