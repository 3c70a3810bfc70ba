import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from survsearch.case.objects import SearchObject
from survsearch.drift.starts.position import PositionStart
from survsearch_gui.dialogs.starts.home_waters import remember_waters
from survsearch_gui.dialogs.starts.position_form import PositionForm
from tests.builders import MORNING, case_with
from tests.gui.planner import pixel


def new_incident(planner):
    remember_waters((45, -20))
    planner.keys("Ctrl+N")
    return planner.dialog


def test_a_plain_position_takes_few_clicks_from_the_start_page(planner, monkeypatch):
    clicks = []
    click = planner.click
    monkeypatch.setattr(planner, "click", lambda *arguments: clicks.append(click(*arguments)))
    monkeypatch.setattr("survsearch_gui.dialogs.incident_dialog.IncidentDialog._start_drift", keep_entry)

    planner.press("New incident")
    dialog = planner.dialog
    planner.type("3 NM SW of Penzance")
    form = dialog.starts.forms[0].kind_form
    assert QApplication.focusWidget() is form.entries["position"].line
    assert "3 NM 225T from the centre of Penzance" in form.entries["position"].echo()
    planner.fill(form, earliest="40 min ago")
    planner.fill(dialog.weather, wind="240/22", current="none")
    planner.choose(dialog.units.rows[0].kind.combo, "Helicopter")
    planner.press("Make the plan")

    assert dialog.entry.is_live
    assert len(clicks) + 2 <= 8  # the unit is chosen by keys here, and would take two clicks

    planner.click(dialog.more.box)
    planner.choose(dialog.clock.entries["is_live"].combo, "An exercise")
    planner.press("Make the plan")
    assert not dialog.entry.is_live


def keep_entry(dialog, entry):
    dialog.entry = entry


def test_any_sea_is_reached_from_the_world_and_the_chart_stays_under_a_click(planner):
    widget = new_incident(planner).starts_with_chart
    planner.press("World")
    world = widget.world
    planner.click(world, world.rect().center() + pixel((179 + 30j) * world.px_per_degree))
    chart = widget.chart
    planner.drag(200 + 100j, 150 + 100j, 100 + 100j, widget=chart)
    form = widget.tabs.forms[0].kind_form
    assert form.entries["position"].is_blank()

    view = chart.port
    planner.click(chart, chart.rect().center())
    latitude, longitude = form.value("position")
    assert latitude == pytest.approx(-30, abs=2)
    assert -180 < longitude < -170
    assert chart.port == view

    planner.fill(form, position="45N 20W", error_nm="100")
    planner.until(lambda: chart.port != view)
    [circle] = chart.shapes[0].sketch.guides
    assert all(chart.rect().contains(pixel(chart.port.position_to_px(place))) for place in circle)


def test_an_area_is_clicked_and_a_crossing_side_is_refused(planner):
    widget = new_incident(planner).starts_with_chart
    planner.choose(widget.tabs.forms[0].choice.entries["kind"].combo, "An area")
    form = widget.tabs.forms[0].kind_form
    for x, y in [(100, 50), (200, 50), (200, 150), (150, 20), (100, 150)]:
        planner.click(widget.chart, QPoint(x, y))
    assert len(form.previewed()[0].points) == 4

    view = widget.chart.port
    planner.press("Take back")
    planner.until(lambda: len(widget.chart.shapes[0].sketch.crosses) == 3)
    assert widget.chart.port == view


def test_names_shares_and_own_objects_outlast_the_removal_of_another_object(planner):
    start = PositionStart(name="Mayday", points=((45, -20),), earliest=MORNING, objects=(2,))
    objects = [SearchObject.of_kind(key) for key in ("kayak", "raft-deep", "piw")]
    case = case_with(n_paths=100)
    planner.open(case.changed(objects=objects, incident=case.incident.changed(starts=[start])).derived())
    planner.keys("F4")
    dialog = planner.dialog
    planner.press("Add start")
    second = dialog.starts.forms[1]
    planner.fill(second.kind_form, position="45.1N 20W", earliest="100600Z JUN 26")
    planner.fill(second.shared, name="R&R", weight="60 %")
    planner.pick(second.shared.entries["objects"].menu, "2: ")
    assert [dialog.starts.tabText(tab) for tab in (0, 1)] == ["Mayday (40 %)", "R&&R (60 %)"]

    bar = dialog.objects.tabBar()
    planner.click(bar.tabButton(0, bar.ButtonPosition.RightSide))
    planner.press("Make the plan")
    starts = planner.settle().case.incident.starts
    assert [(each.name, each.objects) for each in starts] == [("Mayday", (1,)), ("R&R", (0,))]
    assert starts[1].weight == pytest.approx(1.5)


def test_a_form_that_gives_a_pair_is_not_doubled_when_it_reopens(planner, monkeypatch):
    pair = [
        PositionStart(name=name, points=((latitude, -20),), earliest=MORNING, weight=weight)
        for name, latitude, weight in [("A", 45, 0.7), ("B", 45.2, 0.3)]
    ]
    monkeypatch.setattr(PositionForm, "starts", lambda form: tuple(pair))
    planner.open(case_with(starts=pair, n_paths=100)).keys("F4")
    assert planner.dialog.starts.starts() == tuple(pair)


def test_advice_and_the_usual_object_follow_the_start(planner, monkeypatch):
    monkeypatch.setattr(PositionStart, "usual_object", "piw")
    monkeypatch.setattr(PositionStart, "advice", lambda start: ["Search at first light."])
    dialog = new_incident(planner)
    planner.click(dialog.starts_with_chart.chart)
    assert dialog.starts.forms[0].advice.text() == "Search at first light."
    offered = dialog.objects.forms[0].record()
    assert offered.leeway == "piw"
    assert "leeway" in offered.defaults


def test_a_warning_of_land_does_not_shift_the_chart_between_clicks(planner):
    remember_waters((48.85, 2.35))
    planner.keys("Ctrl+N")
    widget = planner.dialog.starts_with_chart
    planner.click(widget.chart)
    corner = widget.chart.position_at(20 + 20j)
    planner.until(widget.land_warning.isVisible)
    planner.settle()
    assert widget.chart.position_at(20 + 20j) == pytest.approx(corner, abs=1e-3)


def test_a_click_shows_before_the_start_is_whole(planner):
    widget = new_incident(planner).starts_with_chart
    planner.choose(widget.tabs.forms[0].choice.entries["kind"].combo, "A flare")
    planner.click(widget.chart)
    assert widget.chart.shapes[0].sketch.crosses == [widget.tabs.forms[0].kind_form.value("position")]


def test_a_long_voyage_that_is_overdue_now_is_a_real_case(planner, monkeypatch):
    monkeypatch.setattr("survsearch_gui.dialogs.incident_dialog.IncidentDialog._start_drift", keep_entry)
    dialog = new_incident(planner)
    planner.choose(dialog.starts.forms[0].choice.entries["kind"].combo, "An overdue voyage")
    for x in (50, 400):
        planner.click(dialog.starts_with_chart.chart, QPoint(x, 100))
    planner.fill(dialog.starts.forms[0].kind_form, earliest="60 hours ago", speed="1")
    planner.fill(dialog.weather, wind="240/22")
    planner.choose(dialog.units.rows[0].kind.combo, "Helicopter")
    planner.press("Make the plan")
    assert dialog.entry.is_live
    assert dialog.entry.incident.hours >= 60 + 24
