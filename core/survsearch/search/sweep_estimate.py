"""A quick estimate of what a sweep of a rectangle would add to the expected reward G.

The area search tries thousands of rectangles for each sortie, which is too many to fly leg by leg. So the
sweep is taken as a front that crosses its area at a steady rate, and a few hundred points, each moving in a
straight line, stand for the cloud. The estimate only proposes areas: `score` judges them.

Positions are complex numbers, east + i·north, in NM. Time within the sortie is a share of it, from −0.5 at
its start to 0.5 at its end.
"""

import cmath
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.resampling import thin
from survsearch.search.belief import Sample
from survsearch.search.detection import SIGHTING_PER_COVERAGE
from survsearch.search.score import Margin
from survsearch.solver.laws import Law

# An assumption, which trades the estimate's noise against its time.
_MOST_POINTS = 600
# The two Gauss–Legendre nodes, from 0 to 1. A point's places then give the straight line that fits it best.
_EARLY_SHARE = 0.2113
_LATE_SHARE = 0.7887
# A point that is worth nothing keeps a trace of its weight, so that an area can still be proposed.
_LEAST_WORTH_PER_WEIGHT = 1e-30
# A worth that changes by more than twice its mean over the sortie would be negative at one end.
_MOST_CHANGE_OF_WORTH = 2
# This is added to each standard deviation, so that a cloud at one spot still has a size.
_LEAST_SIGMA_NM = 0.05

# An area's edge is blurred into a ramp. One of this length is about as wide as the lateral range curve.
_NORMAL_RAMP_WIDTHS = 3.8
_IDEAL_RAMP_WIDTHS = 1.5
# The estimate divides by how far the front closes on a point, so that is never nearer to 0 than this.
_LEAST_CLOSING_NM = 1e-3
# Legs within this many sweep widths of each other count as close. An assumption.
_CLOSE_LEGS_WIDTHS = 3


class Spread(NamedTuple):
    """How the points' worth is spread over the chart, by its principal axes."""

    centre_nm: complex
    long_axis: complex  # of length 1
    sigmas_nm: Floats  # the standard deviations along that axis and across it, (2,)


