"""Shapes as map programs take them: longitude first, anticlockwise, and cut at the 180th meridian.

shapely is imported where it is used, so that it does not slow the program's start.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from survsearch.arrays import Floats
from survsearch.notation.positions import Position

if TYPE_CHECKING:
    from shapely import Geometry

DEGREE_DECIMALS = 7  # about a centimetre
# Clipping drops a line that lies on the edge, so one on the meridian is moved by less than is ever printed.
_OFF_THE_MERIDIAN_DEG = 1e-9


def area_geometry(corners: Sequence[Position]) -> dict[str, Any]:
    """Return the GeoJSON geometry of a polygon whose corners are listed clockwise."""
    import shapely

    return geometry_of(shapely.polygons(_unwrapped(corners)[::-1]))


def line_geometry(positions: Sequence[Position]) -> dict[str, Any]:
    """Return the GeoJSON geometry of a line through some positions."""
    import shapely

    points = _unwrapped(positions)
    is_on_meridian = np.abs(points[:, 0]) == 180
    points[is_on_meridian, 0] -= np.sign(points[is_on_meridian, 0]) * _OFF_THE_MERIDIAN_DEG
    return geometry_of(shapely.linestrings(points))


def _unwrapped(positions: Sequence[Position]) -> Floats:
    """Return longitudes and latitudes, (points, 2). A shape that crosses the meridian runs on past 180°."""
    latitude, longitude = np.array(positions, float).T
    return np.column_stack([np.unwrap(longitude, period=360), latitude])


def geometry_of(shape: "Geometry") -> dict[str, Any]:
    """Return the GeoJSON geometry of a line or of polygons, whose longitudes may run on past 180°."""
    import shapely
    from shapely.geometry.polygon import orient

    west, _south, east, _north = shape.bounds
    parts = list(shapely.get_parts(shape))
    is_cut = west < -180 or east > 180
    if is_cut:
        parts = _cut_at_180(shape)

    if shape.geom_type == "LineString":
        joined = shapely.multilinestrings
    else:
        parts = [orient(part) for part in parts]
        joined = shapely.multipolygons
    whole = joined(parts) if is_cut or len(parts) > 1 else parts[0]

    rounded = shapely.transform(whole, lambda degrees: degrees.round(DEGREE_DECIMALS))
    return shapely.geometry.mapping(rounded)


def _cut_at_180(shape: "Geometry") -> list["Geometry"]:
    """Cut a shape that runs past 180°, and move what is beyond to the map's other side."""
    import shapely
    from shapely.affinity import translate

    sides = []
    for shift_deg in (0, -360, 360):
        shifted = translate(shape, shift_deg)
        sides.append(shapely.clip_by_rect(shifted, xmin=-180, ymin=-90, xmax=180, ymax=90))
    return [part for part in shapely.get_parts(sides) if not part.is_empty]
