"""What release 1.0.0 offered to programs. Later releases may add to these lists, and never take away."""

import csv
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import survsearch
from survsearch_gui.cli import main
from tests.reference import DATA

SIGNATURES = {
    "Problem": "*, paths, n_cells, probability, death_rate, value, searchers, initial_survival=1.0, start=1, "
    "exposure=1.0, search_object=None",
    "Searcher": "*, detection_rate=1.0, cost=1.0, budget=None, capacity=None, law='exponential', "
    "ceiling=1.0, effort_step=None, object_factor=1.0",
    "solve": "problem, *, warm_start=None, tolerance=None, max_sweeps=2000, time_limit_s=10.0, "
    "progress=None, should_stop=None",
    "evaluate": "problem, effort",
    "upper_bound": "problem",
    "parse_position": "text",
    "read_tracks": "path, *, date_order=None, coordinates=None",
}
OUTCOME = """expected_reward stopping_time probability_found probability_found_alive expected_cost posterior
    reward_by_period found_by_period found_alive_by_period cost_by_period"""
PLAN = f"{OUTCOME} effort multiplier exhaustive converged stop_reason sweeps residual gap"
SUMMARY = "expected_reward stopping_time probability_found probability_found_alive expected_cost converged"
SORTIE = "area unit start end pattern follows speed_kn track_spacing_nm corners route"
COLUMNS = {
    "csv": "searcher,period,cell,effort,row,column,cost,time,latitude,longitude",
    "sorties": "area,unit,start,end,pattern,speed_kn,track_spacing_nm,first_leg,csp,"
    "corner_1,corner_2,corner_3,corner_4,coverage,poc,pod,pos,cumulative_pos",
    "waypoints": "area,unit,waypoint,time,position,latitude,longitude,course_deg,leg_nm",
}
FEATURE = "name kind unit start end pattern track_spacing_nm pos"
EXAMPLES = """life-raft person-overboard paper-1 paper-2 paper-3 paper-4 paper-5 paper-6 paper-7 immortal
    stationary whatever-the-cost overdue-yacht"""
CHARTED = str(DATA / "v1-under-way.survsearch")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)


def header(path):
    return next(csv.reader(Path(path).read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_call_still_binds_with_the_same_defaults(name):
    released = list(inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters.values())
    today = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(getattr(survsearch, name)).parameters.values()
    ]
    assert name in survsearch.__all__ and today[: len(released)] == released
    assert all(added.default is not added.empty for added in today[len(released) :])


def test_results_keep_their_attributes():
    searcher = survsearch.Searcher(budget=1)
    problem = survsearch.Problem(
        paths=[[0, 1]], n_cells=3, probability=[1], death_rate=0.1, value=5, searchers=[searcher]
    )
    plan = survsearch.solve(problem)
    assert not [name for name in PLAN.split() if not hasattr(plan, name)]
    outcome = survsearch.evaluate(problem, plan.effort)
    assert not [name for name in OUTCOME.split() if not hasattr(outcome, name)]
    assert (plan.effort.shape, plan.multiplier.shape, plan.posterior.shape) == ((1, 2, 3), (1, 2), (1,))
    assert issubclass(survsearch.InputError, ValueError)


def test_drift_and_import_take_every_released_flag():
    shared = ["--like", CHARTED, "--answer", "date_order=dmy"]
    drift = """drift --position 45N/20W --object raft-deep --wind 270/10 --current 0/0.2 --position-error 2
        --hours 9 --paths 60 --seed 3 --no-forecast-error --tracks tracks.csv --output drifted"""
    assert main([*drift.split(), "--time", "10/06/2026 06:00", *shared]) == 0
    assert header("tracks.csv")[:4] == ["id", "time", "latitude", "longitude"]
    tracks = survsearch.read_tracks("tracks.csv")
    assert tracks.latitude.shape == tracks.longitude.shape == (60, len(tracks.time))
    assert tracks.time[0] == np.datetime64("2026-06-10T06:00") and not tracks.notes
    assert main(["import", "tracks.csv", "--cell-size", "2", "-o", "imported", *shared]) == 0
    assert json.loads(Path("imported").read_bytes())["scenario"]["grid"]["chart"]["cell_size_nm"] == 2


def test_solve_keeps_its_flags_keys_and_columns(capsys):
    exports = [*COLUMNS, "pdf", "message", "gpx", "kml", "geojson"]
    flags = [word for kind in exports for word in (f"--{kind}", kind)]
    assert main(["solve", CHARTED, "--json", "--paper", "letter", "--old-plotter", *flags]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary.keys() >= set(SUMMARY.split())
    assert summary["tasking"].keys() >= {"expected_reward", "probability_found", "sorties"}
    assert summary["tasking"]["sorties"][0].keys() >= set(SORTIE.split())
    for kind, columns in COLUMNS.items():
        assert header(kind)[: columns.count(",") + 1] == columns.split(",")
    feature = json.loads(Path("geojson").read_bytes())["features"][0]
    assert feature["properties"].keys() >= set(FEATURE.split())
    assert all(Path(kind).stat().st_size for kind in exports)
    assert main(["solve", str(DATA / "v1-grid.survsearch"), "--csv", "plain", "--semicolons"]) == 0
    assert Path("plain").read_text().startswith("searcher;period;cell;effort;row;column;cost")


@pytest.mark.parametrize("name", EXAMPLES.split())
def test_every_example_keeps_its_name(name):
    assert main(["example", name, "-o", "example"]) == 0
    assert json.loads(Path("example").read_bytes())["format"] == "survsearch-scenario"
