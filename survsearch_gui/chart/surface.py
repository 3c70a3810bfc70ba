"""A view of the grid that zooms and pans, with its backdrop cached between frames."""

import math
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRect, QRectF, Qt
from PySide6.QtGui import (
    QImage,
    QInputDevice,
    QNativeGestureEvent,
    QPainter,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)

from survsearch.arrays import Points
from survsearch.case.grid import ChartGrid, Grid
from survsearch.errors import Tick
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing import backdrop
from survsearch_gui.drawing.canvas import (
    Canvas,
    ChartViewport,
    Viewport,
    closest_view,
    place_of,
    point,
    viewport_of,
)
from survsearch_gui.drawing.theme import Palette, colours


def _land_image(
    port: ChartViewport, ratio: float, palette: Palette, tick: Tick
) -> tuple[ChartViewport, QImage]:
    """With the graticule."""
    image = QImage((port.box.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        backdrop.draw_land(canvas := Canvas(painter, palette), port, tick)
        backdrop.draw_graticule(canvas, port)
    return port, image


class Surface(pg.GraphicsView):
    """Subclasses put an image in `image`, and draw over it in `draw_over`."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(background=None)
        self.grid = grid
        self.lane = Lane(self)
        self._box = pg.ViewBox(
            lockAspect=True, invertY=True, enableMenu=False, enableMouse=False, defaultPadding=0
        )
        self._box.disableAutoRange()
        self.setCentralItem(self._box)
        self.image = pg.ImageItem(axisOrder="row-major", levels=None)
        self._box.addItem(self.image, ignoreBounds=True)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setAcceptDrops(False)
        self._land: tuple[ChartViewport, QImage] | None = None  # as last drawn, perhaps for another view
        self._land_asked: object = None
        self._is_fitted = True
        self._cached: tuple[object, QPixmap] | None = None

    @property
    def port(self) -> Viewport:
        seen, box = self._box.viewRect(), QRectF(self.viewport().rect())
        return viewport_of(self.grid, box, place_of(seen.center()), max(box.width(), 1) / seen.width())

    def show_grid(self, grid: Grid) -> None:
        if grid == self.grid:
            return
        is_same_sheet = type(grid) is type(self.grid) and grid.equals(self.grid, but_for={"n_periods"})
        self.grid = grid
        if not is_same_sheet:
            self._land = None
            self.fit()

    def _land_ready(self, land: tuple[ChartViewport, QImage]) -> None:
        if land[0].grid == self.grid:
            self._land = land
            self.redraw()

    def redraw(self) -> None:
        self.viewport().update()

    def fit(self) -> None:
        # Room above for the prompt, and below for the colour bar.
        width, height = max(self.width(), 100), max(self.height(), 150)
        room_px, lift_px = (24, 0j) if isinstance(self.grid, ChartGrid) else (84, 10j)
        cell_px = min((width - 24) / self.grid.columns, (height - room_px) / self.grid.rows, 180)
        self._look(complex(self.grid.columns, self.grid.rows) / 2 + lift_px / cell_px, cell_px)
        self._is_fitted = True

    def look_at(self, places: Points, margin: float) -> None:
        self._look(*closest_view(self.port.box, places, margin))

    def bring_into_view(self, places: Points) -> None:
        """Unless they are in view already, and large enough to handle."""
        port = self.port
        points_px = port.to_px(places)
        is_small = np.abs(points_px - points_px.mean()).max() < 60
        if is_small or not all(port.box.contains(point(at_px)) for at_px in points_px):
            self.look_at(places, 0.4)

    def _look(self, centre: complex, cell_px: float) -> None:
        half = complex(max(self.width(), 1), max(self.height(), 1)) / cell_px / 2
        self._box.setRange(QRectF(point(centre - half), point(centre + half)), padding=0)
        self._is_fitted = False
        self.redraw()

    def pan(self, shift_px: complex) -> None:
        port = self.port
        self._look(port.centre - shift_px / port.cell_px, port.cell_px)

    def zoom(self, factor: float, about_px: complex | None = None) -> None:
        port, grid = self.port, self.grid
        widest = 4.0 * max(grid.rows, grid.columns, 4)
        if isinstance(grid, ChartGrid):
            widest = 2 * grid.land_radius_nm / grid.chart.cell_size_nm
        cell_px = min(max(port.cell_px * factor, min(self.width() / widest, port.cell_px)), 2000)
        fixed = port.centre if about_px is None else port.to_grid(about_px)
        self._look(fixed + (port.centre - fixed) * port.cell_px / cell_px, cell_px)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if vars(self).get("_is_fitted"):  # pyqtgraph resizes before this class is set up
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Two fingers pan. A wheel, or two fingers with Ctrl, zooms."""
        is_trackpad = (
            event.deviceType() == QInputDevice.DeviceType.TouchPad and not event.pixelDelta().isNull()
        )
        if is_trackpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(place_of(event.pixelDelta().toPointF()))
        else:
            self.zoom(math.exp(event.angleDelta().y() / 600), place_of(event.position()))

    def viewportEvent(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(1 + event.value(), place_of(event.position()))
            return True
        return bool(super().viewportEvent(event))

    def drawBackground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        port, ratio = self.port, self.devicePixelRatioF()
        key = (port, ratio, colours(), self._land and self._land[1].cacheKey())
        if not self._cached or self._cached[0] != key:
            pixmap = QPixmap(self.viewport().size() * ratio)
            pixmap.setDevicePixelRatio(ratio)
            with QPainter(pixmap) as own:
                canvas = Canvas(own, colours())
                backdrop.draw_backdrop(canvas, port)
                if self._land:
                    drawn, image = self._land
                    corners = drawn.to_grid(
                        np.array([place_of(drawn.box.topLeft()), place_of(drawn.box.bottomRight())])
                    )
                    own.drawImage(QRectF(*map(point, port.to_px(corners))), image)
            if isinstance(port, ChartViewport) and self._land_asked != key[:3]:
                self._land_asked = key[:3]
                self.lane.replace(
                    Job("Drawing the coast", partial(_land_image, port, ratio, colours()), self._land_ready)
                )
            self._cached = key, pixmap
        painter.drawPixmap(0, 0, self._cached[1])

    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        canvas = Canvas(painter, colours())
        self.draw_over(canvas, port := self.port)
        if isinstance(port, ChartViewport):
            backdrop.draw_scale_bar(canvas, port)

    def draw_over(self, canvas: Canvas, port: Viewport) -> None:
        raise NotImplementedError
