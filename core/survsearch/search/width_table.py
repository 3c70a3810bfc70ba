"""Uncorrected daylight sweep widths (US National SAR Supplement, 2000, appendix G; ships: IAMSAR)."""

import csv
from functools import cache

import numpy as np

from survsearch_resources import read_text

# The merchant table has fewer rows. Each object takes the nearest row that is no larger.
_MERCHANT_ROW = {
    "Raft 1 person": "Person in Water",
    **dict.fromkeys(["Raft 8 person", "Raft 10 person"], "Raft 6 person"),
    "Raft 20 person": "Raft 15 person",
    **dict.fromkeys(["Power Boat < 15 ft", "Sail Boat 15 ft", "Sail Boat 20 ft"], "Boat under 5 m"),
    **dict.fromkeys(
        ["Power Boat 16-25 ft", "Power Boat 26-40 ft", "Sail Boat 25 ft", "Sail Boat 30 ft"], "Boat 7 m"
    ),
    **dict.fromkeys(
        ["Power Boat 41-65 ft", "Sail Boat 40 ft", "Sail Boat 50 ft", "Sail Boat 65-75 ft"], "Boat 12 m"
    ),
    **dict.fromkeys(["Power Boat 66-90 ft", "Sail Boat 76-90 ft"], "Boat 24 m"),
    **dict.fromkeys(["Ship 90-150 ft", "Ship 150-300 ft", "Ship > 300 ft"], "Boat 24 m"),
}


@cache
def _rows() -> dict[tuple[str, str, str], dict[float, float]]:
    header, *rows = csv.reader(read_text("tables/sweep-width.csv").splitlines())
    visibilities_nm = [float(name.split("_")[1]) for name in header[3:]]
    return {
        (platform, altitude_ft, target): {
            seen: float(w) for seen, w in zip(visibilities_nm, widths, strict=True) if w
        }
        for platform, altitude_ft, target, *widths in rows
    }


def table_width_nm(platform: str, altitude_ft: int | None, target: str, visibility_nm: float) -> float:
    """Linear between the table's visibilities, and from its lowest down to nothing at zero."""
    if platform == "merchant-vessel":
        target = _MERCHANT_ROW.get(target, target)
    row = _rows()[platform, str(altitude_ft or ""), target]
    return float(np.interp(visibility_nm, [0, *row], [0, *row.values()]))
