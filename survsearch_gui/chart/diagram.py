"""The drawn paths as cell against period, for grids where a map says little.

Each period is a column, and each cell that a path uses is a row. A point is x + i·y in pixels.
"""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from survsearch.operations import path_edits
from survsearch_gui.chart.draw_tool import DrawTool
from survsearch_gui.chart.step_drag import StepDrag
from survsearch_gui.chart.tools import ARROWS
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import Canvas, place_of, point_in, square_around
from survsearch_gui.drawing.heat import heat_of
from survsearch_gui.drawing.labels import (
    BOTTOM_LEFT,
    BOTTOM_MIDDLE,
    BOTTOM_RIGHT,
    MIDDLE,
    MIDDLE_LEFT,
    MIDDLE_RIGHT,
    TOP_LEFT,
    TOP_MIDDLE,
    TOP_RIGHT,
    Priority,
)
from survsearch_gui.drawing.path_marks import DRAFT, paths_in_full
from survsearch_gui.drawing.theme import colours, text_colour_on, with_alpha

_MARGINS_PX = QMarginsF(78, 22, 12, 8)  # left, top, right and bottom; the first two hold the headings
_MOST_ROWS_TO_DRAW_IN = 40  # while a path is drawn, a grid this small has a row for every cell
_MOST_COLOURED_SLOTS = 2000  # more would be too small to see
_LANES_SHARE_OF_ROW = 0.6  # each path keeps to its own lane within a row
_RULE_OPACITY = 0.5
_LIT_ROW_OPACITY = 0.14  # of the text's colour, since a tint of the accent would be taken for effort

# A heading needs this much room. With less, only some are written.
_PERIOD_NUMBER_PX = 22
_PERIOD_NAME_PX = 70
_CELL_NAME_PX = 8  # which is the smallest type, too
_HEADING_GAP_PX = 3
_LEAST_LABELLED_SLOT_PX = 44 + 30j

_LINE_PX = 1.5
_SELECTED_LINE_PX = 3.5
_STEP_RADIUS_ROWS = 0.16  # but between the next two
_LEAST_STEP_RADIUS_PX = 2
_MOST_STEP_RADIUS_PX = 4.5
_PRESENT_STEP_GROWTH_PX = 2.5
_REACH_PX = 14  # a press this near to a step takes hold of it


class _Step(NamedTuple):
    """Where one path is drawn in one period."""

    path: int
    period: int
    at_px: complex


