import re
from datetime import timedelta

import pytest
from PySide6.QtWidgets import QApplication, QListWidget, QTableWidget

from survsearch_gui.dialogs.object_form import ObjectForm
from survsearch_gui.widgets.form import Form
from tests.builders import LEEWAY_SAMPLES, case_with, program
from tests.reference import sample


def start_incident(planner, position="50-05N 005-50W", time="100600Z JUN 26"):
    planner.keys("Ctrl+N")
    dialog = planner.dialog
    planner.type(f"{position}\t\t{time}")
    planner.fill(dialog.weather, wind="045/14", current="none")
    planner.click(dialog.more.box)
    planner.fill(dialog.drift, hours="12", n_paths="400")
    planner.choose(dialog.units.rows[0].kind.combo, "Helicopter")
    return dialog


def test_from_a_distress_call_to_orders_with_the_keyboard_alone(planner):
    planner.keys("Ctrl+N")
    planner.type("50-10N 004-20W\t\t40 minutes ago\tp\t2\t240/22\t\t\t\tl\t35\t\t\th\t50\t2\tRescue 924\n")
    orders = planner.settle().document.tasking.orders
    assert [(order.terms["Unit"], order.start - planner.case.clock) for order in orders[:2]] == [
        ("Lifeboat", timedelta(minutes=35)),
        ("Rescue 924", timedelta(minutes=50)),
    ]
    assert planner.case.n_missing == 2
    assert planner.case.objects[0].leeway == "piw" and "on-scene times" not in planner.advice()
    planner.keys("Ctrl+0")
    planner.chart.grab()
    image = planner.settle().chart.grab().toImage()
    assert any(image.pixelColor(x, 30).name() == "#dcd3b2" for x in range(0, image.width(), 9))


def test_a_form_that_is_put_away_comes_back_and_the_name_follows_the_date(planner):
    dialog = start_incident(planner)
    planner.keys("Esc", "Ctrl+N")
    assert planner.dialog is dialog
    planner.press("Make the plan")
    planner.settle().keys("F4")
    planner.fill(planner.dialog.starts.forms[0].kind_form, earliest="110600Z JUN 26\n")
    assert planner.settle().case.name == "Incident 110600Z JUN 26"


def test_the_form_echoes_warns_and_refuses_without_losing_anything(planner):
    dialog = start_incident(planner, "48.85, 2.35", "03/04/2026 10:00")
    planner.until(lambda: "48-51.0N/002-21.0E is on land" in dialog.starts_with_chart.land_warning.text())
    planner.keys("Return")
    assert "3 April 2026 or 4 March 2026" in dialog.fault.text()
    planner.fill(dialog.starts.forms[0].kind_form, earliest="3 Apr 2026 10:00\n")
    planner.settle()
    assert (
        "land" in dialog.fault.text()
        and planner.dialog is dialog
        and dialog.weather.entries["wind"].line.text() == "045/14"
    )


def test_several_starts_and_objects_with_a_wind_table_and_a_tide(planner):
    dialog = start_incident(planner)
    planner.press("Add start")
    second = dialog.starts.forms[1]
    planner.choose(second.choice.entries["kind"].combo, "An overdue voyage")
    planner.fill(second.shared, weight="3")
    second = second.kind_form
    planner.click_item(second.entries["points"].table, second.entries["points"].table.model().index(0, 0))
    QApplication.clipboard().setText("49.8 -6\n49.7 -5.5")
    planner.keys("Ctrl+V")
    planner.fill(second, earliest="100600Z JUN 26", latest="100800Z JUN 26")
    planner.press("Add object")
    planner.choose(dialog.objects.forms[1].entries["leeway"].combo, "Person in water")
    planner.pick(dialog.weather.entries["wind"].menu, "Table")
    QApplication.clipboard().setText("2026-06-10 06:00\t270\t10\n2026-06-10 12:00\tNW\t12,5")
    planner.keys("Ctrl+V")
    planner.press("OK")
    planner.pick(dialog.weather.entries["current"].menu, "Tidal")
    planner.type("1\t90\t100700Z JUN 26\n")
    planner.press("Make the plan")
    question = planner.settle().dialog
    planner.press("OK")
    assert planner.dialog is question and "the wind covers" in dialog.fault.text().lower()
    choices = question.findChild(QListWidget)
    planner.click_item(choices, choices.model().index(0, 0))
    planner.press("OK")
    assert "nearest value" in planner.advice()
    incident = planner.case.incident
    assert (
        len(incident.starts),
        len(planner.case.objects),
        incident.wind.readings[1].speed_kn,
        incident.current.tide.peak_kn,
    ) == (2, 2, 12.5, 1)
    before = planner.case
    planner.keys("F4")
    planner.press("Make the plan")
    assert planner.settle().case is before


def test_forecast_files_from_the_form(planner):
    files = {
        "wind": sample("forecasts/gnome_gfs_wind_washington.nc"),
        "current": sample("forecasts/gnome_current_washington.nc"),
    }
    dialog = start_incident(planner, "47.95N 124.95W", "2023-03-02 12:00Z")
    for kind, path in files.items():
        planner.name_file(path)
        planner.pick(dialog.weather.entries[kind].menu, "Forecast")
        assert "47-57.0N" in planner.settle().dialog.summary.text()
        planner.accept_import()
    planner.press("Make the plan")
    assert (
        int(planner.figures()[0].strip(" %")) > 50
        and planner.case.incident.current.forecast.source == files["current"].name
    )


