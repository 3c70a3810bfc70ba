import re
from datetime import UTC, datetime
from itertools import pairwise

import pytest

from survsearch.allocation.availability import Availability
from survsearch.allocation.departures.rules import TripRules
from survsearch.analysis.results import advance
from survsearch.analysis.waiting import with_first_at_once
from survsearch.case.units import CraftUnit
from survsearch.notation.numbers import chance
from survsearch.notation.times import HOUR
from survsearch.operations import order_edits, sortie_edits, unit_edits
from survsearch.reports.remarks import remarks_on
from tests.builders import based, case_with, random_incident, said, tasked, unit_on

ALERT = datetime(2026, 12, 12, 3, tzinfo=UTC)
SUNRISE = ALERT + 6 * HOUR  # roughly, at 45° N 20° W


def boat(name="Boat", n_trips=1):
    return based("small-boat", (45.2, -20), 5, n_trips, ALERT, name)


def in_december(*units):
    return case_with(*units, start=ALERT, hours=18, error_nm=6)


def trips_of(case):
    return [Availability(case).trips(unit) for unit in case.units]


@pytest.fixture(scope="module")
def two_boats():
    return in_december(boat(), boat("Second", n_trips=2))


def test_the_first_boat_goes_at_once_and_the_offer_to_wait_is_what_waiting_gives():
    case = in_december(boat())
    results = advance(case, advance(case, None))
    assert results.tasking.orders[0].sortie.trip.away.start == ALERT + HOUR / 2
    assert results.waiting is None, "the orders must not wait for it"

    [offer] = [remark for remark in remarks_on(advance(case, results)) if remark.remedy == "wait"]
    before = results.tasking.score.probability_found_alive
    patient = tasked(with_first_at_once(case, is_on=False))
    after = patient.score.probability_found_alive
    assert after > 1.5 * before
    assert offer.gist.endswith(f"would raise found alive from {chance(before)} to {chance(after)}.")
    assert abs(patient.orders[0].sortie.start - SUNRISE) <= 1.5 * HOUR
    assert patient.orders[0].sortie.trip.away.start.minute % 5 == 0


def test_a_second_unit_is_not_sent_into_the_dark_and_is_told_why():
    case = in_december(boat(), boat("Second"))
    [first], [second] = trips_of(case)
    assert first.away.start == ALERT + HOUR / 2
    assert second.start > SUNRISE - 1.5 * HOUR
    assert re.search("Second waits for (first |day)light", said(case, "sorties"))


def test_typed_windows_are_never_moved():
    case = with_first_at_once(in_december(unit_on("small-boat", (1, 4), start=ALERT)), is_on=False)
    assert Availability(case).windows(case.units[0]) == list(case.units[0].craft.windows)


def test_no_wish_breaks_notice_turnaround_or_rest(two_boats):
    case = unit_edits.add_craft(two_boats, CraftUnit.preset("helicopter"))
    rules = TripRules(case)
    too_soon = (ALERT, ALERT, ALERT)
    first, second = rules.outings(case.units[1], too_soon)
    assert first.departure == ALERT + HOUR / 2
    assert second.departure == first.trip.away.end + HOUR
    for earlier, later in pairwise(rules.outings(case.units[2], too_soon)):
        assert later.trip.start >= earlier.trip.end + HOUR


def test_departures_stay_put_when_an_order_is_issued_or_an_area_is_locked(two_boats):
    tasking = tasked(two_boats)
    for order in tasking.orders:
        assert trips_of(order_edits.issued(tasking, [order])) == trips_of(two_boats)
        locked = sortie_edits.with_area(tasking, order.sortie, order.placement.rectangle)
        assert trips_of(locked) == trips_of(two_boats)


def test_a_locked_area_keeps_its_time_through_an_edit_that_would_move_it():
    case = in_december(boat(), boat("Second"))
    tasking = tasked(case)
    order = tasking.orders[-1]
    locked = sortie_edits.with_area(tasking, order.sortie, order.placement.rectangle)
    good_at_night = case.units[1].with_craft(night_width_nm={"raft-deep": 8})
    edited = sortie_edits.without_loose_areas(unit_edits.replace_units(locked, {1: good_at_night}))
    assert trips_of(edited)[1] == trips_of(case)[1]
    assert trips_of(edited.changed(areas=()))[1][0].start < order.sortie.trip.start


def test_a_later_departure_does_not_flap_as_the_clock_ticks():
    case = in_december(boat(), boat("Second"))
    departures = {
        trips_of(case.changed(now=ALERT + minutes * HOUR / 60))[1][0].away.start for minutes in (1, 7, 16)
    }
    assert len(departures) == 1


def test_a_unit_that_is_added_moves_no_earlier_departure():
    case = random_incident(5)
    before = trips_of(case.changed(units=case.units[:3]))
    assert trips_of(case.changed(units=case.units[:4]))[:3] == before


def test_the_score_overrules_an_estimate_that_would_hold_a_boat_back_for_nothing(monkeypatch):
    noon = ALERT + 8 * HOUR
    lone = based("small-boat", (45.2, -20), 5, 1, noon, "Boat")
    case = with_first_at_once(case_with(lone, start=noon, hours=18, error_nm=6), is_on=False)

    def after_dark(timetable, number, current, stakes, closes):
        return timetable._tried((noon + 8 * HOUR,), (), stakes)._replace(gain=1.0)

    monkeypatch.setattr("survsearch.allocation.departures.choice._Timetable._best_for_trip", after_dark)
    [[trip]] = trips_of(case)
    assert trip.away.start == noon + HOUR / 2
