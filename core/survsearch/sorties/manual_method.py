"""The search area that a planner would draw by hand: a datum, its error, and a square around it.

The problem. A planner needs to see how the proposed areas compare with those that they were trained to draw.
So the same sorties are also placed by the manual method, and scored on the same paths.

The method is the IAMSAR manual's datum method. The start is moved by the current and by the mean leeway.
Leeway diverges to either side of downwind, so there are two datums. The total probable error E is the root
sum of squares of three errors, each a radius that holds half the chance: the start's, the drift's and the
searcher's. The area is a square around the datums. Its half side is E times a safety factor, which grows with
each search that fails.

The source is "Review of Search Theory", US Coast Guard, 2001, sections 4.2.4 and 4.6.1.3. The angles of
divergence are from Australia's National SAR Manual, 2023, and the rule for two squares is IAMSAR's. Both of
those were read in transcriptions.

The manuals expect a wind. Where it is not known, the datums move with the mean of the usual winds, and the
drift's error grows by the leeway that their spread would give. That is this program's own addition.

Why this one. It is the baseline that planners know. IAMSAR has since replaced the fixed safety factors by a
curve of the effort available, but that curve could not be obtained.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.case.case import ChartedCase
from survsearch.case.cloud import Cloud
from survsearch.case.sources import Source
from survsearch.drift.changes import likeliest_changes
from survsearch.drift.flows.pair import Flows
from survsearch.drift.leeway import mean_leeway_m_s
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import SIGMAS_TO_HALF
from survsearch.sea.projection import M_S_PER_KN, METRES_PER_NM, Projection, centre_of
from survsearch.search.belief import ChartBelief
from survsearch.search.scene import Scene
from survsearch.sorties.geometry import TO_THE_LEFT, TO_THE_RIGHT, direction_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.spacing import effort_nm2

# From the sources above.
_SAFETY_FACTORS = (1.1, 1.6, 2.0, 2.3, 2.5)  # for searches one to five; later ones take the last
_DRIFT_ERROR_KN = math.sqrt(3 * 0.3**2)  # 0.3 kn each for the sea current, the wind current and the leeway
_SEARCHER_ERROR_NM = 0.1
_TWO_SQUARES_FROM_ERRORS = 4  # the datums get a square each once they are this many times E apart
# By the first key that an object's own begins with. Any other takes the angle of its leeway coefficients.
_DIVERGENCE_DEG = {
    "piw": 30,
    "raft-deep": 13,
    "raft-no-ballast": 28,
    "skiff-v-hull": 15,
    "sailboat": 48,
    "fishing-vessel": 48,
}

# The datums move in steps of ten minutes. Their latitude and longitude are slow to find, and are needed only
# to look up the wind and the current, so they are found once an hour.
_STEP_S = 600
_STEPS_PER_FIX = 6

_SAME_DATUM_NM = 1e-6  # datums that are nearer than this give the area no direction
_NARROWEST_STRIP_NM = 0.1  # the least side that a saved area may have
_NORTH = 1j


@dataclass(frozen=True)
class ManualArea:
    """The manual method's working for one moment."""

    time_s: float
    datums_nm: tuple[complex, complex]  # with the leeway turned to the left, and to the right
    error_nm: float  # E, the total probable error
    safety_factor: float
    drift: complex  # from the start to the middle of the datums, in NM

    @property
    def radius_nm(self) -> float:
        """Return the search radius: half the side of the square."""
        return self.safety_factor * self.error_nm

    @property
    def rectangles(self) -> list[Rectangle]:
        """Return one rectangle around both datums, or a square for each once they lie far apart."""
        left_nm, right_nm = self.datums_nm
        apart_nm = abs(right_nm - left_nm)
        side_nm = 2 * self.radius_nm

        if apart_nm > _SAME_DATUM_NM:
            heading = direction_of(right_nm - left_nm)
        else:
            heading = direction_of(self.drift or _NORTH)

        if apart_nm >= _TWO_SQUARES_FROM_ERRORS * self.error_nm:
            return [Rectangle(datum_nm, heading, side_nm, side_nm) for datum_nm in self.datums_nm]
        return [Rectangle((left_nm + right_nm) / 2, heading, side_nm + apart_nm, side_nm)]


