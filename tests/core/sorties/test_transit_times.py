"""An order's times of leaving and of return agree with the geodesic from its base."""

import re
from datetime import timedelta

import pytest

from tests.builders import GEOD, MORNING, based, case_with, tasked

BASE = (45.0, -21.5)


@pytest.fixture(scope="module")
def order():
    helicopter = based("helicopter", BASE, endurance_h=3, n_trips=1)
    [only] = tasked(case_with(helicopter, n_paths=100)).orders
    return only


def minutes_from_base(order, position):
    _, _, metres = GEOD.inv(*reversed(BASE), *reversed(position))
    return 60 * metres / 1852 / order.sortie.unit.craft.base.transit_speed_kn


def time_in(text):
    hour, minute = re.search(r"by (\d\d):(\d\d)", text).groups()
    return MORNING.replace(hour=int(hour), minute=int(minute))


def minutes_between(earlier, later):
    return (later - earlier) / timedelta(minutes=1)


def test_a_crew_that_leaves_when_told_reaches_the_first_waypoint_on_time(order):
    allowed_minutes = minutes_between(time_in(order.terms["Transit in"]), order.start)
    needed_minutes = minutes_from_base(order, order.route[0])
    assert needed_minutes <= allowed_minutes < needed_minutes + 6


def test_a_crew_that_ends_on_time_is_back_when_the_order_says(order):
    allowed_minutes = minutes_between(order.end, time_in(order.terms["Transit out"]))
    needed_minutes = minutes_from_base(order, order.route[-1])
    assert needed_minutes <= allowed_minutes < needed_minutes + 6
