"""`survsearch calibrate`, which adds past buoys to the station's waters and says what they show."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from survsearch.drift.forecast_error import ForecastError
from survsearch.drift.learning.levels import BuoyDays
from survsearch.drift.learning.past_buoys import PastBuoys
from survsearch.drift.learning.trial import on_days_left_out
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.folding import folded
from survsearch.operations.our_waters import add_tracks, past_buoys_in, tracks_to_learn_from
from survsearch.readers.inquiry import Inquiry
from survsearch.reports.error_level import (
    area_lines,
    holdings_in_words,
    level_in_words,
    tally_in_words,
    trial_lines,
)
from survsearch.sea.tracks import Fixes
from survsearch_gui.cli.console import add_answer_flag, answers_of, say, warn
from survsearch_gui.settings import past_buoys_file


def add_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch calibrate`."""
    parser.add_argument("files", metavar="FILE", nargs="*", help="buoys' tracks, or a case with datum buoys")
    parser.add_argument("--forget", action="store_true", help="first forget all the buoys that are kept")
    add_answer_flag(parser)


def run(arguments: Namespace) -> None:
    """Add the files' buoys, and say what all the buoys show. If any file is refused, nothing changes."""
    store = past_buoys_file()
    buoys = past_buoys_in(store)

    tracks: list[Fixes] = []
    notes: list[str] = []
    for path in map(Path, arguments.files):
        inquiry = Inquiry(answers_of(arguments))
        tracks += tracks_to_learn_from(path, inquiry)
        notes += [f"{path.name}: {note}" for note in inquiry.notes]
    for note in folded(notes):
        warn(note)

    if arguments.files or arguments.forget:
        addition = add_tracks(store, tracks, afresh=arguments.forget)
        buoys = addition.buoys
        if arguments.forget:
            say("The earlier buoys are forgotten.")
        if arguments.files:
            say(tally_in_words(addition.tally))

    days = BuoyDays(buoys)
    say(holdings_in_words(days))
    if len(days.days):
        for line in (*area_lines(days), *trial_lines(on_days_left_out(days))):
            say(line)


def level_of_our_waters(starts: Sequence[Start]) -> ForecastError:
    """Return the level for a new incident, and print it unless it is the open sea's default.

    A damaged file of buoys gets only a warning, since it must not hold up a search.
    """
    try:
        buoys = past_buoys_in(past_buoys_file())
    except InputError as error:
        warn(f"{error}. The default drift error is used.")
        buoys = PastBuoys.of()

    level = BuoyDays(buoys).level_for(starts)
    if level.grounds:
        say(f"Drift error: {level_in_words(level)}")
    return level
