"""The rules for sectors, squares and barriers: the printed numbers alone must give the exported route."""

import re

import numpy as np
from pyproj import Geod

from tests.inspector.basics import VESSELS

GEOD = Geod(ellps="WGS84")
LONGEST_SECTOR_SEARCH_MIN = 135
# A person is just overboard for this long, while half of the paths are this close together.
OVERBOARD_FOR_H = 0.5
OVERBOARD_WITHIN_NM = 0.2
FURTHEST_FROM_DATUM_NM = 0.2
WIDEST_BOAT_STAND_OFF_NM = 0.5


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    yield from _of_first_vessel(crafts, sorties)
    for sortie in sorties:
        faults = []
        is_new = sortie["status"] == "proposed" and not sortie["is_locked"]
        if sortie["pattern"] in ("VS", "SS") and is_new:
            yield from (f"{sortie['area']}: {fault}" for fault in _of_opening(sortie))
        if sortie["pattern"] in ("VS", "SS") and sortie["follows"] == "water":
            faults = _of_steered(crafts[sortie["unit"]], sortie)
        elif sortie["pattern"] == "B" and not sortie["is_inshore"]:
            faults = _of_barrier(sortie)
        yield from (f"{sortie['area']}: {fault}" for fault in faults)


def _miss_and_spread_nm(sortie):
    """How far its start is from the paths' median, and the radius about that which holds half of them."""
    paths_nm = _from_start_nm([sortie["route"][0], *sortie["paths"]])[1:]
    datum_nm = complex(np.median(paths_nm.real), np.median(paths_nm.imag))
    return abs(datum_nm), np.median(np.abs(paths_nm - datum_nm))


def _of_first_vessel(crafts, sorties):
    """A boat that comes minutes after a person is lost opens with a sector, unless a zone may bar that."""
    afloat = [sortie for sortie in sorties if crafts[sortie["unit"]]["platform"] in VESSELS]
    if not afloat:
        return
    first = min(afloat, key=lambda sortie: sortie["free_from"])
    craft = crafts[first["unit"]]
    is_free = not (first["is_locked"] or first["zones"] or first["finished"] or craft["passing"])
    is_for_a_person = "person in" in first["facts"].get("Look for", "")
    if not (is_free and is_for_a_person and craft["platform"] == "small-boat" and first["paths"]):
        return
    _, spread_nm = _miss_and_spread_nm(first)
    is_just_overboard = first["hours_adrift"] <= OVERBOARD_FOR_H and spread_nm <= OVERBOARD_WITHIN_NM
    if is_just_overboard and first["pattern"] != "VS":
        yield f"{first['area']}: the first boat has no sector for a person just overboard"


def _of_opening(sortie):
    if sortie["follows"] != "water":
        yield "it is fixed to the ground"
    if not sortie["paths"]:
        return
    miss_nm, spread_nm = _miss_and_spread_nm(sortie)
    allowed_nm = FURTHEST_FROM_DATUM_NM + spread_nm / 2
    if sortie["is_inshore"]:
        allowed_nm += WIDEST_BOAT_STAND_OFF_NM
    if miss_nm > allowed_nm:
        yield f"it starts {miss_nm:.1f} NM from the datum"


def _number(text):
    return float(re.search(r"\d+(\.\d+)?", text)[0])


def _toward(bearing_deg):
    """As east + i·north."""
    return 1j * np.exp(-1j * np.radians(bearing_deg))


def _sector_legs(facts, first_deg, side):
    """Each leg's heading and length. A leg through the marker is two radii."""
    legs = []
    for count, radius in re.findall(r"(\d+) of radius ([\d.]+)", facts["Sectors"]):
        for _ in range(int(count)):
            for turns, radii in enumerate([1, 1, 2, 1, 2, 1, 1]):
                legs.append((first_deg + side * 120 * turns, radii * float(radius)))
            first_deg += side * 30
    return legs


