import numpy as np
import pytest

from survsearch import evaluate, read_tracks, upper_bound
from survsearch.allocation.allocation import allocate
from survsearch.analysis import studies
from survsearch.analysis.checks import check_plan
from survsearch.analysis.held_out import held_out
from survsearch.errors import no_tick
from survsearch.operations.examples import example
from survsearch.operations.new_case import from_incident, from_tracks
from tests.builders import case_with, unit_on
from tests.reference import PAPER_CASES, sample

PUBLISHED = {case["name"]: case["published"]["expected_reward"] for case in PAPER_CASES}


@pytest.fixture(scope="module")
def base():
    return allocate(example("paper-1"))


@pytest.mark.parametrize(("symbol", "case"), [("a", "paper-3"), ("c", "paper-5"), ("C0", "paper-6")])
def test_doubling_an_input_gives_the_papers_case(base, symbol, case):
    [row] = [row for row in studies.sweep_input(base, symbol, (), no_tick).rows if row[0] == 2]
    assert row[1] == pytest.approx(PUBLISHED[case], abs=0.011)


def test_inputs_are_ranked_by_their_swing(base):
    rows = studies.rank_inputs(base, (), no_tick).rows
    assert rows[0][0] == "Worth of a find (R)" and len(rows) == 6
    assert rows[0][2] == pytest.approx(allocate(base.case.changed(value=np.full(6, 14))).plan.expected_reward)


def test_the_stop_curve_is_what_forcing_each_stop_gives():
    case = example("paper-2")
    curve = check_plan(allocate(case)).stop_curve
    forced = [allocate(case.changed(stop_after=period)).plan.expected_reward for period in range(1, 7)]
    assert curve.expected_reward == pytest.approx(forced, abs=1e-6)
    assert (curve.gain >= curve.cost).all()


def test_gain_falls_below_cost_after_the_stop(base):
    curve = check_plan(base).stop_curve
    assert (curve.gain > curve.cost).tolist() == [True, True, False, False, False, False]
    # In period 3 the first path is alone in cell 2, and has lived through three periods at q = 0.2.
    in_third = base.plan.posterior * 7 * [0.8**3, 0.8**2 * 0.6, 0.8**2 * 0.6, 0.6**2 * 0.4]
    assert curve.gain[2] == pytest.approx(max(in_third[0], in_third[1] + in_third[2], in_third[3]))


def test_the_stop_is_a_range(base):
    checks = check_plan(base)
    assert checks.pessimistic_stop < base.plan.stopping_time < checks.optimistic_stop


def test_the_worth_of_one_more_hour_is_the_slope_of_the_reward():
    rewards = [allocate(case_with(unit_on("helicopter", (3, 3 + minutes / 60)))) for minutes in (29, 30, 31)]
    slope = 30 * (rewards[2].plan.expected_reward - rewards[0].plan.expected_reward)
    assert studies.worth_of_more(rewards[1]).rows[0][1] == pytest.approx(slope, rel=0.02)


def test_rival_plans_earn_less(base):
    own, myopic, deathless = (row[1] for row in studies.rival_plans(base, no_tick).rows)
    assert own > max(myopic, deathless)
    assert deathless == pytest.approx(
        evaluate(base.problem, allocate(example("paper-2")).plan.effort).expected_reward, abs=1e-4
    )


def test_the_held_out_reward_is_what_fresh_paths_give(raft):
    fine = raft.on_grid(raft.grid.rescaled(1, 60).changed(follows_cloud=False))
    allocation = allocate(fine)
    fresh = from_incident(raft.incident.changed(seed=5, n_paths=20_000), raft.objects).sampled
    truth = evaluate(allocate(fine.changed(tracks=fresh)).problem, allocation.plan.effort).expected_reward
    estimate = held_out(allocation, no_tick)
    # Each fold is fitted to four fifths of the paths, so the estimate leans low.
    assert (
        0.95 * truth
        < estimate.expected_reward
        < truth + 3 * estimate.reward_error
        < allocation.plan.expected_reward
    )


def test_refining_flatters_the_fitted_reward_only():
    rows = studies.refine(allocate(case_with()), no_tick).rows
    assert [row[2] for row in rows] == sorted(row[2] for row in rows)
    assert rows[-1][3] < rows[2][3] < rows[2][2]


def test_the_bound_is_within_a_percent_on_the_large_sample():
    case = from_tracks(read_tracks(sample("tracks/raft-troms-5000.nc")), "raft")
    allocation = allocate(
        case.changed(
            units=(
                unit_on(
                    "small-boat",
                    (0, 48),
                    start=case.grid.chart.start,
                    risk_per_hour=1 / 200,
                    night_width_nm={"raft-deep": 0.3},
                    day_width_nm={"raft-deep": 0.3},
                ),
            )
        )
    )
    assert (
        allocation.plan.expected_reward
        <= upper_bound(allocation.problem)
        <= 1.01 * allocation.plan.expected_reward
    )
