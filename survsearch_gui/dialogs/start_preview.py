"""The typed starts on a small chart, so that a slip of a degree or a hemisphere is seen."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from survsearch.case.grid import ChartGrid, Grid
from survsearch.drift.incident import Origin
from survsearch.notation.positions import format_position
from survsearch.notation.times import from_unix
from survsearch.sea.coast import is_on_land
from survsearch.sea.projection import projection_at
from survsearch_gui.chart.surface import Surface
from survsearch_gui.document.jobs import Job
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, place_of
from survsearch_gui.drawing.sea_marks import draw_origins

_HALF_SIDE_NM = 80


class StartPreview(Surface):
    land_checked = Signal(str)  # a warning, or nothing

    def __init__(self) -> None:
        super().__init__(Grid(rows=1, columns=1, n_periods=1))
        self._origins: Sequence[Origin] = ()
        self.setAccessibleName("The start on a chart")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(260, 260)

    def show_origins(self, origins: Sequence[Origin]) -> None:
        self._origins, points = origins, [where for origin in origins for where in origin.points]
        if points:
            points_nm = projection_at(*points[0]).flatten(*np.transpose(points))
            half_nm = float(np.clip(1.3 * np.nan_to_num(np.abs(points_nm)).max(), _HALF_SIDE_NM, 1000))
            self.show_grid(ChartGrid.centred(points[0], 10, 10, 1, from_unix(0), half_nm / 5))
        self.lane.replace(
            Job("Looking for land", lambda _: [at for at in points if is_on_land(*at)], self._checked)
        )
        self.redraw()

    def _checked(self, ashore: list[tuple[float, float]]) -> None:
        self.land_checked.emit(
            f"{format_position(*ashore[0])} is on land. Check the position." if ashore else ""
        )

    def draw_over(self, canvas: Canvas, port: Viewport) -> None:
        if self._origins and isinstance(port, ChartViewport):
            draw_origins(canvas, port, self._origins)
        else:
            canvas.painter.fillRect(port.box, canvas.palette.sea)
            canvas.text("Type a position to see it here.", place_of(port.box.center()), backed=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()
