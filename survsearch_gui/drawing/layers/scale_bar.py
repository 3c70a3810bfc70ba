"""The scale bar, above the notice of where the coast and the depths come from."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from survsearch.sea.shorelines import COAST_NOTICE
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of, point
from survsearch_gui.drawing.labels import BOTTOM_LEFT, MIDDLE_LEFT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.seabed import shows_depths

_DEPTHS_NOTICE = "Coast: GSHHG. Depths: ETOPO5, rough. Not for navigation."
_SHORT_NOTICE = "Not for navigation."

_LONGEST_PX = 130
_LONGEST_SHARE_OF_VIEW = 0.25
_ROUND_DIGITS = (1, 2, 5)
_ROUNDING = 1.001  # so that a length which just fits is not lost to a rounding error

_FOOT_OFFSET_PX = 8 - 8j  # from the bottom left corner to the bar's left end
_NOTICE_HEIGHT_PX = 14j
_NOTICE_OFFSET_PX = 4 + 2j
_BAR_HEIGHT_PX = 5
_LENGTH_OFFSET_PX = 3 - 3j  # from the bar's right end to its label
_LINE_PX = 1


def draw_scale_bar(canvas: Canvas, view: ChartViewport) -> None:
    """Draw a chequered bar of a round length in the bottom left corner, above the notice."""
    colour = canvas.palette.text
    start_px = place_of(view.box.bottomLeft()) + _FOOT_OFFSET_PX - _NOTICE_HEIGHT_PX
    _label_notice(canvas, view)

    longest_px = min(view.box.width() * _LONGEST_SHARE_OF_VIEW, _LONGEST_PX)
    length_nm = _rounded_down(longest_px / view.px_per_nm)
    end_px = start_px + length_nm * view.px_per_nm
    bar = QRectF(point(start_px - 1j * _BAR_HEIGHT_PX), point(end_px))
    canvas.painter.fillRect(bar, QColor(canvas.palette.base))

    # Each part is a round length too: a bar of 2 has four, and one of 1 or 5 has five.
    n_parts = 4 if f"{length_nm:e}".startswith("2") else 5
    part_px = bar.width() / n_parts
    for part in range(0, n_parts, 2):
        canvas.painter.fillRect(
            QRectF(bar.left() + part * part_px, bar.top(), part_px, bar.height()), QColor(colour)
        )
    canvas.rectangle(bar, colour, _LINE_PX)
    canvas.taken.append(bar)
    canvas.label(f"{length_nm:g} NM", [end_px + _LENGTH_OFFSET_PX], anchor=MIDDLE_LEFT, priority=Priority.KEY)


def _label_notice(canvas: Canvas, view: ChartViewport) -> None:
    """Queue the notice. A small map has a short one, which gives way to its keys."""
    notice = COAST_NOTICE
    if canvas.uncharted is not None and canvas.uncharted.isEmpty():
        notice = _SHORT_NOTICE  # the planner's own charts hide all of our coast and depths
    elif shows_depths(view):
        notice = _DEPTHS_NOTICE
    priority = Priority.KEY
    if canvas.text_box(notice, 0).width() + _NOTICE_OFFSET_PX.real > view.box.width():
        notice = _SHORT_NOTICE
        priority = Priority.AXIS
    canvas.corner_label(
        notice,
        view.box,
        corner=BOTTOM_LEFT,
        offset_px=_NOTICE_OFFSET_PX,
        priority=priority,
        colour=canvas.palette.faint,
    )


def _rounded_down(length: float) -> float:
    """Return the longest length within this one that is 1, 2 or 5 times a power of ten."""
    power = 10 ** math.floor(math.log10(length))
    return max(digit * power for digit in _ROUND_DIGITS if digit * power <= length * _ROUNDING)


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    draw_scale_bar(canvas, picture.view)


LAYER = Layer("scale bar", ChartPicture, _draw)
