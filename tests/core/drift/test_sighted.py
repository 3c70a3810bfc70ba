"""Flares and radio bearings, against published figures and simulations that share no code with them."""

from datetime import UTC, datetime

import numpy as np
import pytest
from pyproj import Geod

from survsearch.drift.starts.bearings import BearingsStart, RadioBearing
from survsearch.drift.starts.flare import FlareStart, Observer
from survsearch.drift.starts.flare_range import Span, flare_ranges_nm
from survsearch.errors import InputError
from survsearch.notation.sightings import parse_elevation, parse_radio_range

GEOD = Geod(ellps="WGS84")
NIGHT = datetime(2026, 10, 10, 1, tzinfo=UTC)
OCEAN = (45.0, -20.0)
PLACES = [OCEAN, (-40.0, 179.99), (78.0, 2.0)]
QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95]


def away(origin, bearing, nm):
    longitude, latitude, _ = GEOD.fwd(origin[1], origin[0], bearing, nm * 1852)
    return latitude, longitude


def seen_from(origin, latitude, longitude):
    ones = np.ones_like(latitude)
    bearing, _, metres = GEOD.inv(origin[1] * ones, origin[0] * ones, longitude, latitude)
    return bearing, metres / 1852


def turn(bearing, reference):
    return (bearing - reference + 180) % 360 - 180


def even_disc(centre, radius_nm, rng, count=200_000):
    ones = np.ones(count)
    origin = (centre[0] * ones, centre[1] * ones)
    return away(origin, rng.uniform(0, 360, count), radius_nm * np.sqrt(rng.random(count)))


def assert_same_law(start, centre, latitude, longitude, weight):
    drawn = start.sample(20_000, np.random.default_rng(2))
    for part in (np.sin, np.cos):
        bearing, nm = seen_from(centre, drawn.latitude, drawn.longitude)
        cuts = np.quantile(nm * part(np.radians(bearing)), QUANTILES)
        bearing, nm = seen_from(centre, latitude, longitude)
        shares = [np.average(nm * part(np.radians(bearing)) < cut, weights=weight) for cut in cuts]
        assert shares == pytest.approx(QUANTILES, abs=0.025)


def observer(position=OCEAN, bearing=90, angles=(2, 4), **fields):
    return Observer(position=position, bearing_deg=bearing, low_deg=angles[0], high_deg=angles[1], **fields)


@pytest.mark.parametrize(
    ("eye", "angles", "kind", "visibility", "expected"),
    [
        (10, (2, 4), "unknown", 10, (0.57, 5.63)),
        (10, (2, 4), "meteor", 10, (0.57, 2.35)),
        (300, (-4, -2), "unknown", 10, (0.11, 1.23)),
        (20, (1, 1), "parachute", 10, (2.31, 10.98)),
        (20, (1, 1), "parachute", 2, (2.31, 6)),
    ],
)
def test_the_ranges_are_the_addendums(eye, angles, kind, visibility, expected):
    assert flare_ranges_nm(eye, Span(*angles), kind, visibility) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("eye", "angles", "kind", "heights"),
    [
        (60, (0.5, 3), "parachute", (250, 1200)),
        (400, (1, 8), "meteor", (250, 500)),
        (200, (-2, -0.5), "hand", (10, 10)),
        (100, (-0.5, 0.5), "hand", (10, 10)),
    ],
)
def test_the_ranges_are_those_of_sight_lines_over_a_sphere(eye, angles, kind, heights):
    radius_ft = 3440 * 6076 / 0.83  # refraction flattens the Earth
    nm = np.linspace(0.001, 20, 20_000)[:, None]
    height = np.linspace(*heights, 21)
    arc = nm * 6076 / radius_ft
    rise = (radius_ft + height) * np.cos(arc) - (radius_ft + eye)
    dip = np.arccos(radius_ft / (radius_ft + eye))
    angle = np.degrees(np.arctan2(rise, (radius_ft + height) * np.sin(arc)) + dip)
    fits = (angle >= angles[0]) & (angle <= angles[1]) & ((angle >= 0) | (arc < dip))
    possible = nm[fits.any(axis=1)]
    expected = (possible.min(), possible.max())
    assert flare_ranges_nm(eye, Span(*angles), kind, 10) == pytest.approx(expected, rel=0.02, abs=0.02)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("n_observers", [1, 2])
def test_a_flare_is_even_by_area_where_the_sectors_overlap(place, n_observers):
    second = observer(away(place, 50, 4), 175, taken_by="clock")
    observers = [observer(place, taken_by="clock"), second][:n_observers]
    centre = away(place, 90, 3)
    latitude, longitude = even_disc(centre, 3.3, np.random.default_rng(1), 100_000)
    fits = np.ones(len(latitude), bool)
    for each in observers:
        bearing, nm = seen_from(each.position, latitude, longitude)
        fits &= (abs(turn(bearing, each.bearing_deg)) < 15) & (nm > 0.57) & (nm < 5.63)
    assert_same_law(FlareStart.seen_by(observers, earliest=NIGHT), centre, latitude, longitude, fits)


