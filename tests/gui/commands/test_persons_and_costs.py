"""The number of persons and the cost of an hour, as a planner types them."""

import pytest

from survsearch_gui.dialogs.unit_dialog import UnitDialog
from tests.builders import case_with


def test_two_of_three_are_found_and_the_sitrep_counts_the_rest(planner, tmp_path):
    planner.open(case_with(n_paths=300).changed(n_persons=3))
    planner.news("Found", position="45-01N/019-59W", time="0700", n_found="2")
    assert "1 of 3 persons still missing" in planner.dialog.text()
    planner.press("OK")
    assert planner.settle().document.tasking.orders
    assert "1 of 3 persons" in planner.export("SITREP", tmp_path / "sitrep.txt").read_text()


def test_a_cost_is_typed_as_odds(planner):
    planner.open(case_with(n_paths=300))
    dialog = UnitDialog(planner.window.state, planner.case, 0)
    dialog.open()
    assert dialog.general.entries["risk_per_hour"].line.text() == "1 in 1,000"
    planner.fill(dialog.general, risk_per_hour="1 in 250\n")
    assert planner.settle().case.units[0].craft.risk_per_hour == pytest.approx(0.004)
