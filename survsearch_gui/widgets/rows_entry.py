"""A short list typed into a small table, such as on-scene windows or the wind over time."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from survsearch.errors import InputError
from survsearch.notation.spreadsheet import pasted_cells
from survsearch_gui.widgets.entries import Entry

RowsColumn = tuple[str, Callable[[str], object], Callable[..., str]]
"""A header, and how a value is read and written."""

_MOST_ROWS = 2000


class _Cells(QTableWidget):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
            rows = pasted_cells(QApplication.clipboard().text())[:_MOST_ROWS]
            self.setRowCount(max(self.rowCount(), top + len(rows)))
            for down, cells in enumerate(rows):
                for across, text in enumerate(cells[: self.columnCount() - left]):
                    self.setItem(top + down, left + across, QTableWidgetItem(text))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for item in self.selectedItems():
                item.setText("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()  # it ends the cell, not the dialog
        else:
            super().keyPressEvent(event)


class Rows(Entry[Sequence[Sequence[object]]]):
    """There is always a blank row at the end to type in. Blank rows are skipped."""

    def __init__(self, *columns: RowsColumn, n_shown: int = 4) -> None:
        self.table = _Cells(1, len(columns))
        super().__init__(self.table)
        self._columns = columns
        self._loaded: dict[tuple[int, str], object] = {}
        self._as_typed: dict[tuple[int, int], object] = {}
        self.table.setHorizontalHeaderLabels([header for header, _, _ in columns])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        height_px = self.fontMetrics().height() + 8
        self.table.verticalHeader().setDefaultSectionSize(height_px)
        self.table.setFixedHeight((n_shown + 1) * height_px + 6)
        self.table.setTabKeyNavigation(False)
        self.table.itemChanged.connect(self._typed)

    def _texts(self, row: int) -> list[str]:
        items = (self.table.item(row, place) for place in range(len(self._columns)))
        return [item.text().strip() if item else "" for item in items]

    def _typed(self, item: QTableWidgetItem) -> None:
        # "40 min ago" is counted from when it is typed, however long the form then stays open.
        cell = item.row(), item.column()
        self._as_typed.pop(cell, None)
        with suppress(InputError):
            self._as_typed[cell] = self._read(*cell, item.text().strip())
        if any(self._texts(self.table.rowCount() - 1)):
            self.table.insertRow(self.table.rowCount())
        self.edited.emit()

    def load(self, value: Sequence[Sequence[object]]) -> None:
        self.table.blockSignals(True)
        self.table.clearContents()
        self._as_typed.clear()
        self.table.setRowCount(len(value) + 1)
        for row, values in enumerate(value):
            for place, ((_, _, write), cell) in enumerate(zip(self._columns, values, strict=True)):
                self._loaded[place, write(cell)] = cell
                self.table.setItem(row, place, QTableWidgetItem(write(cell)))
        self.table.blockSignals(False)

    def value(self) -> list[tuple[object, ...]]:
        return [
            tuple(self._read(row, place, text) for place, text in enumerate(texts))
            for row in range(self.table.rowCount())
            if any(texts := self._texts(row))
        ]

    def _read(self, row: int, place: int, text: str) -> object:
        header, parse, _ = self._columns[place]
        if (row, place) in self._as_typed:
            return self._as_typed[row, place]
        try:
            return self._loaded[place, text] if (place, text) in self._loaded else parse(text)
        except InputError as error:
            raise InputError(f"row {row + 1}, {header}: {error}") from None

    def is_blank(self) -> bool:
        return not any(any(self._texts(row)) for row in range(self.table.rowCount()))
