"""The fields of arrows for the screen, which are worked out in the background."""

from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from survsearch.drift.forcing import Forcing
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing.flow_arrows import ArrowField, Lattice, arrow_field

# An assumption: older arrows would mislead, since a tidal stream can turn within an hour.
_MOST_LAG_S = 3600


class _Made(NamedTuple):
    """A field, and all that it depends on."""

    forcing: Forcing
    lattice: Lattice
    time_s: float
    field: ArrowField


class ReadyArrows:
    """Keeps the latest field of the wind and of the current, and repaints a widget as each new one comes."""

    def __init__(self, widget: QWidget) -> None:
        self._widget = widget
        self.lane = Lane(widget)
        self._latest: dict[str, _Made] = {}  # by the kind of flow
        self._kinds_under_way: set[str] = set()

    def field(self, forcing: Forcing, lattice: Lattice, time_s: float) -> ArrowField | None:
        """Return the latest field if it can stand in for this one, and ask for this one if they differ."""
        made = self._latest.get(forcing.kind)
        if made is None or made.forcing is not forcing or made.lattice.projection is not lattice.projection:
            self._ask_for(forcing, lattice, time_s)
            return None

        if made.lattice != lattice or made.time_s != time_s:
            self._ask_for(forcing, lattice, time_s)
        if abs(made.time_s - time_s) > _MOST_LAG_S:
            return None
        return made.field

    def _ask_for(self, forcing: Forcing, lattice: Lattice, time_s: float) -> None:
        """Begin a field, unless one is under way. To cancel that would leave an animation with none."""
        if forcing.kind in self._kinds_under_way:
            return
        self._kinds_under_way.add(forcing.kind)
        keep = partial(self._keep, forcing, lattice, time_s)
        self.lane.start(Job("Drawing the arrows", lambda tick: arrow_field(forcing, lattice, time_s), keep))

    def _keep(self, forcing: Forcing, lattice: Lattice, time_s: float, field: ArrowField) -> None:
        self._kinds_under_way.discard(forcing.kind)
        self._latest[forcing.kind] = _Made(forcing, lattice, time_s, field)
        self._widget.update()
