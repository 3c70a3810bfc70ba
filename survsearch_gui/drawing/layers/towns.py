"""The largest towns in view, by which a planner knows the coast."""

import math

from survsearch.sea.places import from_nearest_town, towns_near
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of, point
from survsearch_gui.drawing.labels import BOTTOM_LEFT, MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import with_alpha

_MOST_CONSIDERED = 120
# These are assumptions, which trade the number of names against clutter.
_AREA_PER_TOWN_PX2 = 25_000  # a larger view has room for more names
_LEAST_APART_PX = (
    60  # a town gives way to a larger one that is nearer than this, until the chart is zoomed in
)
_FEWEST_NAMED = 3
_NAME_GAP_PX = 3  # between a dot and its name
_PLATE_OPACITY = 0.55
_BEARING_OFFSET_PX = 4 + 36j  # above the scale bar


def draw_towns(canvas: Canvas, view: ChartViewport) -> None:
    """Mark and name the towns. With none in view, say how the middle of the view lies from the nearest."""
    middle_nm = view.px_to_nm(place_of(view.box.center()))
    corner_nm = view.px_to_nm(place_of(view.box.topLeft()))
    latitude, longitude = view.grid.chart.projection.locate(middle_nm)
    if not math.isfinite(latitude):
        return
    middle = (latitude, longitude)

    most_named = max(view.box.width() * view.box.height() / _AREA_PER_TOWN_PX2, _FEWEST_NAMED)
    named_px: list[complex] = []
    for name, position in towns_near(middle, abs(corner_nm - middle_nm), _MOST_CONSIDERED):
        at_px = view.position_to_px(position)
        is_crowded = any(abs(at_px - other_px) < _LEAST_APART_PX for other_px in named_px)
        if view.box.contains(point(at_px)) and not is_crowded:
            _name_town(canvas, name, at_px)
            named_px.append(at_px)
        if len(named_px) >= most_named:
            break

    if not named_px:
        text = f"Chart centre: {from_nearest_town(middle)}"
        canvas.corner_label(
            text, view.box, corner=BOTTOM_LEFT, offset_px=_BEARING_OFFSET_PX, priority=Priority.ANSWER
        )


def _name_town(canvas: Canvas, name: str, at_px: complex) -> None:
    """Queue a town's dot, with its name on whichever side of it is free."""
    room = canvas.text_box(name, 0)
    beside_px = room.width() / 2 + _NAME_GAP_PX
    below_px = 1j * (room.height() / 2 + _NAME_GAP_PX)
    places_px = [at_px + beside_px, at_px - beside_px, at_px - below_px, at_px + below_px]
    plate = with_alpha(canvas.palette.land, _PLATE_OPACITY)
    canvas.label(name, places_px, anchor=MIDDLE, priority=Priority.TOWN, plate=plate, dot_px=at_px)


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    draw_towns(canvas, picture.view)


LAYER = Layer("towns", ChartPicture, _draw)
