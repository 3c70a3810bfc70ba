"""The arrows of a wind or a current that varies by place. The dials of `weather` give one place's figures."""

from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.flow_arrows import arrow_field, draw_arrow_field, lattice_over, varies_by_place
from survsearch_gui.drawing.picture import ChartPicture, Layer


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw the fields that the picture has ready, or else work them out."""
    flows = picture.case.flows
    if not flows:
        return
    time_s = picture.moment.timestamp()
    field_of = picture.ready_arrows or arrow_field
    for flow in (flows.wind, flows.current):
        in_force = flow.at(time_s)
        if not varies_by_place(in_force):
            continue
        field = field_of(in_force, lattice_over(picture.view), time_s)
        if field:
            draw_arrow_field(canvas, picture.view, field)


LAYER = Layer("flow fields", ChartPicture, _draw)
