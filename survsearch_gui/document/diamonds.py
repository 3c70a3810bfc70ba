"""The station's tidal diamonds, which are kept in a file of their own beside its units."""

from survsearch.case.file import dump_record, load_diamonds
from survsearch.case.station_diamonds import StationDiamonds
from survsearch.disk import write_atomically
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch_gui.settings import DIAMONDS_FILE, settings_folder


def read_station_diamonds() -> StationDiamonds:
    """Read the station's diamonds, or raise `InputError`. With no file, it has none."""
    path = settings_folder() / DIAMONDS_FILE
    if not path.exists():
        return StationDiamonds()
    return load_diamonds(path)


def write_station_diamonds(diamonds: StationDiamonds) -> None:
    """Keep these diamonds in place of the station's, or raise `InputError`."""
    write_atomically(settings_folder() / DIAMONDS_FILE, dump_record(diamonds, "diamonds"))


def offer_of_diamonds(position: Position) -> str:
    """Name the station's diamonds that are near a position, or say nothing if none is."""
    try:
        near = read_station_diamonds().near(position)
    except InputError:
        return ""  # a damaged list must not hold up an incident, and is reported when it is asked for
    if not near:
        return ""
    return f"The station has tidal diamonds near here: {', '.join(diamond.name for diamond in near)}."
