"""This module finds where the points of a GRIB message are, and arranges its values to match.

A message stores its values as one list. Its scanning mode (flag table 3.4 of the WMO's GRIB standard) says
whether the list runs east or west, north or south, by rows or by columns, and whether every second line runs
backwards. The ecCodes library offers a position for each value, but on several kinds of grid it disregards
some of those flags. So every grid of rows and columns is laid out here, from the message's own description.

In each array that is returned, the first row and the first column are those of the first point scanned.
A message is read like a dictionary, by the key names of ecCodes.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.errors import InputError

_Message = Any  # cfgrib's classes have no types

# cfgrib gives a huge number for a point with no value. No real value comes near this.
_MOST_REAL_VALUE = 1e30

# Flag table 3.3
_COMPONENTS_ALONG_GRID = 8
# Flag table 3.4, the scanning mode. With no flag set, the points go row by row, eastward and southward.
_WESTWARD = 128
_NORTHWARD = 64
_COLUMNS_FIRST = 32
_ALTERNATING = 16  # every second line runs backwards
_STAGGERED = 8 | 4 | 2  # rows or columns are shifted by half a step

# An assumption: a Mercator grid's corners and steps may disagree by a cell and this share of its height.
# That allows for rounding and for another size of the earth, but not for a wrong corner.
_MERCATOR_TOLERANCE_SHARE = 0.02
_MOST_MERCATOR_TURN_DEG = 90  # the standard allows no more, so a larger number does not describe a turn
# An assumption, which bounds the work that a damaged message can cause. It gives rows 1 km apart.
_MOST_GAUSSIAN_ROWS_TO_A_POLE = 10_000
# An assumption: this allows for rounding in the first point's latitude, and shows a grid that is upside down.
_FIRST_POINT_TOLERANCE_DEG = 0.1

_SEND_ANOTHER = "ask for it on a grid of latitudes and longitudes"


class GridAxes(NamedTuple):
    """How a message's components and rows lie on its grid."""

    along_grid: bool  # the components follow the grid's axes, and not east and north
    x_falls: bool  # the rows run westward


def grid_shape(message: _Message) -> tuple[int, int]:
    """Return the numbers of rows and of columns. A grid without regular rows is taken as one long row."""
    n_rows = message.get("Nj", 0)
    n_columns = message.get("Ni", 0)
    n_points = message["numberOfDataPoints"]
    if n_rows * n_columns != n_points:
        return 1, n_points
    return n_rows, n_columns


def grid_axes(message: _Message) -> GridAxes:
    """Tell whether the components follow the grid, and whether its rows run westward."""
    component_flags = message.get("resolutionAndComponentFlags", 0)
    return GridAxes(
        along_grid=bool(component_flags & _COMPONENTS_ALONG_GRID),
        x_falls=_is_scanned(message, _WESTWARD),
    )


def grid_values(message: _Message) -> Floats:
    """Unpack a message's values, (rows, columns), with NaN where it has none."""
    values = _as_grid(message, "values")

    # ecCodes leaves the backward lines as they were scanned. The transpose is a view of the same values.
    if _is_scanned(message, _ALTERNATING):
        lines = values.T if _is_scanned(message, _COLUMNS_FIRST) else values
        lines[1::2] = lines[1::2, ::-1].copy()

    values[values > _MOST_REAL_VALUE] = np.nan
    return values


def grid_positions(message: _Message) -> tuple[Floats, Floats]:
    """Return the latitudes and the longitudes of a message's points, in degrees.

    On a plain grid, whose rows run along parallels, they are (rows, 1) and (1, columns).
    On any other, both are (rows, columns).
    """
    if _is_scanned(message, _STAGGERED):
        raise InputError(f"its grid has staggered rows, which are not read: {_SEND_ANOTHER}")

    grid_type = message["gridType"]
    if grid_type in ("lambert", "polar_stereographic"):
        return _projected_positions(message)
    if grid_type == "mercator":
        return _mercator_positions(message)

    if grid_type in ("regular_ll", "rotated_ll"):
        latitude = _even_latitudes(message)
    elif grid_type in ("regular_gg", "rotated_gg"):
        latitude = _gaussian_latitudes(message)
    else:
        return _positions_from_eccodes(message)

    longitude = _even_longitudes(message, message.get("iDirectionIncrementInDegrees", 0))
    if grid_type.startswith("rotated"):
        return _unrotated(message, latitude[:, np.newaxis], longitude[np.newaxis, :])
    return latitude[:, np.newaxis], longitude[np.newaxis, :]


