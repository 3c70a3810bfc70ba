"""Commands on the selected sortie, and on searches already made."""

from dataclasses import replace

from survsearch.allocation.schedule import Sortie, datum_at
from survsearch.case.case import Case
from survsearch.case.searches import SortieKey
from survsearch.errors import InputError
from survsearch.operations import sortie_edits
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle
from survsearch_gui.dialogs import sortie_dialogs
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask


def chosen_sortie(state: AppState) -> Sortie | None:
    tasking = state.document.current_tasking
    sorties = tasking.allocation.posed.sorties if tasking else []
    return next((sortie for sortie in sorties if sortie.key == state.view.sortie), None)


def chosen_order(state: AppState) -> Order | None:
    tasking, sortie = state.document.current_tasking, chosen_sortie(state)
    return tasking.order_for(sortie) if tasking and sortie else None


def flown_key(case: Case, index: int) -> SortieKey:
    return SortieKey(unit=case.flown[index].unit.name, start=case.flown[index].start)


def chosen_flown(state: AppState) -> int | None:
    return next(
        (n for n in range(len(state.case.flown)) if flown_key(state.case, n) == state.view.sortie), None
    )


def set_area(case: Case, state: AppState, sortie: Sortie, rectangle: Rectangle) -> Case:
    tasking = state.document.current_tasking
    if not tasking or sortie not in tasking.allocation.posed.sorties:
        raise InputError("the plan has changed meanwhile: select the sortie again")
    if breaches := tasking.trial(sortie, rectangle)[1]:
        raise InputError(f"the area cannot go there: {breaches[0]}")
    return sortie_edits.with_area(tasking, sortie, rectangle)


def toggle_lock(state: AppState) -> None:
    if (tasking := state.document.current_tasking) and (order := chosen_order(state)):
        case = sortie_edits.with_area(tasking, order.sortie, order.flight.rectangle, not order.locked)
        state.document.edit("Unlock area" if order.locked else "Lock area", case)


def toggle_required(state: AppState) -> None:
    if sortie := chosen_sortie(state):
        state.edit(
            "Require sortie", sortie_edits.with_required, sortie, sortie.key not in state.case.required
        )


def reoptimise(state: AppState) -> None:
    state.edit("Re-optimise", sortie_edits.without_loose_areas)


def edit_area(state: AppState) -> None:
    if not (sortie := chosen_sortie(state)):
        return
    projection, order = state.case.grid.placed.projection, chosen_order(state)
    datum_nm = complex(projection.flatten(*datum_at(state.case, sortie.start)))
    rectangle = order.flight.rectangle if order else Rectangle(datum_nm, 1j, 10, 10)

    def accept(typed: Rectangle) -> None:
        if typed.pattern != "sweep":
            side_nm = min(typed.along_nm, typed.across_nm)
            typed = replace(typed, along_nm=side_nm, across_nm=side_nm)
        state.document.edit("Change area", set_area(state.case, state, sortie, typed))

    sortie_dialogs.area_dialog(
        state.window, rectangle.as_area(sortie.key, projection, True), projection, accept
    ).open()


def can_report(state: AppState) -> bool:
    return bool(chosen_order(state) if state.case.grid.chart else state.document.current)


def report_search(state: AppState) -> None:
    tasking, order, results = state.document.current_tasking, chosen_order(state), state.document.current
    if tasking and order:
        sortie_dialogs.FlownDialog(state, tasking, order).open()
    elif results and not state.case.grid.chart:
        sortie_dialogs.searched_dialog(state, results.allocation).open()


def forget_search(state: AppState) -> None:
    case, index = state.case, chosen_flown(state)
    if index is None:
        what, changed = (
            f"period {case.searched[-1].period}",
            case.changed(searched=case.searched[:-1]),
        )
    else:
        flown = case.flown[:index] + case.flown[index + 1 :]
        what, changed = case.flown[index].name, case.changed(flown=flown)
    choices = {"Forget it": lambda: state.document.edit("Forget search", changed), "Cancel": None}
    ask(
        state.window,
        f"Forget that {what} was searched? The chances go back to what they were without it.",
        choices,
    )


def set_now(state: AppState) -> None:
    if tasking := state.document.current_tasking:
        sortie_dialogs.now_dialog(state, tasking).open()