class Diagram(QWidget):
    """Drag a step up or down, or click a row to select its cell.

    With the draw tool, each click adds the next period.
    """

    def __init__(self, state: AppState, draw_tool: DrawTool) -> None:
        super().__init__()
        self._state = state
        self._draw_tool = draw_tool
        self._drag: StepDrag | None = None
        self.setAccessibleName("Cell by period diagram")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        document = state.document
        document.changed.connect(self._forget_drag)
        for signal in (document.changed, document.results_changed, state.view.changed, state.restyled):
            signal.connect(self._redraw)

    def _redraw(self) -> None:
        self.update()

    def _forget_drag(self) -> None:
        self._drag = None

    # Where things go

    def _cells(self) -> list[int]:
        """Return the cell of each row. A drag does not change them, so they keep still under the hand."""
        case = self._state.case
        view = self._state.view
        cells = set(case.drawn.cells[paths_in_full(case.drawn, view.paths)].ravel().tolist())
        cells.update(view.draft)
        if view.tool == "draw" and case.grid.n_cells <= _MOST_ROWS_TO_DRAW_IN:
            cells.update(range(case.grid.n_cells))
        return sorted(cells)

    def _table_box(self) -> QRectF:
        return QRectF(self.rect()).marginsRemoved(_MARGINS_PX)

    def _slot(self, period: float, row: float, n_rows: int) -> QRectF:
        """Return the box of one period in one row."""
        table = self._table_box()
        width_px = table.width() / self._state.case.grid.n_periods
        height_px = table.height() / n_rows
        return QRectF(table.left() + period * width_px, table.top() + row * height_px, width_px, height_px)

    def point_of(self, period: float, row: float, n_rows: int) -> complex:
        """Return the middle of one period in one row."""
        return point_in(self._slot(period, row, n_rows), MIDDLE)

    def _lines(self) -> dict[int, list[_Step]]:
        """Return the steps of each path on show, and of the draft. A dragged step is where it is held."""
        view = self._state.view
        drawn = self._state.document.shown_case.drawn
        cells_of_path = {path: drawn.cells[path].tolist() for path in paths_in_full(drawn, view.paths)}
        if view.draft:
            cells_of_path[DRAFT] = list(view.draft)

        row_of_cell = {cell: row for row, cell in enumerate(self._cells())}
        lines = {}
        for lane, (path, cells) in enumerate(cells_of_path.items()):
            offset_rows = _LANES_SHARE_OF_ROW * ((lane + 0.5) / len(cells_of_path) - 0.5)
            lines[path] = [
                _Step(path, period, self.point_of(period, row_of_cell[cell] + offset_rows, len(row_of_cell)))
                for period, cell in enumerate(cells)
                if cell in row_of_cell  # a step that is dragged on the grid may be in a cell with no row
            ]
        return lines

    def _cell_at(self, event: QMouseEvent) -> int:
        """Return the cell of the row that is nearest to the pointer."""
        cells = self._cells()
        table = self._table_box()
        row = math.floor((event.position().y() - table.top()) / table.height() * len(cells))
        return cells[min(max(row, 0), len(cells) - 1)]

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        cells = self._cells()
        whole = QRectF(self.rect())
        with QPainter(self) as painter:
            canvas = Canvas(painter, colours())
            painter.fillRect(whole, QColor(canvas.palette.base))
            if self._table_box().isEmpty():
                return
            if not cells:
                hint = "Draw a path on the grid, or select one under Paths, to see it here."
                canvas.text(hint, point_in(whole, MIDDLE))
                return
            self._light_selected_rows(canvas, cells)
            self._colour_slots(canvas, cells)
            self._draw_columns(canvas)
            self._draw_rows(canvas, cells)
            for path, steps in self._lines().items():
                self._draw_line(canvas, path, steps, len(cells))
            canvas.draw_labels(whole)

    def _row_box(self, row: int, n_rows: int) -> QRectF:
        """Return the box of one row, across all the periods."""
        box = self._slot(0, row, n_rows)
        box.setRight(self._table_box().right())
        return box

    def _light_selected_rows(self, canvas: Canvas, cells: list[int]) -> None:
        """Tint the rows of the cells that are selected on the grid."""
        tint = with_alpha(canvas.palette.text, _LIT_ROW_OPACITY)
        for row in np.flatnonzero(np.isin(cells, self._state.view.cells)).tolist():
            canvas.painter.fillRect(self._row_box(row, len(cells)), tint)

    def _colour_slots(self, canvas: Canvas, cells: list[int]) -> None:
        """Colour the slots as the grid's cells are, with their values if there is room."""
        state = self._state
        n_periods = state.case.grid.n_periods
        heat = heat_of(state.view.layer, state.case, state.document.drawable)
        if heat is None or heat.is_flat or len(cells) * n_periods > _MOST_COLOURED_SLOTS:
            return

        for period in range(n_periods):
            if heat.frames[period].panes != (state.case.grid,):
                continue  # its cells are finer than the rows
            coloured = heat.coloured_in(period)
            has_row = np.isin(coloured.cells, cells)
            for cell, value in zip(coloured.cells[has_row], coloured.values[has_row], strict=True):
                slot = self._slot(period, cells.index(cell), len(cells))
                colour = canvas.palette.ramp_colour(float(heat.shares(value)), heat.ramp)
                canvas.painter.fillRect(slot, colour)
                if (
                    slot.width() > _LEAST_LABELLED_SLOT_PX.real
                    and slot.height() > _LEAST_LABELLED_SLOT_PX.imag
                ):
                    canvas.label(
                        heat.shown(value),
                        [point_in(slot, BOTTOM_RIGHT) - (1 + 1j)],
                        anchor=BOTTOM_RIGHT,
                        priority=Priority.ANSWER,
                        colour=text_colour_on(colour),
                        plate=colour,
                    )

    def _draw_columns(self, canvas: Canvas) -> None:
        """Rule and name the periods. The name of the one on show stands out."""
        palette = canvas.palette
        for period in range(self._state.case.grid.n_periods):
            column = self._slot(period, row=0, n_rows=1)
            rule_px = [point_in(column, TOP_LEFT), point_in(column, BOTTOM_LEFT)]
            canvas.line(rule_px, with_alpha(palette.line, _RULE_OPACITY))

            is_present = period == self._state.view.period
            if is_present or period % math.ceil(_PERIOD_NUMBER_PX / column.width()) == 0:
                canvas.label(
                    f"Period {period + 1}" if column.width() > _PERIOD_NAME_PX else str(period + 1),
                    [point_in(column, TOP_MIDDLE) - 1j * _HEADING_GAP_PX],
                    anchor=BOTTOM_MIDDLE,
                    priority=Priority.KEY if is_present else Priority.AXIS,
                    colour=palette.base if is_present else "",
                    plate=palette.accent if is_present else "",
                )

    def _draw_rows(self, canvas: Canvas, cells: list[int]) -> None:
        """Rule and name the cells. Where there is no room for every name, the selected cell keeps its own."""
        palette = canvas.palette
        view = self._state.view

        # The rows skip the cells that are not used, so each needs its name, even in small type.
        row_px = int(self._table_box().height() / len(cells))
        font = canvas.font_of(min(max(row_px, _CELL_NAME_PX), canvas.font.pixelSize()))
        for row, cell in enumerate(cells):
            slot = self._row_box(row, len(cells))
            rule_px = [point_in(slot, TOP_LEFT), point_in(slot, TOP_RIGHT)]
            canvas.line(rule_px, with_alpha(palette.line, _RULE_OPACITY))

            # The keyboard's cursor is on the selected cell, or while a path is drawn, on its next step.
            is_drawing_by_keys = view.tool == "draw" and self.hasFocus()
            stands_out = cell == view.cursor and (is_drawing_by_keys or cell in view.cells)
            text = f"Cell {cell + 1}" if cell >= 0 else "Outside"
            at_px = point_in(slot, MIDDLE_LEFT) - _HEADING_GAP_PX
            if stands_out:
                canvas.label(
                    text,
                    [at_px],
                    anchor=MIDDLE_RIGHT,
                    priority=Priority.KEY,
                    colour=palette.base,
                    plate=palette.accent,
                )
            elif row % math.ceil(_CELL_NAME_PX / slot.height()) == 0:
                canvas.text(text, at_px, MIDDLE_RIGHT, font=font)

    def _draw_line(self, canvas: Canvas, path: int, steps: list[_Step], n_rows: int) -> None:
        """Draw one path. Past the last step that was drawn it only waits, and is dashed and hollow."""
        view = self._state.view
        drawn = self._state.document.shown_case.drawn
        colour = QColor(canvas.palette.text)
        n_drawn = len(steps)
        if path != DRAFT:
            colour = canvas.palette.shade(int(drawn.colour[path]))
            n_drawn = int(drawn.length[path])

        points_px = [step.at_px for step in steps]
        width_px = _SELECTED_LINE_PX if path in view.paths else _LINE_PX
        canvas.line(points_px[:n_drawn], colour, width_px)
        canvas.line(points_px[n_drawn - 1 :], colour, width_px, dashed=True)

        row_px = self._table_box().height() / n_rows
        usual_radius_px = min(max(_STEP_RADIUS_ROWS * row_px, _LEAST_STEP_RADIUS_PX), _MOST_STEP_RADIUS_PX)
        for step in steps:
            radius_px = usual_radius_px
            if path in view.paths and step.period == view.period:
                radius_px += _PRESENT_STEP_GROWTH_PX
            if step.period < n_drawn:
                canvas.disc(step.at_px, radius_px + 1, colour, canvas.palette.base)
            else:
                canvas.disc(step.at_px, radius_px, canvas.palette.base, colour)
            canvas.taken.append(square_around(step.at_px, radius_px))

    # The mouse and the keys

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._cells() or event.button() != Qt.MouseButton.LeftButton:
            return
        if self._state.view.tool == "draw":
            self._draw_tool.add_step(max(self._cell_at(event), 0))
            return

        def distance_px(step: _Step) -> float:
            return abs(step.at_px - place_of(event.position()))

        steps = [step for line in self._lines().values() for step in line]
        nearest = min(steps, key=distance_px)
        if distance_px(nearest) < _REACH_PX:
            self._state.view.set(paths=(nearest.path,), period=nearest.period)
            self._drag = StepDrag(self._state, nearest.path, nearest.period)
        else:
            self._select_slot(event)

    def _select_slot(self, event: QMouseEvent) -> None:
        """Select the cell of the row under the pointer, and go to its column's period."""
        grid = self._state.case.grid
        table = self._table_box()
        period = math.floor((event.position().x() - table.left()) / table.width() * grid.n_periods)
        if 0 <= period < grid.n_periods:
            self._state.view.set(period=period)

        cell = self._cell_at(event)
        if cell >= 0:
            self._state.view.select_cell(cell, complex(grid.centres(cell)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag.move_to(self._cell_at(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._drag = None
        if drag:
            drag.drop(self._cell_at(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Choose the period with Left and Right. Up and Down move the selected path's step, or the cursor."""
        view = self._state.view
        grid = self._state.case.grid
        arrow = ARROWS.get(event.key())
        if self._drag and event.key() == Qt.Key.Key_Escape:
            self._drag.cancel()
            self._drag = None
        elif arrow is None:
            event.setAccepted(view.tool == "draw" and self._draw_tool.key(event))
        elif arrow.real:
            view.set(period=int(np.clip(view.period + arrow.real, 0, grid.n_periods - 1)))
        elif view.tool == "draw":
            view.set(cursor=int(np.clip(view.cursor + arrow.imag, 0, grid.n_cells - 1)))
        elif self._state.chosen_paths:
            self._move_step_by(int(arrow.imag))

    def _move_step_by(self, n_cells: int) -> None:
        """Move the selected path's present step on by some cells, even to one that has no row."""
        state = self._state
        path = state.chosen_paths[0]
        cell = int(state.case.drawn.cells[path, state.view.period]) + n_cells
        if 0 <= cell < state.case.grid.n_cells:
            state.edit("Move step", path_edits.move_step, path, state.view.period, cell)
