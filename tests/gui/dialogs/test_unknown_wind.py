from survsearch.case.file import load_case
from survsearch.reports.remarks.on_unknown_flows import remarks_on_unknown_flows
from survsearch_gui.cli import main
from tests.gui.dialogs.test_incident import start_incident


def test_the_form_takes_an_unknown_wind_and_asks_for_a_buoy_in_the_gulf_stream(planner):
    dialog = start_incident(planner, position="35-00N 074-50W")
    assert dialog.great_current.isVisible()
    assert "Gulf Stream" in dialog.great_current.text()
    planner.fill(dialog.weather, wind="unknown")
    assert 10 < dialog._typed_entry().incident.wind.usual.speed_kn < 16


def test_drift_asks_for_the_wind_and_a_buoy_until_they_are_logged(tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    drift = "drift --position 35N/74.8W --time 2026-06-10T06:00 --object piw --hours 6 --paths 100"
    assert main([*drift.split(), "--wind", "unknown", "--now", "2026-06-10T08:00", "-o", "case"]) == 0
    said = capsys.readouterr().out
    assert "Gulf Stream" in said
    assert "The wind is not known" in said

    fixes = "time,lat,lon\n2026-06-10T06:30Z,35.0,-74.8\n2026-06-10T07:30Z,35.03,-74.77\n"
    (tmp_path / "buoy.csv").write_text(fixes)
    assert main(["log", "case", "buoy", "buoy.csv"]) == 0
    assert main(["log", "case", "weather", "--wind", "270/30", "--time", "0700"]) == 0
    assert not list(remarks_on_unknown_flows(load_case("case")))

    assert main(["log", "case", "weather", "--wind", "unknown"]) == 0
    case = load_case("case")
    assert case.flows.wind.at(case.planned_from.timestamp()).usual.last_known.reading.speed_kn == 30
