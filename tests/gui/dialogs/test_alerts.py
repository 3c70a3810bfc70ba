"""Alerts are pasted into the start's form and under Log."""

from PySide6.QtWidgets import QApplication

from survsearch.case.log import ClueReported
from survsearch.operations.examples import BEACON_ALERT, example
from survsearch_gui.dialogs.starts.alert_form import AlertForm
from survsearch_gui.dialogs.starts.kind_form import Context


def test_a_saved_alert_reopens_unchanged_and_a_further_one_is_pasted(planner):
    case = example("beacon")
    case = case.changed(incident=case.incident.changed(n_paths=200, hours=4), units=()).derived()
    form = AlertForm(Context(planner.window.state))
    form.show_start(case.incident.starts[1])
    assert form.starts() == (case.incident.starts[1],)

    planner.open(case)
    planner.menu("Log", "Beacon alert")
    QApplication.clipboard().setText(
        BEACON_ALERT.replace("0542", "0720").replace("48 52.0 N 007", "50 00.0 N 016")
    )
    planner.click(planner.dialog.form.entries["text"].box.viewport())
    planner.keys("Ctrl+V")
    planner.press("OK")
    [entry] = planner.settle().case.log.standing(ClueReported).values()
    assert len(entry.alert_positions) == 2
