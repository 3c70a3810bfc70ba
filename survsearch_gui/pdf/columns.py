"""Columns of text on paper: how wide a table's are, and how their cells are aligned and coloured."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from survsearch_gui.pdf.fonts import printable
from survsearch_gui.pdf.lettering import draw_line, draw_line_at_right

_GAP_PX = 8  # between the texts of two columns
_GAP_AFTER_NUMBERS_PX = 16  # before words, which would otherwise seem to belong to the number
_SLACK_PX = 1  # or rounding could wrap a column's widest cell
_SHRINK = 0.95  # each step by which the widest column gives way
_MOST_SPARE_PX = 40  # a small table is not stretched across the page
_MOST_SPARE_FOR_NUMBERS_PX = 16  # and numbers stay close enough to be compared

_SWATCH_WIDTH_PX = 16
_SWATCH_HEIGHT_PX = 4
_SWATCH_ROOM_PX = 22  # with the gap after it


@dataclass(frozen=True)
class TableStyle:
    """What a table has besides plain text. Rows are counted from the first below the header."""

    number_columns: Collection[int] = ()  # they are set to the right, so that their decimals line up
    bold_columns: Collection[int] = ()
    is_full_width: bool = False  # it is stretched across the page, however little it holds
    has_equal_numbers: bool = False  # the columns of numbers all have one width
    shades: Mapping[tuple[int, int], QColor | None] = field(default_factory=dict)  # by row and column
    swatches: Mapping[int, QColor] = field(default_factory=dict)  # a short line before the text, by row

    @property
    def most_spare_px(self) -> float:
        """Return how much wider than its texts a column may be made."""
        if self.is_full_width:
            return math.inf
        return _MOST_SPARE_FOR_NUMBERS_PX if self.number_columns else _MOST_SPARE_PX

    def indent_px(self, column: int) -> float:
        """Return the room that is left before a column's text."""
        if column == 0 and self.swatches:
            return _SWATCH_ROOM_PX
        if column - 1 in self.number_columns and column not in self.number_columns:
            return _GAP_AFTER_NUMBERS_PX
        return 0


PLAIN_TABLE = TableStyle()


class Column(NamedTuple):
    """How one cell of a row is set."""

    width_px: float
    font: QFont
    indent_px: float = 0
    is_at_right: bool = False

    @property
    def text_width_px(self) -> float:
        return self.width_px - self.indent_px - _GAP_PX

    def draw_line(self, line: str, painter: QPainter, box: QRectF) -> None:
        """Write one line of a cell in a box that is as wide as the column."""
        if self.is_at_right:
            # Half of the gap is on each side, so that a shade reaches past its number.
            draw_line_at_right(line, self.font, painter, box.adjusted(0, 0, -_GAP_PX / 2, 0))
        else:
            draw_line(line, self.font, painter, box.adjusted(self.indent_px, 0, 0, 0))


def column_widths_px(
    rows: Sequence[Sequence[str]], plain: QFont, bold: QFont, style: TableStyle, room_px: float
) -> list[float]:
    """Make each column as wide as its widest cell. If the table is too wide, the widest give way.

    No word is broken, and so no position, while another column can still wrap between its words.
    """
    widths_px = []
    unbroken_px = []
    for column, (header, *texts) in enumerate(zip(*rows, strict=True)):
        font = bold if column in style.bold_columns else plain
        words = [word for text in texts for word in text.split()]
        around_px = style.indent_px(column) + _GAP_PX + _SLACK_PX
        widths_px.append(around_px + max(_widest_px([header], bold), _widest_px(texts, font)))
        unbroken_px.append(around_px + max(_widest_px(header.split(), bold), _widest_px(words, font)))

    if style.has_equal_numbers:
        widest_px = max(widths_px[column] for column in style.number_columns)
        for column in style.number_columns:
            widths_px[column] = widest_px

    while sum(widths_px) > room_px:
        columns = range(len(widths_px))
        can_wrap = [column for column in columns if _SHRINK * widths_px[column] >= unbroken_px[column]]
        widest = max(can_wrap or columns, key=lambda column: widths_px[column])
        widths_px[widest] *= _SHRINK

    spare_px = min((room_px - sum(widths_px)) / len(widths_px), style.most_spare_px)
    return [width_px + spare_px for width_px in widths_px]


def _widest_px(texts: Sequence[str], font: QFont) -> float:
    metrics = QFontMetricsF(font)
    return max((metrics.horizontalAdvance(printable(text)) for text in set(texts)), default=0)


def table_columns(widths_px: Sequence[float], plain: QFont, bold: QFont, style: TableStyle) -> list[Column]:
    """Return how each cell of a table's row is set."""
    columns = []
    for column, width_px in enumerate(widths_px):
        font = bold if column in style.bold_columns else plain
        columns.append(Column(width_px, font, style.indent_px(column), column in style.number_columns))
    return columns


def paint_row_colours(
    style: TableStyle, row: int, widths_px: Sequence[float], painter: QPainter, band: QRectF
) -> None:
    """Paint a row's swatch and shades, if it has any. `band` is the row's first line, across the page."""
    swatch = style.swatches.get(row)
    if swatch:
        top_px = band.center().y() - _SWATCH_HEIGHT_PX / 2
        painter.fillRect(QRectF(band.left(), top_px, _SWATCH_WIDTH_PX, _SWATCH_HEIGHT_PX), swatch)

    left_px = band.left()
    for column, width_px in enumerate(widths_px):
        shade = style.shades.get((row, column))
        if shade:
            painter.fillRect(QRectF(left_px, band.top(), width_px, band.height()), shade)
        left_px += width_px
