"""The order in which an aircraft flies tracks that lie closer together than its turn is wide.

The tracks are numbered across the area, and taken in groups. Within a group the aircraft flies a racetrack
that creeps: the first track of the near half, the first of the far half, the second of the near half, and so
on. A group of five is flown 1, 4, 2, 5, 3, and the next begins at 6. A group is just large enough for every
turn to be a plain half circle, and the last one takes the tracks that are left over.

With too few tracks for one group, they are flown in their own order, and each turn is a loop.
"""

import math

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.sorties.spacing import ROUNDING_SLACK


def group_size(diameter_nm: float, spacing_nm: float | Floats) -> Floats:
    """Return how many tracks a group has. It is 1 if the unit can turn from a track onto the next."""
    tracks_in_turn = np.ceil(diameter_nm / spacing_nm - ROUNDING_SLACK)
    return np.where(tracks_in_turn > 1, 2 * tracks_in_turn + 1, 1)


def groups_of(n_tracks: int, diameter_nm: float, spacing_nm: float) -> list[int]:
    """Return the size of each group in turn, or no groups if the tracks are flown in their own order."""
    size = int(group_size(diameter_nm, spacing_nm))
    if size == 1 or n_tracks < size:
        return []
    n_groups, n_left_over = divmod(n_tracks, size)
    return [size] * (n_groups - 1) + [size + n_left_over]


def tracks_in_order(n_tracks: int, groups: list[int]) -> Ints:
    """Return the number of the track, from 0, that each leg is flown on, (tracks,)."""
    if not groups:
        return np.arange(n_tracks)
    tracks: list[int] = []
    for size in groups:
        pair, is_in_far_half = np.divmod(np.arange(size), 2)
        in_group = np.where(is_in_far_half, pair + math.ceil(size / 2), pair)
        tracks.extend(len(tracks) + in_group)
    return np.array(tracks)


def mean_gap_nm(n_tracks: Floats, diameter_nm: float, spacing_nm: Floats) -> Floats:
    """Return the mean distance from one leg to the next, for each of some sweeps. Arrays are (sweeps,)."""
    if not diameter_nm:
        return spacing_nm
    size = group_size(diameter_nm, spacing_nm)
    n_whole_groups = n_tracks // size - 1
    last_size = n_tracks - n_whole_groups * size

    # A group's steps go out by its larger half, and back by one track less. One more step out leaves it.
    half = np.ceil(size / 2)
    crossed_in_whole = half * half + (half - 1) ** 2
    last_half = np.ceil(last_size / 2)
    crossed_in_last = last_size // 2 * last_half + (last_half - 1) ** 2

    mean_crossed = (n_whole_groups * crossed_in_whole + crossed_in_last) / np.maximum(n_tracks - 1, 1)
    is_interleaved = (size > 1) & (n_tracks >= size)
    return np.where(is_interleaved, mean_crossed * spacing_nm, spacing_nm)


def interleave_text(groups: list[int]) -> str:
    """Word the order of the tracks as a rule for a pilot, or give nothing if they are not interleaved."""
    if not groups:
        return ""
    first_tracks = _first_tracks_text(groups[0])
    if len(groups) == 1:
        return f"tracks {first_tracks}"
    text = f"groups of {groups[0]} tracks, each {first_tracks}"
    if groups[-1] != groups[0]:
        text += f"; last group of {groups[-1]}, {_first_tracks_text(groups[-1])}"
    return text


def _first_tracks_text(size: int) -> str:
    """Word the first four tracks of a group, from which the rest follow."""
    first_of_far_half = math.ceil(size / 2) + 1
    return f"1, {first_of_far_half}, 2, {first_of_far_half + 1} and so on"
