"""No route or transit is in a zone that applies to its unit then."""

from datetime import datetime
from itertools import pairwise

import numpy as np
import shapely

from tests.inspector.basics import GEOD, RESERVE_MIN, VESSELS, distance_nm

STEP_NM = 0.03


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    for sortie in sorties:
        craft = crafts[sortie["unit"]]
        for zone in sortie.get("zones", []):
            if not _applies(zone, craft["platform"]):
                continue
            for part, positions, times_s in _parts(craft, sortie):
                is_inside = _is_inside(zone, *_in_steps(positions, times_s))
                if part == "way in" and craft["passing"]:
                    # A ship that was reported inside the zone must first sail out of it.
                    is_inside = is_inside[is_inside.argmin() :]
                if is_inside.any():
                    yield f"{sortie['area']}: its {part} is in the zone {zone['name']}"


def _applies(zone, platform):
    return (
        zone["closed_to"] == "all"
        or platform in {"aircraft": RESERVE_MIN, "vessels": VESSELS}[zone["closed_to"]]
    )


def _seconds(text):
    return datetime.fromisoformat(text).timestamp()


def _parts(craft, sortie):
    """Yield the route and each transit, with a time for each position."""
    yield "route", sortie["route"], sortie["times_s"]
    if craft["platform"] == "shore-party":
        return

    base = craft["base"]
    for part, way in (("way in", sortie["way_in"]), ("way out", sortie["way_out"])):
        if not way:
            continue
        is_base = base and distance_nm(way[0], (base["latitude"], base["longitude"])) < 0.02
        speed_kn = base["transit_speed_kn"] if is_base else sortie["speed_kn"]

        # Each way is given from its far end to the area.
        from_area = way[::-1]
        run_s = 3600 / speed_kn * np.cumsum([0, *(distance_nm(*leg) for leg in pairwise(from_area))])
        if part == "way in":
            yield part, way, (_seconds(sortie["start"]) - run_s)[::-1]
        else:
            yield part, from_area, _seconds(sortie["end"]) + run_s


def _in_steps(positions, times_s):
    """Return the latitudes, longitudes and times of close points along the geodesics between positions."""
    steps = []
    for (start, end), span_s in zip(pairwise(positions), pairwise(times_s), strict=True):
        count = int(distance_nm(start, end) / STEP_NM) + 2
        line = GEOD.inv_intermediate(
            *start[::-1], *end[::-1], npts=count, initial_idx=0, terminus_idx=0, return_back_azimuth=True
        )
        steps.append([line.lats, line.lons, np.linspace(*span_s, count)])
    return np.hstack(steps)


def _is_inside(zone, latitude, longitude, time_s):
    is_in_force = np.ones(len(time_s), bool)
    if zone["start"]:
        is_in_force &= time_s >= _seconds(zone["start"])
    if zone["end"]:
        is_in_force &= time_s < _seconds(zone["end"])

    if zone["centre"]:
        centre_longitude, centre_latitude = np.outer(zone["centre"][::-1], np.ones(len(time_s)))
        _, _, distance_m = GEOD.inv(centre_longitude, centre_latitude, longitude, latitude)
        return is_in_force & (distance_m / 1852 < zone["radius_nm"])

    corners = np.array(zone["corners"])
    first_longitude = corners[0, 1]
    polygon = shapely.Polygon(np.column_stack([(corners[:, 1] - first_longitude + 180) % 360, corners[:, 0]]))
    return is_in_force & shapely.contains_xy(polygon, (longitude - first_longitude + 180) % 360, latitude)
