import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import survsearch
from survsearch.case.file import load_case, save_case
from survsearch.operations.examples import example
from survsearch_gui.cli import main, qt_start
from tests.builders import case_with, program, unit_on
from tests.reference import DATA

MAIN = Path(__file__).parents[3] / "main.py"
DRIFT = [
    "drift",
    "--position",
    "-33.9,151.6",
    "--time",
    "092000Z JUN 26",
    "--object",
    "piw",
    "--wind",
    "270/10",
    "--current",
    "180/1",
    "--paths",
    "300",
    "--hours",
    "12",
]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)


def without_display(*words, before=(), **variables):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset} | variables
    return subprocess.run(
        [*before, sys.executable, MAIN, *words], env=environment, capture_output=True, text=True, timeout=100
    )


def test_the_first_case_to_json_csv_and_pdf_with_no_display():
    assert main(["example", "paper-1", "-o", "case"]) == 0
    done = without_display(
        "solve", "case", "--json", "--csv", "plan.csv", "--pdf", "plan.pdf", "--paper", "letter"
    )
    summary = json.loads(done.stdout)
    assert (
        round(summary["expected_reward"], 2),
        summary["stopping_time"],
        summary["converged"],
        done.stderr,
    ) == (1.09, 2, True, "")
    assert [
        (row["period"], row["cell"]) for row in csv.DictReader(Path("plan.csv").read_text().splitlines())
    ] == [("1", "1"), ("1", "3"), ("2", "2")]
    text = " ".join(program("pdftotext", "-layout", "plan.pdf", "-").split())
    assert all(
        words in text for words in ("1.09", "were fitted to", "Page 2 of", "Effort by cell and period")
    )
    assert "(letter)" in program("pdfinfo", "plan.pdf")


def test_drift_then_import_like_it_then_every_export(capsys):
    save_case(case_with(unit_on("helicopter", (3, 4), name="Rescue 1")), "like")
    assert main([*DRIFT, "--like", "like", "-o", "drifted", "--tracks", "tracks.csv"]) == 0
    assert main(["import", "tracks.csv", "--cell-size", "1,5", "--like", "drifted", "-o", "imported"]) == 0
    imported = load_case("imported")
    assert (imported.n_paths, imported.grid.chart.cell_size_nm, imported.objects[0].leeway) == (
        300,
        1.5,
        "piw",
    )
    kinds = ("gpx", "kml", "geojson", "message", "sorties", "waypoints")
    capsys.readouterr()
    assert (
        main(["solve", "imported", "--json", *(word for kind in kinds for word in (f"--{kind}", kind))]) == 0
    )
    [sortie] = json.loads(capsys.readouterr().out)["tasking"]["sorties"]
    assert (sortie["unit"], sortie["start"], len(sortie["corners"])) == (
        "Rescue 1",
        "2026-06-09T23:00:00Z",
        4,
    )
    assert all("Rescue 1" in Path(kind).read_text("utf-8") for kind in kinds)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "absent"], "absent: it cannot be read"),
        (["example", "paper-9", "-o", "x"], "no example 'paper-9'"),
        (["example", "paper-1", "-o", "no/such/folder"], "could not be written"),
        (["solve", str(DATA / "v1-grid.survsearch"), "--gpx", "x"], "plain grid"),
        (["import"], "required"),
        (["slove"], "neither a file nor a command"),
        ([*DRIFT, "-o", "x", "--object", "whale"], "must be one of piw"),
        ([*DRIFT, "-o", "x", "--wind", "absent.nc"], "absent.nc: it cannot be read"),
        ([*DRIFT, "-o", "x", "--paths", "900000"], "out of range"),
        ([*DRIFT, "-o", "x", "--time", "03/04/2026 10:00"], "--answer date_order=dmy (3 April 2026)"),
    ],
)
def test_an_error_is_one_plain_line(words, message, capsys):
    assert main(words) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line and not Path("x").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("variables", [{}, {"DISPLAY": "unix:987"}])
def test_with_no_display_it_says_what_to_do(variables):
    done = without_display(**variables)
    assert (
        done.returncode == 2
        and "start it from a desktop" in done.stderr
        and len(done.stderr.splitlines()) == 1
    )


def test_a_missing_library_is_named(monkeypatch, capsys):
    monkeypatch.setattr(qt_start, "missing_packages", lambda for_x11: ["libxcb-icccm4"])
    monkeypatch.setattr(qt_start.gc, "disable", lambda: None)
    assert main([]) == 2 and "apt install libxcb-icccm4" in capsys.readouterr().err


