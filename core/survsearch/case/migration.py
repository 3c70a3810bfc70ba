"""Charted cases that earlier releases saved, in today's shape. A paper case has not changed.

Each step takes the JSON of one version to the next. Version 2 kept computed paths among the inputs, and
tied the planner's edits to cells, periods and path numbers. Its step turns those edits into positions and
clock times, and hands the paths to the new case as its cache, so that it opens with the figures it had.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from survsearch.arrays import Floats
from survsearch.case import derivation
from survsearch.case.case import ChartedCase
from survsearch.case.drawn_starts import new_starts
from survsearch.case.either_case import require_falling
from survsearch.case.grid import CellTables, ChartGrid, GridChoice
from survsearch.case.log import ClueReported
from survsearch.case.marks import USUAL_VALUE, Mark, marks_of_cells
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.case.regrid import commonest
from survsearch.case.searches import FlownSearch
from survsearch.case.timing import Timing
from survsearch.drift.forecast_error import NO_ERROR, OPEN_SEA
from survsearch.drift.incident import EditedTracks, Incident
from survsearch.limits import OverLimit
from survsearch.notation.times import from_unix, to_minute
from survsearch.record import Amounts, Moment, Record, require_lengths

_EXAMPLE_NOTE = "An invented incident, for practice."  # earlier releases marked an example by this alone
_COMMAND_LINES_NAME = "Incident"  # the name that `drift` gave to every case
_KIND_OF_SHAPE = {"point": "position", "route": "voyage", "area": "area"}
# A file too damaged for a step is left as it is. The damage is named when the result is checked.
_DAMAGE = (TypeError, KeyError, AttributeError, ValueError)


def charted_case(saved: Any, version: int, notes: list[str]) -> ChartedCase:
    """Return the case that a file of version 1 or 2 holds. notes: gets what had to be guessed."""
    if version == 1:
        with _passing_over_damage():
            saved = _from_version_1(saved)
    with _passing_over_damage():
        saved = _with_starts(saved)
    case = _from_version_2(saved)
    case = _with_present_defaults(case, notes)
    return _with_purpose(case, version, notes)


@contextmanager
def _passing_over_damage() -> Iterator[None]:
    """Leave the `with` block quietly at any damage. A file that is over a limit is refused as that."""
    try:
        yield
    except OverLimit:
        raise
    except _DAMAGE:
        pass


def _with_present_defaults(case: ChartedCase, notes: list[str]) -> ChartedCase:
    """Bring up to date the defaults that have changed, and say which of them the case rests on."""
    units = [unit.changed(craft=unit.craft.with_present_default_cost()) for unit in case.units]
    changes = []
    if any(search_object.half_life_h is None for search_object in case.objects):
        changes.append("survival times")
    else:
        changes.append("the shape of the survival curve")
    if tuple(units) != case.units:
        changes.append("the cost of an hour of search")

    notes.append(
        f"It was saved with earlier defaults for {' and '.join(changes)}. Today's are used, so its "
        "figures and proposed orders may differ. All that was typed or issued is kept."
    )
    return case.changed(units=units)


def _with_purpose(case: ChartedCase, version: int, notes: list[str]) -> ChartedCase:
    """Say whether it is an exercise, which these versions did not save. If that is a guess, say so."""
    if case.is_live:
        return case
    case = case.with_purpose_assumed()
    if case.is_exercise or case.notes == _EXAMPLE_NOTE:
        return case.changed(is_exercise=True)

    # Version 2's incident form made either a live case or an exercise, and named it for its time.
    is_from_the_form = version == 2 and case.incident is not None and case.name != _COMMAND_LINES_NAME
    taken_as = "an exercise" if is_from_the_form else "a real case"
    notes.append(
        f"It does not say whether it is an exercise, and is taken to be {taken_as}. "
        "If that is wrong, change it under Briefing."
    )
    return case.changed(is_exercise=is_from_the_form)


def _from_version_1(saved: Any) -> Any:
    """Move the searches into the log. The paths are marked as too sure; a new drift takes today's error."""
    case = copy.deepcopy(saved)
    case["log"] = {"entries": [_as_report(search) for search in case.pop("flown", ())]}

    if incident := case.get("incident"):
        had_error = incident.get("forecast_error") != "none"
        incident["forecast_error"] = OPEN_SEA if had_error else NO_ERROR
        if case.get("sampled"):
            case["sampled"]["is_too_sure"] = had_error

    # A sea height that nobody typed follows the wind.
    conditions = case.get("conditions", {})
    if "sea_height_m" in conditions.get("defaults", ()):
        conditions["sea_height_m"] = None
        conditions["defaults"].remove("sea_height_m")
    return case


