"""A case's table as Qt sees it. A bad value stays where it was typed, marked, and goes no further."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from survsearch.case.case import Case
from survsearch.errors import InputError
from survsearch.notation.numbers import counted, exact
from survsearch.operations.tables.table import Block, Column, Faults, Table, entered, plain_value
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import colours, with_alpha
from survsearch_gui.widgets.basic import as_tip, sentence

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
# Looking up one of Qt's enums is slow, and a table asks for several in each cell.
_DISPLAY = int(Role.DisplayRole)
_EDIT = int(Role.EditRole)
_CHECK = int(Role.CheckStateRole)
_TIP = int(Role.ToolTipRole)
_FOREGROUND = int(Role.ForegroundRole)
_BACKGROUND = int(Role.BackgroundRole)
_DECORATION = int(Role.DecorationRole)
_ANSWERED = {_DISPLAY, _EDIT, _CHECK, _TIP, _FOREGROUND, _BACKGROUND, _DECORATION}
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TYPED = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_TICKED = _READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable


def _shape(table: Table) -> tuple[int, list[tuple[str, str]]]:
    return table.n_rows, [(column.title, column.unit) for column in table.columns]


def _flags_of(column: Column, n_rows: int) -> Qt.ItemFlag:
    if not column.parse:
        return _READ_ONLY
    return _TICKED if n_rows and isinstance(column.read(0), bool) else _TYPED


class TableModel(QAbstractTableModel):
    faults_changed = Signal()

    def __init__(self, state: AppState, table_of: Callable[[Case], Table]) -> None:
        super().__init__(state)
        self.state, self.table_of = state, table_of
        self.table = Table("", 0, [])
        self.faults: Faults = {}
        self.swatch: Callable[[int], QColor] | None = None  # beside the first column
        self.case, self._made_by = state.case, table_of
        self._flags: list[Qt.ItemFlag] = []
        self._is_entering = False

    def refresh(self) -> None:
        if self.case is self.state.case and self._made_by is self.table_of:
            return
        self.case, self._made_by = self.state.case, self.table_of
        table = self.table_of(self.case)
        if not self._is_entering:
            self._set_faults({})
        is_same_shape = _shape(table) == _shape(self.table)
        if not is_same_shape:
            self.beginResetModel()
        self.table = table
        self._flags = [_flags_of(column, table.n_rows) for column in table.columns]
        if is_same_shape:
            self._all_changed()
        else:
            self.endResetModel()

    def _all_changed(self) -> None:
        if self.table.n_rows:
            last = self.index(self.table.n_rows - 1, len(self.table.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def _set_faults(self, faults: Faults) -> None:
        if faults != self.faults:
            self.faults = faults
            self._all_changed()
            self.faults_changed.emit()

    def enter(self, label: str, blocks: Sequence[Block]) -> None:
        """One step of undo."""
        try:
            case, faults = entered(self.state.case, self.table_of, blocks)
        except InputError as error:
            self.state.said.emit(sentence(error), True)
            return
        kept = {
            cell: fault
            for cell, fault in self.faults.items()
            if not any(cell[1] == place and cell[0] in rows for place, rows, _ in blocks)
        }
        typed = {row for _, rows, _ in blocks for row in rows}
        if lowered := len(set(np.flatnonzero(case.value != self.state.case.value).tolist()) - typed):
            label += f", and lower {counted(lowered, 'later period')}"
            self.state.said.emit(
                f"The worth must never rise, so {counted(lowered, 'later period')} came down too.", True
            )
        self._is_entering = True
        self.state.document.edit(label, case)
        self.refresh()
        self._is_entering = False
        self._set_faults(kept | faults)

    def forget_faults(self) -> None:
        self._set_faults({})

    def text(self, row: int, place: int) -> str:
        """In full, for editing."""
        value = plain_value(self.table.columns[place].read(row))
        return exact(value) if isinstance(value, float) else str(value)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.table.n_rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return self._flags[index.column()] if index.isValid() else _READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == _DISPLAY else f"{self.table.key} {section + 1}"
        if section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        return column.heading or f"{column.title}\n{column.unit}" if role == _DISPLAY else as_tip(column.tip)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ANSWERED:
            return None
        row, place = index.row(), index.column()
        column = self.table.columns[place]
        if fault := self.faults.get((row, place)):
            warning = colours().warning
            answers = {
                _TIP: as_tip(sentence(fault[1])),
                _FOREGROUND: QColor(warning),
                _BACKGROUND: with_alpha(warning, 0.2),
            }
            return (answers | {_DISPLAY: f"⚠ {fault[0]}", _EDIT: fault[0]}).get(role)
        if self._flags[place] is _TICKED:
            if role != _CHECK:
                return None
            return Qt.CheckState.Checked if column.read(row) else Qt.CheckState.Unchecked
        if role == _EDIT:
            return self.text(row, place)
        if role == _DISPLAY:
            value = (column.stand_in and column.stand_in(row)) or (column.brief or column.read)(row)
            return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
        if role == _FOREGROUND and (not column.parse or (column.stand_in and column.stand_in(row))):
            return QColor(colours().faint)
        return self.swatch(row) if role == _DECORATION and self.swatch and not place else None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role == _CHECK:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        place = index.column()
        self.enter(f"Change {self.table.columns[place].title}", [(place, [index.row()], [str(value)])])
        return True
