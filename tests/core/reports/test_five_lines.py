"""An order can be read over the radio: its times, its conditions and its five lines."""

import re
from datetime import timedelta

import pytest

from survsearch.analysis.results import Results
from survsearch.case.searches import Briefing
from survsearch.drift.flows.tide import Tide
from survsearch.notation.speech import spoken, spoken_area_name
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.reports.action_plan import message_text
from survsearch.reports.five_lines import five_lines, five_lines_text
from tests.builders import MORNING, as_inspected, at, based, case_with, constant, tasked, unit_on
from tests.inspector import faults_of


@pytest.fixture(scope="module")
def tasking():
    """A helicopter from 09:07 to 10:03, and again in the evening, in a tide that turns at 09:36."""
    tide = Tide(flood_toward_deg=30, peak_kn=2, peak_flood=at(0.5))
    helicopter = unit_on("helicopter", (3 + 7 / 60, 4 + 3 / 60), (11, 11.5))
    case = case_with(helicopter, current=constant("current", "calm").changed(tide=tide), n_paths=100)
    return tasked(case.changed(briefing=Briefing(craft="Yacht, 9 m (white) & blue", channels="16/67")))


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("33-05.10S/151-20.00E", "33 degrees 05.10 minutes south, 151 degrees 20.00 minutes east"),
        ("2.0 × 10.0 NM on 005T", "2.0 by 10 miles on 005 degrees"),
        ("1.00 NM (mean); 100 ft", "1 mile, mean, 100 feet"),
        ("8 kn, for a 1.8 m sea", "8 knots, for a 1.8 metre sea"),
        ("keep to safe ground: cliffs are not known", "keep to safe ground. Cliffs are not known"),
        ("3 Feb 23:50 to 4 Feb 00:20 UTC", "3 February, 2350 to 4 February, 0020 UTC"),
    ],
)
def test_symbols_are_respelled_as_they_are_said(written, said):
    assert spoken(written) == said


def test_an_amendment_is_named_in_the_spelling_alphabet():
    assert spoken_area_name("B-12A") == "Bravo 12 Alfa"


def test_a_typed_arrival_is_kept_and_the_end_is_rounded_down(tasking):
    order = tasking.orders[0]
    assert f"{order.start:%H:%M} {order.end:%H:%M}" == "09:07 10:00"
    assert order.waypoints[-1].time <= order.end


def test_a_locked_area_of_an_older_file_keeps_all_its_time(tasking):
    order = tasking.orders[0]
    area = order.placement.rectangle.as_area(order.sortie.key, order.projection, locked=True)
    older = order.case.changed(
        areas=[area.changed(is_rounded=False, widest_spacing_nm=None, pattern="sweep")]
    )
    assert tasked(older).orders[0].placement.hours_free == pytest.approx(56 / 60)


def test_a_unit_that_hurries_from_its_base_loses_no_minute():
    boat = based("small-boat", (45.0, -20.1), endurance_h=2, n_trips=1, start=MORNING + timedelta(minutes=2))
    tasking = tasked(case_with(boat, n_paths=100, error_nm=0.5))
    order = tasking.orders[0]
    assert "leave by 06:32" in order.terms["Transit in"]
    assert order.start - at(32 / 60) <= timedelta(minutes=order.placement.approach.minutes + 5)
    assert not list(faults_of(*as_inspected(tasking)))


def test_the_conditions_are_those_of_the_orders_own_time(tasking):
    morning, evening = (order.terms for order in tasking.orders)
    assert morning["Wind"] == "from 270T at 12 kn"
    # 2 cos(2π × 2.617 h / 12.42 h) = 0.49, and a quarter of the period after 06:30 is 09:36.
    assert morning["Stream"].startswith("sets 030T at 0.5 kn, turns at 09:35, sets 210T at 0.4 kn")
    assert evening["Stream"].startswith("sets 030T at 1.1 kn")
    # At 45N on 10 June the sun sets 7 h 46 min after noon, which is at 13:19 UTC at 20W.
    assert morning["Sun"] in ("sunset 21:00", "sunset 21:05")


def test_the_five_lines_have_no_symbols_and_are_in_the_message(tasking):
    lines = five_lines(tasking.orders[0])
    assert len(lines) == 5
    assert all(re.fullmatch(r"[\w ,.'-]+", line.text) for line in lines)
    assert "Yacht, 9 metres, white, and blue" in lines[1].text

    message = " ".join(message_text(Results(tasking.allocation, tasking), tasking, MORNING).split())
    assert all(line.text in message for line in lines)


def test_aircraft_over_the_same_water_are_told_of_each_other():
    units = unit_on("helicopter", (3, 3.5)), unit_on("fixed-wing", (3, 3.5))
    helicopter, fixed_wing = map(five_lines_text, tasked(case_with(*units, n_paths=100)).orders)
    assert "500 feet below Fixed wing" in helicopter
    assert "500 feet above Helicopter" in fixed_wing


def test_an_issued_order_is_read_as_it_was_issued(tasking):
    order = tasking.orders[0]
    case = issued(tasking, [order])
    later = tasked(case.changed(conditions=case.conditions.changed(visibility_nm=1))).orders[0]
    assert (five_lines_text(later), later.end) == (five_lines_text(order), order.end)


def test_a_unit_that_has_been_away_has_no_transit_from_its_last_area(tasking):
    morning, evening = tasking.orders
    assert "Transit in" not in evening.terms

    [after_a_report] = tasked(reported(tasking.allocation.case, morning, Deviation())).orders
    assert "Transit in" not in after_a_report.terms
    assert after_a_report.start == at(11)

    before_an_order = tasked(issued(tasking, [evening])).orders[0]
    assert "Transit out" not in before_an_order.terms
