"""A case's orders, and what they are worth on paths that they were not fitted to."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import count

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie, sortie_for
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.searches import Area
from survsearch.errors import Tick, no_tick, part_of
from survsearch.notation.numbers import chance
from survsearch.notation.times import HOUR
from survsearch.search.score import Score, chances_in_turn, score
from survsearch.sorties.amendment import Amendment, amendments_for
from survsearch.sorties.arrangement import Arrangement
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.manual_method import ManualArea, ManualMethod
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Placement, Rectangle, as_issued, place, routes_of

_UNSATISFACTORY_COVERAGE = 0.5
STALE_AFTER = timedelta(minutes=10)
_REPORT_WITHIN = timedelta(minutes=30)


@dataclass(frozen=True, eq=False)
class Tasking:
    allocation: ChartAllocation
    orders: list[Order]
    left_out: list[tuple[Sortie, str]]
    score: Score
    manual: ManualMethod
    manual_areas: dict[Sortie, tuple[ManualArea, Rectangle]]
    manual_score: Score  # the same sorties in those areas, heedless of land
    keep_out: KeepOut
    kept: dict[Sortie, Area]  # by the planner's hand, or since an order was issued
    amendments: list[Amendment]

    @property
    def cumulative_pos(self) -> float:
        return self.orders[-1].chances.cumulative_pos if self.orders else self.allocation.belief.found_so_far

    def order_for(self, sortie: Sortie) -> Order | None:
        return next((order for order in self.orders if order.sortie is sortie), None)

    def trial(self, sortie: Sortie, rectangle: Rectangle) -> tuple["Tasking", list[str]]:
        """With one area moved and the rest as they are; and the rules that it breaks for good."""
        moved, others = (
            place(sortie, rectangle),
            [order for order in self.orders if order.sortie is not sortie],
        )
        placements = [moved, *(order.placement for order in others)]
        orders = _orders(self.allocation, placements, self.keep_out, self.kept)
        tried = replace(
            self,
            orders=orders,
            manual_areas=self.manual.areas_for([p.sortie for p in placements]),
            score=score(self.allocation.belief.held_out, routes_of(placements)),
        )
        return tried, self.keep_out.breaches(
            moved, [order.placement for order in others if order.locked or order.issued]
        )


def are_proposals_old(tasking: Tasking) -> bool:
    """In a live case: whether the clock has run on far enough to change one."""
    case = tasking.allocation.case
    lapse = case.time_now() - case.planned_from
    soon = case.time_now() + 3 * HOUR
    return lapse > STALE_AFTER and any(
        not sortie.issued and sortie.start < soon for sortie in tasking.allocation.sorties
    )


def overdue_orders(case: ChartedCase) -> list[OrderIssued]:
    return [
        order
        for order in case.log.open_orders.values()
        if order.on_scene.end + _REPORT_WITHIN <= case.time_now()
    ]


def assign_areas(allocation: ChartAllocation, tick: Tick = no_tick) -> Tasking:
    case, belief, sorties = allocation.case, allocation.belief, allocation.sorties
    keep_out = KeepOut(case.grid, case.cells.closed)
    required = [sortie for key in case.required if (sortie := sortie_for(key, sorties, case))]
    fixed, kept = _fixed_placements(case, sorties, keep_out)
    arrangement = Arrangement(belief.fitted, keep_out, fixed, required)
    free = [sortie for sortie in sorties if sortie not in arrangement.placements]
    able = [sortie for sortie in free if sortie.widths_nm.any() or sortie in required]
    arrangement.arrange(able, part_of(tick, 0.05, 0.9))
    placements, manual = list(arrangement.placements.values()), ManualMethod(case, belief)
    manual_areas = manual.areas_for([placement.sortie for placement in placements])
    by_hand = [place(sortie, rectangle) for sortie, (_, rectangle) in manual_areas.items()]
    for route in routes_of([*placements, *by_hand]):
        tick(0.95)
        belief.held_out.flight_of(route)
    ours, theirs = (score(belief.held_out, routes_of(plan)) for plan in (placements, by_hand))
    left_out = [
        (sortie, arrangement.reasons.get(sortie) or f"its sweep width is {sortie.widths[0].working}")
        for sortie in free
        if sortie not in arrangement.placements
    ]
    orders = _orders(allocation, placements, keep_out, kept)
    amendments = list(amendments_for(allocation, orders, keep_out, tick))
    return Tasking(
        allocation, orders, left_out, ours, manual, manual_areas, theirs, keep_out, kept, amendments
    )


def _fixed_placements(
    case: ChartedCase, sorties: Sequence[Sortie], keep_out: KeepOut
) -> tuple[list[Placement], dict[Sortie, Area]]:
    """Issued orders and locked areas stay whatever they break. An unlocked area gives way to them."""
    projection, mark, kept = case.grid.chart.projection, case.log.mark, dict[Sortie, Area]()
    fixed = [as_issued(sortie, sortie.issued[1], projection) for sortie in sorties if sortie.issued]
    for area in sorted(case.areas, key=lambda area: not area.locked):
        sortie = sortie_for(area.sortie, sorties, case) if area.locked or area.log_mark == mark else None
        if sortie and sortie not in kept:
            placement = place(sortie, Rectangle.of_area(area, projection))
            if area.locked or not keep_out.breaches(placement, fixed):
                fixed.append(placement)
                kept[sortie] = area
    return fixed, kept


def _fresh_names(flown: Collection[str], given: Collection[str]) -> Iterator[str]:
    """A-1, A-2, and B-1 once an A has been flown."""
    last = max((name[:1] for name in flown if "A" <= name[:1] <= "Z"), default="@")
    names = (f"{min(chr(ord(last) + 1), 'Z')}-{number}" for number in count(1))
    return (name for name in names if name not in flown and name not in given)


def _orders(
    allocation: ChartAllocation,
    placements: Sequence[Placement],
    keep_out: KeepOut,
    kept: Mapping[Sortie, Area],
) -> list[Order]:
    case, orders = allocation.case, []
    placements = sorted(placements, key=lambda placement: allocation.sorties.index(placement.sortie))
    given = {order.name for order in case.log.standing(OrderIssued).values()}
    names = _fresh_names({search.name for search in case.flown}, given)
    in_turn = chances_in_turn(
        allocation.belief.held_out, routes_of(placements), [p.rectangle.holds for p in placements]
    )
    for placement, chances in zip(placements, in_turn, strict=True):
        sortie = placement.sortie
        name = sortie.issued[1].name if sortie.issued else next(names)
        locked = sortie in kept and kept[sortie].locked
        warnings = () if sortie.issued else tuple(_warnings(placement, placements, keep_out))
        orders.append(Order(case.grid.chart.projection, name, placement, locked, chances, warnings))
    return orders


def _warnings(placement: Placement, placements: Sequence[Placement], keep_out: KeepOut) -> Iterator[str]:
    sortie = placement.sortie
    coverage = float(sortie.widths_nm.max() / placement.spacing_nm)
    yield from (f"Move this area: {breach}." for breach in keep_out.breaches(placement, placements))
    if placement.cut_short:
        yield "The area is too large for the time on scene, and the route is cut short."
    if coverage < _UNSATISFACTORY_COVERAGE:
        shown = f"{coverage:.2f}"
        just = "just under " if float(shown) >= _UNSATISFACTORY_COVERAGE else ""
        yield f"Coverage is {just}{shown}; under {_UNSATISFACTORY_COVERAGE} is rated unsatisfactory."
    for earlier in placements:
        if sortie.unit.answers_to(earlier.sortie.unit.name) and earlier.sortie.end == sortie.start:
            transit_nm = abs(placement.route.points_nm[0] - earlier.route.points_nm[-1])
            share = transit_nm / sortie.unit.craft.speed_kn / sortie.hours
            if share > 0.05:
                yield (
                    f"The CSP is {transit_nm:.1f} NM from the end of this unit's last area. "
                    f"The transit, {chance(share)} of this sortie's time, is not counted."
                )
