"""The case ahead: a longer case, which the outlook solves to find until when searching pays.

A sample of the belief drifts on, and each unit repeats its busiest day. The weather relaxes to what is usual,
as `weather_ahead` says.

In a case with several sites, a unit spends a day at each in turn, of those that it can get to.
"""

import math
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.availability import Availability
from survsearch.allocation.departures.rules import Visit
from survsearch.analysis.weather_ahead import weather_ahead
from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.cloud import Cloud
from survsearch.case.default_grid import grid_for
from survsearch.case.derivation import latest_level
from survsearch.case.grid import Chart, ChartGrid, GridChoice
from survsearch.case.log import Log, WeatherReceived
from survsearch.case.objects import SearchObject
from survsearch.case.paths import SampledPaths
from survsearch.case.searches import Area, SortieKey
from survsearch.case.units import CraftUnit, Trip, Window
from survsearch.drift.continuation import continued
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
# A unit gives no days to a site that is less likely than this share of the best in its range. An assumption.
_LEAST_SHARE_OF_LIKELIEST_SITE = 0.1


def case_ahead(allocation: ChartAllocation, sample: Thinned, end: datetime, tick: Tick) -> ChartedCase:
    """Build the case that runs on until `end`, with one path for each point of `sample`.

    Its paths carry in their weights all that has been learnt: the objects' weights, the painted likelihoods,
    the clues and the misses. So those are taken out of it, or they would count twice.
    """
    case = allocation.case
    weather = Log(entries=(*case.log.standing(WeatherReceived).values(), *weather_ahead(case)))
    paths = _paths_ahead(allocation, sample, weather, end, tick)
    available = Availability(case)
    # A passing ship does not come again. But with no other unit, T* would then seem to say "stop" as it left.
    lasting = [unit for unit in case.units if not unit.craft.passing] or case.units
    visits = [
        _visits_ahead(unit, available, allocation.belief, end, comes_again=unit in lasting)
        for unit in case.units
    ]
    ahead = case.changed(
        tracks=paths,
        drawn_starts=(),
        objects=[_object_ahead(adrift) for adrift in case.objects],
        marks=[mark for mark in case.marks if mark.kind != "likelihood"],
        log=weather,
        n_persons=case.n_missing,
        grid_choice=GridChoice(fixed=_grid_ahead(paths, case.grid.chart)),
        timing=case.timing.changed(search_until=None),
        units=[_unit_ahead(unit, own) for unit, own in zip(case.units, visits, strict=True)],
        now=case.planned_from,
        is_live=False,
    )
    if available.n_sites == 1:
        return ahead
    return ahead.changed(areas=_areas_that_hold_sites(case, ahead, visits))


def _areas_that_hold_sites(
    case: ChartedCase, ahead: ChartedCase, visits: Sequence[list[Visit]]
) -> list[Area]:
    """Return a token area at the datum for each of each unit's visits, which binds the visit to its site."""
    # The case ahead has only a sample of the paths, and numbers its sites by their probability as it stands.
    scene_now = Scene.of(case)
    scenes = [
        Scene.of(ahead).near(scene_now.at_site(site).datum_at(case.planned_from), case.planned_from)
        for site in range(case.ensemble.sites.count)
    ]
    areas = []
    for unit, own in zip(case.units, visits, strict=True):
        for trip, site in own:
            latitude, longitude = scenes[site].datum_at(trip.start)
            key = SortieKey(unit=unit.name, start=trip.start)
            areas.append(
                Area(
                    sortie=key,
                    latitude=latitude,
                    longitude=longitude,
                    first_leg_deg=0,
                    along_nm=1,
                    across_nm=1,
                )
            )
    return areas


