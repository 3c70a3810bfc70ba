"""The one sentence that tells the planner what to do next.

Several things may be due at once. The most urgent is given, in this order: a unit in danger, a report that
is due, a plan that is out of date, a better order for a unit that is out, and the next order to issue.
The remarks give all the rest.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from survsearch.analysis.results import Results
from survsearch.case.case import Case, ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.notation.times import format_day, format_lapse, to_minute
from survsearch.reports.remarks.on_zones import remarks_on_cut_orders
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking, are_proposals_old

# An order can wait for another's report if that is due this long before its unit sets out. It is an
# assumption, which trades a plan that knows of the miss against notice for the crew.
_NOTICE_FOR_A_CREW = timedelta(hours=1)
_JUST_NOW = timedelta(minutes=1)


class Step(NamedTuple):
    """What to do next on a chart."""

    sentence: str
    area: str | None = None  # the name of the order that it asks to have issued or reported, if any


def next_step(case: Case, results: Results | None, *, is_refused: bool = False) -> str:
    """Say what to do next, or nothing if that must wait for a plan.

    The `results` are those of this very case, as far as they go. `is_refused` says that the solver
    refused the case, so that none will come.
    """
    if isinstance(case, ChartedCase) and case.log.found:
        return _after_the_find(case)
    if case.n_paths == 0:
        return "Draw a path that the survivor may take."
    if not case.units:
        return "Add a unit, under Units."

    if isinstance(case, ChartedCase):
        step = _on_chart(case, results).sentence
    else:
        step = _on_plain_grid(results)
    if is_refused and not step:
        return "There is no plan. Correct the case as the warning says."
    return step


def area_to_act_on(case: ChartedCase, results: Results | None) -> str | None:
    """Return the name of the order that the next step is to issue or to report, if it is either."""
    if case.log.found:
        return None
    return _on_chart(case, results).area


def _after_the_find(case: ChartedCase) -> str:
    """Say whom to recall, or that only the review is left."""
    units_out = list(dict.fromkeys(order.unit.name for order in case.log.open_orders.values()))
    if len(units_out) == 1:
        return f"Recall {units_out[0]}: the survivor is found."
    if units_out:
        return f"Recall all {len(units_out)} units: the survivor is found."
    return "Export the review: the case is closed."


def _on_plain_grid(results: Results | None) -> str:
    """Say how to read a plain grid's plan, or what to change if it is empty."""
    if results is None:
        return ""
    last_period = results.allocation.plan.stopping_time
    if last_period == 0:
        return "Check the value and the costs under Tables: no search pays."
    return f"Search as the Effort table shows, and stop after period {last_period}."


def _on_chart(case: ChartedCase, results: Results | None) -> Step:
    """Say what an open case on a chart needs most urgently."""
    now = case.time_now()
    tasking = results.tasking if results else None
    if tasking and (warning := _unit_in_danger(tasking)):
        return Step(warning)

    awaited = min(case.log.open_orders.values(), key=lambda order: order.on_scene.end, default=None)
    if awaited and awaited.on_scene.end <= now:
        return Step(_report_due(awaited, now), awaited.name)
    if results is None or tasking is None:
        return Step("")

    if are_proposals_old(tasking):
        return Step(f"Plan again: these proposals are {format_lapse(now - case.planned_from)} old.")
    if tasking.amendments:
        return Step(f"Amend {tasking.amendments[0].order.name}: another area would find more.")

    proposals = [order for order in tasking.orders if not order.issued]
    proposal = min(proposals, key=_sets_out, default=None)
    if awaited and (proposal is None or awaited.on_scene.end + _NOTICE_FOR_A_CREW <= _sets_out(proposal)):
        ends = _clock(awaited.on_scene.end, now)
        return Step(f"Wait for the report of {awaited.name}, which ends at {ends}.")
    if proposal:
        return Step(_issue(proposal, now), proposal.name)
    return Step(_with_no_orders(results))


def _unit_in_danger(tasking: Tasking) -> str:
    """Say what to do about an issued order that enters a zone, or nothing if none does."""
    for amendment in tasking.amendments:
        if amendment.zones:
            return f"Amend {amendment.order.name} at once: it enters a zone."

    cut_sorties = {remark.sortie for remark in remarks_on_cut_orders(tasking)}
    for order in tasking.orders:
        if order.sortie.key in cut_sorties:
            return f"Call {order.sortie.unit.name} at once: {order.name} enters a zone."
    return ""


def _report_due(order: OrderIssued, now: datetime) -> str:
    """Ask for the report of an order that has ended."""
    lapse = now - order.on_scene.end
    if lapse < _JUST_NOW:
        return f"Report {order.name}, which has just ended."
    return f"Report {order.name}, which ended {format_lapse(lapse)} ago."


def _sets_out(order: Order) -> datetime:
    """Return when an order's unit must leave for its area, or with no transit, when it starts to search."""
    return order.leave_by or order.start


def _issue(order: Order, now: datetime) -> str:
    """Ask for an order to be issued, with the time that makes it urgent."""
    issue = f"Issue {order.name} to {order.sortie.unit.name}"
    if order.leave_by is None:
        return f"{issue}, to start at {_clock(order.start, now)}."
    if order.leave_by <= now:
        return f"{issue}, which must leave now."
    return f"{issue}, which must leave by {_clock(order.leave_by, now)}."


def _with_no_orders(results: Results) -> str:
    """Say what to do when no unit is out and none is proposed. It never tells the planner to stop."""
    outlook = results.outlook
    if outlook is None:
        return ""
    if outlook.can_search and outlook.pays_until is not None and outlook.pays_until <= outlook.start:
        return "Review the case: by its figures, no more search pays."
    return "Check the units and their times: no sortie is planned."


def _clock(moment: datetime, now: datetime) -> str:
    """Print a time as 06:10Z, with its day if that is not today."""
    moment = to_minute(moment)
    if moment.date() == now.date():
        return f"{moment:%H:%M}Z"
    return format_day(moment)
