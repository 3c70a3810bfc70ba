"""The station's own units, kept between incidents."""

from survsearch.case.file import dump_record, load_station
from survsearch.case.units import CraftUnit, Station
from survsearch.disk import write_atomically
from survsearch.errors import InputError
from survsearch_gui.document.app_state import AppState
from survsearch_gui.settings import STATION_FILE, settings_folder
from survsearch_gui.widgets.basic import sentence, tell


def _station(state: AppState) -> Station:
    path, notes = settings_folder() / STATION_FILE, list[str]()
    station = load_station(path, notes) if path.exists() else Station()
    for note in notes:
        state.said.emit(f"{path.name}: {note}", True)
    return station


def station_units(state: AppState) -> tuple[CraftUnit, ...]:
    try:
        return _station(state).units
    except InputError as error:
        state.said.emit(sentence(error), True)
        return ()


def change_station(state: AppState, unit: CraftUnit, *, keep: bool) -> None:
    try:
        station = _station(state)
        station = station.with_unit(unit) if keep else station.without(unit.name)
        write_atomically(settings_folder() / STATION_FILE, dump_record(station, "station"))
    except InputError as error:
        tell(state.window, sentence(error))
    else:
        state.said.emit(f"{unit.name} is {'on' if keep else 'off'} the station's list, under Add.", False)
