"""The commands that let the planner overrule the optimiser about the selected sortie.

A *locked* area stays where the planner put it. Locking or moving one area holds the others where they are
too, so that they do not jump about. Those are *loose*, and re-optimising lets them go. A *required* sortie
is flown even if it does not pay.
"""

from survsearch.allocation.schedule import Sortie
from survsearch.analysis.waiting import may_first_unit_wait, with_first_at_once
from survsearch.case.case import ChartedCase
from survsearch.operations import sortie_edits
from survsearch.search.scene import Scene
from survsearch.sorties.rectangle import Rectangle
from survsearch_gui.document.app_state import AppState

_NORTH = 1j  # a direction on the flat chart is a complex number, east + i·north
_FIRST_SIDE_NM = 10  # of the square offered to a sortie with no area; only something to type over


def toggle_lock(state: AppState) -> None:
    """Lock the selected order's area, or unlock it if it is locked."""
    tasking = state.document.current_tasking
    order = state.chosen_order
    if tasking is None or order is None:
        return

    label = "Unlock area" if order.locked else "Lock area"
    case = sortie_edits.with_area(tasking, order.sortie, order.placement.rectangle, locked=not order.locked)
    state.document.edit(label, case)


def is_required(state: AppState) -> bool:
    """Return whether a sortie is selected and is required."""
    tasking = state.document.current_tasking
    sortie = state.chosen_sortie
    if tasking is None or sortie is None:
        return False
    return bool(sortie_edits.required_keys(tasking.allocation, sortie))


def toggle_required(state: AppState) -> None:
    """Require the selected sortie, or stop requiring it."""
    tasking = state.document.current_tasking
    sortie = state.chosen_sortie
    if tasking is None or sortie is None:
        return

    case = sortie_edits.with_required(tasking.allocation, sortie, required=not is_required(state))
    state.document.edit("Require sortie", case)


def can_toggle_first_at_once(state: AppState) -> bool:
    """Return whether the case is on a chart, and its first unit could either go at once or wait."""
    return state.charted is not None and may_first_unit_wait(state.charted)


def sends_first_at_once(state: AppState) -> bool:
    """Return whether the first unit goes at once, even if waiting would find more."""
    return state.charted is not None and state.charted.timing.sends_first_at_once


def toggle_first_at_once(state: AppState) -> None:
    """Let the first unit wait for its best time, or send it at once again."""
    if state.charted is None:
        return
    is_on = not sends_first_at_once(state)
    label = "Send the first unit at once" if is_on else "Let the first unit wait"
    state.document.edit(label, with_first_at_once(state.charted, is_on))


def has_loose_areas(state: AppState) -> bool:
    """Return whether re-optimising would let any area go."""
    # An edit that has nothing to do returns the very case that it was given.
    return sortie_edits.without_loose_areas(state.case) is not state.case


def reoptimise(state: AppState) -> None:
    """Let the optimiser place again every area that is not locked."""
    state.edit("Re-optimise", sortie_edits.without_loose_areas)


def edit_area(state: AppState) -> None:
    """Open the dialog in which the selected sortie's area and pattern are typed."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs import sortie_dialogs

    case = state.charted
    sortie = state.chosen_sortie
    if case is None or sortie is None:
        return

    order = state.chosen_order
    if order is not None:
        rectangle = order.placement.rectangle
    else:
        rectangle = _square_on_datum(case, sortie)

    def move_area(typed_rectangle: Rectangle) -> None:
        fitted_rectangle = typed_rectangle.fitting_its_pattern()
        edited_case = sortie_edits.move_area(state.document.current_tasking, sortie, fitted_rectangle)
        state.document.edit("Change area", edited_case)

    projection = case.grid.chart.projection
    area = rectangle.as_area(sortie.key, projection, locked=True)
    sortie_dialogs.area_dialog(state.window, area, projection, move_area).open()


def _square_on_datum(case: ChartedCase, sortie: Sortie) -> Rectangle:
    """Return a square centred on the datum, which is the middle of the paths, as the sortie begins."""
    latitude, longitude = Scene.of(case).at_site(sortie.site).datum_at(sortie.start)
    datum_nm = case.grid.chart.projection.flatten(latitude, longitude)
    return Rectangle(centre_nm=datum_nm, heading=_NORTH, along_nm=_FIRST_SIDE_NM, across_nm=_FIRST_SIDE_NM)
