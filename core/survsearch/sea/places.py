"""Coastal towns, so that a planner knows where a position is, and can type a name in place of one."""

import csv
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.positions import Position, parse_position
from survsearch.sea.projection import course_and_distance, offsets_nm
from survsearch_resources import read_text

PLACES_NOTICE = "Towns: GeoNames, CC BY 4.0."

_COMPASS_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")

# A larger town is better known. It is named in place of the nearest one if it is no further than this
# multiple of that one's distance, plus this much. Both are assumptions.
_LARGER_TOWN_RATIO = 1.3
_LARGER_TOWN_EXTRA_NM = 1
# Any nearer than this would be printed as "0 NM", so the position is "at" the town.
_AT_TOWN_NM = 0.5
# A typed name is looked for only this far away, since towns far apart share names. It is an assumption.
_NAME_REACH_NM = 500


class Town(NamedTuple):
    """One coastal town."""

    name: str
    position: Position


class _Gazetteer(NamedTuple):
    """All the towns, the largest first. A town's number is its place in this order."""

    names: list[str]
    latitude: Floats  # (towns,)
    longitude: Floats  # (towns,)

    def town(self, number: int) -> Town:
        position = (float(self.latitude[number]), float(self.longitude[number]))
        return Town(self.names[number], position)

    def distances_nm(self, position: Position) -> Floats:
        """Return each town's distance from a position, (towns,). It is rough for those that are far off."""
        return np.abs(offsets_nm(self.latitude, self.longitude, position))


@cache
def _gazetteer() -> _Gazetteer:
    """Read the table of towns, once."""
    rows = csv.reader(read_text("tables/towns.csv").splitlines())
    next(rows)  # the header

    names = []
    latitudes = []
    longitudes = []
    for name, latitude, longitude in rows:
        names.append(name)
        latitudes.append(float(latitude))
        longitudes.append(float(longitude))
    return _Gazetteer(names, np.array(latitudes), np.array(longitudes))


@lru_cache(maxsize=8)
def towns_near(position: Position, radius_nm: float, most: int) -> list[Town]:
    """Return up to `most` of the towns within a radius of a position, the largest first."""
    gazetteer = _gazetteer()
    numbers = np.flatnonzero(gazetteer.distances_nm(position) <= radius_nm)
    return [gazetteer.town(number) for number in numbers[:most]]


def nearest_town(position: Position) -> Town:
    """Return the town that is nearest to a position, however small."""
    gazetteer = _gazetteer()
    return gazetteer.town(int(gazetteer.distances_nm(position).argmin()))


@lru_cache(maxsize=64)
def from_nearest_town(position: Position) -> str:
    """Say where a position is, as in "12 NM SW of Plymouth".

    A large town is preferred to a small one that is a little nearer.
    """
    gazetteer = _gazetteer()
    distances_nm = gazetteer.distances_nm(position)
    reach_nm = _LARGER_TOWN_RATIO * distances_nm.min() + _LARGER_TOWN_EXTRA_NM
    largest_in_reach = int((distances_nm <= reach_nm).argmax())
    town = gazetteer.town(largest_in_reach)

    bearing_deg, distance_nm = course_and_distance(town.position, position)
    if distance_nm >= _AT_TOWN_NM:
        return f"{distance_nm:,.0f} NM {_compass_point(bearing_deg)} of {town.name}"
    return f"at {town.name}"


def _compass_point(bearing_deg: float) -> str:
    """Return the nearest of the eight points of the compass."""
    n_points = len(_COMPASS_POINTS)
    point = round(bearing_deg / (360 / n_points))
    return _COMPASS_POINTS[point % n_points]


def position_or_town(text: str, near: Position) -> Position:
    """Read a position, or the name of a town. Of several with that name, take the nearest to `near`."""
    has_digit = any(character.isdigit() for character in text)
    is_blank = not text.strip()
    if has_digit or is_blank:
        return parse_position(text)

    gazetteer = _gazetteer()
    distances_nm = gazetteer.distances_nm(near)
    in_reach = np.flatnonzero(distances_nm <= _NAME_REACH_NM).tolist()
    wanted = _plain_letters(text)
    namesakes = [number for number in in_reach if _plain_letters(gazetteer.names[number]) == wanted]
    if not namesakes:
        raise InputError(
            f"no coastal town '{text:.40}' is known within {_NAME_REACH_NM} NM: type its position"
        )

    nearest = min(namesakes, key=lambda number: distances_nm[number])
    return gazetteer.town(nearest).position


def _plain_letters(name: str) -> str:
    """Return a name's letters alone, in lower case and without accents, so that "Tromso" matches "Tromsø"."""
    # Decomposing splits each accent from its letter, but Unicode does not treat the stroke of ø as one.
    decomposed = unicodedata.normalize("NFKD", name.casefold().replace("ø", "o"))
    return "".join(filter(str.isalpha, decomposed))
