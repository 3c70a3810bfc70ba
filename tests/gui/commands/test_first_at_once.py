from survsearch.operations import order_edits
from survsearch_gui.panels.orders import OrdersPanel
from tests.builders import case_with, tasked, unit_on
from tests.core.allocation.test_departures import boat, in_december


def test_the_wait_button_gives_the_figure_that_it_offered_and_can_be_taken_back(planner):
    planner.open(in_december(boat()))
    box = planner.window.findChild(OrdersPanel).first_at_once
    at_once = planner.figures()[0]
    offer = planner.advice()
    assert box.isChecked()

    planner.press("Wait")
    planner.settle()
    assert not box.isChecked()
    assert f"would raise found alive from {at_once} to {planner.figures()[0]}" in offer
    assert "Boat waits for" in planner.advice()

    planner.keys("Ctrl+Z")
    planner.until(box.isChecked)
    assert planner.case.timing.sends_first_at_once

    planner.click(box)
    assert not planner.case.timing.sends_first_at_once


def test_the_switch_is_shown_only_where_it_can_change_the_orders(planner):
    def is_shown(case):
        planner.open(case).settle()
        return planner.window.findChild(OrdersPanel).first_at_once.isVisible()

    open_times = in_december(boat())
    assert is_shown(open_times)
    assert not is_shown(case_with(unit_on("helicopter", (5, 6)), n_paths=200))
    tasking = tasked(open_times)
    assert not is_shown(order_edits.issued(tasking, tasking.orders[:1]))
