"""The orders as files for other equipment: GPX and RTZ for plotters, and GeoJSON and KML for map programs.

gpxpy and shapely are imported where they are used, so that they do not slow the program's start.
"""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from survsearch.case.case import ChartedCase
from survsearch.case.zones import Zone
from survsearch.notation.positions import Position
from survsearch.notation.times import format_iso
from survsearch.reports.exercise import EXERCISE, marked_after, marked_before, marking_of
from survsearch.reports.geo_shapes import DEGREE_DECIMALS, area_geometry, geometry_of, line_geometry
from survsearch.reports.probability_files import Outline, outlines_of
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch.sorties.zone_words import zone_terms

if TYPE_CHECKING:
    from gpxpy.gpx import GPXRoute, GPXRoutePoint

_FORBIDDEN_IN_XML = "[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]"

# Older Furuno sets take 30 points in a route, and upper-case names of six characters. Points that share a
# name overwrite each other. Three characters go to the area, and three to the point or the part of the route.
_OLD_ROUTE_POINTS = 30
_SHORT_NAME_CHARACTERS = 3
_AREA_NAME = re.compile(r"(?P<letter>[A-Z])-(?P<number>\d+)(?P<amendment>[A-Z]?)")
_BASE = 36  # the ten digits, and then the letters
_NAMES_LED_BY_A_DIGIT = 10 * _BASE**2
_AMENDMENTS_OF_AN_AREA = 27  # none, or A to Z
_CODES_BETWEEN_LETTERS = 997  # keeps A-100 well apart from B-100

# One orange for every sortie. An area is filled faintly, so that the map shows through.
_WEB_COLOUR = "#d55e00"
_WEB_LINE_PX = 2
_WEB_FILL_OPACITY = 0.2
_KML_LINE_COLOUR = "ff005ed5"  # opacity, blue, green, red
_KML_FILL_COLOUR = "33005ed5"
_KML_STYLE = "sortie"
# A zone is purple, which the colour-blind can tell from the orange.
_WEB_ZONE_COLOUR = "#882255"
_KML_ZONE_LINE_COLOUR = "ff552288"
_KML_ZONE_FILL_COLOUR = "33552288"
_KML_ZONE_STYLE = "zone"
# The probability's outlines are blue, and are not filled.
_WEB_OUTLINE_COLOUR = "#0072b2"
_KML_OUTLINE_COLOUR = "ffb27200"
_KML_OUTLINE_STYLE = "outline"

# A program may read these of every feature, so a zone and an outline have them too.
_NOT_AN_ORDER: dict[str, object] = dict.fromkeys(
    ("unit", "start", "end", "pattern", "track_spacing_nm", "pos")
)


class _Shape(NamedTuple):
    """One of the two things that a map shows of an order. A zone is shown as an area is."""

    kind: Literal["area", "route"]
    positions: Sequence[Position]


def gpx_bytes(tasking: Tasking, old_plotter: bool = False) -> bytes:
    """Return a GPX 1.1 file with a route of turning points for each order."""
    from gpxpy.gpx import GPX, GPXRoute

    case = tasking.allocation.case
    document = GPX()
    document.creator = "SurvSearch"
    document.name = _xml_safe(marked_before(case.name, case))
    for order in tasking.orders:
        if old_plotter:
            document.routes.extend(_old_plotter_routes(order, case))
        else:
            route = GPXRoute(_title(order, case), _description(order, case))
            route.points = _gpx_points(order, f"{order.name}-", case)
            document.routes.append(route)
    return document.to_xml("1.1").encode()


def _gpx_points(order: Order, prefix: str, case: ChartedCase) -> list["GPXRoutePoint"]:
    """Return an order's turning points, each named by the prefix and its number."""
    from gpxpy.gpx import GPXRoutePoint

    comment = marking_of(case) or None
    return [
        GPXRoutePoint(latitude, _below_180(longitude), name=f"{prefix}{number:03d}", comment=comment)
        for number, (latitude, longitude) in enumerate(order.route, 1)
    ]


