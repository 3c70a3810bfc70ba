"""The running application: its event loop and garbage collection."""

import gc
import sys
import traceback
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from survsearch.solver.threads import one_blas_thread
from survsearch_gui.app.association import associate_cases
from survsearch_gui.app.window import MainWindow
from survsearch_gui.document.faults import FaultReporter, log_error, recording_crashes
from survsearch_gui.settings import data_folder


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


def start(application: QApplication, path: Path | None = None) -> MainWindow:
    application.setApplicationName("SurvSearch")
    application.setDesktopFileName("survsearch")
    # The window asks for the interpreter many times in each frame, and must not wait 5 ms for it each time.
    sys.setswitchinterval(0.0005)
    one_blas_thread()
    window = MainWindow()
    sys.excepthook = FaultReporter(window.state, window.recovery)
    Collector(window)
    window.show()
    # Once the start page is drawn, and in this thread, before a worker can need it.
    QTimer.singleShot(50, window, partial(import_module, "pyqtgraph"))
    window.begin(path)
    return window


def run(application: QApplication, path: Path | None) -> int:
    with recording_crashes() as has_crashed:
        try:
            window = start(application, path)
        except Exception as error:
            log_error(traceback.format_exc())
            text = f"SurvSearch could not start ({error!r:.200}). The details are in {data_folder()}."
            QMessageBox(
                QMessageBox.Icon.Critical, "SurvSearch", text, textFormat=Qt.TextFormat.PlainText
            ).exec()
            return 2
        if has_crashed:
            window.state.said.emit(
                "SurvSearch crashed the last time that it ran. See Help > Error details.", True
            )
        associate_cases()
        status = application.exec()
        window.state.stop_work()
    return status
