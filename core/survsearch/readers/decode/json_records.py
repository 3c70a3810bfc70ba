"""This module turns a JSON file into rows.

The file is either GeoJSON, whose features become the rows, or the reply of a service for buoys or forecasts.
In such a reply, the rows are the longest list of records, unless the planner chooses another.
"""

import re
from collections import Counter

from survsearch.errors import InputError
from survsearch.notation.encodings import parse_json
from survsearch.readers.decode.geojson import geojson_rows
from survsearch.readers.decode.json_lists import RecordList, record_lists
from survsearch.readers.decode.json_values import JsonObject, flattened, is_point_geometry
from survsearch.readers.decode.rows import NamedValues, Rows
from survsearch.readers.inquiry import Inquiry, same

# These match the names of flattened values, which are the keys that lead to them, joined by spaces.
_UNIT_OF_KEY = re.compile(r"\bunits (?P<key>\S+)$")  # properties meta units wind_speed
_NESTED_TIME_ZONE = re.compile(r" time_?zone$", re.IGNORECASE)  # location timeZone


def json_rows(text: str, inquiry: Inquiry) -> Rows:
    """Return the rows of a JSON file. Choices, and what is skipped, are kept in the inquiry."""
    document = _parse_document(text)
    if not isinstance(document, dict):
        return _rows_of_lists(record_lists(document), {}, inquiry)
    if str(document.get("format")).startswith("survsearch"):
        raise InputError("it is a SurvSearch file, which is opened, not imported")

    # A forecast may be dressed as GeoJSON: one feature, with a list of hours among its properties.
    forecast_lists = _lists_in_only_feature(document)
    if any(len(found.records) > 1 for found in forecast_lists):
        return _rows_of_lists(forecast_lists, flattened(document), inquiry)
    if document.get("type") == "FeatureCollection":
        return geojson_rows(document, inquiry)

    lists = record_lists(document)
    if document.get("type") == "Feature" and not lists:
        return geojson_rows(document, inquiry)
    return _rows_of_lists(lists, flattened(document), inquiry)


def _parse_document(text: str) -> object:
    """Parse JSON. A file that has one object on each line (JSON Lines) becomes a list of them."""
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) > 1 and all(line.startswith("{") and line.endswith("}") for line in lines):
        return [parse_json(line) for line in lines]
    return parse_json(text)


def _lists_in_only_feature(document: JsonObject) -> list[RecordList]:
    """Find the lists of records in the document's feature, if it has just one and that is a point."""
    features = document.get("features")
    if not isinstance(features, list) or len(features) != 1:
        return []
    feature = features[0]
    if not isinstance(feature, dict) or not is_point_geometry(feature.get("geometry")):
        return []
    return record_lists(feature)


def _rows_of_lists(lists: list[RecordList], metadata: NamedValues, inquiry: Inquiry) -> Rows:
    """Return the rows of the chosen lists. `metadata` is what the document says outside any list."""
    if not lists:
        raise InputError("it is JSON, but holds neither GeoJSON features nor a list of records")

    chosen_key = _choose_list(lists, inquiry)
    units = _stated_units(metadata)
    records = []
    for found in lists:
        if found.key == chosen_key:
            records += [_with_units_in_names(record, units) for record in found.records]
    return Rows.of_records(records, "record", inquiry, title=_zone_as_title(metadata))


def _choose_list(lists: list[RecordList], inquiry: Inquiry) -> str:
    """Return the key of the lists to read: the planner's answer, or else the one with the most records."""
    n_records_by_key = Counter[str]()
    for found in lists:
        n_records_by_key[found.key] += len(found.records)
    longest = max(n_records_by_key, key=lambda key: n_records_by_key[key])
    if len(n_records_by_key) == 1:
        return longest

    chosen = inquiry.decide("list", "List", same(*n_records_by_key), longest)
    inquiry.note(f"Read the list '{chosen}' alone, of {len(n_records_by_key)}.")
    return chosen


def _stated_units(metadata: NamedValues) -> NamedValues:
    """Collect the unit of each key from any object named "units", such as {"wind_speed": "m/s"}."""
    units = {}
    for name, unit in metadata.items():
        stated = _UNIT_OF_KEY.search(name)
        if stated:
            units[stated["key"]] = unit
    return units


def _with_units_in_names(record: NamedValues, units: NamedValues) -> NamedValues:
    """Add each stated unit to its column's name, as a table's header has it: "details wind_speed (m/s)"."""
    renamed = {}
    for name, value in record.items():
        _, _, last_key = name.rpartition(" ")
        if last_key in units:
            renamed[f"{name} ({units[last_key]})"] = value
        else:
            renamed[name] = value
    return renamed


def _zone_as_title(metadata: NamedValues) -> str:
    """Word the document's time zone as a title for the table, where the later stages look for one.

    Return "" if no nested object names a zone. One at the top is inherited by the records themselves.
    """
    for name, zone in metadata.items():
        if _NESTED_TIME_ZONE.search(name):
            return f"timezone: {zone}"
    return ""
