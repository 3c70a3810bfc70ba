"""The menu that adds a search unit, such as a helicopter, to the case."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from survsearch.case.units import PLATFORMS, CraftUnit
from survsearch.operations import unit_edits
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.station import change_station, station_units
from survsearch_gui.widgets.basic import add_item


def fill_add_menu(state: AppState, menu: QMenu) -> None:
    """Fill the menu afresh with the units that can be added.

    A plain grid, which has no sea or clock, has only one kind. A chart has a usual unit of each type, and
    then those that the planner's rescue station has kept in its list.
    """
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.passing_ship_dialog import open_passing_ship_dialog

    menu.clear()
    add_unit = partial(state.edit, "Add unit")

    if not state.charted:
        add_item(menu, "Searcher", add_unit, unit_edits.add_searcher)
        return

    for platform, name in PLATFORMS.items():
        add_item(menu, name, add_unit, unit_edits.add_craft, CraftUnit.preset(platform))
    add_item(menu, "Passing ship or volunteer…", open_passing_ship_dialog, state)

    own_units = station_units(state)
    if own_units:
        menu.addSection("The station's own")
        for unit in own_units:
            add_item(menu, unit.name, add_unit, unit_edits.add_from_station, unit)
        menu.addMenu(_removal_menu(state, own_units, menu))


def _removal_menu(state: AppState, own_units: Sequence[CraftUnit], parent: QMenu) -> QMenu:
    """Make the submenu that takes a unit off the list that the station keeps between cases."""
    menu = QMenu("Take off the station's list", parent)
    take_off_list = partial(change_station, state, keep=False)
    for unit in own_units:
        add_item(menu, unit.name, take_off_list, unit)
    return menu
