"""What does not change from period to period: sea, land, graticule, cell lines and the scale bar."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from survsearch.arrays import Bools, Points
from survsearch.errors import Tick, no_tick
from survsearch.notation.positions import format_coordinate
from survsearch.sea.places import from_nearest_town, towns_near
from survsearch.sea.projection import Projection, wrap_longitude
from survsearch.sea.shorelines import COAST_NOTICE, box_around, outlines_in
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, outline, place_of, point, polyline
from survsearch_gui.drawing.theme import Palette, with_alpha

_GRATICULE_MINUTES = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600)


def draw_backdrop(canvas: Canvas, view: Viewport) -> None:
    palette, grid = canvas.palette, view.grid
    canvas.painter.fillRect(
        view.box, QColor(palette.sea if isinstance(view, ChartViewport) else palette.window)
    )
    if not isinstance(view, ChartViewport):
        canvas.painter.fillRect(view.cells_box(0, complex(grid.columns, grid.rows)), QColor(palette.base))


@lru_cache(maxsize=12)
def _outlines_nm(
    projection: Projection, centre_nm: complex, side_nm: float
) -> list[tuple[Points, Bools, bool]]:
    latitude, longitude = projection.locate(centre_nm)
    if not math.isfinite(latitude):
        return []
    outlines = outlines_in(box_around(latitude, longitude, side_nm), side_nm / 60 / 1400)
    return [
        (projection.flatten(places.imag, places.real), is_last, is_water)
        for places, is_last, is_water in outlines
    ]


def land_image(view: ChartViewport, palette: Palette, ratio: float, tick: Tick = no_tick) -> QImage:
    """Clear over water, with as much detail as the scale can show. Too slow for the window's thread."""
    chart = view.grid.chart
    side_nm = 2 ** math.ceil(
        math.log2(max(view.box.width(), view.box.height()) / view.cell_px * chart.cell_size_nm * 0.85)
    )
    centre_nm = complex(np.round(chart.from_grid(view.centre) / (side_nm / 4))) * side_nm / 4
    room = view.box.adjusted(-9, -9, 9, 9)
    image = QImage((view.box.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.translate(-view.box.topLeft())
        canvas, modes = Canvas(painter, palette), QPainter.CompositionMode
        for points_nm, is_last, is_water in _outlines_nm(chart.projection, centre_nm, side_nm):
            tick(0.5)
            at_px = np.nan_to_num(view.nm_to_px(points_nm))
            at_px = at_px.real.clip(room.left(), room.right()) + 1j * at_px.imag.clip(
                room.top(), room.bottom()
            )
            # Points that share a pixel add nothing but time.
            kept = (np.diff(at_px.round(), prepend=np.nan) != 0) | is_last | np.roll(is_last, 1)
            path = polyline(at_px[kept], ~is_last[kept])
            painter.setCompositionMode(
                modes.CompositionMode_Clear if is_water else modes.CompositionMode_SourceOver
            )
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(palette.land))
            painter.drawPath(path)
            painter.setCompositionMode(modes.CompositionMode_SourceOver)
            canvas.stroke(path, with_alpha(palette.faint, 0.8), 1 / ratio)
    return image


def draw_cell_lines(canvas: Canvas, view: Viewport) -> None:
    palette, is_faint = canvas.palette, isinstance(view, ChartViewport)
    rows, columns = view.visible_cells()
    if view.cell_px >= 7 and rows and columns:
        ys, xs = np.arange(rows.start, rows.stop + 1), np.arange(columns.start, columns.stop + 1)
        ends = np.vstack([xs[:, None] + 1j * ys[[0, -1]], xs[[0, -1]] + 1j * ys[:, None]])
        canvas.stroke(polyline(view.to_px(ends), "pairs"), with_alpha(palette.line, 0.6 if is_faint else 1))
    canvas.stroke(outline(view.to_px(view.grid.corners)), palette.line if is_faint else palette.faint)


def draw_graticule(canvas: Canvas, view: ChartViewport, label_every_px: float = 110) -> None:
    chart, box = view.grid.chart, view.box
    steps = np.linspace(0, 1, 9)
    probes_px = place_of(box.topLeft()) + steps * box.width() + 1j * steps[:, None] * box.height()
    latitude, longitude = chart.projection.locate(view.px_to_nm(probes_px))
    if not np.isfinite(latitude).all():
        return
    longitude = wrap_longitude(longitude, chart.longitude)
    for axis, own, other, length_px in (
        ("latitude", latitude, longitude, box.height() * 1.3),
        ("longitude", longitude, latitude, box.width()),
    ):
        wanted_minutes = 60 * np.ptp(own) * label_every_px / length_px * 0.7
        step_deg = next((step for step in _GRATICULE_MINUTES if step >= wanted_minutes), 3600) / 60
        along = np.linspace(other.min(), other.max(), 25)
        for degrees in step_deg * np.arange(math.ceil(own.min() / step_deg), own.max() / step_deg):
            pair = (np.full(25, degrees), along)
            line_px = view.nm_to_px(chart.projection.flatten(*(pair if axis == "latitude" else pair[::-1])))
            canvas.line(line_px, with_alpha(canvas.palette.faint, 0.3))
            _label_line(canvas, view, line_px, format_coordinate(degrees, axis, int(step_deg < 1 / 61)), axis)


def _label_line(canvas: Canvas, view: Viewport, line_px: np.ndarray, text: str, axis: str) -> None:
    left, top = view.box.left() + 1, view.box.top() + 1
    if axis == "latitude":
        at, anchor = complex(left, np.interp(left, line_px.real, line_px.imag)), 0.5j
    else:
        at, anchor = complex(np.interp(top, line_px.imag[::-1], line_px.real[::-1]), top), 0.5
    canvas.label(5, text, [at], anchor, canvas.palette.faint)


def draw_towns(canvas: Canvas, view: ChartViewport) -> None:
    """With none in view, the way from the nearest."""
    projection, n_shown = view.grid.chart.projection, 0
    middle_nm, corner_nm = view.px_to_nm(
        np.array([place_of(view.box.center()), place_of(view.box.topLeft())])
    )
    if not math.isfinite((middle := projection.locate(middle_nm))[0]):
        return
    for name, position in towns_near(middle, abs(corner_nm - middle_nm), 40):
        at_px = complex(view.nm_to_px(projection.flatten(*position)))
        if view.box.contains(point(at_px)) and (n_shown := n_shown + 1) <= view.box.width() / 100:
            canvas.disc(at_px, 2, canvas.palette.text)
            canvas.label(6, name, [at_px + 4], 0.5j)
    if not n_shown:
        canvas.label(
            1, f"The middle is {from_nearest_town(middle)}", [place_of(view.box.bottomLeft()) + 4 - 36j], 1j
        )


def draw_scale_bar(canvas: Canvas, view: ChartViewport, *, notice: bool = True) -> None:
    px_per_nm = view.cell_px / view.grid.chart.cell_size_nm
    most_nm = min(view.box.width() / 4, 130) / px_per_nm
    power = 10 ** math.floor(math.log10(most_nm))
    length_nm = max(digit * power for digit in (1, 2, 5) if digit * power <= most_nm * 1.001)
    start = place_of(view.box.bottomLeft()) + complex(8, -22 if notice else -8)
    end = start + length_nm * px_per_nm
    canvas.line([start - 5j, start, end, end - 5j], canvas.palette.text, 1.5)
    canvas.label(0, f"{length_nm:g} NM", [end + 3 - 3j], 0.5j)
    canvas.taken.append(QRectF(point(start - 8j), point(end + 2j)))
    if notice:
        canvas.label(0, COAST_NOTICE, [place_of(view.box.bottomLeft()) + 4 - 2j], 1j, canvas.palette.faint)
