"""The panels of the four tables, each linked with the selection on the grid, and the special cases' form."""

from functools import partial

from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QMenu, QTabBar

from survsearch.allocation.availability import Availability
from survsearch.arrays import Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.operations import unit_edits
from survsearch.operations.tables.entry import Address
from survsearch.operations.tables.paths import drawn_table, tracks_table
from survsearch.operations.tables.rates import cells_table, periods_table
from survsearch.operations.tables.table import TableOf
from survsearch.operations.tables.units import units_table
from survsearch.reports.inputs import unit_lines
from survsearch_gui.commands import units as unit_commands
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.document.station import change_station
from survsearch_gui.drawing.theme import colours
from survsearch_gui.panels.tables.callout import Callout
from survsearch_gui.panels.tables.view import TableView
from survsearch_gui.widgets.basic import (
    Label,
    Notes,
    action_button,
    button,
    column,
    paragraph,
    row,
    sentence,
    small_button,
)
from survsearch_gui.widgets.entries import Switch, whole
from survsearch_gui.widgets.form import Form
from survsearch_gui.widgets.style import SMALL_TEXT

_TABLE_MARGIN_PX = 2
_FORM_MARGIN_PX = 6
_UNIT_DETAILS_HEIGHT_PX = 70  # about three lines

# The tabs over the table of paths.
_DRAWN_TAB = 0
_SAMPLED_TAB = 1

_LATEST_STOP_TYPED = 10**6  # the case refuses a stop after its own last period, in better words