@pytest.mark.parametrize(
    ("observers", "kind", "visibility", "cause"),
    [
        ([observer(angles=(-4, -2))], "unknown", None, "below the horizon"),
        ([observer()], "hand", None, "cannot be right from a height of eye of 10 ft"),
        ([observer(angles=(-4, -2), eye_ft=100)], "parachute", None, "cannot be right"),
        ([observer(angles=(0.1, 0.2))], "meteor", 1, "too far off"),
        ([observer(), observer(away(OCEAN, 0, 3), 0)], "unknown", None, "do not meet"),
    ],
)
def test_a_flare_that_cannot_be_right_is_refused(observers, kind, visibility, cause):
    with pytest.raises(InputError, match=cause):
        FlareStart.seen_by(observers, kind, visibility, earliest=NIGHT)


def test_first_light_is_proposed_only_after_a_flare_in_the_dark():
    at_night = FlareStart.seen_by([observer()], earliest=NIGHT)
    assert "first light" in at_night.proposal()
    assert at_night.first_light().hour == 7
    assert not at_night.changed(earliest=NIGHT.replace(hour=13)).proposal()


def bearings_of(caller, *stations, sigma=2, range_nm=None):
    """Each station is its bearing and distance from the caller, and the error in what it reports."""
    bearings = []
    for direction, nm, error in stations:
        station = away(caller, direction, nm)
        true, _ = seen_from(station, *np.array(caller))
        bearings.append(
            RadioBearing(
                station=station, bearing_deg=(true + error) % 360, sigma_deg=sigma, range_nm=range_nm
            )
        )
    return BearingsStart.taken(bearings, earliest=NIGHT)


def test_a_square_crossing_at_ten_miles_is_good_to_a_third_of_a_mile():
    start = bearings_of(OCEAN, (0, 10, 0), (90, 10, 0))
    drawn = start.sample(20_000, np.random.default_rng(0))
    assert 60 * drawn.latitude.std() == pytest.approx(0.35, abs=0.01)
    assert not start.advice()


def test_one_bearing_is_normal_in_bearing_and_uniform_in_range():
    start = BearingsStart.taken(
        [RadioBearing(station=OCEAN, bearing_deg=359, range_nm=(5, 25))], earliest=NIGHT
    )
    drawn = start.sample(20_000, np.random.default_rng(0))
    bearing, nm = seen_from(OCEAN, drawn.latitude, drawn.longitude)
    assert (bearing.mean(), bearing.std()) == pytest.approx((-1, 2), abs=0.05)
    assert np.quantile(nm, [0, 0.25, 0.5, 1]) == pytest.approx([5, 10, 15, 25], abs=0.2)


@pytest.mark.parametrize(
    ("caller", "stations", "sigma", "greatest", "disc_nm"),
    [
        (PLACES[0], [(0, 20, 0), (4, 20, 0)], 5, 40, 22),
        (PLACES[0], [(0, 10, 0), (180, 10, 3)], 5, 40, 11),
        (PLACES[1], [(0, 15, 2), (100, 25, -3), (230, 8, 1)], 2, 48, 3),
        (PLACES[2], [(200, 200, 0), (270, 250, 1)], 2, 255, 45),
    ],
)
def test_several_bearings_give_the_product_of_their_likelihoods(caller, stations, sigma, greatest, disc_nm):
    start = bearings_of(caller, *stations, sigma=sigma, range_nm=(0, greatest))
    latitude, longitude = even_disc(caller, disc_nm, np.random.default_rng(1))
    weight = np.ones(len(latitude))
    for each in start.bearings:
        bearing, nm = seen_from(each.station, latitude, longitude)
        weight *= np.exp(-0.5 * (turn(bearing, each.bearing_deg) / sigma) ** 2) * (nm < greatest)
    assert_same_law(start, caller, latitude, longitude, weight)


@pytest.mark.parametrize(
    ("stations", "cause"),
    [
        ([(0, 10, 0), (90, 10, 180)], "behind station 2"),
        ([(0, 70, 0), (90, 10, 0)], "70 NM from station 1, out of its range"),
        ([(0, 20, 12), (120, 20, 12), (240, 20, 12)], "though each pair does"),
    ],
)
def test_bearings_that_do_not_meet_are_refused_with_the_cause(stations, cause):
    with pytest.raises(InputError, match=cause):
        bearings_of(OCEAN, *stations)


def test_a_weak_fix_is_said_to_be():
    assert "too finely" in bearings_of(OCEAN, (0, 20, 0), (4, 20, 0)).advice()[0]
    assert (
        "over 3,000" in bearings_of(OCEAN, (0, 150, 0), (60, 150, 0), sigma=10, range_nm=(0, 300)).advice()[0]
    )
    assert "except within their errors" in bearings_of(OCEAN, (0, 49, 0), (90, 30, 0)).advice()[0]
    assert "agree poorly" in bearings_of(OCEAN, (0, 20, 3), (120, 20, 3), (240, 20, 3)).advice()[0]


def test_angles_and_ranges_are_read_in_their_units():
    assert parse_elevation("1-2 fists") == (8, 16)
    assert parse_elevation("2°..1 fist") == (2, 8)
    assert parse_elevation("½ fist") == (3, 5)
    assert parse_radio_range("9.26..18.52 km") == pytest.approx((5, 10))
    for text in ("4..2", "", "1..2..3", "high", "2..95"):
        with pytest.raises(InputError):
            parse_elevation(text)
