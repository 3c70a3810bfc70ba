"""The lines of latitude and longitude, labelled beside a graduated border on the left and the top."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from survsearch.arrays import Floats
from survsearch.notation.positions import format_coordinate
from survsearch.sea.projection import wrap_longitude
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of, point
from survsearch_gui.drawing.labels import MIDDLE_LEFT, TOP_MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import with_alpha

# Each round step between lines, in minutes of arc, with how many of the border's bars divide it evenly.
_BARS_OF_STEP = {
    0.1: 2,
    0.2: 2,
    0.5: 5,
    1: 5,
    2: 4,
    5: 5,
    10: 5,
    20: 4,
    30: 6,
    60: 6,
    120: 4,
    300: 5,
    600: 5,
    1800: 6,
    3600: 6,
}
# Meridians are further apart, since their labels stand side by side.
_LEAST_GAP_OF_MERIDIANS_PX = 110
_LEAST_GAP_OF_PARALLELS_PX = 80
_FEWEST_STEPS = 3  # so that even a small map has a line each way
_PROBES_ACROSS = 9  # the lines curve, so the view's extremes need not be at its corners
_POINTS_ALONG_A_LINE = 25
_OPACITY = 0.2
_BORDER_PX = 3
_LABEL_PLATE_OPACITY = 0.6


def draw_graticule(canvas: Canvas, view: ChartViewport) -> None:
    """Draw the lines at round degrees and minutes. There are none if the view reaches off the globe."""
    chart = view.grid.chart
    box = view.box
    shares = np.linspace(0, 1, _PROBES_ACROSS)
    probes_px = place_of(box.topLeft()) + shares * box.width() + 1j * shares[:, None] * box.height()
    latitude, longitude = chart.projection.locate(view.px_to_nm(probes_px))
    if not np.isfinite(latitude).all():
        return
    longitude = wrap_longitude(longitude, chart.longitude)

    _draw_parallels(canvas, view, latitude, longitude)
    _draw_meridians(canvas, view, latitude, longitude)


def _draw_parallels(canvas: Canvas, view: ChartViewport, latitude: Floats, longitude: Floats) -> None:
    """Draw lines of latitude over the range of some positions, each labelled where it meets the left side."""
    colour = canvas.palette.faint
    left_px = view.box.left() + _BORDER_PX + 1
    along = np.linspace(longitude.min(), longitude.max(), _POINTS_ALONG_A_LINE)
    step_minutes = _round_step_minutes(latitude, view.box.height() / _LEAST_GAP_OF_PARALLELS_PX)
    _draw_border(canvas, view.box, latitude[:, 0], step_minutes, along_px=1j * view.box.height())

    for degrees, text in _round_degrees(latitude, "latitude", step_minutes).items():
        line_px = view.degrees_to_px(np.full_like(along, degrees), along)
        canvas.line(line_px, with_alpha(colour, _OPACITY))
        at_px = complex(left_px, np.interp(left_px, line_px.real, line_px.imag))
        canvas.label(
            text, [at_px], anchor=MIDDLE_LEFT, priority=Priority.AXIS, colour=colour, plate=_plate(canvas)
        )


def _draw_meridians(canvas: Canvas, view: ChartViewport, latitude: Floats, longitude: Floats) -> None:
    """Draw lines of longitude over the range of some positions, each labelled where it meets the top."""
    colour = canvas.palette.faint
    top_px = view.box.top() + _BORDER_PX + 1
    southward = np.linspace(latitude.max(), latitude.min(), _POINTS_ALONG_A_LINE)
    step_minutes = _round_step_minutes(longitude, view.box.width() / _LEAST_GAP_OF_MERIDIANS_PX)
    _draw_border(canvas, view.box, longitude[0], step_minutes, along_px=view.box.width())

    for degrees, text in _round_degrees(longitude, "longitude", step_minutes).items():
        line_px = view.degrees_to_px(southward, np.full_like(southward, degrees))
        canvas.line(line_px, with_alpha(colour, _OPACITY))
        at_px = complex(np.interp(top_px, line_px.imag, line_px.real), top_px)
        canvas.label(
            text, [at_px], anchor=TOP_MIDDLE, priority=Priority.AXIS, colour=colour, plate=_plate(canvas)
        )


def _plate(canvas: Canvas) -> QColor:
    return with_alpha(canvas.palette.sea, _LABEL_PLATE_OPACITY)


def _draw_border(
    canvas: Canvas, box: QRectF, degrees: Floats, step_minutes: float, along_px: complex
) -> None:
    """Draw light and dark bars along the side that runs from a box's top left corner by `along_px`.

    `degrees`, (probes,), are the latitudes or longitudes at even steps along that side.
    """
    shares = np.linspace(0, 1, len(degrees))
    if degrees[0] > degrees[-1]:
        degrees = degrees[::-1]
        shares = shares[::-1]
    if (np.diff(degrees) <= 0).any():
        return  # near a pole, a side may cross the same line twice

    bar_deg = step_minutes / 60 / _BARS_OF_STEP[step_minutes]
    numbers = np.arange(math.floor(degrees[0] / bar_deg), math.ceil(degrees[-1] / bar_deg) + 1)
    joints_px = place_of(box.topLeft()) + along_px * np.interp(numbers * bar_deg, degrees, shares)
    inward_px = _BORDER_PX * (1 + 1j - along_px / abs(along_px))
    for number, (start_px, end_px) in zip(numbers, pairwise(joints_px), strict=False):
        colour = canvas.palette.line if number % 2 else canvas.palette.base
        canvas.painter.fillRect(
            QRectF(point(start_px), point(end_px + inward_px)).normalized(), QColor(colour)
        )


def _round_step_minutes(degrees: Floats, most_lines: float) -> float:
    """Choose the least round step that covers some latitudes or longitudes with at most so many lines."""
    least_step_minutes = 60 * np.ptp(degrees) / max(most_lines, _FEWEST_STEPS)
    wide_enough = [step for step in _BARS_OF_STEP if step >= least_step_minutes]
    return min(wide_enough, default=max(_BARS_OF_STEP))


def _round_degrees(degrees: Floats, axis: str, step_minutes: float) -> dict[float, str]:
    """Return each multiple of a step in the range of some latitudes or longitudes, with its label."""
    decimals = 1 if step_minutes < 1 else 0

    step_deg = step_minutes / 60
    values = step_deg * np.arange(math.ceil(degrees.min() / step_deg), degrees.max() / step_deg)
    return {value: format_coordinate(value, axis, decimals) for value in values}


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    draw_graticule(canvas, picture.view)


LAYER = Layer("graticule", ChartPicture, _draw)
