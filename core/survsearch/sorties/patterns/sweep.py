"""The parallel sweep (PS) and the creeping line (CS): straight legs, one track spacing apart.

They are one pattern under two names. A parallel sweep's legs lie along the longer side of the rectangle, and
a creeping line's along the shorter. The route starts in a corner, half a spacing inside both sides, and
creeps across the rectangle leg by leg.

In open water it is given by a few round numbers: see `sweep_numbers.py`. Near land it is a list of waypoints.
An area from a file of version 1 or 2 keeps the unrounded route that it had there.
"""

import math
from collections.abc import Iterable

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.units import Craft
from survsearch.notation.positions import format_bearing
from survsearch.sea.waterways import length_nm
from survsearch.sorties.geometry import TO_THE_LEFT, TO_THE_RIGHT, Outline
from survsearch.sorties.inshore import SHORTEST_PIECE_NM, Inshore, Pieces, to_and_fro
from survsearch.sorties.interleave import groups_of, mean_gap_nm, tracks_in_order
from survsearch.sorties.patterns.pattern import (
    MOST_LEGS,
    Legs,
    Ordered,
    Pattern,
    Situation,
    Task,
    eased_spacing_nm,
)
from survsearch.sorties.patterns.sweep_numbers import rounded_sweep
from survsearch.sorties.spacing import (
    MOST_USEFUL_COVERAGE,
    ROUNDING_SLACK,
    narrowest_width_nm,
    tightest_spacing_nm,
)
from survsearch.sorties.turns import reversal_in_track_nm, turn_diameter_nm

# The rest are for a sweep near land, and are assumptions.
# The count of legs and the track that they need depend on each other. Each round costs a look at the coast.
_MOST_FITTING_ROUNDS = 3
# An aircraft does not turn for a shorter piece of a leg than this.
_SHORTEST_AIRCRAFT_PIECE_NM = {"helicopter": 0.6, "fixed-wing": 3}
# Any unit takes a piece of this length, however far apart its legs are.
_LONG_ENOUGH_PIECE_NM = 0.5
# In an unrounded area, an aircraft's turn from one piece to the next takes at least half a minute.
_MOST_AIRCRAFT_TURNS_PER_H = 120
# To get round land that breaks a leg costs as much track as this many turns.
_TURNS_PER_BREAK = 2.5
# In joining the pieces, each mile of creep counts as this many miles of way. More keeps the legs in their
# order, and less finishes one bay before the next.
_CREEP_PENALTY = 0.5


def _propose(situation: Situation) -> Iterable[Outline]:
    """Propose nothing by rule. `AreaSearch` finds the best sweep, which the other patterns must rival."""
    return ()


def _in_open_water(task: Task) -> Legs:
    """Lay out the closest legs that there is time for."""
    if task.outline.is_rounded:
        return rounded_sweep(task)
    return _unrounded_sweep(task)


def _unrounded_sweep(task: Task) -> Legs:
    """Divide an area of an older file evenly among its legs, with no allowance for an aircraft's turns."""
    outline = task.outline
    closest_nm = task.craft.closest_legs_nm

    counts = np.arange(1, MOST_LEGS + 1)
    spacings_nm = outline.across_nm / counts
    lengths_nm = counts * _leg_length_nm(outline, spacings_nm) + (counts - 1) * spacings_nm
    most_in_time = counts[lengths_nm <= task.eased_track_nm].max(initial=1)

    n_legs = _allowed_count(outline, most_in_time, eased_spacing_nm(closest_nm))
    return Legs(_turning_points(outline, n_legs, groups=[]), max(outline.across_nm / n_legs, closest_nm))


def _leg_length_nm(outline: Outline, spacing_nm: float | Floats) -> Floats:
    """Return the length of a leg that ends half a spacing inside each side, but is at least half as long."""
    return np.maximum(outline.along_nm - spacing_nm, outline.along_nm / 2)


def _allowed_count(outline: Outline, wanted: float, closest_nm: float) -> int:
    """Return the count of legs nearest to the wanted one that the widest and the closest spacing allow."""
    widest_nm = outline.widest_spacing_nm or np.inf
    fewest = math.ceil(outline.across_nm / widest_nm - ROUNDING_SLACK)
    most = min(int(outline.across_nm / closest_nm + ROUNDING_SLACK), MOST_LEGS)

    n_legs = max(int(wanted), fewest)
    n_legs = min(n_legs, most)
    return max(n_legs, 1)


def _turning_points(outline: Outline, n_legs: int, groups: list[int]) -> Points:
    """Return the start and the end of each leg in turn, (2·legs,), interleaved in any groups."""
    spacing_nm = outline.across_nm / n_legs
    out_and_back = np.resize([-0.5, 0.5, 0.5, -0.5], 2 * n_legs)
    ahead_nm = out_and_back * _leg_length_nm(outline, spacing_nm)

    leg_numbers = tracks_in_order(n_legs, groups).repeat(2)
    left_nm = ((n_legs - 1) / 2 - leg_numbers) * spacing_nm
    return outline.to_chart(ahead_nm + 1j * left_nm)


