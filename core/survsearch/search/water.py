"""The moving water: how a marker that is dropped in it is expected to drift.

A datum marker goes with the current and has no leeway. A pattern that is steered by heading and time is laid
out in a frame that moves with it, so each turning point is carried by the drift since the pattern began.

The drift is given as a crew is told it: a set to 5° and a drift to 0.1 kn, which each hold for half an hour.
The route that is expected over the ground is worked out from those very figures.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.case import ChartedCase
from survsearch.case.log import BuoyFixed
from survsearch.drift.flows.buoy_corrected import BuoyCorrected
from survsearch.drift.flows.flow import Flow
from survsearch.drift.simulation import STEP_S
from survsearch.sea.projection import M_S_PER_KN, Projection

# A tide changes by at most a quarter of its peak in this time. An assumption, which keeps an order short.
STREAM_STEP_S = 1800
# An order gives directions to this, since nobody steers more finely.
HEADING_STEP_DEG = 5
_HOUR_S = 3600


class SetAndDrift(NamedTuple):
    """A current as an order gives it."""

    set_deg: int  # the true bearing that it flows toward
    drift_kn: float


@dataclass(frozen=True, eq=False)
class Stream:
    """The current in each half hour from the moment when a marker is dropped."""

    steps: list[SetAndDrift]
    north: complex  # the direction of true north on the flat chart

    def carried_nm(self, elapsed_s: Floats) -> Points:
        """Return how far the water has gone at some times after the drop, (times,)."""
        velocities_kn = [step.drift_kn * toward(step.set_deg, self.north) for step in self.steps]
        at_edges_nm = np.append(0, np.cumsum(velocities_kn)) * STREAM_STEP_S / _HOUR_S
        return np.interp(elapsed_s, STREAM_STEP_S * np.arange(len(at_edges_nm)), at_edges_nm)


def toward(bearing_deg: float, north: complex) -> complex:
    """Return the unit vector of a true bearing on the flat chart, where true north points as given."""
    return north * cmath.exp(-1j * math.radians(bearing_deg))


def rounded_bearing_deg(direction: complex, north: complex) -> int:
    """Return the true bearing of a direction on the flat chart, as an order gives it. No direction is 000."""
    bearing_deg = math.degrees(cmath.phase(north * direction.conjugate())) if direction else 0
    return HEADING_STEP_DEG * round(bearing_deg / HEADING_STEP_DEG) % 360


@dataclass(frozen=True, eq=False)
class Water:
    """The current of one case, on its flat chart."""

    case: ChartedCase

    @cached_property
    def projection(self) -> Projection:
        return self.case.grid.chart.projection

    @cached_property
    def current(self) -> Flow | None:
        """Return the current that the paths drift in, with any buoys. Paths from elsewhere have none."""
        case = self.case
        flows = case.flows
        if not flows or case.tracks or case.stationary:
            return None
        buoys = [buoy for entry in case.log.standing(BuoyFixed).values() for buoy in entry.buoys]
        if not buoys:
            return flows.current
        edges_s = case.grid.edges_s()
        return BuoyCorrected(flows, buoys, np.arange(edges_s[0], edges_s[-1], STEP_S) + STEP_S / 2)

    def velocities_kn(self, point_nm: complex, edges_s: Floats) -> Points:
        """Return the current at one place between each pair of some Unix seconds, (edges − 1,).

        Where no current is known, the mean motion of the paths stands in for it.
        """
        if not self.current:
            return self._velocities_of_paths_kn(edges_s)
        latitude, longitude = self.projection.locate(np.array([point_nm]))
        no_error_m_s = np.zeros(1, complex)
        east_and_north_m_s = [
            self.current.sample_with_error(middle_s, latitude, longitude, no_error_m_s)[0]
            for middle_s in (edges_s[:-1] + edges_s[1:]) / 2
        ]
        east = -1j * self.projection.true_north(point_nm)
        return east * np.nan_to_num(east_and_north_m_s) / M_S_PER_KN

    def _velocities_of_paths_kn(self, edges_s: Floats) -> Points:
        """Return the mean velocity of the paths between each pair of some Unix seconds, (edges − 1,)."""
        if self.case.stationary:
            return np.zeros(len(edges_s) - 1, complex)
        ensemble = self.case.ensemble
        moves_nm = np.diff(ensemble.cloud.at(edges_s), axis=0)
        weight = np.where(np.isfinite(moves_nm), ensemble.probability[ensemble.cloud.path], 0)
        whole_weight = np.maximum(weight.sum(axis=1), np.finfo(float).tiny)
        mean_moves_nm = (weight * np.nan_to_num(moves_nm)).sum(axis=1) / whole_weight
        return mean_moves_nm * _HOUR_S / np.diff(edges_s)

    def stream(self, point_nm: complex, start_s: float, duration_s: float) -> Stream:
        """Return the set and drift at one place, from a Unix second and for at least so long."""
        n_steps = max(math.ceil(duration_s / STREAM_STEP_S), 1)
        edges_s = start_s + STREAM_STEP_S * np.arange(n_steps + 1.0)
        north = self.projection.true_north(point_nm)

        steps = []
        for velocity_kn in self.velocities_kn(point_nm, edges_s).tolist():
            drift_kn = round(abs(velocity_kn), 1)
            set_deg = rounded_bearing_deg(velocity_kn, north) if drift_kn else 0
            steps.append(SetAndDrift(set_deg, drift_kn))
        return Stream(steps, north)
