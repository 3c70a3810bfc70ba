"""Turn the area search's trial sweeps into sweeps that could be ordered, many at a time.

A trial has any heading, spacing and count of legs. An order has a heading to 5° true, a steerable spacing,
whole legs of a round length that leave time for the turns, and a skew if the stream matters. The search
judges the second kind, so nothing is lost by rounding afterwards. Every number below is an assumption.
"""

import cmath
import math

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.search.water import HEADING_STEP_DEG
from survsearch.sorties.interleave import group_size, mean_gap_nm
from survsearch.sorties.sailings import rounded_down_nm
from survsearch.sorties.skew import is_carried_backward, set_in_frame_nm, set_matters
from survsearch.sorties.spacing import steerable
from survsearch.sorties.sweep_gain import SweepGain, Sweeps
from survsearch.sorties.transits import Stop
from survsearch.sorties.turning_room import sweep_airspace_nm
from survsearch.sorties.turns import longest_leg_nm, reversal_in_track_nm, turn_diameter_nm

# What a crew can be asked to fly. An aircraft's turns are hard work, and blind the lookout on the high side.
MOST_LEGS_PROPOSED = 60
_MOST_LEGS_OF_AIRCRAFT = 40
_SHORTEST_LEG_H = 1.5 / 60
_LONGEST_LEG_NM = 1000

# A sweep follows a drift of at most this share of the unit's useful speed. More would need courses that are
# far from the legs' own.
_FASTEST_SKEW_IN_SPEEDS = 0.5
# The direction of north is measured this far from the cloud's centre, to learn how it turns over the chart.
_NORTH_PROBE_NM = 10
_HEADING_STEP_RAD = math.radians(HEADING_STEP_DEG)


