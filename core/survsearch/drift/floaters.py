"""One drifting object on each path: velocity = current + downwind leeway + crosswind leeway."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.drift.leeway import Leeway
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import moved


@dataclass(eq=False)
class Floaters:
    latitude: Floats
    longitude: Floats  # continuous around the land test's centre
    stranded_s: Floats  # NaN while afloat
    leeway: Leeway
    jibes_per_hour: float
    slips: bool

    def advance(
        self,
        middle_s: float,
        step_s: float,
        is_released: Bools,
        wind_m_s: complex | Points,
        wind_error_m_s: Points,
        water_m_s: Points,
        land: LandTest,
    ) -> None:
        """On a sticky shore, one that meets it stays. On a slippery one it slides, and can float off."""
        moving = np.flatnonzero(is_released & (np.isnan(self.stranded_s) | self.slips))
        self.leeway.follow(wind_m_s)
        self.leeway.jibe(1 - (1 - self.jibes_per_hour) ** (step_s / 3600))
        velocity = self.leeway.velocity(wind_m_s + wind_error_m_s) + water_m_s
        latitude, longitude = moved(self.latitude[moving], self.longitude[moving], velocity[moving] * step_s)
        start, end = self.longitude[moving] + 1j * self.latitude[moving], longitude + 1j * latitude
        is_ashore = land.meets(start, end)
        if is_ashore.any():
            end[is_ashore] = (land.slid if self.slips else land.stopped)(start[is_ashore], end[is_ashore])
        if self.slips:
            is_ashore &= end == start
        self.stranded_s[moving] = np.where(is_ashore, np.fmin(self.stranded_s[moving], middle_s), np.nan)
        self.latitude, self.longitude = self.latitude.copy(), self.longitude.copy()
        self.latitude[moving], self.longitude[moving] = end.imag, end.real

    def take(self, paths: Ints) -> None:
        """Keep these paths, some perhaps several times."""
        self.latitude, self.longitude = self.latitude[paths], self.longitude[paths]
        self.stranded_s = self.stranded_s[paths]
        self.leeway.take(paths)
