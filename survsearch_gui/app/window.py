"""The main window: the start page or the case page, between a toolbar and a status bar.

It also takes files that are dropped on it, and does not close until unsaved work is saved or given up.
"""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSizePolicy, QStackedWidget, QToolButton

from survsearch_gui.app import actions, view_commands
from survsearch_gui.app.case_page import CasePage
from survsearch_gui.app.clock import ClockWatch
from survsearch_gui.app.menus import TOOLBAR
from survsearch_gui.app.recovery_offer import offer_unsaved_work
from survsearch_gui.app.start_page import StartPage
from survsearch_gui.commands import files
from survsearch_gui.dialogs.progress import Progress
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.recovery import Recovery
from survsearch_gui.document.saving import once_saved
from survsearch_gui.drawing.theme import app_icon, apply_theme, prepare_theme
from survsearch_gui.panels.headline import Headline
from survsearch_gui.panels.tables.model import TableModel
from survsearch_gui.settings import settings
from survsearch_gui.widgets.basic import Label, as_tip, holder, row

_FIRST_SIZE_PX = QSize(1366, 768)  # the screen of the small laptop that the window is designed for
_TITLE_BAR_PX = 32  # an allowance for the window's frame, which its own size leaves out
_TOOLBAR_ICON_SIZE_PX = QSize(18, 18)  # small, to leave room for the headline beside them
_MESSAGE_DURATION_MS = 10_000  # an assumption: time to look down at the status bar and read a line

_GEOMETRY_SETTING = "layout/window"
_MODIFIED_MARK = "[*]"  # in a title, Qt shows this as "*" while there is unsaved work, and else as nothing

# These attributes of the view change with every frame or click, and no command depends on them.
_VIEW_NAMES_WITHOUT_COMMANDS = frozenset({"periods_gone", "cells", "cursor", "clicked"})