def _old_plotter_routes(order: Order, case: ChartedCase) -> Iterator["GPXRoute"]:
    """Yield an order's route in parts that an old plotter takes. Each begins where the last one ended."""
    from gpxpy.gpx import GPXRoute

    area = _short_name(order.name)
    points = _gpx_points(order, area, case)
    n_legs = len(points) - 1
    legs_in_a_part = _OLD_ROUTE_POINTS - 1
    for part, first in enumerate(range(0, n_legs, legs_in_a_part), 1):
        route = GPXRoute(_old_route_name(area, part, case), marking_of(case) or None)
        route.points = points[first : first + _OLD_ROUTE_POINTS]
        yield route


def _old_route_name(area: str, part: int, case: ChartedCase) -> str:
    """Return six characters for one part of a route: A07R01, or A07EX1 in an exercise."""
    if case.is_exercise:
        return f"{area}EX{np.base_repr(part, _BASE)}"
    return f"{area}R{part:02d}"


def _short_name(name: str) -> str:
    """Return three characters for an area: A07 for A-7, and A7B for its amendment A-7B.

    A name that does not fit those forms gets a code.
    """
    match = _AREA_NAME.fullmatch(name)
    if not match:
        return _code_name(zlib.crc32(name.encode()))

    letter = match["letter"]
    number = int(match["number"])
    amendment = match["amendment"]
    if not amendment and number < 100:
        return f"{letter}{number:02d}"
    if amendment and number < _BASE:
        return f"{letter}{np.base_repr(number, _BASE)}{amendment}"

    nth_amendment = ord(amendment) - ord("A") + 1 if amendment else 0
    return _code_name(_CODES_BETWEEN_LETTERS * ord(letter) + _AMENDMENTS_OF_AN_AREA * number + nth_amendment)


def _code_name(code: int) -> str:
    """Write a number as three characters. The first is a digit, so it cannot clash with a name like A07."""
    return np.base_repr(code % _NAMES_LED_BY_A_DIGIT, _BASE).zfill(_SHORT_NAME_CHARACTERS)


def rtz_bytes(order: Order, case: ChartedCase) -> bytes:
    """Return one order's route in RTZ 1.0, the format of IEC 61174 for ships' chart systems."""
    root = Element("route", xmlns="http://www.cirm.org/RTZ/1/0", version="1.0")
    route_info = ElementTree.SubElement(root, "routeInfo", routeName=order.name)
    if case.is_exercise:
        route_info.set("routeStatus", EXERCISE)

    waypoints = ElementTree.SubElement(root, "waypoints")
    for number, waypoint in enumerate(order.waypoints, 1):
        name = marked_after(f"{order.name}-{number:03d}", case)
        element = ElementTree.SubElement(waypoints, "waypoint", id=str(number), name=name)
        latitude, longitude = waypoint.position
        ElementTree.SubElement(
            element, "position", lat=_degrees_text(latitude), lon=_degrees_text(_below_180(longitude))
        )
        if waypoint.leg:
            ElementTree.SubElement(element, "leg", geometryType="Loxodrome")
    return _xml_bytes(root)


def rtz_zip_bytes(tasking: Tasking) -> bytes:
    """Return a zip with an RTZ file for each order. Each is named for its route, as chart systems ask."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for order in tasking.orders:
            archive.writestr(f"{order.name}.rtz", rtz_bytes(order, tasking.allocation.case))
    return content.getvalue()


def geojson_bytes(tasking: Tasking) -> bytes:
    """Return a GeoJSON file with a feature for each order's area, and each route, zone and outline."""
    case = tasking.allocation.case
    features = [
        {"type": "Feature", "geometry": _geometry(shape), "properties": _properties(order, shape, case)}
        for order in tasking.orders
        for shape in _shapes_of(order)
    ]
    for zone in case.zones:
        geometry = _geometry(_shape_of_zone(zone))
        features.append({"type": "Feature", "geometry": geometry, "properties": _zone_properties(zone, case)})
    for outline in outlines_of(tasking):
        properties = _outline_properties(outline, case)
        features.append({"type": "Feature", "geometry": geometry_of(outline.area), "properties": properties})
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _properties(order: Order, shape: _Shape, case: ChartedCase) -> dict[str, object]:
    """Return a GeoJSON feature's properties. Programs rely on their names and values."""
    unit = _xml_safe(order.sortie.unit.name)
    properties: dict[str, object] = {
        "name": order.name,
        "kind": shape.kind,
        "unit": unit,
        "start": format_iso(order.start),
        "end": format_iso(order.end),
        "pattern": order.placement.rectangle.code,
        "track_spacing_nm": order.spacing_nm,
        "pos": order.chances.pos,
        "marking": marking_of(case),
    }

    # The rest are the simplestyle keys, which web maps read.
    properties["title"] = f"{_xml_safe(order.name)} {unit} {shape.kind}"
    properties |= {"stroke": _WEB_COLOUR, "stroke-width": _WEB_LINE_PX, "stroke-opacity": 1}
    if shape.kind == "area":
        properties |= {"fill": _WEB_COLOUR, "fill-opacity": _WEB_FILL_OPACITY}
    if case.is_exercise:
        properties["description"] = EXERCISE
    return properties


