"""Commands that change only what is shown."""

from survsearch_gui.app.case_page import CasePage
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import apply_theme
from survsearch_gui.settings import settings


def _case_page(state: AppState) -> CasePage:
    return state.window.findChildren(CasePage)[0]


def chart(state: AppState) -> ChartView:
    return _case_page(state).chart


def step(state: AppState, periods: int) -> None:
    state.view.set(period=(state.view.period + periods) % state.case.grid.n_periods)


def chosen_theme() -> str:
    return str(settings().value("theme", "system"))


def toggle_overlay(state: AppState, name: str) -> None:
    state.view.set(overlays=state.view.overlays ^ {name})


def set_theme(state: AppState, name: str) -> None:
    settings().setValue("theme", name)
    apply_theme(name)
    state.restyled.emit()


def toggle_live(state: AppState) -> None:
    state.document.is_live = not state.document.is_live
    if state.document.is_live:
        state.document.solve()


def toggle_pin(state: AppState) -> None:
    document = state.document
    document.pinned = None if document.pinned else document.current
    document.results_changed.emit()
