"""Starts that are far apart are each searched as they would be alone."""

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.outlook_case import case_ahead, likely_points
from survsearch.drift.starts.position import PositionStart
from survsearch.errors import no_tick
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.operations.sortie_edits import move_area
from survsearch.readers.convert.grids import thinned
from survsearch.readers.decode.field import Region
from survsearch.sorties.rectangle import Rectangle
from tests.builders import GEOD, MORNING, at, based, case_with, tasked, unit_on

# They are 1,400 NM apart, across 180°. From 09:00 to 10:00 UTC it is light in the west and dark in the east.
WEST = (45.0, 155.0)
EAST = (42.0, -172.0)
WEST_UNIT = based("helicopter", (45.6, 155.0), 3, n_trips=1, start=at(2), name="West")
EAST_UNIT = based("helicopter", (42.9, -172.0), 3, n_trips=1, start=at(2), name="East")


def case_at(positions, *units, hours=8):
    starts = [PositionStart(points=(position,), error_nm=5, earliest=MORNING) for position in positions]
    case = case_with(*units, starts=starts, n_paths=1500 * len(starts), hours=hours)
    # Both leave at once, so that the orders can be compared.
    return case.changed(timing=case.timing.changed(search_until=at(5)))


def is_west(position):
    return position[1] > 0


@pytest.fixture(scope="module")
def both():
    return tasked(case_at([WEST, EAST], WEST_UNIT, EAST_UNIT))


@pytest.mark.parametrize(("position", "unit"), [(WEST, WEST_UNIT), (EAST, EAST_UNIT)])
def test_each_place_gets_the_orders_that_it_would_alone(both, position, unit):
    alone = tasked(case_at([position], unit))
    orders = [order for order in both.orders if order.sortie.unit.name == unit.name]
    assert [order.sortie.lights for order in orders] == [order.sortie.lights for order in alone.orders]
    assert abs((orders[0].sortie.start - alone.orders[0].sortie.start).total_seconds()) <= 60
    assert orders[0].sortie.unit.craft.altitude_ft == unit.craft.altitude_ft
    pos_alone = sum(order.chances.pos for order in alone.orders)
    assert 2 * sum(order.chances.pos for order in orders) == pytest.approx(pos_alone, abs=0.06)

    cell_nm = both.allocation.belief.frames[6].pane_at(orders[0].sortie.site).chart.cell_size_nm
    assert cell_nm <= 1.5 * alone.allocation.belief.frames[6].pane_at(0).chart.cell_size_nm
    manual_nm = both.manual_areas[orders[0].sortie].area.datums_nm[0]
    assert abs(manual_nm - orders[0].placement.rectangle.centre_nm) < 15


def test_one_place_is_light_while_the_other_is_dark(both):
    first_sorties = {order.sortie.unit.name: order.sortie for order in reversed(both.orders)}
    assert first_sorties["East"].is_dark and not first_sorties["West"].is_dark


def test_routes_have_their_length_on_the_ground(both):
    for order in both.orders:
        latitude, longitude = np.transpose(order.exact_route)
        flat_nm = np.abs(np.diff(order.placement.route.points_nm)).sum()
        assert GEOD.line_length(longitude, latitude) / 1852 == pytest.approx(flat_nm, rel=0.007)


def sides_searched(allocation):
    sides = set()
    for period, frame in enumerate(allocation.belief.frames):
        centres_nm = frame.centres_nm(allocation.effort_in(period)[0])
        sides |= set(map(is_west, allocation.case.grid.chart.projection.positions(centres_nm)))
    return sides


def test_no_effort_goes_beyond_a_units_range_in_the_plan_or_the_outlook():
    allocation = allocate(case_at([WEST, EAST], EAST_UNIT))
    ahead = case_ahead(allocation, likely_points(allocation.belief), at(60), no_tick)
    assert sides_searched(allocation) == sides_searched(allocate(ahead)) == {False}


def test_a_unit_with_no_base_changes_place_only_if_it_has_the_time():
    def sides_ordered(*hours):
        starts = [PositionStart(points=((45, east),), error_nm=2, earliest=MORNING) for east in (-20, -15)]
        case = case_with(unit_on("helicopter", *hours), starts=starts, n_paths=1000, hours=10)
        return {order.route[0][1] < -17.5 for order in tasked(case).orders}

    assert len(sides_ordered((2, 4), (4.5, 6.5))) == 1
    assert len(sides_ordered((2, 4), (7, 9))) == 2


def test_an_area_that_is_moved_to_the_other_place_gets_its_light():
    tasking = tasked(case_at([WEST, EAST], unit_on("helicopter", (2, 3))))
    [order] = tasking.orders
    assert is_west(order.route[0]) and not order.sortie.is_dark
    east_nm = complex(order.projection.flatten(*EAST))
    [moved] = tasked(move_area(tasking, order.sortie, Rectangle(east_nm, 1j, 8, 8))).orders
    assert not is_west(moved.route[0]) and moved.sortie.site != order.sortie.site
    assert moved.sortie.lights != order.sortie.lights


def test_an_issued_and_flown_search_keeps_the_light_of_its_place(both):
    order = next(order for order in both.orders if order.sortie.unit.name == "East")
    case = issued(both, [order])
    [as_issued] = [other for other in tasked(case).orders if other.issued]
    assert as_issued.sortie.is_dark and as_issued.sortie.site == order.sortie.site
    flown = allocate(reported(case, as_issued, Deviation()))
    assert flown.belief.found_so_far == pytest.approx(order.chances.pos, abs=0.02)


def test_a_thinned_forecast_keeps_its_detail_at_each_start():
    latitude = np.linspace(30, 60, 600)
    longitude = np.linspace(120, 200, 1600)
    region = Region(*WEST, radius_nm=1600, start_s=0, end_s=1, far_starts=(EAST,))
    _rows, columns = thinned(latitude, longitude, region, 40_000)
    for start_longitude in (155, 188):
        assert (np.abs(longitude[columns] - start_longitude) < 0.25).sum() >= 8
