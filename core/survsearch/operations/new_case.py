"""New scenarios: from a blank grid, from tracks, or from an incident."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from survsearch.allocation.schedule import default_windows
from survsearch.case.case import Scenario
from survsearch.case.grid import CellTables, Grid
from survsearch.case.objects import SearchObject
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.case.units import Craft, Unit, Window
from survsearch.drift.ensemble import drift
from survsearch.drift.incident import Incident
from survsearch.errors import InputError, Tick, no_tick, part_of
from survsearch.operations.grid_edits import grid_for, losses, regridded
from survsearch.operations.unit_edits import add_unit
from survsearch.sea.coast import is_on_land
from survsearch.sea.tracks import Tracks, to_seconds

DEFAULT_PLATFORMS = ("helicopter", "patrol-vessel")


def blank(grid: Grid, name: str = "Untitled") -> Scenario:
    """With one searcher on a plain grid, or the default units on a chart."""
    scenario = _bare(grid, name)
    return with_default_units(scenario) if grid.chart else add_unit(scenario)


def _bare(grid: Grid, name: str) -> Scenario:
    return Scenario(
        name=name[:200],
        grid=grid,
        cells=CellTables.uniform(grid),
        drawn=DrawnPaths.none(grid.n_periods),
        value=np.full(grid.n_periods, 1.0 if grid.chart else 10.0),
        units=(),
        objects=(SearchObject.unknown(),) if grid.chart else (),
    )


def with_default_units(scenario: Scenario) -> Scenario:
    for platform in DEFAULT_PLATFORMS:
        scenario = add_unit(scenario, Unit.preset(platform))
    return scenario


def _sampled(tracks: Tracks, source: str, **columns: np.ndarray) -> SampledPaths:
    n_tracks = len(tracks.latitude)
    usual = {"weight": np.full(n_tracks, 1 / n_tracks), "initial_survival": np.ones(n_tracks)}
    return SampledPaths(
        source=source[:200],
        notes=tracks.notes,
        time_s=to_seconds(tracks.time),
        latitude=tracks.latitude,
        longitude=tracks.longitude,
        stranded_s=to_seconds(tracks.stranded),
        **usual | {"search_object": np.zeros(n_tracks, int)} | columns,
    )


def from_tracks(
    tracks: Tracks, source: str, cell_size_nm: float | None = None, like: Scenario | None = None
) -> Scenario:
    if len(tracks.time) < 2:
        raise InputError(f"{source}: every position has the same time, so there is no drift to plan on")
    sampled = _sampled(tracks, source)
    if (
        is_on_land(float(sampled.latitude[0, -1]), float(sampled.longitude[0, -1]))
        and np.isnan(sampled.stranded_s).all()
    ):
        note = "The first track ends on land. Check that latitude and longitude are not swapped."
        sampled = sampled.changed(notes=(*sampled.notes, note))
    scenario = _bare(grid_for(sampled, cell_size_nm), source.rpartition(".")[0] or source).changed(
        sampled=sampled
    )
    if like:
        # Imported tracks do not say which object each belongs to.
        return with_units_of(scenario.changed(objects=_on_chart(like).objects[:1]), like)
    return with_default_units(scenario)


def from_incident(
    incident: Incident, objects: Sequence[SearchObject], earlier: Scenario | None = None, tick: Tick = no_tick
) -> Scenario:
    """Compute the drift. With `earlier`, all else is kept: units, edits and the searches already made."""
    drifted = drift(incident, [each.leeway for each in objects], part_of(tick, 0, 0.9))
    sampled = _sampled(
        drifted.tracks, "leeway drift", weight=drifted.weight, search_object=drifted.search_object
    )
    if earlier is None:
        scenario = _bare(grid_for(sampled), "Incident")
    else:
        grid = grid_for(sampled, _chosen_cell_size_nm(earlier), earlier.grid.placed.period_minutes)
        by_hand = with_objects(earlier.changed(sampled=None), objects)
        scenario = regridded(by_hand, grid)
        notes = (
            f"The grid moved with the drift, and {each.replace(' would ', ' had to ')}."
            for each in losses(by_hand, grid)
        )
        sampled = sampled.changed(notes=(*sampled.notes, *notes))
    return scenario.changed(sampled=sampled, incident=incident, objects=tuple(objects))


def _chosen_cell_size_nm(scenario: Scenario) -> float | None:
    """None if the planner has neither set it nor drawn or painted on the cells."""
    size_nm = scenario.grid.placed.cell_size_nm
    is_edited = len(scenario.drawn) or scenario.cells != CellTables.uniform(scenario.grid)
    is_default = scenario.sampled and grid_for(scenario.sampled).placed.cell_size_nm == size_nm
    return None if is_default and not is_edited else size_nm


def with_objects(scenario: Scenario, objects: Sequence[SearchObject]) -> Scenario:
    """Paths keep their place in the list of objects or, once it is shorter, their kind of object."""
    if len(objects) >= len(scenario.objects):
        return scenario.changed(objects=tuple(objects))
    keys = [each.leeway for each in objects]
    for index in np.unique(scenario.per_path("search_object")):
        if scenario.objects[index].leeway not in keys:
            raise InputError(
                f"some paths still belong to '{scenario.objects[index].name}': change them under Paths first"
            )
    place = np.array([keys.index(each.leeway) if each.leeway in keys else 0 for each in scenario.objects])
    drawn, sampled = (
        paths if paths is None else paths.changed(search_object=place[paths.search_object])
        for paths in (scenario.drawn, scenario.sampled)
    )
    return scenario.changed(objects=tuple(objects), drawn=drawn, sampled=sampled)


def with_units_of(scenario: Scenario, like: Scenario) -> Scenario:
    """Take another scenario's units and conditions, with its times kept relative to the incident."""
    shift = scenario.grid.placed.start - _on_chart(like).grid.placed.start
    units = tuple(unit.changed(craft=_shifted(unit.vehicle, shift)) for unit in like.units)
    return scenario.changed(units=units, conditions=like.conditions)


def _on_chart(like: Scenario) -> Scenario:
    if not like.grid.chart:
        raise InputError(
            f"the scenario '{like.name}' is a plain grid, with no units or conditions to lend to a chart"
        )
    return like


def _shifted(craft: Craft, shift: timedelta) -> Craft:
    windows = tuple(Window(start=each.start + shift, end=each.end + shift) for each in craft.windows)
    base = craft.base and craft.base.changed(ready=craft.base.ready + shift)
    return craft.changed(windows=windows, base=base, defaults=craft.defaults)


def with_fresh_default_windows(scenario: Scenario) -> Scenario:
    """Windows that nobody typed follow the incident's time and light."""
    if scenario.flown:
        return scenario
    units = []
    for unit in scenario.units:
        craft = unit.vehicle
        if "windows" in craft.defaults:
            craft = craft.changed(windows=default_windows(craft, scenario), defaults=craft.defaults)
        units.append(unit.changed(craft=craft))
    return scenario.changed(units=tuple(units))
