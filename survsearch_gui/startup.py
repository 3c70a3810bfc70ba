"""Start Qt, or say what is missing. Qt itself aborts, and often blames the wrong library."""

import ctypes
import os
import sys
from pathlib import Path

from survsearch.errors import InputError

# Each system library that Qt loads on Linux, and its Debian package.
DRAWING_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_NO_WINDOW = "The commands in survsearch --help need no display."
_IS_LINUX = sys.platform.startswith("linux")


def _require(libraries: dict[str, str]) -> None:
    missing = []
    for library, package in libraries.items() if _IS_LINUX else ():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    if missing:
        raise InputError(
            f"Qt needs system libraries that are missing. On Debian or Ubuntu, run: sudo apt install {' '.join(missing)}"
        )


def _require_display() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not _IS_LINUX or platform not in ("", "xcb") or (os.environ.get("WAYLAND_DISPLAY") and not platform):
        return
    if not os.environ.get("DISPLAY"):
        raise InputError(f"there is no display for the window: start it from a desktop. {_NO_WINDOW}")
    _require(X11_LIBRARIES)


def _explain_fatal_errors() -> None:
    """A display that is named but does not answer is only found out by Qt."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    def handle(kind: QtMsgType, context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            display = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("DISPLAY", "")
            print(
                f"survsearch: the display '{display}' cannot be opened: start it from a desktop. {_NO_WINDOW}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(2)

    qInstallMessageHandler(handle)


def open_window(path: Path | None) -> int:
    _require_display()
    _require(DRAWING_LIBRARIES)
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
    from survsearch_gui.app import run

    return run(application, path)


def start_without_display() -> None:
    """Enough of Qt to lay out a PDF."""
    _require(DRAWING_LIBRARIES)
    from PySide6.QtGui import QGuiApplication

    if QGuiApplication.instance() is None:
        # Elsewhere the usual platform needs no display, and the offscreen one has no fonts.
        QGuiApplication(["survsearch", *(["-platform", "offscreen"] if _IS_LINUX else [])])
