"""Qt's actions, made from the table of menus and kept in step with the window's state."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.app.menus import MENUS, Command
from survsearch_gui.commands import files
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.theme import icon
from survsearch_gui.panels.tables.view import TableView
from survsearch_gui.widgets.basic import add_item

_COMMANDS = [entry for entries in MENUS.values() for entry in entries if isinstance(entry, Command)]


def _trigger(state: AppState, command: Command) -> None:
    for table in state.window.findChildren(TableView):
        table.commit()
    command.run(state)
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
                keys = f" ({entry.keys.partition(';')[0]})" if entry.keys else ""
                action.setToolTip(entry.text.replace("&", "") + keys)
                action.setChecked(settings.is_on(entry.name))
                action.triggered.connect(lambda checked=False, command=entry: _trigger(state, command))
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
    for command in _COMMANDS:
        state.actions[command.name].setEnabled(bool(command.enabled(state)))
        if command.checked:
            state.actions[command.name].setChecked(bool(command.checked(state)))
    history = state.document.history
    for name, label in (("undo", history.undo_label), ("redo", history.redo_label)):
        state.actions[name].setText(f"&{name.title()}: {label}" if label else f"&{name.title()}")


def paint_icons(state: AppState) -> None:
    for command in _COMMANDS:
        if command.icon:
            state.actions[command.name].setIcon(icon(command.icon))
