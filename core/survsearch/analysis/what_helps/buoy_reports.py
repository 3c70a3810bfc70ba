"""What a buoy that is yet to be dropped might report, if each path in turn were the truth.

The problem. A path strays from the middle of its kind for three reasons: its start, its leeway, and its error
in the current. A buoy feels only the last, and less the further off it is. The paths do not record how much
of their straying each reason caused.

The method. The buoy's *correction* is the shift of the cloud that its fixes would lead to. It is drawn for
each path from its conditional normal law, given how far that path has strayed.

1. The variance of the correction follows from the model that corrects a real buoy's case: simple kriging in
   time, and a correlation ρ = 1 / (1 + (d / reach)²) at d NM. See `drift.flows.buoy_corrected`.
2. The cloud's variance, less that of the current's error, is what no buoy can explain.
3. Each path multiplies its current's error by a random scale: see `drift.forecast_error`. One that has
   strayed far is likely to have a large one, so the scale is drawn first, by Bayes' rule.

Why this one. It needs no new drift, so it holds for the paths as searches and sightings have left them.
Nothing is fitted to a path but its kind's mean and covariance.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.case import ChartedCase
from survsearch.case.cloud import Cloud
from survsearch.case.derivation import latest_level
from survsearch.case.log import BuoyFixed, ClueReported
from survsearch.drift.buoy import USUAL_REACH_NM
from survsearch.drift.forecast_error import (
    DEGREES_OF_FREEDOM,
    FAST_ERROR_HALF_LIFE_H,
    SLOW_ERROR_HALF_LIFE_H,
)
from survsearch.drift.resampling import thin_shuffled
from survsearch.errors import Tick
from survsearch.sea.projection import M_S_PER_KN
from survsearch.search.belief import ChartBelief

_HOUR_S = 3600

# These counts are assumptions, which trade precision for time.
_PATHS_MEASURED = 300  # for the mean correlation with a buoy
_PLACES_TRIED = 60  # for the drop, from each of three times
_N_SCALES = 32
_FEWEST_OF_A_KIND = 20  # fewer paths give no covariance, and are left uncorrected

# A sighting that is at least this credible is taken to wipe out the error until then. An assumption.
_CREDIBLE = 0.5
# The noise of a buoy's velocity, as a share of the error's variance. A real buoy's is given the same.
_NUGGET = 0.02
_LEAST_VARIANCE_NM2 = 1e-9  # only to keep from dividing by zero


class Drop(NamedTuple):
    """Where and when a buoy is put in the water."""

    point_nm: complex
    time_s: float
    track_nm: Points  # where the forecast puts its water at each of the cloud's times, (times,)


class _Variances(NamedTuple):
    """Variances of a displacement east, or north, for a path whose error has a scale of 1. Each is in NM²."""

    of_current: float  # by the current's error that nothing logged explains
    of_correction: float  # the part of that which the new buoy would explain


class _Draws(NamedTuple):
    """The random numbers of some paths, (paths,) each. A path keeps its own throughout."""

    uniform: Floats  # chooses the scale of its error
    normal: Points  # the part of its correction that its straying does not foretell


def best_drop(case: ChartedCase, belief: ChartBelief, time_s: float, until_s: float) -> Drop | None:
    """Find the drop whose water stays most like the survivor's until a time. None if no path is afloat.

    A buoy has no leeway, so the best place is often downwind of the datum. The places that are tried are
    those of some paths, at the drop and later, so each is in the water.
    """
    sample = belief.fitted.thinned(_PATHS_MEASURED)
    tried = sample.thinned(_PLACES_TRIED).cloud
    times_s = np.linspace(time_s, until_s, 3)
    is_ashore = case.ensemble.stranded_s[tried.path] <= times_s[:, None]
    places_nm = tried.at(times_s)[~is_ashore]
    places_nm = places_nm[np.isfinite(places_nm)]
    if not len(places_nm):
        return None

    tracks_nm = _tracks_of_water(case, places_nm, time_s, belief.cloud.time_s)
    likeness = np.zeros(len(places_nm))
    first, last = np.searchsorted(belief.cloud.time_s, [time_s, until_s])
    for paths_nm, buoys_nm in zip(
        sample.cloud.points_nm[first : last + 1], tracks_nm[first : last + 1], strict=True
    ):
        likeness += _correlation(buoys_nm[:, None] - paths_nm) @ sample.weight
    best = likeness.argmax()
    return Drop(complex(places_nm[best]), time_s, tracks_nm[:, best])


def _tracks_of_water(case: ChartedCase, places_nm: Points, from_s: float, time_s: Floats) -> Points:
    """Carry some places forward and back from a moment by the forecast current, (times, places)."""
    flows = case.flows
    assert flows is not None
    projection = case.grid.chart.projection
    tracks_nm = np.empty((len(time_s), len(places_nm)), complex)
    later_rows = np.flatnonzero(time_s >= from_s)
    earlier_rows = np.flatnonzero(time_s < from_s)[::-1]
    for rows in (later_rows, earlier_rows):
        now_s = from_s
        now_nm = places_nm
        for row in rows:
            velocity_m_s = flows.current.sample((now_s + time_s[row]) / 2, *projection.locate(now_nm))
            now_nm = now_nm + velocity_m_s / M_S_PER_KN * (time_s[row] - now_s) / _HOUR_S
            now_s = time_s[row]
            tracks_nm[row] = now_nm
    return tracks_nm


def _correlation(apart_nm: Points) -> Floats:
    """Return ρ between the errors at places that are so far apart. It is 0 for a path not yet adrift."""
    return np.nan_to_num(1 / (1 + np.abs(apart_nm / USUAL_REACH_NM) ** 2))


def corrected_cloud(
    case: ChartedCase, belief: ChartBelief, drop: Drop, known_until_s: Floats, seed: int, tick: Tick
) -> Cloud:
    """Return the cloud with each path moved back by the correction that it would have brought about.

    `known_until_s`, (times,), is how much of the buoy's track counts at each of the cloud's times.
    A path that is drawn, or ashore, is not moved. Each `seed` gives another draw of the reports.
    """
    cloud = belief.cloud
    points_nm = cloud.points_nm.copy()
    rng = np.random.default_rng(seed)
    for points in _kinds_of_path(case, cloud):
        weight = case.ensemble.probability[cloud.path[points]]
        stranded_s = case.ensemble.stranded_s[cloud.path[points]]
        kriging = _Kriging(case, cloud, points, drop)
        uniform = rng.random(len(points))
        normal = rng.standard_normal(2 * len(points)).view(complex)

        for row in np.flatnonzero(known_until_s > drop.time_s):
            tick(0)
            own_nm = cloud.points_nm[row, points]
            is_adrift = np.isfinite(own_nm) & ~(stranded_s <= cloud.time_s[row])
            if is_adrift.sum() < _FEWEST_OF_A_KIND:
                continue
            variances = kriging.variances(cloud.time_s[row], known_until_s[row])
            draws = _Draws(uniform[is_adrift], normal[is_adrift])
            corrections_nm = _corrections_nm(own_nm[is_adrift], weight[is_adrift], variances, draws)
            points_nm[row, points[is_adrift]] -= corrections_nm
    return Cloud(cloud.time_s, points_nm, cloud.path)


def _kinds_of_path(case: ChartedCase, cloud: Cloud) -> Iterator[Ints]:
    """Yield the points of the drifted paths that have one start and one object, for each such pair."""
    ensemble = case.ensemble
    kind = (ensemble.start * len(case.objects) + ensemble.search_object)[cloud.path]
    counts = (cloud.path >= len(ensemble.drawn)) & (ensemble.probability[cloud.path] > 0)
    for own_kind in np.unique(kind[counts]):
        yield np.flatnonzero(counts & (kind == own_kind))


class _Kriging:
    """What buoys explain of the current's error for one kind of path, step by step of the cloud's times."""

    def __init__(self, case: ChartedCase, cloud: Cloud, points: Ints, drop: Drop) -> None:
        assert case.incident is not None
        self._edges_s = cloud.time_s
        self._middles_s = (cloud.time_s[:-1] + cloud.time_s[1:]) / 2
        self._dropped_s = drop.time_s

        error = latest_level(case)
        apart_h = np.abs(self._middles_s[:, None] - self._middles_s) / _HOUR_S
        fast_kn2 = error.fast_current_kn**2 * 0.5 ** (apart_h / FAST_ERROR_HALF_LIFE_H)
        slow_kn2 = error.slow_current_kn**2 * 0.5 ** (apart_h / SLOW_ERROR_HALF_LIFE_H)
        self._covariance_kn2 = fast_kn2 + slow_kn2  # (steps, steps)

        paths = cloud.path[points]
        weight = case.ensemble.probability[paths]

        # The error builds up from when the survivor's place was last known.
        clues = case.log.standing(ClueReported).values()
        seen_s = [
            clue.time.timestamp() for clue in clues if not clue.debris and clue.credibility >= _CREDIBLE
        ]
        released_s = float(np.average(case.ensemble.released_s[paths], weights=weight))
        self._strays_from_s = max([released_s, *seen_s])

        some = thin_shuffled(weight, _PATHS_MEASURED)
        paths_nm = cloud.points_nm[:, points[some.chosen]]
        at_edges = np.zeros(len(self._edges_s))
        for row, time_s in enumerate(self._edges_s):
            hours = self._hours_strayed(time_s)
            current_nm2 = _squared_scales().mean() * float(hours @ self._covariance_kn2 @ hours)
            at_edges[row] = _mean_correlation(paths_nm[row], some.weight, drop.track_nm[row], current_nm2)
        self._correlation = (at_edges[:-1] + at_edges[1:]) / 2  # the mean ρ, (steps,)

        # A logged buoy is taken to have been as well placed as the new one, which lowers the new one's worth.
        self._is_logged = np.zeros(len(self._middles_s), bool)
        for entry in case.log.standing(BuoyFixed).values():
            for buoy in entry.buoys:
                self._is_logged |= (self._middles_s >= buoy.time_s[0]) & (self._middles_s <= buoy.time_s[-1])

    def variances(self, time_s: float, known_until_s: float) -> _Variances:
        """Return the variances of the displacement at a time, given the buoy's track until another."""
        hours = self._hours_strayed(time_s)
        is_new = (self._middles_s > self._dropped_s) & (self._middles_s < known_until_s)
        by_logged_nm2 = self._explained_nm2(hours, np.flatnonzero(self._is_logged))
        by_all_nm2 = self._explained_nm2(hours, np.flatnonzero(self._is_logged | is_new))
        whole_nm2 = float(hours @ self._covariance_kn2 @ hours)
        return _Variances(whole_nm2 - by_logged_nm2, max(by_all_nm2 - by_logged_nm2, 0))

    def _hours_strayed(self, time_s: float) -> Floats:
        """Return how long the error has acted in each step, up to a time, (steps,)."""
        until_s = max(time_s, self._strays_from_s)
        return np.diff(self._edges_s.clip(self._strays_from_s, until_s)) / _HOUR_S

    def _explained_nm2(self, hours: Floats, measured: Ints) -> float:
        """Return what a buoy's `measured` steps explain of the variance after `hours`, (steps,)."""
        with_displacement = self._covariance_kn2[measured] @ (self._correlation * hours)
        among_measured = self._covariance_kn2[np.ix_(measured, measured)]
        noise = _NUGGET * np.diag(among_measured.diagonal())
        return float(with_displacement @ np.linalg.solve(among_measured + noise, with_displacement))


