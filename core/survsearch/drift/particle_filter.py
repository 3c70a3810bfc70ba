"""Bringing the paths into line with sightings and debris, while they drift.

A clue says where the survivor, or debris, was at one time. The cloud can be of any shape, and may be split
among starts and objects or strung along a coast, so no Kalman filter could describe it. The method is a
particle filter (see the tutorial in Dstl's Stone Soup): at the clue's time, each path is reweighted by how
well it agrees with the clue. Debris is drifted beside the survivor on every path, with its own leeway, so
that a find of debris can be weighed in the same way.

A sharp clue in a wide cloud would leave nearly all the weight on a handful of paths, too few to plan on. So
when few agree, the filter resamples:

1. It widens the clue's error until enough paths agree, and picks parents from those.
2. It copies the parents, with their changes of object, and pulls the copies in until their spread is that
   of the clue's true error.
3. It moves all else that is known of a copy, such as its past, by linear regression on that pull.

The last two steps work like an ensemble adjustment Kalman filter (see TensorFlow Probability's, after
Anderson, 2001), used only near the clue. The copies take the clue's credibility between them, and then go
their own ways. The old paths stay beside them with the rest of the weight, in case the clue is false.

Throughout, `offset_nm`, (paths,), is east + i·north from the clue to each path, and NaN before a path's
release. `prior`, (paths,), is each path's weight times that of its object.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.clues import Clue, agreeing, widened_nm
from survsearch.drift.integrator import DriftState, Observer, Steps
from survsearch.drift.particles import Fix, Particles
from survsearch.drift.release import PathLabels
from survsearch.drift.resampling import effective_sample_size, systematic_resample
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import METRES_PER_NM, moved, offsets_nm

# These three are assumptions. The filter resamples when under this share of the paths agree with a clue.
# A larger share keeps the sample better, and doubles the count of paths more often.
_ENOUGH_SHARE = 0.2
# The copies come from at least so many parents. More give more varied copies, which are pulled further.
_FEWEST_PARENTS = 200
# A copy that is still more than so many standard deviations from the clue after its pull is dropped.
_AGREEING_SIGMAS = 4

_LEAST_VARIANCE_NM2 = 1e-300  # only to keep from dividing by zero in a cloud that is one point


class _Copies(NamedTuple):
    """The new paths that are drawn for a clue. Each array is (copies,)."""

    parent: Ints  # the path that each is a copy of
    pull_nm: Points  # how far it is moved from its parent, at the clue's time


class _Regression:
    """Linear regression, over the whole cloud, of anything the paths carry on their offset from a clue."""

    def __init__(self, offset_nm: Points, prior: Floats) -> None:
        weight = np.where(np.isfinite(offset_nm), prior, 0)
        mean_nm = np.average(np.nan_to_num(offset_nm), weights=weight)
        deviation_nm = np.nan_to_num(offset_nm - mean_nm)
        variance_nm2 = max(float(weight @ np.abs(deviation_nm) ** 2), _LEAST_VARIANCE_NM2)
        self._coefficients = weight * deviation_nm.conj() / variance_nm2

    def slope_of(self, vectors: Points) -> float:
        """Return by how much these vectors, (paths,), change with each NM of offset, in its direction."""
        return float((self._coefficients @ vectors).real)

    def slope_of_places(self, fix: Fix) -> float:
        """Return by how many NM these places move with each NM of offset."""
        # Any origin gives the same slope, so the first path serves.
        origin = (fix.latitude[0], fix.longitude[0])
        return self.slope_of(offsets_nm(fix.latitude, fix.longitude, origin))


class ParticleFilter(Observer):
    """It takes in each clue when the drift reaches the clue's time."""

    def __init__(
        self,
        clues: Sequence[Clue],
        labels: PathLabels,
        object_weights: Floats,
        land: LandTest,
        rng: np.random.Generator,
    ) -> None:
        """`clues` are in order of time. `object_weights`, (objects,), is how likely each object is."""
        self.labels = labels  # of the paths as they stand, with their weights after the clues so far
        self.notes: list[str] = []  # one for each clue that no path agrees with
        self._waiting = deque(clues)
        self._n_first_paths = len(labels.weight)
        self._object_weights = object_weights
        self._land = land
        self._rng = rng

    def before_step(self, state: DriftState, steps: Steps, step: int) -> None:
        """Take in the clues whose times are nearer to this step's beginning than to its end."""
        while self._waiting and self._waiting[0].time_s < steps.middles_s[step]:
            self._take_in(self._waiting.popleft(), state, steps.length_s)

    def after_last_step(self, state: DriftState, steps: Steps) -> None:
        """Take in all the clues that are left."""
        while self._waiting:
            self._take_in(self._waiting.popleft(), state, steps.length_s)

    def _take_in(self, clue: Clue, state: DriftState, step_s: float) -> None:
        """Update the paths by one clue, or note that none agrees with it."""
        seen = state.debris.get(clue, state.survivors)
        offset_nm = offsets_nm(seen.latitude, seen.longitude, clue.position)
        # Time is known only to a step, so a path that begins within one step of the clue still counts.
        offset_nm[~state.is_released(clue.time_s + step_s)] = np.nan

        any_agrees = self._update(clue, seen, offset_nm, state)
        if not any_agrees:
            self.notes.append(clue.disagreement(offset_nm))
        state.debris.pop(clue, None)  # it has been found, and need drift no further

    def _update(self, clue: Clue, seen: Particles, offset_nm: Points, state: DriftState) -> bool:
        """Reweight the paths, or resample if few agree. If none does, change nothing and return False.

        `seen` is what the clue is a report of: the survivors, or one piece of debris.
        """
        prior = self.labels.weight * self._object_weights[self.labels.search_object]
        if not clue.is_within_reach(offset_nm, prior):
            return False

        if_true = agreeing(offset_nm, prior, clue.sigma_nm)
        if effective_sample_size(if_true) >= _ENOUGH_SHARE * self._n_first_paths:
            self.labels = replace(self.labels, weight=clue.reweighted(self.labels.weight, prior, if_true))
            return True

        copies = self._draw_copies(clue, seen, offset_nm, prior)
        if not len(copies.parent):
            return False
        kept, kept_weight = self._paths_if_false(clue)
        copy_weight = self._weight_of_copies(clue, copies, prior)

        _add_copies(state, kept, copies, _Regression(offset_nm, prior), self._land)
        labels = self.labels.taken(np.append(kept, copies.parent))
        self.labels = replace(labels, weight=np.append(kept_weight, copy_weight))
        return True

    def _draw_copies(self, clue: Clue, seen: Particles, offset_nm: Points, prior: Floats) -> _Copies:
        """Pick parents near the clue, and find how far a copy of each must be pulled to agree with it."""
        wide_sigma_nm = widened_nm(offset_nm, prior, clue.sigma_nm, _FEWEST_PARENTS)
        parents = self._resample(agreeing(offset_nm, prior, wide_sigma_nm))
        parent_nm = offset_nm[parents]

        # The spread shrinks by the ratio of the two errors. The parents crowd to the side of the clue where
        # the cloud is thicker, and so should the copies; that shift goes with the square of the error.
        shrinkage = clue.sigma_nm / wide_sigma_nm
        mean_nm = np.average(parent_nm)
        wanted_nm = mean_nm * shrinkage**2 + (parent_nm - mean_nm) * shrinkage
        pull_nm = wanted_nm - parent_nm

        # Nothing is pulled onto the land, or off the shore where it has stranded.
        pulled = moved(seen.latitude[parents], seen.longitude[parents], pull_nm * METRES_PER_NM)
        is_held = self._land.on_land(*pulled) | ~seen.is_afloat[parents]
        pull_nm[is_held] = 0

        agrees = np.abs(parent_nm + pull_nm) <= _AGREEING_SIGMAS * clue.sigma_nm
        return _Copies(parents[agrees], pull_nm[agrees])

    def _paths_if_false(self, clue: Clue) -> tuple[Ints, Floats]:
        """Return the old paths that stay in case the clue is false, and their weights, each (kept,).

        No more are kept than there were at first, so the count of paths can at most double.
        """
        weight = (1 - clue.credibility) * self.labels.weight
        kept = np.flatnonzero(weight)
        if len(kept) <= self._n_first_paths:
            return kept, weight[kept]

        kept, n_picks = np.unique(self._resample(weight), return_counts=True)
        return kept, n_picks * weight.sum() / self._n_first_paths

    def _weight_of_copies(self, clue: Clue, copies: _Copies, prior: Floats) -> Floats:
        """Share the clue's credibility equally among the copies, and return their weights, (copies,)."""
        probability = clue.credibility * prior.sum() / len(copies.parent)
        # A path's weight leaves out that of its object.
        return probability / self._object_weights[self.labels.search_object[copies.parent]]

    def _resample(self, weight: Floats) -> Ints:
        """Pick as many paths as there were at first, each in proportion to its weight."""
        # They are shuffled, since objects and starts take turns along the list of paths.
        order = self._rng.permutation(len(weight))
        return order[systematic_resample(weight[order], self._n_first_paths)]


