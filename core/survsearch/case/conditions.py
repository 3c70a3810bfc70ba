"""Visibility, sea, water and wind, as they were entered."""

from typing import Annotated

import numpy as np
from pydantic import Field

from survsearch.arrays import Floats
from survsearch.record import Moment, Name, Record

_Visibility = Annotated[float, Field(ge=0, le=100)]
_SeaHeight = Annotated[float, Field(ge=0, le=30)]
_Water = Annotated[float, Field(ge=-3, le=40)]
_Wind = Annotated[float, Field(ge=0, le=150)]


class SomeConditions(Record):
    visibility_nm: _Visibility | None = None
    sea_height_m: _SeaHeight | None = None
    water_temperature_c: _Water | None = None
    wind_kn: _Wind | None = None

    @property
    def given(self) -> dict[str, float]:
        return {
            name: value for name in SomeConditions.model_fields if (value := getattr(self, name)) is not None
        }


class ConditionsChange(SomeConditions):
    """What it gives holds from its time on."""

    time: Moment


class Conditions(Record):
    visibility_nm: _Visibility = 10.0
    sea_height_m: _SeaHeight | None = None  # None follows the wind
    water_temperature_c: _Water = 15.0
    wind_kn: _Wind = 10.0  # for sweep width, where no incident gives the wind
    changes: tuple[ConditionsChange, ...] = Field((), max_length=2000)
    defaults: tuple[Name, ...] = ("visibility_nm", "water_temperature_c", "wind_kn")

    def over(self, field: str, times_s: Floats) -> Floats:
        """One field's value at each time; NaN where it has none."""
        values = np.full(len(times_s), getattr(self, field), float)
        for change in sorted(self.changes, key=lambda change: change.time):
            if getattr(change, field) is not None:
                values[times_s >= change.time.timestamp()] = getattr(change, field)
        return values
