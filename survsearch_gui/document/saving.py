"""Saving the open case, and writing files made from it. The disk is only touched in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from survsearch.case.file import SUFFIX, save_case
from survsearch.errors import InputError, Tick
from survsearch_gui import settings
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.history import History
from survsearch_gui.document.jobs import Job
from survsearch_gui.exports import Options
from survsearch_gui.widgets.basic import ask, choose_to_save, sentence, tell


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
