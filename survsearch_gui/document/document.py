"""The open case and the results that follow it. Every edit goes through `Document.edit`.

A case is immutable, so an edit puts a new case in its place. Results are current only while their case
is the very object that is being edited. Older ones are kept, so that the screen has something to show.

Results are worked out in the background, one stage to a job, so that each is shown as soon as it is
known: first the plan, then on a chart its areas (the tasking) and the outlook, and last the checks.
The core's `advance` does the next stage that is missing. Any edit cancels the stage that is under way.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from survsearch.allocation.allocation import Allocation
from survsearch.analysis.results import Results, advance, same_problem
from survsearch.case.case import Case, ChartedCase
from survsearch.case.grid import Grid
from survsearch.errors import InputError
from survsearch.operations.history import History
from survsearch.operations.new_case import blank_paper
from survsearch.operations.sortie_edits import without_loose_areas
from survsearch.sorties.tasking import Tasking
from survsearch_gui.document.jobs import Job, Lane

# The areas and the checks wait this long, so that the new plan is drawn first and a run of edits skips them.
_PAUSE_BEFORE_NEXT_STAGE_MS = 40


class _Request(NamedTuple):
    """Something, such as an export, that waits for current results."""

    use: Callable[[Results], object]
    needs_checks: bool  # whether it waits for every stage, and not only for the plan and its areas


class _Preview(NamedTuple):
    """A case that is shown while a step is dragged, and what to show again if the drag is given up."""

    case: Case
    results_before: Results | None
    tasking_before: Tasking | None


class Document(QObject):
    """The open case, its undo history and its results."""

    opened = Signal()  # another case took the place of the last
    changed = Signal()  # the case changed, or whether it is saved
    results_changed = Signal()  # the results changed, or whether they are current or being worked on

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # Until a case is opened there is a tiny blank one, so that no one need ask whether there is any.
        self.history = History(blank_paper(Grid(rows=1, columns=1, n_periods=1)))
        self.is_open = False
        self.is_live = True  # whether each edit starts a solve

        self.results: Results | None = None  # the latest, which may be those of an earlier case
        self.tasking: Tasking | None = None  # the latest, kept on show until the next is ready
        self.trial: Tasking | None = None  # what the tasking would be, while an area is dragged
        self.pinned: Results | None = None  # kept by the planner, to compare later plans with
        self.obstacle = ""  # why there is no plan, if the solver refused the case

        self.lane = Lane(self)
        self._preview: _Preview | None = None
        self._requests: list[_Request] = []
        self._next_stage_timer = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_NEXT_STAGE_MS)
        self._next_stage_timer.timeout.connect(self._start_next_stage)

    @property
    def case(self) -> Case:
        """Return the case as it stands."""
        return self.history.case

    @property
    def shown_case(self) -> Case:
        """Return the case to draw: the one that is previewed, or else the case as it stands."""
        return self._preview.case if self._preview else self.case

    @property
    def shows_previewed_plan(self) -> bool:
        """Return whether the results are those of a case that is being previewed."""
        return bool(self._preview and self.results and self.results.allocation.case is self._preview.case)

    @property
    def current(self) -> Results | None:
        """Return the results, but only if they are those of the case as it stands."""
        if self.results and self.results.allocation.case is self.case:
            return self.results
        return None

    @property
    def current_tasking(self) -> Tasking | None:
        """Return the tasking of the case as it stands, or None if that is not ready."""
        current = self.current
        if current is None:
            return None
        return current.tasking

    @property
    def drawable(self) -> Allocation | None:
        """Return the latest allocation of effort, current or not, if it fits the case's grid."""
        if self.results and self.results.allocation.case.grid == self.case.grid:
            return self.results.allocation
        return None

    @property
    def is_working(self) -> bool:
        """Return whether a stage is being worked out, or is about to be."""
        return bool(self.lane.jobs) or self._next_stage_timer.isActive()

    # Changing the case

    def open(self, history: History) -> None:
        """Put another case in place of the open one, and forget all that was worked out for that."""
        self.history = history
        self.is_open = True
        self.obstacle = ""
        self.results = None
        self.tasking = None
        self.trial = None
        self.pinned = None
        self._requests.clear()

        self.opened.emit()
        self._after_change(is_newly_opened=True)

    def edit(self, label: str, case: Case) -> None:
        """Replace the case with an edited one, as one step of undo that is named by `label`."""
        # An area that was moved but not locked suited the old problem, so it is optimised again.
        if not same_problem(self.case, case):
            case = without_loose_areas(case)

        has_changed = self.history.apply(label, case)
        if has_changed:
            self._after_change()

    def record(self, case: ChartedCase) -> None:
        """Replace the case with one that has more in its log. Nothing up to here can then be undone."""
        self.history.record(case)
        self._after_change()

    def undo(self) -> None:
        """Go back to the case as it was before the last edit."""
        self.history.undo()
        self._after_change()

    def redo(self) -> None:
        """Make again the edit that was last undone."""
        self.history.redo()
        self._after_change()

    def _after_change(self, *, is_newly_opened: bool = False) -> None:
        """Stop the work on the old case, tell the window, and start on the new case if that is wanted."""
        self._stop_solving()
        self._preview = None
        self.obstacle = ""

        # The old areas stay on show while the new ones are placed, but cannot be drawn on another grid.
        if self.tasking and self.tasking.allocation.case.grid != self.case.grid:
            self.tasking = None
        self.changed.emit()

        if is_newly_opened:
            self._next_stage_timer.start()  # so that the case page is laid out first
        elif self.is_live or self._requests:
            self._start_next_stage()
        self.results_changed.emit()

    # Previewing an edit

    def preview(self, case: Case) -> None:
        """Show a case and its plan without making it the case, so that the plan can follow a drag.

        Its results are never `current`, so they cannot be exported. An edit or `end_preview` ends it.
        """
        if self._preview:
            self._preview = self._preview._replace(case=case)
        else:
            self._preview = _Preview(case, self.results, self.tasking)
        self._stop_solving()
        if self.is_live:
            self._solve_preview()
        self.results_changed.emit()

    def end_preview(self) -> None:
        """End any preview, go back to the results from before it, and finish those that are missing."""
        if self._preview is None:
            return
        self._stop_solving()
        self.results = self._preview.results_before
        self.tasking = self._preview.tasking_before
        self._preview = None
        if self.is_live or self._requests:
            self._start_next_stage()
        self.results_changed.emit()

    def _solve_preview(self) -> None:
        """Start the previewed case's next stage. If the solver refuses it, the last results stay on show."""
        work = partial(advance, self.shown_case, self.results)
        self.lane.start(Job("Solving", work, self._preview_stage_done, failed=lambda error: None))

    def _preview_stage_done(self, results: Results) -> None:
        """Show a previewed plan, and go on as far as what is in sight needs.

        On a chart that is the areas, which give G. On a plain grid it is the checks, which give the plot
        of G against stopping time.
        """
        self.results = results
        if not results.lacks_tasking:
            self.tasking = results.tasking
        has_enough = results.tasking is not None or results.is_complete
        if not has_enough:
            self._solve_preview()
        self.results_changed.emit()

    # Asking for results

    def solve(self) -> None:
        """Start to work out whatever results are missing, unless that is already under way."""
        self.end_preview()
        if not self.is_working:
            self._start_next_stage()
            self.results_changed.emit()

    def when_ready(self, use: Callable[[Results], object], *, with_checks: bool = False) -> None:
        """Call `use` once the plan and its areas are current, solving if need be.

        With `with_checks`, it waits for every stage. It is never called if the solve fails or is cancelled.
        """
        self.end_preview()  # or a picture of the view would show a step that was never dropped
        self._requests.append(_Request(use, needs_checks=with_checks))
        self._serve_requests()
        self.solve()

    def cancel(self) -> None:
        """Stop solving, and drop whatever was waiting for the results."""
        self._stop_solving()
        self._requests.clear()
        self.results_changed.emit()

    def show_trial(self, trial: Tasking | None) -> None:
        """Show this tasking in place of the real one while an area is dragged. None ends the trial."""
        self.trial = trial
        self.results_changed.emit()

    def _serve_requests(self) -> None:
        """Give the current results to each request for which enough stages are done."""
        current = self.current
        if current is None or current.lacks_tasking:
            return

        ready = []
        still_waiting = []
        for request in self._requests:
            if request.needs_checks and not current.is_complete:
                still_waiting.append(request)
            else:
                ready.append(request)

        # The list is replaced first, since a request that is served may make another, or edit the case.
        self._requests = still_waiting
        for request in ready:
            request.use(current)

    # Working through the stages

    def _stop_solving(self) -> None:
        """Cancel the stage that is under way or about to start, and end any trial."""
        self.lane.cancel()
        self._next_stage_timer.stop()
        self.trial = None

    def _start_next_stage(self) -> None:
        """Start a job for the first stage that is missing. If none is, serve whatever is waiting."""
        current = self.current
        if current and current.is_complete:
            self.tasking = current.tasking
            self._serve_requests()
            return

        work = partial(advance, self.case, self.results)
        self.lane.start(Job(_label_of_next_stage(current), work, self._stage_done, self._stage_failed))

    def _stage_done(self, results: Results) -> None:
        """Show the results as far as they go, and go on to the next stage."""
        is_new_plan = self.results is None or results.allocation.plan is not self.results.allocation.plan
        self.results = results
        self.obstacle = ""
        if not results.lacks_tasking:
            self.tasking = results.tasking

        # Only a new plan is worth a pause. Areas that were merely moved should follow the hand at once.
        if is_new_plan:
            self._next_stage_timer.start()
        else:
            self._start_next_stage()

        self.results_changed.emit()
        self._serve_requests()

    def _stage_failed(self, error: InputError) -> None:
        """Take the old results off the screen, and keep the reason why there are no new ones."""
        self.results = None
        self.tasking = None
        self.obstacle = str(error)
        self.cancel()


def _label_of_next_stage(current: Results | None) -> str:
    """Return the words to show while the stage after these results is worked out."""
    if current is None:
        return "Solving"
    if current.lacks_tasking:
        return "Placing the areas"
    if current.lacks_waiting:
        return "Weighing a later start"
    if current.lacks_outlook:
        return "Looking ahead"
    return "Checking the plan"
