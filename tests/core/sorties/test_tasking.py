from itertools import combinations

import numpy as np
import pytest
import shapely

from survsearch import read_tracks
from survsearch.allocation.allocation import allocate
from survsearch.case.grid import Chart, ChartGrid
from survsearch.notation.times import HOUR
from survsearch.operations import path_edits, sortie_edits
from survsearch.operations.new_case import blank_chart, from_tracks
from survsearch.sea.coast import is_on_land
from tests.builders import GEOD, LEEWAY_SAMPLES, MORNING, case_with, tasked, unit_on
from tests.reference import sample


def polygon(order):
    return shapely.Polygon([corner[::-1] for corner in order.corners])


def test_orders_can_be_flown(raft, raft_tasking):
    assert sum(order.sortie.start < raft.incident.start + 24 * HOUR for order in raft_tasking.orders) >= 3
    for order in raft_tasking.orders:
        length_nm = GEOD.line_length(*np.transpose(order.route)[::-1]) / 1852
        # A skewed sweep is carried by the stream, and so runs a little further over the ground.
        most = 1.05 if "Skew" in order.terms else 1.002
        assert 0.85 < length_nm / (0.85 * order.sortie.unit.craft.speed_kn * order.sortie.hours) < most
        assert order.spacing_nm >= 0.1
        assert polygon(order).contains(shapely.LineString([each[::-1] for each in order.route]))


@pytest.mark.parametrize("name", LEEWAY_SAMPLES)
def test_areas_keep_most_of_the_free_reward_on_the_samples(name):
    tasking = tasked(from_tracks(read_tracks(sample(f"tracks/{name}.nc")), name))
    free = tasking.allocation.plan.expected_reward
    assert free > 0.5
    assert tasking.score.expected_reward >= max(
        (0.88 if "stranding" in name else 0.95) * free, tasking.manual_score.expected_reward
    )


def test_it_is_seeded(raft, raft_tasking):
    assert [order.route for order in tasked(raft).orders] == [order.route for order in raft_tasking.orders]


def test_units_of_a_kind_on_scene_together_keep_apart():
    units = [
        unit_on(platform, (3, 5), name=f"{platform} {n}")
        for platform in ("helicopter", "small-boat")
        for n in (1, 2)
    ]
    orders = tasked(case_with(*units, error_nm=12)).orders
    assert len(orders) == 4
    for one, other in combinations(orders, 2):
        if one.sortie.unit.craft.platform == other.sortie.unit.craft.platform:
            assert not polygon(one).intersects(polygon(other))


def test_a_vessel_keeps_off_the_land():
    tasking = tasked(case_with(unit_on("small-boat", (3, 6)), position=(44.5, -1.36), error_nm=2))
    assert tasking.cumulative_pos > 0.2
    for order in tasking.orders:
        along = shapely.get_coordinates(shapely.segmentize(shapely.LineString(order.route), 0.004))
        assert not any(is_on_land(*each) for each in along[:: len(along) // 150 + 1])


def test_closed_cells_are_avoided():
    case = case_with()
    grid = case.grid
    closed = np.flatnonzero(
        np.arange(grid.n_cells) % grid.columns
        == grid.cell_under(tasked(case).orders[0].placement.rectangle.centre_nm) % grid.columns
    )
    tasking = tasked(path_edits.paint(case, "closed", closed, True))
    for period, frame in enumerate(tasking.allocation.belief.frames):
        assert not np.isin(
            grid.cells_of(frame.pane_at(0), tasking.allocation.effort_in(period)[0]), closed
        ).any()
    assert not polygon(tasking.orders[0]).intersects(
        shapely.LineString(np.transpose(grid.positions(closed)[::-1]))
    )


def test_a_sortie_that_does_not_pay_is_left_out_unless_required():
    case = case_with(unit_on("helicopter", (3, 4), risk_per_hour=5))
    [(sortie, reason)] = tasked(case).left_out
    assert "does not pay" in reason
    required = tasked(sortie_edits.with_required(allocate(case), sortie, True))
    assert len(required.orders) == 1 and required.score.expected_reward < 0


def test_a_long_window_is_split():
    assert [
        order.sortie.hours for order in tasked(case_with(unit_on("small-boat", (1, 10)), error_nm=10)).orders
    ] == [3, 3, 3]


def test_drawn_paths_on_a_chart_get_an_area_over_them():
    chart = Chart(latitude=45, longitude=-20, west_nm=-20, north_nm=20, cell_size_nm=5, start=MORNING)
    case = path_edits.add_path(blank_chart(ChartGrid(rows=8, columns=8, n_periods=6, chart=chart)), [9, 10])
    [order] = tasked(case.changed(units=(unit_on("helicopter", (3, 3.5)),))).orders
    assert polygon(order).contains(shapely.Point(case.grid.positions(10)[::-1])) and order.chances.pos > 0.6
