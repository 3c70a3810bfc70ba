"""A case's orders, and what they are worth on paths that they were not fitted to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.departures.rules import TripRules
from survsearch.allocation.departures.worth_of_hours import EffortMap, weighed_inputs, worth_of_hours
from survsearch.allocation.first_light import first_light_sorties
from survsearch.allocation.schedule import Sortie, in_order_of_time, sortie_for
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.searches import Area
from survsearch.errors import Tick, no_tick, part_of
from survsearch.search.score import Score, score
from survsearch.sorties.abreast import with_ships_abreast
from survsearch.sorties.amendment import Amendment, amendments_for
from survsearch.sorties.arrangement import Arrangement
from survsearch.sorties.explanations import with_explanations
from survsearch.sorties.held_areas import HeldAreas, held_areas
from survsearch.sorties.insertion import Insertion
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.manual_method import ManualMethod, ManualShare
from survsearch.sorties.openers import openers_of, sent_at_once_in_the_dark
from survsearch.sorties.order import Order
from survsearch.sorties.order_book import orders_for
from survsearch.sorties.placement import areas_of, place, routes_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router

# These are assumptions about a live case.
# Proposals are stale once the clock has run on this far since they were made,
STALE_AFTER = timedelta(minutes=10)
# but that matters only to a sortie that starts within this time.
_SOON = timedelta(hours=3)
# An order is overdue if nothing is reported within this time of its end.
_REPORT_WITHIN = timedelta(minutes=30)

# The shares of the whole job that are reported as done at each stage.
_ARRANGING_FROM = 0.05
_ARRANGING_UNTIL = 0.9
_FINISHING_AT = 0.95


class LeftOut(NamedTuple):
    """A sortie that has no order."""

    sortie: Sortie
    reason: str


class Trial(NamedTuple):
    """What would come of moving one area."""

    tasking: "Tasking"  # unchanged if the area cannot be routed
    breaches: list[str]  # why the area may not go there, if it may not


@dataclass(frozen=True, eq=False)
class Tasking:
    """All of a case's orders."""

    allocation: ChartAllocation
    orders: list[Order]  # in the order of their sorties
    left_out: list[LeftOut]
    score: Score  # on the paths that were held out from choosing the areas
    manual: ManualMethod  # at the likeliest site; its `at_site` gives the others
    manual_areas: dict[Sortie, ManualShare]  # where the manual method would send the same sorties
    keep_out: KeepOut
    router: Router
    kept: dict[Sortie, Area]  # held in place by the planner's hand, or since an order was issued
    amendments: list[Amendment]

    @cached_property
    def manual_score(self) -> Score:
        """Score the same sorties in the manual method's areas, heedless of land and of transits."""
        placements = [place(sortie, share.strip) for sortie, share in self.manual_areas.items()]
        return score(self.allocation.belief.held_out, routes_of(placements))

    @property
    def cumulative_pos(self) -> float:
        """Return the chance of a find by all the searches so far and all the orders."""
        if not self.orders:
            return self.allocation.belief.found_so_far
        return self.orders[-1].chances.cumulative_pos

    def order_for(self, sortie: Sortie) -> Order | None:
        return next((order for order in self.orders if order.sortie is sortie), None)

    def trial(self, sortie: Sortie, rectangle: Rectangle) -> Trial:
        """Try one sortie in another area, with the other areas as they are.

        To overlap a mere proposal is no breach, since a proposal can be made again elsewhere.
        """
        issued = [order.placement for order in self.orders if order.issued]
        areas = areas_of(order.placement for order in self.orders if not order.issued)
        areas[sortie] = rectangle
        chain = self.router.chained(issued, areas)
        if sortie in chain.reasons:
            return Trial(self, [chain.reasons[sortie]])

        projection = self.allocation.case.grid.chart.projection
        kept = self.kept | {sortie: rectangle.as_area(sortie.key, projection, locked=True)}
        tried = replace(
            self,
            orders=with_explanations(orders_for(self.allocation, chain.placements, self.keep_out, kept)),
            manual_areas=self.manual.areas_for([placement.sortie for placement in chain.placements]),
            score=score(self.allocation.belief.held_out, routes_of(chain.placements)),
        )
        immovable = areas_of(order.placement for order in self.orders if order.locked or order.issued)
        return Trial(tried, self.keep_out.breaches(sortie, rectangle, immovable))


