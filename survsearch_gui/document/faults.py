"""The last line of defence: an unexpected error keeps the case, is told, and is written down."""

import faulthandler
import os
import sys
import traceback
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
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
from survsearch_gui.document.recovery import Recovery, lock_beside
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


def log_error(details: str) -> bool:
    """False if it could not be written."""
    try:
        if len(kept := _logged()) == _MOST_BYTES:
            _log_path().write_bytes(kept[_MOST_BYTES // 2 :])
        with _log_path().open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{format_iso(datetime.now(UTC))} SurvSearch {__version__}\n{details}\n")
    except OSError:
        return False
    return True


@contextmanager
def recording_crashes() -> Iterator[bool]:
    """A crash in compiled code cannot be told at once. It leaves a file whose lock is free, and this
    yields whether there was one."""
    folder, has_crashed = data_folder() / "crashes", False
    with ExitStack() as stack:
        with suppress(OSError):
            folder.mkdir(exist_ok=True)
            for left in folder.glob("*.log"):
                if (lock := lock_beside(left)).tryLock(0):
                    if details := left.read_text("utf-8", "replace"):
                        has_crashed = log_error(f"An earlier run crashed:\n{details}")
                    left.unlink()
                    lock.unlock()
            own = folder / f"{uuid.uuid4().hex}.log"
            lock = lock_beside(own)
            lock.tryLock(0)
            stack.callback(lock.unlock)
            stack.callback(own.unlink, missing_ok=True)
            faulthandler.enable(stack.enter_context(own.open("wb")), all_threads=False)
            stack.callback(faulthandler.disable)
        yield has_crashed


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
        self._last, unlogged = details, "" if log_error(details) else details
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
