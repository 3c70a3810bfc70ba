"""The expanding square (SS): outward from a marker, on legs of S, S, 2S, 2S, 3S and so on, for a spacing S.

A square of k rings reaches k·S from the marker on every side. It has 4k + 1 legs, and a track of 4k(k + 1)·S.
Where there is time and room, the unit then goes back to the marker, and runs the square again turned 45°.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.units import Craft
from survsearch.sorties.geometry import TO_THE_RIGHT, Outline
from survsearch.sorties.patterns.datum import (
    LONGEST_SEARCH_S,
    datum_on_arrival,
    down_drift,
    is_boat,
    is_open_water,
    share_needed,
    time_for_a_datum_search_s,
)
from survsearch.sorties.patterns.pattern import MOST_LEGS, Legs, Pattern, Situation, Task
from survsearch.sorties.patterns.steered import (
    TENTHS_PER_NM,
    Figure,
    best_fit,
    outline_from,
    run_time_text,
    speed_to_order_kn,
    stays_inside,
    tenths_down,
    tenths_up,
    terms_from_marker,
    time_for_s,
    turn_time_s,
    turning_short_of_land,
)
from survsearch.sorties.spacing import satisfactory_spacing_nm, tightest_spacing_nm
from survsearch.sorties.turns import turn_diameter_nm

_FIXED_WING_CLOSEST_NM = 2.0  # IAMSAR: it struggles with a tighter square
_TURN_DEG = 90
_LEGS_PER_RING = 4
_SPACINGS_ACROSS_ONE_RING = 3
_SECOND_SQUARE_TURNED_DEG = 45

# These are assumptions.
_BRIEFEST_LEG_S = 20  # only the first two legs are so brief
_MOST_RINGS = MOST_LEGS // _LEGS_PER_RING // 2 - 1  # so that two squares keep within the limit on legs
_FEWEST_RINGS_REPEATED = 2  # a smaller square is better widened than run again
# The spacings that are tried, in sweep widths. To try more would take longer.
_SPACINGS_IN_WIDTHS = (0.7, 1.4)


def _closest_tenths(sortie: Sortie) -> int:
    """Return the closest spacing that is of use, in tenths of a mile. The first leg must hold a turn."""
    craft = sortie.unit.craft
    closest_nm = max(tightest_spacing_nm(sortie), turn_diameter_nm(craft))
    if craft.platform == "fixed-wing":
        closest_nm = max(closest_nm, _FIXED_WING_CLOSEST_NM)
    return tenths_up(closest_nm)


def _figure(craft: Craft, spacing_tenths: int, n_rings: int, *, is_repeated: bool) -> Figure:
    """Return a square of some rings, once or twice."""
    spacing_nm = spacing_tenths / TENTHS_PER_NM

    # The last leg closes the square, so it is no longer than the one before.
    lengths = np.append(np.arange(1, 2 * n_rings + 1).repeat(2), 2 * n_rings)
    directions = TO_THE_RIGHT ** (np.arange(len(lengths)) % _LEGS_PER_RING)
    points_nm = spacing_nm * np.append(0, (lengths * directions).cumsum())
    reach_nm = n_rings * spacing_nm
    repeats_end_at = [len(lengths)]
    speed_kn = speed_to_order_kn(craft, spacing_nm, _BRIEFEST_LEG_S)
    squares = (
        f"1 of {len(lengths)} legs, the last as long as the one before, "
        f"at {run_time_text(spacing_nm, speed_kn)} for each spacing"
    )

    if is_repeated:
        points_nm = np.append(points_nm, points_nm * np.exp(-1j * math.radians(_SECOND_SQUARE_TURNED_DEG)))
        reach_nm *= math.sqrt(2)
        repeats_end_at.append(len(points_nm) - 1)
        squares += f"; then back to the marker, and again turned {_SECOND_SQUARE_TURNED_DEG}°"

    track_nm = float(np.abs(np.diff(points_nm)).sum())
    return Figure(
        points_nm=points_nm,
        reach_nm=reach_nm + spacing_nm / 2,
        spacing_nm=spacing_nm,
        speed_kn=speed_kn,
        turn_s=turn_time_s(craft, _TURN_DEG, track_nm / (len(points_nm) - 2)),
        repeats_end_at=repeats_end_at,
        terms={
            "Track spacing": f"{spacing_nm:.2f} NM",
            "Legs": f"{len(points_nm) - 1}, {track_nm:.1f} NM in all",
            "Squares": squares,
        },
    )


def _propose(situation: Situation) -> Iterator[Outline]:
    """Propose squares from the datum for the time of arrival, each as large as its spacing and time allow."""
    datum = datum_on_arrival(situation)
    craft = situation.craft
    if not datum or (datum.is_just_overboard and is_boat(craft)):
        return
    sortie = situation.sortie
    closest_tenths = _closest_tenths(sortie)
    widest_tenths = tenths_down(satisfactory_spacing_nm(sortie))
    if closest_tenths > widest_tenths:
        return

    width_nm = sortie.widths_nm.max()
    wanted_tenths = [round(TENTHS_PER_NM * width_nm * n_widths) for n_widths in _SPACINGS_IN_WIDTHS]
    for spacing_tenths in np.unique(np.clip(wanted_tenths, closest_tenths, widest_tenths)).tolist():
        figure = _largest_in_time(craft, spacing_tenths, time_for_a_datum_search_s(situation))
        if not figure:
            continue
        outline = outline_from(datum.point_nm, figure, sortie, down_drift(situation))
        if is_open_water(outline, situation.coast):
            yield outline


def _largest_in_time(craft: Craft, spacing_tenths: int, most_s: float) -> Figure | None:
    """Return the largest pair of squares that there is time for, or else the largest single one."""
    pairs = [(n_rings, True) for n_rings in range(_FEWEST_RINGS_REPEATED, _MOST_RINGS + 1)]
    singles = [(n_rings, False) for n_rings in range(1, _FEWEST_RINGS_REPEATED + 1)]
    largest = None
    for n_rings, is_repeated in singles + pairs:
        figure = _figure(craft, spacing_tenths, n_rings, is_repeated=is_repeated)
        if figure.duration_s > most_s:
            break
        largest = figure
    return largest


def _in_open_water(task: Task) -> Legs:
    """Lay out the closest square that fills the outline as it drifts, and that there is time for."""
    return best_fit(_figures_for(task), task)


def _figures_for(task: Task) -> Iterator[Figure]:
    """Yield the largest squares in a task's outline that there is time for, at wider and wider spacings.

    Past a satisfactory coverage, the spacing is widened only until there is one.
    """
    most_s = time_for_s(task.craft, task.track_nm)
    satisfactory_tenths = tenths_down(satisfactory_spacing_nm(task.sortie))
    widest_tenths = tenths_down(task.outline.shorter_side_nm / _SPACINGS_ACROSS_ONE_RING)

    has_one = False
    for spacing_tenths in range(_closest_tenths(task.sortie), widest_tenths + 1):
        is_satisfactory = spacing_tenths <= satisfactory_tenths
        if has_one and not is_satisfactory:
            return
        pair = _largest_inside(task, spacing_tenths, is_repeated=True) if is_satisfactory else None
        if pair and pair.duration_s <= min(most_s, LONGEST_SEARCH_S):
            has_one = True
            yield pair
        single = _largest_inside(task, spacing_tenths, is_repeated=False)
        if single and single.duration_s <= most_s:
            has_one = True
            yield single


def _largest_inside(task: Task, spacing_tenths: int, *, is_repeated: bool) -> Figure | None:
    """Find the square of most rings that stays in a task's outline, by bisection. There may be none."""

    def figure_of(n_rings: int) -> Figure:
        return _figure(task.craft, spacing_tenths, n_rings, is_repeated=is_repeated)

    fewest_rings = _FEWEST_RINGS_REPEATED if is_repeated else 1
    most_rings = min(tenths_down(task.outline.shorter_side_nm / 2) // spacing_tenths, _MOST_RINGS)
    counts = range(fewest_rings, most_rings + 1)
    n_inside = bisect_left(counts, True, key=lambda n_rings: not stays_inside(figure_of(n_rings), task))
    return figure_of(counts[n_inside - 1]) if n_inside else None


EXPANDING_SQUARE = Pattern(
    key="SS",
    propose=_propose,
    share_needed=share_needed,
    holds_the_datum=True,
    in_open_water=_in_open_water,
    near_land=turning_short_of_land,
    follows="water",
    fills_its_area=True,
    terms=terms_from_marker,
)
