"""Remarks on when the units leave: what sending the first at once costs, and why others are held back."""

from collections.abc import Iterator

from survsearch.allocation.availability import Availability
from survsearch.allocation.departures.reasons import waits_of
from survsearch.analysis.waiting import Waiting
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_day
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.sorties.tasking import Tasking


def remarks_on_departures(tasking: Tasking, waiting: Waiting | None) -> Iterator[Remark]:
    """Yield the offer to wait, if it has been worked out, and a note for each unit that is held back."""
    case = tasking.allocation.case
    if waiting and waiting.offer:
        offer = waiting.offer
        on_scene = offer.wait.trip.start
        is_same_day = on_scene.date() == case.planned_from.date()
        when = f"{on_scene:%H%M}Z" if is_same_day else format_day(on_scene)
        if offer.wait.awaited != "first light":
            # Or the time would be read as that at which the daylight or the better weather comes.
            when = f"on scene {when}"
        yield warning(
            "sorties",
            f"Waiting for {offer.wait.awaited} ({when}) would raise found alive from "
            f"{chance(tasking.score.probability_found_alive)} to {chance(offer.found_alive)}. "
            "But a unit that is on scene earlier can answer a signal, and give survivors hope.",
            remedy="wait",
        )

    available = Availability(case)
    for unit in case.units:
        ordered = [order.sortie.trip for order in tasking.orders if order.sortie.unit.name == unit.name]
        waits = [wait for wait in waits_of(case, available, unit) if wait.trip in ordered]
        phrases = [f"for {wait.awaited} (on scene {format_day(wait.trip.start)})" for wait in waits]
        if phrases:
            yield note("sorties", f"{unit.name} waits {', and then '.join(phrases)}.", remedy="orders")
