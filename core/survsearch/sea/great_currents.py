"""Says whether a position lies in one of the great ocean currents, such as the Gulf Stream.

In such a current the water may run at several knots, and its stream moves by tens of miles from week to week.
A drift that knows nothing of it goes far wrong, so the planner is asked for a forecast or a datum buoy.

Each outline is a band of some half-width about an axis, in `tables/great-currents.csv`. The outlines are
approximate and model-labelled: a language model drew them from general knowledge, and they were not fitted to
measurements. They say only where to be wary, and are never used as a velocity.
"""

import csv
import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from survsearch.notation.positions import Position
from survsearch_resources import read_text

_NM_PER_DEGREE = 60


class _Stretch(NamedTuple):
    """One straight piece of a current's axis, with the width of the band about it."""

    name: str
    half_width_nm: float
    start: Position
    end: Position


def great_current_at(position: Position) -> str | None:
    """Return the name of the great current whose approximate outline holds this position, or None.

    The name reads well after "the", as "Gulf Stream" does.
    """
    nearest = min(_stretches(), key=lambda stretch: _distance_nm(position, stretch) / stretch.half_width_nm)
    if _distance_nm(position, nearest) <= nearest.half_width_nm:
        return nearest.name
    return None


@cache
def _stretches() -> list[_Stretch]:
    """Read the table. An axis is written as "latitude longitude" pairs, with semicolons between them."""
    stretches = []
    for row in csv.DictReader(read_text("tables/great-currents.csv").splitlines()):
        axis = []
        for point in row["axis"].split(";"):
            latitude, longitude = point.split()
            axis.append((float(latitude), float(longitude)))
        for start, end in pairwise(axis):
            stretches.append(_Stretch(row["name"], float(row["half_width_nm"]), start, end))
    return stretches


def _distance_nm(position: Position, stretch: _Stretch) -> float:
    """Return the distance from a position to the nearest point of a stretch, by mid-latitude sailing."""
    along_nm = _offset_nm(stretch, stretch.end)
    to_position_nm = _offset_nm(stretch, position)
    share_along = min(max((to_position_nm / along_nm).real, 0), 1)
    return abs(to_position_nm - share_along * along_nm)


def _offset_nm(stretch: _Stretch, position: Position) -> complex:
    """Return east + i·north from a stretch's start to a position, on a flat chart that is true there."""
    origin_latitude, origin_longitude = stretch.start
    latitude, longitude = position
    end_latitude, _ = stretch.end
    middle_latitude = (origin_latitude + end_latitude) / 2

    east_deg = (longitude - origin_longitude + 180) % 360 - 180
    east_nm = east_deg * math.cos(math.radians(middle_latitude)) * _NM_PER_DEGREE
    return complex(east_nm, (latitude - origin_latitude) * _NM_PER_DEGREE)
