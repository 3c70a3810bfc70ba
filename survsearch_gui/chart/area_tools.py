"""Moving, resizing, turning and drawing a sortie's area, with its worth following the hand.

A point is a complex number: x + i·y in pixels, or east + i·north in nautical miles.
"""

import cmath
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.operations.sortie_edits import move_area
from survsearch.sorties.order import Order
from survsearch.sorties.rectangle import Rectangle
from survsearch_gui.chart.tools import Tool
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import Canvas, ChartViewport
from survsearch_gui.drawing.picture import orders_on_show

_N_CORNERS = 4
_TURN_HANDLE = _N_CORNERS  # it follows the corners in `handles_px`
_HANDLE_RADIUS_PX = 5
_HANDLE_REACH_PX = 9  # a press this near to a handle takes hold of it
_OUTLINE_REACH_PX = 8  # a click this far outside an area selects it, since its name lies on its outline
_TURN_HANDLE_OUT_PX = 26
_STALK_PX = 1.5

_LEAST_SIDE_NM = 0.1
_MOST_SIDE_NM = 2000
_SIDE_DECIMALS = 1  # as an order prints them
_TRIAL_INTERVAL_MS = 15  # about one frame

RectangleFor = Callable[[complex], Rectangle]
"""The area that a drag would give, with the pointer at some point in nautical miles."""


def _chosen_order(state: AppState) -> Order | None:
    """Return the selected order as it is drawn, if it is on show and may still be changed."""
    tasking = state.document.trial or state.document.current_tasking
    if not tasking or "areas" not in state.view.overlays:
        return None
    for order in tasking.orders:
        if order.sortie.key == state.view.sortie and not order.issued:
            return order
    return None


def handles_px(rectangle: Rectangle, port: ChartViewport) -> Points:
    """Return an area's handles, (5,): the four corners, and then the one that turns it."""
    # On the screen y runs downward, so the heading is mirrored.
    turn_px = _far_side_px(rectangle, port) + _TURN_HANDLE_OUT_PX * rectangle.heading.conjugate()
    return np.append(port.nm_to_px(rectangle.corners_nm), turn_px)


def _far_side_px(rectangle: Rectangle, port: ChartViewport) -> complex:
    """Return the middle of the side that an area's heading points at."""
    return port.nm_to_px(rectangle.centre_nm + rectangle.heading * rectangle.along_nm / 2)


def draw_handles(state: AppState, canvas: Canvas, port: ChartViewport) -> None:
    """Draw the selected area's handles: solid ones at its corners, and a hollow one on a stalk."""
    order = _chosen_order(state)
    if order is None:
        return
    palette = canvas.palette
    rectangle = order.placement.rectangle
    *corners_px, turn_px = handles_px(rectangle, port)

    canvas.line([_far_side_px(rectangle, port), turn_px], palette.accent, _STALK_PX)
    for corner_px in corners_px:
        canvas.disc(corner_px, _HANDLE_RADIUS_PX, palette.accent, palette.base)
    canvas.disc(turn_px, _HANDLE_RADIUS_PX, palette.base, palette.accent)


def pick_area(state: AppState, port: ChartViewport, at_px: complex) -> None:
    """Select an area that is on show under a point, or none. A further click takes the next one there."""
    view = state.view
    tasking = state.document.tasking
    if not tasking or "areas" not in view.overlays:
        return
    on_show = orders_on_show(tasking, state.look)
    keys = [order.sortie.key for order in on_show if _is_on_area(order.placement.rectangle, port, at_px)]

    if not keys:
        view.set(sortie=None)
    elif view.sortie in keys:
        following = (keys.index(view.sortie) + 1) % len(keys)
        view.set(sortie=keys[following])
    else:
        view.set(sortie=keys[0])


def _is_on_area(rectangle: Rectangle, port: ChartViewport, at_px: complex) -> bool:
    """Return whether a point is inside an area, or within reach of its outline."""
    point_nm = complex(port.px_to_nm(at_px))
    reach_nm = abs(complex(port.px_to_nm(at_px + _OUTLINE_REACH_PX)) - point_nm)
    along_nm = rectangle.along_nm + 2 * reach_nm
    across_nm = rectangle.across_nm + 2 * reach_nm
    return bool(replace(rectangle, along_nm=along_nm, across_nm=across_nm).holds(point_nm))


def _moved(rectangle: Rectangle, held_at_nm: complex, pointer_nm: complex) -> Rectangle:
    """Return an area with the point that is held moved to the pointer."""
    return replace(rectangle, centre_nm=rectangle.centre_nm + pointer_nm - held_at_nm)


def _turned(rectangle: Rectangle, pointer_nm: complex) -> Rectangle:
    """Return an area that is turned about its centre to head for the pointer."""
    return replace(rectangle, heading=cmath.exp(1j * cmath.phase(pointer_nm - rectangle.centre_nm)))


def _spanning(rectangle: Rectangle, corner_nm: complex, pointer_nm: complex) -> Rectangle:
    """Return an area with the same heading, that reaches from a corner to the pointer."""
    diagonal_nm = (pointer_nm - corner_nm) / rectangle.heading
    spanning = replace(
        rectangle,
        centre_nm=complex(corner_nm + pointer_nm) / 2,
        along_nm=_side_nm(diagonal_nm.real),
        across_nm=_side_nm(diagonal_nm.imag),
    )
    return spanning.fitting_its_pattern()


