import numpy as np
import pytest

from survsearch import Problem, Searcher, evaluate, solve
from tests.reference import CHECK_CASES, PAPER_CASES, problem_of


@pytest.mark.parametrize("case", PAPER_CASES, ids=lambda case: case["name"])
def test_published_tables(case):
    plan, published = solve(problem_of(case["problem"])), case["published"]
    assert plan.converged and plan.residual < 1e-4
    assert plan.stopping_time == published["stopping_time"]
    assert plan.expected_reward == pytest.approx(published["expected_reward"], abs=0.011)
    assert plan.expected_reward == pytest.approx(case["computed_reward"], abs=1e-6)
    np.testing.assert_allclose(plan.effort[0], published["effort"], atol=0.011)
    np.testing.assert_allclose(plan.multiplier[0], published["multiplier"], atol=0.011)
    assert plan.exhaustive[0, np.array(published["multiplier"]) > 0].all()
    assert (plan.exhaustive == (plan.multiplier > 0)).all()


@pytest.mark.parametrize("case", CHECK_CASES, ids=lambda case: case["name"])
def test_check_cases(case):
    plan = solve(problem_of(case["problem"]))
    assert plan.converged
    assert plan.expected_reward == pytest.approx(case["expected_reward"], abs=1e-5)
    assert plan.stopping_time == case["stopping_time"]


@pytest.mark.parametrize("effort_nm2", [20, 100, 400])
def test_koopman_normal_target(effort_nm2):
    sigma_x, sigma_y, side = 3.0, 2.0, 0.2
    x, y = np.meshgrid(np.arange(-18, 18, side), np.arange(-12, 12, side))
    density = np.exp(-((x / sigma_x) ** 2 + (y / sigma_y) ** 2) / 2).ravel()
    problem = Problem(
        paths=np.arange(density.size)[:, None],
        n_cells=density.size,
        probability=density / density.sum(),
        death_rate=0,
        value=1,
        searchers=[Searcher(detection_rate=1 / side**2, cost=0, capacity=effort_nm2)],
    )
    h = np.sqrt(effort_nm2 / (np.pi * sigma_x * sigma_y))
    assert solve(problem).probability_found == pytest.approx(1 - (1 + h) * np.exp(-h), abs=1e-4)


def test_reward_is_not_concave_even_when_paths_never_meet():
    problem = Problem(
        paths=[[0, 0], [1, 1]], n_cells=2, probability=[0.5, 0.5], death_rate=0.1, value=2,
        searchers=[Searcher(budget=4)],
    )  # fmt: skip
    one, other = np.array([[0, 2], [1, 0]]), np.array([[1, 2], [2, 2]])
    rewards = [evaluate(problem, effort).expected_reward for effort in (one, other, (one + other) / 2)]
    assert rewards == pytest.approx([-1.2775, -2.3069, -1.8440], abs=1e-4)
    assert rewards[2] < np.mean(rewards[:2])
