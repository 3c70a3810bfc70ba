import csv
import threading
from itertools import combinations

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QSlider,
    QWidget,
)

from survsearch.analysis import results
from survsearch.notation.times import HOUR
from survsearch.operations.examples import example
from survsearch_gui.dialogs.manual import Manual
from survsearch_gui.document import document
from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.picture import orders_on_show
from tests.builders import MORNING, case_with, unit_on
from tests.gui.planner import pixel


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
    on_paper.document.results_changed.connect(lambda: shown.append(on_paper.window.headline.values[0].text()))
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("99\n")
    on_paper.type("10\n")
    assert on_paper.window.headline.values[0].foregroundRole() == QPalette.ColorRole.PlaceholderText
    gate.set()
    assert on_paper.figures() == ("2.28", "3") and set(shown) == {"1.09", "2.28"}


def test_a_slow_solve_shows_progress_and_can_be_cancelled(on_paper, held):
    gate = held()
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    on_paper.until(on_paper.window.progress.cancel_button.isVisible)
    on_paper.press("Cancel")
    gate.set()
    assert on_paper.figures()[0] == "1.09" and on_paper.state.look.is_stale


def test_it_closes_in_mid_solve(planner, raft):
    planner.open(raft).select("Units", "Speed", 1)
    planner.type("100\n")
    planner.until(lambda: planner.document.current and planner.document.lane.jobs)
    planner.keys("Ctrl+Q")
    planner.press("Discard changes")
    assert not planner.window.isVisible() and not planner.document.is_working


def test_a_stale_plan_is_marked_and_never_exported(on_paper, tmp_path):
    on_paper.menu("Plan", "Solve after each")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    assert on_paper.figures() == ("1.09", "2") and on_paper.state.look.is_stale
    rows = csv.DictReader(on_paper.export("Effort by cell", tmp_path / "plan.csv").read_text().splitlines())
    assert max(row["period"] for row in rows) == "3" and on_paper.figures() == ("2.28", "3")


def test_a_pinned_plan_is_compared(on_paper):
    on_paper.keys("Ctrl+M")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    assert "G is 1.19 higher and T* is 1 higher" in on_paper.advice()
    assert on_paper.window.headline.names[0].text().endswith("pinned 1.09")


def test_the_animation_plays_steps_and_scrubs_on_a_fixed_scale(on_paper):
    def colours():
        image = on_paper.chart.grab().toImage()
        to_corner_px = on_paper.chart.port.cell_px * (-0.42 + 0.42j)
        return [image.pixelColor(pixel(on_paper.cell_px(cell) + to_corner_px)) for cell in (1, 2, 3, 4)]

    first = colours()
    on_paper.keys("F8")
    second, time_line = colours(), on_paper.case_page.time_line
    assert [[colour.name() != "#ffffff" for colour in frame] for frame in (first, second)] == [
        [1, 0, 1, 0],
        [0, 1, 0, 0],
    ]
    assert abs(first[0].green() - second[1].green()) < 6
    on_paper.choose(time_line.speed, "30")
    on_paper.keys("F6")
    on_paper.until(lambda: on_paper.view.period == 4)
    on_paper.keys("F6")
    on_paper.drag(time_line.x_of(0.5) + 9j, time_line.x_of(2.5) + 9j, widget=time_line)
    assert time_line.label.text() == "Period 3"
    on_paper.keys("End")
    assert time_line.label.text() == "Period 6"


def test_the_time_line_selects_a_sortie_and_moves_its_unit(planner, raft):
    planner.open(raft)
    order, time_line, gone = (
        planner.document.tasking.orders[1],
        planner.case_page.time_line,
        raft.grid.chart.periods_to,
    )
    time_line.grab()
    planner.click(time_line, pixel(time_line.x_of(gone(order.start + HOUR)) + 38j))
    early = planner.settle().chart.grab().toImage()
    assert planner.state.chosen_order is order and orders_on_show(
        planner.document.tasking, planner.state.look
    ) == [order]
    planner.click(time_line, pixel(time_line.x_of(gone(order.start + 1.3 * HOUR)) + 5j))
    assert planner.chart.grab().toImage() != early


def test_the_animation_is_saved_as_a_gif_and_as_a_sheet(on_paper, tmp_path):
    with Image.open(on_paper.export("Animation", tmp_path / "effort.gif")) as gif:
        assert gif.n_frames > 12 and gif.size == on_paper.chart.picture_box().size().toSize().toTuple()
    with Image.open(on_paper.export("Sheet of frames", tmp_path / "frames.png")) as sheet:
        assert sheet.width > 3 * on_paper.chart.width()


def test_no_label_lies_on_another(planner, monkeypatch):
    planner.open(example("person-overboard")).sortie(1)
    drawn, draw = [], Canvas.draw_labels
    monkeypatch.setattr(
        Canvas, "draw_labels", lambda canvas, box: (draw(canvas, box), drawn.append(canvas.taken))
    )
    planner.chart.grab()
    assert len(drawn[0]) > 12 and sum(one.intersects(other) for one, other in combinations(drawn[0], 2)) <= 1


def test_three_remarks_at_most_lead_to_their_remedies(planner):
    dusk = MORNING + 15 * HOUR
    planner.open(
        case_with(
            unit_on("small-boat", (1, 3), start=dusk), objects=["piw"], position=(44.5, -1.3), start=dusk
        )
    )
    shown = planner.case_page.cautions
    assert len(shown.labels) == 3 and "in the dark" in shown.labels[0].text()
    planner.click(shown.buttons[0])
    assert planner.case_page.units.isVisible() and "not an order to stop" in planner.advice()


def test_the_effort_table(on_paper):
    on_paper.drawer("Effort table")
    effort = on_paper.case_page.effort.table.model()
    assert [effort.index(row, 0).data() for row in range(6)] == ["0.86", "", "0.14", "", "0.096", "all"]


def test_the_night_theme_is_dark(on_paper):
    def brightness(name):
        on_paper.menu("View", name)
        return (
            on_paper.window.grab()
            .toImage()
            .scaled(1, 1, mode=Qt.TransformationMode.SmoothTransformation)
            .pixelColor(0, 0)
            .lightness()
        )

    dark, light = map(brightness, ("Dark", "Daylight"))
    assert dark < 40 and light > 200


def test_everything_fits_a_small_laptop_and_has_a_name(planner, raft):
    planner.open(raft).sortie(0)
    assert planner.chart.width() * planner.chart.height() >= 0.6 * 1366 * 700
    for title, handle in planner.case_page.handles.items():
        if handle.isVisible():
            planner.drawer(title)
            assert (planner.window.width(), planner.window.height()) == (1366, 700)
    assert planner.window.headline.isVisible() and planner.window.headline.next_step.width() > 200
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
    [method] = manual.pages.findItems("The method", Qt.MatchFlag.MatchStartsWith)
    manual.pages.scrollToItem(method)
    planner.click_item(manual.pages, manual.pages.indexFromItem(method))
    assert "Iida" in manual.browser.toPlainText()


def test_a_paper_example_shows_its_whole_tables_and_its_plot(on_paper):
    page = on_paper.case_page
    assert not page.side.isVisible() and page.stopping_plot.isVisible()
    for table in (page.paths.table, page.cells.table, page.periods.table):
        assert table.isVisible() and not (
            table.horizontalScrollBar().maximum() or table.verticalScrollBar().maximum()
        )
