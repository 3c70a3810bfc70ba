"""Search objects: what is adrift, such as a raft or a person in the water.

Two published tables describe an object. Its key in the leeway table says how it drifts, and its *target*, a
row of the sweep-width table, says how far off it can be seen.
"""

import csv
from collections.abc import Collection
from functools import cache
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from survsearch.drift.leeway import leeway_table
from survsearch.record import Name, Record
from survsearch_resources import read_text

# Two rows of the sweep-width table. The smallest raft stands for any small object that has no row.
PERSON = "Person in Water"
_SMALLEST_RAFT = "Raft 1 person"

# The words for what keeps the survivor afloat, and for what the survivor can show at night.
FLOTATIONS = {
    "unknown": "In the water, flotation unknown",
    "none": "In the water, no buoyancy aid",
    "lifejacket": "In the water, lifejacket known",
    "wetsuit": "In a wetsuit, and buoyant",
    "suit": "In an immersion suit",
    "hull": "On a kayak, a board or an upset craft",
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

# The target of each kind of object, by how its leeway key begins. The first that matches is taken.
# The two tables name different objects, so this pairing is our own.
_TARGET_BY_KEY_PREFIX = {
    "piw": PERSON,
    "swimmer": PERSON,
    "diver": PERSON,
    "surfer": PERSON,  # a board lies too low to be seen as a raft is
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
}


@cache
def targets() -> list[str]:
    """Return the rows of the sweep-width table, from the smallest object of each family to the largest."""
    rows = csv.reader(read_text("tables/sweep-width.csv").splitlines())
    # The table repeats its targets for each platform, so those of one platform are taken.
    return [target for platform, _, target, *_ in rows if platform == "patrol-vessel"]


class SearchObject(Record):
    """One thing that may be adrift, with what bears on its drift, its detection and survival in it."""

    leeway: Name  # a key of the leeway table
    target: Name  # a row of the sweep-width table
    weight: float = Field(1.0, ge=0, le=1e6)  # how likely it is, beside the case's other objects
    flotation: Literal["unknown", "none", "lifejacket", "wetsuit", "suit", "hull", "craft"] = "craft"
    light: Literal["none", "strobe", "chemical-light", "torch", "pen-flare", "parachute-flare"] = "none"
    half_life_h: float | None = Field(None, ge=0.01, le=1e6)  # a typed 50 % survival time
    longest_h: float | None = Field(None, ge=0.01, le=1e6)  # a typed time at which 1 in 100 is still alive
    defaults: tuple[Name, ...] = ()  # the fields that nobody has entered

    @field_validator("leeway")
    @classmethod
    def _require_known_leeway(cls, leeway: str) -> str:
        _require_one_of(leeway_table(), leeway)
        return leeway

    @field_validator("target")
    @classmethod
    def _require_known_target(cls, target: str) -> str:
        _require_one_of(targets(), target)
        return target

    @model_validator(mode="after")
    def _require_longest_after_median(self) -> Self:
        if self.half_life_h and self.longest_h and self.longest_h <= self.half_life_h:
            raise ValueError("the longest survival time must be longer than the time that 50 % survive")
        return self

    @property
    def name(self) -> str:
        """Return the leeway table's words for the object."""
        return leeway_table()[self.leeway]["description"]

    @classmethod
    def unknown(cls) -> "SearchObject":
        """Return the object that is assumed when none is given: a life raft, shown as a default."""
        raft = cls.of_kind("raft-deep")
        return raft.changed(defaults=("leeway", *raft.defaults))

    @classmethod
    def of_kind(cls, leeway: str) -> "SearchObject":
        """Return the usual object for a key of the leeway table, with its assumptions shown as defaults."""
        target = _usual_target(leeway)
        return cls(
            leeway=leeway,
            target=target,
            flotation=_usual_flotation(leeway, target),
            defaults=("target", "flotation", "light"),
        )


def _require_one_of(known: Collection[str], name: str) -> None:
    if name not in known:
        raise ValueError(f"it must be one of {', '.join(known)}")


def _usual_target(leeway: str) -> str:
    """Return the row of the sweep-width table that goes with a key of the leeway table."""
    for prefix, target in _TARGET_BY_KEY_PREFIX.items():
        if leeway.startswith(prefix):
            return target
    return _SMALLEST_RAFT


def _usual_flotation(leeway: str, target: str) -> str:
    """Return the flotation to assume. With a very small or an upset craft, the survivor is wet through."""
    if leeway == "swimmer":
        return "none"
    if leeway in ("diver", "surfer", "piw-scuba"):
        return "wetsuit"
    if leeway.endswith("survival-suit"):
        return "suit"
    if leeway.endswith(("capsized", "swamped")) or target == _SMALLEST_RAFT:
        return "hull"
    if target == PERSON:
        return "unknown"
    return "craft"
