"""Reads the water temperature, the wave height and the visibility from a table of wind or current."""

import re

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.condition_series import CONDITION_WORDS, ConditionName, ConditionSeries
from survsearch.errors import InputError
from survsearch.readers.convert.condition_values import in_case_units, series_of
from survsearch.readers.decode.field import Region
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.condition_names import condition_named, unit_in
from survsearch.readers.identify.roles import is_missing
from survsearch.readers.identify.sheet import sheet_of
from survsearch.readers.inquiry import Inquiry

_NUMBER_AND_UNIT = re.compile(r"[<>]? ?(?P<number>-?\d+([.,]\d+)?)(?P<unit>\D*)")
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d00\b)")  # as in "10,000"
# Buoys' archives write 99 for no value. Airfields write 9999 for a visibility of 10 km or more.
_BUOY_BLANK = re.compile(r"99(\.0+)?")
_AIRFIELD_CLEAR = "9999"


def table_conditions(
    columns: Columns, time_s: Floats, source: str, region: Region | None, inquiry: Inquiry
) -> dict[int, ConditionSeries]:
    """Return the conditions in a table, by the index of their column. `time_s` has one time for each row."""
    layout = columns.sheet.layout
    names = {}
    for column, header in enumerate(layout.headers):
        name = condition_named(header)
        if name and column not in columns.places.values():
            names[column] = name
    if not names:
        return {}

    # The table is read again for these columns, and only the rows that the flow kept are taken.
    sheet = sheet_of(layout, [*columns.places.values(), *names], Inquiry())
    found: dict[int, ConditionSeries] = {}
    for column, name in names.items():
        if any(series.name == name for series in found.values()):
            continue
        by_row = dict(zip(sheet.row_numbers, sheet.columns[column], strict=True))
        cells = [by_row[number] for number in columns.sheet.row_numbers]
        if all(is_missing(cell) and cell != _AIRFIELD_CLEAR for cell in cells):
            continue
        header = layout.headers[column]
        try:
            found[column] = series_of(name, source, time_s, _values_of(name, header, cells), region)
        except InputError as fault:
            inquiry.note(f"The {CONDITION_WORDS[name]} in '{header:.40}' was not used: {fault}.")
    return found


def _values_of(name: ConditionName, header: str, cells: list[str]) -> Floats:
    """Return a column's values in the case's units, (rows,). A cell's own unit overrules the header's."""
    header_unit = unit_in(header)
    numbers = np.full(len(cells), np.nan)
    units = np.full(len(cells), "", object)
    for row, cell in enumerate(cells):
        parts = _NUMBER_AND_UNIT.fullmatch(cell.replace("−", "-"))
        is_clear_air = name == "visibility_nm" and cell == _AIRFIELD_CLEAR and header_unit == "m"
        is_blank = is_missing(cell) or _BUOY_BLANK.fullmatch(cell)
        if parts and (is_clear_air or not is_blank):
            units[row] = unit_in(parts["unit"]) or header_unit
            number = parts["number"]
            if name == "visibility_nm" and units[row] == "m":
                number = _THOUSANDS_COMMA.sub("", number)
            numbers[row] = float(number.replace(",", "."))

    values = np.full(len(cells), np.nan)
    for unit in set(units[np.isfinite(numbers)]):
        has_unit = units == unit
        values[has_unit] = in_case_units(name, numbers[has_unit], unit)
    return values
