"""Other ways to maximise G, for uniform rates with c = 1. Each stops once it reaches a target G."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from survsearch import Problem, Searcher


@dataclass(frozen=True)
class Case:
    paths: np.ndarray
    n_cells: int
    rate: float
    value: float = 200.0
    death: float = 0.02
    budget: float = 1.0

    @classmethod
    def drifting(cls, n_paths, n_periods, side=60):
        """A normal cloud that moves and spreads. The budget finds about four in five."""
        rng = np.random.default_rng(0)
        start, velocity, wander = (rng.standard_normal((n_paths, n, 2)) for n in (1, 1, n_periods))
        gone = np.linspace(0, 1, n_periods)[:, None]
        places = (
            0.35
            + 0.035 * start
            + gone * (0.25 + 0.07 * velocity)
            + 0.03 * wander.cumsum(axis=1) / np.sqrt(n_periods)
        )
        row, column = np.moveaxis((side * places).astype(int).clip(0, side - 1), -1, 0)
        return cls(row * side + column, side * side, 0.1 * side * side / n_periods, death=1 / n_periods)

    def problem(self):
        return Problem(
            paths=self.paths,
            n_cells=self.n_cells,
            probability=np.full(len(self.paths), 1 / len(self.paths)),
            death_rate=self.death,
            value=self.value,
            searchers=[Searcher(detection_rate=self.rate, cost=1.0, budget=self.budget)],
        )

    def worth(self):
        return self.value * (1 - self.death) ** np.arange(1, self.paths.shape[1] + 1)


def bare_fab(case, target):
    """The paper's sweep written plainly in NumPy. Returns G."""
    cells, worth = np.ascontiguousarray(case.paths.T), case.worth()
    n_periods, n_paths = cells.shape
    miss, spend, later = np.ones(cells.shape), np.zeros(n_periods), np.zeros((n_periods + 1, n_paths))
    for _ in range(500):
        unfound = np.full(n_paths, 1 / n_paths)
        for t in range(n_periods):
            gain = case.rate * np.bincount(cells[t], unfound * (worth[t] - later[t + 1]), case.n_cells)
            occupied = np.flatnonzero(gain > 0)
            log_gain = np.log(gain[occupied])
            levels = (np.sort(log_gain)[::-1].cumsum() - case.rate * case.budget) / np.arange(
                1, len(occupied) + 1
            )
            effort = np.zeros(case.n_cells)
            effort[occupied] = np.maximum(log_gain - max(levels.max(), np.log(unfound.sum())), 0) / case.rate
            miss[t], spend[t] = np.exp(-case.rate * effort[cells[t]]), effort.sum()
            unfound = unfound * miss[t]
        for t in reversed(range(n_periods)):
            later[t] = (1 - miss[t]) * worth[t] + miss[t] * later[t + 1] - spend[t]
        if later[0].mean() >= target:
            break
    return later[0].mean()


class Objective:
    """−G and its exact gradient, with a variable for each occupied cell and period."""

    def __init__(self, case):
        self.case, self.worth = case, case.worth()
        pairs, slot = np.unique(
            case.paths.T + case.n_cells * np.arange(len(self.worth))[:, None], return_inverse=True
        )
        self.slot, self.period = slot.reshape(case.paths.T.shape), pairs // case.n_cells
        self.start = case.budget / np.bincount(self.period)[self.period] / 2

    def __call__(self, effort):
        miss, spend = np.exp(-self.case.rate * effort[self.slot]), np.bincount(self.period, effort)
        unfound = np.vstack([np.ones(miss.shape[1]), miss[:-1]]).cumprod(axis=0) / miss.shape[1]
        later, gain = np.zeros(miss.shape[1]), np.empty(miss.shape)
        for t in reversed(range(len(miss))):
            gain[t] = self.worth[t] - later
            later = self.worth[t] - miss[t] * gain[t] - spend[t]
        gradient = self.case.rate * np.bincount(self.slot.ravel(), (unfound * miss * gain).ravel())
        return -later.mean(), unfound.sum(axis=1)[self.period] - gradient

    def is_good(self, effort, reward, target):
        return reward >= target and np.bincount(self.period, effort).max() <= self.case.budget * (1 + 1e-6)


def slsqp(case, target, limit_s):
    """Seconds to the target, or None."""
    objective, started, reached = Objective(case), time.perf_counter(), []
    sums = (objective.period == np.arange(len(objective.worth))[:, None]).astype(float)

    def watch(intermediate_result):
        if objective.is_good(intermediate_result.x, -intermediate_result.fun, target):
            reached.append(time.perf_counter() - started)
        if reached or time.perf_counter() - started > limit_s:
            raise StopIteration

    limits = {"type": "ineq", "fun": lambda effort: case.budget - sums @ effort, "jac": lambda effort: -sums}
    bounds, options = [(0, None)] * len(objective.start), {"maxiter": 10_000, "ftol": 1e-14}
    minimize(
        objective,
        objective.start,
        jac=True,
        method="SLSQP",
        bounds=bounds,
        constraints=limits,
        callback=watch,
        options=options,
    )
    return reached[0] if reached else None


def ipopt(case, target, limit_s):
    """Seconds to the target, or None. CasADi differentiates G, and building its graph is not timed."""
    import casadi

    objective, reached = Objective(case), []
    n_variables, n_periods = len(objective.start), len(objective.worth)
    effort = casadi.MX.sym("effort", n_variables)
    spend = casadi.vertcat(
        *(casadi.sum1(effort[np.flatnonzero(objective.period == t).tolist()]) for t in range(n_periods))
    )
    later = casadi.MX.zeros(len(case.paths))
    for t in reversed(range(n_periods)):
        miss = casadi.exp(-case.rate * effort[objective.slot[t].tolist()])
        later = objective.worth[t] - miss * (objective.worth[t] - later) - spend[t]

    class Watch(casadi.Callback):
        def get_n_in(self):
            return casadi.nlpsol_n_out()

        def get_sparsity_in(self, index):
            sizes = {"f": 1, "x": n_variables, "lam_x": n_variables, "g": n_periods, "lam_g": n_periods}
            return casadi.Sparsity.dense(sizes.get(casadi.nlpsol_out(index), 0))

        def eval(self, values):
            if objective.is_good(values[0].full().ravel(), -float(values[1]), target):
                reached.append(time.perf_counter() - started)
            return [int(bool(reached) or time.perf_counter() - started > limit_s)]

    watch = Watch()
    watch.construct("watch", {})
    options = {
        "hessian_approximation": "limited-memory",
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-12,
        "max_iter": 100_000,
    }
    program = {"x": effort, "f": -casadi.sum1(later) / len(case.paths), "g": spend}
    solver = casadi.nlpsol(
        "ipopt", "ipopt", program, {"ipopt": options, "print_time": False, "iteration_callback": watch}
    )
    started = time.perf_counter()
    solver(x0=objective.start, lbx=0, ubg=case.budget)
    return reached[0] if reached else None
