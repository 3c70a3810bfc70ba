"""Bringing the paths to a beacon's further alerts, while they drift.

An alert is a sighting that is certainly ours. It may offer several positions, of which one is true. It may be
far finer than the gaps between the paths, and there may be dozens. Weighing the paths alone would soon leave
a few with all the weight, so the method joins a particle filter to an ensemble Kalman filter:

1. Each pairing of a start, an object and one of the alert's positions gets its probability by Bayes's rule.
   That is how a second Doppler pair resolves the first: only the true positions lie near each other.
2. The paths are dealt afresh among the pairings, so their count stays the same.
3. Within a pairing, parents are drawn by as much of the alert's precision as leaves half of the paths in
   play. The rest of its precision is applied by a Kalman update with perturbed observations. That also moves
   each path's past and its lasting error in the current, so a run of alerts teaches the drift its speed.
4. If no path is near, the drift was wrong and the beacon is right. The paths begin again from its position.

Offsets are east + i·north in NM, from a position in the alert to each path.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.alert_position import AlertPosition
from survsearch.drift.clue_observer import ClueObserver
from survsearch.drift.clues import Clue, agreeing
from survsearch.drift.integrator import DriftState
from survsearch.drift.particle_filter import ParticleFilter
from survsearch.drift.particles import Fix
from survsearch.drift.resampling import effective_sample_size, systematic_resample
from survsearch.drift.starts.start import SIGMAS_TO_HALF
from survsearch.sea.coast import LandTest, nearest_water
from survsearch.sea.projection import METRES_PER_NM, moved, offsets_nm, wrap_longitude

# All of these are assumptions. No alert counts as finer than this, since its time is rounded to a step.
_LEAST_SIGMA_NM = 0.08
# The chance that the drift is so wrong that the beacon is outside the cloud. Nearer is still likelier then.
_CHANCE_OF_SURPRISE = 0.01
# A position is outside the cloud if no path is within so many standard deviations of it.
_REACH_SIGMAS = 3
# A larger share keeps more variety in the leeway, and leaves more to the linear update.
_SHARE_KEPT_IN_PLAY = 0.5
_WIDENING_FACTOR = 1.3
_MOST_WIDENINGS = 40
# A pairing that is likelier than this keeps so many paths, that a later alert can still favour it.
_LEAST_PROBABILITY = 1e-3
_FEWEST_PATHS = 30


@dataclass(frozen=True, eq=False)
class BeaconClue(Clue):
    """A further alert. Its own `position` is the likeliest of `positions`."""

    positions: Sequence[AlertPosition] = ()


class _Pairing(NamedTuple):
    """The paths of one start and one object, set against one of an alert's positions."""

    paths: Ints  # (members,)
    prior: Floats  # (members,): their probabilities before the alert
    offset_nm: Points  # (members,)
    place: AlertPosition
    evidence: float  # in proportion to the pairing's probability after the alert
    is_within_reach: bool


