"""What the start page knows of each recent case: its state and a thumbnail.

To open and drift each recent case would make the start slow. So these are noted while a case is open and
saved, in a folder beside the settings. They tell of the case as it was last seen here, and say when that
was. They are only a convenience: one that cannot be written or read is done without.
"""

import hashlib
import json
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from survsearch.case.case import Case, ChartedCase
from survsearch.notation.times import utc_now
from survsearch_gui import settings
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import Palette
from survsearch_gui.drawing.thumbnail import THUMBNAIL_SCHEMES, thumbnail

OPEN = "Open"  # the state of a real case in which someone is still missing

_DRAWING_DELAY_MS = 700  # so that a new plan is on the screen before its thumbnails are drawn
_KEY_CHARACTERS = 16


class LastSeen(NamedTuple):
    """A saved case, as it was when it was last open here."""

    state: str  # such as "Open" or "Found"
    time: datetime


def state_of(case: Case) -> str:
    """Say in a word or two what kind of case this is, and whether it is closed."""
    if not isinstance(case, ChartedCase):
        return "Grid"
    if case.is_exercise:
        return "Exercise, found" if case.log.found else "Exercise"
    return "Found" if case.log.found else OPEN


def last_seen(case_file: Path) -> LastSeen | None:
    """Return what was noted of a case's file, or None if there is no sound note."""
    try:
        note = json.loads(_note_file(case_file).read_text(encoding="utf-8"))
        return LastSeen(str(note["state"]), datetime.fromisoformat(note["time"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def thumbnail_file(case_file: Path, palette: Palette) -> Path:
    """Return where a case's thumbnail for this scheme is kept. It may not exist."""
    return _folder() / f"{_key(case_file)}.{palette.time_of_day}.png"


def _folder() -> Path:
    return settings.settings_folder() / "recent"


def _key(case_file: Path) -> str:
    """Return the start of the names of a case's note and thumbnails. Its path must be absolute."""
    return hashlib.sha256(bytes(case_file)).hexdigest()[:_KEY_CHARACTERS]


def _note_file(case_file: Path) -> Path:
    return _folder() / f"{_key(case_file)}.json"


class RecentCaseKeeper(QObject):
    """Notes the open case's state whenever it matches its file, and draws it once it has a plan."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._document = state.document
        self._noted_case: Case | None = None
        self._noted_file: Path | None = None
        self._is_drawn = False

        self._drawing_timer = QTimer(self, singleShot=True, interval=_DRAWING_DELAY_MS)
        self._drawing_timer.timeout.connect(self._draw)
        self._document.changed.connect(self._note)
        self._document.results_changed.connect(self._note)

    def _note(self) -> None:
        """Note a case that has just been opened or saved, and ask for its thumbnails."""
        history = self._document.history
        if history.path is None or history.is_modified:
            return
        if history.case is not self._noted_case or history.path != self._noted_file:
            self._noted_case = history.case
            self._noted_file = history.path
            self._is_drawn = False
            with suppress(OSError):
                _write_note(history.path.resolve(), history.case)
        if not self._is_drawn:
            self._drawing_timer.start()

    def _draw(self) -> None:
        """Draw the noted case's thumbnails, if it is still the open one and its plan is ready."""
        results = self._document.current
        if self._noted_file is None or results is None or results.lacks_tasking:
            return
        if results.allocation.case is not self._noted_case:
            return
        self._is_drawn = True
        for palette in THUMBNAIL_SCHEMES:
            thumbnail(results, palette).save(str(thumbnail_file(self._noted_file.resolve(), palette)))


def _write_note(case_file: Path, case: Case) -> None:
    """Write a case's note, and delete all that was kept of cases that are no longer recent."""
    _folder().mkdir(exist_ok=True)
    note = {"state": state_of(case), "time": utc_now().isoformat()}
    _note_file(case_file).write_text(json.dumps(note), encoding="utf-8")

    recent_keys = {_key(path) for path in (case_file, *settings.recent_files())}
    for kept in _folder().glob("?" * _KEY_CHARACTERS + ".*"):
        if kept.name[:_KEY_CHARACTERS] not in recent_keys:
            kept.unlink()
