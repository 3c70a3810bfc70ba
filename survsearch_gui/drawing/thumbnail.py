"""Small pictures of a case for the start page: the sea, the probability and the next area, with no words."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QImage, QPainter

from survsearch.analysis.results import Results, advance
from survsearch.errors import InputError
from survsearch.operations.examples import example
from survsearch.reports.briefing import first_orders, first_search_nm, first_site
from survsearch_gui.drawing.canvas import Canvas, closest_view, viewport_of
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.picture import Look, Picture, picture_of
from survsearch_gui.drawing.theme import PALETTES, PAPER, Palette
from survsearch_resources import path_of

THUMBNAIL_PX = QSize(400, 240)  # twice the size at which it is shown, to be sharp on a fine screen
THUMBNAIL_SCHEMES = (PAPER, PALETTES["dark"])  # high contrast shares the light scheme's pictures

# The examples that the start page shows. The paper's other cases would look just like its first.
PICTURED_EXAMPLES = ("life-raft", "person-overboard", "flare", "overdue-yacht", "beacon", "paper-1")

_LAYERS = (
    "background",
    "probability",
    "land",
    "cell colours",
    "cell lines",
    "starts",
    "orders",
    "drawn paths",
)
_CHART_MARGIN_SHARE = 0.1  # of the first search's extent, on each side: room for a coast that is near
_GRID_MARGIN_SHARE = 0.04


def thumbnail(results: Results, palette: Palette) -> QImage:
    """Draw a plan at the time of its next search, or a plain grid with its paths."""
    image = QImage(THUMBNAIL_PX, QImage.Format.Format_RGB32)
    image.fill(palette.base)
    with QPainter(image) as painter:
        draw_picture(Canvas(painter, palette), _picture(results, QRectF(image.rect())), only=_LAYERS)
    return image


def _picture(results: Results, box: QRectF) -> Picture:
    """Choose the view, the moment and the orders that a thumbnail shows."""
    case = results.allocation.case
    grid = case.grid
    tasking = results.tasking
    if tasking is None:
        corners = np.array([0, complex(grid.columns, grid.rows)])
        view = viewport_of(grid, box, *closest_view(box, corners, _GRID_MARGIN_SHARE))
        look = Look(periods_gone=0, layer="effort", is_timeless=True)
        return picture_of(view, case, look, results.allocation)

    charted = tasking.allocation.case
    chart = charted.grid.chart
    site = first_site(tasking)
    orders = first_orders(tasking, site)[:1]  # several areas would hide the probability at this size
    moment = charted.planned_from
    if orders:
        moment = orders[0].start + (orders[0].end - orders[0].start) / 2
    periods_gone = float(np.clip(chart.periods_to(moment), 0, grid.n_periods - 1))

    places = chart.to_grid(first_search_nm(tasking, site))
    view = viewport_of(grid, box, *closest_view(box, places, _CHART_MARGIN_SHARE))
    look = Look(periods_gone=periods_gone, layer="whereabouts")
    return picture_of(view, case, look, results.allocation, tasking, orders=orders)


def example_picture_file(name: str, palette: Palette) -> Path:
    """Return the file that ships with the picture of an example, by day or by night as the scheme is."""
    return path_of(f"pictures/{name}-{palette.time_of_day}.png")


def draw_example_pictures(folder: Path | None = None) -> list[Path]:
    """Plan each pictured example, and write its pictures. With no `folder`, renew those that ship.

    Qt must be running. Return the files that were written.
    """
    written = []
    for name, results in _planned_examples():
        for palette in THUMBNAIL_SCHEMES:
            path = example_picture_file(name, palette)
            if folder:
                path = folder / path.name
            if not thumbnail(results, palette).save(str(path)):
                raise InputError(f"{path} could not be written")
            written.append(path)
    return written


def _planned_examples() -> Iterator[tuple[str, Results]]:
    """Yield the name of each pictured example, and its results as far as the orders."""
    for name in PICTURED_EXAMPLES:
        case = example(name)
        results = advance(case, None)
        if results.lacks_tasking:
            results = advance(case, results)
        yield name, results
