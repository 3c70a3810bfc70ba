"""Edits to the orders, and records of searches that found nothing. Each returns a new case."""

from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.conditions import Conditions
from survsearch.case.searches import Area, FlownSearch, SearchedPeriod
from survsearch.errors import InputError
from survsearch.notation.times import format_span, from_unix, to_minute
from survsearch.sea.tracks import Tracks, to_seconds
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle
from survsearch.sorties.tasking import Tasking

# A recorded track may begin this long before its sortie's window, or end this long after it.
_TRACK_GRACE_S = 1800


def _area_of(order: Order, locked: bool, name: str) -> Area:
    return order.placement.rectangle.as_area(order.sortie.key, order.projection, locked, name)


def _given_name(case: ChartedCase, order: Order | None) -> str:
    area = order and case.area_of(order.sortie.key)
    return area.name if area else ""


def with_area(tasking: Tasking, sortie: Sortie, rectangle: Rectangle, locked: bool = True) -> ChartedCase:
    """Fix one area. The others stay as they are, unlocked, until the planner re-optimises."""
    case, order = tasking.allocation.case, tasking.order_for(sortie)
    area = rectangle.as_area(sortie.key, case.grid.chart.projection, locked, _given_name(case, order))
    others = (other for other in tasking.orders if other is not order)
    return case.changed(areas=(*(_area_of(o, o.locked, _given_name(case, o)) for o in others), area))


def move_area(tasking: Tasking | None, sortie: Sortie, rectangle: Rectangle) -> ChartedCase:
    """`with_area`, unless the area would break a rule. tasking: the current one, if there is one."""
    if not tasking or sortie not in tasking.allocation.sorties:
        raise InputError("the plan has changed meanwhile: select the sortie again")
    if breaches := tasking.trial(sortie, rectangle)[1]:
        raise InputError(f"the area cannot go there: {breaches[0]}")
    return with_area(tasking, sortie, rectangle)


def without_loose_areas(case: Case) -> Case:
    """Keep only the locked areas, so that the rest are optimised again."""
    if isinstance(case, PaperCase) or all(area.locked for area in case.areas):
        return case
    return case.changed(areas=[area for area in case.areas if area.locked])


def with_required(case: ChartedCase, sortie: Sortie, required: bool) -> ChartedCase:
    others = tuple(key for key in case.required if key != sortie.key)
    return case.changed(required=(*others, sortie.key) if required else others)


def mark_flown(
    tasking: Tasking,
    order: Order,
    *,
    share_flown: float = 1.0,
    quality: float = 1.0,
    conditions: Conditions | None = None,
    track: Tracks | None = None,
) -> ChartedCase:
    """Record a search that found nothing. The plan goes on from when it ended; sorties that had begun
    by then keep their names and areas until they too are reported."""
    case, sortie = tasking.allocation.case, order.sortie
    if track:
        time_s, latitude, longitude = _on_scene_part(track, sortie)
        note = "from its recorded track"
    else:
        route = order.placement.route
        end_s = route.time_s[0] + share_flown * (route.time_s[-1] - route.time_s[0])
        time_s = np.append(route.time_s[route.time_s < end_s - 1e-3], end_s)
        points_nm = np.interp(time_s, route.time_s, route.points_nm)
        latitude, longitude = case.grid.chart.projection.locate(points_nm)
        note = "as planned" if share_flown == 1 else f"the first {100 * share_flown:g} % of its route"
    planned = Scene.of(case).conditions_during(sortie.start, sortie.end)
    if conditions not in (None, planned):
        note += ", in other conditions"
    flown = FlownSearch(
        name=order.name,
        unit=sortie.unit,
        conditions=conditions or planned,
        quality=quality,
        start=sortie.start,
        end=sortie.end,
        spacing_nm=order.placement.spacing_nm,
        time_s=time_s,
        latitude=latitude,
        longitude=longitude,
        note=note + ("" if quality == 1 else f", at {100 * quality:g} % of the sweep width"),
    )
    ended = min(to_minute(from_unix(time_s[-1])), sortie.end)
    return advance_to(tasking, max(ended, case.now or ended), order).changed(flown=(*case.flown, flown))


def advance_to(tasking: Tasking, now: datetime | None, done: Order | None = None) -> ChartedCase:
    """Plan nothing before `now`."""
    case, areas = tasking.allocation.case, []
    for order in tasking.orders:
        if order is not done and now and order.sortie.start < now:
            areas.append(_area_of(order, True, order.name))
        elif order is not done and order.locked:
            areas.append(_area_of(order, True, _given_name(case, order)))
    return case.changed(areas=areas, now=now)


def _on_scene_part(track: Tracks, sortie: Sortie) -> tuple[Floats, Floats, Floats]:
    time_s = to_seconds(track.time)
    # A logger starts a new track after each pause: take, at each time, the one that began last.
    began = np.isnan(track.latitude).sum(axis=1)[:, None]
    latest, (start_s, end_s) = np.where(np.isfinite(track.latitude), began, -1).argmax(axis=0), sortie.span_s
    during = np.flatnonzero((time_s >= start_s - _TRACK_GRACE_S) & (time_s <= end_s + _TRACK_GRACE_S))
    if len(during) < 2:
        raise InputError(
            f"the track runs from {format_span(from_unix(time_s[0]), from_unix(time_s[-1]))}, "
            f"but the sortie was from {format_span(sortie.start, sortie.end)}"
        )
    return time_s[during], track.latitude[latest[during], during], track.longitude[latest[during], during]


def mark_searched(
    case: PaperCase, allocation: Allocation, last_period: int, share_done: float = 1.0
) -> PaperCase:
    """Record a plain grid's periods up to `last_period`, from 1, as searched with nothing found."""
    layout = allocation.layout
    effort = share_done * allocation.entry_effort
    miss, total = layout.miss(effort).prod(axis=0)[0], effort.sum(axis=0)
    records = []
    for t in range(case.last_searched, last_period):
        used = np.flatnonzero((layout.period == t) & (total > 0))
        records.append(
            SearchedPeriod(
                period=t + 1, cells=layout.cell[used], effort=total[used], miss=miss[used].clip(0, 1)
            )
        )
    if not records:
        raise InputError(f"period {last_period} is already recorded as searched")
    return case.changed(searched=(*case.searched, *records))


def forget_flown(case: ChartedCase, search: FlownSearch) -> ChartedCase:
    return case.changed(flown=[other for other in case.flown if other is not search])


def forget_last_period(case: PaperCase) -> PaperCase:
    return case.changed(searched=case.searched[:-1])
