"""A chart's tidal diamond, with the high waters that set its clock.

A diamond has 13 rows, from 6 hours before high water at a reference port to 6 hours after. Each gives a set,
a spring rate and a neap rate. The day's rate lies between those as the day's range lies between the port's
mean ranges, which is the navigator's "computation of rates". Outside them the same line is carried on.

Between rows the stream is interpolated as a vector, so that it slackens as it turns. The rows are printed for
a mean tide of 12 h 25 min, and are stretched evenly to fit the real time from one high water to the next.
"""

from datetime import datetime
from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.drift.flows.flow import velocity_toward
from survsearch.errors import InputError
from survsearch.notation.times import HOUR, format_group
from survsearch.record import Bearing, Latitude, Longitude, Moment, Name, Record

HOURS_EACH_SIDE = 6
N_ROWS = 2 * HOURS_EACH_SIDE + 1
FASTEST_RATE_KN = 20  # these two are assumptions, which only refuse a slip in typing
GREATEST_RANGE_M = 20
MEAN_TIDE_H = 12.4206012  # the period of the moon's twice-daily tide, M2

# The rest are assumptions. High waters may be this far from a whole number of mean tides apart, which lets
# an uneven tide through and stops a low water.
_MOST_UNEVEN_H = 3
# A range over this many times the mean spring range is taken for a height, or for feet.
_MOST_TIMES_SPRING_RANGE = 1.6
# Beyond the high waters given, the range eases to the mean over this many tides: from springs to neaps.
_TIDES_TO_MEAN_RANGE = 14
_FURTHEST_HIGH_WATER = 48 * HOUR  # with none this near, the turn of the stream would be a guess
_LONGEST_QUIET_GAP = 27 * HOUR  # one high water a day is enough to follow the tide


class DiamondRow(Record):
    """One hour of a diamond."""

    set_deg: Bearing  # true, and toward
    spring_kn: float = Field(ge=0, le=FASTEST_RATE_KN)
    neap_kn: float = Field(ge=0, le=FASTEST_RATE_KN)


class HighWater(Record):
    """One high water at a reference port. Its range is its height less that of the low water beside it."""

    time: Moment
    range_m: float = Field(gt=0, le=GREATEST_RANGE_M)


class ReferencePort(Record):
    """The port whose high water a diamond's hours count from."""

    name: Name = Field(min_length=1)
    spring_range_m: float = Field(gt=0, le=GREATEST_RANGE_M)
    neap_range_m: float = Field(gt=0, le=GREATEST_RANGE_M)
    high_waters: tuple[HighWater, ...] = Field((), max_length=1500)  # in order of time; two years of them

    @model_validator(mode="after")
    def _require_a_possible_tide(self) -> Self:
        if self.spring_range_m <= self.neap_range_m:
            raise ValueError("the mean spring range must be greater than the mean neap range")
        for high_water in self.high_waters:
            if high_water.range_m > _MOST_TIMES_SPRING_RANGE * self.spring_range_m:
                raise ValueError(
                    f"a range of {high_water.range_m:g} m is far above {self.name}'s spring range: "
                    "give high water's height less low water's, in metres"
                )
        for earlier, later in pairwise(self.high_waters):
            apart_h = (later.time - earlier.time) / HOUR
            n_tides = round(apart_h / MEAN_TIDE_H)
            if n_tides < 1 or abs(apart_h - n_tides * MEAN_TIDE_H) > _MOST_UNEVEN_H:
                raise ValueError(
                    f"{format_group(earlier.time)} and {format_group(later.time)} cannot both be "
                    "high water, which comes about every 12 h 25 min"
                )
        return self

    def shortfall(self, start: datetime, end: datetime) -> str:
        """Say what is assumed where the high waters do not cover a span, or nothing if they do."""
        half_tide = MEAN_TIDE_H / 2 * HOUR
        times = [high_water.time for high_water in self.high_waters]
        gaps = []
        if start < times[0] - half_tide:
            gaps.append(f"before {format_group(times[0])}")
        for earlier, later in pairwise(times):
            if later - earlier > _LONGEST_QUIET_GAP and earlier < end and start < later:
                gaps.append(f"between {format_group(earlier)} and {format_group(later)}")
        if end > times[-1] + half_tide:
            gaps.append(f"after {format_group(times[-1])}")
        if not gaps:
            return ""
        return (
            f"No high water at {self.name} is given {' or '.join(gaps)}. It is taken to come every "
            "12 h 25 min there, so the stream may turn an hour or more from its time. Add high waters."
        )


