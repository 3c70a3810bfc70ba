"""The station's own units, kept between incidents."""

from survsearch.case.file import dump_record, load_station
from survsearch.case.units import CraftUnit, Station
from survsearch.disk import write_atomically
from survsearch.errors import InputError
from survsearch_gui.document.app_state import AppState
from survsearch_gui.settings import data_folder
from survsearch_gui.widgets.basic import sentence, tell


def _station() -> Station:
    path = data_folder() / "station.json"
    return load_station(path) if path.exists() else Station()


def station_units(state: AppState) -> tuple[CraftUnit, ...]:
    try:
        return _station().units
    except InputError as error:
        state.said.emit(sentence(error), True)
        return ()


def change_station(state: AppState, unit: CraftUnit, *, keep: bool) -> None:
    try:
        station = _station()
        station = station.with_unit(unit) if keep else station.without(unit.name)
        write_atomically(data_folder() / "station.json", dump_record(station, "station"))
    except InputError as error:
        tell(state.window, sentence(error))
    else:
        state.said.emit(f"{unit.name} is {'on' if keep else 'off'} the station's list, under Add.", False)
