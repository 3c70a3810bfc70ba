"""The typed starts on a small chart, so that a slip of a degree or a hemisphere is seen."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from survsearch.case.grid import Chart, Grid
from survsearch.drift.incident import Origin
from survsearch.notation.positions import format_position
from survsearch.notation.times import from_unix
from survsearch.sea.coast import is_on_land
from survsearch_gui.chart.surface import Surface
from survsearch_gui.document.jobs import Job
from survsearch_gui.drawing.canvas import Canvas, Viewport, place_of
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
            chart = Chart(
                latitude=points[0][0],
                longitude=points[0][1],
                west_nm=0,
                north_nm=0,
                cell_size_nm=1,
                start=from_unix(0),
            )
            reach_nm = np.nan_to_num(np.abs(chart.projection.flatten(*np.transpose(points)))).max()
            half_nm = float(np.clip(1.3 * reach_nm, _HALF_SIDE_NM, 1000))
            chart = chart.changed(west_nm=-half_nm, north_nm=half_nm, cell_size_nm=half_nm / 5)
            self.show_grid(Grid(rows=10, columns=10, n_periods=1, chart=chart))
        self.lane.replace(
            Job(
                "Looking for land", lambda tick: [each for each in points if is_on_land(*each)], self._checked
            )
        )
        self.redraw()

    def _checked(self, ashore: list[tuple[float, float]]) -> None:
        self.land_checked.emit(
            f"{format_position(*ashore[0])} is on land. Check the position." if ashore else ""
        )

    def draw_over(self, canvas: Canvas, port: Viewport) -> None:
        if self._origins:
            draw_origins(canvas, port, self._origins)
        else:
            canvas.painter.fillRect(port.box, canvas.palette.sea)
            canvas.text("Type a position to see it here.", place_of(port.box.center()), backed=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()
