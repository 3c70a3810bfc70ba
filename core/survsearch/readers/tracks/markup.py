"""Tracks in GPX, KML and GeoJSON."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from survsearch.errors import InputError
from survsearch.notation.numbers import counted, parse_number
from survsearch.notation.times import parse_time
from survsearch.sea.tracks import Tracks, tracks_from_fixes

Fix = tuple[object, object, object, object]
"""Its track's key, time, latitude and longitude, as written."""

_TIME_LISTS = ("coordTimes", "times", "time", "timestamps", "datetimes")
_TIME_FIELDS = ("time", "timestamp", "datetime", "date")
_ID_FIELDS = ("id", "track_id", "trajectory", "track", "track_fid", "name")


def read_xml_tracks(root: Element) -> Tracks:
    kind = root.tag.rpartition("}")[2].lower()
    if kind not in ("gpx", "kml"):
        raise InputError(f"it is XML ('{kind:.30}'), but neither GPX nor KML")
    notes: list[str] = []
    return _tracks(list((_gpx_fixes if kind == "gpx" else _kml_fixes)(root, notes)), notes)


def _gpx_fixes(root: Element, notes: list[str]) -> Iterator[Fix]:
    lines = root.findall("{*}trk") or root.findall("{*}rte")
    n_others = len(root.findall("{*}wpt") + root.findall("{*}rte") + root.findall("{*}trk")) - len(lines)
    if lines and n_others:
        notes.append(f"Skipped {counted(n_others, 'waypoint or route')}: only tracks are read.")
    for number, line in enumerate(lines or [root]):
        for tag in ("trkpt", "rtept") if lines else ("wpt",):
            for point in line.iterfind(f".//{{*}}{tag}"):
                yield number, point.findtext("{*}time"), point.get("lat"), point.get("lon")


def _kml_fixes(root: Element, notes: list[str]) -> Iterator[Fix]:
    placemarks = root.findall(".//{*}Placemark")
    with_track = [mark for mark in placemarks if mark.find(".//{*}Track") is not None]
    used = with_track or [mark for mark in placemarks if mark.find("{*}Point") is not None]
    if len(used) < len(placemarks):
        notes.append(f"Skipped {counted(len(placemarks) - len(used), 'placemark')} with no timed track.")
    for number, placemark in enumerate(used):
        for track in placemark.iterfind(".//{*}Track"):
            times, places = track.findall("{*}when"), track.findall("{*}coord")
            if len(times) != len(places):
                raise InputError(f"track {number + 1} has {len(times)} times but {len(places)} positions")
            for when, place in zip(times, places, strict=True):
                yield number, when.text, *_north_east((place.text or "").split())
        if not with_track:
            place_text = placemark.findtext("{*}Point/{*}coordinates", "")
            yield 0, placemark.findtext("{*}TimeStamp/{*}when"), *_north_east(place_text.split(","))


def _north_east(place: object) -> tuple[object, object]:
    return (place[1], place[0]) if isinstance(place, list) and len(place) >= 2 else (None, None)


def read_geojson_tracks(document: object) -> Tracks:
    """Lines with a list of times, or points with a time each."""
    if not isinstance(document, dict) or document.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError("it is JSON, but not GeoJSON features; a scenario is opened, not imported")
    notes: list[str] = []
    try:
        return _tracks(list(_geojson_fixes(document.get("features", [document]), notes)), notes)
    except (AttributeError, TypeError, KeyError):
        raise InputError("its GeoJSON features are damaged") from None


def _geojson_fixes(features: list[dict], notes: list[str]) -> Iterator[Fix]:
    n_skipped = 0
    for number, feature in enumerate(features):
        geometry, properties = feature.get("geometry") or {}, feature.get("properties") or {}
        properties = properties | (properties.get("coordinateProperties") or {})
        lowered = {key.lower(): value for key, value in properties.items()}
        times = next((properties[key] for key in _TIME_LISTS if isinstance(properties.get(key), list)), None)
        if geometry.get("type") == "Point":
            track = next((str(lowered[key]) for key in _ID_FIELDS if key in lowered), "")
            time = next((lowered[key] for key in _TIME_FIELDS if key in lowered), None)
            yield track, time, *_north_east(geometry["coordinates"])
        elif geometry.get("type") in ("LineString", "MultiLineString", "MultiPoint") and times:
            places = geometry["coordinates"]
            if geometry["type"] == "MultiLineString":
                places = [place for line in places for place in line]
                times = [time for line in times for time in line] if isinstance(times[0], list) else times
            if len(times) != len(places):
                raise InputError(f"feature {number + 1} has {len(times)} times but {len(places)} positions")
            for time, place in zip(times, places, strict=True):
                yield number, time, *_north_east(place)
        else:
            n_skipped += 1
    if n_skipped:
        notes.append(f"Skipped {counted(n_skipped, 'feature')} that are not lines or points with times.")


def _tracks(fixes: list[Fix], notes: list[str]) -> Tracks:
    whole = [fix for fix in fixes if all(part not in (None, "") for part in fix[1:])]
    if len(whole) < len(fixes):
        notes.append(f"Skipped {counted(len(fixes) - len(whole), 'point')} with no time or position.")
    numbers: dict[object, int] = {}
    seconds: dict[object, float] = {}
    rows = np.empty((len(whole), 4))
    for row, (track, time, latitude, longitude) in enumerate(whole):
        try:
            if time not in seconds:
                seconds[time] = _seconds(time)
            place = parse_number(str(latitude), -90, 90), parse_number(str(longitude), -360, 360)
        except InputError as error:
            raise InputError(f"point {row + 1}: {error}") from None
        rows[row] = numbers.setdefault(track, len(numbers)), seconds[time], *place
    if len(numbers) == len(whole) > 1 and len(seconds) > 1:
        notes.append("Every point has a name of its own, so the points were read as one track.")
        rows[:, 0] = 0
    return tracks_from_fixes(rows[:, 0].astype(int), rows[:, 1], rows[:, 2], rows[:, 3], notes)


def _seconds(time: object) -> float:
    if isinstance(time, int | float) and 1e8 < time < 1e13:
        return time / 1000 if time > 1e11 else time
    return parse_time(str(time)).timestamp()
