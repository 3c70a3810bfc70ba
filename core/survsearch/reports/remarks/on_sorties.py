"""Remarks on the orders: what they are worth, the dark, and the areas and units that are not in use.

POS is the probability of success: the chance that a search finds the survivor.
"""

from collections.abc import Iterator
from datetime import datetime

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.searches import Area
from survsearch.case.units import Craft
from survsearch.notation.numbers import chance, counted
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR, format_day, format_time
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.reports.stop_advice import out_of_range
from survsearch.sea.projection import course_and_distance
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking

# When a thing is worth a warning. These are assumptions, which trade a missed fault for needless warnings.
_TOO_SURE_POS = 0.99
_NARROW_SWEEP_WIDTH_NM = 0.5
_NOTABLE_SHARE_OF_A_PLACE = 0.1  # of the first probability
_GOOD_NIGHT_POS = 0.5  # a night that earns more than this is worth its narrow sweeps

_DAWN_WITHIN_H = 24  # with none by then, it is the polar night


def remarks_on_sorties(tasking: Tasking) -> Iterator[Remark]:
    """Yield the remarks on the orders as a whole. Each order carries its own warnings too."""
    yield from _on_worth(tasking)
    yield from _on_darkness(tasking)
    yield from _on_orders_with_warnings(tasking)
    yield from _on_unused_areas(tasking)
    yield from _on_units_out_of_range(tasking)
    yield from _on_places_out_of_range(tasking)
    yield from _on_places_with_no_order(tasking)
    yield from _on_sorties_left_out(tasking)


def _on_worth(tasking: Tasking) -> Iterator[Remark]:
    """Warn of a chance that is too good to trust, and of an expected reward (G) below zero."""
    if tasking.score.probability_found > _TOO_SURE_POS:
        yield warning(
            "sorties",
            "This very high chance is true only if the start, the drift and the sweep widths are right. "
            "If the first sorties find nothing, check those before you trust the rest of this plan.",
            remedy="orders",
        )
    if tasking.score.expected_reward < 0:
        yield warning(
            "sorties",
            "These sorties cost more than they are likely to save. So wide an area may need more paths.",
            remedy="incident",
        )


def _on_darkness(tasking: Tasking) -> Iterator[Remark]:
    """Warn if the search opens in the dark and can expect little until dawn, and say when that is."""
    dim_orders = [order for order in tasking.orders if _sees_little(order)]
    if not dim_orders or not tasking.orders[0].sortie.is_dark:
        return

    dawn = _first_light(tasking.allocation.case, dim_orders[0].start, dim_orders[0].sortie.site)
    if dawn:
        before_dawn = [order for order in dim_orders if order.start < dawn]
        dim_orders = before_dawn or dim_orders
    pos = sum(order.chances.pos for order in dim_orders)
    if pos > _GOOD_NIGHT_POS:
        return

    names = ", ".join(order.name for order in dim_orders)
    text = f"Little can be seen in the dark: {names} can expect a POS of {chance(pos)} in all."
    if not dawn:
        yield warning(
            "sorties", f"{text} There is no daylight in the next {_DAWN_WITHIN_H} hours.", remedy="orders"
        )
    elif all(order.sortie.is_dark for order in tasking.orders):
        yield warning(
            "sorties",
            f"{text} First light is at {format_day(dawn)}: give a unit time on scene then.",
            remedy="units",
        )
    else:
        yield warning("sorties", f"{text} First light is at {format_day(dawn)}.", remedy="orders")


def _sees_little(order: Order) -> bool:
    """Say whether an order is flown in the dark, with a narrow sweep width for every search object."""
    return order.sortie.is_dark and order.sortie.widths_nm.max() < _NARROW_SWEEP_WIDTH_NM


def _first_light(case: ChartedCase, after: datetime, site: int) -> datetime | None:
    """Find the first moment with light at a site, or None if there is none within a day."""
    spans = Scene.of(case).at_site(site).light_and_dark(after, after + _DAWN_WITHIN_H * HOUR)
    for start, _end, is_lit in spans:
        if is_lit:
            return start
    return None


