"""A sweep in open water, as the few round numbers that a search computer asks for.

The numbers are chosen first, to fit the area and the time. The route is then drawn from them alone, so a crew
that enters them gets the very route that was scored and exported. To draw it:

1. Start at the commence search point (CSP), and run one leg's length on the first leg's course.
2. If there is a skew, move the end of that leg by it.
3. Step at right angles to that course, by the spacing, to the side of the first turn. If the tracks are
   interleaved, step by as many spacings as lead to the next track in their order.
4. Run back on the opposite course, and so on for the count of legs. Every course is held as a true course.
"""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.units import Craft
from survsearch.notation.positions import format_bearing
from survsearch.sorties.geometry import TO_THE_LEFT, TO_THE_RIGHT
from survsearch.sorties.interleave import groups_of, interleave_text, mean_gap_nm, tracks_in_order
from survsearch.sorties.patterns.pattern import MOST_LEGS, Legs, Task
from survsearch.sorties.sailings import (
    LENGTH_STEP_NM,
    offsets_of,
    rounded_course_deg,
    rounded_down_nm,
    run_of,
    sailed_about,
)
from survsearch.sorties.skew import is_carried_backward, room_for, set_in_frame_nm
from survsearch.sorties.spacing import ROUNDING_SLACK, steerable, tightest_spacing_nm
from survsearch.sorties.steering import Steering, turns_text
from survsearch.sorties.turns import leg_times_s, longest_leg_nm, turn_diameter_nm

# The outer legs lie half a spacing inside the area. To fit one more leg, they may lie this much further out,
# between them, as a share of the spacing. An assumption.
_SQUEEZE_IN_SPACINGS = 0.25
# A skew adds up over the legs, so it is given more finely than their length.
_SKEW_DECIMALS = 2
# Rounding the skew's direction may move the last leg by this share of the spacing. An assumption.
_MOST_SKEW_ERROR_IN_SPACINGS = 0.5


@dataclass(frozen=True)
class _Frame:
    """The rectangle that is swept evenly, and how it moves over the chart."""

    along_nm: float
    across_nm: float
    velocity_kn: complex  # 0 for a sweep that is square over the ground


@dataclass(frozen=True)
class _Tracks:
    """The parallel tracks of a sweep."""

    count: int
    spacing_nm: float
    length_nm: float


def rounded_sweep(task: Task) -> Legs:
    """Choose a sweep's numbers for its area and its time, and draw its legs from them."""
    outline = task.outline
    craft = task.craft
    projection = task.sortie.water.projection
    frame = _frame_of(task)
    tracks = _tracks_in(frame, task)

    course_deg = round(outline.bearing_deg(outline.heading, projection)) % 360
    groups = groups_of(tracks.count, turn_diameter_nm(craft), tracks.spacing_nm)
    runs_nm = _square_runs_nm(tracks, groups, course_deg, outline.creeps_right)
    gap_nm = float(np.abs(runs_nm[1::2]).min(initial=np.inf))
    terms = {
        "First leg": format_bearing(course_deg),
        "Leg length": f"{tracks.length_nm:.1f} NM",
        "Interleave": interleave_text(groups),
        "Turns": turns_text(craft, gap_nm),
    }

    # A stream carries the unit as it does the target, so the times are those of the square pattern.
    is_step = np.arange(len(runs_nm)) % 2 == 1
    runs_s = leg_times_s(craft, offsets_of(runs_nm), is_step)
    centre_nm = outline.centre_nm
    if frame.velocity_kn:
        hours = runs_s.sum() / 3600
        east = -1j * projection.true_north(centre_nm)
        travel_nm = frame.velocity_kn * hours / east
        skew_nm = round(abs(travel_nm) / tracks.count, _SKEW_DECIMALS)
        skew_deg = rounded_course_deg(travel_nm, _MOST_SKEW_ERROR_IN_SPACINGS * tracks.spacing_nm)
        if skew_nm:
            runs_nm[~is_step] += run_of(skew_deg, skew_nm)
            terms["Skew"] = (
                f"end each leg {skew_nm:.2f} NM further toward {format_bearing(skew_deg)}, for the drift"
            )

        # The frame passes the area's centre half-way through the time, and a route may be over sooner.
        spare_h = max(task.track_nm / craft.useful_speed_kn - hours, 0)
        centre_nm -= frame.velocity_kn * spare_h / 2

    steering = Steering(runs_nm, runs_s, gap_nm, terms)
    return Legs(sailed_about(centre_nm, runs_nm, projection), tracks.spacing_nm, steering=steering)


