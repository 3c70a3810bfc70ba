"""A case's zones on its flat chart, ready to be asked about many points. Points are east + i·north, in NM."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.case.frame import Frame
from survsearch.case.grid import ChartGrid
from survsearch.case.units import Craft
from survsearch.case.zones import Zone
from survsearch.sea.projection import Projection

if TYPE_CHECKING:
    from shapely import Geometry

# No chart reaches this far. Near the far side of the globe, an outline would turn inside out.
_FURTHEST_NM = 6000

# A unit must be out of a zone before it comes into force, and can start in only once it is lifted. These are
# the speeds that it is taken to do that at. They are assumptions, on the slow side.
_AIRCRAFT_CLEARING_KN = 60
_VESSEL_CLEARING_KN = 8
_FOOT_CLEARING_KN = 2
_CLEARING_STEP_S = 300  # the time is rounded up to this, as an order's times are
_DEPTH_TOLERANCE_NM = 0.05


class Span(NamedTuple):
    """A stretch of time in Unix seconds. Either end may be infinite."""

    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class ChartedZone:
    """A zone, and its water on the flat chart."""

    zone: Zone
    shape_as_bytes: bytes  # in well-known binary
    _shape_by_thread: dict[int, "Geometry"] = field(default_factory=dict, init=False)

    @property
    def shape(self) -> "Geometry":
        """Return its water, prepared for many quick tests.

        Each thread gets its own copy, since a prepared geometry crashes the program if two use it at once.
        """
        import shapely

        thread = threading.get_ident()
        if thread not in self._shape_by_thread:
            self._shape_by_thread[thread] = shapely.from_wkb(self.shape_as_bytes)
            shapely.prepare(self._shape_by_thread[thread])
        return self._shape_by_thread[thread]

    def holds(self, points_nm: complex | Points) -> Bools:
        """Tell whether each point is inside. A point that is NaN is not."""
        import shapely

        return shapely.intersects_xy(self.shape, np.real(points_nm), np.imag(points_nm))

    @cached_property
    def depth_nm(self) -> float:
        """Return how far its innermost point is from its edge."""
        from shapely import get_parts
        from shapely.ops import polylabel

        parts = get_parts(self.shape)
        return max(part.boundary.distance(polylabel(part, _DEPTH_TOLERANCE_NM)) for part in parts)

    def closed_to_search(self, craft: Craft) -> Span:
        """Return when a craft may not search in it: its own times, and the time to get out and to get in."""
        if not (self.zone.start or self.zone.end):
            return Span(-math.inf, math.inf)
        clearing_s = 3600 * self.depth_nm / _clearing_speed_kn(craft)
        clearing_s = _CLEARING_STEP_S * (math.ceil(clearing_s / _CLEARING_STEP_S) + 1)
        return Span(self.zone.start_s - clearing_s, self.zone.end_s + clearing_s)


def _clearing_speed_kn(craft: Craft) -> float:
    if craft.is_aircraft:
        return _AIRCRAFT_CLEARING_KN
    return _VESSEL_CLEARING_KN if craft.is_vessel else _FOOT_CLEARING_KN


def charted(zones: Iterable[Zone], projection: Projection) -> tuple[ChartedZone, ...]:
    """Put some zones on a flat chart. One that is on the far side of the globe is left out."""
    on_the_chart = []
    for zone in zones:
        import shapely

        outline_nm = projection.flatten(*np.transpose(zone.close_outline()))
        if not (np.abs(outline_nm) < _FURTHEST_NM).all():
            continue
        # Sides that nearly touch may cross by a hair once they are projected, and the buffer mends that.
        shape = shapely.Polygon(np.column_stack([outline_nm.real, outline_nm.imag])).buffer(0)
        on_the_chart.append(ChartedZone(zone, shape.wkb))
    return tuple(on_the_chart)


def binding(zones: Iterable[ChartedZone], craft: Craft) -> tuple[ChartedZone, ...]:
    """Return the zones that a craft must keep out of, at any time."""
    return tuple(each for each in zones if each.zone.binds(craft))


def barring_search(
    zones: Iterable[ChartedZone], craft: Craft, start_s: float, end_s: float
) -> tuple[ChartedZone, ...]:
    """Return the zones that a craft's area must keep out of, if it is searched between two times."""
    barring = []
    for each in binding(zones, craft):
        closed = each.closed_to_search(craft)
        if closed.start_s < end_s and start_s < closed.end_s:
            barring.append(each)
    return tuple(barring)


def closed_in_frames(
    zones: Sequence[ChartedZone], frames: Sequence[Frame[ChartGrid]], edges_s: Floats
) -> Bools:
    """Tell which cells have their centre in a zone at any moment of their period, (periods, cells).

    `edges_s`, (periods + 1,), has the times between the periods.
    """
    is_closed = np.zeros((len(frames), max(frame.n_cells for frame in frames)), bool)
    for period, frame in enumerate(frames):
        in_force = [each for each in zones if each.zone.is_in_force(edges_s[period], edges_s[period + 1])]
        if not in_force:
            continue
        by_pane = [pane.chart.from_grid(pane.centres(np.arange(pane.n_cells))) for pane in frame.panes]
        centres_nm = np.concatenate(by_pane)
        for each in in_force:
            is_closed[period, : frame.n_cells] |= each.holds(centres_nm)
    return is_closed
