"""The table of units."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from survsearch import limits
from survsearch.allocation.availability import Availability
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.units import LAWS, PLATFORMS, Craft, CraftUnit, Unit, Window
from survsearch.errors import InputError
from survsearch.notation.numbers import exact
from survsearch.notation.times import format_iso, parse_time
from survsearch.operations import unit_edits
from survsearch.operations.tables.table import Column, Parse, Table, Write, amount, one_of, words
from survsearch.search.sweep_width import sweep_width

_LIMITS = {"cost": "cost", "effort": "effort"}
_LAWS = {key: key for key in LAWS}


def _setter(change: Callable[..., Unit]) -> Write:
    """change: takes a unit and a parsed value."""

    def write(case: Case, rows: list[int], values: list[object]) -> Case:
        changed = {row: change(case.units[row], value) for row, value in zip(rows, values, strict=True)}
        return unit_edits.replace_units(case, changed)

    return write


def _own(
    units: Sequence[Unit],
    field: str,
    title: str,
    measure: str,
    tip: str,
    parse: Parse,
    choices: Iterable[str] = (),
) -> Column:
    write = _setter(lambda unit, value: unit.changed(**{field: value}))
    return Column(title, measure, tip, lambda row: getattr(units[row], field), parse, write, tuple(choices))


def _of_craft(
    units: Sequence[CraftUnit], field: str, title: str, measure: str, tip: str, parse: Parse
) -> Column:
    def read(row: int) -> float:
        return getattr(units[row].craft, field)

    def stand_in(row: int) -> str:
        return f"{exact(read(row))} (default)" if field in units[row].craft.defaults else ""

    write = _setter(lambda unit, value: unit.with_craft(**{field: value}))
    return Column(title, measure, tip, read, parse, write, stand_in=stand_in)


def _retyped(unit: CraftUnit, platform: str) -> Unit:
    """Another type brings its own values for whatever was a default."""
    craft, preset = unit.craft, Craft.preset(platform)
    usual = {name: getattr(preset, name) for name in craft.defaults if name not in ("windows", "base")}
    return unit.with_craft(platform=platform, defaults=craft.defaults, **usual)


def _parse_windows(text: str, comma: bool) -> tuple[Window, ...]:
    pairs = [span.split(" to ") for span in text.split(";") if span.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(
            "write each window as '2026-12-12 08:00Z to 2026-12-12 10:30Z', with ; between windows"
        )
    return tuple(Window(start=parse_time(start), end=parse_time(end)) for start, end in pairs)


def _craft_columns(case: ChartedCase) -> list[Column]:
    units, first, available = case.units, case.objects[0], Availability(case)

    def usual_width(row: int) -> str:
        craft = units[row].craft
        if first.leeway in craft.day_width_nm:
            return ""
        by_day = replace(available.weather_on_arrival(units[row]), light="day")
        return f"{sweep_width(craft, first, by_day).nm:.2f} (table)"

    def with_width(unit: CraftUnit, width_nm: float | None) -> Unit:
        widths = unit.craft.day_width_nm | {first.leeway: width_nm}
        return unit.with_craft(day_width_nm={key: nm for key, nm in widths.items() if nm is not None})

    def with_windows(unit: CraftUnit, windows: tuple[Window, ...]) -> Unit:
        is_same = list(windows) == available.windows(unit)
        return unit if is_same else unit.with_craft(windows=windows, base=None)

    def windows_text(row: int) -> str:
        windows = available.windows(units[row])
        return "; ".join(f"{format_iso(window.start)} to {format_iso(window.end)}" for window in windows)

    of_craft = partial(_of_craft, units)
    return [
        Column(
            "Type",
            "",
            "It chooses the sweep-width table.",
            lambda row: PLATFORMS[units[row].craft.platform],
            one_of(PLATFORMS),
            _setter(_retyped),
            tuple(PLATFORMS.values()),
        ),
        replace(
            of_craft(
                "speed_kn", "Speed (V)", "knots", "Its speed while searching.", amount(0.5, 600, unit="knots")
            ),
            measure="knots",
        ),
        Column(
            "Sweep width (W)",
            "NM by day",
            f"For '{first.name}'. Leave it blank to use the tables.",
            lambda row: units[row].craft.day_width_nm.get(first.leeway),
            amount(0, 100, optional=True, unit="NM"),
            _setter(with_width),
            stand_in=usual_width,
            measure="NM",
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
            measure="UTC",
            brief=lambda row: "; ".join(
                f"{w.start:%d %H:%M} to {w.end:%H:%M}" for w in available.windows(units[row])
            ),
        ),
    ]


def _with_unit_count(case: Case, count: int) -> Case:
    limits.require_at_most(count, limits.MAX_UNITS, "units")
    case = unit_edits.remove_units(case, range(count, len(case.units)))
    while len(case.units) < count:
        case = unit_edits.add_unit(case)
    return case


def _searcher_columns(units: Sequence[Unit]) -> list[Column]:
    own, tip = partial(_own, units), "Whether its limit C0, under Periods, caps cost or effort."
    detection_tip = "Multiplies each cell's detection rate for this unit."
    return [
        own("limit_on", "Limit on", "", tip, one_of(_LIMITS), _LIMITS),
        own("detection_factor", "Detection (a)", "factor", detection_tip, amount()),
        own("cost_factor", "Cost (c)", "factor", "Multiplies each cell's cost for this unit.", amount()),
    ]


def units_table(case: Case) -> Table:
    own, law_tip = (
        partial(_own, case.units),
        "Exponential for normal conditions, inverse-cube for ideal ones.",
    )
    ceiling_tip = "The highest chance of a find that any effort can give in one period."
    step_tip = "Effort is then given only in whole multiples of this. Leave it blank for any amount."
    columns = [
        own("name", "Name", "", "Each unit needs a name of its own.", words),
        *(_searcher_columns(case.units) if isinstance(case, PaperCase) else _craft_columns(case)),
        own("law", "Law", "of detection", law_tip, one_of(_LAWS), _LAWS),
        replace(
            own("ceiling", "Ceiling", "0 to 1", ceiling_tip, amount(1e-6, 1, unit="of 1")), measure="of 1"
        ),
        own("effort_step", "Whole steps of", case.effort_unit, step_tip, amount(1e-6, optional=True)),
    ]
    return Table("Unit", len(case.units), columns, _with_unit_count)
