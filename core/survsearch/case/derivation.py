"""From what a planner entered to the paths and the grid.

A charted case holds no computed paths. They are derived here, in two stages:

1. The *first* paths are the imported tracks, or the drift of the incident with no news. A start that was
   learned later counts as part of the incident.
2. The *latest* paths allow for the log and the clock. An incident is drifted again from its start, with
   the same seed and all the standing entries, so the order in which news arrived does not matter and a
   retraction is exact. Imported tracks can only be carried on and reweighted.

Each stage has a grid that holds its paths. Every result is remembered in the case's `Memo`, under the
inputs that it depends on, so most edits derive nothing again.
"""

import math
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.case.cloud import sampled_cloud
from survsearch.case.commitments import Commitments
from survsearch.case.default_grid import grid_for, grown_for, grown_to_hold
from survsearch.case.ensemble import Ensemble
from survsearch.case.grid import Chart, ChartGrid
from survsearch.case.log import BuoyFixed, ClueReported, LogEntry, WeatherReceived
from survsearch.case.marks import Waters
from survsearch.case.paths import SampledPaths
from survsearch.case.units import Window
from survsearch.drift.changes import Changes, require_within
from survsearch.drift.clues import Clue, agreeing, widened_nm
from survsearch.drift.continuation import continued
from survsearch.drift.forecast_error import OPEN_SEA, ForecastError
from survsearch.drift.incident import Incident
from survsearch.drift.learning.levels import level_after_datum_buoys
from survsearch.drift.release import with_enough_paths
from survsearch.drift.sighting_fit import fit_of
from survsearch.drift.simulation import News, drift
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR, format_time, from_unix
from survsearch.sea.tracks import Tracks

if TYPE_CHECKING:
    from survsearch.case.case import ChartedCase

LONGEST_CASE = 480 * HOUR

# Once less than a day of the plan is left, it is run on to cover the next day's search and its night.
_LEAST_TIME_LEFT = 24 * HOUR
_TIME_AHEAD = 30 * HOUR
# It grows in steps, so that each small move of the clock does not need another drift.
_GROWTH_STEP = 12 * HOUR
# Imported tracks cannot be drawn afresh near a sighting, so its error is widened until so many agree.
_FEWEST_AGREEING = 50
# The grid grows to show drawn paths, unless they are so far off that it would be useless.
_FURTHEST_DRAWN_NM = 1000


class PathsOnGrid(NamedTuple):
    """Sampled paths, and a grid that holds them."""

    sampled: SampledPaths
    grid: ChartGrid


class _FirstInputs(NamedTuple):
    """All that the first drift depends on."""

    incident: Incident
    leeway_keys: list[str]
    changes: Changes
    object_weights: list[float]  # they count only where a start has objects of its own


class _LatestInputs(NamedTuple):
    """All that the latest paths depend on."""

    first: SampledPaths
    leeway_keys: list[str]
    changes: Changes
    news: list[LogEntry]
    object_weights: list[float]  # they count only where a clue weighs one object against another
    until: datetime


def first_paths(case: "ChartedCase", tick: Tick = no_tick) -> SampledPaths | None:
    """Return the sampled paths before any news, or None if the case has only drawn ones."""
    incident = case.known_incident
    if case.tracks or not incident:
        return case.tracks
    inputs = _first_inputs(case, incident)
    return case.memo.recall("first paths", inputs, lambda: _drifted(case, inputs.incident, None, tick))


def _first_inputs(case: "ChartedCase", incident: Incident) -> _FirstInputs:
    object_weights = case.object_weights.tolist() if incident.has_objects_by_start else []
    return _FirstInputs(incident, case.leeway_keys, case.changes, object_weights)


def _drifted(case: "ChartedCase", incident: Incident, news: News | None, tick: Tick) -> SampledPaths:
    """Drift a case's incident with its objects, and with any news."""
    weights = case.object_weights.tolist()
    drifted = drift(
        with_enough_paths(incident),
        case.leeway_keys,
        tick,
        news,
        changes=case.changes,
        object_weights=weights,
    )
    return SampledPaths.of_drift(drifted)


def first_grid(case: "ChartedCase") -> ChartGrid:
    """Return the grid before any news: the planner's own, or one that suits the first paths."""
    choice = case.grid_choice
    # A grid that was fixed for the incident's own starts need not hold the place or the time of a later one.
    if choice.fixed and not case.learned_starts:
        return choice.fixed
    sampled = first_paths(case)
    if sampled is None:
        raise InputError("a chart needs an incident, tracks or a grid")

    def suited() -> ChartGrid:
        grid = grid_for(sampled, choice.cell_size_nm, choice.period_minutes)
        return grid if choice.follows_cloud is None else grid.changed(follows_cloud=choice.follows_cloud)

    return case.memo.recall("first grid", (sampled, choice), suited)


