"""The times that an order gives, rounded to five minutes so that they can be read over the radio.

Every time is rounded the safe way. A unit leaves no sooner than it is free, starts no sooner than it can be
there, and breaks off early enough to reach its next stop. The route is then laid out for the rounded times,
so the figures are those of the order as it is read. All times here are Unix seconds.

An arrival stays at its own minute if the planner typed it, or if the unit is hurrying to the scene.
"""

import math
from datetime import datetime, timedelta

from survsearch.allocation.schedule import ORDER_TIME_STEP_S, Sortie
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.sorties.spacing import ROUNDING_SLACK

MINUTE_S = 60

# Both are assumptions, which trade round times for time on scene.
# Rounding both ends of a shorter sortie could take half of it.
_SHORTEST_ROUNDED = timedelta(minutes=20)
# A unit that comes on scene this soon after the plan is made is hurrying, and every minute counts.
_HURRYING_WITHIN = timedelta(hours=2)


def time_step_s(sortie: Sortie) -> int:
    """Return the step to which a sortie's times are rounded. An issued order keeps the step that it had."""
    if sortie.issued:
        return MINUTE_S * sortie.issued.entry.time_step_min
    ends_on_a_step = sortie.end.timestamp() % ORDER_TIME_STEP_S == 0
    shortest = SHORTEST_SORTIE if ends_on_a_step else _SHORTEST_ROUNDED
    if sortie.keeps_minutes or sortie.end - sortie.start < shortest:
        return MINUTE_S
    return ORDER_TIME_STEP_S


def rounded_up(time_s: float, step_s: int) -> int:
    return step_s * math.ceil(time_s / step_s - ROUNDING_SLACK)


def rounded_down(time_s: float, step_s: int) -> int:
    return step_s * math.floor(time_s / step_s + ROUNDING_SLACK)


def is_hurrying(sortie: Sortie, planned_from: datetime) -> bool:
    """Tell whether a sortie is so soon that a unit which is not yet searching should lose no minute."""
    return sortie.start - planned_from <= _HURRYING_WITHIN


def earliest_start_s(sortie: Sortie, free_s: float | None, transit_s: float, *, hurries: bool) -> float:
    """Return when a search can start, for a unit that is free at `free_s` and then has a transit.

    With None for `free_s`, the unit is simply on scene when its sortie starts.
    """
    step_s = MINUTE_S if hurries else time_step_s(sortie)
    start_s = sortie.start.timestamp()
    if not (hurries or _has_typed_arrival(sortie)):
        start_s = rounded_up(start_s, step_s)
    if free_s is None:
        return start_s

    arrives_s = rounded_up(free_s, step_s) + transit_s
    if arrives_s <= start_s:
        return start_s
    return rounded_up(arrives_s, step_s)


def latest_end_s(sortie: Sortie, due_s: float | None, transit_s: float) -> float:
    """Return when a search must end, for a unit that is due at its next stop at `due_s`, after a transit."""
    step_s = time_step_s(sortie)
    end_s = sortie.end.timestamp()
    if due_s is not None:
        end_s = min(end_s, rounded_down(due_s, step_s) - transit_s)
    return rounded_down(end_s, step_s)


def _has_typed_arrival(sortie: Sortie) -> bool:
    """Tell whether a sortie starts at a time that the planner typed."""
    craft = sortie.unit.craft
    if craft.base or "windows" in craft.defaults:
        return False
    return any(window.start == sortie.start for window in craft.windows)
