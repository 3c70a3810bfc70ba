"""Every change of unit."""

from survsearch.errors import InputError
from survsearch.notation.vocabulary import meaning

_M_PER_NM = 1852
# By the vocabulary's kinds and values. Speeds are in m/s, lengths in metres and durations in hours.
SIZES: dict[str, dict[str, float]] = {
    "speed": {
        "knots": _M_PER_NM / 3600,
        "m/s": 1,
        "cm/s": 0.01,
        "km/h": 1 / 3.6,
        "mph": 0.44704,
        "mm/s": 0.001,
        "ft/s": 0.3048,
        "NM/day": _M_PER_NM / 86400,
        "km/day": 1000 / 86400,
    },
    "length": {
        "NM": _M_PER_NM,
        "km": 1000,
        "m": 1,
        "cables": _M_PER_NM / 10,
        "ft": 0.3048,
        "yd": 0.9144,
        "cm": 0.01,
    },
    "duration": {"hours": 1, "minutes": 1 / 60, "days": 24},
    "share": {"of 1": 1, "%": 0.01},
    "temperature": {"°C": 1},
}
BEAUFORT = "Beaufort"


def kind_of(unit: str) -> str:
    return next((kind for kind, sizes in SIZES.items() if unit in sizes), "")


def unit_named(text: str) -> str:
    """Of any kind; or nothing."""
    return next(filter(None, (meaning(text, kind) for kind in SIZES)), "")


def converted(value: float, given: str, wanted: str) -> float:
    if given == BEAUFORT:
        if not 0 <= value <= 12:
            raise InputError(f"{value:g} is not a Beaufort force")
        value, given = 0.836 * value**1.5, "m/s"  # the WMO's equivalent at 10 m
    sizes = SIZES[kind_of(wanted)]
    return value if given == wanted else value * sizes[given] / sizes[wanted]
