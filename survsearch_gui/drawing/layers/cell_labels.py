"""What is written in cells that are large enough: their numbers on a plain grid, and their values.

On a plain grid the room for these is set aside before the paths are drawn, and they are written afterwards.
So no step's tag takes a value's place, and no line or marker hides it. On a chart a value is a label like
any other, which gives way to the areas and the units.
"""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QColor, QFont

from survsearch_gui.drawing.canvas import Canvas, Viewport, point_in
from survsearch_gui.drawing.heat import CellValues, Heat
from survsearch_gui.drawing.labels import (
    BOTTOM_LEFT,
    BOTTOM_MIDDLE,
    BOTTOM_RIGHT,
    MIDDLE,
    TOP_LEFT,
    TOP_RIGHT,
    Priority,
)
from survsearch_gui.drawing.picture import ChartPicture, Layer, Picture
from survsearch_gui.drawing.theme import text_colour_on, with_alpha

_LEAST_CELL_PX = 30
_LEAST_CHART_CELL_PX = 60  # a chart has much else to show
_INSET_PX = QMarginsF(1, 1, 1, 1)  # which keeps a text off the cell's lines
_NUMBER_OPACITY = 0.8  # a cell's number is for looking up, and must not compete with its value

# A value's type grows with its cell, between two sizes.
_VALUE_TYPE_CELLS = 0.19
_LEAST_VALUE_TYPE_PX = 10
_MOST_VALUE_TYPE_PX = 22
_LEAST_SQUEEZED_TYPE_PX = 7  # for a value that would be wider than its cell
_PLATE_TRIM_PX = QMarginsF(2, 2, 2, 2)  # a plate hugs its digits, so as to hide little of a path
_LEAST_BOLD_CELL_PX = 50  # bold type is wider
_VALUE_PLACES = (BOTTOM_RIGHT, TOP_RIGHT, BOTTOM_LEFT, BOTTOM_MIDDLE)  # on a chart: the first that is free


class _Coloured(NamedTuple):
    """A coloured cell's value as it is printed, and its colour."""

    text: str
    colour: QColor


class _Writing(NamedTuple):
    """What there is to write in the cells that are in view."""

    view: Viewport
    numbered: list[int]  # the cells that show their numbers
    coloured: dict[int, _Coloured]
    valued: list[int]  # those of the coloured cells that show their values


def _writing_of(canvas: Canvas, picture: Picture) -> _Writing:
    """Decide which cells show their numbers and their values. None do if the cells are too small."""
    heat = picture.heat
    view = picture.view
    if heat:
        # Sites are so far apart that only one can be in view with cells large enough to write in.
        views = [view.onto(pane) for pane in heat.frames[picture.period].panes]
        view = max(views, key=lambda own: own.grid_box.intersects(own.box))
    on_chart = isinstance(picture, ChartPicture)
    if view.cell_px < (_LEAST_CHART_CELL_PX if on_chart else _LEAST_CELL_PX):
        return _Writing(view, [], {}, [])

    rows, columns = view.visible_cells()
    visible = [row * view.grid.columns + column for row in rows for column in columns]
    numbered = [] if on_chart else visible
    if heat is None:
        return _Writing(view, numbered, {}, [])

    # The value that most cells have is said once, in the key. But a searched cell always shows its effort.
    coloured = _coloured_cells(canvas, heat, heat.coloured_on(view.grid, picture.period), visible)
    common = None if heat.is_effort else heat.common_value(picture.period)
    valued = [cell for cell, own in coloured.items() if common is None or own.text != common.text]
    return _Writing(view, numbered, coloured, valued)


def _claim_room(canvas: Canvas, picture: Picture) -> None:
    """Set aside the room for a plain grid's numbers and values, or queue a chart's values."""
    view, numbered, coloured, valued = _writing_of(canvas, picture)
    if isinstance(picture, ChartPicture):
        for cell in valued:
            _queue_value(canvas, view, cell, coloured[cell])
        return

    for cell in numbered:
        canvas.taken.append(_number_box(canvas, view, cell))
    for cell in valued:
        text = coloured[cell].text
        canvas.taken.append(_value_box(canvas, view, cell, text, _value_font(canvas, view, text)))


