"""The cost of an hour of search, and the persons that it is set against."""

import numpy as np
import pytest

from survsearch.case.units import Craft
from survsearch.errors import InputError
from survsearch.notation.odds import parse_odds
from survsearch.search.costs import cost_per_hour
from survsearch.search.scene import Weather
from tests.builders import case_with, tasked, unit_on

FAIR = Weather(visibility_nm=10, sea_height_m=0.5, water_temperature_c=15, wind_kn=10)


def test_night_doubles_only_the_risk_to_a_helicopters_crew():
    helicopter = Craft.preset("helicopter")
    assert cost_per_hour(helicopter, FAIR) == 0.001
    assert cost_per_hour(helicopter, FAIR.but_for({"light": "night"})) == pytest.approx(0.001 + 0.00003)


def test_a_heavy_sea_costs_a_small_boat_more_than_a_ship():
    heavy = FAIR.but_for({"sea_height_m": 5})

    def rise(platform):
        craft = Craft.preset(platform)
        return cost_per_hour(craft, heavy) / cost_per_hour(craft, FAIR)

    assert rise("small-boat") == pytest.approx(0.9 + 0.1 * 8)
    assert 1 < rise("merchant-vessel") < 1.01


@pytest.mark.parametrize("text", ["1 in 2,500", "1 in 2.500", "1 IN 2 500", "1/2500", "2:5000", "0.0004"])
def test_odds_are_read_as_people_write_them(text):
    assert parse_odds(text) == pytest.approx(0.0004)


@pytest.mark.parametrize("text", ["1 in 0", "1 in", "one in ten", "-1 in 10"])
def test_odds_that_cannot_be_right_are_refused(text):
    with pytest.raises(InputError):
        parse_odds(text)


def test_g_is_the_lives_saved_less_the_cost():
    case = case_with(unit_on("helicopter", (2, 3))).changed(n_persons=4)
    score = tasked(case).score
    assert score.expected_reward == pytest.approx(4 * score.probability_found_alive - score.expected_cost)
    # The hour is paid for only while nobody has been found.
    assert 0.001 * (1 - score.probability_found) * 0.9 < score.expected_cost <= 0.001


def test_the_solver_pays_more_for_the_night():
    case = case_with(unit_on("helicopter", (2, 3), (17, 18)), hours=20)
    layout = tasked(case).allocation.layout
    cost = layout.per_period(layout.cost[0], np.maximum)
    assert cost[layout.limit[0] > 0][[0, -1]] == pytest.approx([0.001, 0.00103])
