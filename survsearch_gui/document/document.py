"""The open document and its live plan. Every edit goes through `Document.edit`."""

from collections.abc import Callable
from functools import partial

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
_PAUSE_MS = 40


class Document(QObject):
    opened = Signal()
    changed = Signal()  # the case, or whether it is saved
    results_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = History(blank_paper(Grid(rows=1, columns=1, n_periods=1)))
        self.is_open = False
        self.is_live = True
        self.results: Results | None = None  # perhaps of an earlier case
        self.tasking: Tasking | None = None  # the last one, kept on show until the next is ready
        self.trial: Tasking | None = None  # while an area is dragged
        self.pinned: Results | None = None
        self.obstacle = ""  # why there is no plan
        self.lane = Lane(self)
        self._waiting: list[tuple[Callable[[Results], object], bool]] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._advance)

    @property
    def case(self) -> Case:
        return self.history.case

    @property
    def current(self) -> Results | None:
        """The results, if they are those of the case as it stands."""
        return self.results if self.results and self.results.allocation.case is self.case else None

    @property
    def current_tasking(self) -> Tasking | None:
        return self.current.tasking if self.current else None

    @property
    def drawable(self) -> Allocation | None:
        """The last plan, current or not, if it fits the grid."""
        allocation = self.results.allocation if self.results else None
        return allocation if allocation and allocation.case.grid == self.case.grid else None

    @property
    def is_working(self) -> bool:
        return bool(self.lane.jobs) or self._pause.isActive()

    def open(self, history: History) -> None:
        self.history, self.is_open, self.obstacle = history, True, ""
        self.results = self.tasking = self.trial = self.pinned = None
        self._waiting.clear()
        self.opened.emit()
        self._after_change(is_new=True)

    def edit(self, label: str, case: Case) -> None:
        """One step of undo."""
        if not same_problem(self.case, case):
            case = without_loose_areas(case)
        if self.history.apply(label, case):
            self._after_change()

    def record(self, case: ChartedCase) -> None:
        """The case with more in its log."""
        self.history.record(case)
        self._after_change()

    def undo(self) -> None:
        self.history.undo()
        self._after_change()

    def redo(self) -> None:
        self.history.redo()
        self._after_change()

    def _after_change(self, is_new: bool = False) -> None:
        self._halt()
        self.obstacle = ""
        if self.tasking and self.tasking.allocation.case.grid != self.case.grid:
            self.tasking = None
        self.changed.emit()
        if is_new:
            self._pause.start()  # the case page is laid out first
        elif self.is_live or self._waiting:
            self._advance()
        self.results_changed.emit()

    def solve(self) -> None:
        if not self.is_working:
            self._advance()
            self.results_changed.emit()

    def when_ready(self, use: Callable[[Results], object], *, with_checks: bool = False) -> None:
        """Call `use` once the plan and its areas are current, solving if need be."""
        self._waiting.append((use, with_checks))
        self._serve()
        self.solve()

    def _serve(self) -> None:
        if (current := self.current) and not current.lacks_tasking:
            ready = [
                (use, with_checks)
                for use, with_checks in self._waiting
                if current.is_complete or not with_checks
            ]
            self._waiting = [request for request in self._waiting if request not in ready]
            for use, _ in ready:
                use(current)

    def cancel(self) -> None:
        self._halt()
        self._waiting.clear()
        self.results_changed.emit()

    def show_trial(self, trial: Tasking | None) -> None:
        self.trial = trial
        self.results_changed.emit()

    def _halt(self) -> None:
        self.lane.cancel()
        self._pause.stop()
        self.trial = None

    def _advance(self) -> None:
        if (current := self.current) and current.is_complete:
            self.tasking = current.tasking
            self._serve()
            return
        label = "Solving"
        if current:
            later = "Looking ahead" if current.lacks_outlook else "Checking the plan"
            label = "Placing the areas" if current.lacks_tasking else later
        self.lane.start(Job(label, partial(advance, self.case, self.results), self._advanced, self._failed))

    def _advanced(self, results: Results) -> None:
        # Areas that were only moved need no search, and should follow the hand at once.
        is_new_plan = not self.results or results.allocation.plan is not self.results.allocation.plan
        self.results, self.obstacle = results, ""
        if not results.lacks_tasking:
            self.tasking = results.tasking
        if is_new_plan:
            self._pause.start()
        else:
            self._advance()
        self.results_changed.emit()
        self._serve()

    def _failed(self, error: InputError) -> None:
        self.results = self.tasking = None
        self.obstacle = str(error)
        self.cancel()
