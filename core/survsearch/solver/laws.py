"""Detection laws (section 6.2.2): the chance of a miss at a coverage x = aφ."""

import math
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats

LAW_NAMES = ("exponential", "inverse-cube")

# A miss is never certain to be impossible, so the unfound probability can always be rescaled.
SMALLEST_MISS = 1e-140


@dataclass(frozen=True)
class Law:
    """Detection probability `ceiling` · f(x), with f(x) = 1 − exp(−x) or erf(√π x / 2).

    Both have f′(x) = exp(−`scale` · x^`power`), which lets one Newton iteration serve them.
    """

    name: str = "exponential"
    ceiling: float = 1.0

    @property
    def power(self) -> int:
        return 1 if self.name == "exponential" else 2

    @property
    def scale(self) -> float:
        return 1.0 if self.name == "exponential" else math.pi / 4

    def miss(self, coverage: Floats) -> Floats:
        if self.name == "exponential":
            missed = np.exp(-coverage)
        else:
            from scipy.special import erfc

            missed = erfc(math.sqrt(math.pi) / 2 * coverage)
        if self.ceiling < 1:
            return 1 - self.ceiling + self.ceiling * missed
        return missed + SMALLEST_MISS

    def slope(self, coverage: Floats) -> Floats:
        """Derivative of the detection probability with respect to coverage."""
        return self.ceiling * np.exp(-self.scale * coverage**self.power)
