import pytest
from PySide6.QtTest import QTest

from tests.gui.planner import pause


def drawn(planner, plot):
    planner.settle()
    pause(100)  # plots are drawn from a timer, after the figures
    planner.until(lambda: plot.graph)
    plot.grab()
    return plot


def titles(analysis):
    return [analysis.list.item(row).text() for row in range(analysis.list.count())]


def test_the_pointer_reads_out_a_stop_and_a_click_shows_its_period(on_paper):
    plot = drawn(on_paper, on_paper.case_page.stopping_plot.plot)
    assert "2 beats period 1 by 0.290" in plot.caption.text()
    QTest.mouseMove(plot.surface, plot.point_px(1.3, 0.5))
    assert plot.readout.isVisible() and "period 1" in plot.readout.text() and "0.798" in plot.readout.text()
    assert plot.rect().contains(plot.readout.geometry())

    on_paper.click(plot.surface, plot.point_px(3.6, 0.5))
    assert on_paper.case_page.time_line.label.text() == "Period 4"
    on_paper.click(plot.surface, plot.point_px(0.4, 0.5))
    assert on_paper.view.period == 0


def test_a_pinned_plan_is_drawn_beside_the_current_one(on_paper):
    on_paper.keys("Ctrl+M")
    on_paper.select("Periods", "Worth", 1, 6)
    on_paper.type("10\n")
    current, pinned = drawn(on_paper, on_paper.case_page.stopping_plot.plot).graph.series
    assert (current.y[-1], pinned.y[-1]) == pytest.approx((2.28, 1.09), abs=0.005)

    on_paper.keys("Ctrl+M")
    assert len(drawn(on_paper, on_paper.case_page.stopping_plot.plot).graph.series) == 1


def test_a_click_on_a_charts_plots_moves_the_time_line(planner, raft):
    plots = planner.open(raft).drawer("Plots").plots
    chances = drawn(planner, plots["Chances"])
    planner.click(chances.surface, chances.point_px(5, 50))
    assert planner.view.period == 4

    survival = planner.case_page.set_up.survival
    planner.tab(planner.case_page.panels, "Set-up")
    period_h = raft.grid.chart.period_minutes / 60
    planner.click(drawn(planner, survival).surface, survival.point_px(15.5 * period_h, 50))
    assert planner.view.period == pytest.approx(15, abs=2)  # a raft's plot spans weeks, so a pixel is hours


def test_every_listed_study_has_an_answer(on_paper):
    analysis = on_paper.drawer("Analysis")
    assert len(titles(analysis)) == 6
    for title in titles(analysis):
        on_paper.study(title)
        on_paper.window.grab()
        assert analysis.table.rowCount() > 0


def test_a_chart_lists_its_own_studies_too(planner, raft):
    assert {"The manual method", "Finer cells"} < set(titles(planner.open(raft).drawer("Analysis")))


def test_a_click_on_the_tornado_varies_that_input_and_that_is_exported(on_paper, tmp_path):
    analysis = on_paper.study("What matters most")
    tornado = analysis.tornado
    tornado.grab()
    row = [swing.name for swing in tornado.tornado.swings].index("Death rate (q)")
    QTest.mouseMove(tornado.surface, tornado.point_px(0, row))
    assert "Death rate" in tornado.readout.text() and "(−0." in tornado.readout.text()
    on_paper.click(tornado.surface, tornado.point_px(0, row))
    assert on_paper.settle().case_page.analysis.study.header[0].startswith("Death rate")

    on_paper.choose(analysis.varied_input, "Detection")
    path = on_paper.settle().name_file(tmp_path / "sweep.csv")
    on_paper.press("Export CSV…")
    on_paper.settle()
    text = path.read_text("utf-8-sig")
    assert text.startswith("Detection") and "\n1,1.0879" in text


def test_a_stop_is_forced_from_its_row(on_paper):
    table = on_paper.study("When to stop").table
    on_paper.click_item(table, table.model().index(0, 0))
    on_paper.press("Force the selected stop")
    assert on_paper.figures() == ("0.798", "1")


def test_the_room_between_the_likely_and_the_hopeful_curve_is_shaded(planner, raft):
    planner.open(raft).tab(planner.case_page.panels, "Set-up")
    plot = drawn(planner, planner.case_page.set_up.survival)
    plan, likely, _ = plot.graph.series
    widest = (plan.y - likely.y).argmax()
    image = plot.surface.grab().toImage()
    inside = image.pixelColor(plot.point_px(plan.x[widest], (plan.y[widest] + likely.y[widest]) / 2))
    outside = image.pixelColor(plot.point_px(plan.x[-10], 90))
    assert inside.green() > inside.red() + 10
    assert outside.green() == pytest.approx(outside.red(), abs=5)