class SweepEstimate:
    """A few of a sample's points, each with what its find is worth beside the other routes.

    These attributes are (points,):
    middle_nm: where each is half-way through the sortie.
    travel_nm: how far it moves during the sortie.
    worth: what a sure find of it would add to G.
    """

    def __init__(
        self,
        sample: Sample,
        margin: Margin,
        span_s: tuple[float, float],
        widths_nm: Floats,
        law: Law,
        rng: np.random.Generator,
        site: int = 0,
    ) -> None:
        """Choose the points for a sortie with this span, these sweep widths, (objects,), and this site."""
        self._law = law
        middle_nm, travel_nm = _straight_lines(sample, span_s)
        width_nm = widths_nm[sample.objects.at_time(sum(span_s) / 2)]
        painted_width_nm = width_nm * sample.waters.values_at("detection", middle_nm, sum(span_s) / 2)

        worth_at_first = margin.worth_of_find(margin.periods[0])
        worth_at_last = margin.worth_of_find(margin.periods[-1])
        worth = np.maximum((worth_at_first + worth_at_last) / 2, _LEAST_WORTH_PER_WEIGHT * sample.weight)
        can_be_seen = np.isfinite(middle_nm) & (painted_width_nm > 0)
        can_be_seen &= sample.belief.sites.are_at(site, sample.cloud, sum(span_s) / 2)
        worth = np.where(can_be_seen, worth, 0)

        # Starts and objects take turns along the points, so they are shuffled before they are thinned.
        order = rng.permutation(len(worth))
        thinned = thin(worth[order], _MOST_POINTS, rng.random())
        chosen = order[thinned.chosen]

        self.worth = thinned.weight
        self.whole_worth = float(self.worth.sum()) or 1.0  # never 0, since it is divided by
        self.middle_nm = middle_nm[chosen]
        self.travel_nm = travel_nm[chosen].astype(np.complex64)
        self._width_nm = width_nm[chosen].astype(np.float32)
        self._painted_width_nm = painted_width_nm[chosen].astype(np.float32)

        # A point's share of the worth is taken to change steadily over the sortie, as the survivor ages.
        change = (worth_at_last - worth_at_first)[chosen] / worth[chosen]
        change = change.clip(-_MOST_CHANGE_OF_WORTH, _MOST_CHANGE_OF_WORTH)
        self._share = (self.worth / self.whole_worth).astype(np.float32)
        self._change_of_share = (self._share * change).astype(np.float32)

    def spread(self) -> Spread:
        """Return the centre, the direction and the size of the points, weighted by their worth."""
        centre_nm = complex(self._share @ self.middle_nm)
        offset_nm = self.middle_nm - centre_nm

        # Squaring doubles each offset's angle, so that opposite ends of an axis add up and do not cancel.
        doubled_angle = cmath.phase(complex(self._share @ offset_nm**2))
        long_axis = cmath.exp(0.5j * doubled_angle)

        turned_nm = offset_nm / long_axis
        variances_nm2 = [self._share @ turned_nm.real**2, self._share @ turned_nm.imag**2]
        return Spread(centre_nm, long_axis, np.sqrt(variances_nm2) + _LEAST_SIGMA_NM)

    def narrowest_width_nm(self, least_share: float) -> float:
        """Return the least sweep width of the points, leaving out a given share of their worth, or else 0."""
        if not len(self.worth):
            return 0.0
        return float(np.quantile(self._width_nm, least_share, weights=self._share, method="inverted_cdf"))

    def share_gained(
        self,
        centre_nm: Points,
        heading: Points,
        along_nm: Floats,
        across_nm: Floats,
        spacing_nm: Floats,
        carried_nm: Points | None = None,
    ) -> Floats:
        """Return the share of `whole_worth` that each of some sweeps would gain. All arrays are (sweeps,).

        A sweep's legs lie along its `heading`, which has length 1, and it creeps across them. A point is
        covered where the front passes it, and the more so the slower it is overtaken. `carried_nm` is how far
        each area itself moves during the sortie, if any does.
        """
        along_nm = along_nm.astype(np.float32)[:, None]
        across_nm = across_nm.astype(np.float32)[:, None]
        spacing_nm = spacing_nm.astype(np.float32)[:, None]

        # From here on, arrays are (sweeps, points). The real axis is along the legs, and the front
        # moves down the imaginary one.
        turn = heading.conj().astype(np.complex64)[:, None]
        middle_nm = (self.middle_nm - centre_nm.astype(np.complex64)[:, None]) * turn
        travel_nm = self.travel_nm * turn
        if carried_nm is not None and carried_nm.any():
            travel_nm -= carried_nm.astype(np.complex64)[:, None] * turn

        # Find when the front passes each point, and where along the legs the point then is.
        closing_nm = across_nm + travel_nm.imag
        closing_nm[np.abs(closing_nm) < _LEAST_CLOSING_NM] = _LEAST_CLOSING_NM
        when_passed = (-middle_nm.imag / closing_nm).clip(-0.5, 0.5)
        place_nm = middle_nm.real + when_passed * travel_nm.real

        # The edges are blurred by the lateral range curve and by the legs' spacing together.
        is_normal_law = self._law.power == 1
        ramp_widths = _NORMAL_RAMP_WIDTHS if is_normal_law else _IDEAL_RAMP_WIDTHS
        ramp_nm = np.hypot(spacing_nm, ramp_widths * self._width_nm)
        share_passed = _share_between(
            -middle_nm.imag - closing_nm / 2, closing_nm / 2 - middle_nm.imag, ramp_nm
        )
        share_alongside = _share_between(place_nm - along_nm / 2, place_nm + along_nm / 2, ramp_nm)

        # For a still point well inside the area, this is the usual sweep width ÷ spacing.
        n_legs = across_nm / spacing_nm
        coverage = share_passed / closing_nm
        coverage *= share_alongside * n_legs * self._painted_width_nm
        if is_normal_law:
            # Legs that are far apart see just their sweep width, and close ones a little more.
            closeness = np.minimum(_CLOSE_LEGS_WIDTHS * self._painted_width_nm / spacing_nm, 1)
            coverage *= 1 + (SIGHTING_PER_COVERAGE - 1) * closeness

        found = 1 - self._law.miss(coverage)
        return found @ self._share + (found * when_passed) @ self._change_of_share


def _straight_lines(sample: Sample, span_s: tuple[float, float]) -> tuple[Points, Points]:
    """Return each point's place half-way through a span, and its travel over the span, (points,) each."""
    start_s, end_s = span_s
    early_nm, late_nm = sample.cloud.at(start_s + (end_s - start_s) * np.array([_EARLY_SHARE, _LATE_SHARE]))
    # A point that goes adrift between the two times is taken to stand still.
    early_nm = np.where(np.isfinite(early_nm), early_nm, late_nm)
    middle_nm = (early_nm + late_nm) / 2
    travel_nm = (late_nm - early_nm) / (_LATE_SHARE - _EARLY_SHARE)
    return middle_nm, travel_nm


def _share_between(low_nm: Floats, high_nm: Floats, ramp_nm: Floats) -> Floats:
    """Return how much of an even blur, `ramp_nm` long and centred on 0, lies between two offsets."""
    return (high_nm / ramp_nm).clip(-0.5, 0.5) - (low_nm / ramp_nm).clip(-0.5, 0.5)
