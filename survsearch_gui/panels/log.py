"""The side panel that lists the log, newest first, with the ways to add to it."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu

from survsearch.allocation.allocation import ChartAllocation
from survsearch.case.case import ChartedCase
from survsearch.reports.log_lines import LogRow, log_rows
from survsearch.reports.start_lines import odds_so_far
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, action_button, column, row, small_button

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

_ENTRY_GAP_PX = 2
_MARGIN_PX = 4


class StartOddsPanel(Panel):
    """Each start's probability, before the searches and now. It shows nothing for a lone start."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.label = Label()
        self.setLayout(column(self.label))
        state.document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        results = self.state.document.current
        lines = []
        if results and isinstance(results.allocation, ChartAllocation):
            case = results.allocation.case
            lines = odds_so_far(case, results.allocation.belief)
            if lines:
                lines.insert(0, "How it began, before the searches → now" if case.flown else "How it began")
        self.label.say_or_hide("\n".join(lines))


class LogPanel(Panel):
    """The log's entries, under buttons that add news, retract an entry and export the papers."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.list = QListWidget()
        self.list.setAccessibleName("Log")
        self.list.setWordWrap(True)
        self.list.setSpacing(_ENTRY_GAP_PX)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._hint = Label("Nothing is logged yet. Issue an order, or add news as it comes.", "faint")

        self.odds = StartOddsPanel(state)
        self.news = self._menu_of(_NEWS_COMMANDS)
        self.papers = self._menu_of(_PAPER_COMMANDS)
        buttons = row(
            small_button("Add news", self.news),
            action_button(state.actions["retract"]),
            None,
            small_button("Papers", self.papers),
        )
        self.setLayout(column(buttons, self.odds, self._hint, self.list, margin=_MARGIN_PX))

        self.list.itemSelectionChanged.connect(self._entry_selected)

    def _menu_of(self, command_names: Iterable[str]) -> QMenu:
        menu = QMenu(self)
        menu.addActions([self.state.actions[name] for name in command_names])
        return menu

    def _entry_selected(self) -> None:
        """Note in the view the number of the selected entry, or 0 if there is none."""
        number = 0
        if self.list.selectedItems():
            number = self.list.count() - self.list.currentRow()  # entry 1 is in the last row
        self.state.view.set(entry=number)

    def refresh(self) -> None:
        self.list.clear()
        case = self.state.charted
        if case:
            self._list_entries(case)
        self._hint.setVisible(self.list.count() == 0)

    def _list_entries(self, case: ChartedCase) -> None:
        """Add each entry to the list, newest first. One that was retracted is faint."""
        palette = colours()
        retractions = case.log.retractions()
        for entry in reversed(list(log_rows(case))):
            item = QListWidgetItem(_text_of(entry), self.list)
            colour = palette.faint if entry.number in retractions else palette.text
            item.setForeground(QColor(colour))


def _text_of(entry: LogRow) -> str:
    """Return an entry's number and its two times, and under them what it records."""
    happened = _day_and_time(entry.happened)
    entered = _day_and_time(entry.entered)
    return f"{entry.number}.  {happened}, entered {entered}\n{entry.text}"


def _day_and_time(date_time_group: str) -> str:
    """Shorten a group such as "121830Z DEC 26" to "121830Z", since the panel is narrow."""
    day_and_time, _, _month_and_year = date_time_group.partition(" ")
    return day_and_time
