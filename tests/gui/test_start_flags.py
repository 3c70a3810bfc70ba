"""Starts of several kinds on the command line, at first and in the log."""

import re
import shlex
from datetime import UTC, datetime

import pytest

from survsearch.case.file import save_case
from survsearch.case.log import ClueReported
from survsearch.drift.starts.overdue import passage_through
from survsearch.operations.opening import open_case
from survsearch_gui.cli import main
from tests.alert_texts import message
from tests.builders import said, tasked

DRIFT = "drift --object raft-deep --wind 240/10 --paths 200 -o case"
TRACK = "time,lat,lon\n2026-09-14 00:00Z,45,-30\n2026-09-14 08:00Z,46,-30"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.txt").write_text(text)
        assert not main(shlex.split(line))
        return open_case("case")

    return run


def test_a_later_alert_resolves_a_pair_beside_a_logged_start_a_sighting_and_a_capsize(run):
    pair = "DOPPLER A - 45 00.0 N 020 00.0 W PROB 70 PERCENT\nDOPPLER B - 45 30.0 N 024 00.0 W PROB 30"
    case = run(f"{DRIFT} --hours 6 --alert first.txt --becomes piw@1..2:1/2", first=message(pair))
    assert [start.weight for start in case.incident.starts] == pytest.approx([0.7, 0.3])

    run("log case start --position '44N 020W' --time 0130")
    run("log case sighting --position '45-30N 024W' --time 0230")
    case = run("log case alert next.txt", next=message("DOA - 45 31.0 N 023 58.0 W", clock="0400"))
    assert len(case.log.standing(ClueReported)) == 2
    assert case.shares()[case.sampled.start_of_each == 1].sum() > 0.99


def test_a_position_may_be_given_from_a_town(run):
    case = run(f"{DRIFT} --hours 3 --position '6 NM S of Penzance' --time 2026-09-14T01:00Z")
    assert case.incident.starts[0].points[0] == pytest.approx((50.02, -5.54), abs=0.01)


def test_a_missed_time_needs_no_date(run):
    case = run(f"{DRIFT} --track ship.txt --time 2026-09-14T01:00Z --missed 0700", ship=TRACK)
    assert case.now == datetime(2026, 9, 14, 7, tzinfo=UTC)


def test_a_logged_fall_or_voyage_holds_nothing_that_is_still_to_come(run):
    run(f"{DRIFT} --hours 8 --position '45N 030W' --time 2026-09-14T01:00Z")
    case = run("log case start --track ship.txt --time 0100 --missed 0400", ship=TRACK)
    assert case.planned_from == datetime(2026, 9, 14, 4, tzinfo=UTC)
    case = run("log case start --route ship.txt --time 0000 --speed 5")
    assert case.known_incident.starts[-1].last_moment == case.planned_from


def test_opening_a_voyage_finds_its_way_even_if_it_has_no_speed(run):
    case = run(f"{DRIFT} --route way.txt --speed 20 --time 2026-09-14T01:00Z", way="lat,lon\n45,-30\n46,-30")
    [start] = case.incident.starts
    start = start.changed(speed=None, latest=start.last_moment)
    save_case(case.changed(incident=case.incident.changed(starts=[start])).derived(), "case")
    passage_through.cache_clear()
    open_case("case")
    assert passage_through.cache_info().currsize == 1


def test_an_order_for_another_start_is_no_first_light_search_of_a_flare(run):
    flare = "--flare '45N 020W' --bearing 170 --elevation 2..4 --time 2026-09-14T03:00Z"
    assert "first light, Mon 14 Sep" in said(run(f"{DRIFT} --hours 8 {flare}"))

    case = run("log case start --position '46N 020W' --time 0300 --weight 100000 --position-error 20")
    text = said(case)
    over_flare = [order.name for order in tasked(case).orders if order.route[0][0] < 45.3]
    named = re.findall(r"A-\d", "".join(re.findall(r"unexplained flare.*?\.", text)))
    assert set(named) <= set(over_flare)
    assert named or "no order covers it" in text
