"""A unit is not left idle without cause, and is given no order that its crew would think needless."""

from datetime import UTC, datetime
from itertools import pairwise

from survsearch.allocation.allocation import allocate
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.notation.times import HOUR
from survsearch.operations.passing_ships import add_passing_ship
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.router import Router
from survsearch.sorties.tasking import assign_areas
from tests.builders import as_inspected, case_with, tasked, unit_on
from tests.crew_cases import entered
from tests.inspector import faults_of
from tests.random_incidents import mixed_incident

NOON = datetime(2026, 7, 10, 12, tzinfo=UTC)


def kayak_among_islands(position, wind, hours):
    start = PositionStart(points=(position,), error_nm=0.5, earliest=NOON)
    conditions = {"water_temperature_c": 17}
    return entered(
        start, ["kayak"], conditions, {"Lifeboat": 30}, wind=wind, current="calm", n_paths=300, hours=hours
    )


def orders_of(tasking, name):
    return [order for order in tasking.orders if order.sortie.unit.name == name]


def longest_gap(orders):
    return max(later.start - earlier.end for earlier, later in pairwise(orders))


def test_a_lifeboat_whose_areas_are_all_small_is_not_idle_for_hours():
    tasking = tasked(kayak_among_islands((59.40, 18.70), "220/12", hours=9))
    assert longest_gap(tasking.orders) <= 1.25 * HOUR


def test_a_volunteer_gets_no_further_short_order_and_keeps_no_water_from_the_lifeboat():
    case = kayak_among_islands((59.30, 18.80), "300/10", hours=9)
    tasking = tasked(add_passing_ship(case, "Yacht", (59.27, 18.90), 6, "small-boat"))
    assert all(order.end - order.start >= 0.75 * HOUR for order in orders_of(tasking, "Yacht")[1:])
    reasons = [left.reason for left in tasking.left_out if left.sortie.unit.name == "Lifeboat"]
    assert not any("no room" in reason for reason in reasons)


def test_a_sweep_that_cannot_be_routed_is_tried_elsewhere(monkeypatch):
    allocation = allocate(case_with(unit_on("patrol-vessel", (3, 5)), error_nm=15))
    [usual] = assign_areas(allocation).orders
    best_water = usual.placement.rectangle
    place = Router._place

    def refusing(router, sortie, rectangle, stops):
        if abs(rectangle.centre_nm - best_water.centre_nm) < 1:
            raise Unroutable("the water there is too narrow")
        return place(router, sortie, rectangle, stops)

    monkeypatch.setattr(Router, "_place", refusing)
    monkeypatch.setattr("survsearch.sorties.area_choice.patterns_for", lambda craft: [])
    [moved] = assign_areas(allocation).orders
    assert moved.chances.pos > 0.3 * usual.chances.pos


def test_a_lone_unit_is_not_told_of_other_units():
    tasking = tasked(case_with(unit_on("helicopter", (3, 4), risk_per_hour=5)))
    [left] = tasking.left_out
    assert "does not pay" in left.reason and "other units" not in left.reason


def test_an_overdue_voyage_opens_with_a_track_line_in_the_dark():
    dusk = datetime(2026, 9, 6, 19, tzinfo=UTC)
    points = ((50.1, -5.45), (49.9, -6.0), (51.6, -8.4), (51.4, -9.7))
    start = VoyageStart(points=points, earliest=dusk - 43 * HOUR, latest=dusk - 3 * HOUR)
    case = entered(
        start,
        ["skiff"],
        {},
        {"Helicopter": 45},
        now=dusk,
        wind="230/15",
        current="60/0.2",
        hours=72,
        n_paths=400,
    )
    first = tasked(case).orders[0]
    assert first.placement.rectangle.code == "TSN"
    assert any("a light or a flare" in text for text in first.explanations)


def test_the_first_helicopter_waits_downstream_of_a_zone_and_a_hopeless_late_order_is_put_off():
    tasking = tasked(mixed_incident(68))
    assert tasking.orders[0].chances.pos > 0.3
    assert not list(faults_of(*as_inspected(tasking)))
    assert any("almost nil" in left.reason for left in tasking.left_out)
