"""The usual tool: pick a cell, a path or an area, and drag what was picked."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from survsearch.operations import path_edits
from survsearch_gui.chart.area_tools import AreaDrag, draw_handles, pick_area
from survsearch_gui.chart.step_drag import StepDrag
from survsearch_gui.chart.tools import ARROWS, CLICK_WITHIN_PX, Key, Tool
from survsearch_gui.chart.zone_tools import ZoneDrag, draw_zone_handles, pick_zone
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport
from survsearch_gui.drawing.labels import MIDDLE, Priority
from survsearch_gui.drawing.path_marks import Stop, numbered_paths, paths_in_full, stops_of

_REACH_PX = 12  # a press this near to a step takes hold of it
_PRESENT_STEP_FAVOUR_PX = 5  # a marker is larger than another period's dot, so it counts as this much nearer
_AROUND_POINTER_PX = np.array([-24j, 30j, -40j, 46j])  # where a dragged step's words may go, best first
_ACTION_OF_KEY = {
    Key.Key_Space: "play",
    Key.Key_Delete: "delete_paths",
    Key.Key_Backspace: "remove_step",
    Key.Key_Insert: "insert_step",
}
_ZONE_ACTION_OF_KEY = {Key.Key_Return: "edit_zone", Key.Key_Enter: "edit_zone", Key.Key_Delete: "remove_zone"}


class SelectTool(Tool):
    """A click selects. A drag moves a step, an area or a zone's handle, and anywhere else it pans."""

    _pressed_at_px: complex | None = None
    _pressed_stop: Stop | None = None
    _has_shift = False
    _step_drag: StepDrag | None = None
    _area_drag: AreaDrag | None = None
    _zone_drag: ZoneDrag | None = None

    def prompt(self) -> str:
        if self.state.chosen_zone:
            return "Drag a handle to reshape the zone. Enter opens its name and times. Delete removes it."
        order = self.state.chosen_order
        if order and not order.issued:
            return "Drag the area to move it, a corner to resize it, or the hollow handle to turn it."
        if self.state.chosen_paths:
            return "Drag a step to move it, or with Shift the whole path. Right click for more."
        if self.state.charted:
            return ""
        return "Click a cell to see why it is searched or not. Click a marker to follow its path."

    def cursor_shape(self) -> Qt.CursorShape:
        if self._step_drag:
            return Qt.CursorShape.ClosedHandCursor
        if self.pointer_px is not None and self.stop_at(self.pointer_px):
            return Qt.CursorShape.OpenHandCursor
        return Qt.CursorShape.ArrowCursor

    def stop_at(self, at_px: complex) -> Stop | None:
        """Return the nearest step that is on show within reach of a point, if there is one."""
        case = self.state.case
        view = self.state.view
        port = self.surface.port
        if "paths" not in view.overlays:
            return None

        def distance_px(stop: Stop) -> float:
            return abs(port.to_px(stop.place) - at_px)

        def rank(stop: Stop) -> float:
            favour_px = _PRESENT_STEP_FAVOUR_PX if stop.holds(view.period) else 0
            return distance_px(stop) - favour_px

        stops = stops_of(case.drawn, case.grid, paths_in_full(case.drawn, view.paths))
        within_reach = [stop for stop in stops if stop.cell >= 0 and distance_px(stop) < _REACH_PX]
        return min(within_reach, key=rank, default=None)

    def select_step(self, stop: Stop) -> None:
        """Select a step's path, and show whichever of the step's periods is nearest to the one on show."""
        view = self.state.view
        view.set(paths=(stop.path,), period=min(max(view.period, stop.first), stop.last))

    # The mouse

    def press(self, at_px: complex, modifiers: Qt.KeyboardModifier) -> bool:
        self._pressed_at_px = at_px
        self._has_shift = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        self._pressed_stop = self.stop_at(at_px)

        port = self.surface.port
        if not self._pressed_stop and isinstance(port, ChartViewport):
            self._zone_drag = ZoneDrag.grab(self.state, port, at_px)
            if not self._zone_drag:
                self._area_drag = AreaDrag.grab(self.state, port, at_px)
        return bool(self._pressed_stop or self._area_drag or self._zone_drag)

    def drag(self, at_px: complex) -> None:
        if self._area_drag:
            self._area_drag.move(at_px)
        if self._pressed_stop and not self._step_drag and not self._is_click(at_px):
            self.state.actions["play"].setChecked(False)  # so that the step's own period stays on show
            self.select_step(self._pressed_stop)
            path = self._pressed_stop.path
            period = self.state.view.period
            self._step_drag = StepDrag(self.state, path, period, moves_whole_path=self._has_shift)
        if self._step_drag:
            self._step_drag.move_to(self.cell_under(at_px))

    def _is_click(self, at_px: complex) -> bool:
        """Return whether the pointer is still where the button was pressed."""
        return self._pressed_at_px is not None and abs(at_px - self._pressed_at_px) < CLICK_WITHIN_PX

    def release(self, at_px: complex) -> None:
        if self._step_drag:
            self._step_drag.drop(self.cell_under(at_px))
        elif self._zone_drag:
            if not self._is_click(at_px):
                self._zone_drag.drop(at_px)
        elif self._is_click(at_px):
            self._click(at_px)
        elif self._area_drag:
            self._area_drag.drop(at_px)
        self.abandon()

    def abandon(self) -> None:
        if self._area_drag:
            self._area_drag.stop()
            self.state.document.show_trial(None)
        if self._step_drag:
            self._step_drag.cancel()
        self._pressed_at_px = None
        self._pressed_stop = None
        self._step_drag = None
        self._area_drag = None
        self._zone_drag = None

    def _click(self, at_px: complex) -> None:
        """Select the cell under a point, and with it any area or path that is there."""
        view = self.state.view
        port = self.surface.port
        stop = self._pressed_stop
        if isinstance(port, ChartViewport) and not stop:
            pick_area(self.state, port, at_px)
            pick_zone(self.state, port.px_to_nm(at_px))

        cell = self.cell_under(at_px)
        if cell < 0:
            view.set(cells=np.zeros(0, int), paths=())
            return
        view.select_cell(cell, port.to_grid(at_px))

        # A click asks about a cell in the period on show, so that period stays. Only a click on a step's
        # number goes to its period, and not even that in a cell which is being searched.
        if stop is None:
            view.set(paths=self._next_path_through(cell))
        elif stop.path in numbered_paths(view.paths) and not self._is_searched(cell):
            self.select_step(stop)
        else:
            view.set(paths=(stop.path,))

    def _is_searched(self, cell: int) -> bool:
        """Return whether the plan puts effort into a cell in the period on show."""
        allocation = self.state.document.drawable
        if allocation is None:
            return False
        cells, _amounts = allocation.effort_in(self.state.view.period)
        return cell in cells

    def _next_path_through(self, cell: int) -> tuple[int, ...]:
        """Choose a path of a crowd, whose paths have no steps to click. Each click takes the next one.

        It is one that is in the cell in the period on show. With few paths, none is chosen.
        """
        drawn = self.state.case.drawn
        view = self.state.view
        has_few_paths = bool(paths_in_full(drawn, selected=()))
        if has_few_paths or "paths" not in view.overlays:
            return ()
        here = np.flatnonzero((drawn.cells[:, view.period] == cell) & ~drawn.hidden).tolist()
        after_selected = [path for path in here if path > max(view.paths, default=-1)]
        return tuple((after_selected or here)[:1])

    # The keys

    def key(self, event: QKeyEvent) -> bool:
        state = self.state
        key = Key(event.key())
        if key == Key.Key_Escape:
            self._escape()
        elif key in _ZONE_ACTION_OF_KEY and state.chosen_zone:
            state.actions[_ZONE_ACTION_OF_KEY[key]].trigger()
        elif key in _ACTION_OF_KEY:
            state.actions[_ACTION_OF_KEY[key]].trigger()
        elif key in ARROWS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            for path in state.chosen_paths[:1]:
                if state.edit("Shift path", path_edits.shift_path, path, ARROWS[key]):
                    self._select_cell_of(path)
        elif key in ARROWS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            for path in state.chosen_paths[:1]:
                if state.edit("Move step", path_edits.nudge_step, path, state.view.period, ARROWS[key]):
                    self._select_cell_of(path)
        else:
            return False
        return True

    def _select_cell_of(self, path: int) -> None:
        """Select the cell that a path is in during the period on show, so that the inspector follows it."""
        case = self.state.case
        cell = int(case.drawn.cells[path, self.state.view.period])
        if cell >= 0:
            self.state.view.select_cell(cell, complex(case.grid.centres(cell)))

    def _escape(self) -> None:
        """Put back a step that is being dragged, or else select nothing."""
        is_dragging_step = self._step_drag is not None
        self.abandon()
        if not is_dragging_step:
            self.state.view.set(paths=(), cells=np.zeros(0, int), sortie=None, zone="")

    def draw(self, canvas: Canvas, port: Viewport) -> None:
        """Draw the selected area's handles, and say what is being dragged."""
        if isinstance(port, ChartViewport):
            draw_handles(self.state, canvas, port)
            draw_zone_handles(self.state, canvas, port)
        if self._zone_drag and self.pointer_px is not None:
            self._zone_drag.draw(canvas, self.pointer_px)
        drag = self._step_drag
        if drag and self.pointer_px is not None:
            words = "Whole path" if drag.moves_whole_path else port.grid.period_name(drag.period)
            canvas.label(words, self.pointer_px + _AROUND_POINTER_PX, anchor=MIDDLE, priority=Priority.STEP)
