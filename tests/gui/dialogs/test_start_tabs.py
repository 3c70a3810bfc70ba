"""The keyboard's way through a start's tab, and the tabs of a saved alert."""

import pytest
from PySide6.QtWidgets import QApplication

from survsearch.operations.examples import BEACON_ALERT, example
from survsearch_gui.dialogs.incident_dialog import IncidentDialog
from survsearch_gui.dialogs.starts.kinds import KIND_FORMS


def test_tab_goes_from_the_kind_through_its_rows_in_order(planner):
    planner.keys("Ctrl+N")
    start_form = planner.dialog.starts.forms[0]
    for kind in (*KIND_FORMS[1:], *KIND_FORMS[:2]):
        planner.choose(start_form.choice.entries["kind"].combo, kind.title)
        entries = start_form.kind_form.entries
        visited = []
        for _ in range(len(entries) + 3):  # a row may have a few stops
            planner.keys("Tab")
            visited += [name for name in entries if entries[name].isAncestorOf(QApplication.focusWidget())]
        assert list(dict.fromkeys(visited)) == [name for name in entries if entries[name].isVisible()], kind
        assert not start_form.isAncestorOf(QApplication.focusWidget()), (kind, visited)


def test_a_new_text_replaces_both_positions_of_a_saved_alert(planner):
    case = example("beacon")
    case = case.changed(incident=case.incident.changed(n_paths=200, hours=4), units=()).derived()
    planner.open(case)
    dialog = IncidentDialog(planner.state, case)
    dialog.open()
    saved = case.incident.starts
    assert dialog.starts.starts() == saved

    QApplication.clipboard().setText(BEACON_ALERT.replace("48 52.0 N", "48 55.0 N"))
    planner.click(dialog.starts.forms[0].kind_form.entries["text"].box.viewport())
    planner.keys("Ctrl+A", "Ctrl+V")
    starts = dialog.starts.starts()
    assert [start.name for start in starts] == [start.name for start in saved]
    assert [start.weight for start in starts] == pytest.approx([start.weight for start in saved])
    assert {start.points for start in starts} != {start.points for start in saved}
