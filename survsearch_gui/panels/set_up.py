"""The case in words, with the survival curve, and the ways to change it."""

from survsearch.reports import graphs
from survsearch.reports.inputs import situation_lines
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Notes, action_button, column, paragraph, row, small_button
from survsearch_gui.widgets.plot import Plot


class SetUpPanel(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.notes, self.survival = Notes("The scenario"), Plot("Survival")
        self.survival.setFixedHeight(125)
        change, briefing = (action_button(state.actions[name]) for name in ("edit_incident", "briefing"))
        units = small_button("Units")
        units.clicked.connect(lambda: state.view.set(drawer="Units"))
        self.setLayout(column(row(change, units, briefing), self.notes, self.survival, margin=3))

    def refresh(self) -> None:
        if case := self.state.charted:
            lines = [("Name", case.name), *situation_lines(case), ("", case.notes)]
            self.notes.show_html("".join(paragraph(text, colours().text, label) for label, text in lines))
            self.survival.show_graph(graphs.survival_graph(case))
