"""The flags of an overdue voyage, and of a person overboard from a ship."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from survsearch.drift.starts.overboard import GPS_ERROR_NM, overboard_from
from survsearch.drift.starts.overdue import OverdueStart, parse_speed
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.times import HOUR, parse_near, to_minute, utc_now
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.voyages import route_in, ship_track_in
from survsearch_gui.cli.console import answers_of, checked, warn
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags, given_time

Result = TypeVar("Result")

_USUAL_WAYPOINT_ERROR_NM = 1.0  # the same as for a position
# Just under half a day makes a time with no date the first such time after the person was last seen.
_MISSED_EXPECTED_AFTER = 11.99 * HOUR


def _read_file(read: Callable[[str, Inquiry], Result], path: str, arguments: Namespace) -> Result:
    """Read a file with the answers that were given, and print what was skipped or assumed."""
    inquiry = Inquiry(answers_of(arguments))
    result = read(path, inquiry)
    for note in inquiry.notes:
        warn(f"{Path(path).name}: {note}")
    return result


def _error_nm(arguments: Namespace, usual_nm: float) -> float:
    if arguments.position_error is None:
        return usual_nm
    return float(arguments.position_error)


def _add_route(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--route", metavar="FILE", help="an overdue craft's waypoints; --time is its departure"
    )
    parser.add_argument("--speed", metavar="KN", type=checked(parse_speed), help="such as 5, or 4..6")


def _read_route(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    if arguments.speed is None:
        raise InputError("--route needs --speed")
    start = OverdueStart(
        earliest=given_time(arguments, read_time),
        points=_read_file(route_in, arguments.route, arguments),
        error_nm=_error_nm(arguments, _USUAL_WAYPOINT_ERROR_NM),
        speed=arguments.speed,
    )

    # A voyage that is in progress by this computer's clock is a real one, unless --now says otherwise.
    now = to_minute(utc_now())
    if not getattr(arguments, "now", None) and start.earliest < now < start.last_moment:
        return [start.known_at(now)]
    return [start]


def _add_track(parser: ArgumentParser) -> None:
    parser.add_argument("--track", metavar="FILE", help="a ship's track; --time is when last seen aboard")
    parser.add_argument("--missed", metavar="TIME", help="when the person was missed")


def _read_track(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    if arguments.missed is None:
        raise InputError("--track needs --missed")
    last_seen = given_time(arguments, read_time)
    try:
        missed = read_time(arguments.missed)
    except InputError:  # a new case has no clock to date a time such as "0700" by
        missed = parse_near(arguments.missed, last_seen, last_seen + _MISSED_EXPECTED_AFTER)
    fixes = _read_file(ship_track_in, arguments.track, arguments)
    return [overboard_from(fixes, last_seen, missed, _error_nm(arguments, GPS_ERROR_NM))]


ROUTE_FLAGS = StartFlags(("--route", "--speed"), _add_route, _read_route, names_a_file=True)
TRACK_FLAGS = StartFlags(("--track", "--missed"), _add_track, _read_track, names_a_file=True)
