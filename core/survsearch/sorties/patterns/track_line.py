"""The track line searches: along the missing craft's voyage, moved as far as the paths have drifted from it.

This is the usual first search when only a route is known (US National Search and Rescue Supplement, G-31).
A case saves its two forms under two keys, so each has a record:

- Return (TSR) goes out and back, half a spacing to each side of the line.
- Non-return (TSN) ends at the far end. It has three legs if there is time, or else one: an assumption.

The line is first made of a few straight parts with round courses, and the order lists each course and
distance from the start. A voyage with too many bends for that is given by its waypoints.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from survsearch.arrays import Points
from survsearch.notation.positions import format_bearing
from survsearch.sea.waterways import as_points, length_nm
from survsearch.sorties.geometry import Outline, direction_of, middle_of, outline_around
from survsearch.sorties.patterns.pattern import (
    FIRST_OF_ITS_KIND_SHARE_NEEDED,
    Legs,
    Ordered,
    Pattern,
    Situation,
    Task,
    Unroutable,
)
from survsearch.sorties.sailings import (
    LENGTH_STEP_NM,
    course_of,
    offsets_of,
    rounded_course_deg,
    rounded_down_nm,
    run_of,
    runs_along,
    sailed_about,
)
from survsearch.sorties.spacing import one_width_spacing_nm
from survsearch.sorties.steering import Steering, turns_text
from survsearch.sorties.turns import leg_times_s

# An assumption: one leg is still worth trying on a voyage this many times as long as there is time for.
_LONGEST_VOYAGE_IN_TRACKS = 1.3
# The outline holds a leg one spacing to each side, with a little over half a spacing beyond it.
_MARGIN_IN_SPACINGS = 1.6
# At a sharp bend the legs' corners would lie far from the line. The limit is an assumption, and is reached
# where the voyage turns through about 140°.
_SHORTEST_BISECTOR = 0.7
# These are assumptions, which trade following the voyage closely for an order that can be read aloud.
# To drop a bend, or to round a course, may move the line by this share of the spacing.
_MOST_ERROR_IN_SPACINGS = 0.25
_MOST_PARTS = 4  # of a line whose courses are listed
# A step between two legs is a whole count of spacings, which are given to this many decimals.
_STEP_DECIMALS = 2


def _propose_return(situation: Situation) -> Iterator[Outline]:
    """Propose the voyage if there is time to go out and back along it."""
    voyage_nm = _voyage_to_search(situation)
    if voyage_nm is not None and 2 * length_nm(voyage_nm) <= situation.track_nm:
        yield _outline_of(voyage_nm, situation)


def _propose_non_return(situation: Situation) -> Iterator[Outline]:
    """Propose the voyage if there is time to go along most of it."""
    voyage_nm = _voyage_to_search(situation)
    if voyage_nm is not None and length_nm(voyage_nm) <= _LONGEST_VOYAGE_IN_TRACKS * situation.track_nm:
        yield _outline_of(voyage_nm, situation)


def _voyage_to_search(situation: Situation) -> Points | None:
    """Return the missing craft's route, or None if there is none or another sortie has a track line."""
    if TRACK_LINE_RETURN.key in situation.keys_in_use or TRACK_LINE_NON_RETURN.key in situation.keys_in_use:
        return None
    return situation.voyage_nm


def _outline_of(voyage_nm: Points, situation: Situation) -> Outline:
    """Return the outline around a voyage, once it is moved so that its centroid lies on the datum."""
    leg_lengths_nm = np.abs(np.diff(voyage_nm))
    leg_middles_nm = (voyage_nm[1:] + voyage_nm[:-1]) / 2
    centroid_nm = complex(leg_lengths_nm @ leg_middles_nm) / length_nm(voyage_nm)
    drifted_nm = voyage_nm + (situation.datum_nm - centroid_nm)

    heading = direction_of(voyage_nm[-1] - voyage_nm[0])
    spacing_nm = max(float(situation.sortie.widths_nm.max()), situation.craft.closest_legs_nm)
    return outline_around(drifted_nm, heading, _MARGIN_IN_SPACINGS * spacing_nm)


def _out_and_back(task: Task) -> Legs:
    """Lay out a leg on the left of the line, and a leg back on its right."""
    return _legs_beside_line(task, spacings_to_the_left=[0.5, -0.5])


def _to_the_far_end(task: Task) -> Legs:
    """Lay out a leg on the line and, if there is time, one back on its left and one out on its right."""
    if 3 * (length_nm(_line_in_outline(task)) + one_width_spacing_nm(task.sortie)) <= task.track_nm:
        return _legs_beside_line(task, spacings_to_the_left=[0, 1, -1])
    return _legs_beside_line(task, spacings_to_the_left=[0])


