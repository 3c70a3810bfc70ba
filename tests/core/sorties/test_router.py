"""Orders that a crew can carry out."""

import re
from datetime import UTC, datetime

import numpy as np
import pytest
import shapely

from survsearch.allocation.schedule import sorties_of
from survsearch.analysis.results import Results
from survsearch.case.conditions import SomeConditions
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.notation.times import HOUR
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.operations.unit_edits import with_default_units
from survsearch.operations.weather_edits import with_weather
from survsearch.reports.action_plan import message_text
from tests.builders import (
    MORNING,
    as_inspected,
    at,
    based,
    case_with,
    constant,
    random_incident,
    said,
    tasked,
    unit_on,
)
from tests.inspector import faults_of
from tests.inspector.basics import distance_nm, is_ashore

DECEMBER = datetime(2026, 12, 10, 18, tzinfo=UTC)


def patterns(tasking):
    return [order.placement.rectangle.code for order in tasking.orders]


@pytest.mark.parametrize("seed", [3, 4, 8, 12])
def test_any_plan_on_a_real_coast_can_be_carried_out(seed):
    tasking = tasked(random_incident(seed))
    assert tasking.orders and not list(faults_of(*as_inspected(tasking)))
    for order in tasking.orders:
        is_thin = order.placement.rectangle.fills_its_area and max(order.coverages) < 0.4999
        assert (
            is_thin == any("Coverage is low because" in note for note in order.notes) and not order.warnings
        )


def test_aircraft_on_scene_together_are_500_ft_apart():
    units = [
        unit_on(platform, (3, 4), name=f"Air {n}")
        for n, platform in enumerate(["fixed-wing", "helicopter", "helicopter"])
    ]
    orders = tasked(case_with(*units, error_nm=20)).orders
    assert {o.sortie.unit.name: o.terms["Altitude"] for o in orders} == {
        "Air 0": "1500 ft",
        "Air 1": "500 ft",
        "Air 2": "1000 ft",
    }


def test_a_proposal_leaves_time_to_reach_an_order_that_was_issued_first():
    first = tasked(case_with(unit_on("small-boat", (1, 9)), error_nm=10))
    later = with_weather(
        issued(first, first.orders[1:]),
        {"current": constant("current", "090/2")},
        SomeConditions(),
        at(0),
        {},
    )
    one, other = tasked(later).orders
    assert other.issued and distance_nm(one.route[-1], other.route[0]) <= 15 * (other.start - one.end) / HOUR


@pytest.mark.parametrize("platform", ["small-boat", "helicopter"])
@pytest.mark.parametrize("adrift", ["piw", "raft-deep"])
def test_the_first_unit_on_a_small_cloud_starts_at_the_datum(platform, adrift):
    case = case_with(unit_on(platform, (0.5, 2)), objects=[adrift], error_nm=0.3)
    assert patterns(tasked(case))[0] in ("SS", "VS")


@pytest.mark.parametrize(("position", "has_dawn"), [((50.17, -4.33), True), ((78.28, 15.0), False)])
def test_someone_searches_at_once_in_the_dark(position, has_dawn):
    bare = case_with(
        position=position, start=DECEMBER, objects=["piw"], wind="240/22", error_nm=1, hours=24, n_paths=400
    )
    case = with_default_units(bare.changed(units=()))
    orders = tasked(case).orders
    assert orders[0].start == DECEMBER + HOUR and "In the dark it sees little" in orders[0].notes[0]
    assert any(not order.sortie.is_dark for order in orders) == has_dawn
    assert ("First light is at" if has_dawn else "no daylight") in said(case, "sorties")


def test_by_the_rule_a_unit_with_a_base_keeps_its_next_trip_for_first_light():
    unit = based("helicopter", (50.43, -5.0), 3, start=DECEMBER)
    case = case_with(unit, position=(50.0, -4.5), start=DECEMBER, objects=["piw"], wind="240/22", hours=24)
    first, second = sorties_of(case)
    assert first.is_dark and second.start.hour == 7 and not second.is_dark


@pytest.mark.parametrize("platform", ["small-boat", "helicopter", "shore-party"])
def test_someone_is_sent_along_the_shore_where_the_paths_strand(platform):
    case = case_with(
        unit_on(platform, (8, 10)), position=(44.5, -1.31), wind="270/25", error_nm=0.5, objects=["skiff"]
    )
    tasking = tasked(case)
    assert patterns(tasking)[0] == "SL" and tasking.score.probability_found > 0.2
    message = " ".join(message_text(Results(tasking.allocation, tasking), tasking, MORNING).split())
    assert re.search(r"Ashore: .*reach the shore.* from 44-", message) and "Shore from 44-" in message


def test_an_aircraft_in_a_fjord_keeps_over_the_water():
    order, *_ = tasked(
        case_with(
            unit_on("helicopter", (5, 6)),
            position=(61.14, 6.45),
            error_nm=1.5,
            objects=["piw"],
            shore="slippery",
        )
    ).orders
    along = shapely.line_interpolate_point(
        shapely.LineString(order.route), np.linspace(0, 1, 200), normalized=True
    )
    assert np.mean([is_ashore([at, at]) for at in map(tuple, shapely.get_coordinates(along))]) < 0.15


def test_a_route_start_gets_a_track_line():
    route = VoyageStart(
        points=((45, -20), (45.3, -20), (45.3, -19.5)),
        error_nm=0.3,
        earliest=MORNING,
        latest=at(1),
    )
    [order] = tasked(case_with(unit_on("helicopter", (1.5, 2.6)), starts=(route,))).orders
    assert order.placement.rectangle.code == "TSR" and distance_nm(order.route[0], order.route[-1]) < 4


@pytest.mark.parametrize(
    ("unit", "position", "reason"),
    [
        (based("helicopter", (50.4, -5), 2), (45, -20), "nearer base"),
        (based("small-boat", (50.24, -5.47), 2.5, 1), (50.08, -5.45), "leaves no time"),
        (based("small-boat", (43.62, -79.38), 20, 1), (42.7, -79.5), "no way by water"),
        (based("small-boat", (51.45, -0.97), 20, 1), (50.5, -1.0), "no way by water"),
    ],
)
def test_where_no_order_is_possible_it_says_why(unit, position, reason):
    case = case_with(unit, position=position, error_nm=0.3, n_paths=200)
    assert not tasked(case).orders and reason in said(case)


def test_a_trip_that_ran_late_delays_the_next():
    case = case_with(based("helicopter", (45.2, -20), 3), error_nm=10, hours=18)
    first, second = tasked(case).orders
    late = reported(case, first, Deviation(start=first.start + 1.5 * HOUR))
    assert tasked(late).orders[0].start >= second.start + 1.4 * HOUR
