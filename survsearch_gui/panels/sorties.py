"""The sorties: flown, tasked and left out, with the selected one's order."""

from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from survsearch.case.searches import SortieKey
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_span
from survsearch.reports.headline import manual_working, tasking_figures
from survsearch.reports.remarks import amendment_text, stop_advice
from survsearch.sorties.order import Order, printed
from survsearch.sorties.tasking import Tasking
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import (
    Label,
    Notes,
    action_button,
    as_tip,
    column,
    grid_of,
    pairs,
    paragraph,
    sentence,
)

_BUTTONS = (
    "issue",
    "issue_all",
    "report_search",
    "edit_area",
    "lock_area",
    "reoptimise",
    "require_sortie",
    "amend",
)


class SortiesPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.worth, self.details = Label(size=0.92), Notes("The selected sortie")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Sorties")
        self.list.setHeaderLabels(["Area", "Unit", "Start", "POS"])
        self.list.header().setStretchLastSection(False)
        for place in range(4):
            self.list.header().setSectionResizeMode(
                place,
                QHeaderView.ResizeMode.Stretch if place == 1 else QHeaderView.ResizeMode.ResizeToContents,
            )
        self._keys: list[SortieKey] = []
        self._listed: object = None
        buttons = grid_of((action_button(state.actions[name]) for name in _BUTTONS), 3)
        layout = column(self.worth, self.list, buttons, self.details, margin=4)
        layout.setStretch(1, 4)
        layout.setStretch(3, 5)
        self.setLayout(layout)
        self.list.itemSelectionChanged.connect(self._chosen)
        self.list.itemActivated.connect(state.actions["edit_area"].trigger)
        state.view.changed.connect(self._view_changed)

    def _view_changed(self, names: set[str]) -> None:
        if "sortie" in names:
            self.invalidate()

    def _chosen(self) -> None:
        if (items := self.list.selectedItems()) and (case := self.state.charted):
            key, view = self._keys[self.list.indexOfTopLevelItem(items[0])], self.state.view
            period = min(max(int(case.grid.chart.periods_to(key.start)), 0), case.grid.n_periods - 1)
            view.set(sortie=key, period=period, overlays=view.overlays | {"areas"})

    def refresh(self) -> None:
        document = self.state.document
        tasking = document.trial or document.tasking
        if tasking:
            lines = [f"{name}: {text}" for name, text in tasking_figures(tasking).items()]
            lines[-1] += "" if document.current_tasking else " (out of date)"
            self.worth.say("\n".join(lines), "plain" if document.current_tasking else "faint")
        else:
            self.worth.say(
                "Placing the areas…"
                if document.is_working
                else "The sorties appear here once there is a plan.",
                "faint",
            )
        self.list.blockSignals(True)
        if self._listed is not tasking:
            self._fill(tasking)
        self.list.clearSelection()
        if self.state.view.sortie in self._keys and (
            item := self.list.topLevelItem(self._keys.index(self.state.view.sortie))
        ):
            self.list.setCurrentItem(item)
        self.list.blockSignals(False)
        self.details.show_html(self._about(tasking, self.state.view.sortie) if tasking else "")

    def _fill(self, tasking: Tasking | None) -> None:
        self._listed, place = tasking, self.list.verticalScrollBar().value()
        self.list.clear()
        rows: list[tuple[SortieKey, str, str]] = []
        starts = {
            order.sortie.key.model_dump_json(): order.start for order in (tasking.orders if tasking else ())
        }
        if tasking:
            case = tasking.allocation.case
            rows += [(search.key, search.name, "flown") for search in case.flown]
            for order in tasking.orders:
                is_amendable = any(offer.order is order for offer in tasking.amendments)
                name = f"{order.name} issued" if order.issued else order.name
                name += " ⚠" if order.warnings or is_amendable else ""
                rows.append((order.sortie.key, name, chance(order.chances.pos)))
            rows += [(sortie.key, "–", "left out") for sortie, _ in tasking.left_out]
        self._keys = [key for key, _, _ in rows]
        for key, name, worth in rows:
            item = QTreeWidgetItem(
                self.list, [name, key.unit, f"{starts.get(key.model_dump_json(), key.start):%d%H%M}Z", worth]
            )
            item.setToolTip(1, as_tip(key.unit))
        self.list.verticalScrollBar().setValue(place)

    def _about(self, tasking: Tasking, key: SortieKey | None) -> str:
        palette, case = colours(), tasking.allocation.case
        for order in tasking.orders:
            if order.sortie.key == key:
                offers = [amendment_text(offer) for offer in tasking.amendments if offer.order is order]
                warnings = "".join(paragraph(text, palette.warning) for text in (*order.warnings, *offers))
                working = manual_working(tasking.manual_areas[order.sortie][0], order.projection)
                notes = "".join(paragraph(text, palette.text) for text in order.notes)
                return (
                    warnings
                    + notes
                    + pairs(_facts(order))
                    + paragraph(working, palette.faint, "Manual method")
                )
        for sortie, reason in tasking.left_out:
            if sortie.key == key:
                text = (
                    f"{format_span(sortie.start, sortie.end)}. Left out: {reason}. "
                    "Choose Require to task it anyway."
                )
                return paragraph(text, palette.text, sortie.unit.name)
        for n, flown in enumerate(case.flown):
            if flown.key == key:
                found = chance(tasking.allocation.belief.found_by_search[n])
                text = sentence(
                    f"flown {flown.note}, with nothing found. It added {found} to the cumulative POS"
                )
                return paragraph(text, palette.text, flown.name)
        hint = "Select a sortie to see its order, move its area, or report it."
        return paragraph(hint if self._keys else stop_advice(tasking.allocation), palette.faint)


def _facts(order: Order) -> list[tuple[str, str]]:
    """The chances first, since they are watched while an area is dragged."""
    facts = order.facts
    first = ("POC", "POD", "POS", "POS from outside", "Coverage", "Cumulative POS")
    corners = [(f"Corner {number}", printed(corner)) for number, corner in enumerate(order.corners, 1)]
    return [*((name, facts[name]) for name in dict.fromkeys([*first, *facts]) if name in facts), *corners]
