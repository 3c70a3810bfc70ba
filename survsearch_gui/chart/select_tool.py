"""The usual tool: pick a cell, a path or an area, and drag what was picked."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from survsearch.operations import path_edits
from survsearch_gui.chart.area_tools import AreaDrag, draw_handles, pick_area
from survsearch_gui.chart.tools import ARROWS, Key, Tool
from survsearch_gui.drawing import path_marks
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport

_GRAB_PX = 12
_CLICK_PX = 4
_ACTIONS = {Key.Key_Delete: "delete_paths", Key.Key_Backspace: "remove_step", Key.Key_Insert: "insert_step"}


class SelectTool(Tool):
    _area: AreaDrag | None = None
    _step: tuple[int, int, bool] | None = None  # a path, a period, and whether all of the path moves
    _from_px: complex | None = None
    _at_px = 0j

    def press(self, at_px: complex, modifiers: Qt.KeyboardModifier) -> bool:
        view, port = self.state.view, self.surface.port
        self._from_px = self._at_px = at_px
        if stop := self._stop_at(at_px):
            period = min(max(view.period, stop.first), stop.last)
            view.set(paths=(stop.path,), period=period)
            self._step = (stop.path, period, bool(modifiers & Qt.KeyboardModifier.ShiftModifier))
        elif isinstance(port, ChartViewport):
            self._area = AreaDrag.grab(self.state, port, at_px)
        return bool(self._step or self._area)

    def _stop_at(self, at_px: complex) -> path_marks.Stop | None:
        case, view, port = self.state.case, self.state.view, self.surface.port
        shown = path_marks.paths_in_full(case.drawn, view.paths) if "paths" in view.overlays else []
        distance_px = {
            stop: abs(port.to_px(stop.place) - at_px)
            for stop in path_marks.stops_of(case.drawn, case.grid, shown)
            if stop.cell >= 0
        }
        near = (stop for stop, px in distance_px.items() if px < _GRAB_PX)
        return min(near, key=distance_px.__getitem__, default=None)

    def drag(self, at_px: complex) -> None:
        self._at_px = at_px
        if self._area:
            self._area.move(at_px)

    def release(self, at_px: complex) -> None:
        area, step, from_px = self._area, self._step, self._from_px
        self.abandon()
        if from_px is None:
            return
        if abs(at_px - from_px) < _CLICK_PX:
            self.state.document.show_trial(None)
            if not step:
                self._click(at_px)
        elif area:
            area.drop(at_px)
        elif step and (cell := self.cell_under(at_px)) >= 0:
            path, period, is_whole = step
            from_cell, grid = self.state.case.drawn.cells[path, period], self.surface.grid
            if is_whole:
                self.state.edit(
                    "Shift path", path_edits.shift_path, path, grid.centres(cell) - grid.centres(from_cell)
                )
            elif cell != from_cell:
                self.state.edit("Move step", path_edits.move_step, path, period, cell)

    def _click(self, at_px: complex) -> None:
        view, drawn, cell = self.state.view, self.state.case.drawn, self.cell_under(at_px)
        if isinstance(port := self.surface.port, ChartViewport):
            pick_area(self.state, port.px_to_nm(at_px))
        if cell < 0:
            view.set(cells=np.zeros(0, int), paths=())
            return
        view.select_cell(cell, self.surface.port.to_grid(at_px))
        # Among many paths only the selected have handles, so a click takes the next one through the cell.
        if not path_marks.paths_in_full(self.state.case.drawn, ()):
            through = np.flatnonzero((drawn.cells == cell).any(axis=1) & ~drawn.hidden).tolist()
            view.set(paths=tuple([path for path in through if (path,) > view.paths][:1] or through[:1]))

    def abandon(self) -> None:
        if self._area:
            self._area.stop()
        self._area = self._step = self._from_px = None

    def key(self, event: QKeyEvent) -> bool:
        state, modifiers = self.state, event.modifiers()
        if event.key() == Key.Key_Escape:
            self.abandon()
            state.document.show_trial(None)
            state.view.set(paths=(), cells=np.zeros(0, int), sortie=None)
        elif event.key() == Key.Key_Space:
            state.actions["play"].trigger()
        elif event.key() in ARROWS and modifiers & Qt.KeyboardModifier.ShiftModifier:
            for path in state.chosen_paths[:1]:
                state.edit("Shift path", path_edits.shift_path, path, ARROWS[event.key()])
        elif event.key() in ARROWS and modifiers & Qt.KeyboardModifier.ControlModifier:
            for path in state.chosen_paths[:1]:
                state.edit("Move step", path_edits.nudge_step, path, state.view.period, ARROWS[event.key()])
        elif name := _ACTIONS.get(Key(event.key())):
            state.actions[name].trigger()
        else:
            return False
        return True

    def draw(self, canvas: Canvas, port: Viewport) -> None:
        if isinstance(port, ChartViewport):
            draw_handles(self.state, canvas, port)
        if self._step and self._from_px is not None and abs(self._at_px - self._from_px) >= _CLICK_PX:
            canvas.line([self._from_px, self._at_px], canvas.palette.text, 1.5, dashed=True)
            label = "Whole path" if self._step[2] else f"Period {self._step[1] + 1}"
            canvas.text(label, self._at_px - 4j, 0.5 + 1j, backed=True)
