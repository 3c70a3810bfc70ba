"""Finds the harbours that are named among a voyage's waypoints.

Towns far apart share names. A name that does not stand for one place by itself is looked for near the
waypoint before it.
"""

from contextlib import suppress
from functools import lru_cache

from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.sea.places import position_or_town


@lru_cache(maxsize=16)
def located(waypoints: tuple[Position | str, ...]) -> tuple[Position, ...]:
    """Return the waypoints with each place in words replaced by its position. Refuse one that is in doubt."""
    known = [_by_itself(waypoint) for waypoint in waypoints]
    near = next(filter(None, known), None)

    positions = []
    for waypoint, position in zip(waypoints, known, strict=True):
        near = position or position_or_town(str(waypoint), near)
        positions.append(near)
    return tuple(positions)


def _by_itself(waypoint: Position | str) -> Position | None:
    """Return a waypoint's position, or None if its words fit no place or several."""
    if not isinstance(waypoint, str):
        return waypoint
    with suppress(InputError):
        return position_or_town(waypoint)
    return None
