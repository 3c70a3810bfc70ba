"""Drawing a zone on the chart, selecting one, and dragging its handles.

A point is a complex number: x + i·y in pixels, or east + i·north in nautical miles.
"""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.case.zones import LEAST_CORNERS, LEAST_RADIUS_NM, Zone
from survsearch.notation.positions import Position
from survsearch.operations.zone_edits import with_zone
from survsearch.sea.projection import course_and_distance
from survsearch.sorties.printed_positions import as_printed
from survsearch_gui.chart.tools import ENTER_KEYS, Key, Tool
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import UNIT_CIRCLE, Canvas, ChartViewport, Viewport, outline

_HANDLE_RADIUS_PX = 5
_REACH_PX = 9  # a press this near to a handle or a corner is on it, and a shorter drag is a click
_LINE_PX = 1.8
_RADIUS_DECIMALS = 2
_CENTRE_HANDLE = 0  # of a circle; its other handle is on the rim


def _position_at(port: ChartViewport, at_px: complex) -> Position:
    """Return the position under a point, as an order would print it."""
    [position] = as_printed([port.grid.chart.projection.locate(complex(port.px_to_nm(at_px)))])
    return position


def _radius_nm(centre: Position, rim: Position) -> float:
    _, distance_nm = course_and_distance(centre, rim)
    return max(round(distance_nm, _RADIUS_DECIMALS), LEAST_RADIUS_NM)


class DrawZoneTool(Tool):
    """Takes a click for each corner of a new zone, or a drag for a circle, and then opens its form."""

    drawn: dict[str, object] | None = None  # the new zone's fields, while its form is being opened
    _corners: tuple[Position, ...] = ()
    _pressed_at_px: complex | None = None
    _rim_px: complex | None = None  # while a circle is being dragged out

    def prompt(self) -> str:
        if not self._corners:
            return "Click each corner, or drag a circle from its centre. Enter types positions. Esc cancels."
        if len(self._corners) < LEAST_CORNERS:
            return "Click the next corner. Backspace takes one back. Esc cancels."
        return "Click the next corner, or press Enter to finish. Backspace takes one back."

    def hover(self, at_px: complex | None) -> None:
        super().hover(at_px)
        if self._corners:
            self.surface.update()

    def press(self, at_px: complex, modifiers: Qt.KeyboardModifier) -> bool:
        """Take the press. Once there is a corner, a drag pans the view, to reach the next."""
        self._pressed_at_px = at_px
        return not self._corners

    def drag(self, at_px: complex) -> None:
        if self._pressed_at_px is not None and abs(at_px - self._pressed_at_px) > _REACH_PX:
            self._rim_px = at_px

    def release(self, at_px: complex) -> None:
        port = self.surface.port
        pressed_at_px = self._pressed_at_px
        self._pressed_at_px = None
        self._rim_px = None
        if pressed_at_px is None or not isinstance(port, ChartViewport):
            return

        if abs(at_px - pressed_at_px) <= _REACH_PX:
            self._click(port, at_px)
        elif not self._corners:
            centre = _position_at(port, pressed_at_px)
            self._open_form({"centre": centre, "radius_nm": _radius_nm(centre, _position_at(port, at_px))})

    def _click(self, port: ChartViewport, at_px: complex) -> None:
        """Add a corner. A click on the first or the last one finishes, so a double click does too."""
        ends = self._corners[:1] + self._corners[-1:]
        is_on_an_end = any(abs(port.position_to_px(corner) - at_px) <= _REACH_PX for corner in ends)
        if not is_on_an_end:
            self._corners = (*self._corners, _position_at(port, at_px))
        elif len(self._corners) >= LEAST_CORNERS:
            self._open_form({"corners": self._corners})

    def key(self, event: QKeyEvent) -> bool:
        if event.key() in ENTER_KEYS:
            self._open_form({"corners": self._corners})
        elif event.key() == Key.Key_Backspace:
            self._corners = self._corners[:-1]
        else:
            return super().key(event)
        return True

    def _open_form(self, drawn: dict[str, object]) -> None:
        """Open the new zone's form. The corners stay, so that Cancel loses none of them."""
        self.drawn = drawn
        self.state.actions["type_zone"].trigger()
        self.drawn = None

    def abandon(self) -> None:
        """Give up a drag. The corners outlast an edit to the case, until the tool is put down."""
        self._pressed_at_px = None
        self._rim_px = None
        if self.state.view.tool != "zone":
            self._corners = ()

    def draw(self, canvas: Canvas, port: Viewport) -> None:
        if not isinstance(port, ChartViewport):
            return
        colour = canvas.palette.painted
        if self._pressed_at_px is not None and self._rim_px is not None:
            radius_px = abs(self._rim_px - self._pressed_at_px)
            canvas.line(self._pressed_at_px + radius_px * UNIT_CIRCLE, colour, _LINE_PX)

        corners_px = [port.position_to_px(corner) for corner in self._corners]
        if corners_px:
            pointer_px = [] if self.pointer_px is None else [self.pointer_px]
            canvas.stroke(outline([*corners_px, *pointer_px]), colour, _LINE_PX, dashed=True)
        for corner_px in corners_px:
            canvas.disc(corner_px, _HANDLE_RADIUS_PX, colour, canvas.palette.base)


