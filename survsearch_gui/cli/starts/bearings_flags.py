"""The flag of a start where radio bearings point."""

from argparse import ArgumentParser, Namespace

from survsearch.drift.starts.bearings import BearingsStart, RadioBearing
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.sightings import parse_bearing_error, parse_radio_range
from survsearch.sea.places import position_or_town
from survsearch_gui.cli.console import checked
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags, given_time


def _parse_radio_bearing(text: str) -> RadioBearing:
    """Read POSITION;DEG;SIGMA_DEG, which a range may follow."""
    parts = [part.strip() for part in text.split(";")]
    if len(parts) == 3:
        parts.append("")
    if len(parts) != 4:
        raise InputError(f"write '{text:.60}' as POSITION;DEG;SIGMA_DEG, such as '50-13N 003-47W;190;2'")

    station, bearing, error, ranges = parts
    return RadioBearing(
        station=position_or_town(station),
        bearing_deg=parse_direction(bearing),
        sigma_deg=parse_bearing_error(error),
        range_nm=parse_radio_range(ranges),
    )


def _add(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--bearing-from",
        metavar="POSITION;DEG;SIGMA_DEG",
        type=checked(_parse_radio_bearing),
        action="append",
        help="a station's true bearing of a call; add ;LEAST..GREATEST for its range in NM; may be repeated",
    )


def _read(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    if arguments.position_error is not None:
        raise InputError("--position-error does not go with --bearing-from, which has its own error")
    return [BearingsStart.taken(arguments.bearing_from, earliest=given_time(arguments, read_time))]


BEARINGS_FLAGS = StartFlags(("--bearing-from",), _add, _read)
