"""The grid or chart: the editor and the animation in one view.

It draws the picture, and passes the mouse and the keys to the tool in hand. A plain grid has the layer list
above it and the prompt below. A chart fills the whole widget, and these lie over it.
"""

from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QMenu

from survsearch.case.grid import ChartGrid
from survsearch_gui.chart.area_tools import DrawAreaTool, pick_area
from survsearch_gui.chart.backdrop_loader import BackdropLoader
from survsearch_gui.chart.context_menu import context_menu
from survsearch_gui.chart.draw_tool import DrawTool
from survsearch_gui.chart.layer_list import LayerList
from survsearch_gui.chart.paint_bar import PaintBar
from survsearch_gui.chart.paint_tool import PaintTool
from survsearch_gui.chart.pinned_cells import draw_pinned_cells
from survsearch_gui.chart.readout import position_under, readout
from survsearch_gui.chart.ready_arrows import ReadyArrows
from survsearch_gui.chart.ruler_tool import RulerTool
from survsearch_gui.chart.select_tool import SelectTool
from survsearch_gui.chart.surface import Surface
from survsearch_gui.chart.tools import ARROWS, CLICK_WITHIN_PX, ClickRhythm, Tool
from survsearch_gui.chart.zone_tools import DrawZoneTool, pick_zone
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, place_of, point, point_in
from survsearch_gui.drawing.labels import BOTTOM_LEFT, BOTTOM_MIDDLE, MIDDLE, Priority
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.layers.legend import key_strip
from survsearch_gui.drawing.picture import picture_of
from survsearch_gui.drawing.regions import cells_outline
from survsearch_gui.drawing.theme import colours, with_alpha

# The room above and below a plain grid's picture, and where the controls lie.
_CONTROLS_HEIGHT_PX = 28
_PROMPT_HEIGHT_PX = 17
_PROMPT_OFFSET_PX = 3 - 2j
_GRID_CONTROLS_AT_PX = QPoint(6, 3)
_CHART_CONTROLS_AT_PX = QPoint(58, 20)  # clear of the graticule's labels
_CHART_PROMPT_OFFSET_PX = 56j  # above the legend and the scale

_SELECTION_PX = 2.5
_SELECTION_CASING_PX = 5  # in the ground's colour, so that the outline shows on any cell
_HOVER_PX = 1.5
_HOVER_OPACITY = 0.65
_CURSOR_PX = 2
_CURSOR_INSET_CELLS = 0.05


