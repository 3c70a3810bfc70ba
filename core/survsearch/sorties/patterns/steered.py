"""Patterns that are steered by heading and time from a drifting marker.

Such a pattern is a `Figure`: a shape that is laid out and timed in the water, with the marker at its origin.
Each turning point is then carried by the stream since the drop, which gives the route over the ground.

Its area is over the ground too. The marker passes through the area's centre, and the figure is the largest
that stays inside while it drifts. So an area alone says what is flown in it, whoever placed it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.case.units import Craft
from survsearch.notation.positions import format_bearing
from survsearch.sea.waterways import in_short_legs
from survsearch.search.water import STREAM_STEP_S, Stream, rounded_bearing_deg, toward
from survsearch.sorties.geometry import TO_THE_LEFT, Outline, outline_around
from survsearch.sorties.inshore import Inshore
from survsearch.sorties.patterns.pattern import FromMarker, Legs, Ordered, Task, Unroutable
from survsearch.sorties.spacing import ROUNDING_SLACK
from survsearch.sorties.turns import TURN_DEG_PER_S

HOUR_S = 3600
TENTHS_PER_NM = 10

# These are assumptions.
_TURN_TIME_STEP_S = 5
# A proposed area has this much room on each side, since the route may begin a little later than was thought.
_SPARE_ROOM_NM = 0.03
# A figure may overstep its area by this much, which is less than printing moves a corner.
_OVERSTEP_NM = 0.002


@dataclass(frozen=True, eq=False)
class Figure:
    """A pattern in the water, with its first leg along the real axis and its turns to the right."""

    points_nm: Points  # (turning points,), from the marker
    reach_nm: float  # how far its area extends from the marker, along the first leg and across it
    spacing_nm: float
    speed_kn: float  # through the water
    turn_s: int  # that is allowed for each turn, before the next leg's time begins
    repeats_end_at: list[int]  # the turning point at which each sector or square ends
    terms: dict[str, str]  # its own numbers, by their labels in an order

    @cached_property
    def elapsed_s(self) -> Floats:
        """Return the time from the drop to each turning point, (turning points,)."""
        legs_nm = np.diff(self.points_nm)
        legs_s = HOUR_S * np.abs(legs_nm) / self.speed_kn
        is_after_a_turn = np.abs(np.angle(legs_nm[1:] / legs_nm[:-1])) > ROUNDING_SLACK
        legs_s[1:][is_after_a_turn] += self.turn_s
        return np.append(0, legs_s.cumsum())

    @property
    def duration_s(self) -> float:
        return float(self.elapsed_s[-1])


def tenths_down(length_nm: float) -> int:
    """Count the whole tenths of a mile in a length."""
    return math.floor(TENTHS_PER_NM * length_nm + ROUNDING_SLACK)


def tenths_up(length_nm: float) -> int:
    """Count the tenths of a mile that a length needs, which is at least one."""
    return max(math.ceil(TENTHS_PER_NM * length_nm - ROUNDING_SLACK), 1)


def time_for_s(craft: Craft, track_nm: float) -> float:
    """Return the time that a length of track stands for, with room for rounding error."""
    return HOUR_S * track_nm / craft.useful_speed_kn + ROUNDING_SLACK


def speed_to_order_kn(craft: Craft, shortest_leg_nm: float, briefest_leg_s: float) -> float:
    """Return a unit's speed through the water in a pattern.

    A vessel is given its useful speed, in whole knots, and less if its shortest leg would be too brief.
    An aircraft keeps its own speed, and has time for its turns instead.
    """
    if craft.is_aircraft:
        return craft.speed_kn
    speed_kn = min(craft.useful_speed_kn, HOUR_S * shortest_leg_nm / briefest_leg_s)
    return math.floor(speed_kn + ROUNDING_SLACK) or speed_kn


def run_time_text(length_nm: float, speed_kn: float) -> str:
    """Word the time that a straight run takes, to the second."""
    minutes, seconds = divmod(round(HOUR_S * length_nm / speed_kn), 60)
    if not minutes:
        return f"{seconds} s"
    return f"{minutes} min {seconds} s" if seconds else f"{minutes} min"


def turn_time_s(craft: Craft, turn_deg: float, track_per_turn_nm: float) -> int:
    """Return the time to allow for a turn: enough to fly it, and to keep within the unit's useful speed."""
    if not craft.is_aircraft:
        return 0
    lost_s = HOUR_S * track_per_turn_nm * (1 / craft.useful_speed_kn - 1 / craft.speed_kn)
    needed_s = max(turn_deg / TURN_DEG_PER_S, lost_s)
    return _TURN_TIME_STEP_S * math.ceil(needed_s / _TURN_TIME_STEP_S - ROUNDING_SLACK)


