"""A map of the whole world, from which any sea is one click away."""

from functools import cache

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from survsearch.sea.shorelines import Outlines, outlines_in
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing.canvas import Canvas, place_of, polyline
from survsearch_gui.drawing.theme import colours

_DETAIL_DEG = 0.7  # about a pixel
_HIGHEST_LATITUDE_DEG = 85  # as far as a drift can be computed


@cache
def _shores_of_the_world() -> list[Outlines]:
    return outlines_in((-180, -90, 180, 90), _DETAIL_DEG)


class WorldMap(QWidget):
    """The world on a plain grid of latitude and longitude (the plate carrée projection)."""

    chosen = Signal(object)  # the `Position` that was clicked, or zoomed in on

    def __init__(self, lane: Lane) -> None:
        super().__init__()
        self._lane = lane
        self._shores: list[Outlines] = []
        self._is_coast_asked_for = False
        self.setAccessibleName("The world")
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def px_per_degree(self) -> float:
        return min(self.width() / 360, self.height() / 180)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the land, which is read in the background when it is first needed."""
        if not self._is_coast_asked_for:
            self._is_coast_asked_for = True
            self._lane.start(Job("Drawing the world", lambda tick: _shores_of_the_world(), self._take_shores))

        with QPainter(self) as painter:
            canvas = Canvas(painter, colours())
            painter.fillRect(self.rect(), canvas.palette.sea)
            for shores in self._shores:
                path = self._path_of(shores)
                fill = canvas.palette.sea if shores.is_water else canvas.palette.land
                painter.fillPath(path, QColor(fill))
                canvas.stroke(path, canvas.palette.line)

    def _take_shores(self, shores: list[Outlines]) -> None:
        self._shores = shores
        self.update()

    def _path_of(self, shores: Outlines) -> QPainterPath:
        """Return some shores in pixels. Their places are longitude + i·latitude, and y runs downward."""
        return polyline(self._middle_px() + shores.places.conjugate() * self.px_per_degree, ~shores.is_last)

    def _middle_px(self) -> complex:
        return place_of(QRectF(self.rect()).center())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._choose(place_of(event.position()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Take a zoom inward for a click."""
        if event.angleDelta().y() > 0:
            self._choose(place_of(event.position()))

    def _choose(self, at_px: complex) -> None:
        place = (at_px - self._middle_px()).conjugate() / self.px_per_degree
        latitude = float(np.clip(place.imag, -_HIGHEST_LATITUDE_DEG, _HIGHEST_LATITUDE_DEG))
        longitude = float(np.clip(place.real, -180, 180))
        self.chosen.emit((latitude, longitude))
