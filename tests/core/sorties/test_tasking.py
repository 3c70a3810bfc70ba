from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely

from survsearch import read_tracks
from survsearch.allocation.allocation import allocate
from survsearch.case.grid import Chart, Grid
from survsearch.case.objects import Conditions
from survsearch.notation.times import HOUR
from survsearch.operations import path_edits, sortie_edits
from survsearch.operations.new_case import blank, from_incident, from_tracks
from survsearch.reports.remarks import tasking_remarks
from survsearch.sea.coast import is_on_land
from survsearch.sea.tracks import Tracks, from_seconds
from survsearch.sorties.patterns import Rectangle, route_through
from tests.builders import GEOD, LEEWAY_SAMPLES, MORNING, case_with, tasked, unit_on
from tests.reference import sample


def fly_past(order, sampled, rng, step_s=4.0):
    """The chance of finding each path, from the printed waypoints and the stored tracks alone.

    The unit moves in small steps. In each step it has a
    chance of seeing what is near, which falls with the distance and adds up to the sweep width.
    """
    times_s = np.array([each.time.timestamp() for each in order.waypoints])
    north, east = np.transpose(order.route)
    east = np.unwrap(east, period=360)
    width_nm, speed_kn = order.sortie.widths_nm[0], order.sortie.unit.craft.useful_speed_kn
    sigma_nm, hazard = 0.45 * max(width_nm, order.spacing_nm * 0.8), np.zeros(len(sampled))
    longitude = east[0] + (sampled.longitude - east[0] + 180) % 360 - 180
    for time_s in np.arange(times_s[0] + rng.random() * step_s, times_s[-1], step_s):
        fix = np.interp(time_s, sampled.time_s, np.arange(len(sampled.time_s)))
        early, blend = int(fix), fix % 1
        here = [
            each[:, early] * (1 - blend) + each[:, early + 1] * blend
            for each in (sampled.latitude, longitude)
        ]
        up_nm = 60.1 * (here[0] - np.interp(time_s, times_s, north))
        across_nm = 60.2 * (here[1] - np.interp(time_s, times_s, east)) * np.cos(np.radians(here[0]))
        nearness = np.exp(-(up_nm**2 + across_nm**2) / (2 * sigma_nm**2)) / (2 * np.pi * sigma_nm**2)
        hazard += np.nan_to_num(nearness) * width_nm * speed_kn * step_s / 3600
    return 1 - np.exp(-hazard)


def polygon(order):
    return shapely.Polygon([corner[::-1] for corner in order.corners])


def test_the_claimed_pos_survives_flying_the_legs_past_fresh_paths(raft, raft_tasking):
    fresh = from_incident(raft.incident.changed(seed=7, n_paths=3000), raft.objects).sampled
    unfound, rng = np.ones(len(fresh)), np.random.default_rng(0)
    for order in raft_tasking.orders:
        found = fly_past(order, fresh, rng, 600 / order.sortie.unit.craft.speed_kn)
        assert (unfound * found).mean() == pytest.approx(order.pos, abs=0.02)
        unfound *= 1 - found
    assert 1 - unfound.mean() == pytest.approx(raft_tasking.cumulative_pos, abs=0.02)


def test_orders_can_be_flown(raft, raft_tasking):
    assert sum(order.sortie.start < raft.incident.start + 24 * HOUR for order in raft_tasking.orders) >= 3
    for order in raft_tasking.orders:
        length_nm = GEOD.line_length(*np.transpose(order.route)[::-1]) / 1852
        assert 0.85 < length_nm / (0.85 * order.sortie.unit.craft.speed_kn * order.sortie.hours) < 1.002
        assert order.spacing_nm >= 0.1 and order.pos == pytest.approx(order.poc * order.pod)
        assert polygon(order).contains(shapely.LineString([each[::-1] for each in order.route]))