def _legs_beside_line(task: Task, spacings_to_the_left: list[float]) -> Legs:
    """Lay out legs that go to and fro beside the line, each so many spacings to its left."""
    spacing_nm = one_width_spacing_nm(task.sortie)
    line_nm = _line_in_outline(task)
    points_nm = _to_and_fro(line_nm, spacings_to_the_left, spacing_nm, task.outline)
    if not task.outline.is_rounded:
        return Legs(points_nm, spacing_nm)

    most_error_nm = _MOST_ERROR_IN_SPACINGS * spacing_nm
    line_nm = _with_fewer_bends(line_nm, most_error_nm)
    if len(line_nm) - 1 > _MOST_PARTS or not np.diff(line_nm).all():
        return Legs(points_nm, spacing_nm)

    # The line is rounded before the legs are laid beside it, so that they stay parallel.
    projection = task.sortie.water.projection
    parts_nm = [
        run_of(rounded_course_deg(part_nm, most_error_nm), abs(part_nm))
        for part_nm in runs_along(line_nm, projection)
    ]
    offsets_nm = _to_and_fro(offsets_of(np.array(parts_nm)), spacings_to_the_left, spacing_nm, task.outline)
    is_step = np.arange(1, len(offsets_nm)) % len(line_nm) == 0
    runs_nm = np.array(
        [_rounded(run_nm, step) for run_nm, step in zip(np.diff(offsets_nm), is_step, strict=True)]
    )

    mean_nm = _to_and_fro(line_nm, spacings_to_the_left, spacing_nm, task.outline).mean()
    gap_nm = float(np.abs(runs_nm[is_step]).min(initial=np.inf))
    terms = {
        "First leg": format_bearing(course_of(runs_nm[0])),
        "Courses": ", ".join(f"{format_bearing(course_of(run_nm))} {abs(run_nm):g} NM" for run_nm in runs_nm),
        "Turns": turns_text(task.craft, gap_nm),
    }
    steering = Steering(runs_nm, leg_times_s(task.craft, offsets_of(runs_nm), is_step), gap_nm, terms)
    return Legs(sailed_about(mean_nm, runs_nm, projection), spacing_nm, steering=steering)


def _with_fewer_bends(line_nm: Points, most_error_nm: float) -> Points:
    """Drop a line's slight bends, by the Douglas–Peucker algorithm."""
    import shapely

    line = shapely.linestrings(line_nm.real, line_nm.imag)
    return as_points(shapely.simplify(line, most_error_nm, preserve_topology=False))


def _rounded(run_nm: complex, is_step: bool) -> complex:
    """Round a run to a whole degree, and to the length that an order gives for a leg or for a step."""
    course_deg = round(course_of(run_nm))
    if is_step:
        return run_of(course_deg, round(abs(run_nm), _STEP_DECIMALS))
    return run_of(course_deg, float(rounded_down_nm(abs(run_nm) + LENGTH_STEP_NM / 2)))


def _line_in_outline(task: Task) -> Points:
    """Return the voyage, without repeated points, moved but not turned to the middle of the outline."""
    if task.voyage_nm is None:
        raise Unroutable("a track line needs an incident that began on a route")
    is_new = np.append(True, np.diff(task.voyage_nm) != 0)
    voyage_nm = task.voyage_nm[is_new]

    heading = task.outline.heading
    middle_nm = middle_of(voyage_nm / heading) * heading
    return task.outline.centre_nm + voyage_nm - middle_nm


def _offsets_to_the_left(line_nm: Points, spacing_nm: float) -> Points:
    """Return the step from each point of a line, (points,), to a parallel line one spacing to its left.

    A bend is mitred, so that the lines stay a spacing apart, unless the line all but doubles back.
    """
    steps_nm = np.diff(line_nm)
    directions = steps_nm / np.abs(steps_nm)
    leaving = np.append(directions, directions[-1])
    arriving = np.append(directions[0], directions)

    # Its length is 2 on a straight line, and falls to 0 as the line doubles back.
    bisectors = leaving + arriving
    return 2j * spacing_nm * bisectors / np.maximum(np.abs(bisectors), _SHORTEST_BISECTOR) ** 2


def _to_and_fro(
    line_nm: Points, spacings_to_the_left: list[float], spacing_nm: float, outline: Outline
) -> Points:
    """Return the turning points of legs beside a line. For a first turn left, they start from its end."""
    left_nm = _offsets_to_the_left(line_nm, spacing_nm)
    is_outward = outline.creeps_right
    legs_nm = []
    for n_spacings in spacings_to_the_left:
        leg_nm = line_nm + n_spacings * left_nm
        legs_nm.append(leg_nm if is_outward else leg_nm[::-1])
        is_outward = not is_outward
    return np.concatenate(legs_nm)


def _terms(ordered: Ordered) -> dict[str, str]:
    """Word the spacing and, in open water, each course and distance."""
    terms = {"Track spacing": ordered.spacing_text()}
    if steering := ordered.legs.steering:
        terms |= steering.terms_as_flown(ordered.legs.points_nm, ordered.route_nm)
    return terms


TRACK_LINE_RETURN = Pattern(
    key="TSR",
    propose=_propose_return,
    share_needed=lambda situation: FIRST_OF_ITS_KIND_SHARE_NEEDED,
    in_open_water=_out_and_back,
    follows="ground",
    fills_its_area=False,
    terms=_terms,
)
TRACK_LINE_NON_RETURN = replace(
    TRACK_LINE_RETURN,
    key="TSN",
    propose=_propose_non_return,
    in_open_water=_to_the_far_end,
)
TRACK_LINES = (TRACK_LINE_RETURN, TRACK_LINE_NON_RETURN)
