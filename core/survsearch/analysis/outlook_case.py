"""The case ahead: a longer case, which the outlook solves to find until when searching pays.

A sample of the belief drifts on, and each unit repeats its busiest day. The last weather known is held for a
day. After that it is taken to be no worse than fair. A gale or a fog that was held for weeks would make every
search a poor buy, and so would end the outlook while the survivor is likely to be alive.
"""

import math
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.cloud import Cloud
from survsearch.case.conditions import SomeConditions
from survsearch.case.default_grid import grid_for
from survsearch.case.grid import Chart, ChartGrid, GridChoice
from survsearch.case.log import Log, WeatherReceived
from survsearch.case.objects import SearchObject
from survsearch.case.paths import SampledPaths
from survsearch.case.units import CraftUnit, Window
from survsearch.drift.continuation import continued
from survsearch.drift.forcing import Forcing
from survsearch.drift.resampling import Thinned, thin_shuffled
from survsearch.errors import Tick
from survsearch.notation.times import HOUR, from_unix
from survsearch.sea.tracks import Tracks, from_seconds
from survsearch.search.belief import ChartBelief
from survsearch.search.scene import Scene
from survsearch.search.survival import is_typed

_DAY = 24 * HOUR
# These are assumptions, which trade detail for time.
_MOST_PATHS = 2000
_MOST_PERIODS = 200
_SHORTEST_PERIOD_H = 2
# A unit's record holds no more windows than this.
_MOST_WINDOWS = 200

# Fair weather, and how long the last weather known lasts before it. All are assumptions, and lean hopeful.
_WEATHER_HELD_FOR = _DAY
_FAIR_WIND_KN = 8.5  # the middle of Beaufort force 3
_FAIR_SEA_M = 0.6  # the sea that such a wind raises
_FAIR_VISIBILITY_NM = 10.0


def case_ahead(allocation: ChartAllocation, sample: Thinned, end: datetime, tick: Tick) -> ChartedCase:
    """Build the case that runs on until `end`, with one path for each point of `sample`.

    Its paths carry in their weights all that has been learnt: the objects' weights, the painted likelihoods,
    the clues and the misses. So those are taken out of it, or they would count twice.
    """
    case = allocation.case
    weather = Log(entries=(*case.log.standing(WeatherReceived).values(), _fair_weather(case)))
    paths = _paths_ahead(allocation, sample, weather, end, tick)
    available = Availability(case)
    return case.changed(
        tracks=paths,
        drawn_starts=(),
        objects=[_object_ahead(adrift) for adrift in case.objects],
        marks=[mark for mark in case.marks if mark.kind != "likelihood"],
        log=weather,
        n_persons=case.n_missing,
        grid_choice=GridChoice(fixed=_grid_ahead(paths, case.grid.chart)),
        timing=case.timing.changed(search_until=None),
        units=[_unit_ahead(unit, available, case.planned_from, end) for unit in case.units],
        now=case.planned_from,
        is_live=False,
    )


def _object_ahead(search_object: SearchObject) -> SearchObject:
    """Return an object as it is searched for in the days ahead.

    Of people whose flotation is unknown, those who are still alive near T* nearly all wear a lifejacket. So
    they are given its sweep width. The outlook keeps their own survival curve.
    """
    if search_object.flotation == "unknown" and not is_typed(search_object):
        search_object = search_object.changed(flotation="lifejacket")
    return search_object.changed(weight=1.0)


def _fair_weather(case: ChartedCase) -> WeatherReceived:
    """Return a report by which whatever is worse than fair eases, a day after the last weather known."""
    scene = Scene.of(case)
    known_s = [
        case.planned_from.timestamp(),
        *(change.time.timestamp() for change in scene.conditions.changes),
    ]
    if scene.wind:
        known_s.extend(scene.wind.times_s())
    eases = from_unix(max(known_s)) + _WEATHER_HELD_FOR

    last = scene.weather_at(eases)
    conditions = SomeConditions(
        visibility_nm=max(last.visibility_nm, _FAIR_VISIBILITY_NM),
        sea_height_m=min(last.sea_height_m, _FAIR_SEA_M),
        wind_kn=min(last.wind_kn, _FAIR_WIND_KN),
    )
    forcings = []
    if scene.wind and last.wind_kn > _FAIR_WIND_KN:
        reading = scene.wind.reading_at(eases, *scene.datum_at(eases))
        forcings.append(Forcing(kind="wind", readings=(reading.changed(speed_kn=_FAIR_WIND_KN, time=None),)))
    return WeatherReceived(time=eases, entered=eases, forcings=tuple(forcings), conditions=conditions)


