"""A painter that knows where the grid is. The screen and the PDF draw the same things on it.

Points are complex throughout: x + i·y in pixels, or column + i·row on the grid.
"""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from survsearch.arrays import Bools, Places, Points
from survsearch.case.grid import ChartGrid, Grid
from survsearch_gui.drawing.theme import Palette, with_alpha

Colour = str | QColor


def point(place: complex) -> QPointF:
    return QPointF(place.real, place.imag)


def place_of(qt_point: QPointF) -> complex:
    return complex(qt_point.x(), qt_point.y())


def polyline(points_px: ArrayLike, connect: str | Bools = "finite") -> QPainterPath:
    """NaN lifts the pen."""
    points = np.asarray(points_px, complex).ravel()
    from pyqtgraph.functions import arrayToQPath  # too slow to import before the window is up

    return arrayToQPath(points.real.copy(), points.imag.copy(), connect)


def outline(corners_px: ArrayLike) -> QPainterPath:
    path = polyline(corners_px)
    path.closeSubpath()
    return path


@dataclass(frozen=True)
class Viewport:
    grid: Grid
    box: QRectF  # in pixels
    centre: complex  # the place on the grid that is in the middle of the box
    cell_px: float

    def to_px(self, places: Places) -> Places:
        return (places - self.centre) * self.cell_px + place_of(self.box.center())

    def to_grid(self, points_px: Places) -> Places:
        return (points_px - place_of(self.box.center())) / self.cell_px + self.centre

    def onto(self, frame: Grid) -> "Viewport":
        """The same view, counted in the cells of one of the grid's frames."""
        centre, beside = frame.places_of(self.grid, self.centre + np.array([0j, 1]))
        return viewport_of(frame, self.box, centre, self.cell_px / abs(beside - centre))

    def cells_box(self, top_left: complex, size: complex) -> QRectF:
        return QRectF(point(self.to_px(top_left)), point(self.to_px(top_left + size)))

    def visible_cells(self) -> tuple[range, range]:
        """Rows and columns."""
        low, high = (
            self.to_grid(place_of(corner)) for corner in (self.box.topLeft(), self.box.bottomRight())
        )
        return (
            range(max(int(low.imag), 0), min(int(high.imag) + 1, self.grid.rows)),
            range(max(int(low.real), 0), min(int(high.real) + 1, self.grid.columns)),
        )


@dataclass(frozen=True)
class ChartViewport(Viewport):
    grid: ChartGrid

    def nm_to_px(self, points_nm: Places) -> Places:
        return self.to_px(self.grid.chart.to_grid(points_nm))

    def px_to_nm(self, points_px: Places) -> Places:
        return self.grid.chart.from_grid(self.to_grid(points_px))


def viewport_of(grid: Grid, box: QRectF, centre: complex, cell_px: float) -> Viewport:
    if isinstance(grid, ChartGrid):
        return ChartViewport(grid, box, centre, cell_px)
    return Viewport(grid, box, centre, cell_px)


def closest_view(box: QRectF, places: Points, margin: float) -> tuple[complex, float]:
    """The centre and the cell's side in pixels that fit some places on the grid into a box."""
    low, high = complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max())
    size = (high - low) * (1 + 2 * margin) + 1e-3 * (1 + 1j)
    return (low + high) / 2, min(box.width() / size.real, box.height() / size.imag)


class Canvas:
    def __init__(self, painter: QPainter, palette: Palette) -> None:
        self.painter, self.palette = painter, palette
        self.font = QFont(painter.font())
        self.font.setPixelSize(11)
        self.font.setBold(False)
        self.metrics = QFontMetricsF(self.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.taken: list[QRectF] = []  # no label goes over these
        self._labels: list[tuple[int, str, Iterable[complex], complex, Colour]] = []

    def stroke(self, path: QPainterPath, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.strokePath(path, QPen(QColor(colour), width, style))

    def line(self, points_px: ArrayLike, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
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

    def label(
        self, rank: int, text: str, places_px: Iterable[complex], anchor: complex, colour: Colour = ""
    ) -> None:
        """`draw_labels` puts it at the first of its places that is free, if any. Low ranks choose first."""
        self._labels.append((rank, text, places_px, anchor, colour))

    def draw_labels(self, within: QRectF) -> None:
        for _, text, places_px, anchor, colour in sorted(self._labels, key=lambda label: label[0]):
            for at_px in places_px:
                box = self.text_box(text, at_px, anchor)
                if within.contains(box) and not any(map(box.intersects, self.taken)):
                    self.taken.append(self.text(text, at_px, anchor, colour, backed=True))
                    break
