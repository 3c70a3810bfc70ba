import csv
import gc
import re

import gpxpy
import numpy as np
import pytest
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewWidget
from PySide6.QtWidgets import QApplication

from survsearch import parse_position
from survsearch_gui.chart.area_tools import handles_px
from survsearch_gui.widgets.form import Form
from tests.builders import case_with, program, unit_on


@pytest.fixture
def on_sortie(planner):
    planner.open(case_with(unit_on("helicopter", (2, 2.5), (6, 6.5)), error_nm=8)).sortie(0)
    return planner


def first_area(planner):
    return planner.settle().document.current_tasking.orders[0].placement.rectangle


def test_a_miss_moves_the_later_areas_and_every_export_agrees_with_the_screen(planner, tmp_path):
    planner.click_item(
        planner.window.start_page.examples, planner.window.start_page.examples.model().index(0, 0)
    )
    planner.sortie(0)
    before = planner.document.tasking.orders
    planner.press("Nothing found…")
    planner.keys("Return")
    planner.sortie(0)
    after = planner.document.tasking.orders
    assert len(after) == len(before) - 1 and all(
        new.corners != old.corners for new, old in zip(after, before[1:], strict=True)
    )
    assert f"cumulative POS so far of {before[0].facts['POS']}" in planner.advice()
    on_screen = planner.case_page.orders.details.toPlainText()
    csp, *corners = re.findall(r"\d\d-[\d.]+N/\d+-[\d.]+W", on_screen)[:5]
    pages = program("pdftotext", "-layout", planner.export("Search plan", tmp_path / "plan.pdf"), "-").split(
        "\f"
    )
    [page] = [page for page in pages if f"Orders for {after[0].sortie.unit.name}: {after[0].name}," in page]
    assert all(text in page for text in (csp, *corners, after[0].facts["POS"]))
    assert "Searched A-1" in "".join(pages[1:]) and "not an order to stop" in pages[0]
    assert all(
        f"Page {number} of" in text and "Life raft west" in text for number, text in enumerate(pages[:-1], 1)
    )
    route = gpxpy.parse(planner.export("Routes as GPX", tmp_path / "plan.gpx").read_text()).routes[0]
    rows = [
        row
        for row in csv.DictReader(
            planner.export("Waypoints", tmp_path / "points.csv").read_text().splitlines()
        )
        if row["area"] == "B-1"
    ]
    assert rows[0]["position"] == csp and all(row["position"] in page for row in rows)
    assert np.array([parse_position(row["position"]) for row in rows]) == pytest.approx(
        np.array([(p.latitude, p.longitude) for p in route.points]), abs=1e-7
    )
    assert corners[3] in planner.export("Action plan as plain text", tmp_path / "plan.txt").read_text()
    planner.retract(1)
    assert [order.corners for order in planner.settle().document.tasking.orders] == [
        order.corners for order in before
    ]


def test_the_worth_follows_a_dragged_area_and_the_rest_are_optimised_again(on_sortie):
    area, worth = first_area(on_sortie), on_sortie.window.headline.values[0]
    centre_px, text, second = (
        complex(on_sortie.chart.port.nm_to_px(area.centre_nm)),
        worth.text(),
        on_sortie.document.tasking.orders[1].corners,
    )
    on_sortie.drag(
        centre_px, centre_px + 90, before_release=lambda: on_sortie.until(lambda: worth.text() != text)
    )
    assert first_area(on_sortie).centre_nm == pytest.approx(
        complex(on_sortie.chart.port.px_to_nm(centre_px + 90)), abs=0.1
    )
    held = on_sortie.document.tasking
    assert held.orders[0].locked and held.orders[1].corners == second
    on_sortie.edit_orders("Re-optimise")
    freed = on_sortie.settle().document.tasking
    assert (
        freed.orders[0].corners == held.orders[0].corners
        and freed.score.expected_reward > held.score.expected_reward
    )
    on_sortie.edit_orders("Lock")
    on_sortie.settle().edit_orders("Re-optimise")
    assert first_area(on_sortie) == area


