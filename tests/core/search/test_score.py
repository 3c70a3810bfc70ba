"""The one score, against a simulation that shares no code with it and against closed forms."""

import numpy as np
import pytest
import shapely
from scipy.special import erf

from survsearch.case.cloud import Cloud
from survsearch.case.grid import ChartGrid
from survsearch.case.marks import Mark, Waters
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.search.detection import Route, detect
from survsearch.search.score import Margin, Tally, score
from survsearch.solver.laws import Law
from tests.builders import MORNING, as_printed, case_with, tasked, unit_on
from tests.lookout import chance_of_sighting

CASES = {
    "offshore": lambda: case_with(
        unit_on("helicopter", (2, 3), (6, 7)), unit_on("small-boat", (4, 7)), n_paths=3000
    ),
    "inshore": lambda: case_with(
        unit_on("helicopter", (5, 5.5)),
        # Any sooner, it would steer from a marker, which `test_from_marker` simulates.
        unit_on("small-boat", (4.5, 7.5)),
        position=(44.5, -1.36),
        error_nm=2,
        n_paths=3000,
    ),
    "ideal": lambda: case_with(unit_on("helicopter", (4, 5)).changed(law="inverse-cube"), n_paths=3000),
    "wide curve": lambda: case_with(
        unit_on("small-boat", (1, 1.5), day_width_nm={"raft-deep": 3}), error_nm=1
    ),
}


def tracks_of(sampled, paths=slice(None)):
    return sampled.time_s, sampled.latitude[paths], sampled.longitude[paths]


def as_flown(order):
    """An aircraft's sweep has a turn at 3° a second in place of each step from one leg to the next."""
    time_s, north, east = map(np.array, as_printed(order))
    if "Turns" not in order.terms:
        return time_s, north, east
    nm_per_degree_east = 60 * np.cos(np.radians(north.mean()))
    points_nm = nm_per_degree_east * east + 60j * north
    diameter_nm = order.sortie.unit.craft.speed_kn / 30 / np.pi

    all_s = [time_s]
    all_nm = [points_nm]
    for end in range(1, len(points_nm) - 2, 2):
        leg_nm = points_nm[end] - points_nm[end - 1]
        outward = leg_nm / abs(leg_nm)
        step_nm = points_nm[end + 1] - points_nm[end]
        side = np.sign((step_nm / outward).imag)
        if abs(step_nm) < diameter_nm:
            continue  # a loop is left as the straight step

        # It turns through a right angle, crosses over, and turns through another.
        quarter = np.linspace(0, np.pi / 2, 7)[1:]
        bend_nm = diameter_nm / 2 * outward * np.sin(quarter)
        aside_nm = diameter_nm / 2 * outward * 1j * side * (1 - np.cos(quarter))
        all_nm += [points_nm[end] + bend_nm + aside_nm, points_nm[end + 1] + bend_nm - aside_nm]
        all_s += [time_s[end] + np.degrees(quarter) / 3, time_s[end + 1] - np.degrees(quarter) / 3]

    in_order = np.concatenate(all_s).argsort()
    flown_nm = np.concatenate(all_nm)[in_order]
    return np.concatenate(all_s)[in_order], flown_nm.imag / 60, flown_nm.real / nm_per_degree_east


def simulated_pos(tasking, tracks):
    unfound, by_order = np.ones(len(tracks[1])), []
    for order in tasking.orders:
        found = chance_of_sighting(as_flown(order), tracks, order.sortie.widths_nm[0], order.sortie.unit.law)
        by_order.append((unfound * found).mean())
        unfound *= 1 - found
    return by_order


@pytest.mark.parametrize("name", CASES)
def test_each_pos_is_within_a_point_of_the_simulation(name):
    tasking = tasked(case := CASES[name]())
    simulated = simulated_pos(tasking, tracks_of(case.sampled, tasking.allocation.belief.held_out_weight > 0))
    assert [order.chances.pos for order in tasking.orders] == pytest.approx(simulated, abs=0.01)
    assert 0.2 < tasking.score.probability_found == pytest.approx(sum(simulated), abs=0.01)
    assert tasking.cumulative_pos == pytest.approx(tasking.score.probability_found)
    assert (np.isfinite(case.sampled.stranded_s).mean() > 0.3) == (name == "inshore")


