"""What the planner is looking at. None of it is saved with the case, or undone."""

from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from survsearch.case.case import Case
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
        self.sortie: SortieKey | None = None
        self.draft: tuple[int, ...] = ()  # the path being drawn

    def set(self, **values: Any) -> None:
        names = {name for name, value in values.items() if _differs(getattr(self, name), value)}
        for name in names:
            setattr(self, name, values[name])
        if names:
            self.changed.emit(names)

    def select_cell(self, cell: int) -> None:
        self.set(cursor=cell, cells=np.array([cell]))

    def keep_within(self, case: Case) -> None:
        grid = case.grid
        fits = len(self.draft) < grid.n_periods and max(self.draft, default=0) < grid.n_cells
        self.set(
            period=min(self.period, grid.n_periods - 1),
            paths=tuple(path for path in self.paths if path < case.n_paths),
            cells=self.cells[self.cells < grid.n_cells],
            cursor=min(self.cursor, grid.n_cells - 1),
            draft=self.draft if fits else (),
        )

    def reset(self, case: Case) -> None:
        self.set(draft=())
        tool = "select" if case.n_paths else "draw"
        self.set(period=0, tool=tool, layer="effort", paths=(), cells=np.zeros(0, int), cursor=0, sortie=None)


def _differs(old: Any, new: Any) -> bool:
    return not np.array_equal(old, new) if isinstance(old, np.ndarray) else bool(old != new)
