"""The sorties: flown, tasked and left out, with the selected one's order."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem

from survsearch.case.searches import SortieKey
from survsearch.reports.order_list import About, about_sortie, sortie_rows
from survsearch.sorties.tasking import Tasking
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import (
    Notes,
    action_button,
    as_tip,
    column,
    pairs,
    paragraph,
    row,
    small_button,
)

_MORE = ("issue_all", "edit_area", "area", "lock_area", "require_sortie", "reoptimise")


class OrdersPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.details, self.more = Notes("The selected sortie"), QMenu(self)
        self.more.addActions([state.actions[name] for name in _MORE])
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setAccessibleName("Sorties")
        self.list.setHeaderLabels(["Area", "Unit", "Start", "Chance"])
        self.list.header().setStretchLastSection(False)
        for place in range(4):
            self.list.header().setSectionResizeMode(
                place,
                QHeaderView.ResizeMode.Stretch if place == 1 else QHeaderView.ResizeMode.ResizeToContents,
            )
        self._keys: list[SortieKey] = []
        self._listed: object = None
        buttons = (action_button(state.actions[name]) for name in ("issue", "report_search"))
        layout = column(self.list, row(*buttons, small_button("More", self.more)), self.details, margin=3)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.list.itemSelectionChanged.connect(self._chosen)
        self.list.itemActivated.connect(state.actions["edit_area"].trigger)
        state.view.changed.connect(self._view_changed)

    def _view_changed(self, names: set[str]) -> None:
        if "sortie" in names:
            self.invalidate()
            self.details.verticalScrollBar().setValue(0)

    def _chosen(self) -> None:
        if (items := self.list.selectedItems()) and (case := self.state.charted):
            view = self.state.view
            view.set(
                sortie=self._keys[self.list.indexOfTopLevelItem(items[0])], overlays=view.overlays | {"areas"}
            )
            order, start = self.state.chosen_order, view.sortie.start if view.sortie else case.planned_from
            gone = case.grid.chart.periods_to(order.start + (order.end - order.start) / 2 if order else start)
            view.set(periods_gone=min(max(gone, 0), case.grid.n_periods - 1e-6))

    def refresh(self) -> None:
        document, key = self.state.document, self.state.view.sortie
        tasking = document.trial or document.tasking
        self.list.blockSignals(True)
        if self._listed is not tasking:
            self._fill(tasking)
        self.list.clearSelection()
        if key in self._keys and (item := self.list.topLevelItem(self._keys.index(key))):
            self.list.setCurrentItem(item)
        self.list.blockSignals(False)
        waiting = (
            "Placing the areas…" if document.is_working else "The orders appear here once there is a plan."
        )
        about = about_sortie(tasking, key) if tasking else About(notes=[waiting])
        warnings = (paragraph(text, colours().warning) for text in about.warnings)
        notes = (paragraph(text, colours().text) for text in about.notes)
        self.details.show_html("".join([*warnings, pairs(about.facts) if about.facts else "", *notes]))

    def _fill(self, tasking: Tasking | None) -> None:
        self._listed, place = tasking, self.list.verticalScrollBar().value()
        self.list.clear()
        rows = list(sortie_rows(tasking)) if tasking else []
        self._keys = [key for key, _ in rows]
        for key, texts in rows:
            QTreeWidgetItem(self.list, texts).setToolTip(1, as_tip(key.unit))
        self.list.setMinimumHeight(3 * self.list.header().sizeHint().height() // 2)
        self.list.setMaximumHeight(
            self.list.header().sizeHint().height()
            + 4
            + max(self.list.sizeHintForRow(0), 14) * min(max(len(rows), 2), 8)
        )
        self.list.verticalScrollBar().setValue(place)
