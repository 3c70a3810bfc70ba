"""The level of the drift's error that buoys show.

One level is right on average and wrong in each sea. So the current's error is scaled by one factor, which
is learned from buoys. A buoy's *miss* is how far it went in about a day beyond where it was expected. No
forecast is kept with a past buoy, so its miss is the whole of its drift.

The factor is the maximum a posteriori estimate. The misses follow Student's law, as the paths' own errors
do, so a few wild ones count for little. Nearer buoys count for more, by a Gaussian kernel. The prior is
log-normal about the default, so the level shades to that where buoys are few. docs/our-waters.md has the
trials.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.drift.buoy import Buoy, Legs, legs_of, whole_tracks
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forecast_error import DEGREES_OF_FREEDOM, LEVELS, OPEN_SEA, ForecastError, Grounds
from survsearch.drift.learning.free_drift import DAY_S, HOUR_S, distances_nm
from survsearch.drift.learning.past_buoys import PastBuoys
from survsearch.drift.starts.start import Start
from survsearch.notation.positions import Position
from survsearch.sea.great_currents import great_current_at
from survsearch.sea.tracks import Fixes

# These three are assumptions, which were set once and not tuned to any buoys.
_KERNEL_NM = 150  # the standard deviation of the kernel
_DAYS_PER_MEASUREMENT = 3  # one day's miss is much like the next
_PRIOR_SIGMA = 0.35  # of the factor's logarithm

# The radii in which buoy-days are counted for the planner. Beyond the last, the weight of 1 % is cut.
_RADII_NM = (_KERNEL_NM, 2 * _KERNEL_NM, 3 * _KERNEL_NM)
_EARTH_RADIUS_NM = 3440
# Great currents are looked up once for each cell of this size, for speed. Their outlines are no finer.
_CELL_DEG = 0.2

# The rest are assumptions too. Less than this many weighted buoy-days leave the default as it is.
_LEAST_DAYS = 0.25
# A level is well founded on so many weighted buoy-days, if they saw the weather of enough dates.
_AMPLE_DAYS = 30
_AMPLE_DATES = 10
# However many buoys lay in a calm corner or a race, the factor stays within these.
_LEAST_FACTOR = 0.25
_MOST_FACTOR = 5.0
_N_BISECTIONS = 12  # which find the factor to 0.1 %

_MOST_POINTS_OF_A_START = 5  # at which its level is looked up: enough to follow a route, and still quick
_MOST_PLACES = 8  # that are listed for the planner, so that the list can be taken in at a glance
_BUSY_SQUARE_DEG = 2  # the side of the squares in which buoy-days are counted, to find the busiest

# A datum buoy is in the case's own weather, so each of its last days is a whole measurement.
_DATUM_DAYS = 2
_LEAST_DATUM_DRIFT_H = 3  # over less, the miss is mostly the tide and the error of the fixes


def default_level_at(position: Position) -> ForecastError:
    """Return the level for a place with no buoys: a strong stream in a great current, or the open sea."""
    current = great_current_at(position)
    if current is None:
        return OPEN_SEA
    return LEVELS["Strong stream"].changed(grounds=Grounds(great_current=current))


class BuoyDays:
    """Past buoys' drift, cut into pieces of about a day. Each array is (pieces,)."""

    def __init__(self, buoys: PastBuoys) -> None:
        fixes = Fixes(buoys.time_s, buoys.latitude.astype(float), buoys.longitude.astype(float))
        first, last = _pieces_of(buoys)
        self._stretch = np.searchsorted(np.cumsum(buoys.n_fixes), first, "right")
        self.start_s = fixes.time_s[first]
        self.end_s = fixes.time_s[last]
        self.latitude = fixes.latitude[first]
        self.longitude = fixes.longitude[first]
        self.days = (self.end_s - self.start_s) / DAY_S

        # Each miss is squared and divided by the open sea's variance, so that all durations compare.
        variance_nm2 = np.array([OPEN_SEA.variance_nm2(24 * days) for days in self.days.tolist()])
        self.squared_miss = distances_nm(fixes, first, last) ** 2 / variance_nm2

    def position_of(self, piece: int) -> Position:
        """Return where a piece begins."""
        return float(self.latitude[piece]), float(self.longitude[piece])

    def are_in_reach_of(self, position: Position) -> Bools:
        """Say for each piece whether it is near enough to bear on the level at a position."""
        return self._distances_nm(position) <= _RADII_NM[-1]

    def stretches_in_reach_of(self, position: Position) -> list[int]:
        """Return the numbers of the stretches that bear on the level at a position."""
        return np.unique(self._stretch[self.are_in_reach_of(position)]).tolist()

    def busiest_places(self) -> list[Position]:
        """Return a place in each of the areas that have most buoy-days, the busiest first."""
        squares = self.latitude // _BUSY_SQUARE_DEG + 1j * (self.longitude // _BUSY_SQUARE_DEG)
        _, square = np.unique(squares, return_inverse=True)
        is_left = np.ones(len(self.days), bool)

        places: list[Position] = []
        while is_left.any() and len(places) < _MOST_PLACES:
            busiest = np.bincount(square[is_left], self.days[is_left]).argmax()
            pieces = np.flatnonzero(is_left & (square == busiest))
            place = self.position_of(pieces[len(pieces) // 2])
            places.append(place)
            is_left &= ~self.are_in_reach_of(place)
        return places

    def level_for(self, starts: Sequence[Start]) -> ForecastError:
        """Return the widest level at the points of some starts, since too narrow a one loses the survivor."""
        levels = []
        for start in starts:
            step = math.ceil(len(start.points) / _MOST_POINTS_OF_A_START)
            levels += [self.level_at(point) for point in start.points[::step]]
        return max(levels, key=lambda level: level.factor, default=OPEN_SEA)

    def level_at(self, position: Position, known_by_s: float = math.inf) -> ForecastError:
        """Return the level for an incident at a position, from the pieces that ended by a Unix second."""
        default = default_level_at(position)
        distance_nm = self._distances_nm(position)
        is_used = (distance_nm <= _RADII_NM[-1]) & (self.end_s <= known_by_s)
        great_current = default.grounds.great_current if default.grounds else ""
        if great_current:
            # The quiet water beside a great current says nothing of the stream itself.
            is_used[is_used] = self._begin_in(great_current, is_used.copy())

        distance_nm = distance_nm[is_used]
        days = self.days[is_used]
        weighted_days = days * np.exp(-0.5 * (distance_nm / _KERNEL_NM) ** 2)
        if weighted_days.sum() < _LEAST_DAYS:
            return default

        weights = weighted_days / _DAYS_PER_MEASUREMENT
        factor = _likeliest_factor(self.squared_miss[is_used], weights, default.factor)

        radius_nm = _radius_of_most(distance_nm, weighted_days)
        is_counted = distance_nm <= radius_nm
        n_dates = len(np.unique(self.start_s[is_used][is_counted] // DAY_S))
        grounds = Grounds(
            great_current=great_current,
            buoy_days=max(round(float(days[is_counted].sum())), 1),
            within_nm=radius_nm,
            is_ample=bool(weighted_days.sum() >= _AMPLE_DAYS and n_dates >= _AMPLE_DATES),
        )
        return default.at_factor(factor).changed(grounds=grounds)

    def _begin_in(self, great_current: str, pieces: Bools) -> list[bool]:
        """Say for each of some pieces whether it begins in a great current."""
        rows = np.round(self.latitude[pieces] / _CELL_DEG).tolist()
        columns = np.round(self.longitude[pieces] / _CELL_DEG).tolist()
        return [_great_current_in(*cell) == great_current for cell in zip(rows, columns, strict=True)]

    def _distances_nm(self, position: Position) -> Floats:
        """Return each piece's distance from a position, by the spherical law of cosines."""
        latitude, longitude = np.radians(position)
        latitudes = np.radians(self.latitude)
        apart = np.radians(self.longitude) - longitude
        cosine = np.sin(latitude) * np.sin(latitudes) + np.cos(latitude) * np.cos(latitudes) * np.cos(apart)
        return _EARTH_RADIUS_NM * np.arccos(cosine.clip(-1, 1))


@cache
def _great_current_in(row: float, column: float) -> str | None:
    """Return the name of the great current at the middle of a cell, if there is one."""
    return great_current_at((row * _CELL_DEG, column * _CELL_DEG))


def _pieces_of(buoys: PastBuoys) -> tuple[Ints, Ints]:
    """Cut each stretch at real fixes into even pieces of about a day. Return their first and last fixes."""
    first_fixes: list[int] = []
    last_fixes: list[int] = []
    start = 0
    for n_fixes in buoys.n_fixes.tolist():
        time_s = buoys.time_s[start : start + n_fixes]
        n_pieces = max(round((time_s[-1] - time_s[0]) / DAY_S), 1)
        cuts_s = np.linspace(time_s[0], time_s[-1], n_pieces + 1)
        nearest_fixes = np.interp(cuts_s, time_s, np.arange(n_fixes)).round().astype(int)
        cuts = (start + np.unique(nearest_fixes)).tolist()
        first_fixes += cuts[:-1]
        last_fixes += cuts[1:]
        start += n_fixes
    return np.array(first_fixes, int), np.array(last_fixes, int)


def _radius_of_most(distance_nm: Floats, weights: Floats) -> int:
    """Return the least of the usual radii that holds at least half of the weight."""
    for radius_nm in _RADII_NM[:-1]:
        if weights[distance_nm <= radius_nm].sum() >= weights.sum() / 2:
            return radius_nm
    return _RADII_NM[-1]


def _likeliest_factor(squared_miss: Floats, weights: Floats, prior_factor: float) -> float:
    """Return the multiple of the open sea's error that the misses and the prior together make likeliest.

    Each squared miss is in units of the open sea's variance. The log posterior is concave in the factor's
    logarithm, so bisection on the sign of its slope finds the one peak.
    """
    low = math.log(_LEAST_FACTOR)
    high = math.log(_MOST_FACTOR)
    for _ in range(_N_BISECTIONS):
        middle = (low + high) / 2
        # In two dimensions, a miss has the log likelihood −2·log f − (1 + ν/2)·log(1 + miss² / (ν·f²)).
        ratio = squared_miss / (DEGREES_OF_FREEDOM * math.exp(2 * middle))
        slopes = (DEGREES_OF_FREEDOM + 2) * ratio / (1 + ratio) - 2
        prior_slope = (math.log(prior_factor) - middle) / _PRIOR_SIGMA**2
        if weights @ slopes + prior_slope > 0:
            low = middle
        else:
            high = middle
    return round(math.exp((low + high) / 2), 2)


class _DatumMiss(NamedTuple):
    """How far the forecast missed a datum buoy in one day, or in a part of one."""

    squared_miss: float  # in units of the open sea's variance
    days: float


def level_after_datum_buoys(level: ForecastError, buoys: Sequence[Buoy], flows: Flows) -> ForecastError:
    """Return a case's level as its own datum buoys move it. A level that the planner chose never moves."""
    if not level.is_automatic:
        return level
    misses_by_buoy = [_last_misses(buoy, flows) for buoy in whole_tracks(buoys)]
    misses = [miss for of_one_buoy in misses_by_buoy for miss in of_one_buoy]
    if not misses:
        return level

    # A case's buoys are in the same water, so together they count only as much as the longest record.
    longest_days = max(sum(miss.days for miss in of_one_buoy) for of_one_buoy in misses_by_buoy)
    days = np.array([miss.days for miss in misses])
    weights = days * longest_days / days.sum()
    squared_miss = np.array([miss.squared_miss for miss in misses])
    return level.at_factor(_likeliest_factor(squared_miss, weights, level.factor))


def _last_misses(buoy: Buoy, flows: Flows) -> list[_DatumMiss]:
    """Return the forecast's miss on each of a buoy's last days of free drift, counted back from its end."""
    legs = legs_of(buoy, flows)
    if not legs.hours:
        return []
    days_before_end = (legs.end_s[-1] - legs.end_s) // DAY_S

    misses = []
    for day in range(_DATUM_DAYS):
        is_of_day = days_before_end == day
        of_day = Legs(legs.start_s[is_of_day], legs.end_s[is_of_day], legs.residual_m_s[is_of_day])
        if of_day.hours >= _LEAST_DATUM_DRIFT_H:
            squared_miss = abs(of_day.miss_nm) ** 2 / OPEN_SEA.variance_nm2(of_day.hours)
            misses.append(_DatumMiss(squared_miss, days=min(of_day.hours * HOUR_S / DAY_S, 1)))
    return misses
