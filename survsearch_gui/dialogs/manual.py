"""The manual, read offline."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser

from survsearch import __version__
from survsearch.reports.inputs import SOURCES
from survsearch.sea.places import PLACES_NOTICE
from survsearch.sea.shorelines import COAST_NOTICE
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import row, tell

_PAGES = ("guide", "editor", "method", "sources", "formats", "command-line", "install", "performance")
_PICTURE_WIDTH_PX = 720


def _folder() -> Path:
    """A wheel carries the docs in this package, and a checkout has them at its top."""
    packed = Path(__file__).parents[1] / "docs"
    return packed if packed.is_dir() else Path(__file__).parents[2] / "docs"


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        image = QImage(str(_folder() / QUrl(name).path()))
        width_px = min(image.width(), _PICTURE_WIDTH_PX)
        return image.scaledToWidth(width_px, Qt.TransformationMode.SmoothTransformation)


class Manual(QDialog):
    def __init__(self, state: AppState) -> None:
        super().__init__(state.window)
        self.setWindowTitle("SurvSearch manual")
        self._texts = [(_folder() / f"{page}.md").read_text(encoding="utf-8") for page in _PAGES]
        self.pages, self.browser = QListWidget(), _Browser(openLinks=False)
        self.pages.setMaximumWidth(200)
        self.pages.setAccessibleName("Pages")
        self.browser.setAccessibleName("Manual")
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.pages.currentRowChanged.connect(self._turn_to)
        self.browser.anchorClicked.connect(self._follow)
        self.pages.setCurrentRow(0)
        self.setLayout(row(self.pages, self.browser, margin=6))
        self.resize(1000, 640)

    def _turn_to(self, page: int) -> None:
        dialect = QTextDocument.MarkdownFeature.MarkdownDialectGitHub
        self.browser.document().setMarkdown(self._texts[page], dialect)
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)

    def _follow(self, link: QUrl) -> None:
        if (page := Path(link.path()).stem) in _PAGES:
            self.pages.setCurrentRow(_PAGES.index(page))


def show_help(state: AppState) -> None:
    manual = state.window.findChild(Manual) or Manual(state)
    manual.show()
    manual.raise_()


def show_about(state: AppState) -> None:
    paragraphs = [
        f"SurvSearch {__version__}. It never uses the network.",
        *SOURCES,
        COAST_NOTICE,
        PLACES_NOTICE,
    ]
    tell(state.window, "\n\n".join(paragraphs))
