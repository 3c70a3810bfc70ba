"""The cells, coloured by the chosen quantity. During playback each period's colours blend into the next."""

import math

import numpy as np
from PySide6.QtGui import QImage

from survsearch_gui.drawing.canvas import Canvas, Viewport
from survsearch_gui.drawing.heat import Heat
from survsearch_gui.drawing.picture import ChartPicture, Layer, Picture
from survsearch_gui.drawing.theme import Palette

_OPACITY_ON_CHART = 0.85  # so that the coast shows through
_ENLARGED_SIDE_PX = 500


def _draw(canvas: Canvas, picture: Picture) -> None:
    heat = picture.heat
    if heat is None:
        return
    opacity = _OPACITY_ON_CHART if isinstance(picture, ChartPicture) else 1
    canvas.painter.setOpacity(opacity * picture.results_opacity)
    for pane in heat.frames[picture.period].panes:
        _draw_pane(canvas, picture, heat, picture.view.onto(pane))


def _draw_pane(canvas: Canvas, picture: Picture, heat: Heat, view: Viewport) -> None:
    """Colour the cells of one pane of the period's frame, which is the view's grid."""
    # Two periods can be blended cell by cell only if they have the same cells.
    earlier = math.floor(picture.period_reached)
    later = math.ceil(picture.period_reached)
    if earlier != later and heat.frames[earlier] is heat.frames[later]:
        earlier_rgba = _visible_rgba(view, heat, earlier, canvas.palette).astype(np.float32)
        later_rgba = _visible_rgba(view, heat, later, canvas.palette)
        blend = earlier_rgba + (picture.period_reached - earlier) * (later_rgba - earlier_rgba)
        rgba = blend.round().astype(np.uint8)
    else:
        rgba = _visible_rgba(view, heat, picture.period, canvas.palette)
    _draw_cells(canvas, view, rgba)


def _visible_rgba(view: Viewport, heat: Heat, period: int, palette: Palette) -> np.ndarray:
    """Return the colours of the cells in view, as (rows, columns, 4) bytes. A clear cell is all 0."""
    cells, values = heat.coloured_on(view.grid, period)
    rgba = np.zeros((view.grid.n_cells, 4), np.uint8)
    rgba[cells, :3] = palette.ramp_rgb(heat.shares(values), heat.ramp)
    rgba[cells, 3] = 255

    rows, columns = view.visible_cells()
    by_row = rgba.reshape(view.grid.rows, view.grid.columns, 4)
    return by_row[rows.start : rows.stop, columns.start : columns.stop]


def _draw_cells(canvas: Canvas, view: Viewport, rgba: np.ndarray) -> None:
    """Draw the cells in view as one image, enlarged first since a PDF's viewer would blur a small one."""
    rows, columns = view.visible_cells()
    if not rows or not columns:
        return
    times = max(_ENLARGED_SIDE_PX // max(len(rows), len(columns)), 1)
    pixels = rgba.tobytes()  # which must outlive the image that is made on it
    image = QImage(pixels, len(columns), len(rows), QImage.Format.Format_RGBA8888_Premultiplied)
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    image = image.scaled(times * len(columns), times * len(rows))

    box = view.cells_box(complex(columns.start, rows.start), complex(len(columns), len(rows)))
    canvas.painter.drawImage(box, image)


LAYER = Layer("cell colours", Picture, _draw)
