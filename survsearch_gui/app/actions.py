"""Qt's actions, made from the table of menus and kept in step with the window's state."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.app.menus import MENUS, Spec
from survsearch_gui.commands import files
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import icon
from survsearch_gui.panels.tables.view import TableView
from survsearch_gui.widgets.basic import add_item

_SPECS = [entry for entries in MENUS.values() for entry in entries if isinstance(entry, Spec)]


def _trigger(state: AppState, spec: Spec) -> None:
    # The animation's own steps must not end what the planner is typing.
    for table in state.window.findChildren(TableView) if spec.name != "forward" else ():
        table.commit()
    spec.run(state)
    update_actions(state)


def build_actions(window: QMainWindow, state: AppState) -> None:
    for title, entries in MENUS.items():
        menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, str):
                below = menu.addMenu(entry)
                below.aboutToShow.connect(
                    partial(_fill_recent if "recent" in entry else _fill_examples, state, below)
                )
            else:
                action = state.actions[entry.name] = QAction(
                    entry.text, window, checkable=entry.checked is not None
                )
                action.setShortcuts(QKeySequence.listFromString(entry.keys))
                action.setIconText(entry.short or entry.text.replace("&", ""))
                action.setToolTip(
                    entry.text.replace("&", "") + f" ({entry.keys.partition(';')[0]})" * bool(entry.keys)
                )
                action.setChecked(settings.is_on(entry.name))
                action.triggered.connect(lambda checked=False, spec=entry: _trigger(state, spec))
                menu.addAction(action)


def _fill_recent(state: AppState, menu: QMenu) -> None:
    menu.clear()
    for path in settings.recent_files():
        add_item(menu, str(path), files.open_file, state, path)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _fill_examples(state: AppState, menu: QMenu) -> None:
    menu.clear()
    for name, title in TITLES.items():
        add_item(menu, title, files.open_example, state, name)


def update_actions(state: AppState) -> None:
    for spec in _SPECS:
        state.actions[spec.name].setEnabled(bool(spec.enabled(state)))
        if spec.checked:
            state.actions[spec.name].setChecked(bool(spec.checked(state)))
    history = state.document.history
    for name, label in (("undo", history.undo_label), ("redo", history.redo_label)):
        state.actions[name].setText(f"&{name.title()}" + f": {label}" * bool(label))


def paint_icons(state: AppState) -> None:
    for spec in _SPECS:
        if spec.icon:
            state.actions[spec.name].setIcon(icon(spec.icon))
