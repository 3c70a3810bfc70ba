"""The case in words, with the survival curve, and the ways to change it."""

from itertools import islice

from survsearch.reports import graphs
from survsearch.reports.inputs import model_lines, situation_lines
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Notes, action_button, column, paragraph, row
from survsearch_gui.widgets.plot import Plot


class IncidentPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.notes, self.survival = Notes("The scenario"), Plot("Survival")
        self.survival.setFixedHeight(125)
        self._edit, *others = (
            action_button(state.actions[name]) for name in ("edit_incident", "resize", "briefing")
        )
        self.setLayout(column(row(self._edit, *others), self.notes, self.survival, margin=4))

    def refresh(self) -> None:
        case, palette = self.state.case, colours()
        situation = situation_lines(charted) if (charted := self.state.charted) else ()
        lines = [("Name", case.name), *situation, *islice(model_lines(case), 3)]
        self.notes.show_html(
            "".join(paragraph(text, palette.text, label) for label, text in lines)
            + paragraph(case.notes, palette.faint)
        )
        for widget in (self._edit, self.survival):
            widget.setVisible(bool(charted))
        if charted:
            self.survival.show_graph(graphs.survival_graph(charted))
