"""One unit's own page of the plan, which can be handed to its crew alone."""

from collections.abc import Sequence

import numpy as np

from survsearch.reports import briefing
from survsearch.sorties.order import Order
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking
from survsearch_gui.pdf.maps import routes_maps
from survsearch_gui.pdf.pages import FINE_PX, SMALL_PX, Pages

_LABEL_WIDTH_PX = 105
_WAYPOINT_TYPE_PX = 8  # small enough for a time and five positions in a row

# Estimates of the height of an order in full, which must be known before the map above it is sized.
_ORDER_WORDS_PX = 85
_WAYPOINT_ROW_PX = 13

_KEPT_FOR_MAP_PX = 175  # later orders are given in full only if they leave this much
_LEAST_MAP_HEIGHT_PX = 150
_MOST_MAP_HEIGHT_PX = 430
_GAPS_PX = 30


def add_unit_page(pages: Pages, tasking: Tasking, unit_name: str, orders: Sequence[Order]) -> None:
    """Add what the crew must know, a list of its orders, a map of its routes, and their turning points."""
    pages.new_page()
    pages.title(f"Orders for {unit_name}")
    pages.labelled_lines(briefing.for_the_crew(tasking, orders), _LABEL_WIDTH_PX)
    pages.table(briefing.who_goes_where(orders), SMALL_PX)

    in_full = _orders_in_full(orders, pages.room_px - _KEPT_FOR_MAP_PX)

    # The map gets the room that is left by that many of the first orders.
    orders_px = sum(_height_px(order) for order in orders[: len(in_full)])
    map_px = np.clip(pages.room_px - orders_px - _GAPS_PX, _LEAST_MAP_HEIGHT_PX, _MOST_MAP_HEIGHT_PX)
    pages.figures(float(map_px), *routes_maps(tasking, in_full))

    for order in in_full:
        _add_order(pages, order)

    later_names = ", ".join(order.name for order in orders if order not in in_full)
    if later_names:
        text = f"The turning points of {later_names} are in the route files, and will be here once issued."
        pages.text(text, FINE_PX)


def _orders_in_full(orders: Sequence[Order], room_px: float) -> list[Order]:
    """Choose the first order and all that are issued, and as many more as there is room for."""
    chosen = []
    height_so_far_px = 0
    for order in orders:
        height_so_far_px += _height_px(order)
        if order is orders[0] or order.issued or height_so_far_px <= room_px:
            chosen.append(order)
    return chosen


def _height_px(order: Order) -> int:
    """Estimate the height of an order in full."""
    return _ORDER_WORDS_PX + _WAYPOINT_ROW_PX * len(briefing.turning_points(order))


def _add_order(pages: Pages, order: Order) -> None:
    """Add an order in full: its corners, its terms and its turning points."""
    corners = ", ".join(printed(corner) for corner in order.corners)
    pages.text(f"{order.name}, {order.status}. Corners {corners}", FINE_PX, bold=True)
    pages.text(briefing.order_in_words(order), FINE_PX)
    pages.table(briefing.turning_points(order), _WAYPOINT_TYPE_PX, has_header=False)
