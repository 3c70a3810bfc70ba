"""Open a saved case, and finish the part of its migration that needs planning.

A file of version 1 had no issued orders. It kept a sortie that was under way as a locked area with a name.
To log that as an order takes its route and its chances, which the layer that reads files cannot work out.
"""

import math
from collections.abc import Sequence

from survsearch.allocation.schedule import Sortie, sortie_of, sorties_of
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.case.file import load_case
from survsearch.case.log import Log, OrderIssued
from survsearch.case.searches import Area
from survsearch.disk import PathLike, naming
from survsearch.drift.starts.overdue import OverdueStart, passage_through
from survsearch.errors import Tick, no_tick
from survsearch.operations.order_edits import order_entry
from survsearch.search.belief import ChartBelief, chart_belief
from survsearch.search.scene import Scene
from survsearch.search.score import chances_in_turn
from survsearch.sorties.order import Order
from survsearch.sorties.placement import place
from survsearch.sorties.rectangle import Rectangle

# Version 1 let any unit steer legs this close together.
_OLD_LEAST_SPACING_NM = 0.1
# It flew a sector twice at most. At the rim, that is a spacing of the sector's circumference over this.
_OLD_SECTOR_SPACINGS_IN_CIRCLE = 36


def open_case(path: PathLike, notes: list[str] | None = None, tick: Tick = no_tick) -> Case:
    """Return the case in a file, with its paths derived. Whatever had to be guessed is added to `notes`."""
    case = load_case(path, notes)
    if isinstance(case, PaperCase):
        return case
    with naming(path):
        case = _with_orders_under_way(case).derived(tick)
        _find_ways_of_voyages(case)
    return case


def _find_ways_of_voyages(case: ChartedCase) -> None:
    """Find each voyage's way round land, which is slow and then remembered, before a chart asks for it."""
    incident = case.known_incident
    for start in incident.starts if incident else ():
        if isinstance(start, OverdueStart):
            passage_through(start.points)


def _with_orders_under_way(case: ChartedCase) -> ChartedCase:
    """Turn the areas that version 1 had under way into issued orders."""
    under_way = [area for area in case.areas if area.name and area.locked]
    if not under_way:
        return case

    # These are the units' sorties as they were before the clock moved or anything was flown.
    whole_sorties = sorties_of(case.changed(now=None, log=Log()))
    belief = chart_belief(case)
    log = case.log
    areas = list(case.areas)
    for area in under_way:
        whole_sortie = _sortie_under_way(area, whole_sorties)
        if whole_sortie is None:
            continue  # it stays a locked area, and is remarked on
        log = log.with_entry(_as_issued_order(case, belief, area, whole_sortie))
        areas.remove(area)

    # The new entries are no news, so the loose areas must not lapse because of them.
    areas = [area.changed(log_mark=log.revision) for area in areas]
    return case.changed(log=log, areas=areas)


def _sortie_under_way(area: Area, sorties: Sequence[Sortie]) -> Sortie | None:
    """Find the sortie that an area's unit was on, or was about to begin, when the area was started."""
    start = area.sortie.start
    for sortie in sorties:
        is_same_unit = sortie.unit.name == area.sortie.unit
        if is_same_unit and sortie.start - SHORTEST_SORTIE <= start < sortie.end:
            return sortie
    return None


def _as_issued_order(case: ChartedCase, belief: ChartBelief, area: Area, whole_sortie: Sortie) -> OrderIssued:
    """Return the log's entry for flying an area from its start until its sortie ends, as version 1 did."""
    start = area.sortie.start
    at_full_speed = whole_sortie.limits.at_full_speed(whole_sortie.unit)
    unit = at_full_speed.with_craft(least_spacing_nm=_old_least_spacing_nm(area))
    sortie = sortie_of(
        unit,
        start,
        whole_sortie.end,
        case.objects,
        Scene.of(case).at_site(whole_sortie.site),
        whole_sortie.trip,
    )
    if unit.craft.is_vessel:
        # Version 1 slowed no vessel for the conditions.
        sortie = sortie.at_speed(sortie.limits.fair_speed_kn)

    projection = case.grid.chart.projection
    placement = place(sortie, Rectangle.of_area(area, projection))
    [chances] = chances_in_turn(belief.held_out, [placement.route], [placement.rectangle.holds])
    order = Order(case, area.name, placement, locked=False, chances=chances, warnings=())
    return OrderIssued(time=start, entered=start, **order_entry(order, pos=min(chances.pos, 1)))


def _old_least_spacing_nm(area: Area) -> float:
    """Return the least track spacing that version 1 would have flown in an area."""
    if area.pattern != "VS":
        return _OLD_LEAST_SPACING_NM
    circumference_nm = math.pi * area.along_nm
    return max(circumference_nm / _OLD_SECTOR_SPACINGS_IN_CIRCLE, _OLD_LEAST_SPACING_NM)