def _near_land(task: Task, legs: Legs, inshore: Inshore) -> Legs:
    """Lay out the legs afresh. With their parts over land left out, there is time for closer ones."""
    if legs.steering and "Skew" in legs.steering.terms:
        # Fresh legs would be square, and would lose the target. These only stop short of the land.
        ends_nm = legs.points_nm.reshape(-1, 2)
        pieces = inshore.pieces_over_water(ends_nm, _shortest_piece_nm(task.craft, legs.spacing_nm))
        return Legs(inshore.join_in_order(pieces.ends_nm, task.track_nm).points_nm, legs.spacing_nm)

    pieces, spacing_nm = _pieces_that_fill_the_time(task, inshore)
    ordered_spacing_nm = max(spacing_nm, task.craft.closest_legs_nm)

    is_interleaved = bool(_groups(task, round(task.outline.across_nm / spacing_nm)))
    if is_interleaved or task.craft.platform == "fixed-wing":
        # It can only go on to the next leg in their order.
        tour = inshore.join_in_order(pieces.ends_nm, task.track_nm)
        return Legs(tour.points_nm, ordered_spacing_nm)

    creep_nm = pieces.leg_numbers * spacing_nm
    tour = inshore.join_nearest_first(pieces.ends_nm, creep_nm * _CREEP_PENALTY, task.track_nm)
    passes = to_and_fro(tour.points_nm, _track_of_use_nm(task, tour.points_nm, ordered_spacing_nm))
    return Legs(passes.points_nm, ordered_spacing_nm, n_passes=passes.n_passes)


def _track_of_use_nm(task: Task, pass_nm: Points, spacing_nm: float) -> float:
    """Return the track for going to and fro over small waters, until more coverage would be of no use."""
    width_nm = narrowest_width_nm(task.sortie)
    if not (width_nm and task.outline.is_rounded):
        return task.track_nm
    most_passes = max(MOST_USEFUL_COVERAGE * spacing_nm / width_nm, 1)
    return min(task.track_nm, most_passes * length_nm(pass_nm))


def _groups(task: Task, n_legs: int) -> list[int]:
    """Return the sizes of the groups in which so many legs are interleaved near land, if they are."""
    if not task.outline.is_rounded:
        return []
    return groups_of(n_legs, turn_diameter_nm(task.craft), task.outline.across_nm / n_legs)


def _pieces_that_fill_the_time(task: Task, inshore: Inshore) -> tuple[Pieces, float]:
    """Return the pieces of the legs that are over water, and the legs' spacing.

    The count of legs is scaled by the track that there is over the track that they need, until it settles.
    """
    outline = task.outline
    closest_nm = tightest_spacing_nm(task.sortie)
    n_legs = _allowed_count(outline, task.track_nm / outline.along_nm, closest_nm)

    for _ in range(_MOST_FITTING_ROUNDS):
        spacing_nm = outline.across_nm / n_legs
        ends_nm = _turning_points(outline, n_legs, _groups(task, n_legs)).reshape(n_legs, 2)
        pieces = inshore.pieces_over_water(ends_nm, _shortest_piece_nm(task.craft, spacing_nm))

        needed_nm = _track_needed_nm(task, pieces, n_legs, spacing_nm)
        better_count = _allowed_count(outline, n_legs * task.track_nm / needed_nm, closest_nm)
        if better_count == n_legs:
            break
        n_legs = better_count
    return pieces, spacing_nm


def _shortest_piece_nm(craft: Craft, spacing_nm: float) -> float:
    """Return the shortest piece of a leg that is worth going to: half a spacing, within limits."""
    by_spacing_nm = min(spacing_nm / 2, _LONG_ENOUGH_PIECE_NM)
    return max(SHORTEST_PIECE_NM, by_spacing_nm, _SHORTEST_AIRCRAFT_PIECE_NM.get(craft.platform, 0))


def _track_needed_nm(task: Task, pieces: Pieces, n_legs: int, spacing_nm: float) -> float:
    """Estimate the track that it takes to search the pieces, and to get from each to the next."""
    craft = task.craft
    turn_nm = spacing_nm
    if task.outline.is_rounded:
        gap_nm = mean_gap_nm(np.array(n_legs), turn_diameter_nm(craft), np.array(spacing_nm))
        turn_nm = float(reversal_in_track_nm(craft, gap_nm))
    elif craft.is_aircraft:
        turn_nm = max(spacing_nm, craft.useful_speed_kn / _MOST_AIRCRAFT_TURNS_PER_H)

    n_breaks = len(pieces.ends_nm) - len(set(pieces.leg_numbers))
    searching_nm = sum(length_nm(piece_nm) for piece_nm in pieces.ends_nm)
    return searching_nm + turn_nm * (n_legs + _TURNS_PER_BREAK * n_breaks)


def _is_creeping_line(outline: Outline) -> bool:
    return outline.along_nm < outline.across_nm


def _code(outline: Outline) -> str:
    return "CS" if _is_creeping_line(outline) else "PS"


def _terms(ordered: Ordered) -> dict[str, str]:
    """Word the spacing, the first turn, and the creep: the bearing on which each leg follows the last."""
    creep_side = TO_THE_RIGHT if ordered.outline.creeps_right else TO_THE_LEFT
    terms = {
        "Track spacing": ordered.spacing_text(),
        "Creep": format_bearing(ordered.bearing_deg(creep_side)),
        "First turn": ordered.first_turn_text(),
    }
    if _is_creeping_line(ordered.outline):
        terms["Major axis"] = ordered.axis_text(TO_THE_LEFT)
    if not ordered.legs.is_inshore:
        # The short steps from one leg to the next are not counted as legs.
        terms["Legs"] = ordered.legs_text(len(ordered.route_nm) // 2)
    if steering := ordered.legs.steering:
        terms |= steering.terms_as_flown(ordered.legs.points_nm, ordered.route_nm)
        # A route that breaks off in a step has begun the leg that the step leads to.
        terms["Legs"] = ordered.legs_text((len(ordered.route_nm) + 1) // 2)
    return terms


SWEEP = Pattern(
    key="sweep",
    propose=_propose,
    share_needed=lambda situation: 1.0,
    in_open_water=_in_open_water,
    near_land=_near_land,
    follows="ground",
    fills_its_area=True,
    terms=_terms,
    code_by_outline=_code,
)
