"""A case's orders, and what they are worth beside free effort and beside plain squares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from survsearch.allocation.allocation import Allocation
from survsearch.allocation.schedule import Sortie
from survsearch.case.case import Case
from survsearch.errors import Tick, no_tick, part_of
from survsearch.notation.numbers import percent
from survsearch.search.score import Flight, Score, Scorer
from survsearch.solver.laws import Law
from survsearch.sorties.arrangement import Arrangement, square_on_mean
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle

# Areas are fitted to at most this many points, and then scored on all.
_MOST_POINTS = 6000
_UNSATISFACTORY_COVERAGE = 0.5


@dataclass(frozen=True, eq=False)
class Tasking:
    allocation: Allocation
    orders: list[Order]
    left_out: list[tuple[Sortie, str]]
    score: Score
    square_reward: float  # the same sorties in squares of coverage 1, heedless of land and of each other
    scorer: Scorer
    keep_out: KeepOut

    @property
    def cumulative_pos(self) -> float:
        return self.orders[-1].cumulative_pos if self.orders else self.allocation.found_so_far

    def order_for(self, sortie: Sortie) -> Order | None:
        return next((order for order in self.orders if order.sortie is sortie), None)

    def share_of_free(self, reward: float) -> str:
        free = self.allocation.plan.expected_reward
        return f"{100 * reward / free:.1f} %" if free > 0 else "n/a"

    def trial(self, sortie: Sortie, rectangle: Rectangle) -> tuple["Tasking", list[str]]:
        """With one area moved and the rest as they are; and the rules that it breaks for good."""
        flight = self.scorer.fly(sortie, rectangle)
        others = [order for order in self.orders if order.sortie is not sortie]
        flights = [flight, *(order.flight for order in others)]
        moved = replace(
            self,
            orders=_orders(self.allocation, flights, self.scorer, self.keep_out),
            score=self.scorer.score(flights),
        )
        return moved, self.keep_out.breaches(flight, [order.flight for order in others if order.locked])


def assign_areas(allocation: Allocation, tick: Tick = no_tick) -> Tasking:
    case, sorties = allocation.case, allocation.posed.sorties
    scorer, keep_out = Scorer(allocation), KeepOut(case)
    quick = Scorer(allocation, _MOST_POINTS) if len(scorer.weight) > _MOST_POINTS else scorer
    required = [each for each in sorties if each.key in case.required]
    fixed = _kept_areas(case, sorties, quick, keep_out)
    arrangement = Arrangement(quick, keep_out, fixed, required)
    free = [each for each in sorties if each not in fixed and (each.widths_nm.any() or each in required)]
    arrangement.arrange(free, part_of(tick, 0.05, 0.9))
    flights = []
    for flight in arrangement.flights.values():
        tick(0.9)
        flights.append(flight if quick is scorer else scorer.fly(flight.sortie, flight.rectangle))
    squares = []
    for flight in flights:
        tick(0.95)
        square = square_on_mean(scorer, flight.sortie)
        squares.append(scorer.fly(flight.sortie, square) if square else flight)
    score, square_score = scorer.score(flights), scorer.score(squares)
    squares_may_fly = not fixed and not any(keep_out.breaches(each, squares) for each in squares)
    if squares_may_fly and square_score.expected_reward > score.expected_reward:
        flights, score = squares, square_score
    left_out = [
        (each, arrangement.reasons.get(each) or f"its sweep width is {each.widths[0].working}")
        for each in sorties
        if each not in arrangement.flights
    ]
    orders = _orders(allocation, flights, scorer, keep_out)
    return Tasking(allocation, orders, left_out, score, square_score.expected_reward, scorer, keep_out)


def _kept_areas(
    case: Case, sorties: Sequence[Sortie], scorer: Scorer, keep_out: KeepOut
) -> dict[Sortie, Rectangle]:
    """Locked areas stay whatever they break. An unlocked one gives way to them."""
    kept: list[Flight] = []
    for area in sorted(case.areas, key=lambda area: not area.locked):
        if sortie := next((each for each in sorties if each.key == area.sortie), None):
            flight = scorer.fly(sortie, Rectangle.of_area(area, case.grid.placed.projection))
            if area.locked or not keep_out.breaches(flight, kept):
                kept.append(flight)
    return {flight.sortie: flight.rectangle for flight in kept}


def _fresh_names(case: Case) -> Iterator[str]:
    """A-1, A-2, and B-1 once an A has been flown."""
    last = max((each.name[:1] for each in case.flown if "A" <= each.name[:1] <= "Z"), default="@")
    taken = {each.name for each in case.flown} | {each.name for each in case.areas}
    names = (f"{min(chr(ord(last) + 1), 'Z')}-{number}" for number in count(1))
    return (name for name in names if name not in taken)


def _orders(
    allocation: Allocation, flights: Sequence[Flight], scorer: Scorer, keep_out: KeepOut
) -> list[Order]:
    case, unfound, orders = allocation.case, scorer.weight, []
    flights = sorted(flights, key=lambda flight: allocation.posed.sorties.index(flight.sortie))
    names = _fresh_names(case)
    for flight in flights:
        sortie, found = flight.sortie, 1 - flight.miss.prod(axis=0)
        coverages = sortie.widths_nm / flight.route.spacing_nm
        usual_pod = 1 - Law(sortie.unit.law, sortie.unit.ceiling).miss(coverages)
        # A path that drifts in or out counts as contained by the share of a full search that it gets.
        contained = np.minimum(found / np.maximum(usual_pod, 1e-12)[scorer.search_object], 1)
        poc, pos = float(unfound @ contained), float(unfound @ found)
        unfound = unfound * (1 - found)
        cumulative = 1 - (1 - allocation.found_so_far) * float(unfound.sum())
        area = next((each for each in case.areas if each.sortie == sortie.key), None)
        name, locked = (area and area.name) or next(names), bool(area and area.locked)
        warnings = tuple(_warnings(flight, flights, float(coverages.max()), keep_out))
        orders.append(Order(case, name, flight, locked, poc, pos, cumulative, warnings))
    return orders


def _warnings(flight: Flight, flights: Sequence[Flight], coverage: float, keep_out: KeepOut) -> Iterator[str]:
    yield from (f"Move this area: {breach}." for breach in keep_out.breaches(flight, flights))
    if flight.cut_short:
        yield "The area is too large for the time on scene, and the route is cut short."
    if coverage < _UNSATISFACTORY_COVERAGE:
        shown = f"{coverage:.2f}"
        just = "just under " if float(shown) >= _UNSATISFACTORY_COVERAGE else ""
        yield f"Coverage is {just}{shown}; under {_UNSATISFACTORY_COVERAGE} is rated unsatisfactory."
    sortie = flight.sortie
    for earlier in flights:
        if earlier.sortie.unit is sortie.unit and earlier.sortie.end == sortie.start:
            transit_nm = abs(flight.route.points_nm[0] - earlier.route.points_nm[-1])
            share = transit_nm / sortie.unit.vehicle.speed_kn / sortie.hours
            if share > 0.05:
                yield (
                    f"The CSP is {transit_nm:.1f} NM from the end of this unit's last area. "
                    f"The transit, {percent(share)} of this sortie's time, is not counted."
                )
