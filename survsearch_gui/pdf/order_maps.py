"""The charts that show orders: the first page's, with its close-ups, and the sketch of one route.

Each function that returns a `Paint` returns what draws one chart in a box of any size. Points on the flat
chart are complex numbers, east + i·north in NM.
"""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.notation.times import HOUR, format_day
from survsearch.reports.briefing import first_search_nm, first_site, site_name
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.drawing.canvas import ChartViewport, closest_view
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.picture import Look, picture_of
from survsearch_gui.drawing.theme import with_alpha
from survsearch_gui.pdf.area_marks import FOOT_OF_MAP_PX, draw_area, draw_route, name_area, shape_nm
from survsearch_gui.pdf.blocks import Paint
from survsearch_gui.pdf.maps import EVERY_MAP, open_map, pale_seabed, under_caption
from survsearch_gui.pdf.sizes import GAP_PX

_MOST_SITES = 3  # more maps across would be too narrow to read
_MARGIN = 0.08  # around what a map must hold, as a share of its size: room for the names
_HEAD_OF_MAP_PX = 14  # kept clear for the longitudes
_DIALS_PX = QSizeF(190, 84)  # the top right corner, where the wind and the current are written
_VEIL_OPACITY = 0.5  # over the planner's own chart on a card; an assumption, trading its detail for the route

# These are assumptions, which trade a full picture for one that can be read.
_LATER_AFTER = 3 * HOUR  # from the first start; by then the cloud on show has moved on
_MOST_IN_BOLD = 5  # unless more start together
_LEAST_AREA_PX = 40  # an area that is shorter than this has a close-up
_MOST_CLOSE_UPS = 2
_CLOSE_UP_SHARE = 0.36  # of the chart's longer side
# Units are named on the chart only while there are few, with short names. The table always names them.
_MOST_AREAS_WITH_UNITS = 4
_MOST_UNIT_CHARACTERS = 18

_GROUND = {"background", "land"}
_ROUTE_MAP = EVERY_MAP | {"towns"}
_CLOSE_UP = _ROUTE_MAP | {"painted", "starts", "news"}  # so close, the probability is one flat shade
_BRIEFING_MAP = _CLOSE_UP | {"probability", "unreachable", "weather"}


def names_on_maps(case: ChartedCase) -> list[str]:
    """Return the names that the planner typed and that only the maps may print."""
    names = [zone.name for zone in case.zones]
    if case.known_incident:
        names += [start.name for start in case.known_incident.starts]
    return names


def briefing_maps(tasking: Tasking, orders: Sequence[Order]) -> list[Paint]:
    """Map some orders at each site. Of many sites, take those that are searched first."""
    with_orders = [order.sortie.site for order in orders]
    sites = dict.fromkeys([*with_orders, first_site(tasking), *range(tasking.allocation.belief.sites.count)])
    return [_site_map(tasking, site, orders) for site in list(sites)[:_MOST_SITES]]


def briefing_key(orders: Sequence[Order]) -> str:
    """Say how to read the maps of these orders."""
    key = "The survivor is most likely in the dark patch. The thin curves hold 50 % and 90 % of the chance."
    if any(_is_later(order, orders) for order in orders):
        key += " Dashed areas are searched later."
    return key


def _is_later(order: Order, orders: Sequence[Order]) -> bool:
    """Tell whether an order starts well after the first of some orders, or after the first few."""
    last_in_bold = orders[:_MOST_IN_BOLD][-1]
    return order.start > min(orders[0].start + _LATER_AFTER, last_in_bold.start)


def _site_map(tasking: Tasking, site: int, listed: Sequence[Order]) -> Paint:
    """Map a site's areas, over the chance of where the survivor is half-way through the first."""
    case = tasking.allocation.case
    orders = [order for order in listed if order.sortie.site == site]
    later = [order for order in orders if _is_later(order, listed)]
    moment = max(_half_way(orders[0]), case.planned_from) if orders else case.planned_from

    def paint(painter: QPainter, box: QRectF) -> None:
        caption = f"Where the survivor may be at {format_day(moment)}"
        if case.log.found:
            caption = f"Where the survivor was expected at {format_day(moment)}"
        if tasking.allocation.belief.sites.are_several:
            caption = f"{site_name(tasking.allocation, site)}, at {format_day(moment)}"
        box = under_caption(painter, box, caption)

        held_nm = np.concatenate([first_search_nm(tasking, site), *map(shape_nm, orders)])
        if case.log.found:
            held_nm = np.append(held_nm, case.grid.chart.projection.flatten(*case.log.found.position))
        view = _view_of(case, box, held_nm)
        if _too_small(orders, view):
            main_box, strip = _with_strip_cut_off(box)
            view = _view_of(case, main_box, held_nm)
            draw_close_ups(painter, strip, _too_small(orders, view))
        draw_areas(painter, view, orders, _BRIEFING_MAP)

    def draw_close_ups(painter: QPainter, strip: QRectF, small: Sequence[Order]) -> None:
        groups = _close_up_groups(case, small, _parts_of(strip, _MOST_CLOSE_UPS)[0])[:_MOST_CLOSE_UPS]
        for group, part in zip(groups, _parts_of(strip, len(groups)), strict=True):
            part = under_caption(painter, part, f"Close-up of {', '.join(order.name for order in group)}")
            draw_areas(painter, _view_of_orders(case, part, group), group, _CLOSE_UP)

    def draw_areas(painter: QPainter, view: ChartViewport, shown: Sequence[Order], layers: set[str]) -> None:
        painter.save()
        canvas = open_map(painter, view)
        look = Look(case.grid.chart.periods_to(moment), layer="whereabouts")
        picture = picture_of(view, case, look, tasking.allocation, orders=[], ready_seabed=pale_seabed(view))
        draw_picture(canvas, picture, layers)
        for order in shown:
            draw_area(canvas, view, order, is_later=order in later)

        # The dials' words are written last, so their corner is held for them while the areas are named.
        dials = QRectF()
        if "weather" in layers and case.flows:
            dials.setSize(_DIALS_PX)
            dials.moveTopRight(view.box.topRight())
        canvas.taken.append(dials)
        for order, text in zip(shown, _area_names(shown), strict=True):
            others = [other for other in shown if other is not order]
            name_area(canvas, view, order, text, others, is_later=order in later)
        canvas.taken.remove(dials)
        canvas.draw_labels(view.box)
        painter.restore()

    return paint


