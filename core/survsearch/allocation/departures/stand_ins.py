"""Simple routes that stand in for a unit's orders, so that `score` can judge its departures.

The problem. The quick estimate in `trial` draws no routes, and may prefer a time at which no sweep would do
as well. Real areas and routes for two timetables take longer than a planner will wait.

The method. Each spell of the estimate becomes one parallel sweep. It has the spell's area, and the centre,
the axis and the proportions of the points that the spell finds, and it moves with their mean drift. It heeds
neither land nor transits nor turns, which cost about the same at any hour. This is the project's own method.

Points are complex numbers, east + i·north, in NM.
"""

import cmath
import math
from collections.abc import Iterable

import numpy as np

from survsearch.allocation.departures.trial import Spell
from survsearch.arrays import Points
from survsearch.case.units import CraftUnit
from survsearch.search.belief import Sample
from survsearch.search.detection import Route

_HOUR_S = 3600
_LEAST_SIGMA_NM = 0.02  # so that points at one spot still give a rectangle a shape


def stand_ins(unit: CraftUnit, spells: Iterable[Spell], sample: Sample) -> list[Route]:
    """Return a sweep for each of a unit's spells, which were estimated on this sample."""
    return [_sweep_for(unit, spell, sample) for spell in spells]


def _sweep_for(unit: CraftUnit, spell: Spell, sample: Sample) -> Route:
    """Lay a sweep over the points that a spell finds."""
    work = spell.work
    times_s = [work.start_s, (work.start_s + work.end_s) / 2, work.end_s]
    points_nm = sample.cloud.at(times_s).astype(complex)  # (times, points)

    # A path that has not yet gone adrift has no place.
    share = np.where(np.isfinite(points_nm[1]), sample.weight * spell.found, 0)
    share = share / (share.sum() or 1)
    middle_nm = np.nan_to_num(points_nm[1])
    centre_nm = share @ middle_nm
    drifts_nm = np.nan_to_num(points_nm - middle_nm) @ share

    # Squaring doubles each offset's angle, so that opposite ends of an axis add up and do not cancel.
    heading = cmath.exp(0.5j * cmath.phase(share @ (middle_nm - centre_nm) ** 2))
    local_nm = (middle_nm - centre_nm) / heading
    sigma_along_nm = math.sqrt(share @ local_nm.real**2) + _LEAST_SIGMA_NM
    sigma_across_nm = math.sqrt(share @ local_nm.imag**2) + _LEAST_SIGMA_NM

    track_nm = unit.craft.useful_speed_kn * (work.end_s - work.start_s) / _HOUR_S
    legs_nm = _ladder_nm(track_nm, spell.area_nm2, sigma_along_nm / sigma_across_nm)
    run_nm = np.append(0, np.abs(np.diff(legs_nm)).cumsum())
    time_s = work.start_s + (work.end_s - work.start_s) * run_nm / run_nm[-1]
    return Route(
        time_s=time_s,
        points_nm=centre_nm + heading * legs_nm + np.interp(time_s, times_s, drifts_nm),
        widths_nm={work.start_s: work.widths_nm},
        law=unit.detection_law,
        cost_per_hour=work.cost_per_hour,
    )


def _ladder_nm(track_nm: float, area_nm2: float, length_in_breadths: float) -> Points:
    """Return the turning points of east-west legs that cover a rectangle about 0 with a length of track."""
    spacing_nm = area_nm2 / track_nm
    n_legs = max(round(track_nm / math.sqrt(area_nm2 * length_in_breadths)), 1)
    leg_nm = (track_nm - (n_legs - 1) * spacing_nm) / n_legs
    east_nm = leg_nm * np.resize([-0.5, 0.5, 0.5, -0.5], 2 * n_legs)
    north_nm = spacing_nm * (np.arange(n_legs).repeat(2) - (n_legs - 1) / 2)
    return east_nm + 1j * north_nm
