"""Every output of an exercise says EXERCISE, and no output of a real case does."""

import csv
import json
import zipfile
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication

from survsearch.analysis.results import advance
from survsearch.case.file import save_case
from survsearch.errors import no_tick
from survsearch.operations.examples import example
from survsearch.operations.log_edits import with_found
from survsearch_gui.cli import main
from survsearch_gui.exports import EXPORTS, Options
from survsearch_gui.pdf.contents import report_pages
from tests.builders import at, case_with, program, unit_on

BANNER = "EXERCISE EXERCISE EXERCISE"
PAPERS = ["sitrep", "handover", "review"]


def small_case(is_live):
    return case_with(unit_on("helicopter", (2, 2.5), (6, 6.5)), error_nm=8, n_paths=200).changed(
        is_live=is_live, is_exercise=not is_live
    )


def solved(case):
    results = advance(case, None)
    while not results.is_complete:
        results = advance(case, results)
    return results


@pytest.fixture(scope="module")
def exercise():
    return solved(small_case(is_live=False))


@pytest.fixture(scope="module")
def real():
    return solved(small_case(is_live=True))


@pytest.fixture
def export(qapp, tmp_path, clock):
    def write(results, kind, file_name, **options):
        path = tmp_path / file_name
        EXPORTS[kind].save(results, Options(**options), path)
        return path

    return write


def pages_of(path):
    """Return the lines of each page of a PDF, from top to bottom."""
    pages = program("pdftotext", "-layout", path, "-").split("\f")[:-1]
    return [[line.strip() for line in page.splitlines() if line.strip()] for page in pages]


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_examples_on_a_chart_are_exercises(raft):
    assert raft.is_exercise
    assert example("person-overboard").is_exercise


@pytest.mark.parametrize("kind", ["pdf", *PAPERS])
def test_every_page_of_an_exercise_is_marked_at_head_and_foot(export, exercise, kind):
    path = export(exercise, kind, "paper.pdf")
    pages = pages_of(path)
    assert len(pages) >= (4 if kind == "pdf" else 1)
    assert {(lines[0], lines[-1]) for lines in pages} == {(BANNER, BANNER)}
    assert "EXERCISE: " in program("pdfinfo", path)


@pytest.mark.parametrize("kind", ["pdf", *PAPERS])
def test_no_page_of_a_real_case_is_marked(export, real, kind):
    path = export(real, kind, "paper.pdf")
    text = program("pdftotext", path, "-") + program("pdfinfo", path)
    assert "Page 1 of" in text
    assert "exercise" not in text.lower()


def test_a_plain_grid_is_not_marked(export):
    text = program("pdftotext", export(solved(example("paper-1")), "pdf", "paper.pdf"), "-")
    assert "Page 1 of" in text
    assert "EXERCISE" not in text


@pytest.mark.parametrize("kind", ["message", *PAPERS])
def test_a_message_of_an_exercise_opens_and_closes_with_the_mark(export, exercise, kind):
    lines = export(exercise, kind, "message.txt").read_text().splitlines()
    assert (lines[0], lines[-1]) == (BANNER, BANNER)


@pytest.mark.parametrize("old_plotter", [False, True])
@pytest.mark.parametrize("kind", sorted(EXPORTS.keys() - {"pdf"}))
def test_no_file_of_a_real_case_has_the_word(export, real, kind, old_plotter):
    text = export(real, kind, "file.txt", old_plotter=old_plotter).read_text("latin-1")
    assert text
    assert "exercise" not in text.lower()


@pytest.mark.parametrize(
    ("is_live", "is_found", "priority", "addressee"),
    [
        (True, False, "DISTRESS", "all concerned"),
        (True, True, "ROUTINE", "all concerned"),
        (False, False, "EXERCISE", "exercise participants only"),
        (False, True, "EXERCISE", "exercise participants only"),
    ],
)
def test_only_a_real_sitrep_has_a_real_priority_and_addressee(export, is_live, is_found, priority, addressee):
    case = small_case(is_live)
    if is_found:
        case = with_found(case, at(1), (45.0, -20.0))
    text = " ".join(export(solved(case), "sitrep", "sitrep.txt").read_text().split())
    assert f"{priority} {'100700Z' if is_live or is_found else '100600Z'} JUN 26. From: not given." in text
    assert f"To: {addressee} A. IDENTITY" in text
    assert ("DISTRESS" in text) == (priority == "DISTRESS")
    assert ("all concerned" in text) == is_live


@pytest.mark.parametrize("kind", ["sorties", "waypoints"])
def test_a_table_differs_only_in_its_last_column(export, exercise, real, kind):
    marked = rows_of(export(exercise, kind, "exercise.csv"))
    plain = rows_of(export(real, kind, "real.csv"))
    assert list(marked[0])[-1] == "marking"
    assert {row.pop("marking") for row in marked} == {"EXERCISE"}
    assert {row.pop("marking") for row in plain} == {""}
    assert marked == plain


