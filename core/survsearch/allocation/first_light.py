"""The search at first light that an unexplained flare calls for (US Coast Guard Addendum, 3.4.3).

It is doctrine, so it is ordered whether or not the model finds that it pays.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from survsearch.allocation.schedule import Sortie
from survsearch.case.case import ChartedCase
from survsearch.drift.starts.flare import FlareStart
from survsearch.search.scene import Scene

# A search counts as one at first light if it is on scene at some time in this long after dawn. An assumption.
_AFTER_DAWN = timedelta(hours=1)


def flares_of(case: ChartedCase) -> list[FlareStart]:
    """Return the case's starts that are flares, with those that were learned later."""
    incident = case.known_incident
    if not incident:
        return []
    return [start for start in incident.starts if isinstance(start, FlareStart)]


def dawns_to_search(case: ChartedCase) -> list[datetime]:
    """Return the first light after each flare in the dark, unless it is past or has been searched."""
    if case.log.found:
        return []
    dawns = {flare.first_light() for flare in flares_of(case)}
    due = []
    for dawn in sorted(dawn for dawn in dawns if dawn):
        is_searched = any(is_at_first_light(search.start, search.end, dawn) for search in case.flown)
        if not is_searched and case.planned_from < dawn + _AFTER_DAWN:
            due.append(dawn)
    return due


def is_at_first_light(start: datetime, end: datetime, dawn: datetime) -> bool:
    """Say whether a search begins soon enough after dawn, and has more than its last minutes in the light."""
    return start <= dawn + _AFTER_DAWN and end >= dawn + _AFTER_DAWN / 2


def first_light_sorties(case: ChartedCase, sorties: Sequence[Sortie]) -> list[Sortie]:
    """Choose, for each dawn that has no issued order, the sortie that can sweep the most water an hour.

    Where the starts are far apart, only a sortie at the flare's own site will do.
    """
    chosen = []
    for dawn in dawns_to_search(case):
        sites = _sites_of_flares(case, dawn)
        at_a_flare = [sortie for sortie in sorties if sortie.site in sites]
        on_scene = [sortie for sortie in at_a_flare if is_at_first_light(sortie.start, sortie.end, dawn)]
        able = [sortie for sortie in on_scene if _swept_nm2_per_h(sortie) > 0]
        if able and not any(sortie.issued for sortie in on_scene):
            chosen.append(max(able, key=_swept_nm2_per_h))
    return chosen


def _sites_of_flares(case: ChartedCase, dawn: datetime) -> set[int]:
    """Return the sites of the flares whose first light is `dawn`."""
    scene = Scene.of(case)
    flares = [flare for flare in flares_of(case) if flare.first_light() == dawn]
    return {scene.site_near(flare.points[0], flare.earliest) for flare in flares}


def _swept_nm2_per_h(sortie: Sortie) -> float:
    return float(sortie.widths_nm.max() * sortie.unit.craft.speed_kn)
