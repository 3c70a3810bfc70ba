"""The rules that keep the best water searched: shared airspace, idle time and poor areas."""

import re
from datetime import datetime, timedelta
from itertools import pairwise, permutations

import shapely

from tests.inspector.basics import distance_nm

# Twenty minutes, and the rounding of two times.
LONGEST_UNEXPLAINED_GAP = timedelta(minutes=35)


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    proposals = [sortie for sortie in sorties if sortie["status"] == "proposed"]
    yield from _of_shared_airspace(crafts, sorties)
    for name, craft in crafts.items():
        yield from _of_gaps(craft, [sortie for sortie in proposals if sortie["unit"] == name])
    for sortie in proposals:
        is_poor = all(_percent(sortie["facts"][label]) < 4 for label in ("POC", "POS"))
        if is_poor and not _says(sortie, "is small because") and not sortie["is_locked"]:
            yield f"{sortie['area']} has a poor area, and is not told why"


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
