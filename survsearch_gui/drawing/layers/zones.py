"""The zones, each with its name. One that is in force is hatched, and any other has only a dashed outline."""

from survsearch.case.zones import CLOSED_TO, Zone
from survsearch.notation.numbers import abridged
from survsearch.sorties.zone_words import zone_times
from survsearch_gui.drawing import regions
from survsearch_gui.drawing.canvas import Canvas, point_in
from survsearch_gui.drawing.labels import BOTTOM_MIDDLE, MIDDLE, TOP_MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import with_alpha

_OUTLINE_PX = 2
_CASING_PX = 4  # in the ground's colour, so that the outline shows on any colour
_LABEL_OFF_PX = 14j
_HATCH_OPACITY = 0.55  # so that the probability under it can still be read
_MOST_NAME_CHARACTERS = 24


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw each zone. It counts as in force if it is so in the period, or during any area, on show."""
    chart = picture.case.grid.chart
    moments = [chart.time_at(picture.period), chart.time_at(picture.period + 1)]
    for order in picture.orders:
        moments += [order.start, order.end]

    # Red would be lost on the likeliest water, and taken for the circle of a start.
    colour = canvas.palette.painted
    for each in picture.case.ensemble.waters.zones:
        rings_px = regions.rings_in_view(picture.view, each.shape)
        if not rings_px:
            continue
        area = regions.rings_area(rings_px)
        is_in_force = each.zone.is_in_force(min(moments).timestamp(), max(moments).timestamp())
        if is_in_force:
            regions.hatch(canvas, picture.view, area, with_alpha(colour, _HATCH_OPACITY))
        canvas.stroke(area, canvas.palette.base, _CASING_PX)
        canvas.stroke(area, colour, _OUTLINE_PX, dashed=not is_in_force)

        # The label goes above or below it, clear of its handles, or else on its outline.
        longest_px = max(rings_px, key=len)
        middles_px = (longest_px[:-1] + longest_px[1:]) / 2
        box = area.boundingRect()
        above_px = point_in(box, TOP_MIDDLE) - _LABEL_OFF_PX
        below_px = point_in(box, BOTTOM_MIDDLE) + _LABEL_OFF_PX
        places_px = [above_px, below_px, *middles_px[middles_px.imag.argsort()], point_in(box, MIDDLE)]
        text = _label(each.zone, each.zone.name)
        if not canvas.prints_whole(each.zone.name, picture.view.box):
            text = _label(each.zone, abridged(each.zone.name, _MOST_NAME_CHARACTERS))

        # Near a side of the chart, the label slides inward so that it is not left out.
        half_px = canvas.text_box(text, 0).width() / 2 + _CASING_PX
        inner = picture.view.box.adjusted(half_px, 0, -half_px, 0)
        if picture.view.box.contains(box.center()):
            inward_px = min(max(above_px.real, inner.left()), inner.right()) - above_px.real
            places_px[:2] = [above_px + inward_px, below_px + inward_px]
        canvas.label(text, places_px, anchor=MIDDLE, priority=Priority.START, colour=colour)


def _label(zone: Zone, name: str) -> str:
    """Give a zone's `name` as it is to be shown, whom it binds, and its times if it has any."""
    text = f"{name}: closed"
    if zone.closed_to != "all":
        text += f" to {CLOSED_TO[zone.closed_to]}"
    return f"{text} {zone_times(zone)}".strip()


LAYER = Layer("zones", ChartPicture, _draw)
