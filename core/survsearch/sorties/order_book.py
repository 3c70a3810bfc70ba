"""Turn a plan's placements into its orders: name them, work out their chances, and warn of poor areas."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.searches import Area
from survsearch.search.score import RouteChances, chances_in_turn
from survsearch.sorties.keep_out import KeepOut
from survsearch.sorties.order import Order
from survsearch.sorties.order_chances import pos_if_each_object
from survsearch.sorties.place_in_line import broken_line_warnings
from survsearch.sorties.placement import Placement, areas_of, routes_of
from survsearch.sorties.spacing import LEAST_COVERAGE
from survsearch.sorties.zone_checks import zone_warnings

# When an area that the planner has placed gets a warning. These are assumptions.
_LEAST_SHARE_FLOWN = 0.8
_NEGLIGIBLE_CHANCE = 0.002
# Low coverage is no fault of the area while the legs are about as close as the unit can steer them.
_NEARLY_CLOSEST_SPACING = 1.2


def orders_for(
    allocation: ChartAllocation,
    placements: Iterable[Placement],
    keep_out: KeepOut,
    kept: Mapping[Sortie, Area],
) -> list[Order]:
    """Make the orders, in the order of their sorties. `kept` has the areas that the case holds in place.

    Each order's chances are those that it has if the orders before it find nothing.
    """
    in_turn = sorted(placements, key=lambda placement: allocation.sorties.index(placement.sortie))
    area_tests = [placement.rectangle.holds for placement in in_turn]
    sample = allocation.belief.held_out
    overall = chances_in_turn(sample, routes_of(in_turn), area_tests)
    by_object = pos_if_each_object(sample, routes_of(in_turn), allocation.case.objects)
    all_chances = [replace(own, pos_if_object=pos) for own, pos in zip(overall, by_object, strict=True)]
    fresh_names = _fresh_names(allocation.case)

    orders = []
    for placement, chances in zip(in_turn, all_chances, strict=True):
        sortie = placement.sortie
        if sortie.issued:
            _, entry = sortie.issued
            name = entry.name
        else:
            name = next(fresh_names)
        is_locked = sortie in kept and kept[sortie].locked
        warnings = tuple(_warnings_on(placement, chances, in_turn, keep_out)) if is_locked else ()
        warnings += broken_line_warnings(placement, in_turn)
        now_s = allocation.case.planned_from.timestamp()
        warnings += tuple(zone_warnings(placement, allocation.belief.waters.zones, now_s))
        is_followed = any(_follows_on(other.sortie, sortie) for other in in_turn)
        orders.append(
            Order(allocation.case, name, placement, is_locked, chances, warnings, is_followed=is_followed)
        )
    return orders


def _follows_on(later: Sortie, sortie: Sortie) -> bool:
    """Tell whether a proposal comes after a sortie on the same trip of the same unit."""
    is_same_trip = later.unit.answers_to(sortie.unit.name) and later.trip.start == sortie.trip.start
    return is_same_trip and not later.issued and later.start > sortie.start


def _fresh_names(case: ChartedCase) -> Iterator[str]:
    """Yield A-1, A-2 and so on, or B-1 once an A has been flown. No name that the log has is used again."""
    flown = {search.name for search in case.flown}
    issued = {entry.name for entry in case.log.entries if isinstance(entry, OrderIssued)}
    letter = _next_letter(flown)
    for number in count(1):
        name = f"{letter}-{number}"
        if name not in flown and name not in issued:
            yield name


def _next_letter(flown_names: Collection[str]) -> str:
    """Return the letter after the last that any flown search's name begins with. Z is followed by Z."""
    letters = [name[:1] for name in flown_names if "A" <= name[:1] <= "Z"]
    if not letters:
        return "A"
    return min(chr(ord(max(letters)) + 1), "Z")


def _warnings_on(
    placement: Placement, chances: RouteChances, placements: Iterable[Placement], keep_out: KeepOut
) -> Iterator[str]:
    """Yield what is wrong with an area that the planner has placed."""
    sortie = placement.sortie
    for breach in keep_out.breaches(sortie, placement.rectangle, areas_of(placements)):
        yield f"Move this area: {breach}."

    if placement.rectangle.fills_its_area and placement.share_flown < _LEAST_SHARE_FLOWN:
        yield "The area is too large for the time on scene, and the route is cut short."

    if chances.poc < _NEGLIGIBLE_CHANCE and chances.pos < _NEGLIGIBLE_CHANCE:
        yield "Almost no path comes into this area."

    could_be_closer = placement.spacing_nm > _NEARLY_CLOSEST_SPACING * sortie.unit.craft.closest_legs_nm
    if placement.is_thin and could_be_closer:
        yield f"Coverage is under {LEAST_COVERAGE}, which is rated unsatisfactory."
