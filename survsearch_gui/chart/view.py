"""The grid or chart: the editor and the animation in one view."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from survsearch.case.case import ChartedCase
from survsearch.notation.numbers import percent
from survsearch.notation.positions import format_position
from survsearch.search.cloud import Cloud, sampled_cloud
from survsearch.search.scene import Scene
from survsearch_gui.chart.area_tools import DrawAreaTool, orders_on_show
from survsearch_gui.chart.select_tool import SelectTool
from survsearch_gui.chart.surface import Surface
from survsearch_gui.chart.tools import ARROWS, DrawTool, PaintTool, Tool
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.jobs import Job
from survsearch_gui.drawing import backdrop, heat, path_marks, sea_marks
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, place_of, point
from survsearch_gui.drawing.theme import colours

_PLACING = "Placing the paths"


class ChartView(Surface):
    hovered = Signal(str)

    def __init__(self, state: AppState) -> None:
        super().__init__(state.case.grid)
        self.state = state
        self.draw_tool, self.paint_tool = DrawTool(state, self), PaintTool(state, self)
        self._tools: dict[str, Tool] = {
            "select": SelectTool(state, self),
            "draw": self.draw_tool,
            "paint": self.paint_tool,
            "area": DrawAreaTool(state, self),
        }
        self._heat: heat.Heat | None = None
        self._read_out: list[heat.Heat] = []  # under the pointer
        self._cloud: Cloud | None = None
        self._cloud_of: tuple[object, object] = (None, None)
        self._panning_from_px: complex | None = None
        self._pointer_px: complex | None = None
        self._shows_cursor = False
        self.setAccessibleName("Grid and chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        state.document.opened.connect(self.fit)
        state.document.changed.connect(self._case_changed)
        state.document.results_changed.connect(self._recolour)
        state.restyled.connect(self._recolour)
        state.view.changed.connect(self._view_changed)

    @property
    def tool(self) -> Tool:
        return self._tools[self.state.view.tool]

    def _case_changed(self) -> None:
        case = self.state.case
        sampled, chart = case.sampled, case.grid.chart if isinstance(case, ChartedCase) else None
        for tool in self._tools.values():
            tool.abandon()
        self._heat, self._read_out = None, []
        self.show_grid(case.grid)
        tracks = None if sampled is None else sampled.latitude
        if tracks is not self._cloud_of[0] or chart != self._cloud_of[1]:
            self._cloud, self._cloud_of = None, (tracks, chart)
            self.lane.cancel(_PLACING)
            if sampled and chart:
                self.lane.start(Job(_PLACING, lambda tick: sampled_cloud(sampled, chart), self._cloud_ready))
        self._recolour()

    def _cloud_ready(self, cloud: Cloud) -> None:
        self._cloud = cloud
        self.redraw()

    def _view_changed(self, names: set[str]) -> None:
        if "tool" in names:
            self.draw_tool.finish()
            is_plain = self.state.view.tool == "select"
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor if is_plain else Qt.CursorShape.CrossCursor)
        if self.grid != self.state.case.grid:
            return  # the new case is about to arrive
        if "layer" in names:
            self._recolour()
        elif "period" in names:
            self._show_period()
        self.redraw()

    def _recolour(self) -> None:
        shown, allocation = self.state.view.layer, self.state.document.drawable
        layers = dict.fromkeys([shown, "effort", "whereabouts"])
        heats = [heat.heat_of(layer, self.state.case, allocation) for layer in layers]
        self._heat, self._read_out = heats[0], list(filter(None, heats))
        self._show_period()

    def _show_period(self) -> None:
        self.image.setVisible(self._heat is not None)
        if self._heat:
            rgba = self._heat.rgba(self.state.view.period, colours())
            if not np.array_equal(rgba, self.image.image):  # a new image costs a further frame
                self.image.setImage(rgba, autoLevels=False)
            frame = self._heat.frames[self.state.view.period]
            top_left, _, bottom_right, _ = self.grid.places_of(frame, frame.corners)
            self.image.setRect(QRectF(point(top_left), point(bottom_right)))
            self.image.setOpacity(0.45 if self._is_stale else 1)
        if self._pointer_px is not None:
            self._report(self._pointer_px)
        self.redraw()

    @property
    def _is_stale(self) -> bool:
        """While a live solve runs, only the figures say so: a flickering chart would distract."""
        document = self.state.document
        return self.state.view.layer in ("effort", "whereabouts") and not (
            document.current or document.is_working
        )

    def draw_over(self, canvas: Canvas, port: Viewport) -> None:
        case, view = self.state.case, self.state.view
        palette, grid = canvas.palette, case.grid
        backdrop.draw_cell_lines(canvas, port, inner=not case.sampled or view.tool in ("draw", "paint"))
        heat.draw_marked(canvas, port, case.cells.closed, palette.faint, hatched=True)
        heat.draw_cell_labels(canvas, port, self._heat, view.period)
        if isinstance(case, ChartedCase) and isinstance(port, ChartViewport):
            self._draw_sea(canvas, port, case)
        if len(view.cells):
            heat.draw_marked(
                canvas, port, np.bincount(view.cells, minlength=grid.n_cells) > 0, palette.accent
            )
        if "paths" in view.overlays or view.draft:
            path_marks.draw_paths(canvas, port, case.drawn, view.period, view.paths, view.draft)
        self.tool.draw(canvas, port)
        if self._shows_cursor and self.hasFocus():
            corners = grid.centres(view.cursor) + 0.45 * np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j])
            canvas.line(port.to_px(corners), palette.text, 2, dashed=True)
        if self._heat and self._heat.top:
            heat.draw_colour_bar(canvas, port.box, self._heat)
        if self._heat and self._is_stale:
            middle_px = place_of(port.box.center())
            canvas.text("Out of date: press F5 to solve", middle_px, colour=palette.warning, backed=True)

    def _draw_sea(self, canvas: Canvas, port: ChartViewport, case: ChartedCase) -> None:
        view, document, allocation = self.state.view, self.state.document, self.state.document.drawable
        moment = case.grid.chart.time_at(view.period + 0.5)
        if "paths" in view.overlays and self._cloud:
            tracks = [path - len(case.drawn) for path in view.paths[:20] if path >= len(case.drawn)]
            time_s = (case.grid.chart.time_at(0.5) if case.stationary else moment).timestamp()
            path_marks.draw_cloud(canvas, port, self._cloud, time_s, tracks)
        if "outlines" in view.overlays and allocation:
            heat.draw_outlines(canvas, port, allocation, view.period)
        if case.incident:
            sea_marks.draw_origins(canvas, port, case.incident.origins)
        if "manual" in view.overlays and document.tasking:
            areas = document.tasking.manual_areas.items()
            own = (
                area
                for sortie, (area, _) in areas
                if view.period in case.grid.periods_between(*sortie.span_s)
            )
            chosen = (area for sortie, (area, _) in areas if sortie.key == view.sortie)
            area = (
                next(chosen, None) or next(own, None) or document.tasking.manual.area_at(moment.timestamp())
            )
            sea_marks.draw_manual(canvas, port, area)
        if "areas" in view.overlays:
            sea_marks.draw_flown(canvas, port, case.flown)
            is_stale = not (document.current_tasking or document.is_working)
            sea_marks.draw_orders(canvas, port, orders_on_show(self.state), is_stale=is_stale)
        sea_marks.draw_news(canvas, port, case.log)
        if flow := case.flow:
            sea_marks.draw_weather(canvas, port, flow, moment, Scene.of(case).datum_at(moment))
        if allocation and (ashore := allocation.ashore[view.period]):
            canvas.text(
                f"Ashore: {percent(ashore)}", place_of(port.box.bottomRight()) - 4 - 50j, 1 + 1j, backed=True
            )

    def _report(self, at_px: complex) -> None:
        port, grid, period = self.port, self.grid, self.state.view.period
        cell, parts = int(grid.cell_at(port.to_grid(at_px))), []
        if isinstance(port, ChartViewport):
            position = port.grid.chart.projection.locate(port.px_to_nm(at_px))
            parts += [format_position(*position)] if np.isfinite(position).all() else []
        if cell >= 0:
            parts.append(
                f"cell {cell + 1}, closed" if self.state.case.cells.closed[cell] else f"cell {cell + 1}"
            )
            for layer in self._read_out:
                frame, (cells, values) = layer.frames[period], layer.in_period(period)
                own = frame.cell_at(frame.places_of(grid, port.to_grid(at_px)))
                parts.append(f"{layer.title}: {layer.shown(values[cells == own].sum())}")
        self.hovered.emit("  ·  ".join(parts))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._shows_cursor, at_px = False, place_of(event.position())
        if event.button() != Qt.MouseButton.LeftButton or not self.tool.press(at_px, event.modifiers()):
            self._panning_from_px = at_px
        self.redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at_px = self._pointer_px = place_of(event.position())
        if self._panning_from_px is not None:
            self.pan(at_px - self._panning_from_px)
            self._panning_from_px = at_px
        elif event.buttons() & Qt.MouseButton.LeftButton:
            self.tool.drag(at_px)
            self.redraw()
        self._report(at_px)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panning_from_px = None
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.release(place_of(event.position()))
        self.redraw()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer_px = None
        self.hovered.emit("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.tool.key(event):
            if event.key() not in ARROWS:
                event.ignore()
                return
            self._move_cursor(ARROWS[event.key()])
        self._shows_cursor = True
        self.redraw()

    def _move_cursor(self, step: complex) -> None:
        view, port = self.state.view, self.port
        cell = int(self.grid.cell_at(self.grid.centres(view.cursor) + step))
        if cell >= 0:
            view.set(cursor=cell, cells=np.array([cell]) if view.tool == "select" else view.cells)
            at_px = complex(port.to_px(self.grid.centres(cell)))
            if not port.box.contains(at_px.real, at_px.imag):
                self.pan(place_of(port.box.center()) - at_px)
            self._report(complex(self.port.to_px(self.grid.centres(cell))))
