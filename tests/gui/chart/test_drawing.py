import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from survsearch.case.grid import Grid
from survsearch.operations.new_case import blank_paper
from survsearch.operations.path_edits import add_path
from survsearch_gui.chart.paint_bar import PaintBar
from survsearch_gui.widgets.form import Form
from tests.builders import case_with
from tests.gui.planner import pixel


@pytest.fixture
def on_blank(planner):
    return planner.open(blank_paper(Grid(rows=4, columns=5, n_periods=6)))


@pytest.fixture
def on_path(planner):
    return planner.open(add_path(blank_paper(Grid(rows=4, columns=5, n_periods=6)), [0, 1, 7]))


def steps(planner, path=0):
    return [cell + 1 for cell in planner.case.drawn.steps(path)]


def test_the_papers_first_case_from_a_blank_grid_and_back(planner):
    planner.press("New grid")
    planner.type("1\t4\t6\n")
    empty = planner.settle().case
    for cells in ([1, 1, 2], [1, 2, 3], [2, 2, 3], [3, 3, 4]):
        planner.click_cells(*cells)
        assert planner.chart.prompt.startswith("Period 4:")
        planner.keys("Return")
    planner.select("Cells", "Death", 1)
    planner.type("20\n20%\n40,0\n60\n")
    planner.select("Periods", "Worth", 1, 6)
    planner.type("7\n")
    assert planner.figures() == ("1.09", "2")
    planner.type("10\n")
    assert planner.figures() == ("2.28", "3")
    planner.keys(*["Ctrl+Z"] * 10)
    assert planner.case is empty and planner.figures() == ("–", "–")
    assert "no paths yet" in planner.advice() and not planner.window.isWindowModified()
    planner.keys(*["Ctrl+Y"] * 10)
    assert planner.figures() == ("2.28", "3")


def test_a_drag_draws_through_cells_and_backspace_and_escape_undo(on_blank):
    on_blank.drag(*map(on_blank.cell_px, (1, 13, 15)))
    assert on_blank.view.draft == (0, 6, 12, 13, 14)
    on_blank.keys("Backspace", "Return")
    on_blank.click_cells(2, 3)
    on_blank.keys("Esc", "Return")
    assert len(on_blank.case.drawn) == 1 and steps(on_blank) == [1, 7, 13, 14]


def test_the_keyboard_alone_draws_edits_and_paints(on_blank):
    on_blank.keys("Space", "Right", "Space", "Space", "Down", "Space", "Return", "Esc")
    assert steps(on_blank) == [1, 2, 2, 7]
    on_blank.keys("Shift+Down", "F8", "Ctrl+Right")
    assert steps(on_blank) == [6, 8, 7, 12]
    on_blank.keys("Ins")
    assert steps(on_blank) == [6, 8, 8, 7, 12]
    on_blank.keys("F7", "Backspace", "Ctrl+U", "Ctrl+K", "Del")
    assert on_blank.case.drawn.names == ("Path 1 copy",) and steps(on_blank) == [8, 8, 7, 12]
    on_blank.keys("Ctrl+3", "Right", "Space")
    assert np.flatnonzero(on_blank.case.cells.death == 0.5).tolist() == [8]  # the cursor followed the step


def test_a_step_or_the_whole_path_is_dragged(on_path):
    on_path.drag(on_path.cell_px(2), on_path.cell_px(7))
    assert steps(on_path) == [1, 7, 8]
    on_path.drag(on_path.cell_px(7), on_path.cell_px(13), modifier=Qt.KeyboardModifier.ShiftModifier)
    assert steps(on_path) == [7, 13, 14]
    on_path.drag(on_path.cell_px(7), on_path.cell_px(20), modifier=Qt.KeyboardModifier.ShiftModifier)
    assert steps(on_path) == [7, 13, 14] and "leave the grid" in on_path.window.message.text()


def test_hiding_changes_the_picture_and_not_the_plan(on_path):
    figures = on_path.figures()
    on_path.click_cells(2)
    before = on_path.chart.grab().toImage()
    on_path.menu("Paths", "Hide")
    assert on_path.figures() == figures and on_path.chart.grab().toImage() != before


