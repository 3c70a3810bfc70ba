"""Opening, importing, saving and exporting. The disk is only touched in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from survsearch.analysis.results import Results
from survsearch.case.file import SUFFIX, load_case, save_case
from survsearch.errors import InputError, Tick
from survsearch.operations.examples import example
from survsearch.operations.new_case import from_tracks
from survsearch.readers.tracks.any_file import read_tracks
from survsearch_gui import settings
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.history import History
from survsearch_gui.document.jobs import Job
from survsearch_gui.exports import EXPORTS, Options
from survsearch_gui.widgets.basic import ask, choose_to_open, choose_to_save, sentence, tell

_TRACK_SUFFIXES = (
    ".nc",
    ".nc4",
    ".csv",
    ".txt",
    ".tsv",
    ".xlsx",
    ".gpx",
    ".kml",
    ".kmz",
    ".geojson",
    ".gz",
    ".bz2",
)
_TRACK_FILES = f"Tracks (*{' *'.join(_TRACK_SUFFIXES)} *.json)"


def once_saved(state: AppState, then: Callable[[], object], parent: QWidget | None = None) -> None:
    """Go on only when the planner has saved the open work, or chosen to lose it."""
    history = state.document.history
    if not history.is_modified:
        then()
        return
    choices = {
        "Save": lambda: save(state, lambda: once_saved(state, then, parent)),
        "Discard changes": then,
        "Cancel": None,
    }
    ask(parent or state.window, f"Save the changes to '{history.title}'?", choices)


def adopt(state: AppState, history: History) -> None:
    """The question comes after the loading, so that a file that fails costs nothing."""
    once_saved(state, partial(state.document.open, history))


def open_file(state: AppState, path: Path | None = None) -> None:
    path = path or choose_to_open(state.window, "Open a scenario", f"Scenarios (*{SUFFIX} *.json)")
    if path:

        def opened(history: History) -> None:
            settings.remember_file(path)
            adopt(state, history)

        state.run(f"Opening {path.name}", lambda answers, tick: History(load_case(path), path), opened)


def open_any(state: AppState, path: Path) -> None:
    """For a dropped file, or one named on the command line."""
    (import_tracks if path.suffix.lower() in _TRACK_SUFFIXES else open_file)(state, path)


def import_tracks(state: AppState, path: Path | None = None) -> None:
    path = path or choose_to_open(state.window, "Import drift tracks", _TRACK_FILES)
    if path:

        def work(answers: Answers, tick: Tick) -> History:
            tracks = read_tracks(path, **answers)
            tick(0.6)
            return History(from_tracks(tracks, path.name), is_saved=False)

        state.run(f"Importing {path.name}", work, partial(adopt, state), about=path)


def open_example(state: AppState, name: str) -> None:
    state.run("Making the example", lambda answers, tick: History(example(name, tick)), partial(adopt, state))


def suggested_name(state: AppState, ending: str) -> str:
    history = state.document.history
    return (history.path.stem if history.path else f"{history.case.name:.80}") + ending


def save(state: AppState, then: Callable[[], object] | None = None, *, elsewhere: bool = False) -> None:
    history, case = state.document.history, state.case
    path = None if elsewhere else history.path
    path = path or choose_to_save(state.window, "Save the scenario", suggested_name(state, SUFFIX))
    if not path:
        return

    def saved(_: None) -> None:
        history.mark_saved(case, path)
        settings.remember_file(path)
        state.document.changed.emit()
        state.said.emit(f"Saved {path}", False)
        if then:
            then()

    def failed(error: InputError) -> None:
        choices = {"Save elsewhere…": lambda: save(state, then, elsewhere=True), "Cancel": None}
        ask(state.window, f"{error}. Your work is still open.", choices)

    state.tasks.start(Job("Saving", lambda tick: save_case(case, path), saved, failed, may_cancel=False))


def export_options() -> Options:
    paper = "letter" if settings.is_on("letter") else "a4"
    return Options(paper, settings.is_on("semicolons"), settings.is_on("old_plotter"))


def write_file(state: AppState, path: Path, write: Callable[[Tick], list[str] | None]) -> None:
    """`write` may return warnings."""

    def written(warnings: list[str] | None) -> None:
        state.said.emit(f"Exported {path}", False)
        if warnings:
            tell(state.window, "\n\n".join([f"{path.name} was written, but:", *map(sentence, warnings)]))

    state.run(f"Exporting {path.name}", lambda answers, tick: write(tick), written)


def export(state: AppState, kind: str) -> None:
    """Only ever of a current plan: one that is out of date is solved first."""
    chosen = EXPORTS[kind]
    if path := choose_to_save(state.window, chosen.title, suggested_name(state, chosen.ending)):

        def write(results: Results) -> None:
            write_file(state, path, partial(chosen.save, results, export_options(), path))

        state.document.when_ready(write, with_checks=chosen.needs_checks)
