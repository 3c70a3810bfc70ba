"""The chart goes to each of a case's far-apart places."""

from survsearch_gui.drawing.canvas import point
from tests.core.sorties.test_far_apart import EAST, EAST_UNIT, WEST, WEST_UNIT, case_at


def test_the_chart_opens_on_the_first_order_and_goes_to_each_place(planner):
    case = case_at([WEST, EAST], WEST_UNIT, EAST_UNIT)
    planner.open(case)
    buttons = planner.case_page.site_buttons

    def in_view():
        port = planner.chart.port
        flatten = case.grid.chart.projection.flatten
        return [place for place in (WEST, EAST) if port.box.contains(point(port.nm_to_px(flatten(*place))))]

    assert in_view() == [WEST]
    planner.click(next(button for button in buttons.buttons if "W (" in button.text()))
    assert in_view() == [EAST]
    planner.click(buttons.all_button)
    assert in_view() == [WEST, EAST]
