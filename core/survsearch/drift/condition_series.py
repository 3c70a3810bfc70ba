"""The water temperature, sea height or visibility that a file of wind or current also holds."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from survsearch.record import Name, Packed, Record, UnixSeconds, require_lengths, require_rising

ConditionName = Literal["visibility_nm", "sea_height_m", "water_temperature_c"]

# The least and the most of each that a case accepts.
CONDITION_RANGES: dict[ConditionName, tuple[float, float]] = {
    "visibility_nm": (0, 100),
    "sea_height_m": (0, 30),
    "water_temperature_c": (-3, 40),
}
CONDITION_WORDS: dict[ConditionName, str] = {
    "visibility_nm": "visibility",
    "sea_height_m": "sea height",
    "water_temperature_c": "water temperature",
}


class ConditionSeries(Record):
    """One of the conditions over time, at the place where the drift began."""

    name: ConditionName
    source: Name  # the file's name
    time_s: UnixSeconds
    values: Annotated[np.ndarray, Packed("<f8", least=-3, most=100)]  # in the unit that ends `name`

    @model_validator(mode="after")
    def _require_possible_values(self) -> Self:
        require_rising(self.time_s, "time_s")
        require_lengths(self, len(self.time_s), "values")
        least, most = CONDITION_RANGES[self.name]
        if self.values.min() < least or self.values.max() > most:
            raise ValueError(f"the {CONDITION_WORDS[self.name]} must be from {least} to {most}")
        return self
