"""The table of units, with a row for each.

Every unit has a name and a law of detection. On a plain grid it also has factors on the cells' rates. On a
chart it has a craft, with a type, a speed, a sweep width, a cost and times on scene.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from survsearch import limits
from survsearch.allocation.availability import Availability
from survsearch.arrays import Floats
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.units import LAWS, PLATFORMS, Craft, CraftUnit, Unit, Window
from survsearch.errors import InputError
from survsearch.notation.odds import format_odds, parse_odds
from survsearch.notation.times import format_iso, parse_time
from survsearch.operations import unit_edits
from survsearch.operations.tables.cell_parsers import amount, one_of, parse_name, share
from survsearch.operations.tables.table import Column, StandIn, Table, Write
from survsearch.search.sweep_width import sweep_width

# These choices are shown by their keys.
_KINDS_OF_LIMIT = {"cost": "cost", "effort": "effort"}
_LAWS = {key: key for key in LAWS}

# The ranges that a unit's own record allows. They are checked here too, to name the cell that is at fault.
_LEAST_SPEED_KN = 0.5
_MOST_SPEED_KN = 600
_MOST_SWEEP_WIDTH_NM = 100
_JUST_ABOVE_ZERO = 1e-6

_TABLE_WIDTH_DECIMALS = 2  # of a sweep width from the published tables, in NM

# Where a unit is, and when, does not follow from its type.
_FIELDS_KEPT_ON_RETYPING = ("windows", "base")


def units_table(case: Case) -> Table:
    """Return the table of a case's units. Rows can be added to it."""
    units = case.units
    name = Column(
        title="Name",
        unit="",
        tip="Each unit needs a name of its own.",
        read=_field_reader(units, "name"),
        parse=parse_name,
        write=_field_writer("name"),
        is_text=True,
    )
    of_its_kind = _paper_columns(case) if isinstance(case, PaperCase) else _craft_columns(case)
    columns = [name, *of_its_kind, *_detection_columns(case)]
    return Table("Unit", len(units), columns, resize=_with_unit_count)


def _with_unit_count(case: Case, count: int) -> Case:
    """Drop or add units at the end, until there are so many."""
    limits.require_at_most(count, limits.MAX_UNITS, "units")
    case = unit_edits.remove_units(case, range(count, len(case.units)))
    while len(case.units) < count:
        case = unit_edits.add_unit(case)
    return case


# Reading and writing


def _unit_writer(change: Callable[[Any, Any], Unit]) -> Write:
    """Make the function that writes a column. `change` takes a unit and a value, and returns a new unit."""

    def write(case: Case, rows: list[int], values: list[object]) -> Case:
        changed_units = {row: change(case.units[row], value) for row, value in zip(rows, values, strict=True)}
        return unit_edits.replace_units(case, changed_units)

    return write


def _field_reader(units: Sequence[Unit], field: str) -> Callable[[int], object]:
    """Make the function that reads one of a unit's own fields in a row."""
    return lambda row: getattr(units[row], field)


def _field_writer(field: str) -> Write:
    """Make the function that writes one of a unit's own fields."""
    return _unit_writer(lambda unit, value: unit.changed(**{field: value}))


def _craft_field_writer(field: str) -> Write:
    """Make the function that writes one field of a unit's craft."""
    return _unit_writer(lambda unit, value: unit.with_craft(**{field: value}))


def _numbers(values: Iterable[float | None]) -> Floats:
    """Return the values that are not blank, as an array."""
    return np.array([value for value in values if value is not None], float)


def _default_marker(units: Sequence[CraftUnit], field: str) -> Callable[[int], StandIn | None]:
    """Make the stand-in for a field of the craft. It marks a value that came with the craft's type."""

    def stand_in(row: int) -> StandIn | None:
        craft = units[row].craft
        if field not in craft.defaults:
            return None
        return StandIn(getattr(craft, field), "default")

    return stand_in


# Every unit


