"""The planner's own raster charts as a backdrop: a muted image of a view, for the plan to be drawn on.

All of this is slow, so the window calls it in a worker. The readers are imported only once there is a folder
of charts, and so they cost a planner who has none nothing.
"""

import math
import time
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainterPath

from survsearch.arrays import Bools
from survsearch.errors import Tick, no_tick
from survsearch_gui.drawing.canvas import ChartViewport, place_of
from survsearch_gui.drawing.theme import Palette
from survsearch_gui.settings import chart_index_file

if TYPE_CHECKING:
    from PIL.Image import Image

    from survsearch.rasters.library import Chart, Library

_SEARCH_AGAIN_AFTER_S = 60  # so that a stick that is plugged in later is found

# The shares of a chart's contrast and of its colour that are kept. They were chosen by eye.
_CONTRAST = 0.62
_HIGH_CONTRAST = 0.8
_COLOUR = 0.45
_NIGHT_CONTRAST = 0.42
_NIGHT_COLOUR = 0.16
_LUMA_OF_RGB = np.array([0.299, 0.587, 0.114])  # the usual weights for turning a picture grey

_WHITE = 255
_HALF_OPAQUE = 128
_MOST_CLIP_BOXES = 4000  # a clip of more is slow to paint through, so the cover is then found more coarsely


class Backdrop(NamedTuple):
    """The charts in one view."""

    view: ChartViewport
    image: QImage  # clear where there is no chart, and null if there is none at all
    uncharted: QPainterPath  # where there is no chart, in px from the top left of the view
    warnings: list[str]  # of charts in view that may be misplaced, or could not be read


class _Search(NamedTuple):
    """What was found in some folders, and when."""

    charts: "list[Chart]"
    ended_s: float


_searches: dict[tuple[Path, ...], _Search] = {}


@lru_cache(maxsize=1)
def _library(index_file: Path) -> "Library":
    from survsearch.rasters.library import Library

    return Library(index_file)


def search_for_charts(folders: tuple[Path, ...], tick: Tick = no_tick) -> "list[Chart]":
    """Look through some folders afresh, and describe every chart in them."""
    charts = _library(chart_index_file()).search(folders, tick)
    _searches[folders] = _Search(charts, time.monotonic())
    return charts


def _charts_in(folders: tuple[Path, ...], tick: Tick) -> "list[Chart]":
    """Return the charts in some folders, which are searched again only now and then."""
    search = _searches.get(folders)
    if search and time.monotonic() - search.ended_s < _SEARCH_AGAIN_AFTER_S:
        return search.charts
    return search_for_charts(folders, tick)


def backdrop_of(
    view: ChartViewport, palette: Palette, ratio: float, folders: tuple[Path, ...], tick: Tick = no_tick
) -> Backdrop:
    """Draw the charts from some folders that suit a view. `ratio` is the image's pixels to each px."""
    from survsearch.rasters.mosaic import View, draw_mosaic

    flat_view = View(
        view.grid.chart.projection,
        top_left_nm=complex(view.px_to_nm(place_of(view.box.topLeft()))),
        pixel_nm=1 / (view.px_per_nm * ratio),
        width=max(math.ceil(view.box.width() * ratio), 1),
        height=max(math.ceil(view.box.height() * ratio), 1),
        pixel_ratio=ratio,
    )
    mosaic = draw_mosaic(_charts_in(folders, tick), flat_view, tick)

    warnings = [f"{path.name} cannot be read: {cause}" for path, cause in mosaic.faults.items()]
    for chart in mosaic.drawn:
        if chart.description.doubt:
            warnings.append(f"{chart.path.name} may be out of place: {chart.description.doubt}")
    if not mosaic.drawn:
        return Backdrop(view, QImage(), QPainterPath(), warnings)

    pixels = _muted(mosaic.image, palette).tobytes()
    image = QImage(pixels, flat_view.width, flat_view.height, QImage.Format.Format_RGBA8888)
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    is_clear = np.asarray(mosaic.image.getchannel("A")) < _HALF_OPAQUE
    return Backdrop(view, image, _path_over(is_clear, 1 / ratio), warnings)


def _muted(chart: "Image", palette: Palette) -> "Image":
    """Fade a chart towards white. For the night, turn its paper dark and its ink dim, and keep its hues."""
    to_grey = np.tile(_LUMA_OF_RGB, (3, 1))
    to_hue = np.eye(3) - to_grey
    sea = QColor(palette.sea)
    if sea.lightness() < _WHITE / 2:
        matrix = _NIGHT_COLOUR * to_hue - _NIGHT_CONTRAST * to_grey
        black_becomes = np.array([sea.red(), sea.green(), sea.blue()]) + _NIGHT_CONTRAST * _WHITE
    else:
        contrast = _HIGH_CONTRAST if palette.is_high_contrast else _CONTRAST
        matrix = _COLOUR * to_hue + contrast * to_grey
        black_becomes = np.full(3, (1 - contrast) * _WHITE)

    muted = chart.convert("RGB").convert("RGB", tuple(np.column_stack([matrix, black_becomes]).ravel()))
    muted.putalpha(chart.getchannel("A"))
    return muted


def _path_over(is_inside: Bools, pixel_px: float) -> QPainterPath:
    """Return a path of boxes that covers the marked pixels of (rows, columns). Like rows share boxes."""
    is_new_row = np.append(True, (is_inside[1:] != is_inside[:-1]).any(axis=1))
    tops = np.flatnonzero(is_new_row)
    bottoms = np.append(tops[1:], len(is_inside))

    # Along each row, the edges alternately begin and end a run of marked pixels.
    bands, edges = np.nonzero(np.diff(is_inside[tops], axis=1, prepend=False, append=False))
    if len(edges) > 2 * _MOST_CLIP_BOXES:
        return _path_over(is_inside[::2, ::2], 2 * pixel_px)

    path = QPainterPath()
    for band, left, right in zip(bands[::2], edges[::2], edges[1::2], strict=True):
        height = bottoms[band] - tops[band]
        path.addRect(QRectF(*pixel_px * np.array([left, tops[band], right - left, height])))
    return path
