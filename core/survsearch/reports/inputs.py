"""A case's inputs in words, with their sources. What nobody entered is marked as a default."""

from collections.abc import Iterator

import numpy as np

from survsearch.allocation.schedule import conditions_during, conditions_on_arrival, datum_at, windows_of
from survsearch.case.case import Case
from survsearch.case.objects import FLOTATIONS, LIGHTS, SearchObject, survival_of
from survsearch.case.units import LAWS, PLATFORMS, Unit
from survsearch.notation.numbers import counted, percent
from survsearch.notation.times import format_group
from survsearch.record import Record
from survsearch.search.sweep_width import sweep_width

SOURCES = (
    "Method: Iida et al., J. Operations Research Society of Japan 41(2), 1998.",
    "Sweep widths: US National SAR Supplement, 2000, appendix G; merchant vessels second-hand from IAMSAR.",
    "Leeway: Leeway Divergence, US Coast Guard R&D Center, 1999, table 4-1.",
    "Forecast error and the useful share of speed: the published defaults of SAROPS.",
    "Assumptions: a constant death rate, each unit's risk per hour, and a worth of 1 for a life.",
)
Line = tuple[str, str]


def _marked(record: Record, field: str, text: str) -> str:
    return f"{text} (default)" if field in getattr(record, "defaults", ()) else text


def _range(values: np.ndarray) -> str:
    low, high = values.min(), values.max()
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def defaults_in_use(case: Case) -> list[str]:
    """The groups of inputs that still hold a value that nobody entered."""
    conditions = set(case.conditions.defaults) - ({"wind_kn"} if case.incident else set())
    groups = {
        "the search object": any("leeway" in each.defaults for each in case.objects),
        "the conditions": case.grid.chart and conditions,
        "on-scene times": any(
            u.craft and ("base" if u.craft.base else "windows") in u.craft.defaults for u in case.units
        ),
        "units' speeds or risks": any(
            u.craft and {"speed_kn", "risk_per_hour"} & {*u.craft.defaults} for u in case.units
        ),
    }
    return [name for name, in_use in groups.items() if in_use]


def drift_lines(case: Case) -> Iterator[Line]:
    if incident := case.incident:
        total = sum(each.weight for each in incident.origins)
        for each in incident.origins:
            share = f", weight {percent(each.weight / total)}" if len(incident.origins) > 1 else ""
            yield "Last known", f"{each}{share}"
        now = case.now or incident.start
        for forcing, named in ((incident.wind, "from"), (incident.current, "toward")):
            reading = f"{named} {forcing.reading_at(now, *datum_at(case, now))} at {format_group(now)}; "
            yield forcing.kind.title(), reading * bool(len(forcing.times_s())) + str(forcing)
    elif case.sampled:
        yield "Tracks", case.sampled.source


def situation_lines(case: Case) -> Iterator[Line]:
    yield from drift_lines(case)
    for each in case.objects:
        yield "Search object", _object_text(case, each)
    if chart := case.grid.chart:
        weather = conditions_during(case, chart.start, chart.start)
        parts = {
            "visibility_nm": f"visibility {weather.visibility_nm:g} NM",
            "sea_height_m": f"sea {weather.sea_height_m:g} m",
            "water_temperature_c": f"water {weather.water_temperature_c:g} °C",
        } | ({} if case.incident else {"wind_kn": f"wind {weather.wind_kn:g} kn"})
        yield "Conditions", ", ".join(_marked(weather, field, text) for field, text in parts.items())


def _object_text(case: Case, each: SearchObject) -> str:
    survival, total = survival_of(each, case.conditions), sum(o.weight for o in case.objects)
    return (
        _marked(each, "leeway", each.name)
        + (f", weight {percent(each.weight / (total or 1))}" if len(case.objects) > 1 else "")
        + f". {_marked(each, 'flotation', FLOTATIONS[each.flotation])}. Lights: {LIGHTS[each.light].lower()}."
        + f" 50 % survive {survival.half_life_h:.3g} h ({survival.source})."
    )


def model_lines(case: Case) -> Iterator[Line]:
    grid, cells, chart = case.grid, case.cells, case.grid.chart
    yield "Grid", f"{grid.rows} × {grid.columns} cells" + (f" of {chart.cell_size_nm:g} NM" if chart else "")
    length = f" of {chart.period_minutes} minutes" if chart else ""
    yield "Periods", f"{grid.n_periods}{length}; the search may start in period {case.first_period}"
    yield "Paths", f"{len(case.drawn):,} drawn, {case.n_paths - len(case.drawn):,} sampled"
    if incident := case.incident:
        yield (
            "Drift",
            f"seed {incident.seed}, forecast error: {incident.forecast_error.replace('-', ' ')}, "
            f"{incident.jibes_per_hour:g} changes of side an hour",
        )
    yield "Worth of a find (R)", _range(case.value)
    for name, values in {"Detection": cells.detection, "Death": cells.death, "Cost": cells.cost}.items():
        if not chart or (values != 1).any():
            yield f"{name} {'factor' if chart else 'rate'}", _range(values)
    if cells.closed.any():
        yield "Closed to search", counted(int(cells.closed.sum()), "cell")
    for unit in case.units:
        yield unit.name, _unit_text(case, unit)


def unit_lines(case: Case, unit: Unit) -> Iterator[Line]:
    """For a unit on a chart, with the working of its sweep widths as it first comes on scene."""
    yield unit.name, _unit_text(case, unit)
    conditions = conditions_on_arrival(case, unit.vehicle)
    for each in case.objects:
        for part in ("day", "night"):
            which = f", {each.name}" if len(case.objects) > 1 else ""
            yield (
                f"Sweep width by {part}{which}",
                sweep_width(unit.vehicle, each, conditions, part == "day").working,
            )


def _unit_text(case: Case, unit: Unit) -> str:
    if craft := unit.craft:
        windows = "; ".join(map(str, windows_of(craft, case))) or "never"
        parts = [
            PLATFORMS[craft.platform],
            _marked(craft, "speed_kn", f"{craft.speed_kn:g} kn"),
            _marked(craft, "risk_per_hour", f"risk {craft.risk_per_hour:g} an hour"),
            _marked(craft, "base" if craft.base else "windows", f"on scene {windows}"),
        ]
    else:
        parts = [
            f"limit on {unit.limit_on} {_range(unit.limit)}",
            f"a × {unit.detection_factor:g}",
            f"c × {unit.cost_factor:g}",
        ]
    parts.append(f"{LAWS[unit.law].partition(' ')[0].lower()} law")
    parts += [f"ceiling {unit.ceiling:g}"] * (unit.ceiling < 1)
    parts += [f"effort in steps of {unit.effort_step}"] * bool(unit.effort_step)
    return ", ".join(parts)