class MainWindow(QMainWindow):
    """The window for one case at a time. Call `begin` once it is shown."""

    def __init__(self) -> None:
        super().__init__()
        prepare_theme(view_commands.chosen_theme())
        self._may_close = False  # true once the planner has dealt with unsaved work

        self.state = AppState(self)
        self.recovery = Recovery(self.state)
        ClockWatch(self.state)  # the state keeps it alive, as its parent

        # This is connected before the pages are, so that what they say of a change is not wiped.
        self.state.document.changed.connect(self._clear_message)

        # The actions come before the pages, which make buttons of them and copy their icons.
        self.state.restyled.connect(partial(actions.paint_icons, self.state))
        actions.build_menus(self, self.state)
        self._build_pages()
        self._build_toolbar()
        self._build_status_bar()

        self.setWindowIcon(app_icon())
        self.setAcceptDrops(True)
        self._restore_geometry()

        apply_theme(view_commands.chosen_theme())
        self._connect_to_state()
        self.state.restyled.emit()
        self._update_title_and_actions()

    def begin(self, path: Path | None) -> None:
        """Offer any work that an earlier run left unsaved, and then open the file that was named, if any."""
        offer_unsaved_work(self.state, self.recovery, path)

    # Building the window

    def _build_pages(self) -> None:
        """Stack the two pages, with the start page in front."""
        self.start_page = StartPage(self.state)
        self.case_page = CasePage(self.state)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.case_page)
        self.setCentralWidget(self._pages)

    def _build_toolbar(self) -> None:
        """Make the toolbar: the commonest commands, and the headline figures."""
        self.toolbar = self.addToolBar("Tools")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)  # or a right click could hide the headline
        self.toolbar.setIconSize(_TOOLBAR_ICON_SIZE_PX)
        self.toolbar.addActions([self.state.actions[name] for name in TOOLBAR])

        self.headline = Headline(self.state)
        self.toolbar.addWidget(self.headline)
        self.toolbar.hide()  # until a case is open

    def _build_status_bar(self) -> None:
        """Make the status bar: the drawer's handles, a message, what the mouse is over, and the progress."""
        state = self.state
        self.message = Label(wraps=False)
        # A long message is cut short, and does not widen the window.
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.readout = Label(wraps=False)
        self.progress = Progress([state.tasks, state.document.lane, state.studies], self._cancel_work)
        self._drawer_handles = holder(row(*self.case_page.handles.values()))

        status_bar = self.statusBar()
        status_bar.addWidget(self._drawer_handles)
        status_bar.addWidget(self.message, stretch=1)
        self._drawer_handles.hide()  # until a case is open
        status_bar.addPermanentWidget(self.readout)
        status_bar.addPermanentWidget(self.progress)

        self._message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_DURATION_MS)
        self._message_timer.timeout.connect(self._clear_message)
        state.said.connect(self._show_message)
        self.case_page.chart.hovered.connect(self._show_readout)

    def _restore_geometry(self) -> None:
        """Give the window its last size and place, or at the first run a size that fits the screen."""
        room_px = self.screen().availableSize() - QSize(0, _TITLE_BAR_PX)
        self.resize(_FIRST_SIZE_PX.boundedTo(room_px))

        geometry = settings().value(_GEOMETRY_SETTING)
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)

    def _connect_to_state(self) -> None:
        """Make the window follow the case, its results, the view, the clock and the system's colours."""
        state = self.state
        state.document.opened.connect(self._show_case_page)
        state.document.changed.connect(self._update_title_and_actions)
        state.document.results_changed.connect(self._update_title_and_actions)
        state.view.changed.connect(self._view_changed)
        state.minute_passed.connect(self._update_title_and_actions)
        for table in state.findChildren(TableModel):
            table.faults_changed.connect(self._update_title_and_actions)  # Undo takes a refused value back
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme_again)

    # The status bar

    def _show_message(self, text: str, is_warning: bool) -> None:
        """Show a line in the status bar for a while. Its tool tip has the whole, in case it is cut short."""
        self.message.say(text, "warning" if is_warning else "plain")
        self.message.setToolTip(as_tip(text))
        self.readout.clear()
        self._message_timer.start()

    def _clear_message(self) -> None:
        """Empty the status line, since its time is up or the case has changed."""
        self.message.clear()
        self.message.setToolTip("")

    def _show_readout(self, text: str) -> None:
        """Say what the mouse is over on the chart, unless a message needs the room."""
        if self.message.text():
            self.readout.setText("")
        else:
            self.readout.setText(text)

    def _cancel_work(self) -> None:
        """Cancel all the work whose progress the status bar shows."""
        self.state.tasks.cancel()
        self.state.document.cancel()
        self.case_page.analysis.cancel()

    # Following the state

    def _show_case_page(self) -> None:
        """Bring the case page and its bars into sight, for a case that was just opened."""
        self.toolbar.show()
        self._drawer_handles.show()

        # A plain grid is edited mostly with the tools, so there they show their names too.
        for tool in ("select", "draw", "paint"):
            self._set_button_text_shown(tool, is_shown=self.state.charted is None)
        self._set_button_text_shown("pdf", is_shown=True)

        self._pages.setCurrentWidget(self.case_page)
        self.case_page.chart.setFocus()

    def _set_button_text_shown(self, command_name: str, *, is_shown: bool) -> None:
        """Show or hide the text beside the icon of one of the toolbar's buttons."""
        button = self.toolbar.widgetForAction(self.state.actions[command_name])
        if not isinstance(button, QToolButton):
            return
        if is_shown:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        else:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _view_changed(self, names: set[str]) -> None:
        """Update the actions, if any could depend on the view's attributes of these names."""
        if names - _VIEW_NAMES_WITHOUT_COMMANDS:
            self._update_title_and_actions()

    def _update_title_and_actions(self) -> None:
        """Show the case's name and whether it is saved, and enable the commands that can be used."""
        self.setWindowTitle(self._title())
        self.setWindowModified(self.state.document.history.is_modified)
        actions.update_actions(self.state)

    def _title(self) -> str:
        """Return the window's title, with the place in it for Qt's mark of unsaved work."""
        document = self.state.document
        if not document.is_open:
            return f"SurvSearch{_MODIFIED_MARK}"

        # The case's own name may hold those characters. Qt shows them as text if they are doubled.
        name = document.history.title.replace(_MODIFIED_MARK, 2 * _MODIFIED_MARK)
        return f"{name}{_MODIFIED_MARK} — SurvSearch"

    def _apply_theme_again(self) -> None:
        """Follow the system between light and dark, if the chosen theme is the one that does so."""
        view_commands.set_theme(self.state, view_commands.chosen_theme())

    # Dropped files

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Accept a drag that holds a file."""
        if _dragged_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open the first of the files that were dropped."""
        paths = _dragged_files(event)
        files.open_any(self.state, paths[0])

    # Closing

    def close_for_good(self) -> None:
        """Close without asking about unsaved work."""
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        """Stop all work and close. If there is unsaved work, stay open and ask about it first."""
        actions.commit_table_edits(self.state)
        if self.state.document.history.is_modified and not self._may_close:
            event.ignore()
            once_saved(self.state, self.close_for_good)
            return

        self.state.actions["play"].setChecked(False)  # which stops the animation
        settings().setValue(_GEOMETRY_SETTING, self.saveGeometry())
        self.state.stop_work()
        self.recovery.finish()


def _dragged_files(event: QDropEvent) -> list[Path]:
    """Return the files that a drag holds, leaving out anything else, such as the address of a web page."""
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
