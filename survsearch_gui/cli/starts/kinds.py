"""The kinds of start on the command line, and the choice among them."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch_gui.cli.console import amount
from survsearch_gui.cli.starts.alert_flags import ALERT_FLAGS
from survsearch_gui.cli.starts.bearings_flags import BEARINGS_FLAGS
from survsearch_gui.cli.starts.flare_flags import FLARE_FLAGS
from survsearch_gui.cli.starts.position_flags import POSITION_FLAGS
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags
from survsearch_gui.cli.starts.voyage_flags import ROUTE_FLAGS, TRACK_FLAGS
from survsearch_gui.dialogs import ranges

_ALL_KINDS: tuple[StartFlags, ...] = (
    POSITION_FLAGS,
    FLARE_FLAGS,
    BEARINGS_FLAGS,
    ROUTE_FLAGS,
    TRACK_FLAGS,
    ALERT_FLAGS,
)


def add_start_flags(parser: ArgumentParser) -> None:
    """Add the flags of every kind of start, and the two that several kinds share."""
    for kind in _ALL_KINDS:
        kind.add(parser)
    parser.add_argument("--time", metavar="TEXT", help="UTC, unless it names a zone")
    parser.add_argument(
        "--position-error", metavar="NM", type=amount(ranges.POSITION_ERROR_NM, "NM"), help="50 %% radius"
    )


def given_starts(arguments: Namespace, read_time: ReadTime) -> Sequence[Start]:
    """Return the starts that the flags describe. Most kinds give one."""
    return _chosen_kind(arguments).read(arguments, read_time)


def start_file(arguments: Namespace) -> str | None:
    """Return the file that the start is read from, if there is one."""
    kind = _chosen_kind(arguments)
    if not kind.names_a_file:
        return None
    return str(_value_of(kind.flags[0], arguments))


def _chosen_kind(arguments: Namespace) -> StartFlags:
    """Return the one kind whose flag is given. Refuse a flag that belongs to another kind."""
    chosen = [kind for kind in _ALL_KINDS if _value_of(kind.flags[0], arguments) is not None]
    if len(chosen) != 1:
        flags = ", ".join(kind.flags[0] for kind in _ALL_KINDS)
        raise InputError(f"say how it began with exactly one of {flags}")

    [kind] = chosen
    for other in _ALL_KINDS:
        for flag in other.flags:
            if flag not in kind.flags and _value_of(flag, arguments) is not None:
                raise InputError(f"{flag} goes with {other.flags[0]}, and not with {kind.flags[0]}")
    return kind


def _value_of(flag: str, arguments: Namespace) -> object:
    return getattr(arguments, flag.removeprefix("--").replace("-", "_"))
