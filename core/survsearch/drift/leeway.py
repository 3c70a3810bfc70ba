"""Leeway: how the wind pushes each kind of object through the water.

An object drifts downwind, and also across the wind to one side or the other. Field trials give each
component as a straight line in the wind's speed U, with the scatter of the trials about that line (Leeway
Divergence, US Coast Guard R&D Center, 1999, table 4-1).

Nobody knows where in that scatter this object lies, or which side it has taken. So each path draws its own
line, as OpenDrift 1.14 does. With ε drawn from the scatter, in cm/s, and U in m/s, a component is

    (slope + ε/20)·U + offset + ε/2   cm/s.

Half of the paths begin on each side, and now and then one changes side, which is called a jibe. A positive
crosswind component is to the right of downwind.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.flows.flow import Velocity
from survsearch_resources import read_text

USUAL_JIBES_PER_HOUR = 0.04  # as OpenDrift 1.14 has it

# The 20 and the 2 of the formula above. In a wind of 10 m/s, the slope and the offset each carry half of ε.
_SLOPE_ERROR_DIVISOR_M_S = 20
_OFFSET_ERROR_DIVISOR = 2
_LEAST_WIND_M_S = 1e-9  # only to keep from dividing by zero in a calm

_Component = Literal["downwind", "right", "left"]


@cache
def leeway_table() -> dict[str, dict[str, str]]:
    """Return the table's rows, by the key of each kind of object."""
    rows = csv.DictReader(read_text("tables/leeway.csv").splitlines())
    return {row["key"]: row for row in rows}


def _column(name: str, keys: Sequence[str], object_of_path: Ints) -> Floats:
    """Look up one column of the table for each path, (paths,)."""
    by_object = np.array([float(leeway_table()[key][name]) for key in keys])
    return by_object[object_of_path]


class _Line(NamedTuple):
    """One component of each path's leeway, as slope·U + offset. Each array is (paths,)."""

    slope: Floats
    offset_m_s: Floats


def _line(component: _Component, normal: Floats, keys: Sequence[str], object_of_path: Ints) -> _Line:
    """Return each path's line for one component, from its standard normal draw, (paths,)."""
    slope_pct = _column(f"{component}_slope_pct", keys, object_of_path)
    offset_cm_s = _column(f"{component}_offset_cm_s", keys, object_of_path)
    error_cm_s = normal * _column(f"{component}_sd_cm_s", keys, object_of_path)

    slope = (slope_pct + error_cm_s / _SLOPE_ERROR_DIVISOR_M_S) / 100
    offset_m_s = (offset_cm_s + error_cm_s / _OFFSET_ERROR_DIVISOR) / 100
    return _Line(slope.astype(np.float32), offset_m_s.astype(np.float32))


@dataclass(eq=False)
class _Side:
    """Each path's whole leeway when it drifts to one side of the wind. Each array is (paths,).

    The numbers are complex factors on the wind's direction: 1 is downwind, and −i is to the right.
    """

    slope: Points
    offset_m_s: Points

    @classmethod
    def of(cls, downwind: _Line, crosswind: _Line) -> "_Side":
        """Join the two components into one."""
        return cls(downwind.slope - 1j * crosswind.slope, downwind.offset_m_s - 1j * crosswind.offset_m_s)

    def taken(self, paths: Ints) -> "_Side":
        """Return the leeway of these paths, some perhaps several times."""
        return _Side(self.slope[paths], self.offset_m_s[paths])

    def copy_between(self, donors: Ints, receivers: Ints) -> None:
        """Give each of the receiving paths the leeway of its donor."""
        self.slope[receivers] = self.slope[donors]
        self.offset_m_s[receivers] = self.offset_m_s[donors]

    def replace_on(self, paths: Ints, other: "_Side") -> None:
        """Give these paths the leeway of `other`, which has one for each of them."""
        self.slope[paths] = other.slope
        self.offset_m_s[paths] = other.offset_m_s


