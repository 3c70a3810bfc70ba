"""A passing ship is added from where it is, and gets an order that needs no training."""

import re

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.outlook_case import case_ahead, likely_points
from survsearch.errors import InputError, no_tick
from survsearch.notation.times import HOUR
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.operations.passing_ships import add_passing_ship
from survsearch.operations.sortie_edits import move_area
from survsearch.reports.five_lines import five_lines_text
from survsearch.sorties.abreast import with_ships_abreast
from tests.builders import GEOD, MORNING, as_inspected, case_with, tasked
from tests.inspector import faults_of


def with_ships(*ships, **incident):
    case = case_with(**{"n_paths": 400} | incident).changed(units=())
    for name, position, speed_kn in ships:
        case = add_passing_ship(case, name, position, speed_kn, "merchant-vessel")
    return case


def test_steering_by_the_words_alone_follows_the_route():
    tasking = tasked(with_ships(("Nordic Star", (45.3, -20.0), 18)))
    assert not list(faults_of(*as_inspected(tasking)))
    [order] = tasking.orders
    words = five_lines_text(order)
    assert not re.search(r"CSP|creep|spacing|datum|sweep|axis", words, re.IGNORECASE)
    assert 45 <= (order.start - MORNING).total_seconds() / 60 <= 100
    assert order.placement.onward is None

    legs = re.findall(r"(\d{3})° for ([\d.]+) miles", order.terms["Then steer"])
    latitude, longitude = order.route[0]
    for course, miles in legs:
        longitude, latitude, _ = GEOD.fwd(longitude, latitude, float(course), 1852 * float(miles))
    assert 1 <= len(legs) <= 11
    assert GEOD.inv(longitude, latitude, *order.route[-1][::-1])[2] < 0.3 * 1852


def test_the_outlook_does_not_count_on_a_passing_ship_on_later_days():
    allocation = allocate(
        add_passing_ship(case_with(n_paths=100), "Star", (45.3, -20), 18, "merchant-vessel")
    )
    ahead = case_ahead(allocation, likely_points(allocation.belief), MORNING + 72 * HOUR, no_tick)
    assert [len(unit.craft.windows) for unit in ahead.units] == [3, 1]


def test_the_time_to_the_scene_is_round_land():
    # The two places are 15 NM apart, on either side of the tip of Cornwall, and over 24 NM by sea.
    case = with_ships(("Ferry", (50.28, -5.48), 15), position=(50.03, -5.48), error_nm=0.5, wind="calm")
    [window] = case.units[0].craft.windows
    assert 1.6 < (window.start - MORNING).total_seconds() / 3600 < 2.2


@pytest.mark.parametrize(
    ("name", "position", "complaint"),
    [("One", (45.1, -20), "already a unit"), ("Two", (30, -20), "after the plan ends")],
)
def test_a_ship_that_cannot_help_is_refused(name, position, complaint):
    with pytest.raises(InputError, match=complaint):
        add_passing_ship(with_ships(("One", (45.1, -20), 12)), name, position, 12, "merchant-vessel")


def test_ships_abreast_keep_their_places_through_issuing_and_reporting():
    case = with_ships(("Fast", (45.2, -20.0), 13), ("Slow", (45.19, -20.05), 12), error_nm=8)
    apart = tasked(case)
    areas = {order.sortie: order.placement.rectangle for order in apart.orders}
    if not any(area.abreast for area in areas.values()):
        areas = with_ships_abreast(
            areas, [], [], apart.router, apart.keep_out, apart.allocation.belief.fitted
        )
    projection = case.grid.chart.projection
    saved = [area.as_area(sortie.key, projection, locked=False) for sortie, area in areas.items()]
    tasking = tasked(case.changed(areas=saved))

    assert not list(faults_of(*as_inspected(tasking)))
    by_name = {order.sortie.unit.name: order for order in tasking.orders}
    guide = by_name["Slow"]
    follower = by_name["Fast"]
    assert "You lead" in guide.terms["Keep in line"] and "Slow, which leads" in follower.terms["Keep in line"]
    assert "at 12 knots" in follower.terms["Then steer"]
    assert follower.placement.route.time_s == pytest.approx(guide.placement.route.time_s, abs=1)
    offset_nm = follower.placement.route.points_nm - guide.placement.route.points_nm
    to_starboard = -1j * guide.placement.rectangle.heading
    assert np.abs(offset_nm - guide.spacing_nm * to_starboard).max() < 0.01
    assert tasking.score.probability_found > 0.85 * apart.score.probability_found

    after_one = tasked(issued(tasking, [guide]))
    [still_proposed] = [order for order in after_one.orders if not order.issued]
    assert still_proposed.route == follower.route and not still_proposed.warnings

    both = tasked(issued(tasking, tasking.orders))
    searched = reported(both.allocation.case, both.orders[0], Deviation())
    assert tasked(searched).allocation.belief.found_so_far > 0.05

    area = follower.placement.rectangle
    far_off = type(area)(**vars(area) | {"centre_nm": area.centre_nm + 40})
    broken = tasked(move_area(tasking, follower.sortie, far_off))
    assert any("is without Fast" in warning for order in broken.orders for warning in order.warnings)
