"""A view of a grid that zooms and pans, with its coast and depths drawn in the background.

A point is a complex number: x + i·y in pixels, or as a *place*, column + i·row on the grid.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QImage,
    QInputDevice,
    QNativeGestureEvent,
    QPainter,
    QPainterPath,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from survsearch.arrays import Points
from survsearch.case.grid import ChartGrid, Grid
from survsearch.errors import Tick
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing.canvas import (
    ChartViewport,
    Framing,
    Viewport,
    closest_view,
    place_of,
    point,
    viewport_of,
)
from survsearch_gui.drawing.layers.land import land_image
from survsearch_gui.drawing.layers.legend import KEY_STRIP_PX
from survsearch_gui.drawing.seabed import Seabed, seabed_in
from survsearch_gui.drawing.theme import Palette, colours

# The room around a fitted grid: left, top, right and bottom. A plain grid has its key under it.
_CHART_MARGINS_PX = QMarginsF(12, 12, 12, 12)
_PLAIN_GRID_MARGINS_PX = QMarginsF(6, 2, 6, KEY_STRIP_PX)
_LEAST_FITTED_SIDE_PX = 60  # a widget that is not yet laid out may have no room at all

_LARGEST_CELL_PX = 2000
_WIDEST_VIEW_IN_GRIDS = 4  # a plain grid can be zoomed out until the view is this many times as wide
_WHEEL_ZOOM_PER_DEGREE = 1 / 75  # as a logarithm, so that a notch of 15° zooms by about a fifth
_EIGHTHS_PER_DEGREE = 8  # Qt counts a wheel's turn in eighths of a degree

_LEAST_HANDLED_RADIUS_PX = 60  # an area that is smaller on the screen has its handles too close together
_MARGIN_AROUND_AREA = 0.4  # as a share of its size


class _LandRequest(NamedTuple):
    """All that the image of the land depends on."""

    port: ChartViewport
    palette: Palette
    pixel_ratio: float


class _Land(NamedTuple):
    """An image of the land, the depths around it, and the view that they were drawn for."""

    port: ChartViewport
    image: QImage
    seabed: Seabed | None


def _make_land(request: _LandRequest, tick: Tick) -> _Land:
    """Draw the coast and the depths. It runs in the background."""
    image = land_image(request.port, request.palette, request.pixel_ratio, tick)
    seabed = seabed_in(request.port, request.palette, request.pixel_ratio, tick)
    return _Land(request.port, image, seabed)


class Surface(QWidget):
    """The zooming and panning of a grid. A subclass paints it, through `port`."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.lane = Lane(self)
        self._framing = Framing(centre=0j, cell_px=10.0)
        self._is_fitted = True  # whether the whole grid is kept in view as the widget is resized
        # Where the planner's own charts left ours on show when it was last painted, or None for everywhere.
        self.uncharted: QPainterPath | None = None
        self._land: _Land | None = None
        self._land_request: _LandRequest | None = None
        self.setMouseTracking(True)

    def picture_box(self) -> QRectF:
        """Return the part of the widget that the picture fills."""
        return QRectF(self.rect())

    @property
    def port(self) -> Viewport:
        """Return the present view, which converts between pixels and places."""
        return viewport_of(self.grid, self.picture_box(), self._framing.centre, self._framing.cell_px)

    def show_grid(self, grid: Grid) -> None:
        """Show another grid. A chart keeps its place and its scale, if the new grid is still in view."""
        old = self.grid
        self.grid = grid
        if type(grid) is type(old) and grid.equals(old, but_for={"n_periods"}):
            return

        self._land = None
        if isinstance(grid, ChartGrid) and isinstance(old, ChartGrid) and not self._is_fitted:
            centre = complex(grid.places_of(old, self._framing.centre))
            if grid.cell_at(centre) >= 0:
                cell_px = self._framing.cell_px * grid.chart.cell_size_nm / old.chart.cell_size_nm
                self._look(Framing(centre, cell_px))
                return
        self.fit()

    # The land

    def _renew_land(self) -> None:
        """Ask for the land and the depths of this view, unless they have been asked for."""
        port = self.port
        if not isinstance(port, ChartViewport):
            return

        request = _LandRequest(port, colours(), self.devicePixelRatioF())
        if request != self._land_request:
            self._land_request = request
            self.lane.replace(Job("Drawing the coast", partial(_make_land, request), self._land_ready))

    def draw_land(self, painter: QPainter) -> None:
        """Draw the latest image of the land, stretched to this view, and ask for a new one if it is old."""
        self._renew_land()
        port = self.port
        if self._land and self._land.port.grid == self.grid:
            drawn_for = self._land.port
            top_left = drawn_for.to_grid(place_of(drawn_for.box.topLeft()))
            bottom_right = drawn_for.to_grid(place_of(drawn_for.box.bottomRight()))
            painter.drawImage(port.cells_box(top_left, bottom_right - top_left), self._land.image)

    def seabed(self) -> Seabed | None:
        """Return the latest depths, which come with the land, and ask for new ones if they are old."""
        self._renew_land()
        if self._land and self._land.port.grid == self.grid:
            return self._land.seabed
        return None

    def shows_water_at(self, at_px: complex) -> bool:
        """Return whether the coast, as it is drawn, has water at a point. Until it is drawn, it has none."""
        if self._land is None:
            return False
        drawn_for = self._land.port
        image = self._land.image
        on_image_px = drawn_for.to_px(self.port.to_grid(at_px)) - place_of(drawn_for.box.topLeft())
        pixel = point(on_image_px * image.devicePixelRatio()).toPoint()
        return image.valid(pixel) and image.pixelColor(pixel).alpha() == 0

    def _land_ready(self, land: _Land) -> None:
        self._land = land
        self.update()

    # Moving the view

    def fit(self) -> None:
        """Make the whole grid as large as the widget allows, and keep it so until it is moved."""
        grid = self.grid
        box = self.picture_box()
        room = box.marginsRemoved(
            _CHART_MARGINS_PX if isinstance(grid, ChartGrid) else _PLAIN_GRID_MARGINS_PX
        )
        width_px = max(room.width(), _LEAST_FITTED_SIDE_PX)
        height_px = max(room.height(), _LEAST_FITTED_SIDE_PX)
        cell_px = min(width_px / grid.columns, height_px / grid.rows)

        middle_of_grid = complex(grid.columns, grid.rows) / 2
        off_centre_px = place_of(box.center() - room.center())
        self._look(Framing(middle_of_grid + off_centre_px / cell_px, cell_px))
        self._is_fitted = True

    def look_at(self, places: Points, margin: float) -> None:
        """Fill the view with some places, with a margin as a share of their extent."""
        self._look(closest_view(self.port.box, places, margin))

    def bring_into_view(self, places: Points) -> None:
        """Look at some places, unless they are in view already and large enough to handle."""
        port = self.port
        points_px = port.to_px(places)
        is_small = np.abs(points_px - points_px.mean()).max() < _LEAST_HANDLED_RADIUS_PX
        is_in_view = all(port.box.contains(point(at_px)) for at_px in points_px)
        if is_small or not is_in_view:
            self.look_at(places, _MARGIN_AROUND_AREA)

    def pan(self, shift_px: complex) -> None:
        """Move the picture by some pixels."""
        centre, cell_px = self._framing
        self._look(Framing(centre - shift_px / cell_px, cell_px))

    def zoom(self, factor: float, about_px: complex | None = None) -> None:
        """Enlarge the picture about a point that stays where it is, or else about its middle."""
        port = self.port
        least_cell_px = min(self.width() / self._widest_view_cells(), port.cell_px)
        cell_px = float(np.clip(port.cell_px * factor, least_cell_px, _LARGEST_CELL_PX))

        fixed = port.centre if about_px is None else port.to_grid(about_px)
        centre = fixed + (port.centre - fixed) * port.cell_px / cell_px
        self._look(Framing(centre, cell_px))

    def _widest_view_cells(self) -> float:
        """Return how many cells wide the view may be. On a chart that is as far as the coast is loaded."""
        grid = self.grid
        if isinstance(grid, ChartGrid):
            return 2 * grid.land_radius_nm / grid.chart.cell_size_nm
        return _WIDEST_VIEW_IN_GRIDS * max(grid.rows, grid.columns, _WIDEST_VIEW_IN_GRIDS)

    def _look(self, framing: Framing) -> None:
        self._framing = framing
        self._is_fitted = False
        self.update()

    # Qt's events

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the same things in view, from top to bottom."""
        old_height_px = event.oldSize().height()
        if self._is_fitted:
            self.fit()
        elif old_height_px > 0:
            growth = max(self.height(), 1) / old_height_px
            self._framing = self._framing._replace(cell_px=self._framing.cell_px * growth)

    def event(self, event: QEvent) -> bool:
        """Zoom at a pinch on a trackpad, for which Qt has no handler of its own."""
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(1 + event.value(), place_of(event.position()))
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Pan for two fingers on a trackpad. Zoom for a wheel, or for two fingers with Ctrl."""
        is_trackpad = event.deviceType() == QInputDevice.DeviceType.TouchPad
        has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        if is_trackpad and not event.pixelDelta().isNull() and not has_control:
            self.pan(place_of(event.pixelDelta().toPointF()))
        else:
            turned_deg = event.angleDelta().y() / _EIGHTHS_PER_DEGREE
            self.zoom(math.exp(turned_deg * _WHEEL_ZOOM_PER_DEGREE), place_of(event.position()))
