"""The Own charts window: the planner's folders of raster charts, and what was found in each."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QHeaderView, QTreeWidget, QTreeWidgetItem

from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.jobs import Job, Lane
from survsearch_gui.drawing.backdrop import search_for_charts
from survsearch_gui.drawing.theme import colours
from survsearch_gui.settings import chart_folders, last_folder, remember_chart_folders
from survsearch_gui.widgets.basic import Label, as_tip, button, column, sentence
from survsearch_gui.widgets.form import FormDialog

if TYPE_CHECKING:
    from survsearch.rasters.library import Chart

_NOTE = (
    "Add a folder of MBTiles, GeoTIFF or BSB/KAP charts. The best one for the view is drawn under the plan."
)
_HEADINGS = ("Chart", "Scale", "Remark")
_NAME_COLUMN, _SCALE_COLUMN, _REMARK_COLUMN = range(len(_HEADINGS))
_NAME_WIDTH_PX = 260
_DIALOG_WIDTH_PX = 860
_DIALOG_HEIGHT_PX = 400


class ChartFoldersDialog(FormDialog):
    """Each folder with its charts under it. `changed` is called when the charts to draw may have changed."""

    def __init__(self, state: AppState, changed: Callable[[], object]) -> None:
        self._state = state
        self._changed = changed
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Folders and their charts")
        self.tree.setHeaderLabels(_HEADINGS)
        self.tree.setColumnWidth(_NAME_COLUMN, _NAME_WIDTH_PX)
        self.tree.header().setSectionResizeMode(_SCALE_COLUMN, QHeaderView.ResizeMode.ResizeToContents)
        self.summary = Label()  # the count of charts, or the whole of the selected one's remark
        self._remove = button("Remove folder", self._remove_folder)
        super().__init__(state.window, "Own charts", column(self.tree, self.summary), lambda: None, _NOTE)

        self.lead_to(button("Add folder…", self._add_folder), self._remove)
        self.resize(_DIALOG_WIDTH_PX, _DIALOG_HEIGHT_PX)

        self.lane = Lane(self)
        add_progress_bar(self, self.lane)
        self.finished.connect(self.lane.close)
        self.tree.itemSelectionChanged.connect(self._tell_of_selection)
        self._search()

    def _add_folder(self) -> None:
        """Ask for a folder, keep it, and switch the charts on."""
        name = QFileDialog.getExistingDirectory(self, "Add a folder of charts", last_folder())
        if name:
            remember_chart_folders([*chart_folders(), Path(name).resolve()])
            self._state.view.set(overlays=self._state.view.overlays | {"charts"})
            self._changed()
            self._search()

    def _remove_folder(self) -> None:
        """Forget the selected folder, or that of the selected chart. Its files are left as they are."""
        item = self.tree.currentItem()
        if item is None:
            return
        folders = list(chart_folders())
        del folders[self.tree.indexOfTopLevelItem(item.parent() or item)]
        remember_chart_folders(folders)
        self._changed()
        self._search()

    def _search(self) -> None:
        """List the folders at once, and look for their charts in the background."""
        folders = chart_folders()
        self.lane.cancel()
        self.tree.clear()
        for folder in folders:
            item = QTreeWidgetItem(self.tree, [str(folder)])
            item.setFirstColumnSpanned(True)
            self.tree.setCurrentItem(item)
        self._remove.setEnabled(bool(folders))

        if not folders:
            self.summary.say("No folder has been added.")
            return
        self.summary.say("Looking for charts…")
        self.lane.start(Job("Looking for charts", partial(search_for_charts, folders), self._show))

    def _show(self, charts: "list[Chart]") -> None:
        """List each folder's charts, with those that need attention first."""
        charts = sorted(charts, key=lambda chart: not _remark_on(chart))
        for number, folder in enumerate(chart_folders()):
            item = self.tree.topLevelItem(number)
            if item:
                item.addChildren([_row_of(chart) for chart in charts if chart.path.is_relative_to(folder)])
        self.tree.expandAll()

        n_readable = sum(1 for chart in charts if chart.description.sheets)
        if charts:
            self.summary.say(f"{n_readable:,} of {len(charts):,} can be drawn.")
        else:
            self.summary.say("No .mbtiles, .tif or .kap file was found. Unpack any zip file first.")
        self._changed()

    def _tell_of_selection(self) -> None:
        """Give the whole of the selected chart's remark, which its column may cut short."""
        item = self.tree.currentItem()
        if item and item.parent():
            self.summary.say(f"{item.text(_NAME_COLUMN)}. {item.text(_REMARK_COLUMN)}")


def _remark_on(chart: "Chart") -> str:
    """Return what is wrong with a chart, in sentences, or nothing."""
    description = chart.description
    parts = []
    if description.doubt:
        parts.append(f"it may be out of place: {description.doubt}")
    if description.note:
        parts.append(description.note)
    return " ".join(map(sentence, parts))


def _row_of(chart: "Chart") -> QTreeWidgetItem:
    """Make a chart's row of the list."""
    description = chart.description
    name = chart.path.name
    if description.title:
        name += f" ({description.title})"
    row = QTreeWidgetItem([name, description.scale or "Cannot be read", _remark_on(chart)])
    row.setToolTip(_NAME_COLUMN, as_tip(str(chart.path)))
    row.setForeground(_REMARK_COLUMN, QColor(colours().warning))
    return row