def _add_copies(
    state: DriftState, kept: Ints, copies: _Copies, regression: _Regression, land: LandTest
) -> None:
    """Leave `state` with the kept paths and then the copies, each copy pulled in to the clue.

    A copy's past, its lasting error in the current and the other objects on its path all move with it.
    Each moves by its slope, which is how far it goes with the offset from the clue in the whole cloud.
    """
    # The slopes are those of the cloud as it was.
    past_slopes = [regression.slope_of_places(fix) for fix in state.fixes]
    present_slopes = [regression.slope_of_places(particles.fix()) for particles in state.all_particles()]
    error_slope = regression.slope_of(state.errors.slow_current.velocity_m_s)

    state.keep(np.append(kept, copies.parent))
    new = slice(len(kept), None)

    for fix, slope in zip(state.fixes, past_slopes, strict=True):
        _shift(fix, new, slope * copies.pull_nm)
    for particles, slope in zip(state.all_particles(), present_slopes, strict=True):
        present = particles.fix()
        _shift(present, new, slope * copies.pull_nm)
        particles.jump_to(present, land)
    state.errors.slow_current.velocity_m_s[new] += error_slope * copies.pull_nm


def _shift(fix: Fix, paths: slice, shift_nm: Points) -> None:
    """Move some of the places in `fix`, each by its own shift east + i·north."""
    latitude, longitude = moved(fix.latitude[paths], fix.longitude[paths], shift_nm * METRES_PER_NM)
    fix.latitude[paths] = latitude
    fix.longitude[paths] = longitude
