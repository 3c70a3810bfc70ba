"""The commands that make a new case: `survsearch example`, `import` and `drift`."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from survsearch import limits
from survsearch.case.case import MOST_PERSONS, ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.file import save_case
from survsearch.case.later_objects import LaterObject, as_first
from survsearch.case.objects import SearchObject
from survsearch.disk import PathLike, require_separate, write_atomically
from survsearch.drift.changes import Change
from survsearch.drift.forcing import KINDS, Forcing, Kind, parse_reading
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.incident import Incident
from survsearch.drift.leeway import leeway_table
from survsearch.drift.starts.start import Start
from survsearch.drift.unknown_wind import wind_for_starts
from survsearch.errors import InputError
from survsearch.notation.chances import parse_chance
from survsearch.notation.numbers import parse_amount, parse_whole
from survsearch.notation.times import HOUR, parse_near, parse_time
from survsearch.operations import examples, new_case, voyage_timing
from survsearch.operations.log_edits import require_within_case
from survsearch.operations.unit_edits import as_lender, with_default_units, with_units_of
from survsearch.readers.inquiry import Files
from survsearch.readers.tracks import read_tracks
from survsearch.readers.weather import constant_or_files, with_forcing_files
from survsearch.reports.object_changes import change_sentence
from survsearch.reports.plan_csv import tracks_csv
from survsearch.reports.remarks.on_unknown_flows import remarks_on_unknown_flows
from survsearch_gui.cli.calibrate_command import level_of_our_waters
from survsearch_gui.cli.condition_flags import (
    add_condition_flags,
    add_water_flag,
    tell_of_conditions,
    with_condition_flags,
    with_conditions,
)
from survsearch_gui.cli.console import (
    add_answer_flag,
    amount,
    answers_of,
    checked,
    open_with_warnings,
    say,
    warn,
)
from survsearch_gui.cli.starts.kinds import add_start_flags, given_starts, start_file
from survsearch_gui.cli.tide_flags import add_tide_flags, tell_of_tide, with_tide_flags
from survsearch_gui.dialogs import ranges

# The defaults of `drift`. Scripts depend on them, so they must not change.
_USUAL_DRIFT_H = 48.0
_USUAL_N_PATHS = 5000
_USUAL_SEED = 0

# A time with no date, such as "0610", is read as the one nearest to this long after the incident. Just under
# half a day makes it the first such time from the incident on, even if it is the incident's own.
_NOW_EXPECTED_AFTER = 11.99 * HOUR

_BECOMES = re.compile(r"(?P<key>[^@]+)@(?P<from>[^:]+?)(\.\.(?P<to>[^:.][^:]*))?(:(?P<chance>[^:]+))?")


# What the commands share


def _add_output_flag(parser: ArgumentParser, *, required: bool) -> None:
    """Add the flag that names the new case's file."""
    parser.add_argument("-o", "--output", metavar="FILE", required=required, help="the case to write")


def _add_charted_case_flags(parser: ArgumentParser) -> None:
    """Add the flags that `import` and `drift` both have."""
    parser.add_argument("--like", metavar="CASE", help="take its search object, units and conditions")
    parser.add_argument(
        "--persons",
        metavar="N",
        type=checked(parse_whole, 1, MOST_PERSONS),
        help="who are missing",
    )
    parser.add_argument(
        "--exercise", action="store_true", help="mark its papers and routes, even if it could be real"
    )
    add_answer_flag(parser)


def _open_lender(arguments: Namespace) -> ChartedCase | None:
    """Open the case that --like names, which lends its object, units and conditions, if one is named."""
    if not arguments.like:
        return None
    return as_lender(open_with_warnings(arguments.like))


