"""A better use of an issued order's remaining time, once news has made the order poor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.availability import SHORTEST
from survsearch.allocation.schedule import sortie_of
from survsearch.errors import Tick, part_of
from survsearch.search.belief import Sample
from survsearch.search.detection import Route
from survsearch.search.scene import Scene
from survsearch.search.score import chances_in_turn, score
from survsearch.sorties.arrangement import Arrangement
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.order import Order
from survsearch.sorties.placement import routes_of
from survsearch.sorties.router import Router

# In the chance of a find. A smaller gain is not worth the confusion of a changed order.
_WORTH_AMENDING, _NOTICED = 0.02, 0.005


@dataclass(frozen=True, eq=False)
class Amendment:
    order: Order
    better: Order
    pos_now: float  # of the order alone, to set beside what it was when issued
    gain: float  # to the whole plan's chance of a find


def pos_alone(sample: Sample, route: Route) -> float:
    return min(float(sample.weight @ (1 - sample.flight_of(route).whole_miss)), 1.0)


def amendments_for(
    allocation: ChartAllocation, orders: Sequence[Order], keep_out: KeepOut, router: Router, tick: Tick
) -> Iterator[Amendment]:
    case, belief = allocation.case, allocation.belief
    for order in orders:
        sortie, route = order.sortie, order.placement.route
        start = max(sortie.start, case.planned_from)
        if not order.issued or order.end - start < 2 * SHORTEST:
            continue
        pos_now = pos_alone(belief.held_out, route)
        if abs(pos_now - order.issued.pos) < min(_NOTICED, order.issued.pos / 4):
            continue
        rest = sortie_of(sortie.unit, start, sortie.end, case.objects, Scene.of(case), sortie.trip)
        # Proposals would be made again around the amendment, so only issued orders stand in its way.
        others = [other.placement for other in orders if other is not order and other.issued]
        if start > order.start:
            flown = replace(sortie, end=start)
            others.append(replace(order.placement, sortie=flown, route=route.until(start.timestamp())))
        arrangement = Arrangement(belief.fitted, keep_out, router, others, ())
        arrangement.arrange([rest], part_of(tick, 0.95, 0.95))
        if not (better := arrangement.placements.get(rest)):
            continue
        as_ordered = score(belief.held_out, [other.placement.route for other in orders if other.issued])
        gain = (
            score(belief.held_out, routes_of([*others, better])).probability_found
            - as_ordered.probability_found
        )
        if gain >= _WORTH_AMENDING:
            chances = next(chances_in_turn(belief.held_out, [better.route], [better.rectangle.holds]))
            name = _amended_name(order.name)
            yield Amendment(order, Order(order.projection, name, better, False, chances, ()), pos_now, gain)


def _amended_name(name: str) -> str:
    """A-1 becomes A-1A, and that becomes A-1B."""
    return name[:-1] + chr(ord(name[-1]) + 1) if "A" <= name[-1:] < "Z" else f"{name}A"
