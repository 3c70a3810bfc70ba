"""This module turns the timed points of a GPX or KML file into rows.

Elements are matched in any XML namespace, written `{*}`, because each version of a format has its own.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.points import NO_TIMED_POSITION, TIME, distinct_names, position_columns
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry


def xml_rows(root: Element, inquiry: Inquiry) -> Rows:
    """Return a row for each point of a GPX or KML document. What is skipped is noted in the inquiry."""
    _namespace, _, tag = root.tag.rpartition("}")
    tag = tag.lower()
    if tag == "gpx":
        points = _gpx_points(root, inquiry)
    elif tag == "kml":
        points = _kml_points(root, inquiry)
    else:
        raise InputError(f"it is XML ('{tag:.30}'), but neither GPX nor KML")

    if not any(point.get(TIME) for point in points):
        raise InputError(NO_TIMED_POSITION)
    return Rows.of_records(points, "point", inquiry)


def _name_of(element: Element) -> str:
    """Return the text of the element's own <name>, or "" if it has none."""
    return element.findtext("{*}name", default="").strip()


def _with_distinct_names(elements: list[Element]) -> Iterator[tuple[str, Element]]:
    """Pair each element with its name, numbered where that is needed to tell it from the others."""
    names = distinct_names([_name_of(element) for element in elements])
    return zip(names, elements, strict=True)


def _gpx_points(root: Element, inquiry: Inquiry) -> list[NamedValues]:
    """List the points of the tracks. With no track, use the routes, and with no route, the waypoints."""
    tracks = root.findall("{*}trk")
    routes = root.findall("{*}rte")
    waypoints = root.findall("{*}wpt")

    lines = tracks or routes
    if not lines:
        return [{"name": _name_of(waypoint)} | _gpx_time_and_position(waypoint) for waypoint in waypoints]

    n_skipped = len(tracks) + len(routes) + len(waypoints) - len(lines)
    if n_skipped:
        inquiry.note(f"Skipped {counted(n_skipped, 'waypoint or route')}: only tracks are read.")

    points = []
    for name, line in _with_distinct_names(lines):
        # A track's points are inside its segments. A route's are its own children.
        elements = line.findall(".//{*}trkpt") or line.findall("{*}rtept")
        points += [{"track": name} | _gpx_time_and_position(element) for element in elements]
    return points


def _gpx_time_and_position(point: Element) -> NamedValues:
    return {TIME: point.findtext("{*}time"), "latitude": point.get("lat"), "longitude": point.get("lon")}


def _kml_points(root: Element, inquiry: Inquiry) -> list[NamedValues]:
    """List the points of the placemarks that hold a track. If none does, use those that hold a point."""
    placemarks = root.findall(".//{*}Placemark")
    with_track = _those_holding("Track", placemarks)
    used = with_track or _those_holding("Point", placemarks)

    n_skipped = len(placemarks) - len(used)
    if n_skipped:
        inquiry.note(f"Skipped {counted(n_skipped, 'placemark')} with no timed track.")

    if not with_track:
        folder_names = _folder_names(root)
        return [_kml_lone_point(placemark, folder_names.get(placemark)) for placemark in used]

    points: list[NamedValues] = []
    for name, placemark in _with_distinct_names(with_track):
        for track in placemark.iterfind(".//{*}Track"):
            points += _kml_track_points(track, name)
    return points


def _those_holding(tag: str, placemarks: list[Element]) -> list[Element]:
    """Select the placemarks that have an element with this tag, at any depth."""
    return [placemark for placemark in placemarks if placemark.find(".//{*}" + tag) is not None]


def _kml_track_points(track: Element, name: str) -> Iterator[NamedValues]:
    """Yield the points of a <gx:Track>, which lists its times and its positions separately."""
    times = track.findall("{*}when")
    positions = track.findall("{*}coord")
    if len(times) != len(positions):
        raise InputError(f"the track '{name:.40}' has {len(times)} times but {len(positions)} positions")

    for time, position in zip(times, positions, strict=True):
        coordinates = (position.text or "").split()
        yield {"track": name, TIME: time.text} | position_columns(coordinates)


def _folder_names(root: Element) -> dict[Element, str]:
    """Map each element that is directly in a folder to that folder's name, which may tell buoys apart."""
    names = {}
    for name, folder in _with_distinct_names(root.findall(".//{*}Folder")):
        for child in folder:
            names[child] = name
    return names


def _kml_lone_point(placemark: Element, folder_name: str | None) -> NamedValues:
    """Return the record of a placemark that is one point, with whatever may say which track it is of."""
    time = placemark.findtext("{*}TimeStamp/{*}when") or placemark.findtext("{*}TimeSpan/{*}begin")
    point: NamedValues = {"name": _name_of(placemark), "folder": folder_name, TIME: time}

    # KML has two ways to attach other values. Either may hold an identifier, and the second a missing time.
    for data in placemark.iterfind("{*}ExtendedData/{*}Data"):
        key = data.get("name", "")
        if meaning(key, "quantity") == "id":
            point[key] = data.findtext("{*}value")
    for data in placemark.iterfind("{*}ExtendedData//{*}SimpleData"):
        key = data.get("name", "")
        quantity = meaning(key, "quantity")
        if quantity == "id":
            point[key] = data.text
        elif quantity == "time" and not time:
            point[TIME] = data.text

    coordinates = placemark.findtext(".//{*}Point/{*}coordinates", default="").split(",")
    return point | position_columns(coordinates)
