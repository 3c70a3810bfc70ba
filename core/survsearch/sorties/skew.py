"""How a sweep in a stream relates to its area on the chart.

The problem. While a sweep is flown, a stream carries the target. Legs that are square over the ground are
then uneven relative to the target, or lose it altogether.

The method. The sweep is laid out square in a frame that moves with the target, and the end of each leg is
moved by the distance that the frame goes during that leg. The crew still steers over the ground.

The area that is ordered is the ground that holds the skewed track, so that keeping areas apart keeps the
units apart. It is the moving rectangle, made longer by the set along the legs, and broader by the set in the
direction of creep. A set against the creep squeezes the track, and needs no more room.

A *set* here is the target's travel during the whole sortie, as NM along the legs + i·NM with the creep.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points

# A sweep is left square while the set is under this share of each side. It is an assumption, which trades a
# slightly uneven search for a simpler order.
_LEAST_SET_IN_SIDES = 0.2


class Room(NamedTuple):
    """How much larger an area is than the moving rectangle that is swept in it."""

    along_nm: Floats
    across_nm: Floats


def set_in_frame_nm(
    travel_nm: complex | Points, heading: complex | Points, creeps_right: bool = True
) -> Points:
    """Return a travel on the chart as a set, for a sweep whose first leg has this heading."""
    ahead_and_left_nm = np.asarray(travel_nm / heading)
    return ahead_and_left_nm.conj() if creeps_right else ahead_and_left_nm


def room_for(set_nm: Points) -> Room:
    """Return the room that a skewed sweep needs for each set."""
    return Room(np.abs(set_nm.real), np.maximum(set_nm.imag, 0))


def set_matters(set_nm: Points, along_nm: Floats, across_nm: Floats) -> Bools:
    """Return whether each of some sweeps is carried far enough, for its size, to be worth skewing."""
    matters_along = np.abs(set_nm.real) > _LEAST_SET_IN_SIDES * along_nm
    return matters_along | (np.abs(set_nm.imag) > _LEAST_SET_IN_SIDES * across_nm)


def is_carried_backward(set_nm: Points, across_nm: Floats | float) -> Bools:
    """Return whether each set outruns the creep. Such a track would leave its area."""
    return set_nm.imag < -across_nm
