"""A story: titles, paragraphs, tables and figures, one under another in a column of some width.

A story only turns what it is given into blocks. It knows nothing of pages: `blocks.paginated` breaks it.
"""

from collections.abc import Iterable, Sequence
from functools import cache, partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from survsearch.reports.paper import Line
from survsearch_gui.pdf.blocks import Block, Item, Paint, height_of, placed
from survsearch_gui.pdf.columns import (
    PLAIN_TABLE,
    Column,
    TableStyle,
    column_widths_px,
    paint_row_colours,
    table_columns,
)
from survsearch_gui.pdf.fonts import paper_font
from survsearch_gui.pdf.lettering import wrapped
from survsearch_gui.pdf.sizes import (
    BODY_PX,
    GAP_PX,
    HEADING_RULE_PX,
    LARGE_GAP_PX,
    LARGE_PX,
    LINE_SPACING,
    MEDIUM_PX,
    ROW_RULE_COLOUR,
    ROW_RULE_PX,
    SMALL_GAP_PX,
    SMALL_PX,
    TIGHT_GAP_PX,
    TITLE_PX,
    TITLE_RULE_PX,
)

# A page breaks no nearer than this to either end of a paragraph or a table.
_LINES_KEPT_TOGETHER = 3
_ROWS_KEPT_TOGETHER = 4

_USUAL_LABEL_WIDTH_PX = 165
_WARNING_BAR_PX = 4


