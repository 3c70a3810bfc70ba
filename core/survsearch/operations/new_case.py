"""New cases: from a blank grid, from tracks, or from an incident."""

from collections.abc import Sequence

import numpy as np

from survsearch.case.case import ChartedCase, PaperCase
from survsearch.case.grid import CellTables, ChartGrid, Grid, GridChoice
from survsearch.case.later_objects import changes_among, first_objects
from survsearch.case.objects import SearchObject
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.drift.incident import Incident
from survsearch.errors import InputError, Tick, no_tick
from survsearch.operations.unit_edits import add_searcher, with_default_units, with_units_of
from survsearch.record import MAX_NAME_LENGTH
from survsearch.sea.coast import is_on_land
from survsearch.sea.tracks import Tracks

# A blank plain grid starts with round figures, for the planner to change.
_BLANK_DEATH_RATE = 0.1  # in each period
_BLANK_WORTH_OF_FIND = 10.0  # in units of the cost of effort


def blank_paper(grid: Grid, name: str = "Untitled") -> PaperCase:
    """Return a plain grid to draw paths on, with one searcher."""
    case = PaperCase(
        name=name[:MAX_NAME_LENGTH],
        grid=grid,
        cells=CellTables.uniform(grid.n_cells, death=_BLANK_DEATH_RATE),
        drawn=DrawnPaths.none(grid.n_periods),
        value=np.full(grid.n_periods, _BLANK_WORTH_OF_FIND),
        units=(),
    )
    return add_searcher(case)


def blank_chart(grid: ChartGrid, name: str = "Untitled") -> ChartedCase:
    """Return a chart to draw paths on, with no units yet."""
    choice = GridChoice(
        fixed=grid, cell_size_nm=grid.chart.cell_size_nm, period_minutes=grid.chart.period_minutes
    )
    return _new_chart(name, grid_choice=choice)


def from_tracks(
    tracks: Tracks, source: str, cell_size_nm: float | None = None, like: ChartedCase | None = None
) -> ChartedCase:
    """Return a case that plans on another program's tracks, and is named after their file, `source`.

    It takes its units, its conditions and its search object from the case `like`, if one is given.
    """
    if len(tracks.time) < 2:
        raise InputError(f"{source}: every position has the same time, so there is no drift to plan on")
    sampled = _with_warning_if_on_land(SampledPaths.of_tracks(tracks, source))

    stem, _dot, _suffix = source.rpartition(".")
    case = _new_chart(stem or source, tracks=sampled, grid_choice=GridChoice(cell_size_nm=cell_size_nm))
    if like is None:
        return with_default_units(case)
    # Imported tracks do not say which object each belongs to, so only the first object is taken.
    # What it became was news of the other incident, and is left behind.
    return with_units_of(case.changed(objects=like.objects[:1]), like)


def _with_warning_if_on_land(sampled: SampledPaths) -> SampledPaths:
    """Add a note if the first track ends on land, although none is said to have stranded."""
    last_latitude = float(sampled.latitude[0, -1])
    last_longitude = float(sampled.longitude[0, -1])
    none_stranded = np.isnan(sampled.stranded_s).all()
    if is_on_land(last_latitude, last_longitude) and none_stranded:
        note = "The first track ends on land. Check that latitude and longitude are not swapped."
        return sampled.changed(notes=(*sampled.notes, note))
    return sampled


def _new_chart(name: str, tick: Tick = no_tick, **fields: object) -> ChartedCase:
    """Return a charted case with these fields and no units. Its paths are derived, which may need a drift."""
    fields.setdefault("objects", (SearchObject.unknown(),))
    case = ChartedCase(name=name[:MAX_NAME_LENGTH], units=(), **fields)
    return case.derived(tick).with_purpose_assumed()


def from_incident(
    incident: Incident,
    objects: Sequence[SearchObject],
    earlier: ChartedCase | None = None,
    tick: Tick = no_tick,
) -> ChartedCase:
    """Return a case with the drift of an incident.

    With `earlier`, all else is kept: its units, marks, drawn paths and log, and the size of its cells and
    periods. The grid is fitted to the new paths.
    """
    if earlier is None:
        return _new_chart("Incident", tick, incident=incident, objects=objects)

    # The starts name their objects by places in the new list already, so `with_objects` must not move them.
    starts_without_objects = [start.changed(objects=()) for start in incident.starts]
    case = earlier.changed(incident=incident.changed(starts=starts_without_objects), tracks=None)
    case = with_objects(case, objects)
    if case.incident:
        case = case.changed(incident=case.incident.changed(starts=incident.starts))
    case = case.changed(grid_choice=case.grid_choice.changed(fixed=None))
    return case.without_memo().derived(tick)


def with_objects(case: ChartedCase, objects: Sequence[SearchObject]) -> ChartedCase:
    """Change the search objects.

    A drawn or imported path keeps its kind of object, wherever that now is in the list, and so does a start
    that names its objects. If its object was changed to another kind, it takes that kind. If its object was
    removed, the change is refused.
    """
    incident = case.incident
    if incident:
        starts = []
        for start in incident.starts:
            own_objects = [_new_place(place, case.objects, objects) for place in start.objects]
            starts.append(start.changed(objects=own_objects))
        incident = incident.changed(starts=starts)

    leeway_keys = [search_object.leeway for search_object in objects]
    has_same_changes = changes_among(objects) == case.changes
    if incident and (leeway_keys != case.leeway_keys or not has_same_changes):
        # Other objects drift along other paths, which edits to single paths would not fit.
        incident = incident.changed(edited_tracks=None)

    drawn_starts = []
    for drawn in case.drawn_starts:
        new_place = _new_place(drawn.search_object, case.objects, objects)
        drawn_starts.append(drawn.changed(search_object=new_place))

    tracks = case.tracks
    if tracks:
        new_places = tracks.search_object.copy()
        for old_place in np.unique(tracks.search_object):
            has_that_object = tracks.search_object == old_place
            new_places[has_that_object] = _new_place(old_place, case.objects, objects)
        tracks = tracks.changed(search_object=new_places)
        if not has_same_changes:
            tracks = tracks.changed(changed_s=None)
    return case.changed(objects=objects, incident=incident, drawn_starts=drawn_starts, tracks=tracks)


def _new_place(old_place: int, old: Sequence[SearchObject], new: Sequence[SearchObject]) -> int:
    """Return where an object that some paths begin with is in a new list."""
    kind = old[old_place].leeway
    new_firsts = first_objects(new)
    places_of_kind = [place for place, first in new_firsts.items() if first.leeway == kind]
    if old_place in places_of_kind:
        return old_place
    if places_of_kind:
        return places_of_kind[0]
    if len(new_firsts) < len(first_objects(old)) or old_place not in new_firsts:
        raise InputError(f"some paths still belong to '{old[old_place].name}': change them under Paths first")
    return old_place
