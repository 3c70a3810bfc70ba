"""The side panel that shows the log as a time line of the case, with the ways to add to it."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu

from survsearch.allocation.allocation import ChartAllocation
from survsearch.reports.log_events import PRESENT, LogEvents
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.panels.log_list import LogList
from survsearch_gui.widgets.basic import Label, action_button, column, make_primary, row, small_button
from survsearch_gui.widgets.style import SMALL_GAP_PX, SMALL_TEXT

# The names of the commands in the panel's two menus.
_NEWS_COMMANDS = (
    "report_search",
    "weather",
    "buoy",
    "another_start",
    "alert",
    "sighting",
    "debris",
    "note",
    "found",
)
_PAPER_COMMANDS = ("sitrep", "handover", "review")


class LogPanel(Panel):
    """The time line, under buttons that add news, retract an entry and export the papers."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self._n_entries_shown: int | None = None  # None until this case's log has been shown
        self._is_refreshing = False
        self._row_to_go_to = 0

        self.list = LogList()
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.addAction(state.actions["retract"])
        self._hint = Label("Nothing is logged yet. Issue an order, or add news.", "faint", size=SMALL_TEXT)
        self._hint.setContentsMargins(SMALL_GAP_PX, 0, SMALL_GAP_PX, SMALL_GAP_PX)

        self.news = self._menu_of(_NEWS_COMMANDS)
        self.papers = self._menu_of(_PAPER_COMMANDS)
        add_news = small_button("Add news", self.news)
        make_primary(add_news)
        retract = action_button(state.actions["retract"])
        buttons = row(add_news, retract, None, small_button("Papers", self.papers), margin=SMALL_GAP_PX)
        layout = column(buttons, self._hint, self.list)
        layout.setSpacing(0)
        self.setLayout(layout)

        # A panel that is just being shown has its size only once Qt has laid it out.
        self._scroll_timer = QTimer(self, singleShot=True, interval=0)
        self._scroll_timer.timeout.connect(lambda: self.list.go_to_row(self._row_to_go_to))

        self.list.selectionModel().selectionChanged.connect(self._event_selected)
        state.document.opened.connect(self._case_opened)
        state.minute_passed.connect(self.invalidate)

    def _menu_of(self, command_names: Iterable[str]) -> QMenu:
        menu = QMenu(self)
        menu.addActions([self.state.actions[name] for name in command_names])
        return menu

    def _case_opened(self) -> None:
        self._n_entries_shown = None

    def _event_selected(self) -> None:
        """Note in the view the number of the selected entry, or 0 if no entry is selected."""
        log = self.list.log
        if self._is_refreshing or log is None:
            return
        selected = self.list.selectionModel().selectedIndexes()
        number = log.events[selected[0].row()].number if selected else 0
        self.state.view.set(entry=number)

    def refresh(self) -> None:
        """Show the log. Its effects are told only by results that match the case as it stands."""
        case = self.state.charted
        if case is None:
            self.list.show_log(None)
            return
        results = self.state.document.current
        belief = None
        if results and isinstance(results.allocation, ChartAllocation):
            belief = results.allocation.belief
        log = LogEvents(case, belief)

        n_entries = len(case.log.entries)
        has_news = n_entries != self._n_entries_shown
        if has_news:
            self.state.view.set(entry=0)
            self._row_to_go_to = self._row_of_news(log, n_entries)
            self._scroll_timer.start()
        self._n_entries_shown = n_entries
        self._hint.setVisible(n_entries == 0)
        self._show_with_selection(log)

    def _row_of_news(self, log: LogEvents, n_entries: int) -> int:
        """Find the row of the entry just made or, in a case that was just opened, that of the present."""
        row_of_present = next(row for row, event in enumerate(log.events) if event.kind == PRESENT)
        row_of_entry = log.place_of(n_entries)
        if self._n_entries_shown is None or row_of_entry is None or row_of_entry == row_of_present - 1:
            return row_of_present
        return row_of_entry

    def _show_with_selection(self, log: LogEvents) -> None:
        """Show the events, and select again the entry that was selected, without scrolling to it."""
        self._is_refreshing = True
        self.list.show_log(log)
        selected_row = log.place_of(self.state.view.entry)
        if selected_row is not None:
            self.list.setAutoScroll(False)
            self.list.selectRow(selected_row)
            self.list.setAutoScroll(True)
        self._is_refreshing = False
