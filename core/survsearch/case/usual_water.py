"""The water's temperature where nobody has given one, and the doubts about one that somebody has."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import Conditions
from survsearch.drift.starts.start import Start
from survsearch.notation.positions import Position
from survsearch.sea.climate import usual_water_c

WATER = "water_temperature_c"
NO_USUAL_WATER = "SurvSearch has no usual temperature for this water, and survival depends on it."

# An assumption: a shallow coast or the edge of a stream is often some degrees off the mean of its square,
# but seldom this many.
_FAR_FROM_USUAL_C = 6
# A start's first point may be ashore, as a flare's observer is. Each try there costs a look at the coast.
_MOST_POINTS_TRIED = 5


class UsualWater(NamedTuple):
    """What is usual where and when a drift begins."""

    temperature_c: float | None  # None in a water that the atlas lacks
    moment: datetime

    @classmethod
    def at(cls, positions: Sequence[Position], moment: datetime) -> "UsualWater":
        """Return what is usual at the first of some positions that the atlas knows, to half a degree."""
        for position in positions[:_MOST_POINTS_TRIED]:
            temperature_c = usual_water_c(position, moment)
            if temperature_c is not None:
                return cls(round(2 * temperature_c) / 2, moment)
        return cls(None, moment)

    @classmethod
    def of_start(cls, start: Start) -> "UsualWater":
        """Return what is usual at a start."""
        return cls.at(start.points, start.earliest)

    @classmethod
    def of_case(cls, case: ChartedCase) -> "UsualWater":
        """Return what is usual at a case's first start, or where its first track begins, or on its chart."""
        if case.incident:
            return cls.of_start(case.incident.starts[0])
        if case.tracks:
            is_located = np.isfinite(case.tracks.latitude)
            first = np.unravel_index(is_located.argmax(), is_located.shape)
            position = (float(case.tracks.latitude[first]), float(case.tracks.longitude[first]))
            return cls.at([position], case.began)
        chart = case.grid.chart
        return cls.at([(chart.latitude, chart.longitude)], case.began)

    def as_default_of(self, conditions: Conditions) -> Conditions:
        """Return the conditions with this as their water, unless one was typed."""
        if WATER not in conditions.defaults:
            return conditions
        temperature_c = self.temperature_c
        if temperature_c is None:
            temperature_c = Conditions().water_temperature_c
        return conditions.changed(
            water_temperature_c=temperature_c,
            is_water_usual=self.temperature_c is not None,
            defaults=conditions.defaults,
        )

    def doubt_about(self, typed_c: float) -> str:
        """Say that a typed temperature is far from the usual one, or return "" if it is not."""
        if self.temperature_c is None or abs(typed_c - self.temperature_c) <= _FAR_FROM_USUAL_C:
            return ""
        return (
            f"The water is given as {typed_c:g} °C, but {self.temperature_c:g} °C is usual here "
            f"in {self.moment:%B}."
        )


def with_usual_water(case: ChartedCase) -> ChartedCase:
    """Return a new case with the usual water of its place and month, unless a temperature was typed."""
    return case.changed(conditions=UsualWater.of_case(case).as_default_of(case.conditions))


def lacks_water(case: ChartedCase) -> bool:
    """Say whether nobody, no file and not the atlas gives the water's temperature, as in most lakes."""
    conditions = case.logged_conditions
    if conditions.is_water_usual or conditions.is_given(WATER, case.planned_from.timestamp()):
        return False
    return UsualWater.of_case(case).temperature_c is None
