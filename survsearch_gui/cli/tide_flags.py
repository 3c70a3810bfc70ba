"""The flags of `survsearch drift` that add a tidal stream to the current."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from survsearch.drift.incident import Incident
from survsearch.drift.tides.diamond import Diamond
from survsearch.errors import InputError
from survsearch.operations.tide_edits import with_tide_settled
from survsearch.readers.diamonds import parse_high_waters, read_diamond
from survsearch_gui.cli.console import say, warn
from survsearch_gui.document.diamonds import offer_of_diamonds, read_station_diamonds

_NOAA = "noaa"


def add_tide_flags(parser: ArgumentParser) -> None:
    """Add --tide and --high-water."""
    parser.add_argument(
        "--tide",
        metavar="FILE|NAME|noaa",
        action="append",
        default=[],
        help="add a tidal diamond, from a file or the station's list, or NOAA's stations; may be repeated",
    )
    parser.add_argument(
        "--high-water",
        metavar='"TIME;RANGE"',
        action="append",
        default=[],
        help="at the diamonds' reference port, with the range in metres; may be repeated",
    )


def with_tide_flags(incident: Incident, arguments: Namespace) -> Incident:
    """Return the incident with the tide that the flags give, or else with NOAA's stations if they apply."""
    diamonds = [_diamond_from(text) for text in arguments.tide if text.lower() != _NOAA]
    if arguments.high_water:
        if len({diamond.port.name.casefold() for diamond in diamonds}) != 1:
            raise InputError("--high-water needs --tide, with diamonds that all have one reference port")
        high_waters = parse_high_waters(arguments.high_water, incident.start)
        diamonds = [diamond.with_high_waters(high_waters) for diamond in diamonds]

    current = incident.current.changed(diamonds=diamonds)
    asks_for_noaa = len(diamonds) < len(arguments.tide)
    if asks_for_noaa:
        if diamonds:
            raise InputError("--tide takes diamonds or noaa, but not both")
        current = current.changed(noaa="always")
    return with_tide_settled(incident.changed(current=current))


def _diamond_from(text: str) -> Diamond:
    """Return the diamond in the file of this name, or else the one of this name on the station's list."""
    if Path(text).is_file():
        return read_diamond(text)
    diamond = read_station_diamonds().named(text)
    if diamond is None:
        raise InputError(f"--tide '{text:.60}' is neither a file nor a diamond on the station's list")
    return diamond


def tell_of_tide(incident: Incident) -> None:
    """Name the tidal stream and warn of missing high waters, or else offer the station's diamonds."""
    current = incident.current
    if current.has_tide:
        say(f"Current: {current}")
    elif offer := offer_of_diamonds(incident.datum):
        say(f"{offer} Add --tide NAME to use one.")
    for shortfall in current.high_water_shortfalls(incident.start, incident.end):
        warn(shortfall)
