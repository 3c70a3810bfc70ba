"""The strip in the toolbar that gives a plan's three leading figures, what to do next, and the clock."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy

from survsearch.analysis.results import Results
from survsearch.notation.times import format_day
from survsearch.reports.headline import (
    FOUND_ALIVE,
    LEADING,
    REWARD,
    STOP_RANGE,
    are_chances_too_high,
    headline,
    how_sure,
    meaning_of_reward,
)
from survsearch.reports.next_step import next_step
from survsearch.reports.remarks import cautions
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours, icon
from survsearch_gui.panels.remarks import Cautions
from survsearch_gui.widgets.basic import Label, action_button, as_tip, column, row, small_button, tell
from survsearch_gui.widgets.style import BODY_TEXT, FIGURE_TEXT, GAP_PX, SMALL_GAP_PX, SMALL_TEXT, scaled_font

_N_FIGURES = 3
_WORKING = "Wait for the plan, which is being worked out."
_NOT_SOLVED = "Choose Solve now in the Plan menu: the plan is out of date."


class _Sentence(Label):
    """A sentence in a box of a fixed height. It is set in smaller type if it would not fit."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("next_step")  # by which the style sheet knows it
        self._usual_font = self.font()

    def say(self, text: str, tone: str = "plain") -> None:
        super().say(text, tone)
        self.setToolTip(as_tip(text))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """Take the largest type that fits. If none does, keep the sentence's beginning in sight."""
        for size in (BODY_TEXT, SMALL_TEXT):
            self.setFont(scaled_font(self._usual_font, size))
            if self.heightForWidth(self.width()) <= self.height():
                self.setAlignment(Qt.AlignmentFlag.AlignVCenter)
                return
        self.setAlignment(Qt.AlignmentFlag.AlignTop)


