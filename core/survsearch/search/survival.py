"""Survival curves: how long each kind of survivor may live, by the water's temperature and the sea's height.

The method. A curve is a Weibull law, alive = 2^−(t/median)^shape. With a shape above 1 the death rate rises
with time. The median is the shorter of two times. One is set by cold, and is a multiple of the time that
the UK immersion survey found with no buoyancy aid. The other is set by tiredness, drowning or thirst, and
so rules in warm water. A rough sea shortens both.

The sources differ twentyfold, so each kind has a *likely* and a *hopeful* curve. Plans are made on a mix of
the two that leans hopeful, since a figure that is too short would count someone dead who is alive. Times
that the planner types are planned on as they are.

The sources. The UK immersion survey (Environmental Ergonomics XII, 2007) gives the likely median with no
aid, from 5 to 15 °C. Every other figure is an assumption, and docs/method.md says what each is set beside.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.objects import SearchObject

Curve = Literal["likely", "planned", "hopeful"]

# This exponential passes through the survey's medians: 3.6 h at 5 °C, 5.7 h at 10 °C and 9 h at 15 °C.
_UNAIDED_AT_0_C_H = 2.28
_UNAIDED_GROWTH_PER_C = 0.0916
_SURVEY_COLDEST_C = 5
_SURVEY_WARMEST_C = 15

_LIKELY_SHAPE = 1.5  # SAROPS's default Weibull shape
# The rest are assumptions. The hopeful median is near the limit of endurance, so that curve ends more
# steeply. With the likely shape, a lifejacket at 5 °C would outlast the 75 h of the known exceptions.
_HOPEFUL_SHAPE = 2.5
_HOPEFUL_SHARE = 0.6  # of the mix that is planned on
_SHARE_WITH_LIFEJACKET = 0.75  # where the flotation is unknown

# Rough water divides the time by 1.5 (Steinman 1987). The heights between which that sets in are assumed.
_ROUGH_SEA_DIVISOR = 1.5
_CALM_SEA_M = 1.0
_ROUGH_SEA_M = 3.0

# The shore may be rocks, and whoever reaches it is wet and spent. So it gives only so many times the time
# in calm water, and never more than a raft would. It never shortens the time.
_ASHORE_LIKELY_FACTOR = 1.5
_ASHORE_HOPEFUL_FACTOR = 2.0

_ALIVE_AT_LONGEST = 0.01  # the "longest" time is when this share is still alive
_HALVINGS_AT_LONGEST = -math.log2(_ALIVE_AT_LONGEST)
_STEEPEST_SHAPE = 20.0  # a steeper typed curve is as good as a cliff, and its powers would overflow
_TYPED_HOPEFUL_FACTOR = 2.0  # the hopeful edge of the band, as a multiple of the typed times

# A mix of curves has no closed form for its median, which is interpolated between these times.
_HOURS_TRIED = np.geomspace(1e-3, 1e7, 4000)


class _Limits(NamedTuple):
    """The two limits on one curve's median."""

    cold_factor: float  # times the survey's median with no aid
    warm_h: float  # from tiredness, drowning or thirst


class _Kind(NamedTuple):
    """One kind of survivor."""

    likely: _Limits
    hopeful: _Limits
    source: str


