"""The words of a shoreline search: from where to where, which way, how far, and where the land is."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Ints, Points
from survsearch.notation.positions import Position, format_bearing
from survsearch.sea.places import nearest_town
from survsearch.sea.projection import course_and_distance
from survsearch.sea.waterways import length_nm
from survsearch.sorties.patterns.pattern import Legs, Ordered
from survsearch.sorties.printed_positions import printed

_DIRECTIONS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
# These are assumptions.
_SETTING_OFF_SHARE = 0.25  # the part of a stretch that shows which way to set off
_NOTABLE_TURN_DEG = 60  # a stretch that turns more after that part is given two directions
_LOOP_LENGTH_IN_GAPS = 3  # a stretch that is this much longer than its ends' gap goes round something
_AT_TOWN_NM = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class ShoreLegs(Legs):
    """Legs that follow one stretch of shore."""

    land_side: str  # "left" or "right", on the first pass


def shore_terms(ordered: Ordered) -> dict[str, str]:
    """Word the stretch of shore. The size and the axis of the outline around it mean nothing to the crew."""
    if not isinstance(ordered.legs, ShoreLegs):
        return {}  # an area from a file of version 1 is laid out with no coast
    return {"Shore": _shore_text(ordered, ordered.legs), "Size": "", "Major axis": "", "Legs": ""}


def landmarks(route_nm: Points) -> Ints:
    """Return the numbers of the two or three points that describe a route along a shore.

    They are its start, its furthest point from there, and its end.
    """
    furthest = np.abs(route_nm - route_nm[0]).argmax()
    return np.unique([0, furthest, len(route_nm) - 1])


def _shore_text(ordered: Ordered, legs: ShoreLegs) -> str:
    """Describe the first pass along the shore, as far as there is time for."""
    [whole_pass_nm] = legs.stretches_nm
    pass_nm = ordered.route_nm[: len(whole_pass_nm)]
    furthest_nm = pass_nm[np.abs(pass_nm - pass_nm[0]).argmax()]
    start, furthest, end = ordered.projection.positions([pass_nm[0], furthest_nm, pass_nm[-1]])

    if length_nm(pass_nm) > _LOOP_LENGTH_IN_GAPS * abs(pass_nm[-1] - pass_nm[0]):
        way = f"{_direction(start, furthest)} round by {_place_text(furthest)}"
    else:
        way = _way_along(ordered, pass_nm)
    return (
        f"from {_place_text(start)}, go {way} for {length_nm(pass_nm):.1f} NM "
        f"with the land on your {legs.land_side}, to {_place_text(end)}"
    )


def _way_along(ordered: Ordered, pass_nm: Points) -> str:
    """Give the direction of a pass from end to end, or in two parts if it sets off another way."""
    run_nm = np.append(0, np.abs(np.diff(pass_nm)).cumsum())
    early_nm = complex(np.interp(_SETTING_OFF_SHARE * run_nm[-1], run_nm, pass_nm))
    start, early, end = ordered.projection.positions([pass_nm[0], early_nm, pass_nm[-1]])

    turn_deg = np.angle((pass_nm[-1] - early_nm) * np.conj(early_nm - pass_nm[0]), deg=True)
    if abs(turn_deg) < _NOTABLE_TURN_DEG:
        return _direction(start, end)
    return f"{_direction(start, early)} and then {_direction(early, end)}"


def _direction(start: Position, end: Position) -> str:
    """Return the nearest of the eight points of the compass, from one position to another."""
    course_deg, _ = course_and_distance(start, end)
    return _DIRECTIONS[round(course_deg / 360 * len(_DIRECTIONS)) % len(_DIRECTIONS)]


def _place_text(position: Position) -> str:
    """Give a position, with its bearing and distance from the nearest town."""
    town = nearest_town(position)
    bearing_deg, distance_nm = course_and_distance(town.position, position)
    if distance_nm < _AT_TOWN_NM:
        return f"{printed(position)} (at {town.name})"
    return f"{printed(position)} ({distance_nm:.1f} NM {format_bearing(bearing_deg)} from {town.name})"
