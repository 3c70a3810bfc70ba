"""The log, newest first, with the ways to add to it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu

from survsearch.reports.log_lines import log_rows
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, action_button, column, row, small_button

_NEWS = ("report_search", "weather", "buoy", "sighting", "debris", "note", "found")
_PAPERS = ("sitrep", "handover", "review")


class LogPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.list = QListWidget()
        self.list.setAccessibleName("Log")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.news, self.papers = QMenu(self), QMenu(self)
        for menu, names in ((self.news, _NEWS), (self.papers, _PAPERS)):
            menu.addActions([state.actions[name] for name in names])
        self._hint = Label("Nothing is logged yet. Issue an order, or add news as it comes.", "faint")
        buttons = row(
            small_button("Add news", self.news),
            action_button(state.actions["retract"]),
            None,
            small_button("Papers", self.papers),
        )
        self.setLayout(column(buttons, self._hint, self.list, margin=4))
        self.list.itemSelectionChanged.connect(self._chosen)

    def _chosen(self) -> None:
        self.state.view.set(
            entry=self.list.count() - self.list.currentRow() if self.list.selectedItems() else 0
        )

    def refresh(self) -> None:
        self.list.clear()
        if case := self.state.charted:
            retracted = case.log.retractions()
            for number, happened, entered, text in reversed(list(log_rows(case))):
                item = QListWidgetItem(f"{number}.  {happened[:7]}, entered {entered[:7]}\n{text}", self.list)
                item.setForeground(QColor(colours().faint if number in retracted else colours().text))
        self._hint.setVisible(not self.list.count())
