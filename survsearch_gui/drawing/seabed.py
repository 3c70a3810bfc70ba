"""The depths under a chart: a quiet tint that grows with depth, and a few labelled contours.

They tell a planner where they are, and must not invite navigation. So there are no soundings, no shoal
contours, and nothing at a zoom finer than the data. Water with no depth on record is plain sea: only the
coast says what is land.

Making a `Seabed` is too slow for the window's thread. So the screen makes it in the background with the
land, and the animation makes it once for all its frames.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from survsearch.arrays import Points
from survsearch.errors import Tick, no_tick
from survsearch.sea.contours import zero_contour
from survsearch.sea.projection import wrap_longitude
from survsearch.sea.smooth_depths import SmoothDepths, smooth_depths
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of, point, polyline
from survsearch_gui.drawing.labels import MIDDLE, Priority
from survsearch_gui.drawing.theme import Palette, with_alpha

# The data have a point every 5 NM. An assumption: with fewer than six across it, a view shows only guesswork.
_NARROWEST_VIEW_NM = 30
_NODES_ACROSS = 220  # at which the depth is worked out: enough for smooth contours on a whole screen

# The tint grows with the logarithm of depth between these, so that the shelf and the ocean both show relief.
_UNTINTED_DEPTH_M = 15
_FULLY_TINTED_DEPTH_M = 5000
# These are assumptions, which trade the relief against the probability that must read over it.
_FULL_TINT_OPACITY = 0.17
_CONTOUR_OPACITY = 0.25
_CONTOUR_PX = 1.1  # Qt draws a thinner line segment by segment, which leaves it beaded

_CONTOURS_M = (50, 100, 200, 500, 1000, 2000, 3000, 4000, 5000, 6000)
_WIDE_VIEW_CONTOURS_M = (200, 2000, 4000)  # the edge of the shelf, and two for the ocean
_WIDE_VIEW_NM = 400  # in a wider view, all the contours would crowd together on the slopes
_LEAST_KNOWN_SHARE = 0.9  # a contour stops short of a coast, where the data are at their worst
_FEWEST_LABELLED_SEGMENTS = 25  # a shorter contour would be hidden by its own label
_LABEL_PLATE_OPACITY = 0.7  # enough to read it across its own contour
_LABEL_PLACES = 12  # how many places along a contour its label may try
_LABEL_INSET_SHARE = 0.1  # of the view's shorter side: its edges are left to the graticule and the keys


class Contour(NamedTuple):
    """A contour that is long enough to be labelled."""

    depth_m: int
    label_places: Points  # on the grid, best first, (places,)


class Seabed(NamedTuple):
    """An image of the depths, and the view that it was drawn for."""

    view: ChartViewport
    image: QImage
    contours: list[Contour]


def _longer_side_nm(view: ChartViewport) -> float:
    return max(view.box.width(), view.box.height()) / view.px_per_nm


def shows_depths(view: ChartViewport) -> bool:
    """Return whether a view is wide enough for the data."""
    return _longer_side_nm(view) >= _NARROWEST_VIEW_NM


def seabed_in(view: ChartViewport, palette: Palette, ratio: float, tick: Tick = no_tick) -> Seabed | None:
    """Draw the sea and its depths, with `ratio` pixels to each px. Return None if the view can have none."""
    box = view.box
    if box.isEmpty() or not shows_depths(view):
        return None

    step_px = max(box.width(), box.height()) / _NODES_ACROSS
    columns = np.arange(math.ceil(box.width() / step_px) + 1)
    rows = np.arange(math.ceil(box.height() / step_px) + 1)
    corner_px = place_of(box.topLeft())
    nodes_px = corner_px + step_px * (columns + 1j * rows[:, None])
    latitude, longitude = view.grid.chart.projection.locate(view.px_to_nm(nodes_px))
    if not np.isfinite(latitude).all():
        return None  # the view reaches off the globe
    depths = smooth_depths(latitude, wrap_longitude(longitude, view.grid.chart.longitude))

    image = QImage((box.size() * ratio).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(palette.sea))
    contours = []
    with QPainter(image) as painter:
        painter.translate(-box.topLeft())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        half_step_px = step_px * (0.5 + 0.5j)  # each node is in the middle of its pixel of the tint
        tinted = QRectF(point(corner_px - half_step_px), point(nodes_px[-1, -1] + half_step_px))
        painter.drawImage(tinted, _tint(depths, palette))

        canvas = Canvas(painter, palette)
        colour = with_alpha(palette.accent, _CONTOUR_OPACITY)
        for depth_m in _contour_depths_m(view):
            tick(0.5)  # the share that is done is not known, but this lets the work be cancelled
            segments_px = corner_px + step_px * _contour_segments(depths, depth_m)
            canvas.stroke(polyline(segments_px, "pairs"), colour, _CONTOUR_PX)
            if len(segments_px) >= _FEWEST_LABELLED_SEGMENTS:
                contours.append(Contour(depth_m, view.to_grid(_label_places_px(box, segments_px[:, 0]))))
    return Seabed(view, image, contours)


def _tint(depths: SmoothDepths, palette: Palette) -> QImage:
    """Return an image with a pixel for each node, which is clear where no depth is known."""
    depth_m = depths.depth_m.clip(_UNTINTED_DEPTH_M, _FULLY_TINTED_DEPTH_M)
    strength = np.log(depth_m / _UNTINTED_DEPTH_M) / math.log(_FULLY_TINTED_DEPTH_M / _UNTINTED_DEPTH_M)

    height, width = depth_m.shape
    colour = QColor(palette.accent)
    rgba = np.empty((height, width, 4), np.uint8)
    rgba[..., :3] = (colour.red(), colour.green(), colour.blue())
    rgba[..., 3] = 255 * _FULL_TINT_OPACITY * strength * depths.known_share
    return QImage(rgba.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()


def _contour_depths_m(view: ChartViewport) -> tuple[int, ...]:
    if _longer_side_nm(view) > _WIDE_VIEW_NM:
        return _WIDE_VIEW_CONTOURS_M
    return _CONTOURS_M


def _contour_segments(depths: SmoothDepths, depth_m: int) -> Points:
    """Return one contour in open water, as column + i·row among the nodes, (segments, 2)."""
    # Depths are whole metres, and a plain at the contour's very depth would be outlined in rounding errors.
    segments = zero_contour(depths.depth_m - (depth_m - 0.5))
    starts = segments[:, 0]
    known_share = depths.known_share[starts.imag.astype(int), starts.real.astype(int)]
    return segments[known_share >= _LEAST_KNOWN_SHARE]


def _label_places_px(box: QRectF, points_px: Points) -> Points:
    """Choose some points of a contour, the farthest from the middle first, since the plan is drawn there."""
    inset_px = _LABEL_INSET_SHARE * min(box.width(), box.height())
    from_middle_px = points_px - place_of(box.center())
    is_clear_of_sides = np.abs(from_middle_px.real) < box.width() / 2 - inset_px
    is_clear_of_ends = np.abs(from_middle_px.imag) < box.height() / 2 - inset_px
    farthest_first = np.argsort(-np.abs(from_middle_px))
    chosen = farthest_first[(is_clear_of_sides & is_clear_of_ends)[farthest_first]]
    return points_px[chosen[:: len(chosen) // _LABEL_PLACES + 1]]


def draw_seabed(canvas: Canvas, view: ChartViewport, seabed: Seabed | None) -> None:
    """Draw some depths, stretched to this view if they were made for another, and queue their labels."""
    if seabed is None or not shows_depths(view):
        return
    made_for = seabed.view
    top_left = made_for.to_grid(place_of(made_for.box.topLeft()))
    bottom_right = made_for.to_grid(place_of(made_for.box.bottomRight()))
    canvas.painter.drawImage(view.cells_box(top_left, bottom_right - top_left), seabed.image)

    font = canvas.font_of(canvas.font.pixelSize())
    font.setItalic(True)  # as a chart writes what is under water
    for contour in seabed.contours:
        canvas.label(
            f"{contour.depth_m} m",
            _clear_of_own_charts(canvas, view.to_px(contour.label_places)),
            anchor=MIDDLE,
            priority=Priority.DEPTH,
            colour=canvas.palette.faint,
            plate=with_alpha(canvas.palette.sea, _LABEL_PLATE_OPACITY),
            font=font,
        )


def _clear_of_own_charts(canvas: Canvas, places_px: Points) -> Iterator[complex]:
    """Yield the places that none of the planner's own charts covers.

    It must stay a generator: labels are placed last, and only then is it known where those charts lie.
    """
    for at_px in places_px.tolist():
        if canvas.uncharted is None or canvas.uncharted.contains(point(at_px)):
            yield at_px
