"""What trial sweeps would add to the reward G: the objective that the area search climbs.

`SweepEstimate` says quickly what share of the cloud a sweep would find in open water. This module corrects
that for land, for turns, for a late arrival and for dangerous water, without laying out any route. The
corrections are rough, and their numbers are assumptions. They only steer the search: the sweep that it finds
is then routed, and `score` judges that route.
"""

from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.default_grid import extent
from survsearch.sea.waterways import Coast, CoastSheet
from survsearch.search.belief import Sample
from survsearch.search.score import Margin
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.geometry import corners_of, probes_of
from survsearch.sorties.skew import room_for, set_in_frame_nm
from survsearch.sorties.transits import Stop

# Of two sweeps that are worth much the same, a crew would rather have the one with fewer turns. So each leg
# takes this share off the gain.
LOSS_PER_LEG = 4e-4

# Land. The coast far out in a wide cloud would cost much to read, and matters little.
_FURTHEST_COAST_NM = 90
_COAST_MARGIN_NM = 3
_WIDE_STAND_OFF_NM = 0.2  # a narrower one takes little from an area
# To go round land takes track too: up to this share more, as the area becomes all land.
_DETOUR_SHARE = 0.6
_LEAST_SPACING_FACTOR = 0.15
# Land in the area means a broken route, so it must earn its place: it takes up to this share off the gain.
_LOSS_FOR_LAND = 0.1
# An area that is less than about half water is no area to give a crew. Its gain falls steeply below this
# spacing factor, by the power given.
_LEAST_WATERY_FACTOR = 0.75
_MOSTLY_LAND_EXPONENT = 4

# A late arrival. The gain falls more slowly than the time, since more search brings diminishing returns.
_TIME_EXPONENT = 0.7
_LEAST_SHARE_OF_TIME = 0.01  # above zero, so that sweeps which are all too far can still be ranked

# Dangerous water is looked for at the centre, and at the corners of a rectangle of this share of the size.
_INNER_SIZE = 0.6


class Areas(NamedTuple):
    """The rectangles that hold some sweeps' tracks over the ground. Each field is (sweeps,)."""

    centre_nm: Points
    along_nm: Floats
    across_nm: Floats


class Sweeps(NamedTuple):
    """Sweeps that a unit could fly. Each field is (sweeps,).

    A skewed sweep's rectangle moves with the cloud, and is given at the middle of the sortie.
    """

    centre_nm: Points
    heading: Points  # of the first leg, as a unit vector
    along_nm: Floats
    across_nm: Floats
    spacing_nm: Floats  # that the track would give if the rectangle were all water
    spacing_factor: Floats  # what that is multiplied by once the legs over land are left out: 1 with no land
    gap_nm: Floats  # the mean distance from one leg to the next that is flown
    travel_nm: Points  # of the rectangle during the sortie: 0 unless the sweep is skewed
    shift_nm: Points  # of the rectangle, from the middle of the sortie to the middle of the search

    @property
    def areas(self) -> Areas:
        """Return the areas that would be ordered."""
        if not self.travel_nm.any():
            return Areas(self.centre_nm, self.along_nm, self.across_nm)
        room = room_for(set_in_frame_nm(self.travel_nm, self.heading))
        return Areas(
            self.centre_nm + self.shift_nm, self.along_nm + room.along_nm, self.across_nm + room.across_nm
        )

    def take(self, numbers: Ints) -> "Sweeps":
        """Return only the sweeps with these numbers."""
        return Sweeps._make(field[numbers] for field in self)


