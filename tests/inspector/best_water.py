"""The rules that keep the best water searched: shared airspace, idle time and poor areas."""

import re
from datetime import datetime, timedelta
from itertools import pairwise, permutations

import shapely

from tests.inspector.basics import RESERVE_MIN, distance_nm

# Twenty minutes, and the rounding of two times.
LONGEST_UNEXPLAINED_GAP = timedelta(minutes=35)
LEAST_TIME_ALONE = timedelta(minutes=20)
NEARLY_EMPTY_PERCENT = 10
FAR_BETTER = 3


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    proposals = [sortie for sortie in sorties if sortie["status"] == "proposed"]
    yield from _of_shared_airspace(crafts, sorties)
    yield from _of_first_aircraft(crafts, proposals)
    for name, craft in crafts.items():
        yield from _of_gaps(craft, [sortie for sortie in proposals if sortie["unit"] == name])
    for sortie in proposals:
        is_poor = all(_percent(sortie["facts"][label]) < 4 for label in ("POC", "POS"))
        if is_poor and not _says(sortie, "is small because") and not sortie["is_locked"]:
            yield f"{sortie['area']} has a poor area, and is not told why"
        if sortie["pos"] <= 0 and not sortie["is_locked"]:
            yield f"{sortie['area']} has no chance of a find"


def _of_first_aircraft(crafts, sorties):
    """It is not kept off the best water for an aircraft that comes later."""
    flights = [sortie for sortie in sorties if crafts[sortie["unit"]]["platform"] in RESERVE_MIN]
    if not flights or flights[0]["finished"] or flights[0]["is_locked"]:
        return
    first = min(flights, key=lambda sortie: sortie["start"])
    poc = _percent(first["facts"]["POC"])
    for later in flights:
        is_well_after = _time(later, "start") - _time(first, "start") >= LEAST_TIME_ALONE
        if later["unit"] == first["unit"] or not is_well_after or poc >= NEARLY_EMPTY_PERCENT:
            continue
        # A small area on the best water may hold little, so the two are also compared by their density.
        is_fuller = _percent(later["facts"]["POC"]) > FAR_BETTER * max(poc, 1)
        if is_fuller and _density(later) > FAR_BETTER * _density(first):
            yield f"{first['area']} is the first aircraft's, in empty sea while {later['area']} waits"


def _density(sortie):
    corners = sortie["corners"]
    return _percent(sortie["facts"]["POC"]) / distance_nm(*corners[:2]) / distance_nm(*corners[1:3])


def _percent(text):
    return float(re.search(r"[\d.]+", text).group())


def _time(sortie, end):
    return datetime.fromisoformat(sortie[end])


def _says(sortie, words):
    return any(words in note for note in sortie["notes"])


def _of_shared_airspace(crafts, sorties):
    for upper, lower in permutations(sorties, 2):
        platforms = [crafts[sortie["unit"]]["platform"] for sortie in (upper, lower)]
        is_together = upper["start"] < lower["end"] and lower["start"] < upper["end"]
        if platforms != ["fixed-wing", "helicopter"] or not is_together:
            continue
        if not shapely.Polygon(upper["corners"]).intersects(shapely.Polygon(lower["corners"])):
            continue
        least_ft = crafts[upper["unit"]]["above_helicopters_ft"]
        if least_ft is None or upper["altitude_ft"] - lower["altitude_ft"] < least_ft:
            yield f"{upper['area']} overlaps {lower['area']}, and is not far enough above it"
        elif not (
            _says(upper, f"{least_ft} ft above {lower['unit']}")
            and _says(lower, f"{least_ft} ft below {upper['unit']}")
        ):
            yield f"{upper['area']} and {lower['area']} do not both state their separation"


def _of_gaps(craft, sorties):
    """Only for orders that follow on: a longer gap is a rest, or a sortie that is left out with a reason."""
    for earlier, later in pairwise(sorties):
        if earlier["free_until"] != later["free_from"] or earlier["is_locked"]:
            continue
        # The way may be timed at half speed, in the dark or a heavy sea.
        way = [earlier["route"][-1], *later["way_in"][1:-1], later["route"][0]]
        passage = timedelta(hours=2 * distance_nm(*way) / craft["speed_kn"])
        gap = _time(later, "start") - _time(earlier, "end") - passage
        if gap > LONGEST_UNEXPLAINED_GAP and not craft["base"] and not _says(earlier, "no further area"):
            yield f"{earlier['unit']} has no task for {gap} after {earlier['area']}, and is not told why"
