"""The last line of defence: an unexpected error keeps the case, is told, and is written down."""

import faulthandler
import os
import sys
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QMessageBox, QPlainTextEdit

from survsearch import __version__
from survsearch.notation.times import format_iso
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.recovery import Recovery
from survsearch_gui.settings import data_folder
from survsearch_gui.widgets.basic import Label, ask, column

_MOST_BYTES = 500_000


def _log_path() -> Path:
    return data_folder() / "errors.log"


def _logged() -> bytes:
    try:
        return _log_path().read_bytes()[-_MOST_BYTES:]
    except OSError:
        return b""


def record_crashes() -> None:
    """A crash in compiled code cannot be told, but leaves its place in the log."""
    with suppress(OSError):
        if len(kept := _logged()) == _MOST_BYTES:
            _log_path().write_bytes(kept[_MOST_BYTES // 2 :])
        faulthandler.enable(_log_path().open("ab"), all_threads=False)


class FaultReporter:
    """Takes the place of `sys.excepthook`."""

    def __init__(self, state: AppState, recovery: Recovery) -> None:
        self._state, self._recovery = state, recovery
        self._last = ""

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self._recovery.save_now()
        window, details = self._state.window, "".join(traceback.format_exception(kind, error, trace))
        is_told = any(box.isVisible() for box in window.findChildren(QMessageBox, "fault"))
        if is_told and details == self._last:
            return  # a fault in painting comes again with every frame
        self._last, unlogged = details, ""
        try:
            with _log_path().open("a", encoding="utf-8", errors="replace") as log:
                log.write(f"{format_iso(datetime.now(UTC))} SurvSearch {__version__}\n{details}\n")
        except OSError:
            unlogged = details
        if not is_told:
            what = "ran out of memory" if issubclass(kind, MemoryError) else "met an unexpected error"
            if not os.path.exists(sys.executable):  # noqa: PTH110 (pathlib raises for a drive that is not ready)
                what = "lost the drive that it runs from"
            text = f"SurvSearch {what} and left that step undone, but your work is still open."
            show = partial(show_errors, self._state, unlogged)
            ask(window, text, {"Show details": show, "OK": None}, default="OK").setObjectName("fault")


def show_errors(state: AppState, unlogged: str = "") -> None:
    dialog = QDialog(state.window)
    dialog.setWindowTitle("Error details")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text = QPlainTextEdit(_logged().decode(errors="replace") + unlogged or "No error has been recorded.")
    text.setReadOnly(True)
    text.setAccessibleName("Error details")
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    dialog.setLayout(column(Label(f"Send {_log_path()} to whoever maintains SurvSearch."), text, margin=8))
    dialog.resize(900, 500)
    dialog.open()
    text.moveCursor(QTextCursor.MoveOperation.End)
