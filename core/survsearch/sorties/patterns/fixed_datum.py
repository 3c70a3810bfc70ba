"""The sector and the expanding square as older files have them: fixed to the ground, and not rounded.

They are never proposed. They are here so that an area which was locked in such a file keeps its route.
"""

import math

import numpy as np

from survsearch.arrays import Points
from survsearch.case.units import Craft
from survsearch.sorties.geometry import TO_THE_RIGHT, middle_of
from survsearch.sorties.patterns.pattern import (
    MOST_LEGS,
    USUAL_SHARE_NEEDED,
    Legs,
    Ordered,
    Pattern,
    Task,
    eased_spacing_nm,
)

# These are the values that those files were made with.
_RADII_PER_PASS = 9
_TURNING_POINTS_DEG = [0, 60, 240, 300, 120, 180]  # on the circle, clockwise from the first leg
_BETWEEN_SPOKES_RAD = np.pi / 3
_MOST_PASSES = 8
_CLOSEST_SPACING_NM = {"fixed-wing": 2.0, "helicopter": 0.3}


def _sector(task: Task) -> Legs:
    """Lay out as many passes as the time and the closest spacing allow, in the outline's largest circle."""
    radius_nm = task.outline.shorter_side_nm / 2
    closest_nm = task.craft.closest_legs_nm

    most_in_time = task.eased_track_nm / _RADII_PER_PASS / radius_nm
    most_by_spacing = math.pi * radius_nm / _RADII_PER_PASS / eased_spacing_nm(closest_nm)
    n_passes = max(int(min(most_in_time, most_by_spacing, _MOST_PASSES)), 1)

    # Each pass ends at the datum. The passes are turned so that their spokes are evenly spread.
    on_circle_nm = radius_nm * np.exp(-1j * np.radians(_TURNING_POINTS_DEG))
    one_pass_nm = np.append(on_circle_nm, 0)
    turns = np.exp(-1j * _BETWEEN_SPOKES_RAD * np.arange(n_passes) / n_passes)
    local_nm = np.append(0, turns[:, None] * one_pass_nm)

    mean_spacing_nm = math.pi * radius_nm / (_RADII_PER_PASS * n_passes)
    return Legs(task.outline.to_chart(local_nm), max(mean_spacing_nm, closest_nm))


def _closest_spacing_nm(craft: Craft) -> float:
    """Return the closest spacing at which a unit can fly a square. One that the planner typed comes first."""
    return craft.least_spacing_nm or _CLOSEST_SPACING_NM.get(craft.platform, craft.closest_legs_nm)


def _square(task: Task) -> Legs:
    """Lay out the closest square that there is time for, centred in the outline."""
    side_nm = task.outline.shorter_side_nm
    closest_nm = _closest_spacing_nm(task.craft)
    eased_closest_nm = eased_spacing_nm(closest_nm)

    # Each further spacing across adds two legs.
    counts = np.arange(2, MOST_LEGS // 2)
    is_in_time = (counts**2 - 1) * side_nm / counts <= task.eased_track_nm
    can_be_steered = side_nm / counts >= eased_closest_nm
    n_across = int(counts[is_in_time & can_be_steered].max(initial=2))

    spacing_nm = max(side_nm / n_across, eased_closest_nm)
    points_nm = task.outline.to_chart(_spiral(n_across) * spacing_nm)
    return Legs(points_nm, max(spacing_nm, closest_nm))


def _spiral(n_across: int) -> Points:
    """Return the turning points of a square with a spacing of 1, as along + i·left from its middle."""
    # The last leg closes the square, so it is no longer than the one before.
    lengths = np.append(np.arange(1, n_across).repeat(2), n_across - 1)
    directions = TO_THE_RIGHT ** (np.arange(len(lengths)) % 4)
    points = np.append(0, (lengths * directions).cumsum())
    return points - middle_of(points)


def _sector_terms(ordered: Ordered) -> dict[str, str]:
    return {"Track spacing": f"{ordered.spacing_text()} (mean)", "First turn": ordered.first_turn_text()}


def _square_terms(ordered: Ordered) -> dict[str, str]:
    return {"Track spacing": ordered.spacing_text(), "First turn": ordered.first_turn_text()}


FIXED_SECTOR = Pattern(
    key="VS",
    propose=lambda situation: (),
    share_needed=lambda situation: USUAL_SHARE_NEEDED,
    in_open_water=_sector,
    follows="ground",
    fills_its_area=True,
    needs_a_square=True,
    terms=_sector_terms,
)
FIXED_SQUARE = Pattern(
    key="SS",
    propose=lambda situation: (),
    share_needed=lambda situation: USUAL_SHARE_NEEDED,
    in_open_water=_square,
    follows="ground",
    fills_its_area=True,
    needs_a_square=True,
    terms=_square_terms,
)
