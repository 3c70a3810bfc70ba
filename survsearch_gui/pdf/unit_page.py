"""One unit's own pages of the plan, which can be handed to its crew alone.

An order's card is made for a knee-board and a black-and-white printer. From the top it has the five lines,
the pattern's numbers and the conditions beside a sketch, whom to call, and the waypoints.
"""

from collections.abc import Sequence

from survsearch.reports import briefing
from survsearch.reports.five_lines import five_lines
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.pdf.columns import TableStyle
from survsearch_gui.pdf.first_page import ORDERS_TABLE
from survsearch_gui.pdf.order_maps import captioned_route_map, route_map
from survsearch_gui.pdf.pages import Pages
from survsearch_gui.pdf.sizes import BODY_PX, LARGE_PX, MEDIUM_PX, SMALL_GAP_PX, SMALL_PX
from survsearch_gui.pdf.story import Story

_LINE_NUMBER_WIDTH_PX = 22
_LABEL_WIDTH_PX = 96  # wide enough for "Also on scene"
_NUMBERS_WIDTH_PX = 270  # a label and a position in bold

# A sketch is never a strip: its height stays within these multiples of its width.
_LEAST_HEIGHT_TO_WIDTH = 0.75
_MOST_HEIGHT_TO_WIDTH = 1.3
_LATER_MAPS_ACROSS = 2


def add_unit_pages(pages: Pages, tasking: Tasking, unit_name: str, orders: Sequence[Order]) -> None:
    """Add a card for the unit's first order and for each that is issued, and an outline of the rest.

    The rest will change with the news. But one alone has a card too, since it would take a page anyway.
    """
    later = [order for order in orders[1:] if not order.issued]
    if len(later) == 1:
        later = []

    for order in orders:
        if order not in later:
            pages.add(_card(pages, tasking, unit_name, order))
    if later:
        pages.add(_outline_of_later_orders(pages, unit_name, later))


def _card(pages: Pages, tasking: Tasking, unit_name: str, order: Order) -> Story:
    """Return an order's card. Its five lines are in smaller type if that keeps it to one page."""
    for size_px in (LARGE_PX, BODY_PX):
        story = _card_in_size(pages, tasking, unit_name, order, size_px)
        if story.height_px <= pages.body.height():
            return story
    return _card_in_size(pages, tasking, unit_name, order, LARGE_PX)


def _card_in_size(pages: Pages, tasking: Tasking, unit_name: str, order: Order, size_px: int) -> Story:
    """Return an order's card, with its five lines in type of this size."""
    story = pages.new_story()
    story.title(f"Orders for {unit_name}: {order.name}, {order.status}")
    story.labelled_lines(five_lines(order), _LINE_NUMBER_WIDTH_PX, size_px, gap_px=SMALL_GAP_PX)
    story.gap()

    _add_numbers_and_sketch(story, order)
    story.labelled_lines(briefing.for_the_crew(tasking, order), _LABEL_WIDTH_PX)
    for warning in order.warnings:
        story.warning(warning)

    rows = briefing.turning_points(order)
    number_columns = range(1, len(rows[0]), 2)  # after the time, each number is followed by its position
    story.heading(f"Waypoints of {order.name}, read across", BODY_PX)
    story.table(rows, SMALL_PX, style=TableStyle(bold_columns=number_columns))
    return story


def _add_numbers_and_sketch(story: Story, order: Order) -> None:
    """Add the pattern's numbers and the conditions, with the sketch of the route beside them."""
    numbers = story.narrower(_NUMBERS_WIDTH_PX)
    numbers.heading(order.terms["Pattern"], BODY_PX)
    numbers.labelled_lines(briefing.pattern_numbers(order), _LABEL_WIDTH_PX, MEDIUM_PX, stresses_text=True)
    if conditions := briefing.conditions_on_scene(order):
        numbers.heading("Conditions", BODY_PX)
        numbers.labelled_lines(conditions, _LABEL_WIDTH_PX, MEDIUM_PX, stresses_text=True)

    width_px = story.width_px - _NUMBERS_WIDTH_PX
    story.figure_beside(
        numbers, route_map(order), _LEAST_HEIGHT_TO_WIDTH * width_px, _MOST_HEIGHT_TO_WIDTH * width_px
    )


def _outline_of_later_orders(pages: Pages, unit_name: str, orders: Sequence[Order]) -> Story:
    """Return a table of some proposals, and a sketch of each at its own scale."""
    story = pages.new_story()
    story.title(f"Later sorties for {unit_name}")
    story.text(
        "These are proposals, and may change with new information. Each gets its own card when it is issued. "
        "Their waypoints are in the route files."
    )
    story.table(briefing.who_goes_where(orders), style=ORDERS_TABLE)

    width_px = story.figure_width_px(_LATER_MAPS_ACROSS)
    for first in range(0, len(orders), _LATER_MAPS_ACROSS):
        story.figures(
            _LEAST_HEIGHT_TO_WIDTH * width_px,
            *map(captioned_route_map, orders[first : first + _LATER_MAPS_ACROSS]),
            n_across=_LATER_MAPS_ACROSS,
            most_height_px=_MOST_HEIGHT_TO_WIDTH * width_px,
        )
    return story
