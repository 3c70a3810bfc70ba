"""Coastal towns, so that a planner knows where a position is."""

import csv
import unicodedata
from functools import cache, lru_cache

import numpy as np

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.notation.positions import Position, parse_position
from survsearch.sea.projection import course_and_distance, offsets_nm
from survsearch_resources import read_text

PLACES_NOTICE = "Towns: GeoNames, CC BY 4.0."
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


@cache
def _towns() -> tuple[list[str], Floats, Floats]:
    """The largest first."""
    _, *rows = csv.reader(read_text("tables/towns.csv").splitlines())
    return (
        [row[0] for row in rows],
        np.array([float(row[1]) for row in rows]),
        np.array([float(row[2]) for row in rows]),
    )


def _distances_nm(position: Position) -> Floats:
    return np.abs(offsets_nm(_towns()[1], _towns()[2], position))


def _town(number: int) -> tuple[str, Position]:
    names, latitude, longitude = _towns()
    return names[number], (float(latitude[number]), float(longitude[number]))


@lru_cache(maxsize=8)
def towns_near(position: Position, radius_nm: float, most: int) -> list[tuple[str, Position]]:
    """The largest first."""
    return [_town(number) for number in np.flatnonzero(_distances_nm(position) <= radius_nm)[:most]]


@lru_cache(maxsize=64)
def from_nearest_town(position: Position) -> str:
    """As in "12 NM SW of Plymouth". A large town is preferred to a small one that is a little nearer."""
    distances_nm = _distances_nm(position)
    name, town = _town(int((distances_nm <= 1.3 * distances_nm.min() + 1).argmax()))
    bearing_deg, distance_nm = course_and_distance(town, position)
    return (
        f"{distance_nm:,.0f} NM {_POINTS[round(bearing_deg / 45) % 8]} of {name}"
        if distance_nm >= 0.5
        else f"at {name}"
    )


def position_or_town(text: str, near: Position) -> Position:
    """A town's name means the nearest of that name, within 500 NM."""
    if any(character.isdigit() for character in text) or not text.strip():
        return parse_position(text)
    distances_nm, wanted = _distances_nm(near), _unaccented(text)
    named = [
        number for number in np.flatnonzero(distances_nm <= 500) if _unaccented(_towns()[0][number]) == wanted
    ]
    if not named:
        raise InputError(f"no coastal town '{text:.40}' is known within 500 NM: type its position")
    return _town(int(min(named, key=distances_nm.__getitem__)))[1]


def _unaccented(name: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", name.casefold().replace("ø", "o"))))
