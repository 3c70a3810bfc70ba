"""Weighing the paths that were drawn cell by cell against the sampled ones, by the sightings.

The rule is that of every sighting: the paths that agree with it share its credibility by Bayes's rule, and
all keep their old probabilities for the rest. The drift has applied it among the sampled paths alone, and has
kept how well they foretold each sighting. Here the drawn paths get their part.
"""

import math
from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.cloud import Cloud
from survsearch.case.drawn_starts import DrawnStart, points_of
from survsearch.drift.clues import Clue
from survsearch.drift.sighting_fit import SightingFit
from survsearch.sea.projection import Projection

# A drawn path cannot explain a sighting that is further from its square than so many standard deviations.
# It is an assumption, and the same as for sampled paths.
_REACH_SIGMAS = 3


def weighed_by_sightings(
    weight: Floats,
    drawn: Sequence[DrawnStart],
    sampled_cloud: Cloud,
    fits: Sequence[SightingFit],
    projection: Projection,
) -> Floats:
    """Return the probability of each path, (paths,), from its `weight`. The drawn paths come first.

    The sampled paths' weights allow for the sightings already, as if there were no drawn paths.
    """
    n_drawn = len(drawn)
    of_drawn = weight[:n_drawn] / weight.sum()
    of_sampled = weight[n_drawn:] / weight.sum()
    as_drifted = weight[n_drawn:]

    for fit in fits:
        clue = fit.clue
        drawn_evidence = of_drawn * _densities_per_nm2(drawn, clue, projection)
        sampled_share = of_sampled.sum()
        sampled_evidence = sampled_share * fit.density_per_nm2
        evidence = drawn_evidence.sum() + sampled_evidence
        if not evidence:
            continue  # no path agrees, so it changes none
        of_drawn = (1 - clue.credibility) * of_drawn + clue.credibility * drawn_evidence / evidence
        if not sampled_share:
            continue

        # The drift gave the sampled paths near the sighting all its credibility. They keep only their part.
        share_if_true = sampled_evidence / evidence
        offset_nm = sampled_cloud.at([clue.time_s])[0] - projection.flatten(*clue.position)
        chance_true = clue.chance_true(offset_nm.astype(complex), as_drifted)
        of_sampled = of_sampled * ((1 - chance_true) * sampled_share + chance_true * share_if_true)
        new_share = (1 - clue.credibility) * sampled_share + clue.credibility * share_if_true
        of_sampled *= new_share / (of_sampled.sum() or 1.0)
    return np.append(of_drawn, of_sampled)


def _densities_per_nm2(drawn: Sequence[DrawnStart], clue: Clue, projection: Projection) -> Floats:
    """Return the density, (paths,), that each drawn path gives to a sighting's place.

    The survivor is anywhere in the path's square, and the sighting has a circular normal error.
    """
    middles_nm = points_of(drawn, np.array([clue.time_s]), projection)[:, 0]
    offsets_nm = middles_nm - projection.flatten(*clue.position)

    densities = np.zeros(len(drawn))
    for path in np.flatnonzero(np.isfinite(offsets_nm)).tolist():
        side_nm = drawn[path].spread_nm
        east_chance = _chance_within(offsets_nm[path].real, side_nm, clue.sigma_nm)
        north_chance = _chance_within(offsets_nm[path].imag, side_nm, clue.sigma_nm)
        densities[path] = east_chance * north_chance / side_nm**2
    return densities


def _chance_within(middle_nm: float, side_nm: float, sigma_nm: float) -> float:
    """Return the chance that a normal error falls in a span with this middle and side, if within reach."""
    near_sigmas = (abs(middle_nm) - side_nm / 2) / sigma_nm
    far_sigmas = (abs(middle_nm) + side_nm / 2) / sigma_nm
    if near_sigmas > _REACH_SIGMAS:
        return 0.0
    return (math.erf(far_sigmas / math.sqrt(2)) - math.erf(near_sigmas / math.sqrt(2))) / 2
