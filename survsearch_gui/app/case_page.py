"""The page that shows an open case.

    ┌ the chart ────────────────────────────┬ cautions ───────────────┐
    │                                       │ Orders │ Log │ Set-up   │
    ├ the time line ────────────────────────┴─────────────────────────┤
    └ the drawer: one page of tables or plots ────────────────────────┘

On a chart, the drawer is opened by its handles, one button for each of its pages, which the window puts in
its status bar. A plain grid has no side panel. Its drawer is always open, under a row of tabs, and it always
shows the inspector and the plot of G against stopping time. `arrangements` says where these go.

Which panel and page are on show is kept in the state's `view`, so that a command can change them too.
"""

from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QToolButton,
    QWidget,
)

from survsearch.case.case import Case
from survsearch.drift.incident import Incident
from survsearch.reports.briefing import first_orders, first_search_nm, first_site
from survsearch.sorties.tasking import Tasking
from survsearch_gui.app.arrangements import Arranged, Arrangement, Parts, arrangement_for
from survsearch_gui.chart.diagram import Diagram
from survsearch_gui.chart.site_buttons import SiteButtons
from survsearch_gui.chart.time_line import TimeLine
from survsearch_gui.chart.view import ChartView
from survsearch_gui.commands import at_position
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.view_state import last_moment
from survsearch_gui.panels.analysis import AnalysisPanel
from survsearch_gui.panels.inspector import Inspector
from survsearch_gui.panels.log import LogPanel
from survsearch_gui.panels.orders import OrdersPanel
from survsearch_gui.panels.plots import Plots, StoppingPlot
from survsearch_gui.panels.remarks import AllRemarks, Cautions
from survsearch_gui.panels.set_up import SetUpPanel
from survsearch_gui.panels.tables.effort import EffortPanel
from survsearch_gui.panels.tables.tabs import CellsPanel, PathsPanel, PeriodsPanel, SpecialCases, UnitsPanel
from survsearch_gui.widgets.basic import column, holder, row, small_button

# The side panel has this width in a usual font, and grows in proportion to a wider one.
_SIDE_WIDTH_PX = 300
_USUAL_CHARACTER_WIDTH_PX = 6.5
_MOST_CAUTIONS = 3  # above the side panel; the drawer's Remarks page has them all

_NEXT_SEARCH_MARGIN_SHARE = 0.12  # the room left on each side of the next search, as a share of its extent


