"""The drawing of one event on the log's time line.

    Tue 15 Sep, UTC ─────────────────────────
    09:10  (✕)  Nothing found in A-1: …
            │   Ruled out 34 %
            │   Entry 2, made 15 Sep 09:14 UTC

All text is drawn as plain text, so nothing that a user typed is read as markup.
"""

from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtSvg import QSvgRenderer

from survsearch.notation.numbers import shortened
from survsearch.reports.log_events import INCIDENT, PRESENT, EventWords
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.style import (
    FOCUS_RING_PX,
    GAP_PX,
    ICON_PX,
    LINE_PX,
    SMALL_GAP_PX,
    SMALL_TEXT,
    TIGHT_GAP_PX,
    scaled_font,
)

# Each mark's lines, as an SVG path inside a circle that fills a square of side 24.
_SYMBOLS = {
    INCIDENT: "M12 6v7M12 17.5v.1",
    PRESENT: "M10 8l5 4-5 4z",
    "now": "M12 7v5l4 2",  # the entry that sets the clock
    "issue": "M6.5 12h11M13 7.5l4.5 4.5-4.5 4.5",
    "nothing-found": "M8 8l8 8M16 8l-8 8",
    "weather": "M6 10q3-3 6 0t6 0M6 15q3-3 6 0t6 0",
    "buoy": "M7 17h10M10 17V6l6 3-6 3",
    "sighting": "M5 12q7-8 14 0-7 8-14 0M12 12v.1",
    "debris": "M12 6.5l5.5 5.5-5.5 5.5-5.5-5.5z",
    "alert": "M12 16v.1M9 12.5q3-3 6 0M6.5 9.5q5.5-5 11 0",
    "start": "M12 7v10M7 12h10",
    "found": "M7 12.5l3.5 3.5 6.5-7",
    "note": "M8 8h8M8 12h8M8 16h4",
    "sitrep": "M6.5 8h11v8h-11zM6.5 8l5.5 5 5.5-5",
    "retract": "M10 6.5l-3 3 3 3M7 9.5h6a3.5 3.5 0 0 1 0 7h-2",
}
_FILLED_MARKS = (INCIDENT, PRESENT, "found")  # the three that a reader looks for first

# An assumption: enough for any entry but a long note, which would hide its neighbours. Its tip has it whole.
_MOST_CHARACTERS = 600
_UNLIMITED_PX = 100_000


class _Paragraph(NamedTuple):
    """One of the texts beside the rail."""

    text: str
    font: QFont
    colour: str


