"""The land, as an image that is clear over water.

Drawing a coast is too slow for the window's thread. So the screen has `land_image` made in the background,
and the animation makes it once for all its frames. Only the PDF waits for it here.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath

from survsearch.arrays import Bools, Points
from survsearch.errors import Tick, no_tick
from survsearch.sea.projection import Projection
from survsearch.sea.shorelines import box_around, outlines_in
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, polyline
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import Palette, with_alpha

_PRINTED_PIXELS_PER_PX = 2.5  # which prints at 240 dots an inch
_NM_PER_DEGREE = 60
_DETAILS_PER_REACH = 1400  # about the pixels across a screen, since nothing finer could be seen
_LEAST_REACH_SHARE = 0.85  # of the view's longer side: enough for its corners, once its centre is rounded
_CENTRE_STEPS_PER_REACH = 4
_BEYOND_THE_EDGE_PX = 9  # a shore outside the view is pressed onto a frame this far out, where it is not seen
_SHORE_OPACITY = 0.8


class _Shores(NamedTuple):
    """Some rings of coast, one after another."""

    points_nm: Points  # (points,)
    is_last: Bools  # whether each point ends its ring, (points,)
    is_water: bool  # whether they enclose lakes


def land_image(view: ChartViewport, palette: Palette, ratio: float, tick: Tick = no_tick) -> QImage:
    """Draw the land in a view, with as much detail as its scale can show. `ratio` is pixels to each px."""
    image = QImage((view.box.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)

    with QPainter(image) as painter:
        painter.translate(-view.box.topLeft())
        canvas = Canvas(painter, palette)
        for shores in _shores_in(view):
            tick(0.5)  # the share that is done is not known, but this lets the work be cancelled
            path = _path_of(shores, view)
            if shores.is_water:
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
            painter.fillPath(path, QColor(palette.land))
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            canvas.stroke(path, with_alpha(palette.faint, _SHORE_OPACITY), 1 / ratio)
    return image


def _shores_in(view: ChartViewport) -> list[_Shores]:
    """Return the shores in and around a view, in the order to paint them."""
    # The reach and the centre are rounded, so that a small pan or zoom finds the same shores in the cache.
    longer_side_nm = max(view.box.width(), view.box.height()) / view.px_per_nm
    reach_nm = 2 ** math.ceil(math.log2(longer_side_nm * _LEAST_REACH_SHARE))
    step_nm = reach_nm / _CENTRE_STEPS_PER_REACH
    centre_nm = complex(np.round(view.grid.chart.from_grid(view.centre) / step_nm)) * step_nm
    return _shores_around(view.grid.chart.projection, centre_nm, reach_nm)


@lru_cache(maxsize=12)
def _shores_around(projection: Projection, centre_nm: complex, reach_nm: float) -> list[_Shores]:
    """Load the shores within reach of a point, and put them on the flat chart."""
    latitude, longitude = projection.locate(centre_nm)
    if not math.isfinite(latitude):
        return []
    detail_deg = reach_nm / _NM_PER_DEGREE / _DETAILS_PER_REACH
    outlines = outlines_in(box_around(latitude, longitude, reach_nm), detail_deg)
    return [
        _Shores(projection.flatten(places.imag, places.real), is_last, is_water)
        for places, is_last, is_water in outlines
    ]


def _path_of(shores: _Shores, view: ChartViewport) -> QPainterPath:
    """Return some shores in pixels."""
    points_px = np.nan_to_num(view.nm_to_px(shores.points_nm))
    x = points_px.real.clip(view.box.left() - _BEYOND_THE_EDGE_PX, view.box.right() + _BEYOND_THE_EDGE_PX)
    y = points_px.imag.clip(view.box.top() - _BEYOND_THE_EDGE_PX, view.box.bottom() + _BEYOND_THE_EDGE_PX)
    points_px = x + 1j * y

    # Points that share a pixel add nothing but time. Both ends of each ring are always kept.
    is_in_new_pixel = np.diff(points_px.round(), prepend=np.nan) != 0
    is_first = np.roll(shores.is_last, 1)
    kept = is_in_new_pixel | is_first | shores.is_last
    return polyline(points_px[kept], ~shores.is_last[kept])


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the coast that the picture has ready, or else make one that is fine enough to print."""
    if canvas.uncharted is not None:  # the planner's own charts have their own land
        if canvas.uncharted.isEmpty():
            return
        canvas.painter.setClipPath(canvas.uncharted, Qt.ClipOperation.IntersectClip)

    if picture.draw_land:
        picture.draw_land()
    else:
        image = land_image(picture.view, canvas.palette, _PRINTED_PIXELS_PER_PX)
        canvas.painter.drawImage(picture.view.box, image)


LAYER = Layer("land", ChartPicture, _draw)
