"""One sortie's card in the Orders panel.

    ┌────────┐ A-1  Helicopter        34 %
    │ sketch │ Tue 06:10–08:40Z   chance ⌄
    └────────┘ Parallel sweep      [Issue]
    a warning, or why it is left out

A card only shows what it is given, and says when it is clicked. The panel decides what follows.
"""

from PySide6.QtCore import QMarginsF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from survsearch.reports.sortie_cards import SortieCard, Stage
from survsearch_gui.drawing.theme import colours
from survsearch_gui.panels.pattern_sketch import PatternSketch
from survsearch_gui.widgets.basic import Label, as_tip, column, holder, make_primary, row, small_button
from survsearch_gui.widgets.elided import ElidedText
from survsearch_gui.widgets.style import (
    CARD_RADIUS_PX,
    FOCUS_RING_PX,
    GAP_PX,
    HEADING_TEXT,
    LINE_PX,
    SMALL_GAP_PX,
    SMALL_TEXT,
)

# The command that a card's button runs, by the sortie's stage. One that has been reported has no button.
COMMAND_OF_STAGE = {
    Stage.PROPOSED: "issue",
    Stage.OLD: "issue",
    Stage.ISSUED: "report_search",
    Stage.UNDER_WAY: "report_search",
    Stage.REPORT_DUE: "report_search",
    Stage.OVERDUE: "report_search",
    Stage.LEFT_OUT: "require_sortie",
}
_BUTTON_TEXTS = {"issue": "Issue", "report_search": "Nothing found…", "require_sortie": "Require"}

_CAPTIONS = {Stage.LEFT_OUT: "", Stage.REPORTED: "ruled out"}
_QUIET_STAGES = (Stage.LEFT_OUT, Stage.REPORTED)


class _FoldArrow(QWidget):
    """The arrow that shows whether a card is unfolded."""

    def __init__(self) -> None:
        super().__init__()
        self.is_unfolded = False
        side_px = self.fontMetrics().height()
        self.setFixedSize(side_px, side_px)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours().faint), FOCUS_RING_PX, c=Qt.PenCapStyle.RoundCap))
            painter.translate(QRectF(self.rect()).center())
            if self.is_unfolded:
                painter.scale(1, -1)
            rise_px = SMALL_GAP_PX // 2
            painter.drawLine(-SMALL_GAP_PX, -rise_px, 0, rise_px)
            painter.drawLine(SMALL_GAP_PX, -rise_px, 0, rise_px)


