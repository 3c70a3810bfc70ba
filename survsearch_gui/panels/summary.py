"""The plan's figures, its advice in words, and its three plots."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from survsearch.reports import graphs
from survsearch.reports.inputs import defaults_in_use
from survsearch.reports.remarks import (
    FIGURES,
    NOT_AN_ORDER,
    Remark,
    against_pinned,
    headline,
    meaning_of_reward,
    plan_remarks,
    tasking_remarks,
    trust_remarks,
)
from survsearch.reports.why_here import why_here
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, Notes, column, paragraph, row, sentence
from survsearch_gui.widgets.plot import Plot

_N_FIGURES, _N_LARGE = len(FIGURES), 2


class Figures(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.status, self._pin_heading = (
            Label(wraps=False, size=0.92),
            Label("Pinned", "faint", wraps=False, size=0.92),
        )
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.names = [Label(wraps=False) for _ in range(_N_FIGURES)]
        self.values = [
            Label(wraps=False, bold=True, size=1.7 if n < _N_LARGE else 1) for n in range(_N_FIGURES)
        ]
        self.pinned = [Label(tone="faint", wraps=False) for _ in range(_N_FIGURES)]
        layout = QGridLayout(self)
        layout.setVerticalSpacing(1)
        layout.setContentsMargins(8, 6, 8, 2)
        layout.addWidget(self.status, 0, 0, 1, 2)
        layout.addWidget(self._pin_heading, 0, 2, Qt.AlignmentFlag.AlignRight)
        for n, labels in enumerate(zip(self.names, self.values, self.pinned, strict=True), 1):
            for place, label in enumerate(labels):
                layout.addWidget(
                    label, n, place, Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                )
        layout.setColumnStretch(0, 1)

    def refresh(self) -> None:
        document = self.state.document
        if document.current:
            self.status.say("The plan is up to date.", "faint")
        elif document.is_working:
            self.status.say("Out of date: solving…" if document.results else "Solving…", "faint")
        else:
            self.status.say(
                "No plan yet." if document.obstacle else "Out of date: press F5 to solve.",
                "faint" if document.obstacle else "warning",
            )
        figures = headline(document.results.allocation) if document.results else dict.fromkeys(FIGURES, "–")
        for name, value, (title, text) in zip(self.names, self.values, figures.items(), strict=True):
            name.setText(title)
            value.setAccessibleName(title)
            value.say(text, "plain" if document.current else "faint")
        self.names[0].setToolTip(meaning_of_reward(document.case))
        self._pin_heading.setVisible(document.pinned is not None)
        for label, text in zip(
            self.pinned,
            headline(document.pinned).values() if document.pinned else [""] * _N_FIGURES,
            strict=True,
        ):
            label.say_or_hide(text, "faint")


class Advice(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Advice")
        self.setLayout(column(self.notes))

    def refresh(self) -> None:
        document, palette = self.state.document, colours()
        if not document.results:
            self.notes.show_html(
                paragraph(sentence(document.obstacle), palette.text) if document.obstacle else ""
            )
            return
        allocation, checks = document.results.allocation, document.results.checks
        remarks = list(plan_remarks(allocation))
        if document.pinned:
            remarks.insert(1, Remark(against_pinned(allocation, document.pinned)))
        if defaults := defaults_in_use(allocation.case):
            remarks.append(
                Remark(f"Nobody has entered these yet, so check them: {', '.join(defaults)}.", True)
            )
        remarks += trust_remarks(allocation, checks) if checks else []
        remarks += tasking_remarks(document.results.tasking) if document.results.tasking else []
        parts = [
            paragraph(
                each.text,
                palette.faint
                if not document.current
                else palette.warning
                if each.is_warning
                else palette.text,
            )
            for each in remarks
        ]
        self.notes.show_html("".join(parts) + paragraph(NOT_AN_ORDER, palette.faint))


class WhyHere(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Why here?")
        self.setLayout(column(self.notes))
        state.view.changed.connect(self._view_changed)

    def _view_changed(self, names: set[str]) -> None:
        if names & {"cells", "period"}:
            self.invalidate()

    def refresh(self) -> None:
        view, results, palette = self.state.view, self.state.document.current, colours()
        if not results or not len(view.cells):
            self.notes.show_html(
                paragraph(
                    "Once there is a plan, click a cell to see why it is searched in this period, "
                    "or why not.",
                    palette.faint,
                )
            )
            return
        cell = int(view.cells[0])
        heading = paragraph(self.state.case.grid.period_name(view.period), palette.text, f"Cell {cell + 1}")
        self.notes.show_html(
            heading
            + "".join(
                paragraph(line, palette.text) for line in why_here(results.allocation, cell, view.period)
            )
        )


class Plots(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self._plots = [Plot(name) for name in ("Reward by period", "Budget by period", "Chances by period")]
        self._shown: list[object] = [None] * 3
        layout = row(*self._plots, margin=2)
        for index, stretch in enumerate((11, 9, 11)):
            layout.setStretch(index, stretch)
        self.setLayout(layout)
        # One plot in each frame, after the figures and the chart, keeps every frame short.
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._redraw_one)
        state.restyled.connect(self._redraw_all)

    def _redraw_all(self) -> None:
        """A white plot must not linger in the night colours."""
        for _ in self._plots if self.isVisible() else ():
            self._redraw_one()

    def refresh(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _redraw_one(self) -> None:
        document, results = self.state.document, self.state.document.results
        is_stale = not (document.current or document.is_working)
        common = (results and results.allocation.plan, colours(), is_stale)
        keys = [(*common, results and results.checks, document.pinned), common, common]
        for index, (plot, key) in enumerate(zip(self._plots, keys, strict=True)):
            if key == self._shown[index]:
                continue
            self._shown[index] = key
            if not results:
                plot.show_graph(None, f"{plot.accessibleName()}, once there is a plan")
            elif index == 0:
                plot.show_graph(graphs.reward_graph(results, document.pinned), is_stale=is_stale)
            else:
                plot.show_graph(
                    (graphs.budget_graph, graphs.chances_graph)[index - 1](results.allocation),
                    is_stale=is_stale,
                )
            return
        self._timer.stop()
