from functools import cache

import numpy as np
import pytest

from survsearch.case.units import Craft
from survsearch.reports.sortie_files import _order_summary
from survsearch.sea.projection import projection_at
from survsearch.sea.waterways import Coast
from survsearch.search.scene import Weather
from survsearch.search.vessel_limits import limits_in
from survsearch.sorties.stand_off import way_standing_off
from tests import crew_cases
from tests.builders import tasked
from tests.inspector.basics import distance_nm, is_ashore
from tests.inspector.near_land import metres_off_land


def limits(sea_m, light, speed_kn=20):
    craft = Craft.preset("small-boat").changed(speed_kn=speed_kn)
    return limits_in(craft, {0: Weather(10, sea_m, 15, 10, light)}, 3600)


@pytest.mark.parametrize(
    ("sea_m", "light", "is_near_land", "text", "stand_off"),
    [
        (0.5, "day", False, "20 kn", "200 m"),
        (0.5, "day", True, "12 kn, down from 20 for nearby land", "200 m"),
        (0.5, "night", False, "12 kn, down from 20 for the dark", "400 m"),
        (3, "day", True, "10 kn, down from 20 for a 3 m sea", "400 m"),
        (1.8, "night", True, "8 kn, down from 20 for a 1.8 m sea, the dark and nearby land", "600 m"),
    ],
)
def test_a_lifeboat_slows_and_stands_off(sea_m, light, is_near_land, text, stand_off):
    own = limits(sea_m, light)
    speed_kn = own.search_speed_kn(is_near_land=is_near_land)
    assert f"{speed_kn:g} kn{own.why_slowed(speed_kn)}" == text
    assert own.stand_off_text == stand_off


def test_a_slow_boat_is_not_slowed_further():
    assert limits(1.8, "night", speed_kn=6).search_speed_kn(is_near_land=True) == 6


def test_a_boat_leaves_its_harbour_and_then_stands_off():
    coast = Coast(projection_at(50.3, -4.2), False)
    plymouth_nm, off_looe_nm = coast.projection.flatten([50.365, 50.32], [-4.145, -4.40]).tolist()
    way = coast.projection.positions(way_standing_off(coast, plymouth_nm, off_looe_nm, True, 0.33))
    beyond_the_sound = [position for position in way if position[0] < 50.335]
    assert not is_ashore(way[1:])
    assert metres_off_land(beyond_the_sound) > 600


@cache
def swimmers_orders():
    return tasked(crew_cases.swimmer(500)).orders


def test_a_party_on_foot_gets_words_and_a_few_positions():
    order = next(order for order in swimmers_orders() if order.sortie.unit.craft.is_on_foot)
    words = order.terms["Shore"]
    assert len(order.waypoints) <= 3 and "from Castelldefels" in words
    # This beach faces south.
    assert ("go east" in words) == ("land on your left" in words)


def test_a_boat_off_a_beach_is_timed_at_the_speed_that_it_is_told():
    orders = [order for order in swimmers_orders() if order.sortie.unit.craft.is_vessel]
    assert any("coxswain's choice" in order.terms.get("Inshore", "") for order in orders)
    for order in orders:
        speed_kn = _order_summary(order)["speed_kn"]
        assert order.terms["Speed"].startswith(f"{speed_kn:g} kn")
        assert "down from 15" in order.terms["Speed"]
        assert metres_off_land(order.route) >= 200
        if order.placement.rectangle.code == "SL":
            hours = np.ptp(order.placement.route.time_s) / 3600
            assert distance_nm(*order.route) / hours == pytest.approx(0.85 * speed_kn, rel=0.02)