def _detection_columns(case: Case) -> list[Column]:
    """Return the columns that say how a unit's effort becomes a chance of a find."""
    law = Column(
        title="Law",
        unit="of detection",
        tip="Exponential for normal conditions, inverse-cube for ideal ones.",
        read=_field_reader(case.units, "law"),
        parse=one_of(_LAWS),
        write=_field_writer("law"),
        choices=tuple(_LAWS),
        is_text=True,
    )
    ceiling = Column(
        title="Ceiling",
        unit="0 to 1",
        tip="The highest chance of a find that any effort can give in one period.",
        read=_field_reader(case.units, "ceiling"),
        parse=_parse_ceiling,
        write=_field_writer("ceiling"),
        measure="of 1",
        heading="Ceiling\nof a find",
        numbers=_numbers(unit.ceiling for unit in case.units),
        is_chance=True,
    )
    step = Column(
        title="Whole steps of",
        unit=case.effort_unit,
        tip="Effort is then given only in whole multiples of this. Leave it blank for any amount.",
        read=_field_reader(case.units, "effort_step"),
        parse=amount(_JUST_ABOVE_ZERO, optional=True),
        write=_field_writer("effort_step"),
        numbers=_numbers(unit.effort_step for unit in case.units),
    )
    return [law, ceiling, step]


def _parse_ceiling(text: str, comma: bool) -> object:
    """Read a chance that is above 0."""
    ceiling = share(most=1)(text, comma)
    if not ceiling:
        raise InputError("a ceiling must be above 0")
    return ceiling


# On a plain grid


def _paper_columns(case: PaperCase) -> list[Column]:
    """Return the columns that only a unit on a plain grid has."""
    limit_on = Column(
        title="Limit on",
        unit="",
        tip="Whether its limit C0, under Periods, caps cost or effort.",
        read=_field_reader(case.units, "limit_on"),
        parse=one_of(_KINDS_OF_LIMIT),
        write=_field_writer("limit_on"),
        choices=tuple(_KINDS_OF_LIMIT),
        is_text=True,
    )
    detection = Column(
        title="Detection (a)",
        unit="factor",
        tip="Multiplies each cell's detection rate for this unit.",
        read=_field_reader(case.units, "detection_factor"),
        parse=amount(),
        write=_field_writer("detection_factor"),
        numbers=_numbers(unit.detection_factor for unit in case.units),
    )
    cost = Column(
        title="Cost (c)",
        unit="factor",
        tip="Multiplies each cell's cost for this unit.",
        read=_field_reader(case.units, "cost_factor"),
        parse=amount(),
        write=_field_writer("cost_factor"),
        numbers=_numbers(unit.cost_factor for unit in case.units),
    )
    return [limit_on, detection, cost]


# On a chart


def _craft_columns(case: ChartedCase) -> list[Column]:
    """Return the columns that only a unit on a chart has."""
    units = case.units
    available = Availability(case)
    craft_type = Column(
        title="Type",
        unit="",
        tip="It chooses the sweep-width table.",
        read=lambda row: PLATFORMS[units[row].craft.platform],
        parse=one_of(PLATFORMS),
        write=_unit_writer(_retyped),
        choices=tuple(PLATFORMS.values()),
        is_text=True,
    )
    speed = Column(
        title="Speed (V)",
        unit="knots",
        tip="Its speed while searching.",
        read=lambda row: units[row].craft.speed_kn,
        parse=amount(_LEAST_SPEED_KN, _MOST_SPEED_KN, unit="knots"),
        write=_craft_field_writer("speed_kn"),
        numbers=_numbers(unit.craft.speed_kn for unit in units),
        measure="knots",
        stand_in=_default_marker(units, "speed_kn"),
    )
    cost = Column(
        title="Risk (c)",  # files have had this heading since the first release
        unit="lives an hour",
        heading="Worth sending for (c)\na life an hour",
        tip="The cost of an hour in fair weather by day: risk to its crew, and absence from other calls.",
        read=lambda row: units[row].craft.risk_per_hour,
        brief=lambda row: format_odds(units[row].craft.risk_per_hour),
        parse=lambda text, comma: parse_odds(text, comma=comma),
        write=_craft_field_writer("risk_per_hour"),
        is_text=True,
        stand_in=_default_marker(units, "risk_per_hour"),
    )
    return [craft_type, speed, _sweep_width_column(case, available), cost, _on_scene_column(units, available)]


