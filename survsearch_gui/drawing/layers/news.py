"""The news that has a place: sightings, debris, the buoys' tracks, and where the survivor was found."""

import cmath
from datetime import datetime

import numpy as np

from survsearch.case.log import BuoyFixed, ClueReported, Found
from survsearch.drift.buoy import whole_tracks
from survsearch.notation.times import from_unix
from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.labels import MIDDLE_LEFT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer

_DOT_RADIUS_PX = 4
_TRACK_PX = 1.5
_LABEL_OFFSETS_PX = np.array([6, 6 + 14j])  # beside the dot, or a line lower


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    """Draw all the news that has not been retracted, whatever the moment on show."""
    view = picture.view
    log = picture.case.log
    for clue in log.standing(ClueReported).values():
        if clue.alert_positions:
            for place in clue.alert_positions:
                _draw_dot(canvas, view.position_to_px(place.position), "Alert", clue.time)
            continue
        name = "Debris" if clue.debris else "Sighting"
        if clue.n_found:
            name = f"{clue.n_found} found"
        _draw_dot(canvas, view.position_to_px(clue.position), name, clue.time)
    for found in log.standing(Found).values():
        _draw_dot(canvas, view.position_to_px(found.position), "Found", found.time)

    pieces = [buoy for entry in log.standing(BuoyFixed).values() for buoy in entry.buoys]
    for buoy in whole_tracks(pieces):
        track_px = view.degrees_to_px(buoy.latitude, buoy.longitude)
        canvas.line(track_px, canvas.palette.accent, _TRACK_PX)
        _draw_dot(canvas, track_px[-1], "Buoy", from_unix(buoy.time_s[-1]))


def _draw_dot(canvas: Canvas, at_px: complex, name: str, time: datetime) -> None:
    """Mark one place with its name and its time, unless it is off the chart's side of the globe."""
    if not cmath.isfinite(at_px):
        return
    colour = canvas.palette.accent
    canvas.disc(at_px, _DOT_RADIUS_PX, colour, canvas.palette.base)
    text = f"{name} {time:%d%H%M}Z"
    canvas.label(text, at_px + _LABEL_OFFSETS_PX, anchor=MIDDLE_LEFT, priority=Priority.NEWS, colour=colour)


LAYER = Layer("news", ChartPicture, _draw)
