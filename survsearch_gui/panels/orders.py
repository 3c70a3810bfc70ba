"""The sorties: flown, tasked and left out, with the selected one's order."""

from datetime import datetime

from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem

from survsearch.case.searches import SortieKey
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_span
from survsearch.reports.headline import manual_working
from survsearch.reports.remarks import amendment_text, stop_advice
from survsearch.sorties.order import printed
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
    sentence,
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
        first = tasking.orders[0].sortie.key if tasking and tasking.orders else None
        self.details.show_html(
            self._about(tasking, key or first) if tasking else paragraph(waiting, colours().faint)
        )

    def _fill(self, tasking: Tasking | None) -> None:
        self._listed, place = tasking, self.list.verticalScrollBar().value()
        self.list.clear()
        rows: list[tuple[SortieKey, str, datetime, str]] = []
        if tasking:
            amendable = [offer.order for offer in tasking.amendments]
            for order in tasking.orders:
                name = (
                    order.name
                    + (" ✓" if order.issued else "")
                    + (" ⚠" if order.warnings or order in amendable else "")
                )
                rows.append((order.sortie.key, name, order.start, chance(order.chances.pos)))
            rows += [(sortie.key, "–", sortie.start, "left out") for sortie, _ in tasking.left_out]
            rows += [
                (search.key, search.name, search.start, "flown") for search in tasking.allocation.case.flown
            ]
        self._keys = [key for key, *_ in rows]
        for key, name, start, worth in rows:
            item = QTreeWidgetItem(self.list, [name, key.unit, f"{start:%d %H:%M}Z", worth])
            item.setToolTip(1, as_tip(key.unit))
        self.list.setFixedHeight(
            self.list.header().sizeHint().height()
            + 4
            + max(self.list.sizeHintForRow(0), 14) * min(max(len(rows), 2), 8)
        )
        self.list.verticalScrollBar().setValue(place)

    def _about(self, tasking: Tasking, key: SortieKey | None) -> str:
        palette, case = colours(), tasking.allocation.case
        for order in tasking.orders:
            if order.sortie.key == key:
                offers = [amendment_text(offer) for offer in tasking.amendments if offer.order is order]
                warnings = "".join(paragraph(text, palette.warning) for text in (*order.warnings, *offers))
                working = manual_working(tasking.manual_areas[order.sortie][0], order.projection)
                notes = "".join(paragraph(text, palette.text) for text in order.notes)
                facts = [("Area", f"{order.name}, {order.status}"), *order.facts.items()]
                facts += [
                    (f"Corner {number}", printed(corner)) for number, corner in enumerate(order.corners, 1)
                ]
                return warnings + pairs(facts) + notes + paragraph(working, palette.faint, "Manual method")
        for sortie, reason in tasking.left_out:
            if sortie.key == key:
                text = (
                    f"{format_span(sortie.start, sortie.end)}. Left out: {reason}. "
                    "More has Require, to task it anyway."
                )
                return paragraph(text, palette.text, sortie.unit.name)
        for n, flown in enumerate(case.flown):
            if flown.key == key:
                found = chance(tasking.allocation.belief.found_by_search[n])
                text = sentence(
                    f"flown {flown.note}, with nothing found. It ruled out {found} of the chance "
                    f"that there was at first"
                )
                return paragraph(text, palette.text, flown.name)
        return paragraph(
            "Select a sortie to see its order." if self._keys else stop_advice(tasking.allocation),
            palette.faint,
        )