class BeaconFilter(ClueObserver[BeaconClue]):
    """It takes in each alert when the drift reaches its time. The paths' labels are the particle filter's."""

    def __init__(
        self,
        alerts: Sequence[BeaconClue],
        particle_filter: ParticleFilter,
        object_weights: Floats,
        land: LandTest,
        rng: np.random.Generator,
    ) -> None:
        """`alerts` are in order of time. `object_weights`, (objects,), is how likely each object is."""
        super().__init__(alerts)
        self._particle_filter = particle_filter
        self._n_paths = len(particle_filter.labels.weight)
        self._object_weights = object_weights
        self._land = land
        self._rng = rng

    def _take_in(self, alert: BeaconClue, state: DriftState, step_s: float) -> None:
        """Replace the paths by ones that agree with an alert."""
        labels = self._particle_filter.labels
        prior = labels.weight * self._object_weights[labels.search_object]
        # A path that is not yet adrift cannot have sent it, unless none is.
        is_adrift = state.is_released(alert.time_s + step_s) & (prior > 0)
        if not is_adrift.any():
            is_adrift = prior > 0

        pairings = []
        group = labels.start * len(self._object_weights) + labels.search_object
        for own_group in np.unique(group[is_adrift]):
            paths = np.flatnonzero(is_adrift & (group == own_group))
            pairings += [_paired(state, paths, prior[paths], place) for place in alert.positions]

        probabilities = np.array([pairing.evidence for pairing in pairings])
        probabilities /= probabilities.sum()
        is_kept = probabilities >= _LEAST_PROBABILITY
        pairings = [pairing for pairing, kept in zip(pairings, is_kept, strict=True) if kept]
        probabilities = probabilities[is_kept] / probabilities[is_kept].sum()
        counts = self._counts_for(probabilities)

        # Each pairing's parents are copied, and then each pairing's copies are moved.
        drawn = [self._draw_parents(pairing, count) for pairing, count in zip(pairings, counts, strict=True)]
        parents = np.concatenate([own.paths for own in drawn])
        state.keep(parents)
        state.released_s = np.minimum(state.released_s, alert.time_s)
        copies_of_each = np.split(np.arange(len(parents)), counts.cumsum()[:-1])
        for pairing, own, copies in zip(pairings, drawn, copies_of_each, strict=True):
            if pairing.is_within_reach:
                self._update_by_kalman(state, copies, pairing.place, own.precision_left)
                self._begin_again(state, _left_behind(state, copies, pairing.place), pairing.place)
            else:
                self._begin_again(state, copies, pairing.place)

        labels = labels.taken(parents)
        probability = np.repeat(probabilities / counts, counts) * prior.sum()
        weight = probability / self._object_weights[labels.search_object]
        self._particle_filter.labels = replace(labels, weight=weight)

        likeliest = pairings[probabilities.argmax()]
        if not likeliest.is_within_reach:
            self._particle_filter.notes.append(
                f"No path came within {np.abs(likeliest.offset_nm).min():.1f} NM of {alert.label}, so the "
                "search has moved to the beacon. Check the wind, the current and the object, or retract "
                "the alert if it is wrong."
            )

    def _counts_for(self, probabilities: Floats) -> Ints:
        """Share the paths among the pairings, (pairings,), by their probabilities but with some for each."""
        fewest = max(min(_FEWEST_PATHS, self._n_paths // len(probabilities)), 1)
        n_left = max(self._n_paths - fewest * len(probabilities), 0)
        counts = fewest + np.floor(probabilities * n_left).astype(int)
        counts[probabilities.argmax()] += max(self._n_paths - counts.sum(), 0)
        return counts

    def _draw_parents(self, pairing: _Pairing, count: int) -> "_Parents":
        """Draw `count` of a pairing's paths, by as much of the alert's precision as leaves enough in play."""
        sigma_nm = _sigma_nm(pairing.place)
        weight = pairing.prior
        precision_left = 1 / sigma_nm**2
        if pairing.is_within_reach:
            n_wanted = _SHARE_KEPT_IN_PLAY * effective_sample_size(pairing.prior)
            for widening in range(_MOST_WIDENINGS):
                wide_nm = sigma_nm * _WIDENING_FACTOR**widening
                weight = agreeing(pairing.offset_nm, pairing.prior, wide_nm)
                if effective_sample_size(weight) >= n_wanted:
                    break
            precision_left -= 1 / wide_nm**2

        picked = systematic_resample(weight, count, self._rng.random())
        return _Parents(pairing.paths[picked], precision_left)

    def _update_by_kalman(
        self, state: DriftState, copies: Ints, place: AlertPosition, precision: float
    ) -> None:
        """Move the copies that are afloat, and all that goes with them, by a report of this precision."""
        survivors = state.survivors
        copies = copies[survivors.is_afloat[copies]]
        if precision <= 0 or len(copies) < 2:
            return

        # Each copy is told its own perturbed report, which keeps the spread right.
        offset_nm = _offsets_of(survivors.fix(), copies, place)
        innovation = _as_columns(self._draw_errors(len(copies), 1 / math.sqrt(precision)) - offset_nm)
        deviation = _as_columns(offset_nm - offset_nm.mean())
        covariance = deviation.T @ deviation / len(copies) + np.eye(2) / precision
        scaled_innovation = np.linalg.solve(covariance, innovation.T).T

        def change_of(vectors: Points) -> Points:
            """Return the update, (copies,), of any vectors that the copies carry."""
            return scaled_innovation @ (deviation.T @ (vectors - vectors.mean()) / len(copies))

        def shift(fix: Fix) -> None:
            step_m = change_of(_offsets_of(fix, copies, place)) * METRES_PER_NM
            latitude, longitude = moved(fix.latitude[copies], fix.longitude[copies], step_m)
            fix.latitude[copies] = latitude
            fix.longitude[copies] = longitude

        for fix in state.fixes:
            shift(fix)
        for particles in state.all_particles():
            present = particles.fix()
            shift(present)
            particles.jump_to(present, self._land)
        error_m_s = state.errors.slow_current.velocity_m_s
        error_m_s[copies] += change_of(error_m_s[copies])

    def _begin_again(self, state: DriftState, copies: Ints, place: AlertPosition) -> None:
        """Put some paths afloat round a position, with its error. Their past stays as it was."""
        if not len(copies):
            return
        centre_latitude, centre_longitude = nearest_water(*place.position) or place.position
        errors_m = self._draw_errors(len(copies), _sigma_nm(place)) * METRES_PER_NM
        latitude, longitude = moved(np.array(centre_latitude), np.array(centre_longitude), errors_m)

        # One that falls on land takes the place of another, or else the middle.
        is_ashore = self._land.on_land(latitude, longitude)
        if is_ashore.all():
            latitude[:] = centre_latitude
            longitude[:] = centre_longitude
        else:
            others = self._rng.choice(np.flatnonzero(~is_ashore), is_ashore.sum())
            latitude[is_ashore] = latitude[others]
            longitude[is_ashore] = longitude[others]

        survivors = state.survivors
        survivors.latitude[copies] = latitude
        survivors.longitude[copies] = wrap_longitude(longitude, around=float(survivors.longitude[copies[0]]))
        survivors.stranded_s[copies] = np.nan

    def _draw_errors(self, count: int, sigma_nm: float) -> Points:
        """Draw circular normal errors, (count,), with this standard deviation in each of east and north."""
        east = self._rng.normal(0, sigma_nm, count)
        north = self._rng.normal(0, sigma_nm, count)
        return np.asarray(east + 1j * north, complex)


class _Parents(NamedTuple):
    paths: Ints  # (copies,)
    precision_left: float  # the part of the alert's 1/σ², in 1/NM², that drawing them did not use


def _sigma_nm(place: AlertPosition) -> float:
    """Return the standard deviation of a position's error in each of east and north."""
    return max(place.error_nm / SIGMAS_TO_HALF, _LEAST_SIGMA_NM)


def _offsets_of(fix: Fix, paths: Ints, place: AlertPosition) -> Points:
    return offsets_nm(fix.latitude[paths], fix.longitude[paths], place.position)


def _as_columns(vectors: Points) -> Floats:
    """Return vectors, (n,), as their east and north parts, (n, 2)."""
    return np.column_stack([vectors.real, vectors.imag])


def _left_behind(state: DriftState, copies: Ints, place: AlertPosition) -> Ints:
    """Return the copies that are still far from a position, such as those which the land has held."""
    distance_nm = np.abs(_offsets_of(state.survivors.fix(), copies, place))
    return copies[distance_nm > 2 * _REACH_SIGMAS * _sigma_nm(place)]


def _paired(state: DriftState, paths: Ints, prior: Floats, place: AlertPosition) -> _Pairing:
    """Measure how well some paths, with their probabilities, each (members,), foretold a position."""
    offset_nm = _offsets_of(state.survivors.fix(), paths, place)
    mean_nm = np.average(offset_nm, weights=prior)
    spread_nm2 = float(np.average(np.abs(offset_nm - mean_nm) ** 2, weights=prior)) / 2

    # This is a kernel density estimate. Its bandwidth, by Scott's rule, bridges the gaps between the paths.
    variance_nm2 = _sigma_nm(place) ** 2 + spread_nm2 / effective_sample_size(prior) ** (1 / 3)
    squared_sigmas = np.abs(offset_nm) ** 2 / variance_nm2
    density = np.average(np.exp(-squared_sigmas / 2), weights=prior) / (2 * math.pi * variance_nm2)

    # A surprise follows Student's t with two degrees of freedom, whose tail falls only as a fourth power.
    scale_nm2 = _sigma_nm(place) ** 2 + spread_nm2
    density_if_surprise = (1 + abs(mean_nm) ** 2 / (2 * scale_nm2)) ** -2 / (2 * math.pi * scale_nm2)

    likelihood = (1 - _CHANCE_OF_SURPRISE) * density + _CHANCE_OF_SURPRISE * density_if_surprise
    evidence = float(prior.sum() * place.probability * likelihood)
    return _Pairing(paths, prior, offset_nm, place, evidence, bool(squared_sigmas.min() <= _REACH_SIGMAS**2))