class ManualShare(NamedTuple):
    """One sortie's part in a search by the manual method."""

    area: ManualArea  # at the middle of the sortie
    strip: Rectangle  # of that area, which the sortie sweeps


class _Start(NamedTuple):
    """The one place and time at which the manual method takes the drift to have begun."""

    point_nm: complex
    time_s: float
    error_nm: float  # the radius that holds half the chance


class _DatumDrift(NamedTuple):
    """Where the two datums are over time."""

    time_s: Floats  # (times,)
    left_nm: Points  # (times,)
    right_nm: Points  # (times,)
    unknown_wind_error_nm: Floats  # (times,): the probable error that comes of not knowing the wind


class _Span(NamedTuple):
    """The times of one sortie, planned or flown."""

    start: datetime
    end: datetime


class ManualMethod:
    """The manual method's areas for one site of a case. Each site has its own datum and count of searches."""

    def __init__(self, case: ChartedCase, belief: ChartBelief, site: int = 0) -> None:
        self._case = case
        self._belief = belief
        self._by_site = {site: self}
        scene = Scene.of(case)
        flown = [
            _Span(search.start, search.end)
            for search in case.flown
            if scene.site_near(centre_of(search.latitude, search.longitude), search.start) == site
        ]
        self._n_searches_flown = len(_group_into_searches(flown))

        # The method takes no account of misses, so each path has its first weight, shared among its points.
        cloud = belief.cloud
        first_weights = (case.shares() / np.bincount(cloud.path))[cloud.path]
        site_of_point = belief.sites.of_point
        first_weights = np.where(site_of_point == site, first_weights, 0)
        sources = [source for source in case.ensemble.sources if site_of_point[source.points[0]] == site]
        weights = _of_likeliest_place(first_weights / first_weights.sum(), sources)
        self._start = _mean_start(cloud, weights)

        flows = case.flows if case.known_incident else None
        if flows:
            self._start = _stated_start(case, self._start, site)
            self._datums = _drift_datums(case, flows, self._start)
        else:
            # Paths that were imported or drawn have no wind or current, so their mean position is the datum.
            mean_nm = _mean_positions_nm(cloud, weights)
            self._datums = _DatumDrift(cloud.time_s, mean_nm, mean_nm, np.zeros(len(mean_nm)))

    def at_site(self, site: int) -> "ManualMethod":
        """Return the method as it is worked at one of the case's sites."""
        if site not in self._by_site:
            self._by_site[site] = ManualMethod(self._case, self._belief, site)
        return self._by_site[site]

    def area_at(self, time_s: float, earlier_searches: int = 0) -> ManualArea:
        """Work out the area for a moment. `earlier_searches` are those planned before it, but not flown."""
        hours_adrift = max(time_s - self._start.time_s, 0) / 3600
        wind_error_nm = np.interp(time_s, self._datums.time_s, self._datums.unknown_wind_error_nm)
        drift_error_nm = math.hypot(_DRIFT_ERROR_KN * hours_adrift, wind_error_nm)
        error_nm = math.hypot(self._start.error_nm, drift_error_nm, _SEARCHER_ERROR_NM)
        n_failed = min(self._n_searches_flown + earlier_searches, len(_SAFETY_FACTORS) - 1)

        datums = self._datums
        left_nm = complex(np.interp(time_s, datums.time_s, datums.left_nm))
        right_nm = complex(np.interp(time_s, datums.time_s, datums.right_nm))
        return ManualArea(
            time_s=time_s,
            datums_nm=(left_nm, right_nm),
            error_nm=error_nm,
            safety_factor=_SAFETY_FACTORS[n_failed],
            drift=(left_nm + right_nm) / 2 - datums.left_nm[0],
        )

    def areas_for(self, sorties: Sequence[Sortie]) -> dict[Sortie, ManualShare]:
        """Give each sortie its part of the manual method's area at its own site."""
        shares: dict[Sortie, ManualShare] = {}
        for site in sorted({sortie.site for sortie in sorties}):
            shares |= self.at_site(site)._shares_of([sortie for sortie in sorties if sortie.site == site])
        return shares

    def _shares_of(self, sorties: Sequence[Sortie]) -> dict[Sortie, ManualShare]:
        """Give each of this site's sorties its part of the area.

        Sorties that overlap in time are one search, and share its area in strips. Where the area is two
        squares, the sorties are dealt to them in turn, and each search begins with the other square.
        """
        spans = [_Span(sortie.start, sortie.end) for sortie in sorties]
        shares = {}
        for search_number, members in enumerate(_group_into_searches(spans)):
            search = [sorties[member] for member in members]
            for turn, sortie in enumerate(search):
                area = self.area_at(sum(sortie.span_s) / 2, earlier_searches=search_number)
                rectangles = area.rectangles
                n_rectangles = len(rectangles)
                whole = rectangles[(search_number + turn) % n_rectangles]
                sharing = search[turn % n_rectangles :: n_rectangles]
                shares[sortie] = ManualShare(area, _strip_of(whole, sortie, sharing))
        return shares


