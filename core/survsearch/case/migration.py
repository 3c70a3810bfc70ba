"""What earlier releases saved, in today's shape."""

import copy
from typing import Any

from survsearch.drift.forecast_error import NO_ERROR, OPEN_SEA


def from_version_1(saved: Any) -> object:
    """Its paths stay as they were drifted, and are marked as too sure. A new drift takes today's error."""
    case = copy.deepcopy(saved)
    if not case["grid"].get("chart"):
        return case
    if incident := case.get("incident"):
        had_error = incident.get("forecast_error") != "none"
        incident["forecast_error"] = OPEN_SEA if had_error else NO_ERROR
        if case.get("sampled"):
            case["sampled"]["is_too_sure"] = had_error
    conditions = case.get("conditions", {})
    if "sea_height_m" in conditions.get("defaults", ()):
        conditions["sea_height_m"] = None
        conditions["defaults"].remove("sea_height_m")
    return case
