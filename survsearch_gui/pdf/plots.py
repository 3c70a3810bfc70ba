"""The plan's plots, in black and grey so that they survive any printer.

A point on the page is a complex number, x + i·y in pixels, with y downward.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from survsearch.arrays import Points
from survsearch.reports.graph import Graph, Series, round_ticks
from survsearch_gui.drawing.canvas import Canvas, place_of, point, polyline
from survsearch_gui.drawing.labels import (
    BOTTOM_LEFT,
    BOTTOM_MIDDLE,
    MIDDLE_LEFT,
    MIDDLE_RIGHT,
    TOP_LEFT,
    TOP_MIDDLE,
)
from survsearch_gui.pdf.ink import PaperCanvas
from survsearch_gui.pdf.sizes import SMALL_PX
from survsearch_gui.pdf.story import Story

_PLOT_HEIGHT_PX = 140
# Left, top, right and bottom. They hold the axes' numbers and the key.
_MARGINS_PX = QMarginsF(44, 22, 50, 35)

_HALF_A_STEP = 0.5  # the room beyond the first and the last x, for half of a bar
_HEADROOM = 1.08  # the top of the y axis, as a multiple of the largest value
_LEAST_TOP = 1e-12  # a plot that stays under this is flat, and gets an axis up to 1
_MOST_TICK_STEPS = 6

_DASHES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_SERIES_LINE_PX = 1.5
_AXIS_LINE_PX = 0.8
_GRID_LINE_PX = 0.5
_GRID_COLOUR = "#dddddd"
_BAR_COLOUR = "#c4c4c4"
_BAND_COLOUR = "#ececec"
_BAR_SHARE_OF_STEP = 0.8
_LONE_POINT_REACH_PX = 6  # a series of one point is a dash that reaches this far to each side
_X_LABEL_OFFSET_PX = 6j  # clear of the lowest number on the y axis
_LINE_LABEL_OFFSET_PX = 2 - 3j  # from the foot of a vertical line

# The key follows the title, with a sample and a name for each series.
_KEY_OFFSET_PX = 8 + 7j  # from the top right of the title to the left end of the first sample
_SAMPLE_WIDTH_PX = 22
_SAMPLE_BAR_WIDTH_PX = 14
_SAMPLE_BAR_HEIGHT_PX = 8
_SAMPLE_TO_NAME_PX = 2
_NAME_TO_SAMPLE_PX = 10


@dataclass(frozen=True)
class _Axes:
    """The range of values that a plot shows, and the frame on the page that they fill."""

    frame: QRectF
    left: float
    right: float
    low: float
    high: float

    def to_px(self, x: ArrayLike, y: ArrayLike) -> Points:
        """Return the points on the page for some values. `x` and `y` are broadcast together."""
        across = (np.asarray(x) - self.left) / (self.right - self.left)
        up = (np.asarray(y) - self.low) / (self.high - self.low)
        return place_of(self.frame.bottomLeft()) + across * self.frame.width() - 1j * up * self.frame.height()

    def point_px(self, x: float, y: float) -> complex:
        """Return the point on the page for one pair of values."""
        return complex(self.to_px(x, y))


def add_plots(story: Story, graphs: Iterable[Graph]) -> None:
    """Add plots under one heading, each as wide as the page."""
    story.heading("The plan over time")
    for graph in graphs:
        story.figures(_PLOT_HEIGHT_PX, partial(_draw_plot, graph))
        if graph.caption:
            story.keep_with_next()
            story.text(graph.caption, SMALL_PX)


def _draw_plot(graph: Graph, painter: QPainter, box: QRectF) -> None:
    """Draw a whole plot in a box, from the back to the front."""
    canvas = PaperCanvas(painter)
    axes = _axes_for(graph, box.marginsRemoved(_MARGINS_PX))

    _draw_band(canvas, axes, graph)
    _draw_spread(canvas, axes, graph)
    _draw_y_ticks(canvas, axes, graph)
    _draw_x_ticks(canvas, axes, graph)
    canvas.text(graph.x_name, complex(axes.frame.center().x(), box.bottom()), BOTTOM_MIDDLE)
    _draw_key(canvas, box, graph)

    for series in graph.series:
        _draw_series(canvas, axes, series)

    both_axes_px = axes.to_px([axes.left, axes.left, axes.right], [axes.high, axes.low, axes.low])
    canvas.line(both_axes_px, "black", _AXIS_LINE_PX)
    _draw_vertical_line(canvas, axes, graph)


def _axes_for(graph: Graph, frame: QRectF) -> _Axes:
    """Choose axes that hold every series, and a y of 0."""
    x = np.concatenate([series.x for series in graph.series])
    y = np.concatenate([series.y for series in graph.series])
    return _Axes(
        frame,
        left=x.min() - _HALF_A_STEP,
        right=x.max() + _HALF_A_STEP,
        low=min(y.min(), 0),
        high=_HEADROOM * y.max() if y.max() > _LEAST_TOP else 1.0,
    )


def _draw_band(canvas: Canvas, axes: _Axes, graph: Graph) -> None:
    """Shade the graph's band, if it has one."""
    if graph.band:
        top_left_px = axes.point_px(graph.band.left, axes.high)
        bottom_right_px = axes.point_px(graph.band.right, axes.low)
        canvas.painter.fillRect(QRectF(point(top_left_px), point(bottom_right_px)), QColor(_BAND_COLOUR))


