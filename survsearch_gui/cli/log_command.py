"""`survsearch log`: list a case's log, or add one entry and save the file in place."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from survsearch.allocation.allocation import ChartAllocation, allocate
from survsearch.case.case import ChartedCase, PaperCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.file import save_case
from survsearch.case.log import WeatherReceived
from survsearch.disk import naming, stamp_of
from survsearch.drift.buoy import USUAL_REACH_NM
from survsearch.drift.clues import USUAL_CREDIBILITY
from survsearch.drift.forcing import KINDS
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_amount, parse_whole
from survsearch.notation.positions import parse_position
from survsearch.notation.times import HOUR, parse_near
from survsearch.operations import log_edits
from survsearch.operations.order_edits import Deviation, issued, issued_orders, order_named, reported
from survsearch.readers.tracks import read_tracks
from survsearch.readers.weather import constant_or_files
from survsearch.reports.log_lines import consequences, log_rows, overdue_text
from survsearch.sea.tracks import Tracks
from survsearch.sorties.tasking import Tasking, assign_areas, overdue_orders
from survsearch_gui.cli.console import answers_of, checked, open_with_warnings, say, warn

Entering = Callable[[ChartedCase, Namespace], ChartedCase]


def add_to(parser: ArgumentParser) -> None:
    parser.description = (
        "List a scenario's log or, with an ENTRY, add to it. News later than now moves the clock on."
    )
    parser.add_argument("file", metavar="FILE")
    parser.set_defaults(run=_run, enter=None)
    kinds = parser.add_subparsers(metavar="ENTRY", prog="survsearch log FILE")

    def entry(name: str, enter: Entering, summary: str) -> Callable[..., object]:
        own = kinds.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.set_defaults(enter=enter)
        own.add_argument(
            "--answer", metavar="OPTION=CHOICE", action="append", default=[], help="settle an ambiguity"
        )
        return own.add_argument

    entry("now", _now, "set the clock")("time", metavar="TIME")
    entry("issue", _issue, "issue orders")(
        "areas", metavar="AREA", nargs="*", help="with none, every proposal"
    )
    report = entry("nothing-found", _nothing_found, "report a search that found nothing")
    report("area", metavar="AREA")
    report("--track", metavar="FILE", help="the unit's recorded track")
    report("--start", metavar="TIME", help="on scene, if not as ordered")
    report("--end", metavar="TIME")
    report(
        "--share",
        metavar="0..1",
        type=checked(parse_amount, 0.01, 1, "of 1"),
        default=1.0,
        help="of the route",
    )
    report(
        "--quality",
        metavar="0..1",
        type=checked(parse_amount, 0, 1, "of 1"),
        default=1.0,
        help="of the sweep width",
    )
    weather = entry("weather", _weather, "weather received")
    weather("--wind", metavar="FROM/KN|FILE", nargs="+", action="extend")
    weather("--current", metavar="TOWARD/KN|FILE", nargs="+", action="extend")
    weather("--water", metavar="°C", type=checked(parse_amount, -3, 40, "°C"))
    weather("--time", metavar="TIME", help="when it applies from; else a file's own start, or now")
    for add in (report, weather):
        add("--visibility", metavar="NM", type=checked(parse_amount, 0, 100, "NM"))
        add("--sea", metavar="M", type=checked(parse_amount, 0, 30, "m"))
    buoy = entry("buoy", _buoy, "a datum buoy's fixes")
    buoy("tracks", metavar="FILE", help="any file of tracks")
    buoy(
        "--windage",
        metavar="PERCENT",
        type=checked(parse_amount, 0, 10, "%"),
        default=0.0,
        help="of the wind",
    )
    buoy("--reach", metavar="NM", type=checked(parse_amount, 0.5, 100, "NM"), default=USUAL_REACH_NM)
    sighting, debris = (
        entry("sighting", _clue, "the survivor was seen"),
        entry("debris", _clue, "debris was found"),
    )
    debris("--object", metavar="KEY", default="debris", help="a key of the leeway table")
    found = entry("found", _found, "the survivor was found, which closes the case")
    for add in (sighting, debris, found):
        add("--position", metavar="TEXT", required=True, type=checked(parse_position))
        add("--time", metavar="TIME", default="now")
    for add in (sighting, debris):
        add(
            "--error",
            metavar="NM",
            type=checked(parse_amount, 0, 200, "NM"),
            default=1.0,
            help="50 %% radius",
        )
        add(
            "--credibility",
            metavar="0..1",
            type=checked(parse_amount, 0.01, 1, "of 1"),
            default=USUAL_CREDIBILITY,
        )
    entry("note", _note, "a note")("words", metavar="TEXT", nargs="+")
    entry(
        "sitrep-sent",
        lambda case, _: log_edits.with_sitrep_sent(case),
        "so that the next has the next number",
    )
    entry("retract", _retract, "take an entry back")(
        "number", metavar="NUMBER", type=checked(parse_whole, 0, 10**9)
    )


def _run(arguments: Namespace) -> None:
    stamp, case = stamp_of(arguments.file), open_with_warnings(arguments.file)
    if isinstance(case, PaperCase):
        raise InputError(f"{arguments.file} is a plain grid, which has no clock and no log")
    later = arguments.enter(case, arguments) if arguments.enter else case
    if arguments.enter:
        if stamp_of(arguments.file) != stamp:
            raise InputError(f"{arguments.file} was changed by someone else meanwhile: enter this again")
        save_case(later, arguments.file)
    for number, happened, entered, text in list(log_rows(later))[
        len(case.log.entries) if arguments.enter else 0 :
    ]:
        say(f"{number:>3}  {happened}  (entered {entered})  {' '.join(text.split())}")
    if not later.log.entries:
        say("The log is empty.")
    if arguments.enter:
        for text in consequences(case, later):
            say(text)
    for order in overdue_orders(later):
        say(overdue_text(order, later.time_now()))


def _time(case: ChartedCase, arguments: Namespace, text: str, around: datetime | None = None) -> datetime:
    return parse_near(text, case.time_now(), around, answers_of(arguments).get("date_order"))


def _tasking(case: ChartedCase) -> Tasking:
    allocation = allocate(case)
    assert isinstance(allocation, ChartAllocation)
    return assign_areas(allocation)


def _tracks(arguments: Namespace, path: str) -> Tracks:
    tracks = read_tracks(path, answers=answers_of(arguments))
    for note in tracks.notes:
        warn(f"{Path(path).name}: {note}")
    return tracks


def _now(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return log_edits.with_clock(case, _time(case, arguments, arguments.time, case.time_now() + 9 * HOUR))


def _issue(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    tasking = _tasking(case)
    named = [order_named(tasking, name) for name in arguments.areas]
    return issued(tasking, named or [order for order in tasking.orders if not order.issued])


def _nothing_found(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    wanted = arguments.area.upper().replace("-", "")
    order = next((order for order in issued_orders(case) if order.name.replace("-", "") == wanted), None)
    if not order:
        order = order_named(_tasking(case), arguments.area)
        warn(f"{order.name} had not been issued, and is taken as it is now proposed")
    start, end = (
        _time(case, arguments, text, order.end) if text else None for text in (arguments.start, arguments.end)
    )
    met = SomeConditions(visibility_nm=arguments.visibility, sea_height_m=arguments.sea)
    track = _tracks(arguments, arguments.track) if arguments.track else None
    return reported(case, order, Deviation(start, end, arguments.share, arguments.quality, met, track))


def _weather(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    given = {kind: constant_or_files(texts, kind) for kind in KINDS if (texts := getattr(arguments, kind))}
    conditions = SomeConditions(
        visibility_nm=arguments.visibility, sea_height_m=arguments.sea, water_temperature_c=arguments.water
    )
    start = _time(case, arguments, arguments.time) if arguments.time else None
    later = log_edits.with_weather(case, given, conditions, start, answers_of(arguments))
    for entry in later.log.entries[len(case.log.entries) :]:
        for forcing in entry.forcings if isinstance(entry, WeatherReceived) else ():
            for note in forcing.all_notes:
                warn(note)
    return later


def _buoy(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    tracks = _tracks(arguments, arguments.tracks)
    with naming(arguments.tracks):
        buoys = log_edits.buoys_in(tracks, windage_pct=arguments.windage, reach_nm=arguments.reach)
        case, left_out = log_edits.with_buoys(case, buoys)
    for line in left_out:
        warn(line)
    return case


def _clue(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    time, debris = _time(case, arguments, arguments.time), vars(arguments).get("object")
    return log_edits.with_clue(case, time, arguments.position, arguments.error, arguments.credibility, debris)


def _found(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return log_edits.with_found(case, _time(case, arguments, arguments.time), arguments.position)


def _note(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return log_edits.with_note(case, " ".join(arguments.words))


def _retract(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return log_edits.retracted(case, arguments.number)