def _even_latitudes(message: _Message) -> Floats:
    """Return the latitudes of evenly spaced rows, (rows,).

    They come from the corners, since a service that cuts a forecast down may leave a wrong step in it.
    """
    n_rows, _ = grid_shape(message)
    first = message["latitudeOfFirstGridPointInDegrees"]
    last = message["latitudeOfLastGridPointInDegrees"]
    if _comes_back(message, first, last):
        last = first + _northward_sign(message) * (n_rows - 1) * message["jDirectionIncrementInDegrees"]
    return np.linspace(first, last, n_rows)


def _even_longitudes(message: _Message, step_deg: float) -> Floats:
    """Return the longitudes of evenly spaced columns, (columns,). The step is used if the corners fail."""
    _, n_columns = grid_shape(message)
    first = message["longitudeOfFirstGridPointInDegrees"]
    last = message["longitudeOfLastGridPointInDegrees"]
    eastward = _eastward_sign(message)

    width_deg = eastward * (last - first)
    if width_deg < 0:  # the grid crosses the meridian at which its longitudes start again
        width_deg += 360
    if _comes_back(message, first, last):
        width_deg = (n_columns - 1) * step_deg
    return first + eastward * np.linspace(0, width_deg, n_columns)


def _comes_back(message: _Message, first_deg: float, last_deg: float) -> bool:
    """Tell whether alternating lines end on the side where they began, so that no far corner is given."""
    return _is_scanned(message, _ALTERNATING) and first_deg == last_deg


def _gaussian_latitudes(message: _Message) -> Floats:
    """Return a Gaussian grid's latitudes, (rows,). Their sines are the roots of a Legendre polynomial."""
    from scipy.special import roots_legendre

    n_rows_to_pole = message["N"]
    limits.require_at_most(n_rows_to_pole, _MOST_GAUSSIAN_ROWS_TO_A_POLE, "rows from the equator to a pole")
    sines, _ = roots_legendre(2 * n_rows_to_pole)
    south_to_north = np.degrees(np.arcsin(sines))

    first = message["latitudeOfFirstGridPointInDegrees"]
    last = message["latitudeOfLastGridPointInDegrees"]
    northward = int(np.sign(last - first)) or _northward_sign(message)
    in_order = south_to_north[::northward]

    n_rows, _ = grid_shape(message)
    first_row = int(np.abs(in_order - first).argmin())
    if first_row + n_rows > len(in_order):
        raise InputError("it is a damaged GRIB file (its rows run past a pole)")
    return in_order[first_row : first_row + n_rows]