_SURVEY = "UK immersion survey, 2007"
_THIRST = "assumption: cold, or else thirst, limits the time"
_KINDS = {
    "none": _Kind(
        _Limits(1, 15), _Limits(2.5, 30), f"{_SURVEY}, no buoyancy aid; the hopeful time is assumed"
    ),
    "lifejacket": _Kind(_Limits(2, 36), _Limits(7, 72), "assumption: 2 to 7 times as long as with no aid"),
    "wetsuit": _Kind(_Limits(4, 40), _Limits(9, 80), "assumption: 4 to 9 times as long as with no aid"),
    "suit": _Kind(_Limits(10, 60), _Limits(20, 120), "assumption: 10 to 20 times as long as with no aid"),
    "hull": _Kind(
        _Limits(3, 72), _Limits(8, 168), "assumption: nearly as cold as in the water, but less tiring"
    ),
    "open boat": _Kind(_Limits(14, 84), _Limits(28, 180), f"{_THIRST} in an open boat"),
    "raft": _Kind(_Limits(20, 96), _Limits(40, 192), f"{_THIRST} in a raft"),
    "decked boat": _Kind(
        _Limits(50, 168), _Limits(100, 336), "assumption: a decked boat has shelter and stores"
    ),
}
# The kind of a craft, by how its leeway key begins. The first that matches is taken.
_CRAFT_BY_KEY_PREFIX = {
    "raft-open": "open boat",
    "raft-home-made": "open boat",
    "raft": "raft",
    "sailboat": "decked boat",
    "fishing-vessel": "decked boat",
    "coastal-freighter": "decked boat",
    "life-capsule": "decked boat",
}


class Weibull(NamedTuple):
    """One curve, in each of several waters."""

    median_h: Floats  # (waters,)
    shape: float


class Group(NamedTuple):
    """One answer to what is not known about the people. A curve is a weighted mix of groups."""

    share: float
    is_hopeful: bool
    has_lifejacket: bool  # it counts only where the flotation is unknown
    typed_factor: float  # typed times are multiplied by this


@dataclass(frozen=True)
class Survival:
    """A search object's survival, as the planner is told it."""

    half_life_h: float  # when half are still alive, on the curve that is planned on
    longest_h: float  # and when 1 in 100 is
    likely_h: float  # when half are still alive on the likely curve
    hopeful_h: float  # and on the hopeful one
    source: str
    warning: str = ""


def groups_of(objects: Sequence[SearchObject], curve: Curve) -> list[Group]:
    """Return the groups that make up a curve, for people who may be with any of these objects."""
    share_by_hope = {False: 1 - _HOPEFUL_SHARE, True: _HOPEFUL_SHARE}
    if curve != "planned":
        share_by_hope = {curve == "hopeful": 1.0}

    share_by_lifejacket = {True: 1.0}
    if any(search_object.flotation == "unknown" for search_object in objects):
        share_by_lifejacket = {True: _SHARE_WITH_LIFEJACKET, False: 1 - _SHARE_WITH_LIFEJACKET}

    typed_factor = _TYPED_HOPEFUL_FACTOR if curve == "hopeful" else 1.0
    return [
        Group(hope_share * lifejacket_share, is_hopeful, has_lifejacket, typed_factor)
        for is_hopeful, hope_share in share_by_hope.items()
        for has_lifejacket, lifejacket_share in share_by_lifejacket.items()
    ]


def weibull_of(
    search_object: SearchObject, group: Group, water_c: Floats, sea_m: Floats, *, is_ashore: bool = False
) -> Weibull:
    """Return a group's curve with one object, in each water. `water_c` and `sea_m` are (waters,)."""
    if is_typed(search_object):
        return _typed_weibull(search_object, group, len(water_c))

    shape = _HOPEFUL_SHAPE if group.is_hopeful else _LIKELY_SHAPE
    calm_h = _calm_median_h(_kind_of(search_object, has_lifejacket=group.has_lifejacket), group, water_c)
    if is_ashore:
        factor = _ASHORE_HOPEFUL_FACTOR if group.is_hopeful else _ASHORE_LIKELY_FACTOR
        ashore_h = np.minimum(factor * calm_h, _calm_median_h(_KINDS["raft"], group, water_c))
        return Weibull(np.maximum(ashore_h, calm_h), shape)

    sea_divisor = np.interp(sea_m, (_CALM_SEA_M, _ROUGH_SEA_M), (1, _ROUGH_SEA_DIVISOR))
    return Weibull(calm_h / sea_divisor, shape)


def is_typed(search_object: SearchObject) -> bool:
    """Tell whether the planner has given a survival time of their own."""
    return bool(search_object.half_life_h or search_object.longest_h)