class EventPainter:
    """Measures and draws one event, in a row of a given width."""

    def __init__(self, words: EventWords, font: QFont, width_px: int) -> None:
        self._words = words
        self._width_px = width_px
        self._small_font = scaled_font(font, SMALL_TEXT)
        self._heading_font = scaled_font(font, SMALL_TEXT, bold=True)
        self._line_px = QFontMetrics(font).height()
        self._paragraphs = _paragraphs_of(words, font)

        clock_px = QFontMetrics(self._heading_font).horizontalAdvance("00:00")
        self._rail_x_px = SMALL_GAP_PX + clock_px + SMALL_GAP_PX + ICON_PX // 2
        self._text_x_px = self._rail_x_px + ICON_PX // 2 + GAP_PX
        self._text_width_px = max(width_px - self._text_x_px - SMALL_GAP_PX, ICON_PX)
        self._heading_px = self._line_px + GAP_PX if words.day else 0

    def height_px(self) -> int:
        """Return the height that the row needs."""
        texts_px = sum(self._height_of(paragraph) + TIGHT_GAP_PX for paragraph in self._paragraphs)
        return self._heading_px + texts_px + 2 * SMALL_GAP_PX

    def paint(self, painter: QPainter, height_px: int, *, is_selected: bool, is_last: bool) -> None:
        """Draw the row, whose top left corner is the painter's origin."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._words.day:
            self._paint_heading(painter)
        body = QRect(0, self._heading_px, self._width_px, height_px - self._heading_px)
        if is_selected:
            painter.fillRect(body, QColor(colours().selected))
            painter.fillRect(0, body.top(), FOCUS_RING_PX, body.height(), QColor(colours().accent))
        self._paint_rail(painter, body, is_last=is_last)

        top_px = body.top() + SMALL_GAP_PX
        for paragraph in self._paragraphs:
            paragraph_px = self._height_of(paragraph)
            painter.setFont(paragraph.font)
            painter.setPen(QColor(paragraph.colour))
            box = QRectF(self._text_x_px, top_px, self._text_width_px, paragraph_px)
            painter.drawText(box, _wrapping(paragraph, self._text_width_px), paragraph.text)
            top_px += paragraph_px + TIGHT_GAP_PX

    def _height_of(self, paragraph: _Paragraph) -> int:
        room = QRect(0, 0, self._text_width_px, _UNLIMITED_PX)
        wrapping = _wrapping(paragraph, self._text_width_px)
        return QFontMetrics(paragraph.font).boundingRect(room, wrapping, paragraph.text).height()

    def _paint_heading(self, painter: QPainter) -> None:
        """Draw the day on a band across the row."""
        band = QRect(0, 0, self._width_px, self._heading_px)
        painter.fillRect(band, QColor(colours().hover))
        painter.setFont(self._heading_font)
        painter.setPen(QColor(colours().text))
        box = band.adjusted(SMALL_GAP_PX, 0, -SMALL_GAP_PX, 0)
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, self._words.day)
        painter.setFont(self._small_font)
        painter.setPen(QColor(colours().faint))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, "UTC")

    def _paint_rail(self, painter: QPainter, body: QRect, *, is_last: bool) -> None:
        """Draw this row's length of the rail, with the event's mark on it and its time beside it."""
        palette = colours()
        words = self._words
        mark_y_px = body.top() + SMALL_GAP_PX + self._line_px / 2
        from_y_px = mark_y_px if words.mark == INCIDENT else body.top()
        to_y_px = mark_y_px if is_last else body.top() + body.height()
        painter.setPen(QPen(QColor(palette.line), LINE_PX))
        painter.drawLine(QPointF(self._rail_x_px, from_y_px), QPointF(self._rail_x_px, to_y_px))

        colour = _colour_of_mark(words)
        box = QRectF(0, 0, ICON_PX, ICON_PX)
        box.moveCenter(QPointF(self._rail_x_px, mark_y_px))
        _mark(words.mark, colour, palette.base).render(painter, box)

        painter.setFont(self._heading_font)
        painter.setPen(QColor(palette.faint if words.is_retracted else palette.text))
        clock_box = QRect(SMALL_GAP_PX, body.top() + SMALL_GAP_PX, self._rail_x_px, self._line_px)
        painter.drawText(clock_box, Qt.AlignmentFlag.AlignVCenter, words.clock)


def _wrapping(paragraph: _Paragraph, width_px: int) -> int:
    """Return Qt's flag to break lines between words or, if one word is too wide for that, anywhere."""
    metrics = QFontMetrics(paragraph.font)
    if any(metrics.horizontalAdvance(word) > width_px for word in paragraph.text.split()):
        return Qt.TextFlag.TextWrapAnywhere.value
    return Qt.TextFlag.TextWordWrap.value


def _paragraphs_of(words: EventWords, font: QFont) -> list[_Paragraph]:
    """Give each of an event's texts its font and colour. A retracted entry is faint and struck through."""
    palette = colours()
    text_font = QFont(font)
    text_font.setStrikeOut(words.is_retracted)
    text_font.setBold(words.mark == PRESENT)
    text_colour = palette.faint if words.is_retracted else palette.text

    small_font = scaled_font(font, SMALL_TEXT)
    paragraphs = [
        _Paragraph(shortened(words.text, _MOST_CHARACTERS), text_font, text_colour),
        _Paragraph(words.effect, small_font, palette.accent),
        _Paragraph(words.footnote, small_font, palette.faint),
    ]
    return [paragraph for paragraph in paragraphs if paragraph.text]


def _colour_of_mark(words: EventWords) -> str:
    """Return one colour for orders and searches, another for news, and grey for mere records."""
    palette = colours()
    if words.is_retracted or words.mark in ("now", "note", "sitrep", "retract"):
        return palette.faint
    if words.mark in (PRESENT, "issue", "nothing-found"):
        return palette.accent
    if words.mark == INCIDENT:
        return palette.warning
    if words.mark == "found":
        return palette.good
    return palette.second


@cache
def _mark(name: str, colour: str, ground: str) -> QSvgRenderer:
    """Return a mark, ready to draw: its symbol in a circle."""
    fill = ground
    ink = colour
    if name in _FILLED_MARKS:
        fill = colour
        ink = ground
    svg = (
        f'<svg viewBox="0 0 24 24"><circle cx="12" cy="12" r="11" fill="{fill}" stroke="{colour}" '
        f'stroke-width="1.5"/><path d="{_SYMBOLS[name]}" fill="none" stroke="{ink}" stroke-width="2" '
        'stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    return QSvgRenderer(QByteArray(svg.encode()))