def _with_shared_flags(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Apply --persons and --exercise. A case that cannot be real is marked as an exercise already."""
    case = case.changed(n_persons=arguments.persons)
    if arguments.exercise:
        return case.changed(is_exercise=True)
    return case


def _notes_on_paths(case: ChartedCase) -> tuple[str, ...]:
    """Return what was assumed or left out when a case's paths were drifted or imported."""
    if not case.sampled:
        return ()
    return case.sampled.notes


# survsearch example


def add_example_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch example`."""
    parser.add_argument("name", metavar="NAME", help=", ".join(examples.TITLES))
    _add_output_flag(parser, required=True)


def run_example(arguments: Namespace) -> None:
    """Save one of the examples."""
    case = examples.example(arguments.name)
    save_case(case, arguments.output)


# survsearch import


def add_import_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch import`."""
    parser.add_argument("file", metavar="TRACKS", help="NetCDF, CSV, xlsx, GPX, KML, JSON, NMEA or IGC")
    parser.add_argument("--cell-size", metavar="NM", type=amount(ranges.CELL_SIZE_NM, "NM"))
    add_water_flag(parser)
    _add_output_flag(parser, required=True)
    _add_charted_case_flags(parser)


def run_import(arguments: Namespace) -> None:
    """Make a case from a file of drift tracks, and save it."""
    require_separate({"-o": arguments.output}, [arguments.file, arguments.like])
    lender = _open_lender(arguments)

    file_name = Path(arguments.file).name
    tracks = read_tracks(arguments.file, answers=answers_of(arguments))
    case = new_case.from_tracks(tracks, file_name, arguments.cell_size, lender)
    for note in _notes_on_paths(case):
        warn(f"{file_name}: {note}")

    case = with_conditions(case, SomeConditions(water_temperature_c=arguments.water).given)
    case = _with_shared_flags(case, arguments)
    tell_of_conditions(case)
    save_case(case, arguments.output)


# survsearch drift


class _Becomes(NamedTuple):
    """One --becomes flag. Its hours count from the incident."""

    leeway_key: str
    from_h: float
    to_h: float
    chance: float


def _parse_becomes(text: str) -> _Becomes:
    """Read KEY@FROM..TO, or KEY@HOURS for a time that is known. Either may end with a colon and a chance."""
    parts = _BECOMES.fullmatch(text.strip())
    if not parts:
        raise InputError(f"write '{text:.40}' as KEY@FROM..TO in hours, such as piw@2..6 or piw@2..6:1/3")
    if parts["key"] not in leeway_table():
        raise InputError(f"the object '{parts['key']:.40}' must be one of {', '.join(leeway_table())}")

    from_h = parse_amount(parts["from"], 0, ranges.DRIFT_H.most, "hours")
    to_h = parse_amount(parts["to"] or parts["from"], 0, ranges.DRIFT_H.most, "hours")
    if to_h < from_h:
        raise InputError(f"in '{text:.40}', the later hour must come last")
    return _Becomes(parts["key"], from_h, to_h, parse_chance(parts["chance"] or "sure"))


def add_drift_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch drift`."""
    add_start_flags(parser)
    parser.add_argument(
        "--object", metavar="KEY", required=True, help="a key of the leeway table, such as piw or raft-deep"
    )
    parser.add_argument(
        "--becomes",
        metavar="KEY@FROM..TO",
        type=checked(_parse_becomes),
        action="append",
        default=[],
        help="it becomes another object, so many hours after --time; add :1/3 for a chance; may be repeated",
    )
    parser.add_argument(
        "--wind",
        metavar="FROM/KN|FILE",
        required=True,
        nargs="+",
        action="extend",
        help="or 'unknown', for the usual winds of the place and month; of several files, the newer wins",
    )
    parser.add_argument("--current", metavar="TOWARD/KN|FILE", nargs="+", action="extend")
    add_tide_flags(parser)
    parser.add_argument("--hours", metavar="H", type=amount(ranges.DRIFT_H, "hours"))
    parser.add_argument(
        "--paths", metavar="N", type=checked(parse_whole, 1, limits.MAX_PATHS), default=_USUAL_N_PATHS
    )
    parser.add_argument(
        "--seed", metavar="N", type=checked(parse_whole, 0, ranges.MOST_SEED), default=_USUAL_SEED
    )
    add_condition_flags(parser)
    parser.add_argument("--now", metavar="TIME", help="plan nothing before it")
    parser.add_argument("--no-forecast-error", action="store_true")
    parser.add_argument("--tracks", metavar="OUT.csv", help="save the paths as a table")
    _add_output_flag(parser, required=False)
    _add_charted_case_flags(parser)


def run_drift(arguments: Namespace) -> None:
    """Drift the paths from a start, and save the case, the paths as a table, or both."""
    if not arguments.output and not arguments.tracks:
        raise InputError("say where the drift goes, with -o FILE or --tracks OUT.csv")

    answers = answers_of(arguments)
    lender = _open_lender(arguments)
    forcings, files = _given_weather(arguments)
    _refuse_to_overwrite_inputs(arguments, files)

    starts = given_starts(arguments, lambda text: parse_time(text, answers.get("date_order")))
    now = _given_now(arguments, starts, answers.get("date_order"))
    if now:
        starts = voyage_timing.known_at(starts, now)
    incident = _given_incident(arguments, starts, forcings)
    start_time = incident.start
    incident = with_forcing_files(incident, files, answers)
    incident = with_tide_flags(incident, arguments)
    for note in (*incident.wind.all_notes, *incident.current.all_notes):
        warn(note)

    case = new_case.from_incident(incident, _given_objects(arguments, start_time, lender))
    if now:
        case = case.changed(now=now)

    if lender:
        case = with_condition_flags(with_units_of(case, lender), arguments)
    else:
        case = with_default_units(with_condition_flags(case, arguments))
    case = _with_shared_flags(case.derived(), arguments)

    for start in incident.starts:
        say(f"Start: {start}")
        for advice in start.advice():
            say(advice)
    tell_of_tide(incident)
    for after in case.changes:
        say(change_sentence(case, after))
    for note in _notes_on_paths(case):
        say(note)
    if incident.wind.is_unknown:
        say(f"Wind: {incident.wind}")
    for remark in remarks_on_unknown_flows(case):
        say(remark.text)
    tell_of_conditions(case)
    _save_drift(case, arguments)


def _given_now(arguments: Namespace, starts: Sequence[Start], date_order: str | None) -> datetime | None:
    """Return the time that the plan begins at: that of --now, or else when a craft or a person was missed."""
    if not arguments.now:
        return voyage_timing.alarm_time(starts)
    start_time = min(start.earliest for start in starts)
    now = parse_near(arguments.now, start_time, start_time + _NOW_EXPECTED_AFTER, date_order)
    require_within_case(start_time, now)
    return now


def _given_weather(arguments: Namespace) -> tuple[dict[Kind, Forcing], dict[Kind, Files]]:
    """Return a constant for the wind and for the current, and the files of whichever is given as files.

    Files can be read only once there is an incident, since its place and time decide what is kept of them.
    Until then, a calm stands in for them.
    """
    forcings: dict[Kind, Forcing] = {}
    files: dict[Kind, Files] = {}
    for kind in KINDS:
        texts = getattr(arguments, kind) or ["unknown"]
        source = constant_or_files(texts, kind)
        if isinstance(source, Files):
            files[kind] = source
            forcings[kind] = Forcing(kind=kind, readings=(parse_reading("calm", kind),))
        else:
            forcings[kind] = source
    return forcings, files


def _refuse_to_overwrite_inputs(arguments: Namespace, weather_files: Mapping[Kind, Files]) -> None:
    """Raise `InputError` if an output of `drift` would replace one of its inputs, or the other output."""
    inputs: list[PathLike | None] = [arguments.like, start_file(arguments), *arguments.tide]
    for files in weather_files.values():
        inputs.extend(files.paths)
    require_separate({"-o": arguments.output, "--tracks": arguments.tracks}, inputs)


def _given_incident(
    arguments: Namespace, starts: Sequence[Start], forcings: Mapping[Kind, Forcing]
) -> Incident:
    """Return the incident that the flags of `drift` describe."""
    forecast_error = NO_ERROR if arguments.no_forecast_error else level_of_our_waters(starts)
    asked_h = arguments.hours or _USUAL_DRIFT_H
    hours = voyage_timing.hours_to_drift(starts, asked_h, is_default=arguments.hours is None)
    if arguments.hours and hours > asked_h:
        warn(
            f"The drift may begin after the {asked_h:g} hours that were asked for, so it runs for {hours:g}."
        )
    return Incident(
        starts=starts,
        wind=wind_for_starts(forcings["wind"], starts),
        current=forcings["current"],
        hours=hours,
        n_paths=arguments.paths,
        seed=arguments.seed,
        forecast_error=forecast_error,
    )


def _given_objects(
    arguments: Namespace, start_time: datetime, lender: ChartedCase | None
) -> list[SearchObject]:
    """Return the object that is adrift at first, and then each that it becomes in turn."""
    objects = [_search_object(arguments.object, lender)]
    for before, becomes in enumerate(arguments.becomes):
        change = Change(
            before=before,
            earliest=start_time + becomes.from_h * HOUR,
            latest=start_time + becomes.to_h * HOUR,
            chance=becomes.chance,
        )
        objects.append(LaterObject.of(_search_object(becomes.leeway_key, lender), change))
    return objects


def _search_object(leeway_key: str, lender: ChartedCase | None) -> SearchObject:
    """Return the lender's search object of this kind if it has one, and otherwise the usual one.

    A change that led to it belongs to the lender's own incident, and is left behind.
    """
    if lender:
        for search_object in lender.objects:
            if search_object.leeway == leeway_key:
                return as_first(search_object)
    return SearchObject.of_kind(leeway_key)


def _save_drift(case: ChartedCase, arguments: Namespace) -> None:
    """Write whichever outputs of `drift` were asked for."""
    if arguments.output:
        save_case(case, arguments.output)
    if arguments.tracks and case.sampled:
        write_atomically(arguments.tracks, tracks_csv(case.sampled))
