"""The rules for a route near land: the stand-off, a vessel's speed there, and few waypoints."""

import math
import re

import numpy as np
import shapely

from tests.inspector.basics import VESSELS, _land, distance_nm

LEAST_STAND_OFF_M = {"small-boat": 200, "patrol-vessel": 926, "merchant-vessel": 1852}
CLOSE_TO_LAND_M = 900
MOST_KN_CLOSE_TO_LAND = 12
MOST_KN_CLOSE_TO_LAND_IN_THE_DARK = 8
MOST_KN_IN_THE_DARK = 12
DARK_AFTER_S = 15 * 60
# The stand-off grows by this share for the dark, and again for a sea above this height.
STAND_OFF_GROWTH = {"small-boat": 1, "patrol-vessel": 0.5, "merchant-vessel": 0.5}
ROUGH_ABOVE_M = {"small-boat": 1.25, "patrol-vessel": 2.5, "merchant-vessel": 4}
MOST_KN_BY_SEA_M = {
    "small-boat": {1: 30, 1.5: 16, 2: 12, 3: 10, 4: 8, 6: 6},
    "patrol-vessel": {2: 25, 3: 15, 4: 12, 6: 9, 9: 6},
    "merchant-vessel": {3: 20, 4: 14, 6: 10, 9: 6},
}
MOST_WAYPOINTS_AMONG_LAND = 60
MOST_POSITIONS_ON_FOOT = 3
POSITION = re.compile(r"\d+-[\d.]+[NS]/\d+-[\d.]+[EW]")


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
    if sortie["is_inshore"] and sortie["follows"] != "water" and n_points > MOST_WAYPOINTS_AMONG_LAND:
        yield f"a route of {n_points} waypoints"
    if platform == "shore-party":
        positions = set(POSITION.findall(" ".join(sortie["facts"].values())))
        if len(positions) > MOST_POSITIONS_ON_FOOT:
            yield f"a party on foot is told {len(positions)} positions"
    if platform == "shore-party" and not is_shoreline:
        yield "a party on foot is not on the shore"
    if platform not in VESSELS:
        return

    if sortie["speed_kn"] > craft["speed_kn"]:
        yield "it is to go faster than it can"
    is_dark = _seconds_of_night(sortie) > DARK_AFTER_S
    sea_m = max(weather["sea_height_m"] for weather in sortie["weather"])
    off_m = metres_off_land(sortie["route"])

    n_hazards = sum([is_dark, sea_m > ROUGH_ABOVE_M[platform]])
    if off_m < 0.99 * LEAST_STAND_OFF_M[platform] * (1 + STAND_OFF_GROWTH[platform] * n_hazards):
        yield f"it passes {off_m:.0f} m off the coast"

    speed_kn = sortie["speed_kn"]
    most_kn = MOST_KN_CLOSE_TO_LAND_IN_THE_DARK if is_dark else MOST_KN_CLOSE_TO_LAND
    if off_m < CLOSE_TO_LAND_M and speed_kn > most_kn:
        yield f"{speed_kn} kn at {off_m:.0f} m off the coast"
    if is_dark and speed_kn > MOST_KN_IN_THE_DARK:
        yield f"{speed_kn} kn in the dark"
    limits = MOST_KN_BY_SEA_M[platform]
    if sea_m > min(limits) and speed_kn > math.ceil(np.interp(sea_m, list(limits), list(limits.values()))):
        yield f"{speed_kn} kn in a sea of {sea_m} m"

    is_warned = "Not for navigation" in " ".join([*sortie["facts"].values(), *sortie["notes"]])
    if off_m < CLOSE_TO_LAND_M and sortie["is_inshore"] and not is_warned and not craft["passing"]:
        yield "it is not told that its route is unfit for navigation"


def _seconds_of_night(sortie):
    weathers = sortie["weather"]
    durations_s = np.diff([*(weather["time_s"] for weather in weathers), sortie["times_s"][-1]])
    return durations_s[[weather["light"] == "night" for weather in weathers]].sum()
