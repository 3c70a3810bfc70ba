"""The Our waters window, the incident form's level, and the offer when a case closes."""

from survsearch.drift.buoy import Buoy
from survsearch.operations.buoy_edits import with_buoys
from survsearch.operations.our_waters import past_buoys_in
from survsearch_gui.settings import past_buoys_file
from survsearch_gui.widgets.basic import Label
from tests.builders import case_with
from tests.core.drift.test_learning import days_at, northward, write_tracks


def test_added_tracks_set_the_level_as_the_position_is_typed(planner, tmp_path):
    planner.menu("File", "Our waters")
    waters = planner.settle().dialog
    planner.name_file(write_tracks(tmp_path / "buoys.csv", days_at(0.6, 40)))
    planner.press("Add tracks…")
    planner.until(lambda: "40.0 buoy-days" in waters.holdings.text())
    assert "days left out" in waters.findings.toPlainText()
    planner.settle().press("Close")

    planner.menu("File", "New incident")
    form = planner.dialog
    for position, words in (("45N 20W", "From 40 buoy-days"), ("27N 79.7W", "Strong stream")):
        planner.fill(form.starts.forms[0].kind_form, position=position)
        assert any(label.text().startswith(words) for label in form.sea.findChildren(Label))
    planner.press("Cancel")


def test_a_closing_case_offers_its_buoy(planner):
    case = case_with(n_paths=100, hours=6)
    planner.open(with_buoys(case, [Buoy(**northward([0.4] * 7)._asdict())]).case)
    planner.settle().menu("Log", "Found")
    planner.fill(planner.dialog.form, position="45N 20W")
    planner.press("OK")
    planner.settle().press("Add them")
    planner.until(past_buoys_file().exists)
    assert past_buoys_in(past_buoys_file()).n_fixes.tolist() == [8]
