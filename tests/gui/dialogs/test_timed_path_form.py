from PySide6.QtWidgets import QApplication

from survsearch.drift.starts.timed_path import TimedPathStart
from tests.builders import MORNING, at, case_with

SAVED = TimedPathStart(
    points=((45.000012, -20), (45, -19.8)),
    earliest=MORNING,
    latest=at(1),
    times=(at(4.001),),
    last_spread_nm=3,
)


def open_form(planner):
    planner.open(case_with(starts=(SAVED,), n_paths=100))
    planner.keys("F4")
    return planner.dialog.starts.forms[0].kind_form


def test_a_saved_path_reopens_unchanged(planner):
    form = open_form(planner)
    assert form.starts() == (SAVED,)
    planner.keys("Escape")


def test_a_clicked_point_is_drawn_at_once_and_a_bad_time_is_refused_and_can_be_mended(planner):
    form = open_form(planner)
    table = form.entries["points"].table
    form.take_click((45.1, -19.8))
    QApplication.processEvents()
    assert len(form.previewed()[0].points) == 3

    planner.type("0900\n")
    planner.press("Make the plan")
    assert "out of order: point 3" in planner.dialog.fault.text()

    planner.click(table.viewport(), table.visualItemRect(table.item(2, 1)).center())
    planner.type("+3 h\n")
    planner.press("Make the plan")
    [start] = planner.settle().case.incident.starts
    assert start.points == (*SAVED.points, (45.1, -19.8))
    assert start.times == (at(4.001), at(7))
