"""The forms of an overdue voyage, and of a person overboard from a ship."""

from datetime import UTC, datetime

import pytest
from PySide6.QtWidgets import QApplication

from survsearch.drift.starts.voyage import VoyageStart
from survsearch.errors import InputError
from survsearch_gui.dialogs.starts.voyage_form import VoyageForm


def open_form(planner, title):
    planner.keys("Ctrl+N")
    start_form = planner.dialog.starts.forms[0]
    planner.choose(start_form.choice.entries["kind"].combo, title)
    return start_form.kind_form


def paste_rows(planner, rows, text):
    planner.click_item(rows.table, rows.table.model().index(0, 0))
    QApplication.clipboard().setText(text)
    planner.keys("Ctrl+V")


def reopened(form, start):
    other = type(form)(form.context)
    other.setParent(form.window())  # so that it is deleted with the window, and not at exit
    other.show_start(start)
    return other.starts()


def test_a_voyage_is_typed_and_clicked_and_reopens_unchanged(planner):
    form = open_form(planner, VoyageForm.title)
    paste_rows(planner, form.entries["points"], "Falmouth\t\nPenzance\t10")
    form.take_click((49.9, -6.0))
    planner.fill(form, earliest="100600Z JUN 26", speed="4-6")
    planner.settle()
    [start] = form.starts()
    assert start.leg_dangers == (1, 10)
    assert form.previewed() == (start,)
    assert min(latitude for latitude, _ in start.course()[:-1]) < 49.96  # round the Lizard
    assert reopened(form, start) == (start,)

    times = {"earliest": datetime(2026, 6, 1, tzinfo=UTC), "latest": datetime(2026, 6, 2, tzinfo=UTC)}
    steady_run = VoyageStart(points=((49, -6), (49, -7)), **times)
    assert reopened(form, steady_run) == (steady_run,)


def test_a_fall_is_typed_and_its_times_are_checked(planner):
    form = open_form(planner, "Overboard from a ship")
    paste_rows(planner, form.entries["fixes"], "49 -7\t100600Z JUN 26\n49 -8\t101000Z JUN 26")
    planner.fill(form, earliest="100800Z JUN 26", latest="100700Z JUN 26")
    with pytest.raises(InputError, match="before being last seen"):
        form.starts()
    planner.fill(form, latest="100900Z JUN 26")
    [start] = form.starts()
    assert start.points[0][1] == pytest.approx(-7.5, abs=0.001)
    assert reopened(form, start) == (start,)


def test_an_inland_waypoint_is_refused_and_the_rest_is_kept(planner):
    form = open_form(planner, VoyageForm.title)
    planner.fill(form, earliest="100600Z JUN 26", speed="5")
    paste_rows(planner, form.entries["points"], "49 -6\n52.5 -1.9")
    planner.settle()
    with pytest.raises(InputError, match="is inland"):
        form.starts()
    [shape] = planner.dialog.starts_with_chart.chart.shapes
    assert not shape.sketch.outlines  # no way over the land is drawn
    assert str(form.value("speed")) == "5"
