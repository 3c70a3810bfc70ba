"""The barrier (B): to and fro between two fixed points, which a strong current carries the survivor between.

The numbers that say when one is proposed are assumptions.
"""

from collections.abc import Iterator

import numpy as np

from survsearch.notation.positions import format_bearing
from survsearch.search.water import rounded_bearing_deg, toward
from survsearch.sorties.geometry import TO_THE_LEFT, Outline, corners_of
from survsearch.sorties.patterns.pattern import (
    MOST_LEGS,
    USUAL_SHARE_NEEDED,
    Legs,
    Ordered,
    Pattern,
    Situation,
    Task,
)
from survsearch.sorties.patterns.steered import major_axis_text
from survsearch.sorties.turns import turn_diameter_nm

_STRONG_DRIFT_KN = 1.0
# Most of the cloud passes the line if it drifts this many of its standard deviations during the sortie.
_LEAST_DRIFT_IN_SIGMAS = 2
# The lengths that are tried, in standard deviations of the cloud across the drift. A short barrier is
# patrolled more often, and a long one lets less slip round its ends.
_LENGTHS_IN_SIGMAS = (2.5, 4)
# If the datum's water is forbidden, the line moves downstream by the least of these shares of the sortie's
# drift that frees it. The middle of the cloud gets no further than a half.
_SHIFTS_IN_DRIFTS = np.linspace(0, 0.5, 11)
# A leg lasts at least a minute and a half, or the unit would do little but turn.
_MOST_LEGS_PER_H = 40


def _propose(situation: Situation) -> Iterator[Outline]:
    """Propose lines through the datum, across a drift that carries most of the cloud past in the time."""
    craft = situation.craft
    drift_nm = situation.drift_nm
    if craft.platform == "fixed-wing" or abs(drift_nm) < _STRONG_DRIFT_KN * situation.sortie.hours:
        return

    north = situation.sortie.water.projection.true_north(situation.datum_nm)
    heading = toward(rounded_bearing_deg(TO_THE_LEFT * drift_nm, north), north)
    local_nm = (situation.estimate.middle_nm - situation.datum_nm) / heading
    sigma_across_drift_nm = float(local_nm.real.std())
    sigma_along_drift_nm = local_nm.imag.std()
    if abs(drift_nm) < _LEAST_DRIFT_IN_SIGMAS * sigma_along_drift_nm:
        return

    # The outline is one closest spacing broad, and at least twice as long.
    breadth_nm = craft.closest_legs_nm
    shortest_nm = max(craft.speed_kn / _MOST_LEGS_PER_H, 2 * breadth_nm)
    for n_sigmas in _LENGTHS_IN_SIGMAS:
        length_nm = max(n_sigmas * sigma_across_drift_nm, shortest_nm)
        length_nm = round(length_nm, 1)
        yield Outline(_free_centre_nm(situation, heading, length_nm), heading, length_nm, breadth_nm)


def _free_centre_nm(situation: Situation, heading: complex, length_nm: float) -> complex:
    """Return the first place downstream from the datum where a line and its turns are allowed.

    If there is none, return the datum.
    """
    craft = situation.craft
    turn_nm = turn_diameter_nm(craft)
    centres_nm = situation.datum_nm + _SHIFTS_IN_DRIFTS * situation.drift_nm
    room_nm = corners_of(centres_nm, heading, length_nm + 2 * turn_nm, craft.closest_legs_nm + 2 * turn_nm)
    return complex(centres_nm[situation.allows(room_nm).argmax()])


def _in_open_water(task: Task) -> Legs:
    """Lay out as many legs along the middle of the outline as there is time for."""
    outline = task.outline
    n_legs = int(np.clip(task.eased_track_nm / outline.along_nm, 1, MOST_LEGS))
    local_nm = np.resize([-0.5 + 0j, 0.5 + 0j], n_legs + 1) * outline.along_nm

    # The legs lie on each other, so the outline's breadth stands in for a spacing.
    return Legs(outline.to_chart(local_nm), max(outline.across_nm, task.craft.closest_legs_nm))


def _terms(ordered: Ordered) -> dict[str, str]:
    """Word the line: its direction and its length. Its legs lie along the outline, however broad that is."""
    return {
        "First leg": format_bearing(ordered.bearing_deg(1)),
        "Major axis": major_axis_text(ordered),
        "Leg length": f"{ordered.outline.along_nm:.1f} NM, to and fro over the ground",
    }


BARRIER = Pattern(
    key="B",
    propose=_propose,
    share_needed=lambda situation: USUAL_SHARE_NEEDED,
    in_open_water=_in_open_water,
    follows="ground",
    fills_its_area=False,
    terms=_terms,
)
