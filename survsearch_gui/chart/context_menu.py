"""The menus of a right click on the grid. Their items are the window's own commands."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QMenu, QWidget

from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import with_literal_ampersands

# Each is a list of groups of the commands' names.
_ON_A_STEP = (
    ("insert_step", "remove_step"),
    ("duplicate_path", "fan_out", "colour_paths", "hide_paths", "delete_paths"),
)
_ON_AN_AREA = (("edit_area", "lock_area"),)
_ON_A_ZONE = (("edit_zone", "remove_zone"),)
_ON_A_CELL = (("start_path", "close_cells", "paint", "zone"),)
_ANYWHERE = (("fit",),)


def context_menu(
    state: AppState,
    parent: QWidget,
    *,
    is_on_step: bool,
    is_on_grid: bool,
    add_own_items: Callable[[QMenu], object],
) -> QMenu:
    """Make the menu for what was just selected by a right click. It begins with the name of that.

    `add_own_items` adds what can be done at the position, after what can be done with the selection.
    """
    view = state.view
    grid = state.case.grid
    groups: list[tuple[str, ...]] = []
    titles = []
    if is_on_step:
        titles.append(f"{state.case.drawn.names[view.paths[0]]}, {grid.period_name(view.period)}")
        groups += _ON_A_STEP
    elif state.chosen_order:
        titles.append(f"Area {state.chosen_order.name}")
        groups += _ON_AN_AREA
    if state.chosen_zone and not is_on_step:
        titles.append(state.chosen_zone.name)
        groups += _ON_A_ZONE
    if is_on_grid and not state.charted:
        n_cells = len(view.cells)
        titles.append(f"{n_cells} cells" if n_cells > 1 else f"Cell {view.cursor + 1}")

    menu = QMenu(parent)
    if titles:
        menu.addAction(with_literal_ampersands("  ·  ".join(titles))).setEnabled(False)
    _add_groups(state, menu, groups)
    menu.addSeparator()
    add_own_items(menu)
    if is_on_grid:
        _add_groups(state, menu, _ON_A_CELL)
    _add_groups(state, menu, _ANYWHERE)
    return menu


def _add_groups(state: AppState, menu: QMenu, groups: Iterable[tuple[str, ...]]) -> None:
    for names in groups:
        menu.addSeparator()
        menu.addActions([state.actions[name] for name in names])
