"""Start Qt, or say what is missing. Qt itself aborts, and often blames the wrong library."""

import gc
import os
import sys
from pathlib import Path

from survsearch.errors import InputError
from survsearch_gui.cli.system_libraries import missing_packages

_NO_WINDOW = "The commands in survsearch --help need no display."
_IS_LINUX = sys.platform.startswith("linux")


def _require_libraries(*, for_x11: bool) -> None:
    if missing := missing_packages(for_x11=for_x11):
        raise InputError(
            "Qt needs system libraries that are missing. On Debian or Ubuntu, run: "
            f"sudo apt install {' '.join(missing)}"
        )


def _require_display() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not _IS_LINUX or platform not in ("", "xcb") or (os.environ.get("WAYLAND_DISPLAY") and not platform):
        return
    if not os.environ.get("DISPLAY"):
        raise InputError(f"there is no display for the window: start it from a desktop. {_NO_WINDOW}")
    _require_libraries(for_x11=True)


def _explain_fatal_errors() -> None:
    """A display that is named but does not answer is only found out by Qt."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    def handle(kind: QtMsgType, context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            display = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("DISPLAY", "")
            reason = f"the display '{display}' cannot be opened: start it from a desktop."
            print(f"survsearch: {reason} {_NO_WINDOW}", file=sys.stderr, flush=True)
            os._exit(2)

    qInstallMessageHandler(handle)


def open_window(path: Path | None) -> int:
    gc.disable()  # it only slows the start, and `Collector` takes over
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every package's metadata
    _require_display()
    _require_libraries(for_x11=False)
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(
            f"Qt cannot be loaded ({error}): install that library, or SurvSearch again"
        ) from None
    _explain_fatal_errors()
    application = QApplication(["survsearch"])
    qInstallMessageHandler(None)
    from survsearch_gui.app.application import run

    return run(application, path)


def start_without_display() -> None:
    """Enough of Qt to lay out a PDF."""
    _require_libraries(for_x11=False)
    from PySide6.QtGui import QGuiApplication

    if QGuiApplication.instance() is None:
        # Elsewhere the usual platform needs no display, and the offscreen one has no fonts.
        options = ["-platform", "offscreen"] if _IS_LINUX else []
        QGuiApplication(["survsearch", *options])
