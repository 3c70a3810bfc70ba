"""The flags of a start at a last known position."""

from argparse import ArgumentParser, Namespace

from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import Start
from survsearch.sea.places import position_or_town
from survsearch_gui.cli.console import checked
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags, given_time

_USUAL_ERROR_NM = 1.0  # scripts depend on it, so it must not change


def _add(parser: ArgumentParser) -> None:
    parser.add_argument("--position", metavar="TEXT", type=checked(position_or_town))


def _read(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    error_nm = arguments.position_error
    if error_nm is None:
        error_nm = _USUAL_ERROR_NM
    time = given_time(arguments, read_time)
    return [PositionStart(points=(arguments.position,), error_nm=error_nm, earliest=time)]


POSITION_FLAGS = StartFlags(("--position",), _add, _read)
