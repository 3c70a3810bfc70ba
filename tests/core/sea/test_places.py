import pytest
from pyproj import Geod

from survsearch.errors import InputError
from survsearch.sea.places import from_nearest_town, position_or_town


def test_a_position_is_told_from_a_town():
    # The Eddystone light is 12 NM south-south-west of Plymouth.
    assert from_nearest_town((50.18, -4.265)) == "12 NM S of Plymouth"


def test_a_name_means_the_only_town_of_that_name_in_the_region():
    assert position_or_town("plymouth", (42, -70))[1] == pytest.approx(-70.67, abs=0.01)
    assert position_or_town("Tromso", (70, 18)) == pytest.approx((69.65, 18.96), abs=0.01)
    with pytest.raises(InputError, match="type its position"):
        position_or_town("Plymouth", (-30, 20))


@pytest.mark.parametrize(
    ("text", "town", "bearing_deg", "distance_m"),
    [
        ("3 NM SW of Falmouth 50N", "Falmouth 50N 5W", 225, 5556),
        ("225/3 Penzance", "Penzance", 225, 5556),
        ("penzance 090/2,5", "Penzance", 90, 4630),
        ("2 km south-east of Penzance", "Penzance", 135, 2000),
        ("500 m S Penzance", "Penzance", 180, 500),
        ("100 miles 280°T from Longyearbyen", "Longyearbyen", 280, 185200),
        ("30 NM E of 17-00S 179-50E", "17-00S 179-50E", 90, 55560),
    ],
)
def test_a_bearing_and_distance_agrees_with_the_geodesic(text, town, bearing_deg, distance_m):
    latitude, longitude = position_or_town(town)
    east, north, _ = Geod(ellps="WGS84").fwd(longitude, latitude, bearing_deg, distance_m)
    assert position_or_town(text) == pytest.approx((north, east), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 km off Penzance", "no bearing"),
        ("3 NM SW of Falmouth", "Falmouth 50N 5W; Falmouth 18N 78W"),
        ("3 M SW of Penzance", "miles or metres"),
        ("225M/3 Penzance", "magnetic"),
        ("400/3 Penzance", "out of range"),
        ("225 3 from Penzance", "position"),
        ("3 NM SW of Atlantis City", "no coastal town"),
        ("50-70N 004-20W", "below 60"),
    ],
)
def test_a_doubtful_place_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        position_or_town(text)


def test_namesakes_in_one_region_are_never_guessed_between():
    with pytest.raises(InputError, match="Newport 52N 3W; Newport 51N 1W"):
        position_or_town("Newport", near=(50.7, -1.3))
