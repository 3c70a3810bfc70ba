"""What the window opens on."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCommandLinkButton, QListWidget, QListWidgetItem, QWidget

from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.commands import files
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import Label, as_tip, column, holder, row

_WAYS_IN = {
    "new_incident": ("New incident", "From a position, a time, what is adrift and the weather."),
    "import": ("Import tracks", "From drift paths in NetCDF, CSV, xlsx, GPX, KML or GeoJSON."),
    "new_grid": ("Blank grid", "Draw the possible paths yourself."),
    "open": ("Open a scenario", "Or drop a file on this window."),
}


class _Links(QListWidget):
    """One click, or Enter, follows a line."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setSpacing(3)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(name)
        self._follow: list[Callable[[], object]] = []
        self.itemClicked.connect(self._chosen)
        self.itemActivated.connect(self._chosen)

    def fill(self, links: Iterable[tuple[str, str, Callable[[], object]]]) -> None:
        self.clear()
        self._follow = []
        for text, tip, follow in links:
            QListWidgetItem(text, self).setToolTip(as_tip(tip))
            self._follow.append(follow)

    def _chosen(self, item: QListWidgetItem) -> None:
        self._follow[self.row(item)]()


class StartPage(QWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.buttons = {name: QCommandLinkButton(*texts) for name, texts in _WAYS_IN.items()}
        for name, button in self.buttons.items():
            button.setIconSize(QSize(28, 28))
            button.clicked.connect(state.actions[name].trigger)
        self.examples, self.recent = _Links("Examples"), _Links("Recent files")
        self.examples.fill(
            (title, name, partial(self._unless_busy, files.open_example, name))
            for name, title in TITLES.items()
        )
        self._none_yet = Label("Scenarios that you save appear here.", "faint")
        columns = row(
            column(Label("Start", bold=True), *self.buttons.values(), None),
            column(Label("Examples", bold=True), self.examples),
            column(Label("Recent", bold=True), self._none_yet, self.recent),
        )
        columns.setSpacing(24)
        purpose = "Where to search for someone adrift, and for how long it pays. F1 opens the manual."
        heading = column(Label("SurvSearch", size=2.2, bold=True), Label(purpose, "faint"))
        page = column(heading, columns)
        page.setSpacing(24)
        sheet = holder(page)
        sheet.setMaximumSize(1000, 460)
        across = row(None, sheet, None)
        across.setStretch(1, 100)
        down = column(None, across, None, margin=16)
        down.setStretch(1, 100)
        self.setLayout(down)
        state.restyled.connect(self._take_icons)

    def _unless_busy(self, open_it: Callable[..., object], source: str | Path) -> None:
        """A double click would open it twice."""
        if not self._state.tasks.jobs:
            open_it(self._state, source)

    def _take_icons(self) -> None:
        for name, button in self.buttons.items():
            button.setIcon(self._state.actions[name].icon())

    def showEvent(self, event: QShowEvent) -> None:
        paths = settings.recent_files()
        self.recent.fill(
            (path.name, str(path), partial(self._unless_busy, files.open_file, path)) for path in paths
        )
        self._none_yet.setVisible(not paths)
