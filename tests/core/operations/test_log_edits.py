import re
from functools import reduce

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.conditions import SomeConditions
from survsearch.case.file import save_case
from survsearch.case.log import Log
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.errors import InputError, no_tick
from survsearch.operations.buoy_edits import buoys_in, with_buoys
from survsearch.operations.incident_edits import IncidentEntry, with_incident
from survsearch.operations.log_edits import retracted, with_clock, with_clue, with_found
from survsearch.operations.new_case import from_tracks
from survsearch.operations.opening import open_case
from survsearch.operations.order_edits import Deviation, reported
from survsearch.operations.weather_edits import with_weather
from survsearch.reports.log_lines import consequences
from survsearch.search.belief import chart_belief
from tests.builders import (
    GEOD,
    MORNING,
    at,
    case_with,
    constant,
    figures_of,
    incident_at,
    middle_km,
    said,
    tasked,
    track_of,
    unit_on,
)


@pytest.fixture(scope="module")
def searched():
    tasking = tasked(
        case_with(unit_on("helicopter", (2, 3), (9, 10)), n_paths=2000, hours=24, current="unknown")
    )
    return reported(tasking.allocation.case, tasking.orders[0], Deviation())


def buoy_going_north(first_h=0, last_h=6, knots=1.0, east=-20.0):
    hours = np.arange(first_h, last_h + 0.1, 0.5)
    return buoys_in(
        track_of(MORNING.timestamp() + 3600 * hours, 45 + knots * hours / 60, np.full(len(hours), east))
    )


NEWS = {
    "clock": lambda case: with_clock(case, at(20)),
    "weather": lambda case: with_weather(
        case, {"wind": constant("wind", "180/14")}, SomeConditions(visibility_nm=4), at(4), {}
    ),
    "buoy": lambda case: with_buoys(case, buoy_going_north())[0],
    "sighting": lambda case: with_clue(case, at(5), (45.1, -19.9), 0.5, 0.8),
    "debris": lambda case: with_clue(case, at(6), (45.12, -20.0), 2, 0.9, "debris"),
    "found": lambda case: with_found(case, at(8), (45.0, -19.9)),
}


@pytest.mark.parametrize("kind", NEWS)
def test_a_retraction_restores_every_figure_exactly(searched, kind, tmp_path):
    save_case(NEWS[kind](searched), tmp_path / "case")
    after = open_case(tmp_path / "case")
    assert figures_of(after) != figures_of(searched)
    assert figures_of(retracted(after, 2)) == figures_of(searched)


def test_retracting_a_search_takes_the_clock_back(searched):
    assert figures_of(retracted(searched, 1)) == figures_of(searched.changed(log=Log()))


def test_the_order_in_which_news_arrives_does_not_matter(searched):
    kinds = ["weather", "buoy", "sighting", "debris"]
    one, other = (
        reduce(lambda case, kind: NEWS[kind](case), order, searched) for order in (kinds, kinds[::-1])
    )
    assert figures_of(one) == figures_of(other)


def test_later_weather_and_more_hours_leave_the_past_alone(searched):
    before = allocate(searched).belief.found_so_far
    for kind in ("weather", "clock"):
        assert allocate(NEWS[kind](searched)).belief.found_so_far == pytest.approx(before, abs=1e-6)
    turned = NEWS["weather"](searched)
    assert middle_km(turned, at(4)) == pytest.approx(middle_km(searched, at(4)))
    assert middle_km(turned, at(20))[1] > middle_km(searched, at(20))[1] + 10
    assert NEWS["clock"](searched).sampled.time_s[-1] >= at(44).timestamp()


def test_a_buoy_carries_the_cloud_with_it_and_says_how_far_out_the_forecast_was():
    case = case_with(wind="calm", current="unknown", error_nm=0.1, n_paths=2000)
    after = NEWS["buoy"](case)
    assert middle_km(after, at(6)) == pytest.approx([0, 6 * 1.852], abs=0.6)
    assert 0 < after.sampled.latitude[:, 12].std() < 0.4 * case.sampled.latitude[:, 12].std()
    assert "wrong by 6.0 NM in 6 h: add 1.00 kn toward 000T" in said(after, "log")
    in_two = with_buoys(with_buoys(case, buoy_going_north(3.5, 6))[0], buoy_going_north(0, 3))[0]
    assert middle_km(in_two, at(9)) == pytest.approx(middle_km(after, at(9)))


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"east": -60.0}, "too far"),
        ({"first_h": -80, "last_h": -70, "knots": 0.1}, "incident began"),
        ({"first_h": 200, "last_h": 205}, "set the clock"),
        ({"knots": 0}, "never drifts"),
    ],
)
def test_a_buoy_that_cannot_be_right_is_refused(searched, how, cause):
    with pytest.raises(InputError, match=cause):
        with_buoys(searched, buoy_going_north(**how))


