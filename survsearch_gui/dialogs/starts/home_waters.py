"""Where the chart of a new incident looks, before anything is typed."""

from survsearch.case.units import CraftUnit
from survsearch.errors import InputError
from survsearch.notation.positions import Position, format_position, parse_position
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.station import station_units
from survsearch_gui.settings import settings

_LAST_WATERS = "waters"  # the name of the setting


def remember_waters(position: Position) -> None:
    """Keep the place of a new incident, for the chart of the next one."""
    settings().setValue(_LAST_WATERS, format_position(*position))


def home_waters(state: AppState) -> Position | None:
    """Return the place of the open case, or else of the last incident, or else of a base of the station."""
    if state.charted:
        chart = state.charted.grid.chart
        return chart.latitude, chart.longitude
    try:
        return parse_position(str(settings().value(_LAST_WATERS, "")))
    except InputError:
        return _first_base(station_units(state))


def _first_base(units: tuple[CraftUnit, ...]) -> Position | None:
    for unit in units:
        if unit.craft.base:
            return unit.craft.base.latitude, unit.craft.base.longitude
    return None
