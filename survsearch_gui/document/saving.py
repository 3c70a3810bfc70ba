"""Saving the open case, and writing files made from it. The disk is only touched in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from survsearch.case.file import SUFFIX, save_case
from survsearch.disk import is_same_file, stamp_of
from survsearch.errors import InputError, Tick
from survsearch.operations.history import History
from survsearch_gui import settings
from survsearch_gui.document.app_state import AppState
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


def choose_output(state: AppState, title: str, ending: str, *, is_the_case: bool = False) -> Path | None:
    """Never a file that has been read, nor the open case's own unless that is what is written."""
    path = choose_to_save(state.window, title, suggested_name(state, ending))
    own = None if is_the_case else state.document.history.path
    for kept, what in (
        (own, "the open case"),
        *((read, "a file that was imported") for read in state.files_read),
    ):
        if path and kept and is_same_file(path, kept):
            tell(state.window, f"{path.name} is {what}, and was not replaced. Choose another name.")
            return None
    return path


def save(state: AppState, then: Callable[[], object] | None = None, *, elsewhere: bool = False) -> None:
    history = state.document.history
    if history.path and not elsewhere:
        _save_to(state, history.path, history.stamp, then)
    elif path := choose_output(state, "Save the scenario", SUFFIX, is_the_case=True):
        if state.case.name == "Untitled":
            state.document.edit("Name the case", state.case.changed(name=path.stem[:200]))
        _save_to(state, path, None, then)


def _save_to(
    state: AppState, path: Path, expected: tuple[int, int] | None, then: Callable[[], object] | None
) -> None:
    """expected: the file's stamp, unless the planner has agreed to replace whatever is there."""
    history, case = state.document.history, state.case
    elsewhere = partial(save, state, then, elsewhere=True)

    def write(tick: Tick) -> bool:
        # An earlier save of our own may have been waiting in the lane.
        if expected and stamp_of(path) not in (history.stamp, None):
            return False
        save_case(case, path)
        history.stamp = stamp_of(path)
        return True

    def written(is_saved: bool) -> None:
        if not is_saved:
            text = (
                f"{path.name} has been changed on disk since it was opened. "
                "Saving over it loses those changes."
            )
            over = partial(_save_to, state, path, None, then)
            ask(state.window, text, {"Save elsewhere…": elsewhere, "Save over it": over, "Cancel": None})
            return
        history.mark_saved(case, path)
        settings.remember_file(path)
        state.document.changed.emit()
        state.said.emit(f"Saved {path}", False)
        if then:
            then()

    def failed(error: InputError) -> None:
        again = partial(_save_to, state, path, expected, then)
        choices = {"Save elsewhere…": elsewhere, "Try again": again, "Cancel": None}
        ask(state.window, f"{error}. Your work is still open.", choices)

    state.tasks.start(Job("Saving", write, written, failed, may_cancel=False))


def export_options() -> Options:
    paper = "letter" if settings.is_on("letter") else "a4"
    return Options(
        paper, settings.is_on("semicolons"), settings.is_on("old_plotter"), not settings.is_on("no_appendix")
    )


def write_file(
    state: AppState,
    path: Path,
    write: Callable[[Tick], list[str] | None],
    then: Callable[[], object] | None = None,
) -> None:
    """`write` may return warnings."""

    def written(warnings: list[str] | None) -> None:
        state.said.emit(f"Exported {path}", False)
        if then:
            then()
        if warnings:
            tell(state.window, "\n\n".join([f"{path.name} was written, but:", *map(sentence, warnings)]))

    state.run(f"Exporting {path.name}", lambda answers, tick: write(tick), written)
