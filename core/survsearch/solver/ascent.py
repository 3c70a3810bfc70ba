"""Repeat sweeps until G settles."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.solver.sweep import Sweeper

Watch = Callable[[float], bool]
"""Told G after each sweep. Returns True to stop."""

# Measured on drifting clouds, this saves a tenth of the sweeps. Over-relaxing and Anderson mixing saved none.
_MOMENTUM = 0.2


@dataclass(frozen=True, eq=False)
class Ascent:
    effort: Floats  # (searchers, entries), within the limits
    reward: float
    stop_reason: str


def ascend(sweeper: Sweeper, guess: Floats, tolerance: float, max_sweeps: int, watch: Watch) -> Ascent:
    """Sweep from `guess` until the G still to be gained is about `tolerance` × G.

    Each guess carries on a little in the direction of the last sweep. One that
    lowers G is dropped for a plain sweep, which cannot, so G never falls.
    """
    best, best_reward = guess, -math.inf
    gains: list[float] = []
    for _ in range(max_sweeps):
        effort, reward = sweeper.sweep(guess)
        if reward < best_reward:
            if guess is best:
                return Ascent(best, best_reward, "converged")
            guess = best
        else:
            gains.append(reward - best_reward)
            earlier, best, best_reward = best, effort, reward
            if _still_to_gain(gains) <= tolerance * abs(reward):
                return Ascent(best, best_reward, "converged")
            guess = np.maximum(effort + _MOMENTUM * (effort - earlier), 0) if len(gains) > 1 else effort
        if watch(best_reward):
            return Ascent(best, best_reward, "cancelled")
    return Ascent(best, best_reward, "sweep-limit")


def _still_to_gain(gains: list[float]) -> float:
    """Continue the recent gains as a geometric series. Momentum makes single gains uneven, so use three."""
    if gains[-1] == 0:
        return 0.0
    if len(gains) < 4:
        return math.inf
    ratio = min(math.sqrt(gains[-1] / gains[-3]), 0.95)
    return max(gains[-1], gains[-2] * ratio) / (1 - ratio)
