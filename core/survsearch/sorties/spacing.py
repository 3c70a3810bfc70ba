"""How much track a sortie has, and how far apart its legs may lie.

Coverage is the sweep width divided by the track spacing.
"""

import math

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats

# Doctrine rates a lower coverage as unsatisfactory.
LEAST_COVERAGE = 0.5
# An assumption: legs that are closer than a quarter of the sweep width only add turns.
MOST_USEFUL_COVERAGE = 4

# Spacings are round numbers, for a crew to steer. The steps are assumptions.
_FINE_STEP_NM = 0.05
_COARSE_STEP_NM = 0.1
_COARSE_FROM_NM = 1

# Added before rounding down, or taken off before rounding up, so that 2.9999999 and 3.0000001 count as 3.
ROUNDING_SLACK = 1e-6


def track_length_nm(sortie: Sortie) -> float:
    """Return how much track the unit can search in the whole sortie, with no time lost to transits."""
    return sortie.unit.craft.useful_speed_kn * sortie.hours


def effort_nm2(sortie: Sortie) -> float:
    """Return the sortie's search effort: its track length times its largest sweep width.

    It is never quite zero, so that sorties which can see nothing can still share an area by their effort.
    """
    return track_length_nm(sortie) * sortie.widths_nm.max() + 1e-9


def steerable(spacing_nm: Floats) -> Floats:
    """Round spacings to twentieths of a mile up to one mile, and to tenths above, but never to zero."""
    step_nm = np.where(spacing_nm < _COARSE_FROM_NM, _FINE_STEP_NM, _COARSE_STEP_NM)
    n_steps = np.maximum(np.round(spacing_nm / step_nm), 1)
    return n_steps * step_nm


def satisfactory_spacing_nm(sortie: Sortie) -> float:
    """Return the widest spacing with a satisfactory coverage, or else the closest that the unit can steer."""
    widest_nm = float(sortie.widths_nm.max()) / LEAST_COVERAGE
    step_nm = _FINE_STEP_NM if widest_nm < _COARSE_FROM_NM else _COARSE_STEP_NM
    n_steps = math.floor(widest_nm / step_nm + ROUNDING_SLACK)
    return max(n_steps * step_nm, sortie.unit.craft.closest_legs_nm)


def tightest_spacing_nm(sortie: Sortie) -> float:
    """Return the closest spacing that the unit can steer, and that is of use for any search object."""
    return tightest_spacing_for_nm(sortie, narrowest_width_nm(sortie))


def narrowest_width_nm(sortie: Sortie) -> float:
    """Return the sweep width of the object that is hardest to see, of those that can be seen, or else 0."""
    visible_widths_nm = sortie.widths_nm[sortie.widths_nm > 0]
    return float(visible_widths_nm.min()) if len(visible_widths_nm) else 0.0


def tightest_spacing_for_nm(sortie: Sortie, width_nm: float) -> float:
    """Return the closest spacing that the unit can steer, and that is of use with one sweep width."""
    useful_nm = float(steerable(np.array(width_nm / MOST_USEFUL_COVERAGE)))
    return max(sortie.unit.craft.closest_legs_nm, useful_nm)


def one_width_spacing_nm(sortie: Sortie) -> float:
    """Return the steerable spacing that is nearest to the largest sweep width, for a coverage of about 1."""
    return max(float(steerable(sortie.widths_nm.max())), sortie.unit.craft.closest_legs_nm)
