"""A quick estimate of what a unit's trips would add to the reward G, beside the other units' trips.

The problem. Choosing departures means comparing dozens of timetables, and real areas and routes for one take
longer than a planner will wait for all.

The method. Each trip is cut into spells, as it would be into sorties. A spell's track is spread evenly over
the part of the cloud where a find is worth most, and that part is as large as gains most. The cloud is seen
through a Gaussian kernel density estimate, so that the area does not chase the sample's noise. What a find
is worth, given the other units, comes from the same forward and backward recursions as in `score`.

The source. The recursions are Eqs. (4) and (6-5) of Iida et al. (1998).

Why this one. It has what decides the best hour: the sweep width, the size of the cloud, the chance of life,
the risk, and the diminishing return of a second look. It leaves out land in the way, turns and the shape of
a rectangle, which cost about the same at any hour. No figure that is shown comes from it.

Points are complex numbers, east + i·north, in NM. Periods count from 0.
"""

import cmath
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.worth_of_hours import WorthOfHours
from survsearch.arrays import Floats, Ints
from survsearch.case.units import CraftUnit, Window

_HOUR_S = 3600

# These are assumptions, which trade the estimate's noise against its blur.
_BIN_IN_SIGMAS = 0.3  # of the cloud, along each of its axes
_KERNEL_SIGMA_BINS = 0.8
_LEAST_BIN_NM = 0.02  # so that a cloud at one spot still has an area

# The track spacings that are tried, in sweep widths. They span what the area search allows.
_SPACINGS_IN_WIDTHS = np.geomspace(0.25, 5, 14)
# The cloud is binned at times this far apart, so that trials can share the work.
_BINNED_EVERY_S = 900
# A trip is cut at dawn and at dusk, unless a part would be shorter than this.
_SHORTEST_PART_S = 1800
# This only guards a division.
_TINY = 1e-30


class Work(NamedTuple):
    """When a unit searches one area, and how well."""

    start_s: float
    end_s: float
    widths_nm: Floats  # the mean sweep width, less for a vessel that is slowed, (objects,)
    cost_per_hour: float  # in lives


class Spell(NamedTuple):
    """What a unit does in one area."""

    work: Work
    area_nm2: float
    periods: slice
    share: Floats  # of its effort that falls in each of those, (periods,)
    found: Floats  # the chance that it finds each point, (points,)
    risk: Floats  # (periods,)


class Stakes(NamedTuple):
    """What the other units leave to be gained."""

    worth: Floats  # what a sure find of each point would add to G, (periods, points)
    unfound: Floats  # the chance that each point is the survivor and is still unfound, (periods, points)
    reward: float  # the G that they earn by themselves


class Trial(NamedTuple):
    """What one unit's trips would do."""

    gain: float
    spells: list[Spell]


class _Bins(NamedTuple):
    """The points at one time, sorted into a table of bins that lies along the cloud's axes."""

    place: Ints  # each point's bin in the flattened table, (points,)
    row_kernel: Floats  # (rows, rows)
    column_kernel: Floats  # (columns, columns)
    area_nm2: float  # of one bin


class _Found(NamedTuple):
    """What an effort finds in its best area."""

    chance: Floats  # of finding each point, (points,)
    area_nm2: float


class _Effort(NamedTuple):
    """A unit's effort between two times."""

    work: Work
    periods: slice
    middle_s: float  # the mean time of the effort
    hours: Floats  # (periods,)
    width_hours: Floats  # the sum of sweep width in NM × hours, (periods, objects)


