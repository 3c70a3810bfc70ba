"""Remarks on the log and the clock: what has happened, and what is due."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.log import Found
from survsearch.notation.times import format_day, format_lapse, utc_now
from survsearch.reports.log_lines import amendment_text, forecast_misses, found_text, overdue_text
from survsearch.reports.remarks.on_zones import remarks_on_cut_orders
from survsearch.reports.remarks.remark import Remark, Remedy, note, warning
from survsearch.sorties.amendment import Amendment
from survsearch.sorties.tasking import Tasking, are_proposals_old, overdue_orders

# How far a live case may be ahead of the computer's clock. It is an assumption of how much clocks differ.
_CLOCK_TOLERANCE = timedelta(minutes=5)


def remarks_on_log(tasking: Tasking) -> Iterator[Remark]:
    """Yield what needs the planner's attention now, the most urgent first, and then what the buoys show."""
    case = tasking.allocation.case
    if case.log.found:
        yield from _on_closed_case(tasking, case.log.found)
        return

    # A unit that is heading into a zone comes before all else.
    yield from remarks_on_cut_orders(tasking)
    yield from _on_amendments(amendment for amendment in tasking.amendments if amendment.zones)
    yield from _on_clock(case)

    if are_proposals_old(tasking):
        age = format_lapse(case.time_now() - case.planned_from)
        yield warning(
            "log",
            f"These proposals were made {age} ago. Plan again before you issue them.",
            remedy="plan_again",
        )

    for order in overdue_orders(case):
        yield warning("log", overdue_text(order, case.time_now()), remedy="report", sortie=order.area.sortie)

    yield from _on_amendments(amendment for amendment in tasking.amendments if not amendment.zones)

    if Availability(case).is_assumed and tasking.allocation.sorties:
        yield warning(
            "log",
            "The units' times have run out, so the next search assumes their usual ones. "
            "Check them under Units.",
            remedy="units",
        )

    for text in forecast_misses(case):
        yield note("log", text, remedy="log")


def _on_amendments(amendments: Iterable[Amendment]) -> Iterator[Remark]:
    for amendment in amendments:
        yield warning("log", amendment_text(amendment), remedy="amend", sortie=amendment.order.sortie.key)


def _on_closed_case(tasking: Tasking, found: Found) -> Iterator[Remark]:
    """Yield where the survivor was found, and the units that still have orders."""
    case = tasking.allocation.case
    yield note("log", found_text(case, tasking.allocation.belief, found), remedy="log")

    # A unit that has several orders is named once.
    units_out = dict.fromkeys(order.unit.name for order in case.log.open_orders.values())
    if units_out:
        yield warning("log", f"Recall {', '.join(units_out)}.", remedy="log")


def _on_clock(case: ChartedCase) -> Iterator[Remark]:
    """Warn if a live case plans from a time that the computer's clock has not reached."""
    if not case.is_live:
        return
    now = utc_now()
    lead = case.planned_from - now
    if lead <= _CLOCK_TOLERANCE:
        return

    remedy: Remedy
    if case.grid.chart.start > now:
        advice = "correct the incident's time"
        remedy = "incident"
    else:
        advice = "retract the entries made while the clock was wrong, and plan again"
        remedy = "log"
    yield warning(
        "log",
        f"The case is {format_lapse(lead)} ahead of this computer's clock. "
        f"It plans nothing before {format_day(case.planned_from)}. If the computer is right, {advice}.",
        remedy=remedy,
    )
