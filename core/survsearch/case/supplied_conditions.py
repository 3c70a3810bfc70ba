"""The conditions of a case together with those that its files of wind and current supply.

What the planner typed always wins, from its time on. Until then the newest file that covers a time gives
the value. Where no file does, the default stands, and the sea follows the wind.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.conditions import Conditions
from survsearch.case.log import WeatherReceived
from survsearch.drift.condition_series import ConditionSeries
from survsearch.drift.forcing import Forcing

# How long a file's first and last values serve beyond its own hours. Both are assumptions: fog and waves
# change within hours, but the water's last known temperature stays better than the month's mean.
_HELD_S = {"visibility_nm": 3 * 3600, "sea_height_m": 3 * 3600, "water_temperature_c": 14 * 24 * 3600}
_NO_FILE = -1


class Supply(NamedTuple):
    """A file's series, and the Unix seconds between which it may be used."""

    series: ConditionSeries
    from_s: float = -math.inf
    until_s: float = math.inf


class SuppliedConditions(Conditions):
    """Conditions that fall back on files. They are derived from a case, and never saved."""

    supplies: tuple[Supply, ...] = ()  # the newest last

    def over(self, field: str, times_s: Floats) -> Floats:
        values = super().over(field, times_s)
        in_force = self._supplies_in_force(field, times_s)
        for number in np.unique(in_force[in_force != _NO_FILE]):
            series = self.supplies[number].series
            is_its_time = in_force == number
            # Rounding to a tenth lets the steps of the weather that are much alike be joined.
            values[is_its_time] = np.interp(times_s[is_its_time], series.time_s, series.values).round(1)
        return values

    def file_at(self, field: str, time_s: float) -> str:
        """Return the name of the file that gives a field at a Unix time, or "" if none does."""
        number = self._supplies_in_force(field, np.array([time_s]))[0]
        if number == _NO_FILE:
            return ""
        return self.supplies[number].series.source

    def is_given(self, field: str, time_s: float) -> bool:
        """Say whether the planner or a file gives a field at a Unix time."""
        return time_s >= self.typed_from_s(field) or bool(self.file_at(field, time_s))

    def used_series(self) -> list[ConditionSeries]:
        """Return the part of each file's series that nothing typed or newer overrules."""
        used = []
        for number, supply in enumerate(self.supplies):
            series = supply.series
            is_used = self._supplies_in_force(series.name, series.time_s) == number
            if is_used.any():
                used.append(series.changed(time_s=series.time_s[is_used], values=series.values[is_used]))
        return used

    def _supplies_in_force(self, field: str, times_s: Floats) -> Ints:
        """Return which supply gives a field at each time, (times,), or `_NO_FILE`."""
        in_force = np.full(len(times_s), _NO_FILE)
        if field not in _HELD_S:
            return in_force

        # A file's own hours are marked last, so that they overrule a value that another only holds.
        for held_s in (_HELD_S[field], 0):
            for number, supply in enumerate(self.supplies):
                series = supply.series
                if series.name == field:
                    first_s = max(supply.from_s, series.time_s[0] - held_s)
                    last_s = min(supply.until_s, series.time_s[-1] + held_s)
                    in_force[(times_s >= first_s) & (times_s <= last_s)] = number
        in_force[times_s >= self.typed_from_s(field)] = _NO_FILE
        return in_force


def with_supplies(
    typed: Conditions, first_forcings: Iterable[Forcing], reports: Iterable[WeatherReceived] = ()
) -> SuppliedConditions:
    """Return the typed conditions with those in an incident's wind and current, and in later reports."""
    supplies = [Supply(series) for series in _series_in(list(first_forcings))]
    for report in sorted(reports, key=lambda report: report.time):
        from_s = report.time.timestamp()
        if any(forcing.kind == "wind" and not len(forcing.times_s()) for forcing in report.forcings):
            supplies = [_with_waves_ended(supply, from_s) for supply in supplies]
        supplies += [Supply(series, from_s) for series in _series_in(report.forcings)]

    # Every part has been checked already, and this is asked for often.
    return SuppliedConditions.model_construct(**vars(typed), supplies=tuple(supplies))


def _series_in(forcings: Sequence[Forcing]) -> list[ConditionSeries]:
    """Return the series of some forcings, the best last: an ocean model's water, a weather model's rest."""
    lesser = []
    better = []
    for forcing in forcings:
        for series in forcing.conditions:
            better_kind = "current" if series.name == "water_temperature_c" else "wind"
            if forcing.kind == better_kind:
                better.append(series)
            else:
                lesser.append(series)
    return lesser + better


def _with_waves_ended(supply: Supply, typed_wind_s: float) -> Supply:
    """End a forecast of waves when a wind is typed in, since they were forecast for another wind."""
    if supply.series.name != "sea_height_m":
        return supply
    return supply._replace(until_s=min(supply.until_s, typed_wind_s))
