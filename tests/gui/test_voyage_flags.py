"""The flags of an overdue voyage and of a person overboard."""

from datetime import UTC, datetime

from survsearch.operations.opening import open_case
from survsearch_gui.cli import main

WEATHER = ["--object", "piw", "--wind", "240/10", "--paths", "100"]


def drifted(tmp_path, text, flag, *more):
    (tmp_path / "in.csv").write_text(text)
    output = tmp_path / "out.survsearch"
    assert not main(["drift", flag, str(tmp_path / "in.csv"), *more, *WEATHER, "-o", str(output)])
    return open_case(output, [])


def test_a_voyage_of_days_is_planned_from_its_end(tmp_path):
    case = drifted(
        tmp_path, "lat,lon\n45,-30\n50,-30", "--route", "--speed", "5", "--time", "2026-06-01 00:00Z"
    )
    assert abs(case.now - datetime(2026, 6, 3, 12, tzinfo=UTC)).total_seconds() < 600
    assert case.incident.hours == 85


def test_a_fall_is_planned_from_the_missed_time(tmp_path):
    track = "time,lat,lon\n2026-06-01 00:00Z,45,-30\n2026-06-01 06:00Z,46,-30"
    case = drifted(tmp_path, track, "--track", "--time", "2026-06-01 01:00Z", "--missed", "2026-06-01 03:00Z")
    assert case.now == datetime(2026, 6, 1, 3, tzinfo=UTC)
    assert round(case.incident.starts[0].points[-1][0], 2) == 45.5
