"""The plan's figures, its advice in words, and its three plots."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from survsearch.reports import graphs
from survsearch.reports.headline import (
    ON_CHART,
    ON_PAPER,
    against_pinned,
    headline,
    how_sure,
    meaning_of_reward,
)
from survsearch.reports.remarks import remarks_on
from survsearch.reports.why_here import why_here
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.theme import colours
from survsearch_gui.widgets.basic import Label, Notes, column, paragraph, row, sentence
from survsearch_gui.widgets.plot import Plot

_N_FIGURES, _N_LARGE = len(ON_PAPER), 2


class Figures(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.status = Label(wraps=False, size=0.92)
        self._pin_heading = Label("Pinned", "faint", wraps=False, size=0.92)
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
        self.caveat = Label(size=0.92)
        layout.addWidget(self.caveat, _N_FIGURES + 1, 0, 1, 3)
        layout.setColumnStretch(0, 1)

    def refresh(self) -> None:
        document = self.state.document
        if document.current:
            self.status.say("The plan is up to date.", "faint")
        elif document.is_working:
            self.status.say("Out of date: solving…" if document.results else "Solving…", "faint")
        elif document.obstacle:
            self.status.say("No plan yet.", "faint")
        else:
            self.status.say("Out of date: press F5 to solve.", "warning")
        titles = ON_CHART if (charted := self.state.charted) else ON_PAPER
        # While an area is dragged, the figures follow the hand.
        shown = document.results and replace(
            document.results, tasking=document.trial or document.results.tasking
        )
        figures = headline(shown) if shown else {}
        pinned = headline(document.pinned) if document.pinned else {}
        for title, name, value, kept in zip(
            [*titles, ""], self.names, self.values, self.pinned, strict=False
        ):
            name.say_or_hide(title)
            name.setToolTip(meaning_of_reward(document.case) if "(G)" in title else "")
            value.setAccessibleName(title)
            value.say_or_hide(
                figures.get(title, "–") if title else "", "plain" if document.current else "faint"
            )
            kept.say_or_hide(pinned.get(title, ""), "faint")
        self._pin_heading.setVisible(document.pinned is not None)
        self.caveat.say_or_hide(how_sure(charted) if charted else "", "faint")


class Advice(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Advice")
        state.minute_passed.connect(self.invalidate)
        self.setLayout(column(self.notes))

    def refresh(self) -> None:
        document, palette = self.state.document, colours()
        if not document.results:
            self.notes.show_html(
                paragraph(sentence(document.obstacle), palette.text) if document.obstacle else ""
            )
            return
        parts = []
        for remark in remarks_on(document.results):
            colour = palette.warning if remark.is_warning else palette.text
            is_faint = remark.topic == "advice" or not document.current
            parts.append(paragraph(remark.text, palette.faint if is_faint else colour))
        if document.pinned:
            text = against_pinned(document.results, document.pinned)
            parts.insert(1, paragraph(text, palette.text if document.current else palette.faint))
        self.notes.show_html("".join(parts))


class WhyHere(Panel):
    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.notes = Notes("Why here?")
        self.setLayout(column(self.notes))
        state.view.changed.connect(self._view_changed)

    def _view_changed(self, names: set[str]) -> None:
        if names & {"cells", "period", "clicked"}:
            self.invalidate()

    def refresh(self) -> None:
        view, results, palette = self.state.view, self.state.document.current, colours()
        if not results or not len(view.cells):
            hint = "Once there is a plan, click a cell to see why it is searched in this period, or why not."
            self.notes.show_html(paragraph(hint, palette.faint))
            return
        cell, grid = int(view.cells[0]), self.state.case.grid
        place = view.clicked if grid.cell_at(view.clicked) == cell else complex(grid.centres(cell))
        heading = paragraph(self.state.case.grid.period_name(view.period), palette.text, f"Cell {cell + 1}")
        self.notes.show_html(
            heading
            + "".join(
                paragraph(line, palette.text) for line in why_here(results.allocation, place, view.period)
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
        if self.isVisible():
            for _ in self._plots:
                self._redraw_one()

    def refresh(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _redraw_one(self) -> None:
        document, results = self.state.document, self.state.document.results
        is_stale = not (document.current or document.is_working)
        if results and results.lacks_tasking and document.is_working:
            self._timer.stop()  # the plots are of the sorties, which are still being placed
            return
        common = (results and results.expected, colours(), is_stale)
        keys = [
            (*common, results and results.checks, document.pinned),
            (*common, results and results.outlook),
            common,
        ]
        for index, (plot, key) in enumerate(zip(self._plots, keys, strict=True)):
            if key == self._shown[index]:
                continue
            self._shown[index] = key
            if not results:
                plot.show_graph(None, f"{plot.accessibleName()}, once there is a plan")
            elif index == 1 and self.state.charted:
                graph = graphs.outlook_graph(results.outlook) if results.outlook else None
                plot.show_graph(graph, "Looking ahead…", is_stale=is_stale)
            elif index == 0:
                plot.show_graph(graphs.reward_graph(results, document.pinned), is_stale=is_stale)
            else:
                graph = (
                    graphs.budget_graph(results.allocation) if index == 1 else graphs.chances_graph(results)
                )
                plot.show_graph(graph, is_stale=is_stale)
            return
        self._timer.stop()