class Headline(Panel):
    """The three leading figures, each under its name, and one sentence on what to do next.

    A case on a chart also has its clock, and beside its chance a button that says how sure that is. A
    plain grid has no side panel of cautions, so its most serious one takes the place of the sentence.
    """

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.names = [Label(tone="faint", wraps=False, size=SMALL_TEXT) for _ in range(_N_FIGURES)]
        self.values = [Label(wraps=False, bold=True, size=FIGURE_TEXT) for _ in range(_N_FIGURES)]
        self.stop_range = Label(wraps=False, size=SMALL_TEXT)
        self.stop_range.setAccessibleName(STOP_RANGE)
        self.stop_range.setToolTip("T* on the likely survival curve, and on the hopeful one")

        self.caveat = small_button("How sure is the chance?")
        self.caveat.setAutoRaise(True)
        self.caveat.clicked.connect(self._tell_how_sure)
        self.next_step = _Sentence()
        self.caution = Cautions(state, most=1)

        self.clock = Label(wraps=False, bold=True, size=SMALL_TEXT)
        self._set_clock_button = action_button(state.actions["set_clock"])
        self._lay_out()

        state.minute_passed.connect(self.invalidate)
        state.document.changed.connect(self.invalidate)

    def _lay_out(self) -> None:
        """Put everything in one row, which is just high enough for a figure under its name."""
        figures = [_name_over_value(name, value) for name, value in zip(self.names, self.values, strict=True)]
        layout = row(
            *figures, self.stop_range, self.next_step, self.caution, self.clock, self._set_clock_button
        )
        layout.insertWidget(1, self.caveat)  # on a chart, the chance is the first figure
        layout.setSpacing(GAP_PX)
        layout.setContentsMargins(GAP_PX, 0, 0, 0)
        self.setLayout(layout)

        # The sentences take whatever width is left, and never widen the window.
        for widget in (self.next_step, self.caution):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            layout.setStretchFactor(widget, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

        name_height_px = self.names[0].fontMetrics().height()
        value_height_px = self.values[0].fontMetrics().height()
        self.setFixedHeight(name_height_px + value_height_px + SMALL_GAP_PX)

    def refresh(self) -> None:
        self._show_figures()
        self._show_how_sure()
        self._show_next_step()
        self._show_clock()

    def _show_figures(self) -> None:
        """Show the leading figures for this kind of case. They are faint while they are out of date."""
        document = self.state.document
        results = self._results_on_show()
        figures = headline(results) if results else {}
        pinned_figures = headline(document.pinned) if document.pinned else {}
        tone = "plain" if document.current else "faint"

        titles = LEADING[self.state.charted is not None]
        for title, name, value in zip(titles, self.names, self.values, strict=True):
            name.say(self._name_of(title, pinned_figures), "faint")
            value.say(figures.get(title, "–"), tone)
            value.setAccessibleName(title)
            value.setToolTip(meaning_of_reward(document.case) if title == REWARD else "")

        stop_range = ""
        if " to " in figures.get(STOP_RANGE, ""):
            stop_range = "Range: " + figures[STOP_RANGE].replace(" to ", "\nto ")
        self.stop_range.say_or_hide(stop_range, "faint")

    def _results_on_show(self) -> Results | None:
        """Return the latest results. While an area is dragged they have its trial, and so follow the hand."""
        document = self.state.document
        if document.results and document.trial:
            return replace(document.results, tasking=document.trial)
        return document.results

    def _name_of(self, title: str, pinned_figures: dict[str, str]) -> str:
        """Return the words above a figure: its title, and the pinned plan's figure if there is one."""
        if pinned_figures:
            return f"{title}, pinned {pinned_figures[title]}"

        # After a search that failed, the chance is that of the searches still to come.
        case = self.state.charted
        if case and case.flown and title == FOUND_ALIVE:
            return f"{title}, from now"
        return title

    def _show_how_sure(self) -> None:
        """Offer the caveat of an open case on a chart. A chance that is known to be too high says so."""
        case = self.state.charted
        self.caveat.setVisible(case is not None and not case.log.found)
        if case is None or case.log.found:
            return

        caveat = how_sure(case)
        self.caveat.setToolTip(as_tip(caveat))
        self.caveat.setAccessibleDescription(caveat)
        self.values[0].setToolTip(as_tip(caveat))
        colour = colours().accent
        if are_chances_too_high(case):
            colour = colours().warning
            self.names[0].say(f"{self.names[0].text()}: too high", "warning")
        self.caveat.setIcon(icon("about", colour))

    def _tell_how_sure(self) -> None:
        tell(self.window(), self.caveat.accessibleDescription())

    def _show_next_step(self) -> None:
        """Say what to do next, unless a plain grid's caution needs the room."""
        document = self.state.document
        step = next_step(document.case, document.current, is_refused=bool(document.obstacle))
        if step:
            self.next_step.say(step)
        else:
            self.next_step.say(_WORKING if document.is_working else _NOT_SOLVED, "faint")

        has_caution = self._has_grid_caution()
        self.caution.setVisible(has_caution)
        self.next_step.setVisible(not has_caution)

    def _has_grid_caution(self) -> bool:
        """Say whether the case is a plain grid with paths, and there is something to warn of."""
        document = self.state.document
        if self.state.charted or document.case.n_paths == 0:
            return False
        return bool(document.obstacle or (document.results and cautions(document.results, 1)))

    def _show_clock(self) -> None:
        """Show the time in a case on a chart, and a button to set it unless it is the computer's."""
        case = self.state.charted
        if case is None:
            self.clock.say_or_hide("")
            self._set_clock_button.hide()
            return

        heading = "Exercise" if case.is_exercise else "Now"
        self.clock.say_or_hide(f"{heading}\n{format_day(case.time_now())}")
        self._set_clock_button.setVisible(not case.is_live)


def _name_over_value(name: Label, value: Label) -> QBoxLayout:
    """Lay out one figure."""
    layout = column(name, value)
    layout.setSpacing(0)
    layout.setContentsMargins(0, 0, SMALL_GAP_PX, 0)
    return layout
