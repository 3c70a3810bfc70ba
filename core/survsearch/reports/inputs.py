"""The incident, the weather and the units in words. A value that nobody entered is marked as a default."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.later_objects import first_objects
from survsearch.case.objects import FLOTATIONS, LIGHTS, SearchObject
from survsearch.case.units import PLATFORMS, SENSORS, CraftUnit, Unit
from survsearch.drift.flows.pair import Flows
from survsearch.drift.incident import SHORES, Incident
from survsearch.drift.tides.noaa import CURRENTS_NOTICE
from survsearch.notation.numbers import chance, rough, significant
from survsearch.notation.odds import format_odds
from survsearch.notation.times import format_group
from survsearch.record import Record
from survsearch.reports.condition_sources import origin_of, supplied_in_words
from survsearch.reports.error_level import level_in_words, move_by_datum_buoys
from survsearch.reports.object_changes import change_sentence, paths_that_stay_put
from survsearch.reports.paper import Line
from survsearch.reports.start_lines import start_lines
from survsearch.search.scene import Scene
from survsearch.search.survival import survival_of
from survsearch.search.survival_lives import first_sea_m
from survsearch.search.sweep_width import sweep_width
from survsearch.sorties.zone_words import zone_terms

METHOD_SOURCE = "Method: Iida et al., J. Operations Research Society of Japan 41(2), 1998."
SOURCES = (
    METHOD_SOURCE,
    "Sweep widths: US National SAR Supplement, 2000, appendix G; merchant vessels second-hand from IAMSAR.",
    "Leeway: Leeway Divergence, US Coast Guard R&D Center, 1999; newer objects second-hand from SAROPS.",
    "Wind error, lateral range curves and the useful share of speed: as published for SAROPS.",
    "Current error: fitted to drifting buoys of NOAA's Global Drifter Program and ESA's 2025 ocean course.",
    CURRENTS_NOTICE,
    "Cost of an hour: the US Coast Guard's rates of 2008 for a helicopter and a lifeboat; the rest assumed.",
    "Assumptions: the shape of the survival curves, and that the missing persons stay together.",
)

# How each field of the conditions is written.
_CONDITION_FORMATS = {
    "visibility_nm": "visibility {:g} NM",
    "sea_height_m": "sea {:g} m",
    "water_temperature_c": "water {:g} °C",
    "wind_kn": "wind {:g} kn",
}


def situation_lines(case: ChartedCase) -> Iterator[Line]:
    """Yield where the paths come from, what is searched for, and the conditions on scene."""
    scene = Scene.of(case)
    flows = case.flows
    if case.incident and flows:
        yield from start_lines(case)
        yield from _flow_lines(case, flows, scene)
        yield from _drift_lines(case, case.incident)
    elif case.sampled:
        yield Line("Tracks", case.sampled.source)

    for place in range(len(case.objects)):
        yield Line("Search object", _object_text(case, place))
    if paths_that_stay_put(case):
        yield Line("Changes", paths_that_stay_put(case))

    yield Line("Conditions", _first_conditions_text(case, scene))
    for title, text in supplied_in_words(case):
        yield Line(title, text)
    for change in sorted(scene.conditions.changes, key=lambda change: change.time):
        yield Line(f"From {format_group(change.time)}", conditions_in_words(change.given))
    for zone in case.zones:
        yield Line("Zone", f"{zone.name}: {zone_terms(zone)}")


def _flow_lines(case: ChartedCase, flows: Flows, scene: Scene) -> Iterator[Line]:
    """Yield the wind and the current that apply now. One that varies is led by its reading at the datum."""
    now = case.planned_from
    for series, direction_word in ((flows.wind, "from"), (flows.current, "toward")):
        forcing = series.at(now.timestamp())
        text = str(forcing)
        varies_in_time = len(forcing.times_s()) > 0
        if forcing.has_tide:
            varies_in_time = forcing.is_known_at(scene.datum_at(now))
        if varies_in_time:
            reading = forcing.reading_at(now, *scene.datum_at(now))
            text = f"{direction_word} {reading} at {format_group(now)}; {text}"
        yield Line(forcing.kind.title(), text)


def _drift_lines(case: ChartedCase, incident: Incident) -> Iterator[Line]:
    """Yield the error that the drift allows for and, if any path strands, what the shore does to it."""
    if case.sampled and case.sampled.is_too_sure:
        yield Line("Drift error", "too small: from an earlier SurvSearch")
    else:
        words = f"{level_in_words(incident.forecast_error)} {move_by_datum_buoys(case)}"
        yield Line("Drift error", words.strip())

    if case.sampled and np.isfinite(case.sampled.stranded_s).any():
        yield Line("Shore", SHORES[incident.shore])


def _object_origin(case: ChartedCase, place: int) -> str:
    """Say what an object is: its name and its share at first, or the change that leads to it."""
    if place in case.changes:
        return change_sentence(case, place)
    search_object = case.objects[place]
    name = _noting_default(search_object.name, search_object, "leeway")
    incident = case.known_incident
    if incident and incident.has_objects_by_start:
        return f"{name}."  # its share differs from start to start, and each start's line names its objects
    first_weights = [first.weight for first in first_objects(case.objects).values()]
    return f"{_with_share(name, search_object.weight, first_weights)}."


def _object_text(case: ChartedCase, place: int) -> str:
    """Describe a search object: what it is, its flotation and lights, and how long its people may live."""
    search_object = case.objects[place]
    flotation = _noting_default(FLOTATIONS[search_object.flotation], search_object, "flotation")
    lights = LIGHTS[search_object.light].lower()
    water_c = case.logged_conditions.at("water_temperature_c", case.began.timestamp())
    survival = survival_of(search_object, water_c, first_sea_m(case))
    return (
        f"{_object_origin(case, place)} {flotation}. Lights: {lights}. "
        f"50 % survive {rough(survival.half_life_h)} h, and 1 % {rough(survival.longest_h)} h "
        f"({survival.source})."
    )


def conditions_in_words(given: Mapping[str, float]) -> str:
    """Write some fields of the conditions, such as "visibility 5 NM, sea 1.2 m"."""
    return ", ".join(_CONDITION_FORMATS[field].format(value) for field, value in given.items())


def _first_conditions_text(case: ChartedCase, scene: Scene) -> str:
    """Give the conditions at the case's start."""
    weather = scene.weather_at(case.grid.chart.start)
    parts = []
    for field, text_format in _CONDITION_FORMATS.items():
        if field == "wind_kn" and case.incident:
            continue  # the incident's wind has a line of its own
        text = text_format.format(getattr(weather, field))
        origin = origin_of(case.logged_conditions, field, case.grid.chart.start.timestamp())
        if origin:
            text += f" ({origin})"
        elif field == "sea_height_m" and case.conditions.sea_height_m is None:
            text += " at first (it follows the wind)"
        parts.append(text)
    return ", ".join(parts)