class SweepGain:
    """The estimate of what any sweep would add to G, for one sortie beside the others."""

    def __init__(
        self,
        sample: Sample,
        sortie: Sortie,
        margin: Margin,
        estimate: SweepEstimate,
        coast: Coast,
        comes_from: Stop | None,
    ) -> None:
        self._sortie = sortie
        self._estimate = estimate
        self._comes_from = comes_from
        self._sheet = _coast_near_cloud(estimate, coast)

        self._waters = sample.waters
        self._has_dangers = sample.waters.has("cost")
        # The cost is paid only if the survivor is still unfound when it goes.
        chance_of_going = float(margin.unfound.sum())
        self._usual_cost = chance_of_going * sortie.hours * sortie.cost_per_hour * sample.belief.cost_scale

    def spacing_factors(
        self, centre_nm: Points, heading: Points, along_nm: Floats, across_nm: Floats
    ) -> Floats:
        """Return how much closer the legs can be in each rectangle for the land in it, as (rectangles,)."""
        if not self._sheet:
            return np.ones(len(centre_nm))
        probes_nm = probes_of(centre_nm, heading, along_nm, across_nm)
        water_share = 1 - self._is_barred_by_land(self._sheet, probes_nm).mean(axis=1)
        with_detours = 1 + _DETOUR_SHARE - _DETOUR_SHARE * water_share
        return np.maximum(water_share * with_detours, _LEAST_SPACING_FACTOR)

    def _is_barred_by_land(self, sheet: CoastSheet, points_nm: Points) -> Bools:
        """Return which points are on land or, if the unit's stand-off is wide, roughly within that."""
        stand_off_nm = self._sortie.limits.stand_off_nm
        if stand_off_nm < _WIDE_STAND_OFF_NM:
            return sheet.is_roughly_land(points_nm)
        return sheet.rough_distances_from_land_nm(points_nm) < stand_off_nm

    def of(self, sweeps: Sweeps, closest_spacing_nm: float) -> Floats:
        """Return what each sweep would add to G, (sweeps,), but for the cost that they all share."""
        spacing_nm = np.maximum(sweeps.spacing_nm * sweeps.spacing_factor, closest_spacing_nm)
        share_found = self._estimate.share_gained(
            sweeps.centre_nm, sweeps.heading, sweeps.along_nm, sweeps.across_nm, spacing_nm, sweeps.travel_nm
        )
        after_turns = 1 - LOSS_PER_LEG * sweeps.across_nm / spacing_nm
        after_land = 1 - _LOSS_FOR_LAND + _LOSS_FOR_LAND * sweeps.spacing_factor
        after_land *= np.minimum(sweeps.spacing_factor / _LEAST_WATERY_FACTOR, 1) ** _MOSTLY_LAND_EXPONENT
        gains = self._estimate.whole_worth * share_found * after_turns * after_land

        if self._comes_from:
            gains *= self._share_of_time_left(sweeps, self._comes_from) ** _TIME_EXPONENT
        if self._has_dangers:
            gains -= self._extra_cost(sweeps)
        return gains

    def _share_of_time_left(self, sweeps: Sweeps, stop: Stop) -> Floats:
        """Return the share of the sortie that is left once the unit has come to each sweep's first leg."""
        # The first leg lies along the left side, and the unit starts at its nearer end.
        middle_of_leg_nm = sweeps.centre_nm - sweeps.travel_nm / 2 + 0.5j * sweeps.heading * sweeps.across_nm
        half_leg_nm = 0.5 * sweeps.heading * sweeps.along_nm
        distance_nm = np.minimum(
            np.abs(middle_of_leg_nm - half_leg_nm - stop.point_nm),
            np.abs(middle_of_leg_nm + half_leg_nm - stop.point_nm),
        )

        hours_before_sortie = (self._sortie.start.timestamp() - stop.time_s) / 3600
        hours_late = np.maximum(distance_nm / stop.speed_kn - hours_before_sortie, 0)
        return np.maximum(1 - hours_late / self._sortie.hours, _LEAST_SHARE_OF_TIME)

    def _extra_cost(self, sweeps: Sweeps) -> Floats:
        """Return what painted cost factors add to the usual cost of each sweep."""
        inner_corners_nm = corners_of(
            sweeps.centre_nm, sweeps.heading, _INNER_SIZE * sweeps.along_nm, _INNER_SIZE * sweeps.across_nm
        )
        points_nm = np.hstack([sweeps.centre_nm[:, None], inner_corners_nm])
        middle_s = sum(self._sortie.span_s) / 2
        cost_factors = self._waters.values_at("cost", points_nm, middle_s).mean(axis=1)
        return self._usual_cost * (cost_factors - 1.0)


def _coast_near_cloud(estimate: SweepEstimate, coast: Coast) -> CoastSheet | None:
    """Read the coast around the estimate's points, or return None if there is no land there."""
    if not len(estimate.middle_nm):
        return None
    centre_nm, _, _ = estimate.spread()
    offsets_nm = np.array(extent(estimate.middle_nm)) - centre_nm
    east_nm = offsets_nm.real.clip(-_FURTHEST_COAST_NM, _FURTHEST_COAST_NM)
    north_nm = offsets_nm.imag.clip(-_FURTHEST_COAST_NM, _FURTHEST_COAST_NM)

    sheet = coast.sheet_around(centre_nm + (east_nm + 1j * north_nm), _COAST_MARGIN_NM)
    return None if sheet.land.is_empty else sheet
