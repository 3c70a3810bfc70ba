"""The sea with its depths, or the blank cells of a plain grid."""

from PySide6.QtGui import QColor

from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.picture import ChartPicture, Layer, Picture
from survsearch_gui.drawing.seabed import Seabed, draw_seabed, seabed_in

_PRINTED_PIXELS_PER_PX = 2  # enough for a smooth contour on paper


def _draw(canvas: Canvas, picture: Picture) -> None:
    """Fill the whole picture, and on a plain grid make the cells stand out from what is around them."""
    view = picture.view
    if isinstance(picture, ChartPicture):
        canvas.painter.fillRect(view.box, QColor(canvas.palette.sea))
        draw_seabed(canvas, picture.view, _seabed_of(canvas, picture))
    else:
        canvas.painter.fillRect(view.box, QColor(canvas.palette.window))
        canvas.painter.fillRect(view.grid_box, QColor(canvas.palette.base))


def _seabed_of(canvas: Canvas, picture: ChartPicture) -> Seabed | None:
    """Return the depths that the picture has ready, or else make some that are fine enough to print."""
    if picture.ready_seabed:
        return picture.ready_seabed()
    return seabed_in(picture.view, canvas.palette, _PRINTED_PIXELS_PER_PX)


LAYER = Layer("background", Picture, _draw)
