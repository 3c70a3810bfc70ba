"""The wind and the current in the middle of the nearest cloud, as two dials in the top right corner."""

import cmath
import math

from survsearch.search.scene import Scene
from survsearch_gui.drawing.canvas import Canvas, point_in, square_around
from survsearch_gui.drawing.labels import MIDDLE_RIGHT, TOP_RIGHT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import with_alpha

# From the top right corner to the middle of each dial. They are below the graticule's labels.
_WIND_OFFSET_PX = -20 + 36j
_CURRENT_OFFSET_PX = -20 + 66j
_DIAL_RADIUS_PX = 14
_DIAL_OPACITY = 0.85
# Along the arrow, from the middle of its dial.
_TAIL_PX = -11
_NECK_PX = 5
_TIP_PX = 13
_SHAFT_WIDTH_PX = 2
_UP = -1j


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw both dials. Each arrow flies with its flow, though a wind is named by where it comes from."""
    flows = picture.case.flows
    if not flows:
        return
    moment = picture.moment
    chart = picture.case.grid.chart
    site = picture.case.ensemble.sites.nearest(chart.from_grid(picture.view.centre), moment.timestamp())
    datum = Scene.of(picture.case).at_site(site).datum_at(moment)
    # Far from the centre of the chart, north is not straight up.
    north_deg = -math.degrees(cmath.phase(chart.projection.true_north(chart.projection.flatten(*datum)) / 1j))
    corner_px = point_in(picture.view.box, TOP_RIGHT)

    dials = (
        (flows.wind, "Wind from", _WIND_OFFSET_PX, canvas.palette.accent),
        (flows.current, "Current to", _CURRENT_OFFSET_PX, canvas.palette.second),
    )
    for flow, words, offset_px, colour in dials:
        centre_px = corner_px + offset_px
        in_force = flow.at(moment.timestamp())
        if not in_force.is_known_at(datum):
            _label(canvas, f"{flow.kind.title()} not known", centre_px + _DIAL_RADIUS_PX, colour)
            continue

        reading = flow.reading_at(moment, *datum)
        canvas.disc(centre_px, _DIAL_RADIUS_PX, with_alpha(canvas.palette.base, _DIAL_OPACITY))
        canvas.taken.append(square_around(centre_px, _DIAL_RADIUS_PX))
        _label(canvas, f"{words} {reading}", centre_px - _DIAL_RADIUS_PX - 1, colour)
        if reading.speed_kn:
            towards_deg = reading.direction_deg
            if flow.kind == "wind":
                towards_deg += 180
            _draw_arrow(canvas, centre_px, towards_deg + north_deg, colour)


def _label(canvas: Canvas, text: str, right_end_px: complex, colour: str) -> None:
    canvas.label(text, [right_end_px], anchor=MIDDLE_RIGHT, priority=Priority.KEY, colour=colour)


def _draw_arrow(canvas: Canvas, centre_px: complex, bearing_deg: float, colour: str) -> None:
    """Draw an arrow across a dial. With y downward, a positive turn is clockwise, as a bearing is."""
    ahead = _UP * cmath.exp(1j * math.radians(bearing_deg))
    canvas.line([centre_px + _TAIL_PX * ahead, centre_px + _NECK_PX * ahead], colour, _SHAFT_WIDTH_PX)
    canvas.arrowhead(centre_px + _TIP_PX * ahead, ahead, colour)


LAYER = Layer("weather", ChartPicture, _draw)
