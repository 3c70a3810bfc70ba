"""Cut a sortie in two: where its pattern ends early, or where another unit arrives."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.allocation.schedule import Sortie, sortie_of
from survsearch.case.case import ChartedCase
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.notation.times import from_unix
from survsearch.search.scene import Scene
from survsearch.sorties.keep_out import share_the_scene
from survsearch.sorties.placement import Placement

# These are assumptions, which trade time on the best water against the count of orders.
# Less time than this is not worth a further area.
LEAST_TIME_FOR_AN_AREA = timedelta(minutes=20)
# A vessel is slow to move between areas, so it hands over only if it has this long on each side.
_LEAST_TIME_AT_A_VESSELS_HANDOVER = timedelta(minutes=45)
# A cut falls on a time that is easy to say.
_CUT_STEP_S = 300


class Parts(NamedTuple):
    """The two sorties that a cut makes of one."""

    first: Sortie
    rest: Sortie


def cut_at(case: ChartedCase, sortie: Sortie, moment: datetime) -> Parts:
    """Cut a sortie at a moment within it. Each part has the light and the sweep widths of its own time."""
    scene = Scene.of(case).at_site(sortie.site)

    def part(start: datetime, end: datetime) -> Sortie:
        own = sortie_of(
            sortie.limits.at_full_speed(sortie.unit), start, end, case.objects, scene, sortie.trip
        )
        return replace(own, cut_from=sortie.whole)

    return Parts(part(sortie.start, moment), part(moment, sortie.end))


def end_of_search(placement: Placement) -> datetime | None:
    """Return where to cut a sortie whose route ends early, or None if too little time would be left."""
    if time_to_spare(placement) < LEAST_TIME_FOR_AN_AREA:
        return None
    sortie = placement.sortie
    soonest_s = max(placement.route.time_s[-1], (sortie.start + SHORTEST_SORTIE).timestamp())
    moment = from_unix(_CUT_STEP_S * math.ceil(soonest_s / _CUT_STEP_S))
    if sortie.end - moment < SHORTEST_SORTIE:
        return None
    return moment


def time_to_spare(placement: Placement) -> timedelta:
    """Return the time of a proposal that is spent neither on its route nor on its transits."""
    time_s = placement.route.time_s
    return timedelta(hours=placement.hours_free) - timedelta(seconds=time_s[-1] - time_s[0])


def handover_time(sortie: Sortie, others: Iterable[Sortie]) -> datetime | None:
    """Return when the next unit that it must keep apart from arrives, or None if a cut there gains little.

    A sortie that shares the scene from its start has nothing to hand over.
    """
    arrivals = [other.start for other in others if share_the_scene(sortie, other)]
    if not arrivals:
        return None
    least = LEAST_TIME_FOR_AN_AREA
    if not sortie.unit.craft.is_aircraft:
        least = _LEAST_TIME_AT_A_VESSELS_HANDOVER

    arrival = min(arrivals)
    if sortie.start + least <= arrival <= sortie.end - least:
        return arrival
    return None
