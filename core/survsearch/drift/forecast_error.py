"""How wrong the wind and the current are for each path.

No forecast is exact, and a cloud that trusted one would be far too small. So each path carries its own
error in the wind and in the current. A real error lasts for hours or days, and so each is an
Ornstein–Uhlenbeck process: a random velocity that forgets its past with a set half-life. Errors that were
drawn afresh at each step would mostly cancel.

The current's error is the sum of a fast and a slow process, because a real buoy's miss grows almost in
proportion to time for two days. Their sizes and half-lives were fitted to drifting buoys, and the wind's
are those published for SAROPS, the US Coast Guard's search planner. docs/method.md has the evidence.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats, Ints, Points
from survsearch.record import Name, Record
from survsearch.sea.projection import M_S_PER_KN

WIND_ERROR_HALF_LIFE_H = 1.0  # SAROPS's default
FAST_ERROR_HALF_LIFE_H = 3.0  # fitted to buoys
SLOW_ERROR_HALF_LIFE_H = 48.0  # fitted to buoys

# Large misses are commoner than a normal law allows. So each path scales its current error once, at random,
# such that the misses follow Student's law with this many degrees of freedom, which fits the buoys.
DEGREES_OF_FREEDOM = 4
# The law has no upper limit, and would give a rare path an impossible current. This caps under 1 % of them.
_MOST_SCALE = 4.0


class Grounds(Record):
    """Why a level was taken for an incident's place, where the planner chose none."""

    great_current: Name = ""  # the one that the place is in, if any
    buoy_days: int = Field(0, ge=0)  # of the station's past buoys, within the radius below
    within_nm: int = Field(0, ge=0)
    is_ample: bool = False  # whether the buoys are enough to say that the level suits these waters


class ForecastError(Record):
    """The size of the errors: the standard deviation of each of east and north, in knots."""

    # The upper limits only catch slips of typing.
    wind_kn: float = Field(2.0, ge=0, le=20)
    fast_current_kn: float = Field(0.25, ge=0, le=5)
    slow_current_kn: float = Field(0.27, ge=0, le=5)
    grounds: Grounds | None = None
    # It tells the open sea that a planner chose from the same figures as a default, which buoys may move.
    is_chosen: bool = False

    @property
    def is_learned(self) -> bool:
        """Say whether it comes from the station's past buoys."""
        return bool(self.grounds and self.grounds.buoy_days)

    @property
    def is_automatic(self) -> bool:
        """Say whether it is a default or was learned, so that the planner did not choose it."""
        return self.grounds is not None or self == OPEN_SEA

    @property
    def is_open_sea(self) -> bool:
        """Say whether it is the open sea's level, by default or by choice."""
        return OPEN_SEA.equals(self, but_for={"is_chosen"})

    @property
    def factor(self) -> float:
        """Return the current's error as a multiple of the open sea's."""
        open_sea_kn = math.hypot(OPEN_SEA.fast_current_kn, OPEN_SEA.slow_current_kn)
        return math.hypot(self.fast_current_kn, self.slow_current_kn) / open_sea_kn

    def at_factor(self, factor: float) -> Self:
        """Return a copy whose current's error is this multiple of the open sea's."""
        return self.changed(
            fast_current_kn=factor * OPEN_SEA.fast_current_kn,
            slow_current_kn=factor * OPEN_SEA.slow_current_kn,
        )

    @property
    def name(self) -> str:
        """Return its name among the `LEVELS`, or its figures if it is none of them."""
        for name, level in LEVELS.items():
            if level.equals(self, but_for={"grounds", "is_chosen"}):
                return name
        return f"Wind {self.wind_kn:g} kn, current {self.fast_current_kn:g} and {self.slow_current_kn:g} kn"

    def variance_nm2(self, hours: float) -> float:
        """Return the variance of how far east, or north, the current's error carries a path of scale 1."""
        fast_nm2 = self.fast_current_kn**2 * spread_h2(hours, FAST_ERROR_HALF_LIFE_H)
        slow_nm2 = self.slow_current_kn**2 * spread_h2(hours, SLOW_ERROR_HALF_LIFE_H)
        return fast_nm2 + slow_nm2

    def median_miss_nm(self, hours: float) -> float:
        """Return the distance within which the current's error alone leaves half of the paths."""
        variance_nm2 = self.variance_nm2(hours)

        # Under Student's law in two dimensions, the share beyond r is (1 + r² / (ν·variance))^(−ν/2).
        # Setting that to a half gives the median.
        median_nm2 = variance_nm2 * DEGREES_OF_FREEDOM * (2 ** (2 / DEGREES_OF_FREEDOM) - 1)
        return math.sqrt(median_nm2)


