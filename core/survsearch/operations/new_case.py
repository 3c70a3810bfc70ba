"""New cases: from a blank grid, from tracks, or from an incident."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from survsearch.allocation.schedule import default_windows
from survsearch.case.case import Case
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


def blank(grid: Grid, name: str = "Untitled") -> Case:
    """With one searcher on a plain grid, or the default units on a chart."""
    case = _bare(grid, name)
    return with_default_units(case) if grid.chart else add_unit(case)


def _bare(grid: Grid, name: str) -> Case:
    return Case(
        name=name[:200],
        grid=grid,
        cells=CellTables.uniform(grid),
        drawn=DrawnPaths.none(grid.n_periods),
        value=np.full(grid.n_periods, 1.0 if grid.chart else 10.0),
        units=(),
        objects=(SearchObject.unknown(),) if grid.chart else (),
    )


def with_default_units(case: Case) -> Case:
    for platform in DEFAULT_PLATFORMS:
        case = add_unit(case, Unit.preset(platform))
    return case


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
    tracks: Tracks, source: str, cell_size_nm: float | None = None, like: Case | None = None
) -> Case:
    if len(tracks.time) < 2:
        raise InputError(f"{source}: every position has the same time, so there is no drift to plan on")
    sampled = _sampled(tracks, source)
    if (
        is_on_land(float(sampled.latitude[0, -1]), float(sampled.longitude[0, -1]))
        and np.isnan(sampled.stranded_s).all()
    ):
        note = "The first track ends on land. Check that latitude and longitude are not swapped."
        sampled = sampled.changed(notes=(*sampled.notes, note))
    case = _bare(grid_for(sampled, cell_size_nm), source.rpartition(".")[0] or source).changed(
        sampled=sampled
    )
    if like:
        # Imported tracks do not say which object each belongs to.
        return with_units_of(case.changed(objects=_on_chart(like).objects[:1]), like)
    return with_default_units(case)


def from_incident(
    incident: Incident, objects: Sequence[SearchObject], earlier: Case | None = None, tick: Tick = no_tick
) -> Case:
    """Compute the drift. With `earlier`, all else is kept: units, edits and the searches already made."""
    drifted = drift(incident, [each.leeway for each in objects], part_of(tick, 0, 0.9))
    sampled = _sampled(
        drifted.tracks, "leeway drift", weight=drifted.weight, search_object=drifted.search_object
    )
    if earlier is None:
        case = _bare(grid_for(sampled), "Incident")
    else:
        grid = grid_for(sampled, _chosen_cell_size_nm(earlier), earlier.grid.placed.period_minutes)
        by_hand = with_objects(earlier.changed(sampled=None), objects)
        case = regridded(by_hand, grid)
        notes = (
            f"The grid moved with the drift, and {each.replace(' would ', ' had to ')}."
            for each in losses(by_hand, grid)
        )
        sampled = sampled.changed(notes=(*sampled.notes, *notes))
    return case.changed(sampled=sampled, incident=incident, objects=tuple(objects))


def _chosen_cell_size_nm(case: Case) -> float | None:
    """None if the planner has neither set it nor drawn or painted on the cells."""
    size_nm = case.grid.placed.cell_size_nm
    is_edited = len(case.drawn) or case.cells != CellTables.uniform(case.grid)
    is_default = case.sampled and grid_for(case.sampled).placed.cell_size_nm == size_nm
    return None if is_default and not is_edited else size_nm


def with_objects(case: Case, objects: Sequence[SearchObject]) -> Case:
    """Paths keep their place in the list of objects or, once it is shorter, their kind of object."""
    if len(objects) >= len(case.objects):
        return case.changed(objects=tuple(objects))
    keys = [each.leeway for each in objects]
    for index in np.unique(case.per_path("search_object")):
        if case.objects[index].leeway not in keys:
            raise InputError(
                f"some paths still belong to '{case.objects[index].name}': change them under Paths first"
            )
    place = np.array([keys.index(each.leeway) if each.leeway in keys else 0 for each in case.objects])
    drawn, sampled = (
        paths if paths is None else paths.changed(search_object=place[paths.search_object])
        for paths in (case.drawn, case.sampled)
    )
    return case.changed(objects=tuple(objects), drawn=drawn, sampled=sampled)


def with_units_of(case: Case, like: Case) -> Case:
    """Take another case's units and conditions, with its times kept relative to the incident."""
    shift = case.grid.placed.start - _on_chart(like).grid.placed.start
    units = tuple(unit.changed(craft=_shifted(unit.vehicle, shift)) for unit in like.units)
    return case.changed(units=units, conditions=like.conditions)


def _on_chart(like: Case) -> Case:
    if not like.grid.chart:
        raise InputError(
            f"the scenario '{like.name}' is a plain grid, with no units or conditions to lend to a chart"
        )
    return like


def _shifted(craft: Craft, shift: timedelta) -> Craft:
    windows = tuple(Window(start=each.start + shift, end=each.end + shift) for each in craft.windows)
    base = craft.base and craft.base.changed(ready=craft.base.ready + shift)
    return craft.changed(windows=windows, base=base, defaults=craft.defaults)


def with_fresh_default_windows(case: Case) -> Case:
    """Windows that nobody typed follow the incident's time and light."""
    if case.flown:
        return case
    units = []
    for unit in case.units:
        craft = unit.vehicle
        if "windows" in craft.defaults:
            craft = craft.changed(windows=default_windows(craft, case), defaults=craft.defaults)
        units.append(unit.changed(craft=craft))
    return case.changed(units=tuple(units))
