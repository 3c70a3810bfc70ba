"""How fast a vessel may go, and how far it stands off the coast, in the conditions of one sortie.

The speed that was entered for a vessel is the most that it makes in fair daylight. The sea, the dark, fog and
the nearness of land each set a limit, and the lowest one holds. They are limits and not factors, so a vessel
that is slow already is not slowed further.

Every number here is an assumption: no published rule was found. Each trades water searched against what a
coxswain or a master would accept. None of them makes a route safe to navigate.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from survsearch.case.units import Craft, CraftUnit
from survsearch.sea.coast import is_inland
from survsearch.sea.projection import METRES_PER_NM
from survsearch.sea.waterways import Coast
from survsearch.search.scene import Scene, Weather

COAST_ERROR_M = 200  # the charted coast may be out by this much, so no stand-off is less


class _Kind(NamedTuple):
    """What is assumed of one kind of vessel."""

    # The limit of speed at some heights of sea. There is none below the first, and between them it is
    # interpolated.
    speed_kn_by_sea_m: dict[float, float]
    near_land_by_day_kn: float
    near_land_in_dark_kn: float
    rough_sea_m: float  # in a higher sea it stands further off
    heavy_sea_m: float  # in a higher sea its order says that it may be beyond its limits
    # In fair daylight; in the dark, fog or a rough sea; and in a rough sea with the dark or fog.
    stand_offs_m: tuple[float, float, float]


_KINDS = {
    "small-boat": _Kind(
        speed_kn_by_sea_m={1: 30, 1.5: 16, 2: 12, 3: 10, 4: 8, 6: 6},
        near_land_by_day_kn=12,
        near_land_in_dark_kn=8,
        rough_sea_m=1.25,
        heavy_sea_m=4,
        stand_offs_m=(COAST_ERROR_M, 400, 600),
    ),
    "patrol-vessel": _Kind(
        speed_kn_by_sea_m={2: 25, 3: 15, 4: 12, 6: 9, 9: 6},
        near_land_by_day_kn=10,
        near_land_in_dark_kn=8,
        rough_sea_m=2.5,
        heavy_sea_m=6,
        stand_offs_m=(0.5 * METRES_PER_NM, 0.75 * METRES_PER_NM, METRES_PER_NM),
    ),
    "merchant-vessel": _Kind(
        speed_kn_by_sea_m={3: 20, 4: 14, 6: 10, 9: 6},
        near_land_by_day_kn=8,
        near_land_in_dark_kn=6,
        rough_sea_m=4,
        heavy_sea_m=9,
        stand_offs_m=(METRES_PER_NM, 1.5 * METRES_PER_NM, 2 * METRES_PER_NM),
    ),
}

# In the dark a lookout needs time to pick out an object. A vessel on passage needs only to keep clear.
_SEARCH_IN_DARK_KN = 12
_TRANSIT_IN_DARK_KN = 20
_LEAST_DARK_S = 900  # a few minutes of night at one end of a sortie do not slow the whole of it

# In fog a vessel must be able to stop in the distance that it can see, on passage as in a search.
FOG_VISIBILITY_NM = 0.5  # or less
_IN_FOG_KN = 10

_NEAR_LAND_BEYOND_STAND_OFF_NM = 0.5
_ROUNDING_OF_POSITIONS_NM = 0.008  # kept beyond the stand-off, so that the printed route keeps that too
_STAND_OFF_IN_METRES_UP_TO = 900  # a wider one is given in NM

# A whole sortie is near land if this share of some of the paths is, at its middle.
_SHARE_NEAR_LAND = 0.25
_PATHS_TESTED = 48
_FURTHEST_PATH_NM = 30  # from the others' median. The coast further out would be slow to read


@dataclass(frozen=True)
class VesselLimits:
    """What one sortie's conditions allow a vessel. As it stands by default, it limits nothing."""

    fair_speed_kn: float = math.inf  # the unit's speed before any limit
    sea_m: float = 0  # the highest that it meets
    is_heavy_sea: bool = False
    is_dark: bool = False
    is_foggy: bool = False
    in_sea_kn: float = math.inf
    near_land_kn: float = math.inf
    stand_off_m: float = 0

    @property
    def stand_off_nm(self) -> float:
        return self.stand_off_m / METRES_PER_NM

    @property
    def clearance_nm(self) -> float:
        """Return how far from land a route is laid, so that it keeps the stand-off once it is printed."""
        return self.stand_off_nm + _ROUNDING_OF_POSITIONS_NM

    @property
    def near_land_nm(self) -> float:
        """Return the distance from land within which the vessel slows down."""
        return self.stand_off_nm + _NEAR_LAND_BEYOND_STAND_OFF_NM

    @property
    def stand_off_text(self) -> str:
        if self.stand_off_m <= _STAND_OFF_IN_METRES_UP_TO:
            return f"{self.stand_off_m:.0f} m"
        return f"{round(self.stand_off_nm, 2):g} NM"

    def at_full_speed(self, unit: CraftUnit) -> CraftUnit:
        """Return a unit as it was before these limits slowed it."""
        if not unit.craft.is_vessel:
            return unit
        return unit.with_craft(speed_kn=self.fair_speed_kn)

    def search_speed_kn(self, *, is_near_land: bool) -> float:
        """Return the speed at which the vessel searches."""
        limits_kn = [self.fair_speed_kn, self.in_sea_kn]
        if self.is_dark:
            limits_kn.append(_SEARCH_IN_DARK_KN)
        if self.is_foggy:
            limits_kn.append(_IN_FOG_KN)
        if is_near_land:
            limits_kn.append(self.near_land_kn)
        return min(limits_kn)

    def transit_speed_kn(self, fair_transit_kn: float) -> float:
        """Return the speed on passage in open water, given what it is in fair daylight."""
        limits_kn = [fair_transit_kn, self.in_sea_kn]
        if self.is_dark:
            limits_kn.append(_TRANSIT_IN_DARK_KN)
        if self.is_foggy:
            limits_kn.append(_IN_FOG_KN)
        return min(limits_kn)

    def why_slowed(self, speed_kn: float, *, is_from_marker: bool = False) -> str:
        """Return the words that follow a search speed to say why it is reduced, or nothing if it is not."""
        if math.isinf(self.fair_speed_kn) or speed_kn >= self.fair_speed_kn:
            return ""
        reasons = []
        if self.in_sea_kn < self.fair_speed_kn:
            reasons.append(f"a {self.sea_m:g} m sea")
        if self.is_dark and min(_SEARCH_IN_DARK_KN, self.near_land_kn) < self.fair_speed_kn:
            reasons.append("the dark")
        if self.is_foggy and min(_IN_FOG_KN, self.near_land_kn) < self.fair_speed_kn:
            reasons.append("fog")

        # Only land, or a pattern that is steered by time, holds a vessel below its speed in open water.
        if speed_kn < self.search_speed_kn(is_near_land=False):
            is_for_land = speed_kn == self.near_land_kn and not is_from_marker
            reasons.append("nearby land" if is_for_land else "this pattern")
        return f", down from {self.fair_speed_kn:g} for {_listed(reasons)}"


