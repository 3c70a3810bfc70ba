"""The rules for a route near land: the stand-off, a vessel's speed there, and few waypoints."""

import math

import numpy as np
import shapely

from tests.inspector.basics import VESSELS, _land, distance_nm

LEAST_STAND_OFF_M = {"small-boat": 200, "patrol-vessel": 926, "merchant-vessel": 1852}
CLOSE_TO_LAND_M = 900
MOST_KN_CLOSE_TO_LAND = 12


def metres_off_land(route):
    """The least distance from a route to a shore of the sea or of a lake, if one is within about 3 NM."""
    latitude, longitude = route[0]
    metres_per_degree = 1852 * np.array(
        [
            100 * distance_nm((latitude, longitude), (latitude, longitude + 0.01)),
            100 * distance_nm((latitude, longitude), (latitude + 0.01, longitude)),
        ]
    )
    line = shapely.LineString([position[::-1] for position in route])
    box = line.buffer(5500 / metres_per_degree[0], quad_segs=1).bounds
    trees = _land(round(latitude), round(longitude))
    polygons = np.concatenate([tree.geometries[tree.query(shapely.box(*box))] for tree in trees])
    shores = shapely.clip_by_rect(shapely.boundary(polygons), *box)
    shores = shores[~shapely.is_empty(shores)]
    in_metres = shapely.transform(np.append(shores, line), lambda degrees: degrees * metres_per_degree)
    return shapely.distance(in_metres[:-1], in_metres[-1]).min(initial=math.inf)


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    for sortie in sorties:
        yield from (f"{sortie['area']}: {fault}" for fault in _of_sortie(crafts[sortie["unit"]], sortie))


def _of_sortie(craft, sortie):
    platform = craft["platform"]
    n_points = len(sortie["route"])
    is_shoreline = sortie["pattern"] in ("SL", "shoreline")
    if is_shoreline and n_points > 20:
        yield f"a shoreline search of {n_points} waypoints"
    if platform == "shore-party" and not is_shoreline:
        yield "a party on foot is not on the shore"
    if platform not in VESSELS:
        return

    if sortie["speed_kn"] > craft["speed_kn"]:
        yield "it is to go faster than it can"
    off_m = metres_off_land(sortie["route"])
    if off_m < 0.99 * LEAST_STAND_OFF_M[platform]:
        yield f"it passes {off_m:.0f} m off the coast"
    if off_m < CLOSE_TO_LAND_M and sortie["speed_kn"] > MOST_KN_CLOSE_TO_LAND:
        yield f"{sortie['speed_kn']} kn at {off_m:.0f} m off the coast"
