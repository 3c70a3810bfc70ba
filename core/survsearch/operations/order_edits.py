"""Issue orders, and report those that found nothing.

An order has two spans of time. Its sortie's is the unit's time on scene. Its own, from `order.start` to
`order.end`, is that of its route, which may begin later and end sooner.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from survsearch.allocation.schedule import issued_sorties
from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import NothingFound, OrderIssued
from survsearch.case.searches import FlownSearch, MarkerTrack
from survsearch.case.units import Trip, Window
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR, format_group, format_span, format_time, from_unix
from survsearch.operations.log_edits import logged
from survsearch.operations.recorded_track import lateness, searched_track
from survsearch.operations.sortie_edits import loose_area, timing_as_shown
from survsearch.sea.tracks import Fixes, Tracks
from survsearch.search.detection import Route
from survsearch.search.score import RouteChances
from survsearch.sorties.amendment import pos_alone
from survsearch.sorties.order import Order
from survsearch.sorties.order_times import MINUTE_S, time_step_s
from survsearch.sorties.placement import as_issued
from survsearch.sorties.tasking import STALE_AFTER, Tasking

# A search that is reported further than this from its order's times is taken to have the wrong date.
_MOST_OFF_ORDER = 18 * HOUR
# One unit's reported searches may overlap by this much, since their times are seldom exact: an assumption.
_MOST_OVERLAP_S = 600
# A greater share of a route would be printed as 100 %, so it is called the whole.
_WHOLE_SHARE = 0.995
# A time that is past a whole minute by less than this is not rounded up to the next.
_ROUNDING_ERROR_MIN = 1e-6


@dataclass(frozen=True)
class Deviation:
    """How a search differed from its order. With every field at its default, it was flown as ordered."""

    # When the unit began and ended its search.
    start: datetime | None = None
    end: datetime | None = None
    share_flown: float = 1.0  # of the route, from its beginning
    quality: float = 1.0  # the share of the usual sweep width that was achieved
    met: SomeConditions = field(default_factory=SomeConditions)  # the conditions that the crew reported
    track: Tracks | None = None  # the unit's own record of where it went


def order_named(tasking: Tasking, name: str) -> Order:
    """Find an order, or an amendment on offer, by its name as it was typed. "a1" finds A-1."""
    amendments = [amendment.better for amendment in tasking.amendments]
    orders = [*tasking.orders, *amendments]
    wanted = _without_hyphens(name.upper())
    for order in orders:
        if _without_hyphens(order.name) == wanted:
            return order

    for search in tasking.allocation.case.flown:
        if _without_hyphens(search.name) == wanted:
            raise InputError(f"{name} has already been reported")
    known = ", ".join(order.name for order in orders)
    choices = f"the areas are {known}" if known else "none is planned"
    raise InputError(f"there is no area '{name:.40}': {choices}")


def _without_hyphens(name: str) -> str:
    return name.replace("-", "")


# Issuing.


def issued(tasking: Tasking, orders: Sequence[Order]) -> ChartedCase:
    """Log some of a tasking's proposals or amendments as issued, and return its case with those entries.

    The other proposals are kept as they are until there is news. An amendment frees them.
    """
    if not orders:
        raise InputError("no sortie is proposed, so there is nothing to issue")
    case = tasking.allocation.case
    sample = tasking.allocation.belief.held_out
    amended_by = {amendment.better: amendment.order for amendment in tasking.amendments}

    distinct_orders = dict.fromkeys(orders)
    for order in distinct_orders:
        _require_issuable(case, order)

        # An amendment ends the order that it replaces, so any part of that already flown is reported.
        replaced = amended_by.get(order)
        replaced_number = None
        if replaced and replaced.issued:
            replaced_number = _entry_number(replaced)
            if replaced.start < order.sortie.start:
                case = reported(case, replaced, Deviation(end=order.sortie.start))

        fields = order_entry(order, pos=pos_alone(sample, order.placement.route))
        case = logged(case, OrderIssued, case.time_now(), no_tick, replaces=replaced_number, **fields)

    if any(order in amended_by for order in orders):
        return case
    loose_areas = []
    for order in tasking.orders:
        if not (order.issued or order.locked or order in orders):
            loose_areas.append(loose_area(case, order))
    return case.changed(areas=(*case.areas, *loose_areas), timing=timing_as_shown(tasking.allocation.case))


def _require_issuable(case: ChartedCase, order: Order) -> None:
    """Refuse an order that is issued already, or whose start has passed in a live case."""
    if order.issued:
        raise InputError(f"{order.name} has already been issued")
    if case.is_live and order.start < case.time_now() - STALE_AFTER:
        raise InputError(
            f"{order.name} was to start at {format_time(order.start)}, which has passed: plan again"
        )


def _entry_number(order: Order) -> int | None:
    """Return the number of the log's entry that issued an order, or None if it is only proposed."""
    if not order.sortie.issued:
        return None
    number, _ = order.sortie.issued
    return number