def test_the_headline_comes_true_on_fresh_paths_however_few_it_was_fitted_to():
    unit = unit_on("helicopter", (9, 9.3), (10, 10.3), (11, 11.3), day_width_nm={"raft-deep": 0.5})
    fresh, flattery, errors = case_with(seed=99, n_paths=6000).sampled, [], []
    for seed in range(6):
        tasking = tasked(case_with(unit, n_paths=200, seed=seed))
        truth = sum(simulated_pos(tasking, tracks_of(fresh)))
        routes = [order.placement.route for order in tasking.orders]
        flattery.append(score(tasking.allocation.belief.fitted, routes).probability_found - truth)
        errors.append(tasking.score.probability_found - truth)
    assert abs(np.mean(errors)) < 0.015 < 0.04 < np.mean(flattery)


def test_poc_is_the_share_inside_the_printed_corners_and_a_little_from_the_edges(raft, raft_tasking):
    order, sampled = raft_tasking.orders[0], raft.sampled
    middle = np.abs(sampled.time_s - (order.sortie.start.timestamp() + order.end.timestamp()) / 2).argmin()
    inside = shapely.contains_xy(
        shapely.Polygon(order.corners), sampled.latitude[:, middle], sampled.longitude[:, middle]
    )
    assert inside.mean() - 0.02 < order.chances.poc < inside.mean() + 0.1


def misses_of_still_points(route_nm, points_nm, law, marks=()):
    grid = ChartGrid.centred((45, -20), 2, 2, 1, MORNING, 100)
    time_s = grid.edges_s()[0] + np.linspace(0, 3000, len(route_nm))
    cloud = Cloud(grid.edges_s(), np.array([points_nm] * 2, np.complex64), np.arange(len(points_nm)))
    route = Route(time_s, np.array(route_nm), {time_s[0]: np.array([2.0])}, Law(law), 0)
    return detect(route, cloud, ObjectsOverTime.unchanging(0 * cloud.path), Waters(grid, marks)).whole_miss


@pytest.mark.parametrize("law", ["exponential", "inverse-cube"])
def test_one_pass_sweeps_its_width_however_the_track_is_cut(law):
    aside_nm = np.linspace(-80, 80, 16_001)
    whole, cut = (misses_of_still_points(np.linspace(-900j, 900j, n), aside_nm, law) for n in (2, 3001))
    assert np.trapezoid(1 - whole, aside_nm) == pytest.approx(2, rel=0.01)
    assert cut == pytest.approx(whole, abs=2e-3)


def test_painted_detection_scales_the_width_that_is_swept_where_it_is_painted():
    east_of_the_track = ((44, -20), (44, -18), (46, -18), (46, -20))
    fog = Mark(kind="detection", value=0.25, polygons=[[east_of_the_track]])
    aside_nm = np.linspace(0.001, 20, 4000)
    for side, swept_nm in ((-1, 1), (1, 0.25)):
        found = 1 - misses_of_still_points([-900j, 900j], side * aside_nm + 0j, "exponential", [fog])
        assert np.trapezoid(found, aside_nm) == pytest.approx(swept_nm, rel=0.01)


def test_painting_a_quarter_everywhere_scores_as_the_simulation_of_a_quarter_of_the_width():
    case = case_with(n_paths=1000).changed(marks=[Mark(kind="detection", value=0.25)])
    tasking = tasked(case)
    [order] = tasking.orders
    tracks = tracks_of(case.sampled, tasking.allocation.belief.held_out_weight > 0)
    found = chance_of_sighting(as_printed(order), tracks, order.sortie.widths_nm[0] / 4, "exponential")
    assert tasking.score.probability_found == pytest.approx(found.mean(), abs=0.01)


def test_parallel_legs_in_ideal_conditions_give_koopmans_law():
    legs = np.array([[x - 400j, x + 400j][:: 1 if x % 4 else -1] for x in range(-80, 81, 2)]).ravel()
    found = 1 - misses_of_still_points(legs, np.linspace(0, 2, 201)[1:], "inverse-cube")
    assert found.mean() == pytest.approx(erf(np.sqrt(np.pi) / 2), abs=0.003)


def test_a_margin_is_the_difference_of_two_scores(raft_tasking):
    sample, routes = (
        raft_tasking.allocation.belief.fitted,
        [order.placement.route for order in raft_tasking.orders],
    )
    others = [*routes[:2], *routes[3:]]
    gain = Margin(Tally(sample, others), sample.detection_of(routes[2]).periods).gain(routes[2])
    assert gain == pytest.approx(
        score(sample, routes).expected_reward - score(sample, others).expected_reward
    )
