"""The ruler: the range and the true bearing of the shortest line between two positions, on the ellipsoid."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from survsearch.notation.positions import Position
from survsearch.sea.projection import course_and_distance, destinations
from survsearch_gui.chart.readout import position_under
from survsearch_gui.chart.tools import CLICK_WITHIN_PX, Key, Tool
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, square_around
from survsearch_gui.drawing.labels import MIDDLE, Priority

_POINTS_ALONG = 33  # a long line curves on the chart
_LINE_PX = 1.5
_CASING_PX = 4  # in the ground's colour, so that the line shows on anything
_END_RADIUS_PX = 4
_TWO_DECIMALS_BELOW_NM = 10
# Where the reading may go, from either end of the line, best first.
_READING_OFFSETS_PX = (-20j, 20j, -80 + 0j, 80 + 0j, -80 - 40j, 80 + 40j, -80 + 40j, 80 - 40j)


def range_and_bearing(start: Position, end: Position) -> str:
    """Return the ruler's reading, as in "12.4 NM, 047°T". The bearing is that at the start."""
    bearing_deg, range_nm = course_and_distance(start, end)
    decimals = 2 if range_nm < _TWO_DECIMALS_BELOW_NM else 1
    return f"{range_nm:.{decimals}f} NM, {round(bearing_deg) % 360:03d}°T"


class RulerTool(Tool):
    """Measures along a drag, or between two clicks. The line stays until the next is begun."""

    _start: Position | None = None
    _end: Position | None = None  # None while the line follows the pointer
    _pressed_at_px: complex | None = None

    def prompt(self) -> str:
        if self._start and not self._end:
            return "Click the other end. Esc puts the ruler away."
        return "Drag, or click two places, for the range and the true bearing. Esc puts the ruler away."

    def begin_at(self, position: Position | None) -> None:
        """Begin a new line, whose other end follows the pointer."""
        self._start = position
        self._end = None

    def _place_an_end(self, at_px: complex) -> None:
        """Finish the line that is begun, or else begin one."""
        position = position_under(self.surface.port, at_px)
        if self._start and not self._end:
            self._end = position
        else:
            self.begin_at(position)

    def press(self, at_px: complex, modifiers: Qt.KeyboardModifier) -> bool:
        self._pressed_at_px = at_px
        self._place_an_end(at_px)
        return True

    def release(self, at_px: complex) -> None:
        """Finish the line at the end of a drag."""
        if self._pressed_at_px is not None and abs(at_px - self._pressed_at_px) >= CLICK_WITHIN_PX:
            self._end = position_under(self.surface.port, at_px)
        self._pressed_at_px = None

    def hover(self, at_px: complex | None) -> None:
        super().hover(at_px)
        if self._start and not self._end:
            self.surface.update()

    def key(self, event: QKeyEvent) -> bool:
        """Take Space as a click at the keyboard's cursor."""
        if event.key() != Key.Key_Space:
            return super().key(event)
        cursor = self.surface.grid.centres(self.state.view.cursor)
        self._place_an_end(complex(self.surface.port.to_px(cursor)))
        return True

    def abandon(self) -> None:
        """Give up a drag. The line outlasts an edit to the case, until the ruler is put away."""
        self._pressed_at_px = None
        if self.state.view.tool != "ruler":
            self.begin_at(None)

    def draw(self, canvas: Canvas, port: Viewport) -> None:
        if self._start is None or not isinstance(port, ChartViewport):
            return
        end = self._end
        if end is None and self.pointer_px is not None:
            end = position_under(port, self.pointer_px)
        end = end or self._start

        bearing_deg, range_nm = course_and_distance(self._start, end)
        along_nm = np.linspace(0, range_nm, _POINTS_ALONG)
        line_px = port.degrees_to_px(
            *destinations(self._start, np.full(_POINTS_ALONG, bearing_deg), along_nm)
        )
        ends_px = (complex(line_px[-1]), complex(line_px[0]))
        palette = canvas.palette
        canvas.line(line_px, palette.base, _CASING_PX)
        canvas.line(line_px, palette.text, _LINE_PX)
        for end_px in ends_px:
            canvas.disc(end_px, _END_RADIUS_PX, palette.base, palette.text)
            canvas.taken.append(square_around(end_px, _END_RADIUS_PX))

        if end != self._start:
            canvas.label(
                range_and_bearing(self._start, end),
                [end_px + offset_px for end_px in ends_px for offset_px in _READING_OFFSETS_PX],
                anchor=MIDDLE,
                priority=Priority.NOTICE,
                colour=palette.base,
                plate=palette.text,
                font=canvas.font_of(canvas.font.pixelSize(), bold=True),
            )
