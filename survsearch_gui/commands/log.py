"""The commands that make an entry in the log. On a plain grid, which has no log, they record searches.

A *proposal* is an order that has not been issued yet. An *amendment* is a better order, which is on offer
in place of one that has been issued.
"""

from collections.abc import Callable
from functools import partial

from survsearch.case.case import ChartedCase, PaperCase
from survsearch.operations.log_edits import planned_now, retracted
from survsearch.operations.order_edits import issued
from survsearch.operations.sortie_edits import forget_last_period
from survsearch.reports.log_lines import entry_text
from survsearch.sorties.order import Order
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask
from survsearch_gui.widgets.form import FormDialog


def open_news(state: AppState, dialog_for: Callable[[AppState, ChartedCase], FormDialog]) -> None:
    """Open the dialog that `dialog_for` makes for the open case. On a plain grid, do nothing."""
    case = state.charted
    if case is not None:
        dialog_for(state, case).open()


def plan_again(state: AppState) -> None:
    """Make the plan again from the present time."""
    state.record(planned_now)


# Issuing orders. Each way to pick them returns a list, which is empty if there is nothing to issue.


def proposals(state: AppState) -> list[Order]:
    """Return every proposal of the current tasking."""
    tasking = state.document.current_tasking
    if tasking is None:
        return []
    return [order for order in tasking.orders if not order.issued]


def chosen_proposal(state: AppState) -> list[Order]:
    """Return the selected order, if it is a proposal."""
    return [order for order in proposals(state) if order is state.chosen_order]


def proposal_on_show(state: AppState) -> list[Order]:
    """Return the order that the Orders panel shows, if it is a proposal.

    That is the selected order or, with nothing selected, the first.
    """
    tasking = state.document.current_tasking
    if tasking and tasking.orders and not state.view.sortie:
        first_order = tasking.orders[0]
        if not first_order.issued:
            return [first_order]
    return chosen_proposal(state)


def chosen_amendment(state: AppState) -> list[Order]:
    """Return the better order that is on offer in place of the selected one, if there is one."""
    tasking = state.document.current_tasking
    if tasking is None:
        return []
    return [amendment.better for amendment in tasking.amendments if amendment.order is state.chosen_order]


def issue(state: AppState, which: Callable[[AppState], list[Order]]) -> None:
    """Enter in the log as issued the orders that `which` picks, and select the first of them."""
    tasking = state.document.current_tasking
    if tasking is None:
        return
    orders = which(state)
    if not orders:
        return

    state.view.set(sortie=orders[0].sortie.key)
    state.record(lambda case: issued(tasking, orders))


# Reporting a search that found nothing


def order_to_report(state: AppState) -> Order | None:
    """Return the order that a report would be about: the selected one, or the issued one that ends first."""
    chosen_order = state.chosen_order
    if chosen_order is not None:
        return chosen_order

    tasking = state.document.current_tasking
    if tasking is None:
        return None
    issued_orders = [order for order in tasking.orders if order.issued]
    return min(issued_orders, key=lambda order: order.end, default=None)


def can_report(state: AppState) -> bool:
    """Return whether there is a search to report: an order on a chart, or a current plan on a plain grid."""
    if state.charted:
        return order_to_report(state) is not None
    return state.document.current is not None


def report_search(state: AppState) -> None:
    """Open the dialog that reports a search which found nothing, if there is one to report."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs import news_dialogs, sortie_dialogs

    case = state.case
    if isinstance(case, ChartedCase):
        order = order_to_report(state)
        if order is not None:
            news_dialogs.nothing_found_dialog(state, case, order).open()
    else:
        results = state.document.current
        if results is not None:
            sortie_dialogs.searched_dialog(state, case, results.allocation).open()


# Taking an entry back


def can_retract(state: AppState) -> bool:
    """Return whether there is something to take back: a selected entry, or a plain grid's search."""
    case = state.case
    if isinstance(case, PaperCase):
        return bool(case.searched)
    return bool(state.view.entry)


def retract(state: AppState) -> None:
    """Ask whether to retract the selected entry. On a plain grid, forget the last searched period."""
    case = state.case
    if isinstance(case, PaperCase):
        state.edit("Forget search", forget_last_period)
        return

    entry_number = state.view.entry  # counted from 1
    if not entry_number:
        return
    entry = case.log.entries[entry_number - 1]
    question = (
        f"Retract entry {entry_number}?\n\n"
        f"{entry_text(case, entry)}\n\n"
        "It stays in the log, and no longer counts."
    )
    retract_it = partial(state.record, retracted, entry_number)
    ask(state.window, question, {"Retract it": retract_it, "Cancel": None})