def _strip_of(whole: Rectangle, sortie: Sortie, sharing: Sequence[Sortie]) -> Rectangle:
    """Return a sortie's strip of a rectangle that some sorties divide by their effort, from right to left."""
    running_effort_nm2 = np.cumsum([0, *(effort_nm2(other) for other in sharing)])
    edges = running_effort_nm2 / running_effort_nm2[-1]  # as shares of the breadth
    number = sharing.index(sortie)
    right_edge = edges[number]
    left_edge = edges[number + 1]

    offset_nm = TO_THE_LEFT * whole.heading * whole.across_nm * (right_edge + left_edge - 1) / 2
    breadth_nm = max(whole.across_nm * (left_edge - right_edge), _NARROWEST_STRIP_NM)
    return replace(whole, centre_nm=whole.centre_nm + offset_nm, across_nm=breadth_nm)


def _group_into_searches(spans: Sequence[_Span]) -> list[list[int]]:
    """Group the spans' numbers in order of time. A search takes all that begin before its first span ends."""
    searches: list[list[int]] = []
    first_ends = None
    for number in sorted(range(len(spans)), key=lambda number: spans[number]):
        span = spans[number]
        if first_ends is None or span.start >= first_ends:
            searches.append([])
            first_ends = span.end
        searches[-1].append(number)
    return searches


def _of_likeliest_place(weights: Floats, sources: Sequence[Source]) -> Floats:
    """Keep only the likeliest of several separate places. A planner would never search between them."""
    clusters = [source.cluster for source in sources]
    if len(set(clusters)) < 2:
        return weights
    likeliest = np.bincount(clusters, [source.probability for source in sources]).argmax()
    kept = np.zeros(len(weights))
    for source in sources:
        if source.cluster == likeliest:
            kept[source.points] = source.weight
    return kept / kept.sum()


def _mean_start(cloud: Cloud, weights: Floats) -> _Start:
    """Return the mean place and time at which the cloud's points first appear, by their weights."""
    first_times = np.isfinite(cloud.points_nm).argmax(axis=0)
    starts_nm = cloud.points_nm[first_times, np.arange(len(first_times))]
    mean_nm = complex(weights @ starts_nm)
    mean_time_s = float(weights @ cloud.time_s[first_times])

    distances_nm = abs(starts_nm - mean_nm)
    median_nm = float(np.quantile(distances_nm, 0.5, weights=weights, method="inverted_cdf"))
    return _Start(mean_nm, mean_time_s, median_nm)


def _stated_start(case: ChartedCase, mean_start: _Start, site: int) -> _Start:
    """Return the start with the position and error that were stated, if the site has just one point."""
    if not case.known_incident:
        return mean_start
    scene = Scene.of(case)
    starts = [
        start
        for start in case.known_incident.starts
        if scene.site_near(start.points[0], start.earliest) == site
    ]
    if len(starts) != 1 or not isinstance(starts[0], PositionStart):
        return mean_start
    [stated] = starts
    latitude, longitude = stated.points[0]
    point_nm = case.grid.chart.projection.flatten(latitude, longitude)
    return _Start(point_nm, mean_start.time_s, stated.error_nm)


