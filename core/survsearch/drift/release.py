"""Where and when each sampled path begins."""

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.clues import SIGMAS_TO_HALF
from survsearch.drift.incident import Origin
from survsearch.errors import InputError
from survsearch.sea.coast import LandTest, nearest_water
from survsearch.sea.projection import projection_at

_TRIES = 60


def moved_to_water(origin: Origin) -> Origin:
    """A position given on a quay or a beach often falls just inside the charted coast."""
    afloat = nearest_water(*origin.points[0]) if origin.shape == "point" else None
    return origin.changed(points=(afloat,)) if afloat and afloat != origin.points[0] else origin


def release(origin: Origin, n_paths: int, land: LandTest, rng: np.random.Generator) -> tuple[Floats, float]:
    """(latitude, longitude, Unix seconds) × paths, all at sea; and the share of draws that fell on land."""
    found, n_drawn, n_afloat = [], 0, 0
    while n_afloat < n_paths:
        if n_drawn >= _TRIES * max(n_paths, 100):
            raise InputError(
                f"the start {origin} is on land: check the position. The coast lacks narrow "
                "rivers, so for one of those give the nearest charted water, or draw the paths "
                "on a blank grid"
            )
        drawn = _draw(origin, max(n_paths, 100), rng)
        found.append(drawn[:, ~land.on_land(drawn[0], drawn[1])])
        n_drawn, n_afloat = n_drawn + drawn.shape[1], n_afloat + found[-1].shape[1]
    return np.hstack(found)[:, :n_paths], 1 - n_afloat / n_drawn


def _draw(origin: Origin, count: int, rng: np.random.Generator) -> Floats:
    projection = projection_at(*origin.points[0])
    corners = projection.flatten(*np.transpose(origin.points))
    share = rng.random(count)
    if origin.shape == "area":
        points = _inside(corners, count, rng)
    else:
        along_nm = np.append(0, np.abs(np.diff(corners)).cumsum())
        points = np.interp(share * along_nm[-1], along_nm, corners)
    normal = rng.standard_normal(count) + 1j * rng.standard_normal(count)
    points = points + origin.error_nm / SIGMAS_TO_HALF * normal
    window_s = ((origin.latest or origin.earliest) - origin.earliest).total_seconds()
    return np.array([*projection.locate(points), origin.earliest.timestamp() + share * window_s])


def _inside(corners: Points, count: int, rng: np.random.Generator) -> Points:
    import shapely

    area = shapely.polygons(np.column_stack([corners.real, corners.imag]))
    west, south, east, north = area.bounds
    if not area.is_valid or area.area <= 1e-3 * (east - west) * (north - south):
        advice = "list its corners in order around it"
        raise InputError(f"the start area's sides cross or enclose nothing: {advice}")
    points = np.empty(0, complex)
    while len(points) < count:
        x, y = rng.uniform(west, east, count), rng.uniform(south, north, count)
        points = np.append(points, (x + 1j * y)[shapely.contains_xy(area, x, y)])
    return points[:count]