def test_geojson_keeps_its_other_keys(export, exercise, real):
    marked = json.loads(export(exercise, "geojson", "exercise.json").read_text())["features"]
    plain = json.loads(export(real, "geojson", "real.json").read_text())["features"]
    assert [feature["properties"]["kind"] for feature in plain] == ["area", "route"] * 2 + ["outline"] * 2
    for feature in plain:
        description = feature["properties"].get("description")
        marked_description = f"EXERCISE: {description}" if description else "EXERCISE"
        feature["properties"] |= {"marking": "EXERCISE", "description": marked_description}
    assert marked == plain


def test_gpx_marks_each_route_and_point(export, exercise):
    document = gpxpy.parse(export(exercise, "gpx", "routes.gpx").read_text())
    assert document.name == "EXERCISE: Incident"
    assert [route.name for route in document.routes] == ["A-1 EXERCISE Helicopter", "A-2 EXERCISE Helicopter"]
    for route in document.routes:
        assert route.description.startswith("EXERCISE: ")
        assert {point.comment for point in route.points} == {"EXERCISE"}


def test_gpx_for_old_plotters_is_marked_within_six_characters(export, exercise, real):
    marked = gpxpy.parse(export(exercise, "gpx", "exercise.gpx", old_plotter=True).read_text()).routes
    plain = gpxpy.parse(export(real, "gpx", "real.gpx", old_plotter=True).read_text()).routes
    assert (marked[0].name, plain[0].name) == ("A01EX1", "A01R01")
    assert len({route.name for route in marked}) == len(plain)
    for route in marked:
        assert route.description == "EXERCISE"
        assert {(len(point.name), point.comment) for point in route.points} == {(6, "EXERCISE")}


def test_rtz_marks_each_route_and_waypoint(export, exercise):
    with zipfile.ZipFile(export(exercise, "rtz", "routes.zip")) as archive:
        contents = [archive.read("A-1.rtz"), archive.read("A-2.rtz")]
    contents.append(export(exercise, "rtz", "first.rtz").read_bytes())
    for content, area in zip(contents, ["A-1", "A-2", "A-1"], strict=True):
        route = ElementTree.fromstring(content)
        assert route.find("{*}routeInfo").attrib == {"routeName": area, "routeStatus": "EXERCISE"}
        names = [waypoint.get("name") for waypoint in route.iterfind(".//{*}waypoint")]
        assert names[0] == f"{area}-001 EXERCISE"
        assert all(name.endswith(" EXERCISE") for name in names)


def test_kml_marks_every_name_and_description(export, exercise):
    root = ElementTree.parse(export(exercise, "kml", "areas.kml"))
    labels = [*root.iterfind(".//{*}name"), *root.iterfind(".//{*}description")]
    assert len(labels) == 13
    assert all("EXERCISE" in label.text for label in labels)


@pytest.mark.parametrize("is_live", [False, True])
def test_solve_says_first_that_it_is_an_exercise(tmp_path, capsys, clock, is_live):
    save_case(small_case(is_live), tmp_path / "case")
    assert main(["solve", str(tmp_path / "case")]) == 0
    first_line = capsys.readouterr().out.splitlines()[0]
    assert first_line.startswith("Found alive" if is_live else BANNER)


def count_plates(picture):
    """Count the black plates that hold the mark, by their top edges. Nothing else has so long a black run."""
    is_black = np.asarray(picture.convert("L")) < 8
    run_px = 90
    starts_run = np.lib.stride_tricks.sliding_window_view(is_black, run_px, axis=1).all(axis=2)
    is_corner = starts_run[1:, 1:] & ~starts_run[:-1, 1:] & ~starts_run[1:, :-1]
    return int(is_corner.sum()) // 2  # the black band under the word has such a corner too


@pytest.mark.parametrize("is_live", [False, True])
def test_every_picture_of_an_exercise_is_marked(clock, planner, tmp_path, is_live):
    planner.open(small_case(is_live))
    with Image.open(planner.export("This view", tmp_path / "view.png")) as view:
        assert count_plates(view) == (0 if is_live else 1)
    with Image.open(planner.export("Animation", tmp_path / "drift.gif")) as animation:
        counts = {count_plates(frame) for frame in ImageSequence.Iterator(animation)}
        assert counts == {0 if is_live else 1}
    with Image.open(planner.export("Sheet of frames", tmp_path / "frames.png")) as sheet:
        n_frames = min(planner.document.results.allocation.plan.stopping_time + 1, 12)
        assert count_plates(sheet) == (0 if is_live else n_frames)


@pytest.mark.parametrize("is_live", [False, True])
def test_a_copied_order_is_marked(clock, planner, is_live):
    planner.open(small_case(is_live)).sortie(0)
    planner.click(planner.case_page.orders.details.viewport())
    planner.keys("Ctrl+A", "Ctrl+C")
    copied = QApplication.clipboard().text()
    QApplication.clipboard().clear()
    assert ("A-1, proposed" if is_live else "A-1 EXERCISE, proposed") in copied


def test_the_printed_plan_is_marked(qapp, exercise, tmp_path):
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    report_pages(exercise, "a4", at(0), False, no_tick).paint_on(printer)
    assert [lines[0] for lines in pages_of(tmp_path / "printed.pdf")] == [BANNER] * 3