def are_proposals_old(tasking: Tasking) -> bool:
    """Return whether a live case's clock has run on far enough to change a proposal."""
    case = tasking.allocation.case
    now = case.time_now()
    if now - case.planned_from <= STALE_AFTER:
        return False
    return any(not sortie.issued and sortie.start < now + _SOON for sortie in tasking.allocation.sorties)


def overdue_orders(case: ChartedCase) -> list[OrderIssued]:
    """Return the issued orders that ended a while ago, and have had no report."""
    now = case.time_now()
    return [order for order in case.log.open_orders.values() if order.on_scene.end + _REPORT_WITHIN <= now]


def assign_areas(allocation: ChartAllocation, tick: Tick = no_tick) -> Tasking:
    """Give each of an allocation's sorties an order, or a reason why it has none.

    Some sorties may be cut into parts, which the tasking's own allocation lists in their place.
    """
    allocation = _with_whole_sorties(allocation)
    case = allocation.case
    belief = allocation.belief
    keep_out = KeepOut(belief.waters)
    router = Router(case, belief.fitted)

    held = held_areas(case, allocation.sorties, keep_out, router)
    areas, reasons = _choose_areas(allocation, held, keep_out, router, tick)
    allocation = _with_parts(allocation, [*areas, *reasons])
    areas = with_ships_abreast(areas, held.issued, held.kept, router, keep_out, belief.fitted)

    # A held area may follow a new one, so chain them all in order of time. The router remembers the rest.
    chain = router.chained(held.issued, areas)
    tasked = [placement.sortie for placement in chain.placements]
    left_out = _left_out(allocation.sorties, tasked, reasons | chain.reasons)

    # The sample keeps what each route detects. That is slow to work out, so allow a cancel between routes.
    for placement in chain.placements:
        tick(_FINISHING_AT)
        belief.held_out.detection_of(placement.route)

    orders = with_explanations(orders_for(allocation, chain.placements, keep_out, held.kept))
    manual = ManualMethod(case, belief)
    finishing = part_of(tick, _FINISHING_AT, _FINISHING_AT)
    return Tasking(
        allocation=allocation,
        orders=orders,
        left_out=left_out,
        score=score(belief.held_out, routes_of(chain.placements)),
        manual=manual,
        manual_areas=manual.areas_for(tasked),
        keep_out=keep_out,
        router=router,
        kept=held.kept,
        amendments=list(amendments_for(allocation, orders, keep_out, router, finishing)),
    )


class _Chosen(NamedTuple):
    """What has become of the sorties that are not issued."""

    areas: dict[Sortie, Rectangle]
    reasons: dict[Sortie, str]  # of those that were tried, and got no area


def _choose_areas(
    allocation: ChartAllocation, held: HeldAreas, keep_out: KeepOut, router: Router, tick: Tick
) -> _Chosen:
    """Choose an area for each sortie that is not issued. A sortie may come back cut into parts."""
    case = allocation.case
    required = _required_sorties(allocation)
    free = [sortie for sortie in allocation.sorties if not sortie.issued and sortie not in held.kept]
    worth_placing = [sortie for sortie in free if _can_see(sortie) or sortie in required]
    sorties_by_unit = _by_unit(case, worth_placing)

    openers = openers_of(allocation)
    must_go = [*required, *sent_at_once_in_the_dark(allocation)]

    effort_maps = _effort_maps(case, worth_placing)
    arrangement = Arrangement(
        allocation.belief.fitted, keep_out, router, held.placements, must_go, effort_maps
    )
    arranging = part_of(tick, _ARRANGING_FROM, _ARRANGING_UNTIL)
    insertion = Insertion(
        arrangement, allocation, openers, required, arranging, may_cut=not held.holds_proposals
    )
    insertion.add_units(sorties_by_unit)
    reasons = arrangement.reasons | held.reasons

    areas = {}
    for sortie, placement in arrangement.placements.items():
        if sortie.issued:
            continue
        # While the proposals are held as they were seen, a newcomer would change their names.
        if held.holds_proposals and sortie not in held.kept and sortie not in required:
            reasons[sortie] = "the other areas are being held as they are. Re-optimise to place it"
        else:
            areas[sortie] = placement.rectangle
    return _Chosen(areas, reasons)


