"""What every figure on paper shares: colours that survive a black-and-white printer, and a canvas.

A point is a complex number, x + i·y in pixels, with y downward.
"""

from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from survsearch_gui.drawing.canvas import Canvas, Colour
from survsearch_gui.drawing.labels import MIDDLE, Anchor
from survsearch_gui.drawing.theme import PAPER
from survsearch_gui.pdf.fonts import printable

INK = replace(
    PAPER, text="#000000", faint="#4a4a4a", sea="#ffffff", window="#ffffff", land="#d6d2c6", second="#000000"
)


class PaperCanvas(Canvas):
    """A canvas in the colours for paper, which writes an empty box for a character that no font has."""

    is_printed = True

    def __init__(self, painter: QPainter) -> None:
        super().__init__(painter, INK)

    def text_box(
        self, text: str, at_px: complex, anchor: Anchor = MIDDLE, font: QFont | None = None
    ) -> QRectF:
        return super().text_box(printable(text), at_px, anchor, font)

    def text(
        self,
        text: str,
        at_px: complex,
        anchor: Anchor = MIDDLE,
        colour: Colour = "",
        *,
        backed: bool = False,
        font: QFont | None = None,
    ) -> QRectF:
        return super().text(printable(text), at_px, anchor, colour, backed=backed, font=font)


def round_numbered(span: range, cell_px: float, least_gap_px: float) -> list[int]:
    """Choose among some rows or columns those whose numbers from 1 are round, and are far enough apart."""
    round_steps = (1, 2, 5, 10, 20, 50, 100)
    step = next((step for step in round_steps if step * cell_px >= least_gap_px), len(span))
    return [index for index in span if (index + 1) % step == 0]