def _listed(phrases: list[str]) -> str:
    """Join phrases as in "a, b and c"."""
    *others, last = phrases
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def limits_in(craft: Craft, weathers: Mapping[float, Weather], end_s: float) -> VesselLimits:
    """Return the limits for the worst of a spell, whose `weathers` are by the Unix second of their start."""
    if not craft.is_vessel:
        return VesselLimits()
    kind = _KINDS[craft.platform]
    sea_m = max(weather.sea_height_m for weather in weathers.values())

    durations_s = np.diff([*weathers, end_s])
    is_night = np.array([weather.light == "night" for weather in weathers.values()])
    is_dark = bool(is_night.all() or durations_s[is_night].sum() >= _LEAST_DARK_S)

    is_foggy = min(weather.visibility_nm for weather in weathers.values()) <= FOG_VISIBILITY_NM
    sees_little = is_dark or is_foggy

    n_hardships = [sees_little, sea_m > kind.rough_sea_m].count(True)
    return VesselLimits(
        fair_speed_kn=craft.speed_kn,
        sea_m=sea_m,
        is_heavy_sea=sea_m > kind.heavy_sea_m,
        is_dark=is_dark,
        is_foggy=is_foggy,
        in_sea_kn=_speed_in_sea_kn(kind, sea_m),
        near_land_kn=kind.near_land_in_dark_kn if sees_little else kind.near_land_by_day_kn,
        stand_off_m=kind.stand_offs_m[n_hardships],
    )


def _speed_in_sea_kn(kind: _Kind, sea_m: float) -> float:
    """Return the limit that a sea sets, in whole knots, or infinity if it sets none."""
    heights_m = list(kind.speed_kn_by_sea_m)
    if sea_m <= heights_m[0]:
        return math.inf
    return float(np.interp(sea_m, heights_m, list(kind.speed_kn_by_sea_m.values())).round())


def search_speed_kn(limits: VesselLimits, scene: Scene, moment: datetime) -> float:
    """Return the speed at which a vessel searches where the paths are at some time."""
    in_open_water_kn = limits.search_speed_kn(is_near_land=False)
    if limits.near_land_kn < in_open_water_kn and _are_paths_near_land(scene, moment, limits.near_land_nm):
        return limits.near_land_kn
    return in_open_water_kn


_is_inland = lru_cache(maxsize=16)(is_inland)


def _are_paths_near_land(scene: Scene, moment: datetime, within_nm: float) -> bool:
    """Tell whether enough of the paths at a scene's site are near land to slow a whole sortie."""
    if not len(scene.ensemble):
        return False
    cloud = scene.ensemble.cloud
    sites = scene.ensemble.sites
    numbers = np.arange(len(cloud.path))
    if sites.are_several:
        numbers = numbers[sites.of_point == (scene.site or 0)]
    some = numbers[:: len(numbers) // _PATHS_TESTED + 1]

    time_s = moment.timestamp()
    [points_nm] = cloud.part(some, time_s, time_s).at([time_s]).astype(complex)
    points_nm = points_nm[np.isfinite(points_nm)]
    if not len(points_nm):
        return False
    median_nm = complex(np.median(points_nm.real), np.median(points_nm.imag))
    central_nm = points_nm[np.abs(points_nm - median_nm) <= _FURTHEST_PATH_NM]
    if not len(central_nm):
        return False

    chart = scene.chart
    coast = Coast(chart.projection, _is_inland(chart.latitude, chart.longitude))
    n_near = coast.sheet_around(central_nm, within_nm).is_near_land(central_nm, within_nm).sum()
    return bool(n_near >= _SHARE_NEAR_LAND * len(points_nm))
