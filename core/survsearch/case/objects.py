"""What is adrift, the conditions it is in, and how long its people may live."""

import math
from dataclasses import dataclass
from typing import Literal

from pydantic import Field, ValidationInfo, field_validator

from survsearch.drift.leeway import leeway_table
from survsearch.record import Name, Record
from survsearch.search.width_table import targets

PERSON = "Person in Water"
FLOTATIONS = {
    "unknown": "In the water, flotation unknown",
    "none": "In the water, no buoyancy aid",
    "lifejacket": "In the water, lifejacket known",
    "suit": "In an immersion suit",
    "craft": "In a raft or boat",
}
LIGHTS = {
    "none": "None known",
    "strobe": "Strobe",
    "chemical-light": "Chemical light",
    "torch": "Torch",
    "pen-flare": "Pen flares",
    "parachute-flare": "Parachute flares",
}

# The sweep-width table's row for each kind of drifting object, by the first key that matches. Our pairing.
_TARGET_BY_KEY = {
    "piw": PERSON,
    "debris": PERSON,
    "raft-deep-large": "Raft 15 person",
    "life-capsule": "Raft 15 person",
    "raft-deep-small": "Raft 4 person",
    "raft-aviation": "Raft 4 person",
    "raft": "Raft 6 person",
    "sailboat": "Sail Boat 30 ft",
    "skiff": "Power Boat < 15 ft",
    "sport": "Power Boat 16-25 ft",
    "fishing-vessel": "Power Boat 41-65 ft",
    "coastal-freighter": "Ship 150-300 ft",
    "": "Raft 1 person",
}
_SURVEY = "UK immersion survey, Environmental Ergonomics XII, 2007"


class Conditions(Record):
    visibility_nm: float = Field(10.0, ge=0, le=100)
    sea_height_m: float = Field(0.5, ge=0, le=30)
    water_temperature_c: float = Field(15.0, ge=-3, le=40)
    wind_kn: float = Field(10.0, ge=0, le=150)  # for sweep width, where no incident gives the wind
    defaults: tuple[Name, ...] = ("visibility_nm", "sea_height_m", "water_temperature_c", "wind_kn")


class SearchObject(Record):
    leeway: Name  # a key of the leeway table
    target: Name  # a row of the sweep-width table
    weight: float = Field(1.0, ge=0, le=1e6)
    flotation: Literal["unknown", "none", "lifejacket", "suit", "craft"] = "craft"
    light: Literal["none", "strobe", "chemical-light", "torch", "pen-flare", "parachute-flare"] = "none"
    half_life_h: float | None = Field(None, ge=0.01, le=1e6)  # a typed 50 % survival time
    defaults: tuple[Name, ...] = ()

    @field_validator("leeway", "target")
    @classmethod
    def _known(cls, name: str, info: ValidationInfo) -> str:
        known = leeway_table() if info.field_name == "leeway" else targets()
        if name not in known:
            raise ValueError(f"it must be one of {', '.join(known)}")
        return name

    @property
    def name(self) -> str:
        return leeway_table()[self.leeway]["description"]

    @classmethod
    def unknown(cls) -> "SearchObject":
        """A life raft, marked as a default."""
        raft = cls.of_kind("raft-deep")
        return raft.changed(defaults=("leeway", *raft.defaults))

    @classmethod
    def of_kind(cls, leeway: str) -> "SearchObject":
        target = next(row for key, row in _TARGET_BY_KEY.items() if leeway.startswith(key))
        in_water = target in (PERSON, "Raft 1 person") or leeway.endswith(("capsized", "swamped"))
        flotation = (
            "suit" if leeway.endswith(("survival-suit", "scuba")) else "unknown" if in_water else "craft"
        )
        return cls(
            leeway=leeway, target=target, flotation=flotation, defaults=("target", "flotation", "light")
        )


@dataclass(frozen=True)
class Survival:
    half_life_h: float
    source: str
    warning: str = ""


def survival_of(search_object: SearchObject, conditions: Conditions) -> Survival:
    """The 50 % survival time. Where sources are silent or out of range it leans optimistic."""
    if search_object.half_life_h:
        return Survival(search_object.half_life_h, "as typed")
    if search_object.flotation == "craft":
        return Survival(120.0, "assumption: no source covers rafts or boats")
    water_c = conditions.water_temperature_c
    unaided_h = 2.28 * math.exp(0.0916 * max(water_c, 5))
    warning = ""
    if not 5 <= water_c <= 15:
        handling = "the 5 °C figure is used, which is optimistic" if water_c < 5 else "the trend is extended"
        warning = f"Water at {water_c:g} °C is outside the survival source's 5 to 15 °C: {handling}."
    if search_object.flotation == "none":
        return Survival(unaided_h, f"{_SURVEY}, no buoyancy aid", warning)
    if search_object.flotation == "suit":
        return Survival(max(48.0, 4 * unaided_h), "assumption: no source covers immersion suits", warning)
    source = f"assumption: with a buoyancy aid the {_SURVEY} says only 'over 24 h'"
    return Survival(max(36.0, 3 * unaided_h), source, warning)