def _zone_properties(zone: Zone, case: ChartedCase) -> dict[str, object]:
    """Return the properties of a zone's GeoJSON feature. Programs rely on their names and values."""
    name = _xml_safe(zone.name)
    return _NOT_AN_ORDER | {
        "name": name,
        "kind": "zone",
        "closed_to": zone.closed_to,
        "start": format_iso(zone.start) if zone.start else None,
        "end": format_iso(zone.end) if zone.end else None,
        "marking": marking_of(case),
        "title": f"{name} zone",
        "description": marked_before(zone_terms(zone), case),
        "stroke": _WEB_ZONE_COLOUR,
        "stroke-width": _WEB_LINE_PX,
        "stroke-opacity": 1,
        "fill": _WEB_ZONE_COLOUR,
        "fill-opacity": _WEB_FILL_OPACITY,
    }


def _outline_properties(outline: Outline, case: ChartedCase) -> dict[str, object]:
    """Return the properties of an outline's GeoJSON feature. Programs rely on their names and values."""
    return _NOT_AN_ORDER | {
        "name": outline.name,
        "kind": "outline",
        "probability": outline.share,
        "time": format_iso(outline.time),
        "marking": marking_of(case),
        "title": outline.name,
        "description": _outline_description(outline, case),
        "stroke": _WEB_OUTLINE_COLOUR,
        "stroke-width": _WEB_LINE_PX,
        "stroke-opacity": 1,
        "fill-opacity": 0,
    }


def _outline_description(outline: Outline, case: ChartedCase) -> str:
    return marked_before(f"Where the survivor may be at {format_iso(outline.time)}", case)


def _shape_of_zone(zone: Zone) -> _Shape:
    """Return a zone's outline with its corners clockwise, as an area's are."""
    import shapely

    corners = zone.outline()
    latitude, longitude = np.transpose(corners)
    if shapely.is_ccw(shapely.linearrings(np.unwrap(longitude, period=360), latitude)):
        corners.reverse()
    return _Shape("area", corners)


