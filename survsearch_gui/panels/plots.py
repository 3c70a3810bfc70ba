"""The plots of the current plan."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QTimer

from survsearch.analysis.results import Results
from survsearch.reports import graphs
from survsearch.reports.graphs import Graph
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.widgets.basic import row
from survsearch_gui.widgets.plot import Plot

GraphOf = Callable[[Results, Results | None], Graph | None]
"""Of the results and the pinned ones. None until it can be drawn."""


def _second(results: Results, pinned: Results | None) -> Graph | None:
    if not results.tasking:
        return graphs.budget_graph(results.allocation)
    return graphs.outlook_graph(results.outlook) if results.outlook else None


REWARD: dict[str, GraphOf] = {"Reward": graphs.reward_graph}
ALL_PLOTS = REWARD | {
    "Limit or outlook": _second,
    "Chances": lambda results, _: graphs.chances_graph(results),
}


class Plots(Panel):
    def __init__(self, state: AppState, graphs_of: Mapping[str, GraphOf]) -> None:
        super().__init__(state, follows_results=True)
        self._plots = {Plot(name): graph_of for name, graph_of in graphs_of.items()}
        self._waiting: list[Plot] = []
        self.setLayout(row(*self._plots, margin=2))
        # One plot in each frame, after the figures and the chart, keeps every frame short.
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._redraw_one)
        state.view.changed.connect(self._move_cursor)

    def refresh(self) -> None:
        self._waiting = list(self._plots)
        if not self._timer.isActive():
            self._timer.start()

    def _move_cursor(self) -> None:
        for plot in self._plots if self.isVisible() else ():
            plot.show_cursor(self.state.view.period + 1)

    def _redraw_one(self) -> None:
        document, results = self.state.document, self.state.document.results
        if not self._waiting or (results and results.lacks_tasking and document.is_working):
            self._timer.stop()
            return
        plot = self._waiting.pop(0)
        graph = self._plots[plot](results, document.pinned) if results else None
        plot.show_graph(
            graph,
            "Looking ahead…" if results else "A plot, once there is a plan",
            is_stale=self.state.look.is_stale,
        )
        self._move_cursor()
