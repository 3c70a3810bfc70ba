"""The buttons on the chart that go to each of a case's far-apart places, or show them all."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QToolButton, QWidget

from survsearch.reports.briefing import first_search_nm, site_name
from survsearch_gui.chart.surface import Surface
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import column, small_button

_AT_PX = QPoint(58, 52)  # under the layer list, and clear of the graticule's labels
_MARGIN_SHARE = 0.12  # the room left on each side of a place, as a share of its extent


class SiteButtons(QWidget):
    """A button for each site, named by its datum and its probability. A case with one site has none."""

    def __init__(self, state: AppState, chart: Surface) -> None:
        super().__init__(chart)
        self._state = state
        self._chart = chart
        self.buttons: list[QToolButton] = []  # one for each site that has ever been shown

        self.all_button = small_button("All places")
        self.all_button.clicked.connect(lambda: chart.fit())
        self._column = column(self.all_button)
        self.setLayout(self._column)
        self.move(_AT_PX)
        self.hide()
        state.document.opened.connect(self._refresh)
        state.document.results_changed.connect(self._refresh)

    def _refresh(self) -> None:
        """Name a button for each site of the plan on show."""
        tasking = self._state.document.tasking
        if tasking is None or not tasking.allocation.belief.sites.are_several:
            self.hide()
            return

        n_sites = tasking.allocation.belief.sites.count
        for site in range(len(self.buttons), n_sites):
            button = small_button("")
            button.clicked.connect(partial(self._go_to, site))
            self._column.insertWidget(site, button)
            self.buttons.append(button)
        for site, button in enumerate(self.buttons):
            button.setVisible(site < n_sites)
            if site < n_sites:
                button.setText(f"Go to {site_name(tasking.allocation, site)}")
        self.show()
        self.adjustSize()

    def _go_to(self, site: int) -> None:
        """Fill the chart with a site's next search."""
        tasking = self._state.document.tasking
        case = self._state.charted
        if tasking and case:
            points_nm = first_search_nm(tasking, site)
            planned_on = tasking.allocation.case.grid
            self._chart.look_at(
                case.grid.places_of(planned_on, planned_on.chart.to_grid(points_nm)), _MARGIN_SHARE
            )
