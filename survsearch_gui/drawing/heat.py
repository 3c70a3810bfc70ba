"""The layers that colour the cells, each on a scale that stays fixed from period to period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Bools, Floats, Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.case.grid import Grid
from survsearch.notation.numbers import figure, percent
from survsearch.search.belief import ChartBelief
from survsearch.search.probability_map import ProbabilityMap
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, place_of, point, polyline
from survsearch_gui.drawing.theme import Palette, with_alpha

LAYERS = {
    "whereabouts": "Where they may be",
    "effort": "Search effort",
    "total": "Effort, all periods together",
    "detection": "Detection (a)",
    "death": "Death (q)",
    "cost": "Cost (c)",
}
_LABELLED_FROM_PX = 30


@dataclass(frozen=True, eq=False)
class Heat:
    frames: Sequence[Grid]  # each period's cells
    opacity: float
    title: str
    top: float
    power: float  # under 1, it spreads the small values over more of the colours
    in_period: Callable[[int], tuple[Ints, Floats]]  # cells and their values
    shown: Callable[[float], str] = figure
    usual: float = 0  # left clear

    def shares(self, values: Floats) -> Floats:
        return (values / (self.top or 1)) ** self.power

    @property
    def marks(self) -> list[str]:
        return ["0", *(self.shown(self.top * (n / 3) ** (1 / self.power)) for n in (1, 2, 3))]

    def rgba(self, period: int, palette: Palette) -> np.ndarray:
        """(rows, columns, 4) bytes."""
        frame, (cells, values) = self.frames[period], self.in_period(period)
        shares, image = self.shares(values), np.zeros((frame.n_cells, 4), np.uint8)
        image[cells, :3] = palette.ramp_rgb(np.linspace(0, 1, 256))[(255 * shares.clip(0, 1)).astype(int)]
        image[cells, 3] = (values != self.usual) * round(255 * self.opacity)
        return image.reshape(frame.rows, frame.columns, 4)


def heat_of(layer: str, case: Case, allocation: Allocation | None) -> Heat | None:
    # Drawn paths must stand out from the colours.
    opacity, on_chart = 0.85 if case.sampled else 0.55, isinstance(case, ChartedCase)
    if layer in ("detection", "death", "cost"):
        table, usual = getattr(case.cells, layer), 1.0 if on_chart else 0.0
        title, cells = f"{layer.title()} {case.cell_value}", np.arange(len(table))
        heat = partial(Heat, [case.grid] * case.grid.n_periods, opacity)
        return heat(title, max(table.max(), 2 * usual), 1, lambda _: (cells, table), "{:.3g}".format, usual)
    if allocation is None:
        return None
    heat = partial(Heat, allocation.belief.frames, opacity)
    if layer == "total":
        effort = allocation.effort
        total = np.bincount(
            allocation.on_the_grid(effort.period, effort.cell), effort.amount.sum(axis=0), case.grid.n_cells
        )
        whole = partial(Heat, [case.grid] * case.grid.n_periods, opacity)
        return whole(
            "All effort", float(total.max()), 1, lambda _: (np.arange(len(total)), total.astype(float))
        )
    if layer == "effort":
        title, power = ("Hours in cell", 0.5) if on_chart else ("Effort (φ)", 1)
        return heat(
            title, float(allocation.effort.amount.sum(axis=0).max(initial=0)), power, allocation.effort_in
        )
    if on_chart:
        return None  # it has a smooth map instead
    top = float((allocation.whereabouts * (allocation.layout.cell >= 0)).max())
    return heat("Chance in cell", top, 1, allocation.whereabouts_in, percent)


def draw_heat(canvas: Canvas, view: Viewport, rgba: np.ndarray) -> None:
    """Enlarged first, since a PDF's viewer would blur a small image."""
    rows, columns = view.visible_cells()
    if rows and columns:
        times = max(500 // max(len(rows), len(columns)), 1)
        part = rgba[rows.start : rows.stop, columns.start : columns.stop].repeat(times, 0).repeat(times, 1)
        image = QImage(part.tobytes(), part.shape[1], part.shape[0], QImage.Format.Format_RGBA8888).copy()
        canvas.painter.drawImage(
            view.cells_box(complex(columns.start, rows.start), complex(len(columns), len(rows))), image
        )


def draw_cell_labels(canvas: Canvas, view: Viewport, heat: Heat | None, period: int) -> None:
    """Once cells are large enough: their numbers on a plain grid, and their values."""
    view = view.onto(heat.frames[period]) if heat else view
    if view.cell_px < _LABELLED_FROM_PX * (2 if isinstance(view, ChartViewport) else 1):
        return
    rows, columns = view.visible_cells()
    values = np.zeros(view.grid.n_cells)
    if heat:
        cells, amounts = heat.in_period(period)
        values[cells] = amounts
    for row in rows:
        for column in columns:
            cell, corner_px = row * view.grid.columns + column, view.to_px(complex(column, row))
            if not isinstance(view, ChartViewport):
                canvas.text(
                    str(cell + 1), corner_px + 1 + 1j, 0, canvas.palette.faint, backed=values[cell] > 0
                )
            if heat and values[cell] != heat.usual:
                canvas.label(1, heat.shown(values[cell]), [corner_px + (view.cell_px - 2) * (1 + 1j)], 1 + 1j)


def draw_colour_bar(canvas: Canvas, box: QRectF, title: str, marks: Sequence[str], opacity: float) -> None:
    """In the bottom right corner of `box`, with its marks evenly along it."""
    corner, length_px = place_of(box.bottomRight()), min(box.width() * 0.42, 170)
    canvas.taken.append(panel := QRectF(corner.real - length_px - 44, corner.imag - 46, length_px + 40, 42))
    canvas.painter.fillRect(panel, with_alpha(canvas.palette.base, 0.9))
    start = place_of(panel.topLeft()) + 18 + 16j
    canvas.text(title, start - 12 - 1j, 1j)
    for number, rgb in enumerate(canvas.palette.ramp_rgb(np.linspace(0, 1, 17)).tolist()):
        swatch = QRectF(
            round(start.real) + number * round(length_px / 17), start.imag, round(length_px / 17), 9
        )
        canvas.painter.fillRect(swatch, with_alpha(QColor(*rgb), opacity))
    for share, mark in zip(np.linspace(0, length_px, len(marks)), marks, strict=True):
        canvas.text(mark, start + share + 10j, 0.5)


@lru_cache(maxsize=2)
def _map_image(belief: ChartBelief, time_s: float, palette: Palette) -> tuple[ProbabilityMap, QImage]:
    chances = belief.map_at(time_s)
    opacity = (215 * ((0.97 - chances.rank) / 0.12).clip(0, 1)).astype(np.uint8)
    rgba = np.dstack([palette.ramp_rgb(np.linspace(1, 0, 256))[(255 * chances.rank).astype(int)], opacity])
    image = QImage(rgba.tobytes(), rgba.shape[1], len(rgba), QImage.Format.Format_RGBA8888).copy()
    if image.width() < 600:  # some PDF viewers would show a small image as blocks
        image = image.scaledToWidth(min(4 * image.width(), 600), Qt.TransformationMode.SmoothTransformation)
    return chances, image


def draw_probability(
    canvas: Canvas, view: ChartViewport, belief: ChartBelief, time_s: float, *, filled: bool
) -> None:
    """A colour is that of the outline through the place, so it means the same at every time."""
    chances, image = _map_image(belief, time_s, canvas.palette)
    if filled:
        canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        canvas.painter.drawImage(QRectF(*map(point, view.nm_to_px(chances.corners_nm))), image)
    for share in (0.9, 0.5):
        if len(sides_px := view.nm_to_px(chances.outline_nm(share))):
            canvas.stroke(polyline(sides_px, "pairs"), canvas.palette.second)
            places_px = sides_px[sides_px[:, 0].imag.argsort()[:: len(sides_px) // 8 + 1], 0]
            canvas.label(4, f"{100 * share:.0f} %", places_px.tolist(), 0.5 + 0.5j, canvas.palette.second)


def draw_effort_marks(canvas: Canvas, view: ChartViewport, effort: Heat, period: int) -> None:
    """Over the smooth map: a dot for each cell, with an area in proportion to its effort."""
    frame, (cells, hours) = view.onto(effort.frames[period]), effort.in_period(period)
    largest = np.argsort(-hours)[:500]
    radii_px = min(frame.cell_px / 3, 6) * np.sqrt(hours[largest] / (hours.max(initial=0) or 1))
    for at_px, radius_px in zip(frame.to_px(frame.grid.centres(cells[largest])), radii_px, strict=True):
        canvas.disc(at_px, radius_px, with_alpha(canvas.palette.accent, 0.45))


def edges_of(mask: Bools) -> np.ndarray:
    """The sides between marked and unmarked cells of a (rows, columns) mask, as (sides, 2) places."""
    sides = []
    for axis, along in ((0, 1), (1, 1j)):
        row, column = np.nonzero(np.diff(mask, axis=axis, prepend=False, append=False))
        sides.append((column + 1j * row)[:, None] + np.array([0, along]))
    return np.vstack(sides)


def draw_marked(canvas: Canvas, view: Viewport, mask: Bools, colour: str, *, hatched: bool = False) -> None:
    """mask: (cells,)."""
    grid = view.grid
    if not mask.any():
        return
    sides_px = view.to_px(edges_of(mask.reshape(grid.rows, grid.columns)))
    canvas.stroke(polyline(sides_px, "pairs"), colour, 1 if hatched else 2.5)
    if hatched:
        cells = np.flatnonzero(mask)
        cross = 0.5 * np.array([-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j])[: 4 if view.cell_px > 8 else 2]
        centres = grid.centres(cells[:: len(cells) // 20_000 + 1])
        canvas.stroke(polyline(view.to_px(centres[:, None] + cross), "pairs"), colour)