def _unrotated(message: _Message, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """Turn a rotated grid's own latitudes, (rows, 1), and longitudes, (1, columns), into true ones.

    The grid's sphere was tilted and turned to put its south pole where the message says.
    """
    if message.get("angleOfRotationInDegrees", 0):
        raise InputError(f"its grid is also turned about its own pole, which is not read: {_SEND_ANOTHER}")

    # These are points on a unit sphere, with x toward the grid's own 0N 0E, and z toward its north pole.
    x = np.cos(np.radians(latitude)) * np.cos(np.radians(longitude))
    y = np.cos(np.radians(latitude)) * np.sin(np.radians(longitude))
    z = np.sin(np.radians(latitude))

    tilt = np.radians(90 + message["latitudeOfSouthernPoleInDegrees"])
    tilted_x = x * np.cos(tilt) - z * np.sin(tilt)
    tilted_z = x * np.sin(tilt) + z * np.cos(tilt)
    true_latitude = np.degrees(np.arctan2(tilted_z, np.hypot(tilted_x, y)))
    true_longitude = np.degrees(np.arctan2(y, tilted_x)) + message["longitudeOfSouthernPoleInDegrees"]
    return true_latitude, true_longitude


def _mercator_positions(message: _Message) -> tuple[Floats, Floats]:
    """Return the latitudes, (rows, 1), and the longitudes, (1, columns), of a Mercator grid."""
    from pyproj import Proj

    if 0 < message.get("orientationOfTheGridInDegrees", 0) <= _MOST_MERCATOR_TURN_DEG:
        raise InputError(
            f"its Mercator grid is at an angle to the equator, which is not read: {_SEND_ANOTHER}"
        )

    projection = Proj(message["projString"])
    first = message["latitudeOfFirstGridPointInDegrees"]
    last = message["latitudeOfLastGridPointInDegrees"]
    metres_per_deg, first_y_m = projection(1, first)
    _, last_y_m = projection(1, last)

    # The last corner and the steps each give the grid's height, so one is a check on the other.
    n_rows, _ = grid_shape(message)
    step_m = message["DjInMetres"]
    height_m = (n_rows - 1) * step_m
    if _comes_back(message, first, last):
        last_y_m = first_y_m + _northward_sign(message) * height_m
    disagreement_m = abs(abs(last_y_m - first_y_m) - height_m)
    if step_m and disagreement_m > step_m + _MERCATOR_TOLERANCE_SHARE * height_m:
        raise InputError("it is a damaged GRIB file (its grid's corners and steps disagree)")

    _, latitude = projection(np.zeros(n_rows), np.linspace(first_y_m, last_y_m, n_rows), inverse=True)
    longitude = _even_longitudes(message, message["DiInMetres"] / metres_per_deg)
    return latitude[:, np.newaxis], longitude[np.newaxis, :]


def _projected_positions(message: _Message) -> tuple[Floats, Floats]:
    """Lay out a grid of even steps on a map projection. Return latitudes and longitudes, (rows, columns)."""
    from pyproj import Proj

    definition = message["projString"]
    if message["gridType"] == "polar_stereographic":
        definition = _about_its_pole(definition)

    projection = Proj(definition)
    first_x_m, first_y_m = projection(
        message["longitudeOfFirstGridPointInDegrees"], message["latitudeOfFirstGridPointInDegrees"]
    )
    row, column = np.indices(grid_shape(message))
    x_m = first_x_m + column * message["DxInMetres"] * _eastward_sign(message)
    y_m = first_y_m + row * message["DyInMetres"] * _northward_sign(message)
    longitude, latitude = projection(x_m, y_m, inverse=True)
    return latitude, longitude


def _about_its_pole(definition: str) -> str:
    """Return a polar projection with its pole and its latitude of true scale both south, if either is.

    Edition 1 only flags the south pole, and ecCodes then pairs it with 60N, which PROJ reads as the north.
    """
    is_south = "+lat_0=-90" in definition or "+lat_ts=-" in definition
    if not is_south:
        return definition
    return re.sub(r"\+(lat_0|lat_ts)=-?", r"+\1=-", definition)


def _positions_from_eccodes(message: _Message) -> tuple[Floats, Floats]:
    """Return ecCodes' positions for any other grid, such as a reduced one, (rows, columns).

    They are trusted only if the grid is scanned eastward by rows, and they begin where the message says.
    """
    latitude = _as_grid(message, "latitudes")
    first_latitude = latitude[0, 0]
    stated_latitude = message.get("latitudeOfFirstGridPointInDegrees", first_latitude)
    is_rotated = "rotated" in message["gridType"]  # its first point is stated in its own coordinates
    is_misplaced = not is_rotated and abs(first_latitude - stated_latitude) > _FIRST_POINT_TOLERANCE_DEG
    if is_misplaced or _is_scanned(message, _WESTWARD | _COLUMNS_FIRST | _ALTERNATING):
        raise InputError(f"its {message['gridType']} grid is in an order that is not read: {_SEND_ANOTHER}")
    return latitude, _as_grid(message, "longitudes")


def _as_grid(message: _Message, key: str) -> Floats:
    """Arrange a key that has a number for each point, in the order of scanning, as (rows, columns)."""
    numbers = np.atleast_1d(np.asarray(message[key], float))
    if _is_scanned(message, _COLUMNS_FIRST):
        return numbers.reshape(grid_shape(message), order="F")
    return numbers.reshape(grid_shape(message))


def _eastward_sign(message: _Message) -> int:
    """Return 1 if x grows along a row, and −1 if it falls."""
    return -1 if _is_scanned(message, _WESTWARD) else 1


def _northward_sign(message: _Message) -> int:
    """Return 1 if y grows from row to row, and −1 if it falls."""
    return 1 if _is_scanned(message, _NORTHWARD) else -1


def _is_scanned(message: _Message, flags: int) -> bool:
    """Tell whether the message's scanning mode has any of these flags."""
    return bool(message.get("scanningMode", 0) & flags)
