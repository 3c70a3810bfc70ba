"""The kinds of entry that `survsearch log FILE` can add.

Each has one function that adds its arguments to a parser, and one that returns the case with the entry
made. `ENTRY_KINDS`, at the end, lists them.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from survsearch.allocation.allocation import ChartAllocation, allocate
from survsearch.case.case import MOST_PERSONS, ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import WeatherReceived
from survsearch.case.usual_water import UsualWater
from survsearch.disk import naming
from survsearch.drift.buoy import USUAL_REACH_NM
from survsearch.drift.clues import USUAL_CREDIBILITY
from survsearch.drift.forcing import KINDS
from survsearch.notation.folding import folded
from survsearch.notation.numbers import parse_whole
from survsearch.notation.positions import parse_position
from survsearch.notation.times import HOUR, parse_near
from survsearch.operations import buoy_edits, log_edits, weather_edits
from survsearch.operations.order_edits import Deviation, issued, issued_orders, order_named, reported
from survsearch.readers.tracks import read_tracks
from survsearch.readers.weather import constant_or_files
from survsearch.reports.condition_sources import supplied_in_words
from survsearch.sea.tracks import Tracks
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking, assign_areas
from survsearch_gui.cli.alert_entry import add_alert_arguments, enter_alerts
from survsearch_gui.cli.condition_flags import warn_if_water_is_unusual
from survsearch_gui.cli.console import amount, answers_of, checked, say, warn
from survsearch_gui.cli.log_start import add_start_arguments, enter_start
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.ranges import Range

# A clock is mostly set forward. A new time with no date is read as the one nearest to this long after the
# case's clock, and so lies from 3 hours before it to 21 hours after.
_NEW_CLOCK_EXPECTED_AFTER = 9 * HOUR

_ANY_SHARE = Range(0, 1)
_SOME_SHARE = Range(0.01, 1)  # for a share that would leave nothing to report if it were 0
_USUAL_CLUE_ERROR_NM = 1.0  # the default of --error, which scripts depend on
_MOST_ENTRY_NUMBER = 10**9  # beyond any log, which itself refuses a number that it does not have


# What the entries share


def _read_time(
    text: str, case: ChartedCase, arguments: Namespace, around: datetime | None = None
) -> datetime:
    """Read a time by the case's clock. One with no date is the nearest to `around`, or else to now."""
    return parse_near(text, case.time_now(), around, answers_of(arguments).get("date_order"))


def _read_tracks_with_warnings(path: str, arguments: Namespace) -> Tracks:
    """Read a file of tracks, and print as one warning what was assumed or left out."""
    tracks = read_tracks(path, answers=answers_of(arguments))
    if tracks.notes:
        warn(f"{Path(path).name}: {' '.join(folded(tracks.notes))}")
    return tracks


def _plan_orders(case: ChartedCase) -> Tasking:
    """Solve a case, and return its orders. A file does not hold those that are only proposed."""
    allocation = allocate(case)
    assert isinstance(allocation, ChartAllocation)
    return assign_areas(allocation)


def _add_visibility_and_sea(parser: ArgumentParser) -> None:
    parser.add_argument("--visibility", metavar="NM", type=amount(ranges.VISIBILITY_NM, "NM"))
    parser.add_argument("--sea", metavar="M", type=amount(ranges.SEA_HEIGHT_M, "m"))


def _add_position_and_time(parser: ArgumentParser) -> None:
    parser.add_argument("--position", metavar="TEXT", required=True, type=checked(parse_position))
    parser.add_argument("--time", metavar="TIME", default="now")


# The clock


def _add_now_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("time", metavar="TIME")


