"""Have the planner's own charts drawn in the background, for the view that is on the screen."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing.backdrop import Backdrop, backdrop_of
from survsearch_gui.drawing.canvas import ChartViewport, Viewport
from survsearch_gui.drawing.theme import Palette, colours
from survsearch_gui.settings import chart_folders


class _Request(NamedTuple):
    """All that a backdrop depends on, in the order of `backdrop_of`'s arguments."""

    view: ChartViewport
    palette: Palette
    ratio: float
    folders: tuple[Path, ...]


class BackdropLoader:
    """The latest backdrop of a widget. It has its own thread, so a slow chart never holds up the coast."""

    def __init__(self, widget: QWidget) -> None:
        self.lane = Lane(widget)
        self._widget = widget
        self._folders = chart_folders()
        self._request: _Request | None = None
        self._backdrop: Backdrop | None = None
        self._palette_of_backdrop: Palette | None = None

    def reload(self) -> None:
        """Draw the charts afresh, since the folders or their files have changed."""
        self.lane.cancel()
        self._folders = chart_folders()
        self._request = None
        self._backdrop = None
        self._widget.update()

    def latest(self, view: Viewport) -> Backdrop | None:
        """Return at once the last backdrop that was made, and ask for a new one if the view has changed."""
        if not (self._folders and isinstance(view, ChartViewport)):
            return None

        request = _Request(view, colours(), self._widget.devicePixelRatioF(), self._folders)
        if request != self._request:
            self._request = request
            work = partial(backdrop_of, *request)
            self.lane.replace(Job("Drawing the charts", work, partial(self._take, request.palette)))

        # A day chart must not dazzle after the colours have been changed for the night.
        if (
            self._backdrop
            and self._backdrop.view.grid == view.grid
            and self._palette_of_backdrop == colours()
        ):
            return self._backdrop
        return None

    def _take(self, palette: Palette, backdrop: Backdrop) -> None:
        self._backdrop = backdrop
        self._palette_of_backdrop = palette
        self._widget.update()
