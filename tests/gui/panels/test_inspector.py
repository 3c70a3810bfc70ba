from PySide6.QtGui import QTextCursor

from survsearch.case.grid import Grid
from survsearch.operations.new_case import blank_paper
from survsearch.operations.path_edits import set_path_values
from tests.gui.planner import pixel


def words(planner):
    return planner.settle().case_page.inspector.notes.toPlainText()


def click_cell(planner, cell):
    """Near its corner, away from the paths."""
    planner.click(planner.chart, pixel(planner.cell_px(cell) + planner.chart.port.cell_px * (0.42 - 0.42j)))


def click_link(planner, text):
    notes = planner.case_page.inspector.notes
    cursor = notes.document().find(text)
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    cursor.movePosition(QTextCursor.MoveOperation.Right)
    planner.click(notes.viewport(), notes.cursorRect(cursor).center())


def test_it_follows_the_cell_the_period_and_the_plan(on_paper):
    assert "Click a cell" in words(on_paper)
    click_cell(on_paper, 3)
    assert words(on_paper).startswith("Cell 3, period 1: effort 0.142") and "Path 4" in words(on_paper)
    click_cell(on_paper, 2)
    assert words(on_paper).startswith("Cell 2, period 1: not searched")
    on_paper.keys("F8")
    assert words(on_paper).startswith("Cell 2, period 2: effort")

    on_paper.select("Cells", "Detection", 4)
    on_paper.type("3\n")
    on_paper.select("Cells", "Detection", 4)
    assert words(on_paper).startswith("Cell 4, period 2") and "Detection (a) 3" in words(on_paper)


def test_its_links_lead_to_the_next_search_a_path_and_the_list(on_paper):
    click_cell(on_paper, 1)
    click_link(on_paper, "cell 2, period 2")
    assert on_paper.view.period == 1 and on_paper.view.cells.tolist() == [1]
    click_link(on_paper, "Path 3")
    assert on_paper.view.paths == (2,)
    click_link(on_paper, "Compare this")
    assert words(on_paper).startswith("The plan earns most") and "Period 2." in words(on_paper)


def test_a_stale_answer_says_so(on_paper):
    on_paper.menu("Plan", "Solve after each")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    assert words(on_paper).startswith("Out of date")


def test_a_paths_name_is_never_markup(on_paper):
    drawn = on_paper.case.drawn
    case = on_paper.case.with_drawn(drawn.changed(names=("<b>A & B</b>", *drawn.names[1:])))
    click_cell(on_paper.open(set_path_values(case, "weight", [0], [0.5])), 1)
    assert "<b>A & B</b>" in words(on_paper)


def test_a_blank_grid_says_how_to_begin(planner):
    assert "Draw each path" in words(planner.open(blank_paper(Grid(rows=1, columns=4, n_periods=6))))


def test_on_a_chart_it_is_a_page_that_gives_the_time_and_place(planner, raft):
    notes = planner.open(raft).drawer("Inspector").notes
    assert "Click a place" in notes.toPlainText()
    planner.click(planner.chart)
    text = planner.settle().drawer("Inspector").notes.toPlainText()
    assert (
        text.startswith(("57-5", "58-0"))
        and raft.grid.period_name(planner.view.period) in text
        and "period 1" not in text
    )


def test_with_another_tool_in_hand_it_offers_select(on_paper):
    on_paper.keys("Ctrl+2")
    assert "Click a cell" not in words(on_paper)
    click_link(on_paper, "Take up")
    assert on_paper.view.tool == "select" and "Click a cell" in words(on_paper)
