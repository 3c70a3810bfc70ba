import gc
import sys
import threading
from datetime import timedelta
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QDialog

from survsearch.operations.examples import example
from survsearch_gui.app.window import MainWindow
from tests.builders import MORNING
from tests.gui.planner import Planner


@pytest.fixture(scope="session", autouse=True)
def quick_collections():
    """Each window's test ends with a collection, which need not go through the libraries again."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def new_planner(qapp, qtbot, monkeypatch):
    """Each call opens a window. None may leave a thread behind."""
    # The window works out the outlook after every edit. Its figures are tested in the core, at full size.
    monkeypatch.setattr("survsearch.analysis.outlook_case._MOST_PATHS", 200)
    monkeypatch.setattr("survsearch.analysis.outlook_case._MOST_PERIODS", 60)
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    if sys.platform == "win32":  # the offscreen platform would take the first font in the alphabet
        qapp.setFont(QFont(["Segoe UI", "DejaVu Sans"], 9))
    windows = []
    gc.disable()  # as in the application: a worker must not collect widgets

    def start(path=None):
        windows.append(window := MainWindow())
        window.resize(1366, 700)
        window.show()
        window.begin(path)
        return Planner(window)

    yield start
    for window in windows:
        for dialog in window.findChildren(QDialog):
            dialog.hide()
        window.close_for_good()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [each for each in threading.enumerate() if each.name.startswith("survsearch")]


@pytest.fixture
def planner(new_planner):
    return new_planner()


@pytest.fixture
def on_paper(planner):
    return planner.open(example("paper-1"))


@pytest.fixture
def clock(monkeypatch):
    """The computer's, in every module that reads it."""
    hands = SimpleNamespace(now=MORNING + timedelta(hours=1))
    for name, module in list(sys.modules.items()):
        if name.startswith("survsearch") and "utc_now" in vars(module):
            monkeypatch.setattr(module, "utc_now", lambda: hands.now)
    return hands
