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

Each start's paths are a cloud of their own, perhaps far from the others, so all this is done start by start.
If the clue is true, Bayes' rule shares it among the starts by their *evidence*: the density of each one's
paths at the clue's place. Paths are picked so that an unlikely start keeps enough of them, and there are
never more than twice as many as at first.

Throughout, `offset_nm`, (paths,), is east + i·north from the clue to each path, and NaN before a path's
release. `prior`, (paths,), is each path's weight times that of its object.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.clue_observer import ClueObserver
from survsearch.drift.clues import Clue, agreeing, widened_nm
from survsearch.drift.integrator import DriftState
from survsearch.drift.particles import Fix, Particles
from survsearch.drift.release import PathLabels
from survsearch.drift.resampling import effective_sample_size, favouring_small_strata, systematic_resample
from survsearch.drift.starts.start import SIGMAS_TO_HALF
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import METRES_PER_NM, moved, offsets_nm

# These three are assumptions. The filter resamples when under this share of the paths agree with a clue.
# A larger share keeps the sample better, and doubles the count of paths more often.
_ENOUGH_SHARE = 0.2
# The copies come from at least so many parents. More give more varied copies, which are pulled further.
_FEWEST_PARENTS = 200
# A copy that is still more than so many standard deviations from the clue after its pull is dropped.
_AGREEING_SIGMAS = 4

# These are assumptions too, which trade noise against bias. A start's evidence is measured with a kernel that
# is wide enough to hold so many paths, unless that is wider than Scott's rule allows.
_PATHS_IN_THE_KERNEL = 300
# A start with less of a true clue than this gets no copies. Its paths are only reweighted.
_LEAST_SHARE_FOR_COPIES = 1e-3
# The slopes of the regression are measured on at most so many paths.
_MOST_PATHS_REGRESSED = 2500

_LEAST_PRIOR = 1e-100  # a path with less counts for nothing, and the square of its weight could round to zero
_LEAST_VARIANCE_NM2 = 1e-300  # only to keep from dividing by zero in a cloud that is one point


class _Account(NamedTuple):
    """One way in which a clue may be true: the survivor came from this start."""

    paths: Ints  # (own,): the start's paths that are adrift and have weight
    offset_nm: Points  # (own,)
    prior: Floats  # (own,)

    def log_evidence(self, sigma_nm: float) -> float:
        """Return the logarithm of the density of these paths at the clue, times their probability.

        It is a kernel density estimate. The kernel is the clue's own error, widened if it holds few paths.
        """
        middle_nm = complex(np.median(self.offset_nm.real), np.median(self.offset_nm.imag))
        spread_nm = np.median(np.abs(self.offset_nm - middle_nm)) / SIGMAS_TO_HALF
        scotts_width_nm = spread_nm * effective_sample_size(self.prior) ** (-1 / 6)
        kernel_nm = min(
            widened_nm(self.offset_nm, self.prior, sigma_nm, _PATHS_IN_THE_KERNEL),
            math.hypot(sigma_nm, scotts_width_nm),
        )
        # It is scaled to 1 at the nearest path, or it could round to zero for every path.
        exponent = -(np.abs(self.offset_nm / kernel_nm) ** 2) / 2
        scaled_sum = self.prior @ np.exp(exponent - exponent.max())
        return float(exponent.max() + math.log(scaled_sum) - 2 * math.log(kernel_nm))