@pytest.mark.skipif(
    not (shutil.which("xvfb-run") and shutil.which("xdotool")), reason="it needs Xvfb and xdotool"
)
def test_the_real_window_opens_a_file_and_quits():
    save_case(example("paper-1"), "case.survsearch")
    script = """"$@" &
    window=$(timeout 60 xdotool search --sync --onlyvisible --name "case.survsearch.*SurvSearch") &&
        xdotool windowfocus --sync $window key ctrl+q || kill $!
    wait $!"""
    assert (
        without_display(
            "case.survsearch",
            before=["xvfb-run", "-a", "-s", "-screen 0 1366x768x24 -noreset", "sh", "-c", script, "sh"],
        ).returncode
        == 0
    )


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", ["huge.nc", "huge.survsearch"])
def test_what_is_past_the_limits_is_refused_under_a_cap_on_memory_and_time(name):
    import netCDF4

    with netCDF4.Dataset("huge.nc", "w") as dataset:
        dataset.createDimension("trajectory", 100_000_000)
        dataset.createDimension("time", 100)
        dataset.createVariable("time", "f8", ["time"]).units = "hours since 2026-01-01"
        for axis in ("lat", "lon"):
            dataset.createVariable(axis, "f4", ["trajectory", "time"], zlib=True)
    Path("huge.survsearch").write_text(
        (DATA / "v1-grid.survsearch").read_text().replace('"n_periods": 6', '"n_periods": 6000000000')
    )
    words = ["import", name, "-o", "x"] if name.endswith("nc") else ["solve", name]
    done = without_display(
        *words,
        before=["sh", "-c", 'ulimit -v 1500000; ulimit -t 20; exec "$@"', "sh"],
        OPENBLAS_NUM_THREADS="1",
    )
    assert done.returncode == 2 and f"{name}: " in done.stderr and "too many" in done.stderr


def test_names_print_as_text_in_any_script_or_the_export_warns(capsys):
    name = "<b>Сигнал</b> & 海難"
    save_case(example("paper-1").changed(name=name, notes="long " * 990), "case")
    assert main(["solve", "case", "--pdf", "plan.pdf"]) == 0
    text, warnings = program("pdftotext", "plan.pdf", "-"), capsys.readouterr().err
    assert "<b>Сигнал</b> &" in text and ("海難" in text) != ("海" in warnings) and text.count("long") >= 990
    save_case(example("paper-1").changed(name="\U00016fe4\U0010fffd"), "case")
    assert main(["solve", "case", "--pdf", "plan.pdf"]) == 0 and "print as boxes" in capsys.readouterr().err


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"SurvSearch {survsearch.__version__}\n"


def test_the_headline_is_the_sorties_worth_and_an_unknown_current_is_called_so(capsys):
    drift = "drift --position 45N,20W --time 2026-06-10T06:00Z --object piw --wind 270/12 --hours 12"
    assert (
        main([*drift.split(), "-o", "case"])
        == main(["solve", "case", "--json", "--message", "plan.txt", "--sorties", "sorties.csv"])
        == 0
    )
    summary = json.loads(capsys.readouterr().out.splitlines()[-1])
    sorties, expected = (
        csv.DictReader(Path("sorties.csv").read_text("utf-8-sig").splitlines()),
        summary["expected"],
    )
    assert expected["probability_found"] == pytest.approx(
        sum(float(sortie["pos"]) for sortie in sorties), abs=1e-4
    )
    assert expected["expected_reward"] < summary["expected_reward"]
    assert "Current: not known" in Path("plan.txt").read_text()


@pytest.mark.parametrize(
    "words",
    [
        ["import", "wind.csv", "-o", "./wind.csv"],
        [*DRIFT, "--wind", "wind.csv", "--tracks", "wind.csv"],
        [*DRIFT, "-o", "new", "--tracks", "new"],
        [*DRIFT, "--like", "case", "-o", "case"],
        ["solve", "case", "--csv", "new", "--sorties", "new"],
        ["solve", "case", "--csv", "link"],
    ],
)
def test_no_output_replaces_an_input_or_another_output(words, capsys):
    Path("wind.csv").write_text("kept")
    save_case(case_with(n_paths=20), "case")
    os.link("case", "link")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(words) == 2 and "would overwrite" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_readers_notes_go_to_standard_error(capsys):
    Path("wind.csv").write_text("time,direction,speed\n2026-06-09 00:00,270,10\n2026-06-11 00:00,270,10")
    assert main([*DRIFT, "--wind", "wind.csv", "--current", "1.5/010", "--hours", "2h", "-o", "case"]) == 0
    assert re.search(
        r"wind.csv: The speeds name no unit.*10 knots is unlikely", capsys.readouterr().err, re.S
    )
    assert main([*DRIFT, "--wind", "w" * 300, "-o", "case"]) == 2


@pytest.mark.skipif(not Path("/dev/full").exists() or os.name == "nt", reason="it needs /dev/full")
@pytest.mark.parametrize("is_pipe", [False, True])
def test_a_full_disk_or_a_closed_pipe_gives_one_line(is_pipe):
    save_case(example("paper-1"), "case")
    reading, writing = os.pipe()
    os.close(reading)
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, MAIN, "solve", "case"],
            stdout=writing if is_pipe else full,
            stderr=subprocess.PIPE,
            text=True,
        )
    os.close(writing)
    assert done.returncode == 2 and re.fullmatch(
        r"survsearch: the output could not be written \(.*\)\n", done.stderr
    )


def test_an_interrupted_save_gives_one_line_and_leaves_nothing(monkeypatch, capsys):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    assert main(["example", "paper-1", "-o", "case"]) == 2
    assert capsys.readouterr().err == "survsearch: interrupted\n" and not list(Path().iterdir())
