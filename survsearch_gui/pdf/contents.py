"""What the printed plan holds, in order.

On a chart that is a one-page briefing and then a page for each unit. On a plain grid it is the headline and
then the effort. Either may be followed by the appendix.
"""

from datetime import datetime
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from survsearch.analysis.results import Results
from survsearch.errors import Tick
from survsearch.reports import briefing
from survsearch.reports.action_plan import issue_line
from survsearch.reports.exercise import is_exercise
from survsearch.reports.headline import LEADING, STOP_RANGE, headline
from survsearch.reports.remarks import cautions
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.pdf.appendix import add_appendix
from survsearch_gui.pdf.grid_plan import add_grid_plan
from survsearch_gui.pdf.ink import INK, draw_caption
from survsearch_gui.pdf.maps import briefing_maps
from survsearch_gui.pdf.pages import SMALL_PX, Pages
from survsearch_gui.pdf.unit_page import add_unit_page

_SHARE_DONE_AT_UNIT_PAGES = 0.1  # for the progress bar

_HEADLINE_HEIGHT_PX = 48
_HEADLINE_TYPE_PX = 19
_HEADLINE_ABOVE_FOOT_PX = 9

# The briefing must fit on one page, so its map gets the room that the things below it will leave.
_MOST_ORDERS_ON_BRIEFING = 14
_TABLE_ROW_PX = 19
_EXTRA_TABLE_ROWS = 2  # the header, and the line that counts the later orders
_CAUTION_PX = 38  # two lines
_GAPS_PX = 30
_MOST_MAP_HEIGHT_PX = 600


def report_pages(results: Results, paper: str, issued: datetime, with_appendix: bool, tick: Tick) -> Pages:
    """Lay out the whole plan. `paper` is "a4" or "letter", and `issued` goes in each page's footer."""
    case = results.allocation.case
    pages = Pages(case.name, issue_line(issued), paper, is_exercise=is_exercise(case))
    pages.title(f"Search plan: {case.name}")

    if tasking := results.tasking:
        _add_briefing(pages, results, tasking)
        for unit_name, orders in briefing.orders_by_unit(tasking).items():
            tick(_SHARE_DONE_AT_UNIT_PAGES)
            add_unit_page(pages, tasking, unit_name, orders)
    else:
        _add_headline(pages, results)
        add_grid_plan(pages, results)

    if with_appendix:
        add_appendix(pages, results)
    return pages


def _add_briefing(pages: Pages, results: Results, tasking: Tasking) -> None:
    """Fill the first page: the situation, the headline, a map, who goes where, and the cautions."""
    pages.text(briefing.situation(tasking.allocation.case))
    _add_headline(pages, results)
    pages.text(briefing.progress(tasking), SMALL_PX)

    listed_orders = tasking.orders[:_MOST_ORDERS_ON_BRIEFING]
    remarks = cautions(results)
    table_px = _TABLE_ROW_PX * (len(listed_orders) + _EXTRA_TABLE_ROWS)
    map_px = pages.room_px - table_px - _CAUTION_PX * len(remarks) - _GAPS_PX
    pages.figures(min(map_px, _MOST_MAP_HEIGHT_PX), *briefing_maps(tasking))

    if listed_orders:
        pages.table(briefing.who_goes_where(listed_orders), SMALL_PX)
    n_later = len(tasking.orders) - len(listed_orders)
    if n_later:
        pages.text(f"And {n_later} later, on the units' pages.", SMALL_PX)

    for remark in remarks:
        text = f"Caution: {remark.gist}" if remark.is_warning else remark.text
        pages.text(text, bold=True)


def _add_headline(pages: Pages, results: Results) -> None:
    """Add the three leading figures, large and side by side."""
    figures = headline(results)
    is_on_chart = results.tasking is not None
    paints = [partial(_draw_large_figure, title, figures[title]) for title in LEADING[is_on_chart]]
    pages.figures(_HEADLINE_HEIGHT_PX, *paints)
    if STOP_RANGE in figures:
        pages.text(f"{STOP_RANGE}: {figures[STOP_RANGE]}.", SMALL_PX)


def _draw_large_figure(title: str, value: str, painter: QPainter, box: QRectF) -> None:
    """Write a value in large, bold type under its title."""
    canvas = Canvas(painter, INK)
    draw_caption(canvas, box, title)
    canvas.font.setPixelSize(_HEADLINE_TYPE_PX)
    canvas.font.setBold(True)
    painter.setFont(canvas.font)
    painter.drawText(box.bottomLeft() - QPointF(0, _HEADLINE_ABOVE_FOOT_PX), value)