class _Regression:
    """Linear regression, over one start's paths, of anything that they carry on their offset from a clue."""

    def __init__(self, account: _Account) -> None:
        # The stride is odd, since objects take turns along the paths.
        some = slice(None, None, (len(account.paths) // _MOST_PATHS_REGRESSED) | 1)
        self._paths = account.paths[some]
        weight = account.prior[some] / account.prior[some].sum()
        deviation_nm = account.offset_nm[some] - weight @ account.offset_nm[some]
        variance_nm2 = max(float(weight @ np.abs(deviation_nm) ** 2), _LEAST_VARIANCE_NM2)
        self._coefficients = weight * deviation_nm.conj() / variance_nm2

    def slope_of(self, vectors: Points) -> float:
        """Return by how much these vectors, (paths,), change with each NM of offset, in its direction."""
        return float((self._coefficients @ vectors[self._paths]).real)

    def slope_of_places(self, fix: Fix) -> float:
        """Return by how many NM these places move with each NM of offset."""
        latitude = fix.latitude[self._paths]
        longitude = fix.longitude[self._paths]
        # Any origin gives the same slope, so the first path serves.
        places_nm = offsets_nm(latitude, longitude, (latitude[0], longitude[0]))
        return float((self._coefficients @ places_nm).real)


class _Copies(NamedTuple):
    """The new paths that are drawn for a clue from one start. Each array is (copies,)."""

    parent: Ints  # the path that each is a copy of
    pull_nm: Points  # how far it is moved from its parent, at the clue's time
    probability: float  # of all of them together, in the measure of `prior`
    regression: _Regression


class ParticleFilter(ClueObserver[Clue]):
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
        super().__init__(clues)
        self._n_first_paths = len(labels.weight)
        self._n_first_by_start = np.bincount(labels.start)
        self._object_weights = object_weights
        self._land = land
        self._rng = rng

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
        object_weight = self._object_weights[self.labels.search_object]
        prior = self.labels.weight * object_weight
        accounts = self._accounts_of(clue, offset_nm, prior)
        if not accounts:
            return False
        shares = _shares_of(accounts, clue)
        counts = self._counts_of_copies(shares)

        # Each start's share of the clue goes to its own paths if enough of them agree, or else to copies.
        if_true = np.zeros(len(prior))
        all_copies = []
        for account, share, count in zip(accounts, shares, counts, strict=True):
            own_if_true = agreeing(account.offset_nm, account.prior, clue.sigma_nm)
            n_first = self._n_first_by_start[self.labels.start[account.paths[0]]]
            if count and effective_sample_size(own_if_true) < _ENOUGH_SHARE * n_first:
                copies = self._draw_copies(clue, seen, account, count, clue.credibility * share * prior.sum())
                if len(copies.parent):
                    all_copies.append(copies)
                    continue
                if len(accounts) == 1:
                    return False
            if_true[account.paths] += share * own_if_true

        self.labels = replace(self.labels, weight=clue.reweighted(self.labels.weight, prior, if_true))
        if all_copies:
            self._add(all_copies, object_weight, state)
        return True

    def _accounts_of(self, clue: Clue, offset_nm: Points, prior: Floats) -> list[_Account]:
        """Return an account for each start whose drift could have brought anything to the clue's place."""
        is_possible = np.isfinite(offset_nm) & (prior > _LEAST_PRIOR)
        accounts = []
        for start in np.unique(self.labels.start[is_possible]):
            paths = np.flatnonzero(is_possible & (self.labels.start == start))
            if clue.is_within_reach(offset_nm[paths], prior[paths]):
                accounts.append(_Account(paths, offset_nm[paths], prior[paths]))
        return accounts

    def _counts_of_copies(self, shares: Floats) -> Ints:
        """Share out as many copies as there were paths at first, with more than its due for a small share."""
        worthwhile = np.where(shares >= _LEAST_SHARE_FOR_COPIES, shares, 0)
        favoured = worthwhile * favouring_small_strata(worthwhile, np.arange(len(shares)))
        return (self._n_first_paths * (favoured / favoured.sum())).astype(int)

    def _draw_copies(
        self, clue: Clue, seen: Particles, account: _Account, count: int, probability: float
    ) -> _Copies:
        """Pick parents near the clue, and find how far a copy of each must be pulled to agree with it."""
        wide_sigma_nm = widened_nm(account.offset_nm, account.prior, clue.sigma_nm, _FEWEST_PARENTS)
        picks = self._resample(agreeing(account.offset_nm, account.prior, wide_sigma_nm), count)
        parents = account.paths[picks]
        parent_nm = account.offset_nm[picks]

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
        return _Copies(parents[agrees], pull_nm[agrees], probability, _Regression(account))

    def _add(self, all_copies: Sequence[_Copies], object_weight: Floats, state: DriftState) -> None:
        """Put the copies after the old paths that stay. `object_weight`, (paths,), is each old path's."""
        kept, kept_weight = self._old_paths_kept(object_weight)
        paths = [kept]
        weights = [kept_weight]
        for copies in all_copies:
            paths.append(copies.parent)
            # The copies are equally likely, and a path's weight leaves out that of its object.
            weights.append(copies.probability / len(copies.parent) / object_weight[copies.parent])

        _add_copies(state, kept, all_copies, self._land)
        self.labels = replace(self.labels.taken(np.concatenate(paths)), weight=np.concatenate(weights))

    def _old_paths_kept(self, object_weight: Floats) -> tuple[Ints, Floats]:
        """Return the old paths that stay, such as in case the clue is false, and their weights, each (kept,).

        No more are kept than there were at first, so the count of paths can at most double.
        """
        weight = self.labels.weight
        kept = np.flatnonzero(weight)
        if len(kept) <= self._n_first_paths:
            return kept, weight[kept]

        start = self.labels.start
        prior = weight * object_weight
        favoured = prior * favouring_small_strata(prior, start)
        kept, n_picks = np.unique(self._resample(favoured, self._n_first_paths), return_counts=True)

        # Each start keeps just the probability that it had, whatever the luck of the draw.
        kept_start = start[kept]
        share_of_start = n_picks / np.bincount(kept_start, n_picks)[kept_start]
        return kept, share_of_start * np.bincount(start, prior)[kept_start] / object_weight[kept]

    def _resample(self, weight: Floats, count: int) -> Ints:
        """Pick `count` places in `weight`, each in proportion to its weight."""
        # They are shuffled, since objects and starts take turns along the list of paths.
        order = self._rng.permutation(len(weight))
        return order[systematic_resample(weight[order], count)]


def _shares_of(accounts: Sequence[_Account], clue: Clue) -> Floats:
    """Return each account's probability if the clue is true, (accounts,)."""
    if len(accounts) == 1:
        return np.ones(1)
    log_evidence = np.array([account.log_evidence(clue.sigma_nm) for account in accounts])
    evidence = np.exp(log_evidence - log_evidence.max())
    return evidence / evidence.sum()


def _add_copies(state: DriftState, kept: Ints, all_copies: Sequence[_Copies], land: LandTest) -> None:
    """Leave `state` with the kept paths and then the copies, each copy pulled in to the clue.

    A copy's past, its lasting error in the current and the other objects on its path all move with it.
    Each moves by its slope, which is how far it goes with the offset from the clue among its start's paths.
    """

    def shifts_nm(fix: Fix) -> Points:
        return np.concatenate([own.regression.slope_of_places(fix) * own.pull_nm for own in all_copies])

    # The slopes are those of the cloud as it was.
    past_shifts_nm = [shifts_nm(fix) for fix in state.fixes]
    present_shifts_nm = [shifts_nm(particles.fix()) for particles in state.all_particles()]
    error_m_s = state.errors.slow_current.velocity_m_s
    error_shifts_m_s = [own.regression.slope_of(error_m_s) * own.pull_nm for own in all_copies]

    state.keep(np.concatenate([kept, *(own.parent for own in all_copies)]))
    new = slice(len(kept), None)

    for fix, shift_nm in zip(state.fixes, past_shifts_nm, strict=True):
        _shift(fix, new, shift_nm)
    for particles, shift_nm in zip(state.all_particles(), present_shifts_nm, strict=True):
        present = particles.fix()
        _shift(present, new, shift_nm)
        particles.jump_to(present, land)
    state.errors.slow_current.velocity_m_s[new] += np.concatenate(error_shifts_m_s)


def _shift(fix: Fix, paths: slice, shift_nm: Points) -> None:
    """Move some of the places in `fix`, each by its own shift east + i·north."""
    latitude, longitude = moved(fix.latitude[paths], fix.longitude[paths], shift_nm * METRES_PER_NM)
    fix.latitude[paths] = latitude
    fix.longitude[paths] = longitude
