"""Edits to the orders, and records of searches that found nothing. Each returns a new case."""

from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.schedule import Sortie, conditions_during
from survsearch.case.case import Case
from survsearch.case.objects import Conditions
from survsearch.case.searches import Area, FlownSearch, SearchedPeriod
from survsearch.errors import InputError
from survsearch.notation.times import format_span, from_unix, to_minute
from survsearch.sea.tracks import Tracks, to_seconds
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle
from survsearch.sorties.tasking import Tasking

# A recorded track may begin this long before its sortie's window, or end this long after it.
_TRACK_GRACE_S = 1800


def _area_of(order: Order, locked: bool) -> Area:
    kept = next((each for each in order.case.areas if each.sortie == order.sortie.key), None)
    projection = order.case.grid.placed.projection
    return order.flight.rectangle.as_area(order.sortie.key, projection, locked, kept.name if kept else "")


def with_area(tasking: Tasking, sortie: Sortie, rectangle: Rectangle, locked: bool = True) -> Case:
    """Fix one area. The others stay as they are, unlocked, until the planner re-optimises."""
    case = tasking.allocation.case
    order = tasking.order_for(sortie)
    name = _area_of(order, locked).name if order else ""
    area = rectangle.as_area(sortie.key, case.grid.placed.projection, locked, name)
    others = (_area_of(each, each.locked) for each in tasking.orders if each is not order)
    return case.changed(areas=(*others, area))


def without_loose_areas(case: Case) -> Case:
    """Keep only the locked areas, so that the rest are optimised again."""
    locked = tuple(area for area in case.areas if area.locked)
    return case if len(locked) == len(case.areas) else case.changed(areas=locked)


def with_required(case: Case, sortie: Sortie, required: bool) -> Case:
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
) -> Case:
    """Record a search that found nothing. The plan goes on from when it ended; sorties that had begun
    by then keep their names and areas until they too are reported."""
    case, sortie = tasking.allocation.case, order.sortie
    if track:
        time_s, latitude, longitude = _on_scene_part(track, sortie)
        note = "from its recorded track"
    else:
        route = order.flight.route
        end_s = route.time_s[0] + share_flown * (route.time_s[-1] - route.time_s[0])
        time_s = np.append(route.time_s[route.time_s < end_s - 1e-3], end_s)
        points_nm = np.interp(time_s, route.time_s, route.points_nm)
        latitude, longitude = case.grid.placed.projection.locate(points_nm)
        note = "as planned" if share_flown == 1 else f"the first {100 * share_flown:g} % of its route"
    planned = conditions_during(case, sortie.start, sortie.end)
    if conditions not in (None, planned):
        note += ", in other conditions"
    flown = FlownSearch(
        name=order.name,
        unit=sortie.unit,
        conditions=conditions or planned,
        quality=quality,
        start=sortie.start,
        end=sortie.end,
        spacing_nm=order.flight.route.spacing_nm,
        time_s=time_s,
        latitude=latitude,
        longitude=longitude,
        note=note + ("" if quality == 1 else f", at {100 * quality:g} % of the sweep width"),
    )
    ended = min(to_minute(from_unix(time_s[-1])), sortie.end)
    return advance_to(tasking, max(ended, case.now or ended), order).changed(flown=(*case.flown, flown))


def advance_to(tasking: Tasking, now: datetime | None, done: Order | None = None) -> Case:
    """Plan nothing before `now`."""
    areas = []
    for order in tasking.orders:
        if order is not done and now and order.sortie.start < now:
            areas.append(_area_of(order, True).changed(name=order.name))
        elif order is not done and order.locked:
            areas.append(_area_of(order, True))
    return tasking.allocation.case.changed(areas=tuple(areas), now=now)


def _on_scene_part(track: Tracks, sortie: Sortie) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    time_s = to_seconds(track.time)
    # A logger starts a new track after each pause: take, at each time, the one that began last.
    latest = np.where(np.isfinite(track.latitude), np.isnan(track.latitude).sum(axis=1)[:, None], -1).argmax(
        axis=0
    )
    during = np.flatnonzero(
        (time_s >= sortie.start.timestamp() - _TRACK_GRACE_S)
        & (time_s <= sortie.end.timestamp() + _TRACK_GRACE_S)
    )
    if len(during) < 2:
        raise InputError(
            f"the track runs from {format_span(from_unix(time_s[0]), from_unix(time_s[-1]))}, "
            f"but the sortie was from {format_span(sortie.start, sortie.end)}"
        )
    return time_s[during], track.latitude[latest[during], during], track.longitude[latest[during], during]


def mark_searched(allocation: Allocation, last_period: int, share_done: float = 1.0) -> Case:
    """Record a plain grid's periods up to `last_period`, from 1, as searched with nothing found."""
    case, layout = allocation.case, allocation.layout
    effort = share_done * allocation.entry_effort
    miss, total = layout.miss(effort).prod(axis=0)[0], effort.sum(axis=0)
    records = []
    for t in range(max((each.period for each in case.searched), default=0), last_period):
        used = np.flatnonzero((layout.period == t) & (total > 0))
        records.append(
            SearchedPeriod(
                period=t + 1, cells=layout.cell[used], effort=total[used], miss=miss[used].clip(0, 1)
            )
        )
    if not records:
        raise InputError(f"period {last_period} is already recorded as searched")
    return case.changed(searched=(*case.searched, *records))
