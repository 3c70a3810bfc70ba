"""What unfolds from a sortie's card: the five lines to read aloud, and then the order's details."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy, QWidget

from survsearch.reports.five_lines import five_lines_text
from survsearch.reports.order_list import READ_ALOUD, About, about_sortie, order_shown
from survsearch.reports.paper import Line
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Notes, action_button, column, escaped, paragraph, row, small_button
from survsearch_gui.widgets.style import GAP_PX, SMALL_GAP_PX, TIGHT_GAP_PX

_LABEL_WIDTH_PERCENT = 36  # of the table of details: room for "Track spacing" on one line


class OrderFold(QWidget):
    """The order on show, in full. There is one, which moves to whichever card is unfolded."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state

        self.copy = small_button("Copy")
        self.copy.setToolTip("Copy the five lines to read aloud")
        self.amend = action_button(state.actions["amend"])
        # A proposal may have been flown without being issued. An issued order has this on its face.
        self.report = action_button(state.actions["report_search"])
        self.details = _unframed_notes()

        buttons = row(self.copy, self.amend, None, self.report)
        self.setLayout(column(buttons, self.details))
        self.copy.clicked.connect(self._copy_five_lines)
        self.details.document().documentLayout().documentSizeChanged.connect(self._fit_height)

    def show_sortie(self, tasking: Tasking, *, is_stale: bool) -> None:
        """Show the selected sortie of this tasking or, with none selected, its first."""
        key = self._state.view.sortie
        order = order_shown(tasking, key)
        self.copy.setVisible(order is not None)
        self.copy.setEnabled(self._order_to_copy() is not None)
        self.amend.setVisible(any(amendment.order is order for amendment in tasking.amendments))
        self.report.setVisible(order is not None and not order.issued)

        text_colour = colours().faint if is_stale else colours().text
        self.details.show_html(_html_of(about_sortie(tasking, key), text_colour))

    def _fit_height(self) -> None:
        """Make the text as high as it needs, so that the list of cards is the only thing that scrolls."""
        self.details.setFixedHeight(math.ceil(self.details.document().size().height()))

    def _order_to_copy(self) -> Order | None:
        """Return the order that is shown, unless the case has changed since it was planned."""
        tasking = self._state.document.current_tasking
        return order_shown(tasking, self._state.view.sortie) if tasking else None

    def _copy_five_lines(self) -> None:
        if order := self._order_to_copy():
            QApplication.clipboard().setText(five_lines_text(order))
            self._state.inform(f"The five lines of {order.name} are copied.")


def _unframed_notes() -> Notes:
    """Make a text that can be selected, and that looks like part of its card."""
    notes = Notes("The selected sortie")
    notes.setFrameShape(QFrame.Shape.NoFrame)
    notes.setStyleSheet("QTextBrowser { border: none; padding: 0; background: transparent }")
    notes.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    notes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    notes.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    notes.document().setDocumentMargin(0)
    return notes


def _html_of(about: About, text_colour: str) -> str:
    """Return the HTML of what is said of a sortie: its warnings, then its sections, then its notes."""
    palette = colours()
    parts = [paragraph(text, palette.warning) for text in about.warnings]
    for heading, lines in about.sections.items():
        above_px = GAP_PX if parts else 0
        parts.append(
            f'<p style="margin:{above_px}px 0 {TIGHT_GAP_PX}px 0; color:{text_colour}">'
            f"<b>{escaped(heading)}</b></p>"
        )
        if heading == READ_ALOUD:
            table_rows = [_numbered_row(line, text_colour) for line in lines]
        else:
            table_rows = [_labelled_row(line, text_colour) for line in lines]
        parts.append(f'<table width="100%" cellspacing="0">{"".join(table_rows)}</table>')

    for text in about.notes:
        parts.append(f'<p style="margin:{GAP_PX}px 0 0 0; color:{palette.faint}">{escaped(text)}</p>')
    return "".join(parts)


def _numbered_row(line: Line, text_colour: str) -> str:
    """Return a line to read aloud, with its number in the margin."""
    number_style = f"color:{colours().accent}; padding-right:{GAP_PX}px"
    text_style = f"color:{text_colour}; padding-bottom:{SMALL_GAP_PX}px"
    return (
        f'<tr><td style="{number_style}"><b>{escaped(line.label)}</b></td>'
        f'<td width="100%" style="{text_style}">{escaped(line.text)}</td></tr>'
    )


def _labelled_row(line: Line, text_colour: str) -> str:
    """Return one detail, after its label."""
    label_style = f"color:{colours().faint}; padding-right:{SMALL_GAP_PX}px"
    text_style = f"color:{text_colour}; padding-bottom:{TIGHT_GAP_PX}px"
    return (
        f'<tr><td width="{_LABEL_WIDTH_PERCENT}%" style="{label_style}">{escaped(line.label)}</td>'
        f'<td style="{text_style}">{escaped(line.text)}</td></tr>'
    )
