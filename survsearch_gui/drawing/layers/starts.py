"""The incident's starts: each last known position (LKP) as a cross, in a circle of its error."""

from collections.abc import Sequence

import numpy as np

from survsearch.drift.starts.start import Start
from survsearch_gui.drawing.canvas import Canvas, ChartViewport
from survsearch_gui.drawing.labels import TOP_RIGHT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer

_CROSS_PX = np.array([-5, 5, np.nan, -5j, 5j])  # the NaN lifts the pen between its two strokes
_CROSS_LINE_PX = 2
_OUTLINE_PX = 1.5
_LABEL_OFFSETS_PX = np.array([-5 + 5j, -5 - 20j, 34 + 5j])  # below left, above left, and below right


def draw_starts(canvas: Canvas, view: ChartViewport, starts: Sequence[Start]) -> None:
    """Draw each start's outline and its points. They are numbered if there are several."""
    colour = canvas.palette.warning
    for number, start in enumerate(starts, 1):
        points_px = view.degrees_to_px(*np.transpose(start.points))
        if not np.isfinite(points_px).all():
            continue
        sketch = start.sketch()
        for line in sketch.outlines:
            canvas.line(view.degrees_to_px(*np.transpose(line)), colour, _OUTLINE_PX)
        for line in sketch.guides:
            canvas.line(view.degrees_to_px(*np.transpose(line)), colour, dashed=True)
        for position in sketch.crosses:
            canvas.line(view.position_to_px(position) + _CROSS_PX, colour, _CROSS_LINE_PX)

        text = f"LKP {number}" if len(starts) > 1 else "LKP"
        places_px = points_px[0] + _LABEL_OFFSETS_PX
        canvas.label(text, places_px, anchor=TOP_RIGHT, priority=Priority.START, colour=colour)


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    if picture.case.incident:
        draw_starts(canvas, picture.view, picture.case.incident.starts)


LAYER = Layer("starts", ChartPicture, _draw)
