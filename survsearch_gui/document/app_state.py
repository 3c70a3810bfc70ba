"""What every panel and command shares: the document, the view, the actions and the lanes for slow work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from survsearch.allocation.schedule import Sortie
from survsearch.case.case import Case, ChartedCase
from survsearch.case.zones import Zone
from survsearch.errors import AmbiguousInput, InputError, Tick
from survsearch.reports.log_lines import entry_text
from survsearch.sorties.order import Order
from survsearch_gui.document.document import Document
from survsearch_gui.document.jobs import Job, Lane, UnexpectedStop
from survsearch_gui.document.view_state import ViewState
from survsearch_gui.drawing.picture import Look
from survsearch_gui.widgets.ambiguity import ask_which
from survsearch_gui.widgets.basic import sentence, tell

Answers = dict[str, str]
"""What the planner chose for each input that had several readings, by the name of the question."""

Result = TypeVar("Result")


class AppState(QObject):
    """The state of one window. Panels and commands are given this, and need not know of each other."""

    said = Signal(str, bool)  # a line for the status bar, and whether it is a warning
    restyled = Signal()  # the colour theme changed
    minute_passed = Signal()  # the computer's clock moved on, in a live case

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        self.document = Document(self)
        self.view = ViewState(self)
        self.tasks = Lane(self)  # for what the planner waits for: files, and entries in the log
        self.studies = Lane(self)  # for the long analyses, so that they hold up nothing else
        self.files_read: set[Path] = set()  # which no export may replace
        self.actions: dict[str, QAction] = {}  # one for each command of the menus, by its name

        # These are connected before any panel is, so that no panel sees a selection that the case lacks.
        self.document.opened.connect(self._reset_view)
        self.document.changed.connect(self._keep_view_within_case)

    @property
    def case(self) -> Case:
        """Return the open case as it stands."""
        return self.document.case

    @property
    def charted(self) -> ChartedCase | None:
        """Return the open case if it is on a chart, and None if it is on a plain grid."""
        case = self.case
        if isinstance(case, ChartedCase):
            return case
        return None

    @property
    def chosen_paths(self) -> list[int]:
        """Return the indices of the selected paths that were drawn by hand. These come first in a case."""
        n_drawn = len(self.case.drawn)
        return [path for path in self.view.paths if path < n_drawn]

    @property
    def chosen_sortie(self) -> Sortie | None:
        """Return the selected sortie, if the current tasking has it."""
        tasking = self.document.current_tasking
        if tasking is None:
            return None
        for sortie in tasking.allocation.sorties:
            if sortie.key == self.view.sortie:
                return sortie
        return None

    @property
    def chosen_order(self) -> Order | None:
        """Return the current order for the selected sortie, if it has one."""
        tasking = self.document.current_tasking
        sortie = self.chosen_sortie
        if tasking is None or sortie is None:
            return None
        return tasking.order_for(sortie)

    @property
    def chosen_zone(self) -> Zone | None:
        """Return the selected zone, if the case has it."""
        zones = self.charted.zones if self.charted else ()
        return next((zone for zone in zones if zone.name == self.view.zone), None)

    @property
    def look(self) -> Look:
        """Return what the chart should show: the moment, the layers, the selection and any staleness."""
        view = self.view
        document = self.document

        # Old results are not shown as stale while a solve runs, or the chart would flicker at each edit.
        has_old_results = document.results is not None and document.current is None
        is_stale = has_old_results and not document.is_working and not document.shows_previewed_plan

        return Look(
            periods_gone=view.periods_gone,
            layer=view.layer,
            overlays=view.overlays,
            sortie=view.sortie,
            paths=view.paths,
            draft=view.draft,
            shows_cells=view.tool in ("draw", "paint"),
            is_playing=view.is_playing,
            is_stale=is_stale,
        )

    def _reset_view(self) -> None:
        """Start a newly opened case at its beginning, with nothing selected."""
        self.view.reset(has_paths=self.case.n_paths > 0, on_chart=self.charted is not None)

    def _keep_view_within_case(self) -> None:
        """Drop from the view any period, cell or path that an edit has removed."""
        self.view.keep_within(self.case.grid, self.case.n_paths)

    def inform(self, text: str) -> None:
        """Show a line in the status bar."""
        self.said.emit(text, False)

    def warn(self, text: str) -> None:
        """Show a line in the status bar, as a warning."""
        self.said.emit(text, True)

    def edit(self, label: str, change: Callable[..., Case], *arguments: object) -> bool:
        """Apply `change(case, *arguments)` as one step of undo, and return whether it was accepted.

        If it raises `InputError`, the case stays as it is and the status bar says why.
        """
        try:
            edited_case = change(self.case, *arguments)
            self.document.edit(label, edited_case)
        except InputError as error:
            self.warn(sentence(error))
            return False
        return True

    def record(self, enter: Callable[..., ChartedCase], *arguments: object) -> None:
        """Make an entry in the log with `enter(case, *arguments)`, or say why it is refused.

        It works in the background, since news may mean drifting the paths again. On a plain grid, which
        has no log, it does nothing.
        """
        case = self.charted
        if case is None:
            return

        def make_entry(answers: Answers, tick: Tick) -> ChartedCase:
            return enter(case, *arguments)

        self.run("Entering it in the log", make_entry, partial(self.recorded, case))

    def recorded(self, before: ChartedCase, after: ChartedCase) -> None:
        """Take up the case `after`, which was made from `before` in the background, and show its new entry.

        If the open case is no longer `before`, that would lose a change. The planner is then told instead.
        """
        if before is not self.case:
            text = "The case changed meanwhile, so that was not entered in the log. Enter it again."
            tell(self.window, text)
            return

        self.document.record(after)
        if after.log is not before.log:
            entries = after.log.entries
            self.inform(f"Entry {len(entries)}: {entry_text(after, entries[-1])}")

    def run(
        self,
        label: str,
        work: Callable[[Answers, Tick], Result],
        done: Callable[[Result], object],
        *,
        failed: Callable[[InputError], object] | None = None,
        parent: QWidget | None = None,
        answers: Answers | None = None,
    ) -> None:
        """Call `work(answers, tick)` in the background, and then `done` with its result.

        If the work raises `InputError`, `failed` is given it. With no `failed`, a message box shows it.
        If the error is that an input has several readings, the planner is also asked which is meant, and
        the work is run again with that answer added. Dialogs open over `parent`, or else over the window.
        """
        answers_so_far = answers or {}
        dialog_parent = parent or self.window

        def run_again(question: str, choice: str) -> None:
            more_answers = answers_so_far | {question: choice}
            self.run(label, work, done, failed=failed, parent=parent, answers=more_answers)

        # A dialog may be cancelled, and so deleted, while its work runs. What comes of it is then dropped.
        def handle_result(result: Result) -> None:
            if isValid(dialog_parent):
                done(result)

        def handle_refusal(error: InputError) -> None:
            if not isValid(dialog_parent):
                return
            if failed:
                failed(error)

            # An unexpected stop gets a message box of its own, from the fault reporter.
            is_told_elsewhere = failed is not None or isinstance(error, UnexpectedStop)
            if isinstance(error, AmbiguousInput) and error.choices:
                ask_which(dialog_parent, error, partial(run_again, error.option))
            elif not is_told_elsewhere:
                tell(dialog_parent, sentence(error))

        self.tasks.start(Job(label, partial(work, answers_so_far), handle_result, handle_refusal))

    def stop_work(self) -> None:
        """Cancel the work in all the window's lanes, and wait for their threads to end."""
        self.document.cancel()
        lanes = self.window.findChildren(Lane)

        # All are cancelled before any is waited for, so that they wind down together.
        for lane in lanes:
            lane.cancel()
        for lane in lanes:
            lane.close()


class Panel(QWidget):
    """A part of the case page that is brought up to date only while it can be seen.

    It is refreshed when the case changes, or with `follows_results`, when the results do. A change of
    colour theme refreshes it too.
    """

    def __init__(self, state: AppState, *, follows_results: bool = False) -> None:
        super().__init__()
        self.state = state
        self._needs_refresh = True

        if follows_results:
            state.document.results_changed.connect(self.invalidate)
        else:
            state.document.changed.connect(self.invalidate)
        state.restyled.connect(self.invalidate)

    def refresh(self) -> None:
        """Show the present state. Each kind of panel does this in its own way."""
        raise NotImplementedError

    def invalidate(self) -> None:
        """Refresh the panel at once if it can be seen, and otherwise when it is next shown."""
        if self.isVisible():
            self._needs_refresh = False
            self.refresh()
        else:
            self._needs_refresh = True

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with whatever changed while the panel was out of sight."""
        if self._needs_refresh:
            self.invalidate()
