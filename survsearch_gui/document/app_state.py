"""What every panel and command shares: the document, the view, the actions and a lane for files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QWidget

from survsearch.allocation.schedule import Sortie
from survsearch.case.case import Case, ChartedCase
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
Result = TypeVar("Result")


class AppState(QObject):
    said = Signal(str, bool)  # a line for the status bar, and whether it is a warning
    restyled = Signal()
    minute_passed = Signal()  # in a live case

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        self.document = Document(self)
        self.view = ViewState(self)
        self.tasks = Lane(self)
        self.studies = Lane(self)
        self.files_read: set[Path] = set()  # which no export may replace
        self.actions: dict[str, QAction] = {}
        # First, so that no panel sees a selection that the case lacks.
        self.document.opened.connect(self._opened)
        self.document.changed.connect(self._changed)

    @property
    def case(self) -> Case:
        return self.document.case

    @property
    def charted(self) -> ChartedCase | None:
        return self.case if isinstance(self.case, ChartedCase) else None

    @property
    def chosen_paths(self) -> list[int]:
        """Those of the selected that are drawn."""
        return [path for path in self.view.paths if path < len(self.case.drawn)]

    @property
    def chosen_sortie(self) -> Sortie | None:
        tasking = self.document.current_tasking
        sorties = tasking.allocation.sorties if tasking else []
        return next((sortie for sortie in sorties if sortie.key == self.view.sortie), None)

    @property
    def chosen_order(self) -> Order | None:
        tasking, sortie = self.document.current_tasking, self.chosen_sortie
        return tasking.order_for(sortie) if tasking and sortie else None

    @property
    def look(self) -> Look:
        """It is not stale while a live solve runs: a flickering chart would distract."""
        view, document = self.view, self.document
        is_stale = bool(document.results) and not (document.current or document.is_working)
        shows_cells = view.tool in ("draw", "paint")
        return Look(
            view.periods_gone,
            view.layer,
            view.overlays,
            view.sortie,
            view.paths,
            view.draft,
            shows_cells,
            is_stale,
        )

    def _opened(self) -> None:
        self.view.reset(has_paths=bool(self.case.n_paths), on_chart=bool(self.charted))

    def _changed(self) -> None:
        self.view.keep_within(self.case.grid, self.case.n_paths)

    def edit(self, label: str, change: Callable[..., Case], *arguments: object) -> bool:
        """Apply `change(case, *arguments)`, or say why it is refused."""
        try:
            self.document.edit(label, change(self.case, *arguments))
        except InputError as error:
            self.said.emit(sentence(error), True)
            return False
        return True

    def record(self, enter: Callable[..., ChartedCase], *arguments: object) -> None:
        """Make an entry in the log with `enter(case, *arguments)`, in the background, or say why not."""
        if case := self.charted:
            self.run(
                "Entering it in the log",
                lambda answers, tick: enter(case, *arguments),
                partial(self.recorded, case),
            )

    def recorded(self, before: ChartedCase, after: ChartedCase) -> None:
        if before is not self.case:
            tell(
                self.window, "The case changed meanwhile, so that was not entered in the log. Enter it again."
            )
            return
        self.document.record(after)
        if after.log is not before.log:
            self.said.emit(
                f"Entry {len(after.log.entries)}: {entry_text(after, after.log.entries[-1])}", False
            )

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
        """In the background. An ambiguity is put to the planner."""
        given, owner = answers or {}, parent or self.window

        def refused(error: InputError) -> None:
            if failed:
                failed(error)
            if isinstance(error, AmbiguousInput) and error.choices:
                option = error.option

                def again(choice: str) -> None:
                    more = given | {option: choice}
                    self.run(label, work, done, failed=failed, parent=parent, answers=more)

                ask_which(owner, error, again)
            elif not (failed or isinstance(error, UnexpectedStop)):
                tell(owner, sentence(error))

        self.tasks.start(Job(label, lambda tick: work(given, tick), done, refused))

    def stop_work(self) -> None:
        self.document.cancel()
        lanes = self.window.findChildren(Lane)
        for lane in lanes:
            lane.cancel()
        for lane in lanes:
            lane.close()


class Panel(QWidget):
    """A part of the case page that is brought up to date only while it can be seen."""

    def __init__(self, state: AppState, *, follows_results: bool = False) -> None:
        super().__init__()
        self.state = state
        self._is_behind = True
        (state.document.results_changed if follows_results else state.document.changed).connect(
            self.invalidate
        )
        state.restyled.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_behind = not self.isVisible()
        if not self._is_behind:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_behind:
            self.invalidate()