def _mean_correlation(paths_nm: Points, weight: Floats, buoy_nm: complex, current_nm2: float) -> float:
    """Return the mean ρ between some paths, (paths,), and a buoy that the forecast puts at `buoy_nm`.

    The buoy strays too, and partly with the survivor. If the current's error gives each a variance of
    `current_nm2`, it gives the gap between them 2·(1 − ρ) times that. So ρ is found for a buoy that does not
    stray, and then again with the cloud scaled to the variance of the gap.
    """
    is_adrift = np.isfinite(paths_nm)
    if not is_adrift.any():
        return 0.0
    paths_nm = paths_nm[is_adrift]
    weight = weight[is_adrift] / weight[is_adrift].sum()
    first_guess = _correlation(paths_nm - buoy_nm) @ weight

    middle_nm = paths_nm @ weight
    cloud_nm2 = max(np.abs(paths_nm - middle_nm) ** 2 @ weight / 2, _LEAST_VARIANCE_NM2)
    current_nm2 = min(current_nm2, cloud_nm2)
    gap_nm2 = cloud_nm2 - current_nm2 + 2 * (1 - first_guess) * current_nm2
    gaps_nm = middle_nm - buoy_nm + (paths_nm - middle_nm) * np.sqrt(gap_nm2 / cloud_nm2)
    return float(_correlation(gaps_nm) @ weight)


