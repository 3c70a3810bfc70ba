"""The sector search (VS): three equilateral triangles through a marker, with every turn 120° to one side.

One sector is nine radii long, and ends at the marker. Each further one is turned 30°. Where there is time,
two are run at one radius, and then one or two at twice that. The legs are not parallel, so the spacing is a
mean: the circle's area over the track's length.

Doctrine gives the radii: 2 to 5 NM for a vessel, 5 to 20 NM for an aircraft, and for a boat with a person
just overboard 0.1 NM, in legs of one minute at 6 kn.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from survsearch.case.units import Craft
from survsearch.search.water import STREAM_STEP_S
from survsearch.sorties.geometry import Outline
from survsearch.sorties.patterns.datum import (
    LONGEST_SEARCH_S,
    Datum,
    datum_on_arrival,
    down_drift,
    is_boat,
    is_open_water,
    share_needed,
    time_for_a_datum_search_s,
)
from survsearch.sorties.patterns.pattern import Legs, Pattern, Situation, Task
from survsearch.sorties.patterns.steered import (
    HOUR_S,
    TENTHS_PER_NM,
    Figure,
    best_fit,
    outline_from,
    run_time_text,
    speed_to_order_kn,
    tenths_down,
    tenths_up,
    terms_from_marker,
    time_for_s,
    turn_time_s,
    turning_short_of_land,
)
from survsearch.sorties.turns import turn_diameter_nm


class _Radii(NamedTuple):
    """A range of radii."""

    least_nm: float
    most_nm: float


_VESSEL_RADII = _Radii(2.0, 5.0)
_AIRCRAFT_RADII = _Radii(5.0, 20.0)
_OVERBOARD_RADIUS_NM = 0.1
_BRIEFEST_LEG_S = 60

_RADII_PER_SECTOR = 9
_TURNS_PER_SECTOR = 7  # with the one into the next sector
# The turning points on the circle, in their order, clockwise from the first leg. They are 60° apart.
_TURNING_POINTS_DEG = [0, 60, 240, 300, 120, 180]
_TURN_DEG = 120
_NEXT_SECTOR_TURNED_DEG = 30

# These are assumptions. An aircraft's leg holds the turn at each of its ends, and a straight part between.
_LEAST_RADIUS_IN_TURN_DIAMETERS = 2
# The radius that is tried, over the one that holds half of the probability. It holds 94 % of a normal cloud.
_RADIUS_IN_MEDIANS = 2


def _usual_radii(craft: Craft) -> _Radii:
    return _AIRCRAFT_RADII if craft.is_aircraft else _VESSEL_RADII


def _tightest_tenths(craft: Craft) -> int:
    """Return the smallest radius that a unit can steer, in tenths of a mile."""
    return tenths_up(max(craft.closest_legs_nm, _LEAST_RADIUS_IN_TURN_DIAMETERS * turn_diameter_nm(craft)))


def _figure(craft: Craft, radii_tenths: Sequence[int]) -> Figure:
    """Return some sectors in a row, by their radii in tenths of a mile. The smallest come first."""
    radii_nm = np.array(radii_tenths) / TENTHS_PER_NM
    one_sector = np.append(np.exp(-1j * np.radians(_TURNING_POINTS_DEG)), 0)
    turned = np.exp(-1j * np.radians(_NEXT_SECTOR_TURNED_DEG * np.arange(len(radii_nm))))
    points_nm = np.append(0, (radii_nm * turned)[:, None] * one_sector)

    track_nm = _RADII_PER_SECTOR * radii_nm.sum()
    spacing_nm = max(float(math.pi * radii_nm[-1] ** 2 / track_nm), craft.closest_legs_nm)
    speed_kn = speed_to_order_kn(craft, radii_nm[0], _BRIEFEST_LEG_S)

    sizes = []
    for radius_nm, alike in groupby(radii_nm.tolist()):
        leg_time = run_time_text(radius_nm, speed_kn)
        sizes.append(f"{len(list(alike))} of radius {radius_nm:.1f} NM (legs of {leg_time})")
    sectors = ", then ".join(sizes)
    if len(radii_nm) > 1:
        sectors += f"; turn each {_NEXT_SECTOR_TURNED_DEG}° on from the last"

    return Figure(
        points_nm=points_nm,
        reach_nm=float(radii_nm[-1]),
        spacing_nm=spacing_nm,
        speed_kn=speed_kn,
        turn_s=turn_time_s(craft, _TURN_DEG, track_nm / (_TURNS_PER_SECTOR * len(radii_nm) - 1)),
        repeats_end_at=list(range(len(one_sector), len(points_nm), len(one_sector))),
        terms={
            "Track spacing": f"{spacing_nm:.2f} NM (mean)",
            "Legs": f"{_RADII_PER_SECTOR} to a sector, {track_nm:.1f} NM in all",
            "Sectors": sectors,
        },
    )


def _repeated(craft: Craft, tenths: int) -> list[Figure]:
    """Return the searches that keep to one radius, the fullest first."""
    return [_figure(craft, [tenths, tenths]), _figure(craft, [tenths])]


def _widening(craft: Craft, tenths: int) -> list[Figure]:
    """Return the searches that begin at a radius and then double it, the fullest first.

    There are none from a radius that doctrine does not know, or that the unit cannot steer.
    """
    radius_nm = tenths / TENTHS_PER_NM
    is_overboard_radius = is_boat(craft) and radius_nm == _OVERBOARD_RADIUS_NM
    is_usual_radius = radius_nm >= _usual_radii(craft).least_nm and tenths >= _tightest_tenths(craft)
    if not (is_overboard_radius or is_usual_radius):
        return []
    doubled = 2 * tenths
    return [_figure(craft, [tenths, tenths, doubled, doubled]), _figure(craft, [tenths, tenths, doubled])]


def _first_radius_tenths(craft: Craft, datum: Datum) -> int:
    """Return the radius to begin with: the tightest for a person just overboard, or else a usual one."""
    if datum.is_just_overboard and is_boat(craft):
        return _tightest_tenths(craft)
    usual = _usual_radii(craft)

    # An assumption: a helicopter sees a person only close by, so it may go as tight as its turns allow.
    if datum.is_person and craft.platform == "helicopter":
        usual = usual._replace(least_nm=0)
    radius_nm = float(np.clip(round(_RADIUS_IN_MEDIANS * datum.half_within_nm), *usual))
    return max(tenths_down(radius_nm), _tightest_tenths(craft))


def _propose(situation: Situation) -> Iterator[Outline]:
    """Propose sectors from the datum for the time of arrival, which widen if there is time."""
    datum = datum_on_arrival(situation)
    if not datum:
        return
    craft = situation.craft
    most_s = time_for_a_datum_search_s(situation)
    first_tenths = _first_radius_tenths(craft, datum)

    # A sector that already holds nearly all of the cloud would only widen onto empty sea.
    choices = _repeated(craft, first_tenths)
    holds_the_cloud = first_tenths / TENTHS_PER_NM > _RADIUS_IN_MEDIANS * datum.half_within_nm
    if datum.is_just_overboard or not holds_the_cloud:
        choices = _widening(craft, first_tenths) + choices
    figures = [figure for figure in choices if figure.duration_s <= most_s]
    outline = _fullest_allowed(figures, datum, situation)
    if not outline:
        return

    # A boat goes to a person just overboard however near the shore they are, and turns short of it.
    if (datum.is_just_overboard and is_boat(craft)) or is_open_water(outline, situation.coast):
        yield outline


def _fullest_allowed(figures: Sequence[Figure], datum: Datum, situation: Situation) -> Outline | None:
    """Return the area of the first figure that keeps out of forbidden water as it drifts, if any does."""
    for figure in figures:
        outline = outline_from(datum.point_nm, figure, situation.sortie, down_drift(situation))
        [is_allowed] = situation.allows(outline.corners_nm[None])
        if is_allowed:
            return outline
    return None


def _in_open_water(task: Task) -> Legs:
    """Lay out the widest sectors that stay in the outline as they drift, and that there is time for."""
    return best_fit(_figures_for(task), task)


def _figures_for(task: Task) -> Iterator[Figure]:
    """Yield the searches that may suit a task: the widest first, and of those the fullest."""
    craft = task.craft
    most_s = min(time_for_s(craft, task.track_nm), LONGEST_SEARCH_S)
    widest_in_time_nm = craft.useful_speed_kn * most_s / HOUR_S / _RADII_PER_SECTOR
    widest_tenths = tenths_down(min(task.outline.shorter_side_nm / 2, widest_in_time_nm))

    # A sector that is narrower than the outline by all the drift stays inside, so none less is tried.
    drift_nm = sum(step.drift_kn for step in task.stream.steps) * STREAM_STEP_S / HOUR_S
    narrowest_tenths = max(widest_tenths - tenths_up(drift_nm / 2), _tightest_tenths(craft))

    for tenths in range(widest_tenths, narrowest_tenths - 1, -1):
        figures = _repeated(craft, tenths)
        if tenths % 2 == 0:
            figures = _widening(craft, tenths // 2) + figures
        yield from (figure for figure in figures if figure.duration_s <= most_s)


SECTOR = Pattern(
    key="VS",
    propose=_propose,
    share_needed=share_needed,
    holds_the_datum=True,
    in_open_water=_in_open_water,
    near_land=turning_short_of_land,
    follows="water",
    fills_its_area=True,
    terms=terms_from_marker,
)