def _retyped(unit: CraftUnit, platform: str) -> Unit:
    """Give a unit another type of craft, which brings its own values for whatever was a default."""
    defaults = unit.craft.defaults
    preset = Craft.preset(platform)
    usual_values = {name: getattr(preset, name) for name in defaults if name not in _FIELDS_KEPT_ON_RETYPING}
    return unit.with_craft(platform=platform, defaults=defaults, **usual_values)


def _sweep_width_column(case: ChartedCase, available: Availability) -> Column:
    """Return the column of sweep widths by day, for the case's first search object.

    It is blank for a unit that takes its width from the published tables, and that width is its stand-in.
    """
    units = case.units
    first_object = case.objects[0]
    object_key = first_object.leeway

    def width_from_tables(unit: CraftUnit) -> float:
        weather_by_day = replace(available.weather_on_arrival(unit), light="day")
        width = sweep_width(unit.craft, first_object, weather_by_day)
        return round(float(width.nm), _TABLE_WIDTH_DECIMALS)

    def width_in_force(unit: CraftUnit) -> float:
        if object_key in unit.craft.day_width_nm:
            return unit.craft.day_width_nm[object_key]
        return width_from_tables(unit)

    widths_in_force_nm = _numbers(width_in_force(unit) for unit in units)

    def stand_in(row: int) -> StandIn | None:
        if object_key in units[row].craft.day_width_nm:
            return None
        return StandIn(widths_in_force_nm.item(row), "table")

    def with_width(unit: CraftUnit, width_nm: float | None) -> Unit:
        widths_nm = dict(unit.craft.day_width_nm)
        if width_nm is None:
            widths_nm.pop(object_key, None)
        else:
            widths_nm[object_key] = width_nm
        return unit.with_craft(day_width_nm=widths_nm)

    return Column(
        title="Sweep width (W)",
        unit="NM by day",
        tip=f"For '{first_object.name}'. Leave it blank to use the tables.",
        read=lambda row: units[row].craft.day_width_nm.get(object_key),
        parse=amount(0, _MOST_SWEEP_WIDTH_NM, optional=True, unit="NM"),
        write=_unit_writer(with_width),
        measure="NM",
        numbers=widths_in_force_nm,
        stand_in=stand_in,
    )


def _on_scene_column(units: Sequence[CraftUnit], available: Availability) -> Column:
    """Return the column of the windows in which each unit can search, whether typed or flown from a base."""

    def in_full(row: int) -> str:
        windows = available.windows(units[row])
        return "; ".join(f"{format_iso(window.start)} to {format_iso(window.end)}" for window in windows)

    def in_brief(row: int) -> str:
        windows = available.windows(units[row])
        return "; ".join(f"{window.start:%d %H:%M} to {window.end:%H:%M}" for window in windows)

    def with_windows(unit: CraftUnit, windows: tuple[Window, ...]) -> Unit:
        # Typed windows take the place of a base. A unit keeps its base if its own windows are read back.
        if list(windows) == available.windows(unit):
            return unit
        return unit.with_craft(windows=windows, base=None)

    return Column(
        title="On scene",
        unit="UTC",
        tip="When it can search. Edit… makes these easier to type.",
        read=in_full,
        parse=_parse_windows,
        write=_unit_writer(with_windows),
        measure="UTC",
        brief=in_brief,
        is_text=True,
    )


def _parse_windows(text: str, comma: bool) -> tuple[Window, ...]:
    """Read spans of time, each written "start to end", with semicolons between them."""
    spans = [span.split(" to ") for span in text.split(";") if span.strip()]
    if any(len(times) != 2 for times in spans):
        raise InputError(
            "write each window as '2026-12-12 08:00Z to 2026-12-12 10:30Z', with ; between windows"
        )
    return tuple(Window(start=parse_time(start), end=parse_time(end)) for start, end in spans)