class ChartView(Surface):
    """The open case's picture, with the tools that edit it."""

    hovered = Signal(str)  # what is under the pointer, or nothing
    menu_opening = Signal(QMenu, object)  # a right click's menu on a chart, and its `Position`

    def __init__(self, state: AppState) -> None:
        super().__init__(state.case.grid)
        self.state = state
        self.setAccessibleName("Grid and chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        self.select_tool = SelectTool(state, self)
        self.draw_tool = DrawTool(state, self)
        self.paint_tool = PaintTool(state, self)
        self.zone_tool = DrawZoneTool(state, self)
        self.ruler_tool = RulerTool(state, self)
        self._arrows = ReadyArrows(self)
        self._tools: dict[str, Tool] = {
            "select": self.select_tool,
            "draw": self.draw_tool,
            "paint": self.paint_tool,
            "area": DrawAreaTool(state, self),
            "zone": self.zone_tool,
            "ruler": self.ruler_tool,
        }
        self.backdrops = BackdropLoader(self)
        self.layer_list = LayerList(state, self)
        self._paint_bar = PaintBar(state, self.paint_tool)
        self._paint_bar.setParent(self)

        self._rhythm = ClickRhythm()
        self._mouse_px: complex | None = None  # None while the mouse is elsewhere
        self._pressed_at_px = 0j
        self._panning_from_px: complex | None = None
        self._follows_keys = False  # whether the keyboard's cursor points, and not the mouse
        self._period_told = 0  # the period that the readout is about

        state.document.opened.connect(self.fit)
        state.document.changed.connect(self._case_changed)
        state.document.results_changed.connect(self._refresh)
        state.restyled.connect(self.update)
        state.view.changed.connect(self._view_changed)

    @property
    def tool(self) -> Tool:
        """Return the tool in hand."""
        return self._tools[self.state.view.tool]

    @property
    def prompt(self) -> str:
        """Return the line that says what can be done next."""
        return self.tool.prompt()

    def wanted_aspect(self) -> float:
        """Return the grid's width over its height, so that the page can give it room of that shape."""
        grid = self.state.case.grid
        return grid.columns / grid.rows

    def picture_box(self) -> QRectF:
        box = QRectF(self.rect())
        if isinstance(self.grid, ChartGrid):
            return box
        return box.adjusted(0, _CONTROLS_HEIGHT_PX, 0, -_PROMPT_HEIGHT_PX)

    def snapshot(self) -> QPixmap:
        """Return the picture alone, without the controls, the prompt or the pointer's marks."""
        port = self.port
        ratio = self.devicePixelRatioF()
        pixmap = QPixmap((port.box.size() * ratio).toSize())
        pixmap.setDevicePixelRatio(ratio)
        with QPainter(pixmap) as painter:
            painter.translate(-port.box.topLeft())
            canvas = Canvas(painter, colours())
            self._draw_picture(canvas, port)
            canvas.draw_labels(port.box)
        return pixmap

    # Following the state

    def _case_changed(self) -> None:
        for tool in self._tools.values():
            tool.abandon()
        self.show_grid(self.state.case.grid)
        self._place_controls()
        self._refresh()

    def _view_changed(self, names: set[str]) -> None:
        if "tool" in names:
            self.draw_tool.finish()
            for tool in self._tools.values():
                tool.abandon()
            self._place_controls()
            self._point()

        # Playback moves the moment many times within a period, and the readout holds for all of it.
        if names == {"periods_gone"} and self.state.view.period == self._period_told:
            self.update()
        else:
            self._refresh()

    def _refresh(self) -> None:
        """Draw the picture again, and say again what is under the pointer, since either may have changed."""
        self.update()
        if self.grid != self.state.case.grid:
            return  # the new case is about to arrive
        self._period_told = self.state.view.period
        at_px = self._pointer_px()
        self.hovered.emit("" if at_px is None else readout(self.state, self, at_px))

    def _place_controls(self) -> None:
        """Put the layer list in its place. The paint bar takes that place while the brush is in hand."""
        at_px = _CHART_CONTROLS_AT_PX if self.state.charted else _GRID_CONTROLS_AT_PX
        self.layer_list.setVisible(self.state.view.tool != "paint")
        self.layer_list.fit_into(self.width() - 2 * at_px.x())
        self.layer_list.move(at_px)
        self._paint_bar.adjustSize()
        self._paint_bar.move(
            at_px.x(), at_px.y() + (self.layer_list.height() - self._paint_bar.height()) // 2
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_controls()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.grid != self.state.case.grid:
            return  # the new case is about to arrive
        port = self.port
        with QPainter(self) as painter:
            canvas = Canvas(painter, colours())
            if isinstance(port, ChartViewport):
                self._label_prompt(canvas, port)
                controls = self._paint_bar if self._paint_bar.isVisible() else self.layer_list
                canvas.taken.append(QRectF(controls.geometry()))
            else:
                self._draw_prompt(canvas)

            painter.setClipRect(port.box)
            self._draw_picture(canvas, port)
            draw_pinned_cells(canvas, port, self.state)

            # The pointer's marks stay off a plain grid's key.
            if not isinstance(port, ChartViewport):
                painter.setClipRect(port.box.adjusted(0, 0, 0, key_strip(port).top() + 1 - port.box.bottom()))
            self._draw_selected_cells(canvas, port)
            self._draw_pointed_cell(canvas, port)
            self.tool.draw(canvas, port)
            canvas.draw_labels(port.box)

    def _draw_picture(self, canvas: Canvas, port: Viewport) -> None:
        """Draw the case as the hand has it: with a dragged step or area where it is held."""
        document = self.state.document
        look = self.state.look
        tasking = document.trial or document.tasking
        draw_land = partial(self.draw_land, canvas.painter)
        picture = picture_of(
            port,
            document.shown_case,
            look,
            document.drawable,
            tasking,
            draw_land=draw_land,
            ready_backdrop=partial(self.backdrops.latest, port),
            ready_seabed=self.seabed,
            ready_arrows=self._arrows.field,
        )
        draw_picture(canvas, picture)
        self.uncharted = canvas.uncharted
        if look.is_stale:
            middle_px = point_in(port.box, MIDDLE)
            canvas.label(
                "Out of date: press F5 to solve",
                # A marker may be in the very middle.
                [complex(middle_px.real, y) for y in np.arange(middle_px.imag, 0, -_PROMPT_HEIGHT_PX)],
                anchor=MIDDLE,
                priority=Priority.NOTICE,
                colour=canvas.palette.warning,
            )

    def _draw_selected_cells(self, canvas: Canvas, port: Viewport) -> None:
        """Outline the selected cells. Under sampled paths they matter only while a page may be about them."""
        view = self.state.view
        if not len(view.cells) or (self.state.case.sampled and not view.drawer):
            return
        is_selected = np.zeros(port.grid.n_cells, bool)
        is_selected[view.cells] = True
        sides = cells_outline(port, is_selected)
        canvas.stroke(sides, canvas.palette.base, _SELECTION_CASING_PX)
        canvas.stroke(sides, canvas.palette.text, _SELECTION_PX)

    def _draw_pointed_cell(self, canvas: Canvas, port: Viewport) -> None:
        """Outline the cell under the mouse, or with dashes, that of the keyboard's cursor."""
        cell = self._pointed_cell()
        if cell < 0:
            return
        box = port.cell_box(cell)
        canvas.painter.setBrush(Qt.BrushStyle.NoBrush)
        if self._follows_keys:
            inset_px = _CURSOR_INSET_CELLS * port.cell_px
            box.adjust(inset_px, inset_px, -inset_px, -inset_px)
            canvas.rectangle(box, QColor(canvas.palette.text), _CURSOR_PX, dashed=True)
        else:
            canvas.rectangle(box, with_alpha(canvas.palette.text, _HOVER_OPACITY), _HOVER_PX)

    def _prompt_that_fits(self, canvas: Canvas) -> str:
        """Return as many of the prompt's sentences as fit across the widget, and at least the first."""
        text = self.prompt
        while canvas.text_box(text, 0).width() > self.width() and ". " in text:
            text = text[: text.rindex(". ") + 1]
        return text

    def _draw_prompt(self, canvas: Canvas) -> None:
        """Write the prompt under a plain grid. It is quiet unless a tool that edits is in hand."""
        palette = canvas.palette
        colour = palette.faint if self.tool is self.select_tool else palette.accent
        at_px = point_in(QRectF(self.rect()), BOTTOM_LEFT) + _PROMPT_OFFSET_PX
        canvas.text(self._prompt_that_fits(canvas), at_px, BOTTOM_LEFT, colour)

    def _label_prompt(self, canvas: Canvas, port: ChartViewport) -> None:
        """Queue the prompt for the foot of a chart."""
        text = self._prompt_that_fits(canvas)
        if text:
            offset_px = _CHART_PROMPT_OFFSET_PX
            canvas.corner_label(
                text, port.box, corner=BOTTOM_MIDDLE, offset_px=offset_px, priority=Priority.NOTICE
            )

    # What is pointed at

    def _pointer_px(self) -> complex | None:
        """Return the point that the mouse or the keyboard's cursor is on, whichever was used last."""
        if self._follows_keys and self.hasFocus():
            return complex(self.port.to_px(self.grid.centres(self.state.view.cursor)))
        return self._mouse_px

    def _pointed_cell(self) -> int:
        """Return the cell to outline, or −1. Under sampled paths the mouse has one only to draw or paint."""
        at_px = self._pointer_px()
        has_cells = self._follows_keys or self.state.look.shows_cells or not self.state.case.sampled
        if at_px is None or not has_cells:
            return -1
        return self.tool.cell_under(at_px)

    def _point(self) -> None:
        """Tell the tool where the pointer is, and give the mouse the shape that the tool has there."""
        self.tool.hover(self._pointer_px())
        self.setCursor(self.tool.cursor_shape())

    def _is_on_picture(self, at_px: complex) -> bool:
        """Return whether a point is where cells can be seen. A zoomed grid has more under its controls."""
        port = self.port
        if isinstance(port, ChartViewport):
            return True
        is_on_key = at_px.imag >= key_strip(port).top() and port.grid_box.contains(point(at_px))
        return port.box.contains(point(at_px)) and not is_on_key

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Give the left button to the tool. A drag that the tool does not want pans the view."""
        at_px = place_of(event.position())
        self._follows_keys = False
        self._pressed_at_px = at_px
        self._mouse_px = at_px

        is_taken = False
        if event.button() == Qt.MouseButton.LeftButton and self._is_on_picture(at_px):
            is_double = self._rhythm.is_double_click(event)
            take = self.tool.double_click if is_double else self.tool.press
            is_taken = take(at_px, event.modifiers())
        if not is_taken:
            self._panning_from_px = at_px
        self._point()
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Take what Qt calls a double click as a press. `ClickRhythm` decides whether it is really one."""
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at_px = place_of(event.position())
        cell_before = self._pointed_cell()
        self._follows_keys = False
        self._mouse_px = at_px if self._is_on_picture(at_px) else None

        # A click that trembles must not move the grid.
        if self._panning_from_px is not None:
            has_begun = self._panning_from_px != self._pressed_at_px
            if has_begun or abs(at_px - self._pressed_at_px) >= CLICK_WITHIN_PX:
                self.pan(at_px - self._panning_from_px)
                self._panning_from_px = at_px
        elif event.buttons() & Qt.MouseButton.LeftButton:
            self.tool.drag(at_px)
            self.update()

        self._point()
        if self._pointed_cell() != cell_before:
            self.update()
        self.hovered.emit("" if self._mouse_px is None else readout(self.state, self, at_px))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at_px = place_of(event.position())
        self._panning_from_px = None
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.release(at_px)
        elif event.button() == Qt.MouseButton.RightButton:
            is_click = abs(at_px - self._pressed_at_px) < CLICK_WITHIN_PX
            if is_click and not self.tool.right_click():
                self._open_context_menu(at_px)
        self._point()
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._mouse_px = None
        self._point()
        self._refresh()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Open the menu for the Menu key. The mouse's opens on release, since a right drag pans."""
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            self._open_context_menu(complex(self.port.to_px(self.grid.centres(self.state.view.cursor))))

    def _open_context_menu(self, at_px: complex) -> None:
        """Select the cell, and any step or area at a point, and offer what can be done with them."""
        view = self.state.view
        port = self.port
        self.tool.abandon()
        self.state.actions["play"].setChecked(False)  # the commands act on the period on show

        stop = self.select_tool.stop_at(at_px)
        if stop:
            self.select_tool.select_step(stop)
        elif isinstance(port, ChartViewport):
            pick_area(self.state, port, at_px)
            pick_zone(self.state, port.px_to_nm(at_px))

        # A click inside a selection of several cells keeps them all.
        cell = self.tool.cell_under(at_px)
        if cell in view.cells:
            view.set(cursor=cell)
        elif cell >= 0:
            view.select_cell(cell, port.to_grid(at_px))

        # A menu is not deleted as it closes, since the command that was chosen may have a dialog running.
        for old_menu in self.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old_menu.deleteLater()
        menu = context_menu(
            self.state,
            self,
            is_on_step=stop is not None,
            is_on_grid=cell >= 0,
            add_own_items=partial(self._offer_position, at_px),
        )
        menu.popup(self.mapToGlobal(point(at_px).toPoint()))

    def _offer_position(self, at_px: complex, menu: QMenu) -> None:
        """Let the page add to a menu what can be done at a point, if that has a position."""
        position = position_under(self.port, at_px)
        if position:
            self.menu_opening.emit(menu, position)

    # The keys

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Give a key to the tool. An arrow that the tool does not want moves the cursor."""
        if self.tool.key(event):
            # Enter and Esc are pressed with the other hand on the mouse, so only Space shows the cursor.
            if event.key() == Qt.Key.Key_Space and self.tool is not self.select_tool:
                self._follows_keys = True
        elif event.key() in ARROWS:
            self._follows_keys = True
            self._move_cursor(ARROWS[event.key()])
        else:
            event.ignore()
            return
        self._point()
        self._refresh()

    def _move_cursor(self, step: complex) -> None:
        """Move the keyboard's cursor by a cell, unless it would leave the grid, and keep it in view."""
        view = self.state.view
        place = complex(self.grid.centres(view.cursor)) + step
        cell = int(self.grid.cell_at(place))
        if cell < 0:
            return
        if self.tool is self.select_tool:
            view.select_cell(cell, place)
        else:
            view.set(cursor=cell)

        port = self.port
        at_px = port.to_px(place)
        if not port.box.contains(point(at_px)):
            self.pan(point_in(port.box, MIDDLE) - at_px)
