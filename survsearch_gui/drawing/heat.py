"""The layers that colour the cells, each on a scale that stays fixed from period to period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Bools, Floats, Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.case.grid import ChartGrid, Grid
from survsearch.notation.numbers import figure, percent
from survsearch.search.frames import likeliest
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport, place_of, polyline
from survsearch_gui.drawing.theme import Palette, with_alpha

LAYERS = {
    "effort": "Search effort",
    "whereabouts": "Where they may be",
    "detection": "Detection (a)",
    "death": "Death (q)",
    "cost": "Cost (c)",
}
_LABELLED_FROM_PX = 44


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
    if layer == "effort":
        title, power = ("Hours in cell", 0.5) if on_chart else ("Effort (φ)", 1)
        return heat(
            title, float(allocation.effort.amount.sum(axis=0).max(initial=0)), power, allocation.effort_in
        )
    top = float((allocation.whereabouts * (allocation.layout.cell >= 0)).max())
    return heat("Chance in cell", top, 1 / 3 if on_chart else 1, allocation.whereabouts_in, percent)


def draw_heat(canvas: Canvas, view: Viewport, rgba: np.ndarray) -> None:
    """For paper, where a viewer would blur a small image: it is enlarged first."""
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
    if view.cell_px < _LABELLED_FROM_PX:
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
                canvas.text(
                    heat.shown(values[cell]), corner_px + (view.cell_px - 2) * (1 + 1j), 1 + 1j, backed=True
                )


def draw_colour_bar(canvas: Canvas, box: QRectF, heat: Heat) -> None:
    """In the bottom right corner of `box`."""
    corner = place_of(box.bottomRight())
    length_px = min(box.width() * 0.42, 210)
    panel = QRectF(corner.real - length_px - 44, corner.imag - 46, length_px + 40, 42)
    canvas.painter.fillRect(panel, with_alpha(canvas.palette.base, 0.9))
    start = place_of(panel.topLeft()) + 12 + 16j
    canvas.text(heat.title, start - 3 - 1j, 1j)
    ground = canvas.palette.sea if isinstance(heat.frames[0], ChartGrid) else canvas.palette.base
    under = np.array(list(bytes.fromhex(ground[1:])))
    swatches = under + heat.opacity * (canvas.palette.ramp_rgb(np.linspace(0, 1, 32)) - under)
    for number, rgb in enumerate(swatches.astype(int).tolist()):
        canvas.painter.fillRect(
            QRectF(start.real + number * length_px / 32, start.imag, length_px / 32 + 1, 9), QColor(*rgb)
        )
    for share in (0, 1 / 3, 2 / 3, 1):
        text = heat.shown(heat.top * share ** (1 / heat.power)) if share else "0"
        canvas.text(text, start + share * length_px + 10j, 0.5)


def edges_of(mask: Bools) -> np.ndarray:
    """The sides between marked and unmarked cells of a (rows, columns) mask, as (sides, 2) places."""
    sides = []
    for axis, along in ((0, 1), (1, 1j)):
        row, column = np.nonzero(np.diff(mask, axis=axis, prepend=False, append=False))
        sides.append((column + 1j * row)[:, None] + np.array([0, along]))
    return np.vstack(sides)


def draw_outlines(canvas: Canvas, view: Viewport, allocation: Allocation, period: int) -> None:
    colour, frame, is_sampled = (
        canvas.palette.accent,
        allocation.belief.frames[period],
        bool(allocation.case.sampled),
    )
    view, chances = (
        view.onto(frame),
        np.bincount(*allocation.whereabouts_in(period), frame.n_cells).astype(float),
    )
    for share, offsets in ((0.9, [0]), (0.5, [0, 1 + 1j])):
        if len(sides_px := view.to_px(edges_of(likeliest(frame, chances, share, is_sampled=is_sampled)))):
            for offset in offsets:  # two thin lines are many times quicker than a thick one
                canvas.stroke(polyline(sides_px + offset, "pairs"), colour)
            edge = complex(sides_px.flat[sides_px.imag.argmin() if share > 0.5 else sides_px.imag.argmax()])
            canvas.text(f"{100 * share:.0f} %", edge, 1j if share > 0.5 else 0, colour, backed=True)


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
