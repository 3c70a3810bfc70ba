"""The points of GeoJSON, and the lists of records that buoys' and forecasters' services send."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from survsearch.errors import InputError
from survsearch.notation.encodings import parse_json
from survsearch.notation.numbers import counted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.markup import TIME, Point, east_north, own_names
from survsearch.readers.decode.rows import Rows
from survsearch.readers.inquiry import Inquiry, same

_TIME_LISTS = ("coordTimes", "times", "time", "timestamps", "datetimes")
_MOST_DEPTH = 6


def json_rows(text: str, inquiry: Inquiry) -> Rows:
    lines = [line for line in text.splitlines() if line.strip()]
    is_one_to_a_line = len(lines) > 1 and all(line.startswith("{") and line.endswith("}") for line in lines)
    document = [parse_json(line) for line in lines] if is_one_to_a_line else parse_json(text)
    if isinstance(document, dict) and str(document.get("format")).startswith("survsearch"):
        raise InputError("it is a SurvSearch file, which is opened, not imported")
    lists = list(_lists(document, {}, "", _MOST_DEPTH))
    kind = document.get("type") if isinstance(document, dict) else None
    features = document.get("features") if isinstance(document, dict) else None
    # Forecasters send one feature, with the hours among its properties.
    lone = features[0] if isinstance(features, list) and len(features) == 1 else None
    hours = list(_lists(lone, {}, "", _MOST_DEPTH)) if _is_point(lone) else []
    if any(len(records) > 1 for _, records in hours):
        kind, lists = "Feature", hours
    if isinstance(document, dict) and (kind == "FeatureCollection" or (kind == "Feature" and not lists)):
        try:
            points = list(_points(document.get("features", [document]), inquiry))
        except (AttributeError, TypeError, KeyError):
            raise InputError("its GeoJSON features are damaged") from None
        if not points:
            raise InputError("it holds no position with a time")
        return Rows.of_records(points, "point")
    if not lists:
        raise InputError("it is JSON, but holds neither GeoJSON features nor a list of records")
    places = Counter[str]()
    for place, records in lists:
        places[place] += len(records)
    longest = places.most_common(1)[0][0]
    chosen = longest if len(places) == 1 else inquiry.decide("list", "List", same(*places), longest)
    if len(places) > 1:
        inquiry.note(f"Read the list '{chosen}' alone, of {len(places)}.")
    about = _plain_values(document) if isinstance(document, dict) else {}
    units = {key.split()[-1]: unit for key, unit in about.items() if re.search(r"\bunits \S+$", key)}
    zones = [f"timezone: {zone}" for key, zone in about.items() if re.search(r" time_?zone$", key, re.I)]
    records = [record for place, records in lists if place == chosen for record in records]
    return Rows.of_records([_with_units(record, units) for record in records], "record", "; ".join(zones[:1]))


def _with_units(record: Point, units: Point) -> Point:
    return {
        f"{key} ({units[name]})" if (name := key.rpartition(" ")[2]) in units else key: value
        for key, value in record.items()
    }


def _plain_values(record: dict[str, Any], lead: str = "") -> Point:
    values: Point = {lead + key: value for key, value in record.items() if not isinstance(value, list | dict)}
    for key, inner in record.items() if lead.count(" ") < _MOST_DEPTH else ():
        if isinstance(inner, dict) and inner.get("type") == "Point":
            values |= east_north(inner.get("coordinates"))
        elif isinstance(inner, dict) and (speed := _speed_in(inner)):
            values[lead + key] = speed
        elif isinstance(inner, dict):
            values |= _plain_values(inner, f"{lead}{key} ")
    return values


def _is_point(feature: object) -> bool:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    return isinstance(geometry, dict) and geometry.get("type") == "Point"


def _speed_in(measure: dict[str, Any]) -> str:
    """Of {"value": 16, "unitCode": "wmoUnit:km_h-1"}, "16 km/h"."""
    numbers = [key for key, value in measure.items() if isinstance(value, int | float)]
    units = (
        str(unit) for key, unit in measure.items() if key.lower() in ("unit", "units", "unitcode", "uom")
    )
    unit = meaning(next(units, "").rpartition(":")[2], "speed")
    return f"{measure['value']} {unit}" if unit and numbers == ["value"] else ""


def _lists(node: object, about: Point, place: str, depth: int) -> Iterator[tuple[str, list[Point]]]:
    """Each list of records, with where it is. A record inherits the names and zones of what holds it."""
    if isinstance(node, list) and depth:
        records = [record for record in node if isinstance(record, dict)]
        inner = [found for record in records for found in _lists(record, about, place, depth - 1)]
        if inner and sum(len(found) for _, found in inner) > len(records):
            yield from inner
        elif records:
            yield place, [about | _plain_values(record) for record in records]
    elif isinstance(node, dict) and depth:
        own = {key: value for key, value in node.items() if not isinstance(value, list | dict)}
        about = about | {
            key: value for key, value in own.items() if re.search("id$|name|zone|offset|unit", key, re.I)
        }
        if isinstance(node.get("columnNames"), list) and isinstance(node.get("rows"), list):  # ERDDAP
            units = node["columnUnits"] if isinstance(node.get("columnUnits"), list) else []
            names = [
                f"{name} ({unit})" if unit else str(name)
                for name, unit in zip_longest(node["columnNames"], units)
            ]
            yield (
                place,
                [dict(zip(names, row, strict=False)) for row in node["rows"] if isinstance(row, list)],
            )
        for key, child in node.items():
            if isinstance(child, dict) and len(columns := _columns(child, node.get(f"{key}_units"))) > 1:
                yield (
                    key,
                    [
                        about | dict(zip(columns, row, strict=True))
                        for row in zip(*columns.values(), strict=True)
                    ],
                )
            else:
                yield from _lists(child, about, key, depth - 1)


def _columns(node: dict[str, Any], units: object) -> dict[str, list[object]]:
    """Lists of plain values, all of one length."""
    lists = {key: value for key, value in node.items() if isinstance(value, list) and value}
    if len({len(value) for value in lists.values()}) != 1 or any(
        isinstance(v[0], list | dict) for v in lists.values()
    ):
        return {}
    named = units if isinstance(units, dict) else {}
    return {f"{key} ({named[key]})" if key in named else key: value for key, value in lists.items()}


def _points(features: list[dict[str, Any]], inquiry: Inquiry) -> Iterator[Point]:
    lines, points = [], []
    for number, feature in enumerate(features, 1):
        geometry, properties = feature.get("geometry") or {}, feature.get("properties") or {}
        if geometry.get("type") == "Point":
            # The geometry is the position, whatever the properties repeat.
            rest = {
                k: v
                for k, v in _plain_values(properties).items()
                if not re.match("lat|lon|lng|[xy]$", k, re.I)
            }
            points.append({"feature id": feature.get("id")} | rest | _timed(geometry["coordinates"]))
        elif geometry.get("type") in ("LineString", "MultiLineString", "MultiPoint"):
            name = properties.get("name") or properties.get("title") or feature.get("id") or ""
            if line := _line(geometry, properties | (properties.get("coordinateProperties") or {}), number):
                lines.append((str(name), line))
    if n_skipped := len(features) - len(lines or points):
        inquiry.note(
            f"Skipped {counted(n_skipped, 'feature')} that are not {'lines' if lines else 'points'} "
            "with times."
        )
    for name, (_, line) in zip(own_names([name for name, _ in lines]), lines, strict=True):
        yield from ({"track": name} | point for point in line)
    yield from () if lines else points


def _timed(place: list[Any]) -> Point:
    """Some programs put a Unix time after the height."""
    has_time = len(place) > 2 and isinstance(place[-1], int | float) and place[-1] > 1e8
    return east_north(place) | ({TIME: place[-1]} if has_time else {})


def _line(geometry: dict[str, Any], properties: dict[str, Any], number: int) -> list[Point]:
    times = next((properties[key] for key in _TIME_LISTS if isinstance(properties.get(key), list)), None)
    places = geometry["coordinates"]
    if geometry["type"] == "MultiLineString":
        places = [place for line in places for place in line]
        times = [time for line in times for time in line] if times and isinstance(times[0], list) else times
    if not times:
        return [point for place in places if TIME in (point := _timed(place))]
    if len(times) != len(places):
        raise InputError(f"feature {number} has {len(times)} times but {len(places)} positions")
    return [{TIME: time} | east_north(place) for time, place in zip(times, places, strict=True)]