def _as_report(search: Any) -> dict[str, object]:
    """Make a log entry of a search. Version 1 kept no time of entry, but moved its clock to the end."""
    last_fix = to_minute(from_unix(FlownSearch(**search).time_s[-1]))
    ended = min(last_fix, datetime.fromisoformat(search["end"]))
    # It was flown with no sensor that version 1 did not know.
    search["unit"]["craft"] |= {"goggles": False, "searchlight": False, "radar": False}
    trip = {"start": search["start"], "end": search["end"]}
    return {"kind": "nothing-found", "time": ended, "entered": ended, "search": search, "trip": trip}


def _with_starts(saved: Any) -> Any:
    """Turn the incident's origins, each with a shape, into starts, each of a kind."""
    if not saved.get("incident"):
        return saved
    incident = dict(saved["incident"])
    incident["starts"] = [dict(origin) for origin in incident.pop("origins")]
    for start in incident["starts"]:
        start["kind"] = _KIND_OF_SHAPE[start.pop("shape", "point")]
    return saved | {"incident": incident}


class _BeforeNews(Record):
    """The paths and their grid before the log changed them."""

    grid: ChartGrid
    sampled: SampledPaths
    applied: tuple[int, ...]  # the numbers of the entries that the case's own paths allowed for
    until: Moment  # and how far those were to run


class _Version2(Record):
    """The fields of version 2 that version 3 lacks."""

    model_config = ConfigDict(extra="ignore")

    grid: ChartGrid
    cells: CellTables
    drawn: DrawnPaths
    sampled: SampledPaths | None = None
    value: Amounts
    first_period: int = Field(1, ge=1)
    stop_after: int | None = Field(None, ge=1)
    before_news: _BeforeNews | None = None

    @model_validator(mode="after")
    def _require_fit_to_grid(self) -> Self:
        require_lengths(self.cells, self.grid.n_cells, "detection")
        require_lengths(self, self.grid.n_periods, "value")
        require_falling(self.value)
        self.drawn.require_fit(self.grid)
        if max(self.first_period, self.stop_after or 1) > self.grid.n_periods:
            raise ValueError(f"there are only {self.grid.n_periods} periods")
        return self


def _from_version_2(saved: Any) -> ChartedCase:
    old = _Version2.model_validate(saved)
    unchanged = {key: value for key, value in saved.items() if key not in _Version2.model_fields}
    case = ChartedCase.model_validate(
        unchanged
        | {
            "grid_choice": _grid_choice(old),
            "marks": _marks(old.cells, old.grid),
            "drawn_starts": new_starts(old.drawn, old.grid),
            "timing": _timing(old),
        }
    )
    if old.sampled is None:
        return case

    old.sampled.require_objects(len(case.objects))
    first = _first_with_edits(old.before_news.sampled if old.before_news else old.sampled, old.sampled, case)
    if case.incident:
        first = _numbered_by_start(first, case.incident, len(case.objects))
        case = case.changed(incident=_with_track_edits(case.incident, first, len(case.objects)))
        derivation.remember_first(case, first.changed(is_from_earlier_release=True))
    else:
        case = case.changed(tracks=first)

    if _is_up_to_date(old, case):
        latest = old.sampled.changed(is_from_earlier_release=True)
        if len(latest) == len(first) and not case.log.standing(ClueReported):
            latest = latest.changed(start=first.start)
        derivation.remember_latest(case, derivation.PathsOnGrid(latest, old.grid))
    return case


def _grid_choice(old: _Version2) -> GridChoice:
    """Keep the first grid as it is. Version 2 also held on to a cell size once anything was drawn on it."""
    first_grid = old.before_news.grid if old.before_news else old.grid
    has_default_cells = first_grid.follows_cloud or bool(old.sampled and old.sampled.is_too_sure)
    is_edited = len(old.drawn) or old.cells != CellTables.uniform(old.grid.n_cells)
    return GridChoice(
        fixed=first_grid,
        cell_size_nm=None if has_default_cells and not is_edited else first_grid.chart.cell_size_nm,
        period_minutes=first_grid.chart.period_minutes,
        follows_cloud=has_default_cells,
    )


def _marks(cells: CellTables, grid: ChartGrid) -> list[Mark]:
    """Return the painted cells as marks. Version 2 gave the commonest factor to any new water too."""
    marks = []
    for kind in ("detection", "death", "cost"):
        factors = getattr(cells, kind)
        usual = float(commonest(factors))
        if usual != USUAL_VALUE[kind]:
            marks.append(Mark(kind=kind, value=usual))
        painted = np.flatnonzero(factors != usual)
        marks += marks_of_cells(kind, painted, factors[painted], grid)
    closed = np.flatnonzero(cells.closed)
    return [*marks, *marks_of_cells("closed", closed, np.ones(len(closed)), grid)]


