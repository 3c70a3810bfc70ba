"""One unit's own page of the plan, which can be handed to its crew alone."""

import math
from collections.abc import Sequence

import numpy as np

from survsearch.reports import briefing
from survsearch.reports.five_lines import BRIEFING_LABELS, five_lines
from survsearch.sorties.order import Order
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking
from survsearch_gui.pdf.maps import route_map
from survsearch_gui.pdf.pages import FINE_PX, SMALL_PX, Pages

_LABEL_WIDTH_PX = 105
_LINE_NUMBER_WIDTH_PX = 18
_WAYPOINT_TYPE_PX = 8  # small enough for a time and five positions in a row

# Estimates of the height of an order in full, which must be known before the maps above it are sized.
_CORNERS_AND_GAPS_PX = 40
_TEXT_ROW_PX = 13
_CHARACTERS_IN_A_ROW = 135
_WAYPOINT_ROW_PX = 13

# Each order has a map of its own: one that held a day's drift would be too small in scale to steer by.
_MOST_MAPS_ACROSS = 2
_LEAST_MAP_HEIGHT_PX = 260  # the turning points run on to another page before a map gets less
_MOST_MAP_HEIGHT_PX = 430
_GAPS_PX = 30


def add_unit_page(pages: Pages, tasking: Tasking, unit_name: str, orders: Sequence[Order]) -> None:
    """Add the next order's five lines, what the crew must know, its orders, and their maps and waypoints."""
    pages.new_page()
    pages.title(f"Orders for {unit_name}")
    pages.labelled_lines(five_lines(orders[0]), _LINE_NUMBER_WIDTH_PX)
    pages.gap()
    pages.labelled_lines(briefing.for_the_crew(tasking, orders), _LABEL_WIDTH_PX)
    pages.table(briefing.who_goes_where(orders), SMALL_PX)

    words = {order: briefing.order_in_words(order) for order in orders}
    words[orders[0]] = briefing.order_in_words(orders[0], already_given=BRIEFING_LABELS)
    heights_px = {order: _height_px(order, words[order]) for order in orders}
    in_full = _orders_in_full(heights_px, pages.room_px - _LEAST_MAP_HEIGHT_PX - _GAPS_PX)

    # Each row of maps gets the room that is left by the orders that are printed under it.
    for first in range(0, len(in_full), _MOST_MAPS_ACROSS):
        in_row = in_full[first : first + _MOST_MAPS_ACROSS]
        left_px = pages.room_px - sum(heights_px[order] for order in in_row) - _GAPS_PX
        map_px = np.clip(left_px, _LEAST_MAP_HEIGHT_PX, _MOST_MAP_HEIGHT_PX)
        pages.figures(float(map_px), *map(route_map, in_row))
        for order in in_row:
            _add_order(pages, order, words[order])

    later_names = ", ".join(order.name for order in orders if order not in in_full)
    if later_names:
        text = f"The turning points of {later_names} are in the route files, and will be here once issued."
        pages.text(text, FINE_PX)


def _orders_in_full(heights_px: dict[Order, int], room_px: float) -> list[Order]:
    """Choose the first order and all that are issued, and the next proposal if the page has room for it."""
    orders = list(heights_px)
    chosen = [order for order in orders if order is orders[0] or order.issued]
    others = [order for order in orders if order not in chosen]
    if others and len(chosen) < _MOST_MAPS_ACROSS:
        with_next = [*chosen, others[0]]
        if sum(heights_px[order] for order in with_next) <= room_px:
            return with_next
    return chosen


def _height_px(order: Order, words: str) -> int:
    """Estimate the height of an order in full."""
    words_px = _TEXT_ROW_PX * math.ceil(len(words) / _CHARACTERS_IN_A_ROW)
    return _CORNERS_AND_GAPS_PX + words_px + _WAYPOINT_ROW_PX * len(briefing.turning_points(order))


def _add_order(pages: Pages, order: Order, words: str) -> None:
    """Add an order in full: its corners, its terms and its turning points."""
    corners = ", ".join(printed(corner) for corner in order.corners)
    pages.text(f"{order.name}, {order.status}. Corners {corners}", FINE_PX, bold=True)
    pages.text(words, FINE_PX)
    pages.table(briefing.turning_points(order), _WAYPOINT_TYPE_PX, has_header=False)
