"""The words that unfold from a sortie's card in the Orders panel.

A sortie has an order, or is left out of the plan, or has been flown already.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from survsearch.allocation.schedule import Sortie
from survsearch.case.searches import FlownSearch, SortieKey
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_span
from survsearch.reports.exercise import marked_after
from survsearch.reports.five_lines import BRIEFING_LABELS, five_lines
from survsearch.reports.headline import manual_working
from survsearch.reports.log_lines import amendment_text
from survsearch.reports.paper import Line, Sections, lines_of
from survsearch.reports.stop_advice import stop_advice
from survsearch.sorties.order import Order
from survsearch.sorties.order_chances import MEANING_OF_CHANCES
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking

READ_ALOUD = "To read aloud"
# These terms get no row of their own: the card or the five lines give them, or the corners imply them.
_TERMS_WITH_NO_ROW = ("Unit", "Major axis", *BRIEFING_LABELS)


@dataclass(frozen=True)
class About:
    """What is said of the selected sortie, in the order in which it is shown."""

    warnings: Sequence[str] = ()
    sections: Sections = field(default_factory=dict)
    notes: Sequence[str] = ()


def order_shown(tasking: Tasking, key: SortieKey | None) -> Order | None:
    """Return the order of the sortie that has this key or, with no key, the first order."""
    for order in tasking.orders:
        if key is None or key == order.sortie.key:
            return order
    return None


def about_sortie(tasking: Tasking, key: SortieKey | None) -> About:
    """Describe the sortie that has this key. With no key, describe the first that is still to come."""
    if order := order_shown(tasking, key):
        return _about_order(tasking, order)

    for sortie, reason in tasking.left_out:
        if key is None or key == sortie.key:
            return _about_left_out(sortie, reason)

    allocation = tasking.allocation
    for search, added_pos in zip(allocation.case.flown, allocation.belief.found_by_search, strict=True):
        if key == search.key:
            return _about_flown(search, added_pos)

    if tasking.orders:
        return About(notes=["Select a sortie to see its order."])
    return About(notes=[stop_advice(allocation)])


def _about_order(tasking: Tasking, order: Order) -> About:
    """Give an order in full. A planner may copy it into a message, so an exercise's is marked."""
    offers = [amendment_text(amendment) for amendment in tasking.amendments if amendment.order is order]

    area = marked_after(order.name, tasking.allocation.case)
    terms = [(label, text) for label, text in order.terms.items() if label not in _TERMS_WITH_NO_ROW]
    corners = Line("Corners", ", ".join(printed(corner) for corner in order.corners))
    figures = [(label, text) for label, text in order.facts.items() if label not in order.terms]
    sections = {
        READ_ALOUD: five_lines(order),
        f"{area}, {order.status}": [*lines_of(terms), corners],
        "For the planner": lines_of(figures),
    }

    by_hand = f"By the manual method: {manual_working(tasking, order)}."
    notes = [*order.notes, MEANING_OF_CHANCES, by_hand]
    return About(warnings=[*order.warnings, *offers], sections=sections, notes=notes)


def _about_left_out(sortie: Sortie, reason: str) -> About:
    """Say why a sortie has no order, and how to give it one."""
    when = format_span(sortie.start, sortie.end)
    why = f"{sortie.unit.name}, {when}, is left out: {reason}."
    return About(notes=[why, "Choose Require to task it anyway."])


def _about_flown(search: FlownSearch, added_pos: float) -> About:
    """Say how a search was flown, and what it added to the probability of success."""
    how = f"{search.name} was flown {search.note}, with nothing found."
    worth = f"It ruled out {chance(added_pos)} of the chance that there was at first."
    return About(notes=[how, worth])
