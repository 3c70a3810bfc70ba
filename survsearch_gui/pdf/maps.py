"""The plan's maps, legible in black and white. Each public function returns what paints one in a box.

Points are complex numbers: x + i·y in pixels, column + i·row on a grid, or east + i·north in NM.
"""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Points
from survsearch.case.case import Case, ChartedCase
from survsearch.case.frame import PaneCells
from survsearch.case.grid import ChartGrid, Grid
from survsearch.notation.times import format_day
from survsearch.reports.briefing import first_orders, first_search_nm, first_site, site_name
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing import heat
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, closest_view, viewport_of
from survsearch_gui.drawing.labels import BOTTOM_RIGHT, MIDDLE_LEFT, TOP_MIDDLE, Priority
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.layers.legend import draw_colour_key
from survsearch_gui.drawing.picture import Look, picture_of
from survsearch_gui.pdf.ink import INK, draw_caption, round_numbered
from survsearch_gui.pdf.pages import Paint

_CAPTION_HEIGHT_PX = 16
_MOST_MAPS_ACROSS = 3  # more would be too narrow to read

# The margin around what a map must hold, as a share of its size.
_MARGIN_AROUND_ORDERS = 0.1
_MARGIN_AROUND_EFFORT = 0.16
_MARGIN_AROUND_PLAIN_GRID = 0.01

_WHOLE_GRID_UP_TO = 12  # rows or columns. Of more, only those around the paths are shown
_ONE_CELL = 1 + 1j  # across and down

_CELLS_NUMBERED_FROM_PX = 30  # smaller cells have no room for numbers of their own
_BETWEEN_NUMBERS_PX = 70  # room for "column 100"
_BOLD_PATH_PX = 2
_BORDER_PX = 0.8
_START_LABEL_OFFSET_PX = 6 + 0j
_LEGEND_OFFSET_PX = 3 + 2j  # from the bottom right corner

# The layers of each kind of map, by their names in `drawing.layers`.
_EVERY_MAP = {"background", "land", "closed", "zones", "graticule", "scale bar"}
_ORDERS_MAP = _EVERY_MAP | {"probability", "painted", "towns", "starts", "orders", "news", "unreachable"}
_CHART_EFFORT_MAP = _EVERY_MAP | {"cell colours", "cell lines"}
_PATHS_MAP = _EVERY_MAP | {"cell lines", "cell labels", "drawn paths"}


def briefing_maps(tasking: Tasking) -> list[Paint]:
    """Map the first search at each site. Of many sites, take those that are searched first."""
    with_orders = [order.sortie.site for order in tasking.orders]
    sites = dict.fromkeys([first_site(tasking), *with_orders, *range(tasking.allocation.belief.sites.count)])
    return [_briefing_map(tasking, site) for site in list(sites)[:_MOST_MAPS_ACROSS]]


def _briefing_map(tasking: Tasking, site: int) -> Paint:
    """Map a site's first few areas, over the chance of where the survivor is half-way through the first."""
    case = tasking.allocation.case
    orders = first_orders(tasking, site)
    held_nm = first_search_nm(tasking, site)
    moment = _half_way(orders[0]) if orders else case.planned_from

    def paint(painter: QPainter, box: QRectF) -> None:
        legend = f"The main areas to come. Darker is likelier, at {format_day(moment)}"
        if tasking.allocation.belief.sites.are_several:
            draw_caption(Canvas(painter, INK), box, site_name(tasking.allocation, site))
            box = box.adjusted(0, _CAPTION_HEIGHT_PX, 0, 0)
            legend = f"At {format_day(moment)}"
        view = _chart_view(case, box, held_nm)
        canvas = _open_map(painter, view)
        look = Look(case.grid.chart.periods_to(moment), layer="whereabouts", shows_routes=False)
        draw_picture(canvas, picture_of(view, case, look, tasking.allocation, orders=orders), _ORDERS_MAP)

        canvas.corner_label(
            legend, box, corner=BOTTOM_RIGHT, offset_px=_LEGEND_OFFSET_PX, priority=Priority.KEY
        )
        canvas.draw_labels(box)

    return paint


def _half_way(order: Order) -> datetime:
    return order.start + (order.end - order.start) / 2


def route_map(order: Order) -> Paint:
    """Map one order's area and route, with a label where the route starts."""
    case = order.case
    route_nm = order.placement.route.points_nm
    held_nm = np.concatenate([order.placement.rectangle.corners_nm, route_nm])

    def paint(painter: QPainter, box: QRectF) -> None:
        view = _chart_view(case, box, held_nm)
        canvas = _open_map(painter, view)
        look = Look(case.grid.chart.periods_to(order.start), layer="")
        draw_picture(canvas, picture_of(view, case, look, orders=[order]), _ORDERS_MAP)

        places_px = [view.nm_to_px(route_nm[0]) + _START_LABEL_OFFSET_PX]
        canvas.label(f"Start {order.name}", places_px, anchor=MIDDLE_LEFT, priority=Priority.KEY)
        canvas.draw_labels(box)

    return paint


def _chart_view(case: ChartedCase, box: QRectF, held_nm: Points) -> ChartViewport:
    """Return the closest view of the chart that holds these points, (points,)."""
    centre, cell_px = closest_view(box, case.grid.chart.to_grid(held_nm), _MARGIN_AROUND_ORDERS)
    return ChartViewport(case.grid, box, centre, cell_px)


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
        draw_caption(Canvas(painter, INK), box, case.grid.period_name(period).removesuffix(" UTC"))
        view = _grid_view(case.grid, box.adjusted(0, _CAPTION_HEIGHT_PX, 0, 0), held)
        canvas = _open_map(painter, view)
        picture = picture_of(view, case, Look(period + 0.5, layer="effort"), allocation)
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
        draw_colour_key(Canvas(painter, INK), box, layer)

    return paint


def paths_map(case: Case, bold_paths: Sequence[int]) -> Paint:
    """Map a plain grid's numbered cells and its drawn paths. Among many, a few may be drawn in bold."""

    def paint(painter: QPainter, box: QRectF) -> None:
        view = _grid_view(case.grid, box, _places_around_paths(case))
        canvas = _open_map(painter, view)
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


def _open_map(painter: QPainter, view: Viewport) -> Canvas:
    """Draw a map's border, if it is a chart. Return a canvas that is clipped to it."""
    if isinstance(view, ChartViewport):
        with_border = view.box.adjusted(-_BORDER_PX, -_BORDER_PX, _BORDER_PX, _BORDER_PX)
        painter.fillRect(with_border, QColor(INK.faint))
    painter.setClipRect(view.box)
    return Canvas(painter, INK)
