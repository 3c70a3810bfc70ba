"""What the planner is looking at. None of it is saved with the case, or undone."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from survsearch.case.grid import Grid
from survsearch.case.searches import SortieKey


class ViewState(QObject):
    changed = Signal(set)  # the names of the attributes

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.periods_gone = 0.5  # the moment on show
        self.tool = "select"
        self.layer = "effort"
        self.overlays = frozenset({"paths", "effort", "areas"})
        self.drawer = ""  # its page, if it is open
        self.side = "Orders"  # the side panel
        self.paths: tuple[int, ...] = ()
        self.cells = np.zeros(0, int)
        self.cursor = 0  # the cell that the keyboard acts on
        self.clicked = 0j  # the place on the grid, since a period's own cells may be finer
        self.sortie: SortieKey | None = None
        self.entry = 0  # of the log, from 1
        self.draft: tuple[int, ...] = ()  # the path being drawn

    @property
    def period(self) -> int:
        return int(self.periods_gone)

    def set(self, period: int | None = None, **values: object) -> None:
        """A period shows its middle."""
        if period is not None:
            values["periods_gone"] = period + 0.5
        names = {name for name, value in values.items() if _differs(getattr(self, name), value)}
        for name in names:
            setattr(self, name, values[name])
        if names:
            self.changed.emit(names)

    def select_cell(self, cell: int, place: complex) -> None:
        self.set(cursor=cell, cells=np.array([cell]), clicked=place)

    def keep_within(self, grid: Grid, n_paths: int) -> None:
        fits = len(self.draft) < grid.n_periods and max(self.draft, default=0) < grid.n_cells
        self.set(
            periods_gone=min(self.periods_gone, grid.n_periods - 1e-6),
            paths=tuple(path for path in self.paths if path < n_paths),
            cells=self.cells[self.cells < grid.n_cells],
            cursor=min(self.cursor, grid.n_cells - 1),
            draft=self.draft if fits else (),
        )

    def reset(self, *, has_paths: bool, on_chart: bool) -> None:
        self.set(
            draft=(),
            entry=0,
            side="Orders",
            drawer="" if on_chart else "Tables",
            layer="whereabouts" if on_chart else "effort",
        )
        tool = "select" if has_paths else "draw"
        self.set(period=0, tool=tool, paths=(), cells=np.zeros(0, int), cursor=0, sortie=None)


def _differs(old: object, new: object) -> bool:
    return not np.array_equal(old, np.asarray(new)) if isinstance(old, np.ndarray) else bool(old != new)
