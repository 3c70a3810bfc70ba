"""The list that holds the log's time line, with one row for each event.

A row's height depends on how its words wrap, and measuring ten thousand rows would stall the window. So
the list is a table of one column, whose rows can be given their heights one by one, as they come into view.
"""

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from survsearch.reports.log_events import EventWords, LogEvents
from survsearch_gui.panels.log_rail import EventPainter
from survsearch_gui.widgets.basic import as_tip

_Index = QModelIndex | QPersistentModelIndex
_NO_PARENT = QModelIndex()

_UNMEASURED_ROW_IN_LINES = 3  # a guess, which only the scroll bar shows
# This many rows before the first in view are measured too, so that scrolling back does not jump.
_ROWS_MEASURED_AHEAD = 30


class _EventModel(QAbstractListModel):
    """The events, as Qt's views and screen readers take them."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.log: LogEvents | None = None

    def rowCount(self, parent: _Index = _NO_PARENT) -> int:
        if self.log is None or parent.isValid():
            return 0
        return len(self.log.events)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        """Return an event's words in full, for its tool tip or for a screen reader."""
        if self.log is None:
            return None
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return _in_full(self.log.words(index.row()))
        if role == Qt.ItemDataRole.ToolTipRole:
            return as_tip(_in_full(self.log.words(index.row())))
        return None


def _in_full(words: EventWords) -> str:
    texts = [f"{words.day} {words.clock} UTC".strip(), words.text, words.effect, words.footnote]
    return "\n".join(text for text in texts if text)


class _EventDelegate(QStyledItemDelegate):
    """Has each row drawn by an `EventPainter`."""

    def __init__(self, model: _EventModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        log = self._model.log
        if log is None:
            return
        painter.save()
        painter.setClipRect(option.rect)
        painter.translate(option.rect.topLeft())
        EventPainter(log.words(index.row()), option.font, option.rect.width()).paint(
            painter,
            option.rect.height(),
            is_selected=bool(option.state & QStyle.StateFlag.State_Selected),
            is_last=index.row() == len(log.events) - 1,
        )
        painter.restore()


class LogList(QTableView):
    """The time line, which scrolls, and in which one event can be selected."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _EventModel(self)
        self._measured_rows: set[int] = set()
        self._is_measuring = False
        self.setModel(self._model)
        self.setItemDelegate(_EventDelegate(self._model))

        self.setAccessibleName("Log")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # If the bar came and went, the words would wrap anew, which might bring it back again.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        # So it is disabled while there is nothing to scroll, and the style sheet hides its handle.
        bar = self.verticalScrollBar()
        bar.setEnabled(False)
        bar.rangeChanged.connect(lambda least, most: bar.setEnabled(most > least))
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_UNMEASURED_ROW_IN_LINES * self.fontMetrics().height())
        self.verticalScrollBar().valueChanged.connect(self._measure_rows_in_view)

    @property
    def log(self) -> LogEvents | None:
        """Return the events on show."""
        return self._model.log

    def show_log(self, log: LogEvents | None) -> None:
        """Show these events, and stay at the place that was being read. Nothing is then selected."""
        n_rows = len(log.events) if log else 0
        if n_rows == self._model.rowCount():
            self._model.log = log
            self.clearSelection()
        else:
            self._model.beginResetModel()
            self._model.log = log
            self._model.endResetModel()
        self._measured_rows.clear()
        self._measure_rows_in_view()
        self.viewport().update()

    def go_to_row(self, row: int) -> None:
        """Scroll so that this row is at the foot of the list, below those that led up to it."""
        for earlier_row in range(max(row - _ROWS_MEASURED_AHEAD, 0), row + 1):
            self._measure(earlier_row)
        self.updateGeometries()
        self.scrollTo(self._model.index(row), QTableView.ScrollHint.PositionAtBottom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Measure the rows again, since their words may wrap differently."""
        super().resizeEvent(event)
        self._measured_rows.clear()
        self._measure_rows_in_view()

    def _measure_rows_in_view(self) -> None:
        """Give the rows in view their true heights, without moving what is being read."""
        top_row = self.rowAt(0)
        if self._is_measuring or top_row < 0:
            return
        self._is_measuring = True
        bar = self.verticalScrollBar()
        was_at_end = 0 < bar.maximum() == bar.value()
        hidden_px = -self.rowViewportPosition(top_row)

        # Rows below the view are measured too, so that an arrow key scrolls to the whole of the next.
        for row in range(max(top_row - _ROWS_MEASURED_AHEAD, 0), self._model.rowCount()):
            is_below_view = (
                self.rowViewportPosition(row) > self.rowViewportPosition(top_row) + 2 * self.height()
            )
            if is_below_view and not was_at_end:
                break
            self._measure(row)

        self.updateGeometries()
        if was_at_end:
            bar.setValue(bar.maximum())
        else:
            bar.setValue(self.verticalHeader().sectionPosition(top_row) + hidden_px)
        self._is_measuring = False

    def _measure(self, row: int) -> None:
        """Give a row the height that its words need, unless it has that already."""
        if self.log is None or row in self._measured_rows:
            return
        self._measured_rows.add(row)
        painter = EventPainter(self.log.words(row), self.font(), self.viewport().width())
        self.setRowHeight(row, painter.height_px())