class OrderCard(QWidget):
    """A sortie's face, with one button, and room beneath for its order to unfold."""

    clicked = Signal()
    arrow_clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.is_selected = False
        self._is_left_out = False

        self.sketch = PatternSketch()
        self.area = ElidedText(HEADING_TEXT, bold=True)
        self.unit = ElidedText(cut=Qt.TextElideMode.ElideMiddle)  # sister units differ at their names' ends
        self.chance = ElidedText(HEADING_TEXT, bold=True)
        self.times = ElidedText()
        self.caption = ElidedText(SMALL_TEXT)  # under the chance, to say what it is
        self.status = ElidedText(SMALL_TEXT)
        self.arrow = _FoldArrow()
        self.button = small_button("")
        self.remark = Label(size=SMALL_TEXT)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        self.face = self._lay_out_face()
        self._layout = column(self.face)
        self._layout.setContentsMargins(GAP_PX, SMALL_GAP_PX, GAP_PX, SMALL_GAP_PX + FOCUS_RING_PX)
        self.setLayout(self._layout)

    def _lay_out_face(self) -> QWidget:
        """Put three lines beside the sketch. On each, one text gives way so that the rest stay whole."""
        for whole in (self.area, self.chance, self.times):
            whole.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        for yielding in (self.unit, self.status):
            yielding.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        lines = column(
            row(self.area, self.unit, self.chance),
            row(self.times, None, self.caption, self.arrow),
            row(self.status, self.button),
        )
        lines.setSpacing(0)
        beside_sketch = row(self.sketch, lines)
        beside_sketch.setSpacing(GAP_PX)
        return holder(column(beside_sketch, self.remark))

    def show_sortie(self, sortie: SortieCard, *, is_stale: bool, is_next: bool) -> None:
        """Show a sortie. If the case has changed since it was planned, it is grey and cannot be acted on.

        Its button is filled if it `is_next`: if the headline asks for it to be issued or reported.
        """
        palette = colours()
        self._is_left_out = sortie.stage is Stage.LEFT_OUT
        is_quiet = is_stale or sortie.stage in _QUIET_STAGES
        text_colour = palette.faint if is_quiet else palette.text
        accent_colour = palette.faint if is_quiet else palette.accent

        self.sketch.show_shapes(sortie.route_nm, sortie.corners_nm, accent_colour)
        self.sketch.setHidden(self._is_left_out)
        self.area.say(sortie.area, text_colour)
        self.area.setHidden(self._is_left_out)
        self.unit.say(sortie.key.unit, text_colour)
        self.chance.say(sortie.chance, accent_colour)
        self.caption.say(_CAPTIONS.get(sortie.stage, "chance"), palette.faint)
        self.times.say(sortie.times, text_colour)
        self.status.say(sortie.status, palette.faint if is_stale else _colour_of(sortie.stage))
        self.remark.say(sortie.remark, "faint" if is_quiet else "warning")

        summary = _summary_of(sortie)
        self.face.setToolTip(as_tip(summary))
        self.setAccessibleName(summary)
        self._show_button(sortie, is_stale=is_stale)
        make_primary(self.button, is_primary=is_next)
        self.update()

    def _show_button(self, sortie: SortieCard, *, is_stale: bool) -> None:
        text = _BUTTON_TEXTS.get(COMMAND_OF_STAGE.get(sortie.stage, ""), "")
        self.button.setText(text)
        self.button.setAccessibleName(f"{text} {sortie.area or sortie.key.unit}")
        self.button.setHidden(not text)
        self.button.setEnabled(not is_stale)

    def show_choice(self, *, is_selected: bool, is_on_show: bool, is_unfolded: bool) -> None:
        """Mark the card as selected or not. The one on show is the one that keys and commands act on."""
        self.is_selected = is_selected
        self.arrow.is_unfolded = is_unfolded
        self.remark.setVisible(bool(self.remark.text()) and not is_unfolded)  # the fold has it in full

        # Tab stops at one card only, and the arrow keys lead to the others.
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if is_on_show else Qt.FocusPolicy.ClickFocus)
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus if is_on_show else Qt.FocusPolicy.NoFocus)
        self.update()

    def hold(self, fold: QWidget) -> None:
        """Put the unfolded order under this card's face, taking it from any other card."""
        if fold.parentWidget() is not self:
            self._layout.addWidget(fold)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Tell of a click on the face. Qt sends the second click of a double click here too."""
        at = self.face.mapFrom(self, event.position().toPoint())
        if event.button() != Qt.MouseButton.LeftButton or at.y() > self.face.height() + SMALL_GAP_PX:
            return
        around_arrow = self.arrow.geometry().adjusted(-GAP_PX, -SMALL_GAP_PX, GAP_PX, 0)
        if around_arrow.contains(at):
            self.arrow_clicked.emit()
        else:
            self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the card's ground and outline. One that is left out has no ground, and a dashed outline."""
        palette = colours()
        outline = QPen(QColor(palette.rule), LINE_PX)
        if self._is_left_out:
            outline = QPen(QColor(palette.line), LINE_PX, Qt.PenStyle.DashLine)
        if self.is_selected or self.hasFocus():
            outline = QPen(QColor(palette.accent), FOCUS_RING_PX)

        ground = palette.window if self._is_left_out else palette.base
        if self.hasFocus() and not self.arrow.is_unfolded:
            ground = palette.selected

        inset_px = outline.widthF() / 2
        box = QRectF(self.rect()) - QMarginsF(inset_px, inset_px, inset_px, inset_px)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(outline)
            painter.setBrush(QColor(ground))
            painter.drawRoundedRect(box, CARD_RADIUS_PX, CARD_RADIUS_PX)


def _colour_of(stage: Stage) -> str:
    """Return the colour of a stage's word. The word says it all, so the colour only draws the eye."""
    palette = colours()
    match stage:
        case Stage.OVERDUE | Stage.OLD:
            return palette.warning
        case Stage.REPORT_DUE:
            return palette.second
        case Stage.ISSUED | Stage.UNDER_WAY:
            return palette.good
    return palette.faint


def _summary_of(sortie: SortieCard) -> str:
    """Say all that the face shows, with nothing cut short, for its tool tip and for a screen reader."""
    lines = [f"{sortie.area} {sortie.key.unit}".strip(), sortie.times, sortie.pattern, sortie.stage.value]
    if sortie.stage is Stage.REPORTED:
        lines.append(f"Ruled out: {sortie.chance}")
    elif sortie.chance:
        lines.append(f"Chance of a find (POS): {sortie.chance}")
    lines.append(sortie.remark)
    return "\n".join(line for line in lines if line)