def test_fan_out(on_path):
    on_path.click_cells(2)
    on_path.press("Fan out…")
    on_path.keys("Return")
    assert len(on_path.case.drawn) > 5 and on_path.case.drawn.weight.sum() == pytest.approx(1)


def test_the_diagram_edits_paths_too(on_paper):
    on_paper.drawer("Cell × period")
    diagram = on_paper.case_page.diagram
    on_paper.drag(diagram.point_of(2, 1 - 0.225, 4), diagram.point_of(2, 3, 4), widget=diagram)
    assert steps(on_paper) == [1, 1, 4, 2, 2, 2]
    on_paper.keys("Up", "Ctrl+2")
    for row in (3, 2):
        on_paper.click(diagram, pixel(diagram.point_of(0, row, 4)))
    on_paper.keys("Return")
    assert steps(on_paper)[2] == 3 and steps(on_paper, 4) == [4, 3]


def test_a_stroke_is_one_step_and_a_rectangle_closes_cells(on_path):
    bar = on_path.chart.findChild(PaintBar)
    on_path.press("Paint")
    on_path.choose(bar.kind, "Cost")
    on_path.click(bar.value)
    on_path.keys("Ctrl+A")
    on_path.type("2,5")
    on_path.drag(on_path.cell_px(11), on_path.cell_px(14))
    assert np.flatnonzero(on_path.case.cells.cost == 2.5).tolist() == [10, 11, 12, 13]
    on_path.keys("Ctrl+Z")
    assert (on_path.case.cells.cost == 1).all()
    on_path.choose(bar.kind, "Close")
    on_path.choose(bar.shape, "Rectangle")
    on_path.drag(on_path.cell_px(1), on_path.cell_px(8))
    assert np.flatnonzero(on_path.case.cells.closed).tolist() == [0, 1, 2, 5, 6, 7]
    assert "Nothing can be detected" in on_path.advice()


def test_zoom_pan_fit_and_hover(on_paper):
    chart, at_px = on_paper.chart, on_paper.cell_px(1) + 50
    fitted, place = chart.port, QPointF(pixel(at_px))
    wheel = QWheelEvent(
        place,
        place,
        QPoint(),
        QPoint(0, 240),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(chart, wheel)
    assert (
        chart.port.cell_px > 1.4 * fitted.cell_px
        and abs(chart.port.to_grid(at_px) - fitted.to_grid(at_px)) < 0.01
    )
    before_px = on_paper.cell_px(1)
    on_paper.drag(at_px, at_px + 40j)
    assert abs(on_paper.cell_px(1) - before_px - 40j) < 1
    on_paper.keys("Ctrl+0")
    assert chart.port == fitted
    QTest.mouseMove(chart, pixel(at_px + 3))
    assert (
        "Effort (φ): 0.858" in on_paper.window.readout.text() and "50.0 %" in on_paper.window.readout.text()
    )


def test_resizing_asks_before_it_cuts(on_path):
    on_path.keys("Ctrl+G")
    on_path.fill(on_path.dialog.findChild(Form), columns="2")
    on_path.keys("Return")
    assert "1 path would leave the grid" in on_path.dialog.text()
    on_path.keys("Esc")
    on_path.fill(on_path.dialog.findChild(Form), columns="7", n_periods="9")
    on_path.keys("Return")
    assert not on_path.dialog and steps(on_path) == [1, 2, 10] and on_path.case.grid.n_periods == 9


def test_a_blank_grid_on_the_chart_gets_sorties_from_a_drawn_path(planner):
    planner.press("New grid")
    planner.press("Place it on the chart, with a clock")
    planner.fill(planner.dialog.findChild(Form), centre="45N 20W", start="100900Z JUN 26\n")
    planner.settle().click_cells(30, 31)
    planner.keys("Return")
    assert planner.settle().document.tasking.orders and planner.case.grid.chart.latitude == 45


def test_drawing_on_a_chart_goes_back_to_the_time_that_was_on_show(planner):
    planner.open(case_with(n_paths=60)).view.set(period=7)
    planner.press("Draw")
    planner.click_cells(12, 13)
    planner.keys("Return")
    assert len(planner.case.drawn) == 1 and planner.view.period == 7