def _enter_now(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Set the case's clock."""
    expected_time = case.time_now() + _NEW_CLOCK_EXPECTED_AFTER
    time = _read_time(arguments.time, case, arguments, around=expected_time)
    return log_edits.with_clock(case, time)


# Orders, and the reports on them


def _add_issue_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("areas", metavar="AREA", nargs="*", help="with none, every proposal")


def _enter_issue(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Issue the orders for the named areas or, with none named, all that are not yet issued."""
    tasking = _plan_orders(case)
    if arguments.areas:
        orders = [order_named(tasking, name) for name in arguments.areas]
    else:
        orders = [order for order in tasking.orders if not order.issued]
    return issued(tasking, orders)


def _add_nothing_found_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA")
    parser.add_argument("--track", metavar="FILE", help="the unit's recorded track")
    parser.add_argument("--start", metavar="TIME", help="on scene, if not as ordered")
    parser.add_argument("--end", metavar="TIME")
    parser.add_argument(
        "--share", metavar="0..1", type=amount(_SOME_SHARE, "of 1"), default=1.0, help="of the route"
    )
    parser.add_argument(
        "--quality", metavar="0..1", type=amount(_ANY_SHARE, "of 1"), default=1.0, help="of the sweep width"
    )
    _add_visibility_and_sea(parser)


def _enter_nothing_found(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Report that an area was searched in vain, with whatever differed from its order."""
    order = _order_to_report(case, arguments.area)

    start = None
    if arguments.start:
        start = _read_time(arguments.start, case, arguments, around=order.end)
    end = None
    if arguments.end:
        end = _read_time(arguments.end, case, arguments, around=order.end)

    conditions_met = SomeConditions(visibility_nm=arguments.visibility, sea_height_m=arguments.sea)
    track = None
    if arguments.track:
        track = _read_tracks_with_warnings(arguments.track, arguments)

    deviation = Deviation(
        start=start,
        end=end,
        share_flown=arguments.share,
        quality=arguments.quality,
        met=conditions_met,
        track=track,
    )
    return reported(case, order, deviation)


def _order_to_report(case: ChartedCase, area_name: str) -> Order:
    """Find the issued order for an area or else, with a warning, its proposal. "a1" will do for "A-1"."""
    # The issued orders are in the log, so looking there first saves solving the case.
    wanted_name = area_name.upper().replace("-", "")
    for order in issued_orders(case):
        if order.name.replace("-", "") == wanted_name:
            return order

    proposal = order_named(_plan_orders(case), area_name)
    warn(f"{proposal.name} had not been issued, and is taken as it is now proposed")
    return proposal


# Weather and buoys


def _add_weather_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--wind", metavar="FROM/KN|FILE", nargs="+", action="extend")
    parser.add_argument("--current", metavar="TOWARD/KN|FILE", nargs="+", action="extend")
    parser.add_argument("--water", metavar="°C", type=amount(ranges.WATER_TEMPERATURE_C, "°C"))
    parser.add_argument(
        "--time", metavar="TIME", help="when it applies from; else a file's own start, or now"
    )
    _add_visibility_and_sea(parser)


def _enter_weather(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter a new wind, current or conditions. Whatever is not given stays as it is."""
    sources = {}
    for kind in KINDS:
        texts = getattr(arguments, kind)
        if texts:
            sources[kind] = constant_or_files(texts, kind)

    conditions = SomeConditions(
        visibility_nm=arguments.visibility, sea_height_m=arguments.sea, water_temperature_c=arguments.water
    )
    applies_from = None
    if arguments.time:
        applies_from = _read_time(arguments.time, case, arguments)

    case_after = weather_edits.with_weather(case, sources, conditions, applies_from, answers_of(arguments))
    _warn_of_new_weather(case, case_after)
    if arguments.water is not None:
        warn_if_water_is_unusual(UsualWater.of_case(case), arguments.water)
    for title, text in supplied_in_words(case_after):
        if (title, text) not in supplied_in_words(case):
            say(f"{title}: {text}")
    return case_after


def _warn_of_new_weather(case_before: ChartedCase, case_after: ChartedCase) -> None:
    """Print as warnings the notes on each wind and current that has just been entered."""
    n_earlier_entries = len(case_before.log.entries)
    for entry in case_after.log.entries[n_earlier_entries:]:
        if not isinstance(entry, WeatherReceived):
            continue
        for forcing in entry.forcings:
            for note in forcing.all_notes:
                warn(note)


def _add_buoy_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", metavar="FILE", help="any file of tracks")
    parser.add_argument(
        "--windage",
        metavar="PERCENT",
        type=amount(ranges.BUOY_WINDAGE_PCT, "%"),
        default=0.0,
        help="of the wind",
    )
    parser.add_argument(
        "--reach", metavar="NM", type=amount(ranges.BUOY_REACH_NM, "NM"), default=USUAL_REACH_NM
    )


def _enter_buoy(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter each track in a file as a datum buoy's fixes, and warn of any that are left out."""
    tracks = _read_tracks_with_warnings(arguments.tracks, arguments)
    with naming(arguments.tracks):  # so that a refusal names the file
        buoys = buoy_edits.buoys_in(tracks, windage_pct=arguments.windage, reach_nm=arguments.reach)
        case_after, note_on_choice = buoy_edits.with_buoys(case, buoys)
    if note_on_choice:
        warn(note_on_choice)
    return case_after


# Clues, and the find


def _add_clue_arguments(parser: ArgumentParser) -> None:
    _add_position_and_time(parser)
    parser.add_argument(
        "--error",
        metavar="NM",
        type=amount(ranges.POSITION_ERROR_NM, "NM"),
        default=_USUAL_CLUE_ERROR_NM,
        help="50 %% radius",
    )
    parser.add_argument(
        "--credibility", metavar="0..1", type=amount(_SOME_SHARE, "of 1"), default=USUAL_CREDIBILITY
    )


def _add_sighting_arguments(parser: ArgumentParser) -> None:
    _add_clue_arguments(parser)
    parser.add_argument("--alive", action="store_true", help="the survivor was seen to be alive")


def _add_debris_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--object", metavar="KEY", default="debris", help="a key of the leeway table")
    _add_clue_arguments(parser)


def _enter_sighting(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return _enter_clue(case, arguments, debris_key=None, is_alive=arguments.alive)


def _enter_debris(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    return _enter_clue(case, arguments, debris_key=arguments.object)


def _enter_clue(
    case: ChartedCase, arguments: Namespace, debris_key: str | None, *, is_alive: bool = False
) -> ChartedCase:
    """Enter debris that drifts like this key of the leeway table or, with no key, a sighting."""
    return log_edits.with_clue(
        case,
        time=_read_time(arguments.time, case, arguments),
        position=arguments.position,
        error_nm=arguments.error,
        credibility=arguments.credibility,
        debris=debris_key,
        is_alive=is_alive,
    )


def _add_found_arguments(parser: ArgumentParser) -> None:
    _add_position_and_time(parser)
    parser.add_argument(
        "--persons", metavar="N", type=checked(parse_whole, 1, MOST_PERSONS), help="if not all of them"
    )
    parser.add_argument("--object", metavar="KEY", help="what they were adrift as, if not the search object")


def _enter_found(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter where and when some persons were found. If they are all who were missing, it closes the case."""
    time = _read_time(arguments.time, case, arguments)
    n_found = arguments.persons or case.n_missing
    return log_edits.with_persons_found(case, time, arguments.position, n_found, adrift_as=arguments.object)


# Keeping the log


def _add_note_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", metavar="TEXT", nargs="+")


def _enter_note(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter a note. It may be given as several words, so that it needs no quotation marks."""
    return log_edits.with_note(case, " ".join(arguments.words))


def _enter_sitrep_sent(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter that a situation report was sent, so that the next one gets the next number."""
    return log_edits.with_sitrep_sent(case)


def _add_retract_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("number", metavar="NUMBER", type=checked(parse_whole, 0, _MOST_ENTRY_NUMBER))


def _enter_retract(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Take back an entry. It stays in the log, and no longer counts."""
    return log_edits.retracted(case, arguments.number)


class EntryKind(NamedTuple):
    """One subcommand of `survsearch log FILE`."""

    summary: str  # for --help
    add_arguments: Callable[[ArgumentParser], None] | None  # None if it has no arguments of its own
    enter: Callable[[ChartedCase, Namespace], ChartedCase]


ENTRY_KINDS = {
    "now": EntryKind("set the clock", _add_now_arguments, _enter_now),
    "issue": EntryKind("issue orders", _add_issue_arguments, _enter_issue),
    "nothing-found": EntryKind(
        "report a search that found nothing", _add_nothing_found_arguments, _enter_nothing_found
    ),
    "weather": EntryKind("weather received", _add_weather_arguments, _enter_weather),
    "buoy": EntryKind("a datum buoy's fixes", _add_buoy_arguments, _enter_buoy),
    "start": EntryKind("another account of how it began", add_start_arguments, enter_start),
    "alert": EntryKind("a beacon's further alerts", add_alert_arguments, enter_alerts),
    "sighting": EntryKind("the survivor was seen", _add_sighting_arguments, _enter_sighting),
    "debris": EntryKind("debris was found", _add_debris_arguments, _enter_debris),
    "found": EntryKind("persons found; all of them close the case", _add_found_arguments, _enter_found),
    "note": EntryKind("a note", _add_note_arguments, _enter_note),
    "sitrep-sent": EntryKind("so that the next has the next number", None, _enter_sitrep_sent),
    "retract": EntryKind("take an entry back", _add_retract_arguments, _enter_retract),
}