def order_entry(order: Order, pos: float) -> dict[str, object]:
    """Return the fields of the `OrderIssued` that records an order. `pos` is its chance of a find alone."""
    sortie = order.sortie
    placement = order.placement
    latitude, longitude = np.transpose(order.exact_route)
    fields: dict[str, object] = {
        "name": order.name,
        "unit": sortie.limits.at_full_speed(sortie.unit).with_craft(windows=()),
        "speed_kn": placement.speed_kn,
        "trip": sortie.trip,
        "pos": pos,
        "area": placement.rectangle.as_area(sortie.key, order.projection, locked=True),
        "on_scene": Window(start=sortie.start, end=sortie.end),
        "spacing_nm": placement.spacing_nm,
        "time_s": placement.route.time_s,
        "latitude": latitude,
        "longitude": longitude,
        "marker": MarkerTrack.of_points(placement.route.marker_nm, order.projection),
        "corners": order.corners,
        "terms": order.terms,
        "time_step_min": time_step_s(sortie) // MINUTE_S,
    }
    if placement.approach:
        fields["approach"] = placement.approach.as_given(order.projection)
    if placement.onward:
        fields["onward"] = placement.onward.as_given(order.projection)
    return fields


def issued_orders(case: ChartedCase) -> list[Order]:
    """Return the orders that await a report. Nothing is planned for this, so their chances are all 0."""
    projection = case.grid.chart.projection
    no_chances = RouteChances(poc=0, pod=0, pos=0, cumulative_pos=0)
    orders = []
    for sortie in issued_sorties(case):
        assert sortie.issued
        _, entry = sortie.issued
        placement = as_issued(sortie, entry, projection)
        orders.append(Order(case, entry.name, placement, locked=False, chances=no_chances, warnings=()))
    return orders


# Reporting.


def reported(case: ChartedCase, order: Order, deviation: Deviation, tick: Tick = no_tick) -> ChartedCase:
    """Log that an order was flown, and found nothing.

    Without a recorded track, a unit that came late is taken to have flown its route late, and one that left
    early to have left the rest of it unflown.
    """
    sortie = order.sortie
    start, end = _time_on_scene(order, deviation)

    marker = None
    if deviation.track:
        if deviation.share_flown != 1:
            raise InputError("a recorded track shows how much was flown: give it, or a share, but not both")
        # Unless the planner gave other times, a track that comes late may run on as much later.
        if start == order.start and end == sortie.end:
            end += lateness(deviation.track, order)
        flown = searched_track(deviation.track, order, start, end)
    else:
        route = _route_as_flown(order, start, end, deviation.share_flown)
        flown = Fixes(route.time_s, *order.projection.locate(route.points_nm))
        marker = MarkerTrack.of_points(route.marker_nm, order.projection)
    _require_unit_was_free(case, order, flown)

    # However little was flown, the search uses up the whole of its sortie.
    search = FlownSearch(
        name=order.name,
        unit=sortie.limits.at_full_speed(sortie.unit).with_craft(windows=()),
        met=deviation.met,
        quality=deviation.quality,
        start=min(start, sortie.start),
        end=max(end, sortie.end),
        spacing_nm=order.placement.spacing_nm,
        time_s=flown.time_s,
        latitude=flown.latitude,
        longitude=flown.longitude,
        marker=marker,
        note=_how_it_was_flown(order, deviation, flown),
    )
    ended = min(_rounded_up_to_minute(flown.time_s[-1]), end)
    trip = _lengthened(sortie.trip, on_scene_until=search.end, overrun=ended - order.end)
    return logged(case, NothingFound, ended, tick, search=search, trip=trip, order=_entry_number(order))


