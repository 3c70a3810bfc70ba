"""How well the sampled paths, taken together, foretold each sighting.

The particle filter keeps the sampled paths' total weight as it was. To weigh them against paths that are
drawn cell by cell, which join after the drift, we need their marginal likelihood: the density that they gave
to the sighting's place before it was known. It is measured here, as the drift reaches each sighting.
"""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats, Points
from survsearch.drift.clues import Clue, widened_nm
from survsearch.drift.integrator import DriftState, Observer, Steps
from survsearch.drift.particle_filter import ParticleFilter
from survsearch.record import Amount, Latitude, Longitude, Record
from survsearch.sea.projection import offsets_nm

# A sighting's error is widened until so many paths agree. It is an assumption: fewer give a noisier density,
# and more a blurred one.
_PATHS_IN_A_DENSITY = 10
# Paths that can reach a sighting keep some density, even where it would round to zero.
_LEAST_DENSITY_PER_NM2 = 1e-100


class SightingFit(Record):
    """A sighting, and the density that the sampled paths gave to it."""

    time_s: float
    position: tuple[Latitude, Longitude]
    error_nm: Amount  # the radius that holds half the probability
    credibility: float = Field(ge=0, le=1)
    density_per_nm2: Amount  # 0 if no sampled path could reach it

    @property
    def clue(self) -> Clue:
        return Clue("the sighting", self.time_s, self.position, self.error_nm, self.credibility, None)


def fit_of(clue: Clue, offset_nm: Points, prior: Floats) -> SightingFit:
    """Measure some paths' fit to a sighting, from their offsets from it and their weights, each (paths,)."""
    density_per_nm2 = 0.0
    if clue.is_within_reach(offset_nm, prior):
        sigma_nm = widened_nm(offset_nm, prior, clue.sigma_nm, _PATHS_IN_A_DENSITY)
        likelihood = np.nan_to_num(np.exp(-(np.abs(offset_nm / sigma_nm) ** 2) / 2))
        density_per_nm2 = float(np.average(likelihood, weights=prior)) / (2 * math.pi * sigma_nm**2)
        density_per_nm2 = max(density_per_nm2, _LEAST_DENSITY_PER_NM2)
    return SightingFit(
        time_s=clue.time_s,
        position=clue.position,
        error_nm=clue.error_nm,
        credibility=clue.credibility,
        density_per_nm2=density_per_nm2,
    )


class SightingFits(Observer):
    """It measures the fit to each sighting. It must come before the particle filter among the observers."""

    def __init__(
        self, clues: Sequence[Clue], particle_filter: ParticleFilter, object_weights: Floats
    ) -> None:
        self.fits: list[SightingFit] = []  # in order of time
        self._waiting = deque(clue for clue in clues if not clue.leeway)
        self._particle_filter = particle_filter
        self._object_weights = object_weights

    def before_step(self, state: DriftState, steps: Steps, step: int) -> None:
        """Measure the sightings that the filter is about to take in."""
        while self._waiting and self._waiting[0].time_s < steps.middles_s[step]:
            self._measure(self._waiting.popleft(), state, steps)

    def after_last_step(self, state: DriftState, steps: Steps) -> None:
        """Measure all the sightings that are left."""
        while self._waiting:
            self._measure(self._waiting.popleft(), state, steps)

    def _measure(self, clue: Clue, state: DriftState, steps: Steps) -> None:
        offset_nm = offsets_nm(state.survivors.latitude, state.survivors.longitude, clue.position)
        offset_nm[~state.is_released(clue.time_s + steps.length_s)] = np.nan
        labels = self._particle_filter.labels
        self.fits.append(fit_of(clue, offset_nm, labels.weight * self._object_weights[labels.search_object]))
