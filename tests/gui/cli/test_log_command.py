import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from survsearch_gui.cli import main
from tests.builders import program
from tests.reference import DATA

DRIFT = (
    "drift --position 45N/20W --object raft-deep --wind "
    "270/12 --position-error 8 --hours 24 --paths 600 -o case"
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        assert main(shlex.split(line)) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    command(f"{DRIFT} --time '100600Z JUN 26' --now 0700")
    return command


def test_a_case_is_run_from_the_command_line(run):
    def sorties():
        return json.loads(run("solve case --json"))["tasking"]["sorties"]

    first = sorties()[0]
    assert first["start"] == "2026-06-10T08:00:00Z" and first["status"] == "proposed"
    run("log case issue A-1")
    run("log case weather --wind 180/20 --time 0900")
    assert sorties()[0] == first | {"status": "issued"}
    assert "overdue" in run("log case now 1200")
    run("log case nothing-found A-1")
    summary = json.loads(
        run(
            "solve case --json --outlook --tracks paths.csv "
            "--sitrep sitrep.txt --handover h.pdf --review r.txt"
        )
    )
    assert summary["probability_found_so_far"] > 0.1 and "pays_until" in summary["outlook"]
    assert all(sortie["start"] >= "2026-06-10T13:00" for sortie in summary["tasking"]["sorties"])
    rows = list(csv.DictReader(Path("paths.csv").read_text().splitlines()))
    assert list(rows[0]) == [
        "id",
        "time",
        "latitude",
        "longitude",
        "weight",
        "status",
        "start",
        "object",
        "alive",
    ]
    assert sum({row["id"]: float(row["weight"]) for row in rows}.values()) == pytest.approx(1)
    assert re.findall(r"^([A-Z])\. [A-Z]", Path("sitrep.txt").read_text(), re.M) == list("ABCDEFGHJKLMN")
    assert (
        "A-1: Helicopter" in Path("r.txt").read_text() and program("pdftotext", "h.pdf", "-").count("\f") == 1
    )
    run("log case sitrep-sent")
    run("solve case --json --sitrep sitrep.txt")
    assert Path("sitrep.txt").read_text().splitlines()[1].startswith("SITREP 2")
    run("log case retract 4")
    assert "[Retracted by entry 6.]" in run("log case").splitlines()[3]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("issue Q-9", "no area 'Q-9'"), ("nothing-found Q-9", "no area"), ("now 0500", "does not run back"),
        ("retract 3", "no entry 3"), ("weather", "give a wind"), ("buoy missing.csv", "missing.csv"),
        ("sighting --position 45N/20W --time 0500", "before the incident"),
        ("debris --position 45N/20W --object boot", "must drift as"),
    ],
)  # fmt: skip
def test_an_entry_that_cannot_be_right_leaves_the_file_untouched(run, entry, cause):
    before = Path("case").read_bytes()
    assert cause in run(f"log case {entry}", 2) and Path("case").read_bytes() == before


def test_a_file_of_version_1_is_listed_without_being_rewritten(run):
    shutil.copy(DATA / "v1-under-way.survsearch", "old")
    lines = run("log old").splitlines()
    assert "Nothing found in A-1" in lines[0] and "Order A-2 issued to Lifeboat" in lines[1]
    assert Path("old").read_bytes() == (DATA / "v1-under-way.survsearch").read_bytes()
