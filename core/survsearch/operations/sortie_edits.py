"""Edits to the proposed areas, and to a plain grid's searched periods. Each edit returns a new case.

A case keeps two kinds of area. A *locked* one was fixed by the planner, and stays. A *loose* one only holds a
proposal still, so that it does not shift when another is moved or issued. It lapses when there is news.
"""

from dataclasses import replace

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.allocation.schedule import Sortie, sortie_for
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.searches import Area, SearchedPeriod, SortieKey
from survsearch.case.timing import Timing
from survsearch.errors import InputError
from survsearch.sorties.order import Order
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.tasking import Tasking


def loose_area(case: ChartedCase, order: Order) -> Area:
    """Return an area that keeps a proposal as it is, until the inputs or the log change."""
    return _area_to_keep(case, order.sortie, order.placement.rectangle, locked=False)


def _area_to_keep(case: ChartedCase, sortie: Sortie, rectangle: Rectangle, *, locked: bool) -> Area:
    """Return a sortie's area as the case saves it. A cut sortie's has its end, which keeps the cut."""
    area = rectangle.as_area(sortie.key, case.grid.chart.projection, locked)
    is_cut_already = any(
        kept.sortie.unit == sortie.unit.name and kept.until == sortie.end for kept in case.areas
    )
    if sortie.cut_from or is_cut_already:
        area = area.changed(until=sortie.end)
    return area.changed(log_mark=case.log.revision)


def timing_as_shown(case: ChartedCase) -> Timing:
    """Return the case's timing with its units' departures saved, so that they stay with their areas."""
    available = Availability(case)
    departures = []
    for unit in case.units:
        for outing in available.outings(unit, available.departures(unit)):
            departures.append(SortieKey(unit=unit.name, start=outing.departure))
    return case.timing.changed(kept_departures=departures)


def with_area(tasking: Tasking, sortie: Sortie, rectangle: Rectangle, locked: bool = True) -> ChartedCase:
    """Give one sortie this area. The other proposals stay as they are until the planner optimises again."""
    case = tasking.allocation.case
    other_areas = []
    for order in tasking.orders:
        if order.sortie is not sortie and not order.issued:
            other_areas.append(loose_area(case, order).changed(locked=order.locked))

    area = _area_to_keep(case, sortie, rectangle, locked=locked)
    return case.changed(areas=(*other_areas, area), timing=timing_as_shown(case))


def move_area(tasking: Tasking | None, sortie: Sortie, rectangle: Rectangle) -> ChartedCase:
    """Lock a sortie's area where the planner has put it, unless it would break a rule there.

    `tasking` is the current one, or None while there is none.
    """
    if not tasking or sortie not in tasking.allocation.sorties:
        raise InputError("the plan has changed meanwhile: select the sortie again")
    if sortie.issued:
        _, entry = sortie.issued
        raise InputError(f"{entry.name} has been issued, and cannot change. Retract it in the log first")

    # A limit on the spacing or a line abreast belongs to the old area, and not to the planner's own.
    rectangle = replace(rectangle, abreast=None, widest_spacing_nm=None, is_rounded=True)
    breaches = tasking.trial(sortie, rectangle).breaches
    if breaches:
        raise InputError(f"the area cannot go there: {breaches[0]}")
    return with_area(tasking, sortie, rectangle)


def without_loose_areas(case: Case) -> Case:
    """Keep only the locked areas, so that the rest are optimised again."""
    if isinstance(case, PaperCase) or all(area.locked for area in case.areas):
        return case
    return case.changed(areas=[area for area in case.areas if area.locked])


def required_keys(allocation: ChartAllocation, sortie: Sortie) -> list[SortieKey]:
    """Return those of the case's required keys that stand for this sortie. Its start may have moved since."""
    case = allocation.case
    wholes = [other.whole for other in allocation.sorties]
    return [key for key in case.required if sortie_for(key, wholes, case) is sortie.whole]


def with_required(allocation: ChartAllocation, sortie: Sortie, required: bool) -> ChartedCase:
    """Set whether a sortie must be flown even if it does not pay."""
    own_keys = required_keys(allocation, sortie)
    keys = [key for key in allocation.case.required if key not in own_keys]
    if required:
        keys.append(sortie.whole.key)
    return allocation.case.changed(required=keys)


def mark_searched(
    case: PaperCase, allocation: Allocation, last_period: int, share_done: float = 1.0
) -> PaperCase:
    """Record a plain grid's periods up to `last_period`, counted from 1, as searched with nothing found.

    Each was searched with `share_done` of the effort that the allocation gave it.
    """
    if last_period <= case.last_searched:
        raise InputError(f"period {last_period} is already recorded as searched")

    # The layout has one entry for each cell and period that could be searched.
    layout = allocation.layout
    effort = share_done * allocation.entry_effort  # (units, entries)
    total_effort = effort.sum(axis=0)
    miss_by_object = layout.joint_miss(effort)  # by all the units, (objects, entries)
    miss = miss_by_object[0].clip(0, 1)  # a plain grid has only one object

    records = []
    for period in range(case.last_searched, last_period):
        entries = np.flatnonzero((layout.period == period) & (total_effort > 0))
        record = SearchedPeriod(
            period=period + 1, cells=layout.cell[entries], effort=total_effort[entries], miss=miss[entries]
        )
        records.append(record)
    return case.changed(searched=(*case.searched, *records))


def forget_last_period(case: PaperCase) -> PaperCase:
    """Take back the last period that was recorded as searched."""
    return case.changed(searched=case.searched[:-1])
