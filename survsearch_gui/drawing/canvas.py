"""A painter that knows where the grid is. The screen and the PDF draw the same things on it.

Points are complex throughout: x + i·y in pixels, or column + i·row on the grid.
"""

import cmath
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyqtgraph.functions import arrayToQPath
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from survsearch.case.grid import Grid
from survsearch_gui.drawing.theme import Palette, with_alpha

Colour = str | QColor


def point(place: complex) -> QPointF:
    return QPointF(place.real, place.imag)


def place_of(qt_point: QPointF) -> complex:
    return complex(qt_point.x(), qt_point.y())


def polyline(points_px: Any, connect: Any = "finite") -> QPainterPath:
    """NaN lifts the pen."""
    points = np.asarray(points_px, complex).ravel()
    return arrayToQPath(points.real.copy(), points.imag.copy(), connect)


def outline(corners_px: Any) -> QPainterPath:
    path = polyline(corners_px)
    path.closeSubpath()
    return path


@dataclass(frozen=True)
class Viewport:
    grid: Grid
    box: QRectF  # in pixels
    centre: complex  # the place on the grid that is in the middle of the box
    cell_px: float

    @classmethod
    def around(cls, grid: Grid, box: QRectF, places: Any, margin: float = 0.1) -> "Viewport":
        """The closest view that holds some places on the grid."""
        low, high = (
            complex(places.real.min(), places.imag.min()),
            complex(places.real.max(), places.imag.max()),
        )
        size = (high - low) * (1 + 2 * margin) + 1e-3 * (1 + 1j)
        return cls(grid, box, (low + high) / 2, min(box.width() / size.real, box.height() / size.imag))

    def to_px(self, places: Any) -> Any:
        return (places - self.centre) * self.cell_px + place_of(self.box.center())

    def to_grid(self, points_px: Any) -> Any:
        return (points_px - place_of(self.box.center())) / self.cell_px + self.centre

    def nm_to_px(self, points_nm: Any) -> Any:
        return self.to_px(self.grid.placed.to_grid(points_nm))

    def px_to_nm(self, points_px: Any) -> Any:
        return self.grid.placed.from_grid(self.to_grid(points_px))

    def cells_box(self, top_left: complex, size: complex) -> QRectF:
        return QRectF(point(self.to_px(top_left)), point(self.to_px(top_left + size)))

    def visible_cells(self) -> tuple[range, range]:
        """Rows and columns."""
        low, high = (self.to_grid(place_of(each)) for each in (self.box.topLeft(), self.box.bottomRight()))
        return (
            range(max(int(low.imag), 0), min(int(high.imag) + 1, self.grid.rows)),
            range(max(int(low.real), 0), min(int(high.real) + 1, self.grid.columns)),
        )


class Canvas:
    def __init__(self, painter: QPainter, palette: Palette) -> None:
        self.painter, self.palette = painter, palette
        self.font = QFont(painter.font())
        self.font.setPixelSize(11)
        self.font.setBold(False)
        self.metrics = QFontMetricsF(self.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def stroke(self, path: QPainterPath, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.strokePath(path, QPen(QColor(colour), width, style))

    def line(self, points_px: Any, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        self.stroke(polyline(points_px), colour, width, dashed=dashed)

    def disc(self, centre_px: complex, radius_px: float, fill: Colour, edge: Colour | None = None) -> None:
        self.painter.setPen(QPen(QColor(edge), 1.5) if edge else Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(fill))
        self.painter.drawEllipse(point(centre_px), radius_px, radius_px)

    def arrowhead(self, tip_px: complex, direction: complex, colour: Colour, length_px: float = 9) -> None:
        back = -length_px * cmath.exp(1j * cmath.phase(direction))
        self.painter.fillPath(outline(tip_px + back * np.array([0, 1 + 0.42j, 1 - 0.42j])), QColor(colour))

    def text_box(self, text: str, at_px: complex, anchor: complex = 0.5 + 0.5j) -> QRectF:
        """`anchor` is the point of the text that goes at `at_px`, from 0 at its top left to 1 + i."""
        width, height = self.metrics.horizontalAdvance(text) + 6, self.metrics.height() + 1
        return QRectF(at_px.real - anchor.real * width, at_px.imag - anchor.imag * height, width, height)

    def text(
        self,
        text: str,
        at_px: complex,
        anchor: complex = 0.5 + 0.5j,
        colour: Colour = "",
        *,
        backed: bool = False,
    ) -> QRectF:
        box = self.text_box(text, at_px, anchor)
        if backed:
            self.painter.fillRect(box, with_alpha(self.palette.base, 0.85))
        self.painter.setFont(self.font)
        self.painter.setPen(QColor(colour or self.palette.text))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        return box
