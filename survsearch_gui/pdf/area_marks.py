"""Areas and routes on a printed chart, in black alone, with names that are never left out or cut short.

A point on the page is a complex number, x + i·y in pixels, with y downward.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPen

from survsearch.arrays import Points
from survsearch.sorties.order import Order
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, outline, polyline, square_around
from survsearch_gui.drawing.labels import MIDDLE, Priority
from survsearch_gui.pdf.ink import INK
from survsearch_gui.pdf.sizes import FINE_PX, MEDIUM_PX

FOOT_OF_MAP_PX = 50  # kept clear for the scale bar, the nearest town and the coast's credit

_BOLD_LINE_PX = 2
_THIN_LINE_PX = 0.8
_LATER_LINE_PX = 1.2
_LATER_DASHES = (5, 5)  # a dash and a gap, in widths of the line: long enough to survive a photocopier
# A route's line is a share of the gap between its legs, so that close legs do not run together.
_ROUTE_SHARE_OF_GAP = 0.25
_LEAST_ROUTE_LINE_PX = 0.3
_MOST_ROUTE_LINE_PX = 1.5
_END_RADIUS_PX = 4.5
_ARROWHEAD_PX = 11

_MOST_POINTS_NUMBERED = 30  # an assumption: more numbers hide the pattern
_NUMBER_OFFSET_PX = 11

# A name goes on its outline if there is room, or else ever further from it, at the end of a leader line.
_OUTLINE_STEP_PX = 6  # less than a plate's height, so that no outline crosses a plate unnoticed
_FAR_ENOUGH_PX = 40  # from another outline, for a name to be plainly not its; chosen by eye
_RINGS_INSIDE = 8  # of points that fill a small area, closely enough that no plate fits between them
_LEADER_DOT_PX = 3.5
_SMALL_AREA_PLATES = 2  # an area is small if it is shorter than so many widths of a name's plate
_LEADER_STEP_PX = 14
_DIRECTIONS = np.exp(-2j * np.pi * (0.25 + np.arange(16) / 16))  # from straight up
_EDGE_ROOM_PX = 2


def shape_nm(order: Order) -> Points:
    """Return what stands for an order on a chart, (points,): its corners, or the line that it follows."""
    if order.placement.rectangle.fills_its_area:
        return order.placement.rectangle.corners_nm
    return order.placement.route.points_nm


def draw_area(canvas: Canvas, view: ChartViewport, order: Order, *, is_later: bool) -> None:
    """Draw an order's outline, or the line that it follows. A later order is thin and dashed."""
    shape_px = view.nm_to_px(shape_nm(order))
    path = outline(shape_px) if order.placement.rectangle.fills_its_area else polyline(shape_px)
    pen = QPen(QColor(INK.text), _BOLD_LINE_PX)
    if is_later:
        pen.setWidthF(_LATER_LINE_PX)
        pen.setDashPattern(_LATER_DASHES)
    canvas.painter.strokePath(path, pen)


def name_area(
    canvas: Canvas, view: ChartViewport, order: Order, text: str, others: Sequence[Order], *, is_later: bool
) -> None:
    """Write an order's name on a plate, where it cannot be taken for that of one of the `others`.

    The plate lies on the order's outline and on no other, or else at the end of a leader line.
    """
    own_px = _points_along(view, order)
    others_px = np.concatenate([np.zeros(0, complex), *(_points_along(view, other) for other in others)])

    # The best places are the farthest from other outlines. Of those that are far enough, the highest is best.
    gaps_px = np.abs(own_px[:, None] - others_px).min(axis=1, initial=_FAR_ENOUGH_PX)
    places_px = own_px[np.lexsort((own_px.imag, -gaps_px))].tolist()

    # A plate would hide the outline of a small area, and inside one it would be taken for that area's name.
    small_px = _SMALL_AREA_PLATES * canvas.text_box(text, 0).width()
    clear_of_px = [others_px]
    for each in (order, *others):
        along_px = _points_along(view, each)
        if max(np.ptp(along_px.real), np.ptp(along_px.imag)) < small_px:
            clear_of_px.append(np.linspace(along_px, along_px.mean(), _RINGS_INSIDE).ravel())
    _write_on_plate(
        canvas, view.box, text, places_px[0], places_px, np.concatenate(clear_of_px), is_black=not is_later
    )


def _points_along(view: ChartViewport, order: Order) -> Points:
    """Return closely spaced points, (points,), along an order's outline or the line that it follows."""
    turns_px = view.nm_to_px(shape_nm(order))
    if order.placement.rectangle.fills_its_area:
        turns_px = np.append(turns_px, turns_px[0])
    run_px = np.append(0, np.abs(np.diff(turns_px)).cumsum())
    n_points = int(run_px[-1] / _OUTLINE_STEP_PX) + 2
    return np.interp(np.linspace(0, run_px[-1], n_points), run_px, turns_px)


