"""What the manual method would do, for comparison: its datums, their total probable error, and its square."""

import numpy as np

from survsearch.sorties.manual_method import ManualArea
from survsearch_gui.drawing.canvas import UNIT_CIRCLE, Canvas, outline
from survsearch_gui.drawing.labels import TOP_MIDDLE, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer

_DATUM_RADIUS_PX = 3
_OUTLINE_PX = 1.8
_LABEL_OFFSET_PX = 8j  # below a corner


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw each site's area for its first order on show, or with none, for the moment on show."""
    tasking = picture.tasking
    if not tasking:
        return
    for site in range(tasking.allocation.belief.sites.count):
        orders = [order for order in picture.orders if order.sortie.site == site]
        if orders:
            area = tasking.manual_areas[orders[0].sortie].area
        else:
            area = tasking.manual.at_site(site).area_at(picture.moment.timestamp())
        _draw_area(canvas, picture, area)


def _draw_area(canvas: Canvas, picture: ChartPicture, area: ManualArea) -> None:
    """Draw an area's datums, their errors and its rectangles."""
    view = picture.view
    colour = canvas.palette.second
    for datum_nm in area.datums_nm:
        canvas.disc(view.nm_to_px(datum_nm), _DATUM_RADIUS_PX, colour)
        canvas.line(view.nm_to_px(datum_nm + area.error_nm * UNIT_CIRCLE), colour, dashed=True)

    rectangles_px = [view.nm_to_px(rectangle.corners_nm) for rectangle in area.rectangles]
    for corners_px in rectangles_px:
        canvas.stroke(outline(corners_px), colour, _OUTLINE_PX)

    all_corners_px = np.concatenate(rectangles_px)
    lowest_first_px = all_corners_px[np.argsort(-all_corners_px.imag)]
    text = f"Manual method: error {area.error_nm:.1f} NM, radius {area.radius_nm:.1f} NM"
    places_px = lowest_first_px + _LABEL_OFFSET_PX
    canvas.label(text, places_px, anchor=TOP_MIDDLE, priority=Priority.NEWS, colour=colour)


LAYER = Layer("manual", ChartPicture, _draw, switch="manual")
