"""The small parts that the window is built from: text, layouts, buttons, questions and file dialogs.

Most labels show something that a user typed, and that must never be read as markup. So a `Label` is
always plain text, and each function here that returns HTML escapes the text that it is given.
"""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QAbstractButton,
    QBoxLayout,
    QFileDialog,
    QFrame,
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
from survsearch_gui.widgets.style import BODY_TEXT, SMALL_GAP_PX, scaled_font

Part = QWidget | QLayout | None
"""One part of a row or a column. None stands for empty space that stretches."""

# A label's tone is a role in the palette and not a colour, so that it follows a change of theme.
_ROLE_OF_TONE = {
    "plain": QPalette.ColorRole.WindowText,
    "faint": QPalette.ColorRole.PlaceholderText,
    "warning": QPalette.ColorRole.BrightText,
}

_PARAGRAPH_GAP_PX = 6  # under each paragraph of notes

_LEADING_FILE_NAME = re.compile(r"[^:]*\.\w+:")  # as in "wind.csv: row 3 has no time"
_FORBIDDEN_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')  # by Windows, which is the strictest


# Text


def sentence(text: object) -> str:
    """Return a message, such as an error's, with a capital letter and a full stop.

    If it begins with the name of a file, that name is left as it is spelled.
    """
    words = str(text)
    if not _LEADING_FILE_NAME.match(words):
        words = words[:1].upper() + words[1:]
    if not words.endswith((".", "?", "…")):
        words += "."
    return words


def escaped(text: str) -> str:
    """Return HTML that shows the text just as it is, with its line breaks."""
    return html.escape(text).replace("\n", "<br>")


def without_mnemonic(text: str) -> str:
    """Return a menu item's text without the "&" that marks the letter of its keyboard shortcut."""
    return text.replace("&", "")


def with_literal_ampersands(text: str) -> str:
    """Return text for a menu item or a button, where Qt would take a lone "&" to mark a shortcut."""
    return text.replace("&", "&&")


def as_tip(text: str) -> str:
    """Return a tool tip that shows the text just as it is.

    Qt guesses whether a tip is HTML. The paragraph tag leaves it nothing to guess.
    """
    return f"<p>{escaped(text)}</p>"


def paragraph(text: str, colour: str, heading: str = "") -> str:
    """Return the HTML of one coloured paragraph, which begins with its heading in bold if it has one."""
    body = escaped(text)
    if heading:
        body = f"<b>{escaped(heading)}:</b> {body}"
    return f'<p style="color:{colour}; margin:0 0 {_PARAGRAPH_GAP_PX}px 0">{body}</p>'


def pairs(lines: Iterable[tuple[str, str]]) -> str:
    """Return the HTML of a table in which each line is a label and then its value, in bold."""
    table_rows = [
        f"<tr><td>{escaped(label)}&nbsp;&nbsp;</td><td><b>{escaped(value)}</b></td></tr>"
        for label, value in lines
    ]
    return f"<table>{''.join(table_rows)}</table>"


class Label(QLabel):
    """A label that shows plain text, never markup.

    Its `tone` is "plain", "faint" or "warning". Its `size` is one of the type scale in `style`.
    """

    def __init__(
        self,
        text: str = "",
        tone: str = "plain",
        *,
        wraps: bool = True,
        size: float = BODY_TEXT,
        bold: bool = False,
    ) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wraps)
        self.setForegroundRole(_ROLE_OF_TONE[tone])

        # A label that has no font of its own follows its parent's.
        if size != BODY_TEXT or bold:
            self.setFont(scaled_font(self.font(), size, bold=bold))

    def say(self, text: str, tone: str = "plain") -> None:
        """Change the text and its tone."""
        self.setText(text)
        self.setForegroundRole(_ROLE_OF_TONE[tone])

    def say_or_hide(self, text: str, tone: str = "plain") -> None:
        """Change the text and its tone, and give up the label's room while the text is empty."""
        self.say(text, tone)
        self.setVisible(bool(text))