def _time_on_scene(order: Order, deviation: Deviation) -> tuple[datetime, datetime]:
    """Return when a search began, and the latest that it can have ended. Refuse impossible times."""
    start = deviation.start or order.start
    delay = start - order.start

    # A unit that flew to the end of its route had the rest of its sortie too, put off by the same delay.
    if deviation.end is None or deviation.end == order.end + delay:
        end = order.sortie.end + delay
    else:
        end = deviation.end

    if end <= start:
        raise InputError(
            f"the search ends at {format_group(end)}, which is not after its start, {format_group(start)}"
        )
    if abs(delay) > _MOST_OFF_ORDER or end - order.sortie.end > _MOST_OFF_ORDER:
        raise InputError(
            f"{order.name} was ordered for {order.terms['On scene']}, "
            f"which is too far from {format_span(start, end)}"
        )
    return start, end


def _route_as_flown(order: Order, start: datetime, end: datetime, share_flown: float) -> Route:
    """Return an order's route, begun at `start`, and cut off at `end` or once a share of it is flown."""
    route = order.placement.route
    delay_s = (start - order.start).total_seconds()
    delayed = replace(route, time_s=route.time_s + delay_s)

    share_flown_at_s = delayed.time_s[0] + share_flown * np.ptp(delayed.time_s)
    return delayed.until(min(share_flown_at_s, end.timestamp()))


def _require_unit_was_free(case: ChartedCase, order: Order, flown: Fixes) -> None:
    """Refuse a search at a time when its unit is already reported to have been on another."""
    unit = order.sortie.unit
    for other in case.flown:
        if not unit.answers_to(other.unit.name):
            continue
        overlap_starts_s = max(flown.time_s[0], other.time_s[0])
        overlap_ends_s = min(flown.time_s[-1], other.time_s[-1])
        if overlap_ends_s - overlap_starts_s > _MOST_OVERLAP_S:
            when = format_span(from_unix(other.time_s[0]), from_unix(other.time_s[-1]))
            raise InputError(
                f"{unit.name} was searching {other.name} from {when}: give the times when "
                f"it searched {order.name}"
            )


def _how_it_was_flown(order: Order, deviation: Deviation, flown: Fixes) -> str:
    """Return the log's words for a search, such as "as ordered, in other conditions"."""
    if deviation.track:
        phrases = ["by its recorded track"]
    else:
        share = np.ptp(flown.time_s) / np.ptp(order.placement.route.time_s)
        if share > _WHOLE_SHARE:
            phrases = ["as ordered"]
        else:
            phrases = [f"the first {100 * share:.0f} % of its route"]

    if deviation.met.given:
        phrases.append("in other conditions")
    if deviation.quality != 1:
        phrases.append(f"at {100 * deviation.quality:g} % of the sweep width")
    return ", ".join(phrases)


def _rounded_up_to_minute(time_s: float) -> datetime:
    minutes = math.ceil(time_s / 60 - _ROUNDING_ERROR_MIN)
    return from_unix(60 * minutes)


def _lengthened(trip: Trip, on_scene_until: datetime, overrun: timedelta) -> Trip:
    """Return a trip that lasts until its search is over. An overrun puts off its return to base."""
    trip = trip.changed(end=max(trip.end, on_scene_until))
    if trip.away and overrun > timedelta(0):
        trip = trip.changed(away=trip.away.changed(end=trip.away.end + overrun))
    return trip
