"""Painting on a chart: what the bar offers, and that what is painted stays in place and in sight."""

import numpy as np
import pytest

from survsearch.case.marks import Mark
from survsearch.operations.examples import example
from survsearch_gui.chart.paint_bar import PaintBar
from survsearch_gui.drawing.canvas import point, square_around
from tests.builders import case_with


@pytest.fixture
def at_sea(planner):
    return planner.open(case_with())


def take_paint(planner, title):
    bar = planner.chart.findChild(PaintBar)
    planner.keys("Ctrl+3")
    planner.choose(bar.kind, title)
    planner.choose(bar.shape, "Rectangle")
    return bar


def paint_over_the_area(planner):
    """Paint the north-east of the first order's area. Return a position inside the paint."""
    port = planner.settle().chart.port
    centre_nm = planner.document.tasking.orders[0].placement.rectangle.centre_nm
    centre_px = port.nm_to_px(centre_nm)
    planner.drag(centre_px, centre_px + 120 - 120j)
    return port.grid.chart.projection.locate(port.px_to_nm(centre_px + 60 - 60j))


def offered(bar):
    return [bar.kind.itemText(index) for index in range(bar.kind.count())]


def test_only_a_chart_offers_likelihood_and_each_paint_keeps_its_own_value(at_sea):
    bar = take_paint(at_sea, "Detection")
    assert bar.value.text() == "0.5"
    at_sea.click(bar.value)
    at_sea.keys("Ctrl+A")
    at_sea.type("0.3")
    at_sea.choose(bar.kind, "Likelihood")
    assert bar.value.text() == "2"
    at_sea.choose(bar.kind, "Detection")
    assert bar.value.text() == "0.3"

    at_sea.open(example("paper-1"))
    take_paint(at_sea, "Detection")
    assert bar.value.text() == "2"
    assert not any("Likelihood" in title for title in offered(bar))


def test_a_painted_likelihood_doubles_its_paths_and_is_named_at_any_time(at_sea, written):
    before = at_sea.case.shares()
    take_paint(at_sea, "Likelihood")
    paint_over_the_area(at_sea)
    gain = at_sea.settle().case.shares() / before
    assert gain.max() / gain.min() == pytest.approx(2)

    (mark,) = at_sea.case.marks
    at_sea.keys("Ctrl+1", "F8", "F8")
    (words,) = [text for text in written(at_sea.chart) if text.startswith("Likelihood × 2 at")]
    assert words.endswith(f"{mark.start:%H:%M}Z")


def test_a_factor_is_named_until_it_is_painted_out(at_sea, written):
    bar = take_paint(at_sea, "Detection")
    middle_px = complex(*at_sea.chart.rect().center().toTuple())
    at_sea.drag(middle_px, middle_px + 80 + 80j)
    at_sea.keys("Ctrl+1")
    assert at_sea.view.layer == "whereabouts"
    assert "Detection × 0.5" in written(at_sea.settle().chart)

    take_paint(at_sea, "Detection")
    at_sea.click(bar.value)
    at_sea.keys("Ctrl+A")
    at_sea.type("1")
    at_sea.drag(middle_px, middle_px + 80 + 80j)
    assert "Detection × 0.5" not in written(at_sea.settle().chart)


def test_a_factor_on_the_whole_sea_is_named(planner, written):
    planner.open(case_with().with_marks([Mark(kind="cost", value=3)]))
    assert "Cost × 3 on all unmarked water" in written(planner.chart)


def test_closed_water_outlasts_a_new_wind(at_sea, written):
    """As a file of version 2 may have it. The brush can only open it."""
    assert not any("search" in title for title in offered(at_sea.chart.findChild(PaintBar)))
    grid = at_sea.settle().case.grid
    cell = grid.cell_under(at_sea.document.tasking.orders[0].placement.rectangle.centre_nm)
    cells = (cell + np.arange(-2, 3) + grid.columns * np.arange(-2, 3)[:, None]).ravel()
    inside = grid.chart.projection.locate(complex(grid.chart.from_grid(grid.centres(cell))))
    at_sea.open(at_sea.case.with_cells("closed", cells, True))
    assert offered(at_sea.chart.findChild(PaintBar))[-1] == "Open to search"
    marks = at_sea.settle().case.marks
    old_grid = at_sea.case.grid

    at_sea.news("Weather", wind="180/35")
    case = at_sea.case
    assert case.grid != old_grid and case.marks == marks
    for order in at_sea.document.tasking.orders:
        assert not case.ensemble.waters.values_at("closed", order.placement.route.points_nm).any()

    at_sea.keys("Ctrl+0")
    assert "Closed" in written(at_sea.settle().chart)
    inside_px = at_sea.chart.port.position_to_px(inside)
    assert at_sea.chart.port.box.contains(point(inside_px))
    patch = at_sea.chart.grab(square_around(inside_px, 5).toRect()).toImage()
    lightness = [patch.pixelColor(x, 5).lightness() for x in range(10)]
    assert np.ptp(lightness) > 30  # a line of the hatching crosses it