def latest_paths(case: "ChartedCase", tick: Tick = no_tick) -> PathsOnGrid | None:
    """Return the sampled paths as the log and the clock have left them."""
    first = first_paths(case, tick)
    if first is None:
        return None
    grid = first_grid(case)
    inputs = _latest_inputs(case, first)
    if not _differs_from_first(inputs, grid):
        return PathsOnGrid(first, grid)

    sampled = case.memo.recall("latest paths", inputs, lambda: _with_news(case, inputs, tick))
    grown = case.memo.recall(
        "latest grid",
        (inputs, case.grid_choice),
        lambda: grown_for(grid, sampled, inputs.until, _keeps_cell_size(case, first)),
    )
    return PathsOnGrid(sampled, grown)


def latest_level(case: "ChartedCase") -> ForecastError:
    """Return the level of the latest paths: the incident's, as the datum buoys in the log have moved it."""
    flows = case.flows
    if not case.incident or not flows:
        return OPEN_SEA
    stored = case.incident.forecast_error
    buoys = [buoy for entry in case.log.standing(BuoyFixed).values() for buoy in entry.buoys]
    if not buoys or case.tracks:
        return stored
    inputs = (case.incident, case.log.standing(WeatherReceived), buoys)
    return case.memo.recall("latest level", inputs, lambda: level_after_datum_buoys(stored, buoys, flows))


def has_moved_on(case: "ChartedCase") -> bool:
    """Tell whether the latest paths are other than the first."""
    first = first_paths(case)
    return first is not None and _differs_from_first(_latest_inputs(case, first), first_grid(case))


def ensemble_of(case: "ChartedCase", tick: Tick = no_tick) -> Ensemble:
    """Return all the paths of a case, drawn and sampled, on a grid that holds them."""
    if case.changes:
        incident = case.known_incident
        began = incident.start if incident else case.began
        require_within(case.changes, began, began + LONGEST_CASE)
    latest = latest_paths(case, tick)
    sampled = latest.sampled if latest else None
    grid = _with_room_for_drawn(case, latest.grid) if latest else first_grid(case)
    waters = case.memo.recall(
        "waters", (grid, case.marks, case.zones), lambda: Waters(grid, case.marks, case.zones)
    )
    return case.memo.recall(
        "ensemble",
        (case.drawn_starts, sampled, case.object_weights.tolist(), waters, case.changes),
        lambda: Ensemble(case.drawn_starts, sampled, case.object_weights, waters, case.changes),
    )


def remember_first(case: "ChartedCase", sampled: SampledPaths) -> None:
    """Take paths from a file as the first drift of a case that has just been read from it."""
    if incident := case.known_incident:
        case.memo.remember("first paths", _first_inputs(case, incident), sampled)


def remember_latest(case: "ChartedCase", latest: PathsOnGrid) -> None:
    """Take paths from a file as the latest of a case that has just been read from it."""
    if first := first_paths(case):
        inputs = _latest_inputs(case, first)
        case.memo.remember("latest paths", inputs, latest.sampled)
        case.memo.remember("latest grid", (inputs, case.grid_choice), latest.grid)


def horizon(case: "ChartedCase") -> datetime:
    """Return the end of the plan: as first asked, until the clock leaves too little for the next search."""
    grid = first_grid(case)
    start = grid.chart.start
    end = grid.end
    needed = max([end, *(order.on_scene.end for order in case.log.open_orders.values())])

    clock = case.clock
    if clock and end - clock < _LEAST_TIME_LEFT:
        is_half_gone = end - clock < (end - start) / 2
        commitments = Commitments(case.log, clock, Window(start=start, end=end))
        if is_half_gone or commitments.have_used_up(case.units):
            needed = max(needed, clock + _TIME_AHEAD)

    grown = end + math.ceil((needed - end) / _GROWTH_STEP) * _GROWTH_STEP
    return max(end, min(grown, start + LONGEST_CASE))


def news_that_moves_paths(case: "ChartedCase") -> dict[int, LogEntry]:
    """Return the standing entries that the latest paths must allow for, by number."""

    def moves_paths(entry: LogEntry) -> bool:
        if isinstance(entry, WeatherReceived):
            return bool(entry.forcings) and not case.tracks
        return entry.moves_paths

    return {number: entry for number, entry in case.log.standing(LogEntry).items() if moves_paths(entry)}


def _latest_inputs(case: "ChartedCase", first: SampledPaths) -> _LatestInputs:
    news = list(news_that_moves_paths(case).values())
    has_clues = any(isinstance(entry, ClueReported) for entry in news)
    object_weights = case.object_weights.tolist() if has_clues else []
    return _LatestInputs(first, case.leeway_keys, case.changes, news, object_weights, horizon(case))


