from datetime import timedelta

import pytest

from survsearch.case.file import load_case
from survsearch.drift.starts.bearings import BearingsStart, RadioBearing
from survsearch.drift.starts.flare import FlareStart, Observer
from survsearch.reports.remarks.on_flares import remarks_on_flares
from survsearch_gui.cli import main
from tests.builders import MORNING, case_with, tasked

DRIFT = ["drift", "--time", "2026-10-10 01:00", "--wind", "270/10", "--object", "sport-boat"]
SMALL = ["--paths", "200", "--hours", "12"]
FLARE = ["--flare", "45N 020W", "--bearing", "090"]
FIRST = Observer(position=(45.00001, -20), bearing_deg=90, low_deg=2, high_deg=4, defaults=("eye_ft",))
SECOND = Observer(position=(45.04, -19.93), bearing_deg=180, low_deg=2, high_deg=4, taken_by="clock")
BEARINGS = [
    RadioBearing(station=(45, -20), bearing_deg=90),
    RadioBearing(station=(45.2, -19.7), bearing_deg=180, sigma_deg=5, range_nm=(2, 30)),
]


def drifted(tmp_path, *flags):
    assert not main([*DRIFT, *SMALL, *flags, "-o", str(tmp_path / "case")])
    return load_case(tmp_path / "case")


@pytest.mark.parametrize("elevation", [["--elevation", "-4..-2"], ["--elevation=-4..-2"]])
def test_a_negative_elevation_is_a_value(tmp_path, capsys, elevation):
    drifted(tmp_path, *FLARE, *elevation, "--eye", "300")
    assert "0.11 to 1.2" in capsys.readouterr().out


def test_bearings_are_repeated(tmp_path):
    case = drifted(tmp_path, "--bearing-from", "-45,-20;090;2", "--bearing-from", "-44.8,-19.7;180;B;2..30")
    assert case.incident.datum == pytest.approx((-45, -19.7), abs=0.01)


def test_a_flare_at_night_gets_a_sortie_at_first_light_or_a_warning(tmp_path):
    case = drifted(tmp_path, *FLARE, "--elevation", "2..4")
    dawn = case.incident.starts[0].first_light()
    too_dear_to_pay = [unit.with_craft(risk_per_hour=10) for unit in case.units]
    tasking = tasked(case.changed(units=too_dear_to_pay))
    assert any(order.start - timedelta(hours=1) <= dawn < order.sortie.end for order in tasking.orders)
    assert [remark.is_warning for remark in remarks_on_flares(tasking)] == [False]

    helicopter = case.units[0]
    at_night_only = helicopter.with_craft(windows=helicopter.craft.windows[:1], defaults=())
    [remark] = remarks_on_flares(tasked(case.changed(units=[at_night_only])))
    assert "first light" in remark.text
    assert remark.remedy == "units"


@pytest.mark.parametrize("kind", ["flare", "bearings"])
def test_a_saved_start_reopens_unchanged(planner, kind):
    start = BearingsStart.taken(BEARINGS, earliest=MORNING)
    if kind == "flare":
        start = FlareStart.seen_by([FIRST, SECOND], "parachute", 5, earliest=MORNING)
    planner.open(case_with(starts=(start,), n_paths=100))
    planner.keys("F4")
    assert planner.dialog.starts.forms[0].kind_form.starts() == (start,)


def test_an_angle_below_the_horizon_is_refused_and_the_form_is_kept(planner):
    planner.open(case_with(starts=(FlareStart.seen_by([FIRST], earliest=MORNING),), n_paths=100))
    planner.keys("F4")
    dialog = planner.dialog
    form = dialog.starts.forms[0].kind_form
    planner.fill(form, angles_deg="-4..-2")
    planner.press("Make the plan")
    assert "below the horizon" in dialog.fault.text()

    planner.fill(form, eye_ft="300")
    planner.press("Make the plan")
    [sector] = planner.settle().case.incident.starts[0].sectors
    assert sector.far_nm == pytest.approx(1.23, abs=0.02)


def test_bearings_are_clicked_and_typed(planner):
    planner.open(case_with(n_paths=100))
    planner.keys("F4")
    start_form = planner.dialog.starts.forms[0]
    planner.choose(start_form.choice.entries["kind"].combo, "Radio")
    start_form.kind_form.take_click((45, -20))
    planner.type("090\tB\t\t45.2 -19.7\t180\t2\t5..70\n")
    [start] = start_form.kind_form.previewed()
    assert start.points[0] == pytest.approx((45, -19.7), abs=0.01)
