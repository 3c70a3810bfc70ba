"""The conditions of the search as they were entered: visibility, sea height, water temperature and wind."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats
from survsearch.record import Moment, Name, Record

_VisibilityNm = Annotated[float, Field(ge=0, le=100)]
_SeaHeightM = Annotated[float, Field(ge=0, le=30)]
_WaterTemperatureC = Annotated[float, Field(ge=-3, le=40)]
_WindKn = Annotated[float, Field(ge=0, le=150)]


class SomeConditions(Record):
    """A report of any of the conditions. None means that it says nothing of that one."""

    visibility_nm: _VisibilityNm | None = None
    sea_height_m: _SeaHeightM | None = None
    water_temperature_c: _WaterTemperatureC | None = None
    wind_kn: _WindKn | None = None

    @property
    def given(self) -> dict[str, float]:
        """Return the conditions that were reported, by the name of their field."""
        values = {name: getattr(self, name) for name in SomeConditions.model_fields}
        return {name: value for name, value in values.items() if value is not None}


class ConditionsChange(SomeConditions):
    """Some conditions that hold from a time on."""

    time: Moment


class Conditions(Record):
    """The conditions when a case begins, and their later changes."""

    visibility_nm: _VisibilityNm = 10.0
    sea_height_m: _SeaHeightM | None = None  # None follows the wind
    water_temperature_c: _WaterTemperatureC = 15.0
    wind_kn: _WindKn = 10.0  # for sweep width, where no incident gives the wind
    changes: tuple[ConditionsChange, ...] = Field((), max_length=2000)
    # The fields that nobody has entered.
    defaults: tuple[Name, ...] = ("visibility_nm", "water_temperature_c", "wind_kn")
    is_water_usual: bool = False  # the default water is the atlas's for the place and month

    def typed_from_s(self, field: str) -> float:
        """Return the Unix time from which someone has entered a field: -inf if always, and inf if never."""
        if field not in self.defaults and getattr(self, field) is not None:
            return -math.inf
        times_s = [change.time.timestamp() for change in self.changes if getattr(change, field) is not None]
        return min(times_s, default=math.inf)

    def at(self, field: str, time_s: float) -> float:
        """Return one field's value at a Unix time."""
        return float(self.over(field, np.array([time_s]))[0])

    def over(self, field: str, times_s: Floats) -> Floats:
        """Return one field's value at each Unix time, (times,). It is NaN where the field has none."""
        values = np.full(len(times_s), getattr(self, field), float)
        for change in sorted(self.changes, key=lambda change: change.time):
            new_value = getattr(change, field)
            if new_value is not None:
                values[times_s >= change.time.timestamp()] = new_value
        return values
