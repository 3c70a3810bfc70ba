"""How quickly the window answers. It uses the display if there is one, and Qt's offscreen platform if not."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from survsearch.case.grid import Grid
from survsearch.operations import path_edits
from survsearch.operations.examples import example
from survsearch.operations.new_case import blank_paper
from survsearch_gui.app.application import start
from survsearch_gui.commands.files import open_example
from tests.benchmarks.peers import Case
from tests.benchmarks.planning import six_sorties
from tests.benchmarks.timing import in_turns, seconds, shown
from tests.gui.planner import Planner, pause

IMPORTS = "import os, PySide6.QtWidgets, pyqtgraph; os._exit(0)"
START = """
import os
from PySide6.QtWidgets import QApplication
from survsearch_gui.cli import main
QApplication.exec = lambda application: (application.processEvents(), os._exit(0))
main([])"""


class Stalls:
    """The longest gap between the beats of a 2 ms timer."""

    def __init__(self):
        self.longest_s, self._last_s = 0.0, time.perf_counter()
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._beat)
        self._timer.start()

    def _beat(self):
        now_s = time.perf_counter()
        self.longest_s, self._last_s = max(self.longest_s, now_s - self._last_s), now_s

    def stop(self):
        self._beat()
        self._timer.stop()
        return shown(self.longest_s)


def _edits(planner, tab, column, texts):
    """From the Enter key to the new figures on screen; and the longest stall until the checks are done."""
    planner.select(tab, column, 1)
    stalls, times_s = Stalls(), []
    for text in texts:
        planner.select(tab, column, 1)
        planner.type(text)
        started = time.perf_counter()
        planner.keys("Return")
        planner.until(lambda: planner.document.current and planner.document.current.expected)
        QApplication.processEvents()
        times_s.append(time.perf_counter() - started)
        planner.settle()
    return shown(statistics.median(times_s)), stalls.stop()


def _frames(planner):
    def frame():
        planner.state.actions["forward"].trigger()
        QApplication.processEvents()

    planner.chart.fit()
    planner.view.set(drawer="")
    frame()
    stalls = Stalls()
    return f"{48 / seconds(lambda: [frame() for _ in range(48)], 3):.0f} frames a second", stalls.stop()


def _playback(planner):
    """Each frame moves on as the time line does at its usual speed, and the whole window is painted."""
    planner.view.set(is_playing=True)
    times_s = []
    for periods_gone in np.arange(0, 16, 0.03):
        started = time.process_time()
        planner.view.set(periods_gone=periods_gone)
        QApplication.processEvents()
        times_s.append(time.process_time() - started)
    planner.view.set(is_playing=False)
    mean_s = statistics.mean(times_s)
    return f"{shown(mean_s)} of CPU a frame, or {1 / mean_s:.0f} frames a second", shown(max(times_s))


def _drawn(n_paths, side):
    case = blank_paper(Grid(rows=side, columns=side, n_periods=48))
    case = case.changed(
        drawn=case.drawn.extended(Case.drifting(n_paths, 48, side).paths), value=np.full(48, 200)
    )
    return path_edits.paint(
        path_edits.paint(case, "death", slice(None), 0.02), "detection", slice(None), side**2 / 480
    )


def responsiveness():
    os.environ["SURVSEARCH_HOME"] = tempfile.mkdtemp()
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program starts from compiled files
    yield "What", "Median", "Longest stall"
    runs = [partial(subprocess.run, [sys.executable, "-c", code], check=True) for code in (IMPORTS, START)]
    imports_s, start_s = in_turns(runs, 9)
    yield "Importing Qt and pyqtgraph", shown(imports_s), ""
    yield "The window is up", f"{shown(start_s)} ({start_s / imports_s:.2f} ×)", ""
    planner = Planner(start(QApplication([]))).settle()
    sys.excepthook = sys.__excepthook__
    pause(1000)  # a planner reads the start page first
    stalls, started = Stalls(), time.perf_counter()
    open_example(planner.state, "life-raft")
    planner.settle()
    yield (
        "Opening the life raft: drift, plan, areas and checks (once)",
        shown(time.perf_counter() - started),
        stalls.stop(),
    )
    raft = planner.case
    yield (
        "Edit to new orders, 5,000 paths, 48 h, six sorties",
        *_edits(planner.open(six_sorties((57.9, -9.6))), "Units", "Speed", map(str, range(91, 98))),
    )
    yield (
        "The same in the Stockholm archipelago",
        *_edits(planner.open(six_sorties((59.35, 18.8))), "Units", "Speed", map(str, range(91, 98))),
    )
    yield (
        "Edit to new plan, four drawn paths",
        *_edits(planner.open(example("paper-1")), "Periods", "Limit", map(str, range(2, 11))),
    )
    fine = raft.grid.rescaled(raft.grid.chart.cell_size_nm * raft.grid.rows / 200, 60).changed(
        rows=200, columns=200, follows_cloud=False
    )
    yield (
        "Animation, 200 × 200 cells with coast and 5,000 paths",
        *_frames(planner.open(raft.on_grid(fine))),
    )
    yield "Playback, 60 × 60 cells and 200 drawn paths", *_playback(planner.open(_drawn(200, 60)))
    planner.open(_drawn(50_000, 500))
    yield "Edit to new plan, 50,000 drawn paths on 250,000 cells", *_edits(planner, "Paths", "Weight", "234")
    planner.window.close_for_good()