def _object_ahead(search_object: SearchObject) -> SearchObject:
    """Return an object as it is searched for in the days ahead.

    Of people whose flotation is unknown, those who are still alive near T* nearly all wear a lifejacket. So
    they are given its sweep width. The outlook keeps their own survival curve.
    """
    if search_object.flotation == "unknown" and not is_typed(search_object):
        search_object = search_object.changed(flotation="lifejacket")
    return search_object.changed(weight=1.0)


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
    incident = case.incident
    if incident:
        incident = incident.changed(forecast_error=latest_level(case))
    tracks = continued(so_far, objects, case.leeway_keys, flows, incident, end.timestamp(), tick)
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


def _unit_ahead(unit: CraftUnit, visits: Sequence[Visit]) -> CraftUnit:
    """Return a unit with its repeated windows as if they were typed, so that no rule moves them again."""
    windows = [Window(start=visit.trip.start, end=visit.trip.end) for visit in visits]
    return unit.with_craft(windows=windows, base=None, defaults=(), notice_min=0)


class _Span(NamedTuple):
    """A stretch of time on scene."""

    start: datetime
    end: datetime


def _visits_ahead(
    unit: CraftUnit, available: Availability, belief: ChartBelief, end: datetime, *, comes_again: bool
) -> list[Visit]:
    """Return a unit's visits that are not yet over, and after them its busiest 24 hours, day after day."""
    visits = available.visits(unit)
    if not visits:
        return []
    windows_by_site = _windows_to_repeat(unit, available, belief)
    sites = list(windows_by_site)
    busiest = {site: _busiest_day(windows) for site, windows in windows_by_site.items()}
    n_days = (end - min(day[0].start for day in busiest.values())).days
    if not comes_again:
        n_days = 0
    for days_later in range(1, n_days + 1):
        shift = days_later * _DAY
        site = sites[days_later % len(sites)]
        visits += [
            Visit(Trip(start=span.start + shift, end=span.end + shift), site) for span in busiest[site]
        ]

    # A repeat counts only from the end of the visit before it, so the unit's own visits come first.
    now = available.commitments.now
    repeated: list[Visit] = []
    for trip, site in visits:
        start = trip.start
        if repeated:
            start = max(start, repeated[-1].trip.end)
        if trip.end > max(start, now):
            repeated.append(Visit(Trip(start=start, end=trip.end), site))
    return _few_enough(repeated)


def _windows_to_repeat(
    unit: CraftUnit, available: Availability, belief: ChartBelief
) -> dict[int, Sequence[Window]]:
    """Return the windows of a unit that has trips, at each site where it goes on searching."""
    visits = available.visits(unit)
    planned: Sequence[Window] = [visit.trip for visit in visits]
    if available.n_sites == 1 or not unit.craft.base:
        return {visit.site: planned for visit in visits}

    # A unit with a base has other hours at each site, and none at one that is beyond its range.
    by_site: dict[int, Sequence[Window]] = {}
    probability = np.bincount(belief.sites.of_path, belief.probability)
    for site in range(available.n_sites):
        outings = available.outings(unit, available.departures(unit), (site,))
        windows = [outing.trip for outing in outings if outing.site == site]
        windows = windows or [visit.trip for visit in visits if visit.site == site]
        if windows:
            by_site[site] = windows
    least = _LEAST_SHARE_OF_LIKELIEST_SITE * max(probability[site] for site in by_site)
    return {site: windows for site, windows in by_site.items() if probability[site] >= least}


def _few_enough(visits: list[Visit]) -> list[Visit]:
    """Join the nearest visits until a unit's record can hold them all. No hour on scene is lost."""
    visits = list(visits)
    while len(visits) > _MOST_WINDOWS:
        gaps = [later.trip.start - earlier.trip.end for earlier, later in pairwise(visits)]
        # Of equal gaps the last is closed, since the far future needs the least detail.
        place = min(reversed(range(len(gaps))), key=gaps.__getitem__)
        joined = Trip(start=visits[place].trip.start, end=visits[place + 1].trip.end - gaps[place])
        visits[place : place + 2] = [Visit(joined, visits[place].site)]
    return visits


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
