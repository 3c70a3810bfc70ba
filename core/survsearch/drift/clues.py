"""A sighting, or debris found: how well each path agrees with it.

A clue's place has a circular normal error, so Bayes's rule gives each path's probability if the clue is
true. But the clue may have nothing to do with this incident. So the paths' new weights are a mixture: that
probability, times the clue's credibility, and the old weight for the rest.

Throughout, `offset_nm`, (paths,), is east + i·north from the clue to each path at the clue's time, and is
NaN for a path that is not yet released. `prior`, (paths,), is in proportion to each path's probability
before the clue: its weight times that of its object.
"""

import math
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.resampling import effective_sample_size
from survsearch.drift.starts.start import SIGMAS_TO_HALF
from survsearch.notation.positions import Position

USUAL_CREDIBILITY = 0.8  # an assumption

ADD_AS_START = "add it to the log as a start."  # how the note on a clue that no path agrees with ends

# The rest are assumptions too. No clue is taken to be more exact than this, since its error is a divisor.
_LEAST_SIGMA_NM = 0.05
# The drift could reach a place that is within so many standard deviations of some path. The deviation is
# the clue's own, together with a share of the cloud's median radius for the gaps between the paths. Larger
# numbers accept more true clues at the cloud's edge, and more false ones.
_REACH_SIGMAS = 3
_REACH_SHARE_OF_RADIUS = 0.6
# An error is widened by this factor at a time. A smaller one overshoots less, and takes more turns.
_WIDENING_FACTOR = 1.2
# It is widened no further once one path in so many agrees, or a small cloud would learn nothing.
_ENOUGH_ONE_IN = 10


# The odds of a clue's truth are found by bisection on their logarithm, between these bounds.
_WIDEST_LOG_ODDS = 1e4
_BISECTIONS = 30


# Two reports with the same words are still two clues, each with its own debris.
@dataclass(frozen=True, eq=False)
class Clue:
    """A report that the survivor, or debris from the incident, was at some place at some time."""

    label: str  # as in "the sighting at 14 Sep 09:10 UTC"
    time_s: float
    position: Position
    error_nm: float  # the radius that holds half the probability
    credibility: float  # the chance that it has to do with this incident
    leeway: str | None  # the debris's key in the leeway table; None for the survivor

    @property
    def sigma_nm(self) -> float:
        """Return the standard deviation of its error in each of east and north."""
        return max(self.error_nm / SIGMAS_TO_HALF, _LEAST_SIGMA_NM)

    def is_within_reach(self, offset_nm: Points, prior: Floats) -> bool:
        """Say whether the drift could have brought anything to the clue's place."""
        possible_nm = offset_nm[np.isfinite(offset_nm) & (prior > 0)]
        if not len(possible_nm):
            return False

        middle_nm = complex(np.median(possible_nm.real), np.median(possible_nm.imag))
        cloud_radius_nm = np.median(np.abs(possible_nm - middle_nm))
        sigma_nm = math.hypot(self.sigma_nm, _REACH_SHARE_OF_RADIUS * cloud_radius_nm)
        nearest_nm = np.abs(possible_nm).min()
        return bool(nearest_nm <= _REACH_SIGMAS * sigma_nm)

    def reweighted(self, weight: Floats, prior: Floats, if_true: Floats) -> Floats:
        """Return the paths' weights after the clue: those that agree take its credibility between them.

        `if_true`, (paths,), is each path's probability if the clue is true, as `agreeing` gives it.
        """
        gain_if_true = np.divide(if_true * prior.sum(), prior, where=prior > 0, out=np.zeros(len(prior)))
        return weight * (1 - self.credibility + self.credibility * gain_if_true)

    def chance_true(self, offset_nm: Points, posterior: Floats) -> Floats:
        """Return the chance that the clue is true if the survivor is on each path, (paths,).

        `posterior`, (paths,), is each path's probability after the clue. The odds are in proportion to how
        well a path agrees, and are scaled so that the chances average to the credibility. If no path
        agrees, nothing tells them apart, and each gets the credibility.
        """
        if self.credibility in (0, 1) or not self.is_within_reach(offset_nm, posterior):
            return np.full(len(posterior), float(self.credibility))

        log_likelihood = np.where(
            np.isfinite(offset_nm), -(np.abs(offset_nm / self.sigma_nm) ** 2) / 2, -np.inf
        )
        log_likelihood -= log_likelihood.max()
        low = -_WIDEST_LOG_ODDS
        high = _WIDEST_LOG_ODDS
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            # This is the logistic function, in a form that cannot overflow.
            chance = (1 + np.tanh((log_likelihood + middle) / 2)) / 2
            if np.average(chance, weights=posterior) < self.credibility:
                low = middle
            else:
                high = middle
        return chance

    def disagreement(self, offset_nm: Points) -> str:
        """Tell the planner that no path agrees with the clue, and what to do about it."""
        nearest_nm = np.fmin.reduce(np.abs(offset_nm))
        why = "none is adrift yet"
        if np.isfinite(nearest_nm):
            why = f"the nearest is {nearest_nm:.0f} NM away"
        return (
            f"No path agrees with {self.label} among those that drift: {why}. It changes none of them. "
            f"If it is true, the start or the weather is wrong: {ADD_AS_START}"
        )


def agreeing(offset_nm: Points, prior: Floats, sigma_nm: float) -> Floats:
    """Return each path's probability, (paths,), if a clue with an error of `sigma_nm` is true."""
    is_possible = np.isfinite(offset_nm) & (prior > 0)
    squared_sigmas = np.where(is_possible, np.abs(offset_nm / sigma_nm) ** 2, np.inf)
    # It is scaled to 1 at the nearest path, or it could round to zero for every path.
    likelihood = np.exp((squared_sigmas.min() - squared_sigmas) / 2)
    posterior = prior * likelihood
    return posterior / posterior.sum()


def widened_nm(offset_nm: Points, prior: Floats, sigma_nm: float, n_wanted: float) -> float:
    """Widen a clue's error until `n_wanted` paths agree with it, or a tenth of all that are released.

    Paths are counted by their effective sample size.
    """
    n_released = effective_sample_size(np.where(np.isfinite(offset_nm), prior, 0))
    n_needed = min(n_wanted, n_released / _ENOUGH_ONE_IN)
    while effective_sample_size(agreeing(offset_nm, prior, sigma_nm)) < n_needed:
        sigma_nm *= _WIDENING_FACTOR
    return sigma_nm
