import pytest
import shapely

from survsearch.case.file import load_case, save_case
from survsearch.notation.times import HOUR
from survsearch.operations import order_edits, sortie_edits
from survsearch.reports.sortie_cards import Stage, sortie_cards
from tests import crew_cases
from tests.builders import MORNING, as_inspected, case_with, tasked, unit_on
from tests.inspector import best_water, faults_of


def overlap(one, other):
    return shapely.Polygon(one.corners).intersects(shapely.Polygon(other.corners))


def orders_of(tasking, name):
    return [order for order in tasking.orders if order.sortie.unit.name == name]


def as_seen(tasking):
    return [(order.name, order.start, order.end, order.route) for order in tasking.orders]


def air_search(**fixed_wing):
    units = [unit_on("fixed-wing", (2, 6), **fixed_wing), unit_on("helicopter", (3, 5))]
    return tasked(case_with(*units, error_nm=15, n_paths=600))


@pytest.fixture(scope="module")
def swimmer():
    return tasked(crew_cases.swimmer(400))


def test_the_first_aircraft_at_a_sinking_goes_to_the_best_water():
    tasking = tasked(crew_cases.sinking(600))
    first = tasking.orders[0]
    assert first.sortie.unit.name == "Fixed wing" and first.chances.poc > 0.3
    assert orders_of(tasking, "Helicopter") and orders_of(tasking, "Merchant vessel")
    assert not list(best_water.faults_of(*as_inspected(tasking)))


def test_a_fixed_wing_stays_above_a_helicopter_by_what_is_set_and_both_are_told():
    tasking = air_search(above_helicopters_ft=1000)
    units, sorties = as_inspected(tasking)
    assert [sortie["altitude_ft"] for sortie in sorties] == [1500, 500]
    assert overlap(*tasking.orders) and not list(best_water.faults_of(units, sorties))

    sorties[1]["notes"] = []
    assert "do not both state" in next(best_water.faults_of(units, sorties))
    sorties[0]["altitude_ft"] = 1000
    assert "not far enough above" in next(best_water.faults_of(units, sorties))


def test_with_that_turned_off_their_areas_keep_apart():
    tasking = air_search(above_helicopters_ft=None)
    assert orders_of(tasking, "Helicopter") and tasking.orders[0].chances.poc > 0.3
    assert not list(faults_of(*as_inspected(tasking)))


def test_an_aircraft_holds_the_best_water_until_a_better_one_arrives():
    slow = unit_on("helicopter", (5, 8), name="Slow", speed_kn=40)
    fast = unit_on("helicopter", (6, 9), name="Fast", speed_kn=120)
    tasking = tasked(case_with(slow, fast, error_nm=12, n_paths=600))
    first = tasking.orders[0]
    assert first.sortie.end == MORNING + 6 * HOUR
    assert overlap(first, orders_of(tasking, "Fast")[0])
    assert not list(faults_of(*as_inspected(tasking)))


def test_each_unit_that_is_added_raises_the_reward_or_leaves_it():
    units = [
        unit_on("helicopter", (3, 5)),
        unit_on("small-boat", (2, 6)),
        unit_on("merchant-vessel", (4, 7)),
        unit_on("helicopter", (4, 5), name="Second"),
    ]
    case = case_with(*units, error_nm=6, n_paths=400)
    rewards = [tasked(case.changed(units=units[:count])).score.expected_reward for count in (1, 2, 3, 4)]
    assert rewards == sorted(rewards)


def test_a_unit_that_finds_nothing_moves_no_area():
    case = case_with(unit_on("helicopter", (3, 5)), unit_on("small-boat", (4, 9)), error_nm=6, n_paths=400)
    costly = unit_on("fixed-wing", (6, 7), risk_per_hour=5)
    assert as_seen(tasked(case.changed(units=(*case.units, costly)))) == as_seen(tasked(case))


def test_time_that_a_pattern_leaves_goes_to_a_further_area(swimmer):
    assert any(order.sortie.cut_from for order in swimmer.orders)
    assert not list(best_water.faults_of(*as_inspected(swimmer)))


def test_cut_sorties_stay_as_seen_when_one_is_issued_or_locked(swimmer, tmp_path):
    part = next(order for order in swimmer.orders if order.sortie.cut_from)
    locked = sortie_edits.with_area(swimmer, part.sortie, part.placement.rectangle)
    save_case(order_edits.issued(swimmer, [part]), tmp_path / "issued.survsearch")
    for case in (locked, load_case(tmp_path / "issued.survsearch")):
        assert as_seen(tasked(case)) == as_seen(swimmer)


def test_a_sortie_is_listed_from_the_same_time_once_it_is_reported(swimmer):
    order = next(order for order in swimmer.orders if order.start > order.sortie.start)
    after = tasked(order_edits.reported(swimmer.allocation.case, order, order_edits.Deviation()))
    [card] = [card for card in sortie_cards(after) if card.stage is Stage.REPORTED]
    assert card.times.startswith(f"{order.start:%a %H:%M}–")
