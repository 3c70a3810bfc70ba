import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QSlider,
    QTabWidget,
    QWidget,
)

from survsearch.analysis import results
from survsearch_gui.dialogs.manual import Manual
from survsearch_gui.document import document
from tests.gui.planner import pause


@pytest.fixture
def held(monkeypatch):
    """Makes each solve wait, heedless of cancelling, until this is set."""
    gate = threading.Event()

    def slow(case, earlier, tick):
        gate.wait(30)
        return results.advance(case, earlier)

    def hold():
        monkeypatch.setattr(document, "advance", slow)
        return gate

    yield hold
    gate.set()


def test_a_late_result_never_replaces_a_newer_one(on_paper, held):
    gate, shown = held(), []
    on_paper.document.results_changed.connect(
        lambda: shown.append(on_paper.case_page.figures.values[0].text())
    )
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("99\n")
    on_paper.type("10\n")
    assert "Out of date" in on_paper.case_page.figures.status.text()
    gate.set()
    assert on_paper.figures() == ("2.28", "3") and set(shown) == {"1.09", "2.28"}


def test_a_slow_solve_shows_progress_and_can_be_cancelled(on_paper, held):
    gate = held()
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    on_paper.until(on_paper.window.progress.cancel_button.isVisible)
    on_paper.press("Cancel")
    gate.set()
    assert on_paper.figures()[0] == "1.09" and "press F5" in on_paper.case_page.figures.status.text()


def test_it_closes_in_mid_solve(planner, raft):
    planner.open(raft).select("Units", "Speed", 1)
    planner.type("100\n")
    planner.until(lambda: planner.document.current and planner.document.lane.jobs)
    planner.keys("Ctrl+Q")
    planner.press("Discard changes")
    assert not planner.window.isVisible() and not planner.document.is_working


def test_a_stale_plan_is_marked_and_never_exported(on_paper, tmp_path):
    on_paper.press("Live")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    assert on_paper.figures() == ("1.09", "2") and "Out of date" in on_paper.case_page.figures.status.text()
    rows = csv.DictReader(on_paper.export("Effort by cell", tmp_path / "plan.csv").read_text().splitlines())
    assert max(row["period"] for row in rows) == "3" and on_paper.figures() == ("2.28", "3")


def test_a_pinned_plan_is_compared(on_paper):
    on_paper.press("Pin")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    assert "G is 1.19 higher and T* is 1 higher" in on_paper.advice()
    assert on_paper.case_page.figures.pinned[0].text() == "1.09"


def test_the_animation_plays_steps_and_scrubs_on_a_fixed_scale(on_paper):
    first = on_paper.chart.image.image.copy()
    on_paper.keys("F8")
    second = on_paper.chart.image.image
    assert (first[0, :, 3] > 0).tolist() == [True, False, True, False] and (second[0, :, 3] > 0).tolist() == [
        False,
        True,
        False,
        False,
    ]
    assert np.abs(first[0, 0].astype(int) - second[0, 1]).max() < 6
    on_paper.choose(on_paper.case_page.player.speed, "30")
    on_paper.keys("F6")
    on_paper.until(lambda: on_paper.view.period == 4)
    on_paper.keys("F6")
    on_paper.case_page.player.slider.setFocus()
    on_paper.keys("End")
    pause(80)
    assert on_paper.case_page.player.label.text() == "Period 6"


def test_the_effort_table_and_why_here(on_paper):
    on_paper.click_cells(3)
    on_paper.view.set(period=0, cells=np.array([2]))
    on_paper.tab(on_paper.case_page.answers, "Why here?")
    assert "puts 0.142 here" in on_paper.case_page.why.notes.toPlainText()
    on_paper.tab(on_paper.case_page.views, "Effort table")
    assert [on_paper.case_page.effort.table.item(row, 1).text() for row in range(6)] == [
        "0.86",
        "0",
        "0.14",
        "0",
        "0.10",
        "all",
    ]


def test_every_study_runs_and_exports(on_paper, tmp_path):
    analysis = on_paper.case_page.analysis
    on_paper.tab(on_paper.case_page.views, "Analysis")
    for index in range(analysis.kind.count()):
        on_paper.choose(analysis.kind, title := analysis.kind.itemText(index))
        on_paper.settle().window.grab()
        is_for_charts = title.startswith(("Finer", "Beside free"))
        assert analysis.remark.text() and (analysis.table.rowCount() == 0) == is_for_charts
    on_paper.choose(analysis.kind, "Sweep: Detection")
    path = on_paper.settle().name_file(tmp_path / "sweep.csv")
    on_paper.press("Export CSV…")
    on_paper.settle()
    assert "\n1,1.0879" in path.read_text("utf-8-sig")
    on_paper.choose(analysis.kind, "The best G")
    on_paper.settle().click_item(analysis.table, analysis.table.model().index(0, 0))
    on_paper.press("Force the selected stop")
    assert on_paper.figures() == ("0.798", "1")


def test_each_palette_is_darker_than_the_last(on_paper):
    def brightness(name):
        on_paper.menu("View", name)
        return (
            on_paper.window.grab()
            .toImage()
            .scaled(1, 1, mode=Qt.TransformationMode.SmoothTransformation)
            .pixelColor(0, 0)
            .lightness()
        )

    night, dark, light = map(brightness, ("Night", "Dark", "Light"))
    assert night < 25 < dark < 80 and light > 200


def test_everything_fits_a_small_laptop_and_has_a_name(planner, raft):
    planner.open(raft).sortie(0)
    for tabs in (planner.case_page.inputs, planner.case_page.views, planner.case_page.answers):
        for index in range(tabs.count()):
            planner.tab(tabs, tabs.tabText(index))
            assert (planner.window.width(), planner.window.height()) == (1366, 700)
    assert planner.window.toolbar.sizeHint().width() < 1366
    assert all(
        each.tabBar().sizeHint().width() <= each.width()
        for each in planner.case_page.findChildren(QTabWidget)
    )
    inputs = [
        each
        for each in planner.case_page.findChildren(QWidget)
        if isinstance(each, QLineEdit | QComboBox | QSlider | QAbstractItemView)
    ]
    assert all(
        each.accessibleName()
        for each in inputs
        if not isinstance(each, QHeaderView) and each.window() is planner.window
    )
    planner.keys("F4")
    assert planner.dialog.width() <= 1366 and planner.dialog.height() <= 680


def test_f1_opens_the_manual(planner):
    planner.keys("F1")
    manual = planner.window.findChild(Manual)
    assert "New incident" in manual.browser.toPlainText()
    planner.click_item(manual.pages, manual.pages.model().index(2, 0))
    assert "Iida" in manual.browser.toPlainText()
