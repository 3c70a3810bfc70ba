"""Commands that change only what is shown."""

from PySide6.QtWidgets import QWidget

from survsearch_gui.app.case_page import Editor
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import Desk
from survsearch_gui.drawing.theme import PALETTES, apply_theme, colours
from survsearch_gui.settings import settings


def _editor(desk: Desk) -> Editor:
    return desk.window.findChildren(Editor)[0]


def chart(desk: Desk) -> ChartView:
    return _editor(desk).chart


def current_view(desk: Desk) -> QWidget:
    return _editor(desk).views.currentWidget()


def step(desk: Desk, periods: int) -> None:
    desk.view.set(period=(desk.view.period + periods) % desk.scenario.grid.n_periods)


def is_theme(name: str) -> bool:
    return colours() is PALETTES[name]


def set_theme(desk: Desk, name: str) -> None:
    settings().setValue("theme", name)
    apply_theme(name)
    desk.restyled.emit()


def toggle_live(desk: Desk) -> None:
    desk.work.is_live = not desk.work.is_live
    if desk.work.is_live:
        desk.work.solve()


def toggle_pin(desk: Desk) -> None:
    work = desk.work
    work.pinned = work.current.solution if work.current and not work.pinned else None
    work.results_changed.emit()
