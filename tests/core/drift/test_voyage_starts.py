"""The starts of an overdue voyage and of a fall from a ship, against simulations that share no code."""

import random
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from scipy.stats import ks_2samp

from survsearch.drift.starts.overboard import overboard_from
from survsearch.drift.starts.overdue import DangerousTime, OverdueStart, parse_speed
from survsearch.errors import InputError
from survsearch.operations.examples import example
from survsearch.operations.voyage_timing import hours_to_drift
from survsearch.sea.coast import LandTest
from survsearch.sea.harbours import located
from survsearch.sea.tracks import Fixes
from survsearch.sorties.router import _likeliest_voyage_nm

NOON = datetime(2026, 6, 10, 12, tzinfo=UTC)
NM_PER_DEG = 60.108  # along the equator
MOUNTS_BAY = (50.08, -5.48)
ST_IVES_BAY = (50.25, -5.45)


def at(hours):
    return NOON + timedelta(hours=hours)


def voyage(**fields):
    usual = {"points": ((0, -30), (0, -29.5), (0, -29)), "earliest": NOON, "speed": parse_speed("6")}
    return OverdueStart(**usual | fields)


def drawn(start, count=6000):
    return start.sample(count, np.random.default_rng(1))


def test_distresses_match_craft_that_are_sailed_minute_by_minute():
    dice = random.Random(0)
    hours = []
    miles = []
    for _ in range(2000):
        hour = dice.uniform(0, 3)
        speed_kn = dice.uniform(4, 8)
        sailed_nm = 0
        while sailed_nm < NM_PER_DEG and hour < 11:
            danger = 3 if sailed_nm > NM_PER_DEG / 2 else 1
            if 4 < hour < 5:
                danger = 10
            if dice.random() < danger / 50:
                hours.append(hour)
                miles.append(sailed_nm)
            hour += 1 / 60
            sailed_nm += speed_kn / 60

    start = voyage(
        error_nm=0,
        departed_by=at(3),
        speed=parse_speed("4 to 8"),
        latest=at(11),
        leg_dangers=(1, 3),
        dangerous_times=[DangerousTime(start=at(4), end=at(5), factor=10)],
    )
    releases = drawn(start, 40_000)
    assert ks_2samp((releases.time_s - NOON.timestamp()) / 3600, hours).statistic < 0.015
    assert ks_2samp((releases.longitude + 30) * NM_PER_DEG, miles).statistic < 0.015


def test_paths_do_not_bunch_in_the_middle_of_a_leg():
    releases = drawn(voyage(points=((0, -30), (0, -29)), error_nm=1.1774), 30_000)
    is_mid_leg = np.abs(releases.time_s - at(5).timestamp()) < 3000
    assert releases.latitude[is_mid_leg].std() * 59.7 == pytest.approx(np.sqrt(1.7 / 2), rel=0.03)


@pytest.mark.parametrize("latitude", [-45, 78])
def test_a_voyage_crosses_180_the_short_way(latitude):
    releases = drawn(voyage(points=((latitude, 179), (latitude, -179)), error_nm=0.1), 500)
    assert np.abs(releases.longitude).min() > 178.9
    assert np.abs(releases.longitude).max() <= 180
    assert (releases.longitude > 0).mean() == pytest.approx(0.5, abs=0.07)


def test_a_voyage_goes_round_lands_end_and_takes_the_longer_time():
    start = voyage(points=(MOUNTS_BAY, ST_IVES_BAY))
    releases = drawn(start, 2000)
    assert at(4) < start.last_moment < at(5.5)  # the straight line is 10 NM, or under 2 hours
    assert LandTest(*MOUNTS_BAY, with_lakes=False).on_land(*releases[:2]).mean() < 0.005
    assert min(longitude for _, longitude in start.course()) < -5.71
    assert "round land adds" in start.advice()[0]


def test_a_long_way_round_land_is_close_to_the_shortest():
    """Plymouth to Cork is 79 NM to Land's End by way of the Lizard, and 141 NM from there."""
    start = voyage(points=((50.36, -4.14), (51.8, -8.27)))
    assert start.passage.length_nm == pytest.approx(220, rel=0.03)


def test_no_distress_is_later_than_now_and_the_drift_outlasts_a_long_voyage():
    start = voyage(speed=parse_speed("1"))
    assert hours_to_drift([start], 48, is_default=True) == 61 + 24
    assert hours_to_drift([start], 70, is_default=False) == 70
    assert drawn(start.known_at(at(5))).time_s.max() <= at(5).timestamp()
    assert "still be under way" in start.known_at(at(5)).advice()[0]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"latest": at(1), "departed_by": at(2)}, "overdue before it has left"),
        ({"speed": None}, "speed"),
        ({"points": (MOUNTS_BAY, (52.5, -1.9))}, "waypoint 2.* inland"),
        ({"points": (MOUNTS_BAY, MOUNTS_BAY)}, "one place"),
    ],
)
def test_an_impossible_voyage_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        drawn(voyage(**fields))


def test_harbours_are_found_near_one_another():
    _, (latitude, longitude) = located(("penzance", "Falmouth"))
    assert (latitude, longitude) == pytest.approx((50.15, -5.07), abs=0.05)


def ship_that_stops():
    """Return a fix each second of a ship that runs at 12 kn, stops for its second hour, and goes on at 6."""
    speed_kn = np.repeat([12, 0, 6], 3600)
    longitude = -30 + np.cumsum(speed_kn) / 3600 / NM_PER_DEG
    return Fixes(NOON.timestamp() + np.arange(len(speed_kn)), np.zeros(len(speed_kn)), longitude)


def test_a_fall_is_even_in_time_so_a_stop_gets_its_share():
    fixes = ship_that_stops()
    start = overboard_from(fixes, at(0.5), at(2.5), error_nm=0)
    releases = drawn(start)
    stepped = fixes.longitude[1800:9000]
    assert len(start.points) < 8
    assert np.sort(releases.longitude)[300::600] == pytest.approx(stepped[360::720], abs=0.004)
    assert np.mean(np.abs(releases.longitude - stepped[3600]) < 0.0005) == pytest.approx(0.5, abs=0.03)


def test_a_gap_in_a_ships_track_is_taken_round_land():
    latitude, longitude = np.transpose([MOUNTS_BAY, ST_IVES_BAY])
    fixes = Fixes(np.array([at(0).timestamp(), at(3).timestamp()]), latitude, longitude)
    start = overboard_from(fixes, at(1), at(2), error_nm=0.1)
    assert drawn(start, 200).longitude.max() < -5.6
    assert len(start.advice()) == 2


@pytest.mark.parametrize(
    ("seen_h", "missed_h", "cause"),
    [(2, 1, "before being last seen"), (-1, 1, "covers only.*last seen"), (1, 4, "covers only.*missed")],
)
def test_impossible_times_of_a_fall_are_refused(seen_h, missed_h, cause):
    with pytest.raises(InputError, match=cause):
        overboard_from(ship_that_stops(), at(seen_h), at(missed_h), error_nm=0.1)


def test_the_track_line_of_a_plan_goes_round_the_lizard():
    case = example("overdue-yacht")
    latitude, longitude = case.grid.chart.projection.locate(_likeliest_voyage_nm(case))
    assert len(latitude) > len(case.incident.starts[0].points)
    land = LandTest(*MOUNTS_BAY, with_lakes=False)
    points = longitude + 1j * latitude
    assert not land.meets(points[:-1], points[1:]).any()