def _mean_positions_nm(cloud: Cloud, weights: Floats) -> Points:
    """Return the weighted mean of the points that are adrift at each of the cloud's times, (times,)."""
    weights_adrift = np.where(np.isfinite(cloud.points_nm), weights, 0)
    sums_nm = (weights_adrift * np.nan_to_num(cloud.points_nm)).sum(axis=1)
    # The floor only guards the division, at times when nothing is adrift.
    return sums_nm / np.maximum(weights_adrift.sum(axis=1), 1e-300)


def _drift_datums(case: ChartedCase, flows: Flows, start: _Start) -> _DatumDrift:
    """Move both datums from the start to the case's end, with the likeliest object's leeway at each time."""
    projection = case.grid.chart.projection
    likeliest_first = np.array([case.object_weights.argmax()])
    objects = likeliest_changes(case.changes, likeliest_first, np.array([start.time_s]))
    time_s = np.arange(start.time_s, case.grid.edges_s()[-1] + _STEP_S, _STEP_S)

    datums_nm = np.full((len(time_s), 2), start.point_nm)  # the left one and the right one
    wind_error_nm = np.zeros(len(time_s))
    for step, from_s in enumerate(time_s[:-1]):
        here_nm = datums_nm[step]
        if step % _STEPS_PER_FIX == 0:
            latitudes, longitudes = projection.locate(here_nm)
            east = _true_east(projection, here_nm.mean())

        middle_s = from_s + _STEP_S / 2
        wind_m_s = np.broadcast_to(flows.wind.sample(middle_s, latitudes, longitudes), 2)
        leeway_key = case.objects[objects.at_time(middle_s).item()].leeway
        velocity_m_s = _diverging_leeway_m_s(leeway_key, wind_m_s)
        velocity_m_s += flows.current.sample(middle_s, latitudes, longitudes)
        datums_nm[step + 1] = here_nm + velocity_m_s * east * _STEP_S / METRES_PER_NM

        error_m_s = _probable_leeway_error_m_s(leeway_key, flows.wind.spread_kn(middle_s))
        wind_error_nm[step + 1] = wind_error_nm[step] + error_m_s * _STEP_S / METRES_PER_NM

    left_nm, right_nm = datums_nm.T
    return _DatumDrift(time_s, left_nm, right_nm, wind_error_nm)


def _probable_leeway_error_m_s(leeway_key: str, spread_kn: float) -> float:
    """Return the leeway of the median error in a wind that has this spread, east and north."""
    if not spread_kn:
        return 0.0
    median_error_m_s = np.array([SIGMAS_TO_HALF * spread_kn * M_S_PER_KN])
    downwind_m_s, crosswind_m_s = mean_leeway_m_s(leeway_key, median_error_m_s)
    return np.hypot(downwind_m_s, crosswind_m_s).item()


def _true_east(projection: Projection, point_nm: complex) -> complex:
    """Return the unit vector that points east at a point. It turns a true velocity onto the flat chart."""
    return TO_THE_RIGHT * projection.true_north(point_nm)


def _diverging_leeway_m_s(leeway_key: str, wind_m_s: Points) -> Points:
    """Return the mean leeway at the left and the right datum, (2,), each turned to its side of its wind."""
    downwind_m_s, crosswind_m_s = mean_leeway_m_s(leeway_key, np.abs(wind_m_s))
    divergence_rad = _published_divergence_rad(leeway_key) or np.arctan2(crosswind_m_s, downwind_m_s)
    left_and_right = np.array([1, -1])
    directions = np.exp(1j * (np.angle(wind_m_s) + divergence_rad * left_and_right))
    return np.hypot(downwind_m_s, crosswind_m_s) * directions


def _published_divergence_rad(leeway_key: str) -> float | None:
    """Return the manual's angle of divergence for an object, or None if it gives none."""
    for prefix, angle_deg in _DIVERGENCE_DEG.items():
        if leeway_key.startswith(prefix):
            return math.radians(angle_deg)
    return None
