"""The flags of a start where a flare was seen."""

from argparse import ArgumentParser, Namespace
from typing import NamedTuple

from survsearch.drift.starts.flare import HIGHEST_EYE_FT, USUAL_EYE_FT, FlareStart, Observer
from survsearch.drift.starts.flare_range import FLARE_NAMES
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import parse_amount
from survsearch.notation.sightings import parse_elevation
from survsearch.sea.places import position_or_town
from survsearch_gui.cli.console import checked
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags, given_time


class _Bearing(NamedTuple):
    """One --bearing flag."""

    true_deg: float
    taken_by: str


def _parse_bearing(text: str) -> _Bearing:
    """Read a true bearing. It was taken by compass, unless the word "clock" follows it."""
    direction = text.strip().removesuffix("clock")
    taken_by = "compass" if direction == text.strip() else "clock"
    return _Bearing(parse_direction(direction.strip()), taken_by)


def _add(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--flare",
        metavar="POSITION",
        type=checked(position_or_town),
        action="append",
        help="where a flare was seen from; repeat it and its flags for a second observer",
    )
    parser.add_argument(
        "--bearing",
        metavar="DEG",
        type=checked(_parse_bearing),
        action="append",
        help="true, good to 5 degrees; '240 clock' is judged by eye, and good to 15",
    )
    parser.add_argument(
        "--elevation",
        metavar="LOW..HIGH",
        type=checked(parse_elevation),
        action="append",
        help="degrees above the horizon, or '1..2 fists'",
    )
    parser.add_argument(
        "--eye",
        metavar="FT",
        type=checked(parse_amount, 0, HIGHEST_EYE_FT, "ft"),
        action="append",
        help=f"height of eye; {USUAL_EYE_FT:g} if not given",
    )
    parser.add_argument("--flare-kind", choices=list(FLARE_NAMES))


def _read(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    if arguments.position_error is not None:
        raise InputError("--position-error does not go with --flare, whose error comes from its sector")
    n_observers = len(arguments.flare)
    eyes_ft = arguments.eye or [USUAL_EYE_FT] * n_observers
    per_observer = {"--bearing": arguments.bearing, "--elevation": arguments.elevation, "--eye": eyes_ft}
    for flag, values in per_observer.items():
        if len(values or ()) != n_observers:
            raise InputError(f"give {flag} once for each --flare")

    observers = []
    for position, bearing, (low_deg, high_deg), eye_ft in zip(
        arguments.flare, arguments.bearing, arguments.elevation, eyes_ft, strict=True
    ):
        observer = Observer(
            position=position,
            eye_ft=eye_ft,
            bearing_deg=bearing.true_deg,
            taken_by=bearing.taken_by,
            low_deg=low_deg,
            high_deg=high_deg,
            defaults=() if arguments.eye else ("eye_ft",),
        )
        observers.append(observer)

    visibility_nm = getattr(arguments, "visibility", None)  # not every command has that flag
    time = given_time(arguments, read_time)
    return [FlareStart.seen_by(observers, arguments.flare_kind or "unknown", visibility_nm, earliest=time)]


FLARE_FLAGS = StartFlags(("--flare", "--bearing", "--elevation", "--eye", "--flare-kind"), _add, _read)
