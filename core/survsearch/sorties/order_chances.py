"""An order's chances in words: POC, POD and POS, and the chance for each search object.

A crew expects POC × POD to be POS, and will multiply the printed figures. If each were rounded on its own,
the product could be wrong by a percentage point. So POC and POD are each rounded up or down, whichever gives
the printed POS.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from survsearch.case.objects import SearchObject
from survsearch.notation.numbers import chance
from survsearch.notation.times import from_unix
from survsearch.search.belief import Sample
from survsearch.search.detection import Route
from survsearch.search.score import RouteChances

BY_OBJECT = "POS by object"
MEANING_OF_CHANCES = (
    "POS is the chance that an order makes the find, after the orders before it. POC is the chance that the "
    "survivor is still unfound and within its reach: in the area, drifting through it, or in sight from its "
    "edge. POD is the chance of seeing a survivor who is within reach, so POC × POD is POS."
)


class _Percentages(NamedTuple):
    """POC and POD as they might be printed."""

    poc: int
    pod: int


def chance_facts(chances: RouteChances) -> dict[str, str]:
    """Return an order's chances by their labels. With only one search object, its own is blank."""
    rounded = _rounded_together(chances)
    return {
        "POC": _printed(rounded.poc, chances.poc),
        "POD": _printed(rounded.pod, chances.pod),
        "POS": chance(chances.pos),
        BY_OBJECT: by_object_text(chances.pos_if_object),
        "Cumulative POS": chance(chances.cumulative_pos),
    }


def _rounded_together(chances: RouteChances) -> _Percentages:
    """Round POC and POD so that their product rounds to the printed POS, and each moves least."""
    poc = 100 * chances.poc
    pod = 100 * chances.pod
    printed_pos = round(100 * chances.pos)
    pairs = product((math.floor(poc), math.ceil(poc)), (math.floor(pod), math.ceil(pod)))
    candidates = [_Percentages(*pair) for pair in pairs]

    # In hundredths of a point, so that an error of just half a point in the product is told exactly.
    def error_of(pair: _Percentages) -> int:
        return abs(pair.poc * pair.pod - 100 * printed_pos)

    half_a_point = 50
    fitting = [pair for pair in candidates if error_of(pair) < half_a_point]
    if not fitting:
        return min(candidates, key=error_of)
    return min(fitting, key=lambda pair: abs(pair.poc - poc) + abs(pair.pod - pod))


def _printed(percentage: int, exact: float) -> str:
    """Print a rounded chance. One that is small is never printed as none."""
    if percentage == 0 and exact >= 0.005:
        return "< 1 %"
    if percentage == 0:
        return chance(exact)
    return chance(percentage / 100)


def by_object_text(chance_by_name: Mapping[str, float]) -> str:
    """Word the chance of a find if the survivor is each search object, or nothing if there is only one."""
    if len(chance_by_name) < 2:
        return ""
    return "; ".join(f"{chance(share)} if {name}" for name, share in chance_by_name.items())


def pos_if_each_object(
    sample: Sample, routes: Sequence[Route], objects: Sequence[SearchObject]
) -> list[dict[str, float]]:
    """Return, for each route in turn, its chance of making the find if the survivor is each object.

    Objects may change. A path then counts as what it is half-way through the route that finds most, so that
    all the routes share the same groups of paths, and their chances add up to the plan's.
    """
    if len(objects) < 2 or not routes:
        return [{} for _ in routes]

    found_by_route = []
    unfound = sample.weight
    for route in routes:
        miss = sample.detection_of(route).whole_miss
        found_by_route.append(unfound * (1 - miss))
        unfound = unfound * miss

    best = routes[int(np.argmax([found.sum() for found in found_by_route]))]
    told_at_s = (best.time_s[0] + best.time_s[-1]) / 2
    object_of_point = sample.objects.at_time(told_at_s)
    when = f" at {from_unix(told_at_s):%H:%M}Z" if sample.objects.has_changes else ""

    groups = {}
    for number, name in enumerate(_distinct_names(objects)):
        is_own = object_of_point == number
        if sample.weight[is_own].any():
            groups[name + when] = is_own
    return [
        {name: float(found[is_own].sum() / sample.weight[is_own].sum()) for name, is_own in groups.items()}
        for found in found_by_route
    ]


def _distinct_names(objects: Sequence[SearchObject]) -> list[str]:
    """Name each object for the middle of a sentence. Those that share a name get their numbers too."""
    names = [adrift.name[0].lower() + adrift.name[1:] for adrift in objects]
    distinct = []
    for number, name in enumerate(names, 1):
        distinct.append(f"{name} (object {number})" if names.count(name) > 1 else name)
    return distinct