def _side_nm(length_nm: float) -> float:
    """Return a length of either sign as a side that an order can give."""
    return float(np.clip(round(abs(length_nm), _SIDE_DECIMALS), _LEAST_SIDE_NM, _MOST_SIDE_NM))


def _drawn_afresh(corner_nm: complex, pointer_nm: complex) -> Rectangle:
    """Return an area from a corner to the pointer, square to the chart, with legs along its longer side."""
    diagonal_nm = pointer_nm - corner_nm
    is_wide = abs(diagonal_nm.real) >= abs(diagonal_nm.imag)
    east = 1 + 0j
    north = 1j
    any_size = Rectangle(centre_nm=0j, heading=east if is_wide else north, along_nm=1, across_nm=1)
    return _spanning(any_size, corner_nm, pointer_nm)


class AreaDrag:
    """One drag of an area. Each place of the pointer is shown as a trial, and only the drop is an edit."""

    def __init__(
        self, state: AppState, port: ChartViewport, sortie: Sortie, rectangle_for: RectangleFor
    ) -> None:
        self._state = state
        self._port = port
        self._sortie = sortie
        self._rectangle_for = rectangle_for
        self._pointer_nm = 0j

        # Mouse events come faster than an area can be scored, so only the latest is.
        self._timer = QTimer(singleShot=True, interval=_TRIAL_INTERVAL_MS)
        self._timer.timeout.connect(self._show_trial)

    @classmethod
    def grab(cls, state: AppState, port: ChartViewport, at_px: complex) -> "AreaDrag | None":
        """Take hold of the selected area by a handle or by its inside. Return None if neither is here."""
        order = _chosen_order(state)
        if order is None:
            return None
        # The spacing of its legs is chosen afresh, to suit the new size.
        rectangle = replace(order.placement.rectangle, widest_spacing_nm=None)
        distances_px = np.abs(handles_px(rectangle, port) - at_px)
        handle = int(distances_px.argmin())

        if distances_px[handle] > _HANDLE_REACH_PX:
            held_at_nm = complex(port.px_to_nm(at_px))
            if not rectangle.holds(held_at_nm):
                return None
            return cls(state, port, order.sortie, partial(_moved, rectangle, held_at_nm))
        if handle == _TURN_HANDLE:
            return cls(state, port, order.sortie, partial(_turned, rectangle))
        opposite_nm = rectangle.corners_nm[(handle + _N_CORNERS // 2) % _N_CORNERS]
        return cls(state, port, order.sortie, partial(_spanning, rectangle, opposite_nm))

    def move(self, at_px: complex) -> None:
        """Follow the pointer."""
        self._pointer_nm = self._port.px_to_nm(at_px)
        if not self._timer.isActive():
            self._timer.start()

    def _rounded_at(self, pointer_nm: complex) -> Rectangle:
        """Return the area for a place of the pointer, on a heading that an order can give."""
        rectangle = replace(self._rectangle_for(pointer_nm), is_rounded=True)
        return rectangle.on_a_round_heading(self._sortie.water.projection)

    def _show_trial(self) -> None:
        """Score the area where it is held, and say so if it may not be dropped there."""
        tasking = self._state.document.current_tasking
        if tasking is None:
            return
        trial, breaches = tasking.trial(self._sortie, self._rounded_at(self._pointer_nm))
        self._state.document.show_trial(trial)
        self._state.warn(f"Not here: {breaches[0]}." if breaches else "")

    def stop(self) -> None:
        """Make no more trials."""
        self._timer.stop()

    def drop(self, at_px: complex) -> None:
        """Put the area where it is, as one edit, or say why it cannot go there."""
        self.stop()
        tasking = self._state.document.current_tasking
        rectangle = self._rounded_at(self._port.px_to_nm(at_px))
        self._state.edit("Change area", lambda case: move_area(tasking, self._sortie, rectangle))
        self._state.document.show_trial(None)


class DrawAreaTool(Tool):
    """Gives the selected sortie a new area, dragged from one corner to the opposite one."""

    _drag: AreaDrag | None = None
    _pressed_at_px = 0j

    def prompt(self) -> str:
        return "Drag from one corner of the new area to the opposite one. Esc cancels."

    def press(self, at_px: complex, modifiers: Qt.KeyboardModifier) -> bool:
        sortie = self.state.chosen_sortie
        port = self.surface.port
        if not (sortie and isinstance(port, ChartViewport)):
            return False
        self._pressed_at_px = at_px
        self._drag = AreaDrag(self.state, port, sortie, partial(_drawn_afresh, port.px_to_nm(at_px)))
        return True

    def drag(self, at_px: complex) -> None:
        if self._drag:
            self._drag.move(at_px)

    def release(self, at_px: complex) -> None:
        """Keep the area and put the tool down, unless this was a mere click."""
        drag = self._drag
        self.abandon()
        if drag and abs(at_px - self._pressed_at_px) > _HANDLE_REACH_PX:
            drag.drop(at_px)
            self.state.view.set(tool="select")
        self.state.document.show_trial(None)

    def abandon(self) -> None:
        if self._drag:
            self._drag.stop()
        self._drag = None
