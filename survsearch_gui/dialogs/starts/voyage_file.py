"""The ways to enter a route or a track other than typing: from a file, and by a click on the chart."""

from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtWidgets import QTableWidgetItem

from survsearch.notation.folding import folded
from survsearch.notation.positions import Position
from survsearch.readers.inquiry import Inquiry
from survsearch_gui.dialogs.import_dialog import TRACK_SUFFIXES
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.remembered import FileReader
from survsearch_gui.widgets.basic import button, choose_to_open
from survsearch_gui.widgets.entries import Entry, written_position
from survsearch_gui.widgets.rows_entry import Rows

Content = TypeVar("Content")

_FILES = f"Routes and tracks (*{' *'.join(TRACK_SUFFIXES)} *.json *.rtz)"


class VoyageFile(Entry[Content | None], Generic[Content]):
    """A button that asks for a file and reads it in the background. Any doubt about it is asked."""

    def __init__(self, state: AppState, title: str, read: Callable[[Path, Inquiry], Content]) -> None:
        self.button = button(f"{title}…", self._choose_file)
        super().__init__(self.button)
        self._state = state
        self._title = title
        self._read = read
        self._content: Content | None = None
        self._remarks = ""

    def value(self) -> Content | None:
        return self._content

    def load(self, value: Content | None) -> None:
        self._content = value
        self._remarks = ""

    def echo(self) -> str:
        return self._remarks

    def _choose_file(self) -> None:
        """Ask for a file, and take what it holds once it has been read."""
        path = choose_to_open(self, self._title, _FILES)
        if path is None:
            return

        def take(content: Content, notes: list[str]) -> None:
            self._content = content
            self._remarks = " ".join([f"Read {path.name}.", *folded(notes)])
            self.edited.emit()

        FileReader(self._state, self, "Reading the file").read(path, self._read, take)


def append_position(rows: Rows, position: Position) -> None:
    """Enter a position in the first cell of the blank row at the end of a table, as if it were typed."""
    item = QTableWidgetItem(written_position(position))
    rows.table.setItem(rows.table.rowCount() - 1, 0, item)
    rows.table.scrollToBottom()
