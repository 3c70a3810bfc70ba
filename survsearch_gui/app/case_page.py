"""The case page's layout: inputs on the left, the chart in the middle, the answer on the right."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from survsearch_gui.chart.bars import ChartBar
from survsearch_gui.chart.diagram import Diagram
from survsearch_gui.chart.player import Player
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState
from survsearch_gui.panels.analysis import AnalysisPanel
from survsearch_gui.panels.figures_table import EffortPanel
from survsearch_gui.panels.incident import IncidentPanel
from survsearch_gui.panels.log import LogPanel
from survsearch_gui.panels.sorties import SortiesPanel
from survsearch_gui.panels.summary import Advice, Figures, Plots, WhyHere
from survsearch_gui.panels.tables.tabs import CellsPanel, PathsPanel, PeriodsPanel, UnitsPanel
from survsearch_gui.widgets.basic import column, holder
from survsearch_gui.widgets.plot import Plot


def _tabs(name: str, pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget(documentMode=True)
    tabs.tabBar().setAccessibleName(name)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs


def _split(splitter: QSplitter, name: str, sizes_px: dict[QWidget, int], grows: int) -> QSplitter:
    splitter.setObjectName(name)
    for widget in sizes_px:
        splitter.addWidget(widget)
    splitter.setStretchFactor(grows, 1)
    splitter.setCollapsible(grows, False)
    splitter.setSizes(list(sizes_px.values()))
    return splitter


class CasePage(QSplitter):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._awaits_first_plan = state, False
        self.incident, self.paths, self.cells = IncidentPanel(state), PathsPanel(state), CellsPanel(state)
        self.periods, self.units = PeriodsPanel(state), UnitsPanel(state)
        tables = {"Paths": self.paths, "Cells": self.cells, "Periods": self.periods, "Units": self.units}
        self.inputs = _tabs("Inputs", {"Incident": self.incident, **tables})
        self.chart, self.effort, self.analysis = ChartView(state), EffortPanel(state), AnalysisPanel(state)
        self.diagram = Diagram(state, self.chart.draw_tool)
        self.bar, self.player = ChartBar(state, self.chart.paint_tool), Player(state)
        others = {"Cell × period": self.diagram, "Effort table": self.effort, "Analysis": self.analysis}
        self.views = _tabs("Views", {"Chart": self.chart, **others})
        self.views.setCornerWidget(self.bar.layers)
        self.figures, self.advice = Figures(state), Advice(state)
        self.sorties, self.why, self.log = SortiesPanel(state), WhyHere(state), LogPanel(state)
        self.answers = _tabs(
            "Answers",
            {"Advice": self.advice, "Sorties": self.sorties, "Log": self.log, "Why here?": self.why},
        )
        middle = column(self.views, self.bar, self.player)
        middle.setSpacing(0)
        middle.setStretch(0, 1)
        top = _split(QSplitter(), "inputs", {self.inputs: 350, holder(middle): 700}, 1)
        left = _split(QSplitter(Qt.Orientation.Vertical), "plots", {top: 540, Plots(state): 130}, 0)
        _split(self, "answers", {left: 1050, holder(column(self.figures, self.answers)): 310}, 0)
        self.views.currentChanged.connect(self._view_chosen)
        state.document.opened.connect(self._opened)
        state.document.results_changed.connect(self._results_changed)
        state.view.changed.connect(self._view_changed)

    @property
    def splitters(self) -> list[QSplitter]:
        return [self, *(inner for inner in self.findChildren(QSplitter) if inner.objectName())]

    def warm_up(self, size: QSize) -> None:
        """Do the slow parts of the first showing while the start page is read, one at a time."""
        steps: list[Callable[[], object]] = [plot.prepare for plot in self.findChildren(Plot)]
        steps += [
            self.ensurePolished,
            lambda: self.isVisible() or self.resize(size),
            self.inputs.grab,
            self.views.grab,
            self.grab,
        ]
        timer = QTimer(self, interval=15)
        timer.timeout.connect(lambda: steps.pop(0)() if steps else timer.deleteLater())
        timer.start()

    def _view_chosen(self, index: int) -> None:
        for widget in (self.bar, self.bar.layers, self.player):
            widget.setVisible(self.views.currentWidget() in (self.chart, self.diagram))

    def _opened(self) -> None:
        case = self._state.case
        on_chart, self._awaits_first_plan = bool(self._state.charted), bool(case.n_paths)
        self.views.setTabText(0, "Chart" if on_chart else "Grid")
        self.views.setCurrentWidget(self.chart)
        self.inputs.setCurrentWidget(self.incident if case.sampled else self.paths)
        for panel in (self.sorties, self.log):
            self.answers.setTabVisible(self.answers.indexOf(panel), on_chart)
        self.answers.setCurrentWidget(self.advice)

    def _results_changed(self) -> None:
        """A case opens at the first period that has something to show, close in on its search."""
        if self._awaits_first_plan and (results := self._state.document.current):
            self._awaits_first_plan = False
            effort, case = results.allocation.effort, results.allocation.case
            if len(effort.cell) and not self._state.view.period and not self._state.view.draft:
                self._state.view.set(period=int(effort.period[0]))
                if case.sampled:
                    frames, grid = results.allocation.belief.frames, self.chart.grid
                    early = effort.period[effort.period <= effort.period[0] + 8]
                    cells = {0: results.allocation.whereabouts_in(0)[0]}
                    cells |= {t: effort.in_period(t)[0] for t in np.unique(early).tolist()}
                    places = [grid.places_of(frames[t], frames[t].centres(own)) for t, own in cells.items()]
                    self.chart.look_at(np.append(np.concatenate(places), places[-1][0] + 0.5 + 0.5j), 0.15)

    def _view_changed(self, names: set[str]) -> None:
        view = self._state.view
        if "sortie" in names and view.sortie and self.answers.currentWidget() is not self.why:
            self.answers.setCurrentWidget(self.sorties)
        case, order = self._state.charted, self._state.chosen_order
        if "sortie" in names and self.sorties.list.hasFocus() and case and order:
            self.chart.bring_into_view(case.grid.chart.to_grid(order.placement.rectangle.corners_nm))
        if "tool" in names and view.tool != "select":
            if view.tool != "draw" or self.views.currentWidget() is not self.diagram:
                self.views.setCurrentWidget(self.chart)
            self.views.currentWidget().setFocus()
