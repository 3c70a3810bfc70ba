"""One line of plain text that gives way when there is no room for it."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from survsearch_gui.widgets.style import BODY_TEXT, scaled_font


class ElidedText(QWidget):
    """Text that is cut short with "…" if it must be. Whoever holds it should give it whole in a tool tip."""

    def __init__(
        self,
        size: float = BODY_TEXT,
        *,
        bold: bool = False,
        cut: Qt.TextElideMode = Qt.TextElideMode.ElideRight,
    ) -> None:
        super().__init__()
        self.setFont(scaled_font(self.font(), size, bold=bold))
        self.text = ""
        self._colour = ""
        self._cut = cut

    def say(self, text: str, colour: str) -> None:
        """Change the text and its colour. Line breaks are shown as spaces."""
        one_line = " ".join(text.splitlines())
        if one_line != self.text:
            self.text = one_line
            self.updateGeometry()
        self._colour = colour
        self.update()

    def sizeHint(self) -> QSize:
        """Ask for room for the whole text. Its width is rounded, so it gets one more pixel."""
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text) + 1, metrics.height())

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the text on the baseline of the usual font, so that several sizes line up in a row."""
        usual = QFontMetrics(QApplication.font())
        baseline_px = (self.height() + usual.ascent() - usual.descent()) // 2
        shown = self.fontMetrics().elidedText(self.text, self._cut, self.width())
        with QPainter(self) as painter:
            painter.setPen(QColor(self._colour))
            painter.drawText(0, baseline_px, shown)