@cache
def _squared_scales() -> Floats:
    """Return equally likely values of the square of the scale of a path's error, (scales,)."""
    n_draws = 1000 * _N_SCALES
    squared = DEGREES_OF_FREEDOM / np.random.default_rng(0).chisquare(DEGREES_OF_FREEDOM, n_draws)
    return np.quantile(squared, (np.arange(_N_SCALES) + 0.5) / _N_SCALES)


def _corrections_nm(points_nm: Points, weight: Floats, variances: _Variances, draws: _Draws) -> Points:
    """Draw each path's correction at one time, given where it then is. All arrays are (paths,)."""
    # Along the cloud's own two axes, a path's strayings are uncorrelated.
    strayed_nm = points_nm - np.average(points_nm, weights=weight)
    long_axis = np.exp(0.5j * np.angle(weight @ strayed_nm**2))
    by_axis_nm = _parts(strayed_nm / long_axis)  # (2, paths)
    cloud_nm2 = np.average(by_axis_nm**2, axis=1, weights=weight)

    # A coast or a clue can leave the cloud narrower than the current's error alone would make it.
    scales = _squared_scales()
    current_nm2 = min(variances.of_current, cloud_nm2.min() / scales.mean())
    correction_nm2 = variances.of_correction * current_nm2 / max(variances.of_current, _LEAST_VARIANCE_NM2)
    other_nm2 = np.maximum(cloud_nm2 - current_nm2 * scales.mean(), _LEAST_VARIANCE_NM2)

    # Bayes' rule gives each scale's chance for each path, (scales, paths), and one scale is drawn.
    by_scale_nm2 = scales[:, None] * current_nm2 + other_nm2  # (scales, 2)
    log_likelihood = -0.5 * ((1 / by_scale_nm2) @ by_axis_nm**2 + np.log(by_scale_nm2).sum(axis=1)[:, None])
    running_chance = np.exp(log_likelihood - log_likelihood.max(axis=0)).cumsum(axis=0)
    drawn = (running_chance >= draws.uniform * running_chance[-1]).argmax(axis=0)

    # The correction is one independent part of the straying, so it regresses on that by its share.
    own_correction_nm2 = scales[drawn] * correction_nm2
    share = (own_correction_nm2 / by_scale_nm2[drawn].T).clip(max=1)  # (2, paths)
    scatter_nm = np.sqrt(own_correction_nm2 * (1 - share)) * _parts(draws.normal / long_axis)
    along_nm, across_nm = share * by_axis_nm + scatter_nm
    return (along_nm + 1j * across_nm) * long_axis


def _parts(points: Points) -> Floats:
    """Return the real and the imaginary parts of some points, (2, points)."""
    return np.array([points.real, points.imag])