@pytest.mark.parametrize("error_nm", [0.3, 4])
def test_a_sighting_gives_the_posterior_of_two_normal_laws(error_nm):
    case = case_with(wind="calm", current="none", error_nm=5, n_paths=5000, forecast_error=NO_ERROR)
    after = with_clue(case, at(2), (45.1, -20), error_nm, 1.0)
    assert middle_km(after, at(3)) == pytest.approx([0, 11.11 * 25 / (25 + error_nm**2)], abs=0.5)
    north_nm, weight = 60 * after.sampled.latitude[:, 6], after.sampled.weight
    assert np.sqrt(np.cov(north_nm, aweights=weight)) == pytest.approx(
        5 * error_nm / np.hypot(5, error_nm) / 1.1774, rel=0.15
    )
    assert weight.sum() ** 2 / (weight**2).sum() > 1000


def test_a_doubtful_sighting_takes_only_its_share(searched):
    sure, doubtful = (
        middle_km(with_clue(searched, at(5), (45.15, -19.9), 0.5, share), at(5)) for share in (1, 0.3)
    )
    assert doubtful == pytest.approx(0.3 * sure + 0.7 * middle_km(searched, at(5)), abs=0.3)


def test_debris_drifts_with_its_own_leeway():
    case = case_with(wind="270/25", current="none", error_nm=1, n_paths=3000, hours=24)
    debris_km = middle_km(
        case_with(wind="270/25", current="none", error_nm=1, hours=24, objects=("debris",)), at(20)
    )
    longitude, latitude, _ = GEOD.fwd(-20, 45, 90, 1000 * debris_km[0])
    after = with_clue(case, at(20), (latitude, longitude), 1, 1.0, "debris")
    assert abs(middle_km(case, at(20))[0] - debris_km[0]) > 8
    assert middle_km(after, at(20)) == pytest.approx(middle_km(case, at(20)), abs=3)


def test_a_sighting_that_no_path_agrees_with_changes_nothing_and_says_so(searched):
    after = with_clue(searched, at(3), (47, -20), 1, 0.9)
    assert np.array_equal(after.sampled.weight, searched.sampled.weight)
    assert "No path agrees with the sighting" in said(after, "plan")


def test_imported_tracks_are_reweighted_and_carried_on(searched):
    case = from_tracks(searched.sampled.as_tracks(), "tracks.nc")
    after = with_clock(with_clue(case, at(5), (45.1, -19.9), 1, 1.0), at(22))
    assert middle_km(after, at(5))[1] == pytest.approx(11.1, abs=2)
    assert after.sampled.time_s[-1] >= at(46).timestamp() and tasked(after).orders
    with pytest.raises(InputError, match="imported or drawn"):
        NEWS["buoy"](case)


def test_a_find_closes_the_case_and_is_placed_in_the_cloud(searched):
    case = searched.changed(log=Log())
    longitude, latitude, _ = GEOD.fwd(-20, 45, 90, 1000 * middle_km(case, at(8))[0])
    assert re.search(
        "inside the [123]0 % outline", said(with_found(case, at(8), (latitude, longitude)), "log")
    )
    far = with_found(case, at(8), (46.5, -20))
    assert "outside the 99 % outline" in said(far, "log") and not tasked(far).orders
    with pytest.raises(InputError, match="closed"):
        NEWS["clock"](far)


def test_a_search_before_the_incident_earns_nothing():
    case = case_with(unit_on("helicopter", (1, 2)), n_paths=200)
    case = reported(case, tasked(case).orders[0], Deviation())
    entry = IncidentEntry(incident_at(start=at(3), n_paths=200), {}, case.objects, case.conditions)
    assert chart_belief(with_incident(case, entry, {}, no_tick)).found_so_far == pytest.approx(0, abs=1e-9)


def test_weather_that_a_later_start_overrides_says_so():
    first = with_weather(
        case_with(n_paths=100), {"wind": constant("wind", "240/20")}, SomeConditions(), at(2), {}
    )
    second = with_weather(first, {"wind": constant("wind", "090/35")}, SomeConditions(), at(1), {})
    assert "retract entry 1" in " ".join(consequences(first, second))


@pytest.mark.parametrize(
    "enter",
    [
        lambda case: with_weather(case, {}, SomeConditions(visibility_nm=2), at(-365 * 24), {}),
        lambda case: with_found(case, at(2), (-45, 20)),
        lambda case: with_buoys(
            case, buoys_in(track_of([at(h).timestamp() for h in (1, 2, 240)], [45, 45.01, 45.02], [-20] * 3))
        ),
    ],
)
def test_a_slip_in_a_date_or_a_hemisphere_is_refused(enter):
    with pytest.raises(InputError, match=r"before the incident|from the paths|silence"):
        enter(case_with(n_paths=100))