def _draw_spread(canvas: Canvas, axes: _Axes, graph: Graph) -> None:
    """Shade the room between two of the graph's lines, if it asks for that."""
    if graph.spread:
        canvas.painter.fillPath(polyline(axes.to_px(*graph.spread.outline())), QColor(_BAND_COLOUR))


def _draw_y_ticks(canvas: Canvas, axes: _Axes, graph: Graph) -> None:
    """Draw the grid lines with their numbers on the left, and the numbers of any axis on the right."""
    for value, label in round_ticks(axes.low, axes.high, _MOST_TICK_STEPS).items():
        canvas.line(axes.to_px([axes.left, axes.right], value), _GRID_COLOUR, _GRID_LINE_PX)
        canvas.text(label, axes.point_px(axes.left, value), MIDDLE_RIGHT)

    if scale := graph.right_scale:
        for value, label in round_ticks(axes.low * scale, axes.high * scale, _MOST_TICK_STEPS).items():
            canvas.text(label, axes.point_px(axes.right, value / scale), MIDDLE_LEFT)


def _draw_x_ticks(canvas: Canvas, axes: _Axes, graph: Graph) -> None:
    """Write the graph's own labels under the x axis, or else whole numbers."""
    labels = graph.x_ticks
    if not labels:
        labels = round_ticks(axes.left, axes.right, _MOST_TICK_STEPS, least_step=1)
    for x, text in labels.items():
        canvas.text(text, axes.point_px(x, axes.low) + _X_LABEL_OFFSET_PX, TOP_MIDDLE)


def _draw_key(canvas: Canvas, box: QRectF, graph: Graph) -> None:
    """Write the title along the top, followed by a sample and the name of each series."""
    title_box = canvas.text(f"{graph.title}:", place_of(box.topLeft()), TOP_LEFT)
    sample_px = place_of(title_box.topRight()) + _KEY_OFFSET_PX
    for series in graph.series:
        _draw_sample(canvas, series, sample_px)
        name_px = sample_px + _SAMPLE_WIDTH_PX + _SAMPLE_TO_NAME_PX
        name_box = canvas.text(series.name, name_px, MIDDLE_LEFT)
        sample_px = complex(name_box.right() + _NAME_TO_SAMPLE_PX, sample_px.imag)
    if graph.band:
        canvas.text(f"Shaded: {graph.band.name.lower()}", sample_px, MIDDLE_LEFT)


def _draw_sample(canvas: Canvas, series: Series, left_px: complex) -> None:
    """Draw a short piece of a series for the key. `left_px` is the middle of its left edge."""
    if series.style == "bars":
        top_px = left_px + complex(_SAMPLE_WIDTH_PX / 2, -_SAMPLE_BAR_HEIGHT_PX / 2)
        _draw_bar(canvas, top_px, _SAMPLE_BAR_WIDTH_PX, _SAMPLE_BAR_HEIGHT_PX)
    else:
        _draw_curve(canvas, series, np.array([left_px, left_px + _SAMPLE_WIDTH_PX]))


def _draw_series(canvas: Canvas, axes: _Axes, series: Series) -> None:
    """Draw a series as bars that stand on the x axis, or as a line."""
    points_px = axes.to_px(*series.outline())
    if series.style == "bars":
        width_px = _BAR_SHARE_OF_STEP * axes.frame.width() / (axes.right - axes.left)
        for top_px in points_px:
            _draw_bar(canvas, top_px, width_px, axes.frame.bottom() - top_px.imag)
    elif len(points_px) == 1:
        _draw_curve(canvas, series, points_px + np.array([-_LONE_POINT_REACH_PX, _LONE_POINT_REACH_PX]))
    else:
        _draw_curve(canvas, series, points_px)


def _draw_bar(canvas: Canvas, top_px: complex, width_px: float, height_px: float) -> None:
    """Draw one bar, given the middle of its top edge."""
    bar = QRectF(top_px.real - width_px / 2, top_px.imag, width_px, height_px)
    canvas.painter.fillRect(bar, QColor(_BAR_COLOUR))


def _draw_curve(canvas: Canvas, series: Series, points_px: Points) -> None:
    """Draw a line through some points, (points,), with the dashes of a series."""
    pen = QPen(QColor("black"), _SERIES_LINE_PX, _DASHES[series.style])
    canvas.painter.strokePath(polyline(points_px), pen)


def _draw_vertical_line(canvas: Canvas, axes: _Axes, graph: Graph) -> None:
    """Draw the graph's labelled line, unless it lies left of the plot, as T* = 0 does."""
    line = graph.mark
    if not line or line.x < axes.left:
        return
    canvas.line(axes.to_px(line.x, [axes.low, axes.high]), "black", _AXIS_LINE_PX)
    label_px = axes.point_px(line.x, axes.low) + _LINE_LABEL_OFFSET_PX
    canvas.text(line.label, label_px, BOTTOM_LEFT, backed=True)