class Story:
    """A column that is filled from top to bottom."""

    def __init__(self, width_px: float, characters_used: set[str]) -> None:
        """Start empty. Each character that is added goes into `characters_used`, to be checked for a font."""
        self.width_px = width_px
        self.blocks: list[Block] = []
        self.characters_used = characters_used
        self._font = cache(paper_font)

    @property
    def height_px(self) -> float:
        """Return the height so far, with no figure stretched."""
        return height_of(self.blocks)

    def narrower(self, width_px: float) -> "Story":
        """Start another story, which is to be set beside something in this one."""
        return Story(width_px, self.characters_used)

    def gap(self, height_px: float = GAP_PX) -> None:
        """Leave at least this much space, except at the top of a page."""
        if self.blocks:
            last = self.blocks[-1]
            last.gap_after_px = max(last.gap_after_px, height_px)

    def keep_with_next(self) -> None:
        """Allow no page break between what was added last and what is added next."""
        self.blocks[-1].keeps_with_next = True

    def title(self, text: str) -> None:
        """Add the large line that opens a page, over a heavy rule."""
        self._ruled_line(text, TITLE_PX, TITLE_RULE_PX)
        self.gap()

    def heading(self, text: str, size_px: int = LARGE_PX) -> None:
        """Add a ruled heading, which stays on the page of what follows it."""
        self.gap(GAP_PX + TIGHT_GAP_PX)
        self._ruled_line(text, size_px, HEADING_RULE_PX)
        self.gap(SMALL_GAP_PX)

    def _ruled_line(self, text: str, size_px: int, rule_px: float) -> None:
        lines = self._row([text], [Column(self.width_px, self._font(size_px, bold=True))])
        for line in lines:
            line.keeps_with_next = True
        _rule_under(lines[-1], self.width_px, rule_px, "black")

    def text(self, text: str, size_px: int = BODY_PX, *, bold: bool = False) -> None:
        """Add a paragraph. An empty one takes no room."""
        if text:
            self._row([text], [Column(self.width_px, self._font(size_px, bold=bold))])
            self.gap(SMALL_GAP_PX)

    def warning(self, text: str) -> None:
        """Add a paragraph in bold, with a black bar down its left side."""
        font = self._font(MEDIUM_PX, bold=True)
        for line in self._row([text], [Column(self.width_px, font, indent_px=_WARNING_BAR_PX + GAP_PX)]):
            line.items.append(Item(partial(_fill, "black"), QRectF(0, 0, _WARNING_BAR_PX, line.height_px)))
        self.gap(SMALL_GAP_PX)

    def labelled_lines(
        self,
        lines: Iterable[Line],
        label_width_px: float = _USUAL_LABEL_WIDTH_PX,
        size_px: int = SMALL_PX,
        *,
        stresses_text: bool = False,
        gap_px: float = TIGHT_GAP_PX,
    ) -> None:
        """Add lines in two columns. Each label is in bold or, with `stresses_text`, the text beside it."""
        columns = [
            Column(label_width_px, self._font(size_px, bold=not stresses_text)),
            Column(self.width_px - label_width_px, self._font(size_px, bold=stresses_text)),
        ]
        for line in lines:
            self._row([line.label, line.text], columns)
            self.gap(gap_px)

    def figure_width_px(self, n_across: int) -> float:
        """Return the width of each of so many things side by side."""
        return (self.width_px + LARGE_GAP_PX) / n_across - LARGE_GAP_PX

    def figures(
        self, height_px: float, *paints: Paint, n_across: int | None = None, most_height_px: float = 0
    ) -> None:
        """Add figures side by side. They share the width, or each takes one of `n_across` places.

        They grow towards `most_height_px` if their page has room to spare.
        """
        width_px = self.figure_width_px(n_across or len(paints))
        block = Block(height_px, gap_after_px=GAP_PX, stretch_px=max(most_height_px - height_px, 0))
        for place, paint in enumerate(paints):
            box = QRectF(place * (width_px + LARGE_GAP_PX), 0, width_px, height_px)
            block.items.append(Item(paint, box, stretches=True))
        self.blocks.append(block)

    def side_by_side(self, stories: Sequence["Story"]) -> None:
        """Add some short stories in a row, from the left."""
        block = Block(max(story.height_px for story in stories), gap_after_px=GAP_PX)
        left_px = 0.0
        for story in stories:
            block.items += placed(story.blocks, QRectF(left_px, 0, story.width_px, 0))
            left_px += story.width_px + LARGE_GAP_PX
        self.blocks.append(block)

    def figure_beside(self, story: "Story", paint: Paint, height_px: float, most_height_px: float) -> None:
        """Add a short story, and to its right a figure that is at least as tall, and may grow."""
        self.side_by_side([story])
        block = self.blocks[-1]
        block.height_px = max(block.height_px, height_px)
        block.stretch_px = max(most_height_px - block.height_px, 0)

        left_px = story.width_px + LARGE_GAP_PX
        box = QRectF(left_px, 0, self.width_px - left_px, block.height_px)
        block.items.append(Item(paint, box, stretches=True))

    def table(
        self, rows: Sequence[Sequence[str]], size_px: int = MEDIUM_PX, *, style: TableStyle = PLAIN_TABLE
    ) -> None:
        """Add a table. Its header is the first row, and is repeated on each further page."""
        plain = self._font(size_px)
        bold = self._font(size_px, bold=True)
        widths_px = column_widths_px(rows, plain, bold, style, self.width_px)
        body_columns = table_columns(widths_px, plain, bold, style)

        header = self._row(rows[0], table_columns(widths_px, bold, bold, style))
        for line in header:
            line.keeps_with_next = True
        _rule_under(header[-1], sum(widths_px), HEADING_RULE_PX, "black")

        body_rows = rows[1:]
        for number, texts in enumerate(body_rows):
            lines = self._row(texts, body_columns)
            for line in lines:
                line.header = header
            lines[-1].keeps_with_next = _is_near_an_end(number, len(body_rows), _ROWS_KEPT_TOGETHER)
            _rule_under(lines[-1], sum(widths_px), ROW_RULE_PX, ROW_RULE_COLOUR)

            # The colours go under the texts.
            band = QRectF(0, 0, self.width_px, lines[0].height_px)
            lines[0].items.insert(0, Item(partial(paint_row_colours, style, number, widths_px), band))
        self.gap()

    def _row(self, texts: Sequence[str], columns: Sequence[Column]) -> list[Block]:
        """Add texts side by side, and return their blocks. Each line is one, so a long text can run on."""
        self.characters_used.update(*texts)
        lines_by_column = [
            wrapped(text, column.font, column.text_width_px)
            for text, column in zip(texts, columns, strict=True)
        ]
        n_lines = max(len(lines) for lines in lines_by_column)
        line_px = LINE_SPACING * max(column.font.pixelSize() for column in columns)

        blocks = []
        for number in range(n_lines):
            block = Block(line_px, keeps_with_next=_is_near_an_end(number, n_lines, _LINES_KEPT_TOGETHER))
            left_px = 0.0
            for lines, column in zip(lines_by_column, columns, strict=True):
                if number < len(lines):
                    box = QRectF(left_px, 0, column.width_px, line_px)
                    block.items.append(Item(partial(column.draw_line, lines[number]), box))
                left_px += column.width_px
            blocks.append(block)
        self.blocks += blocks
        return blocks


def _is_near_an_end(index: int, count: int, least_together: int) -> bool:
    """Tell whether a break after one of some lines or rows would leave too few on either side of it."""
    n_before = index + 1
    n_after = count - n_before
    return n_after > 0 and min(n_before, n_after) < least_together


def _rule_under(block: Block, width_px: float, weight_px: float, colour: str) -> None:
    """Make a block a little taller, and draw a line along its foot."""
    block.height_px += TIGHT_GAP_PX + weight_px
    box = QRectF(0, block.height_px - weight_px - TIGHT_GAP_PX / 2, width_px, weight_px)
    block.items.append(Item(partial(_fill, colour), box))


def _fill(colour: str, painter: QPainter, box: QRectF) -> None:
    painter.fillRect(box, QColor(colour))
