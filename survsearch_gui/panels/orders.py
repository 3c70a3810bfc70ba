"""The side panel that lists the sorties (tasked, left out and flown), and gives the selected one's order."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem

from survsearch.case.case import ChartedCase
from survsearch.case.searches import SortieKey
from survsearch.reports.five_lines import five_lines_text
from survsearch.reports.order_list import READ_ALOUD, About, about_sortie, order_shown, sortie_rows
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.commands.sorties import can_toggle_first_at_once, sends_first_at_once
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.document.view_state import last_moment
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import (
    Notes,
    action_button,
    as_tip,
    column,
    escaped,
    pairs,
    paragraph,
    row,
    small_button,
)

_MORE_COMMANDS = ("issue_all", "edit_area", "area", "lock_area", "require_sortie", "reoptimise")

_FIRST_AT_ONCE_TIP = (
    "A unit on scene can answer a signal and hearten survivors. Untick this to let it wait for the time "
    "when it would find most. Times that you typed are never moved."
)

_COPY_TIP = "Copy the five lines to read aloud"

_HEADINGS = ("Area", "Unit", "Start", "Chance")
_UNIT_COLUMN = _HEADINGS.index("Unit")

# The list is as high as its rows, within these limits, and the order gets the rest of the panel.
_FEWEST_ROWS = 2
_MOST_ROWS = 8
_LEAST_ROW_HEIGHT_PX = 14  # an empty list has no row to measure
_LEAST_HEIGHT_IN_HEADERS = 1.5  # in a low window, the list shrinks to its header and part of a row
_LIST_FRAME_PX = 4
_MARGIN_PX = 3
_ABOVE_HEADING_PX = 4


class OrdersPanel(Panel):
    """A list of the sorties, the buttons that act on the selected one, and its order in full."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self._listed_tasking: Tasking | None = None
        self._listed_keys: list[SortieKey] = []  # one for each row

        self.details = Notes("The selected sortie")
        self.more = QMenu(self)
        self.more.addActions([state.actions[name] for name in _MORE_COMMANDS])
        self.list = _empty_sortie_list()
        self.first_at_once = QCheckBox("Send the first unit at once")
        self.first_at_once.setToolTip(as_tip(_FIRST_AT_ONCE_TIP))
        self.copy = small_button("Copy")
        self.copy.setToolTip(_COPY_TIP)

        buttons = row(
            action_button(state.actions["issue"]),
            action_button(state.actions["report_search"]),
            self.copy,
            small_button("More", self.more),
        )
        layout = column(self.list, self.first_at_once, buttons, self.details, margin=_MARGIN_PX)
        layout.setStretchFactor(self.details, 1)
        self.setLayout(layout)

        self.list.itemSelectionChanged.connect(self._row_selected)
        self.list.itemActivated.connect(state.actions["edit_area"].trigger)
        self.first_at_once.clicked.connect(state.actions["first_at_once"].trigger)
        self.copy.clicked.connect(self._copy_five_lines)
        state.view.changed.connect(self._view_changed)

    def _order_to_copy(self) -> Order | None:
        """Return the order that is shown, unless the case has changed since it was planned."""
        tasking = self.state.document.current_tasking
        return order_shown(tasking, self.state.view.sortie) if tasking else None

    def _copy_five_lines(self) -> None:
        if order := self._order_to_copy():
            QApplication.clipboard().setText(five_lines_text(order))

    def _view_changed(self, names: set[str]) -> None:
        """Show the order of a newly selected sortie, from its top."""
        if "sortie" in names:
            self.invalidate()
            self.details.verticalScrollBar().setValue(0)

    def _row_selected(self) -> None:
        """Select the row's sortie, and make the chart show its area at the time that it is flown."""
        items = self.list.selectedItems()
        case = self.state.charted
        if not items or case is None:
            return

        view = self.state.view
        key = self._listed_keys[self.list.indexOfTopLevelItem(items[0])]
        view.set(sortie=key, overlays=view.overlays | {"areas"})

        periods_gone = case.grid.chart.periods_to(self._time_of_chosen_sortie(case))
        periods_gone = max(periods_gone, 0)
        periods_gone = min(periods_gone, last_moment(case.grid))
        view.set(periods_gone=periods_gone)

    def _time_of_chosen_sortie(self, case: ChartedCase) -> datetime:
        """Return the middle of the selected sortie's order, or its start if it has no order."""
        order = self.state.chosen_order
        if order:
            return order.start + (order.end - order.start) / 2
        key = self.state.view.sortie
        if key:
            return key.start
        return case.planned_from

    def refresh(self) -> None:
        """Show the latest tasking, or the trial one while an area is dragged."""
        document = self.state.document
        tasking = document.trial or document.tasking

        self.first_at_once.setChecked(sends_first_at_once(self.state))
        self.first_at_once.setVisible(can_toggle_first_at_once(self.state))

        # These changes are not the planner's, so they must not move the chart.
        self.list.blockSignals(True)
        if tasking is not self._listed_tasking:
            self._list_sorties(tasking)
        self._select_row_of(self.state.view.sortie)
        self.list.blockSignals(False)

        self.copy.setEnabled(self._order_to_copy() is not None)
        self.details.show_html(_html_of(self._about_chosen_sortie(tasking)))

    def _select_row_of(self, key: SortieKey | None) -> None:
        """Select this sortie's row, or no row if it is not listed."""
        self.list.clearSelection()
        if key not in self._listed_keys:
            return
        item = self.list.topLevelItem(self._listed_keys.index(key))
        if item:
            self.list.setCurrentItem(item)

    def _about_chosen_sortie(self, tasking: Tasking | None) -> About:
        """Describe the selected sortie, or say why there are no orders yet."""
        if tasking:
            return about_sortie(tasking, self.state.view.sortie)
        if self.state.document.is_working:
            return About(notes=["Placing the areas…"])
        return About(notes=["The orders appear here once there is a plan."])

    def _list_sorties(self, tasking: Tasking | None) -> None:
        """Fill the list again, and leave it scrolled as it was."""
        scrolled_to = self.list.verticalScrollBar().value()
        self._listed_tasking = tasking
        sorties = list(sortie_rows(tasking)) if tasking else []

        self.list.clear()
        self._listed_keys = [sortie.key for sortie in sorties]
        for sortie in sorties:
            item = QTreeWidgetItem(self.list, sortie.cells)
            item.setToolTip(_UNIT_COLUMN, as_tip(sortie.key.unit))  # a long name is cut short in its cell

        self._fit_list_height()
        self.list.verticalScrollBar().setValue(scrolled_to)

    def _fit_list_height(self) -> None:
        """Keep the list no higher than its rows need."""
        header_px = self.list.header().sizeHint().height()
        row_px = max(self.list.sizeHintForRow(0), _LEAST_ROW_HEIGHT_PX)
        n_rows = max(len(self._listed_keys), _FEWEST_ROWS)
        n_rows = min(n_rows, _MOST_ROWS)
        self.list.setMinimumHeight(int(_LEAST_HEIGHT_IN_HEADERS * header_px))
        self.list.setMaximumHeight(header_px + _LIST_FRAME_PX + n_rows * row_px)


def _empty_sortie_list() -> QTreeWidget:
    """Make the list. The unit's name gets whatever width the other columns leave."""
    sortie_list = QTreeWidget()
    sortie_list.setRootIsDecorated(False)
    sortie_list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
    sortie_list.setAccessibleName("Sorties")
    sortie_list.setHeaderLabels(list(_HEADINGS))

    header = sortie_list.header()
    header.setStretchLastSection(False)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(_UNIT_COLUMN, QHeaderView.ResizeMode.Stretch)
    return sortie_list


def _html_of(about: About) -> str:
    """Return the HTML of what is said of a sortie: its warnings, then its sections, then its notes."""
    palette = colours()
    parts = [paragraph(text, palette.warning) for text in about.warnings]
    for heading, lines in about.sections.items():
        parts.append(f'<p style="margin:{_ABOVE_HEADING_PX}px 0 0 0"><u>{escaped(heading)}</u></p>')
        if heading == READ_ALOUD:
            parts.extend(paragraph(line.text, palette.text, line.label) for line in lines)
        else:
            parts.append(pairs(lines))
    parts.extend(paragraph(text, palette.text) for text in about.notes)
    return "".join(parts)