def kml_bytes(tasking: Tasking) -> bytes:
    """Return a KML file with a placemark for each order's area, and each route, zone and outline."""
    case = tasking.allocation.case
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", _xml_safe(marked_before(case.name, case)))

    style = ElementTree.SubElement(document, "Style", id=_KML_STYLE)
    _add(style, "LineStyle/color", _KML_LINE_COLOUR)
    _add(style, "PolyStyle/color", _KML_FILL_COLOUR)
    outline_style = ElementTree.SubElement(document, "Style", id=_KML_OUTLINE_STYLE)
    _add(outline_style, "LineStyle/color", _KML_OUTLINE_COLOUR)
    _add(outline_style, "PolyStyle/fill", "0")
    if case.zones:
        zone_style = ElementTree.SubElement(document, "Style", id=_KML_ZONE_STYLE)
        _add(zone_style, "LineStyle/color", _KML_ZONE_LINE_COLOUR)
        _add(zone_style, "PolyStyle/color", _KML_ZONE_FILL_COLOUR)

    for order in tasking.orders:
        for shape in _shapes_of(order):
            placemark = _add(document, "Placemark")
            _add(placemark, "name", f"{_title(order, case)} {shape.kind}")
            _add(placemark, "description", _description(order, case))
            _add(placemark, "styleUrl", f"#{_KML_STYLE}")
            _add_kml_geometry(placemark, _geometry(shape))

    for zone in case.zones:
        placemark = _add(document, "Placemark")
        _add(placemark, "name", _xml_safe(marked_after(f"{zone.name} zone", case)))
        _add(placemark, "description", marked_before(zone_terms(zone), case))
        _add(placemark, "styleUrl", f"#{_KML_ZONE_STYLE}")
        _add_kml_geometry(placemark, _geometry(_shape_of_zone(zone)))

    for outline in outlines_of(tasking):
        placemark = _add(document, "Placemark")
        _add(placemark, "name", marked_after(outline.name, case))
        _add(placemark, "description", _outline_description(outline, case))
        _add(placemark, "styleUrl", f"#{_KML_OUTLINE_STYLE}")
        _add_kml_geometry(placemark, geometry_of(outline.area))
    return _xml_bytes(root)


def _add_kml_geometry(placemark: Element, geometry: dict[str, Any]) -> None:
    """Add a GeoJSON geometry to a placemark."""
    if geometry["type"].startswith("Multi"):
        parent = _add(placemark, "MultiGeometry")
        parts = geometry["coordinates"]
    else:
        parent = placemark
        parts = [geometry["coordinates"]]

    for part in parts:
        if geometry["type"].endswith("Polygon"):
            outer_ring, *holes = part
            polygon = _add_kml_part(parent, "Polygon", "outerBoundaryIs/LinearRing/coordinates", outer_ring)
            for hole in holes:
                _add(polygon, "innerBoundaryIs/LinearRing/coordinates", _kml_coordinates(hole))
        else:
            _add_kml_part(parent, "LineString", "coordinates", part)


def _add_kml_part(
    parent: Element, tag: str, coordinates_path: str, points: Sequence[tuple[float, float]]
) -> Element:
    """Add one polygon or line, whose points are pairs of a longitude and a latitude."""
    element = _add(parent, tag)
    _add(element, "tessellate", "1")  # or a long leg runs straight, under the curve of the sea
    _add(element, coordinates_path, _kml_coordinates(points))
    return element


def _kml_coordinates(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{_degrees_text(longitude)},{_degrees_text(latitude)}" for longitude, latitude in points)


def _shapes_of(order: Order) -> list[_Shape]:
    return [_Shape("area", order.corners), _Shape("route", order.route)]


def _geometry(shape: _Shape) -> dict[str, Any]:
    if shape.kind == "area":
        return area_geometry(shape.positions)
    return line_geometry(shape.positions)


def _title(order: Order, case: ChartedCase) -> str:
    """Name an order by its area and its unit: "A-1 Helicopter", or "A-1 EXERCISE Helicopter"."""
    return _xml_safe(f"{marked_after(order.name, case)} {order.sortie.unit.name}")


def _description(order: Order, case: ChartedCase) -> str:
    """List an order's facts. The unit's name is left out, since map programs would read it as HTML."""
    facts = "; ".join(f"{label}: {text}" for label, text in order.facts.items() if label != "Unit")
    return marked_before(facts, case)


def _below_180(longitude: float) -> float:
    """Write a longitude of 180 as −180, since GPX and RTZ allow only the latter."""
    return -180.0 if longitude == 180 else longitude


def _degrees_text(degrees: float) -> str:
    return f"{degrees:.{DEGREE_DECIMALS}f}"


def _xml_safe(text: str) -> str:
    """Replace with a space each character that XML cannot hold, such as a control code."""
    return re.sub(_FORBIDDEN_IN_XML, " ", text)


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    """Add nested elements for a path such as "LineStyle/color". Return the innermost, which gets the text."""
    element = parent
    for tag in path.split("/"):
        element = ElementTree.SubElement(element, tag)
    element.text = text
    return element


def _xml_bytes(root: Element) -> bytes:
    """Return an XML document, indented, in UTF-8."""
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)