def draw_route(canvas: Canvas, view: ChartViewport, order: Order) -> None:
    """Draw a route in its dashed area, with its start, its first leg's direction and its end."""
    placement = order.placement
    route_px = view.nm_to_px(placement.route.points_nm)
    width_px = _MOST_ROUTE_LINE_PX
    if placement.rectangle.fills_its_area:
        canvas.stroke(outline(view.nm_to_px(shape_nm(order))), INK.faint, _THIN_LINE_PX, dashed=True)
        gap_px = placement.spacing_nm * view.px_per_nm
        width_px = float(np.clip(_ROUTE_SHARE_OF_GAP * gap_px, _LEAST_ROUTE_LINE_PX, _MOST_ROUTE_LINE_PX))
    canvas.line(route_px, INK.text, width_px)

    start_px = complex(route_px[0])
    end_px = complex(route_px[-1])
    first_leg_px = route_px[1] - start_px
    canvas.arrowhead(start_px + first_leg_px / 2, first_leg_px, INK.text, _ARROWHEAD_PX)
    canvas.disc(end_px, _END_RADIUS_PX, INK.base, INK.text)
    canvas.disc(start_px, _END_RADIUS_PX, INK.text)
    canvas.taken += [square_around(start_px, _END_RADIUS_PX), square_around(end_px, _END_RADIUS_PX)]

    # Where they can, the names of the ends stand outward of the route, and leave its legs in sight.
    middle_px = complex(route_px.mean())
    for text, at_px in (("Start", start_px), ("End", end_px)):
        outward = np.exp(1j * np.angle(at_px - middle_px))
        beside_px = at_px + outward * canvas.text_box(text, 0).width()
        _write_on_plate(
            canvas, view.box, text, at_px, [beside_px], np.zeros(0, complex), is_black=text == "Start"
        )
    _number_waypoints(canvas, view, order, middle_px)


def _number_waypoints(canvas: Canvas, view: ChartViewport, order: Order, middle_px: complex) -> None:
    """Number the waypoints between the ends as their table does, where there is room."""
    if len(order.waypoints) > _MOST_POINTS_NUMBERED:
        return
    font = canvas.font_of(FINE_PX)
    for number, waypoint in enumerate(order.waypoints[1:-1], 2):
        at_px = view.position_to_px(waypoint.position)
        beside_px = at_px + _NUMBER_OFFSET_PX * np.exp(1j * np.angle(at_px - middle_px))
        canvas.label(
            str(number), [beside_px], anchor=MIDDLE, priority=Priority.ANSWER, plate="transparent", font=font
        )


def _write_on_plate(
    canvas: Canvas,
    map_box: QRectF,
    text: str,
    target_px: complex,
    best_places_px: Sequence[complex],
    clear_of_px: Points,
    *,
    is_black: bool,
) -> None:
    """Write a text at the first free place of the best ones, or else at the nearest to its target.

    A text that is not at one of the best places has a leader line. It covers none of the points
    `clear_of_px`, (points,).
    """
    font = canvas.font_of(MEDIUM_PX, bold=True)
    within = map_box.adjusted(_EDGE_ROOM_PX, _EDGE_ROOM_PX, -_EDGE_ROOM_PX, -FOOT_OF_MAP_PX)

    def is_free(at_px: complex) -> bool:
        box = canvas.text_box(text, at_px, font=font)
        offsets_px = clear_of_px - at_px
        is_level = np.abs(offsets_px.imag) < box.height() / 2 + _EDGE_ROOM_PX
        is_in_line = np.abs(offsets_px.real) < box.width() / 2 + _EDGE_ROOM_PX
        return within.contains(box) and canvas.is_free(box) and not (is_level & is_in_line).any()

    at_px = next(filter(is_free, best_places_px), None)
    if at_px is None:
        at_px = next(filter(is_free, _places_around(target_px, map_box.width())), target_px)
        canvas.line([target_px, at_px], INK.text, _THIN_LINE_PX)
        if len(clear_of_px):  # among outlines, a dot shows on which the line ends
            canvas.disc(target_px, _LEADER_DOT_PX, INK.text)
    plate = canvas.text_box(text, at_px, font=font)

    canvas.painter.fillRect(plate, QColor(INK.text if is_black else INK.base))
    canvas.rectangle(plate, INK.text, _THIN_LINE_PX)
    canvas.text(text, at_px, colour=INK.base if is_black else INK.text, font=font)
    canvas.taken.append(plate.adjusted(-_EDGE_ROOM_PX, -_EDGE_ROOM_PX, _EDGE_ROOM_PX, _EDGE_ROOM_PX))


def _places_around(target_px: complex, farthest_px: float) -> Iterator[complex]:
    """Yield places on ever wider rings round a point."""
    for radius_px in np.arange(_LEADER_STEP_PX, farthest_px, _LEADER_STEP_PX):
        yield from (target_px + radius_px * _DIRECTIONS).tolist()
