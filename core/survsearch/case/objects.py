"""What is adrift."""

import csv
from functools import cache
from typing import Literal

from pydantic import Field, ValidationInfo, field_validator

from survsearch.drift.leeway import leeway_table
from survsearch.record import Name, Record
from survsearch_resources import read_text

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
    "box": PERSON,
    "drum": PERSON,
    "container": "Power Boat 16-25 ft",
    "sailing-dinghy": "Power Boat < 15 ft",
    "raft-evacuation-slide": "Raft 25 person",
    "raft-rigid-4": "Raft 4 person",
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


@cache
def targets() -> list[str]:
    """The rows of the sweep-width table, from the smallest object of each family to the largest."""
    rows = csv.reader(read_text("tables/sweep-width.csv").splitlines())
    return [target for platform, _, target, *_ in rows if platform == "patrol-vessel"]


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
