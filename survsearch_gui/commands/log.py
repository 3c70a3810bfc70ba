"""Commands that make an entry in the log, and their like on a plain grid."""

from collections.abc import Callable
from functools import partial

from survsearch.case.case import ChartedCase, PaperCase
from survsearch.operations.log_edits import planned_now, retracted
from survsearch.operations.order_edits import issued
from survsearch.operations.sortie_edits import forget_last_period
from survsearch.reports.log_lines import entry_text
from survsearch.sorties.order import Order
from survsearch_gui.dialogs import news_dialogs, sortie_dialogs
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask
from survsearch_gui.widgets.form import FormDialog


def open_news(state: AppState, dialog_for: Callable[[AppState, ChartedCase], FormDialog]) -> None:
    if case := state.charted:
        dialog_for(state, case).open()


def proposals(state: AppState) -> list[Order]:
    tasking = state.document.current_tasking
    return [order for order in tasking.orders if not order.issued] if tasking else []


def chosen_proposal(state: AppState) -> list[Order]:
    return [order for order in proposals(state) if order is state.chosen_order]


def proposal_on_show(state: AppState) -> list[Order]:
    """With nothing selected, the Orders panel shows the first order."""
    tasking = state.document.current_tasking
    first = tasking.orders[:1] if tasking and not state.view.sortie else []
    return [order for order in first if not order.issued] or chosen_proposal(state)


def chosen_amendment(state: AppState) -> list[Order]:
    tasking = state.document.current_tasking
    return [
        offer.better for offer in (tasking.amendments if tasking else ()) if offer.order is state.chosen_order
    ]


def issue(state: AppState, which: Callable[[AppState], list[Order]]) -> None:
    if (tasking := state.document.current_tasking) and (orders := which(state)):
        state.view.set(sortie=orders[0].sortie.key)
        state.record(lambda case: issued(tasking, orders))


def plan_again(state: AppState) -> None:
    state.record(planned_now)


def order_to_report(state: AppState) -> Order | None:
    """The selected one, or else the issued one that ends first."""
    tasking = state.document.current_tasking
    awaited = [order for order in tasking.orders if order.issued] if tasking else []
    return state.chosen_order or min(awaited, key=lambda order: order.end, default=None)


def can_report(state: AppState) -> bool:
    return bool(order_to_report(state) if state.charted else state.document.current)


def report_search(state: AppState) -> None:
    case, results = state.case, state.document.current
    if isinstance(case, ChartedCase) and (order := order_to_report(state)):
        news_dialogs.nothing_found_dialog(state, case, order).open()
    elif results and isinstance(case, PaperCase):
        sortie_dialogs.searched_dialog(state, case, results.allocation).open()


def can_retract(state: AppState) -> bool:
    case = state.case
    return bool(case.searched if isinstance(case, PaperCase) else state.view.entry)


def retract(state: AppState) -> None:
    case, number = state.case, state.view.entry
    if isinstance(case, PaperCase):
        state.edit("Forget search", forget_last_period)
    elif number:
        text = (
            f"Retract entry {number}?\n\n{entry_text(case, case.log.entries[number - 1])}\n\nIt "
            "stays in the log, and no longer counts."
        )
        ask(state.window, text, {"Retract it": partial(state.record, retracted, number), "Cancel": None})
