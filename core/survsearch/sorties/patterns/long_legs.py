"""A few long straight legs: the only pattern for a passing ship or a volunteer.

It is a parallel sweep for a crew with no training and no search computer. So it has few legs, on a course
that is a multiple of 5°, with round lengths. With so few choices there is no need to climb: many outlines are
drawn at random, each is given the quick estimate of a sweep's gain, and the best are proposed.

Every number here is an assumption.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from survsearch.arrays import Bools, Points
from survsearch.sea.waterways import Coast
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.geometry import Allows, Outline, corners_of, polygons_of
from survsearch.sorties.inshore import SHORTEST_PIECE_NM, Inshore
from survsearch.sorties.patterns.pattern import Legs, Pattern, Situation, Task, Unroutable
from survsearch.sorties.spacing import ROUNDING_SLACK, tightest_spacing_nm

# What can be read out to a crew and written down. A short step joins each leg to the next.
_MOST_LEGS = 6
_MOST_TURNING_POINTS = 2 * _MOST_LEGS
_COURSE_STEP_DEG = 5
_LENGTH_STEP_NM = 0.1
# A leg is at least this many times as long as the step to the next.
_LEAST_LEG_IN_STEPS = 2
# A part of the route is one of the legs if the sine of its angle to them is under this.
_PARALLEL_WITHIN = 0.02
# The legs end this far inside the area.
_INSET_NM = 0.1

# The outlines that are tried, and the best of them that are routed and scored.
_N_TRIED = 400
_N_MOVED_OFF = 100
_N_PROPOSED = 2
_WIDEST_SPACING_IN_WIDTHS = 2.5
# Some outlines use only a part of the time, so that one may fit between islands or other units' areas.
_SHARES_OF_TRACK = (1, 1, 1, 1, 0.6, 0.3)
# An area with land nearer than this is proposed only if no other finds much.
_SEA_ROOM_NM = 0.3


def best_outlines(
    estimate: SweepEstimate,
    track_nm: float,
    closest_nm: float,
    width_nm: float,
    allows: Allows,
    coast: Coast,
    n_ships: int = 1,
) -> list[Outline]:
    """Return the few outlines in which some ships abreast, or one alone, would gain most.

    `track_nm` is what each has time for. An outline's `widest_spacing_nm` is the step from one of a ship's
    legs to its next, which is the spacing times the count of ships.
    """
    rng = np.random.default_rng(0)
    middle_nm, long_axis, _ = estimate.spread()

    # Half are near the middle and along an axis of the cloud. The rest are anywhere in it, on any course.
    is_central = np.arange(_N_TRIED) < _N_TRIED // 2
    anywhere_nm = rng.choice(estimate.middle_nm, _N_TRIED).astype(complex)
    centre_nm = np.where(
        is_central, middle_nm + rng.random(_N_TRIED) ** 3 * (anywhere_nm - middle_nm), anywhere_nm
    )
    north = coast.projection.true_north(middle_nm)
    on_an_axis_deg = np.angle(north / long_axis, deg=True) + 90 * rng.integers(4, size=_N_TRIED)
    course_deg = np.where(is_central, on_an_axis_deg, rng.uniform(0, 360, _N_TRIED))
    heading = north * np.exp(-1j * np.radians(_COURSE_STEP_DEG * np.round(course_deg / _COURSE_STEP_DEG)))

    widest_nm = max(_WIDEST_SPACING_IN_WIDTHS * width_nm, closest_nm)
    wanted_nm = np.exp(rng.uniform(math.log(closest_nm), math.log(widest_nm), _N_TRIED))
    spacing_nm = _LENGTH_STEP_NM * np.ceil(wanted_nm / _LENGTH_STEP_NM - ROUNDING_SLACK)
    step_nm = n_ships * spacing_nm
    n_legs = rng.integers(1, _MOST_LEGS + 1, _N_TRIED)
    on_legs_nm = track_nm * rng.choice(_SHARES_OF_TRACK, _N_TRIED) - (n_legs - 1) * step_nm
    leg_nm = _LENGTH_STEP_NM * np.floor(on_legs_nm / n_legs / _LENGTH_STEP_NM).clip(1)
    along_nm = leg_nm + 2 * _INSET_NM
    across_nm = n_legs * step_nm

    # Some are moved off by about their own size, in case other units' areas hold all of a small cloud.
    is_moved_off = np.arange(_N_TRIED) >= _N_TRIED - _N_MOVED_OFF
    any_way = np.exp(2j * np.pi * rng.random(_N_TRIED))
    centre_nm += np.where(is_moved_off, any_way * np.hypot(along_nm, across_nm) * rng.random(_N_TRIED), 0)

    corners_nm = corners_of(centre_nm, heading, along_nm, across_nm)
    is_possible = allows(corners_nm) & ((leg_nm >= _LEAST_LEG_IN_STEPS * step_nm) | (n_legs == 1))
    gain = estimate.share_gained(centre_nm, heading, along_nm, across_nm, spacing_nm)
    best_first = np.flatnonzero(is_possible)[np.argsort(-gain[is_possible], kind="stable")]
    if not len(best_first):
        return []

    with_sea_room = best_first[_have_sea_room(corners_nm[best_first], coast)]
    chosen = dict.fromkeys([*with_sea_room[:_N_PROPOSED], *best_first[:_N_PROPOSED]])
    outlines = [
        Outline(
            centre_nm=complex(centre_nm[tried]),
            heading=complex(heading[tried]),
            along_nm=float(along_nm[tried]),
            across_nm=float(across_nm[tried]),
            widest_spacing_nm=float(step_nm[tried]),
        )
        for tried in chosen
    ]
    return [*outlines, *_from_other_corners(outlines[0])]


def _from_other_corners(outline: Outline) -> list[Outline]:
    """Return the same legs begun at each other corner, since one of those may be sooner reached."""
    return [
        replace(outline, creeps_right=False),
        replace(outline, heading=-outline.heading),
        replace(outline, heading=-outline.heading, creeps_right=False),
    ]


def _have_sea_room(corners_nm: Points, coast: Coast) -> Bools:
    """Tell which rectangles, (n, 4), are well clear of land."""
    import shapely

    sheet = coast.sheet_around(corners_nm.ravel())
    polygons = polygons_of(corners_nm)
    # The test for crossing is the quicker one, so distances are measured only for those that pass it.
    is_clear = ~shapely.intersects(sheet.land, polygons)
    is_clear[is_clear] = ~shapely.dwithin(sheet.land, polygons[is_clear], _SEA_ROOM_NM)
    return is_clear


def _propose(situation: Situation) -> Iterable[Outline]:
    return best_outlines(
        situation.estimate,
        situation.track_nm,
        closest_nm=tightest_spacing_nm(situation.sortie),
        width_nm=float(situation.sortie.widths_nm.max()),
        allows=situation.allows,
        coast=situation.coast,
    )


def _in_open_water(task: Task) -> Legs:
    """Lay out the legs at a proposal's own spacing or, in the planner's area, as many as time allows."""
    outline = task.outline
    leg_nm = max(outline.along_nm - 2 * _INSET_NM, outline.along_nm / 3)
    if outline.widest_spacing_nm:
        wanted = round(outline.across_nm / outline.widest_spacing_nm)
    else:
        in_time = (task.track_nm - outline.across_nm) / leg_nm
        steerable = outline.across_nm / task.craft.closest_legs_nm
        wanted = int(min(in_time, steerable) + ROUNDING_SLACK)
    n_legs = int(np.clip(wanted, 1, _MOST_LEGS))

    spacing_nm = outline.across_nm / n_legs
    if outline.widest_spacing_nm:
        # The way to the start may have taken some of the time. Equal legs are easier than a short last one.
        in_time_nm = (task.track_nm - (n_legs - 1) * spacing_nm) / n_legs
        round_nm = _LENGTH_STEP_NM * math.floor(in_time_nm / _LENGTH_STEP_NM + ROUNDING_SLACK)
        leg_nm = float(np.clip(round_nm, leg_nm / 2, leg_nm))
    ahead_nm = leg_nm * np.resize([-0.5, 0.5, 0.5, -0.5], 2 * n_legs)
    left_nm = ((n_legs - 1) / 2 - np.arange(n_legs).repeat(2)) * spacing_nm
    return Legs(outline.to_chart(ahead_nm + 1j * left_nm), max(spacing_nm, task.craft.closest_legs_nm))


def _near_land(task: Task, legs: Legs, inshore: Inshore) -> Legs:
    """Stop the legs short of land, and end the route where it would have to wind round some."""
    pieces = inshore.pieces_over_water(legs.points_nm.reshape(-1, 2), SHORTEST_PIECE_NM)
    tour = inshore.join_in_order(pieces.ends_nm, task.track_nm)
    if len(tour.points_nm) < 2:
        raise Unroutable("its legs are on land, or too near it")

    # One straight step may join two legs. Two steps in a row are a way round land.
    runs_nm = np.diff(tour.points_nm) / task.outline.heading
    is_step = np.abs(runs_nm.imag) > _PARALLEL_WITHIN * np.abs(runs_nm)
    winds_from = np.flatnonzero(is_step[:-1] & is_step[1:])
    n_points = winds_from.min(initial=_MOST_TURNING_POINTS - 1) + 1
    return replace(legs, points_nm=tour.points_nm[:n_points])


LONG_LEGS = Pattern(
    key="sweep",
    propose=_propose,
    share_needed=lambda situation: 1.0,
    in_open_water=_in_open_water,
    near_land=_near_land,
    follows="ground",
    fills_its_area=True,
    terms=lambda ordered: {},  # the whole order is worded in `plain_order`
    code_by_outline=lambda outline: "PS",
)