class Sea:
    """The points that timetables are tried on."""

    def __init__(self, hours: WorthOfHours) -> None:
        self.hours = hours
        self.sample = hours.sample
        self.edges_s = self.sample.waters.grid.edges_s()
        self.objects = self.sample.objects.at(self.sample.waters.grid.midpoints_s())  # (periods, points)
        self._live_worth = self.sample.point_alive * hours.belief.value[:, None]
        self._bins: dict[tuple[int, int], _Bins] = {}

    def stakes(self, spells: Iterable[Spell]) -> Stakes:
        """Return what is left to gain beside some spells."""
        n_periods = len(self._live_worth)
        miss = np.ones((n_periods, len(self.sample.weight)))
        risk = np.zeros(n_periods)
        for spell in spells:
            # A sweep reaches each point once, so its finds come at the rate of its effort.
            left_after = np.maximum(1 - spell.share.cumsum()[:, None] * spell.found, _TINY)
            left_before = left_after + spell.share[:, None] * spell.found
            miss[spell.periods] *= left_after / left_before
            risk[spell.periods] += spell.risk

        unfound = self.sample.weight * miss.cumprod(axis=0)
        worth = np.empty(miss.shape)
        earned_later = np.zeros(len(self.sample.weight))
        for period in reversed(range(n_periods)):
            live_worth = self._live_worth[period]
            worth[period] = unfound[period] * (live_worth - earned_later)
            earned_later = live_worth + miss[period] * (earned_later - live_worth) - risk[period]
        return Stakes(worth, unfound, float(self.sample.weight @ earned_later))

    def period_at(self, time_s: float) -> int:
        """Return the period that a time is in, or the nearest."""
        return int(np.clip(self.edges_s.searchsorted(time_s) - 1, 0, len(self.edges_s) - 2))

    def bins(self, time_s: float, site: int) -> _Bins:
        """Return the bins of a site's points at about this time."""
        step = round(time_s / _BINNED_EVERY_S)
        if (step, site) not in self._bins:
            self._bins[step, site] = self._binned(step * _BINNED_EVERY_S, site)
        return self._bins[step, site]

    def _binned(self, time_s: float, site: int) -> _Bins:
        [points_nm] = self.sample.cloud.at([time_s])
        is_at_site = self.hours.belief.sites.are_at(site, self.sample.cloud, time_s)
        weight = np.where(np.isfinite(points_nm) & is_at_site, self.sample.weight, 0)
        weight = weight / max(weight.sum(), _TINY)
        points_nm = np.nan_to_num(points_nm)

        # Squaring doubles each offset's angle, so that opposite ends of an axis add up and do not cancel.
        # The points of other sites are worth nothing here, and are put in the middle to keep the table small.
        offset_nm = np.where(is_at_site, points_nm - weight @ points_nm, 0)
        turned_nm = offset_nm / cmath.exp(0.5j * cmath.phase(weight @ offset_nm**2))

        # A cloud in lumps has a large spread. The solver's cells suit the lumps, so no bin is larger.
        largest_nm = self.hours.belief.frames[self.period_at(time_s)].pane_at(site).chart.cell_size_nm
        along = _binned_axis(turned_nm.real, weight, largest_nm)
        across = _binned_axis(turned_nm.imag, weight, largest_nm)
        place = along.place * len(across.kernel) + across.place
        return _Bins(place, along.kernel, across.kernel, along.bin_nm * across.bin_nm)


class _Axis(NamedTuple):
    """The occupied bins along one axis of the cloud."""

    place: Ints  # each point's bin among those, (points,)
    kernel: Floats  # the share of each bin that is blurred into each other, (bins, bins)
    bin_nm: float


def _binned_axis(offset_nm: Floats, weight: Floats, largest_nm: float) -> _Axis:
    """Sort points into bins by their offsets from the middle of the cloud. Both arrays are (points,)."""
    sigma_nm = math.sqrt(weight @ offset_nm**2)
    bin_nm = max(min(_BIN_IN_SIGMAS * sigma_nm, largest_nm), _LEAST_BIN_NM)
    number = np.round(offset_nm / bin_nm)
    occupied, place = np.unique(number, return_inverse=True)
    kernel = np.exp(-0.5 * ((occupied[:, None] - occupied) / _KERNEL_SIGMA_BINS) ** 2)
    return _Axis(place, kernel / kernel.sum(axis=0), bin_nm)