class Notes(QTextBrowser):
    """Paragraphs that scroll and can be copied. The `name` is what a screen reader calls them."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self._shown_markup = ""

    def show_html(self, markup: str) -> None:
        """Show this HTML, and stay scrolled to the place that was being read."""
        if markup == self._shown_markup:
            return
        self._shown_markup = markup

        scrolled_to = self.verticalScrollBar().value()
        self.setHtml(markup)
        self.verticalScrollBar().setValue(scrolled_to)


# Layouts


def row(*parts: Part, margin: int = 0) -> QBoxLayout:
    """Lay the parts out from left to right, inside a margin of so many pixels."""
    return _fill_layout(QHBoxLayout(), parts, margin)


def column(*parts: Part, margin: int = 0) -> QBoxLayout:
    """Lay the parts out from top to bottom, inside a margin of so many pixels."""
    return _fill_layout(QVBoxLayout(), parts, margin)


def _fill_layout(layout: QBoxLayout, parts: Iterable[Part], margin_px: int) -> QBoxLayout:
    """Add the parts to an empty layout, in order, and return it."""
    layout.setContentsMargins(margin_px, margin_px, margin_px, margin_px)
    layout.setSpacing(SMALL_GAP_PX)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def holder(layout: QLayout) -> QWidget:
    """Wrap a layout in a plain widget, for a place where Qt takes only a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """Wrap a layout in an area that scrolls when it is too small. It has no frame, and Tab passes it by."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder(layout))
    return area


# Buttons and menu items


def button(text: str, pressed: Callable[[], object]) -> QPushButton:
    """Make a button that calls `pressed`. In a dialog, Enter still means OK and not this button."""
    push_button = QPushButton(text, autoDefault=False)
    # The lambda keeps the signal's `checked` argument from reaching `pressed`.
    push_button.clicked.connect(lambda: pressed())
    return push_button


def make_primary(chosen_button: QAbstractButton, *, is_primary: bool = True) -> None:
    """Fill a button with colour, as the one action that its page leads to, or make it plain again."""
    if bool(chosen_button.property("primary")) == is_primary:
        return
    chosen_button.setProperty("primary", is_primary)
    chosen_button.style().polish(chosen_button)  # the style sheet reads the property only then
    chosen_button.update()


def small_button(text: str, menu: QMenu | None = None) -> QToolButton:
    """Make a button that is no wider than its text. If it has a menu, a click opens that."""
    tool_button = QToolButton()
    tool_button.setText(text)
    if menu:
        tool_button.setMenu(menu)
        tool_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return tool_button


def action_button(action: QAction, *, with_text: bool = True) -> QToolButton:
    """Make a button that triggers an action, and is enabled and checked whenever the action is.

    It shows the action's text, or its icon if `with_text` is false.
    """
    tool_button = QToolButton()
    tool_button.setDefaultAction(action)
    tool_button.setAccessibleName(without_mnemonic(action.text()))
    if with_text:
        tool_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        tool_button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    return tool_button


def add_item(menu: QMenu, text: str, act: Callable[..., object], *arguments: object) -> None:
    """Add an item to a menu, which shows the text just as it is and calls `act(*arguments)`."""
    menu.addAction(with_literal_ampersands(text), lambda: act(*arguments))


# Questions and messages


def ask(
    parent: QWidget,
    text: str,
    choices: Mapping[str, Callable[[], object] | None],
    default: str = "",
) -> QMessageBox:
    """Open a question, and return its box at once, without waiting for the answer.

    `choices` gives each button's text and what it calls, or None if it only closes the box.
    Enter takes the choice named by `default`, or else the first. Esc takes the last.
    """
    box = QMessageBox(parent)
    box.setWindowTitle("SurvSearch")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    names = list(choices)
    buttons = {name: box.addButton(name, QMessageBox.ButtonRole.ActionRole) for name in names}
    box.setDefaultButton(buttons[default or names[0]])
    box.setEscapeButton(buttons[names[-1]])

    def act_on_answer() -> None:
        for name, act in choices.items():
            if act and buttons[name] is box.clickedButton():
                # It is called later, from the event loop. If it were called from here, a dialog that it
                # ran would outlive the box that is still closing.
                QTimer.singleShot(0, parent, act)

    box.finished.connect(act_on_answer)
    box.open()
    return box


def tell(parent: QWidget, text: str) -> QMessageBox:
    """Open a message with an OK button, and return its box at once."""
    return ask(parent, text, {"OK": None})


# File dialogs. Each waits for its answer, and starts in the folder of the last file that was chosen.


def choose_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    """Ask for a file to read, and return None if the planner cancels.

    `kinds` is one of Qt's filters, such as "Tables (*.csv *.xlsx)".
    """
    name, _filter = QFileDialog.getOpenFileName(parent, title, last_folder(), _or_any_file(kinds))
    if not name:
        return None
    return _take_file(name)


def choose_several(parent: QWidget, title: str, kinds: str) -> list[Path]:
    """Ask for one or more files to read, as `choose_to_open` does. Return none if the planner cancels."""
    names, _filter = QFileDialog.getOpenFileNames(parent, title, last_folder(), _or_any_file(kinds))
    return [_take_file(name) for name in names if name]


def choose_to_save(parent: QWidget, title: str, name: str) -> Path | None:
    """Ask where to write a file, and return None if the planner cancels.

    `name` is the name to suggest. Its suffix is added to a name that is typed without one.
    """
    safe_name = _FORBIDDEN_IN_FILE_NAMES.sub("-", name)
    suffix = Path(safe_name).suffix

    dialog = QFileDialog(parent, title, last_folder(), f"*{suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # The dialog adds the suffix itself, so that it asks about overwriting the right file.
    dialog.setDefaultSuffix(suffix.removeprefix("."))
    dialog.selectFile(safe_name)

    chosen_name = ""
    if dialog.exec():
        chosen_name = dialog.selectedFiles()[0]
    dialog.deleteLater()

    if not chosen_name:
        return None
    return _take_file(chosen_name)


def _or_any_file(kinds: str) -> str:
    """Return a file dialog's filter with a second choice added, for a file that has an unusual suffix."""
    return f"{kinds};;All files (*)"


def _take_file(name: str) -> Path:
    """Return the path of a chosen file, and remember its folder for the next dialog."""
    path = Path(name)
    remember_folder(path.parent)
    return path
