"""The running application: its event loop, garbage collection and last line of defence."""

import gc
import logging
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from survsearch import __version__
from survsearch.solver.threads import one_blas_thread
from survsearch_gui.app.window import MainWindow
from survsearch_gui.settings import data_folder
from survsearch_gui.widgets.basic import tell


class Collector(QObject):
    """Collects garbage in the window's thread alone, since a widget that dies in a worker crashes Qt."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        # What exists by now lives to the end, and scanning it would stall the window.
        gc.freeze()
        self._rounds = 0
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._rounds += 1
        gc.collect(1 if self._rounds % 20 else 2)


class FaultReporter:
    """Takes the place of `sys.excepthook`."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._path = data_folder() / "errors.log"

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self._window.recovery.save_now()
        logged = self._log(logging.makeLogRecord({"msg": __version__, "exc_info": (kind, error, trace)}))
        # A fault in painting would otherwise open a dialog for every frame.
        if any(box.isVisible() for box in self._window.findChildren(QMessageBox, "fault")):
            return
        cause = "there is not enough memory" if kind is MemoryError else f"{kind.__name__}: {error!s:.200}"
        text = f"SurvSearch met an unexpected error ({cause}).\n\nYour work is still open: save it now."
        if logged:
            text += f"\n\nThe details are in {self._path}"
        tell(self._window, text).setObjectName("fault")

    def _log(self, record: logging.LogRecord) -> bool:
        try:
            handler = RotatingFileHandler(self._path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        except OSError:
            return False
        handler.setFormatter(logging.Formatter("%(asctime)s SurvSearch %(message)s"))
        handler.emit(record)
        handler.close()
        return True


def start(application: QApplication, path: Path | None = None) -> MainWindow:
    application.setApplicationName("SurvSearch")
    application.setDesktopFileName("survsearch")
    # The window asks for the interpreter many times in each frame, and must not wait 5 ms for it each time.
    sys.setswitchinterval(0.0005)
    one_blas_thread()
    window = MainWindow()
    sys.excepthook = FaultReporter(window)
    Collector(window)
    window.show()
    window.begin(path)
    return window


def run(application: QApplication, path: Path | None) -> int:
    window = start(application, path)
    status = application.exec()
    window.state.stop_work()
    return status