def _swept(figure: Figure, stream: Stream, heading: complex) -> Outline:
    """Return the smallest outline with a heading that holds a figure as it drifts from the origin."""
    return outline_around(stream.carried_nm(figure.elapsed_s), heading, figure.reach_nm)


def outline_from(datum_nm: complex, figure: Figure, sortie: Sortie, down_drift: complex) -> Outline:
    """Return the area of a figure whose marker is dropped on a datum as the sortie starts."""
    start_s, _ = sortie.span_s

    # A task reads the stream at its area's centre, which is itself known only from the stream.
    centre_nm = datum_nm
    for _ in range(2):
        stream = sortie.water.stream(centre_nm, start_s, figure.duration_s)
        heading = toward(rounded_bearing_deg(down_drift, stream.north), stream.north)
        swept = _swept(figure, stream, heading)
        centre_nm = datum_nm + swept.centre_nm
    return Outline(
        centre_nm, heading, swept.along_nm + 2 * _SPARE_ROOM_NM, swept.across_nm + 2 * _SPARE_ROOM_NM
    )


def _room_left_nm(figure: Figure, task: Task) -> Floats:
    """Return how much room a drifting figure leaves on each side of a task's outline: along it and across."""
    outline = task.outline
    swept = _swept(figure, task.stream, outline.heading)
    return np.array([outline.along_nm - swept.along_nm, outline.across_nm - swept.across_nm]) / 2


def stays_inside(figure: Figure, task: Task) -> bool:
    """Return whether a figure can drift with the stream and stay in a task's outline."""
    return bool(_room_left_nm(figure, task).min() >= -_OVERSTEP_NM)


def best_fit(figures: Iterable[Figure], task: Task) -> Legs:
    """Lay out one of some figures, which are in order of preference. Raise `Unroutable` if none will do.

    It is the first that just fills the task's outline, as the one that the outline was proposed for does.
    With none such, it is the first that stays inside.
    """
    chosen = None
    for figure in figures:
        if figure.duration_s > time_for_s(task.craft, task.track_nm) or not stays_inside(figure, task):
            continue
        if _room_left_nm(figure, task).max() <= 2 * _SPARE_ROOM_NM:
            chosen = figure
            break
        chosen = chosen or figure

    if not chosen:
        raise Unroutable(
            "that pattern needs more time, or more room to drift with the stream. "
            "Make the area larger, or choose a sweep"
        )
    swept = _swept(chosen, task.stream, task.outline.heading)
    return _over_the_ground(chosen, task, drop_nm=task.outline.centre_nm - swept.centre_nm)


def _over_the_ground(figure: Figure, task: Task, drop_nm: complex) -> Legs:
    """Turn a figure to a round first heading, and carry it with a marker that is dropped at a place."""
    stream = task.stream
    elapsed_s = figure.elapsed_s
    first_leg_deg = rounded_bearing_deg(task.outline.heading, stream.north)
    about_marker = replace(task.outline, centre_nm=0j, heading=toward(first_leg_deg, stream.north))
    marker_nm = drop_nm + stream.carried_nm(elapsed_s)

    ends_min = [str(math.ceil(elapsed_s[end] / 60 - ROUNDING_SLACK)) for end in figure.repeats_end_at]
    speed = f"{figure.speed_kn:g} kn"
    if task.craft.is_vessel:
        speed += " through the water"
    terms = {
        "First leg": format_bearing(first_leg_deg),
        "Speed": speed,
        "First turn": "right" if task.outline.creeps_right else "left",
        "Marker": "drop one at the CSP as you start, and steer by heading and time from it",
        **figure.terms,
        "Each turn": f"allow {figure.turn_s} s" if figure.turn_s else "",
        "Marker's drift": _stream_text(stream, figure.duration_s),
        "Report": f"any sighting at once, and the result {', '.join(ends_min)} min after the drop",
    }
    from_marker = FromMarker(elapsed_s, marker_nm, figure.speed_kn, terms)
    points_nm = marker_nm + about_marker.to_chart(figure.points_nm)
    return Legs(points_nm, figure.spacing_nm, from_marker=from_marker)


