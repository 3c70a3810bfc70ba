"""What a file was understood to say, shown before it is accepted. Every decision can be changed."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QGridLayout, QTableWidget, QTableWidgetItem, QWidget

from survsearch.errors import AmbiguousInput, InputError, Tick
from survsearch.notation.numbers import shortened
from survsearch.readers.identify.columns import UNREAD
from survsearch.readers.inquiry import Decision, Files, Inquiry
from survsearch.readers.tracks import tracks_in
from survsearch.reports.previews import Preview, tracks_preview
from survsearch.sea.tracks import Tracks
from survsearch_gui.dialogs.progress import Progress
from survsearch_gui.dialogs.small_charts import TracksPreview
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.jobs import Job
from survsearch_gui.widgets.basic import Label, button, choose_to_open, column, holder, row
from survsearch_gui.widgets.entries import Entry
from survsearch_gui.widgets.form import FormDialog
from survsearch_gui.widgets.plot import Plot

Result = TypeVar("Result")
_READING = "Reading the file"
_MOST_COLUMNS = 40
_BOX_ROWS = ("Read as", "In")
TRACK_SUFFIXES = (
    ".nc", ".nc4", ".csv", ".txt", ".tsv", ".dat", ".xlsx", ".gpx", ".kml", ".kmz", ".geojson", ".nmea",
    ".log", ".igc", ".zip", ".gz", ".bz2",
)  # fmt: skip
TRACK_FILES = f"Tracks (*{' *'.join(TRACK_SUFFIXES)} *.json)"


def _grid(name: str) -> QTableWidget:
    table = QTableWidget()
    table.setAccessibleName(name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setTabKeyNavigation(False)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 8)
    return table


def _fill(table: QTableWidget, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table.setRowCount(0)
    table.setColumnCount(min(len(header), _MOST_COLUMNS))
    table.setRowCount(len(rows))
    table.setHorizontalHeaderLabels([shortened(text, 40) for text in header[:_MOST_COLUMNS]])
    for down, cells in enumerate(rows):
        for across, text in enumerate(cells[: table.columnCount()]):
            table.setItem(down, across, QTableWidgetItem(shortened(text, 40)))
    table.resizeColumnsToContents()


class ImportDialog(FormDialog, Generic[Result]):
    """read: runs in the background, afresh after each change. take: gets its result and the answers."""

    def __init__(
        self,
        state: AppState,
        parent: QWidget,
        paths: Sequence[Path],
        read: Callable[[Inquiry, Tick], tuple[Result, Preview]],
        take: Callable[[Result, Answers], object],
        prefix: str = "",
    ) -> None:
        self._state, self._read, self._prefix = state, read, prefix
        self._answers: Answers = {}
        self._result: list[Result] = []
        self.boxes: dict[str, QComboBox] = {}
        self.written, self.as_read = _grid("The file as it is written"), _grid("The file as it is read")
        self.as_read.verticalHeader().hide()
        self.summary, self.notes = Label(bold=True), Label()
        self._chart, self._plot = TracksPreview(), Plot("The speed over time")
        self._others = QGridLayout()
        self._others.setColumnStretch(4, 1)
        beside = row(self.as_read, self._chart, self._plot)
        for place in range(beside.count()):
            beside.setStretch(place, 1)
        self._outcome = holder(column(self.summary, beside, self.notes))
        body = column(self.written, self._others, self._outcome)
        body.setStretch(0, 4)
        body.setStretch(2, 5)
        super().__init__(parent, f"Check {shortened(str(Files(paths)), 80)}", body, lambda: None)
        self.ok.setText("Accept")
        self.footer.insertWidget(1, Progress([state.tasks], None))
        self.accepted.connect(partial(self._take, parent, take))
        self.finished.connect(self._stop)
        for part in (self.written, self._outcome):
            part.hide()
        self.resize(1000, 620)
        state.files_read.update(paths)
        self._start()

    def _take(self, parent: QWidget, take: Callable[[Result, Answers], object]) -> None:
        # Not from here: whatever `take` opens would outlive this dialog while it closes.
        QTimer.singleShot(0, parent, partial(take, self._result[0], self._answers))

    def _stop(self) -> None:
        self._state.tasks.cancel(_READING)
        self._chart.lane.close()

    def _start(self) -> None:
        inquiry, read = Inquiry(self._answers, self._prefix), self._read
        self.ok.setEnabled(False)
        job = Job(
            _READING,
            partial(read, inquiry),
            partial(self._understood, inquiry),
            partial(self._refused, inquiry),
        )
        self._state.tasks.replace(job)

    def _understood(self, inquiry: Inquiry, outcome: tuple[Result, Preview]) -> None:
        self._result, preview = [outcome[0]], outcome[1]
        self._show_decisions(inquiry)
        self.fault.clear()
        self.summary.say(preview.summary)
        self.notes.say_or_hide("\n".join(inquiry.notes[:8]))
        _fill(self.as_read, preview.header, preview.rows)
        self._chart.setVisible(bool(preview.tracks))
        self._plot.setVisible(bool(preview.graph))
        self._outcome.show()
        self.layout().activate()  # type: ignore[union-attr]  # the chart fits itself to its size
        if preview.tracks:
            self._chart.show_tracks(preview.tracks)
        if preview.graph:
            self._plot.show_graph(preview.graph)
        self.ok.setEnabled(True)
        self.ok.setDefault(True)
        self.ok.setFocus()

    def _refused(self, inquiry: Inquiry, error: InputError) -> None:
        self._show_decisions(inquiry)
        self._outcome.hide()
        self.refuse(error)
        if isinstance(error, AmbiguousInput) and error.option in self.boxes:
            self.boxes[error.option].setFocus()

    def _show_decisions(self, inquiry: Inquiry) -> None:
        while item := self._others.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        header, *rows = inquiry.first_rows or [[]]
        _fill(self.written, header, [[], [], *rows])
        self.written.setVerticalHeaderLabels([*_BOX_ROWS, *[""] * len(rows)])
        self.written.setVisible(bool(header))
        self.boxes = {}
        for option, decision in inquiry.decisions.items():
            is_open = decision.chosen is None
            if decision.column is not None and decision.column < _MOST_COLUMNS:
                down = int(not re.search(r"(^|_)column_\d+$", option))
                self.written.setCellWidget(down, decision.column, box := self._box(option, decision))
                wide = max(self.written.columnWidth(decision.column), box.sizeHint().width())
                self.written.setColumnWidth(decision.column, wide)
            elif is_open or (decision.column is None and len(decision.choices) > 1):
                down, across = divmod(self._others.count(), 4)
                self._others.addWidget(Label(decision.title, wraps=False), down, across)
                self._others.addWidget(self._box(option, decision), down, across + 1)
        # The columns that are read come first, so that none is hidden behind those that are not.
        titles = self.written.horizontalHeader()
        unread = {d.column for d in inquiry.decisions.values() if d.chosen == UNREAD}
        for to, place in enumerate(sorted(range(titles.count()), key=lambda place: place in unread)):
            titles.moveSection(titles.visualIndex(place), to)

    def _box(self, option: str, decision: Decision) -> QComboBox:
        box = self.boxes[option] = QComboBox(placeholderText="Choose…", maxVisibleItems=20)
        keys = list(decision.choices)
        box.addItems([shortened(text, 60) for text in decision.choices.values()])
        box.setAccessibleName(decision.title)
        box.setCurrentIndex(-1 if decision.chosen is None else keys.index(decision.chosen))
        if decision.column is not None:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(max(len(box.currentText()) - 4, 6))
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda index: self._choose(option, keys[index]))
        return box

    def _choose(self, option: str, choice: str) -> None:
        if re.search(r"column_\d+$", option) and choice != UNREAD:  # the meaning moves from its old column
            self._answers = {old: kept for old, kept in self._answers.items() if kept != choice}
        self._answers[option] = choice
        self._start()


def check_tracks(state: AppState, parent: QWidget, path: Path, take: Callable[[Tracks], object]) -> None:
    def read(inquiry: Inquiry, tick: Tick) -> tuple[Tracks, Preview]:
        tracks = tracks_in(path, inquiry)
        return tracks, tracks_preview(tracks)

    ImportDialog(state, parent, [path], read, lambda tracks, _: take(tracks)).open()


class TracksEntry(Entry[Tracks | None]):
    """A button that asks for a file of tracks. Cancelling leaves it with none."""

    def __init__(self, state: AppState, title: str, blank: str) -> None:
        self.button = button(f"{blank}…", self._choose)
        super().__init__(self.button)
        self._state, self._title, self._blank = state, title, blank
        self._tracks: Tracks | None = None

    def _choose(self) -> None:
        self._set(f"{self._blank}…", None)
        if path := choose_to_open(self, self._title, TRACK_FILES):
            check_tracks(self._state, self.window(), path, partial(self._set, path.name))

    def _set(self, text: str, tracks: Tracks | None) -> None:
        self._tracks = tracks
        self.button.setText(text.replace("&", "&&"))
        self.edited.emit()

    def value(self) -> Tracks | None:
        return self._tracks
