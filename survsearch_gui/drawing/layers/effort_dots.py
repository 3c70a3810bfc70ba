"""The best spread of effort over the smooth map: a dot in each cell, with an area in proportion to it."""

import numpy as np

from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import with_alpha

_MOST_DOTS = 500  # the rest would be too small to see
_LARGEST_RADIUS_PX = 6
_LARGEST_RADIUS_CELLS = 1 / 3  # so that neighbours never touch
_OPACITY = 0.45


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    if not (picture.allocation and picture.has_smooth_map):
        return
    cells, hours = picture.allocation.effort_in(picture.period)
    if not hours.any():
        return
    colour = with_alpha(canvas.palette.accent, _OPACITY)
    for part in picture.allocation.belief.frames[picture.period].by_pane(cells):
        view = picture.view.onto(part.pane)
        own_hours = hours[part.chosen]
        largest = np.argsort(-own_hours)[:_MOST_DOTS]
        centres_px = view.to_px(view.grid.centres(part.cells[largest]))
        largest_radius_px = min(view.cell_px * _LARGEST_RADIUS_CELLS, _LARGEST_RADIUS_PX)
        radii_px = largest_radius_px * np.sqrt(own_hours[largest] / hours.max())
        for centre_px, radius_px in zip(centres_px, radii_px, strict=True):
            canvas.disc(centre_px, radius_px, colour)


LAYER = Layer("effort dots", ChartPicture, _draw, switch="effort")
