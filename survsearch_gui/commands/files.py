"""The commands that open a case, import tracks and export the plan."""

from functools import partial
from pathlib import Path

from survsearch.analysis.results import Results
from survsearch.case.file import SUFFIX
from survsearch.case.usual_water import with_usual_water
from survsearch.disk import stamp_of
from survsearch.errors import Tick
from survsearch.operations.examples import example
from survsearch.operations.history import History
from survsearch.operations.log_edits import with_sitrep_sent
from survsearch.operations.new_case import from_tracks
from survsearch.operations.opening import open_case
from survsearch.sea.tracks import Tracks
from survsearch_gui import settings
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.saving import adopt, choose_output, export_options, write_file
from survsearch_gui.exports import EXPORTS
from survsearch_gui.widgets.basic import choose_to_open, tell

_CASE_FILES = f"Cases (*{SUFFIX} *.json)"  # the file dialog's filter


def open_file(state: AppState, path: Path | None = None) -> None:
    """Open a saved case, which is read in the background. With no `path`, ask for one."""
    if path is None:
        path = choose_to_open(state.window, "Open a case", _CASE_FILES)
    if path is None:
        return

    notes: list[str] = []  # `open_case` adds whatever the planner should know about the file

    def read(answers: Answers, tick: Tick) -> History:
        # The stamp is taken first, so that saving will notice a change that was made during the reading.
        stamp = stamp_of(path)
        case = open_case(path, notes, tick)
        return History(case, path, stamp=stamp)

    def show(history: History) -> None:
        settings.remember_file(path)
        adopt(state, history)
        for note in notes:
            tell(state.window, f"{path.name}: {note}")

    state.run(f"Opening {path.name}", read, show)


def open_any(state: AppState, path: Path) -> None:
    """Open a file that was dropped or named on the command line, as tracks or a case by its suffix."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.import_dialog import TRACK_SUFFIXES

    if path.suffix.lower() in TRACK_SUFFIXES:
        import_tracks(state, path)
    else:
        open_file(state, path)


def import_tracks(state: AppState, path: Path | None = None) -> None:
    """Show how a file of tracks is read, and make a case of it if accepted. With no `path`, ask for one."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.import_dialog import TRACK_FILES, check_tracks

    if path is None:
        path = choose_to_open(state.window, "Import drift tracks", TRACK_FILES)
    if path is None:
        return
    check_tracks(state, state.window, path, partial(_open_case_of_tracks, state, path.name))


def _open_case_of_tracks(state: AppState, file_name: str, tracks: Tracks) -> None:
    """Make a new case from some tracks in the background, and open it."""

    def make_case(answers: Answers, tick: Tick) -> History:
        case = with_usual_water(from_tracks(tracks, file_name))
        return History(case, is_saved=False)

    state.run(f"Importing {file_name}", make_case, partial(adopt, state))


def open_example(state: AppState, name: str) -> None:
    """Make the example of this name in the background, and open it."""

    def make_case(answers: Answers, tick: Tick) -> History:
        return History(example(name, tick))

    state.run("Making the example", make_case, partial(adopt, state))


def export(state: AppState, kind: str) -> None:
    """Ask for a file, and write to it the export whose key in `EXPORTS` is `kind`.

    Only a current plan is ever exported. If the plan is out of date, the writing waits for the new one.
    """
    chosen_export = EXPORTS[kind]
    path = choose_output(state, chosen_export.title, chosen_export.ending)
    if path is None:
        return

    # A SITREP is entered in the log once it is written, so that the next one gets the next number.
    after_writing = None
    if kind == "sitrep":
        after_writing = partial(state.record, with_sitrep_sent)

    def write(results: Results) -> None:
        save = partial(chosen_export.save, results, export_options(), path)
        write_file(state, path, save, after_writing)

    state.document.when_ready(write, with_checks=chosen_export.needs_checks)