def _stream_text(stream: Stream, duration_s: float) -> str:
    """Word the set and drift that are expected, with each change by its minutes from the drop."""
    phrases = []
    previous = None
    for number, step in enumerate(stream.steps[: math.ceil(duration_s / STREAM_STEP_S)]):
        if step != previous:
            when = f"from {number * STREAM_STEP_S // 60} min " if number else ""
            way = f"{format_bearing(step.set_deg)} {step.drift_kn:.1f} kn" if step.drift_kn else "slack"
            phrases.append(when + way)
        previous = step
    return "; ".join(phrases)


def turning_short_of_land(task: Task, legs: Legs, inshore: Inshore) -> Legs:
    """Bring a vessel's turning points into its water, and keep their times. An aircraft flies on over land.

    A leg that is cut short takes as long as the whole would, so the vessel keeps in step with its marker.
    """
    steered = legs.from_marker
    assert steered
    if not task.craft.is_vessel:
        return legs
    sheet = inshore.sheet
    afloat_nm = np.array([sheet.afloat(inshore.water, point_nm) for point_nm in legs.points_nm.tolist()])
    is_clear = sheet.is_clear(afloat_nm[:-1], afloat_nm[1:])

    points_nm = [afloat_nm[0]]
    elapsed_s = [0.0]
    for leg, (from_nm, to_nm) in enumerate(pairwise(afloat_nm.tolist())):
        way_nm = np.array([from_nm, to_nm]) if is_clear[leg] else sheet.way(inshore.water, from_nm, to_nm)
        way_nm = in_short_legs(way_nm)
        run_nm = np.abs(np.diff(way_nm)).cumsum()
        if run_nm[-1] < ROUNDING_SLACK:
            continue

        # A way round land may take longer than the leg had.
        whole_nm = abs(legs.points_nm[leg + 1] - legs.points_nm[leg])
        added_s = HOUR_S * max(run_nm[-1] - whole_nm, 0) / steered.speed_kn
        usual_s = steered.elapsed_s[leg + 1] - steered.elapsed_s[leg]
        takes_s = max(steered.elapsed_s[leg + 1] - elapsed_s[-1], usual_s + added_s)
        is_new = np.diff(run_nm, prepend=0) > 0
        points_nm.extend(way_nm[1:][is_new])
        elapsed_s.extend(elapsed_s[-1] + takes_s * run_nm[is_new] / run_nm[-1])

    marker_nm = np.interp(elapsed_s, steered.elapsed_s, steered.marker_nm)
    terms = steered.terms | {"Inshore": "turn short where a leg nears the shore, and keep to its time"}
    steered = replace(steered, elapsed_s=np.array(elapsed_s), marker_nm=marker_nm, terms=terms)
    return replace(legs, points_nm=np.array(points_nm), from_marker=steered)


def major_axis_text(ordered: Ordered) -> str:
    """Word the direction of an outline's longer side."""
    if ordered.outline.across_nm > ordered.outline.along_nm:
        return ordered.axis_text(TO_THE_LEFT)
    return ordered.axis_text()


def terms_from_marker(ordered: Ordered) -> dict[str, str]:
    """Word the terms of an order that is steered from a marker."""
    assert ordered.legs.from_marker
    return {"Major axis": major_axis_text(ordered), "Inshore": ""} | ordered.legs.from_marker.terms
