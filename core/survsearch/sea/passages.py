"""The way that a craft takes from one position to the next, round any land between them.

Each leg is worked on a flat chart that is centred near its middle, so that a straight line on it is close to
a great circle. The way round land is found by `waterways`.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.notation.positions import Position
from survsearch.sea.coast import LandTest, is_inland, is_on_land
from survsearch.sea.projection import (
    METRES_PER_NM,
    Projection,
    centre_of,
    course_and_distance,
    moved,
    wrap_longitude,
)
from survsearch.sea.waterways import NEAREST_NM, Coast, as_points, in_short_legs

# A longer leg is worked in halves. An assumption: a longer limit would read half an ocean's coast at once.
_LONGEST_LEG_NM = 600
# An error that would carry a place over land is halved at most this often, and is then dropped.
_MOST_HALVINGS = 5

# These charts have a cache of their own, so that a long voyage does not push a case's chart out of the other.
_chart_at = lru_cache(maxsize=64)(Projection)


def chart_for(positions: Sequence[Position]) -> Projection:
    """Return a flat chart for some positions. Its centre is at whole degrees, so that it is used again."""
    latitude, longitude = centre_of(*np.transpose(positions))
    return _chart_at(round(latitude), round(longitude))


def distances_along_nm(positions: Sequence[Position]) -> Floats:
    """Return how far each position is from the first, along the line through them, (positions,)."""
    distances_nm = [0.0]
    for number in range(1, len(positions)):
        _, leg_nm = course_and_distance(positions[number - 1], positions[number])
        distances_nm.append(distances_nm[-1] + leg_nm)
    return np.array(distances_nm)


def interpolated(wanted: Floats, known: Floats, positions: Sequence[Position]) -> tuple[Floats, Floats]:
    """Return the latitude and longitude at `wanted` times or distances, given those of some positions."""
    projection = chart_for(positions)
    points_nm = projection.flatten(*np.transpose(positions))
    return projection.locate(np.interp(wanted, known, points_nm))


def simplified(positions: Sequence[Position]) -> list[Position]:
    """Return a line's turning points, by the Douglas–Peucker algorithm."""
    import shapely

    if len(positions) <= 2:
        return list(positions)
    projection = chart_for(positions)
    points_nm = projection.flatten(*np.transpose(positions))
    line = shapely.LineString(np.column_stack([points_nm.real, points_nm.imag]))
    return projection.positions(as_points(line.simplify(NEAREST_NM, preserve_topology=False)))


def straight_way(start: Position, end: Position) -> tuple[Position, ...]:
    """Return close-set positions along the great circle between two, heedless of land."""
    projection = chart_for([start, end])
    ends_nm = projection.flatten(*np.transpose([start, end]))
    return tuple(projection.positions(in_short_legs(ends_nm)))


@lru_cache(maxsize=1000)
def way_by_sea(start: Position, end: Position) -> tuple[Position, ...] | None:
    """Return close-set positions along a way between two that are afloat, or None if none is found."""
    projection = chart_for([start, end])
    start_nm = complex(projection.flatten(*start))
    end_nm = complex(projection.flatten(*end))

    if abs(end_nm - start_nm) > _LONGEST_LEG_NM:
        [middle] = projection.positions((start_nm + end_nm) / 2)
        if is_on_land(*middle, with_lakes=False):
            return None
        first_half = way_by_sea(start, middle)
        second_half = way_by_sea(middle, end)
        if first_half is None or second_half is None:
            return None
        return first_half + second_half[1:]

    # Only the start of a way may be in a harbour that the coast shuts in, so both directions are tried.
    coast = Coast(projection, with_lakes=is_inland(*start))
    way_nm = coast.way(start_nm, end_nm, from_harbour=True)
    if way_nm is None:
        backward_nm = coast.way(end_nm, start_nm, from_harbour=True)
        if backward_nm is None:
            return None
        way_nm = backward_nm[::-1]
    return tuple(projection.positions(in_short_legs(way_nm)))


def moved_within_water(latitude: Floats, longitude: Floats, error_nm: Points) -> tuple[Floats, Floats]:
    """Move each place on a craft's way by its error, east + i·north. Each array is (paths,).

    An error that would take a place on to or across land is shortened. To throw such places away would make
    the time spent in a narrow channel count for less than the same time in open water.
    """
    first = (float(latitude[0]), float(longitude[0]))
    land = LandTest(*first, with_lakes=is_inland(*first))
    longitude = wrap_longitude(longitude, around=first[1])
    origins = longitude + 1j * latitude
    error_m = error_nm * METRES_PER_NM

    doubtful = np.flatnonzero(~land.on_land(latitude, longitude) & (error_m != 0))
    for _ in range(_MOST_HALVINGS):
        if not len(doubtful):
            break
        end_latitude, end_longitude = moved(latitude[doubtful], longitude[doubtful], error_m[doubtful])
        doubtful = doubtful[land.meets(origins[doubtful], end_longitude + 1j * end_latitude)]
        error_m[doubtful] /= 2
    error_m[doubtful] = 0

    new_latitude, new_longitude = moved(latitude, longitude, error_m)
    return new_latitude, wrap_longitude(new_longitude)
