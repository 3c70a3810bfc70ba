"""A canvas to draw on, and a viewport that says where the grid lies on it.

Points are complex numbers throughout. Their names tell the three kinds apart:

- `..._px` is x + i·y in pixels, with y downward.
- A *place* is column + i·row on the grid, counted from its top left corner.
- `..._nm` is east + i·north in nautical miles, on the flat chart.
"""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from survsearch.arrays import Bools, Floats, Places, Points
from survsearch.case.grid import ChartGrid, Grid
from survsearch_gui.drawing.labels import MIDDLE, Anchor, Label, Priority
from survsearch_gui.drawing.theme import Palette, with_alpha

Colour = str | QColor

_TEXT_PX = 11  # the smallest that is easily read on a laptop
_TEXT_PADDING_PX = 3  # at each side of a text
_PLATE_OPACITY = 0.85  # enough to read a text on, while the lines under it can still be followed
_DISC_EDGE_PX = 1.5
_LABEL_DOT_RADIUS_PX = 2
_ARROWHEAD_HALF_WIDTH = 0.42  # as a share of its length
_LEAST_EXTENT_CELLS = 1e-3  # so that a single point can be fitted into a box

# Points on a circle of radius 1, close enough to look round. The last is the first again.
UNIT_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 49))


def point(place: complex) -> QPointF:
    """Convert a complex number to Qt's point."""
    return QPointF(place.real, place.imag)


def place_of(qt_point: QPointF) -> complex:
    """Convert Qt's point to a complex number."""
    return complex(qt_point.x(), qt_point.y())


def point_in(box: QRectF, anchor: Anchor) -> complex:
    """Return one of a box's corners, the middle of one of its sides, or its middle."""
    return complex(box.left() + anchor.real * box.width(), box.top() + anchor.imag * box.height())


def square_around(centre_px: complex, radius_px: float) -> QRectF:
    """Return the square that just holds a circle."""
    return QRectF(centre_px.real - radius_px, centre_px.imag - radius_px, 2 * radius_px, 2 * radius_px)


def polyline(points_px: ArrayLike, connect: str | Bools = "finite") -> QPainterPath:
    """Join points, of any shape, by straight lines.

    With "finite", a NaN lifts the pen. With "pairs", each two points make a line of their own. An array
    says of each point whether it is joined to the next.
    """
    from pyqtgraph.functions import arrayToQPath  # too slow to import before the window is up

    points = np.asarray(points_px, complex).ravel()
    return arrayToQPath(points.real.copy(), points.imag.copy(), connect)


def separate_lines(lines_px: Points) -> QPainterPath:
    """Join the points of each row of (lines, points), and lift the pen between the rows."""
    gaps = np.full((len(lines_px), 1), np.nan)
    return polyline(np.hstack([lines_px, gaps]))


def outline(corners_px: ArrayLike) -> QPainterPath:
    """Join some corners, and the last back to the first."""
    path = polyline(corners_px)
    path.closeSubpath()
    return path