def _typed_weibull(search_object: SearchObject, group: Group, n_waters: int) -> Weibull:
    """Return the curve through the typed times. With only one of them, it has the likely shape."""
    median_h = search_object.half_life_h
    longest_h = search_object.longest_h
    shape = _LIKELY_SHAPE
    if median_h and longest_h:
        shape = min(math.log(_HALVINGS_AT_LONGEST) / math.log(longest_h / median_h), _STEEPEST_SHAPE)
    elif longest_h:
        median_h = longest_h / _HALVINGS_AT_LONGEST ** (1 / shape)
    return Weibull(np.full(n_waters, median_h) * group.typed_factor, shape)


def _kind_of(search_object: SearchObject, *, has_lifejacket: bool) -> _Kind:
    """Return the kind of survivor that goes with an object's flotation and, for a craft, its build."""
    if search_object.flotation == "unknown":
        return _KINDS["lifejacket" if has_lifejacket else "none"]
    if search_object.flotation != "craft":
        return _KINDS[search_object.flotation]
    for prefix, kind in _CRAFT_BY_KEY_PREFIX.items():
        if search_object.leeway.startswith(prefix):
            return _KINDS[kind]
    return _KINDS["open boat"]


def _calm_median_h(kind: _Kind, group: Group, water_c: Floats) -> Floats:
    """Return the median in a calm sea at each temperature, (waters,)."""
    limits = kind.hopeful if group.is_hopeful else kind.likely
    unaided_h = _UNAIDED_AT_0_C_H * np.exp(_UNAIDED_GROWTH_PER_C * water_c)
    return np.minimum(limits.cold_factor * unaided_h, limits.warm_h)


def alive_in_steady_water(
    search_object: SearchObject, curve: Curve, hours: Floats, water_c: float, sea_m: float = 0.0
) -> Floats:
    """Return the chance of being alive after each time afloat, (times,), if nothing changes."""
    alive = np.zeros(len(hours))
    for group in groups_of([search_object], curve):
        weibull = weibull_of(search_object, group, np.array([water_c]), np.array([sea_m]))
        alive += group.share * 0.5 ** ((hours / weibull.median_h) ** weibull.shape)
    return alive


def survival_of(search_object: SearchObject, water_c: float, sea_m: float | None = None) -> Survival:
    """Return an object's survival times in steady water, and their source. No height means a calm sea."""

    def hours_until(share_alive: float, curve: Curve) -> float:
        alive = alive_in_steady_water(search_object, curve, _HOURS_TRIED, water_c, sea_m or 0.0)
        # The chance falls with time, and `interp` needs it to rise.
        return float(np.interp(-share_alive, -alive, _HOURS_TRIED))

    return Survival(
        half_life_h=search_object.half_life_h or hours_until(0.5, "planned"),
        longest_h=search_object.longest_h or hours_until(_ALIVE_AT_LONGEST, "planned"),
        likely_h=hours_until(0.5, "likely"),
        hopeful_h=hours_until(0.5, "hopeful"),
        source=_source(search_object),
        warning=_range_warning(search_object, water_c),
    )


def _source(search_object: SearchObject) -> str:
    """Say where an object's survival times come from."""
    if is_typed(search_object):
        return "as typed"
    if search_object.flotation == "unknown":
        return "assumption: three in four have a buoyancy aid"
    return _kind_of(search_object, has_lifejacket=False).source


def _range_warning(search_object: SearchObject, water_c: float) -> str:
    """Return a warning if the people are in water that the survey does not cover, or else nothing."""
    is_covered = _SURVEY_COLDEST_C <= water_c <= _SURVEY_WARMEST_C
    if is_covered or is_typed(search_object) or search_object.flotation == "craft":
        return ""
    handling = "its figures are carried on to this temperature"
    if water_c > _SURVEY_WARMEST_C:
        handling += ", up to an assumed limit from tiredness"
    covered = f"{_SURVEY_COLDEST_C} to {_SURVEY_WARMEST_C} °C"
    return f"Water at {water_c:g} °C is outside the survival source's {covered}: {handling}."
