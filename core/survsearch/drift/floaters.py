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

    def advance(
        self, middle_s: float, step_s: float, is_released: Bools, wind_m_s: complex | Points,
        wind_error_m_s: Points, water_m_s: Points, land: LandTest,
    ) -> None:  # fmt: skip
        """One that meets the coast stays at its last position afloat."""
        moving = is_released & np.isnan(self.stranded_s)
        self.leeway.follow(wind_m_s)
        self.leeway.jibe(1 - (1 - self.jibes_per_hour) ** (step_s / 3600))
        velocity = self.leeway.velocity(wind_m_s + wind_error_m_s) + water_m_s
        latitude, longitude = moved(self.latitude, self.longitude, velocity * moving * step_s)
        landed = land.just_landed(latitude, longitude, moving)
        latitude[landed], longitude[landed] = self.latitude[landed], self.longitude[landed]
        self.stranded_s[landed] = middle_s
        self.latitude, self.longitude = latitude, longitude

    def take(self, paths: Ints) -> None:
        """Keep these paths, some perhaps several times."""
        self.latitude, self.longitude = self.latitude[paths], self.longitude[paths]
        self.stranded_s = self.stranded_s[paths]
        self.leeway.take(paths)