class TablePanel(Panel):
    """A table under a row of buttons, with a hint below it if one is needed.

    `name` says what the rows are, such as "cells". Each kind of panel links its own rows with the view.
    """

    def __init__(self, state: AppState, name: str, table_of: TableOf) -> None:
        super().__init__(state)
        self.table = TableView(state, name, table_of)
        self.table.setToolTip(
            "Select several cells and type to fill them. Right-click to paste, import or export."
        )
        self.note = Label(size=SMALL_TEXT)
        self.heading = row(small_button(name.title(), self.table.menu), None)
        self.body = column(self.heading, self.table, self.note, margin=_TABLE_MARGIN_PX)
        self.setLayout(self.body)

        self.callout = Callout(self)
        self.table.source.refused.connect(self._tell_of_fault)
        self.table.source.faults_changed.connect(self._faults_changed)
        self.table.selectionModel().currentChanged.connect(self._place_callout)
        self.table.horizontalScrollBar().valueChanged.connect(self._place_callout)
        self.table.verticalScrollBar().valueChanged.connect(self._place_callout)

        self.table.rows_chosen.connect(self.rows_chosen)
        state.view.changed.connect(self._view_changed)

    def rows_chosen(self, rows: Ints) -> None:
        """Select in the view whatever these rows stand for, since the planner has selected them here."""

    def follow_view(self) -> None:
        """Select the rows that stand for what is selected in the view."""

    def hint(self) -> str:
        """Return the note to show below the table, or "" for none."""
        return ""

    def refresh(self) -> None:
        """Show the case's values, the view's selection and the hint."""
        self.table.source.refresh()
        self.follow_view()
        self.note.say_or_hide(self.hint(), "faint")

    def _view_changed(self, names: set[str]) -> None:
        """Follow a change of the selected paths or cells. `names` are the view's attributes that changed."""
        if names & {"paths", "cells"}:
            self.invalidate()

    def _tell_of_fault(self, address: Address) -> None:
        """Say in the status bar where a new bad value is and what is wrong with it, and count the others."""
        table = self.table.source.table
        faults = self.table.source.faults
        text = (
            f"{table.key} {address.row + 1}, {table.columns[address.place].title}: {faults[address].reason}"
        )
        if len(faults) > 1:
            text += f" ({len(faults) - 1} more are marked)"
        self.state.warn(sentence(text))

    def _faults_changed(self) -> None:
        """Follow the faults with the callout. When the last is gone, take its message off the status bar."""
        self._place_callout()
        if not self.table.source.faults:
            self.state.inform("")

    def _place_callout(self) -> None:
        """Show the reason beside the cell that the keys act on, if its value is bad and it is in sight."""
        index = self.table.currentIndex()
        fault = self.table.source.faults.get(Address(index.row(), index.column()))
        viewport = self.table.viewport()
        cell = self.table.visualRect(index)
        if not fault or not viewport.rect().intersects(cell):
            self.callout.hide()
            return

        cell.moveTopLeft(viewport.mapTo(self, cell.topLeft()))
        self.callout.show_beside(cell, f"{sentence(fault.reason)} The earlier value stands; Esc shows it.")

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the callout beside its cell."""
        super().resizeEvent(event)
        self._place_callout()


class PathsPanel(TablePanel):
    """The drawn paths or, on a chart, either those or the sampled ones. A pair of tabs chooses which."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, "paths", drawn_table)
        self.kinds = QTabBar(drawBase=False)
        self.kinds.setAccessibleName("Drawn paths or sampled tracks")
        self.kinds.insertTab(_DRAWN_TAB, "Drawn")
        self.kinds.insertTab(_SAMPLED_TAB, "Sampled")
        self.kinds.currentChanged.connect(self.invalidate)
        state.document.opened.connect(self._show_first_kind)

        self.heading.insertWidget(1, self.kinds)
        for name in ("duplicate_path", "fan_out", "delete_paths"):
            self.heading.addWidget(action_button(state.actions[name]))

    def _show_first_kind(self) -> None:
        """Open a case on its sampled paths if it has any, since they are then the most of its paths."""
        self.kinds.setCurrentIndex(_SAMPLED_TAB if self.state.case.sampled else _DRAWN_TAB)

    @property
    def _shows_tracks(self) -> bool:
        return bool(self.state.case.sampled) and self.kinds.currentIndex() == _SAMPLED_TAB

    @property
    def _first_path(self) -> int:
        """Return the index of the first row among all the case's paths. The drawn ones come first."""
        return len(self.state.case.drawn) if self._shows_tracks else 0

    def _path_colour(self, path: int) -> QColor:
        # The table's own case is used, since the open case may already have lost this path.
        drawn = self.table.source.case.drawn
        return colours().shade(int(drawn.colour[path]))

    def refresh(self) -> None:
        """Show the kind of path that is selected, unless the planner has just asked for the other kind."""
        self.kinds.setVisible(bool(self.state.case.sampled))
        if self.sender() is not self.kinds:
            self._turn_to_selected_kind()

        model = self.table.source
        if self._shows_tracks:
            model.table_of = tracks_table
            model.swatch = None
        else:
            model.table_of = drawn_table
            model.swatch = self._path_colour
        super().refresh()

    def _turn_to_selected_kind(self) -> None:
        """Turn to the tab that holds the first selected path, without starting another refresh."""
        selected = self.state.view.paths
        if not selected:
            return
        is_drawn = selected[0] < len(self.state.case.drawn)
        self.kinds.blockSignals(True)
        self.kinds.setCurrentIndex(_DRAWN_TAB if is_drawn else _SAMPLED_TAB)
        self.kinds.blockSignals(False)

    def rows_chosen(self, rows: Ints) -> None:
        """Select these rows' paths."""
        paths = rows + self._first_path
        self.state.view.set(paths=tuple(paths.tolist()))

    def follow_view(self) -> None:
        """Select the selected paths' rows."""
        first_path = self._first_path
        self.table.choose_rows([path - first_path for path in self.state.view.paths])

    def hint(self) -> str:
        """Say what to do if the table is empty, or cannot be edited."""
        case = self.state.charted
        if case and self._shows_tracks and not case.tracks:
            return "These paths are computed. Set each start's weight under Incident, or paint a likelihood."
        if not self.table.source.table.n_rows:
            return "No drawn paths yet. Draw them on the grid, or paste rows here."
        return ""


class CellsPanel(TablePanel):
    """The cells and their rates."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, "cells", cells_table)
        self.heading.addWidget(action_button(state.actions["resize"]))

    def rows_chosen(self, rows: Ints) -> None:
        """Select these rows' cells, and put the keyboard's cursor on the first."""
        view = self.state.view
        cursor = int(rows[0]) if len(rows) else view.cursor
        view.set(cells=rows, cursor=cursor)

    def follow_view(self) -> None:
        """Select the selected cells' rows."""
        self.table.choose_rows(self.state.view.cells)


