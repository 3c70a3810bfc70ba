"""Qt's actions, made from the table of menus and kept in step with the desk."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from survsearch.operations.examples import TITLES
from survsearch_gui import settings
from survsearch_gui.app.menus import MENUS, Spec
from survsearch_gui.commands import files
from survsearch_gui.document.app_state import Desk
from survsearch_gui.drawing.theme import icon
from survsearch_gui.panels.tables.view import TableView
from survsearch_gui.widgets.basic import add_item

_SPECS = [entry for entries in MENUS.values() for entry in entries if isinstance(entry, Spec)]


def _trigger(desk: Desk, spec: Spec) -> None:
    # The animation's own steps must not end what the planner is typing.
    for table in desk.window.findChildren(TableView) if spec.name != "forward" else ():
        table.commit()
    spec.run(desk)
    update_actions(desk)


def build_actions(window: QMainWindow, desk: Desk) -> None:
    for title, entries in MENUS.items():
        menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, str):
                below = menu.addMenu(entry)
                below.aboutToShow.connect(
                    partial(_fill_recent if "recent" in entry else _fill_examples, desk, below)
                )
            else:
                action = desk.actions[entry.name] = QAction(
                    entry.text, window, checkable=entry.checked is not None
                )
                action.setShortcuts(QKeySequence.listFromString(entry.keys))
                action.setIconText(entry.short or entry.text.replace("&", ""))
                action.setToolTip(
                    entry.text.replace("&", "") + f" ({entry.keys.partition(';')[0]})" * bool(entry.keys)
                )
                action.setChecked(settings.is_on(entry.name))
                action.triggered.connect(lambda checked=False, spec=entry: _trigger(desk, spec))
                menu.addAction(action)


def _fill_recent(desk: Desk, menu: QMenu) -> None:
    menu.clear()
    for path in settings.recent_files():
        add_item(menu, str(path), files.open_file, desk, path)
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _fill_examples(desk: Desk, menu: QMenu) -> None:
    menu.clear()
    for name, title in TITLES.items():
        add_item(menu, title, files.open_example, desk, name)


def update_actions(desk: Desk) -> None:
    for spec in _SPECS:
        desk.actions[spec.name].setEnabled(bool(spec.enabled(desk)))
        if spec.checked:
            desk.actions[spec.name].setChecked(bool(spec.checked(desk)))
    document = desk.work.document
    for name, label in (("undo", document.undo_label), ("redo", document.redo_label)):
        desk.actions[name].setText(f"&{name.title()}" + f": {label}" * bool(label))


def paint_icons(desk: Desk) -> None:
    for spec in _SPECS:
        if spec.icon:
            desk.actions[spec.name].setIcon(icon(spec.icon))
