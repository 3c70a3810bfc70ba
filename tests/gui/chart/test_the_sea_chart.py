"""The built-in chart: its depths and arrows, the pointer's readings, the ruler and the right click."""

import re

import numpy as np
import pytest
from pyproj import Geod
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPainter, QPainterPath
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from survsearch.case.grid import ChartGrid
from survsearch.drift.flows.forecast import Forecast
from survsearch.drift.forcing import Forcing
from survsearch.notation.positions import parse_position
from survsearch.notation.times import from_unix
from survsearch.sea.depths import depths_m
from survsearch.sea.projection import projection_at
from survsearch.sea.smooth_depths import smooth_depths
from survsearch_gui.chart.readout import position_under
from survsearch_gui.drawing.canvas import Canvas, ChartViewport
from survsearch_gui.drawing.flow_arrows import Lattice, arrow_field
from survsearch_gui.drawing.seabed import draw_seabed, seabed_in
from survsearch_gui.drawing.theme import PAPER
from tests.builders import case_with
from tests.gui.planner import pixel


def test_smooth_depths_follow_the_data_across_the_date_line_and_leave_a_lake_blank():
    latitude = np.full(3, 30.0)
    longitude = np.array([179.0, 180.0, 181.0])
    assert smooth_depths(latitude, longitude).depth_m == pytest.approx(
        depths_m(latitude, longitude), rel=0.05
    )
    assert smooth_depths(np.array([47.7]), np.array([-87.5])).known_share == 0


def test_depths_give_way_to_a_close_view_and_to_the_planners_own_chart(qapp):
    grid = ChartGrid.centred(
        centre=(58, -9.5), rows=10, columns=10, n_periods=1, start=from_unix(0), cell_size_nm=1
    )
    box = QRectF(0, 0, 400, 400)
    assert seabed_in(ChartViewport(grid, box, 5 + 5j, 20), PAPER, 1) is None
    view = ChartViewport(grid, box, 5 + 5j, 4)

    def n_labels(uncharted):
        image = QImage(400, 400, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            canvas = Canvas(painter, PAPER)
            draw_seabed(canvas, view, seabed_in(view, PAPER, 1))
            canvas.uncharted = uncharted
            canvas.draw_labels(box)
        return len(canvas.taken)

    assert n_labels(None) >= 2
    assert n_labels(QPainterPath()) == 0


def test_arrows_point_to_true_north_and_stop_at_the_forecasts_edge():
    forecast = Forecast(
        source="north",
        time_s=np.array([0.0, 3600.0]) + 1.7e9,
        latitude=np.array([65.0, 75.0]),
        longitude=np.array([1.0, 30.0]),
        east_m_s=np.zeros((2, 2, 2)),
        north_m_s=np.ones((2, 2, 2)),
        covered=np.ones((2, 2), bool),
    )
    projection = projection_at(70.0, 0.0)
    lattice = Lattice(projection, 200, range(-1, 2), range(1))
    field = arrow_field(Forcing(kind="current", forecast=forecast), lattice, 1.7e9)
    assert field.points_nm.tolist() == [200]
    assert field.velocity_kn[0] == pytest.approx(1.944 * projection.true_north(200 + 0j), abs=0.005)


def test_the_ruler_the_readings_and_the_right_click(planner, written):
    planner.open(case_with(n_paths=100, hours=6))
    chart = planner.chart
    start_px = complex(*chart.rect().center().toTuple())
    end_px = start_px + 120 - 80j
    start = position_under(chart.port, start_px)
    end = position_under(chart.port, end_px)
    bearing_deg, _, metres = Geod(ellps="WGS84").inv(start[1], start[0], end[1], end[0])

    def reading():
        [text] = [text for text in written(chart) if text.endswith("°T")]
        return [float(number) for number in re.findall(r"[\d.]+", text)]

    planner.keys("Ctrl+6")
    planner.drag(start_px, end_px)
    assert reading() == pytest.approx([metres / 1852, round(bearing_deg)], abs=0.06)
    planner.click(chart, pixel(end_px))
    planner.click(chart, pixel(start_px))
    assert reading()[1] == pytest.approx(bearing_deg + 180, abs=1.5)
    assert " % chance within " in planner.window.readout.text()
    planner.keys("Esc")

    def right_click_and_pick(text):
        QTest.mouseClick(chart, Qt.MouseButton.RightButton, pos=pixel(start_px))
        [menu] = [menu for menu in chart.findChildren(QMenu) if menu.isVisible()]
        planner.pick(menu, text)

    right_click_and_pick("Copy")
    assert parse_position(QGuiApplication.clipboard().text()) == pytest.approx(start, abs=0.001)
    for text, row in (("Sighting here", "position"), ("Zone around here", "centre")):
        right_click_and_pick(text)
        assert planner.dialog.form.value(row) == pytest.approx(start, abs=0.001)
        planner.press("Cancel")


def test_the_chart_fits_itself_again_only_when_the_incident_changes(planner):
    planner.open(case_with(n_paths=100, hours=6))
    chart = planner.chart
    fitted_px = chart.port.px_per_nm
    chart.zoom(5)
    planner.document.edit("Count the persons", planner.case.changed(n_persons=2))
    assert planner.settle().chart.port.px_per_nm == pytest.approx(5 * fitted_px)
    planner.document.edit("Change the incident", case_with(n_paths=100, hours=6, seed=7))
    assert planner.settle().chart.port.px_per_nm < 2 * fitted_px
