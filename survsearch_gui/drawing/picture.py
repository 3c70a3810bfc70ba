"""What one picture of the grid or the chart is to show, and the record of a layer that draws part of it.

The screen, the animation and the PDF each make a `Picture`, and give it to `layers.draw_picture`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Generic, TypeVar

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.case.case import Case, ChartedCase
from survsearch.case.searches import SortieKey
from survsearch.drift.forcing import Forcing
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing.backdrop import Backdrop
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport
from survsearch_gui.drawing.flow_arrows import ArrowField, Lattice
from survsearch_gui.drawing.heat import Heat, heat_of
from survsearch_gui.drawing.seabed import Seabed

_STALE_OPACITY = 0.45  # faint enough to be seen as out of date, and still readable
_BLEND_PERIODS = 0.6  # an assumption: long enough to follow a marker, and leaves time to read each period

ArrowSource = Callable[[Forcing, Lattice, float], ArrowField | None]
"""A function that gives a flow's arrows at a Unix second, if it has them ready."""


@dataclass(frozen=True)
class Look:
    """The moment, the layers and the selection that a picture shows."""

    periods_gone: float  # the moment, in periods since the grid's start
    layer: str  # what the cells are coloured by: a key of `heat.LAYERS`, or nothing
    overlays: frozenset[str] = frozenset()  # the switches that are on: keys of `layers.OVERLAYS`
    sortie: SortieKey | None = None  # the selected one
    paths: tuple[int, ...] = ()  # the selected ones
    draft: tuple[int, ...] = ()  # the path being drawn: its cell in each period so far
    shows_cells: bool = False  # whether the cells are ruled even under a cloud of sampled paths
    shows_routes: bool = True  # whether each area has its route drawn in it
    is_timeless: bool = False  # whether drawn paths are shown whole, with no present position
    is_playing: bool = False  # whether each period blends into the next
    is_stale: bool = False  # whether the results no longer match the case


@dataclass(frozen=True, eq=False)
class Picture:
    """A case and its results, as seen through a viewport."""

    view: Viewport
    case: Case
    look: Look
    allocation: Allocation | None

    @property
    def period(self) -> int:
        """Return the period on show, counted from 0."""
        return min(max(int(self.look.periods_gone), 0), self.case.grid.n_periods - 1)

    @property
    def period_reached(self) -> float:
        """Return the period on show, with a fraction while it blends into the next during playback.

        It holds still about the middle of each period, and eases from one to the next across their boundary.
        """
        if not self.look.is_playing:
            return self.period
        since_first_middle = self.look.periods_gone - 0.5
        earlier = math.floor(since_first_middle)
        past_boundary = since_first_middle - earlier - 0.5
        share = min(max(0.5 + past_boundary / _BLEND_PERIODS, 0), 1)
        eased = share * share * (3 - 2 * share)  # the "smoothstep" curve, which starts and ends at rest
        return min(max(earlier + eased, 0), self.case.grid.n_periods - 1)

    @property
    def results_opacity(self) -> float:
        """Return how strongly to draw what the solver found. It fades once it is out of date."""
        return _STALE_OPACITY if self.look.is_stale else 1.0

    @cached_property
    def heat(self) -> Heat | None:
        """Return what the cells are coloured by, or None if they are not coloured."""
        return heat_of(self.look.layer, self.case, self.allocation)


@dataclass(frozen=True, eq=False)
class ChartPicture(Picture):
    """A picture of a case that is on the sea and the clock."""

    view: ChartViewport
    case: ChartedCase
    allocation: ChartAllocation | None
    tasking: Tasking | None
    orders: Sequence[Order]  # those whose areas are drawn
    draw_land: Callable[[], object] | None  # draws a coast that was made ready beforehand, if there is one
    # With these, the picture uses depths and arrows that were made beforehand, and does not wait for its own.
    ready_seabed: Callable[[], Seabed | None] | None = None
    ready_arrows: ArrowSource | None = None
    ready_backdrop: Callable[[], Backdrop | None] | None = None  # likewise, the planner's own charts

    @property
    def moment(self) -> datetime:
        return self.case.grid.chart.time_at(self.look.periods_gone)

    @property
    def has_smooth_map(self) -> bool:
        """Return whether the sea is coloured by a smooth map of probability, and not cell by cell."""
        return self.look.layer == "whereabouts" and self.allocation is not None


def picture_of(
    view: Viewport,
    case: Case,
    look: Look,
    allocation: Allocation | None = None,
    tasking: Tasking | None = None,
    *,
    orders: Sequence[Order] | None = None,
    draw_land: Callable[[], object] | None = None,
    ready_seabed: Callable[[], Seabed | None] | None = None,
    ready_arrows: ArrowSource | None = None,
    ready_backdrop: Callable[[], Backdrop | None] | None = None,
) -> Picture:
    """Make the kind of picture that suits a case. With no `orders`, it has those of `orders_on_show`."""
    if not (isinstance(view, ChartViewport) and isinstance(case, ChartedCase)):
        return Picture(view, case, look, allocation)
    if not isinstance(allocation, ChartAllocation):
        allocation = None
    if orders is None:
        orders = orders_on_show(tasking, look)
    return ChartPicture(
        view,
        case,
        look,
        allocation,
        tasking,
        orders,
        draw_land,
        ready_seabed=ready_seabed,
        ready_arrows=ready_arrows,
        ready_backdrop=ready_backdrop,
    )


def orders_on_show(tasking: Tasking | None, look: Look) -> list[Order]:
    """Return the orders that are under way at the moment on show, and the selected one."""
    if not tasking or "areas" not in look.overlays:
        return []
    time_s = tasking.allocation.case.grid.chart.time_at(look.periods_gone).timestamp()
    return [
        order
        for order in tasking.orders
        if order.sortie.key == look.sortie or order.position_at(time_s) is not None
    ]


KindOfPicture = TypeVar("KindOfPicture", bound=Picture)


@dataclass(frozen=True)
class Layer(Generic[KindOfPicture]):
    """One kind of thing in a picture."""

    name: str
    drawn_in: type[KindOfPicture]  # `Picture` for every case, or `ChartPicture` for one on the sea
    draw: Callable[[Canvas, KindOfPicture], None]
    switch: str = ""  # the overlay that must be on for it to be drawn, if the planner can turn it off
