"""Read-only tables: the effort as the paper lays it out, and the studies' results."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from survsearch.reports.effort_table import effort_rows
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.widgets.basic import Label, column


class FiguresTable(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(name)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setResizeContentsPrecision(20)

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """The header comes first."""
        header, *body = rows or [[]]
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(list(header))
        self.setRowCount(len(body))
        for down, texts in enumerate(body):
            for across, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if across:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(down, across, item)
        self.resizeColumnsToContents()


class EffortPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.note, self.table = Label(), FiguresTable("Effort by cell and period")
        self._shown: object = None
        self.setLayout(column(self.note, self.table, margin=4))

    def refresh(self) -> None:
        document = self.state.document
        allocation = document.results.allocation if document.results else None
        if allocation is not self._shown:
            self._shown = allocation
            self.table.show_rows((allocation and effort_rows(allocation)) or [])
        if not allocation:
            self.note.say("The effort in each cell and period appears here once there is a plan.", "faint")
        elif not self.table.rowCount():
            self.note.say(
                "This plan has too many cells for a table. Export the effort as CSV instead.", "faint"
            )
        elif document.current:
            self.note.say(
                "Effort φ by cell and period. μ is what one more unit of the limit would add to G.", "faint"
            )
        else:
            self.note.say("Out of date.", "warning")
