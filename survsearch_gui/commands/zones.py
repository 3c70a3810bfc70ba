"""The commands on zones."""

from survsearch.case.zones import Zone
from survsearch.operations.zone_edits import without_zone
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState


def open_new(state: AppState) -> None:
    """Open the form of a new zone, with whatever has just been drawn of it."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.zone_dialog import ZoneDialog

    (chart,) = state.window.findChildren(ChartView)
    if state.charted:
        ZoneDialog(state, state.charted, None, chart.zone_tool.drawn).open()


def open_zone(state: AppState, zone: Zone | None) -> None:
    """Open the form of one of the case's zones."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.zone_dialog import ZoneDialog

    if state.charted:
        ZoneDialog(state, state.charted, zone).open()


def edit_chosen(state: AppState) -> None:
    open_zone(state, state.chosen_zone)


def remove_chosen(state: AppState) -> None:
    state.edit("Remove zone", without_zone, state.view.zone)
