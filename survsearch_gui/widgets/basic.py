"""Small widgets and messages. Every label is plain text, since most of them show what users typed."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from survsearch_gui.settings import last_folder, remember_folder

_ROLES = {
    "plain": QPalette.ColorRole.WindowText,
    "faint": QPalette.ColorRole.PlaceholderText,
    "warning": QPalette.ColorRole.BrightText,
}
Part = QWidget | QLayout | None
"""None is a stretch."""


def sentence(text: object) -> str:
    """A file's name at the start keeps its case."""
    words = str(text)
    if not re.match(r"[^:]*\.\w+:", words):
        words = words[:1].upper() + words[1:]
    return words if words.endswith((".", "?", "…")) else words + "."


def as_tip(text: str) -> str:
    return f"<p>{escaped(text)}</p>"


def escaped(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


class Label(QLabel):
    def __init__(
        self, text: str = "", tone: str = "plain", *, wraps: bool = True, size: float = 1, bold: bool = False
    ) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wraps)
        self.setForegroundRole(_ROLES[tone])
        if size != 1 or bold:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * size)
            font.setBold(bold)
            self.setFont(font)

    def say(self, text: str, tone: str = "plain") -> None:
        self.setText(text)
        self.setForegroundRole(_ROLES[tone])

    def say_or_hide(self, text: str, tone: str = "plain") -> None:
        self.say(text, tone)
        self.setVisible(bool(text))


class Notes(QTextBrowser):
    """Paragraphs that scroll and can be copied."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self._html = ""

    def show_html(self, markup: str) -> None:
        if markup != self._html:
            self._html = markup
            place = self.verticalScrollBar().value()
            self.setHtml(markup)
            self.verticalScrollBar().setValue(place)


def paragraph(text: str, colour: str, heading: str = "") -> str:
    lead = f"<b>{escaped(heading)}:</b> " if heading else ""
    return f'<p style="color:{colour}; margin:0 0 6px 0">{lead}{escaped(text)}</p>'


def pairs(lines: Iterable[tuple[str, str]]) -> str:
    cells = "".join(
        f"<tr><td>{escaped(label)}&nbsp;&nbsp;</td><td><b>{escaped(text)}</b></td></tr>"
        for label, text in lines
    )
    return f"<table>{cells}</table>"


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def row(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder(layout))
    return area


def button(text: str, pressed: Callable[[], object]) -> QPushButton:
    push_button = QPushButton(text, autoDefault=False)
    push_button.clicked.connect(lambda: pressed())
    return push_button


def small_button(text: str, menu: QMenu | None = None) -> QToolButton:
    tool_button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    tool_button.setText(text)
    if menu:
        tool_button.setMenu(menu)
    return tool_button


def add_item(menu: QMenu, text: str, act: Callable[..., object], *arguments: object) -> None:
    menu.addAction(text.replace("&", "&&"), lambda: act(*arguments))


def grid_of(widgets: Iterable[QWidget], n_across: int) -> QGridLayout:
    layout = QGridLayout()
    layout.setSpacing(3)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, *divmod(index, n_across))
    return layout


def action_button(action: QAction, *, with_text: bool = True) -> QToolButton:
    tool_button = QToolButton()
    tool_button.setDefaultAction(action)
    tool_button.setAccessibleName(action.text().replace("&", ""))
    if with_text:
        tool_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        tool_button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    return tool_button


def ask(
    parent: QWidget, text: str, choices: Mapping[str, Callable[[], object] | None], default: str = ""
) -> QMessageBox:
    """Enter takes `default` or the first choice, and Esc takes the last. It returns at once."""
    box = QMessageBox(parent)
    box.setWindowTitle("SurvSearch")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = {box.addButton(name, QMessageBox.ButtonRole.ActionRole): act for name, act in choices.items()}
    box.setDefaultButton(list(buttons)[list(choices).index(default) if default else 0])
    box.setEscapeButton(next(reversed(buttons)))

    def answered() -> None:
        if act := next((act for choice, act in buttons.items() if choice is box.clickedButton()), None):
            # Not from here: a dialog that `act` runs would outlive the box that is still closing.
            QTimer.singleShot(0, parent, act)

    box.finished.connect(answered)
    box.open()
    return box


def tell(parent: QWidget, text: str) -> QMessageBox:
    return ask(parent, text, {"OK": None})


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    remember_folder(Path(name).parent)
    return Path(name)


def choose_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _remembered(
        QFileDialog.getOpenFileName(parent, title, last_folder(), f"{kinds};;All files (*)")[0]
    )


def choose_several(parent: QWidget, title: str, kinds: str) -> list[Path]:
    names = QFileDialog.getOpenFileNames(parent, title, last_folder(), f"{kinds};;All files (*)")[0]
    return list(filter(None, map(_remembered, names)))


def choose_to_save(parent: QWidget, title: str, name: str) -> Path | None:
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]+', "-", name)
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, last_folder(), f"*{suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])  # added before the dialog asks about overwriting
    dialog.selectFile(name)
    chosen = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return _remembered(chosen)
