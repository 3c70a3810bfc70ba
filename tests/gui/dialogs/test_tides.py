from PySide6.QtWidgets import QApplication

from survsearch.case.file import load_case
from survsearch.reports.inputs import situation_lines
from survsearch_gui.cli import main
from survsearch_gui.document.diamonds import offer_of_diamonds
from tests.gui.dialogs.test_incident import start_incident

ROWS = "\n".join(["270 2.1 1.0"] * 6 + ["slack"] + ["090 2.1 1.0"] * 6)


def paste(planner, entry, text):
    planner.click(entry.box.viewport())
    QApplication.clipboard().setText(text)
    planner.keys("Ctrl+V")


def test_a_pasted_diamond_is_used_and_kept_with_the_station(planner):
    dialog = start_incident(planner)
    place = dialog.starts.forms[0].starts()[0].points[0]
    current = dialog.weather.entries["current"]
    planner.pick(current.menu, "Add a chart")
    planner.press("New…")
    form = planner.dialog.findChild(type(dialog.weather))
    planner.fill(
        form, name="A", position="{} {}".format(*place), port="Dover", spring_range_m="6", neap_range_m="3.2"
    )
    paste(planner, form.entries["rows"], ROWS)
    paste(planner, form.entries["high_waters"], "100712Z 4.8")
    planner.press("OK")
    planner.press("OK")
    assert current.value().diamonds[0].port.high_waters[0].range_m == 4.8
    assert "diamond A (HW Dover)" in current.echo()
    assert "near here: A" in offer_of_diamonds(place)


def drifted(tmp_path, position, *flags):
    path = tmp_path / "case.survsearch"
    words = ["drift", "--position", position, "--time", "2026-06-01 14:00Z", "--object", "piw"]
    assert main([*words, "--wind", "calm", "--hours", "3", "--paths", "50", "-o", str(path), *flags]) == 0
    return load_case(path)


def test_drift_takes_noaa_unless_the_current_is_calm(tmp_path):
    case = drifted(tmp_path, "48.5928 -122.6577")
    assert "PUG1741" in str(list(situation_lines(case)))
    assert case.sampled.latitude[:, -1].mean() < 48.575  # the ebb sets south
    assert not drifted(tmp_path, "48.5928 -122.6577", "--current", "calm").incident.current.has_tide


def test_drift_takes_a_diamond_from_a_file(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(f"name: A\nposition: 45.5 -20.5\nport: Dover\nspring range: 6\nneap range: 3.2\n{ROWS}")
    flags = ["--tide", str(path), "--high-water", "011300Z;6", "--no-forecast-error"]
    case = drifted(tmp_path, "45.5 -20.5", *flags, "--position-error", "0.1")
    east_nm = (case.sampled.longitude[:, -1].mean() + 20.5) * 60 * 0.701
    assert abs(east_nm - 3 * 2.1) < 0.3
