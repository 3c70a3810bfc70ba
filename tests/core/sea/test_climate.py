"""The atlas against what is known of real places. A map that was shifted or mirrored would fail."""

from datetime import UTC, datetime

import numpy as np
import pytest

from survsearch.sea.climate import usual_water_c, usual_wind
from survsearch.sea.depths import depths_in, depths_m

FEBRUARY = datetime(2026, 2, 15, tzinfo=UTC)
AUGUST = datetime(2026, 8, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    ("position", "moment", "least_c", "most_c"),
    [
        pytest.param((59, -44), FEBRUARY, 0, 5, id="Cape Farewell"),
        pytest.param((51, 1.5), AUGUST, 15, 19, id="Dover Strait"),
        pytest.param((26.5, 52), AUGUST, 30, 35, id="Persian Gulf"),
        pytest.param((0, 180), AUGUST, 27, 30, id="date line"),
        pytest.param((61.1, 6.9), FEBRUARY, 3, 8, id="Sognefjord"),
        pytest.param((60, -85), FEBRUARY, -2, -1, id="Hudson Bay"),
        pytest.param((90, 0), AUGUST, -2, 0, id="North Pole"),
        pytest.param((42, 50.5), AUGUST, 20, 27, id="Caspian"),
    ],
)
def test_the_usual_water_of_known_seas(position, moment, least_c, most_c):
    assert least_c < usual_water_c(position, moment) < most_c


@pytest.mark.parametrize("position", [(60.8, 31.5), (-1, 33), (46.45, 6.5), (31.5, 35.5), (25, 10)])
def test_lakes_that_the_data_lacks_and_land_have_nothing(position):
    assert usual_water_c(position, AUGUST) is None
    assert usual_wind(position, AUGUST) is None


def test_an_isthmus_keeps_its_two_seas_apart():
    off_colon = usual_wind((9.45, -79.95), AUGUST)
    off_panama = usual_wind((8.85, -79.5), AUGUST)
    assert off_colon.east_m_s < -2 < 0 < off_panama.east_m_s


def test_the_monsoon_turns_round():
    off_somalia = (10, 55)
    assert usual_wind(off_somalia, AUGUST).north_m_s > 7
    assert usual_wind(off_somalia, FEBRUARY).north_m_s < -2


def test_the_depths_of_known_places():
    challenger_deep, dogger_bank, sahara, nowhere = depths_m([11.35, 54.7, 25, np.nan], [142.3, 2, 10, 0])
    assert challenger_deep > 9000
    assert 10 < dogger_bank < 40
    assert np.isnan([sahara, nowhere]).all()


def test_a_box_of_depths_crosses_the_date_line():
    grid = depths_in((178, -30, 186, -20))
    assert grid.longitude[0] < 178 < 186 < grid.longitude[-1]
    np.testing.assert_array_equal(grid.depth_m, depths_m(grid.latitude[:, None], grid.longitude - 360))
    assert np.nanmax(grid.depth_m) > 9000  # the Tonga Trench


@pytest.mark.parametrize(
    ("shoal", "next_door"), [((47, 38.7), (44.8, 36.5)), ((35.35, -75.9), (35.4, -75.4))]
)
def test_a_shoal_inland_sea_does_not_borrow_the_temperature_next_door(shoal, next_door):
    assert usual_water_c(shoal, FEBRUARY) is None
    assert usual_water_c(next_door, FEBRUARY) > 0
