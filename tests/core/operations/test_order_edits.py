import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.conditions import Conditions, SomeConditions
from survsearch.case.units import Base
from survsearch.errors import InputError, no_tick
from survsearch.notation.times import HOUR
from survsearch.operations.incident_edits import IncidentEntry, with_incident
from survsearch.operations.log_edits import with_clock, with_clue
from survsearch.operations.order_edits import Deviation, issued, issued_orders, order_named, reported
from survsearch.operations.unit_edits import remove_units, replace_units
from survsearch.operations.weather_edits import with_weather
from tests.builders import MORNING, at, case_with, constant, said, tasked, track_of, unit_on


@pytest.fixture(scope="module")
def two():
    units = unit_on("helicopter", (2, 3), (7, 8)), unit_on("small-boat", (2.5, 6))
    return tasked(case_with(*units, error_nm=6, n_paths=2000))


def orders_of(case):
    return {order.name: order for order in tasked(case).orders}


def so_far(case):
    return allocate(case).belief.found_so_far


def test_issuing_one_order_moves_no_other_proposal(two):
    after = tasked(issued(two, two.orders[1:2]))
    assert [(o.name, o.route) for o in after.orders] == [(o.name, o.route) for o in two.orders]
    assert [order.status for order in after.orders] == ["proposed", "issued", "proposed"]
    assert after.score.probability_found == pytest.approx(two.score.probability_found, abs=1e-6)


def test_an_issued_order_outlasts_every_change(two):
    case, first = issued(two, two.orders[:1]), two.orders[0]
    elsewhere = IncidentEntry(
        case.incident.changed(current=constant("current", "180/2")),
        {},
        case.objects,
        Conditions(visibility_nm=1),
    )
    changes = [
        with_incident(case, elsewhere, {}, no_tick),
        with_weather(case, {"wind": constant("wind", "90/30")}, SomeConditions(), None, {}),
        with_clock(case, at(2.5)),
        with_clock(case, at(11)),
        replace_units(case, {0: unit_on("helicopter", (5, 6), name="Other", speed_kn=120)}),
    ]
    for changed in changes:
        order = orders_of(changed)["A-1"]
        assert (order.status, order.route, order.corners, order.terms) == (
            "issued",
            first.route,
            first.corners,
            first.terms,
        )
    with pytest.raises(InputError, match="has the order A-1"):
        remove_units(case, [0])


def test_a_miss_counts_what_was_promised_and_the_rest_is_planned_from_its_end(two):
    case = issued(two, two.orders[:2])
    case = reported(case, issued_orders(case)[0], Deviation())
    assert so_far(case) == pytest.approx(two.orders[0].chances.pos, abs=1e-4)
    assert case.clock == two.orders[0].end
    assert [(o.name, o.status) for o in tasked(case).orders] == [("A-2", "issued"), ("B-1", "proposed")]


@pytest.mark.parametrize(
    "how",
    [
        {"share_flown": 0.4},
        {"end": at(2.4)},
        {"quality": 0.4},
        {"met": SomeConditions(visibility_nm=1, wind_kn=30)},
    ],
)
def test_a_poorer_search_counts_for_less(two, how):
    assert (
        0.01
        < so_far(reported(two.allocation.case, two.orders[0], Deviation(**how)))
        < 0.7 * two.orders[0].chances.pos
    )


def logged_track(order, before_s=0, noise_nm=0.005):
    route_s, rng = order.placement.route.time_s, np.random.default_rng(0)
    time_s = np.arange(route_s[0] - before_s, route_s[-1] + 1, 2)
    return time_s, *(
        np.interp(time_s, route_s, part) + rng.normal(0, noise_nm / 60, len(time_s))
        for part in np.transpose(order.route)
    )