def _square_legs(facts, first_deg, side):
    n_legs = int(re.search(r"of (\d+) legs", facts["Squares"])[1])
    spacing_nm = _number(facts["Track spacing"])
    legs = [(first_deg + side * 90 * n, spacing_nm * (min(n, n_legs - 2) // 2 + 1)) for n in range(n_legs)]
    if "again" not in facts["Squares"]:
        return legs
    back = -sum(length * _toward(heading) for heading, length in legs)
    again = [(heading + side * 45, length) for heading, length in legs]
    return [*legs, (90 - np.angle(back, deg=True), abs(back)), *again]


def _carried_nm(text, elapsed_s):
    """How far the printed set and drift carry the marker."""
    carried_nm = np.zeros(len(elapsed_s), complex)
    before = 0
    for phrase in text.split("; "):
        since = re.match(r"from (\d+) min", phrase)
        way = re.search(r"(\d{3})\S* ([\d.]+) kn", phrase)
        velocity = float(way[2]) * _toward(float(way[1])) if way else 0
        from_s = 60 * int(since[1]) if since else 0
        carried_nm += (velocity - before) * np.maximum(elapsed_s - from_s, 0) / 3600
        before = velocity
    return carried_nm


def _from_start_nm(route):
    latitude, longitude = np.transpose(route)
    ones = np.ones(len(route))
    bearing_deg, _, metres = GEOD.inv(longitude[0] * ones, latitude[0] * ones, longitude, latitude)
    return metres / 1852 * _toward(bearing_deg)


def _of_steered(craft, sortie):
    facts = sortie["facts"]
    first_deg = _number(facts["First leg"])
    side = 1 if facts["First turn"] == "right" else -1
    draw = _sector_legs if sortie["pattern"] == "VS" else _square_legs
    headings_deg, lengths_nm = np.transpose(draw(facts, first_deg, side))
    turn_s = _number(facts.get("Each turn", "0"))
    legs_s = 3600 * lengths_nm / _number(facts["Speed"])
    legs_s[1:] += turn_s
    elapsed_s = np.append(0, legs_s.cumsum())

    if first_deg % 5:
        yield "the first heading is not to 5°"
    if sortie["pattern"] == "VS" and elapsed_s[-1] > 60 * LONGEST_SECTOR_SEARCH_MIN + 1:
        yield "the sectors go on too long"
    if "Report" not in facts:
        yield "it has no time to report"
    if craft["platform"] in ("helicopter", "fixed-wing"):
        turn_deg = 120 if sortie["pattern"] == "VS" else 90
        if turn_s < turn_deg / 3 or lengths_nm.min() < (craft["speed_kn"] + 10) / 100 - 1e-6:
            yield "its turns cannot be flown"
    if craft["platform"] == "fixed-wing" and lengths_nm.min() < 2:
        yield "it is too tight for a fixed wing"
    if sortie["is_inshore"]:
        return

    # A route that has to break off early is compared as far as it goes.
    drawn_nm = np.append(0, (lengths_nm * _toward(headings_deg)).cumsum())
    drawn_nm += _carried_nm(facts["Marker's drift"], elapsed_s)
    times_s = np.array(sortie["times_s"]) - sortie["times_s"][0]
    expected_nm = np.interp(times_s, elapsed_s, drawn_nm)
    off_nm = np.abs(_from_start_nm(sortie["route"]) - expected_nm)
    if (off_nm > 0.02 + 0.003 * np.abs(expected_nm)).any():
        yield f"its numbers draw a route {off_nm.max():.2f} NM from the exported one"
    if times_s[-1] < elapsed_s[-1] - 600:
        yield "its numbers take longer than it has"


def _of_barrier(sortie):
    facts = sortie["facts"]
    if "Leg length" not in facts or len(sortie["route"]) < 3:
        return
    drawn_nm = _number(facts["Leg length"]) * _toward(_number(facts["First leg"]))
    if abs(_from_start_nm(sortie["route"])[1] - drawn_nm) > 0.02 + 0.01 * abs(drawn_nm):
        yield "its numbers do not draw its line"
