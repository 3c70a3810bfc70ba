"""The table of units."""

from collections.abc import Callable
from functools import partial
from typing import Any

from survsearch import limits
from survsearch.allocation.schedule import conditions_on_arrival, windows_of
from survsearch.case.case import Case
from survsearch.case.units import LAWS, PLATFORMS, Craft, Unit, Window
from survsearch.errors import InputError
from survsearch.notation.numbers import exact
from survsearch.notation.times import format_iso, parse_time
from survsearch.operations import unit_edits
from survsearch.operations.tables.table import Column, Parse, Table, amount, one_of, words
from survsearch.search.sweep_width import sweep_width

_LIMITS = {"cost": "cost", "effort": "effort"}
_LAWS = {key: key for key in LAWS}


def _setter(change: Callable[[Unit, Any], Unit]) -> Any:
    def write(case: Case, rows: list[int], values: list[Any]) -> Case:
        changed = {row: change(case.units[row], value) for row, value in zip(rows, values, strict=True)}
        return unit_edits.replace_units(case, changed)

    return write


def _own(case: Case, field: str, title: str, unit: str, tip: str, parse: Parse, **more: Any) -> Column:
    write = _setter(lambda each, value: each.changed(**{field: value}))
    return Column(title, unit, tip, lambda row: getattr(case.units[row], field), parse, write, **more)


def _of_craft(case: Case, field: str, title: str, unit: str, tip: str, parse: Parse) -> Column:
    def stand_in(row: int) -> str:
        craft = case.units[row].vehicle
        return f"{exact(getattr(craft, field))} (default)" if field in craft.defaults else ""

    write = _setter(lambda each, value: each.changed(craft=each.vehicle.changed(**{field: value})))
    return Column(
        title,
        unit,
        tip,
        lambda row: getattr(case.units[row].vehicle, field),
        parse,
        write,
        stand_in=stand_in,
    )


def _retyped(unit: Unit, platform: str) -> Unit:
    """Another type brings its own values for whatever was a default."""
    craft, preset = unit.vehicle, Craft.preset(platform)
    usual = {name: getattr(preset, name) for name in craft.defaults if name not in ("windows", "base")}
    return unit.changed(craft=craft.changed(platform=platform, defaults=craft.defaults, **usual))


def _parse_windows(text: str, comma: bool) -> tuple[Window, ...]:
    pairs = [each.split(" to ") for each in text.split(";") if each.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(
            "write each window as '2026-12-12 08:00Z to 2026-12-12 10:30Z', with ; between windows"
        )
    return tuple(Window(start=parse_time(start), end=parse_time(end)) for start, end in pairs)


def _craft_columns(case: Case) -> list[Column]:
    units, first = case.units, case.objects[0]

    def usual_width(row: int) -> str:
        craft = units[row].vehicle
        if first.leeway in craft.day_width_nm:
            return ""
        return f"{sweep_width(craft, first, conditions_on_arrival(case, craft), True).nm:.2f} (table)"

    def with_width(unit: Unit, width_nm: float | None) -> Unit:
        widths = {
            key: nm
            for key, nm in (unit.vehicle.day_width_nm | {first.leeway: width_nm}).items()
            if nm is not None
        }
        return unit.changed(craft=unit.vehicle.changed(day_width_nm=widths))

    def with_windows(unit: Unit, windows: tuple[Window, ...]) -> Unit:
        is_same = list(windows) == windows_of(unit.vehicle, case)
        return unit if is_same else unit.changed(craft=unit.vehicle.changed(windows=windows, base=None))

    def windows_text(row: int) -> str:
        return "; ".join(
            f"{format_iso(each.start)} to {format_iso(each.end)}"
            for each in windows_of(units[row].vehicle, case)
        )

    of_craft = partial(_of_craft, case)
    return [
        Column(
            "Type",
            "",
            "It chooses the sweep-width table.",
            lambda row: PLATFORMS[units[row].vehicle.platform],
            one_of(PLATFORMS),
            _setter(_retyped),
            tuple(PLATFORMS.values()),
        ),
        of_craft("speed_kn", "Speed (V)", "knots", "Its speed while searching.", amount(0.5, 600)),
        Column(
            "Sweep width (W)",
            "NM by day",
            f"For '{first.name}'. Leave it blank to use the tables.",
            lambda row: units[row].vehicle.day_width_nm.get(first.leeway),
            amount(0, 100, optional=True),
            _setter(with_width),
            stand_in=usual_width,
        ),
        of_craft(
            "risk_per_hour",
            "Risk (c)",
            "lives an hour",
            "The expected number of its crew lost in an hour on scene.",
            amount(),
        ),
        Column(
            "On scene",
            "UTC",
            "When it can search. Edit… makes these easier to type.",
            windows_text,
            _parse_windows,
            _setter(with_windows),
        ),
    ]


def _with_unit_count(case: Case, count: int) -> Case:
    limits.require_at_most(count, limits.MAX_UNITS, "units")
    case = unit_edits.remove_units(case, list(range(count, len(case.units))))
    while len(case.units) < count:
        case = unit_edits.add_unit(case)
    return case


def units_table(case: Case) -> Table:
    own, on_chart = partial(_own, case), bool(case.grid.chart)
    middle = (
        _craft_columns(case)
        if on_chart
        else [
            own(
                "limit_on",
                "Limit on",
                "",
                "Whether its limit C0, under Periods, caps cost or effort.",
                one_of(_LIMITS),
                choices=tuple(_LIMITS),
            ),
            own(
                "detection_factor",
                "Detection (a)",
                "factor",
                "Multiplies each cell's detection rate for this unit.",
                amount(),
            ),
            own("cost_factor", "Cost (c)", "factor", "Multiplies each cell's cost for this unit.", amount()),
        ]
    )
    columns = [
        own("name", "Name", "", "Each unit needs a name of its own.", words),
        *middle,
        own(
            "law",
            "Law",
            "of detection",
            "Exponential for normal conditions, inverse-cube for ideal ones.",
            one_of(_LAWS),
            choices=tuple(_LAWS),
        ),
        own(
            "ceiling",
            "Ceiling",
            "0 to 1",
            "The highest chance of a find that any effort can give in one period.",
            amount(1e-6, 1),
        ),
        own(
            "effort_step",
            "Whole steps of",
            "hours" if on_chart else "effort",
            "Leave it blank for any amount of effort.",
            amount(1e-6, optional=True),
        ),
    ]
    return Table("Unit", len(case.units), columns, _with_unit_count)