@pytest.mark.parametrize("name", LEEWAY_SAMPLES)
def test_areas_keep_most_of_the_free_reward_on_the_samples(name):
    tasking = tasked(from_tracks(read_tracks(sample(f"tracks/{name}.nc")), name))
    free = tasking.allocation.plan.expected_reward
    assert free > 0.5
    assert tasking.score.expected_reward >= max(
        (0.88 if "stranding" in name else 0.95) * free, tasking.square_reward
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
    [order] = tasked(case_with(unit_on("small-boat", (3, 6)), position=(44.5, -1.36), error_nm=2)).orders
    along = shapely.get_coordinates(shapely.segmentize(shapely.LineString(order.route), 0.004))
    assert not any(is_on_land(*each) for each in along[:: len(along) // 150 + 1]) and order.pos > 0.2


def test_closed_cells_are_avoided():
    case = case_with()
    grid = case.grid
    closed = np.flatnonzero(
        np.arange(grid.n_cells) % grid.columns
        == grid.cell_at(grid.chart.to_grid(tasked(case).orders[0].flight.rectangle.centre_nm)) % grid.columns
    )
    tasking = tasked(path_edits.paint(case, "closed", closed, True))
    assert not tasking.allocation.plan.effort[:, :, closed].any()
    assert not polygon(tasking.orders[0]).intersects(
        shapely.LineString(np.transpose(grid.positions(closed)[::-1]))
    )


def test_a_sortie_that_does_not_pay_is_left_out_unless_required():
    case = case_with(unit_on("helicopter", (3, 4), risk_per_hour=5))
    [(sortie, reason)] = tasked(case).left_out
    assert "does not pay" in reason
    required = tasked(sortie_edits.with_required(case, sortie, True))
    assert len(required.orders) == 1 and required.score.expected_reward < 0


def test_a_long_window_is_split():
    assert [
        order.sortie.hours for order in tasked(case_with(unit_on("small-boat", (1, 10)), error_nm=10)).orders
    ] == [3, 3, 3]


def test_drawn_paths_on_a_chart_get_an_area_over_them():
    chart = Chart(latitude=45, longitude=-20, west_nm=-20, north_nm=20, cell_size_nm=5, start=MORNING)
    case = path_edits.add_path(blank(Grid(rows=8, columns=8, n_periods=6, chart=chart)), [9, 10])
    [order] = tasked(case.changed(units=(unit_on("helicopter", (3, 3.5)),))).orders
    assert polygon(order).contains(shapely.Point(case.grid.positions(10)[::-1])) and order.pos > 0.8


@pytest.mark.parametrize(
    ("pattern", "sides_nm", "code", "first_legs", "first_turn_deg"),
    [
        ("sweep", (12, 6), "PS", [11, 1, 11], 90),
        ("sweep", (6, 12), "CS", [5, 1, 5], 90),
        ("SS", (8.1, 8.1), "SS", [0.9, 0.9, 1.8, 1.8, 2.7], 90),
        ("VS", (12, 12), "VS", [6, 6, 12, 6], 120),
    ],
)
def test_patterns_have_their_standard_shapes(pattern, sides_nm, code, first_legs, first_turn_deg):
    [sortie] = allocate(case_with()).posed.sorties
    rectangle = Rectangle(0, 1j, *sides_nm, pattern)
    legs = np.diff(route_through(rectangle, sortie)[0].points_nm)
    assert rectangle.code == code and np.abs(legs[: len(first_legs)]) == pytest.approx(first_legs)
    assert -np.angle(legs[1] / legs[0], deg=True) == pytest.approx(first_turn_deg)


def test_a_locked_area_stays_while_the_rest_are_optimised(raft_tasking):
    first = raft_tasking.orders[0]
    moved = replace(first.flight.rectangle, centre_nm=first.flight.rectangle.centre_nm - 8j)
    fixed = sortie_edits.with_area(raft_tasking, first.sortie, moved)
    kept, again = tasked(fixed), tasked(sortie_edits.without_loose_areas(fixed))
    assert kept.score.expected_reward == pytest.approx(
        raft_tasking.trial(first.sortie, moved)[0].score.expected_reward, abs=1e-4
    )
    assert again.orders[0].corners == kept.orders[0].corners != first.corners
    assert again.score.expected_reward > kept.score.expected_reward


def test_a_locked_area_whose_sortie_has_moved_is_not_dropped_silently():
    tasking = tasked(case_with())
    locked = sortie_edits.with_area(tasking, tasking.orders[0].sortie, tasking.orders[0].flight.rectangle)
    moved = tasked(locked.changed(units=(unit_on("helicopter", (4, 5)),)))
    assert any("is not in use" in remark.text for remark in tasking_remarks(moved))


def test_a_miss_counts_and_the_past_is_frozen(raft, raft_tasking):
    first = raft_tasking.orders[0]
    after = tasked(sortie_edits.mark_flown(raft_tasking, first))
    assert after.allocation.found_so_far == pytest.approx(first.pos, abs=1e-4)
    assert [order.name for order in after.orders] == ["B-1", "B-2", "B-3", "B-4"]
    assert not after.allocation.plan.effort[:, :7].any()
    assert after.orders[0].corners != raft_tasking.orders[1].corners
    redrifted = from_incident(raft.incident.changed(seed=3), raft.objects, after.allocation.case)
    assert allocate(redrifted).found_so_far == pytest.approx(first.pos, abs=0.02)


def test_a_poorer_search_counts_for_less(raft_tasking):
    first = raft_tasking.orders[0]
    for how in (
        {"share_flown": 0.4},
        {"quality": 0.5},
        {"conditions": Conditions(visibility_nm=1, wind_kn=30)},
    ):
        assert (
            0.01
            < allocate(sortie_edits.mark_flown(raft_tasking, first, **how)).found_so_far
            < 0.7 * first.pos
        )


def test_a_recorded_track_counts_as_the_route_that_it_follows(raft_tasking):
    first = raft_tasking.orders[0]
    planned_s = first.flight.route.time_s
    time_s = np.arange(planned_s[0], planned_s[-1], 10)
    north, east = (np.interp(time_s, planned_s, each)[None] for each in np.transpose(first.route))
    track = Tracks(north, east, from_seconds(time_s), np.array(["NaT"], "datetime64[ms]"))
    assert allocate(sortie_edits.mark_flown(raft_tasking, first, track=track)).found_so_far == pytest.approx(
        first.pos, abs=0.01
    )
