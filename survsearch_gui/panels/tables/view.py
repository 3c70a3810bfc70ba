"""A table that behaves like a spreadsheet: type over a selection, copy, paste, and CSV in and out."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, QLocale, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from survsearch.arrays import Ints
from survsearch.case.case import Case
from survsearch.disk import write_atomically
from survsearch.errors import InputError, Tick
from survsearch.notation.spreadsheet import delimited, pasted_cells
from survsearch.operations.tables.table import (
    Table,
    entered,
    imported,
    pasted_blocks,
    plain_value,
    table_csv,
    table_preview,
)
from survsearch.readers.inquiry import Inquiry
from survsearch.reports.previews import Preview
from survsearch_gui.dialogs.import_dialog import ImportDialog
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.saving import choose_output, export_options, write_file
from survsearch_gui.panels.tables.model import Index, TableModel
from survsearch_gui.widgets.basic import choose_to_open, sentence, tell

_MOST_RANGES = 600


class _Delegate(QStyledItemDelegate):
    """Numbers are typed as text: a spin box reads 0,5 as 5."""

    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if choices := self._view.source.table.columns[index.column()].choices:
            combo = QComboBox(parent)
            combo.addItems(choices)
            return combo
        return QLineEdit(parent)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        text = editor.currentText() if isinstance(editor, QComboBox) else str(editor.property("text"))
        self._view.fill(text, index)


class TableView(QTableView):
    rows_chosen = Signal(object)  # by the planner

    def __init__(self, state: AppState, name: str, table_of: Callable[[Case], Table]) -> None:
        super().__init__()
        self._state, self._name, self._is_following = state, name, False
        self.source = TableModel(state, table_of)
        self.setModel(self.source)
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName(f"Table of {name}")
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
        self.menu = QMenu(self)
        self.menu.addAction("Copy\tCtrl+C", self.copy)
        self.menu.addAction("Paste\tCtrl+V", self.paste)
        self.menu.addAction("Fill down\tCtrl+D", self.fill_down)
        self.menu.addSeparator()
        self.menu.addAction("Import from CSV or xlsx…", self.import_file)
        self.menu.addAction("Export as CSV…", self.export_file)
        self.addActions(self.menu.actions())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.source.modelReset.connect(self._size_columns)
        self.source.dataChanged.connect(self._size_columns)
        self.selectionModel().selectionChanged.connect(self._selected)

    def _size_columns(self) -> None:
        """From the headers and the first rows, since measuring 250,000 is slow."""
        table, width_of = self.source.table, self.fontMetrics().horizontalAdvance
        for place, column in enumerate(table.columns):
            shown = [
                self.source.index(row, place).data() or ""
                for row in range(min(table.n_rows, 12 if place < 16 else 0))
            ]
            self.setColumnHidden(place, column.title in ("Row", "Column"))  # the grid shows those
            widest_px = max(
                map(
                    width_of, (*self.source.headerData(place, Qt.Orientation.Horizontal).splitlines(), *shown)
                )
            )
            self.setColumnWidth(
                place, widest_px + (34 if self.source.swatch and not place else 22 if column.choices else 10)
            )
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(
            min(self.horizontalHeader().length(), 700)
            + self.verticalHeader().sizeHint().width()
            + (22 if self.source.table.n_rows > 6 else 6),
            100,
        )

    def _ranges(self) -> list[tuple[range, range]]:
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.count()))
        return [
            (range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts
        ]

    def chosen_rows(self) -> Ints:
        runs = [np.arange(rows.start, rows.stop) for rows, _ in self._ranges()]
        return np.unique(np.concatenate([np.zeros(0, int), *runs]))

    def _selected(self) -> None:
        if not self._is_following:
            self.rows_chosen.emit(self.chosen_rows())

    def choose_rows(self, rows: Sequence[int] | Ints) -> None:
        """Follow a selection made elsewhere."""
        wanted, model = np.asarray(rows, int), self.source
        wanted = wanted[(wanted >= 0) & (wanted < model.table.n_rows)]
        if np.array_equal(wanted, self.chosen_rows()):
            return
        selection, self._is_following = QItemSelection(), True
        for run in np.split(wanted, np.flatnonzero(np.diff(wanted) != 1) + 1)[
            : _MOST_RANGES if len(wanted) else 0
        ]:
            selection.select(model.index(int(run[0]), 0), model.index(int(run[-1]), 0))
        if len(wanted):
            self.selectionModel().setCurrentIndex(
                model.index(int(wanted[0]), 0), QItemSelectionModel.SelectionFlag.NoUpdate
            )
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_following = False

    def fill(self, text: str, typed_in: Index | None = None) -> None:
        """Typing fills the selected cells of that column; pasting or clearing fills all that are selected."""
        ranges = self._ranges()
        if typed_in is not None:
            row, place = typed_in.row(), typed_in.column()
            ranges = [(rows, range(place, place + 1)) for rows, places in ranges if place in places]
            if not any(row in rows for rows, _ in ranges):
                ranges = [(range(row, row + 1), range(place, place + 1))]
        by_column: dict[int, list[int]] = {}
        for rows, places in ranges:
            for place in places:
                by_column.setdefault(place, []).extend(rows)
        label = (
            "Fill cells"
            if typed_in is None
            else f"Change {self.source.table.columns[typed_in.column()].title}"
        )
        self.source.enter(
            label, [(place, rows, [text] * len(rows)) for place, rows in sorted(by_column.items())]
        )

    def fill_down(self) -> None:
        blocks = [
            (place, rows, [self.source.text(rows[0], place)] * len(rows))
            for rows, places in self._ranges()
            for place in places
        ]
        self.source.enter("Fill down", blocks)

    def copy(self) -> None:
        columns = [
            self.source.table.columns[n] for n in sorted({n for _, places in self._ranges() for n in places})
        ]
        rows = ([plain_value(column.read(row)) for column in columns] for row in self.chosen_rows().tolist())
        QApplication.clipboard().setText(delimited(rows, "\t", QLocale.system().decimalPoint()))

    def paste(self) -> None:
        try:
            self._paste(pasted_cells(QApplication.clipboard().text()))
        except InputError as error:
            self._state.said.emit(sentence(f"nothing was pasted: {error}"), True)

    def _paste(self, cells: list[list[str]]) -> None:
        """Under a header, it is all or nothing."""
        ranges = self._ranges()
        if len(cells) == 1 and len(cells[0]) == 1 and ranges:
            self.fill(cells[0][0])
        elif cells:
            top, left = (min((block[axis].start for block in ranges), default=0) for axis in (0, 1))
            blocks, has_header = pasted_blocks(self.source.table, cells, top, left)
            for (row, place), (_, reason) in (
                entered(self._state.case, self.source.table_of, blocks)[1].items() if has_header else ()
            ):
                raise InputError(f"row {row + 1}, {self.source.table.columns[place].title}: {reason}")
            self.source.enter("Paste", blocks)

    def import_file(self) -> None:
        state, case, table_of = self._state, self._state.case, self.source.table_of

        def read(file: Path, inquiry: Inquiry, tick: Tick) -> tuple[Case, Preview]:
            changed = imported(case, table_of, file, inquiry, tick)
            return changed, table_preview(table_of(changed))

        def take(changed: Case, answers: Answers) -> None:
            if state.case is case:
                state.document.edit(f"Import {self._name}", changed)
            else:
                tell(self, "The scenario changed while the file was being read, so nothing was imported.")

        if path := choose_to_open(self, f"Import {self._name}", "Tables (*.csv *.tsv *.txt *.xlsx)"):
            ImportDialog(state, state.window, [path], partial(read, path), take).open()

    def export_file(self) -> None:
        table, semicolons = self.source.table, export_options().semicolons
        if path := choose_output(self._state, f"Export {self._name}", f"-{self._name}.csv"):
            write_file(
                self._state, path, lambda tick: write_atomically(path, table_csv(table, semicolons, tick))
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() == Qt.Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.fill_down()
        elif event.key() == Qt.Key.Key_Escape:
            self.source.forget_faults()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.fill("")
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down, unless it filled a selection or the value was refused."""
        super().closeEditor(editor, hint)
        index = self.currentIndex()
        was_entered = (
            hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache
            and (index.row(), index.column()) not in self.source.faults
        )
        if was_entered and len(self.chosen_rows()) == 1 and index.row() + 1 < self.source.table.n_rows:
            self.setCurrentIndex(index.siblingAtRow(index.row() + 1))

    def commit(self) -> None:
        """Take a value that is still being typed, as before a save."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
