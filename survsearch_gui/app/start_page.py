"""The page that the window opens on: the ways to start a case, the recent cases, and the examples."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QLayout, QWidget

from survsearch.notation.times import format_day
from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.app.recent_cases import OPEN, RecentCaseKeeper, last_seen, thumbnail_file
from survsearch_gui.commands import files
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import app_icon, colours
from survsearch_gui.drawing.thumbnail import PICTURED_EXAMPLES, example_picture_file
from survsearch_gui.widgets import style
from survsearch_gui.widgets.basic import Label, column, holder, row, scrolling
from survsearch_gui.widgets.tiles import LargeButton, Tile, TileRow


class _WayIn(NamedTuple):
    """One of the large buttons that start a case."""

    command: str  # the name of the menu's command that it triggers
    icon: str
    title: str
    description: str
    width_share: int = 2  # of the row of buttons


_NEW_INCIDENT = _WayIn(
    "new_incident",
    "incident",
    "New incident",
    "From a position, a time, what is adrift and the weather, to orders for each unit.",
    width_share=3,
)
_WAYS_IN = (
    _NEW_INCIDENT,
    _WayIn("new_grid", "grid", "New grid", "Draw the possible paths yourself."),
    _WayIn("import", "import", "Import tracks", "Plan on the paths of another drift model."),
    _WayIn("open", "open", "Open a case", "Or drop a file on this window."),
)
_PURPOSE = "Where to search for someone adrift, and for how long it pays. F1 opens the manual."

_WIDEST_CONTENTS_LINES = 84  # in heights of a line of text, so that on a large screen the page stays together
_CONTENTS_STRETCH = 100  # far above that of the space around, so that the contents reach that width first
_LOGO_PX = 48


class StartPage(QWidget):
    """What the window shows until a case is open."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        RecentCaseKeeper(state)  # the state keeps it alive, as its parent

        self.buttons = {way.command: self._make_button(way) for way in _WAYS_IN}
        self.recent = TileRow("Recent cases")
        self.examples = TileRow("Examples")
        self._recent_section = _section("Recent cases", self.recent)

        self.setLayout(column(scrolling(_centred(self._lay_out_contents()))))
        state.restyled.connect(self._fill_tiles)

    def _make_button(self, way: _WayIn) -> LargeButton:
        """Make the large button for one way to start a case."""
        button = LargeButton(way.title, way.description, way.icon, is_primary=way is _NEW_INCIDENT)
        button.clicked.connect(self._state.actions[way.command].trigger)
        return button

    def _lay_out_contents(self) -> QWidget:
        """Put the heading over the buttons, the recent cases and the examples."""
        logo = QLabel()
        logo.setPixmap(app_icon().pixmap(_LOGO_PX))
        words = column(Label("SurvSearch", size=style.TITLE_TEXT, bold=True), Label(_PURPOSE, "faint"))
        words.setSpacing(0)
        heading = row(logo, words)
        heading.setSpacing(style.LARGE_GAP_PX)
        heading.setStretchFactor(words, 1)

        buttons = row()
        buttons.setSpacing(style.GAP_PX)
        buttons.setContentsMargins(0, 0, style.GAP_PX, 0)  # to end where the last tile does
        for way in _WAYS_IN:
            buttons.addWidget(self.buttons[way.command], way.width_share)

        layout = column(heading, buttons, self._recent_section, _section("Examples", self.examples))
        layout.setSpacing(style.SECTION_GAP_PX)
        contents = holder(layout)
        contents.setMaximumWidth(_WIDEST_CONTENTS_LINES * self.fontMetrics().height())
        return contents

    def showEvent(self, event: QShowEvent) -> None:
        self._fill_tiles()
        self.buttons[_NEW_INCIDENT.command].setFocus()

    def _fill_tiles(self) -> None:
        """Show the recent cases as they are at this moment, and the examples, in the present colours."""
        if not self.isVisible():
            return
        paths = settings.recent_files()
        self.recent.fill(self._recent_tile(path) for path in paths)
        self._recent_section.setVisible(bool(paths))
        self.examples.fill(self._example_tile(name) for name in PICTURED_EXAMPLES)

    def _example_tile(self, name: str) -> Tile:
        follow = partial(self._open_unless_busy, files.open_example, name)
        return Tile(TITLES[name], example_picture_file(name, colours()), follow)

    def _recent_tile(self, path: Path) -> Tile:
        """Describe a recent case from what was noted of it, without touching its file."""
        follow = partial(self._open_unless_busy, files.open_file, path)
        tile = Tile(path.stem, thumbnail_file(path, colours()), follow, tip=str(path))
        seen = last_seen(path)
        if seen is None:
            return tile._replace(details=f"In {path.parent.name}")
        details = f"As of {format_day(seen.time)}"
        return tile._replace(state=seen.state, is_urgent=seen.state == OPEN, details=details)

    def _open_unless_busy(self, open_source: Callable[..., object], source: str | Path) -> None:
        """Open an example or a file, unless one is being opened. A double click would open it twice."""
        if not self._state.tasks.jobs:
            open_source(self._state, source)


def _section(title: str, tiles: TileRow) -> QWidget:
    """Put a row of tiles under its title."""
    layout = column(Label(title, size=style.HEADING_TEXT, bold=True), tiles)
    layout.setSpacing(style.GAP_PX)
    return holder(layout)


def _centred(contents: QWidget) -> QLayout:
    """Return a layout that lets a widget grow as wide as it may, and keeps it in the middle."""
    across = row(None, contents, None)
    across.setStretchFactor(contents, _CONTENTS_STRETCH)
    return column(None, across, None, margin=style.LARGE_GAP_PX)
