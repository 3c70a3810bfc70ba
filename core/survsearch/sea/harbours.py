"""Finds the harbours that are named among a voyage's waypoints.

Towns far apart share names, so each name is looked for near the waypoint before it.
"""

import math
import sys
from contextlib import suppress
from functools import lru_cache

from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.sea.places import position_or_town, towns_near


@lru_cache(maxsize=16)
def located(waypoints: tuple[Position | str, ...]) -> tuple[Position, ...]:
    """Return the waypoints with each town's name replaced by its position.

    If all are names, the first is taken for the largest town of its name that has the others within reach.
    """
    if not waypoints:
        return ()
    for waypoint in waypoints:
        if not isinstance(waypoint, str):
            return _located_from(waypoint, waypoints)

    first_name = str(waypoints[0])
    all_towns = towns_near((0, 0), math.inf, sys.maxsize)
    namesakes = [town for town in all_towns if town.name.casefold() == first_name.casefold()]
    if not namesakes:
        raise InputError(f"no coastal town '{first_name:.40}' is known: type its position")
    for town in namesakes:
        with suppress(InputError):
            return _located_from(town.position, waypoints)
    return _located_from(namesakes[0].position, waypoints)  # which says what is lacking


def _located_from(near: Position, waypoints: tuple[Position | str, ...]) -> tuple[Position, ...]:
    """Look for the first name near `near`, and for each later one near the waypoint before it."""
    positions = []
    for waypoint in waypoints:
        if isinstance(waypoint, str):
            near = position_or_town(waypoint, near)
        else:
            near = waypoint
        positions.append(near)
    return tuple(positions)
