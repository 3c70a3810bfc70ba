"""What the planner is looking at. None of it is saved with the case, or undone."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from survsearch.case.grid import Grid
from survsearch.case.searches import SortieKey


class ViewState(QObject):
    changed = Signal(set)  # the names of the attributes

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.period = 0
        self.tool = "select"
        self.layer = "effort"
        self.overlays = frozenset({"paths", "outlines", "areas"})
        self.paths: tuple[int, ...] = ()
        self.cells = np.zeros(0, int)
        self.cursor = 0  # the cell that the keyboard acts on
        self.clicked = 0j  # the place on the grid, since a period's own cells may be finer
        self.sortie: SortieKey | None = None
        self.entry = 0  # of the log, from 1
        self.draft: tuple[int, ...] = ()  # the path being drawn

    def set(self, **values: object) -> None:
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
            period=min(self.period, grid.n_periods - 1),
            paths=tuple(path for path in self.paths if path < n_paths),
            cells=self.cells[self.cells < grid.n_cells],
            cursor=min(self.cursor, grid.n_cells - 1),
            draft=self.draft if fits else (),
        )

    def reset(self, *, has_paths: bool) -> None:
        self.set(draft=(), entry=0)
        tool = "select" if has_paths else "draw"
        self.set(period=0, tool=tool, layer="effort", paths=(), cells=np.zeros(0, int), cursor=0, sortie=None)


def _differs(old: object, new: object) -> bool:
    return not np.array_equal(old, np.asarray(new)) if isinstance(old, np.ndarray) else bool(old != new)
