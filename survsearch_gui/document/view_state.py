"""What the planner is looking at. None of it is saved with the case, or undone."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from survsearch.arrays import Ints
from survsearch.case.grid import Grid
from survsearch.case.searches import SortieKey

_MIDDLE_OF_A_PERIOD = 0.5

# The very end of the last period would count as the start of one more, so the view stops just short of it.
_SHORT_OF_THE_END_PERIODS = 1e-6


def last_moment(grid: Grid) -> float:
    """Return the latest moment that can be shown, in periods since the grid's start."""
    return grid.n_periods - _SHORT_OF_THE_END_PERIODS


class ViewState(QObject):
    """The moment, the tool, the layers, the panels and the selection that are on show.

    Change them only through `set`, which tells the window. Periods, cells and paths are counted from 0.
    """

    changed = Signal(set)  # the names of the attributes that changed

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.periods_gone = _MIDDLE_OF_A_PERIOD  # the moment on show, in periods since the grid's start
        self.is_playing = False  # whether the time line is moving that moment on
        self.tool = "select"  # what the mouse does: "select", "draw", "paint", "area", "zone" or "ruler"
        self.layer = "effort"  # what the cells are coloured by
        self.overlays = frozenset({"paths", "effort", "areas", "charts"})  # what is drawn over the cells
        self.drawer = ""  # the title of the drawer's page, or nothing while the drawer is shut
        self.side = "Orders"  # the title of the side panel

        self.paths: tuple[int, ...] = ()  # the selected paths
        self.cells = _no_cells()  # the selected cells
        self.cursor = 0  # the cell that the keyboard acts on
        self.clicked = 0j  # the place on the grid that was clicked, since a period's own cells may be finer
        self.sortie: SortieKey | None = None  # the selected sortie
        self.zone = ""  # the name of the selected zone
        self.entry = 0  # the selected entry of the log, counted from 1, or 0 for none
        self.draft: tuple[int, ...] = ()  # the path being drawn: its cell in each period so far

    @property
    def period(self) -> int:
        """Return the period that holds the moment on show."""
        return int(self.periods_gone)

    def set(self, period: int | None = None, **values: object) -> None:
        """Set attributes by name, and emit `changed` once, with the names of those that did change.

        `period` is a way to set `periods_gone` to the middle of that period.
        """
        if period is not None:
            values["periods_gone"] = period + _MIDDLE_OF_A_PERIOD

        changed_names = {name for name, value in values.items() if _differs(getattr(self, name), value)}
        for name in changed_names:
            setattr(self, name, values[name])
        if changed_names:
            self.changed.emit(changed_names)

    def select_cell(self, cell: int, place: complex) -> None:
        """Select one cell alone, and keep the place within it that was clicked."""
        self.set(cursor=cell, cells=np.array([cell]), clicked=place)

    def keep_within(self, grid: Grid, n_paths: int) -> None:
        """Drop whatever refers to a period, a cell or a path beyond those that the case has."""
        draft = self.draft
        has_periods_left = len(draft) < grid.n_periods
        is_on_grid = all(cell < grid.n_cells for cell in draft)
        if not (has_periods_left and is_on_grid):
            draft = ()

        self.set(
            periods_gone=min(self.periods_gone, last_moment(grid)),
            paths=tuple(path for path in self.paths if path < n_paths),
            cells=self.cells[self.cells < grid.n_cells],
            cursor=min(self.cursor, grid.n_cells - 1),
            draft=draft,
        )

    def reset(self, *, has_paths: bool, on_chart: bool) -> None:
        """Show a newly opened case from its first period, with nothing selected."""
        # In a case with no paths, the first thing to do is to draw one. The tool is set before the layer,
        # since a brush that is put down brings back the layer that it replaced.
        tool = "select" if has_paths else "draw"
        self.set(draft=(), period=0, tool=tool, paths=(), cells=_no_cells(), cursor=0, sortie=None)

        if on_chart:
            drawer = ""
            layer = "whereabouts"
        else:
            drawer = "Tables"
            layer = "effort"
        self.set(entry=0, zone="", side="Orders", drawer=drawer, layer=layer)


def _no_cells() -> Ints:
    """Return an empty selection of cells, of shape (0,)."""
    return np.zeros(0, int)


def _differs(old: object, new: object) -> bool:
    """Return whether two values of an attribute differ. Arrays are compared as wholes."""
    if isinstance(old, np.ndarray):
        return not np.array_equal(old, np.asarray(new))
    return bool(old != new)