def unit_lines(unit: CraftUnit, objects: Sequence[SearchObject], available: Availability) -> list[Line]:
    """Describe a unit, and then show the working of its sweep widths."""
    return [Line(unit.name, craft_text(unit, available)), *sweep_width_lines(unit, objects, available)]


def sweep_width_lines(
    unit: CraftUnit, objects: Sequence[SearchObject], available: Availability
) -> Iterator[Line]:
    """Yield the working of a unit's sweep width for each object, in the weather that it first meets."""
    weather = available.weather_on_arrival(unit)
    for search_object in objects:
        for light in ("day", "night"):
            label = f"Sweep width by {light}"
            if len(objects) > 1:
                label += f", {search_object.name}"
            width = sweep_width(unit.craft, search_object, replace(weather, light=light))
            yield Line(label, width.working)


def craft_text(unit: CraftUnit, available: Availability) -> str:
    """Describe a unit on a chart: its platform, speed, night sensors, cost and times on scene."""
    craft = unit.craft
    sensors = " and ".join(sensor for sensor in SENSORS if getattr(craft, sensor))
    windows = "; ".join(str(window) for window in available.windows(unit))
    field_that_sets_the_times = "base" if craft.base else "windows"
    parts = [
        PLATFORMS[craft.platform],
        _noting_default(f"{craft.speed_kn:g} kn", craft, "speed_kn"),
        _noting_default(sensors or "no night sensor", craft, "radar"),
        _noting_default(
            f"worth sending for {format_odds(craft.risk_per_hour)} an hour", craft, "risk_per_hour"
        ),
        _noting_default(f"on scene {windows or 'never'}", craft, field_that_sets_the_times),
        detection_law_text(unit),
    ]
    return ", ".join(parts)


def detection_law_text(unit: Unit) -> str:
    """Name a unit's law of detection, with any ceiling on its chance and any whole steps in its effort."""
    parts = [f"{unit.law} law"]
    if unit.ceiling < 1:
        parts.append(f"ceiling {significant(100 * unit.ceiling)} %")
    if unit.effort_step:
        parts.append(f"effort in steps of {significant(unit.effort_step)}")
    return ", ".join(parts)


def _noting_default(text: str, record: Record, field: str) -> str:
    """Add "(default)" to the text of a record's field, if nobody entered that field."""
    if field in getattr(record, "defaults", ()):
        return f"{text} (default)"
    return text


def _with_share(text: str, weight: float, all_weights: Sequence[float]) -> str:
    """Add a weight's share of all the weights to a text, unless it is the only one."""
    if len(all_weights) <= 1:
        return text
    total = sum(all_weights) or 1
    return f"{text}, weight {chance(weight / total)}"