def test_a_unit_gets_a_base_and_a_width_and_joins_the_station(planner):
    planner.open(case_with()).drawer("Units")
    assert "table: Raft 6 person" in planner.case_page.units.details.toPlainText()
    planner.press("Edit…")
    dialog = planner.dialog
    planner.fill(dialog.general, name="Rescue 912")
    planner.fill(dialog.widths, day_0="1,5")
    planner.choose(dialog.timing.entries["has_base"].combo, "From its base")
    planner.fill(dialog.timing, where="46N 20W", transit_speed_kn="120", endurance_h="3\n")
    [order] = planner.settle().document.tasking.orders
    assert order.facts["Sweep width"] == "1.50 NM" and order.sortie.hours == pytest.approx(1.5, abs=0.1)
    planner.press("Keep in the station's list")
    planner.pick(planner.case_page.units.add_menu, "Rescue 912")
    assert [unit.craft.base.endurance_h for unit in planner.case.units] == [3, 3]


def test_the_cell_size_changes_and_paths_are_drawn_on_the_chart(planner):
    planner.open(case_with()).keys("Ctrl+G")
    planner.fill(planner.dialog.findChild(Form), cell_size_nm="5", period_minutes="30\n")
    assert planner.settle().case.grid.n_periods == 24
    planner.press("Draw")
    planner.click_cells(12, 13)
    planner.keys("Return")
    assert planner.settle().document.current.allocation.problem.paths[0, :3].tolist() == [11, 12, 12]


def test_an_ambiguous_file_is_previewed_and_asked_about(planner, tmp_path):
    planner.name_file(tmp_path / "buoy.csv").write_text(
        "time;lat;lon\n03/04/2026 06:00;45,0;-20\n03/04/2026 18:00;45,1;-20"
    )
    planner.press("Import tracks")
    question = planner.settle().dialog
    assert question.written.item(3, 0).text() == "03/04/2026 18:00" and not question.ok.isEnabled()
    planner.select_in(question.boxes["date_order"], "4 March")
    planner.accept_import()
    assert planner.settle().case.grid.chart.start.month == 3
    assert "the search object" in planner.advice()
    planner.keys("F4")
    planner.dialog.findChild(ObjectForm).entries["leeway"].setFocus()
    planner.keys("Ctrl+A")
    planner.type("person kayak\t")
    planner.press("OK")
    assert planner.case.objects[0].leeway == "kayak" and "the search object" not in planner.advice()


@pytest.mark.parametrize("name", LEEWAY_SAMPLES)
def test_a_sample_from_import_to_paper(planner, tmp_path, name):
    planner.name_file(sample(f"tracks/{name}.nc"))
    planner.press("Import tracks")
    planner.accept_import()
    found_alive, reward = planner.figures()
    text = program("pdftotext", "-layout", planner.export("Search plan", tmp_path / "plan.pdf"), "-")
    assert re.search(f"{found_alive} +{reward}", text) and text.count("\f") <= 8
    assert (
        planner.export("Effort by cell", tmp_path / "plan.csv")
        .read_text()
        .startswith("searcher,period,cell,effort")
    )


def test_the_drift_error_and_the_later_conditions_are_the_planners_to_change(planner):
    planner.open(case_with(error_nm=0.5))
    open_sea = planner.case.sampled.latitude[:, -1].std()
    planner.tab(planner.case_page.panels, "Set-up")
    planner.press("Change…")
    dialog = planner.dialog
    planner.choose(dialog.sea.entries["drift_error"].combo, "Sheltered")
    planner.press("No change…")
    table = planner.dialog.findChild(QTableWidget)
    for place, text in enumerate(["100930Z JUN 26", "0.5"]):
        planner.click_item(table, table.model().index(0, place))
        planner.type(f"{text}\n")
    planner.press("OK")
    planner.press("Make the plan")
    assert planner.settle().case.sampled.latitude[:, -1].std() < 0.8 * open_sea
    clear, fog = planner.document.tasking.orders[0].placement.route.widths_nm.values()
    assert fog < 0.5 * clear


def test_a_columns_meaning_and_unit_are_the_planners_to_change(planner, tmp_path):
    form = start_incident(planner, "45N 20W", "2026-06-10 06:00Z")
    planner.name_file(tmp_path / "w.csv").write_text(
        "time,a,b\n2026-06-10 00:00,270,10\n2026-06-14 00:00,270,10"
    )
    planner.pick(form.weather.entries["wind"].menu, "Forecast")
    check = planner.settle().dialog
    assert "direction and speed" in check.fault.text()
    for option, text in (("wind_column_2", "Direction"), ("wind_column_3", "Speed"), ("wind_units", "m/s")):
        planner.select_in(check.boxes[option], text)
    assert check.as_read.item(0, 2).text() == "19.4"
    planner.accept_import()
    planner.press("Make the plan")
    assert planner.settle().case.incident.wind.readings[0].speed_kn == 19.438


def test_one_question_about_a_log_leads_to_the_next(planner, tmp_path):
    planner.name_file(tmp_path / "log.csv").write_text(
        "date,time,lat,lon\n2026-09-14,22.00,45,-20\n2026-09-14,23.50,45.01,-20\n2026-09-14,1.25,45.02,-20"
    )
    planner.press("Import tracks")
    check = planner.settle().dialog
    for option, text in (("clock", "6.25 is 06:25"), ("midnight", "The next day")):
        assert not check.ok.isEnabled()
        planner.select_in(check.boxes[option], text)
        planner.settle()
    planner.accept_import()
    assert planner.settle().case.grid.chart.start.hour == 22