class PeriodsPanel(TablePanel):
    """The periods, with the worth of a find and the limits in each."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, "periods", periods_table)

    def _view_changed(self, names: set[str]) -> None:
        """Follow the time line."""
        if "periods_gone" in names:
            self.follow_view()

    def follow_view(self) -> None:
        """Light the row of the period on show. It is not selected, since playback would then spoil typing."""
        if len(self.table.chosen_rows()) <= 1:
            self.table.light(frozenset({self.state.view.period}))

    def rows_chosen(self, rows: Ints) -> None:
        """Show a period on the grid when its row alone is selected."""
        if len(rows) == 1:
            self.state.view.set(period=int(rows[0]))


class UnitsPanel(TablePanel):
    """The units. On a chart, the selected one is described below the table, and has a dialog of its own."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, "units", units_table)
        self.add_menu = QMenu(self)
        self.add_menu.aboutToShow.connect(partial(unit_commands.fill_add_menu, state, self.add_menu))
        self.edit_button = button("Edit…", self._edit_unit)
        self.remove_button = button("Remove", self._remove_units)
        self.keep_button = button("Keep in the station's list", self._keep_unit)

        # They go after the table's own button, and before the space that stretches.
        buttons = [small_button("Add", self.add_menu), self.edit_button, self.remove_button, self.keep_button]
        for position, widget in enumerate(buttons, start=1):
            self.heading.insertWidget(position, widget)

        self.details = Notes("About the selected unit")
        self.details.setFixedHeight(_UNIT_DETAILS_HEIGHT_PX)
        self.body.addWidget(self.details)

    def _chosen_unit(self) -> int:
        """Return the index of the first selected unit, or 0 if none is selected."""
        rows = self.table.chosen_rows()
        return int(rows[0]) if len(rows) else 0

    def _edit_unit(self) -> None:
        # Imported here, so that the window opens without waiting for it.
        from survsearch_gui.dialogs.unit_dialog import UnitDialog

        case = self.state.charted
        if case:
            UnitDialog(self.state, case, self._chosen_unit()).open()

    def _remove_units(self) -> None:
        self.state.edit("Remove units", unit_edits.remove_units, self.table.chosen_rows().tolist())

    def _keep_unit(self) -> None:
        """Put the selected unit in the station's list, from which later cases can take it."""
        case = self.state.charted
        if case:
            change_station(self.state, case.units[self._chosen_unit()], keep=True)

    def rows_chosen(self, rows: Ints) -> None:
        """Describe the newly selected unit. The grid has no selection of units to change."""
        self.follow_view()

    def follow_view(self) -> None:
        """Keep a unit selected, the newest if need be, and show its buttons and its details."""
        case = self.state.case
        if not len(self.table.chosen_rows()):
            self.table.choose_rows([len(case.units) - 1])

        has_craft = isinstance(case, ChartedCase) and bool(case.units)
        for widget in (self.edit_button, self.details, self.keep_button):
            widget.setVisible(has_craft)
        self.remove_button.setEnabled(bool(case.units))

        if isinstance(case, ChartedCase) and self._chosen_unit() < len(case.units):
            self._describe_unit(case)

    def _describe_unit(self, case: ChartedCase) -> None:
        lines = unit_lines(case.units[self._chosen_unit()], case.objects, Availability(case))
        paragraphs = [paragraph(line.text, colours().text, heading=line.label) for line in lines]
        self.details.show_html("".join(paragraphs))

    def hint(self) -> str:
        """Say what to do if there is no unit, and on a plain grid, where the units' limits are."""
        if not self.state.case.units:
            return "No units yet. Add one."
        if self.state.charted:
            return ""
        return "Each unit's limit for each period is under Periods."


class SpecialCases(Panel):
    """A form for the simpler problems that the paper's own includes, such as a survivor who cannot die."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        stop_after = whole(1, _LATEST_STOP_TYPED, hint="free", optional=True)
        self.form = Form(
            stop_after=("Force a stop after period (T)", stop_after),
            immortal=("", Switch("The survivor cannot die")),
            stationary=("", Switch("Every path stays where it starts")),
            whatever_the_cost=("", Switch("Most live finds, whatever the cost")),
        )
        self.setLayout(column(self.form, None, margin=_FORM_MARGIN_PX))

        # A switch acts at once, but a number only when it has been typed to its end.
        self.form.entries["stop_after"].line.editingFinished.connect(self._apply)
        for name in ("immortal", "stationary", "whatever_the_cost"):
            self.form.entries[name].edited.connect(self._apply)

    def _apply(self) -> None:
        self.state.edit("Special case", self._applied_to)

    def _applied_to(self, case: Case) -> Case:
        """Return the case with the form's values. The stop is set apart, since a chart keeps it as a time."""
        with_switches = self.form.applied_to(case)
        return with_switches.with_stop_after(self.form.value("stop_after"))

    def refresh(self) -> None:
        """Show the case's own settings."""
        case = self.state.case
        self.form.load(case)
        self.form.load({"stop_after": case.stop_after})
