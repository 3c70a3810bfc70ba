"""Maps of effort and of drawn paths, and the frame and the caption that every map has.

A function that returns a `Paint` returns what draws one map in a box.
Points are complex numbers: x + i·y in pixels, column + i·row on a grid, or east + i·north in NM.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Points
from survsearch.case.case import Case
from survsearch.case.frame import PaneCells
from survsearch.case.grid import ChartGrid, Grid
from survsearch_gui.drawing import heat
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, closest_view, viewport_of
from survsearch_gui.drawing.labels import MIDDLE_LEFT, TOP_MIDDLE, Priority
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.layers.legend import draw_colour_key
from survsearch_gui.drawing.picture import Look, picture_of
from survsearch_gui.drawing.seabed import Seabed, seabed_in
from survsearch_gui.pdf.blocks import Paint
from survsearch_gui.pdf.fonts import paper_font
from survsearch_gui.pdf.ink import INK, PaperCanvas, round_numbered
from survsearch_gui.pdf.lettering import draw_line, wrapped
from survsearch_gui.pdf.sizes import LINE_SPACING, SMALL_PX, TIGHT_GAP_PX

# The margin around what a map must hold, as a share of its size.
_MARGIN_AROUND_EFFORT = 0.16
_MARGIN_AROUND_PLAIN_GRID = 0.01

_WHOLE_GRID_UP_TO = 12  # rows or columns. Of more, only those around the paths are shown
_ONE_CELL = 1 + 1j  # across and down

_CELLS_NUMBERED_FROM_PX = 30  # smaller cells have no room for numbers of their own
_BETWEEN_NUMBERS_PX = 70  # room for "column 100"
_BOLD_PATH_PX = 2
_BORDER_PX = 1.4
_PALE_DEPTHS = replace(INK, accent="#7fb0dc")  # depths are drawn in a palette's accent
_PRINTED_PIXELS_PER_PX = 2  # enough for a smooth contour on paper

# The layers of each kind of map, by their names in `drawing.layers`.
EVERY_MAP = {"background", "land", "closed", "zones", "graticule", "scale bar"}
_CHART_EFFORT_MAP = EVERY_MAP | {"cell colours", "cell lines"}
_PATHS_MAP = EVERY_MAP | {"cell lines", "cell labels", "drawn paths"}


def effort_maps(allocation: Allocation, layer: heat.Heat, period: int) -> list[Paint]:
    """Map a chart's effort in a period, counted from 0, at each site that has any.

    One layer serves all periods, so they agree.
    """
    cells, _amounts = allocation.effort_in(period)
    searched = [part for part in layer.frames[period].by_pane(cells) if len(part.cells)]
    return [_effort_map(allocation, period, _places_around(allocation.case.grid, part)) for part in searched]


def _effort_map(allocation: Allocation, period: int, held: Points) -> Paint:
    """Map a period's effort around some places on the case's grid, (places,)."""
    case = allocation.case

    def paint(painter: QPainter, box: QRectF) -> None:
        box = under_caption(painter, box, case.grid.period_name(period).removesuffix(" UTC"))
        view = _grid_view(case.grid, box, held)
        canvas = open_map(painter, view)
        seabed = pale_seabed(view) if isinstance(view, ChartViewport) else None
        picture = picture_of(view, case, Look(period + 0.5, layer="effort"), allocation, ready_seabed=seabed)
        draw_picture(canvas, picture, _CHART_EFFORT_MAP)
        canvas.draw_labels(view.box)

    return paint


def _places_around(grid: Grid, searched: PaneCells) -> Points:
    """Return the places on the case's grid, (places,), that a map of a period's effort must hold.

    They lie one cell beyond the centre of each searched cell.
    """
    centres = searched.pane.centres(searched.cells)
    return grid.places_of(searched.pane, np.concatenate([centres - _ONE_CELL, centres + _ONE_CELL]))


def colour_key(layer: heat.Heat) -> Paint:
    """Show which colour stands for how much on the maps of a layer."""

    def paint(painter: QPainter, box: QRectF) -> None:
        draw_colour_key(PaperCanvas(painter), box, layer)

    return paint


def paths_map(case: Case, bold_paths: Sequence[int]) -> Paint:
    """Map a plain grid's numbered cells and its drawn paths. Among many, a few may be drawn in bold."""

    def paint(painter: QPainter, box: QRectF) -> None:
        view = _grid_view(case.grid, box, _places_around_paths(case))
        canvas = open_map(painter, view)
        draw_picture(canvas, picture_of(view, case, Look(0, layer="", is_timeless=True)), _PATHS_MAP)
        for path in bold_paths:
            points_px = view.to_px(case.grid.centres(case.drawn.cells[path]))
            canvas.line(points_px, INK.shade(int(case.drawn.colour[path])), _BOLD_PATH_PX)
        if view.cell_px < _CELLS_NUMBERED_FROM_PX:
            _number_rows_and_columns(canvas, view)
        canvas.draw_labels(box)

    return paint


