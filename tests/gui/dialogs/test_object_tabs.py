import pytest

from survsearch.notation.times import HOUR
from tests.gui.dialogs.test_incident import start_incident


def add_change(planner, tabs, kind, **texts):
    planner.click(tabs.pages[tabs.forms[tabs.currentIndex()]].may_become)
    form = tabs.forms[-1]
    planner.fill(tabs.pages[form].change, **texts)
    form.entries["leeway"].setFocus()
    planner.keys("Ctrl+A")
    planner.type(f"{kind}\t")
    return tabs.pages[form].change


def test_a_change_is_typed_in_clock_times_refused_with_its_cause_and_removed(planner):
    dialog = start_incident(planner, time="102200Z JUN 26")
    add_change(planner, dialog.objects, "skiff", earliest="2300", latest="0200", chance="sure")
    last = add_change(planner, dialog.objects, "person", earliest="0100", latest="0400", chance="3")
    planner.press("Make the plan")
    assert "1 in 3" in dialog.fault.text()

    planner.fill(last, chance="1 in 3")
    planner.press("Make the plan")
    case = planner.settle().case
    first, second = case.changes.values()
    assert [(change.latest - case.began) / HOUR for change in (first, second)] == [4, 6]
    assert (second.before, second.chance) == (1, pytest.approx(1 / 3))

    planner.keys("F4")
    tabs = planner.dialog.objects
    assert tabs.records() == case.objects
    tab_bar = tabs.tabBar()
    sides = tab_bar.ButtonPosition
    planner.click(tab_bar.tabButton(1, sides.RightSide) or tab_bar.tabButton(1, sides.LeftSide))
    planner.press("Make the plan")
    assert planner.settle().case.changes == {1: second.changed(before=0)}
    assert planner.case.leeway_keys == ["raft-deep", "piw"]
