"""The timed points of GPX and KML."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.rows import Rows
from survsearch.readers.inquiry import Inquiry

Point = dict[str, object]
TIME = "time"


def xml_rows(root: Element, inquiry: Inquiry) -> Rows:
    kind = root.tag.rpartition("}")[2].lower()
    if kind not in ("gpx", "kml"):
        raise InputError(f"it is XML ('{kind:.30}'), but neither GPX nor KML")
    return timed_points(list((_gpx_points if kind == "gpx" else _kml_points)(root, inquiry)))


def timed_points(points: list[Point]) -> Rows:
    if not any(point.get(TIME) for point in points):
        raise InputError("it holds no position with a time")
    return Rows.of_records(points, "point")


def east_north(place: object) -> Point:
    is_place = isinstance(place, list) and len(place) >= 2
    return {"latitude": place[1], "longitude": place[0]} if is_place and isinstance(place, list) else {}


def own_names(names: list[str]) -> list[str]:
    """Lines that share a name, or have none, are still separate tracks."""
    counts = Counter(names)
    return [
        name if counts[name] == 1 and (name or len(names) == 1) else f"{name} {number}".strip()
        for number, name in enumerate(names, 1)
    ]


def _name(element: Element) -> str:
    return (element.findtext("{*}name") or "").strip()


def _gpx_points(root: Element, inquiry: Inquiry) -> Iterator[Point]:
    def point(element: Element) -> Point:
        return {
            TIME: element.findtext("{*}time"),
            "latitude": element.get("lat"),
            "longitude": element.get("lon"),
        }

    lines, waypoints = root.findall("{*}trk") or root.findall("{*}rte"), root.findall("{*}wpt")
    if not lines:
        yield from ({"name": _name(waypoint)} | point(waypoint) for waypoint in waypoints)
    elif n_others := len(waypoints + root.findall("{*}rte") + root.findall("{*}trk")) - len(lines):
        inquiry.note(f"Skipped {counted(n_others, 'waypoint or route')}: only tracks are read.")
    for name, line in zip(own_names([_name(line) for line in lines]), lines, strict=True):
        for element in line.findall(".//{*}trkpt") or line.findall("{*}rtept"):
            yield {"track": name} | point(element)


def _kml_points(root: Element, inquiry: Inquiry) -> Iterator[Point]:
    placemarks = root.findall(".//{*}Placemark")
    with_track = [mark for mark in placemarks if mark.find(".//{*}Track") is not None]
    used = with_track or [mark for mark in placemarks if mark.find(".//{*}Point") is not None]
    if len(used) < len(placemarks):
        inquiry.note(f"Skipped {counted(len(placemarks) - len(used), 'placemark')} with no timed track.")
    for name, placemark in zip(own_names([_name(mark) for mark in with_track]), with_track, strict=True):
        for track in placemark.iterfind(".//{*}Track"):
            times, places = track.findall("{*}when"), track.findall("{*}coord")
            if len(times) != len(places):
                raise InputError(f"the track '{name:.40}' has {len(times)} times but {len(places)} positions")
            for when, place in zip(times, places, strict=True):
                yield {"track": name, TIME: when.text} | east_north((place.text or "").split())
    folders = root.findall(".//{*}Folder")
    folder_names = own_names([_name(folder) for folder in folders])
    folder_of = {child: name for folder, name in zip(folders, folder_names, strict=True) for child in folder}
    for placemark in () if with_track else used:
        stamp = placemark.findtext("{*}TimeStamp/{*}when") or placemark.findtext("{*}TimeSpan/{*}begin")
        coordinates = placemark.findtext(".//{*}Point/{*}coordinates", "").split(",")
        point: Point = {"name": _name(placemark), "folder": folder_of.get(placemark), TIME: stamp}
        for data in placemark.iterfind("{*}ExtendedData/{*}Data"):
            if meaning(key := data.get("name", ""), "quantity") == "id":
                point[key] = data.findtext("{*}value")
        for data in placemark.iterfind("{*}ExtendedData//{*}SimpleData"):
            role = meaning(key := data.get("name", ""), "quantity")
            if role == "id" or (role == "time" and not stamp):
                point[TIME if role == "time" else key] = data.text
        yield point | east_north(coordinates)
