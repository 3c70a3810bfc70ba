"""Where the survivor may be, as a smooth map with the outlines that hold 50 % and 90 % of the chance.

A place is coloured by its rank: the chance that is held by all likelier places. So a colour is that of the
outline through the place, and it means the same at every time, however far the cloud has spread.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from survsearch.search.belief import ChartBelief
from survsearch.search.probability_map import PaneMap
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, point, polyline
from survsearch_gui.drawing.labels import MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import Palette

OPACITY = 0.85
_OUTLINED_SHARES = (0.9, 0.5)
_LABEL_PLACES = 8  # how many places along an outline its label may try
# The colour fades out between these ranks, so that the map has no hard edge.
_FULL_UP_TO_RANK = 0.85
_CLEAR_FROM_RANK = 0.97
# Some PDF viewers would show a small image as blocks, so it is enlarged smoothly beforehand.
_ENLARGED_WIDTH_PX = 600
_MOST_ENLARGEMENT = 4


class _ColouredMap(NamedTuple):
    chances: PaneMap
    image: QImage


@lru_cache(maxsize=2)
def _coloured_maps(belief: ChartBelief, time_s: float, palette: Palette) -> list[_ColouredMap]:
    """Map each site at one time. They are remembered, since panning and dragging draw the same again."""
    return [_coloured(pane, palette) for pane in belief.map_at(time_s).panes]


def _coloured(chances: PaneMap, palette: Palette) -> _ColouredMap:
    strength = (_CLEAR_FROM_RANK - chances.rank) / (_CLEAR_FROM_RANK - _FULL_UP_TO_RANK)
    alpha = (255 * OPACITY * strength.clip(0, 1)).astype(np.uint8)
    rgba = np.dstack([palette.ramp_rgb(1 - chances.rank, "probability"), alpha])

    height, width = alpha.shape
    image = QImage(rgba.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()
    if width < _ENLARGED_WIDTH_PX:
        enlarged_width = min(_MOST_ENLARGEMENT * width, _ENLARGED_WIDTH_PX)
        image = image.scaledToWidth(enlarged_width, Qt.TransformationMode.SmoothTransformation)
    return _ColouredMap(chances, image)


def _draw_map(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the smooth map and its outlines, if the sea is coloured by probability."""
    if not (picture.allocation and picture.has_smooth_map):
        return
    canvas.painter.setOpacity(picture.results_opacity)
    canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    for coloured in _coloured_maps(picture.allocation.belief, picture.moment.timestamp(), canvas.palette):
        north_west_px, south_east_px = picture.view.nm_to_px(coloured.chances.corners_nm)
        canvas.painter.drawImage(QRectF(point(north_west_px), point(south_east_px)), coloured.image)
        _draw_outlines(canvas, picture.view, coloured.chances)


def _draw_outlines_over_cells(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the outlines alone, if the sea is coloured by something else."""
    if not picture.allocation or picture.has_smooth_map:
        return
    canvas.painter.setOpacity(picture.results_opacity)
    for coloured in _coloured_maps(picture.allocation.belief, picture.moment.timestamp(), canvas.palette):
        _draw_outlines(canvas, picture.view, coloured.chances)


def _draw_outlines(canvas: Canvas, view: ChartViewport, chances: PaneMap) -> None:
    """Draw each outline, with its share at the highest place on it that is free."""
    colour = canvas.palette.second
    for share in _OUTLINED_SHARES:
        segments_px = view.nm_to_px(chances.outline_nm(share))
        if not len(segments_px):
            continue
        canvas.stroke(polyline(segments_px, "pairs"), colour)

        starts_px = segments_px[:, 0]
        from_the_top_px = starts_px[starts_px.imag.argsort()]
        places_px = from_the_top_px[:: len(starts_px) // _LABEL_PLACES + 1]
        text = f"{100 * share:.0f} %"
        canvas.label(text, places_px.tolist(), anchor=MIDDLE, priority=Priority.CONTOUR, colour=colour)


LAYER = Layer("probability", ChartPicture, _draw_map)
OUTLINES_OVER_CELLS = Layer("probability outlines", ChartPicture, _draw_outlines_over_cells)
