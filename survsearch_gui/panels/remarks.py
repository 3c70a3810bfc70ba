"""The remarks on a plan: the most serious, each with a button that leads to its remedy, and all of them."""

from functools import partial
from itertools import zip_longest

from PySide6.QtGui import QColor, QPainter, QPaintEvent

from survsearch.analysis.results import Results
from survsearch.case.searches import SortieKey
from survsearch.reports.headline import LEADING, against_pinned, headline, tasking_figures
from survsearch.reports.remarks import Remark, Remedy, cautions, remarks_on
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, Notes, as_tip, column, paragraph, row, sentence, small_button
from survsearch_gui.widgets.style import FOCUS_RING_PX, GAP_PX, SMALL_GAP_PX, SMALL_TEXT, scaled_font

_BUTTON_TEXTS: dict[Remedy, str] = {
    "plan_again": "Plan again",
    "report": "Report…",
    "amend": "Amend",
    "wait": "Wait",
    "start": "Add start…",
    "log": "Log",
    "units": "Units",
    "incident": "Incident…",
    "orders": "Orders",
    "tables": "Tables",
    "analysis": "Analysis",
}

# These remedies run a command, and the others open a side panel or a page of the drawer.
_COMMAND_NAMES: dict[Remedy, str] = {
    "plan_again": "plan_again",
    "report": "report_search",
    "amend": "amend",
    "wait": "first_at_once",
    "start": "another_start",
    "incident": "edit_incident",
}


class Cautions(Panel):
    """The most serious warnings, up to `most` of them, each beside a button that leads to its remedy."""

    def __init__(self, state: AppState, most: int) -> None:
        super().__init__(state, follows_results=True)
        self._remarks: list[Remark] = []
        self.labels = [Label(size=SMALL_TEXT) for _ in range(most)]
        self.buttons = [small_button("") for _ in range(most)]

        # The left margin has room for each remark's bar.
        lines = column()
        lines.setContentsMargins(SMALL_GAP_PX + GAP_PX, SMALL_GAP_PX, SMALL_GAP_PX, 0)
        lines.setSpacing(GAP_PX)
        self.setLayout(lines)
        for index, (label, button) in enumerate(zip(self.labels, self.buttons, strict=True)):
            button.setFont(scaled_font(self.font(), SMALL_TEXT))
            button.clicked.connect(partial(self._go_to_remedy, index))
            line = row(label, button)
            line.setStretchFactor(label, 1)
            lines.addLayout(line)

        state.minute_passed.connect(self.invalidate)

    def refresh(self) -> None:
        """Show the cautions. The last plan's stay until the next is whole, or the panel would jump."""
        document = self.state.document
        is_plan_whole = document.current is not None and document.current.expected is not None
        if document.results and document.is_working and not is_plan_whole:
            return

        self._remarks = self._most_serious_remarks()
        for label, button, remark in zip_longest(self.labels, self.buttons, self._remarks):
            button.setVisible(remark is not None)
            if remark is None:
                label.say_or_hide("")
                label.setToolTip("")
                button.setText("")
            else:
                label.say_or_hide(remark.gist)
                label.setToolTip(as_tip(remark.text))
                # A plain grid has no incident. Its size is what such a remark is about.
                is_about_grid = remark.remedy == "incident" and not self.state.charted
                button.setText("Grid…" if is_about_grid else _BUTTON_TEXTS[remark.remedy])
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw a bar beside each remark, in the colour of a warning if it is one."""
        palette = colours()
        with QPainter(self) as painter:
            for label, remark in zip(self.labels, self._remarks, strict=False):
                colour = palette.warning if remark.is_warning else palette.line
                painter.fillRect(SMALL_GAP_PX, label.y(), FOCUS_RING_PX, label.height(), QColor(colour))

    def _most_serious_remarks(self) -> list[Remark]:
        """Return the plan's cautions, or if the solver refused the case, a remark that says why."""
        document = self.state.document
        if document.obstacle:
            remedy: Remedy = "units" if "units" in document.obstacle else "tables"
            return [Remark("stop", sentence(document.obstacle), is_warning=False, remedy=remedy)]
        if document.results:
            return cautions(document.results, len(self.labels))
        return []

    def _go_to_remedy(self, index: int) -> None:
        """Do what the button beside the remark at this index offers."""
        remark = self._remarks[index]
        state = self.state
        state.view.set(sortie=remark.sortie)
        if remark.remedy == "wait" and not state.actions["first_at_once"].isChecked():
            return  # the remark is the last plan's, and a second click would undo the first

        if remark.remedy in _COMMAND_NAMES:
            # A plain grid has no incident. Its nearest form is that of the grid and its periods.
            command_name = _COMMAND_NAMES[remark.remedy] if state.charted else "resize"
            state.actions[command_name].trigger()
        elif remark.remedy == "orders":
            state.view.set(sortie=self._first_sortie_with_remarks())
            state.view.set(side="Orders")
        elif remark.remedy == "log":
            state.view.set(sortie=None)
            state.view.set(side="Log")
        else:
            state.view.set(drawer=remark.remedy.title())

    def _first_sortie_with_remarks(self) -> SortieKey | None:
        """Find the first sortie whose order has a warning or a note, or says something about the shore."""
        tasking = self.state.document.current_tasking
        if tasking is None:
            return None
        for order in tasking.orders:
            if order.warnings or order.notes or "Shore" in order.terms:
                return order.sortie.key
        return None


class AllRemarks(Panel):
    """Every remark on the plan, and then the figures that the headline has no room for."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Remarks")
        self.setLayout(column(self.notes))
        state.minute_passed.connect(self.invalidate)

    def refresh(self) -> None:
        """Show the remarks. All but the warnings are faint while the plan is out of date."""
        document = self.state.document
        palette = colours()
        usual_colour = palette.text if document.current else palette.faint

        paragraphs = []
        if document.obstacle:
            paragraphs.append(paragraph(sentence(document.obstacle), usual_colour))

        results = document.results
        if results:
            if document.pinned:
                paragraphs.append(paragraph(against_pinned(results, document.pinned), usual_colour))
            for remark in remarks_on(results):
                colour = palette.warning if remark.is_warning else usual_colour
                paragraphs.append(paragraph(remark.text, colour))
            paragraphs.append(paragraph(_other_figures_text(results), usual_colour))
        self.notes.show_html("".join(paragraphs))


def _other_figures_text(results: Results) -> str:
    """Give each of the plan's figures that is not one of the headline's three."""
    leading_titles = LEADING[results.tasking is not None]
    figures = {title: text for title, text in headline(results).items() if title not in leading_titles}
    if results.tasking:
        figures |= tasking_figures(results.tasking)
    return " ".join(f"{title}: {text}." for title, text in figures.items())
