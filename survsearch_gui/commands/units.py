"""Commands on the units, and on the station's saved list."""

from functools import partial

from PySide6.QtWidgets import QMenu

from survsearch.case.units import PLATFORMS, Unit
from survsearch.errors import InputError
from survsearch.operations import unit_edits
from survsearch_gui import settings
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import add_item, sentence, tell


def station_units(state: AppState) -> tuple[Unit, ...]:
    try:
        return settings.load_station().units
    except InputError as error:
        state.said.emit(sentence(error), True)
        return ()


def fill_add_menu(state: AppState, menu: QMenu) -> None:
    menu.clear()
    if not state.case.grid.chart:
        add_item(menu, "Searcher", state.edit, "Add unit", unit_edits.add_unit)
        return
    for platform, name in PLATFORMS.items():
        add_item(menu, name, state.edit, "Add unit", unit_edits.add_unit, Unit.preset(platform))
    if saved := station_units(state):
        menu.addSection("The station's own")
        forget = QMenu("Take off the station's list", menu)
        for unit in saved:
            add_item(menu, unit.name, state.edit, "Add unit", unit_edits.add_from_station, unit)
            add_item(forget, unit.name, partial(change_station, keep=False), state, unit)
        menu.addMenu(forget)


def change_station(state: AppState, unit: Unit, *, keep: bool) -> None:
    try:
        station = settings.load_station()
        settings.save_station(station.with_unit(unit) if keep else station.without(unit.name))
    except InputError as error:
        tell(state.window, sentence(error))
    else:
        state.said.emit(f"{unit.name} is {'on' if keep else 'off'} the station's list, under Add.", False)