@pytest.mark.parametrize("number", [0, 1])
def test_a_recorded_track_counts_as_the_route_that_it_follows(two, number):
    order, case = two.orders[number], two.allocation.case
    time_s, north, east = logged_track(order, 1800)
    # Before its time on scene it runs through the thick of the cloud, and once its fix jumps.
    north[:900], east[:900] = np.linspace(45, north[900], 900), np.linspace(-20, east[900], 900)
    north[1500] += 0.3
    after = reported(case, order, Deviation(track=track_of(time_s, north, east)))
    # This track goes straight from leg to leg, and loses what an aircraft sees as it turns beyond them.
    tolerance = 0.015 if order.sortie.unit.craft.is_aircraft else 0.004
    assert so_far(after) == pytest.approx(so_far(reported(case, order, Deviation())), abs=tolerance)
    assert len(after.flown[0].time_s) < 10 * len(order.route)


def test_a_vessel_that_lies_still_earns_nothing_from_the_noise_in_its_log(two):
    order, case, rng = two.orders[1], two.allocation.case, np.random.default_rng(1)
    time_s = np.arange(*order.sortie.span_s, 1.0)
    still, noisy = (
        so_far(
            reported(
                case,
                order,
                Deviation(
                    track=track_of(
                        time_s, *(np.array([[45.0], [-19.95]]) + rng.normal(0, noise_deg, (2, len(time_s))))
                    )
                ),
            )
        )
        for noise_deg in (0, 15 / 111_000)
    )
    assert noisy == pytest.approx(still, abs=0.003) and noisy < 0.2 * order.chances.pos


@pytest.mark.parametrize(("days", "degrees", "cause"), [(1, 0, "runs from"), (0, 30, "no nearer")])
def test_a_track_from_another_day_or_ocean_is_refused(two, days, degrees, cause):
    time_s, north, east = logged_track(two.orders[0])
    with pytest.raises(InputError, match=cause):
        reported(
            two.allocation.case,
            two.orders[0],
            Deviation(track=track_of(time_s + 86400 * days, north, east - degrees)),
        )


def test_the_next_search_is_offered_once_the_last_is_reported():
    tasking = tasked(case_with(error_nm=10))
    case = reported(tasking.allocation.case, tasking.orders[0], Deviation())
    following = tasked(case)
    assert following.score.expected_reward > 0.1 and following.orders[0].sortie.start >= case.clock + HOUR
    assert "assumes their usual" in said(case, "log")


def test_nothing_is_proposed_before_notice_and_transit_and_a_trip_is_followed_by_its_turnaround():
    base = Base(latitude=46.5, longitude=-20, ready=MORNING, transit_speed_kn=120, endurance_h=4, n_trips=2)
    case = with_clock(
        case_with(unit_on("helicopter", base=base), wind="calm", current="none", error_nm=12, hours=24), at(1)
    )
    tasking = tasked(case)
    assert (tasking.orders[0].sortie.start - at(1)) / HOUR == pytest.approx(0.5 + 90 / 120, abs=0.03)
    later = tasked(with_clock(issued(tasking, tasking.orders[:1]), at(3)))
    assert [order.sortie.start for order in later.orders] == [order.sortie.start for order in tasking.orders]


def test_news_that_makes_an_order_poor_offers_an_amendment_under_a_new_name(two):
    case = with_clue(issued(two, two.orders[:1]), at(2.2), (45.22, -20.0), 0.5, 1.0)
    tasking = tasked(case)
    assert (
        "The amendment A-1A would add" in said(case, "log") and tasking.orders[0].route == two.orders[0].route
    )
    amended = issued(tasking, [order_named(tasking, "a1a")])
    assert [search.name for search in amended.flown] == ["A-1"] and orders_of(amended)[
        "A-1A"
    ].status == "issued"
    assert orders_of(amended)["A-1A"].chances.pos > tasking.orders[0].chances.pos + 0.2


def test_an_overdue_report_is_pointed_out(two):
    case = issued(two, two.orders[:1])
    assert "overdue" not in said(with_clock(case, at(3.2)), "log")
    assert "The report of A-1 is overdue" in said(with_clock(case, at(4)), "log")