def _half_way(order: Order) -> datetime:
    return order.start + (order.end - order.start) / 2


def _area_names(orders: Sequence[Order]) -> list[str]:
    """Name each area, with its unit if all of them have room for that."""
    are_short = all(len(order.terms["Unit"]) <= _MOST_UNIT_CHARACTERS for order in orders)
    if are_short and len(orders) <= _MOST_AREAS_WITH_UNITS:
        return [f"{order.name} {order.terms['Unit']}" for order in orders]
    return [order.name for order in orders]


def _too_small(orders: Sequence[Order], view: ChartViewport) -> list[Order]:
    """Pick the orders whose shapes cannot be read in a view."""
    small = []
    for order in orders:
        shape_px = view.nm_to_px(shape_nm(order))
        if max(np.ptp(shape_px.real), np.ptp(shape_px.imag)) < _LEAST_AREA_PX:
            small.append(order)
    return small


def _close_up_groups(case: ChartedCase, orders: Sequence[Order], box: QRectF) -> list[list[Order]]:
    """Group orders so that all those of a group can be read in one box of this size."""
    groups: list[list[Order]] = []
    for order in orders:
        for group in groups:
            together = [*group, order]
            if not _too_small(together, _view_of_orders(case, box, together)):
                group.append(order)
                break
        else:
            groups.append([order])
    return groups


def _with_strip_cut_off(box: QRectF) -> tuple[QRectF, QRectF]:
    """Return what is left of a box, and a strip for close-ups at its right or, if it is tall, at its foot."""
    rest = QRectF(box)
    strip = QRectF(box)
    if box.width() >= box.height():
        strip.setLeft(box.right() - _CLOSE_UP_SHARE * box.width())
        rest.setRight(strip.left() - GAP_PX)
    else:
        strip.setTop(box.bottom() - _CLOSE_UP_SHARE * box.height())
        rest.setBottom(strip.top() - GAP_PX)
    return rest, strip


def _parts_of(strip: QRectF, count: int) -> list[QRectF]:
    """Cut a strip into so many equal boxes along its length."""
    parts = []
    for index in range(count):
        if strip.height() >= strip.width():
            step_px = (strip.height() + GAP_PX) / count
            parts.append(QRectF(strip.left(), strip.top() + index * step_px, strip.width(), step_px - GAP_PX))
        else:
            step_px = (strip.width() + GAP_PX) / count
            parts.append(
                QRectF(strip.left() + index * step_px, strip.top(), step_px - GAP_PX, strip.height())
            )
    return parts


def route_map(order: Order) -> Paint:
    """Sketch one order's route at its own scale. The planner's own chart is faded under it."""
    case = order.case
    held_nm = np.concatenate([shape_nm(order), order.placement.route.points_nm])

    def paint(painter: QPainter, box: QRectF) -> None:
        view = _view_of(case, box, held_nm)
        canvas = open_map(painter, view)
        canvas.has_depth_labels = False  # they would hide legs, and be taken for waypoints' numbers
        look = Look(case.grid.chart.periods_to(order.start), layer="")
        picture = picture_of(view, case, look, orders=[], ready_seabed=pale_seabed(view))
        draw_picture(canvas, picture, _GROUND)
        if canvas.uncharted is not None:
            painter.fillRect(box, with_alpha(canvas.palette.base, _VEIL_OPACITY))
        draw_picture(canvas, picture, _ROUTE_MAP - _GROUND)
        draw_route(canvas, view, order)
        canvas.draw_labels(box)

    return paint


def captioned_route_map(order: Order) -> Paint:
    """Sketch an order's route under its name, its size and its track spacing."""
    facts = [order.name]
    if "Size" in order.terms:
        facts.append(order.terms["Size"])
    if "Track spacing" in order.terms:
        facts.append(f"spacing {order.terms['Track spacing']}")

    def paint(painter: QPainter, box: QRectF) -> None:
        route_map(order)(painter, under_caption(painter, box, ", ".join(facts)))

    return paint


def _view_of_orders(case: ChartedCase, box: QRectF, orders: Sequence[Order]) -> ChartViewport:
    return _view_of(case, box, np.concatenate([shape_nm(order) for order in orders]))


def _view_of(case: ChartedCase, box: QRectF, held_nm: Points) -> ChartViewport:
    """Return the closest view of the chart that holds these points, (points,), clear of its head and foot."""
    clear = box.adjusted(0, _HEAD_OF_MAP_PX, 0, -FOOT_OF_MAP_PX)
    centre, cell_px = closest_view(clear, case.grid.chart.to_grid(held_nm), _MARGIN)
    down_px = box.center().y() - clear.center().y()
    return ChartViewport(case.grid, box, centre + 1j * down_px / cell_px, cell_px)
