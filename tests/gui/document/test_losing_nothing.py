import gc
import os
import random
import subprocess
import sys
import time
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QPlainTextEdit

from survsearch.case.file import dump_record, load_case, save_case
from survsearch.case.grid import Grid
from survsearch.disk import stamp_of
from survsearch.operations import path_edits
from survsearch.operations.examples import example
from survsearch.operations.new_case import blank_paper
from survsearch_gui.document.faults import FaultReporter
from survsearch_gui.document.recovery import RecoveryFile
from survsearch_gui.settings import data_folder
from tests.gui.planner import pause

ROOT = Path(__file__).parents[3]


def raise_worth(planner, worth=10):
    planner.select("Periods", "Worth", 1, 6)
    planner.type(f"{worth}\n")


def python(code):
    return subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, cwd=ROOT)


def test_saving_prompting_and_recent_files(new_planner, tmp_path):
    planner = new_planner().open(example("paper-1"))
    raise_worth(planner)
    planner.keys("Ctrl+Q", "Esc")
    assert planner.window.isVisible() and planner.window.isWindowModified()
    planner.keys("Ctrl+Q")
    planner.name_file(tmp_path / "case")
    planner.press("Save")
    planner.until(lambda: not planner.window.isVisible())
    later = new_planner()
    assert not later.settle().dialog
    later.click_item(later.window.start_page.recent, later.window.start_page.recent.model().index(0, 0))
    assert (
        later.figures() == ("2.28", "3") and later.window.windowTitle() == "case.survsearch[*] — SurvSearch"
    )


def test_a_value_still_being_typed_is_saved(on_paper, tmp_path):
    on_paper.select("Cells", "Cost", 1)
    on_paper.type("3")
    path = on_paper.name_file(tmp_path / "case.survsearch")
    on_paper.keys("Ctrl+S")
    on_paper.settle()
    assert load_case(path).cells.cost[0] == 3


