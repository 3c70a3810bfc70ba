"""The strip in the toolbar that gives a plan's three leading figures, and the case's clock."""

from dataclasses import replace

from PySide6.QtWidgets import QBoxLayout, QSizePolicy

from survsearch.analysis.results import Results
from survsearch.notation.times import format_day
from survsearch.reports.headline import (
    FOUND_ALIVE,
    LEADING,
    REWARD,
    STOP_RANGE,
    headline,
    how_sure,
    meaning_of_reward,
)
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.panels.remarks import Cautions
from survsearch_gui.widgets.basic import Label, action_button, column, row

_N_FIGURES = 3

# These are multiples of the usual font's size. A name and its value together are as high as the toolbar.
_SMALL_TEXT = 0.85
_LARGE_TEXT = 1.45

_FIGURE_MARGIN_PX = 8  # on each side, to set one figure apart from the next
_SPARE_HEIGHT_PX = 3


class Headline(Panel):
    """The three leading figures, each under its name.

    Beside them, a case on a chart says how sure they are and what time it is. A plain grid has no side
    panel of cautions, so it shows its most serious one here.
    """

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.names = [Label(tone="faint", wraps=False, size=_SMALL_TEXT) for _ in range(_N_FIGURES)]
        self.values = [Label(wraps=False, bold=True, size=_LARGE_TEXT) for _ in range(_N_FIGURES)]
        self.stop_range = Label(wraps=False, size=_SMALL_TEXT)
        self.stop_range.setAccessibleName(STOP_RANGE)
        self.stop_range.setToolTip("T* on the likely survival curve, and on the hopeful one")
        self.stop_range.setContentsMargins(0, 0, _FIGURE_MARGIN_PX, 0)
        self.caveat = Label(size=_SMALL_TEXT)
        self.clock = Label(wraps=False, bold=True)
        self.caution = Cautions(state, most=1)
        self._set_clock_button = action_button(state.actions["set_clock"])
        self._lay_out()

        state.minute_passed.connect(self.invalidate)

    def _lay_out(self) -> None:
        """Put everything in one row, which is just high enough for a figure under its name."""
        figures = [_name_over_value(name, value) for name, value in zip(self.names, self.values, strict=True)]
        layout = row(*figures, self.stop_range, self.caveat, self.caution, self.clock, self._set_clock_button)
        self.setLayout(layout)

        # The sentences take whatever width is left, and never widen the window.
        for widget in (self.caveat, self.caution):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            layout.setStretchFactor(widget, 1)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

        name_height_px = self.names[0].fontMetrics().height()
        value_height_px = self.values[0].fontMetrics().height()
        self.setFixedHeight(name_height_px + value_height_px + _SPARE_HEIGHT_PX)

    def refresh(self) -> None:
        self._show_figures()
        self._show_how_sure()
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
            name.setText(self._name_of(title, pinned_figures))
            value.say(figures.get(title, "–"), tone)
            value.setAccessibleName(title)
            value.setToolTip(meaning_of_reward(document.case) if title == REWARD else "")

        stop_range = ""
        if " to " in figures.get(STOP_RANGE, ""):
            stop_range = "Range: " + figures[STOP_RANGE].replace(" to ", "\nto ")
        self.stop_range.say_or_hide(stop_range, tone)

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
        """Show the caveat of an open case on a chart, or a plain grid's caution."""
        case = self.state.charted
        caveat = ""
        if case and not case.log.found:
            caveat = how_sure(case)
        self.caveat.say_or_hide(caveat, "faint")
        self.caution.setVisible(case is None)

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
    layout.setContentsMargins(_FIGURE_MARGIN_PX, 0, _FIGURE_MARGIN_PX, 0)
    return layout
