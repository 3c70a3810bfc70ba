"""Each path's own wind, for the hours when the wind is not known.

`flows.usual_winds` says how far such a wind may be from its mean. A real wind keeps its difference from the
mean for a day or so, and so each path's difference is an Ornstein–Uhlenbeck process. One that was drawn
afresh at each step would mostly cancel, and would leave the cloud far too small.
"""

import numpy as np

from survsearch.arrays import Ints
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.flow import Velocity
from survsearch.drift.flows.usual_winds import WIND_MEMORY_HALF_LIFE_H
from survsearch.drift.forecast_error import OrnsteinUhlenbeck

# With a seed, it names a stream of random numbers that serves nothing else. So a wind that ceases to be known
# leaves the paths before that time exactly as they were.
_OWN_WINDS_STREAM = 11


class OwnWinds:
    """How each path's wind differs from the mean. It does not differ while the wind is known."""

    def __init__(self, wind: FirstAvailable, n_paths: int, step_s: float, seed: int) -> None:
        self._wind = wind
        rng = np.random.default_rng([seed, _OWN_WINDS_STREAM])
        self._per_knot_of_spread = OrnsteinUhlenbeck(np.ones(n_paths), WIND_MEMORY_HALF_LIFE_H, step_s, rng)

    def step(self, middle_s: float) -> Velocity:
        """Move on to the step whose middle is this Unix second. Return the differences, (paths,), in m/s."""
        spread_kn = self._wind.spread_kn(middle_s)
        if not spread_kn:
            return 0j
        return spread_kn * self._per_knot_of_spread.step()

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        self._per_knot_of_spread.keep(paths)