def test_a_dropped_file_opens_and_a_damaged_one_costs_nothing(on_paper, tmp_path):
    def drop(path):
        mime = QMimeData()
        mime.setUrls([QUrl.fromLocalFile(path)])
        how = (Qt.DropAction.CopyAction, mime, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(on_paper.window, QDragEnterEvent(QPointF(600, 300), *how))
        QApplication.sendEvent(on_paper.window, QDropEvent(QPointF(600, 300), *how))

    (tmp_path / "bad.survsearch").write_text("{")
    drop(tmp_path / "bad.survsearch")
    assert on_paper.figures()[0] == "1.09" and on_paper.dialog.text().startswith(
        "bad.survsearch: it is damaged"
    )
    on_paper.keys("Esc")
    save_case(example("paper-4"), tmp_path / "good.survsearch")
    drop(tmp_path / "good.survsearch")
    assert on_paper.figures()[0] == "2.28"


def test_a_failed_save_keeps_the_work_open(on_paper, tmp_path):
    (tmp_path / "stick").mkdir()
    path = on_paper.name_file(tmp_path / "stick" / "case.survsearch")
    on_paper.keys("Ctrl+S")
    raise_worth(on_paper.settle())
    path.parent.rename(tmp_path / "pulled out")
    on_paper.keys("Ctrl+Q")
    on_paper.press("Save")
    assert (
        "still open" in on_paper.settle().dialog.text()
        and on_paper.window.isVisible()
        and on_paper.window.isWindowModified()
    )


def test_work_survives_a_real_kill(new_planner):
    with python(
        """
from PySide6.QtWidgets import QApplication
from survsearch.operations.examples import example
from survsearch_gui.app.application import start
from survsearch_gui.document import saving
from tests.gui.planner import Planner
from tests.gui.document.test_losing_nothing import raise_worth
application = QApplication([])
raise_worth(Planner(start(application)).open(example("paper-1")))
print("edited", flush=True)
application.exec()
"""
    ) as victim:
        assert victim.stdout.readline() == "edited\n"
        deadline = time.monotonic() + 5
        bystander = new_planner()
        bystander.until(lambda: time.monotonic() > deadline)
        second = new_planner().settle()
        was_offered_while_alive = bool(second.dialog)
        victim.kill()
    assert not was_offered_while_alive
    planner = new_planner().settle()
    planner.press("Recover it")
    assert planner.figures() == ("2.28", "3") and planner.window.isWindowModified()


def test_two_windows_keep_their_own_recovery_files(new_planner):
    planners = [new_planner().open(example("paper-1")) for _ in range(2)]
    for planner, worth in zip(planners, (8, 9), strict=True):
        raise_worth(planner, worth)

    def kept():
        return sorted(load_case(path).value[0] for path in data_folder().glob("recovery/*.survsearch"))

    planners[0].until(lambda: kept() == [8, 9])
    planners[0].window.close_for_good()
    assert kept() == [9]


def test_a_kill_in_mid_save_leaves_the_earlier_file_whole(tmp_path):
    save_case(example("paper-1"), path := tmp_path / "case.survsearch")
    with python(
        f"""
import os, time
from survsearch.disk import write_atomically
os.fsync = lambda descriptor: (print("writing", flush=True), time.sleep(60))
write_atomically({str(path)!r}, b"half")
"""
    ) as victim:
        assert victim.stdout.readline() == "writing\n"
        victim.kill()
    assert load_case(path) == example("paper-1")
    if os.name == "nt":
        os.utime(next(tmp_path.glob(".*.saving")), (0, 0))
    save_case(example("paper-1"), path)
    assert list(tmp_path.iterdir()) == [path]


def test_an_export_never_replaces_the_open_case(new_planner, tmp_path, monkeypatch):
    save_case(example("paper-1"), path := tmp_path / "case.json")
    planner = new_planner(path).settle()
    monkeypatch.setattr(
        "survsearch_gui.document.saving.choose_to_save", lambda *_: path
    )  # as if replacing it had been agreed to
    planner.menu("Export", "Effort by cell")
    assert "is the open case" in planner.settle().dialog.text() and load_case(path) == example("paper-1")


def test_recovered_work_keeps_its_file(new_planner, tmp_path):
    save_case(example("paper-1"), path := tmp_path / "case.survsearch")
    (data_folder() / "recovery").mkdir()
    RecoveryFile(data_folder() / "recovery/cut-off.survsearch").keep(example("paper-3"), path, stamp_of(path))
    planner = new_planner().settle()
    planner.press("Recover it")
    pause(5)
    planner.keys("Ctrl+S")
    assert planner.settle().dialog is None and load_case(path) == example("paper-3")


def test_an_unexpected_error_is_shown_and_logged_and_keeps_the_work(on_paper, monkeypatch):
    raise_worth(on_paper)
    monkeypatch.setattr(sys, "excepthook", FaultReporter(on_paper.state, on_paper.window.recovery))
    monkeypatch.setattr(path_edits, "duplicate_path", lambda *arguments: 1 / 0)
    on_paper.keys("Ctrl+K", "Ctrl+U")
    assert "your work is still open" in on_paper.settle().dialog.text()
    on_paper.keys("Return")
    on_paper.menu("Help", "Error details")
    assert "ZeroDivisionError" in on_paper.dialog.findChild(QPlainTextEdit).toPlainText()
    assert "ZeroDivisionError" in (data_folder() / "errors.log").read_text("utf-8")
    assert on_paper.figures() == ("2.28", "3") and len(list(data_folder().glob("recovery/*.survsearch"))) == 1


def test_random_edits_undos_saves_and_reopenings_lose_nothing(planner, tmp_path):
    rng, path = random.Random(1), tmp_path / "case.survsearch"
    planner.open(path_edits.add_path(blank_paper(Grid(rows=3, columns=4, n_periods=5)), [0]))
    planner.name_file(path)
    planner.keys("Ctrl+S")

    def cells(count):
        return [rng.randint(1, 12) for _ in range(count)]

    edits = [
        lambda: (
            planner.press("Draw"),
            planner.click_cells(*cells(rng.randint(1, 4))),
            planner.keys("Return", "Esc"),
        ),
        lambda: (planner.press("Paint"), planner.drag(*map(planner.cell_px, cells(2))), planner.keys("Esc")),
        lambda: (
            planner.select("Cells", rng.choice(["Death", "Cost"]), *cells(2)),
            planner.type(f"{rng.uniform(-0.2, 1.2)!r}\n"),
        ),
        lambda: (
            planner.select("Periods", "Limit", rng.randint(1, 5)),
            planner.type(f"{rng.random():.3f}\n".replace(".", ",")),
        ),
        lambda: (
            planner.chart.setFocus(),
            planner.keys("Ctrl+K", rng.choice(["Del", "Ins", "Backspace", "Ctrl+U", "Shift+Down"])),
        ),
    ]

    def dumped():
        return dump_record(planner.case, "scenario")

    history, place = [dumped()], 0
    for _ in range(80):
        move = rng.choices(["edit", "undo", "redo", "reopen"], [10, 5, 3, 1])[0]
        if move == "edit":
            rng.choice(edits)()
            if dumped() != history[place]:
                history, place = [*history[: place + 1], dumped()], place + 1
        elif move == "reopen":
            planner.keys("Ctrl+S")
            planner.settle().name_file(path)
            planner.keys("Ctrl+O")
            planner.settle()
            history, place = [history[place]], 0
        elif move == "undo" and "Refused value" in planner.state.actions["undo"].text():
            planner.keys("Ctrl+Z")  # it takes back the red value, and must leave the case alone
            assert "Refused value" not in planner.state.actions["undo"].text()
        else:
            planner.keys("Ctrl+Z" if move == "undo" else "Ctrl+Y")
            place = max(place - 1, 0) if move == "undo" else min(place + 1, len(history) - 1)
        assert dumped() == history[place]


def resident_mb():
    statm = Path("/proc/self/statm")
    return (
        int(statm.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6 if sys.platform == "linux" else 0
    )


def test_hundreds_of_edits_and_solves_under_the_animation_do_not_grow(on_paper, monkeypatch):
    monkeypatch.setattr("survsearch.operations.history._MOST_STEPS", 50)
    on_paper.choose(on_paper.case_page.time_line.speed, "30")
    on_paper.keys("F6")
    sizes = []
    for number in range(1, 301):
        on_paper.state.edit("Paint", path_edits.paint, "detection", [number % 4], 1 + number / 1000)
        on_paper.until(lambda: on_paper.document.current)
        if number % 100 == 0:
            gc.collect()
            sizes.append((resident_mb(), len(gc.get_objects()), len(on_paper.window.findChildren(QObject))))
    # The history of undo is full by the first count.
    memory_mb, n_objects, n_qt_objects = (
        late - early for early, late in zip(sizes[0], sizes[-1], strict=True)
    )
    assert memory_mb < 8 and n_objects < 1000 and n_qt_objects < 10
