"""This module turns the timed points and lines of a GeoJSON document into rows.

GeoJSON has no place for a time, so each program finds its own. A point's time may be among its properties.
A line's times may be a list among its properties. Either may have a Unix time as the last coordinate.
"""

import re
from typing import Any, NamedTuple

from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.readers.decode.json_values import JsonObject, flattened
from survsearch.readers.decode.points import NO_TIMED_POSITION, TIME, distinct_names, position_columns
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry

_LINE_GEOMETRIES = ("LineString", "MultiLineString", "MultiPoint")
# The properties in which programs list a line's times. The first that is there is used.
_TIME_LIST_KEYS = ("coordTimes", "times", "time", "timestamps", "datetimes")
# This is in 1973 as a Unix time, and is far more than any height in metres.
_LEAST_UNIX_TIME_S = 1e8
# The beginning of "Latitude", "lon" or "lng", or the whole of "x" or "y".
_POSITION_KEY = re.compile("lat|lon|lng|[xy]$", re.IGNORECASE)


class _Track(NamedTuple):
    """A line whose points have times."""

    name: str
    points: list[NamedValues]


def geojson_rows(document: JsonObject, inquiry: Inquiry) -> Rows:
    """Return a row for each point of a feature, or of a collection. What is skipped is noted."""
    features = document.get("features", [document])
    try:
        points = _points_of_features(features, inquiry)
    except (AttributeError, TypeError, KeyError):  # some part is missing, or is of the wrong type
        raise InputError("its GeoJSON features are damaged") from None
    if not points:
        raise InputError(NO_TIMED_POSITION)
    return Rows.of_records(points, "point", inquiry)


def _points_of_features(features: list[JsonObject], inquiry: Inquiry) -> list[NamedValues]:
    """List the points of the lines that have times. If there is no such line, list the lone points."""
    tracks = []
    lone_points = []
    for number, feature in enumerate(features, start=1):
        geometry = feature.get("geometry") or {}
        properties = feature.get("properties") or {}
        if geometry.get("type") == "Point":
            lone_points.append(_lone_point(geometry, properties, feature.get("id")))
        elif geometry.get("type") in _LINE_GEOMETRIES:
            name = properties.get("name") or properties.get("title") or feature.get("id") or ""
            points = _timed_points_of_line(geometry, properties, number)
            if points:
                tracks.append(_Track(str(name), points))

    if not tracks:
        _note_skipped(len(features) - len(lone_points), "points", inquiry)
        return lone_points
    _note_skipped(len(features) - len(tracks), "lines", inquiry)
    return _points_with_track_names(tracks)


def _note_skipped(n_skipped: int, kind_used: str, inquiry: Inquiry) -> None:
    """Note how many features were not of the kind that was used, if there were any."""
    if n_skipped:
        inquiry.note(f"Skipped {counted(n_skipped, 'feature')} that are not {kind_used} with times.")


def _points_with_track_names(tracks: list[_Track]) -> list[NamedValues]:
    """List the points of all the tracks, with a column that tells the tracks apart."""
    names = distinct_names([track.name for track in tracks])
    points = []
    for name, track in zip(names, tracks, strict=True):
        points += [{"track": name} | point for point in track.points]
    return points


def _lone_point(geometry: JsonObject, properties: JsonObject, feature_id: object) -> NamedValues:
    """Return the record of a feature that is one point."""
    # The geometry is the position, whatever the properties repeat.
    others = {key: value for key, value in flattened(properties).items() if not _POSITION_KEY.match(key)}
    return {"feature id": feature_id} | others | _position_and_any_time(geometry["coordinates"])


def _position_and_any_time(coordinates: list[Any]) -> NamedValues:
    """Name the latitude and the longitude, and the Unix time that some programs put after them."""
    point = position_columns(coordinates)
    if len(coordinates) > 2:
        last = coordinates[-1]
        if isinstance(last, int | float) and last > _LEAST_UNIX_TIME_S:
            point[TIME] = last
    return point


def _timed_points_of_line(geometry: JsonObject, properties: JsonObject, number: int) -> list[NamedValues]:
    """List those points of a line that have a time. `number` is the feature's, for a message."""
    times = _listed_times(properties)
    positions = geometry["coordinates"]
    if geometry["type"] == "MultiLineString":
        # Its parts are joined into one track. Its times may be in parts too, or in one list.
        positions = _joined(positions)
        if times and isinstance(times[0], list):
            times = _joined(times)

    if not times:
        points = map(_position_and_any_time, positions)
        return [point for point in points if TIME in point]

    if len(times) != len(positions):
        raise InputError(f"feature {number} has {len(times)} times but {len(positions)} positions")
    pairs = zip(times, positions, strict=True)
    return [{TIME: time} | position_columns(coordinates) for time, coordinates in pairs]


def _listed_times(properties: JsonObject) -> list[Any]:
    """Find a line's list of times, among its properties or their "coordinateProperties". It may be empty."""
    all_properties = properties | (properties.get("coordinateProperties") or {})
    for key in _TIME_LIST_KEYS:
        times = all_properties.get(key)
        if isinstance(times, list):
            return times
    return []


def _joined(parts: list[list[Any]]) -> list[Any]:
    """Join several lists end to end."""
    return [item for part in parts for item in part]
