"""Commands on the selected sortie, and on searches already made."""

from survsearch.case.case import Case, PaperCase
from survsearch.operations import sortie_edits
from survsearch.search.scene import Scene
from survsearch.sorties.patterns import Rectangle
from survsearch_gui.dialogs import sortie_dialogs
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import ask


def toggle_lock(state: AppState) -> None:
    if (tasking := state.document.current_tasking) and (order := state.chosen_order):
        case = sortie_edits.with_area(tasking, order.sortie, order.placement.rectangle, not order.locked)
        state.document.edit("Unlock area" if order.locked else "Lock area", case)


def is_required(state: AppState) -> bool:
    return bool(state.charted and state.view.sortie in state.charted.required)


def toggle_required(state: AppState) -> None:
    if sortie := state.chosen_sortie:
        state.edit("Require sortie", sortie_edits.with_required, sortie, not is_required(state))


def has_loose_areas(state: AppState) -> bool:
    return sortie_edits.without_loose_areas(state.case) is not state.case


def reoptimise(state: AppState) -> None:
    state.edit("Re-optimise", sortie_edits.without_loose_areas)


def edit_area(state: AppState) -> None:
    case, sortie, order = state.charted, state.chosen_sortie, state.chosen_order
    if not (case and sortie):
        return
    projection = case.grid.chart.projection
    datum_nm = projection.flatten(*Scene.of(case).datum_at(sortie.start))
    rectangle = order.placement.rectangle if order else Rectangle(datum_nm, 1j, 10, 10)

    def accept(typed: Rectangle) -> None:
        typed = typed.fitting_its_pattern()
        state.document.edit(
            "Change area", sortie_edits.move_area(state.document.current_tasking, sortie, typed)
        )

    area = rectangle.as_area(sortie.key, projection, True)
    sortie_dialogs.area_dialog(state.window, area, projection, accept).open()


def can_report(state: AppState) -> bool:
    return bool(state.chosen_order if state.charted else state.document.current)


def report_search(state: AppState) -> None:
    case, results = state.case, state.document.current
    if results and results.tasking and state.chosen_order:
        sortie_dialogs.FlownDialog(state, results.tasking, state.chosen_order).open()
    elif results and isinstance(case, PaperCase):
        sortie_dialogs.searched_dialog(state, case, results.allocation).open()


def search_to_forget(state: AppState) -> tuple[str, Case] | None:
    """Its name, and the case without it."""
    case = state.case
    if isinstance(case, PaperCase):
        return (
            (f"period {case.last_searched}", sortie_edits.forget_last_period(case)) if case.searched else None
        )
    search = next((search for search in case.flown if search.key == state.view.sortie), None)
    return (search.name, sortie_edits.forget_flown(case, search)) if search else None


def forget_search(state: AppState) -> None:
    if forgotten := search_to_forget(state):
        name, case = forgotten
        text = f"Forget that {name} was searched? The chances go back to what they were without it."
        ask(
            state.window,
            text,
            {"Forget it": lambda: state.document.edit("Forget search", case), "Cancel": None},
        )


def set_now(state: AppState) -> None:
    if tasking := state.document.current_tasking:
        sortie_dialogs.now_dialog(state, tasking).open()
