"""Sweeps and track lines: the printed numbers draw the route, turns can be flown, and coverage is of use."""

import math
import re
from itertools import pairwise

import numpy as np
from pyproj import Geod

GEOD = Geod(ellps="WGS84")
AIRCRAFT = ("helicopter", "fixed-wing")
PRINTING_NM = 0.012  # what a hundredth of a minute moves a position by, and a little more
MOST_COVERAGE = 6
MOST_AIRCRAFT_LEGS = 40


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    for sortie in sorties:
        if sortie["pattern"] in ("PS", "CS", "TSR", "TSN") and sortie["status"] == "proposed":
            faults = _of_sortie(crafts[sortie["unit"]], sortie)
            yield from (f"{sortie['area']}: {fault}" for fault in faults)


def _of_sortie(craft, sortie):
    facts = sortie["facts"]
    is_sweep = sortie["pattern"] in ("PS", "CS")
    if is_sweep and min(numbers_in(facts["Coverage"])) > MOST_COVERAGE:
        yield f"a coverage of {facts['Coverage']}"
    if "Then steer" in facts:
        yield from _of_plain_words(sortie)
        return
    if sortie["is_inshore"]:
        return

    if is_sweep or "Courses" in facts:
        yield from _of_drawing(sortie)
    if is_sweep and numbers_in(facts["First leg"])[0] % 5:
        yield f"a first leg of {facts['First leg']}"
    if is_sweep and craft["platform"] in AIRCRAFT:
        yield from _of_turns(craft, sortie)


def numbers_in(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


def _of_drawing(sortie):
    drawn = drawn_from(sortie["facts"])
    route = sortie["route"]
    errors_nm = [
        GEOD.inv(*one[::-1], *other[::-1])[2] / 1852 for one, other in zip(drawn, route, strict=False)
    ]
    if "Break off" in sortie["facts"]:
        # It is given to a tenth of a mile, which may put it on the other side of a turning point.
        errors_nm = [*errors_nm[:-1], GEOD.inv(*drawn[-1][::-1], *route[-1][::-1])[2] / 1852 - 0.055]
    elif len(drawn) != len(route):
        yield f"its numbers draw {len(drawn)} points, and its route has {len(route)}"
    if max(errors_nm) > PRINTING_NM:
        yield f"its numbers miss its route by {max(errors_nm):.3f} NM"


def _of_plain_words(sortie):
    """A passing ship is told each leg to a degree and a tenth of a mile."""
    legs = np.array(re.findall(r"(\d{3})° for ([\d.]+) miles", sortie["facts"]["Then steer"]), float)
    position = sortie["route"][0]
    for course_deg, length_nm in legs:
        position = _steered(position, course_deg, length_nm)
    error_nm = GEOD.inv(*position[::-1], *sortie["route"][-1][::-1])[2] / 1852
    if error_nm > 0.05 + sum(0.05 + 0.01 * length_nm for _, length_nm in legs):
        yield f"its words miss the end of its route by {error_nm:.2f} NM"


def _of_turns(craft, sortie):
    facts = sortie["facts"]
    route = sortie["route"]
    if len(route) // 2 > MOST_AIRCRAFT_LEGS:
        yield f"{len(route) // 2} legs"

    # A circle at 3° a second takes two minutes.
    diameter_nm = craft["speed_kn"] / 30 / math.pi
    for end in range(1, len(route) - 2, 2):
        gap_nm = GEOD.inv(*route[end][::-1], *route[end + 1][::-1])[2] / 1852
        seconds = sortie["times_s"][end + 1] - sortie["times_s"][end]
        if seconds < 59.9:
            yield f"a reversal in {seconds:.0f} s"
        if gap_nm < diameter_nm and "loop" not in facts["Turns"]:
            yield f"a turn {gap_nm:.2f} NM across"


def drawn_from(facts):
    """The turning points that a crew would get from the printed numbers alone."""
    if "Courses" in facts:
        figures = numbers_in(facts["Courses"])
        runs = [_vector(*pair) for pair in zip(figures[::2], figures[1::2], strict=True)]
    else:
        runs = _runs_of_sweep(facts)

    left_nm = numbers_in(facts.get("Break off", "99999"))[0]
    degrees, minutes, side, east_degrees, east_minutes, east_side = re.fullmatch(
        r"(\d+)-([\d.]+)([NS])/(\d+)-([\d.]+)([EW])", facts["CSP"]
    ).groups()
    signs = {"N": 1, "E": 1, "S": -1, "W": -1}
    latitude = signs[side] * (int(degrees) + float(minutes) / 60)
    longitude = signs[east_side] * (int(east_degrees) + float(east_minutes) / 60)

    points = [(latitude, longitude)]
    for east_nm, north_nm in runs:
        length_nm = math.hypot(east_nm, north_nm)
        if left_nm > 0:
            points.append(
                _steered(points[-1], math.degrees(math.atan2(east_nm, north_nm)), min(length_nm, left_nm))
            )
        left_nm -= length_nm
    return points


def _runs_of_sweep(facts):
    [course_deg] = numbers_in(facts["First leg"])
    [length_nm] = numbers_in(facts["Leg length"])
    [spacing_nm] = numbers_in(facts["Track spacing"])
    skew_nm, skew_deg = numbers_in(facts.get("Skew", "0 0"))
    creep_deg = course_deg + {"right": 90, "left": -90}[facts["First turn"]]
    tracks = _tracks_of(facts.get("Interleave", ""), int(numbers_in(facts["Legs"])[0]))

    runs = [_vector(course_deg, length_nm) + _vector(skew_deg, skew_nm)]
    for number, (track, next_track) in enumerate(pairwise(tracks), 1):
        runs.append(_vector(creep_deg, spacing_nm * (next_track - track)))
        runs.append(_vector(course_deg + 180 * number, length_nm) + _vector(skew_deg, skew_nm))
    return runs


def _tracks_of(rule, n_legs):
    """Follow "1, 4, 2, 5 and so on" through each group."""
    if not rule:
        return list(range(n_legs))
    far_tracks = [int(track) for track in re.findall(r"1, (\d+), 2,", rule)]
    sizes = [int(size) for size in re.findall(r"groups? of (\d+)", rule)] or [n_legs]

    tracks = []
    while len(tracks) < n_legs:
        which = -1 if n_legs - len(tracks) <= sizes[-1] else 0
        first = len(tracks)
        for leg in range(sizes[which]):
            tracks.append(first + leg // 2 + (far_tracks[which] - 1 if leg % 2 else 0))
    return tracks[:n_legs]


def _vector(course_deg, length_nm):
    return length_nm * np.array([math.sin(math.radians(course_deg)), math.cos(math.radians(course_deg))])


def _steered(position, course_deg, length_nm):
    """Hold a true course, by many short great circles that each have it at their middle."""
    latitude, longitude = position
    n_steps = math.ceil(length_nm / 2)
    step_m = 1852 * length_nm / n_steps
    for _ in range(n_steps):
        _, _, back_deg = GEOD.fwd(longitude, latitude, course_deg, step_m / 2)
        turned_deg = (back_deg - course_deg) % 360 - 180
        longitude, latitude, _ = GEOD.fwd(longitude, latitude, course_deg - turned_deg, step_m)
    return latitude, longitude