def pick_zone(state: AppState, point_nm: complex) -> None:
    """Select the smallest zone under a point, or none."""
    zones = state.charted.ensemble.waters.zones if state.charted else ()
    under = [each for each in zones if each.holds(point_nm)]
    if under:
        state.view.set(zone=min(under, key=lambda each: each.shape.area).zone.name)
    else:
        state.view.set(zone="")


def _handles_px(zone: Zone, port: ChartViewport) -> Points:
    """Return a zone's handles: its corners, or a circle's centre and the north of its rim."""
    positions = [zone.centre, zone.outline()[0]] if zone.centre else zone.corners
    return np.array([port.position_to_px(position) for position in positions])


def draw_zone_handles(state: AppState, canvas: Canvas, port: ChartViewport) -> None:
    """Draw the selected zone's handles."""
    zone = state.chosen_zone
    if zone:
        for handle_px in _handles_px(zone, port):
            canvas.disc(handle_px, _HANDLE_RADIUS_PX, canvas.palette.painted, canvas.palette.base)


class ZoneDrag:
    """One drag of a handle of the selected zone. Only the drop is an edit."""

    def __init__(self, state: AppState, port: ChartViewport, zone: Zone, handle: int) -> None:
        self._state = state
        self._port = port
        self._zone = zone
        self._handle = handle

    @classmethod
    def grab(cls, state: AppState, port: ChartViewport, at_px: complex) -> "ZoneDrag | None":
        """Take hold of the selected zone's handle at a point. Return None if there is none."""
        zone = state.chosen_zone
        if zone is None:
            return None
        distances_px = np.abs(_handles_px(zone, port) - at_px)
        if distances_px.min() > _REACH_PX:
            return None
        return cls(state, port, zone, int(distances_px.argmin()))

    def draw(self, canvas: Canvas, at_px: complex) -> None:
        """Outline the zone as it would be if the handle were dropped at a point."""
        handles_px = _handles_px(self._zone, self._port)
        if not self._zone.centre:
            outline_px = handles_px
            outline_px[self._handle] = at_px
        else:
            centre_px, rim_px = handles_px
            if self._handle == _CENTRE_HANDLE:
                outline_px = at_px + abs(rim_px - centre_px) * UNIT_CIRCLE
            else:
                outline_px = centre_px + abs(at_px - centre_px) * UNIT_CIRCLE
        canvas.stroke(outline(outline_px), canvas.palette.painted, _LINE_PX, dashed=True)

    def drop(self, at_px: complex) -> None:
        """Put the handle at a point, as one edit, or say why it cannot go there."""
        self._state.edit("Change zone", self._with_handle_at, _position_at(self._port, at_px))

    def _with_handle_at(self, case: ChartedCase, position: Position) -> ChartedCase:
        zone = self._zone
        if not zone.centre:
            corners = list(zone.corners)
            corners[self._handle] = position
            changed = zone.changed(corners=corners)
        elif self._handle == _CENTRE_HANDLE:
            changed = zone.changed(centre=position)
        else:
            changed = zone.changed(radius_nm=_radius_nm(zone.centre, position))
        return with_zone(case, changed, replacing=zone.name)
