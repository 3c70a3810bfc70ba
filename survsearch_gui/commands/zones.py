"""The commands on zones, and the selected zone."""

from PySide6.QtWidgets import QMenu

from survsearch.case.zones import Zone
from survsearch.operations.zone_edits import without_zone
from survsearch_gui.dialogs.zone_dialog import ZoneDialog
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import add_item


def chosen_zone(state: AppState) -> Zone | None:
    """Return the selected zone, if the case has it."""
    zones = state.charted.zones if state.charted else ()
    return next((zone for zone in zones if zone.name == state.view.zone), None)


def open_zone(state: AppState, zone: Zone | None = None) -> None:
    """Open the form of a zone or, with None, of a new one to type."""
    if state.charted:
        ZoneDialog(state, state.charted, zone).open()


def edit_chosen(state: AppState) -> None:
    open_zone(state, chosen_zone(state))


def remove_chosen(state: AppState) -> None:
    state.edit("Remove zone", without_zone, state.view.zone)


def list_zones(state: AppState, menu: QMenu) -> None:
    """Add an item that opens each zone, so that one which is off the screen can be reached too."""
    for zone in state.charted.zones if state.charted else ():
        add_item(menu, zone.name, open_zone, state, zone)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
