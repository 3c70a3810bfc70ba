"""A case's orders, and what they are worth beside free effort and beside plain squares."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie
from survsearch.case.searches import Area
from survsearch.errors import Tick, no_tick, part_of
from survsearch.notation.numbers import percent
from survsearch.sea.projection import Projection
from survsearch.search.score import Score, chances_in_turn, score
from survsearch.sorties.arrangement import Arrangement, square_on_mean
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Placement, Rectangle, place, routes_of

# Areas are fitted to at most this many points, and then scored on all.
_MOST_POINTS = 6000
_UNSATISFACTORY_COVERAGE = 0.5


@dataclass(frozen=True, eq=False)
class Tasking:
    allocation: ChartAllocation
    orders: list[Order]
    left_out: list[tuple[Sortie, str]]
    score: Score
    square_reward: float  # the same sorties in squares of coverage 1, heedless of land and of each other
    keep_out: KeepOut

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
        orders = _orders(self.allocation, placements, self.keep_out)
        tried = replace(self, orders=orders, score=score(self.allocation.belief, routes_of(placements)))
        return tried, self.keep_out.breaches(moved, [order.placement for order in others if order.locked])


def assign_areas(allocation: ChartAllocation, tick: Tick = no_tick) -> Tasking:
    case, belief, sorties = allocation.case, allocation.belief, allocation.sorties
    keep_out = KeepOut(case.grid, case.cells.closed)
    required = [sortie for sortie in sorties if sortie.key in case.required]
    fixed = _kept_areas(case.areas, sorties, case.grid.chart.projection, keep_out)
    arrangement = Arrangement(belief.thinned(_MOST_POINTS), keep_out, fixed, required)
    free = [sortie for sortie in sorties if sortie not in arrangement.placements]
    able = [sortie for sortie in free if sortie.widths_nm.any() or sortie in required]
    arrangement.arrange(able, part_of(tick, 0.05, 0.9))
    placements, squares = list(arrangement.placements.values()), []
    for placement in placements:
        square = square_on_mean(belief, placement.sortie)
        squares.append(place(placement.sortie, square) if square else placement)
    for route in routes_of([*placements, *squares]):
        tick(0.95)
        belief.flight_of(route)
    best, of_squares = score(belief, routes_of(placements)), score(belief, routes_of(squares))
    squares_may_fly = not fixed and not any(keep_out.breaches(square, squares) for square in squares)
    if squares_may_fly and of_squares.expected_reward > best.expected_reward:
        placements, best = squares, of_squares
    left_out = [
        (sortie, arrangement.reasons.get(sortie) or f"its sweep width is {sortie.widths[0].working}")
        for sortie in free
        if sortie not in arrangement.placements
    ]
    orders = _orders(allocation, placements, keep_out)
    return Tasking(allocation, orders, left_out, best, of_squares.expected_reward, keep_out)


def _kept_areas(
    areas: Sequence[Area], sorties: Sequence[Sortie], projection: Projection, keep_out: KeepOut
) -> list[Placement]:
    """Locked areas stay whatever they break. An unlocked one gives way to them."""
    kept: list[Placement] = []
    for area in sorted(areas, key=lambda area: not area.locked):
        if sortie := next((sortie for sortie in sorties if sortie.key == area.sortie), None):
            placement = place(sortie, Rectangle.of_area(area, projection))
            if area.locked or not keep_out.breaches(placement, kept):
                kept.append(placement)
    return kept


def _fresh_names(flown: Collection[str], given: Collection[str]) -> Iterator[str]:
    """A-1, A-2, and B-1 once an A has been flown."""
    last = max((name[:1] for name in flown if "A" <= name[:1] <= "Z"), default="@")
    names = (f"{min(chr(ord(last) + 1), 'Z')}-{number}" for number in count(1))
    return (name for name in names if name not in flown and name not in given)


def _orders(allocation: ChartAllocation, placements: Sequence[Placement], keep_out: KeepOut) -> list[Order]:
    case, orders = allocation.case, []
    placements = sorted(placements, key=lambda placement: allocation.sorties.index(placement.sortie))
    names = _fresh_names({search.name for search in case.flown}, {area.name for area in case.areas})
    in_turn = chances_in_turn(allocation.belief, routes_of(placements))
    for placement, chances in zip(placements, in_turn, strict=True):
        area = case.area_of(placement.sortie.key)
        name, locked = (area and area.name) or next(names), bool(area and area.locked)
        warnings = tuple(_warnings(placement, placements, keep_out))
        orders.append(Order(case.grid.chart.projection, name, placement, locked, chances, warnings))
    return orders


def _warnings(placement: Placement, placements: Sequence[Placement], keep_out: KeepOut) -> Iterator[str]:
    sortie = placement.sortie
    coverage = float(sortie.widths_nm.max() / placement.route.spacing_nm)
    yield from (f"Move this area: {breach}." for breach in keep_out.breaches(placement, placements))
    if placement.cut_short:
        yield "The area is too large for the time on scene, and the route is cut short."
    if coverage < _UNSATISFACTORY_COVERAGE:
        shown = f"{coverage:.2f}"
        just = "just under " if float(shown) >= _UNSATISFACTORY_COVERAGE else ""
        yield f"Coverage is {just}{shown}; under {_UNSATISFACTORY_COVERAGE} is rated unsatisfactory."
    for earlier in placements:
        if earlier.sortie.unit is sortie.unit and earlier.sortie.end == sortie.start:
            transit_nm = abs(placement.route.points_nm[0] - earlier.route.points_nm[-1])
            share = transit_nm / sortie.unit.craft.speed_kn / sortie.hours
            if share > 0.05:
                yield (
                    f"The CSP is {transit_nm:.1f} NM from the end of this unit's last area. "
                    f"The transit, {percent(share)} of this sortie's time, is not counted."
                )