def _frame_of(task: Task) -> _Frame:
    """Return the moving rectangle that an area holds. It stands still if it has no room to move."""
    outline = task.outline
    set_nm = set_in_frame_nm(outline.skew_kn * task.sortie.hours, outline.heading, outline.creeps_right)
    room = room_for(set_nm)
    along_nm = outline.along_nm - float(room.along_nm)
    across_nm = outline.across_nm - float(room.across_nm)

    has_room = min(along_nm, across_nm) > task.craft.closest_legs_nm - ROUNDING_SLACK
    if not has_room or is_carried_backward(set_nm, across_nm + LENGTH_STEP_NM):
        return _Frame(outline.along_nm, outline.across_nm, 0j)
    return _Frame(along_nm, across_nm, outline.skew_kn)


def _tracks_in(frame: _Frame, task: Task) -> _Tracks:
    """Return the most tracks that there is time for in a rectangle, at a steerable and useful spacing.

    If there is no time for even the fewest that the area allows, their length is cut to fit.
    """
    craft = task.craft
    spacings_nm = _spacings_to_try_nm(frame, task)
    counts = np.floor(frame.across_nm / spacings_nm + _SQUEEZE_IN_SPACINGS).clip(1, MOST_LEGS)

    # A leg ends half a spacing inside each side, but is at least half as long as the rectangle.
    wanted_nm = rounded_down_nm(np.maximum(frame.along_nm - spacings_nm, frame.along_nm / 2))
    in_time_nm = leg_length_in_time_nm(craft, task.eased_track_nm, counts, spacings_nm)

    fitting = np.flatnonzero(wanted_nm <= in_time_nm)
    chosen = len(spacings_nm) - 1
    if len(fitting):
        # Of spacings that give the same count, the widest covers most of the area.
        chosen = fitting[counts[fitting] == counts[fitting].max()][-1]
    length_nm = min(wanted_nm[chosen], max(in_time_nm[chosen], rounded_down_nm(wanted_nm[chosen] / 2)))
    return _Tracks(int(counts[chosen]), float(spacings_nm[chosen]), float(length_nm))


def _spacings_to_try_nm(frame: _Frame, task: Task) -> Floats:
    """Return the steerable spacings that suit some count of legs, in rising order and within their limits."""
    closest_nm = tightest_spacing_nm(task.sortie)
    widest_nm = max(task.outline.widest_spacing_nm or np.inf, task.craft.closest_legs_nm)
    spacings_nm = steerable(frame.across_nm / np.arange(1, MOST_LEGS + 1))
    return np.unique(np.minimum(np.maximum(spacings_nm, closest_nm), widest_nm).round(2))


def leg_length_in_time_nm(craft: Craft, track_nm: float, counts: Floats, spacings_nm: Floats) -> Floats:
    """Return the longest round leg that each of some sweeps has time for. Arrays are (sweeps,)."""
    gaps_nm = mean_gap_nm(counts, turn_diameter_nm(craft), spacings_nm)
    return rounded_down_nm(longest_leg_nm(craft, track_nm, counts, gaps_nm))


def _square_runs_nm(tracks: _Tracks, groups: list[int], course_deg: int, creeps_right: bool) -> Points:
    """Return the legs and the steps between them in turn, (2·legs - 1,), before any skew."""
    ahead = run_of(course_deg, 1)
    creep = ahead * (TO_THE_RIGHT if creeps_right else TO_THE_LEFT)

    runs_nm = np.empty(2 * tracks.count - 1, complex)
    runs_nm[0::2] = ahead * tracks.length_nm * np.resize([1, -1], tracks.count)
    runs_nm[1::2] = creep * tracks.spacing_nm * np.diff(tracks_in_order(tracks.count, groups))
    return runs_nm
