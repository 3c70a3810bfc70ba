"""Whole units of effort (section 6.2.3), by branch and bound in time order.

F_t(w), the most that periods t onward can earn from unfound weights w, is a maximum of linear
functions of w. So F_t(w) ≤ λ F_t(v) + Σ_k (w − λv)_k U_t(k) for any solved v and any λ that leaves
w − λv ≥ 0, where U_t(k) is what path k would earn if it were known to be the true one.
Every solved node thus tightens a proven bound on its neighbours. The continuous FAB value is
not used for pruning, because it is not a proven bound.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.ascent import Ascent
from survsearch.solver.layout import Layout

# Past these, the tree is too wide to finish, and the sweep's plan stands with its gap.
_MAX_PATHS = 64
_MAX_PERIODS = 60
_MAX_CHOICES = 5000
_REMEMBERED = 200

Picks = tuple[int, ...]


class _Unfinished(Exception):
    pass


@dataclass(frozen=True, eq=False)
class _Choices:
    """Every way to spend one period."""

    effort: Floats  # (choices, searchers, entries of the period)
    miss: Floats  # (choices, paths)
    reward: Floats  # (choices, paths): (1 − e) V − C


def branch_and_bound(layout: Layout, incumbent: Ascent, out_of_time: Callable[[], bool]) -> Ascent:
    """The optimum, as "proven-optimal"; or the best plan seen, as "best-found"."""
    unproven = replace(incumbent, stop_reason="best-found")
    if not all(layout.steps) or len(layout.probability) > _MAX_PATHS or layout.n_periods > _MAX_PERIODS:
        return unproven
    try:
        tree = _Tree([_choices(layout, t) for t in range(layout.n_periods)], out_of_time)
    except _Unfinished:
        return unproven
    try:
        tree.solve(0, layout.probability, 0.0, ())
        stop_reason = "proven-optimal"
    except _Unfinished:
        stop_reason = "best-found"
    if tree.best_reward <= incumbent.reward:
        return replace(incumbent, stop_reason=stop_reason)
    effort = np.hstack([tree.choices[t].effort[pick] for t, pick in enumerate(tree.best_picks)])
    return Ascent(effort, tree.best_reward, stop_reason)


def _choices(layout: Layout, t: int) -> _Choices:
    span = layout.spans[t]
    effort = np.zeros((1, *layout.cost[:, span].shape))
    for s, entry in np.argwhere(layout.rate[:, :, span].max(axis=1) > 0).tolist():
        step, use = layout.steps[s], layout.use[s, span]
        room = layout.limit[s, t] * (1 + 1e-9) - effort[:, s] @ use
        counts = np.floor(room / (step * use[entry])).clip(min=0) + 1
        if counts.sum() > _MAX_CHOICES:
            raise _Unfinished
        effort = effort.repeat(counts.astype(int), axis=0)
        effort[:, s, entry] = step * np.concatenate([np.arange(count) for count in counts])
    misses = [law.miss(layout.rate[s, :, span] * effort[:, s, None]) for s, law in enumerate(layout.laws)]
    miss = np.prod(misses, axis=0).reshape(len(effort), -1)[:, layout.slot[t]]
    spend = (effort * layout.cost[:, span]).sum(axis=(1, 2))
    return _Choices(effort, miss, (1 - miss) * layout.alive[t] * layout.value[t] - spend[:, None])


class _Tree:
    def __init__(self, choices: list[_Choices], out_of_time: Callable[[], bool]) -> None:
        self.choices = choices
        self.best_reward = -np.inf
        self.best_picks: Picks = ()
        self._out_of_time = out_of_time
        self._if_known = [np.zeros(choices[0].miss.shape[1])]
        for period in reversed(choices):
            self._if_known.insert(0, (period.reward + period.miss * self._if_known[0]).max(axis=0))
        self._solved: dict[tuple[int, bytes], tuple[float, Picks]] = {}
        self._recent: list[deque[Floats]] = [deque(maxlen=_REMEMBERED) for _ in self._if_known]

    def solve(self, t: int, weight: Floats, earned: float, picked: Picks) -> tuple[float, Picks]:
        """F_t(weight) and the picks that reach it. `earned` and `picked` led here."""
        total = weight.sum()
        if t == len(self.choices) or total < 1e-200:
            value, picks = 0.0, (0,) * (len(self.choices) - t)
        else:
            share = weight / total
            key = (t, share.round(12).tobytes())
            if key not in self._solved:
                value, picks = self._branch(t, weight, earned, picked)
                self._solved[key] = (value / total, picks)
                self._recent[t].append(np.append(share, share @ self._if_known[t] - value / total))
            value, picks = self._solved[key][0] * total, self._solved[key][1]
        if earned + value > self.best_reward:
            self.best_reward, self.best_picks = float(earned + value), picked + picks
        return value, picks

    def _branch(self, t: int, weight: Floats, earned: float, picked: Picks) -> tuple[float, Picks]:
        if self._out_of_time():
            raise _Unfinished
        now, after = self.choices[t].reward @ weight, self.choices[t].miss * weight
        bound = now + self._bound(t + 1, after)
        best: tuple[float, Picks] = (-np.inf, ())
        for pick in np.argsort(-bound).tolist():
            if bound[pick] <= best[0]:
                break
            value, picks = self.solve(t + 1, after[pick], earned + now[pick], (*picked, pick))
            if now[pick] + value > best[0]:
                best = (now[pick] + value, (pick, *picks))
        return best

    def _bound(self, t: int, weights: Floats) -> Floats:
        bound = weights @ self._if_known[t]
        if self._recent[t]:
            solved = np.array(self._recent[t])
            fits = np.full((len(weights), len(solved)), np.inf)
            for k in range(weights.shape[1]):
                has_path = solved[:, k] > 1e-300
                fits[:, has_path] = np.minimum(fits[:, has_path], weights[:, k, None] / solved[has_path, k])
            bound -= (fits * solved[:, -1]).max(axis=1).clip(min=0)
        return bound
