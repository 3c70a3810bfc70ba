"""The planner's own raster charts, under the plan. Our sea, depths and land give way to them.

The screen has its backdrop made in the background, and may show one of an earlier view meanwhile. The PDF and
the animation wait for theirs here.
"""

from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QTransform

from survsearch_gui.drawing.backdrop import Backdrop, backdrop_of
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of
from survsearch_gui.drawing.labels import TOP_MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import Palette
from survsearch_gui.settings import chart_folders

_PRINTED_PIXELS_PER_PX = 2.0  # enough to read soundings on paper, without making the file large
_LEAST_PRINTED_WIDTH_PX = 260  # on a smaller map a chart is only clutter
_THROUGH_PROBABILITY = 0.3  # how much of a chart shows through the probability. It was chosen by eye
_FIRST_WARNING_PX = 50  # from the top, under the controls
_WARNING_MARGIN_PX = 12
_MOST_WARNINGS = 2

# The last backdrop that was waited for, under all that it depends on. An animation's frames share it.
_last_made: list[tuple[tuple[ChartViewport, Palette, tuple[Path, ...]], Backdrop]] = []


def _backdrop_for(canvas: Canvas, picture: ChartPicture) -> Backdrop | None:
    """Return the backdrop that the picture has ready, or else make one that is fine enough to print."""
    if picture.ready_backdrop:
        return picture.ready_backdrop()
    folders = chart_folders()
    if not folders or picture.view.box.width() < _LEAST_PRINTED_WIDTH_PX:
        return None

    request = (picture.view, canvas.palette, folders)
    for made_for, backdrop in _last_made:
        if made_for == request:
            return backdrop
    backdrop = backdrop_of(picture.view, canvas.palette, _PRINTED_PIXELS_PER_PX, folders)
    _last_made[:] = [(request, backdrop)]
    return backdrop


def _onto(view: ChartViewport, backdrop: Backdrop) -> QTransform:
    """Return the shift and the stretch that lay a backdrop over a view, which may have moved since."""
    corner_px = view.to_px(backdrop.view.to_grid(place_of(backdrop.view.box.topLeft())))
    stretch = view.cell_px / backdrop.view.cell_px
    return QTransform(stretch, 0, 0, stretch, corner_px.real, corner_px.imag)


def _paint(painter: QPainter, view: ChartViewport, backdrop: Backdrop) -> None:
    painter.setTransform(_onto(view, backdrop), combine=True)
    painter.drawImage(QPointF(), backdrop.image)


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the charts, and leave word on the canvas of where our own land is still wanted."""
    backdrop = _backdrop_for(canvas, picture)
    if backdrop is None:
        return
    _queue_warnings(canvas, picture.view.box, backdrop.warnings)
    if backdrop.image.isNull():
        return

    _paint(canvas.painter, picture.view, backdrop)
    canvas.uncharted = _onto(picture.view, backdrop).map(QPainterPath(backdrop.uncharted))


def _queue_warnings(canvas: Canvas, box: QRectF, warnings: list[str]) -> None:
    """Queue the first few warnings for the top of the picture, each on the first line that is free."""
    line_px = canvas.text_box("", 0).height() + 1
    tops_px = range(round(box.top()) + _FIRST_WARNING_PX, round(box.bottom()), round(line_px))
    places_px = [complex(box.center().x(), top_px) for top_px in tops_px]
    for warning in warnings[:_MOST_WARNINGS]:
        text = canvas.metrics.elidedText(
            warning, Qt.TextElideMode.ElideRight, box.width() - _WARNING_MARGIN_PX
        )
        canvas.label(
            text, places_px, anchor=TOP_MIDDLE, priority=Priority.NOTICE, colour=canvas.palette.warning
        )


def _draw_through_probability(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the charts again, faintly, so that a danger can be seen where the survivor is likeliest to be."""
    if canvas.uncharted is None or not picture.has_smooth_map:
        return
    backdrop = _backdrop_for(canvas, picture)
    if backdrop:
        canvas.painter.setOpacity(_THROUGH_PROBABILITY)
        _paint(canvas.painter, picture.view, backdrop)


# They stand in for the land, and have its name so that every map that asks for the land has them too.
LAYER = Layer("land", ChartPicture, _draw, switch="charts")
THROUGH_PROBABILITY = Layer("land", ChartPicture, _draw_through_probability, switch="charts")