def _timing(old: _Version2) -> Timing:
    chart = old.grid.chart
    timing = Timing(
        search_from=chart.time_at(old.first_period - 1) if old.first_period > 1 else None,
        search_until=chart.time_at(old.stop_after) if old.stop_after else None,
    )
    return timing.with_worth_by_period(old.value, old.grid)


def _first_with_edits(first: SampledPaths, latest: SampledPaths, case: ChartedCase) -> SampledPaths:
    """Carry back to the first paths what was typed into the table of tracks after the news."""
    if latest is first:
        return first
    has_clues = bool(case.log.standing(ClueReported))
    # A clue may have replaced the paths of an incident by others. It only reweights imported ones.
    are_same_paths = len(latest) == len(first) and not (has_clues and case.incident)
    if not are_same_paths:
        if (latest.initial_survival == 1).all() or not latest.weight.any():
            return first
        mean_alive = min(np.average(latest.initial_survival, weights=latest.weight), 1)
        return first.changed(initial_survival=np.full(len(first), mean_alive))

    # A new drift reset these columns, so only values that differ from a fresh drift's were typed since.
    typed = {}
    if (latest.initial_survival != 1).any():
        typed["initial_survival"] = latest.initial_survival
    if not case.incident or _has_edited_weights(latest, case.incident, len(case.objects)):
        typed["search_object"] = latest.search_object
        typed["weight"] = _weights_before_clues(first, latest, case) if has_clues else latest.weight
    return first.changed(**typed)


def _weights_before_clues(first: SampledPaths, latest: SampledPaths, case: ChartedCase) -> Floats:
    """Return imported tracks' weights with the planner's later edits in them, and the sightings left out."""
    unedited = case.changed(tracks=first).sampled or first
    typed_factor = np.divide(
        latest.weight, unedited.weight, where=unedited.weight > 0, out=np.ones(len(first))
    )
    return first.weight if np.allclose(typed_factor, 1) else first.weight * typed_factor


def _dealt(n_paths: int, incident: Incident, n_objects: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the start and the object of each path, as versions 1 and 2 dealt them out."""
    return np.divmod(np.arange(n_paths) % (len(incident.starts) * n_objects), n_objects)


def _numbered_by_start(first: SampledPaths, incident: Incident, n_objects: int) -> SampledPaths:
    start, _ = _dealt(len(first), incident, n_objects)
    return first.changed(start=start)


def _has_edited_weights(sampled: SampledPaths, incident: Incident, n_objects: int) -> bool:
    """Tell whether any path's weight or object differs from what its drift gave it."""
    start, search_object = _dealt(len(sampled), incident, n_objects)
    pairing = start * n_objects + search_object
    weight = np.array([own.weight for own in incident.starts])[start] / np.bincount(pairing)[pairing]
    is_in_proportion = np.allclose(sampled.weight * weight.sum(), weight * sampled.weight.sum(), atol=0)
    return not (is_in_proportion and (sampled.search_object == search_object).all())


def _with_track_edits(incident: Incident, first: SampledPaths, n_objects: int) -> Incident:
    """Make inputs of the weights and chances of life that were typed for single tracks.

    The starts get their totals too, which outlast the single tracks if the incident is changed.
    """
    is_edited = _has_edited_weights(first, incident, n_objects) or (first.initial_survival != 1).any()
    if not is_edited or len(first) != incident.n_paths or not first.weight.any():
        return incident

    starts = []
    for number, start in enumerate(incident.starts):
        own = first.start_of_each == number
        share = first.weight[own].sum() / first.weight.sum()
        if share:
            alive = np.average(first.initial_survival[own], weights=first.weight[own])
            start = start.changed(weight=share, initial_survival=min(alive, 1))
        starts.append(start)
    edited = EditedTracks(
        weight=first.weight, initial_survival=first.initial_survival, search_object=first.search_object
    )
    return incident.changed(starts=starts, edited_tracks=edited)


def _is_up_to_date(old: _Version2, case: ChartedCase) -> bool:
    """Tell whether the saved paths allowed for the saved log and clock. If not, they are derived again."""
    applied = tuple(derivation.news_that_moves_paths(case))
    if old.before_news:
        return applied == old.before_news.applied and derivation.horizon(case) == old.before_news.until
    return not applied and derivation.horizon(case) == old.grid.end
