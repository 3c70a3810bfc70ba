import csv
from pathlib import Path

import pytest

from survsearch.case.file import load_case
from survsearch.notation.chances import parse_chance
from survsearch_gui.cli import main

DRIFT = ["drift", "--position", "45N 020W", "--time", "2026-06-10 06:00", "--wind", "270/15"]
SMALL = ["--object", "skiff", "--paths", "60", "--hours", "12", "-o", "case"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_tracks_say_each_paths_object_and_still_import():
    assert not main([*DRIFT, *SMALL, "--becomes", "raft-deep@1..2.5", "--becomes", "piw@2..6:1/3"])
    assert not main(["solve", "case", "--json", "--tracks", "paths.csv", "--sitrep", "sitrep.txt"])
    rows = list(csv.DictReader(Path("paths.csv").read_text("utf-8-sig").splitlines()))
    first = [row for row in rows if row["time"] == rows[0]["time"]]
    last = [row for row in rows if row["time"] == rows[-1]["time"]]
    assert {(row["start"], row["object"], float(row["alive"])) for row in first} == {("1", "skiff", 1)}

    in_water = [float(row["alive"]) for row in last if row["object"] == "piw"]
    in_raft = [float(row["alive"]) for row in last if row["object"] == "raft-deep"]
    assert (len(in_water), len(in_raft)) == (20, 40)
    assert max(in_water) < min(in_raft)
    sitrep = " ".join(Path("sitrep.txt").read_text("utf-8").lower().split())
    assert "may become" in sitrep and "1 in 3" in sitrep

    assert not main(["import", "paths.csv", "--like", "case", "-o", "imported"])
    imported = load_case("imported")
    assert imported.sampled.latitude == pytest.approx(load_case("case").sampled.latitude, abs=1e-4)
    assert imported.leeway_keys == ["skiff"]


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("piw", "KEY@FROM..TO"),
        ("piw@02:00..06:00", "KEY@FROM..TO"),
        ("pig@2..6", "must be one of"),
        ("piw@6..2", "later hour"),
        ("piw@2..6:33", "1 in 3, 33 %"),
        ("piw@2..6:1/0", "not a chance"),
        ("piw@2..6:4/3", "at most 100 %"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(flag, cause, capsys):
    assert main([*DRIFT, *SMALL, "--becomes", flag])
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("text", ["1 in 4", "one in 4", "1 chance in 4", "1/4", "25%", "25 %", "0.25"])
def test_a_chance_is_read_however_it_is_written(text):
    assert parse_chance(text) == 0.25