def test_an_area_is_resized_turned_drawn_and_typed(on_sortie):
    area, port = first_area(on_sortie), on_sortie.chart.port
    corners_px = handles_px(area, port)
    on_sortie.drag(corners_px[0], (corners_px[0] + corners_px[2]) / 2)
    smaller = first_area(on_sortie)
    assert (smaller.along_nm, smaller.across_nm) == pytest.approx(
        (area.along_nm / 2, area.across_nm / 2), abs=0.2
    )
    on_sortie.drag(handles_px(smaller, port)[4], port.nm_to_px(smaller.centre_nm) + 150)
    assert first_area(on_sortie).heading == pytest.approx(1, abs=0.01)
    on_sortie.edit_orders("Draw the")
    on_sortie.drag(*port.nm_to_px(smaller.centre_nm + np.array([0, 8 - 5j])))
    assert first_area(on_sortie).along_nm == pytest.approx(8, abs=0.15)
    on_sortie.edit_orders("Area and")
    on_sortie.choose(on_sortie.dialog.findChild(Form).entries["pattern"].combo, "Expanding square")
    on_sortie.press("OK")
    assert (
        first_area(on_sortie).code == "SS"
        and "Expanding square" in on_sortie.case_page.orders.details.toPlainText()
    )


def test_an_area_cannot_be_dropped_on_land(planner):
    planner.open(
        case_with(unit_on("small-boat", (3, 5)), position=(44.5, -1.45), error_nm=2, wind="calm")
    ).sortie(0)
    area = first_area(planner)
    planner.drag(*planner.chart.port.nm_to_px(area.centre_nm + np.array([0, 14])))
    assert "on land" in planner.window.message.text() and first_area(planner) == area


def test_a_sortie_that_is_left_out_can_be_required(planner):
    planner.open(case_with(unit_on("helicopter", (3, 4), risk_per_hour=5))).sortie(0)
    assert "does not pay" in planner.case_page.orders.details.toPlainText()
    planner.edit_orders("Require")
    assert len(planner.settle().document.tasking.orders) == 1


def test_a_plain_grids_period_is_reported(on_paper):
    on_paper.keys("Ctrl+R", "Return")
    assert "1 searched period found nothing, for a cumulative POS so far of 32.1 %" in on_paper.advice()


def test_the_preview_and_a_picture_of_the_view(on_sortie, tmp_path):
    assert QImage(on_sortie.export("This view", tmp_path / "view.png")).size() == on_sortie.chart.size()
    n_pages = program("pdftotext", on_sortie.export("Search plan", tmp_path / "plan.pdf"), "-").count("\f")
    on_sortie.keys("Ctrl+P")
    preview = on_sortie.settle().dialog.findChild(QPrintPreviewWidget)
    on_sortie.until(preview.pageCount)
    assert preview.pageCount() == n_pages

    # Printing asks for the pages again, long after they were laid out.
    gc.collect()
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    on_sortie.dialog.paintRequested.emit(printer)
    assert program("pdftotext", tmp_path / "printed.pdf", "-").count("\f") == n_pages


def test_the_export_options_reach_the_files(on_sortie, tmp_path):
    for option in ("Letter paper", "CSV with semicolons", "GPX for old plotters", "PDF without"):
        on_sortie.menu("Export", option)
    assert on_sortie.export("Sorties as CSV", tmp_path / "sorties.csv").read_text().startswith("area;unit;")
    routes = gpxpy.parse(on_sortie.export("Routes as GPX", tmp_path / "plan.gpx").read_text()).routes
    assert routes[0].points[0].name == "A01001"
    about = program("pdfinfo", on_sortie.export("Search plan", tmp_path / "plan.pdf"))
    assert "(letter)" in about and re.search(r"Pages: +3\n", about)


def test_the_manual_methods_square_is_drawn_on_request(on_sortie):
    without = on_sortie.chart.grab().toImage()
    on_sortie.pick(on_sortie.chart.layer_list.menu, "Manual")
    assert on_sortie.settle().chart.grab().toImage() != without
    assert "total probable error" in on_sortie.case_page.orders.details.toPlainText()


def test_copy_gives_the_five_lines_of_the_selected_order(on_sortie):
    on_sortie.sortie(1)
    on_sortie.press("Copy")
    lines = QApplication.clipboard().text().splitlines()
    on_screen = on_sortie.case_page.orders.details.toPlainText()
    assert len(lines) == 5 and "Alfa 2" in lines[0]
    assert all(line[3:] in on_screen for line in lines)
