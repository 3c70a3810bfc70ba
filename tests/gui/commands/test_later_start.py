import json

import pytest

from survsearch_gui.cli import main
from tests.builders import case_with


def test_a_stray_sighting_becomes_a_start_and_a_miss_moves_the_odds(planner):
    planner.open(case_with(n_paths=300, hours=6))
    planner.news("Sighting", position="46N/020W", time="0700")
    assert "as a start" in planner.settle().dialog.text()
    planner.press("OK")

    planner.menu("Log", "Another start")
    planner.fill(planner.dialog.starts.forms[0].shared, name="Seen by the ferry")
    planner.press("OK")
    assert "Seen by the ferry: 90 %" in planner.settle().dialog.text()
    planner.press("OK")

    planner.settle().sortie(0)
    planner.press("Nothing found…")
    planner.press("OK")
    assert "Seen by the ferry: 90 % → " in planner.settle().dialog.text()
    planner.press("OK")


def test_the_command_line_adds_a_start_and_prints_the_odds(tmp_path, capsys):
    file = str(tmp_path / "case")
    drift = "drift --position 45N/20W --object raft-deep --wind 270/12 --hours 6 --paths 300 --time"
    main([*drift.split(), "2026-06-10T06:00Z", "-o", file])
    start = "start --position 45.5N/20W --time 0500 --weight 40% --name Flare --object piw"
    main(["log", file, *start.split()])
    assert "Flare: 40 %" in capsys.readouterr().out

    main(["solve", file, "--json"])
    assert json.loads(capsys.readouterr().out)["starts"] == [
        {"name": "Start 1 (position)", "probability": pytest.approx(0.6)},
        {"name": "Flare", "probability": pytest.approx(0.4)},
    ]
