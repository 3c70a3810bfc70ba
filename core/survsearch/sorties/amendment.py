"""A better use of an issued order's remaining time, once news has made it poor or a zone cuts it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import sortie_of
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.case.zones import Zone
from survsearch.errors import Tick
from survsearch.search.belief import Sample
from survsearch.search.detection import Route
from survsearch.search.scene import Scene
from survsearch.search.score import chances_in_turn, score
from survsearch.sorties.arrangement import Arrangement
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.order import Order
from survsearch.sorties.placement import Placement, routes_of
from survsearch.sorties.router import Router
from survsearch.sorties.zone_checks import zones_that_cut

# These are assumptions.
# An order with less time left than two of the shortest sorties is left to finish.
_LEAST_TIME_LEFT = 2 * SHORTEST_SORTIE
# An order is looked at again once its POS has changed by this much, or by this share of what it was.
_NOTICED_CHANGE = 0.005
_NOTICED_SHARE = 0.25
# A smaller gain in the chance of a find is not worth the confusion of a changed order.
_WORTH_AMENDING = 0.02


@dataclass(frozen=True, eq=False)
class Amendment:
    """An issued order, and a better one for the rest of its time."""

    order: Order
    better: Order
    pos_now: float  # of the issued order alone, to set beside what it was when issued
    gain: float  # in the chance of a find by all the issued orders
    zones: Sequence[
        Zone
    ] = ()  # those that the issued order enters. With any, it is offered whatever it gains


def pos_alone(sample: Sample, route: Route) -> float:
    """Return a route's chance of a find, as if no other route were flown."""
    chances_seen = 1 - sample.detection_of(route).whole_miss
    return min(float(sample.weight @ chances_seen), 1.0)


def amendments_for(
    allocation: ChartAllocation, orders: Sequence[Order], keep_out: KeepOut, router: Router, tick: Tick
) -> Iterator[Amendment]:
    """Yield an amendment for each issued order that a zone cuts, or that is clearly bettered after news."""
    case = allocation.case
    held_out = allocation.belief.held_out
    # Proposals would be made again around an amendment, so only issued orders stand in its way.
    issued = [order.placement for order in orders if order.issued]

    for order in orders:
        change_at = max(order.sortie.start, case.planned_from)
        if not order.issued or order.end - change_at < _LEAST_TIME_LEFT:
            continue
        pos_now = pos_alone(held_out, order.placement.route)
        cutting = zones_that_cut(
            order.placement, allocation.belief.waters.zones, case.planned_from.timestamp()
        )
        if not (cutting or _has_changed(order.issued.pos, pos_now)):
            continue

        standing = _placements_that_stand(issued, order, change_at)
        arrangement = Arrangement(allocation.belief.fitted, keep_out, router, fixed=standing, required=())
        sortie = order.sortie
        rest = sortie_of(
            sortie.limits.at_full_speed(sortie.unit),
            change_at,
            sortie.end,
            case.objects,
            Scene.of(case).at_site(sortie.site),
            sortie.trip,
        )
        arrangement.arrange([rest], tick)
        better = arrangement.placements.get(rest)
        if not better:
            continue

        gain = _chance_of_a_find(held_out, [*standing, better]) - _chance_of_a_find(held_out, issued)
        if cutting or gain >= _WORTH_AMENDING:
            yield Amendment(order, _amended_order(order, better, held_out), pos_now, gain, cutting)


def _has_changed(pos_when_issued: float, pos_now: float) -> bool:
    """Return whether news has changed an order's POS enough to be noticed."""
    return abs(pos_now - pos_when_issued) >= min(_NOTICED_CHANGE, _NOTICED_SHARE * pos_when_issued)


def _placements_that_stand(issued: Sequence[Placement], order: Order, change_at: datetime) -> list[Placement]:
    """Return the other issued orders, and any part of this one that is flown before it is changed."""
    standing = [placement for placement in issued if placement is not order.placement]
    if change_at > order.start:
        sortie_so_far = replace(order.sortie, end=change_at)
        route_so_far = order.placement.route.until(change_at.timestamp())
        standing.append(replace(order.placement, sortie=sortie_so_far, route=route_so_far))
    return standing


def _chance_of_a_find(sample: Sample, placements: Sequence[Placement]) -> float:
    return score(sample, routes_of(placements)).probability_found


def _amended_order(order: Order, better: Placement, sample: Sample) -> Order:
    """Make the order that would replace an issued one. Its chances are those that it has alone."""
    [chances] = chances_in_turn(sample, [better.route], [better.rectangle.holds])
    return Order(
        case=order.case,
        name=_amended_name(order.name),
        placement=better,
        locked=False,
        chances=chances,
        warnings=(),
    )


def _amended_name(name: str) -> str:
    """Return the name of an order's amendment: A-1 becomes A-1A, and that becomes A-1B."""
    last = name[-1:]
    if "A" <= last < "Z":
        return name[:-1] + chr(ord(last) + 1)
    return f"{name}A"
