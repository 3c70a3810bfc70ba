"""The dialog that shows what a file was understood to say, before it is accepted.

A reader keeps each decision that it makes about a file in an `Inquiry`: what a column means, its unit, the
order of a date. The dialog shows each decision as a drop-down box. A choice in a box is an *answer*, and the
file is read again from the start with all the answers so far. Accepting the file remembers the answers for
other files with the same headers.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QGridLayout, QLayout, QTableWidget, QTableWidgetItem, QWidget

from survsearch.errors import AmbiguousInput, InputError, Tick, UnidentifiedInput
from survsearch.notation.folding import folded
from survsearch.notation.numbers import shortened
from survsearch.readers.identify.columns import UNREAD
from survsearch.readers.inquiry import Decision, Files, Inquiry
from survsearch.readers.recall import MEANING_OPTION, Reading
from survsearch.readers.tracks import tracks_in
from survsearch.reports.previews import Preview, tracks_preview
from survsearch.sea.tracks import Tracks
from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.dialogs.small_charts import TracksPreview
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.jobs import Job
from survsearch_gui.document.remembered import FORGET, forget, read_with_memory, remember
from survsearch_gui.widgets.basic import (
    Label,
    button,
    choose_to_open,
    column,
    holder,
    row,
    with_literal_ampersands,
)
from survsearch_gui.widgets.entries import Entry
from survsearch_gui.widgets.form import FormDialog
from survsearch_gui.widgets.plot import Plot

Result = TypeVar("Result")

# A dropped file with one of these is taken to hold tracks. ".json" is not among them, since it may be a case.
TRACK_SUFFIXES = (
    ".nc",
    ".nc4",
    ".csv",
    ".txt",
    ".tsv",
    ".dat",
    ".xlsx",
    ".gpx",
    ".kml",
    ".kmz",
    ".geojson",
    ".nmea",
    ".log",
    ".igc",
    ".zip",
    ".gz",
    ".bz2",
)
TRACK_FILES = f"Tracks (*{' *'.join(TRACK_SUFFIXES)} *.json)"  # the file dialog's filter

_READING_JOB = "Reading the file"

# Above the file's own rows, two rows hold each column's boxes: one for its meaning, and one for its unit.
_BOX_ROW_TITLES = ("Read as", "In")
_MEANING_ROW = 0
_UNIT_ROW = 1

# The other decisions go under the table, two to a row, each as a title and a box.
_OTHER_WIDGETS_PER_ROW = 4

# The dialog fits a 1366 × 768 screen. The outcome gets a little more of its height than the file does.
_DIALOG_WIDTH_PX = 1000
_DIALOG_HEIGHT_PX = 620
_WRITTEN_STRETCH = 4
_OUTCOME_STRETCH = 5
_ROW_PADDING_PX = 8  # a table row's height beyond that of its text

# A file may hold anything. These keep a huge one from stalling the dialog, or pushing it off the screen.
_MOST_COLUMNS = 40
_MOST_NOTES = 8
_MOST_CELL_CHARACTERS = 40
_MOST_CHOICE_CHARACTERS = 60
_MOST_TITLE_CHARACTERS = 80
_MOST_CHOICES_SHOWN = 20

# A column's box is only as wide as its present choice, so that many columns fit. Qt allows each character
# more room than most need, so a few are left out of the count. The open list is wide enough for any choice.
_UNCOUNTED_BOX_CHARACTERS = 4
_LEAST_BOX_CHARACTERS = 6
_LIST_SCROLL_BAR_PX = 24


class ImportDialog(FormDialog, Generic[Result]):
    """Some files as they are written, the decisions about them, and what they were read as.

    `read` runs in the background, afresh after each answer, and returns its result and a preview of that.
    `take` is given the last result and the answers, once the planner accepts them. `prefix` goes before
    each option's name, so that answers about the wind are not taken for answers about the current.
    """

    def __init__(
        self,
        state: AppState,
        parent: QWidget,
        paths: Sequence[Path],
        read: Callable[[Inquiry, Tick], tuple[Result, Preview]],
        take: Callable[[Result, Answers], object],
        prefix: str = "",
    ) -> None:
        self._state = state
        self._read = read
        self._prefix = prefix
        self._answers: Answers = {}
        self._reading: Reading[tuple[Result, Preview]]  # the last; Accept is disabled until one succeeds
        self.boxes: dict[str, QComboBox] = {}  # by option

        body = self._make_body()
        title = f"Check {shortened(str(Files(paths)), _MOST_TITLE_CHARACTERS)}"
        super().__init__(parent, title, body, apply=lambda: None)
        self.ok.setText("Accept")
        add_progress_bar(self, state.tasks)
        self.accepted.connect(partial(self._hand_over, parent, take))
        self.finished.connect(self._stop_work)

        # There is nothing to show until the first reading ends.
        self.written.hide()
        self._outcome.hide()
        self._recalled_line.hide()
        self.resize(_DIALOG_WIDTH_PX, _DIALOG_HEIGHT_PX)

        state.files_read.update(paths)  # so that no export replaces them
        self._start_reading()

    def _make_body(self) -> QLayout:
        """Make the parts, from the top down: the file as written, the other decisions, and the outcome."""
        self.written = _read_only_table("The file as it is written")

        self._other_decisions = QGridLayout()
        # An empty column after the last takes the spare width, which keeps the boxes to the left.
        self._other_decisions.setColumnStretch(_OTHER_WIDGETS_PER_ROW, 1)

        self.as_read = _read_only_table("The file as it is read")
        self.as_read.verticalHeader().hide()
        self.summary = Label(bold=True)
        self.notes = Label()
        self._chart = TracksPreview()
        self._plot = Plot("The speed over time")

        previews = row(self.as_read, self._chart, self._plot)
        for preview in (self.as_read, self._chart, self._plot):
            previews.setStretchFactor(preview, 1)
        self._outcome = holder(column(self.summary, previews, self.notes))

        self.recalled = Label(bold=True)
        recalled_row = row(self.recalled, button(FORGET, self._forget))
        recalled_row.setStretchFactor(self.recalled, 1)
        self._recalled_line = holder(recalled_row)

        body = column(self._recalled_line, self.written, self._other_decisions, self._outcome)
        body.setStretchFactor(self.written, _WRITTEN_STRETCH)
        body.setStretchFactor(self._outcome, _OUTCOME_STRETCH)
        return body

    def _hand_over(self, parent: QWidget, take: Callable[[Result, Answers], object]) -> None:
        """Remember the answers, and give them to `take` with the result, once this dialog has closed."""
        assert self._reading.result is not None
        result, _ = self._reading.result
        remember(self._reading)

        # If it were called from here, whatever `take` opens would outlive this dialog while it closes.
        QTimer.singleShot(0, parent, partial(take, result, self._reading.inquiry.answers))

    def _stop_work(self) -> None:
        """Cancel the reading, and end the thread in which the small chart draws its land."""
        self._state.tasks.cancel(_READING_JOB)
        self._chart.lane.close()

    # Reading

    def _start_reading(self) -> None:
        """Read the files in the background with the answers so far, in place of any reading under way."""
        answers = dict(self._answers)

        def work(tick: Tick) -> Reading[tuple[Result, Preview]]:
            return read_with_memory(lambda inquiry: self._read(inquiry, tick), answers, self._prefix)

        self.ok.setEnabled(False)
        self._state.tasks.replace(Job(_READING_JOB, work, done=self._show_reading, failed=self.refuse))

    def _show_reading(self, reading: Reading[tuple[Result, Preview]]) -> None:
        """Show how a reading ended, and any remembered answers that it used."""
        self._reading = reading
        self.recalled.say(reading.recalled_in_words())
        self._recalled_line.setVisible(bool(reading.recalled))

        if reading.error is not None:
            self._show_refusal(reading.inquiry, reading.error)
        elif reading.result is not None:
            _, preview = reading.result
            self._show_success(reading.inquiry, preview)

    def _forget(self) -> None:
        """Forget the answers for these headers, and read the files without them."""
        forget(self._reading, self)
        self._start_reading()

    def _show_success(self, inquiry: Inquiry, preview: Preview) -> None:
        """Show the decisions and what they led to, and let Enter accept it."""
        self._show_decisions(inquiry)
        self.fault.clear()
        self._show_preview(preview, folded(inquiry.notes))

        self.ok.setEnabled(True)
        self.ok.setDefault(True)
        self.ok.setFocus()

    def _show_preview(self, preview: Preview, notes: Sequence[str]) -> None:
        """Show what was read: in a sentence, in a table, and on a chart or in a plot."""
        self.summary.say(preview.summary)
        self.notes.say_or_hide("\n".join(notes[:_MOST_NOTES]))
        _fill_table(self.as_read, preview.header, preview.rows)
        self._chart.setVisible(bool(preview.tracks))
        self._plot.setVisible(bool(preview.graph))
        self._outcome.show()

        # The chart fits the tracks to its size, so it must be given that size first.
        layout = self.layout()
        if layout is not None:
            layout.activate()
        if preview.tracks:
            self._chart.show_tracks(preview.tracks)
        if preview.graph:
            self._plot.show_graph(preview.graph)

    def _show_refusal(self, inquiry: Inquiry, error: InputError) -> None:
        """Show the decisions so far and why the reading stopped. Put the cursor on an open question."""
        self._show_decisions(inquiry)
        self._outcome.hide()
        self.refuse(error)
        if isinstance(error, AmbiguousInput) and error.option in self.boxes:
            self.boxes[error.option].setFocus()
            if isinstance(error, UnidentifiedInput) and not MEANING_OPTION.search(error.option):
                self._offer_first_choice(error)

    def _offer_first_choice(self, question: UnidentifiedInput) -> None:
        """Show the likeliest choice in a question's box, with a button by which Enter confirms it."""
        self.boxes[question.option].setCurrentIndex(0)
        likeliest = next(iter(question.choices))

        def confirm() -> None:
            self._answer(question.option, likeliest)

        confirm_button = button("Use this", confirm)
        layout = self._other_decisions
        row_index, column_index = divmod(layout.count(), _OTHER_WIDGETS_PER_ROW)
        if column_index == 0:  # the box ended its row, and the button belongs beside it
            row_index -= 1
            column_index = _OTHER_WIDGETS_PER_ROW
        layout.addWidget(confirm_button, row_index, column_index, Qt.AlignmentFlag.AlignLeft)
        confirm_button.setDefault(True)
        confirm_button.setFocus()

    # The decisions

    def _show_decisions(self, inquiry: Inquiry) -> None:
        """Show the file's first rows, and a new box for each decision that the planner could change."""
        self._clear_other_decisions()
        self._show_first_rows(inquiry.first_rows)
        self.boxes = {}

        for option, decision in inquiry.decisions.items():
            is_open = decision.chosen is None
            is_about_whole_file = decision.column is None
            has_alternatives = len(decision.choices) > 1
            if decision.column is not None and decision.column < _MOST_COLUMNS:
                self._add_box_over_column(option, decision, decision.column)
            elif is_open or (is_about_whole_file and has_alternatives):
                self._add_box_under_table(option, decision)

        self._move_unread_columns_last(inquiry)

    def _clear_other_decisions(self) -> None:
        """Remove the titles and boxes under the table."""
        while item := self._other_decisions.takeAt(0):
            widget = item.widget()
            if widget is not None:
                widget.hide()  # since it would stay in sight until Qt deletes it
                widget.deleteLater()

    def _show_first_rows(self, first_rows: Sequence[Sequence[str]]) -> None:
        """Show a table's header and first rows, with empty rows for the boxes. Other files show nothing."""
        header = first_rows[0] if first_rows else []
        file_rows = first_rows[1:]
        box_rows: list[Sequence[str]] = [[] for _ in _BOX_ROW_TITLES]
        _fill_table(self.written, header, [*box_rows, *file_rows])

        blank_titles = [""] * len(file_rows)
        self.written.setVerticalHeaderLabels([*_BOX_ROW_TITLES, *blank_titles])
        self.written.setVisible(bool(header))

    def _add_box_over_column(self, option: str, decision: Decision, column_index: int) -> None:
        """Put a decision's box at the top of its column, and widen the column if the box needs that."""
        box = self._make_box(option, decision)
        row_index = _MEANING_ROW if MEANING_OPTION.search(option) else _UNIT_ROW
        self.written.setCellWidget(row_index, column_index, box)

        width_px = max(self.written.columnWidth(column_index), box.sizeHint().width())
        self.written.setColumnWidth(column_index, width_px)

    def _add_box_under_table(self, option: str, decision: Decision) -> None:
        """Put a decision's title and box in the next free place under the table."""
        layout = self._other_decisions
        row_index, column_index = divmod(layout.count(), _OTHER_WIDGETS_PER_ROW)
        layout.addWidget(Label(decision.title, wraps=False), row_index, column_index)
        layout.addWidget(self._make_box(option, decision), row_index, column_index + 1)

    def _move_unread_columns_last(self, inquiry: Inquiry) -> None:
        """Show first the columns that are read, so that none is out of sight behind those that are not."""
        unread = {decision.column for decision in inquiry.decisions.values() if decision.chosen == UNREAD}
        header = self.written.horizontalHeader()
        all_columns = range(header.count())
        read_columns = [index for index in all_columns if index not in unread]
        unread_columns = [index for index in all_columns if index in unread]

        for place, column_index in enumerate(read_columns + unread_columns):
            header.moveSection(header.visualIndex(column_index), place)

    def _make_box(self, option: str, decision: Decision) -> QComboBox:
        """Make the drop-down box of a decision, and keep it in `boxes`."""
        box = QComboBox(placeholderText="Choose…", maxVisibleItems=_MOST_CHOICES_SHOWN)
        self.boxes[option] = box
        box.addItems([shortened(text, _MOST_CHOICE_CHARACTERS) for text in decision.choices.values()])
        box.setAccessibleName(decision.title)

        choices = list(decision.choices)
        if decision.chosen is None:
            box.setCurrentIndex(-1)  # no choice, which shows the placeholder
        else:
            box.setCurrentIndex(choices.index(decision.chosen))

        if decision.column is not None:
            _narrow_to_present_choice(box)
        box.activated.connect(lambda index: self._answer(option, choices[index]))
        return box

    def _answer(self, option: str, choice: str) -> None:
        """Keep the planner's answer, and read the files again."""
        # Only one column can have each meaning, so an answer that gave it to another column is dropped.
        gives_column_a_meaning = MEANING_OPTION.search(option) and choice != UNREAD
        if gives_column_a_meaning:
            self._answers = {other: answer for other, answer in self._answers.items() if answer != choice}

        self._answers[option] = choice
        self._start_reading()


