import numpy as np
import pytest

from survsearch import InputError, Problem, Searcher, evaluate, solve
from tests.reference import PAPER_CASES, problem_of

CASE_1 = PAPER_CASES[0]["problem"]


def drifting(n_paths=400, n_periods=12, value=200, **searcher):
    rng = np.random.default_rng(1)
    steps = rng.normal(0.2, 0.5, (2, n_paths, n_periods)).cumsum(axis=2) + rng.normal(12, 2, (2, n_paths, 1))
    row, column = steps.clip(0, 29).astype(int)
    return Problem(
        paths=row * 30 + column, n_cells=900, probability=np.full(n_paths, 1 / n_paths), death_rate=0.02,
        value=value, searchers=[Searcher(detection_rate=8, budget=1, **searcher)],
    )  # fmt: skip


def test_default_tolerance_is_within_a_millionth_and_reward_never_falls():
    rewards = []
    plan = solve(drifting(), progress=lambda sweep, reward: rewards.append(reward))
    assert rewards == sorted(rewards) and len(rewards) > 3
    assert plan.expected_reward == pytest.approx(solve(drifting(), tolerance=1e-14).expected_reward, rel=1e-6)


def test_warm_start_saves_sweeps():
    cold = solve(drifting(value=201))
    for start in (solve(drifting()), solve(drifting()).effort):
        warm = solve(drifting(value=201), warm_start=start)
        assert warm.sweeps < cold.sweeps
        assert warm.expected_reward == pytest.approx(cold.expected_reward, rel=1e-6)


def test_cancel_returns_a_feasible_plan():
    plan = solve(drifting(), should_stop=lambda: True)
    assert (plan.stop_reason, plan.converged, plan.sweeps) == ("cancelled", False, 1)
    assert plan.effort.sum(axis=2).max() <= 1 + 1e-9
    assert plan.expected_reward == pytest.approx(evaluate(drifting(), plan.effort).expected_reward)


def test_sweep_limit_is_reported():
    assert solve(drifting(), max_sweeps=2).stop_reason == "sweep-limit"


def test_long_strong_search_does_not_underflow():
    searchers = [Searcher(detection_rate=50, cost=0, capacity=1)]
    plan = solve(
        Problem(paths=[[0] * 200, [1] * 200], n_cells=2, probability=[0.5, 0.5], death_rate=0.01, value=1,
                searchers=searchers)
    )  # fmt: skip
    assert plan.stopping_time == 200 and plan.expected_reward == pytest.approx(0.99)
    np.testing.assert_allclose(plan.posterior, 0.5, atol=1e-3)


@pytest.mark.parametrize(
    "change",
    [{"searchers": [{"detection_rate": 0, "budget": 1}]}, {"paths": [[-1] * 6] * 4}, {"death_rate": 1}],
)
def test_nothing_to_gain_means_no_search(change):
    plan = solve(problem_of(CASE_1 | change))
    assert (plan.expected_reward, plan.stopping_time, plan.converged) == (0, 0, True)


def test_large_whole_unit_problem_reports_its_gap():
    plan = solve(drifting(effort_step=0.05))
    assert plan.stop_reason == "best-found"
    np.testing.assert_allclose(plan.effort / 0.05, np.round(plan.effort / 0.05), atol=1e-9)
    assert plan.expected_reward < solve(drifting()).expected_reward <= plan.expected_reward + plan.gap
    assert plan.gap < 0.05 * plan.expected_reward


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"probability": [0.5, 0.25, 0.25, 0.25]}, "probability sums to 1.25"),
        ({"probability": [1]}, "probability has shape"),
        ({"death_rate": [0.2, 1.5, 0, 0]}, r"death_rate\[1\] is 1.5"),
        ({"death_rate": float("nan")}, "death_rate is nan"),
        ({"value": [1, 2, 2, 2, 2, 2]}, r"value\[1\] is 2.*never rise"),
        ({"value": "much"}, "value must be a number"),
        ({"paths": [[0, 4]] * 4}, r"paths\[0, 1\] is 4"),
        ({"paths": [[0.5]] * 4}, "whole number"),
        ({"paths": [[0], [0, 1]]}, "different lengths"),
        ({"start": 0}, "start is 0"),
        ({"n_cells": 10**9}, "too many cells"),
        ({"searchers": []}, "searchers is empty"),
        ({"searchers": [{"cost": 0, "budget": 1}]}, "cost is 0.*capacity"),
        ({"searchers": [{"budget": 1, "capacity": 1}]}, "either budget"),
        ({"searchers": [{"budget": [1, 1]}]}, r"searchers\[0\].budget has shape"),
        ({"searchers": [{"budget": 1, "law": "cookie"}]}, "law is 'cookie'"),
    ],
)
def test_bad_input_names_the_field(change, message):
    with pytest.raises(InputError, match=message):
        problem_of(CASE_1 | change)
