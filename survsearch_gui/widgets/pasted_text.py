"""An entry into which a message is pasted."""

from PySide6.QtWidgets import QPlainTextEdit

from survsearch.errors import InputError
from survsearch_gui.widgets.entries import Entry

_LINES_SHOWN = 4  # a longer text scrolls, which leaves room for what was understood
_FRAME_PX = 12  # room for the box's border and margins


class PastedText(Entry[str]):
    """Some lines of plain text, which must not be blank. Tab goes on to the next entry."""

    def __init__(self, hint: str) -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True, placeholderText=hint)
        super().__init__(self.box)
        self.box.setFixedHeight(_LINES_SHOWN * self.fontMetrics().lineSpacing() + _FRAME_PX)
        self.box.textChanged.connect(self.edited)

    def load(self, value: str) -> None:
        self.box.blockSignals(True)
        self.box.setPlainText(value)
        self.box.blockSignals(False)

    def value(self) -> str:
        if self.is_blank():
            raise InputError("it is needed")
        return self.box.toPlainText()

    def is_blank(self) -> bool:
        return not self.box.toPlainText().strip()
