"""One drifting object on each path, and how it takes one step.

Its velocity is the current plus its leeway. Each step is tested against the coast as a line, so that no
particle crosses land at any speed.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.drift.flows.flow import Velocity
from survsearch.drift.leeway import Leeway
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import moved

# Nearer to a pole, east turns too fast for a straight step to follow it.
HIGHEST_PATH_LATITUDE_DEG = 89


class Fix(NamedTuple):
    """Where all the paths are at one time, in degrees. Each array is (paths,)."""

    latitude: Floats
    longitude: Floats


class StepWeather(NamedTuple):
    """What the particles meet during one step. Each array is (paths,), in m/s."""

    mean_wind_m_s: Velocity  # without the paths' errors
    wind_m_s: Points
    current_m_s: Points


class Particles:
    """The places of one object on all the paths, with its leeway on each. Each array is (paths,)."""

    def __init__(
        self,
        fix: Fix,
        stranded_s: Floats,
        objects: ObjectsOverTime,
        leeway: Leeway,
        jibes_per_hour: float,
        *,
        is_shore_slippery: bool,
    ) -> None:
        """The longitudes must be continuous round the centre of the land test, so they may pass ±180."""
        self.latitude = fix.latitude.copy()
        self.longitude = fix.longitude.copy()
        self.stranded_s = stranded_s.copy()  # the Unix second since which each is ashore; NaN while afloat
        self.objects = objects  # what each is, and what it will become
        self._leeway = leeway
        self._jibes_per_hour = jibes_per_hour
        self._is_shore_slippery = is_shore_slippery

    @property
    def is_afloat(self) -> Bools:
        return np.isnan(self.stranded_s)

    def fix(self) -> Fix:
        """Return a copy of where they are."""
        return Fix(self.latitude.copy(), self.longitude.copy())

    def advance(
        self,
        middle_s: float,
        step_s: float,
        is_released: Bools,
        weather: StepWeather,
        land: LandTest,
        steered_m_s: Points | None = None,
    ) -> Points | None:
        """Move those that are released by one step of `step_s`, whose middle is the Unix second given.

        `steered_m_s`, (paths,), takes the place of the weather's velocity wherever it is not NaN. If it is
        given, return the current, (paths,), that would have to be added to the weather to explain it.
        """
        if self.objects.has_changes:
            self._leeway.become(self.objects.at_time(middle_s))
        self._leeway.follow(weather.mean_wind_m_s)
        chance_of_no_jibe = (1 - self._jibes_per_hour) ** (step_s / 3600)
        self._leeway.jibe(1 - chance_of_no_jibe)
        velocity_m_s = self._leeway.velocity(weather.wind_m_s) + weather.current_m_s

        added_current_m_s = None
        if steered_m_s is not None:
            added_current_m_s = np.nan_to_num(steered_m_s - velocity_m_s)
            velocity_m_s = np.where(np.isnan(steered_m_s), velocity_m_s, steered_m_s)

        # On a sticky shore what has stranded stays. On a slippery one it can float off.
        if self._is_shore_slippery:
            moving = np.flatnonzero(is_released)
        else:
            moving = np.flatnonzero(is_released & self.is_afloat)
        is_ashore = self._move(moving, velocity_m_s[moving] * step_s, land)

        # One that was ashore already keeps its earlier time: `fmin` passes over a NaN.
        ashore_since_s = np.fmin(self.stranded_s[moving], middle_s)
        self.stranded_s[moving] = np.where(is_ashore, ashore_since_s, np.nan)
        return added_current_m_s

    def _move(self, moving: Ints, step_m: Points, land: LandTest) -> Bools:
        """Move some particles by their steps, (moving,), as far as land allows. Say which are left ashore."""
        latitude = self.latitude[moving]
        longitude = self.longitude[moving]
        end_latitude, end_longitude = moved(latitude, longitude, step_m)

        # The land test takes points as longitude + i·latitude.
        start = longitude + 1j * latitude
        end = end_longitude + 1j * end_latitude
        is_ashore = land.meets(start, end)
        if is_ashore.any() and self._is_shore_slippery:
            end[is_ashore] = land.slid(start[is_ashore], end[is_ashore])
            is_ashore &= end == start  # one that slides along the shore is still afloat
        elif is_ashore.any():
            end[is_ashore] = land.stopped(start[is_ashore], end[is_ashore])

        self.latitude[moving] = end.imag
        self.longitude[moving] = end.real
        return is_ashore

    def jump_to(self, fix: Fix, land: LandTest) -> None:
        """Put each particle at its place in `fix`, unless it has stranded or that place is on land."""
        may_jump = self.is_afloat & ~land.on_land(fix.latitude, fix.longitude)
        self.latitude[may_jump] = fix.latitude[may_jump]
        self.longitude[may_jump] = fix.longitude[may_jump]

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        self.latitude = self.latitude[paths]
        self.longitude = self.longitude[paths]
        self.stranded_s = self.stranded_s[paths]
        self.objects = self.objects.taken(paths)
        self._leeway.keep(paths)
