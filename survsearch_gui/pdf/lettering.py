"""Text on paper: the breaking of lines, and right-to-left names."""

import re

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from survsearch_gui.pdf.fonts import printable

_BASELINE_SHARE = 0.75  # of the way down a line's box, which leaves room for the tails of letters
_UTF16_UNIT_BYTES = 2

# A word, with a sign before it and a unit after it, since "> 99 %" is misread if a line ends inside it.
_UNBROKEN_WORDS = re.compile(r"(?:[<>±] )?\S+(?: (?:%|NM|kn|ft|°C)(?!\w)\S*)?")

_RIGHT_TO_LEFT_WORD = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]+"  # Hebrew, Arabic and their neighbours
_RIGHT_TO_LEFT_WORDS = re.compile(f"{_RIGHT_TO_LEFT_WORD}(?: {_RIGHT_TO_LEFT_WORD})*")
_LEFT_TO_RIGHT_MARK = "\u200e"


def wrapped(text: str, font: QFont, width_px: float) -> list[str]:
    """Break a text into printable lines that fit a width. An empty text is one empty line."""
    metrics = QFontMetricsF(font)
    lines = []
    for paragraph in printable(text).splitlines() or [""]:
        # Most texts are short cells, which are quicker to measure than to lay out.
        if metrics.horizontalAdvance(paragraph) <= width_px:
            lines.append(paragraph)
        else:
            lines += _lines_of_whole_words(paragraph, font, width_px)
    return lines


def _lines_of_whole_words(paragraph: str, font: QFont, width_px: float) -> list[str]:
    """Break a paragraph at its spaces. Qt would also break it at the hyphens and the slash of a position."""
    metrics = QFontMetricsF(font)
    lines = [""]
    for word in _UNBROKEN_WORDS.findall(paragraph):
        longer = f"{lines[-1]} {word}".lstrip()
        if metrics.horizontalAdvance(longer) <= width_px:
            lines[-1] = longer
        elif metrics.horizontalAdvance(word) <= width_px:
            lines.append(word)
        else:
            lines[-1:] = _broken_lines(longer, font, width_px)
    return lines


def _broken_lines(paragraph: str, font: QFont, width_px: float) -> list[str]:
    """Have Qt break a text with a word that is wider than a line, as in a script that has no spaces."""
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout = QTextLayout(paragraph, font)
    layout.setTextOption(option)

    # Qt counts UTF-16 units where Python counts characters, and an emoji is two of the former.
    encoded = paragraph.encode("utf-16-le", "replace")
    lines = []
    layout.beginLayout()
    line = layout.createLine()
    while line.isValid():
        line.setLineWidth(width_px)
        start = _UTF16_UNIT_BYTES * line.textStart()
        end = start + _UTF16_UNIT_BYTES * line.textLength()
        lines.append(encoded[start:end].decode("utf-16-le", "replace").strip())
        line = layout.createLine()
    layout.endLayout()
    return lines


def draw_line(line: str, font: QFont, painter: QPainter, box: QRectF) -> None:
    """Write one line in black, from the left of a box."""
    painter.setFont(font)
    painter.setPen(QColor("black"))
    baseline_px = box.top() + _BASELINE_SHARE * box.height()
    painter.drawText(QPointF(box.left(), baseline_px), _left_to_right(line))


def draw_line_at_right(line: str, font: QFont, painter: QPainter, box: QRectF) -> None:
    """Write one line in black, so that it ends at the right of a box."""
    width_px = QFontMetricsF(font).horizontalAdvance(line)
    draw_line(line, font, painter, QRectF(box.right() - width_px, box.top(), width_px, box.height()))


def _left_to_right(line: str) -> str:
    """Keep an Arabic or Hebrew name from turning round the figures that follow it, or the whole line.

    An invisible left-to-right mark goes after each such name, and another at the start of the line.
    """
    marked, n_names = _RIGHT_TO_LEFT_WORDS.subn(rf"\g<0>{_LEFT_TO_RIGHT_MARK}", line)
    if not n_names:
        return line
    return _LEFT_TO_RIGHT_MARK + marked