def _paths_ahead(
    allocation: ChartAllocation, sample: Thinned, weather: Log, end: datetime, tick: Tick
) -> SampledPaths:
    """Return a weighted sample of the belief's points, drifted on until `end` in the weather of this log."""
    case = allocation.case
    ensemble = case.ensemble
    cloud = allocation.belief.cloud
    path = cloud.path[sample.chosen]
    objects = ensemble.objects_over_time.taken(path)

    so_far = _tracks_of(cloud, sample.chosen, case.grid, ensemble.stranded_s[path])
    flows = case.changed(log=weather).flows
    tracks = continued(so_far, objects, case.leeway_keys, flows, case.incident, end.timestamp(), tick)
    paths = SampledPaths.of_tracks(
        tracks, "outlook", initial_survival=ensemble.initial_survival[path], weight=sample.weight
    )
    return paths.with_objects(objects)


def likely_points(belief: ChartBelief) -> Thinned:
    """Choose points by their probability, from both halves of the belief.

    A point with no last position cannot be drifted on, and is left out unless all are like that.
    """
    weight = belief.fitted_weight + belief.held_out_weight
    has_last_position = np.isfinite(belief.cloud.points_nm[-1])
    if weight[has_last_position].any():
        weight = np.where(has_last_position, weight, 0)
    return thin_shuffled(weight, _MOST_PATHS)


def _tracks_of(cloud: Cloud, points: Ints, grid: ChartGrid, stranded_s: Floats) -> Tracks:
    """Return some of a cloud's points in latitude and longitude, with the times when they strand."""
    # Every other time is enough for the outlook's long periods. The tracks begin with the grid, so that
    # people age from the same moment as in the case.
    grid_start_s = grid.edges_s()[0]
    time_s = np.unique([grid_start_s, *cloud.time_s[::2], cloud.time_s[-1]])
    points_nm = cloud.part(points, -np.inf, np.inf).at(time_s).T
    # One with no last position drifts on from the centre of the chart.
    points_nm[:, -1] = np.nan_to_num(points_nm[:, -1])

    is_adrift = np.isfinite(points_nm)
    latitude, longitude = grid.chart.projection.locate(points_nm)
    latitude = np.where(is_adrift, latitude, np.nan)
    longitude = np.where(is_adrift, longitude, np.nan)
    return Tracks(latitude, longitude, from_seconds(time_s), from_seconds(stranded_s))


def _grid_ahead(paths: SampledPaths, chart: Chart) -> ChartGrid:
    """Return a grid for the longer paths, with the case's own centre and with periods of whole hours."""
    duration_h = (from_unix(paths.time_s[-1]) - chart.start) / HOUR
    period_h = max(_SHORTEST_PERIOD_H, math.ceil(duration_h / _MOST_PERIODS))
    return grid_for(paths, None, 60 * period_h, (chart.latitude, chart.longitude))


def _unit_ahead(unit: CraftUnit, available: Availability, now: datetime, end: datetime) -> CraftUnit:
    """Return a unit with its repeated windows as if they were typed, so that no rule moves them again."""
    windows = _repeated(available.windows(unit), now, end)
    return unit.with_craft(windows=windows, base=None, defaults=(), notice_min=0)


class _Span(NamedTuple):
    """A stretch of time on scene."""

    start: datetime
    end: datetime


def _repeated(windows: Sequence[Window], now: datetime, end: datetime) -> list[Window]:
    """Return the windows that are not yet over, and after them the busiest 24 hours, day after day."""
    if not windows:
        return []
    spans = [_Span(window.start, window.end) for window in windows]
    busiest = _busiest_day(windows)
    n_days = (end - busiest[0].start).days
    for days_later in range(1, n_days + 1):
        shift = days_later * _DAY
        spans += [_Span(span.start + shift, span.end + shift) for span in busiest]

    # A repeat counts only from the end of the window before it, so the unit's own windows come first.
    repeated: list[Window] = []
    for span in spans:
        start = span.start
        if repeated:
            start = max(start, repeated[-1].end)
        if span.end > max(start, now):
            repeated.append(Window(start=start, end=span.end))
    return _few_enough(repeated)


def _few_enough(windows: list[Window]) -> list[Window]:
    """Join the nearest windows until a unit's record can hold them all. No hour on scene is lost."""
    windows = list(windows)
    while len(windows) > _MOST_WINDOWS:
        gaps = [later.start - earlier.end for earlier, later in pairwise(windows)]
        # Of equal gaps the last is closed, since the far future needs the least detail.
        place = min(reversed(range(len(gaps))), key=gaps.__getitem__)
        joined = Window(start=windows[place].start, end=windows[place + 1].end - gaps[place])
        windows[place : place + 2] = [joined]
    return windows


def _busiest_day(windows: Sequence[Window]) -> list[_Span]:
    """Return the time on scene in the 24 hours, from some window's start, that have most. The latest wins."""

    def day_from(day_start: datetime) -> list[_Span]:
        day_end = day_start + _DAY
        begun = [window for window in windows if day_start <= window.start < day_end]
        return [_Span(window.start, min(window.end, day_end)) for window in begun]

    def hours_in(day: list[_Span]) -> float:
        return sum((span.end - span.start) / HOUR for span in day)

    days = [day_from(window.start) for window in reversed(windows)]
    return max(days, key=hours_in)
