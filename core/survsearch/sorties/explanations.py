"""What a crew is told about the other units: who flies above or below it, and why its own task is small."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from survsearch.allocation.schedule import flies_above
from survsearch.notation.numbers import chance
from survsearch.sorties.cuts import LEAST_TIME_FOR_AN_AREA, time_to_spare
from survsearch.sorties.keep_out import share_the_scene
from survsearch.sorties.order import Order
from survsearch.sorties.patterns.track_line import TRACK_LINES

# These say what is worth explaining, and are assumptions.
# An area is poor if it holds less than this share of the probability.
_POOR_CONTAINMENT = 0.05
# Earlier orders are the reason once they have at least this chance of a find between them.
_MOSTLY_SEARCHED = 0.5

_KEEP_APART = "Stay at least"  # opens each sentence on the separation of aircraft
_FOR_THE_PLANNER = " Tell this crew before you issue the other order."


def separations_for_crew(order: Order) -> list[str]:
    """Return those of an order's explanations that keep aircraft apart, in the words for its crew."""
    return [
        text.removesuffix(_FOR_THE_PLANNER) for text in order.explanations if text.startswith(_KEEP_APART)
    ]


def with_explanations(orders: Sequence[Order]) -> list[Order]:
    """Return the orders, which are in order of time, each with what it must be told about the others."""
    explained = []
    found_before = 0.0
    for order in orders:
        texts = list(_separations(order, orders))
        if not (order.issued or order.locked):
            texts += [_why_poor(order, orders, found_before), _why_it_ends_early(order)]
        explained.append(replace(order, explanations=tuple(text for text in texts if text)))
        found_before += order.chances.pos
    return explained


def _separations(order: Order, orders: Sequence[Order]) -> Iterator[str]:
    """Yield a sentence for each aircraft that is on scene with this one, and is kept apart only by height."""
    ours = order.sortie.unit.craft
    told = set()
    for other in orders:
        theirs = other.sortie.unit.craft
        is_together = other.start < order.end and order.start < other.end
        if not (is_together and order.sortie.is_near(other.sortie)):
            continue
        if flies_above(ours, theirs):
            rule = f"{_KEEP_APART} {ours.above_helicopters_ft} ft above"
        elif flies_above(theirs, ours):
            rule = f"{_KEEP_APART} {theirs.above_helicopters_ft} ft below"
        else:
            continue

        text = (
            f"{rule} {other.sortie.unit.name}, which may be over the same water at {theirs.altitude_ft} ft."
        )
        if order.issued and not other.issued:
            text += _FOR_THE_PLANNER
        if text not in told:
            told.add(text)
            yield text


def _why_poor(order: Order, orders: Sequence[Order], found_before: float) -> str:
    """Say why an order has a small chance, or nothing if its area holds enough of the probability."""
    chances = order.chances
    is_night_track_line = (
        "day" not in order.sortie.lights and order.placement.rectangle.pattern in TRACK_LINES
    )
    if is_night_track_line and chances.pos < _POOR_CONTAINMENT:
        return (
            "The chance here is small because little can be seen in the dark. The route is searched first "
            "in case they show a light or a flare."
        )
    if max(chances.poc, chances.pos) >= _POOR_CONTAINMENT:
        return ""
    rivals = [
        other
        for other in orders
        if share_the_scene(order.sortie, other.sortie)
        and order.sortie.is_near(other.sortie)
        and other.chances.poc > chances.poc
    ]
    if found_before >= _MOSTLY_SEARCHED:
        reason = (
            f"the orders before it have a chance of {chance(found_before)}, and it covers what they leave"
        )
    elif rivals:
        best = max(rivals, key=lambda other: other.chances.poc)
        reason = f"{best.sortie.unit.name} has better water in {best.name}, and the two must keep apart"
    else:
        reason = "this unit can cover only a small part of where the survivor may be by then"
    return f"The chance here is small because {reason}."


def _why_it_ends_early(order: Order) -> str:
    """Say that a unit's time is given back, or nothing if its order fills its sortie."""
    if time_to_spare(order.placement) < LEAST_TIME_FOR_AN_AREA:
        return ""
    return (
        f"The pattern is complete at {order.end:%H:%M}Z, and no further area is planned for the time until "
        f"{order.sortie.end:%H:%M}Z. Report, and the coordinator will task or release you."
    )
