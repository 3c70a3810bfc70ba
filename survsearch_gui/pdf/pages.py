"""A document of numbered pages, each with its footer, for a PDF or a printer.

Laying out and painting are separate steps. Laying out only notes what goes in which box, so that the number
of pages is known before the first footer is painted, and the same pages can go to a PDF or to a printer.
Lengths are in pixels of a 96th of an inch.
"""

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from survsearch import __version__
from survsearch.errors import InputError, Tick, no_tick
from survsearch.reports.exercise import EXERCISE, EXERCISE_BANNER
from survsearch_gui.pdf.blocks import Item, paginated, placed
from survsearch_gui.pdf.fonts import has_no_font, paper_font, printable
from survsearch_gui.pdf.lettering import draw_line, draw_line_at_right
from survsearch_gui.pdf.sizes import BODY_PX, FINE_PX, GAP_PX, LARGE_PX, LINE_SPACING
from survsearch_gui.pdf.story import Story

_PIXELS_PER_INCH = 96
_SIDE_MARGIN_PX = 48
_TOP_MARGIN_PX = 46
_BOTTOM_MARGIN_PX = 74  # it holds the footer's two lines
_BANNER_FROM_EDGE_PX = 24  # a quarter of an inch, since printers leave the very edge blank
_PAGE_NUMBER_WIDTH_PX = 90

_MOST_CHARACTERS_WARNED_OF = 40


class Pages:
    """A document that is made of stories, each of which begins a new page."""

    def __init__(self, title: str, footer: str, paper: str, *, is_exercise: bool) -> None:
        """Start with no pages. `paper` is "a4" or "letter"."""
        if not QFontDatabase.families():
            raise InputError(
                "this computer has no fonts, so the PDF would be blank. On Debian, run: "
                "sudo apt install fonts-dejavu-core"
            )
        size_id = QPageSize.PageSizeId.Letter if paper == "letter" else QPageSize.PageSizeId.A4
        self.size = QPageSize(size_id)
        self._sheet = QRectF(self.size.rectPixels(_PIXELS_PER_INCH))
        self.body = self._sheet.adjusted(
            _SIDE_MARGIN_PX, _TOP_MARGIN_PX, -_SIDE_MARGIN_PX, -_BOTTOM_MARGIN_PX
        )

        self._title = title
        self._footer = footer
        self._is_exercise = is_exercise
        self._pages: list[list[Item]] = []
        self.characters_used = {*title, *footer}

    def new_story(self) -> Story:
        """Return an empty story as wide as a page. It is in the document only once it is added."""
        return Story(self.body.width(), self.characters_used)

    def add(self, story: Story) -> None:
        """Set a story on as many new pages as it needs."""
        for blocks in paginated(story.blocks, self.body.height()):
            self._pages.append(placed(blocks, self.body))

    def font_warnings(self) -> list[str]:
        """Warn of the characters that no font has."""
        missing = sorted(filter(has_no_font, self.characters_used))
        if not missing:
            return []
        listed = " ".join(missing[:_MOST_CHARACTERS_WARNED_OF])
        return [
            f"No font on this computer has these characters, so they print as boxes: {listed}. "
            "Install a font for them, or write the name in other letters."
        ]

    def as_pdf(self, tick: Tick = no_tick) -> bytes:
        """Paint all the pages into a PDF file's content."""
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(_PIXELS_PER_INCH)
        writer.setPageSize(self.size)
        writer.setPageMargins(QMarginsF())
        writer.setTitle(f"{EXERCISE}: {self._title}" if self._is_exercise else self._title)
        writer.setCreator(f"SurvSearch {__version__}")
        self.paint_on(writer, tick)
        return bytes(buffer.data().data())

    def paint_on(self, device: QPagedPaintDevice, tick: Tick = no_tick) -> None:
        """Paint the pages that a printer or a PDF writer asks for, scaled to fit its own."""
        # A device that has no range of pages gives 0 for both ends.
        n_pages = len(self._pages)
        first = device.pageRanges().firstPage() or 1
        last = device.pageRanges().lastPage() or n_pages
        scale = min(device.width() / self._sheet.width(), device.height() / self._sheet.height())

        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.setFont(paper_font(BODY_PX))
            for number in range(first, min(last, n_pages) + 1):
                if number > first:
                    device.newPage()
                self._paint_page(painter, number, tick)

    def _paint_page(self, painter: QPainter, number: int, tick: Tick) -> None:
        """Paint the page that has this number, counted from 1."""
        for item in self._pages[number - 1]:
            tick(number / len(self._pages))
            painter.save()
            item.paint(painter, item.box)
            painter.restore()
        self._paint_footer(painter, number)
        if self._is_exercise:
            self._paint_exercise_banners(painter)

    def _paint_footer(self, painter: QPainter, number: int) -> None:
        """Write the title, the footer's text and the page's number, so that a loose page can be placed."""
        font = paper_font(FINE_PX)
        line_px = LINE_SPACING * FINE_PX
        first_line = QRectF(self.body.left(), self.body.bottom() + GAP_PX, self.body.width(), line_px)
        second_line = first_line.translated(0, line_px)

        draw_line(_within_one_line(self._title, first_line.width()), font, painter, first_line)
        room_px = second_line.width() - _PAGE_NUMBER_WIDTH_PX
        draw_line(_within_one_line(self._footer, room_px), font, painter, second_line)
        draw_line_at_right(f"Page {number} of {len(self._pages)}", font, painter, second_line)

    def _paint_exercise_banners(self, painter: QPainter) -> None:
        """Mark the head and the foot of a page. Both are in the margins, so they move nothing."""
        box = self._sheet.adjusted(0, _BANNER_FROM_EDGE_PX, 0, -_BANNER_FROM_EDGE_PX)
        painter.setFont(paper_font(LARGE_PX, bold=True))
        painter.setPen(QColor("black"))
        for edge in (Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom):
            painter.drawText(box, Qt.AlignmentFlag.AlignHCenter | edge, EXERCISE_BANNER)


def _within_one_line(text: str, width_px: float) -> str:
    """Fit a text into a line of the footer. One that is too long for it is whole on the first page."""
    one_line = printable(" ".join(text.split()))
    return QFontMetricsF(paper_font(FINE_PX)).elidedText(one_line, Qt.TextElideMode.ElideRight, width_px)