def _number_rows_and_columns(canvas: Canvas, view: Viewport) -> None:
    """Number some of the rows down the left of a plain grid's map, and some of the columns along its top."""
    in_sight = view.visible_cells()
    edges = view.grid_box.intersected(view.box)
    for row in round_numbered(in_sight.rows, view.cell_px, _BETWEEN_NUMBERS_PX):
        place_px = complex(edges.left(), view.to_px(complex(0, row + 0.5)).imag)
        canvas.label(f"row {row + 1}", [place_px], anchor=MIDDLE_LEFT, priority=Priority.AXIS)
    for column in round_numbered(in_sight.columns, view.cell_px, _BETWEEN_NUMBERS_PX):
        place_px = complex(view.to_px(complex(column + 0.5, 0)).real, edges.top())
        canvas.label(f"column {column + 1}", [place_px], anchor=TOP_MIDDLE, priority=Priority.AXIS)


def _places_around_paths(case: Case) -> Points:
    """Return the places, (places,), that a map of the drawn paths must hold. A small grid is shown whole."""
    grid = case.grid
    visited = np.unique(case.drawn.cells[case.drawn.cells >= 0])
    if max(grid.rows, grid.columns) <= _WHOLE_GRID_UP_TO or not len(visited):
        return grid.corners
    centres = grid.centres(visited)
    return np.concatenate([centres - _ONE_CELL, centres + _ONE_CELL])


def _grid_view(grid: Grid, box: QRectF, held: Points) -> Viewport:
    """Return the closest view of a chart or a plain grid that holds these places on it, (places,)."""
    margin = _MARGIN_AROUND_EFFORT if isinstance(grid, ChartGrid) else _MARGIN_AROUND_PLAIN_GRID
    centre, cell_px = closest_view(box, held, margin)
    return viewport_of(grid, box, centre, cell_px)


def pale_seabed(view: ChartViewport) -> Callable[[], Seabed | None]:
    """Return what makes a map's depths, so pale that in grey they look like neither land nor chance."""
    return partial(seabed_in, view, _PALE_DEPTHS, _PRINTED_PIXELS_PER_PX)


def under_caption(painter: QPainter, box: QRectF, text: str) -> QRectF:
    """Write a caption at the top of a box, in as many lines as it needs. Return the room under it."""
    font = paper_font(SMALL_PX, bold=True)
    line_box = QRectF(box.left(), box.top(), box.width(), LINE_SPACING * SMALL_PX)
    painter.save()
    for line in wrapped(text, font, box.width()):
        draw_line(line, font, painter, line_box)
        line_box.translate(0, line_box.height())
    painter.restore()

    rest = QRectF(box)
    rest.setTop(line_box.top() + TIGHT_GAP_PX)
    return rest


def open_map(painter: QPainter, view: Viewport) -> Canvas:
    """Draw a map's border, if it is a chart. Return a canvas that is clipped to it."""
    if isinstance(view, ChartViewport):
        half_px = _BORDER_PX / 2
        border = QPainterPath()
        border.addRect(view.box.adjusted(-half_px, -half_px, half_px, half_px))
        painter.strokePath(border, QPen(QColor(INK.text), _BORDER_PX))
    painter.setClipRect(view.box)
    return PaperCanvas(painter)
