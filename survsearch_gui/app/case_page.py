"""The case page: the chart, one side panel, the time line, and a drawer for tables and plots."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QSplitter, QStackedWidget, QTabWidget, QWidget

from survsearch.reports.briefing import first_orders, first_search_nm
from survsearch_gui.chart.diagram import Diagram
from survsearch_gui.chart.time_line import TimeLine
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState
from survsearch_gui.panels.analysis import AnalysisPanel
from survsearch_gui.panels.figures_table import EffortPanel
from survsearch_gui.panels.log import LogPanel
from survsearch_gui.panels.orders import OrdersPanel
from survsearch_gui.panels.plots import ALL_PLOTS, REWARD, Plots
from survsearch_gui.panels.remarks import AllRemarks, Cautions, WhyHere
from survsearch_gui.panels.set_up import SetUpPanel
from survsearch_gui.panels.tables.tabs import CellsPanel, PathsPanel, PeriodsPanel, SpecialCases, UnitsPanel
from survsearch_gui.widgets.basic import column, holder, row, small_button

_SIDE_PX, _DRAWER_PX = 300, {False: 186, True: 250}


class CasePage(QSplitter):
    def __init__(self, state: AppState) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        self._state = state
        self._shown_from: datetime | None = None
        self.chart, self.time_line, self.cautions = ChartView(state), TimeLine(state), Cautions(state, 3)
        self.orders, self.log, self.set_up = OrdersPanel(state), LogPanel(state), SetUpPanel(state)
        self.panels = QTabWidget(documentMode=True)
        for title, panel in {"Orders": self.orders, "Log": self.log, "Set-up": self.set_up}.items():
            self.panels.addTab(panel, title)
        self.side = holder(column(self.cautions, self.panels))
        self.side.setFixedWidth(round(_SIDE_PX * max(self.fontMetrics().averageCharWidth() / 6.5, 1)))
        self.paths, self.cells, self.periods = PathsPanel(state), CellsPanel(state), PeriodsPanel(state)
        self.units, self.special, self._reward = UnitsPanel(state), SpecialCases(state), Plots(state, REWARD)
        self.effort, self.analysis, self.diagram = (
            EffortPanel(state),
            AnalysisPanel(state),
            Diagram(state, self.chart.draw_tool),
        )
        self.why, self.remarks = WhyHere(state), AllRemarks(state)
        self._reward.setMinimumWidth(150)
        self._reward.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for panel in (self.cells, self.periods):
            panel.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.pages: dict[str, QWidget] = {
            "Tables": holder(tables := row(self.paths, self.cells, self.periods, self._reward)),
            "Units": holder(row(self.units, self.special)),
            "Effort table": self.effort,
            "Cell × period": self.diagram,
            "Plots": Plots(state, ALL_PLOTS),
            "Why here?": self.why,
            "Analysis": self.analysis,
            "Remarks": self.remarks,
        }
        tables.setStretch(3, 1)
        self.drawer, self.handles = QStackedWidget(), {title: small_button(title) for title in self.pages}
        self.drawer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for title, handle in self.handles.items():
            self.drawer.addWidget(self.pages[title])
            handle.setCheckable(True)
            handle.setAutoRaise(True)
            handle.clicked.connect(partial(self._pull, title))
        main = column(top := row(self.chart, self.side), self.time_line)
        top.setStretch(0, 1)
        main.setSpacing(0)
        self.addWidget(holder(main))
        self.addWidget(self.drawer)
        self.setStretchFactor(0, 1)
        self.panels.currentChanged.connect(lambda index: state.view.set(side=self.panels.tabText(index)))
        state.document.opened.connect(self._opened)
        state.document.changed.connect(self._arrange)
        state.document.results_changed.connect(self._results_changed)
        state.view.changed.connect(self._view_changed)

    def _pull(self, title: str) -> None:
        self._state.view.set(drawer="" if self._state.view.drawer == title else title)

    def _opened(self) -> None:
        self._shown_from, drawer_px = None, _DRAWER_PX[bool(self._state.charted)]
        self._arrange()
        self.setSizes([self.height() - drawer_px, drawer_px])

    def _arrange(self) -> None:
        case, view, on_chart = self._state.case, self._state.view, bool(self._state.charted)
        wanted = {"Effort table": not on_chart, "Cell × period": len(case.drawn) or not on_chart}
        for title, handle in self.handles.items():
            handle.setVisible(bool(wanted.get(title, True)))
            handle.setChecked(title == view.drawer)
        self.side.setVisible(on_chart)
        self._reward.setVisible(not on_chart)
        self.special.setVisible(
            not on_chart
            or case.immortal
            or case.stationary
            or case.whatever_the_cost
            or bool(case.stop_after)
        )
        self.drawer.setCurrentWidget(self.pages[view.drawer or "Remarks"])
        self.drawer.setVisible(bool(view.drawer))
        self.panels.setCurrentIndex(["Orders", "Log", "Set-up"].index(view.side))

    def _results_changed(self) -> None:
        """The chart goes to the next search when a case opens, and when its clock moves on."""
        tasking, view = self._state.document.current_tasking, self._state.view
        if not tasking or view.draft or self._shown_from == (case := tasking.allocation.case).planned_from:
            return
        self._shown_from, orders = case.planned_from, first_orders(tasking)
        moment = orders[0].start + (orders[0].end - orders[0].start) / 2 if orders else case.planned_from
        view.set(periods_gone=min(max(case.grid.chart.periods_to(moment), 0), case.grid.n_periods - 1e-6))
        if not self._state.chosen_sortie:
            view.set(sortie=None)
        if case.sampled:
            self.chart.look_at(case.grid.chart.to_grid(first_search_nm(tasking)), 0.12)

    def _view_changed(self, names: set[str]) -> None:
        view, case, order = self._state.view, self._state.charted, self._state.chosen_order
        if "sortie" in names and view.sortie:
            view.set(side="Orders")
        if names & {"drawer", "side"}:
            self._arrange()
        if "sortie" in names and not self.chart.hasFocus() and case and order:
            self.chart.bring_into_view(case.grid.chart.to_grid(order.placement.rectangle.corners_nm))
        if (
            "tool" in names
            and view.tool != "select"
            and not (view.tool == "draw" and self.diagram.hasFocus())
        ):
            self.chart.setFocus()
