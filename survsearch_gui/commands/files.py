"""Opening, importing and exporting."""

from functools import partial
from pathlib import Path

from survsearch.analysis.results import Results
from survsearch.case.file import SUFFIX
from survsearch.disk import stamp_of
from survsearch.errors import Tick
from survsearch.operations.examples import example
from survsearch.operations.history import History
from survsearch.operations.log_edits import with_sitrep_sent
from survsearch.operations.new_case import from_tracks
from survsearch.operations.opening import open_case
from survsearch.readers.tracks.any_file import tracks_as_answered
from survsearch_gui import settings
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.saving import adopt, export_options, suggested_name, write_file
from survsearch_gui.exports import EXPORTS
from survsearch_gui.widgets.basic import choose_to_open, choose_to_save

_TRACK_SUFFIXES = (
    ".nc", ".nc4", ".csv", ".txt", ".tsv", ".xlsx", ".gpx", ".kml", ".kmz", ".geojson", ".gz", ".bz2",
)  # fmt: skip
_TRACK_FILES = f"Tracks (*{' *'.join(_TRACK_SUFFIXES)} *.json)"


def open_file(state: AppState, path: Path | None = None) -> None:
    path = path or choose_to_open(state.window, "Open a scenario", f"Scenarios (*{SUFFIX} *.json)")
    if path:

        def opened(history: History) -> None:
            settings.remember_file(path)
            adopt(state, history)

        def read(answers: Answers, tick: Tick) -> History:
            stamp = stamp_of(path)
            return History(open_case(path), path, stamp=stamp)

        state.run(f"Opening {path.name}", read, opened)


def open_any(state: AppState, path: Path) -> None:
    """For a dropped file, or one named on the command line."""
    (import_tracks if path.suffix.lower() in _TRACK_SUFFIXES else open_file)(state, path)


def import_tracks(state: AppState, path: Path | None = None) -> None:
    path = path or choose_to_open(state.window, "Import drift tracks", _TRACK_FILES)
    if path:

        def work(answers: Answers, tick: Tick) -> History:
            tracks = tracks_as_answered(path, answers)
            tick(0.6)
            return History(from_tracks(tracks, path.name), is_saved=False)

        state.run(f"Importing {path.name}", work, partial(adopt, state), about=path)


def open_example(state: AppState, name: str) -> None:
    state.run("Making the example", lambda answers, tick: History(example(name, tick)), partial(adopt, state))


def export(state: AppState, kind: str) -> None:
    """Only ever of a current plan: one that is out of date is solved first."""
    chosen = EXPORTS[kind]
    if path := choose_to_save(state.window, chosen.title, suggested_name(state, chosen.ending)):

        def write(results: Results) -> None:
            then = partial(state.record, with_sitrep_sent) if kind == "sitrep" else None
            write_file(state, path, partial(chosen.save, results, export_options(), path), then)

        state.document.when_ready(write, with_checks=chosen.needs_checks)
