"""Commands that change only what is shown. None of them edits the case, and so none can be undone."""

from survsearch_gui.app.case_page import CasePage
from survsearch_gui.chart.view import ChartView
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import apply_theme
from survsearch_gui.settings import settings

_ZOOM_FACTOR = 1.4  # for each press of a key, so that two presses about double the scale


def chart(state: AppState) -> ChartView:
    """Find the chart on the window's one case page."""
    case_pages = state.window.findChildren(CasePage)
    return case_pages[0].chart


def zoom_in(state: AppState) -> None:
    chart(state).zoom(_ZOOM_FACTOR)


def zoom_out(state: AppState) -> None:
    chart(state).zoom(1 / _ZOOM_FACTOR)


def fit_grid(state: AppState) -> None:
    """Zoom and pan so that the whole grid is in view."""
    chart(state).fit()


def step(state: AppState, periods: int) -> None:
    """Show the period that is this many later, or earlier if negative. After the last comes the first."""
    period = (state.view.period + periods) % state.case.grid.n_periods
    state.view.set(period=period)


def toggle_overlay(state: AppState, name: str) -> None:
    """Hide an overlay of the chart if it is shown, and otherwise show it."""
    overlays = state.view.overlays.symmetric_difference({name})
    state.view.set(overlays=overlays)


def choose_own_charts(state: AppState) -> None:
    """Open the list of the planner's folders of charts. The chart follows each change to it."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch_gui.dialogs.chart_folders import ChartFoldersDialog

    def redraw() -> None:
        for case_page in state.window.findChildren(CasePage):
            case_page.chart.backdrops.reload()

    ChartFoldersDialog(state, redraw).open()


def chosen_theme() -> str:
    """Return the colour theme that the planner last chose. At first it is to follow the system's."""
    return str(settings().value("theme", "system"))


def set_theme(state: AppState, name: str) -> None:
    """Change to a colour theme, and keep it for the next run."""
    settings().setValue("theme", name)
    apply_theme(name)
    state.restyled.emit()


def toggle_live(state: AppState) -> None:
    """Switch solving after each edit on or off. Switching it on catches up with any edits made meanwhile."""
    document = state.document
    document.is_live = not document.is_live
    if document.is_live:
        document.solve()


def toggle_pin(state: AppState) -> None:
    """Pin the current plan, for later ones to be compared with, or let go of the one that is pinned."""
    document = state.document
    if document.pinned:
        document.pinned = None
    else:
        document.pinned = document.current
    document.results_changed.emit()