class UnitTrials:
    """Tries out trips for one unit at one site."""

    def __init__(self, sea: Sea, unit: CraftUnit, number: int) -> None:
        """Prepare for the unit and site that have this place among the searchers of `sea.hours`."""
        self._sea = sea
        self._unit = unit
        self._law = unit.detection_law
        hours = sea.hours.units[number]
        self._site = hours.site
        self._sorties = hours.sorties

        # These are the hours and the width × hours so far, at each time when the sweep width changes.
        times_s = [0.0]
        widths_nm: list[Floats] = [np.zeros(hours.searcher.object_factor.shape[-1])]
        for sortie in hours.sorties:
            times_s += [*sortie.widths_by_time, sortie.end.timestamp()]
            # A vessel that is slowed sweeps as much water as it would at full speed with a narrower width.
            share_of_speed = sortie.unit.craft.speed_kn / self._unit.craft.speed_kn
            widths_nm += [share_of_speed * own_nm for own_nm in sortie.widths_by_time.values()]
            widths_nm.append(0 * sortie.widths_nm)
        self._times_s = np.array(times_s)
        step_widths_nm = np.array(widths_nm)
        step_hours = np.diff(self._times_s) / _HOUR_S * step_widths_nm[:-1].any(axis=1)
        self._hours_so_far = np.append(0, step_hours.cumsum())
        self._width_hours_so_far = np.vstack(
            [step_widths_nm[0], (step_hours[:, None] * step_widths_nm[:-1]).cumsum(axis=0)]
        )

        self._changes_of_light_s = [sortie.start.timestamp() for sortie in hours.sorties]

        # The solver's tables give the speed, as marks on the chart change it, and the risk in an hour.
        self._speed_kn = self._at_points(hours.searcher.detection_rate)
        self._speed_kn *= sea.hours.belief.paths.cells[sea.sample.cloud.path].T >= 0
        self._risk_per_hour = self._at_points(hours.searcher.cost) @ sea.sample.weight

    def _at_points(self, table: Floats) -> Floats:
        """Return one of the solver's tables by period and cell at each point, (periods, points)."""
        belief = self._sea.hours.belief
        cells = belief.paths.cells[self._sea.sample.cloud.path].T
        n_cells = max(frame.n_cells for frame in belief.frames)
        return np.take_along_axis(np.broadcast_to(table, (len(cells), n_cells)), cells, axis=1).astype(float)

    def can_see_in(self, window: Window) -> bool:
        """Tell whether the unit has any sweep width at some time in a window."""
        start_s = window.start.timestamp()
        hours = np.interp([start_s, window.end.timestamp()], self._times_s, self._hours_so_far)
        return bool(np.ptp(hours) > 0)

    def trial(self, trips: Sequence[Window], stakes: Stakes) -> Trial:
        """Estimate what some trips, in order of time, would add to G. A losing spell is left out."""
        own_miss = np.ones(len(self._sea.sample.weight))
        gain = 0.0
        spells = []
        for effort in self._efforts(trips):
            share = effort.width_hours.sum(axis=1) / effort.width_hours.sum()
            worth = own_miss * (share @ stakes.worth[effort.periods])
            found, area_nm2 = self._found(effort, worth)
            risk = self._risk_per_hour[effort.periods] * effort.hours

            # The risk is run only until the find, which is half-way through on average.
            still_searching = stakes.unfound[effort.periods] @ (own_miss * (1 - found / 2))
            own_gain = float(worth @ found - risk @ still_searching)
            if own_gain > 0:
                gain += own_gain
                own_miss = own_miss * (1 - found)
                spells.append(Spell(effort.work, area_nm2, effort.periods, share, found, risk))
        return Trial(gain, spells)

    def _efforts(self, trips: Sequence[Window]) -> Iterator[_Effort]:
        """Yield the effort of each spell of some trips in which the unit can see anything."""
        edges_s = self._sea.edges_s
        for trip in trips:
            for start_s, end_s in pairwise(self._cuts_s(trip)):
                first = max(int(edges_s.searchsorted(start_s, "right")) - 1, 0)
                stop = min(int(edges_s.searchsorted(end_s)), len(edges_s) - 1)
                if first >= stop:
                    continue
                times_s = edges_s[first : stop + 1].clip(start_s, end_s)
                hours = np.diff(np.interp(times_s, self._times_s, self._hours_so_far))
                so_far = [np.interp(times_s, self._times_s, own) for own in self._width_hours_so_far.T]
                width_hours = np.diff(so_far).T
                if hours.sum() > 0 and width_hours.sum() > 0:
                    middles_s = (times_s[:-1] + times_s[1:]) / 2
                    middle_s = float(np.average(middles_s, weights=width_hours.sum(axis=1)))
                    widths_nm = width_hours.sum(axis=0) * _HOUR_S / (times_s[-1] - times_s[0])
                    work = Work(times_s[0], times_s[-1], widths_nm, self._cost_per_hour_at(middle_s))
                    yield _Effort(work, slice(first, stop), middle_s, hours, width_hours)

    def _cost_per_hour_at(self, time_s: float) -> float:
        """Return the cost of an hour in the light of some time."""
        return self._sorties[max(bisect_right(self._changes_of_light_s, time_s) - 1, 0)].cost_per_hour

    def _cuts_s(self, trip: Window) -> list[float]:
        """Return the Unix seconds at which a trip's spells begin, and at which the last one ends."""
        end_s = trip.end.timestamp()
        in_one_light = [trip.start.timestamp()]
        for change_s in self._changes_of_light_s:
            if min(change_s - in_one_light[-1], end_s - change_s) >= _SHORTEST_PART_S:
                in_one_light.append(change_s)

        cuts_s = []
        for from_s, until_s in pairwise([*in_one_light, end_s]):
            n_parts = math.ceil((until_s - from_s) / _HOUR_S / self._unit.craft.longest_area_h)
            cuts_s += [from_s + (until_s - from_s) * part / n_parts for part in range(n_parts)]
        return [*cuts_s, end_s]

    def _found(self, effort: _Effort, worth: Floats) -> _Found:
        """Return what an effort finds in the area that gains most of `worth`, (points,)."""
        craft = self._unit.craft
        middle = self._sea.period_at(effort.middle_s)
        bins = self._sea.bins(effort.middle_s, self._site)
        width_hours = effort.width_hours.sum(axis=0)
        swept_nm2 = self._speed_kn[middle] * width_hours[self._sea.objects[middle]]
        worth = np.where(swept_nm2 > 0, np.maximum(worth, 0), 0)
        whole_worth = worth.sum()
        if whole_worth <= 0:
            return _Found(np.zeros(len(worth)), area_nm2=0.0)

        # Rank the bins by their blurred worth. An area of any size is then so many of the best.
        shape = (len(bins.row_kernel), len(bins.column_kernel))
        table = np.bincount(bins.place, worth, shape[0] * shape[1]).reshape(shape)
        blurred = (bins.row_kernel @ table @ bins.column_kernel.T).ravel()
        best_first = np.argsort(-blurred)
        worth_in_best = np.append(0, blurred[best_first].cumsum())

        hours = effort.hours.sum()
        spacings_nm = np.maximum(_SPACINGS_IN_WIDTHS * width_hours.max() / hours, craft.closest_legs_nm)
        areas_nm2 = spacings_nm * hours * craft.useful_speed_kn
        worth_inside = np.interp(areas_nm2 / bins.area_nm2, np.arange(len(worth_in_best)), worth_in_best)
        mean_swept_nm2 = worth @ swept_nm2 / whole_worth
        best = np.argmax(worth_inside * (1 - self._law.miss(mean_swept_nm2 / areas_nm2)))

        # The points in those bins are scaled to the blurred worth, which takes the sample's noise out.
        rank = np.empty(len(blurred))
        rank[best_first] = np.arange(len(blurred))
        inside = (areas_nm2[best] / bins.area_nm2 - rank[bins.place]).clip(0, 1)
        inside *= worth_inside[best] / max(worth @ inside, _TINY)
        chance = np.minimum(inside * (1 - self._law.miss(swept_nm2 / areas_nm2[best])), 1)
        return _Found(chance, float(areas_nm2[best]))