OPEN_SEA = ForecastError()
NO_ERROR = ForecastError(wind_kn=0, fast_current_kn=0, slow_current_kn=0)
# Sheltered water and a strong stream are assumptions: 0.6 and 1.8 times the open sea's current error.
LEVELS = {
    "Open sea": OPEN_SEA,
    "Sheltered water": ForecastError(fast_current_kn=0.15, slow_current_kn=0.16),
    "Strong stream": ForecastError(fast_current_kn=0.45, slow_current_kn=0.49),
    "None": NO_ERROR,
}


def spread_h2(hours: float, half_life_h: float) -> float:
    """Return the variance of how far east, or north, an error of 1 kn carries a path in `hours`.

    It is in hours squared, so multiplying by the error's variance in knots squared gives NM squared. The
    formula is the double integral of the error's correlation, exp(−lag / memory), over those hours.
    """
    memory_h = half_life_h / math.log(2)
    return 2 * memory_h**2 * (hours / memory_h - 1 + math.exp(-hours / memory_h))


def current_error_correlation(apart_h: Floats) -> Floats:
    """Return the correlation of the open sea's current error between times that are so many hours apart."""
    fast_variance = OPEN_SEA.fast_current_kn**2
    slow_variance = OPEN_SEA.slow_current_kn**2
    fast_covariance = fast_variance * 0.5 ** (apart_h / FAST_ERROR_HALF_LIFE_H)
    slow_covariance = slow_variance * 0.5 ** (apart_h / SLOW_ERROR_HALF_LIFE_H)
    return (fast_covariance + slow_covariance) / (fast_variance + slow_variance)


class OrnsteinUhlenbeck:
    """A random velocity for each path, which forgets its past with a set half-life.

    It begins in its steady state, so its size is `sigma_kn`, (paths,), from the first step to the last.
    """

    def __init__(self, sigma_kn: Floats, half_life_h: float, step_s: float, rng: np.random.Generator) -> None:
        self._rng = rng
        self._sigma_m_s = (sigma_kn * M_S_PER_KN).astype(np.float32)
        self._step_correlation = 0.5 ** (step_s / 3600 / half_life_h)
        self.velocity_m_s = self._draw_m_s()

    def _draw_m_s(self) -> Points:
        """Draw a velocity for each path from the steady state."""
        # Each pair of real numbers is read in place as one complex number, east + i·north.
        normal = self._rng.standard_normal(2 * len(self._sigma_m_s), np.float32).view(np.complex64)
        return normal * self._sigma_m_s

    def step(self) -> Points:
        """Move on by one step, and return the new velocities, (paths,), in m/s."""
        remembered_m_s = self._step_correlation * self.velocity_m_s
        fresh_m_s = math.sqrt(1 - self._step_correlation**2) * self._draw_m_s()
        self.velocity_m_s = remembered_m_s + fresh_m_s
        return self.velocity_m_s

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        self._sigma_m_s = self._sigma_m_s[paths]
        self.velocity_m_s = self.velocity_m_s[paths]


class StepErrors(NamedTuple):
    """Each path's own errors during one step. Each array is (paths,)."""

    wind_m_s: Points
    current_m_s: Points


class PathErrors:
    """The errors in the wind and in the current that each path carries."""

    def __init__(self, level: ForecastError, n_paths: int, step_s: float, rng: np.random.Generator) -> None:
        chi_squared = rng.chisquare(DEGREES_OF_FREEDOM, n_paths)
        scale = np.sqrt(DEGREES_OF_FREEDOM / chi_squared).clip(max=_MOST_SCALE)

        wind_kn = np.full(n_paths, level.wind_kn)
        fast_kn = scale * level.fast_current_kn
        slow_kn = scale * level.slow_current_kn
        self._wind = OrnsteinUhlenbeck(wind_kn, WIND_ERROR_HALF_LIFE_H, step_s, rng)
        self._fast_current = OrnsteinUhlenbeck(fast_kn, FAST_ERROR_HALF_LIFE_H, step_s, rng)
        # It lasts for days, so a sighting, or a track's own recent drift, may correct it from outside.
        self.slow_current = OrnsteinUhlenbeck(slow_kn, SLOW_ERROR_HALF_LIFE_H, step_s, rng)

    def step(self, middle_s: float) -> StepErrors:
        """Move on to the step whose middle is this Unix second, and return its errors.

        The time is for a subclass whose errors change with it. These are the same at all times.
        """
        wind_m_s = self._wind.step()
        current_m_s = self._fast_current.step() + self.slow_current.step()
        return StepErrors(wind_m_s, current_m_s)

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        for process in (self._wind, self._fast_current, self.slow_current):
            process.keep(paths)
