"""This module finds the lines in a GPX, KML, RTZ or GeoJSON file, in their own order and heedless of times.

Elements are matched in any XML namespace, written `{*}`, because each version of a format has its own.
"""

import json
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from survsearch import limits
from survsearch.errors import InputError
from survsearch.notation.encodings import decode, parse_xml
from survsearch.notation.positions import Position
from survsearch.readers.decode.sources import Source
from survsearch.readers.inquiry import Inquiry


class Line(NamedTuple):
    """Some positions in order, and what the file calls them."""

    name: str
    positions: list[Position]


def drawn_lines(source: Source, inquiry: Inquiry) -> list[Line]:
    """Return a file's lines, or else its untimed points as one. Return none if it must be read as a table."""
    if source.format in ("netcdf", "grib", "workbook"):
        return []
    limits.require_at_most(source.path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    text = decode(source.path.read_bytes(), []).lstrip()

    lines = []
    try:
        if text.startswith("<"):
            lines = _xml_lines(parse_xml(text), inquiry)
        elif text.startswith("{"):
            lines = _geojson_lines(json.loads(text))
    except (json.JSONDecodeError, RecursionError):
        return []  # it may hold a record on each line, which the reader of tables knows
    except InputError:
        raise
    except (AttributeError, TypeError, KeyError, ValueError):  # some part is missing, or is no number
        raise InputError("one of its positions is damaged") from None
    return [line for line in lines if line.positions]


def _xml_lines(root: Element, inquiry: Inquiry) -> list[Line]:
    """Return the lines of an XML document, by the name of its root."""
    _namespace, _, tag = root.tag.rpartition("}")
    if tag.lower() == "gpx":
        return _gpx_lines(root, inquiry)
    if tag.lower() == "kml":
        return _kml_lines(root)
    if tag.lower() == "route":
        return [Line("", _attribute_positions(root.findall(".//{*}waypoint/{*}position")))]
    raise InputError(f"it is XML ('{tag:.30}'), but not GPX, KML or RTZ")


def _attribute_positions(elements: list[Element]) -> list[Position]:
    """Read the attributes "lat" and "lon" of each element."""
    return [(float(element.attrib["lat"]), float(element.attrib["lon"])) for element in elements]


def _name_of(element: Element) -> str:
    return element.findtext("{*}name", default="").strip()


def _gpx_lines(root: Element, inquiry: Inquiry) -> list[Line]:
    """Return the routes. With no route, use the tracks, and with no track, the waypoints."""
    routes = root.findall("{*}rte")
    tracks = root.findall("{*}trk")
    if routes and tracks:
        inquiry.note("Its tracks were skipped, since it holds a route.")

    lines = []
    for element in routes or tracks:
        points = element.findall("{*}rtept") or element.findall(".//{*}trkpt")
        lines.append(Line(_name_of(element), _attribute_positions(points)))
    return lines or [Line("", _attribute_positions(root.findall("{*}wpt")))]


def _longitude_first(coordinates: list[Any]) -> Position:
    """Read a position in the order of KML and GeoJSON. Any height after it is ignored."""
    longitude, latitude = coordinates[:2]
    return float(latitude), float(longitude)


def _kml_lines(root: Element) -> list[Line]:
    """Return the line strings. With none, join the points, unless the document has times."""
    lines = []
    for placemark in root.iterfind(".//{*}Placemark"):
        positions = _kml_positions(placemark, "LineString")
        if positions:
            lines.append(Line(_name_of(placemark), positions))
    if lines or root.find(".//{*}when") is not None:
        return lines
    return [Line("", _kml_positions(root, "Point"))]


def _kml_positions(parent: Element, geometry: str) -> list[Position]:
    """List the positions of all the geometries of one kind within an element."""
    positions = []
    for element in parent.iterfind(".//{*}" + geometry + "/{*}coordinates"):
        text = (element.text or "").replace(", ", ",")
        positions += [_longitude_first(point.split(",")) for point in text.split()]
    return positions


def _geojson_lines(document: dict[str, Any]) -> list[Line]:
    """Return the line features. With none, join the points."""
    lines = []
    lone_points = []
    for feature in document.get("features", [document]):
        geometry = feature.get("geometry") or feature
        properties = feature.get("properties") or {}
        name = str(properties.get("name") or properties.get("title") or "")
        kind = geometry.get("type")
        if kind == "Point":
            lone_points.append(_longitude_first(geometry["coordinates"]))
        elif kind in ("LineString", "MultiPoint"):
            lines.append(Line(name, [_longitude_first(point) for point in geometry["coordinates"]]))
        elif kind == "MultiLineString":
            parts = geometry["coordinates"]
            lines.append(Line(name, [_longitude_first(point) for part in parts for point in part]))
    return lines or [Line("", lone_points)]
