"""The plan's effort by cell and period, as a shaded table that is linked with the grid and the time line."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from survsearch.allocation.allocation import Allocation
from survsearch.notation.numbers import significant
from survsearch.reports.effort_table import EffortRow, EffortTable, effort_table
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.effort_shade import effort_shade
from survsearch_gui.drawing.theme import colours
from survsearch_gui.panels.tables.look import ON_THE_RIGHT, TONE_ROLE, Index, TidyTable
from survsearch_gui.widgets.basic import Label, as_tip, column
from survsearch_gui.widgets.style import SMALL_TEXT

_ROOT = QModelIndex()
_DISPLAY = int(Qt.ItemDataRole.DisplayRole)
_TIP = int(Qt.ItemDataRole.ToolTipRole)
_ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
_BACKGROUND = int(Qt.ItemDataRole.BackgroundRole)

_MARGIN_PX = 2
_DIGITS_IN_A_TIP = 4
_NO_TABLE = EffortTable(rows=[], most=0)

_KEY = "Effort (φ) in each cell. μ is what one more unit of the limit would add to G."


class _EffortModel(QAbstractTableModel):
    """A table of effort as Qt sees it, with a column for each period."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.table = _NO_TABLE
        self._stopping_time = 0

    def show(self, table: EffortTable, stopping_time: int) -> None:
        """Take another table. `stopping_time` is T*, the last period with effort, counted from 1."""
        self.beginResetModel()
        self.table = table
        self._stopping_time = stopping_time
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.rows[0].by_period) if self.table.rows else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        """Return a row's label, or a period's number. The last period with effort is marked T*."""
        if orientation == Qt.Orientation.Vertical:
            is_asked = role == _DISPLAY and section < len(self.table.rows)
            return self.table.rows[section].label if is_asked else None

        number = section + 1
        if number == self._stopping_time:
            return {_DISPLAY: f"T*\n{number}"}.get(role)
        return {_DISPLAY: f"\n{number}"}.get(role)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        """Return one aspect of a cell, such as its text or its shade, or None for Qt's usual."""
        row = self.table.rows[index.row()]
        period = index.column()
        if role == _DISPLAY:
            return row.text(period)
        if role == _ALIGNMENT:
            return ON_THE_RIGHT
        if role == TONE_ROLE:
            return "plain" if row.kind == "effort" else "derived"
        if role == _TIP:
            return _tip(row, period)
        if role == _BACKGROUND:
            return effort_shade(colours(), self.table.shade(index.row(), period))
        return None


def _tip(row: EffortRow, period: int) -> str | None:
    """Give a value to more digits than the table has room for."""
    value = row.by_period[period]
    if not value or row.kind == "limit used":
        return None
    return as_tip(f"{row.label}, period {period + 1}: {significant(value, _DIGITS_IN_A_TIP)}")


class EffortPanel(Panel):
    """The table of effort, over a line that explains it. Choosing an effort shows its cell and its period."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self._model = _EffortModel(state)
        self._shown_allocation: Allocation | None = None

        self.table = TidyTable("Effort by cell and period", corner_text="Period")
        self.table.setModel(self._model)
        self.table.setSelectionMode(TidyTable.SelectionMode.SingleSelection)
        self.note = Label(size=SMALL_TEXT)
        self.setLayout(column(self.table, self.note, margin=_MARGIN_PX))

        self.table.selectionModel().selectionChanged.connect(self._show_on_grid)
        state.view.changed.connect(self._view_changed)

    def refresh(self) -> None:
        """Show the latest plan's effort. The table is made again only for another plan."""
        results = self.state.document.results
        allocation = results.allocation if results else None
        if allocation is not self._shown_allocation:
            self._shown_allocation = allocation
            self._show_effort(allocation)
        self._light_selection()
        self._show_note()

    def _show_effort(self, allocation: Allocation | None) -> None:
        """Fill the table, and give all its columns the width of the widest value."""
        if allocation is None:
            self._model.show(_NO_TABLE, stopping_time=0)
            return
        table = effort_table(allocation) or _NO_TABLE
        self._model.show(table, allocation.plan.stopping_time)

        # A row's widest text is that of its largest value or of its smallest, which may have a "<".
        texts = {"T*", str(allocation.layout.n_periods)}
        for row in table.rows:
            searched = row.by_period.nonzero()[0]
            if len(searched):
                values = row.by_period[searched]
                texts |= {row.text(searched[values.argmax()]), row.text(searched[values.argmin()])}
        self.table.horizontalHeader().setDefaultSectionSize(self.table.width_for(list(texts)))

    def _show_note(self) -> None:
        """Say what the table holds, or why it is empty."""
        document = self.state.document
        if self._shown_allocation is None:
            self.note.say("The effort in each cell and period appears here once there is a plan.", "faint")
        elif not self._model.table.rows:
            self.note.say("This plan has too many cells for a table. Export the effort as CSV.", "faint")
        elif document.current is None:
            self.note.say("Out of date.", "warning")
        elif not self._model.table.most:
            self.note.say("No search pays, so no cell gets any effort.", "faint")
        else:
            self.note.say(_KEY, "faint")

    def _view_changed(self, names: set[str]) -> None:
        """Follow the selected cells and the time line. `names` are the view's attributes that changed."""
        if names & {"cells", "periods_gone"}:
            self.invalidate()
        if "cells" in names and self.table.lit_rows and not self.table.hasFocus():
            self.table.clearSelection()
            self.table.reveal_row(min(self.table.lit_rows))

    def _light_selection(self) -> None:
        """Light the rows of the selected cells, and the heading of the period on show."""
        view = self.state.view
        selected_cells = set(view.cells.tolist())
        rows = [index for index, row in enumerate(self._model.table.rows) if row.cell in selected_cells]
        self.table.light(frozenset(rows), view.period)

    def _show_on_grid(self) -> None:
        """Go to the period that was chosen in the table, and select its cell if the row has one."""
        chosen = self.table.selectionModel().selectedIndexes()
        grid = self.state.case.grid
        # A plan that is out of date may have cells and periods that the case has lost.
        if not chosen or self.state.document.current is None:
            return

        self.state.view.set(period=chosen[0].column())
        cell = self._model.table.rows[chosen[0].row()].cell
        if cell is not None:
            self.state.view.select_cell(cell, complex(grid.centres(cell)))
