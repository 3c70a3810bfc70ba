"""What is usual at a place and a time of year: the water's temperature, and the wind.

The figures are NOAA's COADS: monthly means of ships' reports, in squares of 2°. Plain interpolation between
squares would mix the seas on the two sides of an isthmus, and would give a lake the figure of the coast
beside it. So the atlas has a map, with a pixel every 5′, of the square that each water can reach by sea.

A figure is the mean over those pixels within 1° that are joined to the position by water. In the open sea
that is bilinear interpolation between the squares. In time it is linear between the middles of the months.
"""

import calendar
import math
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Ints
from survsearch.notation.positions import Position
from survsearch.sea.atlas import PIXELS_PER_DEG, column_of, pixels_of, row_of, table_by_square
from survsearch.sea.coast import is_inland

_REACH_PIXELS = PIXELS_PER_DEG  # half of a square
# A river's mouth is not on the map, so water this near serves it. An assumption: about 10 NM.
_SHORE_REACH_PIXELS = 2
_N_MONTHS = 12


class _Box(NamedTuple):
    """Some water between two parallels and two meridians, in degrees."""

    south: float
    north: float
    west: float
    east: float

    def holds(self, position: Position) -> bool:
        """Say whether a position is inside it."""
        latitude, longitude = position
        return self.south <= latitude <= self.north and self.west <= longitude <= self.east


# These waters are a few metres deep and nearly closed, so they follow the air. The atlas gives them the
# temperature of the deep sea next door, such as 8 °C in February for a part of the Sea of Azov that freezes.
# The list is an assumption, from general knowledge, and is not complete.
_SHOAL_WATERS = (
    _Box(45.35, 47.4, 34.7, 39.5),  # the Sea of Azov
    _Box(44.5, 47.3, 46.5, 54.0),  # the north of the Caspian
    _Box(35.0, 35.25, -77.1, -76.1),  # Pamlico Sound, in the south
    _Box(35.25, 35.75, -77.1, -75.55),  # Pamlico Sound
    _Box(35.75, 36.1, -76.8, -75.73),  # Albemarle Sound
)


class UsualWind(NamedTuple):
    """The mean wind. Its components point where it blows toward, and are small where it often turns."""

    east_m_s: float
    north_m_s: float
    speed_m_s: float  # the mean of the speeds, which is never less than the speed of the mean


def usual_water_c(position: Position, moment: datetime) -> float | None:
    """Return the usual temperature of the surface, or None on land and in a water that the data lacks."""
    if any(box.holds(position) for box in _SHOAL_WATERS):
        return None
    return _usual("water_c", position, moment)


def usual_wind(position: Position, moment: datetime) -> UsualWind | None:
    """Return the usual wind, or None on land and in a water that the data lacks."""
    east_m_s = _usual("east_m_s", position, moment)
    north_m_s = _usual("north_m_s", position, moment)
    speed_m_s = _usual("speed_m_s", position, moment)
    if east_m_s is None or north_m_s is None or speed_m_s is None:
        return None
    return UsualWind(east_m_s, north_m_s, max(speed_m_s, math.hypot(east_m_s, north_m_s)))


def _usual(quantity: str, position: Position, moment: datetime) -> float | None:
    """Return one of the atlas's quantities, blended over the water nearby and the two nearest months."""
    _, n_days = calendar.monthrange(moment.year, moment.month)
    months_from_middle = (moment.day - 0.5) / n_days - 0.5
    this_month = moment.month - 1
    other_month = (this_month + int(math.copysign(1, months_from_middle))) % _N_MONTHS

    by_pixel = table_by_square(quantity)[_squares_near(*position)].astype(float)
    this = by_pixel[:, this_month]
    other = by_pixel[:, other_month]
    is_known = np.isfinite(this)
    if not is_known.any():
        return None
    blended = this + abs(months_from_middle) * np.nan_to_num(other - this)
    return float(blended[is_known].mean())


@lru_cache(maxsize=256)
def _squares_near(latitude: float, longitude: float) -> Ints:
    """Return the square of each pixel nearby that is joined to a position by water, (pixels,)."""
    offsets = np.arange(-_REACH_PIXELS, _REACH_PIXELS + 1)
    squares = pixels_of("squares", row_of(latitude) + offsets[:, None], column_of(longitude) + offsets)
    is_water = squares > 0
    pixels_away = np.hypot(offsets[:, None], offsets)
    is_close = pixels_away <= _SHORE_REACH_PIXELS
    none = np.zeros(0, int)
    if not is_water[is_close].any():
        return none

    # Beside the sea, only the full coastline can tell a harbour from a lake.
    nearest = np.where(is_water, pixels_away, np.inf).argmin()
    is_listed_lake = table_by_square("is_lake")[squares.flat[nearest]]
    if not is_listed_lake and not is_water[is_close].all() and is_inland(latitude, longitude):
        return none
    return squares[_flood_fill(is_water, int(nearest))]


def _flood_fill(is_water: Bools, first: int) -> Bools:
    """Return the pixels that are joined by water to the one whose flat index is `first`."""
    is_reached = np.zeros(is_water.shape, bool)
    is_reached.flat[first] = True
    while True:
        padded = np.pad(is_reached, 1)
        taller = padded[:-2] | padded[1:-1] | padded[2:]
        grown = (taller[:, :-2] | taller[:, 1:-1] | taller[:, 2:]) & is_water
        if np.array_equal(grown, is_reached):
            return is_reached
        is_reached = grown
