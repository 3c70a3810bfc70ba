"""How long the people adrift may live."""

import math
from dataclasses import dataclass

from survsearch.case.objects import SearchObject

_SURVEY = "UK immersion survey, Environmental Ergonomics XII, 2007"


@dataclass(frozen=True)
class Survival:
    half_life_h: float
    source: str
    warning: str = ""


def survival_of(search_object: SearchObject, water_c: float) -> Survival:
    """The 50 % survival time. Where sources are silent or out of range it leans optimistic."""
    if search_object.half_life_h:
        return Survival(search_object.half_life_h, "as typed")
    if search_object.flotation == "craft":
        return Survival(120.0, "assumption: no source covers rafts or boats")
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
