"""The small picture of a sortie's area and route on its card. North is up, as on the chart."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from survsearch.arrays import Points
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.style import CONTROL_RADIUS_PX, LINE_PX, SMALL_GAP_PX

_SIDE_IN_LINES = 3.2  # of text, so that it is as high as the words beside it in any font
_MOST_POINTS = 1000  # a recorded track may have far more than so small a picture can show
_LEAST_EXTENT_NM = 0.01  # so that a track which never moves still has a scale
_START_RADIUS_PX = 2.5


class PatternSketch(QWidget):
    """A route, with a dot where it starts, inside the outline of its area."""

    def __init__(self) -> None:
        super().__init__()
        side_px = round(_SIDE_IN_LINES * self.fontMetrics().height())
        self.setFixedSize(side_px, side_px)
        self._route_nm: Points = np.zeros(0, complex)
        self._corners_nm: Points = np.zeros(0, complex)
        self._colour = ""

    def show_shapes(self, route_nm: Points, corners_nm: Points, colour: str) -> None:
        """Show a route, (points,), in this colour, and its area's corners, (4,), if it has any."""
        stride = max(math.ceil(len(route_nm) / _MOST_POINTS), 1)
        self._route_nm = route_nm[::stride]
        self._corners_nm = corners_nm
        self._colour = colour
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not len(self._route_nm):
            return
        palette = colours()
        route = self._fitted(self._route_nm)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(palette.sea))
            painter.drawRoundedRect(self.rect(), CONTROL_RADIUS_PX, CONTROL_RADIUS_PX)

            painter.setPen(QPen(QColor(palette.line), LINE_PX))
            painter.setBrush(QColor(palette.base))
            painter.drawPolygon(self._fitted(self._corners_nm))

            painter.setPen(QPen(QColor(self._colour), LINE_PX))
            painter.drawPolyline(route)
            painter.setBrush(QColor(self._colour))
            painter.drawEllipse(route.first(), _START_RADIUS_PX, _START_RADIUS_PX)

    def _fitted(self, points_nm: Points) -> QPolygonF:
        """Turn points into pixels, at the scale at which the route and the area fill the picture."""
        all_nm = np.concatenate([self._route_nm, self._corners_nm])
        south_west_nm = complex(all_nm.real.min(), all_nm.imag.min())
        north_east_nm = complex(all_nm.real.max(), all_nm.imag.max())
        diagonal_nm = north_east_nm - south_west_nm
        extent_nm = max(diagonal_nm.real, diagonal_nm.imag, _LEAST_EXTENT_NM)
        px_per_nm = (self.width() - 2 * SMALL_GAP_PX) / extent_nm

        offsets_px = px_per_nm * (points_nm - (south_west_nm + north_east_nm) / 2)
        middle_px = self.width() / 2
        return QPolygonF([QPointF(middle_px + offset.real, middle_px - offset.imag) for offset in offsets_px])