class Leeway:
    """Each path's own leeway, and the side of the wind that it drifts to."""

    def __init__(self, keys: Sequence[str], object_of_path: Ints, rng: np.random.Generator) -> None:
        """`object_of_path`, (paths,), gives each path's place in `keys`, which are keys of the table."""
        self._rng = rng
        self._keys = keys
        self._object_of_path = object_of_path
        n_paths = len(object_of_path)
        downwind_normal, crosswind_normal = rng.standard_normal((2, n_paths))

        # Nothing drifts upwind, so a path that draws a negative slope draws again.
        while True:
            downwind = _line("downwind", downwind_normal, keys, object_of_path)
            goes_upwind = downwind.slope < 0
            if not goes_upwind.any():
                break
            downwind_normal[goes_upwind] = rng.standard_normal(goes_upwind.sum())

        self._right = _Side.of(downwind, _line("right", crosswind_normal, keys, object_of_path))
        self._left = _Side.of(downwind, _line("left", crosswind_normal, keys, object_of_path))
        self._goes_right = rng.permutation(n_paths) % 2 == 0

        # Some objects go to one side only in winds below a "junction" speed. The table's rule is 1 for the
        # right and −1 for the left. For the other objects these two speeds are 0.
        junction_m_s = _column("junction_wind_m_s", keys, object_of_path)
        rule = _column("rule_below_junction", keys, object_of_path)
        self._only_right_below_m_s = np.where(rule > 0, junction_m_s, 0)
        self._only_left_below_m_s = np.where(rule < 0, junction_m_s, 0)

        # The sum of the winds since each object last settled. Its direction is that of their mean.
        self._summed_wind_m_s = np.zeros(n_paths, complex)

    def become(self, object_of_path: Ints) -> None:
        """Take each path's present object, (paths,). Where that is a new one, draw its leeway afresh.

        The path keeps its side of the wind, which is as likely as the other.
        """
        paths = np.flatnonzero(object_of_path != self._object_of_path)
        if not len(paths):
            return
        fresh = Leeway(self._keys, object_of_path[paths], self._rng)
        self._object_of_path = object_of_path
        self._right.replace_on(paths, fresh._right)
        self._left.replace_on(paths, fresh._left)
        self._only_right_below_m_s[paths] = fresh._only_right_below_m_s
        self._only_left_below_m_s[paths] = fresh._only_left_below_m_s

    def follow(self, wind_m_s: Velocity) -> None:
        """Take note of one step's wind. Where it has turned a right angle from its mean, settle afresh.

        If objects kept their leeway, a reversal of the wind would carry each path back along its own track,
        and the cloud would shrink.
        """
        has_turned = (self._summed_wind_m_s * np.conj(wind_m_s)).real < 0
        self._summed_wind_m_s += wind_m_s
        if not has_turned.any():
            return

        wind_of_path_m_s = np.broadcast_to(wind_m_s, len(has_turned))
        self._summed_wind_m_s[has_turned] = wind_of_path_m_s[has_turned]
        for search_object in np.unique(self._object_of_path[has_turned]):
            is_alike = self._object_of_path == search_object
            self._settle_afresh(np.flatnonzero(is_alike & has_turned), np.flatnonzero(is_alike))

    def _settle_afresh(self, paths: Ints, alike: Ints) -> None:
        """Give each of `paths` a new side, and the leeway of one of `alike`, which have the same object."""
        donors = self._rng.choice(alike, len(paths))
        self._right.copy_between(donors, paths)
        self._left.copy_between(donors, paths)
        self._goes_right[paths] = self._rng.random(len(paths)) < 0.5

    def jibe(self, chance: float) -> None:
        """Let each path change side with this chance."""
        # Few paths jibe in one step, so it is quicker to draw how many and which than to draw for each.
        n_paths = len(self._goes_right)
        n_jibing = self._rng.binomial(n_paths, chance)
        jibing = self._rng.choice(n_paths, n_jibing, replace=False)
        self._goes_right[jibing] = ~self._goes_right[jibing]

    def velocity(self, wind_m_s: Velocity) -> Points:
        """Return each path's velocity through the water in this wind, (paths,), in m/s."""
        speed_m_s = np.abs(wind_m_s)
        may_go_right = speed_m_s >= self._only_left_below_m_s
        must_go_right = speed_m_s < self._only_right_below_m_s
        goes_right = (self._goes_right & may_go_right) | must_go_right

        slope = np.where(goes_right, self._right.slope, self._left.slope)
        offset_m_s = np.where(goes_right, self._right.offset_m_s, self._left.offset_m_s)
        # This is (slope·U + offset) times the wind's direction, which is the wind divided by U.
        per_speed = 1 / np.maximum(speed_m_s, _LEAST_WIND_M_S)
        return wind_m_s * (slope + offset_m_s * per_speed)

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times."""
        self._object_of_path = self._object_of_path[paths]
        self._right = self._right.taken(paths)
        self._left = self._left.taken(paths)
        self._goes_right = self._goes_right[paths]
        self._only_right_below_m_s = self._only_right_below_m_s[paths]
        self._only_left_below_m_s = self._only_left_below_m_s[paths]
        self._summed_wind_m_s = self._summed_wind_m_s[paths]


class MeanLeeway(NamedTuple):
    """An object's leeway with no scatter. Each array has the shape of the wind speeds asked about."""

    downwind_m_s: Floats
    crosswind_m_s: Floats  # the mean of its sizes to the right and to the left


def mean_leeway_m_s(key: str, wind_m_s: Floats) -> MeanLeeway:
    """Return the leeway of one kind of object at some wind speeds, as the table's lines give it."""
    row = leeway_table()[key]

    def component_m_s(component: _Component) -> Floats:
        slope_pct = float(row[f"{component}_slope_pct"])
        # In a calm there is no leeway, whatever the line's offset.
        offset_cm_s = np.where(wind_m_s > 0, float(row[f"{component}_offset_cm_s"]), 0)
        return (slope_pct * wind_m_s + offset_cm_s) / 100

    crosswind_m_s = (np.abs(component_m_s("right")) + np.abs(component_m_s("left"))) / 2
    return MeanLeeway(component_m_s("downwind"), crosswind_m_s)
