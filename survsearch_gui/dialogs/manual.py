"""The Help menu's windows: the manual, which is the project's own docs read offline, and About."""

import re
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser

from survsearch import __version__
from survsearch.reports.inputs import SOURCES
from survsearch.sea.atlas import ATLAS_NOTICE
from survsearch.sea.places import PLACES_NOTICE
from survsearch.sea.shorelines import COAST_NOTICE
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import row, tell
from survsearch_gui.widgets.style import GAP_PX

# The Markdown files of the docs, in the README's order, without the pages for maintainers.
# A name with a star stands for every file that it matches.
_PAGE_NAMES = (
    "guide",
    "starts",
    "starts/*",
    "chart",
    "own-charts",
    "tides",
    "conditions",
    "usual-winds",
    "our-waters",
    "orders/cards-and-log",
    "orders/reading-aloud",
    "briefing",
    "orders/passing-ships",
    "orders/zones",
    "what-helps",
    "editor",
    "orders/datum-searches",
    "orders/sweeps",
    "orders/near-land",
    "orders/best-water",
    "orders/sight",
    "orders/inspector",
    "method",
    "sources",
    "formats",
    "file-checks",
    "command-line",
    "install",
    "performance",
)

# The window fits a 1366 × 768 screen, and a picture fits beside the list of pages.
_WINDOW_WIDTH_PX = 1080
_WINDOW_HEIGHT_PX = 640
_MARGIN_PX = 6
_LIST_WIDTH_PX = 280
_MOST_PICTURE_WIDTH_PX = 720

# The pictures are of the light colours. At night they are shown through this, so as not to dazzle.
_NIGHT_VEIL = QColor(0, 0, 0, 170)


def _docs_folder() -> Path:
    """Find the docs. An installed wheel carries them in this package, and a checkout has them at its top."""
    package_folder = Path(__file__).parent.parent
    packed_docs = package_folder / "docs"
    if packed_docs.is_dir():
        return packed_docs
    return package_folder.parent / "docs"


def _title_of(markdown: str) -> str:
    """Return the heading on a page's first line."""
    first_line, _, _ = markdown.partition("\n")
    return first_line.lstrip("# ")


def _anchor_of(heading: str) -> str:
    """Return the name by which a link reaches a heading, as GitHub makes it.

    "A chart's diamonds" gives "a-charts-diamonds".
    """
    without_punctuation = re.sub(r"[^\w\- ]", "", heading.lower())
    return without_punctuation.replace(" ", "-")


class _Browser(QTextBrowser):
    """A view of one page, which takes the page's pictures from the docs' folder."""

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Return the picture that a page names, made smaller if it is too wide, and dimmed at night."""
        path = _docs_folder() / QUrl(name).path()
        image = QImage(str(path))
        width_px = min(image.width(), _MOST_PICTURE_WIDTH_PX)
        image = image.scaledToWidth(width_px, Qt.TransformationMode.SmoothTransformation)
        if colours().time_of_day == "night" and not image.isNull():
            with QPainter(image) as painter:
                painter.fillRect(image.rect(), _NIGHT_VEIL)
        return image

    def name_headings(self) -> None:
        """Make each heading of the page an anchor that a link can reach. Qt's Markdown reader makes none."""
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                anchor = QTextCharFormat()
                anchor.setAnchor(True)
                anchor.setAnchorNames([_anchor_of(block.text())])
                cursor = QTextCursor(block)
                cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(anchor)
            block = block.next()


class Manual(QDialog):
    """A window with the list of pages on the left, and the chosen page on the right."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state.window)
        self.setWindowTitle("SurvSearch manual")
        folder = _docs_folder()
        paths = [path for name in _PAGE_NAMES for path in sorted(folder.glob(f"{name}.md"))]
        self._page_names = [path.stem for path in paths]
        self._page_texts = [path.read_text(encoding="utf-8") for path in paths]

        self.pages = QListWidget()
        self.pages.setFixedWidth(_LIST_WIDTH_PX)
        self.pages.setWordWrap(True)
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.pages.setAccessibleName("Pages")
        self.pages.addItems([_title_of(text) for text in self._page_texts])
        self.pages.currentRowChanged.connect(self._turn_to)

        self.browser = _Browser(openLinks=False)
        self.browser.setAccessibleName("Manual")
        self.browser.document().setDocumentMargin(GAP_PX)
        self.browser.anchorClicked.connect(self._follow_link)

        self.pages.setCurrentRow(0)
        self.setLayout(row(self.pages, self.browser, margin=_MARGIN_PX))
        self.resize(_WINDOW_WIDTH_PX, _WINDOW_HEIGHT_PX)

    def changeEvent(self, event: QEvent) -> None:
        """Show the page again when the colours change, so that its pictures suit them."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            self._turn_to(self.pages.currentRow())

    def _turn_to(self, page_index: int) -> None:
        """Show a page from its top."""
        dialect = QTextDocument.MarkdownFeature.MarkdownDialectGitHub  # which has tables
        self.browser.clear()  # which forgets the pictures, since they may be of another colour scheme
        self.browser.document().setMarkdown(self._page_texts[page_index], dialect)
        self.browser.name_headings()
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)

    def _follow_link(self, link: QUrl) -> None:
        """Turn to the page that a link names, and to its heading if it names one after a "#".

        A link that names no page is to the page on show. A link to anything outside the manual does nothing.
        """
        if link.path():
            page_name = Path(link.path()).stem
            if page_name not in self._page_names:
                return
            self.pages.setCurrentRow(self._page_names.index(page_name))
        if link.hasFragment():
            self.browser.scrollToAnchor(link.fragment())


def show_help(state: AppState) -> None:
    """Bring the manual to the front. If it was opened before, it is still at the same page."""
    manual = state.window.findChild(Manual)
    if manual is None:
        manual = Manual(state)
    manual.show()
    manual.raise_()


def show_about(state: AppState) -> None:
    """Show the version, the published sources, and the notices of the coast and the place names."""
    paragraphs = [
        f"SurvSearch {__version__}. It never uses the network.",
        *SOURCES,
        COAST_NOTICE,
        PLACES_NOTICE,
        ATLAS_NOTICE,
    ]
    tell(state.window, "\n\n".join(paragraphs))
