"""The chart of the starts that are being entered, which can be dragged, zoomed and clicked."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication

from survsearch.drift.starts.start import Sketch
from survsearch.notation.positions import Position
from survsearch_gui.dialogs.small_charts import SmallChart
from survsearch_gui.dialogs.starts.land_check import Scatter
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of
from survsearch_gui.drawing.layers.starts import draw_sketch, start_colour
from survsearch_gui.drawing.theme import with_alpha

_WIDEST_VIEW_NM = 4000  # an ocean's width; the map of the world serves beyond that
# North is up only near the middle of the projection, so that follows a view which has moved this far.
_FARTHEST_FROM_MIDDLE_NM = 150
_LEAST_REACH_NM = 0.5  # from the middle of a view to its edge, once it has been moved
_POSITION_DECIMALS = 4  # of a degree: about 11 m, which is finer than anyone can click
_DOT_RADIUS_PX = 1.3
_DOT_OPACITY = 0.4  # light, so that the outline and the coast show through


class Shape(NamedTuple):
    """One start, as it is drawn."""

    sketch: Sketch
    label: str
    label_at: Position | None  # None for a start that is not finished


class StartChart(SmallChart):
    """A chart that draws each start's sketch over a light scatter of its places."""

    clicked = Signal(object)  # a `Position`

    def __init__(self) -> None:
        super().__init__("The start on a chart")
        self.shapes: Sequence[Shape] = ()
        self.scatters: dict[int, Scatter] = {}  # by the place of the start in `shapes`
        self._held_at_px: complex | None = None  # while the button is down
        self._is_dragged = False
        self.setCursor(Qt.CursorShape.CrossCursor)

    def _draw_subject(self, canvas: Canvas, port: ChartViewport) -> None:
        for index, shape in enumerate(self.shapes):
            colour = start_colour(canvas.palette, index, len(self.shapes))
            if index in self.scatters:
                scatter = self.scatters[index]
                dots_px = port.degrees_to_px(scatter.latitude, scatter.longitude)
                for dot_px in dots_px[np.isfinite(dots_px)]:
                    canvas.disc(dot_px, _DOT_RADIUS_PX, with_alpha(colour, _DOT_OPACITY))
            draw_sketch(canvas, port, shape.sketch, colour, shape.label, shape.label_at)

    def position_at(self, at_px: complex) -> Position | None:
        """Return the position of a pixel, or None if it is off the globe."""
        port = self.port
        if not isinstance(port, ChartViewport):
            return None
        latitude, longitude = port.grid.chart.projection.locate(complex(port.px_to_nm(at_px)))
        if not math.isfinite(latitude):
            return None
        return round(float(latitude), _POSITION_DECIMALS), round(float(longitude), _POSITION_DECIMALS)

    # Moving the view

    def pan(self, shift_px: complex) -> None:
        super().pan(shift_px)
        self._follow_view()

    def zoom(self, factor: float, about_px: complex | None = None) -> None:
        super().zoom(factor, about_px)
        self._follow_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep every place where it is on the screen, once the planner has clicked or moved the chart.

        A warning that appears under the chart makes it shorter, perhaps between two clicks.
        """
        if self._is_fitted or not event.oldSize().isValid():
            super().resizeEvent(event)
            return
        growth = event.size() - event.oldSize()
        super().pan(-complex(growth.width(), growth.height()) / 2)

    def _widest_view_cells(self) -> float:
        port = self.port
        if not isinstance(port, ChartViewport):
            return super()._widest_view_cells()
        return _WIDEST_VIEW_NM / port.grid.chart.cell_size_nm

    def _follow_view(self) -> None:
        """Centre the projection on the view, at the same scale, if the view has left its middle."""
        port = self.port
        middle_px = place_of(port.box.center())
        middle = self.position_at(middle_px)
        if not isinstance(port, ChartViewport) or middle is None or self._is_dragged:
            return

        reach_nm = min(self.width(), self.height()) / 2 / port.px_per_nm
        has_moved = abs(port.px_to_nm(middle_px)) > _FARTHEST_FROM_MIDDLE_NM
        is_within_one_cell = reach_nm < port.grid.chart.cell_size_nm  # large cells would limit the zoom
        if has_moved or is_within_one_cell:
            self.frame_places([middle], max(reach_nm, _LEAST_REACH_NM))
            fitted = self.port
            if isinstance(fitted, ChartViewport):
                super().zoom(port.px_per_nm / fitted.px_per_nm)

    # The mouse. A drag pans, and a press that does not move is a click.

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held_at_px = place_of(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Pan, once the pointer has moved further than an unsteady click would."""
        if self._held_at_px is None:
            return
        at_px = place_of(event.position())
        shift_px = at_px - self._held_at_px
        if self._is_dragged or abs(shift_px) >= QApplication.startDragDistance():
            self._is_dragged = True
            self._held_at_px = at_px
            self.pan(shift_px)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End a drag, or report a click."""
        if self._held_at_px is None:
            return
        position = self.position_at(self._held_at_px)
        self._held_at_px = None
        if self._is_dragged:
            self._is_dragged = False
            self._follow_view()
        elif position:
            self._is_fitted = False
            self.clicked.emit(position)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignore the second click of a pair, which would enter the same corner twice."""