class CellRanges(NamedTuple):
    """A block of cells."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Viewport:
    """Which part of a grid is seen in a box, and at what scale."""

    grid: Grid
    box: QRectF  # in pixels
    centre: complex  # the place on the grid that is in the middle of the box
    cell_px: float  # the side of a cell

    def to_px(self, places: Places) -> Places:
        return (places - self.centre) * self.cell_px + place_of(self.box.center())

    def to_grid(self, points_px: Places) -> Places:
        return (points_px - place_of(self.box.center())) / self.cell_px + self.centre

    def onto(self, frame: Grid) -> "Viewport":
        """Return the same view, counted in the cells of a frame: the finer grid of one period."""
        centre = frame.places_of(self.grid, self.centre)
        one_cell_along = frame.places_of(self.grid, self.centre + 1)
        return viewport_of(frame, self.box, centre, self.cell_px / abs(one_cell_along - centre))

    def cells_box(self, top_left: complex, size: complex) -> QRectF:
        """Return the pixels of a block of cells, given its corner and its size as columns + i·rows."""
        return QRectF(point(self.to_px(top_left)), point(self.to_px(top_left + size)))

    def cell_box(self, cell: int) -> QRectF:
        """Return the pixels of one cell."""
        row, column = divmod(cell, self.grid.columns)
        return self.cells_box(complex(column, row), 1 + 1j)

    @property
    def grid_box(self) -> QRectF:
        """Return the pixels of the whole grid, which may reach beyond `box`."""
        return self.cells_box(0, complex(self.grid.columns, self.grid.rows))

    def visible_cells(self) -> CellRanges:
        """Return the rows and the columns that are at least partly in the box."""
        first = self.to_grid(place_of(self.box.topLeft()))
        last = self.to_grid(place_of(self.box.bottomRight()))
        return CellRanges(
            rows=range(max(int(first.imag), 0), min(int(last.imag) + 1, self.grid.rows)),
            columns=range(max(int(first.real), 0), min(int(last.real) + 1, self.grid.columns)),
        )


@dataclass(frozen=True)
class ChartViewport(Viewport):
    """A view of a grid that lies on the sea."""

    grid: ChartGrid

    @property
    def px_per_nm(self) -> float:
        return self.cell_px / self.grid.chart.cell_size_nm

    def nm_to_px(self, points_nm: Places) -> Places:
        return self.to_px(self.grid.chart.to_grid(points_nm))

    def px_to_nm(self, points_px: Places) -> Places:
        return self.grid.chart.from_grid(self.to_grid(points_px))

    def degrees_to_px(self, latitude: Floats, longitude: Floats) -> Points:
        """Return the pixels of some positions. They are not finite on the far side of the globe."""
        return self.nm_to_px(self.grid.chart.projection.flatten(latitude, longitude))

    def position_to_px(self, position: tuple[float, float]) -> complex:
        """Return the pixel of one latitude and longitude."""
        return complex(self.nm_to_px(self.grid.chart.projection.flatten(*position)))


def viewport_of(grid: Grid, box: QRectF, centre: complex, cell_px: float) -> Viewport:
    """Make the kind of viewport that suits a grid."""
    if isinstance(grid, ChartGrid):
        return ChartViewport(grid, box, centre, cell_px)
    return Viewport(grid, box, centre, cell_px)


class Framing(NamedTuple):
    """Where a viewport looks, and its scale."""

    centre: complex
    cell_px: float


def closest_view(box: QRectF, places: Points, margin: float) -> Framing:
    """Fit some places on the grid into a box, with a margin on each side as a share of their extent."""
    low = complex(places.real.min(), places.imag.min())
    high = complex(places.real.max(), places.imag.max())
    size = (high - low) * (1 + 2 * margin)
    width = size.real + _LEAST_EXTENT_CELLS
    height = size.imag + _LEAST_EXTENT_CELLS
    return Framing(centre=(low + high) / 2, cell_px=min(box.width() / width, box.height() / height))


class Canvas:
    """A painter with a palette, which keeps its labels from covering each other.

    Shapes and `text` are drawn at once. A `label` waits until `draw_labels`, which is called last, when
    all that it must keep clear of is known.
    """

    is_printed = False  # a reader of paper may have no colour, and cannot look a name up in the window

    def __init__(self, painter: QPainter, palette: Palette) -> None:
        self.painter = painter
        self.palette = palette
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

        self.font = QFont(painter.font())
        self.font.setPixelSize(_TEXT_PX)
        self.font.setBold(False)
        self.metrics = QFontMetricsF(self.font)

        self.taken: list[QRectF] = []  # no label goes over these
        # The part that none of the planner's own charts covers, or None if none has been drawn.
        self.uncharted: QPainterPath | None = None
        self.has_depth_labels = True
        self._waiting_labels: list[Label] = []

    # Shapes. Widths are in pixels.

    def stroke(self, path: QPainterPath, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        """Draw along a path, without filling it."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.strokePath(path, QPen(QColor(colour), width, style))

    def line(self, points_px: ArrayLike, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        """Draw straight lines through some points. A NaN lifts the pen."""
        self.stroke(polyline(points_px), colour, width, dashed=dashed)

    def rectangle(self, box: QRectF, colour: Colour, width: float = 1, *, dashed: bool = False) -> None:
        """Draw round a box, without filling it."""
        path = QPainterPath()
        path.addRect(box)
        self.stroke(path, colour, width, dashed=dashed)

    def disc(self, centre_px: complex, radius_px: float, fill: Colour, edge: Colour | None = None) -> None:
        """Draw a filled circle, with an edge if that is given a colour."""
        if edge:
            self.painter.setPen(QPen(QColor(edge), _DISC_EDGE_PX))
        else:
            self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(fill))
        self.painter.drawEllipse(point(centre_px), radius_px, radius_px)

    def arrowhead(self, tip_px: complex, direction: complex, colour: Colour, length_px: float = 9) -> None:
        """Draw a filled triangle that points in a direction, which may be of any length."""
        back_px = -length_px * cmath.exp(1j * cmath.phase(direction))
        sideways_px = 1j * back_px * _ARROWHEAD_HALF_WIDTH
        corners_px = [tip_px, tip_px + back_px + sideways_px, tip_px + back_px - sideways_px]
        self.painter.fillPath(outline(corners_px), QColor(colour))

    # Text. Its `anchor` is the point of it that goes at the place given. With no colour or font of its own,
    # it has the canvas's.

    def font_of(self, size_px: int, *, bold: bool = False) -> QFont:
        """Return the canvas's font in another size."""
        font = QFont(self.font)
        font.setPixelSize(size_px)
        font.setBold(bold)
        return font

    def text_box(
        self, text: str, at_px: complex, anchor: Anchor = MIDDLE, font: QFont | None = None
    ) -> QRectF:
        """Return the room that a text would take."""
        metrics = self.metrics if font is None else QFontMetricsF(font)
        width = metrics.horizontalAdvance(text) + 2 * _TEXT_PADDING_PX
        height = metrics.height() + 1
        return QRectF(at_px.real - anchor.real * width, at_px.imag - anchor.imag * height, width, height)

    def text(
        self,
        text: str,
        at_px: complex,
        anchor: Anchor = MIDDLE,
        colour: Colour = "",
        *,
        backed: bool = False,
        font: QFont | None = None,
    ) -> QRectF:
        """Write a text at once, on a plate if it is `backed`. Return the room that it took."""
        box = self.text_box(text, at_px, anchor, font)
        if backed:
            self.painter.fillRect(box, self._usual_plate())
        self.painter.setFont(font or self.font)
        self.painter.setPen(QColor(colour or self.palette.text))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        return box

    def prints_whole(self, text: str, box: QRectF) -> bool:
        """Tell whether a long label is left whole: on paper, if it fits on one side of any point in a box."""
        return self.is_printed and self.text_box(text, 0).width() < box.width() / 2

    def _usual_plate(self) -> QColor:
        return with_alpha(self.palette.base, _PLATE_OPACITY)

    def label(
        self,
        text: str,
        places_px: Iterable[complex],
        *,
        anchor: Anchor,
        priority: Priority,
        colour: Colour = "",
        plate: Colour = "",
        font: QFont | None = None,
        dot_px: complex | None = None,
    ) -> None:
        """Queue a text, to be written on a plate at the first of some places that is free.

        A dot is drawn at `dot_px` along with it. If there is no room for either, both are left out.
        """
        plate = plate or self._usual_plate()
        self._waiting_labels.append(Label(text, places_px, anchor, priority, colour, plate, font, dot_px))

    def corner_label(
        self,
        text: str,
        box: QRectF,
        *,
        corner: Anchor,
        offset_px: complex,
        priority: Priority,
        colour: Colour = "",
    ) -> None:
        """Queue a text for a corner of a box, or the middle of a side.

        `offset_px` is measured inward from there, so both its parts are positive at every corner.
        """
        inward_x = 1 - 2 * corner.real  # 1 at the left side, 0 in the middle and −1 at the right
        inward_y = 1 - 2 * corner.imag
        at_px = point_in(box, corner) + complex(inward_x * offset_px.real, inward_y * offset_px.imag)
        self.label(text, [at_px], anchor=corner, priority=priority, colour=colour)

    def is_free(self, box: QRectF) -> bool:
        """Return whether a box is clear of all that no label may cover."""
        return not any(map(box.intersects, self.taken))

    def _is_charted(self, at_px: complex) -> bool:
        """Return whether one of the planner's own charts has been drawn at a point."""
        return self.uncharted is not None and not self.uncharted.contains(point(at_px))

    def draw_labels(self, within: QRectF) -> None:
        """Write the queued labels in order of priority, leaving out any with no free place in a box."""
        for label in sorted(self._waiting_labels, key=lambda label: label.priority):
            if label.priority is Priority.DEPTH and not self.has_depth_labels:
                continue
            if label.dot_px is not None and not self.is_free(
                square_around(label.dot_px, _LABEL_DOT_RADIUS_PX)
            ):
                continue
            for at_px in label.places_px:
                box = self.text_box(label.text, at_px, label.anchor, label.font)
                if label.priority is Priority.DEPTH and self._is_charted(at_px):
                    continue  # our rough depths must not be taken for a real chart's
                if within.contains(box) and self.is_free(box):
                    self.painter.fillRect(box, QColor(label.plate))
                    self.text(label.text, at_px, label.anchor, label.colour, font=label.font)
                    self.taken.append(box)
                    if label.dot_px is not None:
                        self.disc(label.dot_px, _LABEL_DOT_RADIUS_PX, label.colour or self.palette.text)
                        self.taken.append(square_around(label.dot_px, _LABEL_DOT_RADIUS_PX))
                    break
        self._waiting_labels.clear()