def _differs_from_first(inputs: _LatestInputs, grid: ChartGrid) -> bool:
    """Tell whether there is news, or the plan runs on past the first paths or the first grid."""
    period_s = 60 * grid.chart.period_minutes
    outlasts_paths = inputs.until.timestamp() > inputs.first.time_s[-1] + period_s
    return bool(inputs.news) or inputs.until != grid.end or outlasts_paths


def _keeps_cell_size(case: "ChartedCase", first: SampledPaths) -> bool:
    """Tell whether the cells must stay as they are. Those that nobody chose may grow with the cloud."""
    is_default = first_grid(case).follows_cloud or first.is_too_sure
    return case.grid_choice.cell_size_nm is not None or not is_default


def _with_room_for_drawn(case: "ChartedCase", grid: ChartGrid) -> ChartGrid:
    if not case.drawn_starts:
        return grid

    def grown() -> ChartGrid:
        latitude = np.concatenate([start.latitude for start in case.drawn_starts])
        longitude = np.concatenate([start.longitude for start in case.drawn_starts])
        points_nm = grid.chart.projection.flatten(latitude, longitude)
        return grown_to_hold(grid, points_nm[np.abs(points_nm) < _FURTHEST_DRAWN_NM])

    return case.memo.recall("grid", (grid, case.drawn_starts), grown)


def _with_news(case: "ChartedCase", inputs: _LatestInputs, tick: Tick) -> SampledPaths:
    """Compute the latest paths."""
    first = inputs.first
    end_s = max(inputs.until.timestamp(), first.time_s[-1])
    clues = [entry.clue for entry in inputs.news if isinstance(entry, ClueReported)]
    clues.sort(key=lambda clue: (clue.time_s, clue.position))

    # Paths that are too sure keep their figures until there is news, even when the clock runs on.
    is_kept = bool(case.tracks) or (first.is_too_sure and not inputs.news)
    flows = case.flows
    incident = case.known_incident
    if incident and flows and not is_kept:
        buoys = [buoy for entry in inputs.news if isinstance(entry, BuoyFixed) for buoy in entry.buoys]
        incident = incident.changed(forecast_error=latest_level(case))
        return _drifted(case, incident, News(flows, end_s, buoys, clues), tick)

    sampled = _carried_on(case, first, end_s, tick)
    for clue in clues:
        sampled = _reweighted(sampled, clue, case.object_weights, first_grid(case).chart)
    return sampled


def _carried_on(case: "ChartedCase", sampled: SampledPaths, end_s: float, tick: Tick) -> SampledPaths:
    """Run paths that cannot be drifted again on to a later end, if that is over an hour past theirs."""
    if end_s <= sampled.time_s[-1] + 3600:
        return sampled

    def run_on() -> Tracks:
        given = sampled.as_tracks()
        objects = sampled.objects_over_time(case.changes)
        return continued(given, objects, case.leeway_keys, case.flows, case.known_incident, end_s, tick)

    # An edit to the tracks' weights or chances of life does not move them.
    positions = sampled.changed(weight=np.ones(len(sampled)), initial_survival=np.ones(len(sampled)))
    weather = (case.known_incident, case.log.standing(WeatherReceived))
    tracks = case.memo.recall(
        "carried on", (positions, case.leeway_keys, case.changes, weather, end_s), run_on
    )
    note = (
        f"The paths given end at {format_time(from_unix(sampled.time_s[-1]))}. After that they are "
        "carried on by SurvSearch, with an error that grows."
    )
    return sampled.along(tracks).changed(notes=(*sampled.notes, note))


def _reweighted(sampled: SampledPaths, clue: Clue, object_weights: np.ndarray, chart: Chart) -> SampledPaths:
    """Give the paths that agree with a sighting its credibility between them."""
    points_nm = sampled_cloud(sampled, chart).at([clue.time_s])[0]
    offset_nm = points_nm - chart.projection.flatten(*clue.position)
    share = sampled.weight * object_weights[sampled.search_object]
    # Drawn paths join later, and are weighed against these by how well these foretold the sighting.
    sampled = sampled.changed(sighting_fits=(*sampled.sighting_fits, fit_of(clue, offset_nm, share)))
    if not clue.is_within_reach(offset_nm, share):
        return sampled.changed(notes=(*sampled.notes, clue.disagreement(offset_nm)))
    sigma_nm = widened_nm(offset_nm, share, clue.sigma_nm, _FEWEST_AGREEING)
    if_true = agreeing(offset_nm, share, sigma_nm)
    return sampled.changed(weight=clue.reweighted(sampled.weight, share, if_true))