def _by_unit(case: ChartedCase, sorties: Sequence[Sortie]) -> list[list[Sortie]]:
    """Group sorties by their units, in the order of the case's list."""
    by_name: dict[str, list[Sortie]] = {unit.name: [] for unit in case.units}
    for sortie in sorties:
        by_name.setdefault(sortie.unit.name, []).append(sortie)
    return [own for own in by_name.values() if own]


def _with_whole_sorties(allocation: ChartAllocation) -> ChartAllocation:
    """Return an allocation with its sorties as they were scheduled, before an earlier tasking cut any."""
    if not any(sortie.cut_from for sortie in allocation.sorties):
        return allocation
    wholes = dict.fromkeys(sortie.whole for sortie in allocation.sorties)
    return replace(allocation, sorties=list(wholes))


def _with_parts(allocation: ChartAllocation, tried: Collection[Sortie]) -> ChartAllocation:
    """Return an allocation in which each sortie that has been cut is replaced by its parts."""
    parts = [sortie for sortie in tried if sortie.cut_from]
    if not parts:
        return allocation
    sorties = []
    for whole in allocation.sorties:
        sorties += [part for part in parts if part.cut_from is whole] or [whole]
    return replace(allocation, sorties=in_order_of_time(allocation.case, sorties))


def _effort_maps(case: ChartedCase, sorties: Sequence[Sortie]) -> dict[Sortie, EffortMap]:
    """Return where FAB searches during each of the first unit's sorties, if that unit searches alone.

    The first unit is placed before the others, and its areas must not depend on who is added to the list.
    FAB lets units overlap, so its map would be a poor guide for those that must fit in around it.
    """
    own = [sortie for sortie in sorties if sortie.unit.name == case.units[0].name]
    if not own:
        return {}
    alone = case if len(case.units) == 1 else case.changed(units=case.units[:1])
    worth = case.memo.recall(
        "worth of the first unit's hours",
        weighed_inputs(alone),
        lambda: worth_of_hours(alone, TripRules(alone)),
    )
    return {sortie: worth.effort_map(sortie) for sortie in own}


def _can_see(sortie: Sortie) -> bool:
    """Return whether a sortie has any sweep width, for any search object."""
    return bool(sortie.widths_nm.any())


def _required_sorties(allocation: ChartAllocation) -> list[Sortie]:
    """Return the sorties that the planner or doctrine wants flown, whether or not they pay."""
    matches = [sortie_for(key, allocation.sorties, allocation.case) for key in allocation.case.required]
    wanted = [sortie for sortie in matches if sortie]
    at_first_light = first_light_sorties(allocation.case, allocation.sorties)
    return wanted + [sortie for sortie in at_first_light if sortie not in wanted]


def _left_out(
    sorties: Sequence[Sortie], tasked: Collection[Sortie], reasons: Mapping[Sortie, str]
) -> list[LeftOut]:
    """Give each sortie that has no order its reason. One that has none was never tried: it cannot see."""
    left_out = []
    for sortie in sorties:
        if sortie not in tasked:
            blind = f"its sweep width is {sortie.widths[0].working}. It needs better visibility, or radar"
            left_out.append(LeftOut(sortie, reasons.get(sortie, blind)))
    return left_out
