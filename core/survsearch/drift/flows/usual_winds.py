"""The winds that are usual at a place in a month, which stand in for a wind that nobody knows.

The problem. An atlas gives a month's mean wind as a vector, and its mean speed. Where the wind is changeable
the vector is far the smaller, so a drift in the mean vector alone would be too slow and far too sure.

The method. The east and the north parts of the wind are taken to be normal about the mean vector, with one
standard deviation for both, called the *spread*. The speed then follows a Rice distribution, and just one
spread gives it the atlas's mean. Each path draws a wind of its own from this law: see `drift.own_winds`.

A wind that was known earlier is forgotten as an Ornstein–Uhlenbeck process forgets it. If a share ρ of it is
remembered, the mean is the usual mean plus ρ times the difference, and the spread is √(1 − ρ²) of the usual.

Why this one. It is the simplest law that matches both of the atlas's figures, and it needs no others.
"""

import math
from functools import lru_cache

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats, Points
from survsearch.drift.flows.flow import Flow, velocity_toward
from survsearch.drift.flows.readings import FASTEST_READING_KN, Reading
from survsearch.record import Moment, Record
from survsearch.sea.projection import M_S_PER_KN

# How long a wind takes to lose half of its difference from the usual mean. It is an assumption, of about the
# time that a weather system takes to pass. A longer one spreads the paths further over several days.
WIND_MEMORY_HALF_LIFE_H = 24.0

# Of 15 kn, this spread leaves the steadiest trade wind about 8° of doubt. It is an assumption, for places
# where the atlas's mean speed is hardly above that of its mean vector, or by an error is below it.
_LEAST_SPREAD_KN = 2.0
_NO_SPREAD_KN = 1e-6  # only to keep from dividing by zero
_BISECTIONS = 24  # these find the spread to within 0.00001 kn


class LastKnownWind(Record):
    """The wind at the moment when it ceased to be known."""

    time: Moment
    reading: Reading


class UsualWinds(Record, Flow):
    """The atlas's figures for one place and month. As a flow, it is the mean of the winds that may blow."""

    # The mean vector, which points the way that the air goes.
    east_kn: float = Field(ge=-FASTEST_READING_KN, le=FASTEST_READING_KN)
    north_kn: float = Field(ge=-FASTEST_READING_KN, le=FASTEST_READING_KN)
    speed_kn: float = Field(ge=0, le=FASTEST_READING_KN)  # the mean speed, whatever the direction
    last_known: LastKnownWind | None = None

    def sample(self, time_s: float, latitude: Floats, longitude: Floats) -> complex:
        return complex(self._means_kn(np.array([time_s])).item()) * M_S_PER_KN

    def speeds_kn(self, times_s: Floats) -> Floats:
        """Return the expected speed at each of some Unix seconds, (times,). It is not the mean vector's."""
        if self.last_known is None:
            return np.full(len(times_s), self.speed_kn)
        return rice_mean(np.abs(self._means_kn(times_s)), self.spreads_kn(times_s))

    def spreads_kn(self, times_s: Floats) -> Floats:
        """Return the standard deviation of each of east and north at some Unix seconds, (times,)."""
        usual_kn = _spread_kn(math.hypot(self.east_kn, self.north_kn), self.speed_kn)
        return usual_kn * np.sqrt(1 - self._shares_remembered(times_s) ** 2)

    def _means_kn(self, times_s: Floats) -> Points:
        """Return the mean vector at each of some Unix seconds, (times,)."""
        usual_kn = complex(self.east_kn, self.north_kn)
        if self.last_known is None:
            return np.full(len(times_s), usual_kn)
        reading = self.last_known.reading
        last_kn = -velocity_toward(reading.direction_deg, reading.speed_kn) / M_S_PER_KN
        return usual_kn + self._shares_remembered(times_s) * (last_kn - usual_kn)

    def _shares_remembered(self, times_s: Floats) -> Floats:
        if self.last_known is None:
            return np.zeros(len(times_s))
        return share_remembered(times_s - self.last_known.time.timestamp())


def share_remembered(elapsed_s: Floats) -> Floats:
    """Return how much of a wind's difference from the usual is left after some seconds. Before 0, all is."""
    return 0.5 ** (np.maximum(elapsed_s, 0) / 3600 / WIND_MEMORY_HALF_LIFE_H)


def rice_mean(length: Floats, spread: Floats) -> Floats:
    """Return the mean length of a plane vector that is normal, with this spread, about one of this length."""
    from scipy.special import i0e, i1e  # slow to import, and seldom needed

    spread = np.maximum(spread, _NO_SPREAD_KN)
    # The mean is spread·√(π/2) times a Laguerre function, which is written here with Bessel functions.
    argument = (length / spread) ** 2 / 4
    laguerre = (1 + 2 * argument) * i0e(argument) + 2 * argument * i1e(argument)
    return spread * math.sqrt(math.pi / 2) * laguerre


@lru_cache(maxsize=16)
def _spread_kn(vector_kn: float, speed_kn: float) -> float:
    """Find by bisection the spread that gives this mean speed, about a mean vector of this length."""
    low_kn = 0.0
    high_kn = speed_kn  # too much even about no mean vector
    for _ in range(_BISECTIONS):
        middle_kn = (low_kn + high_kn) / 2
        if rice_mean(np.array(vector_kn), np.array(middle_kn)) < speed_kn:
            low_kn = middle_kn
        else:
            high_kn = middle_kn
    return max(high_kn, _LEAST_SPREAD_KN)