def _on_orders_with_warnings(tasking: Tasking) -> Iterator[Remark]:
    """Point to the orders that have warnings of their own."""
    names = [order.name for order in tasking.orders if order.warnings]
    if names:
        yield warning("sorties", f"See the warnings on the orders for {', '.join(names)}.", remedy="orders")


def _on_unused_areas(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each area that the planner locked for a sortie that is no longer in the schedule."""
    case = tasking.allocation.case
    for area in case.areas:
        if not area.locked or area in tasking.kept.values() or _is_spent(area, case):
            continue
        sortie = f"{area.sortie.unit} at {format_time(area.sortie.start)}"
        yield warning(
            "sorties", f"The locked area for {sortie} is not in use: no sortie starts then.", remedy="orders"
        )


def _is_spent(area: Area, case: ChartedCase) -> bool:
    """Say whether an area has had its turn: its time has passed, or it or its sortie has been issued."""
    if area.sortie.start < case.planned_from:
        return True
    for order in case.log.standing(OrderIssued).values():
        is_same_area = area.equals(order.area, but_for={"sortie", "log_mark"})
        if is_same_area or order.area.sortie == area.sortie:
            return True
    return False


def _on_units_out_of_range(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each unit that cannot reach the scene from its base, while others have orders."""
    case = tasking.allocation.case
    available = Availability(case)
    for unit in case.units:
        if tasking.orders and unit.craft.base and not available.is_assumed and not available.trips(unit):
            yield warning("sorties", out_of_range(unit), remedy="units")


def _on_places_out_of_range(tasking: Tasking) -> Iterator[Remark]:
    """Warn if some of the places that the paths begin in are beyond the range of every unit."""
    case = tasking.allocation.case
    sources = case.ensemble.sources
    if len(sources) < 2:
        return

    datums = Scene.of(case).datums_at(case.planned_from)
    share = 0.0
    for source, datum in zip(sources, datums, strict=True):
        if not any(_can_reach(unit.craft, datum) for unit in case.units):
            share += source.probability
    if share:
        rough_share = round(share, 1) or share  # it comes from a few hundred of the paths
        yield warning(
            "sorties",
            f"About {chance(rough_share)} of the probability at the start is beyond every "
            "unit's range. No effort is planned there.",
            remedy="units",
        )


def _on_places_with_no_order(tasking: Tasking) -> Iterator[Remark]:
    """Warn of each likely site within range that no search has covered and no order is for."""
    case = tasking.allocation.case
    sites = case.ensemble.sites
    if not (sites.are_several and tasking.orders):
        return

    scene = Scene.of(case)
    served = {order.sortie.site for order in tasking.orders}
    for search in case.flown:
        served.add(scene.site_near((float(search.latitude[0]), float(search.longitude[0])), search.start))

    for site in range(sites.count):
        share = float(sites.weight[sites.of_point == site].sum() / sites.weight.sum())
        datum = scene.at_site(site).datum_at(case.planned_from)
        is_in_range = any(_can_reach(unit.craft, datum) for unit in case.units)
        if site not in served and share >= _NOTABLE_SHARE_OF_A_PLACE and is_in_range:
            yield warning(
                "sorties",
                f"No order searches near {printed(datum)}, which had {chance(share)} of the "
                "probability at the start. A unit searches one place on each trip. "
                "Add a unit, or give a unit another trip.",
                remedy="units",
            )


def _can_reach(craft: Craft, position: Position) -> bool:
    """Tell whether a unit can get to a position and back. One with no base is taken to be able to."""
    base = craft.base
    if base is None:
        return True
    _, distance_nm = course_and_distance((base.latitude, base.longitude), position)
    there_and_back_min = 2 * 60 * distance_nm / base.transit_speed_kn
    return there_and_back_min < craft.usable_endurance_min(base)


def _on_sorties_left_out(tasking: Tasking) -> Iterator[Remark]:
    """Count the sorties that have no order. If none has one, warn, and give the first reason."""
    if not tasking.left_out:
        return
    if tasking.orders:
        sorties = counted(len(tasking.left_out), "sortie")
        yield note(
            "sorties", f"Not tasked: {sorties}, for the reasons given with the orders.", remedy="orders"
        )
    else:
        sortie, reason = tasking.left_out[0]
        yield warning("sorties", f"No order is possible: for {sortie.unit.name}, {reason}.", remedy="units")