class Diamond(Record):
    """A tidal diamond as the chart prints it."""

    name: Name = Field(min_length=1)
    position: tuple[Latitude, Longitude]
    rows: tuple[DiamondRow, ...] = Field(min_length=N_ROWS, max_length=N_ROWS)  # from 6 hours before
    port: ReferencePort

    @model_validator(mode="after")
    def _require_springs_first(self) -> Self:
        if sum(row.neap_kn for row in self.rows) > sum(row.spring_kn for row in self.rows):
            raise ValueError("the neap rates are above the spring rates: put the spring rate first")
        return self

    def require_high_waters(self, start: datetime | None) -> None:
        """Raise `InputError` unless it has a high water near the start of a drift, or any if that is None."""
        times = [high_water.time for high_water in self.port.high_waters]
        needs = f"tidal diamond {self.name} needs the high waters at {self.port.name}"
        if not times:
            raise InputError(needs)
        if start and min(abs(time - start) for time in times) > _FURTHEST_HIGH_WATER:
            raise InputError(f"{needs} around {format_group(start)}")

    def with_high_waters(self, high_waters: tuple[HighWater, ...]) -> Self:
        """Return the diamond with these high waters at its port, in place of any that it had."""
        return self.changed(port=self.port.changed(high_waters=high_waters))


class DiamondStream:
    """The stream at one diamond, over time. Its port must have at least one high water."""

    def __init__(self, diamond: Diamond) -> None:
        self._port = diamond.port
        self._one_knot_m_s = np.array([velocity_toward(row.set_deg, 1) for row in diamond.rows])
        self._spring_kn = np.array([row.spring_kn for row in diamond.rows])
        self._neap_kn = np.array([row.neap_kn for row in diamond.rows])

        # High waters are numbered from the first, counting any that were left out between them.
        high_waters = diamond.port.high_waters
        self._times_s = np.array([high_water.time.timestamp() for high_water in high_waters])
        tides_apart = np.round(np.diff(self._times_s) / (MEAN_TIDE_H * 3600))
        self._numbers = np.append(0, tides_apart.cumsum())

        mean_range_m = (self._port.spring_range_m + self._port.neap_range_m) / 2
        self._range_numbers = np.array(
            [-_TIDES_TO_MEAN_RANGE, *self._numbers, self._numbers[-1] + _TIDES_TO_MEAN_RANGE]
        )
        self._ranges_m = np.array([mean_range_m, *(each.range_m for each in high_waters), mean_range_m])

    def velocity_m_s(self, time_s: float) -> complex:
        """Return the stream at one Unix second."""
        within_given_s = min(max(time_s, self._times_s[0]), self._times_s[-1])
        tides_beyond = (time_s - within_given_s) / (MEAN_TIDE_H * 3600)
        n_tides = float(np.interp(time_s, self._times_s, self._numbers)) + tides_beyond
        last_high_water, share_of_tide = divmod(n_tides, 1)

        # One tide is the rows after the last high water, and then those before the next.
        after_m_s = self._rows_m_s(last_high_water)[HOURS_EACH_SIDE:]
        before_m_s = self._rows_m_s(last_high_water + 1)[: HOURS_EACH_SIDE + 1]
        hours_after = np.arange(HOURS_EACH_SIDE + 1)
        row_hours = np.append(hours_after, MEAN_TIDE_H - hours_after[::-1])
        return complex(np.interp(share_of_tide * MEAN_TIDE_H, row_hours, np.append(after_m_s, before_m_s)))

    def _rows_m_s(self, number: float) -> np.ndarray:
        """Return the stream at each row, (13,), for the range of the high water that has this number."""
        range_m = np.interp(number, self._range_numbers, self._ranges_m)
        port = self._port
        toward_springs = (range_m - port.neap_range_m) / (port.spring_range_m - port.neap_range_m)
        rates_kn = self._neap_kn + (self._spring_kn - self._neap_kn) * toward_springs
        return rates_kn.clip(min=0) * self._one_knot_m_s
