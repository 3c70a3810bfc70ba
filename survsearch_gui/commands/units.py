"""The menu that adds a unit."""

from functools import partial

from PySide6.QtWidgets import QMenu

from survsearch.case.units import PLATFORMS, CraftUnit
from survsearch.operations import unit_edits
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.station import change_station, station_units
from survsearch_gui.widgets.basic import add_item


def fill_add_menu(state: AppState, menu: QMenu) -> None:
    menu.clear()
    if not state.charted:
        add_item(menu, "Searcher", state.edit, "Add unit", unit_edits.add_searcher)
        return
    for platform, name in PLATFORMS.items():
        add_item(menu, name, state.edit, "Add unit", unit_edits.add_craft, CraftUnit.preset(platform))
    if saved := station_units(state):
        menu.addSection("The station's own")
        forget = QMenu("Take off the station's list", menu)
        for unit in saved:
            add_item(menu, unit.name, state.edit, "Add unit", unit_edits.add_from_station, unit)
            add_item(forget, unit.name, partial(change_station, keep=False), state, unit)
        menu.addMenu(forget)
