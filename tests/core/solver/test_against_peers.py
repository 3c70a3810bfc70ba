import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from survsearch import evaluate, solve, upper_bound
from tests.reference import (
    PAPER_CASES,
    equation_4,
    look_and_life,
    problem_of,
    random_spec,
    room_left,
    spend_by_period,
)

BOTH_LAWS = ("exponential", "inverse-cube")


def effort_shape(spec):
    return len(spec["searchers"]), len(spec["value"]), spec["n_cells"]


@pytest.mark.parametrize("seed", range(20))
def test_evaluate_is_equation_4(seed):
    spec = random_spec(seed, laws=BOTH_LAWS, objects=seed % 2)
    effort = np.random.default_rng(seed).random(effort_shape(spec))
    assert evaluate(problem_of(spec), effort).expected_reward == pytest.approx(
        equation_4(spec, effort), abs=1e-12
    )


@pytest.mark.parametrize("seed", range(4))
def test_simulated_searches_earn_what_the_plan_claims(seed):
    spec = random_spec(seed, objects=True)
    plan, rng, n = solve(problem_of(spec)), np.random.default_rng(seed), 400_000
    path = rng.choice(len(spec["probability"]), n, p=spec["probability"])
    alive, searching = rng.random(n) < spec["initial_survival"][path], np.ones(n, bool)
    worth, cost, saved = np.zeros(n), np.zeros(n), np.zeros(n, bool)
    for t, spend in enumerate(spend_by_period(spec, plan.effort)):
        look, life = np.array([look_and_life(spec, plan.effort, k, t) for k in range(len(spec["paths"]))]).T
        alive &= rng.random(n) < life[path]
        cost += searching * spend
        found = searching & (rng.random(n) < look[path])
        worth += (found & alive) * spec["value"][t]
        saved |= found & alive
        searching &= ~found
    assert plan.expected_reward == pytest.approx((worth - cost).mean(), abs=4 * (worth - cost).std() / n**0.5)
    assert plan.expected_cost == pytest.approx(cost.mean(), abs=0.01)
    assert plan.probability_found == pytest.approx(1 - searching.mean(), abs=0.004)
    assert plan.probability_found_alive == pytest.approx(saved.mean(), abs=0.004)
    left = np.bincount(path[searching], minlength=len(spec["paths"]))
    np.testing.assert_allclose(plan.posterior, left / left.sum(), atol=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_slsqp_finds_nothing_better(seed):
    spec = random_spec(seed, laws=BOTH_LAWS if seed >= 16 else BOTH_LAWS[:1], objects=seed % 2)
    plan, shape = solve(problem_of(spec)), effort_shape(spec)
    peer = minimize(
        lambda x: -equation_4(spec, x.reshape(shape)),
        np.full(np.prod(shape), 0.02),
        method="SLSQP",
        bounds=[(0, None)] * np.prod(shape),
        constraints={"type": "ineq", "fun": lambda x: room_left(spec, x.reshape(shape)).ravel()},
        options={"ftol": 1e-11, "maxiter": 300},
    )
    assert room_left(spec, plan.effort).min() > -1e-9
    assert plan.expected_reward == pytest.approx(equation_4(spec, plan.effort), abs=1e-10)
    assert plan.expected_reward >= -peer.fun - 1e-6
    assert plan.residual < 1e-4


@pytest.mark.parametrize("seed", range(40))
def test_no_feasible_plan_beats_the_bound(seed):
    spec = random_spec(seed, laws=BOTH_LAWS, objects=seed % 2)
    problem = problem_of(spec)
    assert upper_bound(problem) >= solve(problem).expected_reward


def test_the_bound_is_tight_when_effort_is_free():
    problem = problem_of(PAPER_CASES[0]["problem"] | {"searchers": [{"cost": 0, "capacity": 1}]})
    assert upper_bound(problem) == pytest.approx(solve(problem).expected_reward, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_whole_units_match_enumeration(seed):
    spec = random_spec(seed, laws=BOTH_LAWS, objects=seed % 2, n_periods=3, effort_step=0.7)
    spec["searchers"] = spec["searchers"][:1]
    every = 0.7 * np.array(list(itertools.product(range(8), repeat=spec["n_cells"])))
    searcher = spec["searchers"][0]
    fitting = [
        every[every @ searcher["cost"][t] <= searcher["budget"][t]]
        if "budget" in searcher
        else every[every.sum(axis=1) <= searcher["capacity"][t]]
        for t in range(3)
    ]
    best = max(equation_4(spec, np.array([plan])) for plan in itertools.product(*fitting))
    plan = solve(problem_of(spec))
    assert (plan.stop_reason, plan.gap) == ("proven-optimal", 0)
    assert plan.expected_reward == pytest.approx(best, abs=1e-9)