class SweepRounder:
    """The maker of orderable sweeps for one sortie."""

    def __init__(
        self,
        sortie: Sortie,
        estimate: SweepEstimate,
        gain: SweepGain,
        comes_from: Stop | None,
        tightest_nm: float,
    ) -> None:
        self.projection = sortie.water.projection
        self._sortie = sortie
        self._craft = sortie.unit.craft
        self._diameter_nm = turn_diameter_nm(self._craft)
        self._gain = gain
        self._tightest_nm = tightest_nm

        # The cloud's mean travel during the sortie is what a skewed sweep follows.
        self._cloud_nm = complex(estimate.worth @ estimate.middle_nm) / estimate.whole_worth
        self._travel_nm = complex(estimate.worth @ estimate.travel_nm) / estimate.whole_worth
        furthest_nm = _FASTEST_SKEW_IN_SPEEDS * self._craft.useful_speed_kn * sortie.hours
        if abs(self._travel_nm) > furthest_nm:
            self._travel_nm *= furthest_nm / abs(self._travel_nm)

        self._late_h = 0.0
        if comes_from:
            transit_h = abs(self._cloud_nm - self._travel_nm / 2 - comes_from.point_nm) / comes_from.speed_kn
            self._late_h = max(transit_h - (sortie.start.timestamp() - comes_from.time_s) / 3600, 0)

        # North turns steadily as one goes east over the chart, and hardly at all as one goes north.
        self._north = self.projection.true_north(self._cloud_nm)
        north_further_east = self.projection.true_north(self._cloud_nm - 1j * self._north * _NORTH_PROBE_NM)
        self._north_rad_per_nm = cmath.phase(north_further_east / self._north) / _NORTH_PROBE_NM

    def delay_h(self, hours: float) -> float:
        """Return how long after the middle of the sortie comes the middle of a search of so many hours."""
        spare_h = max(self._sortie.hours - hours, 0)
        return min(self._late_h, spare_h) - spare_h / 2

    def sweeps(
        self,
        centre_nm: Points,
        angle_rad: Floats,
        wanted_legs: Floats,
        wanted_spacing_nm: Floats,
        widest_spacing_nm: float,
        hours: float,
    ) -> Sweeps:
        """Return the orderable sweep nearest to each trial, for so many hours. Arrays are (trials,)."""
        track_nm = hours * self._craft.useful_speed_kn
        heading = self._round_headings(centre_nm, angle_rad)

        # Legs over land are not flown, so the time goes into closer legs over the water. The spacing that is
        # really flown is the rectangle's times this factor, which is 1 at sea and less near land.
        spacing_factor = self._gain.spacing_factors(
            centre_nm, heading, along_nm=track_nm / wanted_legs, across_nm=wanted_legs * wanted_spacing_nm
        )

        # The spacing keeps to the rules, and to half the track, so that there is room for one whole leg.
        widest_nm = np.minimum(widest_spacing_nm / spacing_factor, track_nm / 2)
        spacing_nm = np.maximum(np.minimum(steerable(wanted_spacing_nm), widest_nm), self._tightest_nm)

        fewest_legs = math.ceil(track_nm / _LONGEST_LEG_NM)
        n_legs = np.minimum(
            np.maximum(wanted_legs.round(), fewest_legs), self._most_legs(track_nm, spacing_nm)
        )
        gap_nm = mean_gap_nm(n_legs, self._diameter_nm, spacing_nm)
        leg_nm = rounded_down_nm(longest_leg_nm(self._craft, track_nm, n_legs, gap_nm))

        # A leg ends half a spacing inside each side.
        no_travel_nm = np.zeros(len(heading), complex)
        square = Sweeps(
            centre_nm=centre_nm,
            heading=heading,
            along_nm=leg_nm + spacing_nm,
            across_nm=n_legs * spacing_nm,
            spacing_nm=spacing_nm,
            spacing_factor=spacing_factor,
            gap_nm=gap_nm,
            travel_nm=no_travel_nm,
            shift_nm=no_travel_nm,
        )
        return self._skewed(square, hours)

    def airspace_nm(self, sweeps: Sweeps) -> Points:
        """Return the corners of each sweep's area, with the room for an aircraft's turns: (sweeps, 4)."""
        areas = sweeps.areas
        return sweep_airspace_nm(
            self._craft, areas.centre_nm, sweeps.heading, areas.along_nm, areas.across_nm, sweeps.gap_nm
        )

    def _round_headings(self, centre_nm: Points, angle_rad: Floats) -> Points:
        """Return the unit vector of the round true heading that is nearest to each angle on the chart."""
        east_nm = ((centre_nm - self._cloud_nm) * (1j / self._north)).real
        north_rad = cmath.phase(self._north) + self._north_rad_per_nm * east_nm
        n_steps = ((angle_rad - north_rad) / _HEADING_STEP_RAD).round()
        return np.exp(1j * (north_rad + n_steps * _HEADING_STEP_RAD))

    def _most_legs(self, track_nm: float, spacing_nm: Floats) -> Floats:
        """Return the most legs that each spacing allows. More would be more turning than searching."""
        craft = self._craft
        shortest_leg_nm = np.maximum(spacing_nm, _SHORTEST_LEG_H * craft.speed_kn)

        def count_with(gap_nm: Floats) -> Floats:
            """Return how many of the shortest legs fit, with this gap. The last has no turn after it."""
            turn_nm = reversal_in_track_nm(craft, gap_nm)
            return np.maximum((track_nm + turn_nm) // (shortest_leg_nm + turn_nm), 1)

        if not craft.is_aircraft:
            return np.minimum(count_with(spacing_nm), MOST_LEGS_PROPOSED)

        # Interleaved legs have quicker turns, but only if there is time for a whole group of them.
        size = group_size(self._diameter_nm, spacing_nm)
        interleaved = count_with(np.maximum(size / 2, 1) * spacing_nm)
        return np.minimum(
            np.where(interleaved >= size, interleaved, count_with(spacing_nm)), _MOST_LEGS_OF_AIRCRAFT
        )

    def _skewed(self, square: Sweeps, hours: float) -> Sweeps:
        """Skew those of some sweeps that the drift matters to, and that have no land in them."""
        set_nm = set_in_frame_nm(self._travel_nm, square.heading)
        is_skewed = set_matters(set_nm, square.along_nm, square.across_nm) & (square.spacing_factor == 1)
        if not is_skewed.any():
            return square

        # Half a turn reverses the creep, and changes nothing relative to the target.
        is_reversed = is_carried_backward(set_nm, square.across_nm)
        shift_nm = self._travel_nm * self.delay_h(hours) / self._sortie.hours
        return square._replace(
            heading=np.where(is_reversed & is_skewed, -square.heading, square.heading),
            travel_nm=np.where(is_skewed, self._travel_nm, 0),
            shift_nm=np.where(is_skewed, shift_nm, 0),
        )