class CasePage(QWidget):
    """The chart or the grid with its time line, and the panels and pages around it."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        # The time from which the plan ran when the chart last went to its next search.
        self._shown_plan_start: datetime | None = None
        self._shown_incident: Incident | None = None  # and the incident that it had then
        self._arrangement: Arrangement | None = None
        self._arranged: Arranged | None = None

        self.chart = ChartView(state)
        self.site_buttons = SiteButtons(state, self.chart)
        self.time_line = TimeLine(state)
        self.inspector = Inspector(state)
        self.stopping_plot = StoppingPlot(state)
        self._build_side()
        self._build_drawer_pages()
        self._build_drawer()
        self._parts = self._gather_parts()
        self._layout = column()
        self.setLayout(self._layout)
        self._arrange()

        self.panels.currentChanged.connect(self._side_tab_changed)
        self.tabs.currentChanged.connect(self._page_tab_changed)
        self.chart.menu_opening.connect(partial(at_position.add_items, state, self.chart))
        state.document.opened.connect(self._case_opened)
        state.document.changed.connect(self._show_what_applies)
        state.document.results_changed.connect(self._go_to_next_search)
        state.view.changed.connect(self._view_changed)

    # Building the page

    def _build_side(self) -> None:
        """Make the side: the cautions, above a tab for each panel."""
        state = self._state
        self.cautions = Cautions(state, _MOST_CAUTIONS)
        self.orders = OrdersPanel(state)
        self.log = LogPanel(state)
        self.set_up = SetUpPanel(state)

        self._side_panels = {"Orders": self.orders, "Log": self.log, "Set-up": self.set_up}
        self.panels = QTabWidget(documentMode=True)
        for title, panel in self._side_panels.items():
            self.panels.addTab(panel, title)

        font_scale = self.fontMetrics().averageCharWidth() / _USUAL_CHARACTER_WIDTH_PX
        self.side = holder(column(self.cautions, self.panels))
        self.side.setFixedWidth(round(_SIDE_WIDTH_PX * max(font_scale, 1)))

    def _build_drawer_pages(self) -> None:
        """Make the drawer's panels, and put them on its pages, by title."""
        state = self._state
        self.paths = PathsPanel(state)
        self.cells = CellsPanel(state)
        self.periods = PeriodsPanel(state)
        self.units = UnitsPanel(state)
        self.special = SpecialCases(state)
        self.effort = EffortPanel(state)
        self.analysis = AnalysisPanel(state)
        self.diagram = Diagram(state, self.chart.draw_tool)
        self.plots = Plots(state)
        self.remarks = AllRemarks(state)

        self._units_layout = row(self.units, self.special)
        self._tables_layout = column()  # which is filled by the arrangement
        self.pages: dict[str, QWidget] = {
            "Tables": holder(self._tables_layout),
            "Units": holder(self._units_layout),
            "Effort table": self.effort,
            "Cell × period": self.diagram,
            "Plots": self.plots,
            "Inspector": Inspector(state),
            "Analysis": self.analysis,
            "Remarks": self.remarks,
        }

    def _build_drawer(self) -> None:
        """Stack the pages in the drawer. Make a handle for each, and a tab for each of a plain grid's."""
        self.drawer = QStackedWidget()
        # Otherwise the largest page would set the least size of the whole window.
        self.drawer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.tabs = QTabBar(documentMode=True, expanding=False)
        self.tabs.setAccessibleName("Pages")

        self.handles: dict[str, QToolButton] = {}
        for title, page in self.pages.items():
            self.drawer.addWidget(page)
            handle = small_button(title)
            handle.setCheckable(True)
            handle.setAutoRaise(True)
            handle.clicked.connect(partial(self._handle_clicked, title))
            self.handles[title] = handle

        self._tab_titles = [title for title in self.pages if title != "Inspector"]  # that is always on show
        for title in self._tab_titles:
            self.tabs.addTab(title)

    def _gather_parts(self) -> Parts:
        """Group the widgets that stay together in every arrangement."""
        chart_and_side = row(self.chart, self.side)
        chart_and_side.setStretchFactor(self.chart, 1)
        stage = column(chart_and_side, self.time_line)
        stage.setSpacing(0)

        tabs_and_drawer = column(self.tabs, self.drawer)
        tabs_and_drawer.setSpacing(0)
        tabs_and_drawer.setStretchFactor(self.drawer, 1)
        return Parts(
            stage=holder(stage),
            inspector=self.inspector,
            stopping_plot=self.stopping_plot,
            pages=holder(tabs_and_drawer),
            paths=self.paths,
            cells=self.cells,
            periods=self.periods,
            grid_aspect=self.chart.wanted_aspect,
        )

    def _arrange(self) -> None:
        """Put the parts in the places that suit the open case, unless they are there already."""
        on_chart = self._state.charted is not None
        arrangement = arrangement_for(self.chart.wanted_aspect(), on_chart=on_chart)
        old = self._arranged
        if old and arrangement is self._arrangement:
            old.page.share_out()  # the grid may have another shape
            return

        # A chart has no place for these two. They must not be deleted with the old dividers.
        for part in (self.inspector, self.stopping_plot):
            part.setParent(self)
            part.setVisible(not on_chart)

        had_focus = self.focusWidget()
        self._arrangement = arrangement
        self._arranged = arrangement(self._parts)
        if old:
            for old_holder in old:
                old_holder.hide()
                old_holder.deleteLater()
        self._layout.addWidget(self._arranged.page)
        self._tables_layout.addWidget(self._arranged.tables)
        if had_focus:
            had_focus.setFocus()  # a widget loses it when it is given another parent

        # Beside a grid, the drawer is too narrow for the units and the special cases side by side.
        if self._arranged.page.orientation() == Qt.Orientation.Horizontal:
            self._units_layout.setDirection(QBoxLayout.Direction.TopToBottom)
        else:
            self._units_layout.setDirection(QBoxLayout.Direction.LeftToRight)

    # Following the planner

    def _handle_clicked(self, title: str) -> None:
        """Open the drawer at this page, or shut it if that page is already open."""
        view = self._state.view
        if view.drawer == title:
            view.set(drawer="")
        else:
            view.set(drawer=title)

    def _page_tab_changed(self, index: int) -> None:
        """Note in the view which of a plain grid's pages is now in front."""
        self._state.view.set(drawer=self._tab_titles[index])

    def _side_tab_changed(self, index: int) -> None:
        """Note in the view which side panel is now in front."""
        self._state.view.set(side=self.panels.tabText(index))

    def _view_changed(self, names: set[str]) -> None:
        """Follow a change in the view's attributes of these names."""
        view = self._state.view
        if "sortie" in names and view.sortie:
            view.set(side="Orders")
        if "drawer" in names or "side" in names:
            self._show_what_applies()

        # A sortie that was picked on the chart itself is in view already, and must not jump from the hand.
        if "sortie" in names and not self.chart.hasFocus():
            self._bring_chosen_area_into_view()
        if "tool" in names:
            self._focus_chart_for_tool()

    def _bring_chosen_area_into_view(self) -> None:
        """Move the chart to the selected sortie's area, if it has one."""
        case = self._state.charted
        order = self._state.chosen_order
        if case and order:
            corners = case.grid.chart.to_grid(order.placement.rectangle.corners_nm)
            self.chart.bring_into_view(corners)

    def _focus_chart_for_tool(self) -> None:
        """Send the keys to the chart when a tool that edits is picked up, so that it can be used at once."""
        tool = self._state.view.tool
        is_drawing_in_diagram = tool == "draw" and self.diagram.hasFocus()
        if tool != "select" and not is_drawing_in_diagram:
            self.chart.setFocus()

    # Following the case

    def _case_opened(self) -> None:
        """Arrange the page for another case."""
        self._shown_plan_start = None
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        """Show the parts that suit this kind of case, and the page and the panel that the view names."""
        case = self._state.case
        view = self._state.view
        on_chart = self._state.charted is not None
        self._arrange()

        for title, handle in self.handles.items():
            handle.setVisible(on_chart and _is_page_of_chart(title, case))
            handle.setChecked(title == view.drawer)
        self.tabs.setVisible(not on_chart)
        if view.drawer in self._tab_titles:
            self.tabs.setCurrentIndex(self._tab_titles.index(view.drawer))

        self.side.setVisible(on_chart)
        # On a chart the special cases show only while one is in force, so that it can be switched off.
        self.special.setVisible(not on_chart or _uses_special_case(case))

        # A shut drawer is left on its page of remarks.
        self.drawer.setCurrentWidget(self.pages[view.drawer or "Remarks"])
        self._parts.pages.setVisible(bool(view.drawer))
        self.panels.setCurrentWidget(self._side_panels[view.side])

    def _go_to_next_search(self) -> None:
        """Take the chart to the time and the place of the next search.

        This is done when a case opens, when its clock moves on and when its incident is changed. After any
        other edit, the chart stays where the planner put it. It also stays while a path is being drawn.
        """
        tasking = self._state.document.current_tasking
        view = self._state.view
        if tasking is None or view.draft:
            return
        case = tasking.allocation.case
        if case.planned_from == self._shown_plan_start and case.incident is self._shown_incident:
            return
        self._shown_plan_start = case.planned_from
        self._shown_incident = case.incident

        periods_gone = case.grid.chart.periods_to(_time_of_next_search(tasking))
        periods_gone = max(periods_gone, 0)
        periods_gone = min(periods_gone, last_moment(case.grid))
        view.set(periods_gone=periods_gone)

        # The sortie that was selected may not be in the new plan.
        if self._state.chosen_sortie is None:
            view.set(sortie=None)

        # With only drawn paths, the planner's own view of the grid is kept.
        if case.sampled:
            places = case.grid.chart.to_grid(first_search_nm(tasking, first_site(tasking)))
            self.chart.look_at(places, _NEXT_SEARCH_MARGIN_SHARE)


def _is_page_of_chart(title: str, case: Case) -> bool:
    """Return whether the drawer's page of this title has any use in this case, which is on a chart."""
    if title == "Effort table":
        return False
    if title == "Cell × period":
        return len(case.drawn) > 0  # it is a diagram of the drawn paths
    return True


def _uses_special_case(case: Case) -> bool:
    """Return whether any of the special cases is in force, such as a survivor who cannot die."""
    return case.immortal or case.stationary or case.whatever_the_cost or bool(case.stop_after)


def _time_of_next_search(tasking: Tasking) -> datetime:
    """Return the middle of the next order that is worth showing, or with none, when the plan starts."""
    orders = first_orders(tasking)
    if not orders:
        return tasking.allocation.case.planned_from
    next_order = orders[0]
    return next_order.start + (next_order.end - next_order.start) / 2
