"""Where the search is at each moment, and in what weather."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from survsearch.case.case import ChartedCase
from survsearch.case.grid import Chart
from survsearch.case.objects import Conditions
from survsearch.case.paths import SampledPaths
from survsearch.drift.forcing import Forcing
from survsearch.notation.positions import Position
from survsearch.sea.daylight import day_and_night
from survsearch.sea.projection import centre_of


@dataclass(frozen=True, eq=False)
class Scene:
    chart: Chart
    sampled: SampledPaths | None
    wind: Forcing | None
    conditions: Conditions

    @classmethod
    def of(cls, case: ChartedCase) -> "Scene":
        return cls(
            case.grid.chart, case.sampled, case.incident.wind if case.incident else None, case.conditions
        )

    def datum_at(self, moment: datetime) -> Position:
        """The middle of the sampled paths at about that time, or of the chart."""
        if sampled := self.sampled:
            nearest = np.abs(sampled.time_s - moment.timestamp()).argmin()
            some = np.s_[:: (len(sampled) // 500) | 1, nearest]
            if np.isfinite(sampled.latitude[some]).any():
                return centre_of(sampled.latitude[some], sampled.longitude[some])
        return self.chart.latitude, self.chart.longitude

    def conditions_during(self, start: datetime, end: datetime) -> Conditions:
        """With the incident's strongest wind in that time."""
        if not self.wind:
            return self.conditions
        moments, datum = [start + share * (end - start) for share in (0, 0.5, 1)], self.datum_at(start)
        wind_kn = max(self.wind.reading_at(moment, *datum).speed_kn for moment in moments)
        return self.conditions.changed(wind_kn=wind_kn)

    def day_and_night(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime, bool]]:
        return day_and_night(self.chart.latitude, self.chart.longitude, start, end)
