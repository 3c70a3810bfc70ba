"""Coastal towns, so that a planner knows where a position is, and can type a name in place of one."""

import cmath
import csv
import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.offsets import parse_offset
from survsearch.notation.positions import Position, format_bearing, parse_position
from survsearch.sea.projection import course_and_distance, offsets_nm, projection_at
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

# A name may be followed by its rough latitude, and longitude too, to tell it from its namesakes.
_NAME_AND_DEGREES = re.compile(
    r"(?P<name>\D{3,}?) (?: [ ,(]+ (?P<degrees> [\d.]+[NS] (?:[ ][\d.]+[EW])? ) \)? )?",
    re.VERBOSE | re.IGNORECASE,
)


class Town(NamedTuple):
    """One coastal town."""

    name: str
    position: Position


class Place(NamedTuple):
    """A position that was typed, and how it was understood."""

    position: Position
    understood_as: str = ""  # nothing for a latitude and a longitude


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


def position_or_town(text: str, near: Position | None = None) -> Position:
    """Return the position of what `parse_place` reads."""
    return parse_place(text, near).position


def parse_place(text: str, near: Position | None = None) -> Place:
    """Read a position, the name of a town, or a bearing and a distance from either.

    If the place is known to lie `near` some position, only the towns in that region count. A name that
    several towns share is refused, with a way to write each.
    """
    try:
        return Place(parse_position(text))
    except InputError:
        offset = parse_offset(text)
    if offset is None:
        return _position_or_named_town(text, near)

    origin = _position_or_named_town(offset.place, near)
    # The flat chart keeps the bearings from its centre true.
    offset_nm = cmath.rect(offset.distance_nm, math.radians(90 - offset.bearing_deg))
    [position] = projection_at(*origin.position).positions(offset_nm)
    bearing = format_bearing(offset.bearing_deg)
    return Place(
        position, f"{offset.distance_nm:.3g} NM {bearing} from {origin.understood_as or offset.place}"
    )


def _position_or_named_town(text: str, near: Position | None) -> Place:
    """Read a position, or the name of exactly one town."""
    parts = _NAME_AND_DEGREES.fullmatch(text.strip())
    if not parts:
        return Place(parse_position(text))

    name = parts["name"]
    gazetteer = _gazetteer()
    towns = [gazetteer.town(number) for number in _town_numbers_by_name().get(_plain_letters(name), [])]
    where_sought = ""
    if parts["degrees"]:
        towns = [town for town in towns if parts["degrees"].upper() in _rough_positions(town)]
        where_sought = f" at {parts['degrees']}"
    elif near:
        towns = [town for town in towns if course_and_distance(near, town.position)[1] <= _NAME_REACH_NM]
        where_sought = f" within {_NAME_REACH_NM} NM"

    if not towns:
        raise InputError(f"no coastal town '{name:.40}' is known{where_sought}: type its position")
    if len(towns) > 1:
        choices = "; ".join(_told_from_namesakes(town, towns) for town in towns)
        raise InputError(f"{len(towns)} towns have that name. Write which one: {choices}")
    [town] = towns
    return Place(town.position, f"the centre of {town.name}")


@cache
def _town_numbers_by_name() -> dict[str, list[int]]:
    """Return the numbers of the towns that have each name, which is in plain letters."""
    numbers: dict[str, list[int]] = {}
    for number, name in enumerate(_gazetteer().names):
        numbers.setdefault(_plain_letters(name), []).append(number)
    return numbers


def _rough_positions(town: Town) -> list[str]:
    """Return ever closer ways to say where a town is, such as 50N, 50N 5W and 50.2N 5.1W."""
    latitude, longitude = town.position
    north_or_south = "N" if latitude >= 0 else "S"
    east_or_west = "E" if longitude >= 0 else "W"
    rough = [f"{abs(latitude):.0f}{north_or_south}"]
    for decimals in (0, 1, 2):
        rough.append(
            f"{abs(latitude):.{decimals}f}{north_or_south} {abs(longitude):.{decimals}f}{east_or_west}"
        )
    return rough


def _told_from_namesakes(town: Town, namesakes: list[Town]) -> str:
    """Return a town's name with a rough position that none of the others has."""
    shared = {rough for other in namesakes if other != town for rough in _rough_positions(other)}
    _latitude_alone, *whole_positions = _rough_positions(town)
    own = next((rough for rough in whole_positions if rough not in shared), whole_positions[-1])
    return f"{town.name} {own}"


def _plain_letters(name: str) -> str:
    """Return a name's letters alone, in lower case and without accents, so that "Tromso" matches "Tromsø"."""
    # Decomposing splits each accent from its letter, but Unicode does not treat the stroke of ø as one.
    decomposed = unicodedata.normalize("NFKD", name.casefold().replace("ø", "o"))
    return "".join(filter(str.isalpha, decomposed))
