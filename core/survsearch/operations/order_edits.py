"""Issue orders, and report those that found nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from survsearch.allocation.schedule import issued_sorties
from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import NothingFound, OrderIssued
from survsearch.case.searches import FlownSearch
from survsearch.case.units import Window
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR, format_group, format_span, format_time, from_unix
from survsearch.operations.log_edits import logged
from survsearch.operations.recorded_track import lateness, searched_track
from survsearch.operations.sortie_edits import loose_area
from survsearch.sea.tracks import Tracks
from survsearch.search.score import RouteChances
from survsearch.sorties.amendment import pos_alone
from survsearch.sorties.order import Order
from survsearch.sorties.placement import as_issued
from survsearch.sorties.tasking import STALE_AFTER, Tasking

_MOST_OFF_ORDER = 18 * HOUR


@dataclass(frozen=True)
class Deviation:
    """How a search differed from its order."""

    start: datetime | None = None
    end: datetime | None = None
    share_flown: float = 1.0
    quality: float = 1.0
    met: SomeConditions = field(default_factory=SomeConditions)
    track: Tracks | None = None


def order_named(tasking: Tasking, name: str) -> Order:
    """Among the orders, and the amendments on offer."""
    orders = [*tasking.orders, *(amendment.better for amendment in tasking.amendments)]
    wanted = name.upper().replace("-", "")
    if order := next((order for order in orders if order.name.replace("-", "") == wanted), None):
        return order
    if any(search.name.replace("-", "") == wanted for search in tasking.allocation.case.flown):
        raise InputError(f"{name} has already been reported")
    known = ", ".join(order.name for order in orders)
    raise InputError(
        f"there is no area '{name:.40}': " + (f"the areas are {known}" if known else "none is planned")
    )


def order_entry(order: Order, pos: float) -> dict[str, object]:
    """The fields of an `OrderIssued`."""
    sortie, (latitude, longitude) = order.sortie, np.transpose(order.exact_route)
    transits = {"approach": order.placement.approach, "onward": order.placement.onward}
    return {
        "name": order.name, "unit": sortie.unit.with_craft(windows=()), "trip": sortie.trip, "pos": pos,
        "area": order.placement.rectangle.as_area(sortie.key, order.projection, True),
        "on_scene": Window(start=sortie.start, end=sortie.end),
        "spacing_nm": order.placement.spacing_nm, "time_s": order.placement.route.time_s,
        "latitude": latitude, "longitude": longitude, "corners": order.corners, "terms": order.terms,
        **{name: way.as_given(order.projection) for name, way in transits.items() if way},
    }  # fmt: skip


def issued(tasking: Tasking, orders: Sequence[Order]) -> ChartedCase:
    """The other proposals stay as they are until there is news. An amendment frees them."""
    case, sample = tasking.allocation.case, tasking.allocation.belief.held_out
    amended = {amendment.better: amendment.order for amendment in tasking.amendments}
    if not orders:
        raise InputError("no sortie is proposed, so there is nothing to issue")
    for order in dict.fromkeys(orders):
        if order.issued:
            raise InputError(f"{order.name} has already been issued")
        if case.is_live and order.start < case.time_now() - STALE_AFTER:
            raise InputError(
                f"{order.name} was to start at {format_time(order.start)}, which has passed: plan again"
            )
        replaces = None
        if (earlier := amended.get(order)) and earlier.sortie.issued:
            replaces = earlier.sortie.issued[0]
            if earlier.start < order.sortie.start:
                case = reported(case, earlier, Deviation(end=order.sortie.start))
        fields = order_entry(order, pos_alone(sample, order.placement.route))
        case = logged(case, OrderIssued, case.time_now(), no_tick, replaces=replaces, **fields)
    if amended.keys() & set(orders):
        return case
    rest = [order for order in tasking.orders if not (order.issued or order.locked or order in orders)]
    return case.changed(areas=(*case.areas, *(loose_area(case, order) for order in rest)))


def reported(case: ChartedCase, order: Order, deviation: Deviation, tick: Tick = no_tick) -> ChartedCase:
    """A unit that came late flew its route late, and one that left early left the rest of it unflown."""
    sortie, route = order.sortie, order.placement.route
    start = deviation.start or order.start
    is_whole = deviation.end in (None, order.end + (start - order.start))
    end = deviation.end if deviation.end and not is_whole else sortie.end + (start - order.start)
    if end <= start:
        raise InputError(
            f"the search ends at {format_group(end)}, which is not after its start, {format_group(start)}"
        )
    if abs(start - order.start) > _MOST_OFF_ORDER or end - sortie.end > _MOST_OFF_ORDER:
        raise InputError(
            f"{order.name} was ordered for {order.terms['On scene']}, "
            f"which is too far from {format_span(start, end)}"
        )
    how = []
    if deviation.track:
        if deviation.share_flown != 1:
            raise InputError("a recorded track shows how much was flown: give it, or a share, but not both")
        if (start, end) == (order.start, sortie.end):
            end += lateness(deviation.track, order)
        time_s, latitude, longitude = searched_track(deviation.track, order, start, end)
        how.append("by its recorded track")
    else:
        flown = replace(route, time_s=route.time_s + (start - order.start).total_seconds())
        flown = flown.until(
            min(flown.time_s[0] + deviation.share_flown * np.ptp(flown.time_s), end.timestamp())
        )
        time_s, (latitude, longitude) = flown.time_s, order.projection.locate(flown.points_nm)
        share = np.ptp(time_s) / np.ptp(route.time_s)
        how.append("as ordered" if share > 0.995 else f"the first {100 * share:.0f} % of its route")
    for other in case.flown:
        if (
            sortie.unit.answers_to(other.unit.name)
            and min(time_s[-1], other.time_s[-1]) - max(time_s[0], other.time_s[0]) > 600
        ):
            when = format_span(*map(from_unix, other.time_s[[0, -1]]))
            raise InputError(
                f"{sortie.unit.name} was searching {other.name} from {when}: give the times when "
                f"it searched {order.name}"
            )
    if deviation.met.given:
        how.append("in other conditions")
    if deviation.quality != 1:
        how.append(f"at {100 * deviation.quality:g} % of the sweep width")
    search = FlownSearch(
        name=order.name,
        unit=sortie.unit.with_craft(windows=()),
        met=deviation.met,
        quality=deviation.quality,
        start=min(start, sortie.start),
        end=max(end, sortie.end),
        spacing_nm=order.placement.spacing_nm,
        time_s=time_s,
        latitude=latitude,
        longitude=longitude,
        note=", ".join(how),
    )
    ended = min(from_unix(60 * math.ceil(time_s[-1] / 60 - 1e-6)), end)
    trip = sortie.trip.changed(end=max(sortie.trip.end, search.end))
    if trip.away and ended > order.end:
        trip = trip.changed(away=trip.away.changed(end=trip.away.end + (ended - order.end)))
    number = sortie.issued[0] if sortie.issued else None
    return logged(case, NothingFound, ended, tick, search=search, trip=trip, order=number)


def issued_orders(case: ChartedCase) -> list[Order]:
    """Those that await a report, without planning anything or working out their chances."""
    projection, unknown = case.grid.chart.projection, RouteChances(0, 0, 0, 0)
    return [
        Order(
            projection,
            sortie.issued[1].name,
            as_issued(sortie, sortie.issued[1], projection),
            False,
            unknown,
            (),
        )
        for sortie in issued_sorties(case)
        if sortie.issued
    ]
