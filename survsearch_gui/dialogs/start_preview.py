"""The typed starts on a small chart, so that a slip of a degree or a hemisphere is seen."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent

from survsearch.case.grid import ChartGrid, Grid
from survsearch.drift.incident import Origin
from survsearch.notation.positions import format_position
from survsearch.notation.times import from_unix
from survsearch.sea.coast import nearest_water
from survsearch.sea.projection import projection_at
from survsearch_gui.chart.surface import Surface
from survsearch_gui.document.jobs import Job
from survsearch_gui.drawing import backdrop
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of
from survsearch_gui.drawing.sea_marks import draw_origins
from survsearch_gui.drawing.theme import colours

_HALF_SIDE_NM = 30


class StartPreview(Surface):
    land_checked = Signal(str)  # a warning, or nothing

    def __init__(self) -> None:
        super().__init__(Grid(rows=1, columns=1, n_periods=1))
        self._origins: Sequence[Origin] = ()
        self.setAccessibleName("The start on a chart")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(260, 200)

    def show_origins(self, origins: Sequence[Origin]) -> None:
        self._origins, points = origins, [where for origin in origins for where in origin.points]
        if points:
            points_nm = projection_at(*points[0]).flatten(*np.transpose(points))
            half_nm = float(np.clip(1.3 * np.nan_to_num(np.abs(points_nm)).max(), _HALF_SIDE_NM, 1000))
            self.show_grid(ChartGrid.centred(points[0], 10, 10, 1, from_unix(0), half_nm / 5))
            self.fit()
        self.lane.replace(
            Job("Looking for land", lambda _: [at for at in points if not nearest_water(*at)], self._checked)
        )
        self.update()

    def _checked(self, ashore: list[tuple[float, float]]) -> None:
        self.land_checked.emit(
            f"{format_position(*ashore[0])} is on land. Check the position." if ashore else ""
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            canvas, port = Canvas(painter, colours()), self.port
            painter.fillRect(port.box, canvas.palette.sea)
            if self._origins and isinstance(port, ChartViewport):
                self.draw_land(painter)
                for draw in (backdrop.draw_graticule, backdrop.draw_towns, backdrop.draw_scale_bar):
                    draw(canvas, port)
                draw_origins(canvas, port, self._origins)
                canvas.draw_labels(port.box)
            else:
                canvas.text("Type a position to see it here.", place_of(port.box.center()), backed=True)