def _narrow_to_present_choice(box: QComboBox) -> None:
    """Make a box about as wide as the choice that it shows. Its open list stays wide enough for all."""
    n_characters = max(len(box.currentText()) - _UNCOUNTED_BOX_CHARACTERS, _LEAST_BOX_CHARACTERS)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(n_characters)

    open_list = box.view()
    open_list.setMinimumWidth(open_list.sizeHintForColumn(0) + _LIST_SCROLL_BAR_PX)


def _read_only_table(accessible_name: str) -> QTableWidget:
    """Make an empty table that is only looked at, and that the Tab key passes through."""
    table = QTableWidget()
    table.setAccessibleName(accessible_name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setTabKeyNavigation(False)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + _ROW_PADDING_PX)
    return table


def _fill_table(table: QTableWidget, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Replace all that a table holds. Columns and texts beyond the limits are cut."""
    shown_header = header[:_MOST_COLUMNS]
    n_columns = len(shown_header)

    table.setRowCount(0)  # which deletes the old cells, and any boxes in them
    table.setColumnCount(n_columns)
    table.setRowCount(len(rows))
    table.setHorizontalHeaderLabels([shortened(text, _MOST_CELL_CHARACTERS) for text in shown_header])

    for row_index, texts in enumerate(rows):
        for column_index, text in enumerate(texts[:n_columns]):
            item = QTableWidgetItem(shortened(text, _MOST_CELL_CHARACTERS))
            table.setItem(row_index, column_index, item)
    table.resizeColumnsToContents()


# Files of tracks


def check_tracks(state: AppState, parent: QWidget, path: Path, take: Callable[[Tracks], object]) -> None:
    """Show how a file of tracks is read, and give `take` the tracks if the planner accepts them."""

    def read(inquiry: Inquiry, tick: Tick) -> tuple[Tracks, Preview]:
        tracks = tracks_in(path, inquiry)
        return tracks, tracks_preview(tracks)

    def take_tracks(tracks: Tracks, answers: Answers) -> None:
        take(tracks)

    ImportDialog(state, parent, [path], read, take_tracks).open()


class TracksEntry(Entry[Tracks | None]):
    """A button that asks for a file of tracks. Cancelling leaves it with none.

    `title` is the file dialog's. The button shows the file's name, or `blank_text` while it has no file.
    """

    def __init__(self, state: AppState, title: str, blank_text: str) -> None:
        self._blank_text = f"{blank_text}…"
        self.button = button(self._blank_text, self._choose_file)
        super().__init__(self.button)
        self._state = state
        self._title = title
        self._tracks: Tracks | None = None

    def value(self) -> Tracks | None:
        return self._tracks

    def _choose_file(self) -> None:
        """Drop the present tracks, and ask for others."""
        self._set_tracks(self._blank_text, None)
        path = choose_to_open(self, self._title, TRACK_FILES)
        if path is not None:
            check_tracks(self._state, self.window(), path, partial(self._set_tracks, path.name))

    def _set_tracks(self, button_text: str, tracks: Tracks | None) -> None:
        self._tracks = tracks
        self.button.setText(with_literal_ampersands(button_text))
        self.edited.emit()
