"""Opening, importing, saving and exporting. The disk is only touched in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from survsearch.analysis.results import Results
from survsearch.case.file import SUFFIX, load_scenario, save_scenario
from survsearch.errors import InputError, Tick
from survsearch.operations.examples import example
from survsearch.operations.new_case import from_tracks
from survsearch.readers.tracks.any_file import read_tracks
from survsearch_gui import settings
from survsearch_gui.document.app_state import Answers, Desk
from survsearch_gui.document.history import Document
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


def once_saved(desk: Desk, then: Callable[[], object], parent: QWidget | None = None) -> None:
    """Go on only when the planner has saved the open work, or chosen to lose it."""
    document = desk.work.document
    if not document.is_modified:
        then()
        return
    choices = {
        "Save": lambda: save(desk, lambda: once_saved(desk, then, parent)),
        "Discard changes": then,
        "Cancel": None,
    }
    ask(parent or desk.window, f"Save the changes to '{document.title}'?", choices)


def adopt(desk: Desk, document: Document) -> None:
    """The question comes after the loading, so that a file that fails costs nothing."""
    once_saved(desk, partial(desk.work.open, document))


def open_file(desk: Desk, path: Path | None = None) -> None:
    path = path or choose_to_open(desk.window, "Open a scenario", f"Scenarios (*{SUFFIX} *.json)")
    if path:

        def opened(document: Document) -> None:
            settings.remember_file(path)
            adopt(desk, document)

        desk.run(f"Opening {path.name}", lambda answers, tick: Document(load_scenario(path), path), opened)


def open_any(desk: Desk, path: Path) -> None:
    """For a dropped file, or one named on the command line."""
    (import_tracks if path.suffix.lower() in _TRACK_SUFFIXES else open_file)(desk, path)


def import_tracks(desk: Desk, path: Path | None = None) -> None:
    path = path or choose_to_open(desk.window, "Import drift tracks", _TRACK_FILES)
    if path:

        def work(answers: Answers, tick: Tick) -> Document:
            tracks = read_tracks(path, **answers)
            tick(0.6)
            return Document(from_tracks(tracks, path.name), is_saved=False)

        desk.run(f"Importing {path.name}", work, partial(adopt, desk), about=path)


def open_example(desk: Desk, name: str) -> None:
    desk.run("Making the example", lambda answers, tick: Document(example(name, tick)), partial(adopt, desk))


def suggested_name(desk: Desk, ending: str) -> str:
    document = desk.work.document
    return (document.path.stem if document.path else f"{document.scenario.name:.80}") + ending


def save(desk: Desk, then: Callable[[], object] | None = None, *, elsewhere: bool = False) -> None:
    document, scenario = desk.work.document, desk.scenario
    path = None if elsewhere else document.path
    path = path or choose_to_save(desk.window, "Save the scenario", suggested_name(desk, SUFFIX))
    if not path:
        return

    def saved(_: None) -> None:
        document.mark_saved(scenario, path)
        settings.remember_file(path)
        desk.work.changed.emit()
        desk.said.emit(f"Saved {path}", False)
        if then:
            then()

    def failed(error: InputError) -> None:
        choices = {"Save elsewhere…": lambda: save(desk, then, elsewhere=True), "Cancel": None}
        ask(desk.window, f"{error}. Your work is still open.", choices)

    desk.tasks.start(
        Job("Saving", lambda tick: save_scenario(scenario, path), saved, failed, may_cancel=False)
    )


def export_options() -> Options:
    paper = "letter" if settings.is_on("letter") else "a4"
    return Options(paper, settings.is_on("semicolons"), settings.is_on("old_plotter"))


def write_file(desk: Desk, path: Path, write: Callable[[Tick], list[str] | None]) -> None:
    """`write` may return warnings."""

    def written(warnings: list[str] | None) -> None:
        desk.said.emit(f"Exported {path}", False)
        if warnings:
            tell(desk.window, "\n\n".join([f"{path.name} was written, but:", *map(sentence, warnings)]))

    desk.run(f"Exporting {path.name}", lambda answers, tick: write(tick), written)


def export(desk: Desk, kind: str) -> None:
    """Only ever of a current plan: one that is out of date is solved first."""
    chosen = EXPORTS[kind]
    if path := choose_to_save(desk.window, chosen.title, suggested_name(desk, chosen.ending)):

        def write(results: Results) -> None:
            write_file(desk, path, partial(chosen.save, results, export_options(), path))

        desk.work.when_ready(write, with_checks=chosen.needs_checks)