def _write_on_plain_grid(canvas: Canvas, picture: Picture) -> None:
    """Write each cell's number in its top left corner, and its value in the bottom right one."""
    if isinstance(picture, ChartPicture):
        return
    view, numbered, coloured, valued = _writing_of(canvas, picture)
    palette = canvas.palette

    opacity = 1 if palette.is_high_contrast else _NUMBER_OPACITY
    for cell in numbered:
        box = _number_box(canvas, view, cell)
        if picture.look.is_timeless:  # where every route is bold, and would strike the number out
            canvas.painter.fillRect(box, QColor(palette.base))
        colour = text_colour_on(coloured[cell].colour) if cell in coloured else QColor(palette.faint)
        canvas.text(str(cell + 1), point_in(box, MIDDLE), MIDDLE, with_alpha(colour, opacity))

    # The tags have their places by now. A notice, or the pointer's words, may cover a clear cell's number.
    released = {_number_box(canvas, view, cell).getRect() for cell in numbered if cell not in coloured}
    canvas.taken = [box for box in canvas.taken if box.getRect() not in released]

    for cell in valued:
        own = coloured[cell]
        font = _value_font(canvas, view, own.text)
        box = _value_box(canvas, view, cell, own.text, font)
        canvas.painter.fillRect(box, own.colour)
        canvas.text(own.text, point_in(box, MIDDLE), MIDDLE, text_colour_on(own.colour), font=font)


def _coloured_cells(
    canvas: Canvas, heat: Heat, coloured: CellValues, visible: list[int]
) -> dict[int, _Coloured]:
    """Return the value and the colour of each of the visible cells that is coloured."""
    cells, values = coloured
    is_visible = np.isin(cells, visible)
    cells = cells[is_visible]
    values = values[is_visible]
    colours_rgb = canvas.palette.ramp_rgb(heat.shares(values), heat.ramp)
    return {
        cell: _Coloured(heat.shown(value), QColor(*rgb))
        for cell, value, rgb in zip(cells.tolist(), values.tolist(), colours_rgb.tolist(), strict=True)
    }


def _number_box(canvas: Canvas, view: Viewport, cell: int) -> QRectF:
    """Return the room for a cell's number, which counts from 1."""
    corner_px = point_in(view.cell_box(cell).marginsRemoved(_INSET_PX), TOP_LEFT)
    return canvas.text_box(str(cell + 1), corner_px, TOP_LEFT).marginsRemoved(_PLATE_TRIM_PX)


def _value_font(canvas: Canvas, view: Viewport, text: str) -> QFont:
    """Return the type for a value: the size that suits the cells, or less if it would not fit in one."""
    usual_px = round(min(max(view.cell_px * _VALUE_TYPE_CELLS, _LEAST_VALUE_TYPE_PX), _MOST_VALUE_TYPE_PX))
    for type_px in range(usual_px, _LEAST_SQUEEZED_TYPE_PX - 1, -1):
        font = canvas.font_of(type_px, bold=view.cell_px >= _LEAST_BOLD_CELL_PX)
        if canvas.text_box(text, 0, font=font).marginsRemoved(_PLATE_TRIM_PX).width() < view.cell_px - 1:
            break
    return font


def _value_box(canvas: Canvas, view: Viewport, cell: int, text: str, font: QFont) -> QRectF:
    """Return the room for a value in a plain grid's cell. It keeps off the cell's lines if it can."""
    box = canvas.text_box(text, 0, font=font).marginsRemoved(_PLATE_TRIM_PX)
    room = view.cell_box(cell).marginsRemoved(_INSET_PX)
    if view.cell_px >= _LEAST_BOLD_CELL_PX:
        room = room.marginsRemoved(_PLATE_TRIM_PX)
    box.moveBottomRight(room.bottomRight())
    return box


def _queue_value(canvas: Canvas, view: Viewport, cell: int, own: _Coloured) -> None:
    """Queue a value for one of the corners of a chart's cell, on a plate of the cell's own colour."""
    font = _value_font(canvas, view, own.text)
    size = canvas.text_box(own.text, 0, font=font).size()

    # The label's top left corner can lie anywhere in this box, and the label will be inside the cell.
    room = view.cell_box(cell).marginsRemoved(_INSET_PX).adjusted(0, 0, -size.width(), -size.height())
    if room.width() < 0:
        return
    canvas.label(
        own.text,
        [point_in(room, corner) for corner in _VALUE_PLACES],
        anchor=TOP_LEFT,
        priority=Priority.ANSWER,
        colour=text_colour_on(own.colour),
        plate=own.colour,
        font=font,
    )


# These are two halves of one thing, so a picture that asks for it by name gets both.
LAYER = Layer("cell labels", Picture, _claim_room)
OVER_PATHS = Layer("cell labels", Picture, _write_on_plain_grid)
