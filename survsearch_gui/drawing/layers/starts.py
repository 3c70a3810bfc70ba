"""The incident's starts, each as its own sketch. Several are told apart by number, name and colour."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor

from survsearch.case.paths import PATH_COLOURS
from survsearch.drift.starts.start import Sketch, Start
from survsearch.notation.numbers import shortened
from survsearch.notation.positions import Position
from survsearch_gui.drawing.canvas import Canvas, ChartViewport
from survsearch_gui.drawing.labels import TOP_RIGHT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer
from survsearch_gui.drawing.theme import Palette, text_colour_on

# What a start with no name is called, where the name of its kind will not do. LKP is last known position.
_LABEL_OF_KIND = {"position": "LKP", "area": "Start area", "timed_path": "Drawn path", "overdue": "Voyage"}
_MOST_LABEL_CHARACTERS = 30

_CROSS_PX = np.array([-5, 5, np.nan, -5j, 5j])  # the NaN lifts the pen between its two strokes
_CROSS_LINE_PX = 2
_OUTLINE_PX = 1.5
_NIGHT_DIMMING_PCT = 220  # so that a label's plate is no bright patch
_LABEL_GAP_PX = 5
_LABEL_ROWS_PX = (5, -20, 22, -37)  # from the point down to the label's top, best first


def start_colour(palette: Palette, index: int, n_starts: int) -> QColor:
    """Return the colour of the start at this place in the list."""
    if n_starts == 1:
        return QColor(palette.warning)
    return palette.shade(PATH_COLOURS[index % len(PATH_COLOURS)])


def start_label(start: Start, index: int, n_starts: int, *, is_whole: bool = False) -> str:
    """Return a start's name, or else what kind it is, after its number if there are several."""
    kind = _LABEL_OF_KIND.get(start.kind, start.kind.replace("_", " ").capitalize())
    label = start.name or kind
    if not is_whole:
        label = shortened(label, _MOST_LABEL_CHARACTERS)
    if n_starts > 1:
        return f"{index + 1}: {label}"
    return label


def draw_sketch(
    canvas: Canvas, view: ChartViewport, sketch: Sketch, colour: QColor, label: str, label_at: Position | None
) -> None:
    """Draw one start's lines and crosses, and its label beside a position if one is given."""
    for line in filter(len, sketch.outlines):
        canvas.line(view.degrees_to_px(*np.transpose(line)), colour, _OUTLINE_PX)
    for line in filter(len, sketch.guides):
        canvas.line(view.degrees_to_px(*np.transpose(line)), colour, dashed=True)
    for position in sketch.crosses:
        canvas.line(view.position_to_px(position) + _CROSS_PX, colour, _CROSS_LINE_PX)

    if label_at is None:
        return
    at_px = view.position_to_px(label_at)
    if not np.isfinite(at_px):
        return  # it is on the far side of the globe
    width_px = canvas.text_box(label, at_px).width()
    places_px = []
    for down_px in _LABEL_ROWS_PX:
        places_px.append(at_px + complex(-_LABEL_GAP_PX, down_px))
        places_px.append(at_px + complex(_LABEL_GAP_PX + width_px, down_px))
    if canvas.is_printed:  # in grey, a coloured plate hides its text or looks like an area's
        canvas.label(label, places_px, anchor=TOP_RIGHT, priority=Priority.START)
        return
    plate = colour
    if canvas.palette.time_of_day == "night":
        plate = colour.darker(_NIGHT_DIMMING_PCT)
    ink = text_colour_on(plate)
    canvas.label(label, places_px, anchor=TOP_RIGHT, priority=Priority.START, colour=ink, plate=plate)


def draw_starts(canvas: Canvas, view: ChartViewport, starts: Sequence[Start]) -> None:
    """Draw each start in its colour, with its label at its first point."""
    for index, start in enumerate(starts):
        colour = start_colour(canvas.palette, index, len(starts))
        label = start_label(start, index, len(starts), is_whole=canvas.prints_whole(start.name, view.box))
        draw_sketch(canvas, view, start.sketch(), colour, label, start.points[0])


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    incident = picture.case.known_incident  # with the starts that were logged later
    if incident:
        draw_starts(canvas, picture.view, incident.starts)


LAYER = Layer("starts", ChartPicture, _draw)
